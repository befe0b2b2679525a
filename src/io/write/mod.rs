//! The writers: a file for each format. The only text that reaches them is the coordinate system.

mod comment;
mod encoder;
mod glb;
mod obj;
mod off;
mod pending;
mod ply;
mod rounding;
mod source;
mod stl;

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

pub use pending::PendingFile;
pub use ply::{write_analysis, write_balls};
pub use source::MeshView;
pub(crate) use source::{MeshSource, Outline};

use super::message::{in_file, invalid, named, quoted};
use crate::error::{Error, Result};
use crate::runtime::{Context, Stage, Task};
use encoder::Encoder;

/// A format that meshes are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Binary PLY in the mesh's precision. If any face caps a hole, each has a property `cap`.
    Ply,
    /// Wavefront OBJ, with every digit.
    Obj,
    /// Binary STL: 32-bit coordinates, and no colors or vertex normals.
    Stl,
    /// OFF, with every digit.
    Off,
    /// Binary glTF 2.0: 32-bit coordinates about an offset.
    Glb,
}

const EXTENSIONS: &str = "ply, obj, stl, off and glb";

impl MeshFormat {
    /// The format that the extension of `path` stands for.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) when it stands for none.
    pub fn of_path(path: &Path) -> Result<Self> {
        let format = path.extension().and_then(|extension| extension.to_str()?.parse().ok());
        format.ok_or_else(|| invalid(format!("{}: the extension is none of {EXTENSIONS}", named(path))))
    }
}

/// Takes the format's extension, in either case.
impl FromStr for MeshFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "ply" => Ok(Self::Ply),
            "obj" => Ok(Self::Obj),
            "stl" => Ok(Self::Stl),
            "off" => Ok(Self::Off),
            "glb" => Ok(Self::Glb),
            _ => Err(invalid(format!("{} is none of {EXTENSIONS}", quoted(name.as_bytes())))),
        }
    }
}

impl MeshView<'_> {
    /// Writes the mesh to `target`, which needs no buffering. Returns what the user should know, a
    /// sentence each: that a format's 32 bits distort the mesh.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when `target` fails, and [`LimitExceeded`](crate::ErrorKind::LimitExceeded)
    /// when the format cannot hold the mesh.
    pub fn write(&self, context: &Context, target: &mut (dyn Write + Send), format: MeshFormat) -> Result<Vec<String>> {
        Task::run(context, Stage::Write, |task| write(task, self, target, format))
    }

    /// [`write`](Self::write) to a file, which appears whole or not at all. Without a `format`, the
    /// extension gives it.
    ///
    /// # Errors
    /// Those of [`write`](Self::write), [`MeshFormat::of_path`] and [`PendingFile::create`].
    pub fn save(&self, context: &Context, path: &Path, format: Option<MeshFormat>) -> Result<Vec<String>> {
        let format = format.map_or_else(|| MeshFormat::of_path(path), Ok)?;
        let mut file = PendingFile::create(path)?;
        let warnings = self.write(context, &mut file, format).map_err(|error| in_file(path, error))?;
        file.commit()?;
        Ok(warnings)
    }
}

/// Writes `mesh` to `target`, and returns the warnings.
pub(crate) fn write(
    task: Task,
    mesh: &dyn MeshSource,
    target: &mut (dyn Write + Send),
    format: MeshFormat,
) -> Result<Vec<String>> {
    let outline = mesh.outline();
    let vertex_passes = match format {
        MeshFormat::Stl => 0,
        MeshFormat::Glb => 1 + usize::from(outline.has_normals) + usize::from(outline.has_colors),
        _ => 1,
    };
    let mut encoder = Encoder::new(task, target, vertex_passes * outline.vertices + outline.faces);
    let warning = match format {
        MeshFormat::Ply => ply::write(&mut encoder, mesh).map(|()| None),
        MeshFormat::Obj => obj::write(&mut encoder, mesh).map(|()| None),
        MeshFormat::Off => off::write(&mut encoder, mesh).map(|()| None),
        MeshFormat::Stl => stl::write(&mut encoder, mesh),
        MeshFormat::Glb => glb::write(&mut encoder, mesh),
    }?;
    encoder.finish()?;
    Ok(warning.into_iter().collect())
}
