//! What a caller can say about a point file.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::io::message::{invalid, quoted};

/// How to read a file. None of it is needed for a file that is not ambiguous.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. `None` tells it by the content, and then by the name.
    pub format: Option<PointFormat>,
    /// Text tables: what the columns hold. `None` goes by the header, or else by the values.
    pub columns: Option<Columns>,
    /// Text tables: the decimal mark. `None` goes by the values.
    pub decimal: Option<DecimalMark>,
    /// Text tables: lines to ignore at the top. Titles and headers need none, unless they look like rows.
    pub skip_lines: u64,
    /// Whether to read colors, if there are any. On by default.
    pub colors: bool,
    /// Whether to read normals, if there are any. On by default.
    pub normals: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { format: None, columns: None, decimal: None, skip_lines: 0, colors: true, normals: true }
    }
}

/// A format that points are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointFormat {
    /// PLY, in text or either byte order.
    Ply,
    /// A table with a row for each point: XYZ, CSV, TXT, ASC, and Leica's or Hoppe's PTS.
    Text,
    /// The Point Cloud Library's PCD: text, binary or compressed.
    Pcd,
    /// LAS or LAZ.
    Las,
    /// ASTM E57.
    E57,
    /// The vertices of a Wavefront OBJ file.
    Obj,
    /// The vertices of an OFF file.
    Off,
    /// The corners of an STL file's triangles, in text or binary.
    Stl,
}

impl PointFormat {
    /// The format that the extension of `path` stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }
}

/// Takes `text`, or any usual extension, in either case.
impl FromStr for PointFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "ply" => Self::Ply,
            "text" | "xyz" | "xyzn" | "xyzrgb" | "csv" | "tsv" | "txt" | "asc" | "pts" => Self::Text,
            "pcd" => Self::Pcd,
            "las" | "laz" => Self::Las,
            "e57" => Self::E57,
            "obj" => Self::Obj,
            "off" => Self::Off,
            "stl" => Self::Stl,
            _ => {
                let name = quoted(name.as_bytes());
                return Err(invalid(format!("{name} is none of ply, text, pcd, las, laz, e57, obj, off and stl")));
            }
        })
    }
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DecimalMark {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

/// Takes `point` or `.`, and `comma` or `,`.
impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(invalid(format!("the decimal mark is point or comma, not {}", quoted(name.as_bytes())))),
        }
    }
}

/// What the columns of a text table hold.
///
/// It is parsed from their names in order, such as `_,x,y,z,r,g,b,nx,ny,nz`, with `_` for a column to
/// ignore. Columns past the last name are ignored too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) position: [usize; 3],
    pub(super) color: Option<[usize; 3]>,
    pub(super) normal: Option<[usize; 3]>,
}

const COLUMN_NAMES: [&str; 9] = ["x", "y", "z", "r", "g", "b", "nx", "ny", "nz"];

impl Columns {
    /// The column of each of `COLUMN_NAMES`.
    pub(super) fn by_role(&self) -> impl Iterator<Item = Option<usize>> {
        let triples = [Some(self.position), self.color, self.normal];
        triples.into_iter().flat_map(|triple| [0, 1, 2].map(|axis| triple.map(|triple| triple[axis])))
    }

    /// The number of columns up to the last one that is read.
    pub(super) fn span(&self) -> usize {
        self.by_role().flatten().max().map_or(0, |last| last + 1)
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self> {
        let mut columns = [None; 9];
        for (column, name) in names.split(',').map(str::trim).enumerate().filter(|(_, name)| *name != "_") {
            let Some(role) = COLUMN_NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)) else {
                let (name, known) = (quoted(name.as_bytes()), COLUMN_NAMES.join(", "));
                return Err(invalid(format!("a column is one of {known}, or _ to ignore it, not {name}")));
            };
            if columns[role].replace(column).is_some() {
                return Err(invalid(format!("two columns are named {}", COLUMN_NAMES[role])));
            }
        }
        let triple = |first: usize| match columns[first..first + 3] {
            [Some(x), Some(y), Some(z)] => Ok(Some([x, y, z])),
            [None, None, None] => Ok(None),
            _ => Err(invalid(format!("the columns {} go together", COLUMN_NAMES[first..first + 3].join(", ")))),
        };
        let position = triple(0)?.ok_or_else(|| invalid("the columns must include x, y and z"))?;
        Ok(Self { position, color: triple(3)?, normal: triple(6)? })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |column| self.by_role().position(|at| at == Some(column)).map_or("_", |role| COLUMN_NAMES[role]);
        formatter.write_str(&(0..self.span()).map(name).collect::<Vec<_>>().join(","))
    }
}
