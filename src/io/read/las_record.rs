//! The point records of LAS, which LAZ compresses.

use std::sync::{Mutex, PoisonError};

use super::batch::Batch;
use super::las_header::Header;
use super::records::{ByteOrder, Field, Layout, Scalar};
use super::{Classes, ReadOptions};
use crate::error::Result;
use crate::io::message::malformed;

/// By point format: the least bytes in a record, and where its color is.
const POINT_FORMATS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];

/// The first format with the record of LAS 1.4.
const FIRST_EXTENDED: usize = 6;
/// The byte of a record that has the classification flags.
const FLAGS: usize = 15;

/// How records become points.
pub(super) struct RecordFormat {
    pub size: usize,
    layout: Layout,
    scale: [f64; 3],
    offset: [f64; 3],
    withheld_bit: u8,
    /// The byte of a record that has its class, and the bits of it.
    class: (usize, u8),
    wanted: Classes,
    found: Mutex<Classes>,
}

impl RecordFormat {
    pub fn new(header: &Header, options: &ReadOptions) -> Result<Self> {
        let (format, size) = (usize::from(header.point_format), header.point_size);
        let &(least, color) =
            POINT_FORMATS.get(format).ok_or_else(|| malformed(format!("LAS has no point format {format}")))?;
        if size < least {
            return Err(malformed(format!("records of {size} bytes are too short for LAS point format {format}")));
        }
        let Header { scale, offset, .. } = *header;
        if !scale.iter().all(|scale| scale.is_normal()) || !offset.iter().all(|offset| offset.is_finite()) {
            return Err(malformed(format!("the LAS header has the scales {scale:?} and the offsets {offset:?}")));
        }
        let layout = Layout {
            order: ByteOrder::Little,
            position: Field::triple(Scalar::I32, 0, size),
            color: color.filter(|_| options.colors).map(|offset| Field::triple(Scalar::U16, offset, size)),
            normal: None,
            sensor: None,
        };
        let (withheld_bit, class) = match format {
            FIRST_EXTENDED.. => (1 << 2, (FLAGS + 1, u8::MAX)),
            // LAS 1.0 gives the whole byte to the class.
            _ if header.version == [1, 0] => (0, (FLAGS, u8::MAX)),
            _ => (1 << 7, (FLAGS, 0b1_1111)),
        };
        Ok(Self {
            size,
            layout,
            scale,
            offset,
            withheld_bit,
            class,
            wanted: options.classes,
            found: Mutex::new(Classes::NONE),
        })
    }

    /// The classes of the records that were decoded.
    pub fn classes_found(&self) -> Classes {
        *self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Replaces the content of `batch` by the points of `records`. A withheld point counts as deleted, by
    /// the specification. It becomes NaN, as one of an unwanted class does, so that the others keep their indices.
    pub fn decode(&self, records: &[u8], batch: &mut Batch) {
        self.layout.decode(records, 0..records.len() / self.size, batch);
        let mut found = Classes::NONE;
        for (position, record) in batch.positions.iter_mut().zip(records.chunks_exact(self.size)) {
            let class = record[self.class.0] & self.class.1;
            found.insert(class);
            *position = match record[FLAGS] & self.withheld_bit {
                0 if self.wanted.contains(class) => {
                    [0, 1, 2].map(|axis| position[axis] * self.scale[axis] + self.offset[axis])
                }
                _ => [f64::NAN; 3],
            };
        }
        let mut all = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        found.iter().for_each(|class| all.insert(class));
    }
}
