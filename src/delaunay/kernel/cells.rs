//! A finished triangulation.

use super::cell::{Cell, CellId, Facet, INFINITE};
use crate::runtime::Buffer;

/// The cells of a triangulation, the finite ones first. A vertex is the index of a point.
#[derive(Debug)]
pub(crate) struct Delaunay {
    pub(super) cells: Buffer<Cell>,
    pub(super) finite: usize,
    pub(super) incident: Buffer<CellId>,
}

impl Delaunay {
    /// The number of cells, finite and infinite.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// The number of finite cells.
    #[inline]
    pub fn finite_cells(&self) -> usize {
        self.finite
    }

    /// The number of infinite cells, and so of the convex hull's triangles.
    pub fn infinite_cells(&self) -> usize {
        self.cells.len() - self.finite
    }

    /// Whether the points are coplanar.
    pub fn is_flat(&self) -> bool {
        self.finite == 0
    }

    #[inline]
    pub fn is_infinite(&self, cell: CellId) -> bool {
        cell.index() >= self.finite
    }

    /// The vertices at a cell's corners, a positive tetrahedron.
    #[inline]
    pub fn vertices(&self, cell: CellId) -> [u32; 4] {
        self.cells[cell.index()].vertices()
    }

    /// The vertices in ascending order: a name for the cell that is the same in every run.
    #[inline]
    pub fn sorted_vertices(&self, cell: CellId) -> [u32; 4] {
        let mut vertices = self.vertices(cell);
        for (i, j) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (vertices[i], vertices[j]) = (vertices[i].min(vertices[j]), vertices[i].max(vertices[j]));
        }
        vertices
    }

    /// The corner of `cell` at `vertex`, which it must have.
    #[inline]
    pub fn corner_of(&self, cell: CellId, vertex: u32) -> usize {
        let [a, b, c, d] = self.vertices(cell);
        debug_assert!([a, b, c, d].contains(&vertex));
        usize::from(b == vertex) + 2 * usize::from(c == vertex) + 3 * usize::from(d == vertex)
    }

    /// The vertex of a facet's cell that is not on the facet.
    #[inline]
    pub fn apex(&self, facet: Facet) -> u32 {
        self.cells[facet.cell().index()].vertex(facet.corner())
    }

    /// A facet's vertices, counter-clockwise seen from outside its cell.
    #[inline]
    pub fn triangle(&self, facet: Facet) -> [u32; 3] {
        self.cells[facet.cell().index()].triangle(facet.corner())
    }

    /// The other side of the same triangle.
    #[inline]
    pub fn mirror(&self, facet: Facet) -> Facet {
        self.cells[facet.cell().index()].mirror(facet.corner())
    }

    /// The mirrors of a cell's four facets.
    #[inline]
    pub fn neighbors(&self, cell: CellId) -> [Facet; 4] {
        self.cells[cell.index()].mirrors()
    }

    /// The one finite face of an infinite cell.
    #[inline]
    pub fn hull_facet(&self, cell: CellId) -> Facet {
        cell.facet(self.corner_of(cell, INFINITE))
    }

    /// Some cell that has `vertex`.
    #[inline]
    pub fn incident_cell(&self, vertex: u32) -> CellId {
        self.incident[vertex as usize]
    }
}
