//! The peel of `auto`: keeps the triangles on which the points agree.
//!
//! A point is settled when its umbrella is closed and both other corners of each of its triangles propose
//! that triangle too. Only the umbrellas of settled points stay. What goes is mostly the two sides of
//! slivers, and the guesses at creases and thin walls; extraction fills in there.

use super::Umbrellas;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::lexicographic;
use crate::geometry::spheres::triangle_center;
use crate::geometry::triangles::corners;
use crate::runtime::Task;
use crate::surface::rings::Spoke;

/// The greatest radius of a gap in an even sample, in reaches. A random one has gaps twice as wide, so a
/// small window that must be filled there is plain here, and stays open.
pub(crate) const EVEN_GAP: f64 = 0.7;

impl Umbrellas {
    /// Leaves rings in which each face is at all three of its corners. A failure changes nothing.
    pub fn keep_agreed(&mut self, task: Task, cloud: &Cloud) -> Result<()> {
        let rings = &self.rings;
        let is_spoilt = |vertex: usize| self.even[vertex] && self.spans_a_window(cloud, vertex as u32);
        let mut settled = task.tabulate(cloud.len(), |vertex| self.agreed[vertex] && !is_spoilt(vertex))?;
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
    fn spans_a_window(&self, cloud: &Cloud, vertex: u32) -> bool {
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
