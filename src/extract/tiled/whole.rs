//! Joins the graphs of all tiles into parts.

use super::contract::UNEDITED;
use super::{Graph, Link, Parent, Patch, Seams, Terminal};
use crate::error::{Error, ErrorKind, Result};
use crate::extract::forest::Forest;
use crate::extract::parts::SMOOTH_BEND;
use crate::extract::{nothing_left, outward};
use crate::geometry::Point;
use crate::mesh::Report;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

/// What the graphs show together.
pub(crate) enum Finding {
    /// These tiles are on a one-sided part, and have to sweep it to agree on where its winding turns.
    Unswept(Vec<usize>),
    /// The faces on these edges must go for their parts to have two sides.
    Twisted(Buffer<Cut>),
    Settled(Whole),
}

/// An edge, and the place of one end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub ids: [u64; 2],
    pub point: Point,
}

/// The parts of the mesh.
#[derive(Debug)]
pub(crate) struct Whole {
    /// Each part as one patch.
    pub parts: Buffer<Patch>,
    /// For each part, whether its winding must be reversed to face outward. At first that leaves out the
    /// closed parts around it.
    pub reversed: Buffer<bool>,
    one_sided: Buffer<bool>,
    /// For each patch of each tile, its part and whether it winds against it.
    labels: Buffer<Parent>,
    /// Where each tile's patches start in `labels`, and then where the last one's end.
    starts: Vec<u32>,
}

impl Whole {
    /// Joins graphs that agree along their `seams`.
    pub fn join(task: Task, graphs: &[&Graph], seams: &Seams) -> Result<Finding> {
        let starts = starts(graphs.iter().map(|graph| graph.patches.len()))?;
        let mut labels = task.tabulate(starts[graphs.len()] as usize, |patch| Parent::new(patch as u32, false))?;
        let (mut forest, mut witnesses) = (Forest { first: 0, parents: &mut labels }, task.buffer());
        for [(viewer, seen), (owner, own)] in shared(graphs, seams) {
            let patch = starts[viewer] + seen.label.index();
            if !forest.join(patch, starts[owner] + own.label.index(), seen.label.flipped() != own.label.flipped()) {
                witnesses.push(patch)?;
            }
        }

        let mut links: Buffer<(&Link, [u32; 2])> =
            task.with_capacity(graphs.iter().map(|graph| graph.links.len()).sum())?;
        for (graph, start) in graphs.iter().zip(&starts) {
            links.extend(graph.links.iter().map(|link| (link, link.patches.map(|patch| start + patch))))?;
        }
        task.sort_by(&mut links, &|a, b| a.0.rank.compare(&b.0.rank))?;
        let (unedited, edited) = links.split_at(links.partition_point(|(link, _)| link.rank.roughness[0] == UNEDITED));
        witnesses.extend(
            unedited.iter().filter(|(link, [a, b])| !forest.join(*a, *b, link.flipped)).map(|(_, [a, _])| *a),
        )?;

        let twisted = marks(task, &mut forest, &witnesses)?;
        let mut is_twisted = |patch: u32| twisted[forest.find(patch).index() as usize];
        let is_unswept = |&tile: &usize| !graphs[tile].swept && (starts[tile]..starts[tile + 1]).any(&mut is_twisted);
        let unswept: Vec<usize> = (0..graphs.len()).filter(is_unswept).collect();
        if !unswept.is_empty() {
            return Ok(Finding::Unswept(unswept));
        }

        let mut rough = task.buffer();
        for &(link, [patch, _]) in edited.iter().filter(|(link, [a, b])| !forest.join(*a, *b, link.flipped)) {
            if link.rank.roughness[0] <= SMOOTH_BEND { witnesses.push(patch) } else { rough.push((link, patch)) }?;
        }
        let one_sided = marks(task, &mut forest, &witnesses)?;
        rough.retain(|&(_, patch)| !one_sided[forest.find(patch).index() as usize]);
        if !rough.is_empty() {
            let cuts = rough.iter().map(|(link, _)| Cut { ids: link.ids, point: link.rank.ends[0] });
            return Ok(Finding::Twisted(task.collect(cuts)?));
        }

        let mut whole =
            Self { parts: task.buffer(), reversed: task.buffer(), one_sided: task.buffer(), labels, starts };
        whole.sum_patches(graphs, &one_sided)?;
        whole.count_loops(task, graphs, seams)?;
        whole.reversed = task.tabulate(whole.parts.len(), |part| outward::faces_inward(&whole.parts[part].measure))?;
        Ok(Finding::Settled(whole))
    }

    /// Turns the forest in `labels` into labels. Parents are lower than their children, so one pass does it.
    fn sum_patches(&mut self, graphs: &[&Graph], one_sided: &[bool]) -> Result<()> {
        for (at, patch) in graphs.iter().flat_map(|graph| graph.patches.iter()).enumerate() {
            let parent = self.labels[at];
            if parent.index() as usize == at {
                self.labels[at] = Parent::new(self.parts.len() as u32, false);
                self.parts.push(*patch)?;
                self.one_sided.push(one_sided[at])?;
            } else {
                let label = self.labels[parent.index() as usize].flipped_if(parent.flipped());
                self.labels[at] = label;
                self.parts[label.index() as usize].absorb(patch, label.flipped());
            }
        }
        Ok(())
    }

    /// Adds the boundary loops that touch a seam.
    fn count_loops(&mut self, task: Task, graphs: &[&Graph], seams: &Seams) -> Result<()> {
        let starts = starts(graphs.iter().map(|graph| graph.rims as usize))?;
        let mut parents = task.tabulate(starts[graphs.len()] as usize, |rim| Parent::new(rim as u32, false))?;
        let mut parts = task.filled(parents.len(), 0)?;
        let mut forest = Forest { first: 0, parents: &mut parents };
        for views in shared(graphs, seams).filter(|[(_, seen), _]| seen.rim != Terminal::INTERIOR) {
            let [a, b] = views.map(|(tile, terminal)| {
                let rim = starts[tile] + terminal.rim;
                parts[rim as usize] = self.labels(tile)[terminal.label.index() as usize].index();
                rim
            });
            forest.join(a, b, false);
        }
        for rim in (0..parts.len() as u32).filter(|&rim| forest.find(rim).index() == rim) {
            self.parts[parts[rim as usize] as usize].loops += 1;
        }
        Ok(())
    }

    /// For each of a tile's patches, its part and whether it winds against it.
    pub fn labels(&self, tile: usize) -> &[Parent] {
        &self.labels[self.starts[tile] as usize..self.starts[tile + 1] as usize]
    }

    pub fn is_closed(&self, part: u32) -> bool {
        self.parts[part as usize].measure.rim_edges == 0
    }

    pub fn keeps(&self, part: u32, options: &Options) -> bool {
        self.parts[part as usize].measure.faces >= options.min_part.map_or(1, |faces| faces as usize)
    }

    /// The figures that describe the mesh.
    pub fn report(&self, options: &Options) -> Result<Report> {
        let mut report = Report { orientable: true, ..Report::default() };
        for part in (0..self.parts.len()).filter(|&part| self.keeps(part as u32, options)) {
            let Patch { measure, faces_added, loops, .. } = self.parts[part];
            let edges = (3 * measure.faces + measure.rim_edges) / 2;
            report.components += 1;
            report.vertices += measure.vertices;
            report.faces += measure.faces;
            report.faces_added += faces_added;
            report.boundary_loops += loops;
            report.euler += (measure.vertices + measure.faces) as i64 - edges as i64;
            report.orientable &= !self.one_sided[part];
        }
        report.watertight = report.boundary_loops == 0;
        if report.components == 0 { Err(nothing_left(options, self.parts.len())) } else { Ok(report) }
    }
}

/// Each vertex on a seam as a tile beside it sees it, and as its owner does.
fn shared<'a>(graphs: &'a [&'a Graph], seams: &'a Seams) -> impl Iterator<Item = [(usize, &'a Terminal); 2]> {
    graphs.iter().enumerate().flat_map(move |(viewer, graph)| {
        graph.borrowed.iter().filter_map(move |seen| {
            let (owner, at) = seams.owner(seen.terminal.id)?;
            Some([(viewer, &seen.terminal), (owner, &graphs[owner].own[at])])
        })
    })
}

/// For each root, whether its set holds one of `members`.
fn marks(task: Task, forest: &mut Forest, members: &[u32]) -> Result<Buffer<bool>> {
    let mut marks = task.filled(forest.parents.len(), false)?;
    members.iter().for_each(|&member| marks[forest.find(member).index() as usize] = true);
    Ok(marks)
}

/// The sums of the first none, one, two and so on of `counts`, each of which a [`Parent`] can hold.
fn starts(counts: impl Iterator<Item = usize>) -> Result<Vec<u32>> {
    let mut sum = 0;
    let start = |count: usize| {
        sum += count;
        let message = "the tiles have over 2³¹ patches along their seams; use larger tiles";
        i32::try_from(sum).map(i32::cast_unsigned).map_err(|_| Error::new(ErrorKind::LimitExceeded, message))
    };
    std::iter::once(0).chain(counts).map(start).collect()
}
