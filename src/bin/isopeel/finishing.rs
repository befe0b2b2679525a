//! The command's flags for finishing, and the rules on what they go with.

use std::path::{Path, PathBuf};

use isopeel::FinishOptions;
use isopeel::io::{MeshFormat, companion_paths};

/// The most memory that finishing takes for each point, beside a texture's, and that for each texel.
const BYTES_A_POINT: usize = 300;
const BYTES_A_TEXEL: usize = 10;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Finishing")]
pub struct Finishing {
    /// Rebuild the creases and corners that no point lies on; written normals are split there
    #[arg(long)]
    pub sharpen: bool,
    /// Make the caps of --watertight continue the surface around them
    #[arg(long, requires = "watertight")]
    pub smooth_caps: bool,
    /// Simplify to at most this many faces; 8000,2000,500 also writes mesh.lod1.ply and mesh.lod2.ply
    #[arg(long, value_name = "N", value_parser = budgets)]
    pub max_faces: Option<Budgets>,
    /// Simplify, but leave no point of either mesh farther than this from the other
    #[arg(long, value_name = "LENGTH", value_parser = tolerance)]
    pub tolerance: Option<f64>,
    /// Put the cloud's colors in an image of this many pixels a side, for .glb, .obj or the picture
    #[arg(long, value_name = "SIZE", value_parser = clap::value_parser!(u32).range(16..=16384))]
    #[arg(conflicts_with = "no_colors")]
    pub texture: Option<u32>,
}

/// The most faces of each level of detail, of which there is at least one.
#[derive(Clone, Debug)]
pub struct Budgets(Vec<usize>);

impl Finishing {
    pub fn options(&self) -> FinishOptions {
        let mut options = FinishOptions::default();
        options.sharpen = self.sharpen;
        options.smooth_caps = self.smooth_caps;
        options.max_faces = self.max_faces.as_ref().map(|budgets| budgets.0[0]);
        options.tolerance = self.tolerance;
        options
    }

    /// The budgets of the levels after the first.
    pub fn further_budgets(&self) -> &[usize] {
        self.max_faces.as_ref().map_or(&[], |budgets| &budgets.0[1..])
    }

    /// One of the flags that are given, if any is.
    pub fn flag(&self) -> Option<&'static str> {
        let flags = [
            ("--max-faces", self.max_faces.is_some()),
            ("--tolerance", self.tolerance.is_some()),
            ("--sharpen", self.sharpen),
            ("--smooth-caps", self.smooth_caps),
            ("--texture", self.texture.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Why the mesh of so many `points` cannot be finished in `memory` bytes, if it cannot.
    pub fn misfit(&self, points: usize, memory: usize) -> Option<String> {
        let texels = self.texture.map_or(0, |size| size as usize * size as usize);
        let needed = points.saturating_mul(BYTES_A_POINT).saturating_add(texels.saturating_mul(BYTES_A_TEXEL));
        let flag = self.flag().filter(|_| needed > memory)?;
        Some(format!(
            "{flag} needs about {} MB for {points} points, and cannot run in tiles",
            needed.div_ceil(1_000_000)
        ))
    }

    /// The files that are written beside the mesh at `path`.
    pub fn other_files(&self, path: &Path, format: MeshFormat) -> Vec<PathBuf> {
        let levels = (0..=self.further_budgets().len()).map(|level| level_path(path, level));
        let has_companions = self.texture.is_some() && format == MeshFormat::Obj;
        let companions = levels.clone().filter(|_| has_companions).flat_map(|path| companion_paths(&path));
        levels.skip(1).chain(companions).collect()
    }
}

/// `mesh.ply` for level 0, and then `mesh.lod1.ply` and so on.
pub fn level_path(path: &Path, level: usize) -> PathBuf {
    if level == 0 { path.into() } else { tagged(path, &format!("lod{level}")) }
}

/// `site.ply` with the `tag` 0007 becomes `site.0007.ply`.
pub fn tagged(path: &Path, tag: &str) -> PathBuf {
    let mut ending = std::ffi::OsString::from(tag);
    path.extension().into_iter().for_each(|extension| ending.extend([".".as_ref(), extension]));
    path.with_extension(ending)
}

fn budgets(text: &str) -> Result<Budgets, String> {
    // A leading zero is a thousands separator's, as in 10,000.
    let budget = |text: &str| text.parse().ok().filter(|_| !text.starts_with(['0', '+']));
    let budgets: Option<Vec<usize>> = text.split(',').map(|text| budget(text.trim())).collect();
    let budgets = budgets.filter(|budgets| budgets.is_sorted_by(|a, b| a > b));
    budgets.map(Budgets).ok_or_else(|| "it must be a count above 0, or falling counts as in 8000,2000,500".into())
}

fn tolerance(text: &str) -> Result<f64, String> {
    let length = text.trim().parse().ok().filter(|&length: &f64| length > 0.0 && length.is_finite());
    length.ok_or_else(|| "it must be a number above 0".into())
}
