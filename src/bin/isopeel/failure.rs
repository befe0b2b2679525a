//! Why the command stops, which decides its exit status.

use isopeel::{Error, ErrorKind};

#[derive(Debug)]
pub enum Failure {
    /// The input cannot be read or meshed, or the output cannot be written.
    Input(String),
    /// The memory limit is too low, or the system has no more.
    Memory(String),
    /// The command line is wrong.
    Usage(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::InvalidArgument => Self::Usage(error.to_string()),
            ErrorKind::OutOfMemory => Self::Memory(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Input(format!("cannot write: {error}"))
    }
}
