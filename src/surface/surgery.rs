//! Local changes to a surface that either succeed whole or are undone.

use std::f64::consts::PI;

use super::crumbs::tiny_part;
use super::face_tree::FaceTree;
use super::loops::{self, short_loop_through};
use super::patch::{self, MAX_EDGES};
use super::{Surface, pinches};
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::error::Result;
use crate::geometry::exact::{collinear, triangles_cross};
use crate::geometry::triangles::{bounds, sorted};
use crate::geometry::{Aabb, Face, lexicographic};
use crate::runtime::{Buffer, Task, sort_by, trace};

/// How many rings of faces are taken away around a flaw before giving up.
const WIDENINGS: usize = 4;

/// Several loops are capped one by one only if each turns by this much. A hole in a sheet turns by 2π, and
/// the end of a tube not at all, so this keeps a thin limb from being severed.
const MIN_TURNING: f64 = 0.8 * PI;

/// Gives the only faces, each with sorted corners, that may close a loop.
type Supply<'a> = &'a mut dyn FnMut(&[u32]) -> Result<Vec<Face>>;

/// How an [`excise`](Surgeon::excise) ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Closed,
    /// The cut reached a rim that has to stay.
    AtRim,
    Failed,
}

/// A surface, and the changes to it that can still be undone.
pub(crate) struct Surgeon<'a, 's> {
    task: Task<'a>,
    pub surface: &'a mut Surface<'s>,
    /// Built on first need, since a clean cloud has none.
    tree: Option<FaceTree>,
    max_edge: f64,
    supply: Option<Supply<'a>>,
    removed: Buffer<Face>,
    added: Buffer<Face>,
}

impl<'a, 's> Surgeon<'a, 's> {
    pub fn new(task: Task<'a>, surface: &'a mut Surface<'s>, max_edge: f64) -> Self {
        Self { task, surface, tree: None, max_edge, supply: None, removed: task.buffer(), added: task.buffer() }
    }

    /// Confines patches to the faces that `supply` gives.
    pub fn among(self, supply: Supply<'a>) -> Self {
        Self { supply: Some(supply), ..self }
    }

    /// Keeps the changes so far.
    pub fn commit(&mut self) {
        self.removed.truncate(0);
        self.added.truncate(0);
    }

    /// Takes back the changes since the last commit.
    pub fn undo(&mut self) -> Result<()> {
        self.undo_additions()?;
        while let Some(face) = self.removed.pop() {
            self.surface.add(face)?;
            self.tree.iter_mut().for_each(|tree| tree.insert(self.surface, face));
        }
        Ok(())
    }

    fn undo_additions(&mut self) -> Result<()> {
        std::iter::from_fn(|| self.added.pop()).try_for_each(|face| self.surface.remove(face).map(drop))
    }

    /// Puts `new` in the place of `old`, and tells whether that left a valid surface. If not, undo.
    pub fn replace(&mut self, old: &[Face], new: &[Face]) -> Result<bool> {
        self.remove(old)?;
        let mut obstacles = self.obstacles(new.as_flattened())?;
        Ok(obstacles.blocked(self.task, self.surface, new)?.is_empty() && self.add(new)?)
    }

    /// Closes a loop with a disc, and tells whether it could.
    pub fn cap(&mut self, path: &[u32]) -> Result<bool> {
        let mut obstacles = self.obstacles(path)?;
        let mut supplied = self.supply.as_mut().map(|supply| supply(path)).transpose()?;
        supplied.iter_mut().for_each(|faces| sort_by(faces, Ord::cmp));
        let allowed = |face: Face| supplied.as_ref().is_none_or(|faces| faces.binary_search(&sorted(face)).is_ok());
        let (task, surface) = (self.task, &*self.surface);
        match patch::cheapest(task, surface, path, &allowed, |faces| obstacles.blocked(task, surface, faces))? {
            Some(faces) => self.add(&faces),
            None => Ok(false),
        }
    }

    /// Closes a loop that [`cap`](Self::cap) could not, by making room around it.
    ///
    /// Supplied faces leave out no point, so for those the loop takes in a face at a time and keeps its vertices.
    pub fn widen_and_cap(&mut self, path: &[u32], is_real_rim: impl Fn(u32) -> bool) -> Result<Outcome> {
        if self.supply.is_none() {
            return self.excise(path, is_real_rim);
        }
        let mut path = self.task.collect(path.iter().copied())?;
        for round in 0..WIDENINGS {
            path = self.reopen(&path, 2 * round >= WIDENINGS)?;
            if (3..=MAX_EDGES).contains(&path.len()) && self.cap(&path)? {
                return Ok(Outcome::Closed);
            }
        }
        Ok(Outcome::Failed)
    }

    /// Removes the faces along a loop whose third corner is on no rim, so that it stays simple, and gives the new
    /// loop. With `may_lose`, it first removes the faces that are the last at a vertex.
    fn reopen(&mut self, path: &[u32], may_lose: bool) -> Result<Buffer<u32>> {
        let (mut kept, mut wider) = (self.task.buffer(), self.task.buffer());
        for &vertex in path {
            match *self.surface.ring(vertex).0 {
                [a, b] if may_lose && self.surface.wings(a.vertex(), b.vertex()).count() == 2 => {
                    self.remove(&[[vertex, a.vertex(), b.vertex()]])?;
                }
                _ => kept.push(vertex)?,
            }
        }
        for [a, b] in loops::edges(&kept) {
            wider.push(a)?;
            if let Some(wing) = self.surface.wings(a, b).find(|&wing| self.surface.ring(wing).is_closed()) {
                wider.push(wing)?;
                self.remove(&[[a, b, wing]])?;
            }
        }
        Ok(wider)
    }

    /// Removes the faces at `vertices`, and caps the loops that this leaves, cutting wider until they all
    /// close. It stops at a vertex that `is_real_rim`. The cut stays open unless the outcome is `Closed`.
    pub fn excise(&mut self, vertices: &[u32], is_real_rim: impl Fn(u32) -> bool) -> Result<Outcome> {
        let mut rim = self.task.collect(vertices.iter().copied())?;
        for _ in 0..WIDENINGS {
            self.cut(&rim)?;
            if self.removed.as_flattened().iter().any(|&vertex| is_real_rim(vertex)) {
                return Ok(Outcome::AtRim);
            }
            let Some(paths) = self.opened_loops()? else { break };
            let are_holes = || paths.iter().all(|path| loops::turning(self.surface, path) >= MIN_TURNING);
            if paths.len() == 1 || are_holes() {
                if self.cap_all(&paths)? {
                    return Ok(Outcome::Closed);
                }
                self.undo_additions()?;
            }
            rim = self.task.collect(paths.iter().flatten().copied())?;
        }
        Ok(Outcome::Failed)
    }

    /// By how much the changes have raised the Euler number, on a surface that was and is closed here.
    pub fn euler_gain(&self) -> Result<isize> {
        let freed = self.touched()?.iter().filter(|&&vertex| self.surface.ring(vertex).0.is_empty()).count();
        Ok((self.removed.len() as isize - self.added.len() as isize) / 2 - freed as isize)
    }

    fn cap_all(&mut self, paths: &[Vec<u32>]) -> Result<bool> {
        paths.iter().try_fold(true, |closed, path| Ok(closed && self.cap(path)?))
    }

    /// Removes the faces at `vertices`, and the pinches and crumbs that this leaves.
    fn cut(&mut self, vertices: &[u32]) -> Result<()> {
        let known = self.removed.len();
        self.remove_stars(vertices)?;
        let touched = self.task.collect(self.removed[known..].as_flattened().iter().copied())?;
        self.removed.extend_from_slice(&pinches::remove_around(self.task, self.surface, touched)?)?;
        for &vertex in self.rim_vertices()?.iter() {
            if let Some(island) = tiny_part(self.surface, vertex, NEIGHBORHOOD) {
                self.remove_stars(&island)?;
            }
        }
        Ok(())
    }

    fn remove_stars(&mut self, vertices: &[u32]) -> Result<()> {
        vertices.iter().try_for_each(|&vertex| self.remove(&self.surface.faces_at(vertex).collect::<Vec<_>>()))
    }

    fn remove(&mut self, faces: &[Face]) -> Result<()> {
        self.removed.extend_from_slice(faces)?;
        faces.iter().try_for_each(|&face| self.surface.remove(face).map(drop))
    }

    fn add(&mut self, faces: &[Face]) -> Result<bool> {
        let is_short = |&face: &Face| self.surface.is_within(face, self.max_edge);
        if !(faces.iter().all(is_short) && self.surface.add_all(faces)?) {
            return Ok(false);
        }
        if let Some(tree) = &mut self.tree {
            faces.iter().for_each(|&face| tree.insert(self.surface, face));
        }
        self.added.extend_from_slice(faces)?;
        Ok(true)
    }

    /// The vertices on the edge of the cut.
    pub fn rim_vertices(&self) -> Result<Buffer<u32>> {
        let mut rim = self.touched()?;
        rim.retain(|&vertex| self.surface.is_on_rim(vertex));
        Ok(rim)
    }

    /// The corners of the removed faces.
    fn touched(&self) -> Result<Buffer<u32>> {
        let mut touched = self.task.collect(self.removed.as_flattened().iter().copied())?;
        sort_by(&mut touched, Ord::cmp);
        touched.dedup_by(|a, b| a == b);
        Ok(touched)
    }

    /// The loops around the cut, in the order of their least points, if there are any and all are short.
    fn opened_loops(&self) -> Result<Option<Buffer<Vec<u32>>>> {
        let mut paths: Buffer<Vec<u32>> = self.task.buffer();
        for &vertex in self.rim_vertices()?.iter() {
            if !paths.iter().any(|path| path.contains(&vertex)) {
                let Some(path) = short_loop_through(self.surface, vertex, MAX_EDGES) else { return Ok(None) };
                paths.push(path)?;
            }
        }
        sort_by(&mut paths, |a, b| lexicographic(&self.surface.point(a[0]), &self.surface.point(b[0])));
        Ok((!paths.is_empty()).then_some(paths))
    }

    /// The faces that a face on some of `vertices` could cross.
    fn obstacles(&mut self, vertices: &[u32]) -> Result<Obstacles> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None => self.tree.insert(FaceTree::new(self.task, self.surface)?),
        };
        let region = Aabb::around(vertices.iter().map(|&vertex| self.surface.point(vertex)));
        tree.near(self.task, self.surface, &region).map(Obstacles)
    }
}

/// Faces, with their boxes.
struct Obstacles(Buffer<(Face, Aabb)>);

impl Obstacles {
    /// Those of `faces` that are flat, or cross an obstacle or an earlier one of them.
    fn blocked(&mut self, task: Task, surface: &Surface, faces: &[Face]) -> Result<Buffer<Face>> {
        let (fixed, mut blocked) = (self.0.len(), task.buffer());
        for &face in faces {
            let (corners, own) = (face.map(|vertex| surface.point(vertex)), bounds(&surface.cloud.points, face));
            let crosses = |(other, theirs): &(Face, Aabb)| {
                own.meets(theirs) && triangles_cross(corners, other.map(|vertex| surface.point(vertex)))
            };
            if collinear(&corners[0], &corners[1], &corners[2]) || self.0.iter().any(crosses) {
                trace::count("new faces refused: flat or crossing");
                blocked.push(face)?;
            } else {
                self.0.push((face, own))?;
            }
        }
        self.0.truncate(fixed);
        Ok(blocked)
    }
}
