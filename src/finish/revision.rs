//! Changes that are made boldly, tested exactly, and made again without the places where they failed.

use super::draft::{Draft, GONE};
use super::face_index::FaceIndex;
use super::triangle::Triangle;
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::exact::collinear;
use crate::runtime::{Buffer, Task, trace};
use crate::surface::crossings::crossing_pairs;

/// A draft after a change that keeps its topology, but may have made faces flat or cross. Some may be [`GONE`].
pub(super) struct Revision {
    /// Its first vertices are the old ones.
    pub draft: Draft,
    /// For each vertex, an old one nearby.
    pub origins: Buffer<u32>,
    /// For each vertex, whether its faces may differ from the old ones.
    pub changed: Buffer<bool>,
    /// The faces that are known to be wrong.
    pub spoilt: Buffer<u32>,
}

/// The first valid result of `attempt`, which must leave the faces at `spared` vertices alone. More are spared each
/// time, in ever wider rings, so at worst nothing changes.
pub(super) fn revise(
    task: Task,
    draft: &Draft,
    mut spared: Buffer<bool>,
    attempt: impl Fn(&[bool]) -> Result<Revision>,
) -> Result<Draft> {
    let mut failures = 0;
    loop {
        let mut revision = attempt(&spared)?;
        revision.find_spoilt(task)?;
        if revision.spoilt.is_empty() {
            revision.draft.sweep(task)?;
            return Ok(revision.draft);
        }
        trace::count("attempts that failed");
        let mut near = task.filled(spared.len(), false)?;
        for vertex in revision.spoilt.iter().flat_map(|&face| revision.draft.faces[face as usize]) {
            near[revision.origins[vertex as usize] as usize] = true;
        }
        for _ in 1..1u64 << (failures / 2) {
            task.check()?;
            let touched = task.collect(draft.faces.iter().filter(|face| face.iter().any(|&at| near[at as usize])))?;
            touched.iter().copied().flatten().for_each(|&vertex| near[vertex as usize] = true);
        }
        spared.iter_mut().zip(near.iter()).for_each(|(spared, near)| *spared |= near);
        failures += 1;
    }
}

impl Revision {
    /// One that has changed nothing yet.
    pub fn of(task: Task, draft: &Draft) -> Result<Self> {
        Ok(Self {
            draft: draft.copy(task)?,
            origins: task.tabulate(draft.points.len(), |vertex| vertex as u32)?,
            changed: task.filled(draft.points.len(), false)?,
            spoilt: task.buffer(),
        })
    }

    /// Gives the new vertex's number.
    pub fn add_vertex(&mut self, point: Point, near: u32, creased: bool) -> Result<u32> {
        self.origins.push(self.origins[near as usize])?;
        self.changed.push(true)?;
        self.draft.creased.push(creased)?;
        self.draft.points.push(self.draft.grid.round(point))?;
        Ok(self.draft.points.len() as u32 - 1)
    }

    /// Adds the changed faces that are flat, and the faces that cross.
    fn find_spoilt(&mut self, task: Task) -> Result<()> {
        let draft = &self.draft;
        let is_sound = |&face: &u32| {
            let Triangle([a, b, c]) = draft.triangle(face);
            (a + b + c).iter().all(|coordinate| coordinate.is_finite()) && !collinear(&a, &b, &c)
        };
        let alive = || (0..draft.faces.len() as u32).filter(|&face| draft.faces[face as usize] != GONE);
        let has_changed = |&face: &u32| draft.faces[face as usize].iter().any(|&at| self.changed[at as usize]);
        self.spoilt.extend(alive().filter(has_changed).filter(|face| !is_sound(face)))?;
        let changed = task.collect(alive().filter(has_changed).filter(is_sound))?;
        if changed.is_empty() {
            return Ok(());
        }
        let index = FaceIndex::new(task, changed.len(), |at| draft.triangle(changed[at as usize]).bounds())?;
        let near = task.gather(draft.faces.len(), |face, near| {
            let is_near = |face| is_sound(&face) && !index.all_near(&draft.triangle(face).bounds(), |_, _| false);
            if draft.faces[face] != GONE && is_near(face as u32) { near.push(face as u32) } else { Ok(()) }
        })?;
        let faces = task.tabulate(near.len(), |at| draft.faces[near[at] as usize])?;
        let pairs = crossing_pairs(task, &draft.points, &faces)?;
        self.spoilt.extend(pairs.as_flattened().iter().map(|&at| near[at as usize]))
    }
}
