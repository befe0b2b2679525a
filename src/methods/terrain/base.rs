//! Closes a terrain into a solid: upright walls along its outline, down to a plane.

use super::floor::Floor;
use super::outline;
use super::triangulation::{self, plan_area};
use crate::cloud::Cloud;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Forest, Task};
use crate::surface::{Surface, loops};

/// The base is this share of the solid's greatest thickness below the lowest point, so that it does not touch it.
const CLEARANCE: f64 = 1e-5;

/// It is also this many roundings below, so that no rounding of its own corners brings it back.
const CLEARANCE_ROUNDINGS: f64 = 8.0;

/// What closes a terrain.
pub(crate) struct Base {
    /// The foot of each vertex on an outline. Their numbers follow those of the terrain's points.
    pub feet: Buffer<Point>,
    /// The walls and the bottom, in no particular winding.
    pub faces: Buffer<Face>,
}

/// Stands each part on the plane that leaves it the least volume. The parts are discs on `points`, which have the unit and
/// precision of `cloud`, and their `outlines` consist of Delaunay edges.
pub(crate) fn stand_on_base(
    task: Task,
    cloud: &Cloud,
    points: &[Point],
    faces: &[Face],
    outlines: &[&[u32]],
) -> Result<Base> {
    let mut parents = Forest::of_faces(task, points.len(), faces.iter().copied())?;
    let mut parts = Forest::new(&mut parents);
    let mut members = task.collect((0..points.len() as u32).map(|vertex| (parts.root(vertex), vertex)))?;
    task.sort_by(&mut members, &Ord::cmp)?;

    let (mut base, mut outline_edges) = (Base { feet: task.buffer(), faces: task.buffer() }, task.buffer());
    let (first_foot, mut has_volume) = (points.len() as u32, false);
    for outline in outlines {
        let part = parts.root(outline[0]);
        let own =
            members[members.partition_point(|member| member.0 < part)..].iter().take_while(|member| member.0 == part);
        let own = task.collect(own.map(|member| points[member.1 as usize]))?;
        let floor = Floor::under(task, &own, &centroid(points, outline))?;
        let most = |figure: &dyn Fn(&Point) -> f64| own.iter().map(figure).fold(0.0, f64::max);
        let rounding = CLEARANCE_ROUNDINGS * cloud.precision.epsilon() * most(&|point| floor.magnitude_at(point));
        let thickness = most(&|point| floor.height_of(point));
        has_volume |= thickness > rounding;
        // A level part at height zero has neither, and takes its clearance from its width.
        let width = most(&|point| (point - own[0]).amax());
        let clearance = rounding + CLEARANCE * thickness.max(CLEARANCE * width);

        let start = base.feet.len() as u32;
        for top in outline.iter().map(|&vertex| points[vertex as usize]) {
            let z = cloud.precision.round((top.z - floor.height_of(&top) - clearance) * cloud.unit) / cloud.unit;
            base.feet.push(Point::new(top.x, top.y, z))?;
        }
        let feet = task.collect(start..base.feet.len() as u32)?;
        for ([a, b], [c, d]) in loops::edges(outline).zip(loops::edges(&feet)) {
            base.faces.extend([[a, b, first_foot + d], [a, first_foot + d, first_foot + c]])?;
            outline_edges.push([c.min(d), c.max(d)])?;
        }
    }
    if !has_volume {
        return Err(Error::new(ErrorKind::NoVolume, "the terrain is a plane, so nothing stands above its base"));
    }
    if !base.feet.iter().all(|foot| foot.z.is_finite()) {
        return Err(Error::new(
            ErrorKind::LimitExceeded,
            "the terrain's base would lie below the range of its numbers",
        ));
    }
    let bottom = bottom(task, cloud, &base.feet, &mut outline_edges)?;
    base.faces.extend(bottom.iter().map(|face| face.map(|foot| first_foot + foot)))?;
    Ok(base)
}

/// The center of the area inside an outline, at the height of its first point.
fn centroid(points: &[Point], outline: &[u32]) -> Point {
    let (origin, mut moment, mut area) = (points[outline[0] as usize], Point::zeros(), 0.0);
    for [a, b] in loops::edges(outline).map(|edge| edge.map(|end| points[end as usize])) {
        let part = plan_area(&origin, &a, &b);
        (moment, area) = (moment + ((a - origin) + (b - origin)) * part, area + part);
    }
    if area == 0.0 { origin } else { origin + Point::new(moment.x, moment.y, 0.0) / (3.0 * area) }
}

/// The faces inside the outlines. An edge that is Delaunay among all points is so among the `feet` alone, so it is
/// enough to triangulate those, and to remove what can be reached from outside.
fn bottom(task: Task, cloud: &Cloud, feet: &[Point], outline_edges: &mut [[u32; 2]]) -> Result<Buffer<Face>> {
    task.sort_by(outline_edges, &Ord::cmp)?;
    let feet = Cloud::in_order(task, task.collect(feet.iter().copied())?, cloud.unit, cloud.precision)?;
    let rings = triangulation::rings(task, &feet.points)?;
    let mut surface = Surface::new(task, &feet, &rings)?;
    outline::erode(task, &mut surface, &|_, [a, b, _]| outline_edges.binary_search(&[a.min(b), a.max(b)]).is_err())?;
    task.collect(surface.faces())
}
