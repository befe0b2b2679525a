//! A temporary file with no name.

use std::fs::File;
use std::io;
#[cfg(unix)]
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::io::message::named;

#[derive(Debug)]
pub(super) struct Scratch {
    file: SharedFile,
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
        Ok(Self { file: SharedFile::from(file), len: 0, folder: folder.into() })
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
        self.file.write_all_at(bytes, start).map_err(|error| failure(&self.folder, "write", &error))
    }

    /// The bytes in the file.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn read(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        self.file.read_exact_at(bytes, start).map_err(|error| failure(&self.folder, "read", &error))
    }
}

fn failure(folder: &Path, verb: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {verb} a temporary file in {}: {error}", named(folder)))
}

/// A file that several threads read and write at places of their own.
#[cfg(unix)]
type SharedFile = File;

#[cfg(not(unix))]
#[derive(Debug)]
struct SharedFile(std::sync::Mutex<File>);

#[cfg(not(unix))]
impl SharedFile {
    fn from(file: File) -> Self {
        Self(file.into())
    }

    fn write_all_at(&self, bytes: &[u8], start: u64) -> io::Result<()> {
        io::Write::write_all(&mut *self.at(start)?, bytes)
    }

    fn read_exact_at(&self, bytes: &mut [u8], start: u64) -> io::Result<()> {
        io::Read::read_exact(&mut *self.at(start)?, bytes)
    }

    fn at(&self, start: u64) -> io::Result<std::sync::MutexGuard<'_, File>> {
        let mut file = self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        io::Seek::seek(&mut *file, io::SeekFrom::Start(start)).map(|_| file)
    }
}
