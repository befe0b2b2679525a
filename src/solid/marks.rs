//! What a surface with holes says of each tetrahedron.
//!
//! A point is good when its faces are Delaunay triangles that close up around it. This umbrella splits
//! the tetrahedra at the point in two, and one side is in and the other out.

use super::facing;
use super::stars::Stars;
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

/// What the good corners of a cell say of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    In,
    Out,
    /// It has no good corner, or they are evenly divided.
    Unknown,
}

/// The side of each good point's umbrella that each of its cells is on.
pub(crate) struct Marks<'a> {
    pub points: &'a [Point],
    pub delaunay: &'a Delaunay,
    stars: Stars<'a>,
    /// For each point, the side of its umbrella that is in: 1 or -1, or 0 if the point is not good.
    inner: Buffer<i8>,
}

impl<'a> Marks<'a> {
    /// `faces` form a manifold, and may be in any order and winding. Those that are not Delaunay are holes.
    pub fn new(task: Task, points: &'a [Point], delaunay: &'a Delaunay, faces: &[[u32; 3]]) -> Result<Self> {
        let stars = Stars::new(task, points.len(), delaunay, faces)?;
        let inner = facing::inner_sides(task, points, &stars)?;
        Ok(Self { points, delaunay, stars, inner })
    }

    /// Whether a triangle is a face of the surface.
    #[inline]
    pub fn is_face(&self, facet: Facet) -> bool {
        self.stars.is_face(facet)
    }

    #[inline]
    pub fn is_good(&self, vertex: u32) -> bool {
        self.inner[vertex as usize] != 0
    }

    /// What each corner says of a finite cell: 1 for in, -1 for out, and 0 if it is not good.
    #[inline]
    pub fn votes(&self, cell: CellId) -> [i8; 4] {
        let vertices = self.delaunay.vertices(cell);
        std::array::from_fn(|corner| self.stars.side(cell.facet(corner)) * self.inner[vertices[corner] as usize])
    }

    #[inline]
    pub fn of_cell(&self, cell: CellId) -> Mark {
        if self.delaunay.is_infinite(cell) {
            return Mark::Out;
        }
        match self.votes(cell).iter().sum() {
            0 => Mark::Unknown,
            1.. => Mark::In,
            _ => Mark::Out,
        }
    }
}
