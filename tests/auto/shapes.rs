//! Smooth surfaces, sampled in many ways.

use std::f64::consts::TAU;

use crate::common::shapes::{Random, even, grid, mobius, moved, random, saddle, sphere, square, torus, tube};
use crate::common::{self, Point, area, length, normal, topology, triangles};
use crate::{auto, tilted};

#[test]
fn random_samples_have_no_chance_holes() {
    for seed in 0..3 {
        assert_eq!(topology(&auto(&random(sphere, 5000, seed))), (1, 2, 0, true));
        assert_eq!(topology(&auto(&random(torus, 8000, seed))), (1, 0, 0, true));
    }
}

#[test]
fn open_surfaces_keep_their_rims() {
    for seed in 0..3 {
        assert_eq!(topology(&auto(&random(tube, 5000, seed))), (1, 0, 2, true));
        assert_eq!(topology(&auto(&random(saddle, 5000, seed))), (1, 1, 1, true));
    }
}

#[test]
fn a_mobius_band_is_one_sided() {
    assert_eq!(topology(&auto(&random(mobius, 6000, 1))), (1, 0, 1, false));
}

#[test]
fn a_concave_outline_is_not_webbed() {
    let mut points = even(square, 8000, 1);
    points.retain(|&[x, y, _]| x < 0.3 || y < 0.3);
    let mesh = auto(&points);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!((0.49..0.515).contains(&area(&mesh)), "an L of area 0.51 has {}", area(&mesh));
}

#[test]
fn exact_grids_get_two_faces_a_square() {
    let flat = grid(square, 33, 33);
    assert_eq!(auto(&flat).faces().len(), 2 * 32 * 32);
    assert_eq!(auto(&tilted(&flat)).faces().len(), 2 * 32 * 32);
    assert_eq!(auto(&grid(torus, 81, 31)).faces().len(), 2 * 80 * 30);
}

#[test]
fn no_edge_of_a_rough_grid_passes_over_a_point() {
    for seed in 0..6 {
        let mut chance = Random(seed);
        let points: Vec<Point> =
            (0..400).map(|at| [f64::from(at % 20), f64::from(at / 20), 0.07 * chance.gaussian()]).collect();
        let mut options = isopeel::Options::default();
        options.keep_points = true;
        let mesh = common::mesh_with(&points, &options);
        assert!(
            mesh.faces().len() == 2 * 19 * 19 && mesh.faces().iter().all(|&face| normal(&mesh, face)[2] > 0.5),
            "{seed}"
        );
    }
}

#[test]
fn a_lathed_sphere_merges_its_poles_and_closes() {
    let mesh = auto(&grid(sphere, 97, 33));
    assert_eq!(topology(&mesh), (1, 2, 0, true));
    assert_eq!(mesh.vertices().len(), 96 * 31 + 2);
}

#[test]
fn scan_lines_ten_times_apart_are_joined() {
    let mesh = auto(&grid(|u, v| [(TAU * u).cos(), (TAU * u).sin(), v * 8.0 * 10.0 * TAU / 300.0], 301, 9));
    assert_eq!((mesh.faces().len(), topology(&mesh)), (2 * 300 * 8, (1, 0, 2, true)));
}

#[test]
fn density_may_vary_a_hundredfold() {
    let mut chance = Random(1);
    let mut graded = random(square, 60_000, 1);
    graded.retain(|point| chance.uniform() < 100f64.powf(-point[0]));
    assert_eq!(topology(&auto(&graded)), (1, 1, 1, true));

    let stepped = [random(square, 400, 2), moved(&random(square, 3600, 3), 0.3, [0.35, 0.35, 0.0])].concat();
    assert_eq!(topology(&auto(&stepped)), (1, 1, 1, true));
}

#[test]
fn small_parts_stay_beside_large_ones() {
    let points = [even(sphere, 3000, 1), moved(&even(sphere, 100, 2), 0.001, [1.2, 0.0, 0.0])].concat();
    assert_eq!(topology(&auto(&points)), (2, 4, 0, true));
}

#[test]
fn strays_and_piles_change_nothing_around_them() {
    let clean = random(torus, 6000, 1);
    let strays = [[0.0, 0.0, 0.0], [40.0, 3.0, -7.0], [1e9, 0.0, 1.0], [f64::from(f32::MAX); 3], [1e300, 0.0, 0.0]];
    let pile: Vec<Point> =
        (0..500).map(|step| clean[17].map(|coordinate| coordinate + f64::from(step) * 1e-15)).collect();
    let mesh = auto(&[&clean[..], &strays, &pile, &clean[..100]].concat());
    assert_eq!(triangles(&mesh, |index| index), triangles(&auto(&clean), |index| index));
    assert_eq!(mesh.report().points_merged, 600);
}

#[test]
fn a_cavity_faces_into_itself() {
    let shells: Vec<_> =
        [1.0, 0.7, 0.4].iter().map(|&radius| moved(&even(sphere, 2000, 1), radius, [0.0; 3])).collect();
    let mesh = auto(&shells.concat());
    assert_eq!(topology(&mesh), (3, 6, 0, true));
    for &face in mesh.faces() {
        let corner = mesh.vertices()[face[0] as usize];
        assert_eq!(common::dot(normal(&mesh, face), corner) < 0.0, (length(corner) - 0.7).abs() < 0.1);
    }
}

#[test]
fn terrain_faces_up() {
    let hills = |u: f64, v: f64| [u, v, -0.05 * (9.0 * u).sin() * (7.0 * v).cos()];
    let mesh = auto(&moved(&even(hills, 3000, 1), 100.0, [512_000.0, 5_403_000.0, 300.0]));
    assert!(mesh.faces().iter().filter(|&&face| normal(&mesh, face)[2] < 0.0).count() < 5);
}

#[test]
fn a_small_window_in_an_even_sample_stays_open() {
    let mut points = grid(square, 41, 41);
    points.retain(|&[x, y, _]| (x - 0.5).hypot(y - 0.5) > 2.6 / 40.0);
    assert_eq!(topology(&auto(&points)), (1, 0, 2, true));
}

#[test]
fn a_jump_in_depth_is_not_webbed() {
    let mut points = grid(square, 60, 60);
    points.iter_mut().for_each(|point| point[2] = if point[0] < 0.5 { 0.0 } else { 0.15 });
    assert_eq!(topology(&auto(&points)), (2, 2, 2, true));
}
