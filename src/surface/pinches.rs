//! Leaves one fan of faces at each vertex.

use super::Surface;
use super::rings::Spoke;
use crate::error::Result;
use crate::geometry::{Face, lexicographic};
use crate::runtime::{Buffer, Task, trace};

/// Removes faces until no vertex is pinched.
pub(crate) fn remove(task: Task, surface: &mut Surface) -> Result<()> {
    let suspects = task.collect(surface.rim_vertices())?;
    remove_around(task, surface, suspects).map(drop)
}

/// Keeps the largest fan at each pinched vertex, starting from `suspects`, and gives the faces removed.
/// All vertices of a round choose before any face goes, so their order does not matter.
pub(super) fn remove_around(task: Task, surface: &mut Surface, mut suspects: Buffer<u32>) -> Result<Buffer<Face>> {
    let mut removed = task.buffer();
    while !suspects.is_empty() {
        let mut doomed = task.buffer();
        for &vertex in suspects.iter().filter(|&&vertex| surface.open_fans(vertex).nth(1).is_some()) {
            task.check()?;
            let least = |fan: &[Spoke]| {
                fan.iter().map(|spoke| surface.point(spoke.vertex())).min_by(lexicographic).unwrap_or_default()
            };
            let kept = surface
                .open_fans(vertex)
                .max_by(|a, b| a.len().cmp(&b.len()).then_with(|| lexicographic(&least(a), &least(b))));
            for fan in surface.open_fans(vertex).filter(|&fan| Some(fan) != kept) {
                doomed.extend(fan.windows(2).map(|link| [vertex, link[0].vertex(), link[1].vertex()]))?;
            }
        }
        suspects.truncate(0);
        for &face in doomed.iter() {
            task.check()?;
            if surface.remove(face)? {
                trace::count("faces removed at pinches");
                removed.push(face)?;
                suspects.extend(face)?;
            }
        }
    }
    Ok(removed)
}
