//! Finds the parts that are scraps.
//!
//! A part can be judged by itself, by a search that stops at a few vertices, or beside all the others.

use smallvec::SmallVec;

use super::Surface;
use crate::error::Result;
use crate::geometry::Face;
use crate::runtime::{Buffer, Forest, Parent, Task};

/// The vertices of the part at `start`, if they are `fewer_than` that.
pub(crate) fn tiny_part(surface: &Surface, start: u32, fewer_than: usize) -> Option<SmallVec<[u32; 16]>> {
    let (mut found, mut visited) = (SmallVec::from_slice(&[start]), 0);
    while let Some(&vertex) = found.get(visited) {
        visited += 1;
        for spoke in surface.ring(vertex).0 {
            if !found.contains(&spoke.vertex()) {
                found.push(spoke.vertex());
            }
            if found.len() >= fewer_than {
                return None;
            }
        }
    }
    Some(found)
}

/// Removes the parts whose vertices `crumb` gives, at once or one by one, for `0..seeds`.
pub(crate) fn remove<I: IntoIterator<Item = u32>>(
    task: Task,
    surface: &mut Surface,
    seeds: usize,
    crumb: impl Fn(&Surface, usize) -> Option<I> + Sync,
) -> Result<()> {
    let doomed = task.gather(seeds, |seed, doomed| {
        doomed.extend(crumb(surface, seed).into_iter().flatten().flat_map(|vertex| surface.faces_from(vertex)))
    })?;
    surface.remove_all(task, &doomed)
}

/// The size of a part.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub vertices: u32,
    pub faces: u32,
}

/// The parts of some faces. A vertex with no face is a part of its own.
pub(crate) struct Sizes {
    labels: Buffer<Parent>,
    pub of_parts: Buffer<Size>,
}

impl Sizes {
    pub fn new(task: Task, vertices: usize, faces: impl Iterator<Item = Face>) -> Result<Self> {
        let (mut led, mut of_parts) = (task.filled(vertices, 0)?, task.buffer());
        let mut labels = Forest::of_faces(task, vertices, faces.inspect(|face| led[face[0] as usize] += 1))?;
        let forest = Forest::new(&mut labels);
        forest.into_labels(|_| of_parts.push(Size::default()).map(|()| of_parts.len() as u32 - 1))?;
        for (label, faces) in labels.iter().zip(led.iter()) {
            let size = &mut of_parts[label.index() as usize];
            (size.vertices, size.faces) = (size.vertices + 1, size.faces + faces);
        }
        Ok(Self { labels, of_parts })
    }

    pub fn part(&self, vertex: u32) -> usize {
        self.labels[vertex as usize].index() as usize
    }

    pub fn at(&self, vertex: u32) -> Size {
        self.of_parts[self.part(vertex)]
    }

    /// For each part, how many of `vertices` it has.
    pub fn count(&self, task: Task, vertices: impl Iterator<Item = u32>) -> Result<Buffer<u32>> {
        let mut counts = task.filled(self.of_parts.len(), 0)?;
        vertices.for_each(|vertex| counts[self.part(vertex)] += 1);
        Ok(counts)
    }
}
