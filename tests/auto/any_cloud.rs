//! Clouds that are no surface at all.

use isopeel::{Context, ErrorKind, Options, reconstruct};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::shapes::{self, Random, cuboid, noisy, random, sphere, square};
use crate::common::{self, Point};

#[test]
fn skew_lines_are_no_surface() {
    let line = |step: i32| f64::from(step) / 1000.0 - 1.0;
    let points: Vec<Point> = (0..2000).flat_map(|step| [[line(step), 0.0, 0.0], [0.0, line(step), 1.0]]).collect();
    let error = reconstruct(&Context::new(), &points[..], &Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoSurface);
}

#[test]
fn a_filled_volume_gives_a_valid_mesh_or_says_why_not() {
    let mut random = shapes::Random(1);
    let points: Vec<Point> = (0..4000).map(|_| random.in_unit_cube()).collect();
    match reconstruct(&Context::new(), &points[..], &Options::default()) {
        Ok(mesh) => common::validity::assert_valid(&mesh),
        Err(error) => assert_eq!(error.kind(), ErrorKind::NoSurface),
    }
}

#[test]
fn too_few_points_and_a_line_each_get_their_status() {
    let status = |points: &[Point]| reconstruct(&Context::new(), points, &Options::default()).unwrap_err().kind();
    assert_eq!(status(&[]), ErrorKind::TooFewPoints);
    assert_eq!(status(&[[1.0; 3]; 50]), ErrorKind::TooFewPoints);
    assert_eq!(status(&[[f64::NAN, 0.0, 0.0], [0.0; 3], [1.0; 3]]), ErrorKind::TooFewPoints);
    let line: Vec<Point> = (0..50).map(|step| [0.1, 0.2, 0.3].map(|along| along * f64::from(step))).collect();
    assert_eq!(status(&line), ErrorKind::Collinear);
}

/// Up to four shapes that run through each other, perhaps noisy, and perhaps rounded to a coarse lattice.
fn jumble(seed: u64) -> Vec<Point> {
    let mut chance = Random(seed);
    let mut points = Vec::new();
    for part in 0..1 + (4.0 * chance.uniform()) as u64 {
        let count = 500f64.powf(chance.uniform()) as usize + 2;
        let shape = match (4.0 * chance.uniform()) as u32 {
            0 => random(sphere, count, seed ^ part),
            1 => random(square, count, seed ^ part),
            2 => random(cuboid([1.0, 1.0, chance.uniform()]), count, seed ^ part),
            _ => (0..count).map(|_| chance.in_unit_cube()).collect(),
        };
        points.extend(noisy(&shape, (chance.uniform() - 0.5).max(0.0) / 5.0, seed));
    }
    if chance.uniform() < 0.4 {
        let steps = 2f64.powi(1 + (4.0 * chance.uniform()) as i32);
        points.as_flattened_mut().iter_mut().for_each(|coordinate| *coordinate = (*coordinate * steps).round());
    }
    points
}

proptest! {
    #![proptest_config(Config { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn any_cloud_gives_a_valid_mesh_or_a_status(seed: u64) {
        match reconstruct(&Context::new(), &jumble(seed)[..], &Options::default()) {
            Ok(mesh) => common::validity::assert_valid(&mesh),
            Err(error) => prop_assert!(
                matches!(error.kind(), ErrorKind::NoSurface | ErrorKind::TooFewPoints | ErrorKind::Collinear),
                "{error}"
            ),
        }
    }
}
