//! The α-complex (Edelsbrunner and Mücke 1994), and a choice of α from the points.

use crate::cloud::{Cloud, Neighbor};
use crate::complex::{Candidate, Simplices};
use crate::delaunay::voronoi::{Triangle, Voronoi};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::Task;

/// A point's reach is the distance to this neighbour: about 2.3 spacings on a surface, and steady enough
/// in a random sample.
const NEIGHBORS: usize = 16;

/// The points whose median reach stands for the cloud's.
const PROBES: usize = 1024;

/// The least α, in median reaches. It covers an even sample.
const LEAST_ALPHA: f64 = 0.65;

/// A hole is there by chance when its radius is at most this many reaches of each corner. A random sample
/// of a million points has none wider.
pub(super) const CHANCE_RADIUS: f64 = 1.5;

/// The neighbours of a hole in a surface lie near its plane: the root mean square of their height is at
/// most this share of that of their distance. In a scatter of outliers it is 0.58.
const FLATNESS: f64 = 0.3;

/// A point is a stray when its reach is more than this many times that of its farthest neighbour.
const STRAY_REACH: f64 = 3.0;

/// α is this many times the radius that it must cover, so that a grid's equal radii all fall below it.
const MARGIN: f64 = 1.05;

/// An angle counts as right up to this cosine below zero, since a grid's corners are rounded.
const RIGHT_ANGLE_SLACK: f64 = 1e-4;

/// The simplices that have an empty ball with a squared radius of at most `alpha2`.
pub(crate) fn complex(task: Task, voronoi: Voronoi, alpha2: f64) -> Result<Simplices> {
    let is_small = |cell| voronoi.radius2(cell) <= alpha2;
    let triangles = voronoi.gather_triangles(task.part(0.0, 0.5), |triangle| {
        // Twice the square of a diameter leaves room for rounding, so no tetrahedron loses a face.
        if sides2(voronoi, triangle).iter().any(|&side2| side2 > 8.0 * alpha2) {
            return None;
        }
        let ball2 = voronoi.edge(triangle).ball2();
        (ball2 <= alpha2 || triangle.facets.iter().any(|facet| is_small(facet.cell())))
            .then_some(Candidate { corners: triangle.corners, ball2 })
    })?;
    let tetrahedra = voronoi.gather_cells(task.part(0.5, 0.6), is_small)?;
    Simplices::new(task.part(0.6, 1.0), voronoi.points.len(), triangles, tetrahedra)
}

/// The square of the least α that closes every chance hole, and that admits at least one triangle.
///
/// As α grows, a hole of the α-complex closes at an acute triangle whose smallest ball is empty. Those
/// triangles are therefore the holes, and each is judged against the points around it.
pub(crate) fn choose(task: Task, cloud: &Cloud, voronoi: Voronoi) -> Result<f64> {
    let least2 = LEAST_ALPHA.powi(2) * median_reach2(task, cloud)?;
    let holes2 = voronoi.gather_triangles(task, |triangle| {
        let [a, b, c] = sides2(voronoi, triangle);
        let longest2 = a.max(b).max(c);
        // The circumradius of an acute triangle is at most its longest side over √3.
        if longest2 <= 3.0 * least2 || a + b + c < (2.0 - RIGHT_ANGLE_SLACK) * longest2 {
            return None;
        }
        let edge = voronoi.edge(triangle);
        let radius2 = edge.center.norm_squared();
        let is_hole = radius2 > least2 && edge.ball2() <= MARGIN * radius2;
        let is_chance = |&corner: &u32| could_border_chance_hole(cloud, corner, radius2, &edge.axis);
        (is_hole && triangle.corners.iter().all(is_chance)).then_some(edge.ball2())
    })?;
    let alpha2 = holes2.iter().copied().fold(least2, f64::max);
    Ok(MARGIN.powi(2) * alpha2.max(smallest_ball2(task, voronoi, alpha2)?))
}

/// The squared radius of the smallest empty ball of any triangle, or that of one below `enough2`.
fn smallest_ball2(task: Task, voronoi: Voronoi, enough2: f64) -> Result<f64> {
    let mut smallest2 = f64::INFINITY;
    for triangle in voronoi.triangles() {
        task.check()?;
        smallest2 = smallest2.min(voronoi.edge(&triangle).ball2());
        if smallest2 <= enough2 {
            break;
        }
    }
    Ok(smallest2)
}

#[inline]
fn sides2(voronoi: Voronoi, triangle: &Triangle) -> [f64; 3] {
    let [a, b, c] = triangle.corners.map(|corner| voronoi.point(corner));
    [b - c, c - a, a - b].map(|side| side.norm_squared())
}

/// The farthest of a point's neighbours, all of which are left in `near`.
pub(super) fn farthest_neighbor(cloud: &Cloud, point: u32, near: &mut Vec<Neighbor>) -> Neighbor {
    cloud.nearest(&cloud.point(point), NEIGHBORS + 1, near);
    near[near.len() - 1]
}

fn median_reach2(task: Task, cloud: &Cloud) -> Result<f64> {
    let (probes, mut near) = (cloud.len().min(PROBES) as u64, Vec::new());
    let spread = (0..probes).map(|probe| (probe * cloud.len() as u64 / probes) as u32);
    let mut reaches2 = task.collect(spread.map(|point| farthest_neighbor(cloud, point, &mut near).distance2))?;
    let middle = (reaches2.len() - 1) / 2;
    Ok(*reaches2.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Whether `corner` lies on a surface that is sparse enough for a hole of this size and normal.
fn could_border_chance_hole(cloud: &Cloud, corner: u32, radius2: f64, normal: &Point) -> bool {
    let mut near = Vec::with_capacity(3 * NEIGHBORS);
    let farthest = farthest_neighbor(cloud, corner, &mut near);
    let height2 = |neighbor: &Neighbor| (cloud.point(neighbor.index) - cloud.point(corner)).dot(normal).powi(2);
    let distances2: f64 = near.iter().map(|neighbor| neighbor.distance2).sum();
    radius2 <= CHANCE_RADIUS.powi(2) * farthest.distance2
        && near.iter().map(height2).sum::<f64>() <= FLATNESS.powi(2) * distances2
        && farthest.distance2 <= STRAY_REACH.powi(2) * farthest_neighbor(cloud, farthest.index, &mut near).distance2
}
