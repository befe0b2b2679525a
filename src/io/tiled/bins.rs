//! Lists of points that grow side by side in one scratch file.

use std::array;
use std::path::Path;

use super::scratch::{Extent, Scratch};
use crate::error::Result;
use crate::runtime::{Buffer, Task, ranges};

/// The bytes of a record's position and id, of its normal, and of its sensor.
const PLAIN: usize = 32;
const NORMAL: usize = 12;
const SENSOR: usize = 24;

/// The most bytes that are written at a time.
const BLOCK: usize = 1 << 18;

/// Sorting takes runs of about this many bytes for each bin, if memory allows: what is then read at a time.
const SHARE: usize = 1 << 16;

/// Sorting asks for the bins of this many points at a time.
const BATCH: usize = 8;

/// A point on a disk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub position: [f64; 3],
    pub id: u64,
    pub normal: [f32; 3],
    pub sensor: [f64; 3],
}

/// What is stored of a record beside its position and id.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channels {
    pub normals: bool,
    pub sensors: bool,
}

#[derive(Debug)]
pub(super) struct Bins {
    scratch: Scratch,
    bins: Vec<Bin>,
    pub channels: Channels,
    /// The bytes of a record.
    size: usize,
    /// The bytes that a bin gathers before it is written.
    block: usize,
}

#[derive(Debug)]
struct Bin {
    len: usize,
    written: Buffer<Extent>,
    pending: Buffer<u8>,
}

impl Bin {
    fn new(task: Task) -> Self {
        Self { len: 0, written: task.buffer(), pending: task.buffer() }
    }
}

impl Bins {
    /// `count` empty bins, which hold at most about `memory` bytes back from the disk.
    pub fn new(task: Task, folder: &Path, count: usize, channels: Channels, memory: usize) -> Result<Self> {
        let size = PLAIN + usize::from(channels.normals) * NORMAL + usize::from(channels.sensors) * SENSOR;
        let bins = (0..count).map(|_| Bin::new(task)).collect();
        Ok(Self {
            scratch: Scratch::new(folder)?,
            bins,
            channels,
            size,
            block: ((memory / count).min(BLOCK) / size).max(1) * size,
        })
    }

    pub fn len(&self, bin: usize) -> usize {
        self.bins[bin].len
    }

    #[inline]
    pub fn push(&mut self, bin: usize, record: &Record) -> Result<()> {
        let bin = &mut self.bins[bin];
        if bin.pending.is_empty() {
            bin.pending.reserve(self.block)?;
        }
        let [x, y, z] = record.position.map(f64::to_ne_bytes);
        bin.pending.extend_from_slice([x, y, z, record.id.to_ne_bytes()].as_flattened())?;
        if self.channels.normals {
            bin.pending.extend_from_slice(record.normal.map(f32::to_ne_bytes).as_flattened())?;
        }
        if self.channels.sensors {
            bin.pending.extend_from_slice(record.sensor.map(f64::to_ne_bytes).as_flattened())?;
        }
        bin.len += 1;
        if bin.pending.len() == self.block {
            bin.written.push(self.scratch.append(&bin.pending)?)?;
            bin.pending.truncate(0);
        }
        Ok(())
    }

    /// Writes what is held back, and frees its memory.
    pub fn flush(&mut self, task: Task) -> Result<()> {
        for bin in &mut self.bins {
            let pending = std::mem::replace(&mut bin.pending, task.buffer());
            if !pending.is_empty() {
                bin.written.push(self.scratch.append(&pending)?)?;
            }
        }
        Ok(())
    }

    /// Sorts all records, which were flushed, into `count` bins, and keeps their order within each. Every run of the file is
    /// sorted in its place, so that takes no room on the disk, and about `memory` bytes.
    pub fn sort(
        &mut self,
        task: Task,
        count: usize,
        memory: usize,
        bins_of: impl Fn([[f64; 3]; BATCH]) -> [usize; BATCH] + Sync,
    ) -> Result<()> {
        let (size, total) = (self.size, self.scratch.len());
        let run = ((count * SHARE).min(memory / (3 * task.threads())) / size).max(1) * size;
        let sort_run = |start: u64| {
            let mut bytes = task.buffer();
            bytes.resize((total - start).min(run as u64) as usize, 0)?;
            self.scratch.read(start, &mut bytes)?;
            let mut bins = task.with_capacity(bytes.len() / size + BATCH)?;
            for records in bytes.chunks(BATCH * size) {
                let positions = array::from_fn(|at| position(&records[(at * size).min(records.len() - size)..]));
                bins.extend_from_slice(&bins_of(positions).map(|bin| bin as u32))?;
            }
            bins.truncate(bytes.len() / size);
            let (mut ends, mut sorted) = (task.buffer(), task.buffer());
            ends.resize(count + 1, 0)?;
            sorted.resize(bytes.len(), 0)?;
            bins.iter().for_each(|&bin| ends[bin as usize + 1] += size);
            (1..count).for_each(|bin| ends[bin] += ends[bin - 1]);
            for (record, &bin) in bytes.chunks_exact(size).zip(bins.iter()) {
                // A copy of a fixed length takes no call.
                let (plain, rest) = sorted[ends[bin as usize]..][..size].split_at_mut(PLAIN);
                plain.copy_from_slice(&record[..PLAIN]);
                if !rest.is_empty() {
                    rest.copy_from_slice(&record[PLAIN..]);
                }
                ends[bin as usize] += size;
            }
            self.scratch.overwrite(start, &sorted).map(|()| (start, ends))
        };
        let runs = task.paced().map((0..total).step_by(run), sort_run)?;
        self.bins = (0..count).map(|_| Bin::new(task)).collect();
        for (start, ends) in runs {
            let mut begin = 0;
            for (bin, &end) in self.bins.iter_mut().zip(ends.iter()) {
                bin.written
                    .extend((end > begin).then_some(Extent { start: start + begin as u64, len: end - begin }))?;
                bin.len += (end - std::mem::replace(&mut begin, end)) / size;
            }
        }
        Ok(())
    }

    /// Visits the records of a bin that was flushed, in order, a block at a time.
    pub fn read(&self, task: Task, bin: usize, visit: &mut dyn FnMut(Records) -> Result<()>) -> Result<()> {
        let mut block = vec![0; self.block];
        let extents = self.bins[bin].written.iter();
        for (start, part) in extents.flat_map(|extent| ranges(extent.len, self.block).map(|part| (extent.start, part)))
        {
            task.check()?;
            self.scratch.read(start + part.start as u64, &mut block[..part.len()])?;
            visit(Records { bytes: &block[..part.len()], size: self.size, channels: self.channels })?;
        }
        Ok(())
    }
}

/// Some records, as they are stored.
#[derive(Clone, Copy)]
pub(super) struct Records<'a> {
    bytes: &'a [u8],
    size: usize,
    channels: Channels,
}

impl Records<'_> {
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Record> {
        self.bytes.chunks_exact(self.size).map(move |bytes| self.decode(bytes))
    }

    #[inline]
    pub fn get(self, at: usize) -> Record {
        self.decode(&self.bytes[at * self.size..][..self.size])
    }

    #[inline(always)]
    fn decode(self, bytes: &[u8]) -> Record {
        let (normal, sensor) = bytes[PLAIN..].split_at(usize::from(self.channels.normals) * NORMAL);
        let (normal, sensor) = (normal.as_chunks().0, sensor.as_chunks().0);
        Record {
            position: position(bytes),
            id: u64::from_ne_bytes(bytes[..PLAIN].as_chunks().0[3]),
            normal: array::from_fn(|axis| normal.get(axis).map_or(0.0, |bytes| f32::from_ne_bytes(*bytes))),
            sensor: array::from_fn(|axis| sensor.get(axis).map_or(f64::NAN, |bytes| f64::from_ne_bytes(*bytes))),
        }
    }
}

#[inline]
fn position(record: &[u8]) -> [f64; 3] {
    array::from_fn(|axis| f64::from_ne_bytes(record[..PLAIN].as_chunks().0[axis]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::in_test;

    #[test]
    fn sorting_keeps_every_record_and_the_order_within_each_bin() {
        in_test(2, |task| {
            let mut bins = Bins::new(task, &std::env::temp_dir(), 1, Channels { normals: true, sensors: false }, 500)?;
            let key = |id: u64| id * id % 7;
            for id in 0..5000 {
                bins.push(0, &Record { position: [key(id) as f64; 3], id, normal: [id as f32; 3], sensor: [0.0; 3] })?;
            }
            bins.flush(task)?;
            bins.sort(task, 7, 30_000, |positions| positions.map(|position| position[0] as usize))?;
            for bin in 0..7 {
                let mut found = Vec::new();
                bins.read(task, bin, &mut |records| {
                    found.extend(records.iter().map(|record| (record.id, record.normal[2])));
                    Ok(())
                })?;
                assert_eq!(found.len(), bins.len(bin));
                assert!(found.into_iter().eq((0..5000).filter(|&id| key(id) == bin as u64).map(|id| (id, id as f32))));
            }
            Ok(())
        });
    }
}
