//! The report's area, volume and handles, and which way open ground faces.

use isopeel::{Method, Options};

use crate::auto;
use crate::common::shapes::{even, mobius, moved, random, saddle, sphere, torus, tube};
use crate::common::{Point, area, mesh_with, normal, volume};

#[test]
fn area_and_volume_keep_their_digits_at_map_coordinates() {
    let mesh = auto(&moved(&even(torus, 4000, 1), 1.0, [512_000.0, 5_405_000.0, 340.0]));
    let report = mesh.report();
    assert!((report.area / area(&mesh) - 1.0).abs() < 1e-12);
    assert!((report.volume.unwrap() / volume(&mesh) - 1.0).abs() < 1e-12);
}

#[test]
fn a_cavity_is_taken_from_the_volume_in_any_winding_and_unit() {
    for scale in [1e-30, 1.0, 1e30] {
        let ball = even(sphere, 2000, 2);
        let points = [moved(&ball, scale, [0.0; 3]), moved(&ball, scale / 2.0, [0.0; 3])].concat();
        let mut options = Options::with_method(Method::Auto);
        options.reverse_winding = true;
        let mesh = mesh_with(&points, &options);
        let expected = volume(&auto(&ball)) * 7.0 / 8.0 * scale.powi(3);
        assert!((mesh.report().volume.unwrap() / expected - 1.0).abs() < 1e-9);
    }
}

#[test]
fn only_a_ring_has_a_handle_and_only_a_closed_mesh_a_volume() {
    let figures = |points: Vec<Point>| {
        let mesh = auto(&points);
        (mesh.report().handles, mesh.report().volume.is_some())
    };
    assert_eq!(figures(even(torus, 3000, 3)), (1, true));
    assert_eq!(figures(even(sphere, 1000, 3)), (0, true));
    assert_eq!(figures(even(tube, 1000, 3)), (0, false));
    assert_eq!(figures(even(mobius, 3000, 3)), (0, false));
}

#[test]
fn a_lake_bed_and_a_hill_both_face_up() {
    for depth in [0.35, -0.35] {
        let disc = random(saddle, 3000, 4).into_iter().filter(|[x, y, _]| x * x + y * y < 1.0);
        let mesh = auto(&disc.map(|[x, y, _]| [x, y, depth * (x * x + y * y)]).collect::<Vec<_>>());
        assert!(mesh.faces().iter().map(|&face| normal(&mesh, face)[2]).sum::<f64>() > 0.0);
    }
}
