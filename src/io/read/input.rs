//! A file, buffer or stream, seen through a window of bounded size.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use super::gzip::Unpacker;
use crate::error::Result;
use crate::io::message::cannot_read;
use crate::runtime::{Buffer, Task};

/// The least that is asked of the system at a time.
const LEAST_READ: usize = 1 << 16;

/// Where the bytes of a point file come from.
#[non_exhaustive]
pub enum Source<'a> {
    /// A file. Its name settles the format only where its content does not.
    Path(&'a Path),
    /// A whole file in memory.
    Bytes(&'a [u8]),
    /// A whole file in memory, with a name that serves as a path's does.
    Named(&'a Path, &'a [u8]),
    /// A stream, such as standard input. LAZ and E57, which need seeking, are first copied into memory.
    Stream(&'a mut (dyn Read + Send)),
}

trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

enum Origin<'a> {
    Seekable(Box<dyn Seekable + 'a>),
    Stream(Box<dyn Read + Send + 'a>),
    Packed(Box<Unpacker<Input<'a>>>),
}

impl Read for Origin<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Seekable(origin) => origin.read(bytes),
            Self::Stream(origin) => origin.read(bytes),
            Self::Packed(origin) => origin.read(bytes),
        }
    }
}

pub(super) struct Input<'a> {
    origin: Origin<'a>,
    /// The bytes that are read but not consumed are `window[start..end]`.
    window: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    consumed: u64,
    len: Option<u64>,
}

impl<'a> Input<'a> {
    pub fn open(source: Source<'a>) -> Result<Self> {
        Ok(match source {
            Source::Path(path) => {
                let file = File::open(path).map_err(cannot_read)?;
                let metadata = file.metadata().map_err(cannot_read)?;
                if metadata.is_file() {
                    Self::new(Origin::Seekable(Box::new(file)), Some(metadata.len()))
                } else {
                    Self::stream(file)
                }
            }
            Source::Bytes(bytes) | Source::Named(_, bytes) => {
                Self::new(Origin::Seekable(Box::new(Cursor::new(bytes))), Some(bytes.len() as u64))
            }
            Source::Stream(stream) => Self::stream(stream),
        })
    }

    pub fn stream(stream: impl Read + Send + 'a) -> Self {
        Self::new(Origin::Stream(Box::new(stream)), None)
    }

    /// What this input, which is gzip data, expands to.
    pub fn unpacked(self) -> Self {
        Self::new(Origin::Packed(Box::new(Unpacker::new(self))), None)
    }

    fn new(origin: Origin<'a>, len: Option<u64>) -> Self {
        Self { origin, window: Vec::new(), start: 0, end: 0, ended: false, consumed: 0, len }
    }

    /// The next `len` bytes, or fewer at the end of the input. The caller bounds `len`.
    #[inline]
    pub fn peek(&mut self, len: usize) -> Result<&[u8]> {
        if self.end - self.start < len && !self.ended {
            self.fill(len)?;
        }
        Ok(&self.window[self.start..self.end.min(self.start + len)])
    }

    /// [`peek`](Self::peek), to change the bytes before they are read.
    pub fn peek_mut(&mut self, len: usize) -> Result<&mut [u8]> {
        let len = self.peek(len)?.len();
        Ok(&mut self.window[self.start..self.start + len])
    }

    fn fill(&mut self, len: usize) -> Result<()> {
        self.window.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let left = self.remaining().and_then(|left| usize::try_from(left).ok()).unwrap_or(usize::MAX);
        let goal = len.max(LEAST_READ).min(left.max(self.end));
        while self.end < len.min(goal) {
            // A stream's window doubles as it fills, so that a short stream costs little.
            let room = if self.len.is_some() { goal } else { goal.min(LEAST_READ.max(2 * self.end)) };
            if self.window.len() < room {
                self.window.resize(room, 0);
            }
            match self.origin.read(&mut self.window[self.end..room]) {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // An origin that is itself made of an input has put its error into words already.
                Err(error) => return Err(error.downcast().unwrap_or_else(cannot_read)),
            }
        }
        self.ended = self.end < len;
        Ok(())
    }

    /// Steps over `len` bytes that were peeked at.
    #[inline]
    pub fn consume(&mut self, len: usize) {
        debug_assert!(len <= self.end - self.start);
        self.start += len;
        self.consumed += len as u64;
    }

    /// [`peek`](Self::peek) and [`consume`](Self::consume).
    #[inline]
    pub fn next_bytes(&mut self, len: usize) -> Result<&[u8]> {
        let len = self.peek(len)?.len();
        self.consume(len);
        Ok(&self.window[self.start - len..self.start])
    }

    /// Steps over `len` bytes, and tells whether there were as many.
    pub fn skip(&mut self, task: Task, mut len: u64) -> Result<bool> {
        if self.remaining().is_some_and(|left| left < len) {
            return Ok(false);
        }
        while len > 0 {
            task.check()?;
            match self.next_bytes(len.min(LEAST_READ as u64) as usize)?.len() {
                0 => return Ok(false),
                taken => len -= taken as u64,
            }
        }
        Ok(true)
    }

    /// The bytes not yet consumed, unless the input is a stream.
    pub fn remaining(&self) -> Option<u64> {
        self.len.map(|len| len.saturating_sub(self.consumed))
    }

    /// The offset of the next byte.
    pub fn position(&self) -> u64 {
        self.consumed
    }

    /// The consumed share of the input; 0 for a stream.
    pub fn progress(&self) -> f32 {
        match &self.origin {
            Origin::Packed(origin) => origin.packed().progress(),
            _ => self.len.map_or(0.0, |len| self.consumed as f32 / len.max(1) as f32),
        }
    }

    /// Appends the next `len` bytes to `bytes`, or as many as there are. Memory grows only as they come.
    pub fn append_to(&mut self, task: Task, bytes: &mut Buffer<u8>, mut len: u64) -> Result<()> {
        if let Some(left) = self.remaining() {
            bytes.reserve(usize::try_from(len.min(left)).unwrap_or(usize::MAX))?;
        }
        while len > 0 && !self.peek(1)?.is_empty() {
            task.check()?;
            let taken = self.next_bytes(len.min(LEAST_READ as u64) as usize)?;
            len -= taken.len() as u64;
            bytes.extend_from_slice(taken)?;
        }
        Ok(())
    }

    /// Gives an input of which nothing is consumed a known length, and lets it seek. A stream is copied.
    pub fn make_seekable(&mut self, task: Task) -> Result<u64> {
        debug_assert_eq!(self.consumed, 0);
        if self.len.is_none() {
            let mut bytes = task.buffer();
            self.append_to(task, &mut bytes, u64::MAX)?;
            let len = bytes.len() as u64;
            *self = Self::new(Origin::Seekable(Box::new(Cursor::new(Copied(bytes)))), Some(len));
        }
        Ok(self.len.unwrap_or(0))
    }
}

struct Copied(Buffer<u8>);

impl AsRef<[u8]> for Copied {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Read for Input<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let taken = self.next_bytes(bytes.len().min(LEAST_READ)).map_err(io::Error::other)?;
        bytes[..taken.len()].copy_from_slice(taken);
        Ok(taken.len())
    }
}

/// Only after [`make_seekable`](Input::make_seekable).
impl Seek for Input<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (Origin::Seekable(origin), Some(len)) = (&mut self.origin, self.len) else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        let to = match to {
            SeekFrom::Start(to) => Some(to),
            SeekFrom::End(by) => len.checked_add_signed(by),
            SeekFrom::Current(by) => self.consumed.checked_add_signed(by),
        };
        let to = to.ok_or(io::ErrorKind::InvalidInput)?;
        match to.checked_sub(self.consumed) {
            Some(ahead) if ahead <= (self.end - self.start) as u64 => self.consume(ahead as usize),
            _ => {
                origin.seek(SeekFrom::Start(to.min(len)))?;
                (self.start, self.end, self.ended, self.consumed) = (0, 0, false, to);
            }
        }
        Ok(to)
    }
}
