use std::collections::BTreeSet;

use fearless_simd::Level;

use super::*;
use crate::cloud::Sorted;
use crate::error::ErrorKind;
use crate::geometry::exact;
use crate::runtime::in_test;

/// Uniform numbers in [0, 1).
fn uniform(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn random(count: usize, seed: u64) -> Vec<Point> {
    let mut next = uniform(seed);
    (0..count).map(|_| Point::new(next(), next(), next()).add_scalar(-0.5)).collect()
}

fn lattice([x, y, z]: [u32; 3], step: f64) -> Vec<Point> {
    (0..x * y * z).map(|i| Point::new((i % x).into(), (i / x % y).into(), (i / x / y).into()) * step).collect()
}

/// The lattice points at exactly this squared distance from the origin.
fn cospherical(radius2: u32) -> Vec<Point> {
    let half = radius2.isqrt();
    let centered = lattice([2 * half + 1; 3], 1.0).into_iter().map(|point| point.add_scalar(-f64::from(half)));
    centered.filter(|point| point.norm_squared() == f64::from(radius2)).collect()
}

fn skew_lines(count: u32) -> Vec<Point> {
    let along = |i: u32| f64::from(i) / f64::from(count) - 0.5;
    (0..count).flat_map(|i| [Point::new(along(i), 0.0, 0.0), Point::new(0.0, along(i), 1.0)]).collect()
}

/// The same points in the order that a cloud has.
fn in_spatial_order(points: Vec<Point>) -> Vec<Point> {
    in_test(1, |task| Ok(Sorted::among(task, &points, None)?.points.into_vec()))
}

fn triangulate(points: &[Point], threads: usize) -> Delaunay {
    in_test(threads, |task| Delaunay::new(task, points))
}

fn all_cells(delaunay: &Delaunay) -> impl Iterator<Item = CellId> {
    (0..delaunay.cell_count()).map(CellId::new)
}

fn cell_set(delaunay: &Delaunay) -> Vec<[u32; 4]> {
    let mut cells: Vec<_> = all_cells(delaunay).map(|cell| delaunay.sorted_vertices(cell)).collect();
    cells.sort_unstable();
    cells
}

/// Checks the links, the orientations, a convex hull, and that every face is locally Delaunay.
fn check(delaunay: &Delaunay, points: &[Point]) {
    let at = |vertex: u32| &points[vertex as usize];
    for cell in all_cells(delaunay) {
        let vertices = delaunay.vertices(cell);
        assert_eq!(delaunay.is_infinite(cell), vertices.contains(&INFINITE));
        for (corner, mirror) in delaunay.neighbors(cell).into_iter().enumerate() {
            assert_eq!(delaunay.mirror(mirror), cell.facet(corner));
            let ([a, b, c], other) = (delaunay.triangle(cell.facet(corner)), delaunay.triangle(mirror));
            assert!([[c, b, a], [b, a, c], [a, c, b]].contains(&other));
            let beyond = delaunay.apex(mirror);
            if beyond == INFINITE || vertices.contains(&beyond) {
                continue;
            } else if !delaunay.is_infinite(cell) {
                assert!(exact::orient3d(at(a), at(b), at(c), at(vertices[corner])).is_lt());
                assert!(!exact::in_sphere(vertices.map(at), at(beyond)));
            } else {
                let [a, b, c] = delaunay.triangle(delaunay.hull_facet(cell)).map(at);
                let side = exact::orient3d(a, b, c, at(beyond));
                assert!(side.is_gt() || side.is_eq() && !exact::in_circle([a, b, c], at(beyond)));
            }
        }
    }
    assert!((0..points.len() as u32).all(|vertex| delaunay.vertices(delaunay.incident_cell(vertex)).contains(&vertex)));
}

/// Every tetrahedron whose sphere is empty.
fn brute_force(points: &[Point]) -> Vec<[u32; 4]> {
    let count = points.len() as u32;
    let pairs = |from: u32| (from..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)));
    let is_empty = |vertices: &[u32; 4]| {
        let [a, b, c, d] = vertices.map(|vertex| &points[vertex as usize]);
        let side = exact::orient3d(a, b, c, d);
        let corners = if side.is_gt() { [a, b, c, d] } else { [b, a, c, d] };
        side.is_ne() && points.iter().all(|q| corners.contains(&q) || !exact::in_sphere(corners, q))
    };
    pairs(0).flat_map(|(a, b)| pairs(b + 1).map(move |(c, d)| [a, b, c, d])).filter(is_empty).collect()
}

#[test]
fn small_clouds_match_brute_force() {
    let tied = [lattice([3, 3, 3], 1.0), lattice([4, 3, 2], 0.1), cospherical(9), skew_lines(12)];
    for points in (4..30).map(|count| random(count, count as u64)).chain(tied) {
        let delaunay = triangulate(&points, 1);
        check(&delaunay, &points);
        let finite: Vec<_> = cell_set(&delaunay).into_iter().filter(|cell| cell[3] != INFINITE).collect();
        assert_eq!(finite, brute_force(&points));
    }
}

#[test]
fn threads_and_instruction_sets_give_one_triangulation() {
    let sphere: Vec<_> = random(12_000, 2).iter().map(Point::normalize).collect();
    let hub = [sphere.as_slice(), &[Point::zeros()]].concat();
    let tiny = [random(5000, 3), random(60, 4).iter().map(|point| point * 1e-200).collect()].concat();
    let clouds = [random(30_000, 1), lattice([25, 24, 23], 0.1), cospherical(2669), skew_lines(150), sphere, hub, tiny];
    for points in clouds.map(in_spatial_order) {
        let plain = in_test(1, |mut task| {
            task.simd = Level::baseline();
            Delaunay::new(task, &points)
        });
        check(&plain, &points);
        for threads in [2, 7] {
            let parallel = triangulate(&points, threads);
            check(&parallel, &points);
            assert!(cell_set(&parallel) == cell_set(&plain));
        }
    }
}

#[test]
fn the_order_of_tied_points_does_not_matter() {
    let points = lattice([6, 5, 4], 1.0);
    let reversed: Vec<_> = points.iter().rev().copied().collect();
    let [forward, backward] = [&points, &reversed].map(|points| in_test(1, |task| Delaunay::new(task, points)));
    let renamed = (0..backward.finite_cells()).map(|cell| {
        let [a, b, c, d] = backward.sorted_vertices(CellId::new(cell)).map(|vertex| 119 - vertex);
        [d, c, b, a]
    });
    assert_eq!(
        renamed.collect::<BTreeSet<_>>(),
        cell_set(&forward).into_iter().filter(|cell| cell[3] != INFINITE).collect()
    );
}

#[test]
fn coplanar_points_get_their_planar_triangulation() {
    let tilted = lattice([30, 20, 1], 1.0).iter().map(|p| Point::new(p.x + 1e9, p.y, 2.0 * p.x - 3.0 * p.y)).collect();
    let mut scattered: Vec<_> = random(5000, 5).iter().map(|p| Point::new(0.3, p.y, p.z)).collect();
    scattered.extend([(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(y, z)| Point::new(0.3, y, z)));
    let corner = vec![Point::x(), Point::y(), Point::z()];
    for (points, on_hull) in [(lattice([30, 20, 1], 0.1), 96), (tilted, 96), (scattered, 4), (corner, 3)] {
        let delaunay = triangulate(&points, 2);
        check(&delaunay, &points);
        assert!(delaunay.is_flat());
        assert_eq!(delaunay.cell_count(), 2 * (2 * points.len() - 2 - on_hull));
    }
}

#[test]
fn a_star_holds_exactly_the_cells_at_its_vertex() {
    let mut points: Vec<_> = random(300, 6).iter().map(Point::normalize).collect();
    points.push(Point::zeros());
    let delaunay = triangulate(&points, 1);
    in_test(1, |task| {
        let mut star = Star::new(task);
        for vertex in 0..points.len() as u32 {
            let mut found = delaunay.star(vertex, &mut star)?.to_vec();
            found.sort_unstable();
            assert!(all_cells(&delaunay).filter(|&cell| delaunay.vertices(cell).contains(&vertex)).eq(found));
        }
        Ok(())
    });
}

#[test]
fn a_triangle_with_an_empty_tangent_ball_is_a_face() {
    let normals = [Point::z(), Point::new(1.0, 1.0, 0.0), Point::new(1.0, 1.0, 1.0), Point::new(0.3, -0.2, 0.9)];
    for points in [lattice([3, 3, 3], 1.0), lattice([5, 5, 1], 0.1), cospherical(9), random(25, 7)] {
        let delaunay = triangulate(&points, 1);
        let count = points.len() as u32;
        let (cells, mut empty) = (cell_set(&delaunay), 0);
        for triangle in (0..count.pow(3)).map(|i| [i % count, i / count % count, i / count / count]) {
            let [p, a, b] = triangle.map(|vertex| &points[vertex as usize]);
            for normal in normals.iter().filter(|normal| exact::turn(p, normal, a, b).is_gt()) {
                if !points.iter().any(|q| exact::in_tangent_ball(p, normal, a, b, q)) {
                    assert!(cells.iter().any(|cell| triangle.iter().all(|vertex| cell.contains(vertex))));
                    empty += 1;
                }
            }
        }
        assert!(empty > count);
    }
}

#[test]
fn hopeless_input_is_refused() {
    let refusal = |points: Vec<Point>| in_test(2, |task| Ok(Delaunay::new(task, &points).unwrap_err().kind()));
    assert_eq!(refusal(in_spatial_order(skew_lines(20_000))), ErrorKind::LimitExceeded);
    assert_eq!(refusal(lattice([9, 1, 1], 0.1)), ErrorKind::Collinear);
    assert_eq!(refusal([random(50, 8), random(1, 8)].concat()), ErrorKind::Internal);
}
