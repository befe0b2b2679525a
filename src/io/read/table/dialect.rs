//! How a table's lines split into cells, and how that is told from a sample of them.

use crate::error::Result;
use crate::io::DecimalMark;
use crate::io::message::{malformed, quoted};
use crate::io::read::lines::trim;
use crate::io::read::number::Notation;

/// The separators in the order in which they win a tie. `None` is any run of blanks.
const SEPARATORS: [Option<u8>; 5] = [Some(b';'), Some(b','), Some(b'|'), Some(b'\t'), None];

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub separator: Option<u8>,
    pub notation: Notation,
}

impl Dialect {
    /// The dialect in which the most `lines` have three numbers, or `None` if none has.
    pub fn sniff(lines: &[&[u8]], stated: Option<DecimalMark>) -> Result<Option<Self>> {
        let marks = stated.map_or(vec![DecimalMark::Point, DecimalMark::Comma], |mark| vec![mark]);
        let mut best = (None, (0, 0));
        for mark in marks {
            for separator in SEPARATORS {
                let dialect = Self { separator, notation: Notation { mark, is_stated: stated.is_some() } };
                let counts =
                    lines.iter().map(|line| dialect.values(line).flatten().count()).filter(|&count| count >= 3);
                let score = counts.fold((0, 0), |(rows, numbers), count| (rows + 1, numbers + count));
                if score > best.1 {
                    best = (Some(dialect), score);
                }
            }
        }
        if let (Some(dialect), None) = (best.0, stated) {
            dialect.check_commas(lines)?;
        }
        Ok(best.0.map(|dialect| dialect.between_tabs_and_blanks(lines)))
    }

    /// Where tabs and blanks find the same numbers in most rows, the one that cuts all rows alike. A blank
    /// inside a name makes a cell too many, and so do tabs that are repeated to line the columns up.
    fn between_tabs_and_blanks(self, lines: &[&[u8]]) -> Self {
        let [tabs, blanks] = [Some(b'\t'), None].map(|separator| Self { separator, ..self });
        let numbers = |dialect: Self, line: &[u8]| dialect.values(line).flatten().count();
        let rows: Vec<&[u8]> = lines.iter().copied().filter(|line| numbers(blanks, line) >= 3).collect();
        let agreeing = rows.iter().filter(|row| numbers(tabs, row) == numbers(blanks, row)).count();
        if !matches!(self.separator, None | Some(b'\t')) || 2 * agreeing <= rows.len() {
            return self;
        }
        let is_even =
            |dialect: &Self| rows.iter().all(|row| dialect.cells(row).count() == dialect.cells(rows[0]).count());
        [tabs, blanks].into_iter().find(is_even).unwrap_or(self)
    }

    /// Fails if every comma may as well group thousands. With semicolons between the cells it does not:
    /// those are what spreadsheets use where the comma is the decimal mark.
    fn check_commas(self, lines: &[&[u8]]) -> Result<()> {
        if self.notation.mark == DecimalMark::Point || self.separator == Some(b';') {
            return Ok(());
        }
        let cells = lines.iter().flat_map(|line| self.cells(line));
        let mut with_commas =
            cells.filter(|cell| cell.contains(&b',') && self.notation.parse(cell).is_some()).peekable();
        let (first, grouped) = (with_commas.peek().copied(), Notation { mark: DecimalMark::Point, is_stated: true });
        match first {
            Some(cell) if with_commas.all(|cell| grouped.parse(cell).is_some()) => Err(malformed(format!(
                "the comma in {} may mark decimals or thousands: settle it with --decimal comma or --decimal point",
                quoted(cell)
            ))),
            _ => Ok(()),
        }
    }

    /// The cells of a row, without blanks and quotes around them, up to any comment.
    pub fn cells(self, line: &[u8]) -> Cells<'_> {
        Cells { rest: Some(unwrapped(line)), separator: self.separator, stops_at_comment: true }
    }

    /// The cells of a header, where `#` may be part of a name.
    pub fn names(self, line: &[u8]) -> Cells<'_> {
        Cells { stops_at_comment: false, ..self.cells(line) }
    }

    /// The number in each cell, where there is one.
    pub fn values(self, line: &[u8]) -> impl Iterator<Item = Option<f64>> {
        self.cells(line).map(move |cell| self.notation.parse(cell))
    }
}

/// `line` without the brackets of a printed tuple, or the quotes of a row that was pasted into one cell.
fn unwrapped(line: &[u8]) -> &[u8] {
    match line {
        [b'"', inner @ .., b'"'] if !inner.contains(&b'"') => inner,
        [b'(' | b'[' | b'{', .., b')' | b']' | b'}' | b',' | b';'] => {
            let start = line.iter().position(|byte| !b"([{".contains(byte)).unwrap_or(0);
            &line[start..line.iter().rposition(|byte| !b")]},; ".contains(byte)).map_or(0, |last| last + 1).max(start)]
        }
        _ => line,
    }
}

/// Whether a line is a comment, and not a row that starts with a spreadsheet's error value.
pub(super) fn is_comment(line: &[u8]) -> bool {
    const ERRORS: [&[u8]; 7] = [b"#DIV/0!", b"#N/A", b"#NAME?", b"#NULL!", b"#NUM!", b"#REF!", b"#VALUE!"];
    matches!(line, [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
        && !ERRORS.iter().any(|error| line.starts_with(error))
}

#[derive(Clone)]
pub(super) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: Option<u8>,
    stops_at_comment: bool,
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let mut rest = self.rest.take()?;
        let separator = self.separator;
        let separates = |byte: &u8| separator.map_or(matches!(byte, b' ' | b'\t'), |separator| *byte == separator);
        while let [b' ' | b'\t', tail @ ..] = rest
            && (separator.is_none() || !separates(&rest[0]))
        {
            rest = tail;
        }
        let starts_comment = |text: &[u8]| matches!(text, [b'#', ..] | [b'/', b'/', ..]);
        if separator.is_none() && (rest.is_empty() || (self.stops_at_comment && starts_comment(rest))) {
            return None;
        }
        // A doubled quote inside a quoted cell closes and opens it again, which comes to the same.
        let (is_quoted, mut in_quotes) = (rest.starts_with(b"\""), false);
        let mut end = rest.len();
        for (at, byte) in rest.iter().enumerate() {
            in_quotes ^= is_quoted && *byte == b'"';
            if in_quotes {
                continue;
            } else if separates(byte) {
                (end, self.rest) = (at, Some(&rest[at + 1..]));
                break;
            } else if self.stops_at_comment && *byte == b' ' && starts_comment(&rest[at + 1..]) {
                end = at;
                break;
            }
        }
        Some(match trim(&rest[..end]) {
            [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] | [b'=', b'"', inner @ .., b'"'] => trim(inner),
            cell => cell,
        })
    }
}
