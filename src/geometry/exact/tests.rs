use std::cmp::Ordering::{self, Equal, Greater};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::evaluate::Arguments;
use super::polynomials::{TangentPower, Turn};
use super::predicates::coordinates;
use super::*;
use crate::geometry::spheres::{tetrahedron_center, triangle_center};
use crate::geometry::{Point, lexicographic};

fn config() -> ProptestConfig {
    ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Points of a small lattice, so that many are coplanar or cospherical.
fn lattice<const N: usize>() -> impl Strategy<Value = [Point; N]> {
    prop::array::uniform(prop::array::uniform3(-1..3).prop_map(|point| Point::from(point.map(f64::from))))
}

/// Lattice points with ties spoilt by rounding, and with zeros that are merely tiny.
fn nearly_tied<const N: usize>() -> impl Strategy<Value = [Point; N]> {
    let step = prop::sample::select(vec![1.0, 1025.0, 0.1, 1e-3, 1e40]);
    let shift = prop::sample::select(vec![0.0, 0.7, 1e6, 1e-7, 1e-17, 1e-40]);
    (lattice::<N>(), step, shift, 0.0..1.0f64).prop_map(|(points, step, shift, angle)| {
        let (sin, cos) = if angle < 0.5 { (0.0, 1.0) } else { angle.sin_cos() };
        points.map(|p| (Point::new(cos * p.x - sin * p.y, sin * p.x + cos * p.y, p.z) * step).add_scalar(shift))
    })
}

fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn orientation_and_in_sphere_agree_with_expansions([a, b, c, d, q] in nearly_tied()) {
        let [ra, rb, rc, rd, rq] = [&a, &b, &c, &d, &q].map(coordinates);
        let orientation = sign(-robust::orient3d(ra, rb, rc, rd));
        prop_assert_eq!(orient3d(&a, &b, &c, &d), orientation);
        let side = sign(-robust::insphere(ra, rb, rc, rd, rq));
        if orientation == Greater && side != Equal {
            prop_assert_eq!(in_sphere([&a, &b, &c, &d], &q), side == Greater);
        }
    }

    #[test]
    fn tests_along_a_normal_agree_with_big_integers([p, a, b, q] in nearly_tied(), [normal] in nearly_tied()) {
        let [turning] = Arguments::new(&p, [&a, &b], Some(&normal)).in_big_integers::<Turn, 1>();
        prop_assert_eq!(turn(&p, &normal, &a, &b), sign(turning.fraction));
        let [power] = Arguments::new(&p, [&a, &b, &q], Some(&normal)).in_big_integers::<TangentPower, 1>();
        if turning.fraction > 0.0 && power.fraction != 0.0 {
            prop_assert_eq!(in_tangent_ball(&p, &normal, &a, &b, &q), power.fraction < 0.0);
        }
    }

    #[test]
    fn answers_survive_scaling_into_underflow(points in lattice::<5>(), exponent in -1070..140) {
        let scaled = points.map(|point| point * 2f64.powi(exponent / 2) * 2f64.powi(exponent / 2));
        let answers = |[a, b, c, d, q]: &[Point; 5]| {
            let orientation = orient3d(a, b, c, d);
            (orientation, collinear(a, b, c), orientation == Greater && in_sphere([a, b, c, d], q))
        };
        prop_assert_eq!(answers(&scaled), answers(&points));
    }

    #[test]
    fn ties_break_as_small_weights_would([a, b, c, d, q] in lattice()) {
        let all = [a, b, c, d, q];
        if orient3d(&a, &b, &c, &d) == Greater && !all[..4].contains(&q) {
            let rank = |p: &Point| all.iter().filter(|other| lexicographic(other, p) == Greater).count() as i32;
            let lift = |p: &Point| p.norm_squared() + 256f64.powi(-1 - rank(p));
            let lifted = [a, b, c, d].map(|p| (p - q).push(lift(&p) - lift(&q)));
            prop_assert_eq!(in_sphere([&a, &b, &c, &d], &q), nalgebra::Matrix4::from_columns(&lifted).determinant() < 0.0);
        }
    }

    #[test]
    fn centers_are_equally_far_from_all_corners([a, b, c, d] in nearly_tied()) {
        let spread = |offset: Point, others: &[Point]| {
            others.iter().map(|p| ((a - p + offset).norm() / offset.norm() - 1.0).abs()).fold(0.0, f64::max)
        };
        if orient3d(&a, &b, &c, &d) != Equal {
            prop_assert!(spread(tetrahedron_center([&a, &b, &c, &d]), &[b, c, d]) < 1e-7);
            prop_assert!(spread(triangle_center([&a, &b, &c]), &[b, c]) < 1e-7);
        }
    }
}

#[test]
fn a_sliver_has_the_center_of_its_sphere() {
    // Four corners of a box, which is 2⁻⁶⁰ high and 0.1 by 0.3 wide.
    let far = Point::new(0.1, 0.3, 2f64.powi(-60));
    let corners =
        [Point::zeros(), Point::new(far.x, far.y, 0.0), Point::new(far.x, 0.0, far.z), Point::new(0.0, far.y, far.z)];
    assert!((tetrahedron_center(corners.each_ref()) - far / 2.0).norm() < 1e-15);
}

#[test]
fn triangles_cross_only_beyond_what_they_share() {
    let base = [[0, 0, 0], [4, 0, 0], [0, 4, 0]];
    let cases = [
        ([[1, 1, -1], [1, 1, 1], [9, 9, 0]], true),
        ([[1, 1, 0], [1, 1, 1], [2, 1, 1]], true),
        ([[2, 2, -1], [2, 2, 1], [9, 9, 0]], true),
        ([[3, 3, -1], [3, 3, 1], [9, 9, 0]], false),
        ([[1, 1, 0], [2, 1, 0], [1, 2, 0]], true),
        ([[5, 0, 0], [6, 0, 0], [5, 1, 0]], false),
        ([[0, 0, 0], [-1, 0, 0], [0, -1, 0]], false),
        ([[0, 0, 0], [2, 0, 0], [0, -1, 0]], true),
        ([[0, 0, 0], [1, 1, 1], [1, 1, -1]], true),
        ([[0, 0, 0], [9, 9, 1], [9, 9, -1]], true),
        ([[0, 0, 0], [-1, 1, 1], [-1, 1, -1]], false),
        ([[0, 0, 0], [4, 0, 0], [1, 1, 1]], false),
        ([[0, 0, 0], [4, 0, 0], [1, -1, 0]], false),
        ([[0, 0, 0], [4, 0, 0], [9, 1, 0]], true),
    ];
    let points = |triangle: [[i32; 3]; 3]| triangle.map(|corner| Point::from(corner.map(f64::from)));
    for (other, expected) in cases {
        for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            let (a, b) = (points([base[j], base[i], base[k]]), points([other[i], other[j], other[k]]));
            assert_eq!((triangles_cross(a, b), triangles_cross(b, a)), (expected, expected), "{other:?}");
        }
    }
}
