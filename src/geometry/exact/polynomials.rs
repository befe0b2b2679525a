//! The determinants behind the predicates, each written once for every kind of number.

use super::ring::Ring;

pub(super) type Row<R> = [R; 3];

/// `VALUES` homogeneous polynomials in `ROWS` differences of points, and perhaps linear in a direction.
pub(super) trait Polynomial<const ROWS: usize, const VALUES: usize = 1> {
    /// The degree of each value in the differences.
    const DEGREES: [i32; VALUES];

    fn of<R: Ring>(rows: &[Row<R>; ROWS], direction: &Row<R>) -> [R; VALUES];
}

#[inline(always)]
fn dot<R: Ring>(a: &Row<R>, b: &Row<R>) -> R {
    a[0].times(&b[0]).plus(&a[1].times(&b[1])).plus(&a[2].times(&b[2]))
}

#[inline(always)]
fn minor<R: Ring>(a: &Row<R>, b: &Row<R>, i: usize, j: usize) -> R {
    a[i].times(&b[j]).minus(&a[j].times(&b[i]))
}

#[inline(always)]
fn cross<R: Ring>(a: &Row<R>, b: &Row<R>) -> Row<R> {
    [minor(a, b, 1, 2), minor(a, b, 2, 0), minor(a, b, 0, 1)]
}

/// |a|² b×c + |b|² c×a + |c|² a×b, and the triple product.
#[inline(always)]
fn lifted_cross<R: Ring>([a, b, c]: &[Row<R>; 3]) -> (Row<R>, R) {
    let lifts = [dot(a, a), dot(b, b), dot(c, c)];
    let ([ax, ay, az], [bx, by, bz], [cx, cy, cz]) = (cross(b, c), cross(c, a), cross(a, b));
    let volume = dot(a, &[ax.clone(), ay.clone(), az.clone()]);
    ([dot(&lifts, &[ax, bx, cx]), dot(&lifts, &[ay, by, cy]), dot(&lifts, &[az, bz, cz])], volume)
}

/// direction · (a × b).
pub(super) struct Turn;

impl Polynomial<2> for Turn {
    const DEGREES: [i32; 1] = [2];

    #[inline(always)]
    fn of<R: Ring>([a, b]: &[Row<R>; 2], direction: &Row<R>) -> [R; 1] {
        [dot(direction, &cross(a, b))]
    }
}

/// (a × b) · c.
pub(super) struct Volume;

impl Polynomial<3> for Volume {
    const DEGREES: [i32; 1] = [3];

    #[inline(always)]
    fn of<R: Ring>([a, b, c]: &[Row<R>; 3], _: &Row<R>) -> [R; 1] {
        [dot(&cross(a, b), c)]
    }
}

/// Negative when the third row is inside the ball through the origin and the first two, centered in the
/// plane through the origin normal to the direction.
pub(super) struct TangentPower;

impl Polynomial<3> for TangentPower {
    const DEGREES: [i32; 1] = [4];

    #[inline(always)]
    fn of<R: Ring>(rows: &[Row<R>; 3], direction: &Row<R>) -> [R; 1] {
        [dot(direction, &lifted_cross(rows).0)]
    }
}

/// Positive when the origin is inside the sphere through the rows, a positive tetrahedron.
pub(super) struct InSphere;

impl InSphere {
    /// Six times the signed volumes that the origin makes with the face opposite each row, and the value.
    #[inline(always)]
    pub fn with_volumes<R: Ring>([a, b, c, d]: &[Row<R>; 4]) -> ([R; 4], R) {
        let (ab, ac, ad) = (minor(a, b, 0, 1), minor(a, c, 0, 1), minor(a, d, 0, 1));
        let (bc, bd, cd) = (minor(b, c, 0, 1), minor(b, d, 0, 1), minor(c, d, 0, 1));
        let volumes = [
            b[2].times(&cd).minus(&c[2].times(&bd)).plus(&d[2].times(&bc)),
            c[2].times(&ad).minus(&a[2].times(&cd)).minus(&d[2].times(&ac)),
            a[2].times(&bd).minus(&b[2].times(&ad)).plus(&d[2].times(&ab)),
            b[2].times(&ac).minus(&a[2].times(&bc)).minus(&c[2].times(&ab)),
        ];
        let first = dot(a, a).times(&volumes[0]).plus(&dot(b, b).times(&volumes[1]));
        let value = first.plus(&dot(c, c).times(&volumes[2]).plus(&dot(d, d).times(&volumes[3])));
        (volumes, value)
    }
}

impl Polynomial<4> for InSphere {
    const DEGREES: [i32; 1] = [5];

    #[inline(always)]
    fn of<R: Ring>(rows: &[Row<R>; 4], _: &Row<R>) -> [R; 1] {
        [Self::with_volumes(rows).1]
    }
}

/// The diameter from the origin of the sphere through it and the rows, as (x, y, z) / w.
pub(super) struct SphereDiameter;

impl Polynomial<3, 4> for SphereDiameter {
    const DEGREES: [i32; 4] = [4, 4, 4, 3];

    #[inline(always)]
    fn of<R: Ring>(rows: &[Row<R>; 3], _: &Row<R>) -> [R; 4] {
        let ([x, y, z], w) = lifted_cross(rows);
        [x, y, z, w]
    }
}

/// The diameter from the origin of the circle through it and the rows, as (x, y, z) / w.
pub(super) struct CircleDiameter;

impl Polynomial<2, 4> for CircleDiameter {
    const DEGREES: [i32; 4] = [5, 5, 5, 4];

    #[inline(always)]
    fn of<R: Ring>([a, b]: &[Row<R>; 2], _: &Row<R>) -> [R; 4] {
        let (normal, aa, bb) = (cross(a, b), dot(a, a), dot(b, b));
        let mixed = |axis: usize| aa.times(&b[axis]).minus(&bb.times(&a[axis]));
        let [x, y, z] = cross(&[mixed(0), mixed(1), mixed(2)], &normal);
        [x, y, z, dot(&normal, &normal)]
    }
}
