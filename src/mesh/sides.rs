//! How the faces of a valid mesh hang together.

use crate::error::Result;
use crate::geometry::{Face, Incidence};
use crate::runtime::{Buffer, Task};

/// For each side of each face, the face beyond it. Side `k` runs from corner `k` to the next.
pub(crate) struct Sides(Buffer<[u32; 3]>);

/// In place of a face, beyond a rim.
const NONE: u32 = u32::MAX;

/// A side of a face.
#[derive(Clone, Copy)]
pub(crate) struct FaceSide {
    pub face: u32,
    pub ends: [u32; 2],
    pub beyond: Option<u32>,
}

impl Sides {
    pub fn new(task: Task, vertices: usize, faces: &[Face]) -> Result<Self> {
        let incidence = Incidence::new(task, vertices, faces)?;
        let beyond = |face: usize, side: usize| {
            let (from, to) = (faces[face][side], faces[face][(side + 1) % 3]);
            // The end with fewer faces, since a hub has very many.
            let is_fewer = incidence.of(from).size_hint().0 <= incidence.of(to).size_hint().0;
            let (near, far) = if is_fewer { (from, to) } else { (to, from) };
            incidence.of(near).find(|&other| other != face as u32 && faces[other as usize].contains(&far))
        };
        task.tabulate(faces.len(), |face| [0, 1, 2].map(|side| beyond(face, side).unwrap_or(NONE))).map(Self)
    }

    pub fn of(&self, faces: &[Face], face: u32) -> [FaceSide; 3] {
        let (corners, beyond) = (faces[face as usize], self.0[face as usize]);
        [0, 1, 2].map(|side| FaceSide {
            face,
            ends: [corners[side], corners[(side + 1) % 3]],
            beyond: Some(beyond[side]).filter(|&other| other != NONE),
        })
    }

    /// Each edge once, as a side of its lower face.
    pub fn edges<'a>(&'a self, faces: &'a [Face]) -> impl Iterator<Item = FaceSide> + 'a {
        let all = (0..faces.len() as u32).flat_map(|face| self.of(faces, face));
        all.filter(|side| side.beyond.is_none_or(|other| side.face < other))
    }
}

impl FaceSide {
    /// Whether the face beyond runs the same way along it, as at the seam of a one-sided part.
    pub fn is_flipped(&self, faces: &[Face]) -> bool {
        let runs_along = |[a, b, c]: Face| [[a, b], [b, c], [c, a]].contains(&self.ends);
        self.beyond.is_some_and(|other| runs_along(faces[other as usize]))
    }
}
