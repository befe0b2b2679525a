//! The cells around each point, split in two by its umbrella.

use std::ops::Range;
use std::sync::atomic::AtomicI8;
use std::sync::atomic::Ordering::Relaxed;

use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::error::Result;
use crate::geometry::triangles::sorted;
use crate::runtime::{Buffer, Groups, Task};

/// The agreement between the names of the sides at two points or clusters: positive if they match.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link<Sign = i8> {
    pub ends: [u32; 2],
    pub sign: Sign,
}

/// The cells around each point, split by its umbrella.
pub(super) struct Stars<'a> {
    pub delaunay: &'a Delaunay,
    /// For each cell, a bit for each facet that is a face.
    faces: Buffer<u8>,
    /// For each corner of each cell, a side of the umbrella there: 1 or -1, named as the flood fell.
    sides: Buffer<AtomicI8>,
}

impl<'a> Stars<'a> {
    /// No star is split yet.
    pub fn new(task: Task, points: usize, delaunay: &'a Delaunay, faces: &[[u32; 3]]) -> Result<Self> {
        let faces = face_masks(task, points, delaunay, faces)?;
        Ok(Self { delaunay, faces, sides: task.tabulate(4 * delaunay.cell_count(), |_| AtomicI8::new(0))? })
    }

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
    let by_least = || faces.iter().copied().map(sorted).map(|[least, y, z]| (least, [y, z]));
    let others = Groups::new(task, vertices, [0; 2], by_least)?;
    task.tabulate(delaunay.cell_count(), |index| {
        let cell = CellId::new(index);
        let ([a, b, c, d], mut mask) = (delaunay.sorted_vertices(cell), 0);
        let mut note = |found: bool, apex: u32| mask |= u8::from(found) << delaunay.corner_of(cell, apex);
        let (mut abc, mut abd, mut acd) = (false, false, false);
        for &[y, z] in others.of(a) {
            (abc, abd, acd) = (abc | ((y == b) & (z == c)), abd | ((y == b) & (z == d)), acd | ((y == c) & (z == d)));
        }
        note(abc, d);
        note(abd, c);
        note(acd, b);
        note(others.of(b).contains(&[c, d]), a);
        mask
    })
}
