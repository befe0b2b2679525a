//! The handle that `build` makes.

use std::sync::Arc;

use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::delaunay::voronoi::{Centers, Poles, Shapes, Voronoi};
use crate::error::Result;
use crate::filter::alpha;
use crate::mesh::Report;
use crate::options::Options;
use crate::points::Points;
use crate::runtime::{Buffer, Context, Lazy, Stage, Task};

/// Cleaned and sorted points, with whatever the filters have computed from them so far.
///
/// One geometry serves any number of filters, also from several threads at once. It keeps no reference
/// to the caller's points, and a clone shares the data.
#[derive(Clone, Debug)]
pub struct Geometry {
    pub(super) cloud: Arc<Cloud>,
    cache: Arc<Cache>,
}

/// What depends on the points alone, each part computed on first need.
#[derive(Debug, Default)]
struct Cache {
    delaunay: Lazy<Delaunay>,
    centers: Lazy<Centers>,
    poles: Lazy<Poles>,
    shapes: Lazy<Shapes>,
    alpha2: Lazy<f64>,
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
        Ok(Self::of_cloud(Cloud::new(task, points, options.thin)?))
    }

    pub(super) fn of_cloud(cloud: Cloud) -> Self {
        Self { cloud: Arc::new(cloud), cache: Arc::default() }
    }

    /// Builds the whole Delaunay triangulation now, and gives its number of finite tetrahedra. A filter
    /// that needs it builds it by itself.
    pub fn triangulate(&self, context: &Context) -> Result<usize> {
        Task::run(context, Stage::Filter, |task| Ok(self.delaunay(task)?.finite_cells()))
    }

    pub(super) fn delaunay(&self, task: Task) -> Result<&Delaunay> {
        self.cache.delaunay.get_or_compute(task, || Delaunay::new(task, &self.cloud.points))
    }

    pub(super) fn voronoi(&self, task: Task) -> Result<Voronoi<'_>> {
        let (points, delaunay) = (&self.cloud.points, self.delaunay(task.part(0.0, 0.93))?);
        let centers = self.cache.centers.get_or_compute(task, || Centers::new(task, points, delaunay))?;
        task.advance(1.0);
        Ok(Voronoi::new(points, delaunay, centers))
    }

    pub(super) fn poles(&self, task: Task) -> Result<&Poles> {
        let voronoi = self.voronoi(task.part(0.0, 0.92))?;
        self.cache.poles.get_or_compute(task, || Poles::new(task.part(0.92, 1.0), voronoi))
    }

    /// For each point, whether its Voronoi cell is less than `rho` times as high as wide.
    pub(super) fn boundary(&self, task: Task, rho: f64) -> Result<Buffer<bool>> {
        if rho == 0.0 {
            return task.filled(self.cloud.len(), false);
        }
        let (voronoi, poles) = (self.voronoi(task.part(0.0, 0.0))?, self.poles(task.part(0.0, 0.0))?);
        self.cache.shapes.get_or_compute(task, || Shapes::new(task, voronoi, poles))?.boundary(task, rho)
    }

    /// The square of the α that the points suggest.
    pub(super) fn alpha2(&self, task: Task) -> Result<f64> {
        let voronoi = self.voronoi(task.part(0.0, 0.0))?;
        self.cache.alpha2.get_or_compute(task, || alpha::choose(task, &self.cloud, voronoi)).copied()
    }

    /// What became of the input's points, and the number of tetrahedra if they have been built.
    pub fn report(&self) -> Report {
        Report { tetrahedra: self.cache.delaunay.get().map(Delaunay::finite_cells), ..Report::of_cloud(&self.cloud) }
    }
}
