//! Esri's ASCII raster: a header of keywords, then a height for each cell, row by row from the north.

use super::Reader;
use super::batch::{BATCH_POINTS, Batch};
use super::crs::{IN_DEGREES, is_on_globe};
use super::lines::{first_line, uncommented, words};
use super::number;
use crate::error::Result;
use crate::io::message::{cut_off, malformed, on_line, past_limit, quoted};

/// The bytes that are parsed at a time. Lines may be longer, since they mean nothing here.
const BLOCK: usize = 1 << 16;

/// The height of a cell that has none, unless the header names another.
const NO_DATA: f64 = -9999.0;

/// Programs mark missing cells with the lowest 32-bit float, and round it otherwise in the header than in the cells.
const HUGE: f64 = 3e38;

/// Heights that span this many times the grid's width are in another unit than it.
const IMPOSSIBLE_RELIEF: f64 = 10.0;

struct Header {
    columns: u64,
    rows: u64,
    /// The center of the south-western cell.
    first: [f64; 2],
    cell: [f64; 2],
    no_data: f64,
}

pub(super) fn recognizes<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let has = |keyword: &[u8]| {
        let gives_it = |line| words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        lines.clone().take(8).any(gives_it)
    };
    has(b"ncols") && has(b"nrows")
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let header = read_header(reader)?;
    let cells = header.columns.saturating_mul(header.rows);
    let (mut batch, mut done) = (Batch::default(), 0);
    let (mut lowest, mut highest) = (f64::INFINITY, f64::NEG_INFINITY);
    loop {
        let progress = reader.input.progress();
        let text = whole_words(reader.input.peek(BLOCK)?)?;
        let mut rest = text;
        while let (line, len @ 1..) = first_line(rest) {
            for word in words(uncommented(line)) {
                let height = number::real(word).map_err(|fault| on_line(reader.line + 1, fault))?;
                if done == cells {
                    return Err(on_line(reader.line + 1, format!("more follows the grid's {cells} cells")));
                } else if height != header.no_data && height.abs() < HUGE {
                    batch.positions.push(header.point(done, height));
                    (lowest, highest) = (lowest.min(height), highest.max(height));
                }
                done += 1;
            }
            reader.line += u64::from(len > line.len());
            rest = &rest[len..];
        }
        let len = text.len();
        reader.input.consume(len);
        reader.task.check()?;
        if len == 0 || batch.len() >= BATCH_POINTS {
            reader.output.deliver(&mut batch, progress)?;
        }
        if len == 0 {
            break;
        }
    }
    if done < cells {
        return Err(cut_off(cells, done, "cells"));
    }
    let width = (header.columns as f64 * header.cell[0]).max(header.rows as f64 * header.cell[1]);
    if is_on_globe(header.first) && header.cell[0] < 1.0 && highest - lowest > IMPOSSIBLE_RELIEF * width {
        reader.output.warn(IN_DEGREES.into());
    }
    Ok(())
}

/// `block`, less a last word or line end that may be incomplete.
fn whole_words(block: &[u8]) -> Result<&[u8]> {
    if block.len() < BLOCK {
        return Ok(block);
    }
    let block = block.strip_suffix(b"\r").unwrap_or(block);
    let end = block.iter().rposition(u8::is_ascii_whitespace);
    end.map(|end| &block[..=end]).ok_or_else(|| past_limit(format!("a cell is longer than the limit of {BLOCK} bytes")))
}

impl Header {
    fn point(&self, cell: u64, height: f64) -> [f64; 3] {
        let (column, row) = (cell % self.columns, self.rows - 1 - cell / self.columns);
        [self.first[0] + column as f64 * self.cell[0], self.first[1] + row as f64 * self.cell[1], height]
    }
}

fn read_header(reader: &mut Reader) -> Result<Header> {
    let (mut counts, mut origin, mut cell, mut no_data) = ([None; 2], [None; 2], [None; 2], NO_DATA);
    while starts_with_keyword(reader.input.peek(BLOCK)?) {
        let line = uncommented(reader.next_line()?.unwrap_or_default()).to_ascii_lowercase();
        let (keyword, value) = match words(&line).collect::<Vec<_>>()[..] {
            [] => continue,
            [keyword, value] => (keyword, value),
            _ => return Err(reader.fault(format!("{} is not a keyword and its value", quoted(&line)))),
        };
        let count = || number::count(value).map_err(|fault| reader.fault(fault));
        let real = || number::real(value).map_err(|fault| reader.fault(fault));
        match keyword {
            b"ncols" => counts[0] = Some(count()?),
            b"nrows" => counts[1] = Some(count()?),
            // With each, the share of a cell from there to its center.
            b"xllcorner" => origin[0] = Some((real()?, 0.5)),
            b"yllcorner" => origin[1] = Some((real()?, 0.5)),
            b"xllcenter" | b"xllcentre" => origin[0] = Some((real()?, 0.0)),
            b"yllcenter" | b"yllcentre" => origin[1] = Some((real()?, 0.0)),
            b"cellsize" => cell = [Some(real()?); 2],
            // GDAL's, for cells that are not square.
            b"dx" => cell[0] = Some(real()?),
            b"dy" => cell[1] = Some(real()?),
            b"nodata_value" => no_data = real()?,
            _ => return Err(reader.fault(format!("{} has no place in a grid's header", quoted(keyword)))),
        }
    }
    let ([Some(columns), Some(rows)], [Some(x), Some(y)], [Some(dx), Some(dy)]) = (counts, origin, cell) else {
        return Err(malformed(
            "a grid's header gives ncols, nrows, xllcorner, yllcorner and cellsize, and one is missing",
        ));
    };
    let first = [x.0 + x.1 * dx, y.0 + y.1 * dy];
    if !(dx > 0.0 && dy > 0.0 && first.iter().all(|value| value.is_finite())) {
        return Err(malformed("a grid's cells have a positive size and its corner is finite, and here they do not"));
    }
    Ok(Header { columns, rows, first, cell: [dx, dy], no_data })
}

/// Whether the next word is one of the header, and not a height such as `nan`.
fn starts_with_keyword(text: &[u8]) -> bool {
    words(text).next().is_some_and(|word| number::real(word).is_err() && !word[0].is_ascii_digit())
}
