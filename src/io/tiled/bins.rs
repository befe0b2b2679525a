//! Lists of points that grow side by side in one scratch file.

use std::array;
use std::path::Path;

use super::scratch::{Extent, Scratch};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// The bytes of a record's position and id, of its normal, and of its sensor.
const PLAIN: usize = 32;
const NORMAL: usize = 12;
const SENSOR: usize = 24;

/// The most bytes that are written at a time.
const BLOCK: usize = 1 << 18;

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

impl Bins {
    /// `count` empty bins, which hold at most about `memory` bytes back from the disk.
    pub fn new(task: Task, folder: &Path, count: usize, channels: Channels, memory: usize) -> Result<Self> {
        let size = PLAIN + usize::from(channels.normals) * NORMAL + usize::from(channels.sensors) * SENSOR;
        let bins = (0..count).map(|_| Bin { len: 0, written: task.buffer(), pending: task.buffer() }).collect();
        Ok(Self {
            scratch: Scratch::new(folder)?,
            bins,
            channels,
            size,
            block: ((memory / count).min(BLOCK) / size).max(1) * size,
        })
    }

    pub fn count(&self) -> usize {
        self.bins.len()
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

    /// Visits the records of a bin that was flushed, in order.
    #[inline]
    pub fn read(&self, task: Task, bin: usize, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<()> {
        let (extents, mut block) = (&self.bins[bin].written, vec![0; self.block]);
        for extent in extents.iter() {
            task.check()?;
            self.scratch.read(extent.start, &mut block[..extent.len])?;
            for bytes in block[..extent.len].chunks_exact(self.size) {
                let (normal, sensor) = bytes[PLAIN..].split_at(usize::from(self.channels.normals) * NORMAL);
                let (words, normal, sensor) =
                    (bytes[..PLAIN].as_chunks().0, normal.as_chunks().0, sensor.as_chunks().0);
                visit(&Record {
                    position: array::from_fn(|axis| f64::from_ne_bytes(words[axis])),
                    id: u64::from_ne_bytes(words[3]),
                    normal: array::from_fn(|axis| normal.get(axis).map_or(0.0, |bytes| f32::from_ne_bytes(*bytes))),
                    sensor: array::from_fn(|axis| {
                        sensor.get(axis).map_or(f64::NAN, |bytes| f64::from_ne_bytes(*bytes))
                    }),
                })?;
            }
        }
        Ok(())
    }
}
