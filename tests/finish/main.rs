//! Finishing: each step on shapes whose right result is known, and the promises through all of them.

#![cfg(feature = "finish")]

mod arrays;
#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod promises;
mod shaping;
mod simplify;
mod texture;

use common::{Point, cross, dot, length, sub, topology, validity};
use isopeel::{Context, FinishOptions, Mesh, Method};

fn mesh_of(points: &[Point]) -> Mesh {
    isopeel::reconstruct(&Context::new(), points, &isopeel::Options::with_method(Method::Auto)).unwrap()
}

fn options(set: impl FnOnce(&mut FinishOptions)) -> FinishOptions {
    let mut options = FinishOptions::default();
    set(&mut options);
    options
}

/// `mesh` finished, after a check that it is valid, has the same topology, and has a true report.
fn finished(mesh: &Mesh, set: impl FnOnce(&mut FinishOptions)) -> Mesh {
    let result = mesh.finish(&Context::new(), &options(set)).unwrap();
    validity::assert_valid_faces(&result);
    assert_eq!((topology(&result), result.report().handles), (topology(mesh), mesh.report().handles));
    assert!((result.report().area / common::area(&result) - 1.0).abs() < 1e-9);
    assert!(result.report().volume.is_none_or(|volume| (volume / common::volume(&result) - 1.0).abs() < 1e-9));
    result
}

fn corners(mesh: &Mesh) -> impl Iterator<Item = [Point; 3]> {
    mesh.faces().iter().map(|face| face.map(|vertex| mesh.vertices()[vertex as usize]))
}

fn mix<const N: usize>(corners: [[f64; N]; 3], weights: [f64; 3]) -> [f64; N] {
    std::array::from_fn(|axis| (0..3).map(|corner| weights[corner] * corners[corner][axis]).sum())
}

/// A lattice of weights over a triangle, with `steps` along a side.
fn lattice(steps: u32) -> impl Iterator<Item = [f64; 3]> + Clone {
    let weights = move |i, j| [i, j, steps - i - j].map(|part| f64::from(part) / f64::from(steps));
    (0..=steps).flat_map(move |i| (0..=steps - i).map(move |j| weights(i, j)))
}

fn probes(mesh: &Mesh, steps: u32) -> impl Iterator<Item = Point> {
    corners(mesh).flat_map(move |corners| lattice(steps).map(move |weights| mix(corners, weights)))
}

/// By brute force.
fn distance(point: Point, mesh: &Mesh) -> f64 {
    let to_side = |(a, b): (Point, Point)| {
        let share = (dot(sub(point, a), sub(b, a)) / dot(sub(b, a), sub(b, a))).clamp(0.0, 1.0);
        length(sub(point, mix([a, b, b], [1.0 - share, share, 0.0])))
    };
    let to_face = |[a, b, c]: [Point; 3]| {
        let (normal, sides) = (cross(sub(b, a), sub(c, a)), [(a, b), (b, c), (c, a)]);
        if sides.iter().all(|&(from, to)| dot(cross(sub(to, from), sub(point, from)), normal) >= 0.0) {
            dot(sub(point, a), normal).abs() / length(normal)
        } else {
            sides.map(to_side).into_iter().fold(f64::INFINITY, f64::min)
        }
    };
    corners(mesh).map(to_face).fold(f64::INFINITY, f64::min)
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}
