//! Finds the faces near a place, among any faces, which may grow.

use crate::cloud::{Entry, Node, Tree, order};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task};

/// Faces are sorted anew if, in the order given, a level of the tree has boxes this many times as large as theirs,
/// by the squares of their diagonals. A reconstructed mesh is in a good order already.
const LOOSEST_ORDER: f64 = 2.0;

/// A tree over the boxes of at least one face.
pub(super) struct FaceIndex {
    tree: Tree,
    /// The faces and their boxes, in the tree's order.
    faces: Buffer<u32>,
    boxes: Buffer<Aabb>,
    /// Each face's place in that order.
    slots: Buffer<u32>,
}

impl FaceIndex {
    /// Keeps the faces' order if it will do, which suits an index that is large beside the number of its searches.
    pub fn quick(task: Task, count: usize, bounds: impl Fn(u32) -> Aabb + Sync) -> Result<Self> {
        let index = Self::in_order(task, task.tabulate(count, |face| face as u32)?, &bounds)?;
        let (size, mut nodes) = (|bounds: &Aabb| bounds.extent().norm_squared(), 0.0);
        let add = |node| {
            nodes += size(index.tree.bounds(node));
            true
        };
        index.tree.descend(add, drop);
        if nodes <= LOOSEST_ORDER * f64::from(count.ilog2()) * index.boxes.iter().map(size).sum::<f64>() {
            return Ok(index);
        }
        drop(index);
        Self::new(task, count, bounds)
    }

    pub fn new(task: Task, count: usize, bounds: impl Fn(u32) -> Aabb + Sync) -> Result<Self> {
        let centers = task.tabulate(count, |face| {
            let bounds = bounds(face as u32);
            bounds.low + bounds.high
        })?;
        let faces = order(task, count, None, &|face| Entry { point: centers[face], source: face as u32 })?;
        drop(centers);
        Self::in_order(task, faces, &bounds)
    }

    fn in_order(task: Task, faces: Buffer<u32>, bounds: &(dyn Fn(u32) -> Aabb + Sync)) -> Result<Self> {
        let boxes = task.tabulate(faces.len(), |slot| bounds(faces[slot]))?;
        let mut slots = task.filled(faces.len(), 0)?;
        (0..).zip(faces.iter()).for_each(|(slot, &face)| slots[face as usize] = slot);
        Ok(Self { tree: Tree::over(task, faces.len(), &|slot| boxes[slot])?, faces, boxes, slots })
    }

    /// Gives a face another box, which is empty for one that is gone.
    pub fn set(&mut self, face: u32, bounds: Aabb) {
        let slot = self.slots[face as usize] as usize;
        self.boxes[slot] = bounds;
        self.tree.widen(slot, &bounds);
    }

    /// Whether `holds` is true of each face whose box meets `region`.
    pub fn all_near(&self, region: &Aabb, mut holds: impl FnMut(u32, &Aabb) -> bool) -> bool {
        let all = std::cell::Cell::new(true);
        self.tree.descend(
            |node| all.get() && self.tree.bounds(node).meets(region),
            |leaf| {
                let mut near = self.tree.span(leaf).filter(|&slot| self.boxes[slot].meets(region));
                all.set(near.all(|slot| holds(self.faces[slot], &self.boxes[slot])));
            },
        );
        all.get()
    }

    /// The face with the least `distance2` from `point`, and that value. A `hint` that is near saves time.
    #[inline]
    pub fn nearest(&self, point: &Point, hint: u32, distance2: impl Fn(u32) -> f64) -> (u32, f64) {
        let mut best = (hint, distance2(hint));
        self.search(self.tree.root(), &Aabb::at(*point), &distance2, &mut best);
        best
    }

    fn search(&self, node: Node, target: &Aabb, distance2: &impl Fn(u32) -> f64, best: &mut (u32, f64)) {
        let Some(children) = node.children() else {
            for slot in self.tree.span(node) {
                let face = self.faces[slot];
                if self.boxes[slot].gap2(target) < best.1 && face != best.0 {
                    let found = distance2(face);
                    if found < best.1 {
                        *best = (face, found);
                    }
                }
            }
            return;
        };
        let gaps = [self.tree.bounds(children[0]).gap2(target), self.tree.bounds(children[1]).gap2(target)];
        let first = usize::from(gaps[1] < gaps[0]);
        for side in [first, 1 - first] {
            if gaps[side] < best.1 {
                self.search(children[side], target, distance2, best);
            }
        }
    }
}
