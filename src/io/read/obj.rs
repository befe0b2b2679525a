//! The vertices of Wavefront OBJ: `v x y z`, then a weight or, by custom, a color.

use super::Reader;
use super::batch::Batch;
use super::lines::{Marked, Row, uncommented, words};
use super::number;
use crate::error::Result;
use crate::io::message::on_line;

/// A line that is right or wrong by its neighbors.
struct Odd {
    /// It starts with no keyword, as the rest of a statement does.
    continues: bool,
    /// It ends in a backslash.
    is_continued: bool,
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let mut open_line = None;
    reader.read_rows(None, parse_line, |Marked { mark, line, .. }| {
        if mark.continues && open_line != Some(line - 1) {
            return Err(on_line(line, "the line starts with no OBJ keyword"));
        }
        open_line = mark.is_continued.then_some(line);
        Ok(())
    })
}

fn parse_line(line: &[u8], batch: &mut Batch) -> Row<Odd> {
    let line = uncommented(line);
    let mut words = words(line);
    let Some(keyword) = words.next() else { return Ok(None) };
    if !keyword.eq_ignore_ascii_case(b"v") {
        let is_damaged_vertex = matches!(keyword, [b'v', next, ..] if !next.is_ascii_alphabetic());
        let odd = Odd {
            continues: !keyword[0].is_ascii_alphabetic() || is_damaged_vertex,
            is_continued: line.ends_with(b"\\"),
        };
        return Ok((odd.continues || odd.is_continued).then_some(odd));
    }
    let position = number::triple(&mut words)?;
    let color = match words.clone().count() {
        // The weight concerns only rational curves.
        0 | 1 => None,
        3.. => Some(number::triple(&mut words)?.map(|value| value as f32)),
        2 => return Err("a vertex has 3 numbers, 4 with a weight or 6 with a colour, and this has 5".into()),
    };
    words.try_for_each(|word| number::real(word).map(drop))?;
    batch.push(position, color);
    Ok(None)
}
