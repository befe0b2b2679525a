//! Creases, thin walls and coarse models.

use std::f64::consts::TAU;

use crate::common::shapes::{cuboid, even, grid, moved, random};
use crate::common::{Point, topology, volume};
use crate::{auto, tilted};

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
fn three_points_are_a_triangle_and_four_a_tetrahedron() {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    assert_eq!(auto(&corners[..3]).faces().len(), 1);
    assert_eq!(topology(&auto(&corners)), (1, 2, 0, true));
}

#[test]
fn a_wall_hardly_thicker_than_the_spacing_has_no_tunnel() {
    for seed in 0..3 {
        let mesh = auto(&tilted(&even(cuboid([1.0, 0.7, 0.025]), 5000, seed)));
        assert_eq!(topology(&mesh), (1, 2, 0, true));
        assert!((0.0165..=0.0175).contains(&volume(&mesh)), "volume {}", volume(&mesh));
    }
}

#[test]
fn a_narrow_gap_between_two_solids_is_not_bridged() {
    // The gap is about a spacing and a half.
    let (large, small) = (even(cuboid([1.0; 3]), 3000, 1), even(cuboid([0.6; 3]), 1080, 2));
    let mesh = auto(&[large, moved(&small, 1.0, [1.07, 0.2, 0.2])].concat());
    assert_eq!(topology(&mesh), (2, 4, 0, true));
}

#[test]
fn a_thin_ring_is_not_cut_as_a_false_handle() {
    let ring = |u: f64, v: f64| {
        let radius = 1.0 + 0.05 * (TAU * v).cos();
        [radius * (TAU * u).cos(), radius * (TAU * u).sin(), 0.05 * (TAU * v).sin()]
    };
    let mesh = auto(&tilted(&grid(ring, 121, 7)));
    assert_eq!((topology(&mesh), mesh.vertices().len()), ((1, 0, 0, true), 120 * 6));
}

#[test]
fn every_point_at_a_crease_is_used() {
    assert_eq!(auto(&tilted(&random(cuboid([1.0, 0.5, 0.2]), 8000, 1))).report().points_unused, 0);
}

#[test]
fn the_corners_of_a_cube_are_a_cube() {
    let corners: Vec<Point> = (0..8).map(|at| [at & 1, at >> 1 & 1, at >> 2].map(f64::from)).collect();
    let mesh = auto(&corners);
    assert_eq!((mesh.faces().len(), volume(&mesh).round()), (12, 1.0));
}
