//! Which side of each umbrella is in.
//!
//! Tight Cocone walks from the hull over good points, and one wrong step turns all that follows inside
//! out. This walk takes small clusters of points at a time, the surest first, and each by a vote of all
//! the cells that it shares with infinity and with clusters already taken. Cells span the solid, so the
//! walk also reaches cavities, and what lies in them. What shares no cell with a cluster that it has taken, as
//! when strays make up the whole hull, it enters through the widest opening from the outside.

use rustc_hash::FxHashMap;

use super::Areas;
use super::stars::{Link, Stars};
use crate::delaunay::kernel::{CellId, INFINITE};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::geometry::triangles::sorted;
use crate::runtime::{Buffer, Forest, Parent, Task, ranges, sort_by, sort_by_key};

/// The consecutive points, and so the neighborhood, to which a cluster is confined.
const BLOCK: usize = 256;

/// The cells in one job.
const CELLS_A_JOB: usize = 1 << 14;

/// A point's cluster, named by its first point, and the side of its umbrella that matches that point's side 1.
/// The side is 0 if the point is not good.
#[derive(Clone, Copy)]
struct Member {
    cluster: u32,
    side: i8,
}

/// For each point the side of its umbrella that is in, or 0 if it has none or nothing tells.
pub(super) fn inner_sides(task: Task, points: &[Point], stars: &Stars) -> Result<Buffer<i8>> {
    let vertices = points.len();
    let mut members = task.filled(vertices, Member { cluster: 0, side: 0 })?;
    task.for_each(members.chunks_mut(BLOCK).enumerate(), |(block, members)| {
        form_clusters(task, stars, (block * BLOCK) as u32, members)
    })?;
    let links = tally(task, stars, &members)?;
    let mut walk = Walk::new(task, vertices, &links)?;
    walk.spread(task, INFINITE, 1)?;
    if members.iter().any(|member| member.side != 0 && walk.inner[member.cluster as usize] == 0) {
        for outer in openings(task, points, stars, &members)?.iter() {
            if walk.inner[outer.cluster as usize] == 0 {
                walk.spread(task, outer.cluster, -outer.side)?;
            }
        }
    }
    task.tabulate(vertices, |vertex| members[vertex].side * walk.inner[members[vertex].cluster as usize])
}

/// Groups the good points from `first` on by the edges of the surface between them.
fn form_clusters(task: Task, stars: &Stars, first: u32, members: &mut [Member]) -> Result<()> {
    let (good, mut links) = stars.split(task, first..first + members.len() as u32)?;
    // A one-sided cluster would show the order of its links, so that order is fixed.
    sort_by(&mut links, Ord::cmp);
    let mut parents = task.collect((first..).take(members.len()).map(|vertex| Parent::new(vertex, false)))?;
    let mut forest = Forest { first, parents: &mut parents };
    links.iter().for_each(|link| _ = forest.join(link.ends[0], link.ends[1], link.sign < 0));
    for (vertex, (member, good)) in (first..).zip(members.iter_mut().zip(good)) {
        let root = forest.find(vertex);
        *member = Member { cluster: root.index(), side: if root.flipped() { -1 } else { i8::from(good) } };
    }
    Ok(())
}

/// The net agreement of each two clusters over the cells that they share, in both directions and sorted.
/// Infinity is a cluster too, with all its cells on side -1.
fn tally(task: Task, stars: &Stars, members: &[Member]) -> Result<Buffer<Link<i64>>> {
    let pieces = task.map(ranges(stars.delaunay.cell_count(), CELLS_A_JOB), |cells| {
        let mut sums = FxHashMap::<u64, i64>::default();
        for cell in cells.map(CellId::new) {
            sums.try_reserve(6).map_err(Error::refused)?;
            let vertices = stars.delaunay.vertices(cell);
            let corners = [0, 1, 2, 3].map(|corner| match members.get(vertices[corner] as usize) {
                Some(member) => Member { side: member.side * stars.side(cell.facet(corner)), ..*member },
                None => Member { cluster: INFINITE, side: -1 },
            });
            for (a, b) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].map(|(a, b)| (corners[a], corners[b])) {
                if a.cluster != b.cluster && a.side * b.side != 0 {
                    let pair = u64::from(a.cluster.min(b.cluster)) << 32 | u64::from(a.cluster.max(b.cluster));
                    *sums.entry(pair).or_default() += i64::from(a.side * b.side);
                }
            }
        }
        let both_ways = |(pair, sign): (u64, i64)| {
            let (a, b) = ((pair >> 32) as u32, pair as u32);
            [[a, b], [b, a]].map(|ends| Link { ends, sign })
        };
        task.collect(sums.into_iter().flat_map(both_ways))
    })?;
    let mut links = task.with_capacity(pieces.iter().map(|piece| piece.len()).sum())?;
    pieces.into_iter().try_for_each(|piece| links.extend_from_slice(&piece))?;
    task.sort_by(&mut links, &|a: &Link<i64>, b| a.ends.cmp(&b.ends))?;
    links.dedup_by(|later, kept| {
        kept.sign += if later.ends == kept.ends { later.sign } else { 0 };
        later.ends == kept.ends
    });
    Ok(links)
}

/// The sides of clusters that are reached from infinity through cells with no good corner, those behind the
/// largest triangle first.
fn openings(task: Task, points: &[Point], stars: &Stars, members: &[Member]) -> Result<Buffer<Member>> {
    let (delaunay, areas) = (stars.delaunay, Areas::new(points, stars.delaunay));
    let good = |vertex: u32| members.get(vertex as usize).filter(|member| member.side != 0);
    let is_air = |cell: &CellId| delaunay.vertices(*cell).iter().all(|&vertex| good(vertex).is_none());
    let mut reached = task.tabulate(delaunay.cell_count(), |index| delaunay.is_infinite(CellId::new(index)))?;
    let mut pending = task.collect((delaunay.finite_cells()..delaunay.cell_count()).map(CellId::new).filter(is_air))?;
    let mut found = task.buffer();
    while let Some(cell) = pending.pop() {
        task.check()?;
        for beyond in delaunay.neighbors(cell) {
            if stars.is_face(beyond) || delaunay.is_infinite(beyond.cell()) {
                continue;
            } else if let Some(member) = good(delaunay.apex(beyond)) {
                let name = (-areas.of_facet(beyond), sorted(delaunay.triangle(beyond)));
                found.push((name, Member { side: member.side * stars.side(beyond), ..*member }))?;
            } else if !std::mem::replace(&mut reached[beyond.cell().index()], true) {
                pending.push(beyond.cell())?;
            }
        }
    }
    sort_by_key(&mut found, |opening| opening.0);
    task.collect(found.iter().map(|opening| opening.1))
}

struct Walk<'a> {
    links: &'a [Link<i64>],
    /// The inner side of each cluster, or 0 until it is taken.
    inner: Buffer<i8>,
    votes: Buffer<i64>,
    /// The clusters with a majority, by its binary logarithm. An entry lapses when that changes.
    candidates: Vec<Buffer<u32>>,
}

impl<'a> Walk<'a> {
    fn new(task: Task, vertices: usize, links: &'a [Link<i64>]) -> Result<Self> {
        let candidates = (0..i64::BITS).map(|_| task.buffer()).collect();
        Ok(Self { links, inner: task.filled(vertices, 0)?, votes: task.filled(vertices, 0)?, candidates })
    }

    /// Takes `side` as the inner one of `cluster`, and then all that follows from it.
    fn spread(&mut self, task: Task, mut cluster: u32, mut side: i8) -> Result<()> {
        let Self { links, inner, votes, candidates } = self;
        let rank = |votes: i64| votes.unsigned_abs().checked_ilog2().map(|rank| rank as usize);
        loop {
            task.check()?;
            if cluster != INFINITE {
                inner[cluster as usize] = side;
            }
            let from_cluster = links[links.partition_point(|link| link.ends[0] < cluster)..].iter();
            for link in from_cluster.take_while(|link| link.ends[0] == cluster) {
                let other = link.ends[1] as usize;
                if inner.get(other) == Some(&0) {
                    let before = rank(votes[other]);
                    votes[other] += i64::from(side) * link.sign;
                    if let Some(rank) = rank(votes[other]).filter(|&rank| Some(rank) != before) {
                        candidates[rank].push(other as u32)?;
                    }
                }
            }
            let surest = candidates.iter_mut().enumerate().rev().find_map(|(level, candidates)| {
                let is_due =
                    |&cluster: &u32| inner[cluster as usize] == 0 && rank(votes[cluster as usize]) == Some(level);
                std::iter::from_fn(|| candidates.pop()).find(is_due)
            });
            let Some(surest) = surest else { return Ok(()) };
            (cluster, side) = (surest, votes[surest as usize].signum() as i8);
        }
    }
}
