//! Finds the faces near a place, in more trees over the cloud's order.

use std::ops::Range;

use super::Surface;
use super::rings::Spoke;
use crate::cloud::Tree;
use crate::error::Result;
use crate::geometry::lanes::{bits_where, set_bits};
use crate::geometry::triangles::bounds;
use crate::geometry::{Aabb, Face};
use crate::runtime::{Buffer, Task, ranges};

/// The points of a group. They are in one block of rings.
const GROUP: usize = 1 << 9;

/// The box of a point is around the faces in which it has the lowest index. A group of points gets a tree of its own
/// only once a search enters it, so a few repairs cost a large surface little.
pub(super) struct FaceTree {
    of_groups: Tree,
    groups: Buffer<(Aabb, Option<Tree>)>,
}

impl FaceTree {
    pub fn new(task: Task, surface: &Surface) -> Result<Self> {
        let (len, mut groups) = (surface.cloud.len(), task.buffer());
        let boxes = task.map(ranges(len, GROUP), |group| {
            Ok(with_neighbors(surface, group.clone(), surface.cloud.tree.bounds_of(group)))
        })?;
        groups.extend(boxes.iter().map(|&bounds| (bounds, None)))?;
        Ok(Self { of_groups: Tree::over(task, boxes.len(), &|group| boxes[group])?, groups })
    }

    /// Makes room for a face that was added to the surface, or put back.
    pub fn insert(&mut self, surface: &Surface, face: Face) {
        let (lowest, own) = (face[0].min(face[1]).min(face[2]) as usize, bounds(&surface.cloud.points, face));
        let (all, tree) = &mut self.groups[lowest / GROUP];
        *all = all.union(&own);
        tree.iter_mut().for_each(|tree| tree.widen(lowest % GROUP, &own));
        self.of_groups.widen(lowest / GROUP, &own);
    }

    /// The faces whose boxes meet `region`, with those.
    pub fn near(&mut self, task: Task, surface: &Surface, region: &Aabb) -> Result<Buffer<(Face, Aabb)>> {
        let (points, mut found) = (&surface.cloud.points[..], task.buffer());
        for group in leaves_near(&self.of_groups, region).into_iter().flatten() {
            let ((all, tree), first) = (&mut self.groups[group], group * GROUP);
            if !all.meets(region) {
                continue;
            }
            let of_leaf = |leaf: Range<usize>| {
                let leaf = first + leaf.start..first + leaf.end;
                with_neighbors(surface, leaf.clone(), Aabb::around(points[leaf].iter().copied()))
            };
            let tree = match tree {
                Some(tree) => tree,
                None => tree.insert(Tree::over_leaves(task, GROUP.min(points.len() - first), &of_leaf)?),
            };
            for vertex in leaves_near(tree, region).into_iter().flatten() {
                let faces = surface.faces_from((first + vertex) as u32).map(|face| (face, bounds(points, face)));
                found.extend(faces.filter(|(_, own)| own.meets(region)))?;
            }
        }
        Ok(found)
    }
}

/// The items of each leaf whose box meets `region`.
fn leaves_near(tree: &Tree, region: &Aabb) -> Vec<Range<usize>> {
    let mut leaves = Vec::new();
    tree.descend(|node| tree.bounds(node).meets(region), |leaf| leaves.push(tree.span(leaf)));
    leaves
}

/// The `bounds` of some `vertices`, widened to hold every later neighbor that they have or had.
fn with_neighbors(surface: &Surface, vertices: Range<usize>, mut bounds: Aabb) -> Aabb {
    let vertices = vertices.start as u32..vertices.end as u32;
    // Most neighbors are not later. They are sifted out without a branch.
    let mut add = |spokes: &[Spoke]| {
        for spokes in spokes.chunks(u32::BITS as usize) {
            let later = bits_where(spokes, |spoke| spoke.vertex() >= vertices.end);
            set_bits(later).for_each(|at| bounds = bounds.union(&Aabb::at(surface.point(spokes[at].vertex()))));
        }
    };
    add(surface.base().run(vertices.clone()).spokes);
    vertices.clone().filter(|&vertex| surface.is_edited(vertex)).for_each(|vertex| add(surface.ring(vertex).0));
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cloud::Cloud;
    use crate::geometry::Point;
    use crate::options::Options;
    use crate::runtime::in_test;

    #[test]
    fn finds_what_looking_at_all_faces_does_also_once_they_are_put_back() {
        const SIDE: u32 = 50;
        let points: Vec<_> = (0..SIDE * SIDE).map(|at| [f64::from(at % SIDE), f64::from(at / SIDE), 0.0]).collect();
        in_test(2, |task| {
            let (cloud, mut index) = (Cloud::new(task, points[..].into(), &Options::default())?, vec![0; points.len()]);
            (0..).zip(cloud.sources.iter()).for_each(|(at, &source)| index[source as usize] = at);
            let squares = (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE != SIDE - 1);
            let faces = squares.flat_map(|at| [[at, at + 1, at + SIDE], [at + 1, at + SIDE, at + SIDE + 1]]);
            let faces: Vec<Face> = faces.map(|face| face.map(|at| index[at as usize])).collect();
            let (early, late) = faces.split_at(faces.len() / 2 + 7);
            let mut surface = Surface::of_faces(task, &cloud, early)?;
            let mut tree = FaceTree::new(task, &surface)?;
            for (added, rows) in [(&[][..], 20..30), (late, 0..SIDE)] {
                for &face in added {
                    surface.add(face)?;
                    tree.insert(&surface, face);
                }
                for at in (rows.start * SIDE..rows.end * SIDE).step_by(3) {
                    let region = Aabb::at(Point::from(points[at as usize]).add_scalar(0.4)).grown(0.5);
                    let expected = surface.faces().filter(|&face| bounds(&cloud.points, face).meets(&region));
                    assert!(tree.near(task, &surface, &region)?.iter().map(|found| found.0).eq(expected), "at {at}");
                }
            }
            Ok(())
        });
    }
}
