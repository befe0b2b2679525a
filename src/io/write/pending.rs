//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::io::message::{cannot_write, in_file};

/// A file that is written beside its target, and takes its place at [`commit`](Self::commit). Dropping
/// it before that removes it, and leaves an earlier file as it was. On Linux it has no name until then,
/// if the file system allows, so that not even a killed process leaves it behind.
///
/// A target that is a device or a pipe is written directly. A link is followed.
#[derive(Debug)]
pub struct PendingFile {
    // Fields drop in this order, and Windows removes only a file that is closed.
    file: File,
    temporary: Temporary,
    is_nameless: bool,
    target: PathBuf,
}

/// The path of a file to remove.
#[derive(Debug)]
struct Temporary(Option<PathBuf>);

impl Drop for Temporary {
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
            return Ok(Self { file, temporary: Temporary(None), is_nameless: false, target: path.into() });
        }
        if earlier.as_ref().is_some_and(|earlier| earlier.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target = if path.is_symlink() && earlier.is_some() { fs::canonicalize(path)? } else { path.into() };
        let pending = match nameless::create(&target) {
            Ok(file) => Self { file, temporary: Temporary(None), is_nameless: true, target },
            Err(_) => Self::named(target)?,
        };
        if let Some(earlier) = earlier {
            // Some file systems have no permissions, which is no reason to fail.
            let _ = pending.file.set_permissions(earlier.permissions());
        }
        Ok(pending)
    }

    fn named(target: PathBuf) -> io::Result<Self> {
        let (file, path) = claim_name(&target, |path| File::create_new(path))?;
        Ok(Self { file, temporary: Temporary(Some(path)), is_nameless: false, target })
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when the system refuses.
    pub fn commit(self) -> Result<()> {
        let Self { file, mut temporary, is_nameless, target } = self;
        let refused = |error| in_file(&target, cannot_write(error));
        if is_nameless {
            // A link cannot replace a file, as renaming does.
            temporary.0 = Some(claim_name(&target, |path| nameless::link(&file, path)).map_err(refused)?.1);
        }
        drop(file);
        if let Some(path) = &temporary.0 {
            fs::rename(path, &target).map_err(refused)?;
        }
        temporary.0 = None;
        Ok(())
    }
}

/// Has `create` make a file under the first hidden name beside `target` that is free.
fn claim_name<T>(target: &Path, create: impl Fn(&Path) -> io::Result<T>) -> io::Result<(T, PathBuf)> {
    let mut attempt = 0u32;
    loop {
        let temporary = target.with_file_name(format!(".isopeel-{}-{attempt}.part", std::process::id()));
        match create(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < u32::from(u16::MAX) => attempt += 1,
            result => return result.map(|created| (created, temporary)),
        }
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn write_vectored(&mut self, buffers: &[io::IoSlice<'_>]) -> io::Result<usize> {
        self.file.write_vectored(buffers)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::ffi::CString;
    use std::fs::{self, File, OpenOptions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::Path;

    /// A file with no name, in the folder of `target`.
    pub fn create(target: &Path) -> io::Result<File> {
        let file = OpenOptions::new().write(true).custom_flags(libc::O_TMPFILE).open(target.with_file_name("."))?;
        // Without /proc, it could never be given a name.
        fs::metadata(descriptor_path(&file))?;
        Ok(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let (from, to) = (CString::new(descriptor_path(file))?, CString::new(path.as_os_str().as_bytes())?);
        // SAFETY: both strings end in NUL, and outlive the call.
        match unsafe {
            libc::linkat(libc::AT_FDCWD, from.as_ptr(), libc::AT_FDCWD, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_target: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_named_draft_is_removed_or_becomes_the_target() {
        let folder = tempfile::tempdir().unwrap();
        let (target, files) = (folder.path().join("mesh.ply"), || folder.path().read_dir().unwrap().count());
        let [dropped, mut kept] = [(); 2].map(|()| PendingFile::named(target.clone()).unwrap());
        assert_eq!(files(), 2);
        drop(dropped);
        kept.write_all(b"new").unwrap();
        kept.commit().unwrap();
        assert_eq!((files(), fs::read(&target).unwrap()), (1, b"new".to_vec()));
    }
}
