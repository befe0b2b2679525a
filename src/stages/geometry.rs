//! The handle that `build` makes.

use std::sync::Arc;

use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::error::Result;
use crate::mesh::Report;
use crate::options::Options;
use crate::points::Points;
use crate::runtime::{Context, Lazy, Stage, Task};

/// Cleaned and sorted points, with whatever the filters have computed from them so far.
///
/// One geometry serves any number of filters, also from several threads at once. It keeps no reference
/// to the caller's points, and a clone shares the data.
#[derive(Clone, Debug)]
pub struct Geometry {
    pub(super) cloud: Arc<Cloud>,
    delaunay: Arc<Lazy<Delaunay>>,
}

impl Geometry {
    /// Skips the points that are not finite, merges those that repeat, and sorts the rest.
    ///
    /// # Errors
    /// [`TooFewPoints`](crate::ErrorKind::TooFewPoints) or [`Collinear`](crate::ErrorKind::Collinear) when
    /// no triangle can be made.
    pub fn build<'a>(context: &Context, points: impl Into<Points<'a>>, options: &Options) -> Result<Self> {
        let points = points.into();
        Task::run(context, Stage::Build, |task| {
            options.validate()?;
            Self::build_in(task, points, options)
        })
    }

    pub(super) fn build_in(task: Task, points: Points, options: &Options) -> Result<Self> {
        Ok(Self { cloud: Arc::new(Cloud::new(task, points, options.thin)?), delaunay: Arc::default() })
    }

    /// Builds the whole Delaunay triangulation now, and gives its number of finite tetrahedra. A filter
    /// that needs it builds it by itself.
    pub fn triangulate(&self, context: &Context) -> Result<usize> {
        Task::run(context, Stage::Filter, |task| Ok(self.delaunay(task)?.finite_cells()))
    }

    pub(super) fn delaunay(&self, task: Task) -> Result<&Delaunay> {
        self.delaunay.get_or_compute(task, || Delaunay::new(task, &self.cloud.points))
    }

    /// What became of the input's points, and the number of tetrahedra if they have been built.
    pub fn report(&self) -> Report {
        Report { tetrahedra: self.delaunay.get().map(Delaunay::finite_cells), ..Report::of_cloud(&self.cloud) }
    }
}
