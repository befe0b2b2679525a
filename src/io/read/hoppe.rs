//! The `.pts` files of Hoppe's mesh library: `p x y z` for a point, and other letters for its material.

use super::Reader;
use super::lines::{uncommented, words};
use super::number;
use crate::error::Result;
use crate::io::message::quoted;

/// Whether `line` is one of a point.
pub(super) fn is_point(line: &[u8]) -> bool {
    let mut words = words(uncommented(line));
    words.next() == Some(b"p") && number::triple(&mut words).is_ok() && words.next().is_none()
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    reader.read_plain_rows(None, |line, batch| {
        let mut words = words(uncommented(line));
        match words.next() {
            Some(b"p") => {
                batch.positions.push(number::triple(&mut words)?);
                words.next().map_or(Ok(()), |word| Err(format!("{} follows the point's three numbers", quoted(word))))
            }
            Some([letter]) if letter.is_ascii_alphabetic() => Ok(()),
            Some(word) => Err(format!("{} stands where a letter such as \"p\" belongs", quoted(word))),
            None => Ok(()),
        }
    })
}
