//! The default method on clean clouds.

mod common;

use std::f64::consts::TAU;

use common::shapes::{self, Random, cuboid, even, grid, mobius, moved, random, saddle, sphere, square, torus, tube};
use common::{Point, area, length, mesh_of, normal, topology, triangles, volume};
use isopeel::{Context, ErrorKind, Mesh, Method, Options, reconstruct};

fn auto(points: &[Point]) -> Mesh {
    let mesh = mesh_of(points, Method::Auto);
    assert_eq!(mesh.report().points_moved, 0, "clean points moved");
    mesh
}

/// Turns about all three axes, which rounds every coordinate.
fn tilted(points: &[Point]) -> Vec<Point> {
    let turn = |[x, y, z]: Point| [z, 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
    points.iter().map(|&point| turn(turn(turn(point)))).collect()
}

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
fn a_solid_closes_with_its_edges() {
    for seed in 0..4 {
        let mesh = auto(&random(cuboid([1.0, 1.0, 1.0]), 6000, seed));
        assert_eq!(topology(&mesh), (1, 2, 0, true));
        assert!((0.995..=1.0).contains(&volume(&mesh)), "a unit cube has volume {}", volume(&mesh));
    }
}

#[test]
fn a_lattice_cube_is_exact() {
    let lattice = (0..729).map(|at| [at % 9, at / 9 % 9, at / 81].map(f64::from));
    let skin: Vec<Point> = lattice.filter(|point| point.iter().any(|coordinate| coordinate % 8.0 == 0.0)).collect();
    for points in [tilted(&skin), skin] {
        let mesh = auto(&points);
        assert_eq!(mesh.faces().len(), 12 * 64);
        assert!((volume(&mesh) - 512.0).abs() < 1e-9, "volume {}", volume(&mesh));
    }
}

#[test]
fn the_sides_of_a_thin_wall_stay_apart() {
    for seed in 0..3 {
        let mesh = auto(&even(cuboid([1.0, 1.0, 0.04]), 6000, seed));
        assert_eq!(topology(&mesh), (1, 2, 0, true));
        assert!((0.038..=0.04).contains(&volume(&mesh)), "volume {}", volume(&mesh));
    }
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
fn three_points_are_a_triangle_and_four_a_tetrahedron() {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    assert_eq!(auto(&corners[..3]).faces().len(), 1);
    assert_eq!(topology(&auto(&corners)), (1, 2, 0, true));
}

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
