//! A balanced k-d tree of boxes over points that are stored in its order.
//!
//! Splitting at the median by count, not at a coordinate, keeps the depth logarithmic whatever the
//! density, and fills every leaf but the last. A leaf is then exactly one batch of vector lanes.

use std::cmp::Ordering;
use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Aabb, Point, lexicographic};
use crate::runtime::{Buffer, Task, select_by, sort_by};

/// The points in a leaf. Leaf `k` holds those from `k * LEAF` on.
pub(crate) const LEAF: usize = 16;

/// A subtree with fewer points than this is built by one thread.
const PARALLEL_POINTS: usize = 1 << 11;

/// The points in one job of a split that threads share.
const JOB: usize = 1 << 14;

/// The most parts that a box is cut into, to find its median.
const BUCKETS: usize = 1024;

/// A point on its way into a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub point: Point,
    pub source: u32,
}

impl Entry {
    /// A total order, in which only identical points fall back on their input order.
    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        lexicographic(&self.point, &other.point).then(self.source.cmp(&other.source))
    }
}

/// The boxes of the tree's nodes, in preorder.
#[derive(Debug)]
pub(crate) struct Tree {
    boxes: Buffer<Aabb>,
    points: usize,
}

/// A subtree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// Its place in preorder.
    pub id: usize,
    first_leaf: usize,
    leaves: usize,
}

impl Node {
    /// The two halves, unless this is a leaf.
    #[inline]
    pub fn children(self) -> Option<[Self; 2]> {
        let half = self.leaves / 2;
        (half > 0).then_some([
            Self { id: self.id + 1, first_leaf: self.first_leaf, leaves: half },
            Self { id: self.id + 2 * half, first_leaf: self.first_leaf + half, leaves: self.leaves - half },
        ])
    }
}

impl Tree {
    /// Puts `entries` in tree order.
    pub fn build(task: Task, entries: &mut [Entry]) -> Result<Self> {
        let mut boxes = task.filled(2 * entries.len().div_ceil(LEAF).max(1) - 1, Aabb::EMPTY)?;
        split(task, entries, &mut boxes, task.threads(), &mut [0; _])?;
        Ok(Self { boxes, points: entries.len() })
    }

    /// A tree over `count` items, at least one, that are in tree order already and have the given `bounds`.
    #[inline]
    pub fn over(task: Task, count: usize, bounds: &(impl Fn(usize) -> Aabb + Sync)) -> Result<Self> {
        Self::over_leaves(task, count, &|leaf| leaf.fold(Aabb::EMPTY, |all, index| all.union(&bounds(index))))
    }

    /// The same, with the `bounds` of each leaf's items together.
    pub fn over_leaves(task: Task, count: usize, bounds: &(dyn Fn(Range<usize>) -> Aabb + Sync)) -> Result<Self> {
        let mut boxes = task.filled(2 * count.div_ceil(LEAF) - 1, Aabb::EMPTY)?;
        fit(task, 0..count, &mut boxes, bounds)?;
        Ok(Self { boxes, points: count })
    }

    /// Makes room for the item at `index` to have these `bounds`.
    pub fn widen(&mut self, index: usize, bounds: &Aabb) {
        let mut next = Some(self.root());
        while let Some(node) = next {
            self.boxes[node.id] = self.boxes[node.id].union(bounds);
            next = node.children().map(|[low, high]| if index < high.first_leaf * LEAF { low } else { high });
        }
    }

    pub fn root(&self) -> Node {
        Node { id: 0, first_leaf: 0, leaves: self.points.div_ceil(LEAF) }
    }

    #[inline]
    pub fn bounds(&self, node: Node) -> &Aabb {
        &self.boxes[node.id]
    }

    /// The indices of the points under `node`.
    #[inline]
    pub fn span(&self, node: Node) -> Range<usize> {
        node.first_leaf * LEAF..self.points.min((node.first_leaf + node.leaves) * LEAF)
    }

    /// Visits, in order, the leaves that are reached through nodes that `enter` accepts.
    #[inline]
    pub fn descend(&self, mut enter: impl FnMut(Node) -> bool, mut visit: impl FnMut(Node)) {
        // Indices have 32 bits, so the tree is less deep than this.
        let mut stack = [self.root(); 32];
        let mut depth = 1;
        while depth > 0 {
            depth -= 1;
            let mut node = stack[depth];
            while enter(node) {
                let Some([low, high]) = node.children() else {
                    visit(node);
                    break;
                };
                stack[depth] = high;
                depth += 1;
                node = low;
            }
        }
    }
}

fn fit(
    task: Task,
    items: Range<usize>,
    boxes: &mut [Aabb],
    bounds: &(dyn Fn(Range<usize>) -> Aabb + Sync),
) -> Result<()> {
    let half = items.len().div_ceil(LEAF) / 2;
    if half == 0 {
        boxes[0] = bounds(items);
        return Ok(());
    }
    let (middle, (low_boxes, high_boxes)) = (items.start + half * LEAF, boxes[1..].split_at_mut(2 * half - 1));
    if items.len() >= PARALLEL_POINTS {
        task.check()?;
        let (low, high) = task.join(
            || fit(task, items.start..middle, low_boxes, bounds),
            || fit(task, middle..items.end, high_boxes, bounds),
        );
        low.and(high)?;
    } else {
        fit(task, items.start..middle, low_boxes, bounds)?;
        fit(task, middle..items.end, high_boxes, bounds)?;
    }
    boxes[0] = low_boxes[0].union(&high_boxes[0]);
    Ok(())
}

/// Counts of points by their place along an axis.
type Histogram = [u32; BUCKETS];

/// `threads` is this subtree's share of them.
fn split(task: Task, entries: &mut [Entry], boxes: &mut [Aabb], threads: usize, counts: &mut Histogram) -> Result<()> {
    let in_parallel = threads > 1 && entries.len() >= 4 * JOB;
    let around = |entries: &[Entry]| Aabb::around(entries.iter().map(|entry| entry.point));
    boxes[0] = match in_parallel {
        true => task
            .map(entries.chunks(JOB), |part| Ok(around(part)))?
            .iter()
            .fold(Aabb::EMPTY, |all, part| all.union(part)),
        false => around(entries),
    };
    let half = entries.len().div_ceil(LEAF) / 2;
    if half == 0 {
        sort_leaf(entries);
        return Ok(());
    }
    select(task, entries, half * LEAF, &boxes[0], in_parallel, counts)?;
    let (low, high) = entries.split_at_mut(half * LEAF);
    let (low_boxes, high_boxes) = boxes[1..].split_at_mut(2 * half - 1);
    if 2 * low.len() >= PARALLEL_POINTS {
        task.check()?;
        let (low, high) = task.join(
            || split(task, low, low_boxes, threads / 2, counts),
            || split(task, high, high_boxes, threads / 2, &mut [0; _]),
        );
        low.and(high)
    } else {
        split(task, low, low_boxes, 1, counts)?;
        split(task, high, high_boxes, 1, counts)
    }
}

/// Puts first the `rank` entries that are lowest along the longest axis of their `bounds`. A histogram shows which few
/// are near the cut, so that one pass moves all others.
fn select(
    task: Task,
    entries: &mut [Entry],
    rank: usize,
    bounds: &Aabb,
    in_parallel: bool,
    counts: &mut Histogram,
) -> Result<()> {
    let (axis, buckets) = (bounds.extent().imax(), (entries.len() / 2).min(BUCKETS - 1));
    let order = |a: &Entry, b: &Entry| match a.point[axis].partial_cmp(&b.point[axis]) {
        Some(Ordering::Equal) | None => a.compare(b),
        Some(order) => order,
    };
    if !bounds.extent()[axis].is_finite() {
        select_by(entries, rank, order);
        return Ok(());
    }
    let (low, scale) = (bounds.low[axis], (buckets as f64 / bounds.extent()[axis]).min(f64::MAX));
    // Adding this rounds to a whole number, which is then in the lowest bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let place = |entry: &Entry| (entry.point[axis] - low) * scale + WHOLE;
    let count = |entries: &[Entry], counts: &mut Histogram| {
        entries.iter().for_each(|entry| counts[place(entry).to_bits() as usize % BUCKETS] += 1);
    };
    counts[..=buckets].fill(0);
    if in_parallel {
        let parts = task.map(entries.chunks(JOB), |part| {
            let mut counts = [0; _];
            count(part, &mut counts);
            Ok(counts)
        })?;
        parts.iter().for_each(|part| counts.iter_mut().zip(part).for_each(|(sum, count)| *sum += count));
    } else {
        count(entries, counts);
    }
    let (mut cut, mut before) = (0, 0);
    while before + (counts[cut] as usize) < rank {
        (cut, before) = (cut + 1, before + counts[cut] as usize);
    }
    let cut = cut as f64 + WHOLE;
    let end = task.partition(entries, in_parallel, |entry| place(entry) <= cut)?;
    if end == rank {
        return Ok(());
    }
    let (mut start, mut at) = (end, end);
    while start > before {
        at -= 1;
        if place(&entries[at]) == cut {
            start -= 1;
            entries.swap(at, start);
        }
    }
    select_by(&mut entries[start..end], rank - start, order);
    Ok(())
}

/// Sorts by [`Entry::compare`]. As a rule x decides, and counting the lesser ones takes no branch.
fn sort_leaf(entries: &mut [Entry]) {
    if let Ok(whole) = <[Entry; LEAF]>::try_from(&*entries) {
        let (xs, mut ranks) = (whole.map(|entry| entry.point.x), [0; LEAF]);
        for x in xs {
            ranks.iter_mut().zip(xs).for_each(|(rank, own)| *rank += usize::from(x < own));
        }
        if ranks.iter().sum::<usize>() == LEAF * (LEAF - 1) / 2 {
            return ranks.into_iter().zip(whole).for_each(|(rank, entry)| entries[rank] = entry);
        }
    }
    sort_by(entries, Entry::compare);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scramble;
    use crate::runtime::in_test;

    /// The order by definition: each half is the lower or higher along the longest axis, and each leaf is sorted.
    fn sort_plainly(entries: &mut [Entry]) {
        let (axis, half) =
            (Aabb::around(entries.iter().map(|entry| entry.point)).extent().imax(), entries.len().div_ceil(LEAF) / 2);
        if half == 0 {
            return entries.sort_by(Entry::compare);
        }
        entries.sort_by(|a, b| a.point[axis].total_cmp(&b.point[axis]).then(a.compare(b)));
        let (low, high) = entries.split_at_mut(half * LEAF);
        [low, high].into_iter().for_each(sort_plainly);
    }

    #[test]
    fn splits_are_at_the_median_among_ties_and_beside_a_distant_stray() {
        for (values, stray) in [(1 << 40, 0.0), (7, 0.0), (1 << 40, 1e40), (1 << 40, f64::NEG_INFINITY)] {
            let point = |at: u64| Point::from([0, 1, 2].map(|axis| (scramble(3 * at + axis) % values) as f64));
            let mut entries: Vec<_> =
                (0..4 * JOB as u32 + 5).map(|source| Entry { point: point(source.into()), source }).collect();
            entries[9].point.y += stray;
            let mut expected = entries.clone();
            sort_plainly(&mut expected);
            in_test(2, |task| Tree::build(task, &mut entries));
            assert!(entries.iter().zip(&expected).all(|(ours, theirs)| ours.source == theirs.source));
        }
    }
}
