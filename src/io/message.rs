//! Errors about files, and the escaping of whatever they quote.

use std::path::Path;

use crate::error::{Error, ErrorKind};

/// The most bytes of a file that a message quotes: enough for a row's number, not for a flood.
const LONGEST_QUOTE: usize = 48;

/// `bytes` as text that is safe on a terminal: what is not UTF-8, or not visible, is escaped.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\\' | '\'' | '"' => text.push(character),
                _ => text.extend(character.escape_debug()),
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// The start of `bytes`, escaped and in quotes.
pub(super) fn quoted(bytes: &[u8]) -> String {
    let more = if bytes.len() > LONGEST_QUOTE { "..." } else { "" };
    format!("\"{}{more}\"", printable(&bytes[..bytes.len().min(LONGEST_QUOTE)]))
}

pub(super) fn named(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

/// `error`, said of the file at `path`.
pub(super) fn in_file(path: &Path, error: Error) -> Error {
    match error.kind() {
        ErrorKind::Cancelled => error,
        kind => Error::new(kind, format!("{}: {error}", named(path))),
    }
}

/// The file's content is at fault.
pub(super) fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Format, message)
}

pub(super) fn on_line(line: u64, fault: impl std::fmt::Display) -> Error {
    malformed(format!("line {line}: {fault}"))
}

pub(super) fn cut_off(promised: u64, found: u64, items: &str) -> Error {
    malformed(format!("the file is cut off: it promises {promised} {items} and holds {found}"))
}

pub(super) fn past_limit(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::LimitExceeded, message)
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

pub(super) fn cannot_read(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read: {error}"))
}

pub(super) fn cannot_write(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write: {error}"))
}
