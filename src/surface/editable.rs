//! A set of faces under repair: fixed rings, and an overlay of the few that change.

use std::ops::Range;

use smallvec::SmallVec;

use super::chain;
use super::flat::{FLAT_RUN, Flat};
use super::rings::{BLOCK, Block, Ring, Rings, Run, Spoke};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::triangles::{bend, corners, longest_side2};
use crate::geometry::{Face, Point, angle};
use crate::runtime::{Buffer, Task, ranges};

/// A ring in normal form: one closed fan, or open fans of at least one face that each end in a gap.
type Fans = SmallVec<[Spoke; 10]>;

const UNEDITED: u32 = u32::MAX;

/// Faces on the points of a cloud, with at most two on an edge. A vertex may be pinched between open
/// fans, but one with a closed fan has no other.
pub(crate) struct Surface<'a> {
    pub cloud: &'a Cloud,
    base: Base<'a>,
    /// For each vertex, its place in `edited`.
    slots: Buffer<u32>,
    /// Includes every vertex on a boundary.
    edited: Buffer<(u32, Fans)>,
    /// The vertices whose rings in the base are empty.
    bare: Buffer<u32>,
}

enum Base<'a> {
    Borrowed(&'a Rings),
    Owned(Rings),
}

impl<'a> Surface<'a> {
    /// Each face of `base` must be in the rings of all three of its corners.
    pub fn new(task: Task, cloud: &'a Cloud, base: &'a Rings) -> Result<Self> {
        Self::on(task, cloud, Base::Borrowed(base))
    }

    /// Takes distinct faces in any winding and order, less those on an edge with three, and those that share a
    /// vertex with a larger fan when one of its fans is closed.
    pub fn of_faces(task: Task, cloud: &'a Cloud, faces: &[Face]) -> Result<Self> {
        Self::on(task, cloud, Base::Owned(chain::rings(task, cloud.len(), faces)?))
    }

    fn on(task: Task, cloud: &'a Cloud, base: Base<'a>) -> Result<Self> {
        let slots = task.filled(cloud.len(), UNEDITED)?;
        let mut surface = Self { cloud, base, slots, edited: task.buffer(), bare: task.buffer() };
        let mut open = surface.base().unclosed(task)?;
        surface.bare = task.collect(open.iter().copied().filter(|&vertex| surface.base().ring(vertex).0.is_empty()))?;
        let base = surface.base();
        open.retain(|&vertex| !base.ring(vertex).0.is_empty());
        surface.edited = task.tabulate(open.len(), |slot| (open[slot], normal_form(base.ring(open[slot]))))?;
        for (slot, &vertex) in (0..).zip(open.iter()) {
            surface.slots[vertex as usize] = slot;
        }
        Ok(surface)
    }

    /// The rings as they were before any edit.
    #[inline]
    pub fn base(&self) -> &Rings {
        match &self.base {
            Base::Borrowed(rings) => rings,
            Base::Owned(rings) => rings,
        }
    }

    #[inline(always)]
    pub fn ring(&self, vertex: u32) -> Ring<'_> {
        match self.slots[vertex as usize] {
            UNEDITED => self.base().ring(vertex),
            slot => Ring(&self.edited[slot as usize].1),
        }
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> Point {
        self.cloud.point(vertex)
    }

    /// Whether the vertex is, or ever was, anything but the center of a closed ring of the base.
    #[inline]
    pub fn is_edited(&self, vertex: u32) -> bool {
        self.slots[vertex as usize] != UNEDITED
    }

    /// Counts `vertex` as edited from now on.
    pub fn touch(&mut self, vertex: u32) -> Result<()> {
        self.edit(vertex).map(drop)
    }

    /// The place of an edited vertex among the [`edited_vertices`](Self::edited_vertices).
    pub fn slot(&self, vertex: u32) -> u32 {
        self.slots[vertex as usize]
    }

    pub fn edited_vertices(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.edited.iter().map(|(vertex, _)| *vertex)
    }

    /// The vertices on a boundary. No result may depend on their order.
    pub fn rim_vertices(&self) -> impl Iterator<Item = u32> + '_ {
        self.edited.iter().filter(|(_, fans)| fans.last().is_some_and(|spoke| spoke.gap())).map(|(vertex, _)| *vertex)
    }

    /// The points that are in no face. No result may depend on their order.
    pub fn faceless(&self) -> impl Iterator<Item = u32> + '_ {
        let emptied = self.edited.iter().filter(|(_, fans)| fans.is_empty()).map(|(vertex, _)| *vertex);
        self.bare.iter().copied().filter(|&vertex| !self.is_edited(vertex)).chain(emptied)
    }

    /// The open fans of a vertex, each as its neighbors in order.
    pub fn open_fans(&self, vertex: u32) -> impl Iterator<Item = &[Spoke]> {
        self.ring(vertex).0.split_inclusive(|spoke| spoke.gap()).filter(|fan| fan[fan.len() - 1].gap())
    }

    #[inline]
    pub fn faces_at(&self, vertex: u32) -> impl Iterator<Item = Face> + '_ {
        self.ring(vertex).links().map(move |[b, c]| [vertex, b, c])
    }

    /// The faces in which `vertex` has the lowest index. Over all vertices, that is each face once.
    #[inline]
    pub fn faces_from(&self, vertex: u32) -> impl Iterator<Item = Face> + '_ {
        self.faces_at(vertex).filter(|&[a, b, c]| a < b.min(c))
    }

    /// Appends the [`faces_from`](Self::faces_from) each of `vertices`, faster. It works in `flat`.
    pub fn list_faces(
        &self,
        task: Task,
        vertices: Range<u32>,
        flat: &mut Flat,
        faces: &mut Buffer<Face>,
    ) -> Result<()> {
        let mut first = vertices.start;
        while first < vertices.end {
            // A run that ends at such a multiple is within one block.
            let end = (first + 1).next_multiple_of(FLAT_RUN as u32).min(vertices.end);
            flat.clear();
            self.for_runs(first..end, &mut |run| flat.push(run))?;
            flat.list_faces(task, faces)?;
            first = end;
        }
        Ok(())
    }

    /// A copy of the rings as they stand.
    pub fn to_rings(&self, task: Task) -> Result<Rings> {
        let blocks = task.map(ranges(self.cloud.len(), BLOCK), |vertices| {
            let mut block = Block::new(task, vertices.len())?;
            self.for_runs(vertices.start as u32..vertices.end as u32, &mut |run| block.push_run(run)).map(|()| block)
        });
        blocks.map(Rings)
    }

    /// Visits the rings of some `vertices` of one block, in as few runs as there can be.
    fn for_runs(&self, vertices: Range<u32>, visit: &mut dyn FnMut(Run) -> Result<()>) -> Result<()> {
        let mut first = vertices.start;
        while first < vertices.end {
            let (count, spokes) = (self.unedited_run(first..vertices.end), self.ring(first).0);
            let edited = Run { first, starts: &[0, spokes.len() as u32], spokes };
            visit(if count == 0 { edited } else { self.base().run(first..first + count) })?;
            first += count.max(1);
        }
        Ok(())
    }

    /// How many of `vertices`, from the first on, are unedited.
    #[inline]
    fn unedited_run(&self, vertices: Range<u32>) -> u32 {
        let slots = &self.slots[vertices.start as usize..vertices.end as usize];
        let whole = 8 * slots.as_chunks().0.iter().take_while(|&slots| *slots == [UNEDITED; 8]).count();
        (whole + slots[whole..].iter().take_while(|&&slot| slot == UNEDITED).count()) as u32
    }

    pub fn faces(&self) -> impl Iterator<Item = Face> + '_ {
        (0..self.cloud.len() as u32).flat_map(|vertex| self.faces_from(vertex))
    }

    /// The far corners of the faces on an edge.
    #[inline]
    pub fn wings(&self, a: u32, b: u32) -> impl Iterator<Item = u32> + use<> {
        let [before, after] = self.ring(a).wings_of(b);
        before.into_iter().chain(after)
    }

    pub fn is_on_rim(&self, vertex: u32) -> bool {
        self.ring(vertex).0.last().is_some_and(|spoke| spoke.gap())
    }

    /// The sum of the faces' angles at `vertex`. It is summed in whole numbers, so where the ring starts
    /// and which way it runs change no bit.
    pub fn angle_at(&self, vertex: u32) -> f64 {
        const STEPS: f64 = (1 << 20) as f64;
        let steps = |link: [u32; 2]| {
            let [a, b] = link.map(|other| self.point(other) - self.point(vertex));
            (angle(&a, &b) * STEPS) as i64
        };
        self.ring(vertex).links().map(steps).sum::<i64>() as f64 / STEPS
    }

    /// The greatest bend between two faces at `vertex`.
    pub fn roughness(&self, vertex: u32) -> f64 {
        let (here, ring) = (self.point(vertex), self.ring(vertex));
        let bend_at = |at: usize| {
            let [before, after] = ring.wings(at).map(|wing| wing.map(|wing| self.point(wing)));
            Some(bend(&here, &self.point(ring.0[at].vertex()), &before?, &after?))
        };
        (0..ring.0.len()).filter_map(bend_at).fold(0.0, f64::max)
    }

    /// Whether no edge of `face` is longer than `length`.
    pub fn is_within(&self, face: Face, length: f64) -> bool {
        longest_side2(&self.cloud.points, face) <= length * length
    }

    pub fn has_face(&self, [a, b, c]: Face) -> bool {
        self.ring(a).has_face(b, c)
    }

    /// Whether `face` is new, and would leave this a surface.
    pub fn admits(&self, face: Face) -> bool {
        corners(face).into_iter().all(|[vertex, a, b]| {
            if self.ring(vertex).is_closed() {
                return false;
            }
            let (mut fans, mut closes) = (0, false);
            for fan in self.open_fans(vertex) {
                let ends = [fan[0].vertex(), fan[fan.len() - 1].vertex()];
                let joins_ends = ends == [a, b] || ends == [b, a];
                let inner = &fan[1..fan.len() - 1];
                if inner.iter().any(|spoke| [a, b].contains(&spoke.vertex())) || (joins_ends && inner.is_empty()) {
                    return false;
                }
                fans += 1;
                closes |= joins_ends;
            }
            !closes || fans == 1
        })
    }

    /// Adds a face that the surface [`admits`](Self::admits).
    pub fn add(&mut self, face: Face) -> Result<()> {
        debug_assert!(self.admits(face));
        for [vertex, a, b] in corners(face) {
            let fans = self.edit(vertex)?;
            let mut joined = take_fan(fans, a);
            if joined[0] == b {
                fans.extend(joined.iter().map(|&vertex| Spoke::new(vertex, false)));
                continue;
            }
            joined.extend(take_fan(fans, b).into_iter().rev());
            fans.extend((1..).zip(&joined).map(|(count, &vertex)| Spoke::new(vertex, count == joined.len())));
        }
        Ok(())
    }

    /// Adds all of `faces` in order or, if one is not admitted, none; and tells which.
    pub fn add_all(&mut self, faces: &[Face]) -> Result<bool> {
        for (added, &face) in faces.iter().enumerate() {
            if !self.admits(face) {
                faces[..added].iter().try_for_each(|&face| self.remove(face).map(drop))?;
                return Ok(false);
            }
            self.add(face)?;
        }
        Ok(true)
    }

    /// The faces that are not in the base.
    pub fn new_faces(&self) -> impl Iterator<Item = Face> + '_ {
        let faces = self.edited_vertices().flat_map(|vertex| self.faces_from(vertex));
        faces.filter(|&[a, b, c]| !self.base().ring(a).has_face(b, c))
    }

    /// Removes those of `faces` that are there.
    pub fn remove_all(&mut self, task: Task, faces: &[Face]) -> Result<()> {
        faces.iter().try_for_each(|&face| task.check().and(self.remove(face).map(drop)))
    }

    /// Removes the faces that have an edge longer than `length`.
    pub fn remove_longer(&mut self, task: Task, length: f64) -> Result<()> {
        let long = task.gather(if length.is_finite() { self.cloud.len() } else { 0 }, |vertex, long| {
            long.extend(self.faces_from(vertex as u32).filter(|&face| !self.is_within(face, length)))
        })?;
        self.remove_all(task, &long)
    }

    /// Removes a face, and tells whether it was there.
    pub fn remove(&mut self, face: Face) -> Result<bool> {
        if !self.has_face(face) {
            return Ok(false);
        }
        for [vertex, a, b] in corners(face) {
            let fans = self.edit(vertex)?;
            let ring = Ring(fans);
            let joins = |at: &usize| {
                !ring.0[*at].gap() && [[a, b], [b, a]].contains(&[ring.0[*at].vertex(), ring.after(*at).vertex()])
            };
            if let Some(at) = (0..fans.len()).find(joins) {
                fans[at] = Spoke::new(fans[at].vertex(), true);
                *fans = normal_form(Ring(fans));
            }
        }
        Ok(true)
    }

    fn edit(&mut self, vertex: u32) -> Result<&mut Fans> {
        if !self.is_edited(vertex) {
            self.edited.push((vertex, normal_form(self.base().ring(vertex))))?;
            self.slots[vertex as usize] = self.edited.len() as u32 - 1;
        }
        Ok(&mut self.edited[self.slots[vertex as usize] as usize].1)
    }
}

fn normal_form(ring: Ring) -> Fans {
    let start = ring.0.iter().rposition(|spoke| spoke.gap()).map_or(0, |at| at + 1);
    (start..ring.0.len())
        .chain(0..start)
        .filter(|&at| !(ring.0[at].gap() && ring.before(at).gap()))
        .map(|at| ring.0[at])
        .collect()
}

/// Takes out the open fan that has `end` at one end, and gives its vertices with `end` last.
fn take_fan(fans: &mut Fans, end: u32) -> SmallVec<[u32; 12]> {
    let Some(at) = Ring(fans).position(end) else { return SmallVec::from_slice(&[end]) };
    let first = fans[..at].iter().rposition(|spoke| spoke.gap()).map_or(0, |gap| gap + 1);
    let last = fans[at..].iter().position(|spoke| spoke.gap()).map_or(at, |gap| at + gap);
    let mut fan: SmallVec<_> = fans.drain(first..=last).map(Spoke::vertex).collect();
    if at == first {
        fan.reverse();
    }
    fan
}
