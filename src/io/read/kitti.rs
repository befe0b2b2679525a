//! KITTI's Velodyne scans: x, y, z and a reflectance as 32-bit floats, in the scanner's frame, with no header.

use super::Reader;
use super::batch::{BATCH_POINTS, Batch};
use super::records::{ByteOrder, Field, Layout, Scalar};
use super::station::Scan;
use crate::error::Result;
use crate::io::message::malformed;

const RECORD: usize = 16;

/// The sizes that a number other than zero has in a scan. Other data, read as floats, has any exponent.
const PLAUSIBLE: std::ops::Range<f32> = 1e-20..1e7;

/// Whether `head` goes on as a scan does. In records of another length, the fourth number would be
/// each coordinate in turn, and so at times negative.
pub(super) fn is_plausible(head: &[u8]) -> bool {
    let is_plausible = |(index, word): (usize, &[u8; 4])| {
        let value = f32::from_le_bytes(*word);
        value == 0.0 || value.is_nan() || PLAUSIBLE.contains(&if index % 4 == 3 { value } else { value.abs() })
    };
    head.as_chunks().0.iter().enumerate().all(is_plausible)
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let layout = Layout::of_positions(ByteOrder::Little, Field::triple(Scalar::F32, 0, RECORD));
    if let Some(bytes) = reader.input.remaining() {
        reader.output.expect(bytes / RECORD as u64);
    }
    reader.output.begin_scan(Scan::unordered());
    let mut batch = Batch::default();
    while let bytes @ [_, ..] = reader.input.next_bytes(BATCH_POINTS * RECORD)? {
        if bytes.len() % RECORD != 0 {
            let len = reader.input.position();
            return Err(malformed(format!(
                "the file is cut off, or not KITTI's: {len} bytes are not {RECORD} a point"
            )));
        }
        layout.decode(bytes, 0..bytes.len() / RECORD, &mut batch);
        reader.output.deliver(&mut batch, reader.input.progress())?;
    }
    reader.output.end_scan(&[[0.0; 3]])
}
