//! A cloud, with whatever the methods have computed from it so far.

use std::sync::Arc;

use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::delaunay::voronoi::{Centers, Poles, Shapes, Voronoi};
use crate::error::Result;
use crate::runtime::{Buffer, Lazy, Task};

/// The papers' sample P. A clone shares the data.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub cloud: Arc<Cloud>,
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

impl Sample {
    pub fn new(cloud: Cloud) -> Self {
        Self { cloud: Arc::new(cloud), cache: Arc::default() }
    }

    pub fn delaunay(&self, task: Task) -> Result<&Delaunay> {
        self.cache.delaunay.get_or_compute(task, || Delaunay::new(task, &self.cloud.points))
    }

    /// The number of finite tetrahedra, if they have been built.
    pub fn tetrahedra(&self) -> Option<usize> {
        self.cache.delaunay.get().map(Delaunay::finite_cells)
    }

    pub fn voronoi(&self, task: Task) -> Result<Voronoi<'_>> {
        let (points, delaunay) = (&self.cloud.points, self.delaunay(task)?);
        let centers = self.cache.centers.get_or_compute(task, || Centers::new(task, points, delaunay))?;
        Ok(Voronoi::new(points, delaunay, centers))
    }

    pub fn poles(&self, task: Task) -> Result<&Poles> {
        let voronoi = self.voronoi(task)?;
        self.cache.poles.get_or_compute(task, || Poles::new(task, voronoi))
    }

    /// For each point, whether its Voronoi cell is less than `rho` times as high as wide. A flat cloud has none.
    pub fn boundary(&self, task: Task, rho: f64) -> Result<Buffer<bool>> {
        let voronoi = self.voronoi(task)?;
        if rho == 0.0 || voronoi.is_flat {
            return task.filled(self.cloud.len(), false);
        }
        let poles = self.poles(task)?;
        self.cache.shapes.get_or_compute(task, || Shapes::new(task, voronoi, poles))?.boundary(task, rho)
    }

    /// The square of the α that the points suggest, which `choose` finds.
    pub fn alpha2(&self, task: Task, choose: impl FnOnce() -> Result<f64>) -> Result<f64> {
        self.cache.alpha2.get_or_compute(task, choose).copied()
    }
}
