//! Each option does in tiles what it does in a whole run, or is refused.

use isopeel::{Context, ErrorKind, Method, Options, Warning, WarningKind, tiles};

use crate::clouds;
use crate::common::shapes::{noisy, random, saddle, spacing, sphere};
use crate::common::{Point, dot};
use crate::driver::{Input, assert_same, run, whole};

/// Asserts that `set` changes the mesh of `points`, and in tiles as in a whole run.
fn carries_over(points: &Vec<Point>, set: impl Fn(&mut Options)) {
    let mut options = Options::default();
    let before = whole(points.into(), &options);
    set(&mut options);
    let after = whole(points.into(), &options);
    assert!(before.faces() != after.faces());
    assert_same(points.into(), &after, 5, &options);
}

#[test]
fn max_edge() {
    carries_over(&random(sphere, 10_000, 1), |options| options.max_edge = Some(0.08));
}

#[test]
fn max_hole() {
    carries_over(&clouds::open(1), |options| options.max_hole = Some(0.3));
}

#[test]
fn min_part() {
    carries_over(&clouds::nested(1), |options| options.min_part = Some(5000));
}

#[test]
fn viewpoint() {
    carries_over(&random(saddle, 8000, 1), |options| options.viewpoint = Some([0.0, 0.0, -9.0]));
}

#[test]
fn reverse_winding() {
    carries_over(&random(sphere, 8000, 1), |options| options.reverse_winding = true);
}

#[test]
fn keep_points() {
    carries_over(&noisy(&random(sphere, 2500, 1), 0.3 * spacing(sphere, 2500), 1), |options| {
        options.keep_points = true
    });
}

#[test]
fn the_callers_normals_decide_the_side() {
    let points = random(saddle, 8000, 1);
    let normals: Vec<Point> = points.iter().map(|&[x, y, _]| [x, -y, -1.0]).collect();
    let (input, options) = (Input { points: &points, normals: Some(&normals), sensors: None }, Options::default());
    let run = assert_same(input, &whole(input, &options), 5, &options);
    assert!(run.pieces.iter().flat_map(|piece| piece.normals()).all(|normal| normal[2] < 0.0));
}

#[test]
fn degrees_and_random_normals_are_named() {
    let kinds = |input| {
        let report = run(input, 3, &Options::default()).unwrap().report;
        report.warnings.iter().map(Warning::kind).collect::<Vec<_>>()
    };
    let ball = random(sphere, 9000, 1);
    let mast: Vec<_> = ball.iter().map(|&[x, y, z]| [8.5 + x / 500.0, 47.3 + y / 500.0, z / 4.0]).collect();
    assert_eq!(kinds((&mast).into()), [WarningKind::Degrees]);
    let mixed: Vec<_> =
        (0..).zip(&ball).map(|(at, normal)| normal.map(|it| if at % 2 == 0 { it } else { -it })).collect();
    assert_eq!(kinds(Input { normals: Some(&mixed), ..(&ball).into() }), [WarningKind::NormalSigns]);
}

#[test]
fn vertex_normals_point_outward_in_either_winding() {
    let (points, mut options) = (random(sphere, 6000, 1), Options::default());
    for reversed in [false, true] {
        options.reverse_winding = reversed;
        for piece in run((&points).into(), 4, &options).unwrap().pieces {
            let mut pairs = piece.vertices().iter().zip(piece.normals());
            assert!(pairs.all(|(&at, normal)| dot(at, normal.map(f64::from)) > 0.99));
        }
    }
}

#[test]
fn what_needs_the_whole_cloud_is_refused_by_name() {
    let (mut watertight, mut thin) = (Options::default(), Options::default());
    (watertight.watertight, thin.thin) = (true, Some(0.1));
    for (options, name) in [(Options::with_method(Method::Crust), "crust"), (watertight, "watertight"), (thin, "thin")]
    {
        let error = tiles::check(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert!(error.to_string().contains(name), "{error}");
        assert_eq!(crate::driver::start(&Context::new(), &[], 2, &options).unwrap_err(), error);
    }
}
