//! A caller's mistakes.

use crate::error::{Error, ErrorKind};

pub(super) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

pub(super) fn repeated_id(id: u64) -> Error {
    invalid(format!("two points have the id {id}"))
}
