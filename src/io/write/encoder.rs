//! Turns rows into bytes on all threads, and writes them in order.

use std::io::{self, IoSlice, Write};
use std::ops::Range;

use crate::error::Result;
use crate::io::message::cannot_write;
use crate::points::Precision;
use crate::runtime::{Task, ranges};

/// The rows that one job encodes.
pub(super) const JOB_ROWS: usize = 1 << 13;

/// The most jobs that are encoded at a time. More threads than this would only wait for the disk.
const MOST_JOBS: usize = 16;

pub(super) struct Encoder<'a> {
    pub task: Task<'a>,
    target: &'a mut (dyn Write + Send),
    /// For the progress: the rows written, and those of the whole file.
    done: usize,
    total: usize,
}

impl<'a> Encoder<'a> {
    pub fn new(task: Task<'a>, target: &'a mut (dyn Write + Send), rows: usize) -> Self {
        Self { task, target, done: 0, total: rows.max(1) }
    }

    pub fn bytes(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.target.write_all(bytes.as_ref()).map_err(cannot_write)
    }

    /// Writes `len` rows, which `encode` appends to a buffer a range at a time. One wave of ranges is
    /// written while the next is encoded.
    pub fn rows(&mut self, len: usize, encode: impl Fn(Range<usize>, &mut Vec<u8>) -> Result<()> + Sync) -> Result<()> {
        let (task, jobs) = (self.task, (2 * self.task.threads()).min(MOST_JOBS));
        let (mut ready, mut next): (Vec<Vec<u8>>, Vec<Vec<u8>>) = Default::default();
        for wave in ranges(len, jobs * JOB_ROWS) {
            next.resize_with(wave.len().div_ceil(JOB_ROWS), Vec::new);
            let (written, encoded) = task.join(
                || self.wave(&ready),
                || {
                    task.for_each(next.iter_mut().zip(ranges(wave.len(), JOB_ROWS)), |(bytes, rows)| {
                        bytes.clear();
                        encode(wave.start + rows.start..wave.start + rows.end, bytes)
                    })
                },
            );
            written.and(encoded)?;
            std::mem::swap(&mut ready, &mut next);
            self.done += wave.len();
            task.advance(self.done, self.total);
        }
        self.wave(&ready)
    }

    /// Hands over several buffers in one call, since a file system takes long writes faster.
    fn wave(&mut self, buffers: &[Vec<u8>]) -> Result<()> {
        let mut slices: Vec<_> = buffers.iter().filter(|bytes| !bytes.is_empty()).map(|it| IoSlice::new(it)).collect();
        let mut left = &mut slices[..];
        while !left.is_empty() {
            match self.target.write_vectored(left) {
                Ok(0) => return Err(cannot_write(io::ErrorKind::WriteZero.into())),
                Ok(written) => IoSlice::advance_slices(&mut left, written),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(cannot_write(error)),
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.target.flush().map_err(cannot_write)
    }
}

/// Appends numbers to a row, in little-endian binary or as text.
pub(super) trait Append {
    fn doubles(&mut self, values: &[f64]);
    fn floats(&mut self, values: &[f32]);
    /// The shortest text that reads back as each value, with a blank between two.
    fn decimals<T: zmij::Float, const N: usize>(&mut self, values: [T; N]);
    /// [`decimals`](Self::decimals), which read back as doubles unless the caller chose single `precision`.
    fn position(&mut self, position: [f64; 3], precision: Option<Precision>);
    fn integer(&mut self, value: impl itoa::Integer);
}

impl Append for Vec<u8> {
    #[inline]
    fn doubles(&mut self, values: &[f64]) {
        let start = self.len();
        self.resize(start + size_of_val(values), 0);
        self[start..].as_chunks_mut().0.iter_mut().zip(values).for_each(|(bytes, value)| *bytes = value.to_le_bytes());
    }

    #[inline]
    fn floats(&mut self, values: &[f32]) {
        self.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    }

    #[inline]
    fn decimals<T: zmij::Float, const N: usize>(&mut self, values: [T; N]) {
        for value in values {
            self.extend_from_slice(zmij::Buffer::new().format(value).as_bytes());
            self.push(b' ');
        }
        self.pop();
    }

    #[inline]
    fn position(&mut self, position: [f64; 3], precision: Option<Precision>) {
        match precision {
            Some(Precision::Single) => self.decimals(position.map(|value| value as f32)),
            _ => self.decimals(position),
        }
    }

    #[inline]
    fn integer(&mut self, value: impl itoa::Integer) {
        self.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::in_test;

    /// Takes a few bytes at a time, and is interrupted before each.
    struct Hesitant(Vec<u8>, bool);

    impl Write for Hesitant {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 ^= true;
            if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.write(&bytes[..bytes.len().min(1000)]) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn short_and_interrupted_writes_lose_no_row() {
        let (len, mut target) = (5 * JOB_ROWS + 3, Hesitant(Vec::new(), false));
        let encode = |rows: Range<usize>, bytes: &mut Vec<u8>| {
            bytes.extend(rows.map(|row| (row % 251) as u8));
            Ok(())
        };
        in_test(2, |task| Encoder::new(task, &mut target, len).rows(len, encode));
        assert!(target.0.into_iter().eq((0..len).map(|row| (row % 251) as u8)));
        assert!(in_test(2, |task| Ok(Encoder::new(task, &mut &mut [0; 9][..], len).rows(len, encode).is_err())));
    }
}
