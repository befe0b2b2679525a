//! Finds the faces near a place, in a second tree over the cloud's order.

use super::Surface;
use super::rings::Spoke;
use crate::cloud::Tree;
use crate::error::Result;
use crate::geometry::lanes::{bits_where, set_bits};
use crate::geometry::triangles::bounds;
use crate::geometry::{Aabb, Face};
use crate::runtime::Task;

/// The box of a point is around the faces in which it has the lowest index.
pub(super) struct FaceTree(Tree);

impl FaceTree {
    pub fn new(task: Task, surface: &Surface) -> Result<Self> {
        let tree = Tree::over_leaves(task, surface.cloud.len(), &|leaf| {
            let mut bounds = Aabb::around(surface.cloud.points[leaf.clone()].iter().copied());
            // Most neighbors are not in a later leaf. They are sifted out without a branch.
            let mut add = |spokes: &[Spoke]| {
                for spokes in spokes.chunks(u32::BITS as usize) {
                    let later = bits_where(spokes, |spoke| spoke.vertex() as usize >= leaf.end);
                    set_bits(later).for_each(|at| bounds = bounds.union(&Aabb::at(surface.point(spokes[at].vertex()))));
                }
            };
            let vertices = leaf.start as u32..leaf.end as u32;
            if vertices.clone().any(|vertex| surface.is_edited(vertex)) {
                vertices.for_each(|vertex| add(surface.ring(vertex).0));
            } else {
                add(surface.base().run(vertices).spokes);
            }
            bounds
        });
        tree.map(Self)
    }

    /// Makes room for a face that was added to the surface.
    pub fn insert(&mut self, surface: &Surface, face: Face) {
        self.0.widen(face[0].min(face[1]).min(face[2]) as usize, &bounds(&surface.cloud.points, face));
    }

    /// Visits each face whose box meets `region`.
    pub fn near(&self, surface: &Surface, region: &Aabb, mut visit: impl FnMut(Face)) {
        self.0.descend(
            |node| self.0.bounds(node).meets(region),
            |leaf| {
                let faces = self.0.span(leaf).flat_map(|vertex| surface.faces_from(vertex as u32));
                faces.filter(|&face| bounds(&surface.cloud.points, face).meets(region)).for_each(&mut visit);
            },
        );
    }
}
