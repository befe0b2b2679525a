//! What a surface with holes says of each tetrahedron.
//!
//! A point is good when its faces are Delaunay triangles that close up around it. This umbrella splits
//! the tetrahedra at the point in two, and one side is in and the other out.

use std::ops::Range;
use std::sync::atomic::AtomicI8;
use std::sync::atomic::Ordering::Relaxed;

use super::facing::{self, Link};
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::delaunay::voronoi::sorted;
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
        let stars = Stars {
            delaunay,
            faces: face_masks(task.part(0.0, 0.3), points.len(), delaunay, faces)?,
            sides: task.tabulate(4 * delaunay.cell_count(), |_| AtomicI8::new(0))?,
        };
        let inner = facing::inner_sides(task.part(0.3, 1.0), points, &stars)?;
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

/// The cells around each point, split by its umbrella.
pub(super) struct Stars<'a> {
    pub delaunay: &'a Delaunay,
    /// For each cell, a bit for each facet that is a face.
    faces: Buffer<u8>,
    /// For each corner of each cell, a side of the umbrella there: 1 or -1, named as the flood fell.
    sides: Buffer<AtomicI8>,
}

impl Stars<'_> {
    #[inline]
    pub fn is_face(&self, facet: Facet) -> bool {
        self.faces[facet.cell().index()] >> facet.corner() & 1 == 1
    }

    /// The side that a facet's cell is on, of the umbrella at the facet's apex.
    #[inline]
    pub fn side(&self, corner: Facet) -> i8 {
        self.sides[corner.index()].load(Relaxed)
    }

    /// Splits the stars of a block of points. Gives which of them are good, and the edges of the surface
    /// between those.
    pub fn split(&self, task: Task, block: Range<u32>) -> Result<(Vec<bool>, Buffer<Link>)> {
        let (mut good, mut links, mut star) = (Vec::with_capacity(block.len()), task.buffer(), task.buffer());
        for vertex in block.clone() {
            good.push(self.flood(vertex, &mut star)?);
            if good.last() == Some(&false) {
                continue;
            }
            // The cells on one side of the umbrella have each of its faces once.
            for &corner in star.iter().filter(|&&corner| self.side(corner) > 0) {
                let (cell, faces) = (corner.cell(), self.faces[corner.cell().index()] & !(1 << corner.corner()));
                for other in (0..4).filter(|&other| faces & !(1 << other) != 0).map(|other| cell.facet(other)) {
                    let neighbor = self.delaunay.apex(other);
                    if (block.start..vertex).contains(&neighbor) && good[(neighbor - block.start) as usize] {
                        links.push(Link { ends: [vertex, neighbor], sign: self.side(other) })?;
                    }
                }
            }
        }
        Ok((good, links))
    }

    /// Spreads over the cells at `vertex`, changing side at each face, and says whether that split them.
    #[inline]
    fn flood(&self, vertex: u32, star: &mut Buffer<Facet>) -> Result<bool> {
        let corner_in = |cell: CellId| cell.facet(self.delaunay.corner_of(cell, vertex));
        let first = corner_in(self.delaunay.incident_cell(vertex));
        self.sides[first.index()].store(1, Relaxed);
        star.truncate(0);
        star.resize(64, first)?;
        let (mut next, mut found, mut consistent, mut split) = (0, 1, true, false);
        while next < found {
            if star.len() < found + 3 {
                star.resize(2 * found, first)?;
            }
            let (cell, corner, side) = (star[next].cell(), star[next].corner(), self.side(star[next]));
            for across in [corner ^ 1, corner ^ 2, corner ^ 3] {
                let beyond = corner_in(self.delaunay.mirror(cell.facet(across)).cell());
                let wanted = side * (1 - 2 * (self.faces[cell.index()] >> across & 1) as i8);
                let seen = self.side(beyond);
                self.sides[beyond.index()].store(wanted, Relaxed);
                consistent &= seen != -wanted;
                star[found] = beyond;
                found += usize::from(seen == 0);
            }
            split |= side < 0;
            next += 1;
        }
        star.truncate(found);
        Ok(consistent && split)
    }
}

/// For each cell, a bit for each of its facets that is among `faces`.
pub(super) fn face_masks(task: Task, vertices: usize, delaunay: &Delaunay, faces: &[[u32; 3]]) -> Result<Buffer<u8>> {
    // A counting sort lists the other two corners of the faces by their least corner.
    let mut starts = task.filled(vertices + 1, 0)?;
    faces.iter().for_each(|&face| starts[sorted(face)[0] as usize] += 1);
    (1..=vertices).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
    let mut others = task.filled(faces.len(), [0; 2])?;
    for [least, y, z] in faces.iter().copied().map(sorted) {
        starts[least as usize] -= 1;
        others[starts[least as usize]] = [y, z];
    }
    let faces_from = |least: u32| &others[starts[least as usize]..starts[least as usize + 1]];
    task.tabulate(delaunay.cell_count(), |index| {
        let cell = CellId::new(index);
        let ([a, b, c, d], mut mask) = (delaunay.sorted_vertices(cell), 0);
        let mut note = |found: bool, apex: u32| mask |= u8::from(found) << delaunay.corner_of(cell, apex);
        let (mut abc, mut abd, mut acd) = (false, false, false);
        for &[y, z] in faces_from(a) {
            (abc, abd, acd) = (abc | ((y == b) & (z == c)), abd | ((y == b) & (z == d)), acd | ((y == c) & (z == d)));
        }
        note(abc, d);
        note(abd, c);
        note(acd, b);
        note(faces_from(b).contains(&[c, d]), a);
        mask
    })
}
