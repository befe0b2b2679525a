//! Candidate triangles and tetrahedra, with their incidences.
//!
//! Simplices are numbered in the order of their sorted corners. A number therefore depends only on the
//! points, and may break a tie.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::Result;
use crate::geometry::triangles::dihedral_cosine;
use crate::geometry::{Incidence, Point, VERTICES_A_JOB};
use crate::runtime::{Buffer, Task, ranges};

/// The number of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TriangleId(u32);

impl TriangleId {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The side that faces corner `corner`.
    #[inline]
    pub fn side(self, corner: usize) -> HalfEdge {
        HalfEdge(3 * self.0 + corner as u32)
    }

    #[inline]
    pub fn sides(self) -> [HalfEdge; 3] {
        [self.side(0), self.side(1), self.side(2)]
    }
}

/// An edge as one of its triangles has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct HalfEdge(u32);

impl HalfEdge {
    #[inline]
    pub fn triangle(self) -> TriangleId {
        TriangleId(self.0 / 3)
    }

    /// Which corner of the triangle it faces.
    #[inline]
    pub fn corner(self) -> usize {
        (self.0 % 3) as usize
    }

    /// The other two sides of its triangle.
    #[inline]
    pub fn siblings(self) -> [Self; 2] {
        [1, 2].map(|step| self.triangle().side((self.corner() + step) % 3))
    }
}

/// A Delaunay triangle that a filter has chosen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    /// In ascending order.
    pub corners: [u32; 3],
    /// The squared radius of the smallest empty ball through them.
    pub ball2: f64,
}

/// Delaunay triangles and tetrahedra, which can be removed but not added.
#[derive(Debug)]
pub(crate) struct Simplices {
    corners: Buffer<[u32; 3]>,
    balls2: Buffer<f64>,
    present: Buffer<bool>,
    at_vertex: Incidence,
    /// For each side, the next on the same edge. They form a cycle, in the order of their numbers.
    next: Buffer<AtomicU32>,
    /// Sorted, as are the corners of each. All their faces are among the triangles.
    pub tetrahedra: Buffer<[u32; 4]>,
}

impl Simplices {
    /// Takes distinct simplices on the vertices `0..vertices`, in any order but each with sorted corners.
    pub fn new(
        task: Task,
        vertices: usize,
        mut triangles: Buffer<Candidate>,
        mut tetrahedra: Buffer<[u32; 4]>,
    ) -> Result<Self> {
        let rank = |&Candidate { corners: [a, b, c], .. }: &Candidate| (u64::from(a) << 32 | u64::from(b), c);
        task.sort_by(&mut triangles, &|a, b| rank(a).cmp(&rank(b)))?;
        let corners = task.tabulate(triangles.len(), |index| triangles[index].corners)?;
        let balls2 = task.tabulate(triangles.len(), |index| triangles[index].ball2)?;
        drop(triangles);
        task.sort_by(&mut tetrahedra, &Ord::cmp)?;
        let simplices = Self {
            present: task.filled(corners.len(), true)?,
            at_vertex: Incidence::new(task, vertices, &corners)?,
            next: task.tabulate(3 * corners.len(), |_| AtomicU32::new(0))?,
            corners,
            balls2,
            tetrahedra,
        };
        simplices.link_sides(task)?;
        Ok(simplices)
    }

    /// Each vertex links the sides of the edges that lead from it to later vertices.
    fn link_sides(&self, task: Task) -> Result<()> {
        task.for_each(ranges(self.vertices(), VERTICES_A_JOB), |vertices| {
            let mut sides = task.buffer::<u64>();
            for vertex in vertices.start as u32..vertices.end as u32 {
                sides.truncate(0);
                for triangle in self.at_vertex.of(vertex).map(TriangleId) {
                    let [a, b, c] = self.corners(triangle);
                    let towards = |end: u32, corner| u64::from(end) << 32 | u64::from(triangle.side(corner).0);
                    if vertex == a {
                        sides.extend_from_slice(&[towards(b, 2), towards(c, 1)])?;
                    } else if vertex == b {
                        sides.push(towards(c, 0))?;
                    }
                }
                sides.sort_unstable();
                for edge in sides.chunk_by(|a, b| a >> 32 == b >> 32) {
                    let mut previous = edge[edge.len() - 1];
                    for &side in edge {
                        self.next[previous as u32 as usize].store(side as u32, Relaxed);
                        previous = side;
                    }
                }
            }
            Ok(())
        })
    }

    pub fn vertices(&self) -> usize {
        self.at_vertex.vertices()
    }

    /// One more than the greatest number of a triangle, present or removed.
    pub fn numbers(&self) -> usize {
        self.corners.len()
    }

    #[inline]
    pub fn has(&self, triangle: TriangleId) -> bool {
        self.present[triangle.index()]
    }

    #[inline]
    pub fn remove(&mut self, triangle: TriangleId) {
        self.present[triangle.index()] = false;
    }

    /// Runs `removals`, and puts back the triangles that it removed if it fails.
    pub fn all_or_nothing(&mut self, task: Task, removals: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = task.tabulate(self.numbers(), |index| self.present[index])?;
        removals(self).inspect_err(|_| self.present = before)
    }

    /// In ascending order.
    #[inline]
    pub fn corners(&self, triangle: TriangleId) -> [u32; 3] {
        self.corners[triangle.index()]
    }

    /// The ends of a side, in the direction that its triangle's corners run.
    #[inline]
    pub fn ends(&self, side: HalfEdge) -> [u32; 2] {
        let [a, b, c] = self.corners(side.triangle());
        [[b, c], [c, a], [a, b]][side.corner()]
    }

    /// The vertex that a side faces.
    #[inline]
    pub fn apex(&self, side: HalfEdge) -> u32 {
        self.corners.as_flattened()[side.0 as usize]
    }

    /// The side of `triangle` that faces `apex`, one of its corners.
    #[inline]
    pub fn side_facing(&self, triangle: TriangleId, apex: u32) -> HalfEdge {
        let [a, b, _] = self.corners(triangle);
        triangle.side(usize::from(apex > a) + usize::from(apex > b))
    }

    /// The two sides of `triangle` that meet at `corner`.
    #[inline]
    pub fn sides_at(&self, triangle: TriangleId, corner: u32) -> [HalfEdge; 2] {
        self.side_facing(triangle, corner).siblings()
    }

    /// The sides that the other triangles, present or removed, have on the same edge.
    #[inline]
    pub fn all_others(&self, side: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone + '_ {
        let mut at = side;
        std::iter::from_fn(move || {
            at = HalfEdge(self.next[at.0 as usize].load(Relaxed));
            (at != side).then_some(at)
        })
    }

    /// The sides that the other present triangles have on the same edge.
    #[inline]
    pub fn others(&self, side: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone + '_ {
        self.all_others(side).filter(|other| self.has(other.triangle()))
    }

    /// The triangles at `vertex`, present or removed, in order.
    #[inline]
    pub fn all_at(&self, vertex: u32) -> impl Iterator<Item = TriangleId> + Clone + '_ {
        self.at_vertex.of(vertex).map(TriangleId)
    }

    /// The present triangles at `vertex`, in order.
    #[inline]
    pub fn at(&self, vertex: u32) -> impl Iterator<Item = TriangleId> + Clone + '_ {
        self.all_at(vertex).filter(|&triangle| self.has(triangle))
    }

    /// The triangle with these sorted corners, present or removed.
    pub fn find(&self, corners: [u32; 3]) -> Option<TriangleId> {
        self.at_vertex.search(corners[0], |triangle| self.corners[triangle as usize].cmp(&corners)).map(TriangleId)
    }

    /// The present triangles.
    pub fn triangles(&self, task: Task) -> Result<Buffer<[u32; 3]>> {
        task.gather(
            self.numbers(),
            |index, found| if self.present[index] { found.push(self.corners[index]) } else { Ok(()) },
        )
    }

    pub fn count_triangles(&self) -> usize {
        self.present.iter().filter(|&&present| present).count()
    }

    /// The squared radius of the smallest empty ball through a triangle's corners.
    #[inline]
    pub fn ball2(&self, triangle: TriangleId) -> f64 {
        self.balls2[triangle.index()]
    }

    /// The cosine of the dihedral angle between the triangles of two sides on one edge.
    #[inline]
    pub fn dihedral_cosine(&self, points: &[Point], side: HalfEdge, other: HalfEdge) -> f64 {
        let ([a, b], at) = (self.ends(side), |vertex: u32| &points[vertex as usize]);
        dihedral_cosine(at(a.min(b)), at(a.max(b)), at(self.apex(side)), at(self.apex(other)))
    }
}
