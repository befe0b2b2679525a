//! The `.pts` files of Hoppe's mesh library: `p x y z` for a point, and other letters for its material.

use super::Reader;
use super::detect::HEAD;
use super::input::Input;
use super::lines::{lines, uncommented, whole_lines, words};
use super::number;
use crate::error::Result;
use crate::io::message::quoted;

/// Whether the first lines have a point, and all start with a letter of their own.
pub(super) fn recognizes(input: &mut Input) -> Result<bool> {
    let mut lines = lines(whole_lines(input.peek(HEAD)?, HEAD)).map(uncommented).filter(|line| !line.is_empty());
    let is_tagged = |line: &[u8]| matches!(line, [letter, b' ' | b'\t', ..] if letter.is_ascii_alphabetic());
    let is_point = |line| {
        let mut words = words(line);
        words.next() == Some(b"p") && number::triple(&mut words).is_ok() && words.next().is_none()
    };
    Ok(lines.clone().take_while(|line| !is_point(line)).all(is_tagged) && lines.any(is_point))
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
