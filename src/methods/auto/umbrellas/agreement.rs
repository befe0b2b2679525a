//! The peel of `auto`: keeps the triangles on which the points agree.
//!
//! A point is settled when its umbrella is closed and both other corners of each of its triangles propose
//! that triangle too. Only the umbrellas of settled points stay. What goes is mostly the two sides of
//! slivers, and the guesses at creases and thin walls; extraction fills in there.

use fearless_simd::{Simd, dispatch};

use super::Umbrellas;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::lexicographic;
use crate::geometry::spheres::triangle_center;
use crate::geometry::triangles::corners;
use crate::runtime::{Buffer, Task, ranges};
use crate::surface::rings::{BLOCK, Rings, Spoke};

/// The greatest radius of a gap in an even sample, in reaches. A random one has gaps twice as wide, so a
/// small window that must be filled there is plain here, and stays open.
pub(crate) const EVEN_GAP: f64 = 0.7;

impl Umbrellas {
    /// Leaves rings in which each face is at all three of its corners. A failure changes nothing.
    pub fn keep_agreed(&mut self, task: Task, cloud: &Cloud) -> Result<()> {
        let rings = &self.rings;
        let mut settled =
            task.tabulate(cloud.len(), |vertex| self.agreed[vertex] && !self.spans_a_window(cloud, vertex as u32))?;
        // A settled point's faces are at all their corners, so each is judged only at its lowest.
        let refused = task.gather(if cloud.has_facing() { cloud.len() } else { 0 }, |vertex, refused| {
            let faces = rings.ring(vertex as u32).links().map(|[a, b]| [vertex as u32, a, b]);
            refused.extend(faces.filter(|&[a, b, c]| a < b.min(c) && !cloud.may_be_face([a, b, c])))
        })?;
        for [vertex, a, b] in refused.iter().flat_map(|&face| corners(face)) {
            settled[vertex as usize] &= !rings.ring(vertex).has_face(a, b);
        }
        let doomed = task.gather(cloud.len(), |vertex, doomed| {
            if settled[vertex] {
                return Ok(());
            }
            let (vertex, ring) = (vertex as u32, rings.ring(vertex as u32));
            let vouches = |a: u32, b: u32| settled[a as usize] && rings.ring(a).has_face(vertex, b);
            let stays = |a: u32, b: u32| vouches(a, b) || vouches(b, a);
            doomed.extend(
                (0..ring.0.len())
                    .filter(|&at| !stays(ring.0[at].vertex(), ring.after(at).vertex()))
                    .map(|at| (vertex, at)),
            )
        })?;
        doomed.iter().for_each(|&(vertex, at)| self.rings.open(vertex, at));
        (self.agreed, self.grains) = (task.buffer(), task.buffer());
        Ok(())
    }

    /// Whether the umbrella has a long edge, and a face that is wider than any gap in an even sample.
    #[inline]
    fn spans_a_window(&self, cloud: &Cloud, vertex: u32) -> bool {
        if !self.even[vertex as usize] {
            return false;
        }
        let (ring, reach) = (self.rings.ring(vertex), f64::from(self.reach[vertex as usize]));
        let is_long =
            |spoke: &Spoke| (cloud.point(spoke.vertex()) - cloud.point(vertex)).norm_squared() > reach * reach;
        let is_wide = |[a, b]: [u32; 2]| {
            let [a, b] = if lexicographic(&cloud.point(a), &cloud.point(b)).is_lt() { [a, b] } else { [b, a] };
            let center = triangle_center([vertex, a, b].map(|corner| &cloud.points[corner as usize]));
            self.even[a as usize] && self.even[b as usize] && center.norm_squared() > (EVEN_GAP * reach).powi(2)
        };
        ring.0.iter().any(is_long) && ring.links().any(is_wide)
    }
}

/// For each of `len` points, whether its umbrella is closed, and both other corners propose each of its triangles.
pub(super) fn agreed(task: Task, rings: &Rings, len: usize) -> Result<Buffer<bool>> {
    let mut agreed = task.filled(len, false)?;
    task.for_each(agreed.chunks_mut(BLOCK).enumerate(), |(block, agreed)| {
        dispatch!(task.level(), simd => agree_within(simd, task, rings, (block * BLOCK) as u32, agreed))
    })?;
    Ok(agreed)
}

/// Counts the edges that both ends see between the same two faces. One within the block counts for both.
#[inline(always)]
fn agree_within<S: Simd>(simd: S, task: Task, rings: &Rings, first: u32, agreed: &mut [bool]) -> Result<()> {
    const RUN: usize = 128;
    // The last count is for all the points of other blocks.
    let (len, mut edges) = (agreed.len(), task.with_capacity(4 * RUN)?);
    let mut counts = task.collect(std::iter::repeat_n(0, len + 1))?;
    for run in ranges(len, RUN) {
        for vertex in run.map(|at| first + at as u32) {
            let (ring, later) = (rings.ring(vertex), vertex..first + len as u32);
            edges.extend_those((0..ring.0.len()).map(|at| {
                let neighbor = ring.0[at].vertex();
                (
                    (vertex, [ring.before(at), ring.0[at], ring.after(at)]),
                    (neighbor < later.start) | (neighbor >= later.end),
                )
            }))?;
        }
        for &(vertex, [before, spoke, after]) in edges.iter() {
            let Some([from, back, to]) = rings.beside(simd, spoke.vertex(), vertex) else { continue };
            let is_whole = !(before.gap() | spoke.gap() | from.gap() | back.gap());
            let [before, after, from, to] = [before.vertex(), after.vertex(), from.vertex(), to.vertex()];
            let agrees = u32::from(is_whole & ((from == before) & (to == after) | (from == after) & (to == before)));
            counts[(vertex - first) as usize] += agrees;
            counts[len.min(spoke.vertex().wrapping_sub(first) as usize)] += agrees;
        }
        edges.truncate(0);
    }
    for ((agreed, &count), vertex) in agreed.iter_mut().zip(counts.iter()).zip(first..) {
        *agreed = (count > 0) & (count as usize == rings.ring(vertex).0.len());
    }
    Ok(())
}
