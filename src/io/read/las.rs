//! ASPRS LAS 1.0 to 1.4, point formats 0 to 10.

use std::io::{Seek, SeekFrom};

use super::crs::{Crs, IN_DEGREES, LONGEST_DEFINITION, is_on_globe};
use super::las_header::{COMPRESSED, FORMAT_AT, Header};
use super::las_record::RecordFormat;
use super::records::{ByteOrder, Records, Scalar};
use super::{Reader, laz};
use crate::error::Result;
use crate::io::message::{cannot_read, cut_off, malformed};

/// The data of the variable-length records that we read.
#[derive(Default)]
struct Extras {
    compression: Option<Vec<u8>>,
    wkt: Option<Vec<u8>>,
    geo_keys: Option<Vec<u8>>,
    geo_text: Option<Vec<u8>>,
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let is_compressed = reader.input.peek(FORMAT_AT + 1)?.get(FORMAT_AT).is_some_and(|format| format & COMPRESSED != 0);
    if is_compressed {
        reader.input.make_seekable(reader.task)?;
    }
    let header = Header::read(&mut reader.input)?;
    let format = RecordFormat::new(&header, reader.options)?;
    let (count, start, mut extras) = (header.point_count, header.points_start, Extras::default());
    extras.read(reader, header.leading_records, Scalar::U16, start)?;
    let gap = start
        .checked_sub(reader.input.position())
        .ok_or_else(|| malformed("the LAS points start inside the header"))?;
    if !reader.input.skip(reader.task, gap)? {
        return Err(cut_off(count, 0, "points"));
    }
    if is_compressed {
        let missing = || malformed("the points are marked as LAZ, but no record describes their compression");
        laz::read(reader, extras.compression.as_ref().ok_or_else(missing)?, &format, count)?;
        reader
            .input
            .seek(SeekFrom::Start(header.trailing_records.map_or(0, |(start, _)| start)))
            .map_err(cannot_read)?;
    } else {
        let records = Records { count, size: format.size, points_each: 1, name: "points" };
        reader.read_records(records, |records, batch| format.decode(records, batch))?;
        if header.trailing_records.is_none() && !header.has_waveforms {
            reader.expect_padding()?;
        }
    }
    if let Some((start, records)) = header.trailing_records
        && let Some(gap) = start.checked_sub(reader.input.position())
        && reader.input.skip(reader.task, gap)?
    {
        extras.read(reader, records, Scalar::U64, u64::MAX)?;
    }

    let (crs, found) = (extras.crs(&header), format.classes_found());
    if is_in_degrees(&header, crs.as_ref()) {
        reader.output.warn(IN_DEGREES.into());
    }
    if count > 0 && !found.iter().any(|class| reader.options.classes.contains(class)) {
        reader.output.warn(format!("all its points are skipped, since their classes are {found}: see --classes"));
    }
    reader.output.crs = crs;
    Ok(())
}

impl Extras {
    /// Reads `count` records, each of which gives its size as a `length`, for as long as they are whole and before
    /// `end`. The points do not depend on the others, so a fault here refuses no file.
    fn read(&mut self, reader: &mut Reader, count: u32, length: Scalar, end: u64) -> Result<()> {
        // Two reserved bytes, the owner in 16, the record's number in 2, its length, and a description in 32.
        let head_len = 52 + length.size();
        for _ in 0..count {
            reader.task.check()?;
            let room = end.saturating_sub(reader.input.position().saturating_add(head_len as u64 - 1));
            let Some(head) = reader.input.peek(head_len)?.get(..head_len) else { break };
            let len = length.decode(&head[20..], ByteOrder::Little) as u64;
            let owner = head[2..18].split(|&byte| byte == 0).next().unwrap_or_default();
            let slot = match (owner, u16::from_le_bytes([head[18], head[19]])) {
                _ if len >= room => break,
                (owner, number) if laz::describes_compression(owner, number) => Some(&mut self.compression),
                (b"LASF_Projection" | b"liblas", 2112) => Some(&mut self.wkt),
                (b"LASF_Projection", 34735) => Some(&mut self.geo_keys),
                (b"LASF_Projection", 34737) => Some(&mut self.geo_text),
                _ => None,
            };
            reader.input.consume(head_len);
            match slot.filter(|slot| slot.is_none() && len <= LONGEST_DEFINITION as u64) {
                Some(slot) => *slot = Some(reader.input.next_bytes(len as usize)?.to_vec()),
                None if reader.input.skip(reader.task, len)? => {}
                None => break,
            }
        }
        Ok(())
    }

    fn crs(&self, header: &Header) -> Option<Crs> {
        let by_text = self.wkt.as_deref().and_then(Crs::from_wkt);
        let text = self.geo_text.as_deref().unwrap_or_default();
        let by_keys = self.geo_keys.as_deref().and_then(|keys| Crs::from_geo_keys(keys, text));
        let keys_count = !header.prefers_wkt && by_keys.as_ref().is_some_and(Crs::has_code);
        if keys_count { by_keys } else { by_text.or(by_keys) }
    }
}

/// Where no system says so, the scales do: longitude and latitude need far finer steps than a height in metres.
fn is_in_degrees(header: &Header, crs: Option<&Crs>) -> bool {
    let has_fine_steps = header.scale[0].max(header.scale[1]) * 500.0 < header.scale[2];
    header.corners.into_iter().all(is_on_globe) && (has_fine_steps || crs.is_some_and(|crs| crs.is_geographic))
}
