//! What the Voronoi diagram tells of each point.

use super::Geometry;
use crate::error::Result;
use crate::options::Options;
use crate::runtime::{Context, Stage, Task};

/// A ball, in the coordinates of the points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    /// Its centre.
    pub center: [f64; 3],
    /// Its radius.
    pub radius: f64,
}

/// Estimates from the Voronoi diagram. Every array but `medial_axis` has an item for each input point.
/// A point that was skipped, merged or thinned away has NaN, and is no boundary point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// Unit normals, along the pole vectors, and outward where the surface has an inside.
    pub normals: Vec<[f64; 3]>,
    /// The farthest vertex of each Voronoi cell, or NaN where the cell is unbounded.
    pub positive_poles: Vec<[f64; 3]>,
    /// The farthest vertex on the other side, or NaN where there is none.
    pub negative_poles: Vec<[f64; 3]>,
    /// The local feature size: the distance to the nearest pole, or infinity if there is no pole.
    pub feature_sizes: Vec<f64>,
    /// Whether each point is on a rim or in an undersampled spot: the places to scan again.
    pub boundary: Vec<bool>,
    /// The balls of the inner poles, whose centres approximate the medial axis.
    pub medial_axis: Vec<Ball>,
}

impl Geometry {
    /// Estimates normals, poles, feature sizes and boundaries, with the `theta` and `rho` of `options`.
    /// This builds the Delaunay triangulation.
    pub fn analyze(&self, context: &Context, options: &Options) -> Result<Analysis> {
        Task::run(context, Stage::Filter, |_task| {
            options.validate()?;
            todo!()
        })
    }
}
