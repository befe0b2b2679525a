//! Leica's PTX: for each scan, the size of its grid, its pose, and a row for each ray in the scanner's own frame.

use super::Reader;
use super::batch::Batch;
use super::lines::{uncommented, words};
use super::number;
use super::station::Scan;
use crate::error::Result;
use crate::io::message::{malformed, past_limit};

/// The numbers on each line of a header: the columns, the rows, the scanner's place and axes, and a matrix.
const HEADER: [usize; 10] = [1, 1, 3, 3, 3, 3, 4, 4, 4, 4];

/// The most scans in a file. A large project has a few thousand.
const MOST_SCANS: usize = 1 << 16;

struct Header {
    columns: u64,
    rows: u64,
    scanner: [f64; 3],
    /// The images of the three axes, and of the origin.
    matrix: [[f64; 3]; 4],
}

pub(super) fn recognizes<'a>(lines: impl Iterator<Item = &'a [u8]>) -> bool {
    lines.map(|line| words(line).map_while(|word| number::real(word).ok()).count()).take(HEADER.len()).eq(HEADER)
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    reader.output.drops_missing = true;
    for _ in 0..=MOST_SCANS {
        let Some(first) = reader.next_content()? else { return Ok(()) };
        let header = read_header(reader, first)?;
        reader.output.begin_scan(Scan::grid(header.columns, header.rows));
        let rays = header.columns.saturating_mul(header.rows);
        reader.read_plain_rows(Some(rays), |line, batch| parse_row(line, &header.matrix, batch))?;
        // Some programs move the points themselves, and leave the matrix at the identity.
        let origin = header.matrix[3];
        reader.output.end_scan(&if origin == [0.0; 3] {
            [header.scanner, origin]
        } else {
            [origin, header.scanner]
        })?;
    }
    Err(past_limit(format!("the PTX file has more than {MOST_SCANS} scans")))
}

fn read_header(reader: &mut Reader, first: Vec<u8>) -> Result<Header> {
    let next = |reader: &mut Reader| {
        reader.next_content()?.ok_or_else(|| malformed("the file is cut off inside a PTX header"))
    };
    let count = |reader: &Reader, line: &[u8]| {
        number::count(line).map_err(|fault| reader.fault(format!("a scan starts with its columns and rows: {fault}")))
    };
    let columns = count(reader, &first)?;
    let rows = next(reader).and_then(|line| count(reader, &line))?;
    let mut vectors = [[0.0; 3]; 8];
    for (vector, &len) in vectors.iter_mut().zip(&HEADER[2..]) {
        let line = next(reader)?;
        *vector = number::triple(&mut words(&line)).map_err(|fault| reader.fault(fault))?;
        if words(&line).count() != len || !vector.iter().all(|value| value.is_finite()) {
            return Err(reader.fault(format!("a PTX header has {len} finite numbers here")));
        }
    }
    let [scanner, _, _, _, matrix @ ..] = vectors;
    Ok(Header { columns, rows, scanner, matrix })
}

/// A row is x, y, z and an intensity, and perhaps red, green and blue.
fn parse_row(line: &[u8], matrix: &[[f64; 3]; 4], batch: &mut Batch) -> Result<(), String> {
    let mut words = words(uncommented(line));
    if words.clone().next().is_none() {
        return Ok(());
    }
    let [x, y, z] = number::triple(&mut words)?;
    let color = match words.clone().count() {
        0 | 1 => None,
        4.. => Some(number::triple(&mut words.skip(1))?),
        more => return Err(format!("a row has 4 numbers, or 7 with a color, and this has {}", 3 + more)),
    };
    // Zeros stand for a ray that hit nothing, and for a point that the camera did not see.
    let placed =
        [0, 1, 2].map(|axis| x * matrix[0][axis] + y * matrix[1][axis] + z * matrix[2][axis] + matrix[3][axis]);
    let color = color.filter(|color| *color != [0.0; 3]).map(|color| color.map(|value| value as f32));
    batch.push(if [x, y, z] == [0.0; 3] { [f64::NAN; 3] } else { placed }, color);
    batch.least_white = 255.0;
    Ok(())
}
