//! A region of space, as boxes that may overlap.

use std::cell::Cell;

use super::{Entry, Tree, order};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::runtime::{Buffer, Task};

/// Boxes, with a tree to search them.
#[derive(Debug)]
pub(crate) struct Boxes {
    boxes: Buffer<Aabb>,
    /// There is none without a box.
    tree: Option<Tree>,
}

impl Boxes {
    pub fn new(task: Task, boxes: &[Aabb]) -> Result<Self> {
        let order = order(task, boxes.len(), None, &|at| Entry { point: boxes[at].low, source: at as u32 })?;
        Self::in_order(task, task.tabulate(boxes.len(), |at| boxes[order[at] as usize])?)
    }

    /// Takes boxes in the order in which [`all`](Self::all) gave them.
    pub fn in_order(task: Task, boxes: Buffer<Aabb>) -> Result<Self> {
        let tree = (!boxes.is_empty()).then(|| Tree::over(task, boxes.len(), &|at| boxes[at])).transpose()?;
        Ok(Self { boxes, tree })
    }

    pub fn all(&self) -> &[Aabb] {
        &self.boxes
    }

    /// Whether `inner` is inside one of the boxes.
    #[inline]
    pub fn covers(&self, inner: &Aabb) -> bool {
        self.covers_times(inner, 1)
    }

    /// Whether `inner` is inside at least `times` of the boxes.
    #[inline]
    pub fn covers_times(&self, inner: &Aabb, times: usize) -> bool {
        let Some(tree) = self.tree.as_ref().filter(|tree| tree.bounds(tree.root()).holds(inner)) else { return false };
        let found = Cell::new(0);
        tree.descend(
            |node| found.get() < times && tree.bounds(node).holds(inner),
            |leaf| {
                let holders = self.boxes[tree.span(leaf)].iter().filter(|it| it.holds(inner));
                found.set(found.get() + holders.take(times).count());
            },
        );
        found.get() >= times
    }
}
