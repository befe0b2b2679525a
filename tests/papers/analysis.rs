//! Normals, feature sizes, boundary flags and the medial axis, against those of known surfaces.

use isopeel::Method;

use crate::analyzed;
use crate::common::shapes::{even, grid, moved, random, saddle, spacing, sphere, square, torus, tube};
use crate::common::{Point, dot, length, mesh_of, sub};

/// The nearest point of the torus's core circle.
fn core([x, y, _]: Point) -> Point {
    [x / x.hypot(y), y / x.hypot(y), 0.0]
}

/// The mean and the greatest angle between the normals and the directions away from `inside`.
fn normal_errors(points: &[Point], inside: fn(Point) -> Point) -> (f64, f64) {
    let error = |(&point, normal): (&Point, Point)| {
        let outward = sub(point, inside(point));
        (dot(outward, normal) / length(outward)).min(1.0).acos()
    };
    let errors: Vec<f64> = points.iter().zip(analyzed(points).normals).map(error).collect();
    (errors.iter().sum::<f64>() / errors.len() as f64, errors.into_iter().fold(0.0, f64::max))
}

/// The papers bound the error by a multiple of the spacing, which four times the points halve.
#[test]
fn outward_normals_converge_as_the_sample_grows_denser() {
    let converges = |shape: fn(f64, f64) -> Point, inside| {
        let errors = [1000, 4000, 16_000].map(|count| normal_errors(&even(shape, count, 1), inside));
        assert!(errors.windows(2).all(|pair| pair[1].0 < 0.6 * pair[0].0 && pair[1].1 < pair[0].1), "{errors:?}");
        assert!(errors[2].1 < 0.1, "{errors:?}");
    };
    converges(sphere, |_| [0.0; 3]);
    converges(torus, core);
}

#[test]
fn a_torus_has_its_inner_poles_along_its_core_circle() {
    let points = even(torus, 8000, 1);
    let balls = analyzed(&points).medial_axis;
    let mut sectors = [false; 72];
    for ball in &balls {
        assert!(length(sub(ball.center, core(ball.center))) < 0.01 && (ball.radius - 0.4).abs() < 0.01, "{ball:?}");
        sectors[((ball.center[1].atan2(ball.center[0]).to_degrees() + 180.0) / 5.0) as usize % 72] = true;
    }
    assert_eq!(sectors, [true; 72]);
}

#[test]
fn feature_size_is_the_distance_to_the_medial_axis() {
    let sizes = analyzed(&moved(&even(torus, 8000, 1), 10.0, [500.0, 0.0, 0.0])).feature_sizes;
    assert!(sizes.iter().all(|size| (3.9..4.1).contains(size)));

    // Between two spheres the medial axis is a third, halfway.
    let shells = [1.0, 0.6].map(|radius| moved(&even(sphere, 4000, 1), radius, [0.0; 3]));
    assert!(analyzed(&shells.concat()).feature_sizes.iter().all(|size| (0.19..0.21).contains(size)));
}

#[test]
fn flags_lie_along_rims_and_all_around_them() {
    let check = |shape: fn(f64, f64) -> Point, to_rim: fn(Point) -> f64, rims: Vec<Point>| {
        let (points, spacing) = (even(shape, 5000, 1), spacing(shape, 5000));
        let flags = analyzed(&points).boundary;
        let mesh = mesh_of(&points, Method::Cocone);
        assert!(mesh.boundary_loops().flatten().all(|&vertex| flags[mesh.sources()[vertex as usize] as usize]));
        let flagged: Vec<Point> = points.iter().zip(flags).filter_map(|(&point, flag)| flag.then_some(point)).collect();
        let deepest = flagged.iter().map(|&point| to_rim(point)).fold(0.0, f64::max);
        let to_flag = |&rim: &Point| flagged.iter().map(|&point| length(sub(point, rim))).fold(f64::MAX, f64::min);
        let widest_gap = rims.iter().map(to_flag).fold(0.0, f64::max);
        assert!(deepest < 1.5 * spacing && widest_gap < 5.0 * spacing, "{deepest} and {widest_gap}, for {spacing}");
    };
    check(tube, |[_, _, z]| z.min(2.0 - z), grid(tube, 200, 2));
    check(saddle, |[x, y, _]| 1.0 - x.abs().max(y.abs()), [grid(saddle, 100, 2), grid(saddle, 2, 100)].concat());
}

#[test]
fn no_point_of_a_dense_closed_surface_is_flagged() {
    for points in [random(sphere, 2000, 1), even(torus, 5000, 1), random(torus, 10_000, 1)] {
        assert!(!analyzed(&points).boundary.contains(&true));
    }
}

#[test]
fn a_flat_cloud_has_one_normal_and_an_outline_but_no_poles() {
    let points = grid(square, 9, 9);
    let analysis = analyzed(&points);
    assert!(analysis.normals.iter().all(|&normal| normal == [0.0, 0.0, 1.0]));
    assert!(analysis.feature_sizes.iter().all(|size| size.is_infinite()) && analysis.medial_axis.is_empty());
    let outline: Vec<bool> = points.iter().map(|&[x, y, _]| x % 1.0 == 0.0 || y % 1.0 == 0.0).collect();
    assert_eq!(analysis.boundary, outline);
}

#[test]
fn results_keep_the_input_order_past_skipped_and_merged_points() {
    let clean = even(sphere, 500, 1);
    let (wanted, found) = (analyzed(&clean), analyzed(&[&[[f64::NAN; 3]], &clean[..], &clean[..1]].concat()));
    assert_eq!(found.normals[1..=clean.len()], wanted.normals);
    for absent in [0, clean.len() + 1] {
        assert!(found.normals[absent][0].is_nan() && found.feature_sizes[absent].is_nan() && !found.boundary[absent]);
    }
}
