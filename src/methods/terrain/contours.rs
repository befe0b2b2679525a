//! Slopes the false plateaus of contour lines.
//!
//! Where a contour bends round a spur or up a valley, the Delaunay triangles have all their corners on it, and lie
//! level. Flipping the chord between such a face and a sloping one joins the bend to the next contour instead.

use std::cmp::Reverse;

use super::triangulation::{plan_area, span2};
use crate::error::Result;
use crate::geometry::exact::turn_in_plan;
use crate::geometry::triangles::corners;
use crate::runtime::{Heap, Task, trace};
use crate::surface::Surface;

/// A point is on a contour when its neighbors along it are this many times nearer than any at another height.
const CONTOUR_GAP: f64 = 1.5;

/// About this many points say whether the cloud consists of contours.
const VOTERS: usize = 1 << 12;

/// No flip makes a face that is this many times as steep as the Delaunay edges at its corners.
const STEEPER: f64 = 2.0;

/// Flips chords, the longest first, if most points lie on contours. Any other level ground is really level.
pub(super) fn slope_plateaus(task: Task, surface: &mut Surface, max_edge: f64) -> Result<()> {
    if !is_contoured(surface) {
        return Ok(());
    }
    let mut chords = Heap::new(task);
    let ranked = |surface: &Surface, a: u32, b: u32| {
        (Reverse(span2(&surface.point(a), &surface.point(b)).to_bits()), a.min(b), a.max(b))
    };
    let plateaus = task.gather(surface.cloud.len(), |vertex, faces| {
        faces.extend(
            surface.faces_from(vertex as u32).filter(|&[a, b, c]| is_level(surface, a, b) && is_level(surface, a, c)),
        )
    })?;
    plateaus.iter().flat_map(|&face| corners(face)).try_for_each(|[a, b, _]| chords.push(ranked(surface, a, b)))?;
    while let Some((_, a, b)) = chords.pop() {
        task.check()?;
        let Some([level, off]) = flippable(surface, a, b) else { continue };
        if surface.is_within([level, off, off], max_edge) {
            trace::count("chords of contours flipped");
            surface.remove_all(task, &[[a, b, level], [a, b, off]])?;
            surface.add([a, level, off]).and(surface.add([b, level, off]))?;
            chords.push(ranked(surface, a, level)).and(chords.push(ranked(surface, b, level)))?;
        }
    }
    Ok(())
}

/// Whether most of the points that have a neighbor at another height are on a contour.
fn is_contoured(surface: &Surface) -> bool {
    let vote = |point: u32| {
        let distance2 = |other: u32| span2(&surface.point(point), &surface.point(other));
        let others = neighbors(surface, point).filter(|&other| !is_level(surface, point, other));
        let Some(gap2) = others.map(distance2).min_by(f64::total_cmp) else { return 0 };
        let is_on_line = |[_, farther]: [u32; 2]| gap2 > CONTOUR_GAP * CONTOUR_GAP * distance2(farther);
        if along_contour(surface, point).is_some_and(is_on_line) { 1 } else { -1 }
    };
    // An odd step does not keep to one place in the tree's leaves.
    let count = surface.cloud.len();
    (0..count as u32).step_by((count / VOTERS) | 1).map(vote).sum::<i32>() > 0
}

/// The wings of a chord that is to be flipped: the one at its height, and the other.
fn flippable(surface: &Surface, a: u32, b: u32) -> Option<[u32; 2]> {
    let [Some(c), Some(d)] = surface.ring(a).wings_of(b) else { return None };
    let [level, off] = if is_level(surface, a, c) { [c, d] } else { [d, c] };
    let follows = |from: u32, to: u32| along_contour(surface, from).is_some_and(|ends| ends.contains(&to));
    if !is_level(surface, a, level) || is_level(surface, a, off) || follows(a, b) || follows(b, a) {
        return None;
    }
    let steepest = [a, b, level, off].map(|corner| steepest_edge(surface, corner)).into_iter().fold(0.0, f64::max);
    let [a, b, c, d] = [a, b, level, off].map(|corner| surface.point(corner));
    let sides = [a, b].map(|end| turn_in_plan(&c, &d, &end));
    let is_gentle =
        |end| (d.z - c.z).abs() * span2(end, &c).sqrt() <= STEEPER * steepest * plan_area(end, &c, &d).abs();
    (sides[0].is_ne() && sides[0] == sides[1].reverse() && is_gentle(&a) && is_gentle(&b)).then_some([level, off])
}

/// The nearest neighbor at a point's own height, and the nearest such on its other side.
fn along_contour(surface: &Surface, point: u32) -> Option<[u32; 2]> {
    let offset = |other: u32| (surface.point(other) - surface.point(point)).xy();
    let nearer = |a: &u32, b: &u32| offset(*a).norm_squared().total_cmp(&offset(*b).norm_squared()).then(a.cmp(b));
    let level = || neighbors(surface, point).filter(|&other| is_level(surface, point, other));
    let first = level().min_by(nearer)?;
    Some([first, level().filter(|&other| offset(other).dot(&offset(first)) <= 0.0).min_by(nearer)?])
}

fn steepest_edge(surface: &Surface, point: u32) -> f64 {
    let slope = |other: u32| {
        let (a, b) = (surface.point(point), surface.point(other));
        (a.z - b.z).abs() / span2(&a, &b).sqrt()
    };
    neighbors(surface, point).map(slope).fold(0.0, f64::max)
}

/// In the Delaunay triangulation, whatever has been cut or flipped since.
fn neighbors<'a>(surface: &'a Surface, point: u32) -> impl Iterator<Item = u32> + 'a {
    surface.base().ring(point).0.iter().map(|spoke| spoke.vertex())
}

fn is_level(surface: &Surface, a: u32, b: u32) -> bool {
    surface.point(a).z == surface.point(b).z
}
