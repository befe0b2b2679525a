//! The crust of a plane curve, and the sections that it draws.

use std::f64::consts::TAU;

use isopeel::{Context, CurveOptions, Curves, ErrorKind, Slice, trace_curves};

use crate::common::shapes::{Random, cuboid, moved, noisy, random, sphere, torus};
use crate::common::{Point, length, sub};

fn traced(points: &[Point], change: impl FnOnce(&mut CurveOptions)) -> isopeel::Result<Curves> {
    let mut options = CurveOptions::default();
    change(&mut options);
    trace_curves(&Context::new(), points, &options)
}

/// The number of vertices of each line, and whether it is closed.
fn outline(curves: &Curves) -> Vec<(usize, bool)> {
    let mut lines: Vec<_> = curves.lines().map(|line| (line.vertices.len(), line.closed)).collect();
    lines.sort_unstable();
    lines
}

fn arc(count: u32, turns: f64, radius: impl Fn(f64) -> f64) -> Vec<Point> {
    let angles = (0..count).map(|step| TAU * turns * f64::from(step) / f64::from(count));
    angles.map(|angle| [radius(angle) * angle.cos(), radius(angle) * angle.sin(), 0.0]).collect()
}

fn tilted(points: &[Point]) -> Vec<Point> {
    let turn = |[x, y, z]: Point| [z, 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
    points.iter().map(|&point| turn(turn(point))).collect()
}

/// The area that each line encloses, which is positive if it runs counter-clockwise.
fn areas(curves: &Curves) -> Vec<f64> {
    let area = |vertices: &[Point]| {
        let flat = |at: usize| curves.frame().flatten(sub(vertices[at % vertices.len()], vertices[0]));
        (0..vertices.len()).map(|at| (flat(at)[0] * flat(at + 1)[1] - flat(at)[1] * flat(at + 1)[0]) / 2.0).sum()
    };
    curves.lines().map(|line| area(line.vertices)).collect()
}

#[test]
fn the_crust_of_a_dense_sample_is_exactly_the_edges_between_neighbors() {
    let points = tilted(&[arc(400, 1.0, |angle| 3.0 + (5.0 * angle).cos()), arc(30, 1.0, |_| 1.0)].concat());
    for as_published in [true, false] {
        let curves = traced(&points, |options| options.as_published = as_published).unwrap();
        assert_eq!(outline(&curves), [(30, true), (400, true)]);
        for line in curves.lines() {
            assert!(
                line.sources
                    .windows(2)
                    .all(|two| [1, line.sources.len() as u32 - 1].contains(&two[0].abs_diff(two[1])))
            );
            assert!(
                line.vertices
                    .iter()
                    .zip(line.sources)
                    .all(|(&at, &from)| length(sub(at, points[from as usize])) < 1e-5)
            );
        }
        assert!(areas(&curves).iter().all(|&area| area > 0.0));
    }
}

#[test]
fn an_opening_that_the_crust_bridges_stays_open_unless_max_edge_spans_it() {
    let points = arc(200, 0.9, |_| 1.0);
    assert_eq!(outline(&traced(&points, |options| options.as_published = true).unwrap()), [(200, true)]);
    assert_eq!(outline(&traced(&points, |_| ()).unwrap()), [(200, false)]);
    assert_eq!(outline(&traced(&points, |options| options.max_edge = Some(0.7)).unwrap()), [(200, true)]);
}

#[test]
fn a_straight_wall_with_a_door_is_two_lines_in_any_direction() {
    let wall: Vec<Point> = (0..30).chain(50..60).map(|step| [f64::from(step), 0.0, 0.0]).collect();
    let upright: Vec<Point> = wall.iter().map(|&[x, ..]| [1.0, 2.0, x]).collect();
    for points in [&wall, &tilted(&wall), &upright] {
        assert_eq!(outline(&traced(points, |_| ()).unwrap()), [(10, false), (30, false)]);
        assert_eq!(outline(&traced(points, |options| options.min_part = Some(10)).unwrap()), [(30, false)]);
    }
    assert_eq!(outline(&traced(&wall[..2], |_| ()).unwrap()), [(2, false)]);
}

#[test]
fn a_slice_of_a_room_is_its_plan_with_or_without_noise() {
    let slice = Slice { through: [500_000.0, 5_000_000.0, 101.0], normal: [0.0, 0.0, 3.0], thickness: 0.2 };
    for (seed, noise) in [0.0, 0.002, 0.01, 0.03].into_iter().enumerate() {
        let room = noisy(&random(cuboid([5.0, 4.0, 3.0]), 60_000, seed as u64), noise, 1);
        let curves =
            traced(&moved(&room, 1.0, [500_000.0, 5_000_000.0, 100.0]), |options| options.slice = Some(slice)).unwrap();
        assert!(matches!(outline(&curves)[..], [(_, true)]), "noise {noise}: {:?}", outline(&curves));
        assert!((areas(&curves)[0] - 20.0).abs() < 0.2, "noise {noise}: {:?}", areas(&curves));
        assert!(curves.vertices().iter().all(|vertex| vertex[2] == 101.0));
    }
}

#[test]
fn a_door_in_a_noisy_wall_stays_open() {
    let mut room = noisy(&random(cuboid([5.0, 4.0, 3.0]), 60_000, 1), 0.01, 1);
    room.retain(|&[x, y, z]| (z - 1.0).abs() < 0.1 && !(y < 1.0 && (1.0..1.9).contains(&x)));
    assert!(matches!(outline(&traced(&room, |_| ()).unwrap())[..], [(_, false)]));
}

#[test]
fn the_same_points_give_the_same_lines() {
    let mut points = random(torus, 40_000, 1);
    points.retain(|point| (point[2] - 0.2).abs() < 0.02);
    let mut points = tilted(&points);
    let first = traced(&points, |_| ()).unwrap();
    assert!(matches!(outline(&first)[..], [(_, true), (_, true)]), "{:?}", outline(&first));
    Random(1).shuffle(&mut points);
    let second = traced(&moved(&points, 2f64.powi(-60), [0.0; 3]), |_| ()).unwrap();
    assert!(moved(first.vertices(), 2f64.powi(-60), [0.0; 3]) == second.vertices());
}

#[test]
fn scattered_and_repeated_points_give_lines_or_a_status() {
    let mut chance = Random(1);
    for count in 0..200 {
        let steps = [1.0, 3.0, 9.0, 1e9][count % 4];
        let mut step = || (chance.uniform() * steps).floor();
        let points: Vec<Point> = (0..count).map(|_| [step(), step(), 0.0]).collect();
        match traced(&points, |options| options.as_published = count % 3 == 0) {
            Ok(curves) => assert!(curves.lines().all(|line| line.vertices.len() >= 2 + usize::from(line.closed))),
            Err(error) => assert!([ErrorKind::TooFewPoints, ErrorKind::NoSurface].contains(&error.kind()), "{error}"),
        }
    }
}

#[test]
fn a_cloud_with_no_plane_or_an_empty_slice_is_refused_with_a_remedy() {
    let points = random(sphere, 500, 1);
    let cut = |through, normal| Some(Slice { through, normal, thickness: 0.1 });
    for (slice, kind, words) in [
        (None, ErrorKind::NoSurface, "cut a slice"),
        (cut([0.0, 0.0, 2.0], [0.0, 0.0, 1.0]), ErrorKind::TooFewPoints, "thicker"),
        (cut([0.0; 3], [0.0; 3]), ErrorKind::InvalidArgument, "normal"),
    ] {
        let error = traced(&points, |options| options.slice = slice).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}
