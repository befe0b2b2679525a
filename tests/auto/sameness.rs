//! The same points give the same triangles.

use isopeel::{Context, Options, reconstruct};

use crate::common::shapes::{
    Random, cuboid, grid, mobius, moved, noisy, on_binary_grid, random, spacing, sphere, torus,
};
use crate::common::{Point, triangles};

/// Clouds that reach every step: ties, creases and a thin wall, one side, and last, noise.
fn clouds() -> [Vec<Point>; 4] {
    let shaken = noisy(&random(sphere, 6000, 1), 0.5 * spacing(sphere, 6000), 2);
    [grid(torus, 101, 51), random(cuboid([1.0, 1.0, 0.04]), 6000, 1), random(mobius, 5000, 1), shaken]
        .map(|points| on_binary_grid(&points))
}

fn faces(points: &[Point], threads: usize) -> Vec<[Point; 3]> {
    let context = Context::new();
    context.set_threads(threads);
    let mesh = reconstruct(&context, points, &Options::default()).unwrap();
    let corners = triangles(&mesh, |index| index).into_iter().map(|face| face.map(|index| points[index as usize]));
    let mut faces: Vec<_> = corners.map(least_first).collect();
    faces.sort_by(|a, b| a.partial_cmp(b).unwrap());
    faces
}

fn least_first([a, b, c]: [Point; 3]) -> [Point; 3] {
    [[a, b, c], [b, c, a], [c, a, b]].into_iter().min_by(|s, t| s.partial_cmp(t).unwrap()).unwrap()
}

#[test]
fn at_any_thread_count_and_in_any_order() {
    for mut points in clouds() {
        let wanted = faces(&points, 1);
        Random(3).shuffle(&mut points);
        assert!(faces(&points, 5) == wanted);
    }
}

#[test]
fn at_any_power_of_two_scale_and_after_any_exact_shift() {
    for (index, points) in clouds().into_iter().enumerate() {
        let wanted = faces(&points, 2);
        // Points that were moved are rounded, so a shift may change their faces.
        let shift = if index == 3 { [0.0; 3] } else { [512_434.0, -5_405_590.0, 348.0] };
        for (scale, shift) in [(2f64.powi(-70), [0.0; 3]), (8.0, shift)] {
            let expected = wanted.iter().map(|face| moved(face, scale, shift));
            assert!(expected.eq(faces(&moved(&points, scale, shift), 2)), "cloud {index} at scale {scale}");
        }
    }
}
