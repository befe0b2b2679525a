//! Takes in the points that the surface passes close by without using.
//!
//! A point replaces a few faces with a cone over their outline, as in a Delaunay insertion, but the faces
//! are chosen to add the least area and bending. No topology changes.

use smallvec::SmallVec;

use super::limits::Limits;
use crate::cloud::Nearest;
use crate::error::Result;
use crate::geometry::triangles::{bend, by_coordinates};
use crate::geometry::{Face, Point, lexicographic};
use crate::runtime::{Task, sort_by, sort_by_insertion};
use crate::surface::patch::hinge_cost;
use crate::surface::{Surface, Surgeon, loops};

/// The nearest points, whose faces a cone may start from.
const NEIGHBORS: usize = 6;

/// The nearest of those faces, from which a cone is grown.
const STARTS: usize = 5;

/// The most that a point may add to the cost of the surface, in squared reaches. That admits a spike about
/// as high as the reach.
const MAX_COST: f64 = 2.0;

/// The most corners of a cone's outline.
const MAX_CORNERS: usize = 10;

/// The cheapest cones that are tried for crossings.
const TRIES: usize = 3;

/// A point can open the way for its neighbor, so the rest are tried this often.
const ROUNDS: usize = 2;

/// Inserts each unused point that has a reach, if it fits. In a raw scan it would only be a spike.
pub(super) fn insert(task: Task, surgeon: &mut Surgeon, limits: Limits) -> Result<()> {
    let (surface, reach) = (&*surgeon.surface, limits.reach);
    let mut left =
        task.collect(surface.faceless().filter(|&point| limits.reach(point) > 0.0 && !limits.is_raw(point)))?;
    task.sort_by(&mut left, &|&a, &b| lexicographic(&surface.point(a), &surface.point(b)))?;
    for _ in 0..ROUNDS {
        let (surface, before) = (&*surgeon.surface, left.len());
        let hopeful = task.map(left.chunks(64), |points| {
            task.collect(points.iter().copied().filter(|&point| !cones(surface, reach, point).is_empty()))
        })?;
        for &point in hopeful.iter().flat_map(|points| points.iter()) {
            task.check()?;
            for cone in cones(surgeon.surface, reach, point) {
                let faces: Vec<Face> = cone.edges().map(|[a, b]| [point, a, b]).collect();
                if surgeon.replace(&cone.covered, &faces)? {
                    surgeon.commit();
                    break;
                }
                surgeon.undo()?;
            }
        }
        left.retain(|&point| surgeon.surface.ring(point).0.is_empty());
        if left.len() == before {
            break;
        }
    }
    Ok(())
}

/// The best few cones for `point`, cheapest first.
fn cones(surface: &Surface, reach: &[f32], point: u32) -> Vec<Cone> {
    let (tip, mut near) = (surface.point(point), Nearest::default());
    surface.cloud.nearest(&tip, NEIGHBORS, &mut near);
    let order = |a: &u32, b: &u32| lexicographic(&surface.point(*a), &surface.point(*b));
    let mut faces: Vec<Face> = near.iter().flat_map(|other| surface.faces_at(other.index)).collect();
    faces.iter_mut().for_each(|face| *face = by_coordinates(&surface.cloud.points, *face));
    sort_by(&mut faces, |a, b| order(&a[0], &b[0]).then(order(&a[1], &b[1])).then(order(&a[2], &b[2])));
    faces.dedup();
    let distance = |face: &Face| face.iter().map(|&corner| (surface.point(corner) - tip).norm()).sum::<f64>();
    let mut starts: Vec<(f64, Face)> = Vec::new();
    for face in faces {
        starts.push((distance(&face), face));
        sort_by_insertion(&mut starts, |a, b| a.0.total_cmp(&b.0));
        starts.truncate(STARTS);
    }
    let is_cheap = |cone: &Cone| {
        let least = cone.outline.iter().map(|&vertex| reach[vertex as usize]).fold(f32::INFINITY, f32::min);
        cone.cost <= MAX_COST * f64::from(least).powi(2)
    };
    let mut cones: Vec<Cone> =
        starts.into_iter().map(|(_, face)| Cone::grown_from(surface, &tip, face)).filter(is_cheap).collect();
    sort_by_insertion(&mut cones, |a, b| a.cost.total_cmp(&b.cost));
    cones.truncate(TRIES);
    cones
}

/// Faces that form a disc with no inner vertex, and what it costs to put a cone in their place.
#[derive(Clone)]
struct Cone {
    covered: SmallVec<[Face; MAX_CORNERS - 2]>,
    outline: SmallVec<[u32; MAX_CORNERS]>,
    cost: f64,
}

impl Cone {
    /// Starts with `face`, and covers a neighboring face for as long as that lowers the cost.
    fn grown_from(surface: &Surface, tip: &Point, face: Face) -> Self {
        let mut cone = Self::new(surface, tip, SmallVec::from_slice(&[face]), SmallVec::from_slice(&face));
        while cone.outline.len() < MAX_CORNERS {
            let wider = cone.edges().enumerate().filter_map(|(at, [a, b])| {
                let wing = cone.wing(surface, a, b).filter(|wing| !cone.outline.contains(wing))?;
                let (mut covered, mut outline) = (cone.covered.clone(), cone.outline.clone());
                covered.push([a, b, wing]);
                outline.insert(at + 1, wing);
                Some(Self::new(surface, tip, covered, outline))
            });
            match wider.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
                Some(wider) if wider.cost < cone.cost => cone = wider,
                _ => break,
            }
        }
        cone
    }

    fn new(
        surface: &Surface,
        tip: &Point,
        covered: SmallVec<[Face; MAX_CORNERS - 2]>,
        outline: SmallVec<[u32; MAX_CORNERS]>,
    ) -> Self {
        let mut cone = Self { covered, outline, cost: 0.0 };
        let area = |a: &Point, b: &Point, c: &Point| (b - a).cross(&(c - a)).norm() / 2.0;
        let hinge = |a: &Point, b: &Point, c: &Point, d: &Point| hinge_cost((a - b).norm_squared(), bend(a, b, c, d));
        // A fold that is already there counts for much, but not for so much that any cone may replace it.
        let old_hinge = |a: u32, b: u32| {
            let mut wings = surface.wings(a, b).map(|wing| surface.point(wing));
            let (a, b) = (surface.point(a), surface.point(b));
            wings.next().zip(wings.next()).map_or(0.0, |(c, d)| hinge(&a, &b, &c, &d).min(2.0 * (a - b).norm_squared()))
        };
        let mut cost = 0.0;
        for (at, [from, to]) in cone.edges().enumerate() {
            let [a, b, next] =
                [from, to, cone.outline[(at + 2) % cone.outline.len()]].map(|vertex| surface.point(vertex));
            cost += area(tip, &a, &b) + hinge(tip, &b, &a, &next) - old_hinge(from, to);
            cost += cone.wing(surface, from, to).map_or(0.0, |wing| hinge(&a, &b, tip, &surface.point(wing)));
        }
        for (at, &[a, b, c]) in cone.covered.iter().enumerate() {
            cost -= area(&surface.point(a), &surface.point(b), &surface.point(c))
                + if at > 0 { old_hinge(a, b) } else { 0.0 };
        }
        cone.cost = if cost.is_nan() { f64::INFINITY } else { cost };
        cone
    }

    fn edges(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        loops::edges(&self.outline)
    }

    /// The far corner of the face outside an edge of the outline.
    fn wing(&self, surface: &Surface, a: u32, b: u32) -> Option<u32> {
        surface
            .wings(a, b)
            .find(|wing| !self.covered.iter().any(|face| [a, b, *wing].iter().all(|corner| face.contains(corner))))
    }
}
