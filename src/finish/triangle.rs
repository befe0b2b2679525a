//! A triangle in space, and distances from it.

use crate::geometry::{Aabb, Face, Point};

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle(pub [Point; 3]);

impl Triangle {
    #[inline]
    pub fn of(points: &[Point], [a, b, c]: Face) -> Self {
        Self([points[a as usize], points[b as usize], points[c as usize]])
    }

    #[inline]
    pub fn bounds(&self) -> Aabb {
        let [a, b, c] = self.0;
        Aabb::at(a).union(&Aabb::at(b)).union(&Aabb::at(c))
    }

    /// The normal, as long as twice the area.
    #[inline]
    pub fn area_vector(&self) -> Point {
        let [a, b, c] = &self.0;
        (b - a).cross(&(c - a))
    }

    #[inline]
    pub fn longest_side2(&self) -> f64 {
        let [a, b, c] = &self.0;
        (b - a).norm_squared().max((c - b).norm_squared()).max((a - c).norm_squared())
    }

    /// The point that has these weights on the corners.
    #[inline]
    pub fn at(&self, [_, v, w]: [f64; 3]) -> Point {
        let [a, b, c] = &self.0;
        a + ((b - a) * v + (c - a) * w)
    }

    pub fn center(&self) -> Point {
        self.at([1.0 / 3.0; 3])
    }

    /// The weights of the triangle's point that is nearest to `point`. Whatever rounding does to a thin triangle,
    /// they are those of a point on it, so a distance is never too short.
    #[inline(always)]
    pub fn nearest(&self, point: &Point) -> [f64; 3] {
        let [a, b, c] = &self.0;
        let (first, second, offset) = (b - a, c - a, point - a);
        let normal = first.cross(&second);
        let (turned, whole) = (normal.cross(&offset), normal.norm_squared());
        let (v, w) = (second.dot(&turned), -first.dot(&turned));
        if v >= 0.0 && w >= 0.0 && v + w < whole {
            return [1.0 - (v + w) / whole, v / whole, w / whole];
        }
        let along = |side: Point, offset: Point| {
            let share = (offset.dot(&side) / side.norm_squared()).clamp(0.0, 1.0);
            (share, (offset - side * share).norm_squared())
        };
        let ((s, to_ab), (t, to_ac), (u, to_bc)) =
            (along(first, offset), along(second, offset), along(c - b, point - b));
        if to_ab <= to_ac && to_ab <= to_bc {
            [1.0 - s, s, 0.0]
        } else if to_ac <= to_bc {
            [1.0 - t, 0.0, t]
        } else {
            [0.0, 1.0 - u, u]
        }
    }

    #[inline]
    pub fn distance2(&self, point: &Point) -> f64 {
        let ([a, b, c], [_, v, w]) = (&self.0, self.nearest(point));
        (point - a - (b - a) * v - (c - a) * w).norm_squared()
    }
}

/// Two unit vectors that make a right-handed frame with the unit `normal` (Duff and others 2017).
#[inline]
pub(super) fn tangents(normal: &Point) -> [Point; 2] {
    let sign = if normal.z < 0.0 { -1.0 } else { 1.0 };
    let a = -1.0 / (sign + normal.z);
    let b = normal.x * normal.y * a;
    [
        Point::new(1.0 + sign * normal.x * normal.x * a, sign * b, -sign * normal.x),
        Point::new(b, sign + normal.y * normal.y * a, -normal.y),
    ]
}

/// Of the angle at a face's first corner. It is kept finite for a face that is flat.
pub(super) fn cotangent(points: &[Point], face: Face) -> f64 {
    const STEEPEST: f64 = 30.0;
    let Triangle([apex, a, b]) = Triangle::of(points, face);
    let ratio = (a - apex).dot(&(b - apex)) / (a - apex).cross(&(b - apex)).norm();
    if ratio.is_nan() { 0.0 } else { ratio.clamp(-STEEPEST, STEEPEST) }
}
