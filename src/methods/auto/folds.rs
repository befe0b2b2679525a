//! Cuts the surface where it turns its back on the sensors, so that each part can face them.
//!
//! A vertex goes by all its faces together. One face alone may look away by its noise, where rays graze.

use super::limits::Limits;
use crate::error::Result;
use crate::geometry::triangles::{area_vector, by_coordinates, corners};
use crate::geometry::{Face, Point};
use crate::runtime::Task;
use crate::surface::{Surface, loops, pinches};

/// A face is plainly hidden when it is this many deviations of the noise wide, as the sensor would see it.
const DEVIATIONS: f64 = 2.0;

/// A patch has its back squarely to the sensors when the cosine of their angle is above this: 60°.
const SQUARELY: f64 = 0.5;

/// Removes the faces whose corners were seen from opposite sides, and those that are plainly hidden.
pub(super) fn remove(task: Task, surface: &mut Surface, limits: Limits) -> Result<()> {
    if surface.cloud.sights.is_none() {
        return Ok(());
    }
    pinches::remove(task, surface)?;
    let views = task.tabulate(surface.cloud.len(), |vertex| view(surface, limits, vertex as u32))?;
    let is_folded = |&face: &Face| {
        if face.iter().all(|&corner| views[corner as usize].is_plain) {
            return false;
        }
        let face = by_coordinates(&surface.cloud.points, face);
        let sides = corners(face).map(|face| views[face[0] as usize].way * way(surface, face));
        let turns_from =
            |side: i8| sides.contains(&side) && (sides.contains(&-side) || is_hidden(surface, limits, face, side));
        turns_from(1) || turns_from(-1)
    };
    let folded =
        task.gather(views.len(), |vertex, folded| folded.extend(surface.faces_from(vertex as u32).filter(is_folded)))?;
    surface.remove_all(task, &folded)
}

/// Whether a patch on a loop would have its back squarely to the sensors, as one behind a curved sheet has. Where it only
/// leans away, the loop is a slit, which is better closed.
pub(super) fn would_hide(surface: &Surface, limits: Limits, path: &[u32]) -> bool {
    if surface.cloud.sights.is_none() {
        return false;
    }
    let side_at =
        |[a, b]: [u32; 2]| surface.wings(a, b).map(move |c| view(surface, limits, a).way * way(surface, [a, b, c]));
    let (origin, mut beside, mut across, mut sights) = (surface.point(path[0]), 0.0, Point::zeros(), Point::zeros());
    for [a, b] in loops::edges(path) {
        beside += side_at([a, b]).map(f64::from).sum::<f64>();
        across += (surface.point(a) - origin).cross(&(surface.point(b) - origin));
        sights += sight(surface, a);
    }
    // A patch runs along the loop the other way than the faces beside it.
    beside.signum() * across.dot(&sights) > SQUARELY * across.norm() * path.len() as f64
}

fn sight(surface: &Surface, vertex: u32) -> Point {
    Point::from(surface.cloud.sight(vertex).unwrap_or_default().map(f64::from))
}

/// 1 if a face runs the way that the ring of its first corner does, and else −1.
fn way(surface: &Surface, [vertex, a, b]: Face) -> i8 {
    if surface.ring(vertex).wings_of(a)[1] == Some(b) { 1 } else { -1 }
}

/// How a vertex's sensor sees its ring.
#[derive(Clone, Copy)]
struct View {
    /// 1 if it runs counter-clockwise, −1 if clockwise, and 0 if there is none.
    way: i8,
    /// Whether each face by itself runs that way.
    is_plain: bool,
}

/// The sum is of whole numbers, so where the ring starts does not matter.
fn view(surface: &Surface, limits: Limits, vertex: u32) -> View {
    const STEPS: f64 = (1 << 20) as f64;
    let sight = sight(surface, vertex) * (STEPS / limits.reach(vertex).powi(2));
    let shown = |link: [u32; 2]| {
        let [a, b] = link.map(|other| surface.point(other) - surface.point(vertex));
        i64::from(a.cross(&b).dot(&sight) as i32)
    };
    let (sum, sizes) =
        surface.ring(vertex).links().map(shown).fold((0, 0), |(sum, sizes), it| (sum + it, sizes + it.abs()));
    View { way: sum.signum() as i8, is_plain: sum.abs() == sizes }
}

/// Whether a face looks the other way than `side`, over a width that its noise cannot explain.
fn is_hidden(surface: &Surface, limits: Limits, face: Face, side: i8) -> bool {
    let sight = face.into_iter().map(|corner| sight(surface, corner)).sum::<Point>() / 3.0;
    let hidden = -f64::from(side) * area_vector(&surface.cloud.points, face).dot(&sight);
    let allowed = |[a, b, _]: Face| {
        let noise = limits.clean.treatment(a).noise.max(limits.clean.treatment(b).noise);
        DEVIATIONS * f64::from(noise) * (surface.point(a) - surface.point(b)).cross(&sight).norm()
    };
    hidden > 0.0 && corners(face).into_iter().all(|edge| hidden > allowed(edge))
}
