//! A balanced k-d tree of boxes over points that are stored in its order.
//!
//! Splitting at the median by count, not at a coordinate, keeps the depth logarithmic whatever the
//! density, and fills every leaf but the last. A leaf is then exactly one batch of vector lanes.

use std::cmp::Ordering;
use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Aabb, Point, lexicographic};
use crate::runtime::{Buffer, Task, sort_by};

/// The points in a leaf. Leaf `k` holds those from `k * LEAF` on.
pub(crate) const LEAF: usize = 16;

/// A subtree with fewer points than this is built by one thread.
const PARALLEL_POINTS: usize = 1 << 13;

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

/// A point found by a search.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Neighbor {
    pub index: u32,
    pub distance2: f64,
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
        split(task, entries, &mut boxes)?;
        Ok(Self { boxes, points: entries.len() })
    }

    /// A tree over `count` items, at least one, that are in tree order already and have the given `bounds`.
    pub fn over(task: Task, count: usize, bounds: &impl Fn(usize) -> Aabb) -> Result<Self> {
        let mut tree = Self { boxes: task.filled(2 * count.div_ceil(LEAF) - 1, Aabb::EMPTY)?, points: count };
        tree.fit(tree.root(), bounds);
        Ok(tree)
    }

    fn fit(&mut self, node: Node, bounds: &impl Fn(usize) -> Aabb) -> Aabb {
        self.boxes[node.id] = match node.children() {
            Some([low, high]) => self.fit(low, bounds).union(&self.fit(high, bounds)),
            None => self.span(node).fold(Aabb::EMPTY, |all, index| all.union(&bounds(index))),
        };
        self.boxes[node.id]
    }

    /// Makes room for the item at `index` to have these `bounds`.
    #[cfg(feature = "finish")]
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

    /// Visits the points at a squared distance of at most `radius2` from `center`.
    #[inline]
    pub fn within(&self, points: &[Point], center: &Point, radius2: f64, mut visit: impl FnMut(Neighbor)) {
        let target = Aabb::at(*center);
        self.descend(
            |node| self.bounds(node).gap2(&target) <= radius2,
            |leaf| {
                for index in self.span(leaf) {
                    let distance2 = (points[index] - center).norm_squared();
                    if distance2 <= radius2 {
                        visit(Neighbor { index: index as u32, distance2 });
                    }
                }
            },
        );
    }

    /// Replaces `found` with the points at a squared distance of at most `radius2` from `region`, and tells
    /// whether that is all of them: the search stops once there are more than `limit`.
    #[inline]
    pub fn around(&self, points: &[Point], region: &Aabb, radius2: f64, limit: usize, found: &mut Vec<u32>) -> bool {
        let count = std::cell::Cell::new(0);
        self.descend(
            |node| count.get() <= limit && self.bounds(node).gap2(region) <= radius2,
            |leaf| {
                let span = self.span(leaf);
                let tested = (span.start as u32..).zip(&points[span]);
                let tested = tested.map(|(index, point)| (index, Aabb::at(*point).gap2(region) <= radius2));
                count.set(write_those(found, count.get(), tested));
            },
        );
        found.truncate(count.get());
        found.len() <= limit
    }

    /// Replaces `found` with the `count` points nearest to `center`, nearest first. Equally distant
    /// points come in the order of their coordinates.
    pub fn nearest(&self, points: &[Point], center: &Point, count: usize, found: &mut Vec<Neighbor>) {
        found.clear();
        if count > 0 {
            let mut search =
                Search { tree: self, points, target: Aabb::at(*center), count, found, bound2: f64::INFINITY };
            search.enter(self.root());
            sort_neighbors(points, search.found);
            search.found.truncate(count);
        }
    }
}

/// Writes those of a leaf's items that pass from `first` on, and gives their end. Writing always and counting sometimes
/// avoids a branch that cannot be predicted.
#[inline(always)]
fn write_those<T: Copy + Default>(found: &mut Vec<T>, first: usize, tested: impl Iterator<Item = (T, bool)>) -> usize {
    if found.len() < first + LEAF {
        found.extend_from_slice(&[T::default(); LEAF]);
    }
    let (room, mut passed) = (&mut found[first..first + LEAF], 0);
    for (item, passes) in tested {
        room[passed % LEAF] = item;
        passed += usize::from(passes);
    }
    first + passed
}

/// Orders neighbors by distance, and then by coordinates.
#[inline]
pub(crate) fn nearer(points: &[Point], a: &Neighbor, b: &Neighbor) -> Ordering {
    // Non-negative floats order as their bits do.
    a.distance2
        .to_bits()
        .cmp(&b.distance2.to_bits())
        .then_with(|| lexicographic(&points[a.index as usize], &points[b.index as usize]))
}

/// Sorts by [`nearer`]. On a surface the squares of the distances are spread evenly, so dealing them into buckets
/// leaves little to do.
fn sort_neighbors(points: &[Point], found: &mut [Neighbor]) {
    const BUCKETS: usize = 128;
    if found.len() > BUCKETS {
        return sort_by(found, |a, b| nearer(points, a, b));
    }
    let farthest = found.iter().fold(0, |most, other| other.distance2.to_bits().max(most));
    let scale = (2 * found.len()).min(BUCKETS - 1) as f64 / f64::from_bits(farthest);
    let bucket = |other: &Neighbor| (other.distance2 * scale) as u8 as usize % BUCKETS;
    let (mut starts, mut dealt, mut sum) = ([0u8; BUCKETS], [Neighbor::default(); BUCKETS], 0);
    found.iter().for_each(|other| starts[bucket(other)] += 1);
    starts.iter_mut().for_each(|start| (*start, sum) = (sum, sum + *start));
    for other in found.iter() {
        let start = &mut starts[bucket(other)];
        (dealt[usize::from(*start)], *start) = (*other, *start + 1);
    }
    for (mut at, other) in dealt[..found.len()].iter().enumerate() {
        while at > 0 && nearer(points, other, &found[at - 1]).is_lt() {
            (found[at], at) = (found[at - 1], at - 1);
        }
        found[at] = *other;
    }
}

/// A nearest-neighbor search. It collects freely and culls in batches, which beats a heap.
struct Search<'a> {
    tree: &'a Tree,
    points: &'a [Point],
    target: Aabb,
    count: usize,
    found: &'a mut Vec<Neighbor>,
    bound2: f64,
}

impl Search<'_> {
    fn enter(&mut self, node: Node) {
        let Some(children) = node.children() else { return self.scan(node) };
        let gaps = children.map(|child| self.tree.bounds(child).gap2(&self.target));
        let first = usize::from(gaps[1] < gaps[0]);
        for side in [first, 1 - first] {
            if gaps[side] <= self.bound2 {
                self.enter(children[side]);
            }
        }
    }

    fn scan(&mut self, leaf: Node) {
        let (span, center, bound2) = (self.tree.span(leaf), self.target.low, self.bound2);
        let measure = |(index, point): (u32, &Point)| Neighbor { index, distance2: (point - center).norm_squared() };
        let measured = (span.start as u32..).zip(&self.points[span]).map(measure);
        let len = write_those(self.found, self.found.len(), measured.map(|other| (other, other.distance2 <= bound2)));
        self.found.truncate(len);
        let batch = if self.bound2.is_finite() { 2 * self.count } else { self.count };
        if self.found.len() >= batch {
            self.bound2 =
                self.found.select_nth_unstable_by(self.count - 1, |a, b| nearer(self.points, a, b)).1.distance2;
            self.found.truncate(self.count);
        }
    }
}

fn split(task: Task, entries: &mut [Entry], boxes: &mut [Aabb]) -> Result<()> {
    let bounds = Aabb::around(entries.iter().map(|entry| entry.point));
    boxes[0] = bounds;
    let half = entries.len().div_ceil(LEAF) / 2;
    if half == 0 {
        sort_by(entries, Entry::compare);
        return Ok(());
    }
    match bounds.extent().imax() {
        0 => select::<0>(entries, half * LEAF),
        1 => select::<1>(entries, half * LEAF),
        _ => select::<2>(entries, half * LEAF),
    }
    let parallel = entries.len() >= PARALLEL_POINTS;
    let (low, high) = entries.split_at_mut(half * LEAF);
    let (low_boxes, high_boxes) = boxes[1..].split_at_mut(2 * half - 1);
    if parallel {
        task.check()?;
        let (low, high) = task.join(|| split(task, low, low_boxes), || split(task, high, high_boxes));
        low.and(high)
    } else {
        split(task, low, low_boxes)?;
        split(task, high, high_boxes)
    }
}

fn select<const AXIS: usize>(entries: &mut [Entry], rank: usize) {
    entries.select_nth_unstable_by(rank, |a, b| {
        let (x, y) = (a.point[AXIS], b.point[AXIS]);
        if x == y {
            a.compare(b)
        } else if x < y {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    });
}
