//! The search for two faces that cross.
//!
//! The faces go into a tree of boxes, and each is tested against the earlier ones whose boxes meet its own. That
//! alone is quadratic around a *hub*, a vertex with very many faces, since all their boxes hold it. So each hub's
//! faces come together, after the ordinary ones. A run of them lies in the pyramid from the hub to a small box,
//! and a hub's face skips every box or pyramid that a plane through one of its edges parts from it.
//!
//! Long, thin faces with no hub in common can still have many boxes that meet, and each such pair is tested.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::cloud::{Entry, Node, Tree, order};
use crate::error::Result;
use crate::geometry::exact::{facing_axis, orient3d, triangles_cross, turn};
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task, ranges};

/// A vertex with more faces than this is a hub. With fewer, testing every pair costs less than avoiding it.
const MOST_ORDINARY_FACES: u32 = 128;

/// The faces in one job of the search.
const FACES_A_JOB: usize = 1 << 10;

/// Two faces that cross, the lower first, if any do. No face may be flat.
pub(crate) fn crossing_pair(task: Task, points: &[Point], faces: &[[u32; 3]]) -> Result<Option<[u32; 2]>> {
    if faces.is_empty() {
        return Ok(None);
    }
    let search = Search::new(task, points, faces)?;
    let found = task.map(ranges(faces.len(), FACES_A_JOB), |range| {
        range.map(|at| task.check().map(|()| search.earlier_crossing(at))).find_map(Result::transpose).transpose()
    })?;
    Ok(found.into_iter().flatten().next())
}

/// Enough pairs of faces that cross to show every place where any do. No face may be flat.
#[cfg(feature = "finish")]
pub(crate) fn crossing_pairs(task: Task, points: &[Point], faces: &[[u32; 3]]) -> Result<Buffer<[u32; 2]>> {
    if faces.is_empty() {
        return Ok(task.buffer());
    }
    let search = Search::new(task, points, faces)?;
    task.gather(faces.len(), |at, pairs| task.check().and_then(|()| pairs.extend(search.earlier_crossing(at))))
}

/// Whether two faces, each as its vertices and their places, meet outside the vertex or edge that they share.
#[inline]
pub(crate) fn faces_cross((a, p): ([u32; 3], [Point; 3]), (b, q): ([u32; 3], [Point; 3])) -> bool {
    // `triangles_cross` would take two vertices at one place for a shared one.
    let touch = (0..3).any(|i| (0..3).any(|j| p[i] == q[j] && a[i] != b[j]));
    touch || triangles_cross(p, q)
}

struct Face {
    index: u32,
    corners: [u32; 3],
    /// The corner with the most faces, if it is a hub.
    hub: Option<u32>,
    bounds: Aabb,
}

struct Search<'a> {
    points: &'a [Point],
    /// In the order of their hubs, and then in k-d order.
    faces: Buffer<Face>,
    /// The boxes of the faces.
    tree: Tree,
    /// The same nodes, with the boxes of the faces' corners other than their hubs.
    bases: Tree,
}

impl<'a> Search<'a> {
    fn new(task: Task, points: &'a [Point], faces: &[[u32; 3]]) -> Result<Self> {
        let mut degrees = task.filled(points.len(), 0u32)?;
        for job in faces.chunks(FACES_A_JOB) {
            task.check()?;
            job.as_flattened().iter().for_each(|&corner| degrees[corner as usize] += 1);
        }
        let hubs = task.tabulate(faces.len(), |face| {
            let hubs = faces[face].into_iter().filter(|&corner| degrees[corner as usize] > MOST_ORDINARY_FACES);
            hubs.max_by_key(|&corner| degrees[corner as usize])
        })?;
        let around = |face: usize, without: Option<u32>| {
            let corners = faces[face].into_iter().filter(|&corner| Some(corner) != without);
            Aabb::around(corners.map(|corner| points[corner as usize]))
        };

        let mut entries =
            task.tabulate(faces.len(), |face| Entry { point: around(face, hubs[face]).low, source: face as u32 })?;
        let hub_of = |entry: &Entry| hubs[entry.source as usize];
        if hubs.iter().any(Option::is_some) {
            task.sort_by(&mut entries, &|a, b| hub_of(a).cmp(&hub_of(b)))?;
        }
        let mut in_order = task.with_capacity(faces.len())?;
        for group in entries.chunk_by(|a, b| hub_of(a) == hub_of(b)) {
            let (order, first) = (order(task, group.len(), None, &|at| group[at])?, in_order.len());
            task.extend_with(&mut in_order, first + group.len(), |at| group[order[at - first] as usize].source)?;
        }
        drop(entries);

        let sorted = task.tabulate(faces.len(), |at| {
            let face = in_order[at] as usize;
            Face { index: face as u32, corners: faces[face], hub: hubs[face], bounds: around(face, None) }
        })?;
        let base = |face: &Face| face.hub.map_or(face.bounds, |hub| around(face.index as usize, Some(hub)));
        let (tree, bases) = task.join(
            || Tree::over(task, sorted.len(), &|at| sorted[at].bounds),
            || Tree::over(task, sorted.len(), &|at| base(&sorted[at])),
        );
        Ok(Self { points, faces: sorted, tree: tree?, bases: bases? })
    }

    /// The face at `at` and one before it that it crosses, if there is one.
    fn earlier_crossing(&self, at: usize) -> Option<[u32; 2]> {
        let (face, mut found) = (&self.faces[at], None);
        let may_meet = |node| {
            self.tree.span(node).start < at
                && self.tree.bounds(node).meets(&face.bounds)
                && !(face.hub.is_some() && self.is_clear_of(face, node))
        };
        self.tree.descend(may_meet, |leaf| {
            let span = self.tree.span(leaf);
            let earlier = &self.faces[span.start..span.end.min(at)];
            found = found.or_else(|| earlier.iter().find(|it| it.bounds.meets(&face.bounds) && self.cross(face, it)));
        });
        found.map(|other| [other.index.min(face.index), other.index.max(face.index)])
    }

    fn cross(&self, a: &Face, b: &Face) -> bool {
        faces_cross((a.corners, self.places(a)), (b.corners, self.places(b)))
    }

    /// Whether a plane shows that `face` meets the faces under `node` nowhere but in a hub that they share.
    fn is_clear_of(&self, face: &Face, node: Node) -> bool {
        let span = self.tree.span(node);
        let hub = self.faces[span.start].hub.filter(|&hub| self.faces[span.end - 1].hub == Some(hub));
        let Aabb { low, high } = if hub.is_some() { self.bases.bounds(node) } else { self.tree.bounds(node) };
        let box_lies = |beyond: Ordering, side_of: &dyn Fn(&Point) -> Ordering| {
            (0..8).all(|bits: usize| side_of(&Point::from_fn(|axis, _| [low, high][bits >> axis & 1][axis])) == beyond)
        };
        let all_lies = |beyond: Ordering, side_of: &dyn Fn(&Point) -> Ordering| {
            let hub_is_clear = |hub: u32| match side_of(&self.points[hub as usize]) {
                Equal => face.corners.contains(&hub),
                side => side == beyond,
            };
            hub.is_none_or(hub_is_clear) && box_lies(beyond, side_of)
        };

        let [a, b, c] = &self.places(face);
        let edges = [(a, b), (b, c), (c, a)];
        let beyond_an_edge = |axis| edges.iter().any(|(p, q)| all_lies(Less, &|point| turn(p, &axis, q, point)));
        let beyond_the_plane = |side| all_lies(side, &|point| orient3d(a, b, c, point));
        let apart_seen_from = |hub: u32| {
            let eye = &self.points[hub as usize];
            let side = orient3d(a, b, c, eye);
            side != Equal && edges.iter().any(|(p, q)| box_lies(side, &|point| orient3d(p, q, eye, point)))
        };
        facing_axis(a, b, c).is_some_and(beyond_an_edge)
            || hub.is_some_and(apart_seen_from)
            || [Less, Greater].into_iter().any(beyond_the_plane)
    }

    fn places(&self, face: &Face) -> [Point; 3] {
        face.corners.map(|corner| self.points[corner as usize])
    }
}
