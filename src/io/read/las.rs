//! ASPRS LAS 1.0 to 1.4, point formats 0 to 10. The `las` crate parses the header.

use las::Version;
use las::raw::{Header, Vlr};

use super::Reader;
use super::batch::Batch;
use super::laz;
use super::records::{ByteOrder, Field, Layout, Records, Scalar};
use crate::error::{Error, Result};
use crate::io::message::{cut_off, malformed, printable};

/// By point format: the least bytes in a record, and where its colour is.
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
/// Where the header has the point format. LAZ sets one of its two high bits.
const FORMAT_AT: usize = 104;
const COMPRESSED: u8 = 0b1100_0000;

/// How records become points.
pub(super) struct RecordFormat {
    pub size: usize,
    layout: Layout,
    scale: [f64; 3],
    offset: [f64; 3],
    withheld_bit: u8,
}

impl RecordFormat {
    fn new(header: &Header, colors: bool) -> Result<Self> {
        let (format, size) =
            (usize::from(header.point_data_record_format & !COMPRESSED), header.point_data_record_length.into());
        let &(least, color) =
            POINT_FORMATS.get(format).ok_or_else(|| malformed(format!("LAS has no point format {format}")))?;
        if size < least {
            return Err(malformed(format!("records of {size} bytes are too short for LAS point format {format}")));
        }
        let scale = [header.x_scale_factor, header.y_scale_factor, header.z_scale_factor];
        let offset = [header.x_offset, header.y_offset, header.z_offset];
        if !scale.iter().all(|scale| scale.is_normal()) || !offset.iter().all(|offset| offset.is_finite()) {
            return Err(malformed(format!("the LAS header has the scales {scale:?} and the offsets {offset:?}")));
        }
        let layout = Layout {
            order: ByteOrder::Little,
            position: Field::triple(Scalar::I32, 0, size),
            color: color.filter(|_| colors).map(|offset| Field::triple(Scalar::U16, offset, size)),
            normal: None,
        };
        let withheld_bit = match format {
            FIRST_EXTENDED.. => 1 << 2,
            // LAS 1.0 gives the whole byte to the class.
            _ if header.version == Version::new(1, 0) => 0,
            _ => 1 << 7,
        };
        Ok(Self { size, layout, scale, offset, withheld_bit })
    }

    /// Replaces the content of `batch` by the points of `records`. A withheld point counts as deleted, by
    /// the specification. It becomes NaN, so that the others keep their indices.
    pub fn decode(&self, records: &[u8], batch: &mut Batch) {
        self.layout.decode(records, 0..records.len() / self.size, batch);
        for (position, record) in batch.positions.iter_mut().zip(records.chunks_exact(self.size)) {
            *position = match record[FLAGS] & self.withheld_bit {
                0 => [0, 1, 2].map(|axis| position[axis] * self.scale[axis] + self.offset[axis]),
                _ => [f64::NAN; 3],
            };
        }
    }
}

fn bad_header(error: las::Error) -> Error {
    match error {
        las::Error::Io(_) => malformed("the file is cut off inside its LAS header"),
        las::Error::InvalidFileSignature(_) => malformed("a LAS file starts with \"LASF\", and this one does not"),
        _ => malformed(format!("the LAS header is damaged: {}", printable(error.to_string().as_bytes()))),
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let is_compressed = reader.input.peek(FORMAT_AT + 1)?.get(FORMAT_AT).is_some_and(|format| format & COMPRESSED != 0);
    if is_compressed {
        reader.input.make_seekable(reader.task)?;
    }
    let header = Header::read_from(&mut reader.input).map_err(bad_header)?;
    let format = RecordFormat::new(&header, reader.options.colors)?;
    // Where the two counts of LAS 1.4 differ, the specification has the older one win.
    let count = match header.number_of_point_records {
        0 => header.large_file.map_or(0, |large| large.number_of_point_records),
        legacy => legacy.into(),
    };
    if is_in_degrees(&header) {
        reader.output.warn("x and y seem to be in degrees, which distorts the mesh: project the points first".into());
    }
    let start = u64::from(header.offset_to_point_data);
    let compression = if is_compressed { Some(compression_record(reader, &header)?) } else { None };
    let gap = start
        .checked_sub(reader.input.position())
        .ok_or_else(|| malformed("the LAS points start inside the header"))?;
    if !reader.input.skip(reader.task, gap)? {
        return Err(cut_off(count, 0, "points"));
    }
    if let Some(compression) = compression {
        return laz::read(reader, &compression, &format, count);
    }
    let records = Records { count, size: format.size, points_each: 1, name: "points" };
    reader.read_records(records, |records, batch| format.decode(records, batch))?;
    let has_trailer = header.evlr.is_some() || header.start_of_waveform_data_packet_record.is_some();
    if has_trailer { Ok(()) } else { reader.expect_padding() }
}

/// The data of the variable-length record that describes the compression.
fn compression_record(reader: &mut Reader, header: &Header) -> Result<Vec<u8>> {
    for _ in 0..header.number_of_variable_length_records {
        reader.task.check()?;
        let record = Vlr::read_from(&mut reader.input, false).map_err(bad_header)?;
        if laz::describes_compression(&record) {
            return Ok(record.data);
        }
    }
    Err(malformed("the points are marked as LAZ, but no record describes their compression"))
}

/// Longitude and latitude need far finer steps than a height in metres does.
fn is_in_degrees(header: &Header) -> bool {
    let on_globe =
        [header.min_x, header.max_x, 4.0 * header.min_y, 4.0 * header.max_y].iter().all(|x| x.abs() <= 360.0);
    on_globe && header.x_scale_factor.max(header.y_scale_factor) * 500.0 < header.z_scale_factor
}
