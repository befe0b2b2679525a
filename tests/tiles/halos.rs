//! Tiles follow the density, and so do their halos.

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
    assert!(run.meshed.iter().all(|&points| points < 50_000), "{:?}", run.meshed);
}

#[test]
fn a_haze_of_strays_gets_at_most_the_halo_of_clutter() {
    // That is about 130 spacings with the strays' own boxes, or 50,000 points beside a tile's 76,500.
    let (mut points, mut chance) = (random(square, 150_000, 1), Random(2));
    points.extend((0..3000).map(|_| chance.in_unit_cube()));
    let run = run((&points).into(), 2, &Options::default()).unwrap();
    assert!(run.meshed.iter().all(|&points| points < 130_000), "{:?}", run.meshed);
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
