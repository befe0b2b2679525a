//! Lehmann's LZF, which compresses PCD: runs of literal bytes, and copies of earlier output.

use crate::error::Result;
use crate::io::message::malformed;
use crate::runtime::{Buffer, Task};

enum Token<'a> {
    Literal(&'a [u8]),
    Copy { back: usize, len: usize },
}

/// Calls `visit` on each token of `packed`.
fn walk(task: Task, mut packed: &[u8], mut visit: impl FnMut(Token) -> Result<()>) -> Result<()> {
    let copy = |control: u8, low: u8, len: usize| Token::Copy {
        back: (usize::from(control & 31) << 8 | usize::from(low)) + 1,
        len: len + 2,
    };
    while !packed.is_empty() {
        task.check()?;
        let token;
        (token, packed) = match *packed {
            [len @ 0..32, ref rest @ ..] if rest.len() > len.into() => {
                let (literal, rest) = rest.split_at(usize::from(len) + 1);
                (Token::Literal(literal), rest)
            }
            [control @ 32..224, low, ref rest @ ..] => (copy(control, low, (control >> 5).into()), rest),
            [control @ 224..=255, more, low, ref rest @ ..] => (copy(control, low, 7 + usize::from(more)), rest),
            _ => return Err(malformed("the compressed block is damaged: it ends inside a run")),
        };
        visit(token)?;
    }
    Ok(())
}

/// Unpacks a block that claims to hold `claimed` bytes. It is measured first, so a false claim costs nothing.
pub(super) fn unpack(task: Task, packed: &[u8], claimed: u64) -> Result<Buffer<u8>> {
    let mut total = 0;
    walk(task, packed, |token| {
        total += match token {
            Token::Literal(literal) => literal.len() as u64,
            Token::Copy { back, len } if back as u64 <= total => len as u64,
            Token::Copy { .. } => {
                return Err(malformed("the compressed block is damaged: it copies from before its start"));
            }
        };
        Ok(())
    })?;
    if total != claimed {
        return Err(malformed(format!("the compressed block claims {claimed} bytes and holds {total}")));
    }
    let (mut bytes, mut end) = (task.filled(total as usize, 0)?, 0);
    walk(task, packed, |token| {
        match token {
            Token::Literal(literal) => {
                bytes[end..end + literal.len()].copy_from_slice(literal);
                end += literal.len();
            }
            // A copy may overlap itself, and so goes a byte at a time.
            Token::Copy { back, len } => {
                (end..end + len).for_each(|at| bytes[at] = bytes[at - back]);
                end += len;
            }
        }
        Ok(())
    })?;
    Ok(bytes)
}
