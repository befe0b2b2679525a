//! How much of a solid its points do not show.

use super::{Mesh, Warning};
use crate::error::Result;
use crate::geometry::triangles::{corners, sides2};
use crate::geometry::{Aabb, Point};
use crate::runtime::Task;

/// A face is a guess if it is a cap, or has an edge longer than this share of the solid's diagonal.
const LONG_EDGE: f64 = 0.25;

/// So is a face with a corner on a crease, where the faces' normals are not within this cosine of their mean: 25°. If
/// most are such, only the corners and edges of the solid were sampled.
const CREASE_COSINE: f64 = 0.9;

/// With more vertices than this, so many creases are roughness.
const CORNERS: usize = 1000;

/// The share of a solid's area that may be guessed. The back of a shallow relief is up to a half.
const GUESSED: f64 = 0.6;

/// At a corner every edge dips by more than this angle, which rounding to floats does not reach.
const DIP: f64 = 1e-5;

impl Mesh {
    /// A warning if most of a solid is guessed, unless it is a convex polyhedron and the points are its corners.
    pub(crate) fn guesswork(&self, task: Task) -> Result<Option<Warning>> {
        let points = task.tabulate(self.vertices.len(), |vertex| Point::from(self.vertices[vertex]) / self.unit)?;
        let long2 = LONG_EDGE.powi(2) * Aabb::around(points.iter().copied()).extent().norm_squared();
        let (mut normals, mut is_creased) =
            (task.filled(points.len(), Point::zeros())?, task.filled(points.len(), false)?);
        for &face in self.faces.iter() {
            task.check()?;
            let normal = self.area_vector(face).normalize();
            face.iter().for_each(|&corner| normals[corner as usize] += normal);
        }
        for &face in self.faces.iter().take_while(|_| points.len() < CORNERS) {
            let normal = self.area_vector(face).normalize();
            for corner in face.map(|corner| corner as usize) {
                is_creased[corner] |= normal.dot(&normals[corner]) < CREASE_COSINE * normals[corner].norm();
            }
        }
        let (mut area, mut guessed) = (0.0, 0.0);
        for (index, &face) in self.faces.iter().enumerate() {
            task.check()?;
            let (own, is_cap) = (self.area_vector(face).norm(), index + self.cap_faces >= self.faces.len());
            let is_long = sides2(&points, face).iter().any(|&side2| side2 > long2);
            let is_at_a_crease = face.iter().any(|&corner| is_creased[corner as usize]);
            area += own;
            guessed += if is_cap || is_long || is_at_a_crease { own } else { 0.0 };
        }
        let dips = |[from, to, _]: [u32; 3]| {
            let (normal, edge) = (normals[from as usize], points[to as usize] - points[from as usize]);
            normal.dot(&edge) * (if self.reversed { 1.0 } else { -1.0 }) > DIP * normal.norm() * edge.norm()
        };
        let is_polyhedron = || {
            self.report.points_unused + self.report.outliers == 0
                && self.faces.iter().copied().flat_map(corners).all(dips)
        };
        Ok((guessed > GUESSED * area && !is_polyhedron()).then(|| Warning::of_guesswork(guessed / area)))
    }
}
