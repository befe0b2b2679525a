//! Merges points that repeat, exactly or up to rounding.
//!
//! A pile is a group of points ten thousand times closer to each other than to any other. The spacing is
//! measured past the pile, since a lathed sphere repeats its pole hundreds of times. The tree shows
//! cheaply which points could be in one, so a cloud with none pays for no search.

use super::{Nearest, Neighbor, Node, PointTree, Sorted, nearer};
use crate::error::Result;
use crate::geometry::{Aabb, Point, lexicographic};
use crate::runtime::{Buffer, Task, sort_by};

/// The square of a pile's greatest width, as a share of the spacing around it. Rounding to floats, or to six
/// decimals, moves a copy by less, and a random sample of a million points has such a pair once in 200 times.
const WIDTH2: f64 = 1e-8;

/// A pile of more points than this must be a hundred times as tight, or it may be a small object among distant ones.
const OBJECT: usize = 1000;
const OBJECT_WIDTH2: f64 = 1e-12;

/// A pile of fewer points than this is found by a nearest-neighbor search. A larger one must have
/// this many points around it, or a whole cloud would be a pile beside a few distant strays.
const SMALL_PILE: usize = 32;

/// "Around" a large pile: the square of the distance, in distances to the nearest other point.
const SURROUNDINGS2: f64 = 32.0 * 32.0;

/// The suspects in one job.
const JOB: usize = 1 << 8;

/// A point that may be in a pile, whose squared width is then at most `width2`.
#[derive(Clone, Copy)]
struct Suspect {
    index: u32,
    width2: f64,
}

/// Keeps the least point of each pile.
pub(super) fn merge(task: Task, mut sorted: Sorted) -> Result<Sorted> {
    let mut search = Search::new(task, &sorted)?;
    if search.has_exact_repeats(task)? {
        let mut entries = task.tabulate(sorted.points.len(), |at| sorted.entry(at))?;
        drop(search);
        drop(sorted);
        sorted = Sorted::distinct(task, &mut entries)?;
        search = Search::new(task, &sorted)?;
    }
    let Some(merged) = search.merged(task)? else { return Ok(sorted) };
    let entries = task.gather(merged.len(), |at, entries| entries.extend((!merged[at]).then(|| sorted.entry(at))))?;
    drop(search);
    drop(sorted);
    Sorted::of(task, &entries)
}

struct Search<'a> {
    points: &'a [Point],
    tree: &'a PointTree,
    suspects: Buffer<Suspect>,
}

impl<'a> Search<'a> {
    fn new(task: Task, Sorted { points, tree, .. }: &'a Sorted) -> Result<Self> {
        let (search, mut suspects) = (Self { points, tree, suspects: task.buffer() }, task.buffer());
        search.find_suspects(task, tree.root(), Aabb::EVERYWHERE, 0.0, &mut suspects)?;
        Ok(Self { suspects, ..search })
    }

    /// A point of a pile either shares a leaf with a point past the pile, whose size then bounds the
    /// spacing, or is in a subtree far smaller than its parent. No point of another subtree is strictly
    /// inside `cell`, and `width2` is the bound that the ancestors give.
    fn find_suspects(
        &self,
        task: Task,
        node: Node,
        cell: Aabb,
        width2: f64,
        found: &mut Buffer<Suspect>,
    ) -> Result<()> {
        let own2 = WIDTH2 * self.tree.bounds(node).extent().norm_squared();
        let Some([low, high]) = node.children() else {
            let width2 = own2.max(width2);
            let span = self.tree.span(node);
            let leaf = &self.points[span.clone()];
            for (at, point) in leaf.iter().enumerate() {
                let near = |other: &Point| (other - point).norm_squared() <= width2;
                // A leaf is sorted by x, so only a few points either way can be near.
                let near_in_x = |other: &&Point| (other.x - point.x).powi(2) <= width2;
                if (point - cell.low).inf(&(cell.high - point)).min().powi(2) <= width2
                    || leaf[at + 1..].iter().take_while(near_in_x).any(near)
                    || leaf[..at].iter().rev().take_while(near_in_x).any(near)
                {
                    found.push(Suspect { index: (span.start + at) as u32, width2 })?;
                }
            }
            return Ok(());
        };
        let axis = self.tree.bounds(node).extent().imax();
        let (mut low_cell, mut high_cell) = (cell, cell);
        low_cell.high[axis] = self.tree.bounds(high).low[axis];
        high_cell.low[axis] = self.tree.bounds(low).high[axis];
        let search = |child: Node, cell: Aabb, found: &mut Buffer<Suspect>| {
            let tiny = self.tree.bounds(child).extent().norm_squared() <= own2;
            self.find_suspects(task, child, cell, if tiny { own2.max(width2) } else { width2 }, found)
        };
        if self.tree.span(node).len() < 1 << 15 {
            search(low, low_cell, found)?;
            return search(high, high_cell, found);
        }
        task.check()?;
        let mut later = task.buffer();
        let (first, second) = task.join(|| search(low, low_cell, found), || search(high, high_cell, &mut later));
        first.and(second)?;
        found.extend_from_slice(&later)
    }

    fn has_exact_repeats(&self, task: Task) -> Result<bool> {
        let repeats = |suspect: &Suspect| {
            let index = suspect.index as usize;
            self.points.get(index + 1) == Some(&self.points[index]) || self.has_company(index, 0.0)
        };
        Ok(task.map(self.suspects.chunks(JOB), |suspects| Ok(suspects.iter().any(repeats)))?.contains(&true))
    }

    /// Whether another point is within the radius. It stops at the first.
    fn has_company(&self, index: usize, radius2: f64) -> bool {
        let (point, found) = (self.points[index], std::cell::Cell::new(false));
        let near = |other: usize| other != index && (self.points[other] - point).norm_squared() <= radius2;
        self.tree.descend(
            |node| !found.get() && self.tree.bounds(node).gap2(&Aabb::at(point)) <= radius2,
            |leaf| found.set(self.tree.span(leaf).any(near)),
        );
        found.get()
    }

    /// For each point, whether it is merged into another; or nothing if none is.
    fn merged(&self, task: Task) -> Result<Option<Buffer<bool>>> {
        enum Finding {
            Merged(u32),
            Crowded((Suspect, f64)),
        }
        let findings = task.map(self.suspects.chunks(JOB), |suspects| {
            let (mut findings, mut near) = (task.buffer(), Nearest::default());
            for &suspect in suspects.iter().filter(|suspect| self.has_company(suspect.index as usize, suspect.width2)) {
                self.tree.nearest(self.points, &self.points[suspect.index as usize], SMALL_PILE + 1, &mut near);
                // A pile needs two other points to make a spacing.
                if pile_size(&near, |size| size + 2 <= self.points.len())
                    .is_some_and(|size| self.least(&near[..size]) != suspect.index)
                {
                    findings.push(Finding::Merged(suspect.index))?;
                }
                if let Some(last) = near.get(SMALL_PILE).filter(|last| last.distance2 <= suspect.width2) {
                    findings.push(Finding::Crowded((suspect, last.distance2)))?;
                }
            }
            Ok(findings)
        })?;
        if findings.iter().all(|findings| findings.is_empty()) {
            return Ok(None);
        }
        let (mut merged, mut crowded) = (task.filled(self.points.len(), false)?, task.buffer());
        for finding in findings.iter().flat_map(|findings| findings.iter()) {
            match *finding {
                Finding::Merged(index) => merged[index as usize] = true,
                Finding::Crowded(crowd) => crowded.push(crowd)?,
            }
        }
        self.merge_large_piles(task, &mut crowded, &mut merged)?;
        Ok(merged.contains(&true).then_some(merged))
    }

    /// Examines each crowd once. Each comes with the squared distance to its last near point, and the tightest
    /// goes first: beside a distant stray a whole cloud is a crowd, which would hide the piles in it.
    fn merge_large_piles(&self, task: Task, crowded: &mut [(Suspect, f64)], merged: &mut [bool]) -> Result<()> {
        sort_by(crowded, |a, b| a.1.total_cmp(&b.1).then(a.0.index.cmp(&b.0.index)));
        let mut examined = task.filled(self.points.len(), false)?;
        let mut near = Nearest::default();
        for &(suspect, _) in crowded.iter() {
            let mut count = SMALL_PILE;
            while !examined[suspect.index as usize] {
                task.check()?;
                count *= 4;
                near.reserve(count + SMALL_PILE)?;
                self.tree.nearest(self.points, &self.points[suspect.index as usize], count + SMALL_PILE, &mut near);
                debug_assert!(near.is_sorted_by(|a, b| nearer(self.points, a, b).is_le()));
                let surrounded = |size: usize| {
                    near.get(size + SMALL_PILE - 1)
                        .is_some_and(|last| last.distance2 <= SURROUNDINGS2 * near[size].distance2)
                };
                let crowd = near.partition_point(|other| other.distance2 <= suspect.width2);
                let pile = &near[..pile_size(&near, surrounded).unwrap_or(0)];
                let least = self.least(pile);
                pile.iter().for_each(|member| merged[member.index as usize] = member.index != least);
                let done = if pile.is_empty() && crowd <= count { &near[..crowd] } else { pile };
                done.iter().for_each(|member| examined[member.index as usize] = true);
            }
        }
        Ok(())
    }

    fn least(&self, pile: &[Neighbor]) -> u32 {
        let point = |index: &u32| &self.points[*index as usize];
        pile.iter().map(|member| member.index).min_by(|a, b| lexicographic(point(a), point(b))).unwrap_or(u32::MAX)
    }
}

/// The size of the largest pile, of those that `allowed` accepts, at the start of a sorted neighborhood.
fn pile_size(near: &[Neighbor], allowed: impl Fn(usize) -> bool) -> Option<usize> {
    let width2 = |size: usize| if size > OBJECT { OBJECT_WIDTH2 } else { WIDTH2 };
    (2..near.len()).rev().find(|&size| near[size - 1].distance2 <= width2(size) * near[size].distance2 && allowed(size))
}
