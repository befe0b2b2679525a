//! `cocone`, with and without boundary detection.

use isopeel::{Context, Method, Options};

use crate::common::shapes::{even, grid, random, saddle, sphere, torus, tube};
use crate::common::{Point, mesh_of, mesh_with, topology, triangles};
use crate::{candidates, filtered, options, unordered};

fn with_rho(rho: f64) -> Options {
    options(Method::Cocone, |options| options.rho = Some(rho))
}

#[test]
fn boundary_detection_changes_nothing_on_a_dense_closed_surface() {
    for (points, euler) in [(even(sphere, 2000, 1), 2), (random(torus, 10_000, 1), 0)] {
        let [without, with] = [0.0, 1.1].map(|rho| mesh_with(&points, &with_rho(rho)));
        assert_eq!((topology(&with), with.vertices().len()), ((1, euler, 0, true), points.len()));
        assert!(triangles(&without, |index| index) == triangles(&with, |index| index));
    }
}

#[test]
fn a_dense_sample_needs_no_face_beyond_the_pruned_candidates() {
    let (context, options) = (Context::new(), with_rho(0.0));
    let mut complex = filtered(&random(torus, 10_000, 1), &options);
    let before = candidates(&complex);
    complex.peel(&context).unwrap();
    let (after, mesh) = (candidates(&complex), complex.extract(&context, &options).unwrap());
    assert!(after.len() < before.len() && after.is_subset(&before));
    assert!(unordered(triangles(&mesh, |index| index)).is_subset(&after));
    assert_eq!((mesh.report().faces_added, mesh.report().faces_dropped), (0, after.len() - mesh.faces().len()));
}

#[test]
fn open_surfaces_keep_their_rims() {
    assert_eq!(topology(&mesh_of(&even(tube, 3000, 1), Method::Cocone)), (1, 0, 2, true));
    assert_eq!(topology(&mesh_of(&random(saddle, 3000, 1), Method::Cocone)), (1, 1, 1, true));
}

/// Table 1 of Dey and Giesen 2001 has 19,600 triangles.
#[test]
fn the_monkey_saddle_has_the_papers_count_of_triangles() {
    let monkey = |u: f64, v: f64| -> Point {
        let (x, y) = (u - 0.5, v - 0.5);
        [x, y, x * x * x - 3.0 * x * y * y]
    };
    let mesh = mesh_of(&grid(monkey, 100, 100), Method::Cocone);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!(mesh.faces().len().abs_diff(19_600) < 40, "{} faces", mesh.faces().len());
}

/// As on the heel of the foot in that paper's figure 6.
#[test]
fn a_greater_rho_finds_a_smaller_hole() {
    let mut points = even(sphere, 4000, 1);
    points.retain(|point| point[2] < 0.95);
    assert_eq!(topology(&mesh_with(&points, &with_rho(1.1))), (1, 2, 0, true));
    assert_eq!(topology(&mesh_with(&points, &with_rho(4.3))), (1, 1, 1, true));
}
