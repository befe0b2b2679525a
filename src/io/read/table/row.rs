//! Parses one row of a table whose shape is known.

use super::dialect::{Dialect, is_comment};
use crate::io::message::quoted;
use crate::io::read::batch::Batch;
use crate::io::read::lines::{Row, trim};
use crate::io::read::number::{self, Notation};
use crate::io::{Columns, DecimalMark};

/// The role of a column that is not read. The others are numbered as in [`Columns::by_role`].
const IGNORED: usize = 12;

/// What a spreadsheet's last row may have in place of a point's name.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "mean", "average"];

/// A line with one whole number, which announces so many rows.
pub(super) struct Count(pub u64);

pub(super) struct RowParser {
    dialect: Dialect,
    columns: Columns,
    /// The role of each column that a row must have.
    roles: Vec<usize>,
    /// Whether a row may have more numbers than that.
    is_open_ended: bool,
    /// Whether a count line stands above the rows.
    is_counted: bool,
    /// The lines above the first row, which recur where files were joined.
    preamble: Vec<Vec<u8>>,
}

impl RowParser {
    /// A parser for rows of at least `width` cells.
    pub fn new(
        dialect: Dialect,
        columns: Columns,
        width: usize,
        is_open_ended: bool,
        is_counted: bool,
        preamble: Vec<Vec<u8>>,
    ) -> Self {
        let mut roles = vec![IGNORED; width.max(columns.span())];
        for (role, column) in columns.by_role().enumerate() {
            column.into_iter().for_each(|column| roles[column] = role);
        }
        Self { dialect, columns, roles, is_open_ended, is_counted, preamble }
    }

    #[inline]
    pub fn parse(&self, untrimmed: &[u8], batch: &mut Batch) -> Row<Count> {
        let (line, mut values) = (trim(untrimmed), [f64::NAN; IGNORED + 1]);
        if self.parse_plain(line, &mut values).is_none() {
            let is_count = |_: &u64| self.is_counted || self.dialect.cells(untrimmed).count() < self.roles.len();
            // Between tabs, trimming takes away an empty cell at either end.
            let has_tabs = self.dialect.separator == Some(b'\t');
            if is_comment(line) || self.dialect.cells(line).all(<[u8]>::is_empty) {
                return Ok(None);
            } else if let Some(count) = count_line(line, self.dialect).filter(is_count) {
                return Ok(Some(Count(count)));
            } else if let Err(fault) = self.parse_cells(line, &mut values)
                && !(has_tabs && self.parse_cells(untrimmed, &mut values).is_ok())
            {
                return match line {
                    _ if self.preamble.iter().any(|known| known == line) => Ok(None),
                    _ if memchr::memchr_iter(b'"', line).count() % 2 == 1 => {
                        Err(format!("{fault}; a quote is not closed, or the lines inside it look like rows"))
                    }
                    _ => Err(fault),
                };
            }
        }
        batch.push_row(&self.columns, [0, 3, 6, 9].map(|first| [values[first], values[first + 1], values[first + 2]]));
        Ok(None)
    }

    /// The fast path, in one pass, for a row of nothing but plain numbers and separators.
    #[inline]
    fn parse_plain(&self, mut line: &[u8], values: &mut [f64; IGNORED + 1]) -> Option<()> {
        if self.dialect.notation.mark != DecimalMark::Point {
            return None;
        }
        for (column, &role) in self.roles.iter().enumerate() {
            if column > 0 {
                line = match (self.dialect.separator, line) {
                    (Some(separator), [first, rest @ ..]) if *first == separator => rest,
                    (None, [b' ' | b'\t', rest @ ..]) => rest,
                    _ => return None,
                };
                while let [b' ', rest @ ..] = line {
                    line = rest;
                }
            }
            let (value, len) = fast_float2::parse_partial(line).ok()?;
            (values[role], line) = (value, &line[len..]);
        }
        line.is_empty().then_some(())
    }

    fn parse_cells(&self, line: &[u8], values: &mut [f64; IGNORED + 1]) -> Result<(), String> {
        let notation = self.dialect.notation;
        let mut cells = self.dialect.cells(line);
        let miscounted = || {
            let (found, width) = (self.dialect.cells(line).count(), self.roles.len());
            format!("the row has {found} {} where {width} belong", if found == 1 { "cell" } else { "cells" })
        };
        for (column, &role) in self.roles.iter().enumerate() {
            values[role] = match cells.next().ok_or_else(miscounted)? {
                cell if column == 0 && TOTALS.iter().any(|total| cell.eq_ignore_ascii_case(total.as_bytes())) => {
                    return Err(format!("a row headed {} is no point", quoted(cell)));
                }
                _ if role == IGNORED => continue,
                // A point that lacks a coordinate is not finite, and so counts as skipped.
                [] => f64::NAN,
                cell => notation.parse(cell).ok_or_else(|| not_a_number(cell, notation))?,
            };
        }
        // A remark may follow. Another number means that the row has slipped, or two have run together.
        match cells.find(|cell| !cell.is_empty()) {
            Some(cell) if !self.is_open_ended && notation.parse(cell).is_some() => Err(miscounted()),
            _ => Ok(()),
        }
    }
}

fn not_a_number(cell: &[u8], notation: Notation) -> String {
    let fault = number::not_a_number(cell);
    if notation.is_stated || !is_number_somewhere(cell) {
        return fault;
    }
    format!("{fault} as the other rows write them; --decimal point or --decimal comma states the mark")
}

/// Whether `cell` is a number with one decimal mark or the other.
pub(super) fn is_number_somewhere(cell: &[u8]) -> bool {
    [DecimalMark::Point, DecimalMark::Comma]
        .iter()
        .any(|&mark| Notation { mark, is_stated: true }.parse(cell).is_some())
}

/// The number on a line that has one whole number and nothing else.
pub(super) fn count_line(line: &[u8], dialect: Dialect) -> Option<u64> {
    let mut cells = dialect.cells(line);
    number::count(cells.next()?).ok().filter(|_| cells.all(<[u8]>::is_empty))
}
