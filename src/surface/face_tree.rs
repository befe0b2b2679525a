//! Finds the faces near a place, by giving the cloud's tree a second set of boxes.

use super::Surface;
use crate::cloud::{LEAF, Node, Tree};
use crate::error::Result;
use crate::geometry::triangles::bounds;
use crate::geometry::{Aabb, Face};
use crate::runtime::{Buffer, Task};

/// For each node of the cloud's tree, a box around the faces whose lowest vertex is under it.
pub(super) struct FaceTree {
    boxes: Buffer<Aabb>,
}

impl FaceTree {
    pub fn new(task: Task, surface: &Surface) -> Result<Self> {
        let tree = &surface.cloud.tree;
        let mut boxes = task.filled(2 * surface.cloud.len().div_ceil(LEAF) - 1, Aabb::EMPTY)?;
        fit(task, surface, tree, tree.root(), &mut boxes)?;
        Ok(Self { boxes })
    }

    /// Makes room for a face that was added to the surface.
    pub fn insert(&mut self, surface: &Surface, face: Face) {
        let (tree, bounds) = (&surface.cloud.tree, bounds(&surface.cloud.points, face));
        let lowest = face[0].min(face[1]).min(face[2]) as usize;
        let widen = |node: Node| {
            let holds = tree.span(node).contains(&lowest);
            if holds {
                self.boxes[node.id] = self.boxes[node.id].union(&bounds);
            }
            holds
        };
        tree.descend(widen, drop);
    }

    /// Visits each face whose box meets `region`.
    pub fn near(&self, surface: &Surface, region: &Aabb, mut visit: impl FnMut(Face)) {
        let tree = &surface.cloud.tree;
        tree.descend(
            |node| self.boxes[node.id].meets(region),
            |leaf| {
                let faces = tree.span(leaf).flat_map(|vertex| surface.faces_from(vertex as u32));
                faces.filter(|&face| bounds(&surface.cloud.points, face).meets(region)).for_each(&mut visit);
            },
        );
    }
}

fn fit(task: Task, surface: &Surface, tree: &Tree, node: Node, boxes: &mut [Aabb]) -> Result<()> {
    let Some([low, high]) = node.children() else {
        let span = tree.span(node);
        let spokes = span.clone().flat_map(|vertex| surface.ring(vertex as u32).0);
        let beyond = spokes.map(|spoke| spoke.vertex()).filter(|&vertex| vertex as usize >= span.end);
        boxes[0] = Aabb::around(beyond.map(|vertex| surface.point(vertex))).union(tree.bounds(node));
        return Ok(());
    };
    let (low_boxes, high_boxes) = boxes[1..].split_at_mut(high.id - low.id);
    if tree.span(node).len() < 1 << 14 {
        fit(task, surface, tree, low, low_boxes)?;
        fit(task, surface, tree, high, high_boxes)?;
    } else {
        task.check()?;
        let (low, high) =
            task.join(|| fit(task, surface, tree, low, low_boxes), || fit(task, surface, tree, high, high_boxes));
        low.and(high)?;
    }
    boxes[0] = low_boxes[0].union(&high_boxes[0]);
    Ok(())
}
