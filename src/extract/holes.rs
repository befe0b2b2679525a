//! Tells holes from real boundaries, and closes them.

use super::boundary::{loop_through, loops, unpinch_around};
use super::face_tree::FaceTree;
use super::patch::{self, MAX_EDGES};
use super::surface::{Face, Surface, corners};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::Task;

/// A loop is a hole in the sample, not in the object, when no face of its patch has a radius above this
/// many times the mean reach along the loop.
const CHANCE_RADIUS: f64 = 1.5;

/// How many rings of faces are taken away around a hole that will not close.
const REOPENINGS: usize = 3;

/// Which loops count as holes.
#[derive(Clone, Copy)]
pub(super) enum Holes<'a> {
    /// Those that are narrow beside the reach of their points.
    ByChance { reach: &'a [f32] },
    /// Those whose points are at most this far apart.
    UpTo { width: f64 },
}

impl Holes<'_> {
    /// Whether the loop is small enough to try.
    fn may_include(self, surface: &Surface, path: &[u32]) -> bool {
        match self {
            Self::ByChance { .. } => path.len() <= MAX_EDGES,
            Self::UpTo { width } => {
                let near = |a: u32, b: u32| (surface.point(a) - surface.point(b)).norm_squared() <= width * width;
                // A sample of the far ends is enough for a long loop, and keeps this linear.
                path.iter().step_by(path.len().div_ceil(4 * MAX_EDGES)).all(|&a| path.iter().all(|&b| near(a, b)))
            }
        }
    }

    /// Whether the loop is a hole, now that its patch is known.
    fn includes(self, surface: &Surface, path: &[u32], patch: &[Face]) -> bool {
        let Self::ByChance { reach } = self else { return true };
        let mean = path.iter().map(|&vertex| f64::from(reach[vertex as usize])).sum::<f64>() / path.len() as f64;
        patch
            .iter()
            .all(|face| enclosing_radius2(face.map(|vertex| surface.point(vertex))) <= (CHANCE_RADIUS * mean).powi(2))
    }
}

/// Closes the holes of a surface with no pinch, with faces no longer than `max_edge`.
pub(super) fn close(task: Task, surface: &mut Surface, holes: Holes, max_edge: f64) -> Result<()> {
    let mut paths = loops(task, surface)?;
    paths.retain(|path| holes.may_include(surface, path));
    if paths.is_empty() {
        return Ok(());
    }
    let tree = FaceTree::new(task, surface)?;
    let mut mender = Mender { task, surface, tree, holes, max_edge };
    for (done, path) in paths.iter().enumerate() {
        task.check()?;
        // Mending a neighbour may have changed this loop, or closed it.
        if path.iter().all(|&vertex| is_on_rim(mender.surface, vertex)) {
            mender.mend(loop_through(mender.surface, path[0]))?;
        }
        task.advance(done as f32 / paths.len() as f32);
    }
    Ok(())
}

struct Mender<'a, 's> {
    task: Task<'a>,
    surface: &'a mut Surface<'s>,
    tree: FaceTree,
    holes: Holes<'a>,
    max_edge: f64,
}

impl Mender<'_, '_> {
    /// Patches the loop if it is a hole, widening it as needed. If that fails, nothing has changed.
    fn mend(&mut self, mut path: Vec<u32>) -> Result<()> {
        if !self.holes.may_include(self.surface, &path) {
            return Ok(());
        }
        let mut removed = Vec::new();
        for reopened in 0..=REOPENINGS {
            if let Some(draft) = patch::draft(self.surface, &path) {
                if removed.is_empty() && !self.holes.includes(self.surface, &path, &draft) {
                    break;
                }
                if let Some(faces) = patch::clear(self.surface, &self.tree, &path, draft)
                    && faces.iter().all(|&face| longest_edge2(self.surface, face) <= self.max_edge * self.max_edge)
                    && self.surface.add_all(&faces)?
                {
                    faces.iter().for_each(|&face| self.tree.insert(self.surface, face));
                    return Ok(());
                }
            }
            match (reopened < REOPENINGS && path.len() <= MAX_EDGES)
                .then(|| self.widen(&path, &mut removed))
                .transpose()?
            {
                Some(Some(wider)) => path = wider,
                _ => break,
            }
        }
        removed.iter().rev().try_for_each(|&face| self.surface.add(face))
    }

    /// Removes the faces at the loop's vertices, and gives the loop around them if it is one short loop.
    fn widen(&mut self, path: &[u32], removed: &mut Vec<Face>) -> Result<Option<Vec<u32>>> {
        let known = removed.len();
        for &vertex in path {
            while let Some(face) = { self.surface.faces_at(vertex).next() } {
                self.surface.remove(face)?;
                removed.push(face);
            }
        }
        let touched = self.task.collect(removed[known..].as_flattened().iter().copied())?;
        removed.extend_from_slice(&unpinch_around(self.task, self.surface, touched)?);
        let mut rim = removed.as_flattened().iter().copied().filter(|&vertex| is_on_rim(self.surface, vertex));
        let Some(wider) = rim.next().map(|start| loop_through(self.surface, start)) else { return Ok(None) };
        Ok((wider.len() <= MAX_EDGES && rim.all(|vertex| wider.contains(&vertex))).then_some(wider))
    }
}

fn is_on_rim(surface: &Surface, vertex: u32) -> bool {
    surface.open_fans(vertex).next().is_some()
}

pub(super) fn longest_edge2(surface: &Surface, face: Face) -> f64 {
    corners(face).map(|[a, b, _]| (surface.point(a) - surface.point(b)).norm_squared()).into_iter().fold(0.0, f64::max)
}

/// The squared radius of the smallest ball around a triangle.
fn enclosing_radius2([a, b, c]: [Point; 3]) -> f64 {
    let mut sides = [b - a, c - b, a - c].map(|side| side.norm_squared());
    sides.sort_by(f64::total_cmp);
    if sides[0] + sides[1] <= sides[2] {
        return sides[2] / 4.0;
    }
    sides[0] * sides[1] * sides[2] / (4.0 * (b - a).cross(&(c - a)).norm_squared())
}
