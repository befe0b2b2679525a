//! Binary records of one size, as PLY, PCD and LAS have them.

use std::ops::Range;

use super::batch::{BATCH_POINTS, Batch};
use super::{Columns, Reader};
use crate::error::Result;
use crate::io::message::{cut_off, past_limit};
use crate::points::Precision;
use crate::runtime::ranges;

/// The largest record, in bytes. A point with the longest feature descriptor in use has 8 kB.
pub(super) const LARGEST_RECORD: usize = 1 << 20;

/// The type of a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl Scalar {
    /// The type of `size` bytes that PCD and NumPy call `i`, `u` or `f`.
    pub fn of_kind(kind: u8, size: u64) -> Option<Self> {
        Some(match (kind, size) {
            (b'i', 1) => Self::I8,
            (b'u', 1) => Self::U8,
            (b'i', 2) => Self::I16,
            (b'u', 2) => Self::U16,
            (b'i', 4) => Self::I32,
            (b'u', 4) => Self::U32,
            (b'i', 8) => Self::I64,
            (b'u', 8) => Self::U64,
            (b'f', 4) => Self::F32,
            (b'f', 8) => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The least value that white can have in a color of this type.
    pub fn least_white(self) -> f32 {
        if self.is_float() { 1.0 } else { 255.0 }
    }

    /// The number at the start of `bytes`.
    #[inline]
    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> f64 {
        match self {
            Self::I8 => f64::from(bytes[0] as i8),
            Self::U8 => f64::from(bytes[0]),
            Self::I16 => f64::from(i16::from_le_bytes(little(bytes, order))),
            Self::U16 => f64::from(u16::from_le_bytes(little(bytes, order))),
            Self::I32 => f64::from(i32::from_le_bytes(little(bytes, order))),
            Self::U32 => f64::from(u32::from_le_bytes(little(bytes, order))),
            Self::I64 => i64::from_le_bytes(little(bytes, order)) as f64,
            Self::U64 => u64::from_le_bytes(little(bytes, order)) as f64,
            Self::F32 => f64::from(f32::from_le_bytes(little(bytes, order))),
            Self::F64 => f64::from_le_bytes(little(bytes, order)),
        }
    }
}

/// The first `N` of `bytes`, least significant first.
#[inline]
pub(super) fn little<const N: usize>(bytes: &[u8], order: ByteOrder) -> [u8; N] {
    let mut word = [0; N];
    word.copy_from_slice(&bytes[..N]);
    if order == ByteOrder::Big {
        word.reverse();
    }
    word
}

/// Where one value of every point is stored: that of point `i` at `offset + i * stride`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub scalar: Scalar,
    pub offset: usize,
    pub stride: usize,
}

impl Field {
    /// The value of one `point` of `bytes`.
    pub fn decode(self, bytes: &[u8], point: usize, order: ByteOrder) -> f64 {
        self.scalar.decode(&bytes[self.offset + point * self.stride..], order)
    }

    /// Three values of one type, side by side.
    pub fn triple(scalar: Scalar, offset: usize, stride: usize) -> [Self; 3] {
        [0, 1, 2].map(|axis| Self { scalar, offset: offset + axis * scalar.size(), stride })
    }
}

/// Where the values that we read are stored.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub order: ByteOrder,
    pub position: [Field; 3],
    pub color: Option<[Field; 3]>,
    pub normal: Option<[Field; 3]>,
    pub sensor: Option<[Field; 3]>,
}

impl Layout {
    pub fn of_positions(order: ByteOrder, position: [Field; 3]) -> Self {
        Self { order, position, color: None, normal: None, sensor: None }
    }

    pub fn of_columns(order: ByteOrder, columns: &Columns, field: impl Fn(usize) -> Field) -> Self {
        let [_, color, normal, sensor] = columns.triples().map(|triple| triple.map(|triple| triple.map(&field)));
        Self { order, position: columns.position.map(field), color, normal, sensor }
    }

    /// Replaces the content of `batch` by the `points` of `bytes`.
    pub fn decode(&self, bytes: &[u8], points: Range<usize>, batch: &mut Batch) {
        batch.truncate(0);
        let single = self.position.iter().all(|field| field.scalar == Scalar::F32);
        batch.precision = if single { Precision::Single } else { Precision::Double };
        self.decode_triples(bytes, points.clone(), self.position, &mut batch.positions, |value| value);
        if let Some(color) = self.color {
            batch.least_white = color[0].scalar.least_white();
            self.decode_triples(bytes, points.clone(), color, &mut batch.colors, |value| value as f32);
        }
        if let Some(normal) = self.normal {
            self.decode_triples(bytes, points.clone(), normal, &mut batch.normals, |value| value as f32);
        }
        if let Some(sensor) = self.sensor {
            self.decode_triples(bytes, points, sensor, &mut batch.sensors, |value| value);
        }
    }

    fn decode_triples<T>(
        &self,
        bytes: &[u8],
        points: Range<usize>,
        fields: [Field; 3],
        triples: &mut Vec<[T; 3]>,
        convert: impl Fn(f64) -> T,
    ) {
        let at = |point: usize, field: Field| &bytes[field.offset + point * field.stride..];
        // The usual types get a loop of their own, with no branch in it.
        macro_rules! all_as {
            ($scalar:expr) => {
                triples.extend(points.map(|point| {
                    let value = |axis: usize| convert($scalar.decode(at(point, fields[axis]), ByteOrder::Little));
                    [value(0), value(1), value(2)]
                }))
            };
        }
        match (self.order, fields.map(|field| field.scalar)) {
            (ByteOrder::Little, [Scalar::F64, Scalar::F64, Scalar::F64]) => all_as!(Scalar::F64),
            (ByteOrder::Little, [Scalar::F32, Scalar::F32, Scalar::F32]) => all_as!(Scalar::F32),
            (ByteOrder::Little, [Scalar::I32, Scalar::I32, Scalar::I32]) => all_as!(Scalar::I32),
            (_, [Scalar::U8, Scalar::U8, Scalar::U8]) => all_as!(Scalar::U8),
            (order, _) => triples
                .extend(points.map(|point| fields.map(|field| convert(field.scalar.decode(at(point, field), order))))),
        }
    }
}

/// A run of records that a header promises.
pub(super) struct Records {
    pub count: u64,
    /// In bytes, and not zero.
    pub size: usize,
    pub points_each: u64,
    /// What a message calls them.
    pub name: &'static str,
}

/// The batches that are read at a time: enough to be worth a thread's waking.
const WAVE: usize = 4;

#[derive(Default)]
struct Wave {
    batches: [Batch; WAVE],
    /// The file's share that is done with them.
    progress: f32,
}

impl Reader<'_> {
    /// Reads `records`. `decode` replaces the batch's content by the points of some whole records.
    pub(super) fn read_records(
        &mut self,
        records: Records,
        mut decode: impl FnMut(&[u8], &mut Batch) + Send,
    ) -> Result<()> {
        let Records { count, size, points_each, name } = records;
        if size > LARGEST_RECORD {
            return Err(past_limit(format!("a point of {size} bytes is past the limit of {LARGEST_RECORD}")));
        }
        match self.input.remaining().map(|bytes| bytes / size as u64) {
            Some(held) if held < count => return Err(cut_off(count, held, name)),
            Some(_) => self.output.expect(count * points_each),
            None => {}
        }
        let step = (LARGEST_RECORD / size).min(BATCH_POINTS) as u64;
        let Self { task, input, output, .. } = self;
        let mut done = 0;
        let mut fill = |wave: &mut Wave| {
            for batch in &mut wave.batches {
                let wanted = step.min(count - done) as usize * size;
                let bytes = input.next_bytes(wanted)?;
                done += (bytes.len() / size) as u64;
                if bytes.len() < wanted {
                    return Err(cut_off(count, done, name));
                }
                decode(bytes, batch);
            }
            wave.progress = input.progress();
            Ok(())
        };
        // One wave is delivered while the next is read.
        let (mut ready, mut next) = (Wave::default(), Wave::default());
        for _ in 0..=count.div_ceil(step * WAVE as u64) {
            let deliver = || ready.batches.iter_mut().try_for_each(|batch| output.deliver(batch, ready.progress));
            let (delivered, filled) = task.join(deliver, || fill(&mut next));
            delivered.and(filled)?;
            std::mem::swap(&mut ready, &mut next);
        }
        Ok(())
    }

    /// Reads `count` points of `size` bytes each.
    pub(super) fn read_points(&mut self, count: u64, size: usize, layout: &Layout) -> Result<()> {
        let records = Records { count, size, points_each: 1, name: "points" };
        self.read_records(records, |bytes, batch| layout.decode(bytes, 0..bytes.len() / size, batch))
    }

    /// Delivers the `points` of `bytes`, which are in memory whole.
    pub(super) fn deliver_all(&mut self, bytes: &[u8], points: usize, layout: &Layout) -> Result<()> {
        self.output.expect(points as u64);
        let mut batch = Batch::default();
        ranges(points, BATCH_POINTS).try_for_each(|range| {
            layout.decode(bytes, range.clone(), &mut batch);
            self.output.deliver(&mut batch, range.end as f32 / points as f32)
        })
    }

    /// Warns if anything but padding follows where the header says that the file ends.
    pub(super) fn expect_padding(&mut self) -> Result<()> {
        if self.input.peek(LARGEST_RECORD)?.iter().any(|byte| !matches!(byte, 0 | b'\n' | b'\r' | b' ' | 0x1a)) {
            let points = self.output.points;
            self.output.warn(format!("more data follows the {points} points that the header promises, and is ignored"));
        }
        Ok(())
    }
}
