//! What the caller knows of the side that a surface faces: normals, and the sensors that saw it.

use super::Cloud;
use crate::geometry::triangles::{area_vector, by_coordinates};
use crate::geometry::{Face, Point};
use crate::runtime::Buffer;

/// The cosine below which a normal lies in a face, as it may at a crease: 75°.
const NORMAL_IN_FACE: f64 = 0.26;

/// The cosine below which a ray lies in a face: 86°.
const RAY_IN_FACE: f64 = 0.07;

/// A face spans a jump in depth when it is this many times as long along the rays as across them.
const JUMP: f64 = 4.0;

impl Cloud {
    /// The caller's unit normal at a point, if one was given.
    #[inline]
    pub fn normal(&self, index: u32) -> Option<[f32; 3]> {
        known(&self.normals, index)
    }

    /// The unit vector from a point to its sensor, if that is known.
    #[inline]
    pub fn sight(&self, index: u32) -> Option<[f32; 3]> {
        known(&self.sights, index)
    }

    /// Whether the points come with a side that they face.
    #[inline]
    pub fn has_facing(&self) -> bool {
        self.normals.is_some() || self.sights.is_some()
    }

    /// A direction on the outer side of the surface at a point.
    #[inline]
    pub fn facing(&self, index: u32) -> Option<[f32; 3]> {
        self.normal(index).or_else(|| self.sight(index))
    }

    /// False if a face joins the two sides of a wall, or spans a jump in depth. Its corners may be in any order.
    #[inline]
    pub fn may_be_face(&self, face: Face) -> bool {
        !self.has_facing() || self.is_in_plain_view(face) || self.passes_narrowly(face)
    }

    /// Whether all the face's normals and sights are on one side of it, by more than rounding could change.
    #[inline]
    fn is_in_plain_view(&self, [a, b, c]: Face) -> bool {
        let across = area_vector(&self.points, [a, b, c]);
        let least2 = (2.0 * RAY_IN_FACE).powi(2) * across.norm_squared();
        [&self.normals, &self.sights].into_iter().flatten().all(|channel| {
            let side = |corner: u32| {
                let [x, y, z] = channel[corner as usize];
                across.x * f64::from(x) + across.y * f64::from(y) + across.z * f64::from(z)
            };
            let (a, b, c) = (side(a), side(b), side(c));
            a * b > 0.0 && b * c > 0.0 && (a * a).min(b * b).min(c * c) > least2
        })
    }

    fn passes_narrowly(&self, face: Face) -> bool {
        let face = by_coordinates(&self.points, face);
        let across = area_vector(&self.points, face).normalize();
        let at_corners =
            |channel| face.map(|corner| Point::from(known(channel, corner).unwrap_or_default().map(f64::from)));
        let is_split = |directions: [Point; 3], in_face: f64| {
            let sides = directions.map(|direction| direction.dot(&across));
            sides.iter().any(|&side| side > in_face) && sides.iter().any(|&side| side < -in_face)
        };
        let (sights, in_face) = (at_corners(&self.sights), RAY_IN_FACE);
        let spans_a_jump = |sight: &Point| {
            let extent = |axis: Point| {
                let [b, c] = [face[1], face[2]].map(|corner| (self.point(corner) - self.point(face[0])).dot(&axis));
                b.max(c).max(0.0) - b.min(c).min(0.0)
            };
            sight.dot(&across).abs() < in_face && extent(*sight) > JUMP * extent(sight.cross(&across))
        };
        !is_split(at_corners(&self.normals), NORMAL_IN_FACE)
            && !is_split(sights, RAY_IN_FACE)
            && !sights.iter().all(spans_a_jump)
    }
}

#[inline]
fn known(channel: &Option<Buffer<[f32; 3]>>, index: u32) -> Option<[f32; 3]> {
    Some(channel.as_ref()?[index as usize]).filter(|direction| *direction != [0.0; 3])
}
