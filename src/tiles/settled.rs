//! What follows once the parts are known: which of them are cavities, and the numbers of the vertices.

use super::boxes::Boxes;
use super::job::{Numbering, Probe};
use super::summary::{Outline, Tally};
use crate::error::Result;
use crate::extract::tiled::{Borrowed, Graph, Parent, Ray, Seams, Whole};
use crate::geometry::Aabb;
use crate::mesh::Report;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

#[derive(Debug)]
pub(super) struct Settled {
    pub report: Report,
    whole: Whole,
    seams: Seams,
    /// One from each closed part whose box is inside another's, in the order of y.
    rays: Buffer<Ray>,
    /// For each tile, the number of its first vertex, and those of its own terminals counted from that.
    numbers: Vec<(u64, Buffer<u32>)>,
}

impl Settled {
    pub fn new(task: Task, whole: Whole, seams: Seams, outlines: &[&Outline], options: &Options) -> Result<Self> {
        let tallies: Vec<Tally> = outlines.iter().map(|outline| outline.tally).collect();
        let report = Tally::report(&tallies, whole.report(options)?);

        let closed = || (0..).zip(whole.parts.iter()).filter(|(part, _)| whole.is_closed(*part));
        let boxes = Boxes::new(task, &task.collect(closed().map(|(_, patch)| patch.bounds))?)?;
        let inner = closed().filter(|(_, patch)| boxes.covers_times(&patch.bounds, 2));
        let mut rays = task.collect(inner.map(|(part, patch)| Ray { start: patch.root, part }))?;
        task.sort_by(&mut rays, &|a, b| a.start.y.total_cmp(&b.start.y))?;

        let (mut numbers, mut first) = (Vec::new(), 0);
        for (tile, Outline { graph, .. }) in outlines.iter().enumerate() {
            let stays = |patch: usize| whole.keeps(whole.labels(tile)[patch].index(), options);
            let mut count = 0;
            let terminals = graph.own.iter().map(|terminal| {
                let next = count + u32::from(stays(terminal.label.index() as usize));
                std::mem::replace(&mut count, next)
            });
            numbers.push((first, task.collect(terminals)?));
            let kept = graph.patches.iter().enumerate().filter(|(at, _)| stays(*at));
            first += kept.map(|(_, patch)| patch.measure.vertices as u64).sum::<u64>();
        }
        Ok(Self { report, whole, seams, rays, numbers })
    }

    /// The rays that may meet the tile's faces of closed parts.
    fn rays_into(&self, tile: usize, graph: &Graph) -> impl Iterator<Item = Ray> {
        let closed =
            graph.patches.iter().zip(self.whole.labels(tile)).filter(|(_, label)| self.whole.is_closed(label.index()));
        let mut shadow = closed.fold(Aabb::EMPTY, |all, (patch, _)| all.union(&patch.bounds));
        shadow.low.x = f64::NEG_INFINITY;
        self.rays.iter().copied().filter(move |ray| shadow.holds(&Aabb::at(ray.start)))
    }

    pub fn has_faces(&self, tile: usize, graph: &Graph, options: &Options) -> bool {
        let mut patches = graph.patches.iter().zip(self.whole.labels(tile));
        patches.any(|(patch, label)| patch.measure.faces > 0 && self.whole.keeps(label.index(), options))
    }

    pub fn has_rays(&self, tile: usize, graph: &Graph) -> bool {
        self.rays_into(tile, graph).next().is_some()
    }

    pub fn probe(&self, task: Task, tile: usize, graph: &Graph) -> Result<Probe> {
        let closed =
            self.whole.labels(tile).iter().map(|label| Some(label.index()).filter(|&part| self.whole.is_closed(part)));
        Ok(Probe { rays: task.collect(self.rays_into(tile, graph))?, closed: task.collect(closed)? })
    }

    /// Turns `parts` inside out.
    pub fn turn(&mut self, parts: &[u32]) {
        parts.iter().for_each(|&part| self.whole.reversed[part as usize] ^= true);
    }

    pub fn numbering(&self, task: Task, tile: usize, graph: &Graph, options: &Options) -> Result<Numbering> {
        let reversed = |label: &Parent| {
            let reversed = self.whole.reversed[label.index() as usize] ^ label.flipped() ^ options.reverse_winding;
            self.whole.keeps(label.index(), options).then_some(reversed)
        };
        let number = |seen: &Borrowed| {
            let (owner, at) = self.seams.owner(seen.terminal.id)?;
            let (first, terminals) = &self.numbers[owner];
            Some(first + u64::from(terminals[at]))
        };
        Ok(Numbering {
            reversed: task.collect(self.whole.labels(tile).iter().map(reversed))?,
            first: self.numbers[tile].0,
            borrowed: task.collect(graph.borrowed.iter().filter_map(number))?,
        })
    }
}
