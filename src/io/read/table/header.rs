//! What a table's header says that its columns hold.

use super::dialect::Dialect;
use crate::io::Columns;
use crate::io::read::lines::trim;

/// The names of x, y, z, red, green, blue, the normal's three and the sensor's, each with the surest first.
const NAMES: [&[&str]; 12] = [
    &["x", "easting", "east", "rechtswert", "rechts", "ost", "est", "points0", "e"],
    &["y", "northing", "north", "hochwert", "hoch", "nord", "points1", "n"],
    &["z", "elevation", "elev", "height", "altitude", "alt", "hoehe", "hhe", "level", "points2", "h", "rl"],
    &["red", "r", "colorr", "colorred", "colourr", "rf", "rgb0"],
    &["green", "g", "colorg", "colorgreen", "colourg", "gf", "rgb1"],
    &["blue", "b", "colorb", "colorblue", "colourb", "bf", "rgb2"],
    &["nx", "normalx", "xnormal", "normx", "normals0"],
    &["ny", "normaly", "ynormal", "normy", "normals1"],
    &["nz", "normalz", "znormal", "normz", "normals2"],
    &["sensorx"],
    &["sensory"],
    &["sensorz"],
];

/// Columns that often come before the coordinates, and are none.
const LABELS: &[&str] = &[
    "",
    "id",
    "pointid",
    "point",
    "index",
    "idx",
    "no",
    "nr",
    "num",
    "number",
    "name",
    "time",
    "timestamp",
    "gpstime",
    "t",
    "row",
    "column",
    "col",
    "intensity",
    "reflectance",
    "classification",
];

const GEOGRAPHIC: &[&str] = &["lon", "long", "lng", "longitude", "lat", "latitude"];

/// Words that stand beside an axis's letter, and add nothing to it.
const FILLERS: &[&str] =
    &["coordinate", "koordinate", "coord", "position", "pos", "cartesian", "point", "axis", "value"];

/// Each unit's usual spellings, its symbol first.
const UNITS: [&[&str]; 7] = [
    &["m", "metre", "metres", "meter", "meters"],
    &["mm", "millimetres", "millimeters"],
    &["cm"],
    &["km"],
    &["um"],
    &["ft", "feet", "foot"],
    &["in", "inch", "inches"],
];

/// A column's name in lower case, without punctuation and unit.
struct Name {
    word: String,
    unit: Option<&'static str>,
}

impl Name {
    fn parse(cell: &[u8]) -> Self {
        let cell = cell.to_ascii_lowercase();
        let bracket = cell.iter().position(|byte| matches!(byte, b'(' | b'[')).unwrap_or(cell.len());
        let tokens = |text: &[u8]| -> Vec<String> {
            let tokens = text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|token| !token.is_empty());
            tokens.map(|token| String::from_utf8_lossy(token).into_owned()).collect()
        };
        let unit_of = |token: &String| UNITS.iter().find(|unit| unit.contains(&token.as_str())).map(|unit| unit[0]);
        let (mut words, mut unit) = (tokens(&cell[..bracket]), tokens(&cell[bracket..]).iter().find_map(unit_of));
        while let [_, .., last] = &words[..]
            && let Some(found) = unit_of(last)
        {
            unit.get_or_insert(found);
            words.pop();
        }
        let word = words.concat();
        let bare = FILLERS.iter().find_map(|filler| word.strip_prefix(filler).or_else(|| word.strip_suffix(filler)));
        Self { word: bare.filter(|bare| matches!(*bare, "x" | "y" | "z")).map_or(word.clone(), str::to_owned), unit }
    }
}

pub(super) struct Header {
    names: Vec<Name>,
}

impl Header {
    /// The names in `line`, which may be a comment and need not have the rows' separator.
    pub fn parse(line: &[u8], dialect: Dialect) -> Self {
        let mut line = line;
        while let [b'#' | b'%' | b'!' | b'/', rest @ ..] = line {
            line = rest;
        }
        let split = |separator| {
            let cells = Dialect { separator, ..dialect }.names(trim(line));
            // Between blanks, "X [m]" is two cells.
            let is_unit = |cell: &&[u8]| separator.is_none() && matches!(cell, [b'(' | b'[', ..]);
            Self { names: cells.filter(|cell| !is_unit(cell)).map(Name::parse).collect() }.with_families()
        };
        let others = [Some(b','), Some(b';'), None].into_iter().map(split);
        std::iter::once(split(dialect.separator))
            .chain(others)
            .find(Self::names_axes)
            .unwrap_or_else(|| split(dialect.separator))
    }

    /// Where no name is a known one for x and y, takes three neighbors that differ only in the axis for them.
    fn with_families(mut self) -> Self {
        if self.names_axes() || self.has_any(GEOGRAPHIC) {
            return self;
        }
        for first in 0..self.names.len().saturating_sub(2) {
            let family = &mut self.names[first..first + 3];
            if let Some(axes) = axes_of_family([0, 1, 2].map(|member| family[member].word.as_bytes())) {
                family.iter_mut().zip(axes).for_each(|(name, axis)| name.word = NAMES[axis][0].into());
            }
        }
        self
    }

    /// The number of names, less empty ones at the end.
    pub fn width(&self) -> usize {
        self.names.iter().rposition(|name| !name.word.is_empty()).map_or(0, |last| last + 1)
    }

    /// The columns that have the surest of a role's names that occurs.
    fn columns_of(&self, role: usize) -> Vec<usize> {
        let named = |word: &&str| (0..self.names.len()).filter(|&column| self.names[column].word == *word).collect();
        NAMES[role].iter().map(named).find(|columns: &Vec<usize>| !columns.is_empty()).unwrap_or_default()
    }

    /// The column of x, y or z.
    pub fn axis(&self, axis: usize) -> Option<usize> {
        self.columns_of(axis).first().copied()
    }

    pub fn names_axes(&self) -> bool {
        self.axis(0).is_some() && self.axis(1).is_some()
    }

    pub fn is_label(&self, column: usize) -> bool {
        self.names.get(column).is_some_and(|name| LABELS.contains(&name.word.as_str()))
    }

    pub fn names_angles(&self) -> bool {
        self.has_any(GEOGRAPHIC) || self.has_any(&["azimuth"])
    }

    fn has_any(&self, words: &[&str]) -> bool {
        self.names.iter().any(|name| words.contains(&name.word.as_str()))
    }

    /// Whether `column` is one of three that are named as a color, a normal or a sensor.
    pub fn is_attribute(&self, column: usize) -> bool {
        let triple = |first: usize| Some([self.axis(first)?, self.axis(first + 1)?, self.axis(first + 2)?]);
        [3, 6, 9].into_iter().filter_map(triple).any(|triple| triple.contains(&column))
    }

    /// The columns, with the coordinates at `position`, or why they are in doubt.
    pub fn columns(&self, position: [usize; 3]) -> Result<Columns, String> {
        if let Some(axis) = (0..3).find(|&axis| self.columns_of(axis).len() > 1) {
            return Err(format!("the header names two columns {}", NAMES[axis][0]));
        }
        let mut units = position.iter().filter_map(|&column| self.names.get(column)?.unit);
        if let Some(first) = units.next()
            && let Some(other) = units.find(|&unit| unit != first)
        {
            return Err(format!("the header gives coordinates in both {first} and {other}"));
        }
        let free = |role: usize| self.axis(role).filter(|column| !position.contains(column));
        let triple = |first: usize| Some([free(first)?, free(first + 1)?, free(first + 2)?]);
        Ok(Columns { position, color: triple(3), normal: triple(6), sensor: triple(9) })
    }
}

/// The axis of each word, if they are such as `centroidx` to `centroidz`, or `xyz0` to `xyz2`, in any order.
fn axes_of_family(words: [&[u8]; 3]) -> Option<[usize; 3]> {
    let [first, ..] = words;
    let at = first.iter().zip(words[1]).position(|(a, b)| a != b)?;
    let has = |part: &str| memchr::memmem::find(first, part.as_bytes()).is_some();
    let is_attribute = has("norm") || NAMES[6..].iter().any(|names| names[0].as_bytes() == first);
    let is_kin =
        |word: &&[u8]| word.len() == first.len() && word[..at] == first[..at] && word[at + 1..] == first[at + 1..];
    if is_attribute || !words.iter().all(is_kin) {
        return None;
    }
    let marks = if first[at].is_ascii_digit() && ["xyz", "point", "pos", "coord"].into_iter().any(has) {
        b"012"
    } else {
        b"xyz"
    };
    let [a, b, c] = words.map(|word| marks.iter().position(|&mark| mark == word[at]));
    Some([a?, b?, c?]).filter(|&[a, b, c]| c != a && c != b)
}
