//! The α-complex (Edelsbrunner and Mücke 1994), and a choice of α from the points.

use nalgebra::Matrix3;

use super::simplices::{Candidate, Simplices};
use crate::cloud::{Cloud, Nearest, Neighbor};
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::triangles::{sides2, unit_normal};
use crate::geometry::{Point, VERTICES_A_JOB};
use crate::runtime::{Task, select_by};

/// A point's vicinity is the distance to this neighbor: about 2.3 spacings on a surface, and steady enough
/// in a random sample.
const NEIGHBORS: usize = 16;

/// The points whose median vicinity stands for the cloud's.
const PROBES: usize = 1024;

/// The least α, in median vicinities. It covers an even sample.
const LEAST_ALPHA: f64 = 0.65;

/// A hole is there by chance when its radius is at most this many vicinities of each corner. A random sample
/// of a million points has none wider.
pub(super) const CHANCE_RADIUS: f64 = 1.5;

/// The neighbors of a hole in a surface lie near its plane: the root mean square of their height is at
/// most this share of that of their distance. In a scatter of outliers it is 0.58.
const FLATNESS: f64 = 0.3;

/// A point is a stray when its vicinity is more than this many times that of its farthest neighbor.
const STRAY_VICINITY: f64 = 3.0;

/// α is this many times the radius that it must cover, so that a grid's equal radii all fall below it.
const MARGIN: f64 = 1.05;

/// An angle counts as right up to this cosine below zero, since a grid's corners are rounded.
const RIGHT_ANGLE_SLACK: f64 = 1e-4;

/// The paper's α, in largest distances to a nearest neighbor (Dey, Li, Ramos and Wenger 2009, section 5).
const PUBLISHED_ALPHA: f64 = 6.0;

/// The simplices that have an empty ball with a squared radius of at most `alpha2`.
pub(crate) fn complex(task: Task, voronoi: Voronoi, alpha2: f64) -> Result<Simplices> {
    let is_small = |cell| voronoi.radius2(cell) <= alpha2;
    let triangles = voronoi.gather_triangles(task, |triangle| {
        // Twice the square of a diameter leaves room for rounding, so no tetrahedron loses a face.
        if sides2(voronoi.points, triangle.corners).iter().any(|&side2| side2 > 8.0 * alpha2) {
            return None;
        }
        let ball2 = voronoi.edge(triangle).ball2();
        (ball2 <= alpha2 || triangle.facets.iter().any(|facet| is_small(facet.cell())))
            .then_some(Candidate { corners: triangle.corners, ball2 })
    })?;
    let tetrahedra = voronoi.gather_cells(task, is_small)?;
    Simplices::new(task, voronoi.points.len(), triangles, tetrahedra)
}

/// The square of the paper's α.
pub(crate) fn published(task: Task, cloud: &Cloud) -> Result<f64> {
    let largest2 = task.map(cloud.points.chunks(VERTICES_A_JOB), |points| {
        let mut near = Nearest::default();
        let nearest2 = points.iter().map(|point| {
            cloud.nearest(point, 2, &mut near);
            near[1].distance2
        });
        Ok(nearest2.fold(0.0, f64::max))
    })?;
    Ok(PUBLISHED_ALPHA.powi(2) * largest2.into_iter().fold(0.0, f64::max))
}

/// The square of the least α that closes every chance hole, and that admits at least one triangle.
///
/// As α grows, a hole of the α-complex closes at an acute triangle whose smallest ball is empty. Those
/// triangles are therefore the holes, and each is judged against the points around it.
pub(crate) fn choose(task: Task, cloud: &Cloud, voronoi: Voronoi) -> Result<f64> {
    let least2 = LEAST_ALPHA.powi(2) * median_vicinity2(task, cloud)?;
    let holes = voronoi.gather_triangles(task, |triangle| {
        let [a, b, c] = sides2(voronoi.points, triangle.corners);
        let longest2 = a.max(b).max(c);
        // The circumradius of an acute triangle is at most its longest side over √3.
        if longest2 <= 3.0 * least2 || a + b + c < (2.0 - RIGHT_ANGLE_SLACK) * longest2 {
            return None;
        }
        let edge = voronoi.edge(triangle);
        let radius2 = edge.center.norm_squared();
        let is_hole = radius2 > least2 && edge.ball2() <= MARGIN * radius2;
        is_hole.then_some(Hole { corners: triangle.corners, ball2: edge.ball2() })
    })?;
    let alpha2 = least2.max(widest_by_chance2(task, cloud, &holes)?);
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

/// The farthest of a point's neighbors, all of which are left in `near`.
pub(super) fn farthest_neighbor(cloud: &Cloud, point: u32, near: &mut Nearest) -> Neighbor {
    cloud.nearest(&cloud.point(point), NEIGHBORS + 1, near);
    near[near.len() - 1]
}

fn median_vicinity2(task: Task, cloud: &Cloud) -> Result<f64> {
    let (probes, mut near) = (cloud.len().min(PROBES) as u64, Nearest::default());
    let spread = (0..probes).map(|probe| (probe * cloud.len() as u64 / probes) as u32);
    let mut vicinities2 = task.collect(spread.map(|point| farthest_neighbor(cloud, point, &mut near).distance2))?;
    let middle = (vicinities2.len() - 1) / 2;
    Ok(*select_by(&mut vicinities2, middle, f64::total_cmp))
}

/// An acute triangle whose smallest ball is empty.
#[derive(Clone, Copy)]
struct Hole {
    corners: [u32; 3],
    ball2: f64,
}

/// What the neighbors of a point tell of the holes that it could border.
#[derive(Clone, Copy)]
struct Surroundings {
    /// Zero for a stray.
    vicinity2: f64,
    /// The sum of each neighbor's offset times its transpose.
    scatter: Matrix3<f64>,
}

impl Surroundings {
    fn of(cloud: &Cloud, point: u32) -> Self {
        let mut near = Nearest::default();
        let farthest = farthest_neighbor(cloud, point, &mut near);
        let offsets = near.iter().map(|neighbor| cloud.point(neighbor.index) - cloud.point(point));
        let scatter = offsets.map(|offset| offset * offset.transpose()).sum();
        let beyond = farthest_neighbor(cloud, farthest.index, &mut near);
        let is_stray = farthest.distance2 > STRAY_VICINITY.powi(2) * beyond.distance2;
        Self { vicinity2: if is_stray { 0.0 } else { farthest.distance2 }, scatter }
    }

    /// Whether they are a surface that is sparse enough for a hole of this size and normal.
    fn allow_hole(&self, radius2: f64, normal: &Point) -> bool {
        radius2 <= CHANCE_RADIUS.powi(2) * self.vicinity2
            && normal.dot(&(self.scatter * normal)) <= FLATNESS.powi(2) * self.scatter.trace()
    }
}

/// The squared radius of the widest of `holes` that is there by chance, or zero.
///
/// Each corner is examined once. The center of a sphere is a corner of all its holes, and a search from
/// there visits every point.
fn widest_by_chance2(task: Task, cloud: &Cloud, holes: &[Hole]) -> Result<f64> {
    let mut is_corner = task.filled(cloud.len(), false)?;
    for hole in holes {
        task.check()?;
        hole.corners.iter().for_each(|&corner| is_corner[corner as usize] = true);
    }
    let examined = task.gather(cloud.len(), |point, examined| {
        task.check()?;
        if is_corner[point] { examined.push((point as u32, Surroundings::of(cloud, point as u32))) } else { Ok(()) }
    })?;
    let around = |corner: u32| &examined[examined.partition_point(|&(point, _)| point < corner)].1;
    let mut widest2 = 0.0;
    for &Hole { corners, ball2 } in holes {
        task.check()?;
        let allows = |&corner: &u32| around(corner).allow_hole(ball2, &unit_normal(&cloud.points, corners));
        if ball2 > widest2 && corners.iter().all(allows) {
            widest2 = ball2;
        }
    }
    Ok(widest2)
}
