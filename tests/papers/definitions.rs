//! Each filter against its paper's definition, by brute force on small clouds.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_8;

use isopeel::{Context, Method, Options};

use crate::common::shapes::{Random, noisy, random, saddle, torus};
use crate::common::{Point, cross, dot, length, sub};
use crate::{analyzed, candidates, filtered, geometry, options};

/// Stands in for infinity along a Voronoi edge.
const FAR: f64 = 1e9;

/// The centers of the empty balls through a triangle: `center + t * axis`, for `t` from `low` to `high`.
struct VoronoiEdge {
    center: Point,
    axis: Point,
    low: f64,
    high: f64,
}

impl VoronoiEdge {
    fn new([a, b, c]: [Point; 3], obstacles: &[Point]) -> Option<Self> {
        let (u, v) = (sub(b, a), sub(c, a));
        let normal = cross(u, v);
        let offset = cross([0, 1, 2].map(|k| dot(u, u) * v[k] - dot(v, v) * u[k]), normal);
        let center = [0, 1, 2].map(|k| a[k] + offset[k] / (2.0 * dot(normal, normal)));
        let mut edge = Self { center, axis: normal.map(|x| x / length(normal)), low: -FAR, high: FAR };
        for &obstacle in obstacles.iter().filter(|obstacle| ![a, b, c].contains(obstacle)) {
            let (to_obstacle, height) = (sub(obstacle, center), dot(sub(obstacle, center), edge.axis));
            let touching = (dot(to_obstacle, to_obstacle) - dot(sub(a, center), sub(a, center))) / (2.0 * height);
            if height > 0.0 {
                edge.high = edge.high.min(touching);
            } else {
                edge.low = edge.low.max(touching);
            }
            if edge.low > edge.high {
                return None;
            }
        }
        Some(edge)
    }

    fn at(&self, t: f64) -> Point {
        [0, 1, 2].map(|k| self.center[k] + t * self.axis[k])
    }
}

/// The triangles of `points` that have a ball with no obstacle in it.
fn delaunay(points: &[Point], obstacles: &[Point]) -> Vec<([u32; 3], VoronoiEdge)> {
    let count = points.len() as u32;
    let triples = (0..count).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
    triples
        .filter_map(|at| Some((at, VoronoiEdge::new(at.map(|corner| points[corner as usize]), obstacles)?)))
        .collect()
}

/// A closed surface, an open one and a filled cube, in general position.
fn clouds() -> [Vec<Point>; 3] {
    let mut chance = Random(1);
    let cube = (0..80).map(|_| chance.in_unit_cube()).collect();
    [noisy(&random(torus, 150, 1), 0.01, 1), noisy(&random(saddle, 100, 2), 0.01, 2), cube]
}

#[test]
fn the_alpha_complex_has_the_triangles_with_a_small_empty_ball() {
    for points in clouds() {
        let (all, geometry) = (delaunay(&points, &points), geometry(&points));
        for alpha in [0.2, 0.35, 1.0, 1e8] {
            let is_small = |(corners, edge): &&([u32; 3], VoronoiEdge)| {
                length(sub(edge.at(0f64.clamp(edge.low, edge.high)), points[corners[0] as usize])) <= alpha
            };
            let wanted: BTreeSet<_> = all.iter().filter(is_small).map(|(corners, _)| *corners).collect();
            let complex = geometry.filter(&Context::new(), &options(Method::Peel, |o| o.alpha = Some(alpha))).unwrap();
            assert!(!wanted.is_empty());
            assert_eq!(candidates(&complex), wanted, "alpha {alpha}");
        }
    }
}

#[test]
fn poles_are_the_farthest_voronoi_vertices_on_either_side() {
    for points in clouds() {
        let (all, analysis) = (delaunay(&points, &points), analyzed(&points));
        for (index, &point) in points.iter().enumerate() {
            let edges = all.iter().filter(|(corners, _)| corners.contains(&(index as u32)));
            let vertices: Vec<_> = edges.flat_map(|(_, e)| [e.low, e.high].map(|t| sub(e.at(t), point))).collect();
            let farthest = |on_side: &dyn Fn(Point) -> bool| {
                vertices.iter().copied().filter(|&vertex| on_side(vertex)).map(length).fold(0.0, f64::max)
            };
            let [positive, negative] =
                [&analysis.positive_poles, &analysis.negative_poles].map(|p| sub(p[index], point));
            let is_on_hull = farthest(&|_| true) > FAR / 2.0;
            assert_eq!(positive[0].is_nan(), is_on_hull);
            if !is_on_hull {
                assert!((length(positive) / farthest(&|_| true) - 1.0).abs() < 1e-5);
                assert!((length(negative) / farthest(&|vertex| dot(vertex, positive) < 0.0) - 1.0).abs() < 1e-5);
            }
        }
    }
}

#[test]
fn cocone_has_the_triangles_whose_voronoi_edges_meet_three_cocones() {
    for points in clouds() {
        let (all, normals) = (delaunay(&points, &points), analyzed(&points).normals);
        for theta in [None, Some(0.1), Some(0.8)] {
            let meets = |edge: &VoronoiEdge, corner: u32| {
                let [from, to] = [edge.low, edge.high].map(|t| {
                    let ray = sub(edge.at(t), points[corner as usize]);
                    dot(ray, normals[corner as usize]) / length(ray)
                });
                from * to < 0.0 || from.abs().min(to.abs()) < theta.unwrap_or(FRAC_PI_8).sin()
            };
            let chosen = all.iter().filter(|(corners, edge)| corners.iter().all(|&corner| meets(edge, corner)));
            let wanted: BTreeSet<_> = chosen.map(|(corners, _)| *corners).collect();
            let complex = filtered(&points, &options(Method::Cocone, |o| (o.theta, o.rho) = (theta, Some(0.0))));
            assert!(!wanted.is_empty());
            assert_eq!(candidates(&complex), wanted, "theta {theta:?}");
        }
    }
}

#[test]
fn the_raw_crust_is_what_the_triangulation_with_the_poles_has_of_the_points() {
    for points in clouds() {
        let analysis = analyzed(&points);
        let mut obstacles = [&points[..], &analysis.positive_poles, &analysis.negative_poles].concat();
        obstacles.retain(|obstacle| !obstacle[0].is_nan());
        let wanted: BTreeSet<_> = delaunay(&points, &obstacles).into_iter().map(|(corners, _)| corners).collect();
        assert!(!wanted.is_empty());
        assert_eq!(candidates(&filtered(&points, &Options::with_method(Method::Crust))), wanted);
    }
}
