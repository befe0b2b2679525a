//! A temporary file with no name.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::{Error, ErrorKind, Result};
use crate::io::message::named;

#[derive(Debug)]
pub(super) struct Scratch {
    file: Mutex<File>,
    len: u64,
    folder: PathBuf,
}

/// A run of bytes in a scratch file.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub start: u64,
    pub len: usize,
}

impl Scratch {
    pub fn new(folder: &Path) -> Result<Self> {
        let file = tempfile::tempfile_in(folder).map_err(|error| failure(folder, "make", &error))?;
        Ok(Self { file: Mutex::new(file), len: 0, folder: folder.into() })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<Extent> {
        self.replace(Extent::default(), bytes)
    }

    /// Writes `bytes` over `old` if they fit there, and otherwise at the end.
    pub fn replace(&mut self, old: Extent, bytes: &[u8]) -> Result<Extent> {
        let start = if bytes.len() <= old.len { old.start } else { self.len };
        self.overwrite(start, bytes)?;
        self.len = self.len.max(start + bytes.len() as u64);
        Ok(Extent { start, len: bytes.len() })
    }

    pub fn overwrite(&self, start: u64, bytes: &[u8]) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let written = file.seek(SeekFrom::Start(start)).and_then(|_| file.write_all(bytes));
        written.map_err(|error| failure(&self.folder, "write", &error))
    }

    /// The bytes in the file.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn read(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let read = file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(bytes));
        read.map_err(|error| failure(&self.folder, "read", &error))
    }
}

fn failure(folder: &Path, verb: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {verb} a temporary file in {}: {error}", named(folder)))
}
