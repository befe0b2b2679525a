//! The predicates on points.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::hint::select_unpredictable;

use super::bounds::{IN_SPHERE_ERROR, NO_DIRECTION, ROUNDING, UNDERFLOW, VOLUME_ERROR, certain, extents, greater, row};
use super::evaluate::Arguments;
use super::polynomials::{InSphere, Polynomial, Row, TangentPower, Turn, Volume};
use crate::geometry::{Point, lexicographic};
use crate::runtime::sort_by;

pub(super) fn coordinates(point: &Point) -> robust::Coord3D<f64> {
    robust::Coord3D { x: point.x, y: point.y, z: point.z }
}

/// `Greater` when `d` is on the side of the plane `abc` that (b - a) × (c - a) points to. Such a
/// tetrahedron is called positive.
#[inline]
pub(crate) fn orient3d(a: &Point, b: &Point, c: &Point, d: &Point) -> Ordering {
    #[inline(never)]
    fn exactly(a: &Point, b: &Point, c: &Point, d: &Point, bound: f64) -> Ordering {
        let expansions = || Some(-robust::orient3d(coordinates(a), coordinates(b), coordinates(c), coordinates(d)));
        Arguments::new(a, [b, c, d], None).sign::<Volume>(bound, expansions)
    }
    let rows = [row(b, a), row(c, a), row(d, a)];
    let [x, y, z] = extents(&rows);
    let error = x * y * z * VOLUME_ERROR + UNDERFLOW;
    certain(Volume::of(&rows, &NO_DIRECTION)[0], error).unwrap_or_else(|| exactly(a, b, c, d, 2.0 * error))
}

/// The sign of `normal` · ((a - p) × (b - p)): `Greater` when `p`, `a`, `b` run counter-clockwise seen
/// from where `normal` points. `normal` is any finite vector.
#[inline]
pub(crate) fn turn(p: &Point, normal: &Point, a: &Point, b: &Point) -> Ordering {
    #[inline(never)]
    fn exactly(p: &Point, normal: &Point, a: &Point, b: &Point, bound: f64) -> Ordering {
        Arguments::new(p, [a, b], Some(normal)).sign::<Turn>(bound, || None)
    }
    let rows = [row(a, p), row(b, p)];
    let (value, error) = (Turn::of(&rows, &(*normal).into())[0], error_along(normal, extents(&rows), 8.0 * 2.0));
    certain(value, error).unwrap_or_else(|| exactly(p, normal, a, b, value.abs() + error))
}

/// The error of `normal` · v, where v is a sum of cross products of rows within these extents, and `weight`
/// counts the roundings and terms.
#[inline(always)]
fn error_along(normal: &Point, [x, y, z]: Row<f64>, weight: f64) -> f64 {
    let part = |along: f64, area: f64| along.abs() * (area * weight * ROUNDING + UNDERFLOW);
    part(normal.x, y * z) + part(normal.y, z * x) + part(normal.z, x * y) + UNDERFLOW
}

/// A direction along an axis from which `a`, `b`, `c` run counter-clockwise, unless they are collinear.
pub(crate) fn facing_axis(a: &Point, b: &Point, c: &Point) -> Option<Point> {
    let likeliest = (b - a).cross(&(c - a)).iamax();
    (likeliest..likeliest + 3).map(|axis| Point::ith(axis % 3, 1.0)).find_map(|axis| match turn(a, &axis, b, c) {
        Greater => Some(axis),
        Less => Some(-axis),
        Equal => None,
    })
}

/// Whether the three points lie on one line.
pub(crate) fn collinear(a: &Point, b: &Point, c: &Point) -> bool {
    facing_axis(a, b, c).is_none()
}

/// Whether `q` is inside the sphere through the corners of a positive tetrahedron, none of which it is.
#[inline]
pub(crate) fn in_sphere(corners: [&Point; 4], q: &Point) -> bool {
    #[inline(never)]
    fn exactly(corners: [&Point; 4], q: &Point, bound: f64) -> bool {
        let [a, b, c, d] = corners.map(coordinates);
        let expansions = || Some(-robust::insphere(a, b, c, d, coordinates(q)));
        match Arguments::new(q, corners, None).sign::<InSphere>(bound, expansions) {
            Equal => break_tie(corners, q, |[a, b, c, d]| orient3d(a, b, c, d)),
            sign => sign == Greater,
        }
    }
    let rows = [row(corners[0], q), row(corners[1], q), row(corners[2], q), row(corners[3], q)];
    let [x, y, z] = extents(&rows);
    let error = x * y * z * (x * x + y * y + z * z) * IN_SPHERE_ERROR + UNDERFLOW;
    let sign = certain(InSphere::of(&rows, &NO_DIRECTION)[0], error);
    sign.map_or_else(|| exactly(corners, q, 2.0 * error), Ordering::is_gt)
}

/// Where a point lies from a tetrahedron.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bearing {
    /// Inside its sphere.
    InSphere,
    /// Strictly beyond the face opposite this corner, and perhaps inside the sphere too.
    Beyond(usize),
    /// At one of its corners.
    AtCorner,
}

/// Where `q` lies from a positive tetrahedron. Of several faces it favours the one opposite a far
/// corner, so that a walk among the long cells of a surface keeps to the end of them where `q` is.
#[inline(always)]
pub(crate) fn bearing(corners: [&Point; 4], q: &Point) -> Bearing {
    #[inline(never)]
    fn exactly(corners: [&Point; 4], q: &Point) -> Bearing {
        if in_sphere(corners, q) {
            return Bearing::InSphere;
        }
        let beyond = |&corner: &usize| {
            let mut replaced = corners;
            replaced[corner] = q;
            orient3d(replaced[0], replaced[1], replaced[2], replaced[3]) == Less
        };
        (0..4).find(beyond).map_or(Bearing::AtCorner, Bearing::Beyond)
    }
    let rows = [row(corners[0], q), row(corners[1], q), row(corners[2], q), row(corners[3], q)];
    let [x, y, z] = extents(&rows);
    let ([a, b, c, d], value) = InSphere::with_volumes(&rows);
    if value > x * y * z * (x * x + y * y + z * z) * IN_SPHERE_ERROR + UNDERFLOW {
        return Bearing::InSphere;
    }
    let error = x * y * z * VOLUME_ERROR + UNDERFLOW;
    let urge = |volume: f64, [x, y, z]: Row<f64>| (-volume - error) * (x * x + y * y + z * z);
    let [a, b, c, d] = [urge(a, rows[0]), urge(b, rows[1]), urge(c, rows[2]), urge(d, rows[3])];
    let (first, second) = (greater(a, b), greater(c, d));
    if greater(first, second) > 0.0 {
        Bearing::Beyond(select_unpredictable(first > second, usize::from(b > a), 2 + usize::from(d > c)))
    } else {
        exactly(corners, q)
    }
}

/// Whether `q` is inside the ball through `p`, `a` and `b` whose center lies in the plane through `p`
/// normal to `normal`. [`turn`] of the first four must be `Greater`. The three points themselves are not
/// inside. A triangle whose ball holds no point is a face of the Delaunay triangulation.
#[inline]
pub(crate) fn in_tangent_ball(p: &Point, normal: &Point, a: &Point, b: &Point, q: &Point) -> bool {
    #[inline(never)]
    fn exactly([p, a, b]: [&Point; 3], normal: &Point, q: &Point, bound: f64) -> bool {
        match Arguments::new(p, [a, b, q], Some(normal)).sign::<TangentPower>(bound, || None) {
            Equal => break_tie([p, a, b], q, |[p, a, b]| turn(p, normal, a, b)),
            sign => sign == Less,
        }
    }
    let rows = [row(a, p), row(b, p), row(q, p)];
    let [x, y, z] = extents(&rows);
    let error = error_along(normal, [x, y, z], (x * x + y * y + z * z) * (16.0 * 6.0));
    let [value] = TangentPower::of(&rows, &(*normal).into());
    certain(value, error).map_or_else(|| exactly([p, a, b], normal, q, value.abs() + error), Ordering::is_lt)
}

/// Whether `q`, in the plane of a triangle, is inside the circle through its corners.
pub(crate) fn in_circle([a, b, c]: [&Point; 3], q: &Point) -> bool {
    // Every ball through the corners meets their plane in that circle.
    facing_axis(a, b, c).is_some_and(|axis| in_tangent_ball(a, &axis, b, c, q))
}

/// Whether `q`, on the sphere through `corners`, is inside it once the weights count. The heaviest
/// point with a say decides: `q` for outside, and a corner by the sign of its barycentric coordinate in
/// `q`, which is the `orientation` with `q` in its place.
#[inline]
fn break_tie<const N: usize>(corners: [&Point; N], q: &Point, orientation: impl Fn([&Point; N]) -> Ordering) -> bool {
    let mut heaviest_first: [usize; N] = std::array::from_fn(|index| index);
    sort_by(&mut heaviest_first, |&i, &j| lexicographic(corners[j], corners[i]));
    for index in heaviest_first.into_iter().take_while(|&index| lexicographic(corners[index], q) == Greater) {
        let mut replaced = corners;
        replaced[index] = q;
        match orientation(replaced) {
            Equal => {}
            sign => return sign == Greater,
        }
    }
    false
}
