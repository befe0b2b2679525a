//! ASPRS LAS 1.0 to 1.4, point formats 0 to 10. The `las` crate parses the header.

use las::raw::{Header, Vlr};

use super::Reader;
use super::las_record::{COMPRESSED, FORMAT_AT, RecordFormat};
use super::laz;
use super::records::Records;
use crate::error::{Error, Result};
use crate::io::message::{cut_off, malformed, printable};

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
