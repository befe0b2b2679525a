//! The corners of STL's triangles. Each vertex comes once for each of its faces, and cleaning merges them.

use super::Reader;
use super::batch::Batch;
use super::lines::{Row, is_text, words};
use super::number;
use super::records::{ByteOrder, Records, Scalar};
use crate::error::Result;
use crate::io::message::{malformed, quoted};
use crate::points::Precision;

/// 80 free bytes, and the number of triangles.
const HEADER: usize = 84;
/// A normal, three corners, and two free bytes.
const FACE: usize = 50;

fn face_count(head: &[u8]) -> Option<u64> {
    head.get(HEADER - 4..HEADER).map(|count| Scalar::U32.decode(count, ByteOrder::Little) as u64)
}

/// The length of the file, if it is binary STL.
pub(super) fn binary_len(head: &[u8]) -> Option<u64> {
    face_count(head).map(|faces| HEADER as u64 + faces * FACE as u64)
}

/// The normal of a binary face for 0, and its corners for 1 to 3.
fn vector(face: &[u8], index: usize) -> [f64; 3] {
    [0, 1, 2].map(|axis| Scalar::F32.decode(&face[12 * index + 4 * axis..], ByteOrder::Little))
}

/// Whether `head` goes on as binary STL does, with normals of length 1 or 0. For a stream, whose length
/// cannot tell.
pub(super) fn has_plausible_faces(head: &[u8]) -> bool {
    let mut faces = head.get(HEADER..).unwrap_or_default().chunks_exact(FACE).take(16);
    let is_plausible = |face| {
        let length2: f64 = vector(face, 0).iter().map(|value| value * value).sum();
        (length2 == 0.0 || (0.9..1.1).contains(&length2)) && vector(face, 1) != vector(face, 2)
    };
    faces.len() > 0 && faces.all(is_plausible)
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    // Binary files too may start with "solid", but their count and first face are not text.
    if is_text(reader.input.peek(HEADER + FACE)?) { read_text(reader) } else { read_binary(reader) }
}

fn read_binary(reader: &mut Reader) -> Result<()> {
    let count = face_count(reader.input.next_bytes(HEADER)?)
        .ok_or_else(|| malformed("the file is cut off inside its STL header"))?;
    reader.read_records(Records { count, size: FACE, points_each: 3, name: "triangles" }, |faces, batch| {
        batch.truncate(0);
        batch.precision = Precision::Single;
        batch.positions.extend(faces.chunks_exact(FACE).flat_map(|face| [1, 2, 3].map(|corner| vector(face, corner))));
    })?;
    reader.expect_padding()
}

/// The line that ends a solid.
struct End;

fn read_text(reader: &mut Reader) -> Result<()> {
    let mut points_at_end = None;
    reader.read_rows(None, parse_line, |end| {
        points_at_end = Some(end.points);
        Ok(())
    })?;
    match reader.output.points {
        points if points_at_end == Some(points) => Ok(()),
        points => Err(malformed(format!("the file is cut off: no \"endsolid\" follows its {} triangles", points / 3))),
    }
}

fn parse_line(line: &[u8], batch: &mut Batch) -> Row<End> {
    let mut words = words(line);
    let keyword = words.next().unwrap_or_default();
    let is = |known: &&str| keyword.eq_ignore_ascii_case(known.as_bytes());
    if is(&"vertex") {
        batch.positions.push(number::triple(&mut words)?);
        words.next().map_or(Ok(None), |word| Err(format!("{} follows the vertex's three numbers", quoted(word))))
    } else if is(&"endsolid") || (is(&"end") && words.next().is_some_and(|word| word.eq_ignore_ascii_case(b"solid"))) {
        Ok(Some(End))
    } else if ["facet", "outer", "endloop", "endfacet", "solid", "end", "color"].iter().any(is) || line[0] == b'#' {
        Ok(None)
    } else {
        Err(format!("{} is no STL keyword", quoted(keyword)))
    }
}
