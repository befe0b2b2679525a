//! Line breaks inside a quoted cell (RFC 4180), which end no row.

use super::dialect::is_comment;
use crate::io::read::lines::{FOLD, first_line, lines};
use crate::io::read::number;

/// The longest quoted cell that may have line breaks, in bytes. Spreadsheets stop at half of this.
pub(super) const LONGEST_CELL: usize = 1 << 16;

const SEPARATORS: &[u8] = b",;|\t ";

/// Turns each line break in a quoted cell into a [`FOLD`]. `text` starts with a row.
pub(super) fn fold(text: &mut [u8]) {
    let mut at = 0;
    while let Some(quote) = memchr::memchr(b'"', &text[at..]).map(|found| at + found) {
        let start = memchr::memrchr2(b'\n', b'\r', &text[at..quote]).map_or(at, |end| at + end + 1);
        let len = if is_comment(&text[start..]) { first_line(&text[start..]).1 } else { fold_row(&mut text[start..]) };
        at = start + len;
    }
}

/// Folds the row at the start of `text`, and gives its length.
fn fold_row(text: &mut [u8]) -> usize {
    let mut at = 0;
    while at < text.len() && !is_break(&text[at]) {
        let opens = text[at] == b'"' && (at == 0 || SEPARATORS.contains(&text[at - 1]));
        at += 1;
        if let Some(len) = opens.then(|| cell_len(&text[at..])).flatten() {
            for index in at..at + len {
                match text[index..] {
                    [b'\r', b'\n', ..] => text[index] = b' ',
                    [b'\r' | b'\n', ..] => text[index] = FOLD,
                    _ => {}
                }
            }
            at += len + 1;
        }
    }
    at
}

/// The bytes before the quote that closes a cell, if `text` goes on as one.
fn cell_len(text: &[u8]) -> Option<usize> {
    let mut len = 0;
    loop {
        len += memchr::memchr(b'"', text.get(len..text.len().min(LONGEST_CELL))?)?;
        match text.get(len + 1) {
            Some(b'"') => len += 2,
            Some(next) if !is_break(next) && !SEPARATORS.contains(next) => return None,
            _ => break,
        }
    }
    // Two stray quotes, such as ditto marks, must not swallow the rows between them.
    let cell = &text[..len];
    (!cell.iter().any(is_break) || !lines(cell).any(has_three_numbers)).then_some(len)
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn has_three_numbers(line: &[u8]) -> bool {
    line.split(|byte| SEPARATORS.contains(byte)).filter(|word| number::real(word).is_ok()).count() >= 3
}
