//! Noise and outliers.

use isopeel::{Method, Options};

use crate::auto;
use crate::common::shapes::{Random, cuboid, even, mobius, moved, noisy, random, spacing, sphere, square, torus};
use crate::common::{area, length, mesh_of, mesh_with, topology, volume};

#[test]
fn noise_is_measured_and_removed_without_shrinking() {
    for share in [0.25, 0.5, 1.0] {
        let sigma = share * spacing(sphere, 10_000);
        let mesh = mesh_of(&noisy(&random(sphere, 10_000, 1), sigma, 2), Method::Auto);
        assert_eq!(topology(&mesh), (1, 2, 0, true));
        assert!((0.8..1.2).contains(&(mesh.report().noise / sigma)), "{} for {sigma}", mesh.report().noise);

        let errors: Vec<f64> = mesh.vertices().iter().map(|&vertex| (length(vertex) - 1.0) / sigma).collect();
        let mean = |power: i32| errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64;
        assert!(mean(1).abs() < 0.1 && mean(2).sqrt() < 0.45, "bias {}, spread {}", mean(1), mean(2).sqrt());
    }
}

#[test]
fn a_noisy_sheet_keeps_its_rim() {
    let mesh = mesh_of(&noisy(&even(square, 6000, 1), 0.4 * spacing(square, 6000), 2), Method::Auto);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!((0.98..1.05).contains(&area(&mesh)), "a unit square has area {}", area(&mesh));
}

#[test]
fn a_noisy_band_is_still_one_sided() {
    let points = noisy(&even(mobius, 8000, 1), 0.3 * spacing(mobius, 8000), 2);
    assert_eq!(topology(&mesh_of(&points, Method::Auto)), (1, 0, 1, false));
}

#[test]
fn a_noisy_solid_closes_over_its_creases() {
    let cube = cuboid([1.0; 3]);
    let mesh = mesh_of(&noisy(&random(cube, 15_000, 1), 0.4 * spacing(cube, 15_000), 2), Method::Auto);
    assert_eq!(topology(&mesh), (1, 2, 0, true));
    assert!((0.98..1.02).contains(&volume(&mesh)), "a unit cube has volume {}", volume(&mesh));
}

#[test]
fn light_noise_is_found_on_a_part_with_narrow_faces() {
    let bar = cuboid([1.0, 1.0, 6.0]);
    let sigma = 0.2 * spacing(bar, 6000);
    let mesh = mesh_of(&noisy(&random(bar, 6000, 1), sigma, 2), Method::Auto);
    assert!((0.8..1.3).contains(&(mesh.report().noise / sigma)), "{:?}", mesh.report());
    assert_eq!(topology(&mesh), (1, 2, 0, true));
}

#[test]
fn only_the_noisy_part_of_a_cloud_moves() {
    let clean = even(square, 12_000, 1);
    let shaken = noisy(&clean, 0.4 * spacing(square, 12_000), 2);
    let points: Vec<_> = clean.iter().zip(shaken).map(|(&at, shaken)| if at[0] < 0.4 { shaken } else { at }).collect();
    let mesh = mesh_of(&points, Method::Auto);
    for (&vertex, &source) in mesh.vertices().iter().zip(mesh.sources()) {
        let has_moved = vertex != points[source as usize];
        assert!(if has_moved { vertex[0] < 0.6 } else { vertex[0] > 0.35 }, "{vertex:?} moved: {has_moved}");
    }
}

#[test]
fn two_passes_with_an_offset_become_one_sheet() {
    let step = spacing(square, 4000);
    let passes = [random(square, 4000, 1), moved(&random(square, 4000, 2), 1.0, [0.0, 0.0, 0.4 * step])].concat();
    let mesh = mesh_of(&noisy(&passes, 0.05 * step, 3), Method::Auto);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
    assert!((0.98..1.03).contains(&area(&mesh)), "a unit square has area {}", area(&mesh));
}

#[test]
fn an_option_forbids_moving_points() {
    let points = noisy(&even(sphere, 4000, 1), 0.25 * spacing(sphere, 4000), 2);
    let mut options = Options::default();
    options.keep_points = true;
    let mesh = mesh_with(&points, &options);
    assert!(mesh.vertices().iter().zip(mesh.sources()).all(|(&vertex, &source)| vertex == points[source as usize]));
    assert!(mesh.report().points_moved == 0 && mesh.report().noise > 0.0);
}

#[test]
fn outliers_are_counted_and_leave_no_crumbs() {
    let (mut points, mut chance) = (even(torus, 15_000, 1), Random(2));
    points.extend((0..400).map(|_| chance.in_unit_cube().map(|coordinate| 3.0 * coordinate - 1.5)));
    let mesh = auto(&points);
    assert_eq!(topology(&mesh), (1, 0, 0, true));
    assert!((300..=400).contains(&mesh.report().outliers), "{} outliers", mesh.report().outliers);
}

#[test]
fn a_haze_leaves_the_clean_sheet_under_it_alone() {
    let (mut points, mut chance) = (random(square, 60_000, 1), Random(2));
    points.extend((0..3000).map(|_| chance.in_unit_cube()));
    let mesh = mesh_of(&points, Method::Auto);
    let unmoved = mesh
        .vertices()
        .iter()
        .zip(mesh.sources())
        .filter(|&(at, &source)| *at == points[source as usize] && at[2] == 0.0);
    assert!(unmoved.count() > 59_900);
    assert_eq!(topology(&mesh), (1, 1, 1, true));
}
