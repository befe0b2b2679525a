//! A balanced k-d tree of boxes over points that are stored in its order.
//!
//! Splitting at the median by count, not at a coordinate, keeps the depth logarithmic whatever the
//! density, and fills every leaf but the last. A leaf is then exactly one batch of vector lanes.

use std::ops::Range;

use super::order::{LEAF, lower_half};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::runtime::{Buffer, Task};

/// A subtree with fewer points than this is fitted by one thread.
const PARALLEL_POINTS: usize = 1 << 11;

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
        let half = lower_half(self.leaves * LEAF) / LEAF;
        (half > 0).then_some([
            Self { id: self.id + 1, first_leaf: self.first_leaf, leaves: half },
            Self { id: self.id + 2 * half, first_leaf: self.first_leaf + half, leaves: self.leaves - half },
        ])
    }
}

impl Tree {
    /// A tree over `count` items that are in tree order already and have the given `bounds`.
    #[inline]
    pub fn over(task: Task, count: usize, bounds: &(impl Fn(usize) -> Aabb + Sync)) -> Result<Self> {
        Self::over_leaves(task, count, &|leaf| leaf.fold(Aabb::EMPTY, |all, index| all.union(&bounds(index))))
    }

    /// The same, with the `bounds` of each leaf's items together.
    pub fn over_leaves(task: Task, count: usize, bounds: &(dyn Fn(Range<usize>) -> Aabb + Sync)) -> Result<Self> {
        let mut boxes = task.filled(2 * count.div_ceil(LEAF).max(1) - 1, Aabb::EMPTY)?;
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

    /// The box of the leaves that hold some `items`.
    pub fn bounds_of(&self, items: Range<usize>) -> Aabb {
        let mut all = Aabb::EMPTY;
        let enter = |node: Node| {
            let span = self.span(node);
            let meets = span.start < items.end && items.start < span.end;
            let is_whole = node.leaves == 1 || items.start <= span.start && span.end <= items.end;
            if meets && is_whole {
                all = all.union(self.bounds(node));
            }
            meets && !is_whole
        };
        self.descend(enter, |_| {});
        all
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
    let half = lower_half(items.len()) / LEAF;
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
