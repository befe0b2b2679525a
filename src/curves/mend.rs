//! From a crust to simple lines. The crust's theorem is of smooth, closed curves: it branches in noise, breaks at
//! corners, and bridges any opening in a straight wall. Every edge here is a Delaunay edge, so none cross.

use smallvec::SmallVec;

use crate::error::Result;
use crate::geometry::Point;
use crate::methods::papers::curve_crust::{Crust, Edge};
use crate::runtime::{Buffer, Task, sort_by};

/// An edge is judged against this many of its line's on each side.
const AROUND: usize = 8;

/// A gap is at least this many times as long as the second longest of those. The longest may be a gap too.
const LEAST_GAP: f64 = 3.0;

/// It also passes that one by this many times their spread. Between random points, one edge in ten thousand does.
const GAP_SPREADS: f64 = 5.0;

/// A line that is joined at its end may turn as far as this cosine, that of 135°.
const SHARPEST_TURN: f64 = -0.707;

const NONE: u32 = u32::MAX;

/// Takes the crust's edges as far as they do not branch, opens the gaps, and joins the ends that are left.
pub(super) fn mend(task: Task, points: &[Point], crust: &Crust, max_edge: Option<f64>) -> Result<Buffer<Edge>> {
    let mut chains = Chains { points, links: task.filled(points.len(), [NONE; 2])?, max_edge, usual: 0.0 };
    let mut edges = chains.shortest_first(task, crust.edges.iter().copied())?;
    chains.usual = edges.get(edges.len() / 2).map_or(0.0, |&edge| chains.length(edge));
    edges.retain(|&edge| chains.link(edge));

    let gaps = task.gather(edges.len(), |at, gaps| gaps.extend(chains.is_gap(edges[at]).then_some(edges[at])))?;
    gaps.iter().for_each(|&gap| chains.unlink(gap));

    let joins = chains.shortest_first(task, crust.delaunay.iter().copied().filter(|&edge| chains.joins_ends(edge)))?;
    for &[a, b] in joins.iter() {
        task.check()?;
        if chains.leads_on(a, b) && chains.leads_on(b, a) && !chains.is_gap([a, b]) {
            chains.link([a, b]);
        }
    }
    task.gather(points.len(), |a, edges| {
        edges.extend(chains.links[a].into_iter().filter(|&b| b != NONE && a < b as usize).map(|b| [a as u32, b]))
    })
}

struct Chains<'a> {
    points: &'a [Point],
    /// The neighbors of each point, with [`NONE`] last.
    links: Buffer<[u32; 2]>,
    max_edge: Option<f64>,
    /// The median edge, against which one with no line around it is judged.
    usual: f64,
}

impl Chains<'_> {
    fn vector(&self, [a, b]: Edge) -> Point {
        self.points[b as usize] - self.points[a as usize]
    }

    fn length(&self, edge: Edge) -> f64 {
        self.vector(edge).norm()
    }

    fn shortest_first(&self, task: Task, edges: impl Iterator<Item = Edge>) -> Result<Buffer<Edge>> {
        let mut edges = task.collect(edges)?;
        task.sort_by(&mut edges, &|&a, &b| self.length(a).total_cmp(&self.length(b)).then(a.cmp(&b)))?;
        Ok(edges)
    }

    fn joins_ends(&self, edge: Edge) -> bool {
        edge.iter().all(|&end| self.links[end as usize][1] == NONE)
    }

    /// Adds an edge unless it would branch, and tells which.
    fn link(&mut self, [a, b]: Edge) -> bool {
        let fits = self.joins_ends([a, b]);
        for (end, other) in [(a, b), (b, a)].into_iter().filter(|_| fits) {
            self.links[end as usize] = [other, self.links[end as usize][0]];
        }
        fits
    }

    fn unlink(&mut self, [a, b]: Edge) {
        for (end, other) in [(a, b), (b, a)] {
            self.links[end as usize] = [self.beyond(other, end).unwrap_or(NONE), NONE];
        }
    }

    /// The neighbor of `point` that is not `from`.
    fn beyond(&self, from: u32, point: u32) -> Option<u32> {
        self.links[point as usize].into_iter().find(|&next| next != from && next != NONE)
    }

    /// Whether the line at `end` could go on to `other` without folding back.
    fn leads_on(&self, end: u32, other: u32) -> bool {
        let [last, _] = self.links[end as usize];
        last == NONE || self.vector([last, end]).normalize().dot(&self.vector([end, other]).normalize()) > SHARPEST_TURN
    }

    fn is_gap(&self, [a, b]: Edge) -> bool {
        let onward = |edge| std::iter::successors(Some(edge), |&[from, to]: &Edge| Some([to, self.beyond(from, to)?]));
        let around = [[a, b], [b, a]].into_iter().flat_map(|edge| onward(edge).skip(1).take(AROUND));
        let mut lengths: SmallVec<[f64; 2 * AROUND]> = around.map(|edge| self.length(edge)).collect();
        sort_by(&mut lengths, f64::total_cmp);
        let (short, long) = if let [.., long, _] = lengths[..] { (lengths[0], long) } else { (0.0, self.usual) };
        self.length([a, b]) > self.max_edge.unwrap_or((LEAST_GAP * long).max(long + GAP_SPREADS * (long - short)))
    }
}
