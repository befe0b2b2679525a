//! What a caller can say about a point file.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::classes::Classes;
use crate::error::{Error, Result};
use crate::io::message::{invalid, quoted};

/// How to read a file. None of it is needed for a file that is not ambiguous.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format. `None` tells it by the content, and then by the name.
    pub format: Option<PointFormat>,
    /// Text tables and NumPy arrays: what the columns hold. `None` goes by the header, or else by the values.
    pub columns: Option<Columns>,
    /// Text tables: the decimal mark. `None` goes by the values.
    pub decimal: Option<DecimalMark>,
    /// Text tables: lines to ignore at the top. Titles and headers need none, unless they look like rows.
    pub skip_lines: u64,
    /// Whether to read colors, if there are any. On by default.
    pub colors: bool,
    /// Whether to read normals, if there are any. On by default.
    pub normals: bool,
    /// Whether to read where the points were measured from, if the file says so. On by default.
    pub sensors: bool,
    /// LAS: the classes to read. The other points become NaN, and so count as skipped.
    pub classes: Classes,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            columns: None,
            decimal: None,
            skip_lines: 0,
            colors: true,
            normals: true,
            sensors: true,
            classes: Classes::default(),
        }
    }
}

/// A format that points are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointFormat {
    /// PLY, in text or either byte order, and Gaussian splats in it.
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
    /// Leica's PTX.
    Ptx,
    /// Esri's ASCII grid of heights.
    Grid,
    /// A scan of KITTI's, which has four 32-bit floats for each point.
    Kitti,
    /// A NumPy array.
    Npy,
    /// COLMAP's `points3D`, in text or binary.
    Colmap,
}

impl PointFormat {
    /// The format that the name of `path` stands for, less any `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')? {
            ("points3d", "txt" | "bin") => Some(Self::Colmap),
            (_, extension) => extension.parse().ok(),
        }
    }
}

/// Takes `text`, `grid`, `kitti`, `colmap`, or any usual extension, in either case.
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
            "ptx" => Self::Ptx,
            "grid" => Self::Grid,
            "kitti" | "bin" => Self::Kitti,
            "npy" => Self::Npy,
            "colmap" => Self::Colmap,
            _ => {
                let known = "ply, text, pcd, las, laz, e57, ptx, grid, kitti, npy, colmap, obj, off and stl";
                return Err(invalid(format!("{} is none of {known}", quoted(name.as_bytes()))));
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
/// ignore, and `sensor_x` to `sensor_z` for where the point was measured from. Columns past the last name are ignored too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) position: [usize; 3],
    pub(super) color: Option<[usize; 3]>,
    pub(super) normal: Option<[usize; 3]>,
    pub(super) sensor: Option<[usize; 3]>,
}

const COLUMN_NAMES: [&str; 12] = ["x", "y", "z", "r", "g", "b", "nx", "ny", "nz", "sensor_x", "sensor_y", "sensor_z"];

impl Columns {
    /// The columns of a format that names its fields, given the `index` of each name. `None` without x, y and z.
    pub(super) fn by_name(index: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let triple = |names: &[[&str; 3]]| names.iter().find_map(|[x, y, z]| Some([index(x)?, index(y)?, index(z)?]));
        Some(Self {
            position: triple(&[["x", "y", "z"]])?,
            color: triple(&[
                ["red", "green", "blue"],
                ["diffuse_red", "diffuse_green", "diffuse_blue"],
                ["r", "g", "b"],
            ]),
            normal: triple(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]),
            sensor: triple(&[["sensor_x", "sensor_y", "sensor_z"], ["vp_x", "vp_y", "vp_z"]]),
        })
    }

    /// The columns of the position, the color, the normal and the sensor.
    pub(super) fn triples(&self) -> [Option<[usize; 3]>; 4] {
        [Some(self.position), self.color, self.normal, self.sensor]
    }

    /// The column of each of `COLUMN_NAMES`.
    pub(super) fn by_role(&self) -> impl Iterator<Item = Option<usize>> {
        self.triples().into_iter().flat_map(|triple| [0, 1, 2].map(|axis| triple.map(|triple| triple[axis])))
    }

    /// The number of columns up to the last one that is read.
    pub(super) fn span(&self) -> usize {
        self.by_role().flatten().max().map_or(0, |last| last + 1)
    }
}

impl FromStr for Columns {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self> {
        let mut columns = [None; COLUMN_NAMES.len()];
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
        Ok(Self { position, color: triple(3)?, normal: triple(6)?, sensor: triple(9)? })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |column| self.by_role().position(|at| at == Some(column)).map_or("_", |role| COLUMN_NAMES[role]);
        formatter.write_str(&(0..self.span()).map(name).collect::<Vec<_>>().join(","))
    }
}
