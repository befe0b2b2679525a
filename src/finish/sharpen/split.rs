//! Puts a vertex on each edge that crosses a crease, and in each face that cuts off a corner.

use super::sheets::Sheets;
use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::revision::Revision;
use crate::finish::triangle::Triangle;
use crate::geometry::triangles::{corners, unit_normal};
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Forest, Task};

/// Two sheets make a crease when their normals differ by 25° to 160°. These are the cosines.
const BLUNTEST: f64 = 0.906;
const SHARPEST: f64 = -0.94;

/// A new vertex is at most this far from what it splits, in sizes of the sheet or lengths of the edge.
const FARTHEST: f64 = 1.5;

/// A crease crosses at least this many edges. Fewer are a bump.
const FEWEST_EDGES: u32 = 8;

/// Three sheets make a corner when their normals span at least this volume.
const LEAST_VOLUME: f64 = 0.1;

/// Newton steps toward where curved sheets meet.
const STEPS: usize = 3;

/// Noise removal rounds a crease over this many rings of vertices, beyond the edges that cross it.
const ROUNDED_RINGS: usize = 2;

/// The edges that cross a crease.
pub(super) struct Creases<'a> {
    draft: &'a Draft,
    sheets: &'a Sheets<'a>,
    /// Sorted by their ends, the lower first. Each has its point on the crease.
    edges: Buffer<([u32; 2], Point)>,
}

/// The mesh with its creases, in which some faces are flat or folded.
pub(super) struct Split {
    pub revision: Revision,
    /// The unit normal that each face should have.
    pub normals: Buffer<Point>,
    /// How many sheets each vertex is on.
    pub ranks: Buffer<u8>,
}

impl<'a> Creases<'a> {
    pub fn find(task: Task, draft: &'a Draft, sheets: &'a Sheets) -> Result<Self> {
        let mut found = Self { draft, sheets, edges: task.buffer() };
        let mut edges = task.gather(draft.faces.len(), |face, edges| {
            let sides = corners(draft.faces[face]).map(|[a, b, _]| [a.min(b), a.max(b)]);
            edges.extend(sides.into_iter().filter_map(|ends| Some((ends, found.crossing(ends)?))))
        })?;
        task.sort_by(&mut edges, &|a, b| a.0.cmp(&b.0))?;
        edges.dedup_by(|a, b| a.0 == b.0);

        let mut parents = Forest::singletons(task, draft.points.len())?;
        let (mut chains, mut lengths) = (Forest::new(&mut parents), task.filled(draft.points.len(), 0)?);
        edges.iter().for_each(|&([a, b], _)| _ = chains.join(a, b, false));
        edges.iter().for_each(|&([a, _], _)| lengths[chains.root(a)] += 1);
        edges.retain(|&([a, _], _)| lengths[chains.root(a)] >= FEWEST_EDGES);
        found.edges = edges;
        Ok(found)
    }

    fn point(&self, vertex: u32) -> Point {
        self.draft.points[vertex as usize]
    }

    /// Where the edge crosses a crease, if it does.
    fn crossing(&self, ends @ [a, b]: [u32; 2]) -> Option<Point> {
        if !self.sheets.is_kinked(ends) {
            return None;
        }
        // Where it would cross if the two sheets were unfolded, so that crossings keep the order of their edges.
        let (from, to) = (self.point(a), self.point(b));
        let (near, far) = (self.sheets.tangent(b, &from).height.abs(), self.sheets.tangent(a, &to).height.abs());
        let start = from + (to - from) * if near + far > 0.0 { near / (near + far) } else { 0.5 };
        let mut point = start;
        for _ in 0..STEPS {
            let [first, second] = ends.map(|end| self.sheets.tangent(end, &point));
            let cosine = Some(first.normal.dot(&second.normal)).filter(|it| (SHARPEST..BLUNTEST).contains(it))?;
            let steps = [first.height - cosine * second.height, second.height - cosine * first.height];
            point -= (first.normal * steps[0] + second.normal * steps[1]) / (1.0 - cosine * cosine);
        }
        ((point - start).norm() <= FARTHEST * self.sheets.size(a).max((to - from).norm())).then_some(point)
    }

    /// Where the sheets of a face's three corners meet, if that is nearby.
    fn corner(&self, face: Face, start: Point) -> Option<Point> {
        let mut point = start;
        for _ in 0..STEPS {
            let [a, b, c] = face.map(|vertex| self.sheets.tangent(vertex, &point));
            let duals = [b.normal.cross(&c.normal), c.normal.cross(&a.normal), a.normal.cross(&b.normal)];
            let volume = Some(a.normal.dot(&duals[0])).filter(|volume| volume.abs() >= LEAST_VOLUME)?;
            point -= (duals[0] * a.height + duals[1] * b.height + duals[2] * c.height) / volume;
        }
        ((point - start).norm() <= 2.0 * FARTHEST * self.sheets.size(face[0])).then_some(point)
    }

    /// Splits all but the edges at `spared` vertices.
    pub fn split(&self, task: Task, spared: &[bool]) -> Result<Split> {
        let (draft, mut revision) = (self.draft, Revision::of(task, self.draft)?);
        let mut middles = task.buffer();
        for &([a, b], point) in self.edges.iter().filter(|(ends, _)| ends.iter().all(|&end| !spared[end as usize])) {
            middles.push(([a, b], revision.add_vertex(point, a, true)?))?;
            (revision.changed[a as usize], revision.changed[b as usize]) = (true, true);
        }
        if self.sheets.noise > 0.0 {
            self.flatten_shoulders(task, &mut revision, spared)?;
        }
        let ranks = task.tabulate(revision.origins.len(), |vertex| if vertex < spared.len() { 1 } else { 2 })?;
        revision.draft.faces.truncate(0);
        let mut split = Split { revision, normals: task.with_capacity(draft.faces.len())?, ranks };
        for &face in draft.faces.iter() {
            task.check()?;
            let is_near = face.iter().any(|&vertex| split.revision.changed[vertex as usize]);
            let middle = |[a, b, _]: Face| {
                let at = is_near.then(|| middles.binary_search_by_key(&[a.min(b), a.max(b)], |middle| middle.0))?;
                Some(middles[at.ok()?].1)
            };
            self.split_face(&mut split, face, corners(face).map(middle))?;
        }
        split.revision.draft.first_cap += split.normals.len() - draft.faces.len();
        Ok(split)
    }

    /// Moves the vertices beside the creases back onto their sheets.
    fn flatten_shoulders(&self, task: Task, revision: &mut Revision, spared: &[bool]) -> Result<()> {
        for _ in 0..ROUNDED_RINGS {
            let is_near = |face: &&Face| face.iter().any(|&vertex| revision.changed[vertex as usize]);
            let near = task.collect(self.draft.faces.iter().filter(is_near).flatten())?;
            near.iter().for_each(|&&vertex| revision.changed[vertex as usize] = !spared[vertex as usize]);
        }
        for vertex in (0..spared.len()).filter(|&vertex| revision.changed[vertex]) {
            let (point, tangent) =
                (self.draft.points[vertex], self.sheets.tangent(vertex as u32, &self.draft.points[vertex]));
            revision.draft.points[vertex] = self.draft.grid.round(point - tangent.normal * tangent.height);
        }
        Ok(())
    }

    /// Adds the pieces of a face, whose sides have these `middles`.
    fn split_face(&self, split: &mut Split, face: Face, middles: [Option<u32>; 3]) -> Result<()> {
        let old = unit_normal(&self.draft.points, face);
        // A piece belongs to the sheet of some old corners, if they agree. Where a crease fades they do not.
        let sheet = |vertices: &[u32]| {
            let normal = |vertex: u32| self.sheets.tangent(vertex, &self.point(vertex)).normal;
            let first = normal(vertices[0]);
            if vertices[1..].iter().all(|&other| normal(other).dot(&first) >= BLUNTEST) { first } else { old }
        };
        // Turned so that the first side is split, and the last is not unless all are.
        let turn = (0..3).find(|&side| middles[side].is_some() && middles[(side + 2) % 3].is_none()).unwrap_or(0);
        let [a, b, c] = corners(face)[turn];
        match [0, 1, 2].map(|side| middles[(turn + side) % 3]) {
            [Some(ab), Some(bc), Some(ca)] => {
                let points = &split.revision.draft.points;
                let middle = Triangle::of(points, [ab, bc, ca]).center();
                let corner = self.corner(face, middle).map(|point| split.revision.add_vertex(point, a, true));
                let corner = corner.transpose()?;
                split.ranks.extend(corner.map(|_| 3))?;
                for [before, vertex, after] in [[ca, a, ab], [ab, b, bc], [bc, c, ca]] {
                    split.add([before, vertex, after], sheet(&[vertex]))?;
                    corner.map_or(Ok(()), |corner| split.add([before, after, corner], sheet(&[vertex])))?;
                }
                if corner.is_none() { split.add([ab, bc, ca], old) } else { Ok(()) }
            }
            [Some(ab), Some(bc), None] => {
                split.add([ab, b, bc], sheet(&[b]))?;
                let (points, normal) = (&split.revision.draft.points, sheet(&[a, c]));
                let worst = |faces: [Face; 2]| {
                    faces.map(|face| stoutness(points, face, &normal)).into_iter().fold(1.0, f64::min)
                };
                let (first, second) = ([[a, ab, bc], [a, bc, c]], [[a, ab, c], [ab, bc, c]]);
                let faces = if worst(first) >= worst(second) { first } else { second };
                faces.into_iter().try_for_each(|face| split.add(face, normal))
            }
            [Some(ab), ..] => {
                split.add([a, ab, c], sheet(&[a, c]))?;
                split.add([ab, b, c], sheet(&[b, c]))
            }
            _ => split.add(face, sheet(&face)),
        }
    }
}

impl Split {
    fn add(&mut self, face: Face, normal: Point) -> Result<()> {
        self.revision.draft.faces.push(face)?;
        self.normals.push(normal)
    }
}

/// A face's height for its length, seen from `normal`. Negative if it shows its back.
fn stoutness(points: &[Point], face: Face, normal: &Point) -> f64 {
    let triangle = Triangle::of(points, face);
    triangle.area_vector().dot(normal) / triangle.longest_side2().max(f64::MIN_POSITIVE)
}
