//! A tetrahedron in 32 bytes, and the handles that name it and its faces.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// The vertex at infinity, which every triangle of the convex hull is joined to.
pub(crate) const INFINITE: u32 = u32::MAX;

/// The most cells there can be: a [`Facet`] spends two of its 32 bits on the corner.
pub(super) const MAX_CELLS: usize = 1 << 30;

/// The bit of a cell's first vertex that marks it as unused. That vertex is never infinite.
pub(super) const VACANT: u32 = 1 << 31;

/// The corners of the face opposite each corner, counter-clockwise seen from outside the cell.
pub(super) const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// A tetrahedron, finite or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellId(pub(super) u32);

impl CellId {
    #[inline(always)]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The face opposite `corner`.
    #[inline(always)]
    pub fn facet(self, corner: usize) -> Facet {
        Facet(self.0 << 2 | corner as u32)
    }
}

/// One side of a triangle: a cell, and the corner of it that the triangle lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Facet(pub(super) u32);

impl Facet {
    /// Four times the cell's index, plus the corner.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn cell(self) -> CellId {
        CellId(self.0 >> 2)
    }

    #[inline(always)]
    pub fn corner(self) -> usize {
        self.0 as usize & 3
    }
}

/// Four vertices in positive order, and across from each the neighbor's side of the face.
///
/// The fields are atomic because a thread may walk through cells that another is rewriting. What orders
/// the accesses that matter is the claims on vertices, so all of them are relaxed: plain loads and stores.
#[derive(Debug)]
#[repr(align(32))]
pub(super) struct Cell {
    vertices: [AtomicU32; 4],
    mirrors: [AtomicU32; 4],
}

impl Cell {
    pub fn vacant() -> Self {
        Self { vertices: [VACANT, 0, 0, 0].map(AtomicU32::new), mirrors: Default::default() }
    }

    #[inline(always)]
    pub fn is_vacant(&self) -> bool {
        self.vertex(0) & VACANT != 0
    }

    #[inline(always)]
    pub fn vertex(&self, corner: usize) -> u32 {
        self.vertices[corner & 3].load(Relaxed)
    }

    #[inline(always)]
    pub fn vertices(&self) -> [u32; 4] {
        [self.vertex(0), self.vertex(1), self.vertex(2), self.vertex(3)]
    }

    #[inline(always)]
    pub fn triangle(&self, corner: usize) -> [u32; 3] {
        let [a, b, c] = FACES[corner];
        [self.vertex(a), self.vertex(b), self.vertex(c)]
    }

    #[inline(always)]
    pub fn mirror(&self, corner: usize) -> Facet {
        Facet(self.mirrors[corner & 3].load(Relaxed))
    }

    #[inline(always)]
    pub fn mirrors(&self) -> [Facet; 4] {
        [self.mirror(0), self.mirror(1), self.mirror(2), self.mirror(3)]
    }

    #[inline(always)]
    pub fn set_vertex(&self, corner: usize, vertex: u32) {
        self.vertices[corner].store(vertex, Relaxed);
    }

    #[inline(always)]
    pub fn set_vertices(&self, vertices: [u32; 4]) {
        (0..4).for_each(|corner| self.set_vertex(corner, vertices[corner]));
    }

    #[inline(always)]
    pub fn set_mirror(&self, corner: usize, mirror: Facet) {
        self.mirrors[corner].store(mirror.0, Relaxed);
    }
}

/// Makes two facets each other's mirror.
#[inline(always)]
pub(super) fn glue(cells: &[Cell], a: Facet, b: Facet) {
    cells[a.cell().index()].set_mirror(a.corner(), b);
    cells[b.cell().index()].set_mirror(b.corner(), a);
}

/// Starts to load a cell that will soon be read.
#[inline(always)]
pub(super) fn prefetch(cells: &[Cell], id: CellId) {
    let address = cells.as_ptr().wrapping_add(id.index());
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it faults at no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
