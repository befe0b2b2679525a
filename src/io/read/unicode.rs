//! Brings text in UTF-16 or UTF-32 to UTF-8. Legacy code pages need nothing: their digits are ASCII.

use std::io::{self, Read};

use super::input::Input;
use super::records::{ByteOrder, little};
use crate::error::Result;

/// `input` without a byte-order mark, and in an encoding that ASCII is part of.
pub(super) fn narrowed(mut input: Input) -> Result<Input> {
    const SAMPLE: usize = 64;
    let head = input.peek(SAMPLE)?;
    let is_ascii_at = |offset: usize| {
        let is_unit =
            |unit: &[u8]| unit[1 - offset] == 0 && matches!(unit[offset], b' '..=b'~' | b'\t' | b'\n' | b'\r');
        let units = head.chunks_exact(2);
        units.len() >= 4 && 4 * units.clone().filter(|unit| is_unit(unit)).count() >= 3 * units.len()
    };
    let (mark, width, order) = match head {
        [0xef, 0xbb, 0xbf, ..] => (3, 1, ByteOrder::Little),
        [0xff, 0xfe, 0, 0, ..] => (4, 4, ByteOrder::Little),
        [0, 0, 0xfe, 0xff, ..] => (4, 4, ByteOrder::Big),
        [0xff, 0xfe, ..] => (2, 2, ByteOrder::Little),
        [0xfe, 0xff, ..] => (2, 2, ByteOrder::Big),
        _ if is_ascii_at(0) => (0, 2, ByteOrder::Little),
        _ if is_ascii_at(1) => (0, 2, ByteOrder::Big),
        _ => (0, 1, ByteOrder::Little),
    };
    input.consume(mark);
    Ok(if width == 1 { input } else { Input::stream(Transcoder { input, width, order, ready: Vec::new(), sent: 0 }) })
}

struct Transcoder<'a> {
    input: Input<'a>,
    /// The bytes in a code unit.
    width: usize,
    order: ByteOrder,
    ready: Vec<u8>,
    sent: usize,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        const STEP: usize = 1 << 16;
        if self.sent == self.ready.len() {
            self.ready.clear();
            self.sent = 0;
            for unit in self.input.next_bytes(STEP).map_err(io::Error::other)?.chunks(self.width) {
                let code = match unit.len() {
                    len if len < self.width => u32::MAX,
                    2 => u16::from_le_bytes(little(unit, self.order)).into(),
                    _ => u32::from_le_bytes(little(unit, self.order)),
                };
                // No number or keyword has a surrogate pair in it, so those are not put together.
                let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
                self.ready.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        let count = (&self.ready[self.sent..]).read(bytes)?;
        self.sent += count;
        Ok(count)
    }
}
