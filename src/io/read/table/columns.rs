//! Decides what the columns hold, from the header if there is one and else from the values.

use super::header::Header;
use crate::io::Columns;

/// A sample of rows that all have numbers in the same columns.
pub(super) struct Sample {
    /// By column, the values; empty for a column of text.
    pub values: Vec<Vec<f64>>,
    /// Whether commas separate the cells.
    pub has_commas: bool,
    /// Whether a count line comes before the rows, as in Leica's PTS.
    pub is_counted: bool,
}

pub(super) struct Decision {
    pub columns: Columns,
    pub guess: Option<Guess>,
}

/// What other columns could hold as well.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Guess {
    Coordinates,
    Colors,
}

/// The error says what is in doubt.
pub(super) fn decide(sample: &Sample, header: Option<&Header>) -> Result<Decision, String> {
    let mut numeric: Vec<usize> =
        (0..sample.values.len()).filter(|&column| !sample.values[column].is_empty()).collect();
    let Some(header) = header else { return sample.infer(&numeric) };
    let is_aligned =
        header.width() >= numeric.last().map_or(0, |last| last + 1) && header.width() <= sample.values.len();
    if is_aligned {
        numeric.retain(|&column| !header.is_label(column));
    }
    let named = |position| Ok(Decision { columns: header.columns(position)?, guess: None });
    match [0, 1, 2].map(|axis| header.axis(axis)) {
        [Some(x), Some(y), Some(z)] if is_aligned => named([x, y, z]),
        [Some(x), Some(y), None] if is_aligned => {
            match numeric.iter().filter(|&&at| at != x && at != y).collect::<Vec<_>>()[..] {
                [&z] => named([x, y, z]),
                _ => Err("the header names x and y, but no z".into()),
            }
        }
        // Names with blanks in them, or a column without one. The values can still tell, if the order is plain.
        [Some(x), Some(y), Some(z)] if y == x + 1 && z == y + 1 && (x == 0 || sample.starts_with_label(&numeric)) => {
            sample.infer(&numeric)
        }
        [Some(_), Some(_), _] => {
            Err(format!("the header has {} names for {} columns", header.width(), sample.values.len()))
        }
        _ if header.names_angles() => {
            Err("the header names angles, not lengths, so the points need projecting first".into())
        }
        axes => {
            numeric.retain(|&column| !is_aligned || !header.is_attribute(column));
            if numeric.len() < 3 {
                return Err("the header leaves fewer than three columns for the coordinates".into());
            }
            let Decision { columns, guess } = sample.infer(&numeric)?;
            let named = header.columns(columns.position).ok().filter(|_| is_aligned).unwrap_or(columns);
            let columns = Columns {
                color: named.color.or(columns.color),
                normal: named.normal.or(columns.normal),
                sensor: named.sensor,
                ..columns
            };
            let is_contradicted =
                axes.iter().zip(columns.position).any(|(named, taken)| named.is_some_and(|at| at != taken));
            let is_open = numeric.len() > 3 || is_contradicted;
            Ok(Decision { columns, guess: is_open.then_some(Guess::Coordinates).or(guess) })
        }
    }
}

impl Sample {
    fn all(&self, column: usize, holds: impl Fn(f64) -> bool) -> bool {
        self.values[column].iter().all(|&value| value.is_nan() || holds(value))
    }

    fn is_whole(&self, column: usize) -> bool {
        self.all(column, |value| value.fract() == 0.0)
    }

    fn is_byte(&self, column: usize) -> bool {
        self.is_whole(column) && self.all(column, |value| (0.0..=255.0).contains(&value))
    }

    fn is_constant(&self, column: usize) -> bool {
        self.all(column, |value| value == self.values[column][0])
    }

    /// Whether a column could number the rows.
    fn is_serial(&self, column: usize) -> bool {
        self.is_whole(column) && self.values[column].len() > 2 && self.values[column].is_sorted_by(|a, b| a < b)
    }

    fn starts_with_label(&self, numeric: &[usize]) -> bool {
        numeric.first().is_some_and(|&first| first > 0 || (numeric.len() > 3 && self.is_serial(first)))
    }

    /// Whether a column could be seconds since 1970, or finer steps of them.
    fn is_clock(&self, column: usize) -> bool {
        const YEAR_2001: f64 = 1e9;
        self.all(column, |value| value > YEAR_2001) && self.values[column].is_sorted()
    }

    fn infer(&self, numeric: &[usize]) -> Result<Decision, String> {
        let whole = numeric.iter().take_while(|&&column| self.is_whole(column)).count();
        let first = numeric[0] + 1;
        let skipped = if numeric.len() == 3 {
            0
        } else if whole == 6
            && numeric.len() == 6
            && self.has_commas
            && !numeric[3..].iter().all(|&at| self.is_byte(at))
        {
            return Err("the six whole numbers in a row may be three with decimal commas".into());
        } else if self.is_clock(numeric[0]) && !self.is_clock(numeric[1]) {
            return Err(format!("column {first} may be a time or x"));
        } else if self.is_serial(numeric[0]) && !(self.is_constant(numeric[1]) && self.is_whole(numeric[1])) {
            // Beside a constant whole number, it would be a row of a grid.
            1
        } else if self.is_serial(numeric[0]) || self.has_fractions_after(numeric, whole) {
            return Err(format!("column {first} may be a number of the point or its x"));
        } else {
            0
        };
        let position = [numeric[skipped], numeric[skipped + 1], numeric[skipped + 2]];
        if position[2] != position[0] + 2 {
            return Err(format!(
                "text stands between the numbers in columns {} and {}",
                position[0] + 1,
                position[2] + 1
            ));
        }
        let rest = &numeric[skipped + 3..];
        let normal = triples(rest).find(|&triple| self.is_normal(triple));
        let rest: Vec<usize> =
            rest.iter().copied().filter(|column| !normal.is_some_and(|normal| normal.contains(column))).collect();
        let (color, guessed_colors) = self.colors(&rest);
        Ok(Decision {
            columns: Columns { position, color, normal, sensor: None },
            guess: guessed_colors.then_some(Guess::Colors),
        })
    }

    /// Whether up to three whole columns come before three that look more like coordinates.
    fn has_fractions_after(&self, numeric: &[usize], whole: usize) -> bool {
        let next = numeric.get(whole..whole + 3);
        let is_fraction = |column: &usize| self.all(*column, |value| (0.0..=1.0).contains(&value));
        // Three whole numbers are more often a voxel, if what follows can be its color.
        (matches!(whole, 1 | 2) || (whole == 3 && !next.is_some_and(|next| next.iter().all(is_fraction))))
            && next.is_some_and(|next| next.iter().all(|&column| !self.is_whole(column)))
            && !numeric.get(3..6).is_some_and(|after| self.is_normal([after[0], after[1], after[2]]))
    }

    fn rows(&self, [a, b, c]: [usize; 3]) -> impl Iterator<Item = [f64; 3]> + Clone {
        (0..self.values[a].len()).map(move |row| [a, b, c].map(|column| self.values[column][row]))
    }

    /// Whether the three have length 1, or 0 for unknown.
    fn is_normal(&self, triple: [usize; 3]) -> bool {
        let lengths2 = self.rows(triple).map(|row| row.iter().map(|value| value * value).sum::<f64>());
        let mut known = lengths2.filter(|&length2| length2 > 0.0).peekable();
        known.peek().is_some() && known.all(|length2| (length2 - 1.0).abs() < 0.03)
    }

    /// The colors among the columns in `rest`, and whether another choice was as good.
    fn colors(&self, rest: &[usize]) -> (Option<[usize; 3]>, bool) {
        let mut candidates: Vec<_> = triples(rest).filter(|triple| triple.iter().all(|&at| self.is_byte(at))).collect();
        match (&candidates[..], rest) {
            ([], &[r, g, b]) if rest.iter().all(|&at| self.all(at, |value| (0.0..=1.0).contains(&value))) => {
                (Some([r, g, b]), false)
            }
            ([], _) => (None, false),
            (&[only], _) => (Some(only), false),
            // Leica has the intensity first.
            (&[_, second], [_, _, _, _]) if self.is_counted => (Some(second), false),
            _ => {
                // An alpha, a class or an unused intensity stays the same where colors do not.
                let constant = |triple: &[usize; 3]| triple.iter().filter(|&&at| self.is_constant(at)).count();
                // Real colors are nearer to grey than a mix with something else is.
                let spread = |triple| self.rows(triple).map(|[r, g, b]| (r - g).abs() + (g - b).abs()).sum::<f64>();
                candidates.sort_by(|a, b| constant(a).cmp(&constant(b)).then(spread(*a).total_cmp(&spread(*b))));
                (Some(candidates[0]), constant(&candidates[0]) == constant(&candidates[1]))
            }
        }
    }
}

/// Each run of three neighboring `columns`.
fn triples(columns: &[usize]) -> impl Iterator<Item = [usize; 3]> {
    columns.windows(3).filter(|run| run[2] == run[0] + 2).map(|run| [run[0], run[1], run[2]])
}
