//! Text with a row for each point, as people and their programs save it: XYZ, CSV, TXT, ASC, Leica's PTS.
//!
//! The first lines settle the separator, the decimal mark and the columns. Every later row is held to
//! them, and where they leave two readings open, the file is refused with the option that chooses.

mod columns;
mod dialect;
mod header;
mod quotes;
mod row;
mod survey;

use std::collections::VecDeque;

use super::Reader;
use super::input::Input;
use super::lines::{BLOCK, LONGEST_LINE, Marked, lines, trim, whole_lines};
use crate::error::Result;
use crate::io::message::{cut_off, malformed, on_line, quoted};
use row::Count;
use survey::{MOST_HEADER_LINES, Survey, survey};

/// The bytes in which the rows must start. It holds any line.
const HEAD: usize = 2 * LONGEST_LINE;

/// The bytes that are looked at first, which nearly always have rows enough.
const FIRST_LOOK: usize = 1 << 17;

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let skipped = skip_lines(reader)?;
    let Survey { preamble, mut promised, parser, warnings } = look_over(reader, &skipped)?;
    warnings.into_iter().for_each(|warning| reader.output.warn(warning));
    for _ in 0..preamble {
        reader.next_line()?;
    }

    // Each scan of a PTS file has a count line of its own, so the promise grows.
    let on_count = |Marked { mark: Count(count), line, points }| match promised {
        Some(so_far) if so_far == points => {
            promised = Some(points.saturating_add(count));
            Ok(())
        }
        Some(so_far) => {
            Err(on_line(line, format!("a lone number follows {points} rows, where {so_far} were promised")))
        }
        None => Err(on_line(line, "a lone number stands where a row belongs")),
    };
    reader.read_raw_rows(None, |input| fold_quotes(input, BLOCK), |line, batch| parser.parse(line, batch), on_count)?;
    match (promised, reader.output.points) {
        (Some(promised), found) if found < promised => return Err(cut_off(promised, found, "points")),
        (Some(promised), found) if found > promised => {
            reader.output.warn(format!("the count line promises {promised} points, and all {found} rows are read"));
        }
        _ => {}
    }
    Ok(())
}

/// Passes over the lines that the caller wants ignored. Gives the last few, the nearest first.
fn skip_lines(reader: &mut Reader) -> Result<Vec<Vec<u8>>> {
    let mut last = VecDeque::new();
    while reader.line < reader.options.skip_lines
        && let Some(line) = reader.next_line()?
    {
        last.push_front(trim(line).to_vec());
        last.truncate(MOST_HEADER_LINES);
    }
    Ok(last.into())
}

/// Folds every quoted cell that starts in the next `len` bytes.
fn fold_quotes(input: &mut Input, len: usize) -> Result<()> {
    input.peek_mut(len + quotes::LONGEST_CELL + 1).map(quotes::fold)
}

fn look_over(reader: &mut Reader, skipped: &[Vec<u8>]) -> Result<Survey> {
    for asked in [FIRST_LOOK, HEAD] {
        fold_quotes(&mut reader.input, asked)?;
        let head: Vec<&[u8]> = lines(whole_lines(reader.input.peek(asked)?, asked)).map(trim).collect();
        if let Some(survey) = survey(&head, skipped, reader.line, reader.options)? {
            return Ok(survey);
        }
    }
    // Quote what there is instead, preferring a line that has a digit. An endless line fails here.
    let mut example = None;
    while reader.input.position() < HEAD as u64
        && let Some(line) = reader.next_content()?
    {
        let has_digit = line.iter().any(u8::is_ascii_digit);
        if example.is_none() || has_digit {
            example = Some(format!("; line {} is {}", reader.line, quoted(&line)));
        }
        if has_digit {
            break;
        }
    }
    Err(malformed(format!("no row of three numbers was found{}", example.unwrap_or_default())))
}
