//! The writers: a file for each format. The only text that reaches them is the coordinate system.

mod comment;
mod curves;
mod encoder;
mod glb;
mod image;
mod obj;
mod off;
mod pending;
mod ply;
mod rounding;
mod source;
mod stl;
mod wedged;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub use curves::CurveFormat;
pub(crate) use image::InMemory;
pub use image::companion_paths;
pub use pending::PendingFile;
pub use ply::{write_analysis, write_balls};
pub use source::MeshView;
pub(crate) use source::{MeshSource, Outline};

use super::message::{cannot_write, in_file, invalid, named, quoted};
use crate::error::{Error, Result};
use crate::runtime::{Context, Stage, Task};
use encoder::Encoder;
use wedged::Wedged;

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
    /// sentence each: that a format's 32 bits distort the mesh, or that it leaves the texture out.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when `target` fails, and [`LimitExceeded`](crate::ErrorKind::LimitExceeded)
    /// when the format cannot hold the mesh.
    pub fn write(&self, context: &Context, target: &mut (dyn Write + Send), format: MeshFormat) -> Result<Vec<String>> {
        Task::run(context, Stage::Write, |task| {
            let given = self.mesh.and_then(|mesh| mesh.texture());
            let texture =
                given.filter(|_| format == MeshFormat::Glb || format == MeshFormat::Obj && self.path.is_some());
            let splits_normals = self.outline().has_normals && format != MeshFormat::Stl;
            let split = self.mesh.filter(|mesh| texture.is_some() || splits_normals && !mesh.creases().is_empty());
            let mut warnings = match split.map(|mesh| mesh.wedges_in(task, texture.is_some())).transpose()? {
                None => write(task, self, target, format)?,
                Some(wedges) if format == MeshFormat::Obj => {
                    let library = texture.and(self.path).map(image::stem);
                    obj::write_wedges(task, target, self, &wedges, library).map(|()| Vec::new())?
                }
                Some(wedges) => {
                    let png = texture.map(|texture| image::png(task, texture)).transpose()?;
                    write(task, &Wedged { whole: self, wedges: &wedges, png: png.as_deref() }, target, format)?
                }
            };
            if given.is_some() && texture.is_none() {
                warnings.push("the texture is left out: only GLB holds one, and OBJ in files beside it".into());
            }
            Ok(warnings)
        })
    }

    /// The files that belong beside the one [at](Self::at) the view's path, each with its content: the material and
    /// the image of a textured OBJ file. Other files have none.
    pub fn companions(&self, context: &Context, format: MeshFormat) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let texture = self.mesh.and_then(|mesh| mesh.texture()).filter(|_| format == MeshFormat::Obj);
        let Some((texture, path)) = texture.zip(self.path) else { return Ok(Vec::new()) };
        if companion_paths(path).iter().any(|companion| companion == path) {
            return Err(invalid(format!("{}: the texture's own file needs this name", named(path))));
        }
        let png = Task::run(context, Stage::Write, |task| image::png(task, texture))?.into_vec();
        Ok(companion_paths(path).into_iter().zip([image::material(path).into_bytes(), png]).collect())
    }

    /// [`write`](Self::write) to a file, which appears whole or not at all. Without a `format`, the
    /// extension gives it. Its [`companions`](Self::companions) are written too.
    ///
    /// # Errors
    /// Those of [`write`](Self::write), [`MeshFormat::of_path`] and [`PendingFile::create`].
    pub fn save(&self, context: &Context, path: &Path, format: Option<MeshFormat>) -> Result<Vec<String>> {
        let format = format.map_or_else(|| MeshFormat::of_path(path), Ok)?;
        let (view, mut files) = (self.at(path), Vec::new());
        for (path, content) in view.companions(context, format)? {
            let mut file = PendingFile::create(&path)?;
            file.write_all(&content).map_err(|error| in_file(&path, cannot_write(error)))?;
            files.push(file);
        }
        let mut file = PendingFile::create(path)?;
        let warnings = view.write(context, &mut file, format).map_err(|error| in_file(path, error))?;
        files.into_iter().chain([file]).try_for_each(PendingFile::commit)?;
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
        MeshFormat::Glb => {
            1 + usize::from(outline.has_normals) + usize::from(outline.has_colors || mesh.skin().is_some())
        }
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
