//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::io::message::{cannot_write, in_file};

/// A file that is written beside its target, and takes its place at [`commit`](Self::commit). Dropping
/// it before that removes it, and leaves an earlier file as it was.
///
/// A target that is a device or a pipe is written directly. A link is followed.
#[derive(Debug)]
pub struct PendingFile {
    // Fields drop in this order, and Windows removes only a file that is closed.
    file: File,
    draft: Draft,
    target: PathBuf,
}

/// The path of a file to remove.
#[derive(Debug)]
struct Draft(Option<PathBuf>);

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // There is no one left to tell.
            let _ = fs::remove_file(path);
        }
    }
}

impl PendingFile {
    /// Starts a file that will be at `path`.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when its folder is missing or closed to us, or `path` is a folder
    /// or a read-only file.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| in_file(path, cannot_write(error)))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
            let file = OpenOptions::new().write(true).open(path)?;
            return Ok(Self { file, draft: Draft(None), target: path.into() });
        }
        if earlier.as_ref().is_some_and(|earlier| earlier.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target = if path.is_symlink() && earlier.is_some() { fs::canonicalize(path)? } else { path.into() };
        let (file, draft) = create_beside(&target)?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions, which is no reason to fail.
            let _ = file.set_permissions(earlier.permissions());
        }
        Ok(Self { file, draft: Draft(Some(draft)), target })
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when the system refuses.
    pub fn commit(self) -> Result<()> {
        let Self { file, mut draft, target } = self;
        drop(file);
        if let Some(path) = &draft.0 {
            fs::rename(path, &target).map_err(|error| in_file(&target, cannot_write(error)))?;
        }
        draft.0 = None;
        Ok(())
    }
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    let mut attempt = 0u32;
    loop {
        let draft = target.with_file_name(format!(".isopeel-{}-{attempt}.part", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < u32::from(u16::MAX) => attempt += 1,
            result => return result.map(|file| (file, draft)),
        }
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
