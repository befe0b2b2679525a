//! Gives caps triangles of the size of those around them, by splitting and flipping edges.

use crate::error::Result;
use crate::finish::draft::{Draft, GONE};
use crate::finish::revision::Revision;
use crate::finish::triangle::cotangent;
use crate::geometry::triangles::{area_vector, corners};
use crate::geometry::{Face, Point};
use crate::mesh::{FaceSide, Sides};
use crate::runtime::{Buffer, Task};

/// An edge is split when it is this many times as long as it should be.
const TOO_LONG: f64 = 4.0 / 3.0;

/// An edge of the collar is never split, so the faces on it need a size of this share of its length.
const COLLAR_SHARE: f64 = 0.6;

/// The rounds of splits in one turn, each of which halves edges, and the rounds of flips after each.
const MOST_SPLIT_ROUNDS: usize = 40;
const MOST_FLIP_ROUNDS: usize = 12;

/// An edge flips when the cotangents across it sum to less than this. At zero, rounding could flip it back.
const FLIP_BELOW: f64 = -0.01;

/// The caps get at most this many vertices for each of the mesh's.
const MOST_GROWTH: usize = 4;

/// The caps that are being reshaped, and the faces at their corners.
pub(super) struct Caps {
    pub revision: Revision,
    /// The first `collar` stay as they are.
    pub faces: Buffer<Face>,
    collar: usize,
    /// For each vertex, the length that its edges should have, and about how far it is from the collar.
    sizes: Buffer<f64>,
    depths: Buffer<f64>,
    most_vertices: usize,
}

/// An edge between two faces of a cap: `[a, b, c]` and `[b, a, d]`.
#[derive(Clone, Copy)]
struct Hinge {
    faces: [u32; 2],
    corners: [u32; 4],
}

impl Caps {
    /// Takes the cap faces that have no `spared` corner.
    pub fn new(task: Task, draft: &Draft, spared: &[bool]) -> Result<Self> {
        let mut revision = Revision::of(task, draft)?;
        let mut caps = task.buffer();
        for face in &mut revision.draft.faces[draft.first_cap..] {
            if face.iter().all(|&vertex| !spared[vertex as usize]) {
                face.iter().for_each(|&vertex| revision.changed[vertex as usize] = true);
                caps.push(std::mem::replace(face, GONE))?;
            }
        }
        let is_collar = |face: &Face| *face != GONE && face.iter().any(|&vertex| revision.changed[vertex as usize]);
        let mut faces = task.collect(revision.draft.faces.iter().copied().filter(is_collar))?;
        let collar = faces.len();
        faces.extend_from_slice(&caps)?;

        let length = |[a, b, _]: Face| (draft.points[a as usize] - draft.points[b as usize]).norm();
        let mut sums = task.filled(draft.points.len(), (0.0, 0.0))?;
        for side in draft.faces[..draft.first_cap].iter().flat_map(|&face| corners(face)) {
            let sum = &mut sums[side[0] as usize];
            *sum = (sum.0 + length(side), sum.1 + 1.0);
        }
        let all = sums.iter().fold((0.0, 0.0), |all, sum| (all.0 + sum.0, all.1 + sum.1));
        // The mesh's mean counts as one edge at each vertex, which serves those that only caps have.
        let mut sizes =
            task.tabulate(sums.len(), |vertex| (sums[vertex].0 + all.0 / all.1) / (sums[vertex].1 + 1.0))?;
        for side in Sides::new(task, sizes.len(), &faces)?.edges(&faces) {
            if (side.face as usize) < collar && side.beyond.is_some_and(|other| other as usize >= collar) {
                let length = length([side.ends[0], side.ends[1], 0]);
                side.ends.iter().for_each(|&end| sizes[end as usize] = sizes[end as usize].max(COLLAR_SHARE * length));
            }
        }
        let (depths, most_vertices) = (task.filled(sizes.len(), 0.0)?, (1 + MOST_GROWTH) * sizes.len());
        Ok(Self { revision, faces, collar, sizes, depths, most_vertices })
    }

    fn point(&self, vertex: u32) -> Point {
        self.revision.draft.points[vertex as usize]
    }

    /// Whether no lower grade would split more.
    pub fn is_fine(&self, grade: f64) -> bool {
        self.sizes.iter().zip(self.depths.iter()).all(|(size, depth)| !(grade * depth).gt(size))
    }

    /// Splits edges until each is as short as its size, or as `grade` times its depth.
    pub fn refine(&mut self, task: Task, grade: f64) -> Result<()> {
        for _ in 0..MOST_SPLIT_ROUNDS {
            for _ in 0..MOST_FLIP_ROUNDS {
                if self.flip(task)? == 0 {
                    break;
                }
            }
            if self.split(task, grade)? == 0 {
                break;
            }
        }
        Ok(())
    }

    /// The hinges with a positive `urge`, the most urgent first, but no two on one face.
    fn hinges(&self, task: Task, urge: impl Fn([u32; 4]) -> f64) -> Result<Buffer<Hinge>> {
        let wing =
            |face: u32, [a, b]: [u32; 2]| self.faces[face as usize].iter().fold(a ^ b, |odd, corner| odd ^ corner);
        let hinge = |side: FaceSide| {
            let other = side.beyond.filter(|_| side.face as usize >= self.collar && !side.is_flipped(&self.faces))?;
            let corners = [side.ends[0], side.ends[1], wing(side.face, side.ends), wing(other, side.ends)];
            Some((urge(corners), Hinge { faces: [side.face, other], corners })).filter(|(urge, _)| *urge > 0.0)
        };
        let sides = Sides::new(task, self.sizes.len(), &self.faces)?;
        let mut urgent = task.collect(sides.edges(&self.faces).filter_map(hinge))?;
        task.sort_by(&mut urgent, &|a, b| b.0.total_cmp(&a.0).then(a.1.corners.cmp(&b.1.corners)))?;
        let mut taken = task.filled(self.faces.len(), false)?;
        task.collect(urgent.iter().map(|&(_, hinge)| hinge).filter(|hinge| {
            let is_free = hinge.faces.iter().all(|&face| !taken[face as usize]);
            hinge.faces.iter().for_each(|&face| taken[face as usize] |= is_free);
            is_free
        }))
    }

    fn split(&mut self, task: Task, grade: f64) -> Result<usize> {
        let mean = |values: &[f64], a: u32, b: u32| values[a as usize].midpoint(values[b as usize]);
        let mut hinges = self.hinges(task, |[a, b, ..]| {
            let length = (self.point(a) - self.point(b)).norm();
            if length > TOO_LONG * mean(&self.sizes, a, b).max(grade * mean(&self.depths, a, b)) { length } else { 0.0 }
        })?;
        hinges.truncate(self.most_vertices - self.sizes.len());
        for &Hinge { faces, corners: around @ [a, b, c, d] } in hinges.iter() {
            let point = self.point(a) + (self.point(b) - self.point(a)) / 2.0;
            let depth_by = |vertex: u32| self.depths[vertex as usize] + (self.point(vertex) - point).norm();
            let nearest = around.into_iter().fold(a, |best, it| if depth_by(it) < depth_by(best) { it } else { best });
            self.depths.push(depth_by(nearest))?;
            self.sizes.push(mean(&self.sizes, a, b))?;
            let middle = self.revision.add_vertex(point, nearest, false)?;
            (self.faces[faces[0] as usize], self.faces[faces[1] as usize]) = ([a, middle, c], [b, middle, d]);
            self.faces.extend([[middle, b, c], [middle, a, d]])?;
        }
        Ok(hinges.len())
    }

    /// Flips toward a Delaunay triangulation.
    fn flip(&mut self, task: Task) -> Result<usize> {
        let points = &self.revision.draft.points;
        let mut edges =
            task.collect(self.faces.iter().flat_map(|&face| corners(face)).map(|[a, b, _]| [a.min(b), a.max(b)]))?;
        task.sort_by(&mut edges, &Ord::cmp)?;
        let mut hinges = self.hinges(task, |[a, b, c, d]| {
            let urge = FLIP_BELOW - cotangent(points, [c, a, b]) - cotangent(points, [d, a, b]);
            let is_sound = || {
                area_vector(points, [a, d, c]).dot(&area_vector(points, [b, c, d])) > 0.0
                    && c != d
                    && edges.binary_search(&[c.min(d), c.max(d)]).is_err()
            };
            if urge > 0.0 && is_sound() { urge } else { 0.0 }
        })?;
        // Two flips could make the same edge.
        let wings = |&Hinge { corners: [.., c, d], .. }: &Hinge| [c.min(d), c.max(d)];
        task.sort_by(&mut hinges, &|a, b| (wings(a), a.faces).cmp(&(wings(b), b.faces)))?;
        hinges.dedup_by(|a, b| wings(a) == wings(b));
        for &Hinge { faces, corners: [a, b, c, d] } in hinges.iter() {
            (self.faces[faces[0] as usize], self.faces[faces[1] as usize]) = ([a, d, c], [b, c, d]);
        }
        Ok(hinges.len())
    }

    pub fn into_revision(mut self) -> Result<Revision> {
        let draft = &mut self.revision.draft;
        draft.points.iter_mut().for_each(|point| *point = draft.grid.round(*point));
        draft.faces.extend_from_slice(&self.faces[self.collar..])?;
        Ok(self.revision)
    }
}
