//! What all four methods promise alike.

use isopeel::{Context, ErrorKind, Options, reconstruct};

use crate::common::shapes::{Random, cuboid, even, grid, moved, noisy, on_binary_grid, random, sphere, square, torus};
use crate::common::{Point, dot, length, mesh_of, normal, topology, triangles};
use crate::{METHODS, candidates, filtered};

#[test]
fn a_flat_grid_gets_two_faces_a_square_level_or_tilted() {
    let level = grid(square, 20, 20);
    let turn = |[x, y, z]: Point| [z, 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
    let tilted: Vec<Point> = level.iter().map(|&point| turn(turn(turn(point)))).collect();
    for method in METHODS {
        for points in [&level, &tilted] {
            let mesh = mesh_of(points, method);
            assert_eq!((mesh.faces().len(), topology(&mesh)), (2 * 19 * 19, (1, 1, 1, true)), "{method}");
        }
        assert_eq!(mesh_of(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], method).faces().len(), 1);
    }
}

#[test]
fn a_lathed_torus_gets_two_faces_a_square() {
    for method in METHODS {
        assert_eq!(mesh_of(&grid(torus, 81, 31), method).faces().len(), 2 * 80 * 30, "{method}");
    }
}

#[test]
fn a_cavity_faces_into_itself() {
    let shells = [1.0, 0.6].map(|radius| moved(&even(sphere, 1500, 1), radius, [0.0; 3])).concat();
    for method in METHODS {
        let mesh = mesh_of(&shells, method);
        assert_eq!(topology(&mesh), (2, 4, 0, true), "{method}");
        for &face in mesh.faces() {
            let corner = mesh.vertices()[face[0] as usize];
            assert_eq!(dot(normal(&mesh, face), corner) < 0.0, length(corner) < 0.8, "{method}");
        }
    }
}

#[test]
fn the_same_points_give_the_same_triangles() {
    let rough = noisy(&random(cuboid([1.0, 1.0, 0.2]), 3000, 1), 0.004, 1);
    for points in [on_binary_grid(&rough), on_binary_grid(&grid(torus, 61, 21)[..60 * 21])] {
        let mut distinct = points;
        distinct.sort_by(|a, b| a.partial_cmp(b).unwrap());
        distinct.dedup();
        let mut order: Vec<u32> = (0..distinct.len() as u32).collect();
        Random(1).shuffle(&mut order);
        let shuffled: Vec<Point> = order.iter().map(|&index| distinct[index as usize]).collect();
        for method in METHODS {
            let mesh = |points: &[Point], threads| {
                let context = Context::new();
                context.set_threads(threads);
                reconstruct(&context, points, &Options::with_method(method)).unwrap()
            };
            let wanted = triangles(&mesh(&distinct, 1), |index| index);
            assert!(triangles(&mesh(&shuffled, 3), |index| order[index as usize]) == wanted, "{method}, shuffled");
            for (scale, shift) in [(2f64.powi(-40), [0.0; 3]), (1.0, [512_434.0, 5_405_590.0, 348.0])] {
                let found = triangles(&mesh(&moved(&distinct, scale, shift), 2), |index| index);
                assert!(found == wanted, "{method}, at scale {scale} and shift {shift:?}");
            }
        }
    }
}

#[test]
fn threads_change_nothing_in_a_cloud_large_enough_to_share() {
    let points = noisy(&random(cuboid([1.0, 1.0, 0.5]), 25_000, 1), 0.001, 1);
    for method in METHODS {
        let [alone, shared] = [1, 4].map(|threads| {
            let context = Context::new();
            context.set_threads(threads);
            reconstruct(&context, &points[..], &Options::with_method(method)).unwrap()
        });
        assert!(alone.faces() == shared.faces() && alone.sources() == shared.sources(), "{method}");
    }
}

#[test]
fn a_peel_that_runs_out_of_memory_changes_nothing() {
    let points = random(cuboid([1.0; 3]), 2000, 1);
    for method in METHODS {
        let [mut complex, mut wanted] = [(); 2].map(|()| filtered(&points, &Options::with_method(method)));
        let (before, context) = (candidates(&complex), Context::new());
        wanted.peel(&context).unwrap();
        context.set_threads(1);
        let mut limit = 1000;
        context.set_memory_limit(Some(limit));
        while let Err(error) = complex.peel(&context) {
            assert_eq!(error.kind(), ErrorKind::OutOfMemory);
            assert!(candidates(&complex) == before, "{method}");
            limit += limit / 4;
            context.set_memory_limit(Some(limit));
        }
        assert!(limit > 1000 && candidates(&complex) == candidates(&wanted), "{method}");
    }
}
