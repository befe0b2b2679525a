//! Keeps a mesh within a tolerance of the original, both ways, as parts of it change.

use super::cover::Cover;
use super::shadow::is_overshadowed;
use crate::finish::draft::Draft;
use crate::finish::face_index::FaceIndex;
use crate::finish::triangle::Triangle;
use crate::geometry::{Aabb, Point};
use crate::runtime::trace;

#[derive(Clone, Copy)]
pub(in crate::finish) struct Tolerance<'a> {
    pub length: f64,
    pub original: &'a Draft,
    /// Of the original's faces.
    pub index: &'a FaceIndex,
}

impl Tolerance<'_> {
    fn cover(&self) -> Cover<'_, impl Fn(u32) -> Option<Triangle>> {
        Cover::new(self.index, |face| Some(self.original.triangle(face)), self.length)
    }

    /// Whether each of `points` is near the original.
    pub(super) fn admits_points(&self, mut points: impl Iterator<Item = Point>) -> bool {
        let mut cover = self.cover();
        points.all(|point| cover.holds_point(&point))
    }

    /// Whether all of a new face is near the original.
    pub(super) fn admits(&self, face: &Triangle) -> bool {
        trace::unless(is_overshadowed(face, self.original, self.index, self.length), "faces that were cut to be proved")
            || self.cover().holds(face, &Aabb::EVERYWHERE)
    }

    /// Whether all of the original that was near the faces in the boxes `old` is near those in `index` now.
    pub(super) fn is_kept(&self, old: &[Aabb], index: &FaceIndex, triangle: impl Fn(u32) -> Option<Triangle>) -> bool {
        let region = old.iter().fold(Aabb::EMPTY, |all, bounds| all.union(bounds)).grown(self.length);
        let mut cover = Cover::new(index, triangle, self.length);
        self.index.all_near(&region, |face, bounds| {
            let around = bounds.grown(self.length);
            !old.iter().any(|old| old.meets(&around)) || cover.holds(&self.original.triangle(face), &region)
        })
    }
}
