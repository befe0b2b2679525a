//! As much of a surface as one run answers for.

use crate::error::Result;
use crate::geometry::{Face, lexicographic};
use crate::runtime::{Buffer, Task};
use crate::surface::Surface;
use crate::surface::rings::Spoke;

/// A surface with no pinch. A face belongs to the share that owns its least corner.
#[derive(Clone, Copy)]
pub(crate) struct Share<'a> {
    pub surface: &'a Surface<'a>,
    /// There is none when the share is the whole surface.
    pub tile: Option<Ownership<'a>>,
}

/// For each point of a tile and its halo.
#[derive(Clone, Copy)]
pub(crate) struct Ownership<'a> {
    pub owned: &'a [bool],
    /// The caller's name for it, which is the same in every tile.
    pub ids: &'a [u64],
}

impl<'a> Share<'a> {
    #[inline]
    pub fn owns(self, vertex: u32) -> bool {
        self.tile.is_none_or(|tile| tile.owned[vertex as usize])
    }

    #[inline]
    pub fn id(self, vertex: u32) -> u64 {
        self.tile.map_or(vertex.into(), |tile| tile.ids[vertex as usize])
    }

    /// The faces in which `vertex` is the least corner, in the order of its ring.
    #[inline]
    pub fn faces_led_by(self, vertex: u32) -> impl Iterator<Item = Face> + 'a {
        let precedes = move |other: u32| lexicographic(&self.surface.point(vertex), &self.surface.point(other)).is_lt();
        self.surface.faces_at(vertex).filter(move |&[_, b, c]| precedes(b) && precedes(c))
    }

    /// For each spoke of `vertex`, the face before it, and whether that is one of those. Passes over all faces use this,
    /// since a filter would branch on each.
    #[inline(always)]
    pub fn test_faces_led_by(self, vertex: u32) -> impl ExactSizeIterator<Item = (Face, bool)> + 'a {
        let (points, own, ring) =
            (&self.surface.cloud.points[..], self.surface.point(vertex), self.surface.ring(vertex).0);
        let follows = move |spoke: Spoke| {
            let other = &points[spoke.vertex() as usize];
            (spoke, if own.x == other.x { lexicographic(&own, other).is_lt() } else { own.x < other.x })
        };
        let mut before = ring.last().map_or((Spoke::new(0, true), false), |&last| follows(last));
        ring.iter().map(move |&spoke| {
            let (first, is_later) = std::mem::replace(&mut before, follows(spoke));
            ([vertex, first.vertex(), spoke.vertex()], !first.gap() & is_later & before.1)
        })
    }

    /// The ends of the edges between its own points and others, in order.
    pub fn seam(self, task: Task) -> Result<Buffer<u32>> {
        let owned = self.tile.map_or(&[][..], |tile| tile.owned);
        // The halo is the smaller side, and sees each such edge too.
        let mut seam = task.gather(owned.len(), |vertex, seam| {
            let spokes = if owned[vertex] { &[] } else { self.surface.ring(vertex as u32).0 };
            let mut own = spokes.iter().map(|spoke| spoke.vertex()).filter(|&other| owned[other as usize]);
            own.try_for_each(|other| seam.extend_from_slice(&[vertex as u32, other]))
        })?;
        task.sort_by(&mut seam, &Ord::cmp)?;
        seam.dedup_by(|a, b| a == b);
        Ok(seam)
    }
}
