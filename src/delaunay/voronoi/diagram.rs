//! The Voronoi diagram, as the dual of a triangulation.

use crate::cloud::flatness::is_flat;
use crate::delaunay::kernel::{CellId, Delaunay, Facet, INFINITE};
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::spheres::{tetrahedron_center, triangle_center};
use crate::geometry::triangles::{sorted, unit_normal};
use crate::runtime::{Buffer, Task, ranges};

/// The cells in one job of a parallel loop.
pub(super) const CELLS_A_JOB: usize = 1 << 14;

/// The Voronoi vertex of each cell: for a finite one the offset from its least corner, and for an infinite
/// one the outward unit normal of its hull face.
#[derive(Debug)]
pub(crate) struct Centers {
    of_cells: Buffer<Point>,
    is_flat: bool,
}

impl Centers {
    pub fn new(task: Task, points: &[Point], delaunay: &Delaunay) -> Result<Self> {
        let center = |index| {
            let cell = CellId::new(index);
            if !delaunay.is_infinite(cell) {
                return tetrahedron_center(delaunay.sorted_vertices(cell).map(|corner| &points[corner as usize]));
            }
            // The face runs counter-clockwise seen from inside the hull.
            let corners @ [a, b, c] = delaunay.triangle(delaunay.hull_facet(cell));
            let ascending = u8::from(a < b) + u8::from(b < c) + u8::from(c < a) == 2;
            unit_normal(points, sorted(corners)) * if ascending { -1.0 } else { 1.0 }
        };
        Ok(Self {
            of_cells: task.tabulate(delaunay.cell_count(), center)?,
            is_flat: delaunay.is_flat() || is_flat(points),
        })
    }
}

/// The Voronoi diagram, as the dual of a triangulation.
#[derive(Clone, Copy)]
pub(crate) struct Voronoi<'a> {
    pub points: &'a [Point],
    pub delaunay: &'a Delaunay,
    /// Whether the points lie in one plane up to rounding, which alone would then place their poles.
    pub is_flat: bool,
    centers: &'a [Point],
}

/// A Delaunay triangle, between its two cells.
#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    /// In ascending order.
    pub corners: [u32; 3],
    /// Its two sides, in no fixed order.
    pub facets: [Facet; 2],
}

/// The edge dual to a triangle: the centers `center + t * axis` of the empty balls through its corners.
pub(crate) struct Edge {
    /// From the triangle's least corner to its circumcenter.
    pub center: Point,
    /// The triangle's unit normal.
    pub axis: Point,
    /// The least and greatest `t`, which are infinite beyond the hull.
    pub span: [f64; 2],
}

impl Edge {
    /// The `t` of the smallest ball.
    #[inline]
    pub fn smallest(&self) -> f64 {
        self.span[0].max(0.0).min(self.span[1])
    }

    /// The squared radius of the smallest ball.
    #[inline]
    pub fn ball2(&self) -> f64 {
        self.center.norm_squared() + self.smallest().powi(2)
    }
}

impl<'a> Voronoi<'a> {
    pub fn new(points: &'a [Point], delaunay: &'a Delaunay, centers: &'a Centers) -> Self {
        Self { points, delaunay, is_flat: centers.is_flat, centers: &centers.of_cells }
    }

    #[inline]
    pub fn point(self, vertex: u32) -> &'a Point {
        &self.points[vertex as usize]
    }

    /// The vector from `vertex` to a cell's circumcenter or, for an infinite cell, the unit vector along
    /// which its Voronoi edge leaves the hull.
    #[inline]
    pub fn center_from(self, cell: CellId, vertex: u32) -> Point {
        let center = self.centers[cell.index()];
        if self.delaunay.is_infinite(cell) {
            return center;
        }
        let [a, b, c, d] = self.delaunay.vertices(cell);
        self.point(a.min(b).min(c.min(d))) - self.point(vertex) + center
    }

    /// The squared circumradius of a cell, which may be infinite.
    #[inline]
    pub fn radius2(self, cell: CellId) -> f64 {
        if self.delaunay.is_infinite(cell) { f64::INFINITY } else { self.centers[cell.index()].norm_squared() }
    }

    #[inline]
    pub fn edge(self, triangle: &Triangle) -> Edge {
        let axis = unit_normal(self.points, triangle.corners);
        let [a, b] = triangle.facets.map(|facet| {
            let along = self.center_from(facet.cell(), triangle.corners[0]).dot(&axis);
            if self.delaunay.is_infinite(facet.cell()) && along != 0.0 { along * f64::INFINITY } else { along }
        });
        let center = triangle_center(triangle.corners.map(|corner| self.point(corner)));
        Edge { center, axis, span: if a < b { [a, b] } else { [b, a] } }
    }

    /// Visits each finite cell, in parallel and in no fixed order.
    pub fn for_each_cell(self, task: Task, visit: impl Fn(CellId) + Sync) -> Result<()> {
        task.for_each(ranges(self.delaunay.finite_cells(), CELLS_A_JOB), |range| {
            range.map(CellId::new).for_each(&visit);
            Ok(())
        })
    }

    /// The triangles of a cell that no earlier cell has.
    #[inline]
    fn own_triangles(self, cell: CellId) -> impl Iterator<Item = Triangle> {
        let (corners, mirrors) = (self.delaunay.vertices(cell), self.delaunay.neighbors(cell));
        let is_finite = !self.delaunay.is_infinite(cell);
        (0..4)
            .filter(move |&place| {
                mirrors[place].cell().index() > cell.index() && (is_finite || corners[place] == INFINITE)
            })
            .map(move |place| Triangle {
                corners: sorted([1, 2, 3].map(|step| corners[(place + step) % 4])),
                facets: [cell.facet(place), mirrors[place]],
            })
    }

    /// All triangles, in no fixed order.
    pub fn triangles(self) -> impl Iterator<Item = Triangle> {
        (0..self.delaunay.cell_count()).flat_map(move |index| self.own_triangles(CellId::new(index)))
    }

    /// What `find` gives for the triangles, found in parallel and in no fixed order.
    pub fn gather_triangles<T: Copy + Send + Sync>(
        self,
        task: Task,
        find: impl Fn(&Triangle) -> Option<T> + Sync,
    ) -> Result<Buffer<T>> {
        task.gather(self.delaunay.cell_count(), |index, found| {
            self.own_triangles(CellId::new(index))
                .filter_map(|triangle| find(&triangle))
                .try_for_each(|item| found.push(item))
        })
    }

    /// The sorted corners of the finite cells that `keep` accepts, in no fixed order.
    pub fn gather_cells(self, task: Task, keep: impl Fn(CellId) -> bool + Sync) -> Result<Buffer<[u32; 4]>> {
        task.gather(self.delaunay.finite_cells(), |index, found| {
            let cell = CellId::new(index);
            if keep(cell) { found.push(self.delaunay.sorted_vertices(cell)) } else { Ok(()) }
        })
    }
}
