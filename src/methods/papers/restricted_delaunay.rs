//! The Delaunay triangulation restricted to the boundary of a union of big balls (Dey and Goswami 2004, section 6).

use super::big_balls::BigBalls;
use super::carving::Carving;
use super::steps::{BIG_BALLS, CROSSINGS, VORONOI};
use super::tight_cocone::REMEDY;
use super::unaided;
use super::union::{Ray, Union};
use crate::cloud::Nearest;
use crate::delaunay::kernel::{CellId, Facet};
use crate::delaunay::voronoi::{Triangle, Voronoi};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Face;
use crate::geometry::triangles::{area_vector, longest_side2, sorted};
use crate::methods::Sample;
use crate::options::{Options, Side};
use crate::runtime::{Buffer, Task};
use crate::solid::{self, Envelope, Marks, Solid};

/// The cells whose Voronoi edges are followed in one job.
const CELLS_A_JOB: usize = 1 << 10;

const TOO_ROUGH: &str = "The union of the balls is too rough there for its points: a larger big_ball_ratio smooths it";

/// Collects the points on one side's big balls, and takes their Delaunay triangles whose Voronoi edges cross the
/// boundary of those balls' union.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Carving> {
    let plan = task.plan(&[BIG_BALLS, CROSSINGS]);
    let big = BigBalls::separate(plan.step(BIG_BALLS), sample, options)?;
    let union = Union::new(task, &big, options.side)?;
    let Restricted { triangles, inside } = restrict(plan.step(CROSSINGS), &union)?;

    let as_published = options.as_published;
    let mend = move |task: Task, kept: &Sample, triangles: &[Face]| {
        let inside = task.tabulate(inside.len(), |index| inside[index])?;
        if as_published {
            return Ok(Envelope { faces: task.collect(triangles.iter().copied())?, added: 0, inside });
        }
        let sound = task.collect(unaided::manifold_part(task, &kept.cloud, triangles)?.faces())?;
        Solid::new(&Marks::new(task, &kept.cloud.points, kept.delaunay(task)?, &sound)?, inside).into_envelope(task)
    };
    let mut carving = Carving::new(task, sample, Some(union.kept), triangles, Some(Box::new(mend)));
    (carving.balls, carving.if_not_manifold) = (big.read_out(task)?, as_published.then_some(TOO_ROUGH));
    Ok(carving)
}

/// The restricted triangulation, on the union's kept points.
pub(super) struct Restricted {
    /// Sorted, as are the corners of each.
    pub triangles: Buffer<Face>,
    /// For each cell, whether it is on the inner side of them.
    inside: Buffer<bool>,
}

/// Follows the Voronoi edges from the balls' centers for as long as they stay in the union.
pub(super) fn restrict(task: Task, union: &Union) -> Result<Restricted> {
    let voronoi = union.kept.voronoi(task.plan(&[VORONOI, CROSSINGS]).step(VORONOI))?;
    let delaunay = voronoi.delaunay;
    if delaunay.is_flat() {
        return Err(solid::no_volume(voronoi.points.len(), REMEDY));
    }
    let is_ball = task.tabulate(delaunay.cell_count(), |index| match CellId::new(index) {
        cell if delaunay.is_infinite(cell) => union.side == Side::Outer,
        cell => union.has_ball_through(delaunay.vertices(cell)),
    })?;
    let mut in_union = task.tabulate(is_ball.len(), |index| is_ball[index])?;
    let mut front = task.collect((0..is_ball.len()).filter(|&index| is_ball[index]).map(CellId::new))?;
    let mut triangles = task.buffer();
    while !front.is_empty() {
        let followed = task.map(front.chunks(CELLS_A_JOB), |cells| {
            let (mut followed, mut near) = (task.buffer(), Nearest::default());
            for facet in cells.iter().flat_map(|cell| (0..4).map(|corner| cell.facet(corner))) {
                task.check()?;
                let ends_are_balls = [facet, delaunay.mirror(facet)].map(|end| is_ball[end.cell().index()]);
                // Two Delaunay balls cover the edge between their centers.
                if ends_are_balls != [true; 2] {
                    let (ray, end) = dual_ray(voronoi, facet, ends_are_balls);
                    followed.push((facet, union.exit(&ray, end, &mut near).is_some()))?;
                }
            }
            Ok(followed)
        })?;
        front.truncate(0);
        for &(facet, crosses) in followed.iter().flat_map(|job| job.iter()) {
            let beyond = delaunay.mirror(facet).cell();
            if crosses || (delaunay.is_infinite(beyond) && union.side == Side::Inner) {
                triangles.push(sorted(delaunay.triangle(facet)))?;
            } else if !std::mem::replace(&mut in_union[beyond.index()], true) {
                front.push(beyond)?;
            }
        }
    }
    task.sort_by(&mut triangles, &Face::cmp)?;
    triangles.dedup_by(|a, b| a == b);
    // A closed surface has two triangles to a point.
    if triangles.len() < voronoi.points.len() {
        let message = format!("the big balls pass through the surface, which is open or too sparse; {REMEDY}");
        return Err(Error::new(ErrorKind::NoVolume, message));
    }
    in_union.iter_mut().for_each(|cell| *cell ^= union.side == Side::Outer);
    Ok(Restricted { triangles, inside: in_union })
}

/// The Voronoi edge that leaves a cell through `facet`, and its length. An end that is the center of one of the
/// union's balls is cut back to the triangle's plane, as far as which that ball reaches.
fn dual_ray(voronoi: Voronoi, facet: Facet, ends_are_balls: [bool; 2]) -> (Ray, f64) {
    let wound = voronoi.delaunay.triangle(facet);
    let corners = sorted(wound);
    let edge = voronoi.edge(&Triangle { corners, facets: [facet, voronoi.delaunay.mirror(facet)] });
    let [low, high] = edge.span;
    let (direction, from, to) = if area_vector(voronoi.points, wound).dot(&edge.axis) > 0.0 {
        (edge.axis, low, high)
    } else {
        (-edge.axis, -high, -low)
    };
    let from = if ends_are_balls[0] { from.max(0.0) } else { from };
    let to = if ends_are_balls[1] { to.min(0.0) } else { to };
    let (anchor, scale) = (*voronoi.point(corners[0]), longest_side2(voronoi.points, corners).sqrt());
    (Ray { anchor, start: edge.center + direction * from, direction, scale }, to - from)
}
