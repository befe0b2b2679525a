//! Lines of text: one at a time for headers, and in parallel for the rows of points.

use super::Reader;
use super::batch::Batch;
use super::input::Input;
use crate::error::{Error, Result};
use crate::io::message::{cut_off, on_line, past_limit};

/// The longest line, in bytes. A row with the longest feature descriptor in use has 25 kB.
pub(super) const LONGEST_LINE: usize = 1 << 20;

/// The bytes that one job parses: about a millisecond's work.
const PIECE: usize = 1 << 17;

/// The bytes that are read at a time and shared out among the threads. It holds any line.
pub(super) const BLOCK: usize = 2 * LONGEST_LINE;

/// What stands for a line break that ends no row. It counts as a line in messages.
pub(super) const FOLD: u8 = 0x0b;

/// The first line of `text`, and the length of the line with its end: LF, CRLF or CR.
#[inline]
pub(super) fn first_line(text: &[u8]) -> (&[u8], usize) {
    match memchr::memchr2(b'\n', b'\r', text) {
        Some(end) => (&text[..end], end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }),
        None => (text, text.len()),
    }
}

pub(super) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let (line, len) = first_line(text);
        text = &text[len..];
        (len > 0).then_some(line)
    })
}

/// `text`, which is what peeking at `asked` bytes gave, less a last line that may be incomplete.
pub(super) fn whole_lines(text: &[u8], asked: usize) -> &[u8] {
    if text.len() < asked {
        return text;
    }
    // A last CR may be half of a CRLF.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    &text[..memchr::memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1)]
}

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// `line` without blanks at its ends, nor the marks that joining files and old editors leave there.
#[inline]
pub(super) fn trim(mut line: &[u8]) -> &[u8] {
    loop {
        line = match line {
            [b' ' | b'\t' | 0x0c | 0x1a | 0xa0, rest @ ..] | [rest @ .., b' ' | b'\t' | 0x0c | 0x1a] => rest,
            // No-break and zero-width spaces and the byte-order mark, in UTF-8 and then in Latin-1.
            [0xc2, 0xa0, rest @ ..] | [0xe2, 0x80, 0x8b, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            [rest @ .., 0xc2, 0xa0] | [rest @ .., 0xe2, 0x80, 0x8b] | [rest @ .., 0xa0] => rest,
            _ => return line,
        }
    }
}

/// `line` up to its `#`, if it has one.
pub(super) fn uncommented(line: &[u8]) -> &[u8] {
    let starts_comment = |&at: &usize| at == 0 || line[at - 1] != b'.';
    // "1.#INF" is a number.
    trim(&line[..memchr::memchr_iter(b'#', line).find(starts_comment).unwrap_or(line.len())])
}

fn folds(line: &[u8]) -> u64 {
    memchr::memchr_iter(FOLD, line).count() as u64
}

fn endless_line(line: u64) -> Error {
    past_limit(format!("line {line} is longer than the limit of {LONGEST_LINE} bytes"))
}

/// What a row's parser makes of a line that is not empty: it pushes a point or not, and may return a
/// mark for the caller to see in order. An error is a phrase about the line.
pub(super) type Row<M> = Result<Option<M>, String>;

/// A mark, and where it stood.
pub(super) struct Marked<M> {
    pub mark: M,
    pub line: u64,
    /// The number of points before it.
    pub points: u64,
}

/// What one job made of its lines. Lines and points count from the start of the piece.
struct Piece<M> {
    batch: Batch,
    marks: Vec<Marked<M>>,
    lines: u64,
    bytes: usize,
    fault: Option<Fault>,
}

enum Fault {
    TooLong,
    Row(String),
}

impl<M> Piece<M> {
    fn new() -> Self {
        Self { batch: Batch::default(), marks: Vec::new(), lines: 0, bytes: 0, fault: None }
    }

    /// Parses `text` up to its first bad line, or up to `most` points.
    fn parse(&mut self, text: &[u8], most: u64, parse: &impl Fn(&[u8], &mut Batch) -> Row<M>) {
        self.batch.truncate(0);
        self.marks.clear();
        (self.lines, self.bytes, self.fault) = (0, 0, None);
        let has_folds = memchr::memchr(FOLD, text).is_some();
        while self.bytes < text.len() && (self.batch.len() as u64) < most && self.fault.is_none() {
            let (line, len) = first_line(&text[self.bytes..]);
            self.lines += 1 + if has_folds { folds(line) } else { 0 };
            self.bytes += len;
            let points = self.batch.len() as u64;
            match trim(line) {
                _ if line.len() > LONGEST_LINE => self.fault = Some(Fault::TooLong),
                [] => {}
                _ => match parse(line, &mut self.batch) {
                    Ok(None) => {}
                    Ok(Some(mark)) => self.marks.push(Marked { mark, line: self.lines, points }),
                    Err(fault) => {
                        self.batch.truncate(points as usize);
                        self.fault = Some(Fault::Row(fault));
                    }
                },
            }
        }
    }
}

/// Cuts whole lines into pieces of about `PIECE` bytes.
fn cut(mut text: &[u8]) -> Vec<&[u8]> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let least = PIECE.min(text.len());
        let (piece, rest) = text.split_at(least + first_line(&text[least..]).1);
        pieces.push(piece);
        text = rest;
    }
    pieces
}

impl Reader<'_> {
    /// The next line, without its end.
    pub(super) fn next_line(&mut self) -> Result<Option<&[u8]>> {
        self.task.check()?;
        let mut asked = 256;
        let (len, with_end) = loop {
            let text = self.input.peek(asked)?;
            let (line, with_end) = first_line(text);
            if line.len() > LONGEST_LINE {
                return Err(endless_line(self.line + 1));
            } else if with_end < text.len() || text.len() < asked {
                break (line.len(), with_end);
            }
            asked *= 4;
        };
        if with_end == 0 {
            return Ok(None);
        }
        let line = &self.input.next_bytes(with_end)?[..len];
        self.line += 1 + folds(line);
        Ok(Some(line))
    }

    /// The next line that has more than blanks and a comment, without those.
    pub(super) fn next_content(&mut self) -> Result<Option<Vec<u8>>> {
        while let Some(line) = self.next_line()? {
            if let content @ [_, ..] = uncommented(line) {
                return Ok(Some(content.to_vec()));
            }
        }
        Ok(None)
    }

    /// An error about the line that was read last.
    pub(super) fn fault(&self, fault: impl std::fmt::Display) -> Error {
        on_line(self.line, fault)
    }

    /// Parses lines until there are `promised` points or, without a promise, to the end.
    pub(super) fn read_rows<M: Send>(
        &mut self,
        promised: Option<u64>,
        parse: impl Fn(&[u8], &mut Batch) -> Row<M> + Sync,
        on_mark: impl FnMut(Marked<M>) -> Result<()>,
    ) -> Result<()> {
        self.read_raw_rows(promised, |_| Ok(()), |line, batch| parse(trim(line), batch), on_mark)
    }

    /// [`read_rows`](Self::read_rows) for a parser that trims its own lines. `prepare` may change the next [`BLOCK`]
    /// bytes before they are cut into lines.
    pub(super) fn read_raw_rows<M: Send>(
        &mut self,
        promised: Option<u64>,
        prepare: impl Fn(&mut Input) -> Result<()>,
        parse: impl Fn(&[u8], &mut Batch) -> Row<M> + Sync,
        mut on_mark: impl FnMut(Marked<M>) -> Result<()>,
    ) -> Result<()> {
        let wanted = promised.unwrap_or(u64::MAX);
        let mut pieces: Vec<Piece<M>> = Vec::new();
        // One block's points go to the sink while the next block is parsed.
        let mut ready: Vec<Batch> = Vec::new();
        let mut found = 0;
        while found < wanted {
            let (left, progress) = (self.input.remaining(), self.input.progress());
            prepare(&mut self.input)?;
            let block = self.input.peek(BLOCK)?;
            let text = whole_lines(block, BLOCK);
            match (block, text) {
                ([], _) => break,
                (_, []) => return Err(endless_line(self.line + 1)),
                _ => {}
            }
            let texts = cut(text);
            pieces.resize_with(texts.len(), Piece::new);
            let (task, output) = (self.task, &mut self.output);
            let (delivered, parsed) = task.join(
                || ready.iter_mut().try_for_each(|batch| output.deliver(batch, progress)),
                || {
                    task.for_each(pieces.iter_mut().zip(&texts), |(piece, text)| {
                        piece.parse(text, wanted - found, &parse);
                        Ok(())
                    })
                },
            );
            delivered.and(parsed)?;
            ready.resize_with(texts.len(), Batch::default);
            if let (0, Some(left)) = (found, left) {
                let points: usize = pieces.iter().map(|piece| piece.batch.len()).sum();
                self.output.expect(wanted.min(estimate(points, text.len(), left)));
            }

            let mut used = 0;
            for ((piece, text), slot) in pieces.iter_mut().zip(texts).zip(&mut ready) {
                if piece.batch.len() as u64 >= wanted - found {
                    // The points end in this piece, and what follows them is not ours to judge.
                    piece.parse(text, wanted - found, &parse);
                }
                for Marked { mark, line, points } in piece.marks.drain(..) {
                    on_mark(Marked { mark, line: self.line + line, points: found + points })?;
                }
                self.line += piece.lines;
                found += piece.batch.len() as u64;
                used += piece.bytes;
                let unfinished = piece.bytes == text.len() && !matches!(text.last(), Some(b'\n' | b'\r'));
                match (&piece.fault, promised) {
                    (None, _) => std::mem::swap(slot, &mut piece.batch),
                    (Some(Fault::TooLong), _) => return Err(endless_line(self.line)),
                    (Some(_), Some(promised)) if unfinished => return Err(cut_off(promised, found, "points")),
                    (Some(Fault::Row(fault)), _) => return Err(on_line(self.line, fault)),
                }
                if found == wanted {
                    break;
                }
            }
            self.input.consume(used);
        }
        ready.iter_mut().try_for_each(|batch| self.output.deliver(batch, self.input.progress()))?;
        promised.filter(|&promised| found < promised).map_or(Ok(()), |promised| Err(cut_off(promised, found, "points")))
    }

    /// [`read_rows`](Self::read_rows) for a parser that returns no marks.
    pub(super) fn read_plain_rows(
        &mut self,
        promised: Option<u64>,
        parse: impl Fn(&[u8], &mut Batch) -> Result<(), String> + Sync,
    ) -> Result<()> {
        self.read_rows::<()>(promised, |line, batch| parse(line, batch).map(|()| None), |_| Ok(()))
    }

    /// Fails if rows follow where the header says that the file ends.
    pub(super) fn expect_no_more_rows(&mut self) -> Result<()> {
        match self.next_content()? {
            Some(line) if line.iter().any(u8::is_ascii_digit) => {
                Err(self.fault(format!("more rows follow the {} points that the header promises", self.output.points)))
            }
            _ => Ok(()),
        }
    }
}

/// The points in `total` bytes, if the first `sampled` have `points`, with a margin for shorter rows.
fn estimate(points: usize, sampled: usize, total: u64) -> u64 {
    const MARGIN: f64 = 1.06;
    points as u64 + (points as f64 * (total as f64 / sampled as f64 - 1.0) * MARGIN) as u64
}

/// Whether `head` has no more control characters than a damaged line of text would.
pub(super) fn is_text(head: &[u8]) -> bool {
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    controls * 50 <= head.len()
}
