//! Triangles, as indices into an array of points.

use super::{Aabb, Point, lexicographic};

pub(crate) type Face = [u32; 3];

/// The face as seen from each corner: that corner first.
#[inline]
pub(crate) fn corners([a, b, c]: Face) -> [Face; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

/// The same corners in ascending order.
#[inline]
pub(crate) fn sorted([a, b, c]: Face) -> Face {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    [low, a ^ b ^ c ^ low ^ high, high]
}

/// The normal, as long as twice the area.
#[inline]
pub(crate) fn area_vector(points: &[Point], face: Face) -> Point {
    let [a, b, c] = face.map(|corner| points[corner as usize]);
    (b - a).cross(&(c - a))
}

/// Zero for a triangle that is too thin to tell.
#[inline]
pub(crate) fn unit_normal(points: &[Point], face: Face) -> Point {
    area_vector(points, face).try_normalize(0.0).unwrap_or_default()
}

/// The squared length of the side opposite each corner.
#[inline]
pub(crate) fn sides2(points: &[Point], face: Face) -> [f64; 3] {
    let [a, b, c] = face.map(|corner| points[corner as usize]);
    [b - c, c - a, a - b].map(|side| side.norm_squared())
}

#[inline]
pub(crate) fn longest_side2(points: &[Point], face: Face) -> f64 {
    sides2(points, face).into_iter().fold(0.0, f64::max)
}

#[inline]
pub(crate) fn bounds(points: &[Point], face: Face) -> Aabb {
    Aabb::around(face.map(|corner| points[corner as usize]))
}

/// How far the faces `a b c` and `a b d` are from lying flat side by side, as 1 - cos: from 0 to 2 when folded shut, or
/// too thin to tell. Swapping `c` and `d` changes no bit.
#[inline]
pub(crate) fn bend(a: &Point, b: &Point, c: &Point, d: &Point) -> f64 {
    1.0 + dihedral_cosine(a, b, c, d)
}

/// The cosine of the angle between the same faces: −1 where one continues the other.
#[inline]
pub(crate) fn dihedral_cosine(a: &Point, b: &Point, c: &Point, d: &Point) -> f64 {
    let edge = b - a;
    let (left, right) = (edge.cross(&(c - a)), edge.cross(&(d - a)));
    let cosine = left.dot(&right) / (left.norm() * right.norm());
    if cosine.is_nan() { 1.0 } else { cosine }
}

/// The same corners in the order of their coordinates, so that rounding does not depend on their numbers.
#[inline]
pub(crate) fn by_coordinates(points: &[Point], mut face: Face) -> Face {
    for at in [0, 1, 0] {
        if lexicographic(&points[face[at] as usize], &points[face[at + 1] as usize]).is_gt() {
            face.swap(at, at + 1);
        }
    }
    face
}

/// A face from the same first corner, wound the other way if `turn`.
#[inline]
pub(crate) fn turned_if(turn: bool, [a, b, c]: Face) -> Face {
    [a, std::hint::select_unpredictable(turn, c, b), std::hint::select_unpredictable(turn, b, c)]
}
