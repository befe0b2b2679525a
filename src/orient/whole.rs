//! Orients a surface that is all in one place.

use super::{Finding, Graph, Parts, Seams, Share, outward};
use crate::error::Result;
use crate::geometry::triangles::{corners, turned_if};
use crate::geometry::{Face, Point, lexicographic};
use crate::runtime::{Buffer, Parent, Task, trace};
use crate::surface::{Surface, pinches};

/// The parts of a surface, numbered in the order of their lowest vertices.
pub(crate) struct Orientation {
    pub parts: Parts,
    /// For each vertex, its part and whether its ring runs against that. With no seam, each fragment is a part.
    labels: Buffer<Parent>,
}

impl Orientation {
    /// Cuts `surface` where it turns over through rough faces. `added` is as for [`Graph::new`].
    pub fn new(task: Task, surface: &mut Surface, added: &[Face], viewpoint: Option<Point>) -> Result<Self> {
        loop {
            let share = Share { surface, tile: None };
            let (graph, labels) = Graph::new(task, share, added, false, viewpoint)?;
            match Parts::join(task, &[&graph], &Seams::new(task, &[])?)? {
                Finding::Settled(mut parts) => {
                    let rays = outward::rays(task, &parts)?;
                    parts.turn(&outward::crossed(task, share, &labels, &parts.closed(task, 0)?, &rays)?);
                    return Ok(Self { parts, labels });
                }
                Finding::Twisted(cuts) => cut(task, surface, cuts.iter().map(|cut| cut.ids.map(|id| id as u32)))?,
                Finding::Unswept(_) => unreachable!("a share sweeps the twists that it holds whole"),
            }
        }
    }

    /// The part of a vertex that has a face.
    #[inline]
    pub fn part(&self, vertex: u32) -> u32 {
        self.labels[vertex as usize].index()
    }

    /// A face, given in the ring order of its first corner, wound to face outward. Where a one-sided part turns
    /// over the corners disagree, and the least one decides.
    #[inline]
    pub fn wind(&self, surface: &Surface, [a, b, c]: Face) -> Face {
        let (part, mut flipped) = (self.part(a) as usize, self.labels[a as usize].flipped());
        if self.parts.one_sided[part] {
            let order = |x: &Face, y: &Face| lexicographic(&surface.point(x[0]), &surface.point(y[0]));
            let [least, from, to] = corners([a, b, c]).into_iter().min_by(order).unwrap_or([a, b, c]);
            flipped = self.labels[least as usize].flipped() == (surface.ring(least).wings_of(from)[1] == Some(to));
        }
        turned_if(flipped != self.parts.reversed[part], [a, b, c])
    }
}

/// Removes the faces on `edges`, and the pinches that this leaves.
pub(crate) fn cut(task: Task, surface: &mut Surface, edges: impl Iterator<Item = [u32; 2]>) -> Result<()> {
    for [a, b] in edges {
        trace::count("edges cut at twists");
        surface.wings(a, b).try_for_each(|c| surface.remove([a, b, c]).map(drop))?;
    }
    pinches::remove(task, surface)
}
