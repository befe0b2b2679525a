//! Edges, chained into the lines that callers see.

use super::Frame;
use crate::cloud::Entry;
use crate::error::Result;
use crate::methods::papers::curve_crust::Edge;
use crate::runtime::{Buffer, Task};

/// Open and closed lines in one plane. No two edges cross.
#[derive(Debug)]
pub struct Curves {
    frame: Frame,
    vertices: Buffer<[f64; 3]>,
    sources: Buffer<u32>,
    /// Where each line starts among the vertices, how many it has, and whether it is closed.
    lines: Buffer<(usize, usize, bool)>,
}

/// One of some [`Curves`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Its positions in order, all in the plane.
    pub vertices: &'a [[f64; 3]],
    /// For each, the index of the input point that it came from, or for a fused one the nearest.
    pub sources: &'a [u32],
    /// Whether an edge leads from the last vertex back to the first. The line then runs counter-clockwise.
    pub closed: bool,
}

impl Curves {
    /// The plane, and its axes.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The lines, with the open ones first.
    pub fn lines(&self) -> impl ExactSizeIterator<Item = Line<'_>> {
        self.lines.iter().map(|&(start, len, closed)| Line {
            vertices: &self.vertices[start..start + len],
            sources: &self.sources[start..start + len],
            closed,
        })
    }

    /// The vertices of all lines, one line after another.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// The source of each of those.
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// Chains edges into lines that end where they branch, and keeps those that have at least `fewest` edges.
    pub(super) fn chain(
        task: Task,
        frame: Frame,
        unit: f64,
        entries: &[Entry],
        edges: &[Edge],
        fewest: usize,
    ) -> Result<Self> {
        let mut steps = task.collect(edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]))?;
        task.sort_by(&mut steps, &Edge::cmp)?;
        let from =
            |point: u32| steps.partition_point(|step| step[0] < point)..steps.partition_point(|step| step[0] <= point);
        let mut curves = Self { frame, vertices: task.buffer(), sources: task.buffer(), lines: task.buffer() };
        let (mut is_walked, mut path) = (task.filled(steps.len(), false)?, task.buffer());
        let from_ends = (0..steps.len()).filter(|&step| from(steps[step][0]).len() != 2);
        for first in from_ends.chain(0..steps.len()) {
            path.truncate(0);
            path.push(steps[first][0])?;
            let mut next = Some(first);
            while let Some(step) = next.filter(|&step| !std::mem::replace(&mut is_walked[step], true)) {
                task.check()?;
                let ([a, b], onward) = (steps[step], from(steps[step][1]));
                onward.clone().filter(|&back| steps[back][1] == a).for_each(|back| is_walked[back] = true);
                path.push(b)?;
                next = onward.clone().find(|&step| onward.len() == 2 && steps[step][1] != a);
            }
            if path.len() > fewest.max(1) {
                curves.push(unit, entries, &mut path)?;
            }
        }
        Ok(curves)
    }

    /// Adds a line, which is closed if its `path` ends where it starts.
    fn push(&mut self, unit: f64, entries: &[Entry], path: &mut [u32]) -> Result<()> {
        let (start, closed) = (entries[path[0] as usize].point, path.first() == path.last());
        let offset = |point: u32| (entries[point as usize].point - start).xy();
        if closed && path.windows(2).map(|edge| offset(edge[0]).perp(&offset(edge[1]))).sum::<f64>() < 0.0 {
            path.reverse();
        }
        let path = path[usize::from(closed)..].iter().map(|&point| entries[point as usize]);
        self.lines.push((self.vertices.len(), path.len(), closed))?;
        self.vertices.extend(path.clone().map(|entry| self.frame.lift((entry.point.xy() * unit).into())))?;
        self.sources.extend(path.map(|entry| entry.source))
    }
}
