//! Searches for the points near a place, in a k-d tree that is taken three levels at a time.
//!
//! The eight boxes of a *fan* are one vector, and so are the points of a leaf. A search then makes a few dozen decisions,
//! where one through the binary tree would make hundreds.

use std::ops::Deref;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, mask64x8};

use super::nearest::{Nearest, Neighbor};
use super::order::{Entry, LEAF, order, order_among};
use super::tree::{Node, Tree};
use crate::error::Result;
use crate::geometry::lanes::{Places, at_most, counting, first_lanes, gaps2, keep, set_bits};
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task, compiled};

/// The levels of the tree in a fan, and its boxes.
const LEVELS: u32 = 3;
const WIDTH: usize = 1 << LEVELS;

/// Indices have 32 bits, so no path has more fans.
const DEEPEST: usize = 10;

/// A [`Tree`] over points, which its searches are given again.
#[derive(Debug)]
pub(crate) struct PointTree {
    tree: Tree,
    /// Level by level.
    fans: Buffer<Fan>,
    /// The first fan of leaves.
    lowest: usize,
    simd: Level,
}

/// The boxes of some consecutive fans, or leaves.
struct Fan {
    low: [[f64; WIDTH]; 3],
    high: [[f64; WIDTH]; 3],
    /// The first of those.
    first: u32,
    /// A bit for each.
    slots: u32,
}

impl Deref for PointTree {
    type Target = Tree;

    fn deref(&self) -> &Tree {
        &self.tree
    }
}

/// Points in tree order, with their tree.
pub(crate) struct Sorted {
    pub points: Buffer<Point>,
    /// Those of their entries.
    pub sources: Buffer<u32>,
    pub tree: PointTree,
}

impl Sorted {
    /// For `points` that are in tree order already.
    pub fn new(task: Task, points: Buffer<Point>, sources: Buffer<u32>) -> Result<Self> {
        Ok(Self { tree: PointTree::over(task, &points)?, points, sources })
    }

    pub fn of(task: Task, entries: &[Entry]) -> Result<Self> {
        let order = order(task, entries.len(), None, &|at| entries[at])?;
        Self::new(task, task.picked(entries, &order, |it| it.point)?, task.picked(entries, &order, |it| it.source)?)
    }

    /// Leaves of equal `entries` the one with the least source.
    pub fn distinct(task: Task, entries: &mut Buffer<Entry>) -> Result<Self> {
        task.sort_by(entries, &Entry::compare)?;
        entries.dedup_by(|a, b| a.point == b.point);
        Self::of(task, entries)
    }

    /// Those of `points` that have the `indices`, or all. Their sources are their indices.
    pub fn among(task: Task, points: &[Point], indices: Option<&[u32]>) -> Result<Self> {
        let sources = order_among(task, points.len(), indices, None, |index| points[index])?;
        Self::new(task, task.picked(points, &sources, |&point| point)?, sources)
    }

    #[inline]
    pub fn entry(&self, at: usize) -> Entry {
        Entry { point: self.points[at], source: self.sources[at] }
    }
}

impl PointTree {
    /// For `points` that are in tree order already.
    pub fn over(task: Task, points: &[Point]) -> Result<Self> {
        Self::new(task, Tree::over_leaves(task, points.len(), &|leaf| Aabb::around(points[leaf].iter().copied()))?)
    }

    /// The tree is complete down to its last level, so only the top fan and those of leaves have empty slots.
    fn new(task: Task, tree: Tree) -> Result<Self> {
        let last = tree.span(tree.root()).len().div_ceil(LEAF).next_power_of_two().ilog2().max(1);
        let depths = || std::iter::once(0).chain(((last - 1) % LEVELS + 1..last).step_by(LEVELS as usize));
        let (mut fans, mut lowest) = (task.with_capacity(depths().map(|depth| 1 << depth).sum())?, 0);
        for depth in depths() {
            let (start, levels) = (fans.len(), (last - depth - 1) % LEVELS + 1);
            let end = start + (1 << depth);
            task.extend_with(&mut fans, end, |at| {
                let turn =
                    |node: Node, bit: u32| node.children().map_or(node, |halves| halves[(at - start) >> bit & 1]);
                let node = (0..depth).rev().fold(tree.root(), turn);
                let first =
                    if depth + levels == last { tree.span(node).start / LEAF } else { end + ((at - start) << levels) };
                let mut fan = Fan { low: Default::default(), high: Default::default(), first: first as u32, slots: 0 };
                fan.fill(&tree, node, levels);
                fan
            })?;
            lowest = start;
        }
        Ok(Self { tree, fans, lowest, simd: task.level() })
    }

    /// Visits, in order, the points at a squared distance of at most `radius2` from `center`.
    pub fn within(&self, points: &[Point], center: &Point, radius2: f64, visit: &mut dyn FnMut(Neighbor)) {
        dispatch!(compiled(self.simd), simd => {
            let mut leaves = Leaves::new(self, Aabb::at(*center), radius2);
            while let Some(first) = leaves.next(simd) {
                let distances2 = Places::of(simd, &points[first..]).distances2(center);
                let values = [distances2[0].to_array(), distances2[1].to_array()];
                for lane in set_bits(at_most(distances2, radius2) & first_lanes(points.len() - first)) {
                    visit(Neighbor { index: (first + lane) as u32, distance2: values.as_flattened()[lane] });
                }
            }
        });
    }

    /// Replaces `found` with the points at a squared distance of at most `radius2` from `region`, and tells
    /// whether that is all of them: the search stops once there are more than `limit`.
    pub fn around(&self, points: &[Point], region: &Aabb, radius2: f64, limit: usize, found: &mut Vec<u32>) -> bool {
        let count = dispatch!(compiled(self.simd), simd => {
            let (mut leaves, mut count) = (Leaves::new(self, *region, radius2), 0);
            while count <= limit && let Some(first) = leaves.next(simd) {
                let gaps2 = Places::of(simd, &points[first..]).gaps2(region);
                let near = at_most(gaps2, radius2) & first_lanes(points.len() - first);
                if found.len() < count + LEAF {
                    found.extend_from_slice(&[0; 8 * LEAF]);
                }
                keep_indices(simd, first, near, &mut found[count..count + LEAF]);
                count += near.count_ones() as usize;
            }
            count
        });
        found.truncate(count);
        count <= limit
    }

    /// Replaces `found` with the `count` points nearest to `center`, nearest first. Equally distant
    /// points come in the order of their coordinates.
    pub fn nearest(&self, points: &[Point], center: &Point, count: usize, found: &mut Nearest) {
        found.begin(count);
        if count > 0 {
            dispatch!(compiled(self.simd), simd => self.offer_nearest(simd, points, center, found));
        }
    }

    /// Enters the nearest fans first, so that the bound soon shuts out the others.
    #[inline(always)]
    fn offer_nearest<S: Simd>(&self, simd: S, points: &[Point], center: &Point, found: &mut Nearest) {
        let (target, far) = (Aabb::at(*center), f64x8::splat(simd, f64::INFINITY));
        // For each fan on the path: its gaps, its first child, and the slots that are still to be entered.
        let (mut path, mut depth, mut at) = ([(far, 0, 0); DEEPEST], 0, 0);
        loop {
            let fan = &self.fans[at];
            let gaps2 = fan.gaps2(simd, &target);
            if at < self.lowest {
                (path[depth], depth) = ((gaps2, fan.first as usize, u64::from(fan.slots)), depth + 1);
            } else {
                for slot in set_bits(gaps2.simd_le(found.bound2()).to_bitmask() as u32 & fan.slots) {
                    let first = (fan.first as usize + slot) * LEAF;
                    let distances2 = Places::of(simd, &points[first..]).distances2(center);
                    found.offer(simd, first as u32, distances2, first_lanes(points.len() - first));
                }
                found.tighten(simd, points);
            }
            at = loop {
                let Some((gaps2, first, slots)) = path[..depth].last_mut() else { return found.finish(simd, points) };
                *slots &= gaps2.simd_le(found.bound2()).to_bitmask();
                if *slots != 0 {
                    let least = mask64x8::from_bitmask(simd, *slots).select(*gaps2, far).reduce_min();
                    let slot = (gaps2.simd_eq(least).to_bitmask() & *slots).trailing_zeros();
                    *slots ^= 1 << slot;
                    break *first + slot as usize;
                }
                depth -= 1;
            };
        }
    }
}

/// A function, since only that can name the width of a register.
#[inline(always)]
fn keep_indices<S: Simd>(simd: S, first: usize, lanes: u32, room: &mut [u32]) {
    keep::<S, S::u32s>(simd, counting(simd, first as u32).as_slice(), lanes, room);
}

impl Fan {
    /// Appends the boxes that are so many `levels` below `node`, or those of leaves on the way.
    fn fill(&mut self, tree: &Tree, node: Node, levels: u32) {
        if let Some(halves) = node.children().filter(|_| levels > 0) {
            return halves.into_iter().for_each(|half| self.fill(tree, half, levels - 1));
        }
        let (slot, bounds) = (self.slots.trailing_ones() as usize, tree.bounds(node));
        for axis in 0..3 {
            (self.low[axis][slot], self.high[axis][slot]) = (bounds.low[axis], bounds.high[axis]);
        }
        self.slots |= 1 << slot;
    }

    #[inline(always)]
    fn gaps2<S: Simd>(&self, simd: S, region: &Aabb) -> f64x8<S> {
        let (mut low, mut high) = ([f64x8::splat(simd, 0.0); 3], [f64x8::splat(simd, 0.0); 3]);
        for axis in 0..3 {
            (low[axis], high[axis]) =
                (f64x8::load_array(simd, self.low[axis]), f64x8::load_array(simd, self.high[axis]));
        }
        gaps2(low, high, region)
    }
}

/// The leaves near a region, in order.
struct Leaves<'a> {
    tree: &'a PointTree,
    region: Aabb,
    radius2: f64,
    /// The fans that are still to be entered, in runs: the first of each, and a bit for each that is near.
    pending: [(u32, u32); DEEPEST],
    runs: usize,
    /// The same for the leaves of the latest fan.
    leaves: (u32, u32),
}

impl<'a> Leaves<'a> {
    #[inline(always)]
    fn new(tree: &'a PointTree, region: Aabb, radius2: f64) -> Self {
        Self { tree, region, radius2, pending: [(0, 1); DEEPEST], runs: 1, leaves: (0, 0) }
    }

    /// The first point of the next leaf.
    #[inline(always)]
    fn next<S: Simd>(&mut self, simd: S) -> Option<usize> {
        let take = |(first, bits): &mut (u32, u32)| {
            (*first + std::mem::replace(bits, *bits & (*bits - 1)).trailing_zeros()) as usize
        };
        while self.leaves.1 == 0 {
            let run = self.pending[..self.runs].last_mut()?;
            let at = take(run);
            self.runs -= usize::from(run.1 == 0);
            let fan = &self.tree.fans[at];
            let near = (fan.first, fan.gaps2(simd, &self.region).simd_le(self.radius2).to_bitmask() as u32 & fan.slots);
            if at >= self.tree.lowest {
                self.leaves = near;
            } else {
                self.pending[self.runs] = near;
                self.runs += usize::from(near.1 != 0);
            }
        }
        Some(take(&mut self.leaves) * LEAF)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cloud::nearer;
    use crate::geometry::scramble;
    use crate::runtime::{in_test, levels};

    /// A random cube, a lattice full of ties, and a sample whose spacing spans thirty powers of ten.
    fn point(kind: usize, index: u64) -> Point {
        let random = Point::from([0, 1, 2].map(|axis| scramble(3 * index + axis) as f64 / u64::MAX as f64));
        [
            random,
            Point::from([index % 13, index / 13 % 11, index / 143].map(|at| at as f64)),
            random * 2f64.powi((index % 100) as i32 - 50),
        ][kind]
    }

    #[test]
    fn every_search_finds_what_looking_at_all_points_does() {
        let sizes = [1, 15, 16, 17, 128, 129, 1100, 2049];
        in_test(2, |mut task| {
            for (kind, len, level) in (0..3).flat_map(|kind| {
                sizes.into_iter().flat_map(move |len| levels().into_iter().map(move |level| (kind, len, level)))
            }) {
                task.simd = level;
                let Sorted { points, tree, .. } =
                    Sorted::among(task, &Vec::from_iter((0..len as u64).map(|at| point(kind, at))), None)?;
                let (mut nearest, mut indices) = (Nearest::default(), Vec::new());
                // Nothing is near a point that is not one, so no search for it looks at a whole cloud.
                assert!(tree.around(&points, &Aabb::at(Point::repeat(f64::NAN)), 1.0, 0, &mut indices));
                for center in [points[0], points[len / 3], point(0, 9999), Point::repeat(-1e3)] {
                    let measure =
                        |(index, point): (u32, &Point)| Neighbor { index, distance2: (point - center).norm_squared() };
                    let all: Vec<_> = (0..).zip(points.iter()).map(measure).collect();
                    let mut sorted = all.clone();
                    sorted.sort_by(|a, b| nearer(&points, a, b));
                    for count in [1, 13, 40, 300, 700] {
                        tree.nearest(&points, &center, count, &mut nearest);
                        assert!(nearest[..] == sorted[..count.min(len)], "{count} of {len} of kind {kind}");
                        let (radius2, mut within) = (nearest[nearest.len() - 1].distance2, Vec::new());
                        tree.within(&points, &center, radius2, &mut |other| within.push(other));
                        assert!(within.iter().eq(all.iter().filter(|other| other.distance2 <= radius2)));
                        assert!(tree.around(&points, &Aabb::at(center), radius2, within.len(), &mut indices));
                        assert!(indices.iter().eq(within.iter().map(|other| &other.index)));
                        assert!(!tree.around(&points, &Aabb::at(center), radius2, within.len() - 1, &mut indices));
                    }
                }
            }
            Ok(())
        });
    }
}
