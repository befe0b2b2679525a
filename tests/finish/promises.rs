//! The promises, through all steps at once.

use isopeel::{ErrorKind, Options, reconstruct};

use crate::common::shapes;
use crate::*;

/// A box that lacks a corner.
fn cloud(count: usize) -> Vec<Point> {
    let mut points = shapes::random(shapes::cuboid([1.0, 1.5, 2.0]), count, 3);
    let hole = points[0];
    points.retain(|&point| length(sub(point, hole)) > 0.3);
    points
}

fn closed(points: &[Point]) -> Mesh {
    let mut options = Options::default();
    options.watertight = true;
    reconstruct(&Context::new(), points, &options).unwrap()
}

fn everything() -> FinishOptions {
    options(|it| (it.sharpen, it.smooth_caps, it.max_faces) = (true, true, Some(400)))
}

#[test]
fn threads_order_and_scale_change_nothing() {
    let run = |points: &[Point], threads: usize, scale: f64| {
        let (context, colors) = (Context::new(), points.iter().map(|point| point.map(|at| (at * 99.0) as u8)));
        context.set_threads(threads);
        let points = shapes::moved(points, scale, [0.0; 3]);
        let light = closed(&points).finish(&context, &everything()).unwrap();
        let mesh = light.textured(&context, 64, points.as_slice(), &colors.collect::<Vec<_>>()).unwrap();
        (
            shapes::moved(mesh.vertices(), scale.recip(), [0.0; 3]),
            mesh.faces().to_vec(),
            mesh.texture().unwrap().pixels().to_vec(),
        )
    };
    let mut points = cloud(9000);
    let first = run(&points, 1, 1.0);
    points.reverse();
    assert!(run(&points, 5, 2f64.powi(-300)) == first);
}

#[test]
fn new_vertices_are_exact_in_single_precision() {
    let points: Vec<_> =
        shapes::moved(&cloud(3000), 1.0, [500.0; 3]).iter().map(|point| point.map(|at| at as f32)).collect();
    let mut closing = Options::default();
    closing.watertight = true;
    let light = finished(&reconstruct(&Context::new(), points.as_slice(), &closing).unwrap(), |it| *it = everything());
    assert!(light.vertices().as_flattened().iter().all(|&at| f64::from(at as f32) == at));
}

#[test]
fn tangles_stay_valid() {
    for seed in 0..6 {
        let points =
            shapes::noisy(&shapes::random(shapes::cuboid([1.0, 1.0, 0.2]), 600, seed), 0.01 * seed as f64, seed);
        let mut raw = Options::default();
        (raw.keep_points, raw.watertight) = (true, seed % 2 == 1);
        let Ok(mesh) = reconstruct(&Context::new(), points.as_slice(), &raw) else { continue };
        let light = finished(&mesh, |it| (it.sharpen, it.smooth_caps, it.tolerance) = (true, true, Some(0.1)));
        assert!(light.faces().len() < mesh.faces().len());
    }
}

#[test]
fn a_cancel_and_a_lack_of_memory_give_a_status() {
    let (mesh, context) = (closed(&cloud(1000)), Context::new());
    for limit in [10_000, 100_000, 200_000] {
        context.set_memory_limit(Some(limit));
        assert_eq!(mesh.finish(&context, &everything()).unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
    context.cancel();
    assert_eq!(mesh.finish(&context, &everything()).unwrap_err().kind(), ErrorKind::Cancelled);
}
