//! The triangles that the walk has taken so far, and how it wound them.

use crate::error::Result;
use crate::geometry::Point;
use crate::methods::papers::simplices::{HalfEdge, Simplices, TriangleId};
use crate::runtime::{Buffer, Task};

/// The way that a face's corners run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Winding {
    Ascending,
    Descending,
}

impl Winding {
    #[inline]
    pub fn ascending_if(ascends: bool) -> Self {
        if ascends { Self::Ascending } else { Self::Descending }
    }

    /// Ascending corners, made to run this way.
    #[inline]
    pub fn of(self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        if self == Self::Ascending { [a, b, c] } else { [a, c, b] }
    }

    /// The winding of the triangle of `other` that agrees with this winding of the triangle of `side`.
    #[inline]
    pub fn across(self, side: HalfEdge, other: HalfEdge) -> Self {
        // Only the side that faces the middle corner runs from a later vertex to an earlier one.
        let same_direction = (side.corner() == 1) == (other.corner() == 1);
        Self::ascending_if((self == Self::Ascending) != same_direction)
    }
}

/// The faces at a vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct Umbrella {
    pub faces: u32,
    /// Its edges that have a single face: two for each fan that is not closed.
    pub rims: u32,
}

impl Umbrella {
    #[inline]
    pub fn is_closed(self) -> bool {
        self.faces > 0 && self.rims == 0
    }
}

/// Triangles of a complex, at most two on each edge.
pub(super) struct Taken<'a> {
    pub points: &'a [Point],
    pub simplices: &'a Simplices,
    windings: Buffer<Option<Winding>>,
    umbrellas: Buffer<Umbrella>,
}

impl<'a> Taken<'a> {
    pub fn new(task: Task, points: &'a [Point], simplices: &'a Simplices) -> Result<Self> {
        let windings = task.filled(simplices.numbers(), None)?;
        Ok(Self { points, simplices, windings, umbrellas: task.filled(points.len(), Umbrella::default())? })
    }

    /// The winding of a triangle, if it is a face.
    #[inline]
    pub fn winding(&self, triangle: TriangleId) -> Option<Winding> {
        self.windings[triangle.index()]
    }

    #[inline]
    pub fn has(&self, triangle: TriangleId) -> bool {
        self.winding(triangle).is_some()
    }

    #[inline]
    pub fn umbrella(&self, vertex: u32) -> Umbrella {
        self.umbrellas[vertex as usize]
    }

    /// The sides that other faces have on the same edge.
    #[inline]
    pub fn mates(&self, side: HalfEdge) -> impl Iterator<Item = HalfEdge> + '_ {
        self.simplices.all_others(side).filter(|other| self.has(other.triangle()))
    }

    #[inline]
    pub fn mate(&self, side: HalfEdge) -> Option<HalfEdge> {
        self.mates(side).next()
    }

    #[inline]
    pub fn at(&self, vertex: u32) -> impl Iterator<Item = TriangleId> + '_ {
        self.simplices.all_at(vertex).filter(|&triangle| self.has(triangle))
    }

    /// The corners of a triangle, running as `winding` says.
    #[inline]
    pub fn wound(&self, triangle: TriangleId, winding: Winding) -> [&'a Point; 3] {
        winding.of(self.simplices.corners(triangle)).map(|corner| &self.points[corner as usize])
    }

    /// The normal of a triangle, as long as twice its area.
    #[inline]
    pub fn normal(&self, triangle: TriangleId, winding: Winding) -> Point {
        let [a, b, c] = self.wound(triangle, winding);
        (b - a).cross(&(c - a))
    }

    /// Adds a face, whose edges have at most one so far. Says which of its sides have a mate.
    #[inline]
    pub fn add(&mut self, triangle: TriangleId, winding: Winding) -> [bool; 3] {
        self.windings[triangle.index()] = Some(winding);
        self.count(triangle, 1)
    }

    #[inline]
    fn count(&mut self, triangle: TriangleId, change: i32) -> [bool; 3] {
        let mated = triangle.sides().map(|side| self.mate(side).is_some());
        let rims = mated.map(|mated| if mated { -change } else { change });
        for (place, corner) in self.simplices.corners(triangle).into_iter().enumerate() {
            let umbrella = &mut self.umbrellas[corner as usize];
            umbrella.faces = umbrella.faces.wrapping_add_signed(change);
            umbrella.rims = umbrella.rims.wrapping_add_signed(rims[(place + 1) % 3] + rims[(place + 2) % 3]);
        }
        mated
    }

    /// The sides that have no mate.
    pub fn rim_sides(&self, task: Task) -> Result<Buffer<HalfEdge>> {
        task.gather(self.points.len(), |vertex, found| {
            let vertex = vertex as u32;
            if self.umbrella(vertex).rims == 0 {
                return Ok(());
            }
            found.extend(
                self.rim_sides_at(vertex).filter(|&side| self.simplices.ends(side).iter().all(|&end| end >= vertex)),
            )
        })
    }

    fn rim_sides_at(&self, vertex: u32) -> impl Iterator<Item = HalfEdge> + '_ {
        self.at(vertex)
            .flat_map(move |face| self.simplices.sides_at(face, vertex))
            .filter(|&side| self.mate(side).is_none())
    }

    /// Gives back the faces that `keep` refuses.
    pub fn retain(&mut self, task: Task, keep: impl Fn([u32; 3]) -> bool + Sync) -> Result<()> {
        let gone = task.gather(self.windings.len(), |index, gone| {
            let triangle = TriangleId::new(index);
            gone.extend((self.has(triangle) && !keep(self.simplices.corners(triangle))).then_some(triangle))
        })?;
        for &triangle in gone.iter() {
            self.windings[triangle.index()] = None;
            self.count(triangle, -1);
        }
        Ok(())
    }

    /// The faces, each with sorted corners.
    pub fn faces(&self, task: Task) -> Result<Buffer<[u32; 3]>> {
        task.gather(self.windings.len(), |index, faces| {
            let triangle = TriangleId::new(index);
            if self.has(triangle) { faces.push(self.simplices.corners(triangle)) } else { Ok(()) }
        })
    }
}
