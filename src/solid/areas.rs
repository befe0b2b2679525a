//! Areas of triangles as integers, whose sums do not depend on the order of the cells.

use crate::cloud::spacing::typical_spacing2;
use crate::delaunay::kernel::{Delaunay, Facet};
use crate::geometry::Point;
use crate::geometry::triangles::sorted;

/// The measure of a square of the typical spacing, which leaves room for parts sampled 1000 times as finely.
const TYPICAL: f64 = (1u64 << 24) as f64;

/// The greatest measure, that of a square of 65,000 spacings.
const GREATEST: i64 = 1 << 56;

/// Measures the triangles of one triangulation.
#[derive(Clone, Copy)]
pub(super) struct Areas<'a> {
    points: &'a [Point],
    delaunay: &'a Delaunay,
    scale: f64,
}

impl<'a> Areas<'a> {
    pub fn new(points: &'a [Point], delaunay: &'a Delaunay) -> Self {
        Self { points, delaunay, scale: TYPICAL / 2.0 / typical_spacing2(points) }
    }

    /// The area of a finite facet, which is at least 1.
    pub fn of_facet(self, facet: Facet) -> i64 {
        self.of(self.delaunay.triangle(facet))
    }

    pub fn of(self, triangle: [u32; 3]) -> i64 {
        let [a, b, c] = sorted(triangle).map(|vertex| self.points[vertex as usize]);
        (((b - a).cross(&(c - a)).norm() * self.scale) as i64).clamp(1, GREATEST)
    }
}
