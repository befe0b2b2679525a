//! `peel` and `adaptive-peel`.

use isopeel::{Context, ErrorKind, Method, Options};

use crate::common::shapes::{Random, cuboid, even, mobius, random, saddle, spacing, sphere, torus, tube};
use crate::common::validity::assert_valid;
use crate::common::{Point, length, mesh_of, mesh_with, sub, topology, triangles, volume};
use crate::{candidates, filtered, options, refusal, unordered};

type Shape = fn(f64, f64) -> Point;
type Topology = (usize, i64, usize, bool);

const SURFACES: [(Shape, Topology); 4] =
    [(sphere, (1, 2, 0, true)), (torus, (1, 0, 0, true)), (tube, (1, 0, 2, true)), (mobius, (1, 0, 1, false))];

fn with_alpha(alpha: f64) -> Options {
    options(Method::Peel, |options| options.alpha = Some(alpha))
}

#[test]
fn both_methods_find_the_topology_of_even_and_random_samples() {
    for (shape, wanted) in SURFACES {
        for points in [even(shape, 3000, 1), random(shape, 5000, 2)] {
            for method in [Method::Peel, Method::AdaptivePeel] {
                let mesh = mesh_of(&points, method);
                assert_eq!((topology(&mesh), mesh.vertices().len()), (wanted, points.len()), "{method}");
            }
        }
    }
}

/// Theorems 1 and 3 of the paper: extraction has nothing to mend.
#[test]
fn peeling_alone_turns_a_dense_sample_into_its_surface() {
    for (shape, wanted) in [SURFACES[1], SURFACES[3]] {
        let (context, options) = (Context::new(), with_alpha(2.0 * spacing(shape, 8000)));
        let mut complex = filtered(&even(shape, 8000, 1), &options);
        let (before, slivers) = (candidates(&complex), complex.tetrahedra(&context).unwrap().len());
        assert!(slivers > 100, "only {slivers} slivers");

        complex.peel(&context).unwrap();
        let (after, mesh) = (candidates(&complex), complex.extract(&context, &options).unwrap());
        assert_eq!(complex.tetrahedra(&context).unwrap().len(), 0);
        assert_eq!(before.difference(&after).count(), 2 * slivers);
        assert!(unordered(triangles(&mesh, |index| index)) == after, "{:?}", mesh.report());
        assert_eq!(topology(&mesh), wanted);
    }
}

#[test]
fn alpha_decides_whether_a_gap_is_a_hole() {
    let mut points = even(torus, 6000, 1);
    points.retain(|&point| length(sub(point, [1.4, 0.0, 0.0])) > 0.15);
    assert_eq!(topology(&mesh_with(&points, &with_alpha(0.1))), (1, -1, 1, true));
    assert_eq!(topology(&mesh_with(&points, &with_alpha(0.25))), (1, 0, 0, true));
}

#[test]
fn windows_stay_open_while_chance_holes_close() {
    for seed in 0..3 {
        let mut points = random(sphere, 8000, seed);
        points.retain(|point| point.iter().all(|coordinate| coordinate.abs() < 0.95));
        assert_eq!(topology(&mesh_of(&points, Method::Peel)), (1, -4, 6, true));
    }
}

#[test]
fn stray_points_do_not_inflate_alpha() {
    let clean = even(tube, 3000, 1);
    let strays = [[0.0, 0.0, 1.0], [40.0, 3.0, -7.0], [41.0, 9.0, -7.0], [44.0, 5.0, -3.0], [1e9, 0.0, 1.0]];
    let [alone, among_strays] = [clean.clone(), [&clean[..], &strays].concat()].map(|p| mesh_of(&p, Method::Peel));
    assert_eq!(topology(&among_strays), (1, 0, 2, true));
    assert_eq!(among_strays.report().points_unused, strays.len());
    assert!(among_strays.faces().len().abs_diff(alone.faces().len()) < 10);
}

/// A scanner's own position is such a point. It is a corner of every tetrahedron.
#[test]
fn the_center_of_a_sphere_is_left_out() {
    let points = [&random(sphere, 20_000, 1)[..], &[[0.0; 3]]].concat();
    let mesh = mesh_of(&points, Method::Peel);
    assert_eq!((topology(&mesh), mesh.report().points_unused), ((1, 2, 0, true), 1));
}

#[test]
fn tetrahedra_stuck_at_creases_are_counted_and_meshed_around() {
    let (context, options) = (Context::new(), Options::with_method(Method::Peel));
    let mut complex = filtered(&random(cuboid([1.0; 3]), 6000, 1), &options);
    complex.peel(&context).unwrap();
    let (stuck, mesh) = (complex.tetrahedra(&context).unwrap().len(), complex.extract(&context, &options).unwrap());
    assert_valid(&mesh);
    assert!(stuck > 0);
    assert_eq!((mesh.report().tetrahedra_stuck, topology(&mesh)), (stuck, (1, 2, 0, true)));
    assert!((0.99..=1.0).contains(&volume(&mesh)), "a unit cube has volume {}", volume(&mesh));
}

#[test]
fn too_small_an_alpha_is_named() {
    let error = refusal(&even(sphere, 500, 1), &with_alpha(0.001));
    assert_eq!(error.kind(), ErrorKind::NoSurface);
    assert!(error.to_string().contains("raise alpha"), "{error}");
}

#[test]
fn adaptive_peel_follows_a_density_that_varies_a_hundredfold() {
    for (shape, half_width, wanted) in [(torus as Shape, 1.4, (1, 0, 0, true)), (saddle, 1.0, (1, 1, 1, true))] {
        let (mut chance, mut points) = (Random(7), random(shape, 50_000, 1));
        points.retain(|point| chance.uniform() < 10f64.powf(point[0] / half_width - 1.0));
        assert_eq!(topology(&mesh_of(&points, Method::AdaptivePeel)), wanted);
    }
}
