//! COLMAP's `points3D`, in text or binary: each point's id, position, color and error, and the images that saw it.

use super::Reader;
use super::batch::{BATCH_POINTS, Batch};
use super::lines::{is_text, uncommented, words};
use super::number;
use super::records::{ByteOrder, Scalar};
use crate::error::Result;
use crate::io::message::{cut_off, malformed, past_limit};

/// How COLMAP's own text starts.
pub(super) const TITLE: &[u8] = b"# 3D point list with one line of data per point";

/// The bytes of the count that starts a binary file, of a point less its track, and of one image in a track.
const COUNT: usize = 8;
const POINT: usize = 51;
const SIGHTING: u64 = 8;

/// The most images that may have seen a point.
const LONGEST_TRACK: u64 = 1 << 20;

struct Record {
    position: [f64; 3],
    color: [f32; 3],
    track: u64,
}

impl Record {
    fn decode(bytes: &[u8; POINT]) -> Self {
        let number = |scalar: Scalar, at: usize| scalar.decode(&bytes[at..], ByteOrder::Little);
        Self {
            position: [8, 16, 24].map(|at| number(Scalar::F64, at)),
            color: [32, 33, 34].map(|at| bytes[at].into()),
            track: number(Scalar::U64, 43) as u64,
        }
    }
}

/// Whether `head` is a count and points, each of which leads on to the next.
pub(super) fn is_binary(head: &[u8]) -> bool {
    let Some((count, mut rest)) = head.split_first_chunk::<COUNT>() else { return false };
    let (count, mut found) = (u64::from_le_bytes(*count), 0);
    while let Some((bytes, tail)) = rest.split_first_chunk() {
        let Record { position, track, .. } = Record::decode(bytes);
        if found == count || track > LONGEST_TRACK || !position.iter().all(|value| value.is_finite()) {
            return false;
        }
        rest = tail.get((track * SIGHTING) as usize..).unwrap_or_default();
        found += 1;
    }
    found > 0 && u32::try_from(count).is_ok()
}

pub(super) fn is_row(line: &[u8]) -> bool {
    parse_row(line, &mut Batch::default()).is_ok()
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    // The high bytes of a binary count are zeros.
    if is_text(reader.input.peek(COUNT)?) { reader.read_plain_rows(None, parse_row) } else { read_binary(reader) }
}

fn read_binary(reader: &mut Reader) -> Result<()> {
    let count = reader.input.next_bytes(COUNT)?.first_chunk().map(|count| u64::from_le_bytes(*count));
    let count = count.ok_or_else(|| malformed("the file is cut off inside COLMAP's count of points"))?;
    if let Some(bytes) = reader.input.remaining() {
        reader.output.expect(count.min(bytes / POINT as u64));
    }
    let mut batch = Batch { least_white: 255.0, ..Batch::default() };
    for done in 0..count {
        let record = reader.input.next_bytes(POINT)?.first_chunk().map(Record::decode);
        let Record { position, color, track } = record.ok_or_else(|| cut_off(count, done, "points"))?;
        if track > LONGEST_TRACK {
            return Err(past_limit(format!("a track of {track} images is past the limit of {LONGEST_TRACK}")));
        } else if !reader.input.skip(reader.task, track * SIGHTING)? {
            return Err(cut_off(count, done, "points"));
        }
        batch.push(position, Some(color));
        if batch.len() == BATCH_POINTS || done + 1 == count {
            reader.output.deliver(&mut batch, reader.input.progress())?;
        }
    }
    reader.expect_padding()
}

fn parse_row(line: &[u8], batch: &mut Batch) -> Result<(), String> {
    let mut words = words(uncommented(line));
    let Some(id) = words.next() else { return Ok(()) };
    number::count(id)?;
    let (position, color) = (number::triple(&mut words)?, number::triple(&mut words)?);
    number::real(words.next().ok_or("the point's error is missing")?)?;
    // Two rows that have run together would otherwise pass for a long track.
    if words.try_fold(0, |numbers, word| number::count(word).map(|_| numbers + 1))? % 2 == 1 {
        return Err("a track has two numbers for each image, and here one is left over".into());
    }
    batch.least_white = 255.0;
    batch.push(position, Some(color.map(|value| value as f32)));
    Ok(())
}
