//! The methods that allow boundaries, stage by stage.
//!
//! | Method | Filter | Peel | The walk takes |
//! |---|---|---|---|
//! | `peel` | the α-complex | slivers, top-down | the smallest triangle |
//! | `adaptive-peel` | cocones and balls | slivers, top-down | the smallest triangle |
//! | `cocone` | cocones of interior points | sharp edges | the outermost |
//! | `crust` | the raw crust | tilted triangles, then sharp edges | the outermost |
//!
//! A flat cloud has no poles, so every method takes its α-complex.

use std::f64::consts::FRAC_PI_8;

use super::Geometry;
use super::candidates::Candidates;
use crate::cloud::Cloud;
use crate::complex::Simplices;
use crate::delaunay::voronoi::Cocones;
use crate::error::{Error, ErrorKind, Result};
use crate::extract::from_faces;
use crate::extract::manifold::{self, Choice, Mending, Selection};
use crate::filter::{adaptive, alpha, cocone, crust};
use crate::mesh::Mesh;
use crate::options::{Method, Options};
use crate::peel::prune::{Spare, has_umbrella, prune};
use crate::peel::top_down;
use crate::runtime::{Buffer, Task};

/// The papers' angle θ of a cocone, in radians.
const COCONE_THETA: f64 = FRAC_PI_8;

/// The papers' ρ: how many times as high as wide an interior point's Voronoi cell is.
const RHO: f64 = 1.1;

/// The angle θ of the crust's normal filter. Less opens holes in scans, and much more caps the end of a tube.
const CRUST_THETA: f64 = 70f64.to_radians();

pub(super) fn filter(task: Task, geometry: &Geometry, options: &Options) -> Result<Box<dyn Candidates>> {
    Ok(Box::new(Sheets::filter(task, geometry, options.method, options)?))
}

/// What the peel stage does to a complex.
#[derive(Debug)]
enum Peeling {
    TopDown,
    Cocone { boundary: Buffer<bool> },
    Crust { theta: f64, trim_all: bool },
}

/// The complex of one of the four methods.
#[derive(Debug)]
pub(super) struct Sheets {
    geometry: Geometry,
    method: Method,
    /// The caller's α, if it is used.
    alpha: Option<f64>,
    pub simplices: Simplices,
    peeling: Peeling,
    peeled: bool,
}

impl Sheets {
    /// `method` is one of the four, and stands in for that of `options`.
    pub fn filter(task: Task, geometry: &Geometry, method: Method, options: &Options) -> Result<Self> {
        let voronoi = geometry.voronoi(task.part(0.0, 0.7))?;
        let task = task.part(0.7, 1.0);
        let alpha = options.alpha.filter(|_| method == Method::Peel);
        let (simplices, peeling) = if method == Method::Peel || voronoi.is_flat {
            let alpha2 = match alpha {
                Some(alpha) => (alpha / geometry.cloud.unit).powi(2).min(f64::MAX),
                None => geometry.alpha2(task.part(0.0, 0.4))?,
            };
            (alpha::complex(task.part(0.4, 1.0), voronoi, alpha2)?, Peeling::TopDown)
        } else if method == Method::Crust {
            let simplices = crust::complex(task.part(0.1, 1.0), voronoi, geometry.poles(task.part(0.0, 0.1))?)?;
            (simplices, Peeling::Crust { theta: options.theta.unwrap_or(CRUST_THETA), trim_all: options.trim_all })
        } else {
            let poles = geometry.poles(task.part(0.0, 0.2))?;
            let boundary = geometry.boundary(task.part(0.2, 0.6), options.rho.unwrap_or(RHO))?;
            let cocones = Cocones::new(task.part(0.6, 0.7), voronoi, poles, options.theta.unwrap_or(COCONE_THETA))?;
            if method == Method::AdaptivePeel {
                (
                    adaptive::complex(task.part(0.7, 1.0), &geometry.cloud, voronoi, &cocones, &boundary)?,
                    Peeling::TopDown,
                )
            } else {
                (cocone::complex(task.part(0.7, 1.0), voronoi, &cocones, &boundary)?, Peeling::Cocone { boundary })
            }
        };
        Ok(Self { geometry: geometry.clone(), method, alpha, simplices, peeling, peeled: false })
    }

    /// Whether boundary detection flagged a point, or its triangles form no umbrella.
    pub fn is_boundary(&self, point: u32) -> bool {
        matches!(&self.peeling, Peeling::Cocone { boundary } if boundary[point as usize])
            || !has_umbrella(&self.geometry.cloud.points, &self.simplices, point, None)
    }

    /// A manifold of Delaunay triangles, which may have no faces.
    pub fn select(&self, task: Task, mending: Mending) -> Result<Selection> {
        let choice = if matches!(self.peeling, Peeling::TopDown) { Choice::Smallest } else { Choice::Outermost };
        manifold::select(task, self.geometry.voronoi(task.part(0.0, 0.0))?, &self.simplices, choice, mending)
    }

    fn no_surface(&self) -> Error {
        let message = match (self.alpha, &self.peeling) {
            (Some(alpha), _) => format!("no triangle fits in a ball of radius {alpha}; raise alpha, or leave it unset"),
            (_, Peeling::Crust { trim_all: true, .. }) if self.peeled => {
                "trimming at every sharp edge left no face, as it does from a single hole; turn trim_all off, or use the \
                 method cocone"
                    .into()
            }
            _ => format!(
                "{} found no face: the points are too few or too noisy for their Voronoi cells to show a surface; use \
                 the method auto or peel, or robust-cocone if they fill a volume",
                self.method
            ),
        };
        Error::new(ErrorKind::NoSurface, message)
    }
}

impl Candidates for Sheets {
    fn cloud(&self) -> &Cloud {
        &self.geometry.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if self.peeled {
            return Ok(());
        }
        let (points, simplices) = (&self.geometry.cloud.points, &mut self.simplices);
        match self.peeling {
            Peeling::TopDown => top_down::peel(task, points, simplices)?,
            Peeling::Cocone { ref boundary } => prune(task, points, simplices, Spare::UmbrellasAndBoundary(boundary))?,
            Peeling::Crust { theta, trim_all } => simplices.all_or_nothing(task, |simplices| {
                let poles = self.geometry.poles(task.part(0.0, 0.0))?;
                crust::filter_by_normal(task.part(0.0, 0.2), points, poles, simplices, theta)?;
                prune(task.part(0.2, 1.0), points, simplices, if trim_all { Spare::Nothing } else { Spare::Umbrellas })
            })?,
        }
        self.peeled = true;
        Ok(())
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Mesh> {
        // A caller who gives α or the widest hole has said which holes are to stay.
        let given = self.alpha.is_some() || options.max_hole.is_some();
        let selection =
            self.select(task.part(0.0, 0.6), if given { Mending::Candidates } else { Mending::Delaunay })?;
        if selection.faces.is_empty() {
            return Err(self.no_surface());
        }
        let mut mesh = from_faces(task.part(0.6, 1.0), self.cloud(), &selection.faces, options)?;
        mesh.report.tetrahedra_stuck = self.simplices.tetrahedra.len();
        mesh.report.faces_dropped += selection.dropped;
        mesh.report.faces_added += selection.added;
        Ok(mesh)
    }

    fn triangles(&self, task: Task) -> Result<Buffer<[u32; 3]>> {
        self.simplices.triangles(task)
    }

    fn tetrahedra(&self, task: Task) -> Result<Buffer<[u32; 4]>> {
        task.tabulate(self.simplices.tetrahedra.len(), |index| self.simplices.tetrahedra[index])
    }
}
