//! As much of a surface as one run answers for.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::{Face, lexicographic};
use crate::runtime::{Buffer, Task};
use crate::surface::Surface;
use crate::surface::flat::Flat;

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
        self.surface.faces_at(vertex).filter(move |&face| self.is_least(face))
    }

    /// For each vertex, whether it and all its neighbors are owned and unedited.
    pub fn inner(self, task: Task, seam: &[u32]) -> Result<Buffer<bool>> {
        let surface = self.surface;
        let mut inner = task.tabulate(surface.cloud.len(), |vertex| self.owns(vertex as u32))?;
        seam.iter().for_each(|&vertex| inner[vertex as usize] = false);
        for vertex in surface.edited_vertices() {
            inner[vertex as usize] = false;
            surface.ring(vertex).0.iter().for_each(|spoke| inner[spoke.vertex() as usize] = false);
        }
        Ok(inner)
    }

    /// Replaces `faces` with those that some `vertices` lead, each in the order of that ring. Over all vertices, that is each
    /// of the share's faces once. It works in `flat`.
    ///
    /// As a rule the least corner leads. Around a `calm` vertex all corners must be owned and wound alike, so that any would
    /// do, and there the lowest index leads, which is quicker to tell.
    pub fn list_faces(
        self,
        task: Task,
        vertices: Range<u32>,
        calm: &[bool],
        flat: &mut Flat,
        faces: &mut Buffer<Face>,
    ) -> Result<()> {
        let is_calm = |vertex: u32| calm[vertex as usize];
        let calm_ones = vertices.clone().filter(|&vertex| is_calm(vertex)).count();
        faces.truncate(0);
        if calm_ones > 0 {
            self.surface.list_faces(task, vertices.clone(), flat, faces)?;
        }
        if calm_ones == vertices.len() {
            return Ok(());
        }
        faces.retain(|face| is_calm(face[0]));
        let leads = |&[a, b, c]: &Face| if is_calm(b) || is_calm(c) { a < b.min(c) } else { self.is_least([a, b, c]) };
        let mut others = vertices.filter(|&vertex| !is_calm(vertex) && self.owns(vertex));
        others.try_for_each(|vertex| faces.extend(self.surface.faces_at(vertex).filter(leads)))
    }

    /// Whether a face's first corner is its least.
    #[inline]
    fn is_least(self, face: Face) -> bool {
        let [a, b, c] = face.map(|corner| &self.surface.cloud.points[corner as usize]);
        lexicographic(a, b).is_lt() && lexicographic(a, c).is_lt()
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
