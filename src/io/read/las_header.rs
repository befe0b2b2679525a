//! The public header block of LAS.

use super::input::Input;
use super::records::{ByteOrder, Scalar, little};
use crate::error::Result;
use crate::io::message::malformed;

/// Where the header has the point format. LAZ sets one of its two high bits.
pub(super) const FORMAT_AT: usize = 104;
pub(super) const COMPRESSED: u8 = 0b1100_0000;

/// The header's bytes up to LAS 1.2, in 1.3, and in 1.4.
const SIZES: [usize; 3] = [227, 235, 375];

/// The bit of the global encoding by which the well-known text counts, and not GeoTIFF's keys.
const HAS_WKT: u16 = 1 << 4;

pub(super) struct Header {
    pub version: [u8; 2],
    pub prefers_wkt: bool,
    pub point_format: u8,
    pub point_size: usize,
    pub point_count: u64,
    pub points_start: u64,
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    /// The least x and y, and the greatest.
    pub corners: [[f64; 2]; 2],
    /// The number of variable-length records before the points.
    pub leading_records: u32,
    /// The start and the number of those after them.
    pub trailing_records: Option<(u64, u32)>,
    pub has_waveforms: bool,
}

impl Header {
    pub fn read(input: &mut Input) -> Result<Self> {
        let cut_off = || malformed("the file is cut off inside its LAS header");
        let start = input.peek(SIZES[0])?;
        if start.get(..4).ok_or_else(cut_off)? != b"LASF" {
            return Err(malformed("a LAS file starts with \"LASF\", and this one does not"));
        }
        let start = start.get(..SIZES[0]).ok_or_else(cut_off)?;
        let version = [start[24], start[25]];
        let size = usize::from(u16::from_le_bytes([start[94], start[95]])).max(match version {
            [1, 3] => SIZES[1],
            [1, 4] => SIZES[2],
            _ => SIZES[0],
        });
        let bytes = input.next_bytes(size)?.get(..size).ok_or_else(cut_off)?;

        let short = |at: usize| u16::from_le_bytes(little(&bytes[at..], ByteOrder::Little));
        let word = |at: usize| u32::from_le_bytes(little(&bytes[at..], ByteOrder::Little));
        let long = |at: usize| u64::from_le_bytes(little(&bytes[at..], ByteOrder::Little));
        let real = |at: usize| Scalar::F64.decode(&bytes[at..], ByteOrder::Little);
        let is_extended = version >= [1, 4] && size >= SIZES[2];
        Ok(Self {
            version,
            prefers_wkt: short(6) & HAS_WKT != 0,
            points_start: word(96).into(),
            leading_records: word(100),
            point_format: bytes[FORMAT_AT] & !COMPRESSED,
            point_size: short(105).into(),
            // Where the two counts of LAS 1.4 differ, the specification has the older one win.
            point_count: if word(107) == 0 && is_extended { long(247) } else { word(107).into() },
            scale: [131, 139, 147].map(real),
            offset: [155, 163, 171].map(real),
            corners: [[187, 203].map(real), [179, 195].map(real)],
            has_waveforms: version >= [1, 3] && size >= SIZES[1] && long(227) != 0,
            trailing_records: is_extended.then(|| (long(235), word(243))).filter(|&(at, count)| at > 0 && count > 0),
        })
    }
}
