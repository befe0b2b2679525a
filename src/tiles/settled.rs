//! What follows once the parts are known: which of them are cavities, and the numbers of the vertices.

use super::job::{Cast, Numbering};
use super::layout::Frame;
use super::summary::{Counts, Outline};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::mesh::{Report, Warning};
use crate::options::Options;
use crate::orient::outward::{self, Ray};
use crate::orient::{Borrowed, Graph, Parts, Seams};
use crate::runtime::{Buffer, Parent, Task};

#[derive(Debug)]
pub(super) struct Settled {
    pub report: Report,
    pub parts: Parts,
    seams: Seams,
    rays: Buffer<Ray>,
    /// For each tile, the number of its first vertex, and those of its own terminals counted from that.
    numbers: Vec<(u64, Buffer<u32>)>,
}

impl Settled {
    pub fn new(
        task: Task,
        parts: Parts,
        seams: Seams,
        outlines: &[&Outline],
        Frame { unit, precision }: Frame,
        options: &Options,
    ) -> Result<Self> {
        let (report, tally) = Counts::report(outlines);
        let (mut report, rays) = (report.with_mesh(&parts, tally, unit, options)?, outward::rays(task, &parts)?);
        let Aabb { low, high } = parts.sums.iter().fold(Aabb::EMPTY, |all, part| all.union(&part.bounds));
        let distinct = report.points_read - report.points_skipped - report.points_merged;
        let fault = Warning::of_extent(Aabb { low: low * unit, high: high * unit }, distinct, precision);
        let of_normals = outlines.iter().any(|it| it.counts.has_random_normals).then(Warning::of_random_normals);
        let cause = fault.or_else(|| report.left_out(options));
        report.warnings = Warning::of_filter_options(options).chain(of_normals).chain(cause).collect();
        let (mut numbers, mut first) = (Vec::new(), 0);
        for (tile, Outline { graph, .. }) in outlines.iter().enumerate() {
            let stays = |fragment: usize| parts.keeps(parts.labels(tile)[fragment].index(), options);
            let mut count = 0;
            let terminals = graph.own.iter().map(|terminal| {
                let next = count + u32::from(stays(terminal.label.index() as usize));
                std::mem::replace(&mut count, next)
            });
            numbers.push((first, task.collect(terminals)?));
            let kept = graph.fragments.iter().enumerate().filter(|(at, _)| stays(*at));
            first += kept.map(|(_, fragment)| fragment.measure.vertices as u64).sum::<u64>();
        }
        Ok(Self { report, parts, seams, rays, numbers })
    }

    /// The rays that may meet the tile's faces of closed parts.
    fn rays_into(&self, tile: usize, graph: &Graph) -> impl Iterator<Item = Ray> {
        let closed = graph
            .fragments
            .iter()
            .zip(self.parts.labels(tile))
            .filter(|(_, label)| self.parts.is_closed(label.index()));
        let mut shadow = closed.fold(Aabb::EMPTY, |all, (fragment, _)| all.union(&fragment.bounds));
        shadow.low.x = f64::NEG_INFINITY;
        self.rays.iter().copied().filter(move |ray| shadow.holds(&Aabb::at(ray.start)))
    }

    pub fn has_faces(&self, tile: usize, graph: &Graph, options: &Options) -> bool {
        let mut fragments = graph.fragments.iter().zip(self.parts.labels(tile));
        fragments.any(|(fragment, label)| fragment.measure.faces > 0 && self.parts.keeps(label.index(), options))
    }

    pub fn has_rays(&self, tile: usize, graph: &Graph) -> bool {
        self.rays_into(tile, graph).next().is_some()
    }

    pub fn cast(&self, task: Task, tile: usize, graph: &Graph) -> Result<Cast> {
        Ok(Cast { rays: task.collect(self.rays_into(tile, graph))?, closed: self.parts.closed(task, tile)? })
    }

    pub fn numbering(&self, task: Task, tile: usize, graph: &Graph, options: &Options) -> Result<Numbering> {
        let reversed = |label: &Parent| {
            let reversed = self.parts.reversed[label.index() as usize] ^ label.flipped() ^ options.reverse_winding;
            self.parts.keeps(label.index(), options).then_some(reversed)
        };
        let number = |seen: &Borrowed| {
            let (owner, at) = self.seams.owner(seen.terminal.id)?;
            let (first, terminals) = &self.numbers[owner];
            Some(first + u64::from(terminals[at]))
        };
        Ok(Numbering {
            reversed: task.collect(self.parts.labels(tile).iter().map(reversed))?,
            first: self.numbers[tile].0,
            borrowed: task.collect(graph.borrowed.iter().filter_map(number))?,
        })
    }
}
