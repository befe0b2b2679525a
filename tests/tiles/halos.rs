//! Tiles follow the density, and so do their halos, which widen when they have to.

use std::f64::consts::TAU;

use isopeel::tiles::Layout;
use isopeel::{Context, Options};

use crate::clouds;
use crate::common::Point;
use crate::common::shapes::{Random, grid, moved, noisy, random, sphere, square};
use crate::driver::{assert_same, run, whole};

fn loads(points: &[Point], tiles: usize) -> Vec<usize> {
    let sample: Vec<Point> = points.iter().copied().step_by(5).collect();
    let (layout, mut loads) = (Layout::new(&Context::new(), sample.as_slice(), tiles).unwrap(), vec![0; tiles]);
    points.iter().for_each(|&point| loads[layout.tile_of(point)] += 1);
    loads
}

#[test]
fn a_tripod_scan_is_shared_evenly() {
    let loads = loads(&clouds::uneven(1), 12);
    assert!(loads.iter().all(|&load| (2200..2800).contains(&load)), "{loads:?}");
}

#[test]
fn no_cut_runs_inside_a_floor() {
    // The longest axis is upright, and the median along it is in the floor.
    let floor = noisy(&random(square, 6000, 1), 1e-3, 1);
    let mast = random(|u, v| [0.5, 0.05 * u, 5.0 * v], 3000, 2);
    let points = [floor.clone(), mast].concat();
    let layout = Layout::new(&Context::new(), points.as_slice(), 2).unwrap();
    let is_cut = |&&[x, y, _]: &&Point| layout.tile_of([x, y, -0.01]) != layout.tile_of([x, y, 0.01]);
    assert_eq!(floor.iter().filter(is_cut).count(), 0);
}

#[test]
fn a_distant_stray_does_not_widen_a_halo() {
    let mut points = random(square, 60_000, 1);
    points.extend([[1e3, 0.0, 0.0], [-40.0, 30.0, 20.0], [0.5, 0.5, 3.0]]);
    let run = run((&points).into(), 2, &Options::default()).unwrap();
    assert_eq!(run.meshed.len(), 2, "no tile is redone");
    assert!(run.meshed.iter().all(|&points| points < 42_000), "{:?}", run.meshed);
}

#[test]
fn a_tile_that_cannot_guess_its_halo_is_redone() {
    // A sparse pipe between two dense plates looks like clutter, which gets the plates' narrow halo.
    let pipe = random(|u, v| [1.0 + 8.0 * v, 0.1 * (TAU * u).cos(), 0.1 * (TAU * u).sin()], 2500, 1);
    let plate = |x: f64| moved(&random(square, 7000, 2), 0.2, [x, 0.0, 0.0]);
    let (points, options) = ([plate(0.0), pipe, plate(10.0)].concat(), Options::default());
    let run = assert_same((&points).into(), &whole((&points).into(), &options), 2, &options);
    assert!(run.meshed.len() > 2, "{:?}", run.meshed);
}

#[test]
fn a_haze_of_strays_does_not_widen_a_halo() {
    let (mut points, mut chance) = (random(square, 150_000, 1), Random(2));
    points.extend((0..3000).map(|_| chance.in_unit_cube()));
    let run = run((&points).into(), 2, &Options::default()).unwrap();
    assert!(run.meshed.iter().all(|&points| points < 105_000), "{:?}", run.meshed);
}

#[test]
fn scan_lines_get_a_halo_by_the_gaps_between_them() {
    let points = noisy(&grid(square, 30, 600), 1e-5, 1);
    let options = Options::default();
    assert_same((&points).into(), &whole((&points).into(), &options), 6, &options);
}

#[test]
fn tiles_may_be_tiny_or_empty() {
    let (points, options) = (random(sphere, 300, 1), Options::default());
    let mesh = whole((&points).into(), &options);
    for tiles in [1, 40, 100] {
        assert_same((&points).into(), &mesh, tiles, &options);
    }
}

#[test]
fn a_cut_may_run_along_a_row_of_a_grid() {
    let (points, options) = (grid(square, 129, 129), Options::default());
    assert_same((&points).into(), &whole((&points).into(), &options), 4, &options);
}

#[test]
fn the_scale_does_not_matter() {
    for scale in [1e-200, 1e200] {
        let (points, options) = (moved(&random(sphere, 4000, 1), scale, [0.0; 3]), Options::default());
        assert_same((&points).into(), &whole((&points).into(), &options), 3, &options);
    }
}
