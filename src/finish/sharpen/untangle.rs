//! Removes the faces that splitting has folded or flattened, by collapses that keep each vertex on its sheets.

use super::sheets::Sheets;
use super::split::Split;
use crate::error::Result;
use crate::finish::draft::GONE;
use crate::finish::revision::Revision;
use crate::finish::stars::Stars;
use crate::finish::triangle::Triangle;
use crate::geometry::triangles::corners;
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Task};

/// A face is flat if its height is under this share of its length, or of the sheet's size.
const THINNEST: f64 = 0.01;

/// Two vertices that are within this many sizes are at one place.
const TINY: f64 = 1e-4;

/// No collapse is longer than this many sizes.
const LONGEST: f64 = 3.0;

/// An edge that leaves a plane at less than this slope lies in it.
const SLOPE: f64 = 0.2;

/// A face lies on its sheet if their normals are within 60°.
const ON_SHEET_COSINE: f64 = 0.5;

/// Leaves the faces that it cannot mend as spoilt.
pub(super) fn untangle(task: Task, split: Split, sheets: &Sheets, spared: &[bool]) -> Result<Revision> {
    let Split { mut revision, normals, ranks } = split;
    let faces = std::mem::replace(&mut revision.draft.faces, task.buffer());
    let stars = Stars::new(task, ranks.len(), faces)?;
    let mut tangle = Tangle { revision, stars, normals, ranks, sheets, spared };
    // Collapses that leave nothing wrong go first, since they may make the others needless.
    let mut allowed = 0;
    loop {
        let wrong = task.collect((0..tangle.normals.len() as u32).filter(|&face| tangle.is_wrong(face)))?;
        let mut is_stuck = true;
        for &face in wrong.iter() {
            task.check()?;
            is_stuck &= !(tangle.is_wrong(face) && tangle.mend(face, allowed));
        }
        allowed = match allowed {
            _ if !is_stuck => 0,
            0 => 1,
            1 => usize::MAX,
            _ => {
                (tangle.revision.draft.faces, tangle.revision.spoilt) = (tangle.stars.faces, wrong);
                return Ok(tangle.revision);
            }
        };
    }
}

struct Tangle<'a> {
    revision: Revision,
    stars: Stars,
    normals: Buffer<Point>,
    ranks: Buffer<u8>,
    sheets: &'a Sheets<'a>,
    spared: &'a [bool],
}

impl Tangle<'_> {
    fn origin(&self, vertex: u32) -> u32 {
        self.revision.origins[vertex as usize]
    }

    fn is_wrong(&self, face: u32) -> bool {
        let corners = self.stars.faces[face as usize];
        corners != GONE
            && corners.iter().any(|&vertex| self.revision.changed[vertex as usize])
            && self.would_be_wrong(face, corners)
    }

    fn would_be_wrong(&self, face: u32, corners: Face) -> bool {
        let triangle = Triangle::of(&self.revision.draft.points, corners);
        let (area, length) = (triangle.area_vector(), triangle.longest_side2().sqrt());
        let shown = area.dot(&self.normals[face as usize]);
        shown <= ON_SHEET_COSINE * area.norm()
            || shown <= THINNEST * length * length.max(self.sheets.size(self.origin(corners[0])))
    }

    /// Collapses the side of `face` that leaves the fewest faces wrong, unless those are more than `allowed`.
    fn mend(&mut self, face: u32, allowed: usize) -> bool {
        let sides = corners(self.stars.faces[face as usize]).into_iter().flat_map(|[a, b, _]| [[a, b], [b, a]]);
        let mut best = None;
        for [from, into] in sides {
            let Some(score) = self.score(from, into).filter(|score| score.0 <= allowed) else { continue };
            if best.is_none_or(|(least, _)| score < least) && self.stars.may_collapse(from, into) {
                best = Some((score, [from, into]));
            }
        }
        let Some((_, [from, into])) = best else { return false };
        self.stars.collapse(from, into);
        self.revision.changed[into as usize] = true;
        true
    }

    /// The faces that a collapse would leave wrong, and its length, unless it would change the shape.
    fn score(&self, from: u32, into: u32) -> Option<(usize, f64)> {
        let (points, origin) = (&self.revision.draft.points, self.origin(from));
        let (step, size) = (points[into as usize] - points[from as usize], self.sheets.size(origin));
        let length = step.norm();
        let is_pinned = self.spared[origin as usize] || self.ranks[from as usize] > self.ranks[into as usize];
        if is_pinned || length > LONGEST * size {
            return None;
        } else if length <= TINY * size {
            return Some((0, length));
        }
        let (play, mut wrong) = (SLOPE * length + self.sheets.play(origin), 0);
        for (face, [next, last]) in self.stars.around(from) {
            if step.dot(&self.normals[face as usize]).abs() > play {
                return None;
            }
            wrong += usize::from(next != into && last != into && self.would_be_wrong(face, [into, next, last]));
        }
        (!self.stars.is_on_rim(from)).then_some((wrong, length))
    }
}
