//! Faces whose edges can be collapsed. They need no winding, so one-sided parts are no special case.

use super::draft::GONE;
use crate::error::Result;
use crate::geometry::Face;
use crate::runtime::{Buffer, Task};

/// The end of a list.
const END: u32 = u32::MAX;

/// Faces, and for each vertex a list of the corners at it. Corner `k` of face `f` is `4f + k`.
pub(super) struct Stars {
    pub faces: Buffer<Face>,
    first: Buffer<u32>,
    next: Buffer<u32>,
    /// Scratch, for each vertex: the `stamp` of the last test that saw it.
    seen: Buffer<u64>,
    stamp: u64,
}

impl Stars {
    pub fn new(task: Task, vertices: usize, faces: Buffer<Face>) -> Result<Self> {
        let (mut first, mut next) = (task.filled(vertices, END)?, task.filled(4 * faces.len(), END)?);
        for (face, corners) in faces.iter().enumerate() {
            for (corner, &vertex) in (4 * face..).zip(corners) {
                next[corner] = std::mem::replace(&mut first[vertex as usize], corner as u32);
            }
        }
        Ok(Self { faces, first, next, seen: task.filled(vertices, 0)?, stamp: 0 })
    }

    /// The faces at `vertex`, each with its next corner and its last.
    #[inline]
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = (u32, [u32; 2])> + Clone {
        around(&self.faces, &self.next, self.first[vertex as usize])
    }

    /// Visits each neighbor of `vertex` once.
    #[inline]
    pub fn neighbors(&mut self, vertex: u32, mut visit: impl FnMut(u32)) {
        self.stamp += 1;
        for (_, others) in around(&self.faces, &self.next, self.first[vertex as usize]) {
            for other in others {
                if std::mem::replace(&mut self.seen[other as usize], self.stamp) != self.stamp {
                    visit(other);
                }
            }
        }
    }

    /// Whether the fan at `vertex` is open: a closed one has each neighbor twice.
    pub fn is_on_rim(&self, vertex: u32) -> bool {
        self.around(vertex).fold(0, |odd, (_, [next, last])| odd ^ next ^ last) != 0
    }

    /// Whether collapsing the edge keeps the topology: the link condition (Dey, Edelsbrunner, Guha and Nekhayev 1999).
    pub fn may_collapse(&mut self, a: u32, b: u32) -> bool {
        self.stamp += 1;
        let (mut faces, mut on_edge, mut common, mut odd) = (0, 0, 0, [0, 0]);
        for (_, [next, last]) in around(&self.faces, &self.next, self.first[a as usize]) {
            (self.seen[next as usize], self.seen[last as usize]) = (self.stamp, self.stamp);
            (faces, on_edge, odd[0]) = (faces + 1, on_edge + usize::from(next == b || last == b), odd[0] ^ next ^ last);
        }
        for (_, others) in around(&self.faces, &self.next, self.first[b as usize]) {
            faces += 1;
            for other in others {
                common += usize::from(std::mem::take(&mut self.seen[other as usize]) == self.stamp);
                odd[1] ^= other;
            }
        }
        let (left, rims) = (faces - 2 * on_edge, odd.map(|odd| odd != 0));
        let pinches = on_edge == 2 && rims == [true, true];
        common == on_edge && !pinches && left >= if rims == [false, false] { 3 } else { 1 }
    }

    /// Merges `from` into `into`, and gives the number of faces that this removes.
    pub fn collapse(&mut self, from: u32, into: u32) -> usize {
        let (mut head, mut removed) = (END, 0);
        for vertex in [from, into] {
            let mut corner = std::mem::replace(&mut self.first[vertex as usize], END);
            while corner != END {
                let (face, after) = (&mut self.faces[corner as usize / 4], self.next[corner as usize]);
                if vertex == from && face.contains(&into) {
                    (*face, removed) = (GONE, removed + 1);
                } else if face[0] != GONE[0] {
                    face[corner as usize % 4] = into;
                    self.next[corner as usize] = std::mem::replace(&mut head, corner);
                }
                corner = after;
            }
        }
        self.first[into as usize] = head;
        removed
    }
}

/// A wing's list keeps the corner of a face that is gone.
#[inline]
fn around<'a>(faces: &'a [Face], next: &'a [u32], mut corner: u32) -> impl Iterator<Item = (u32, [u32; 2])> + Clone {
    std::iter::from_fn(move || {
        while corner != END {
            let (face, at) = (corner / 4, corner as usize % 4);
            let corners = &faces[face as usize];
            corner = next[corner as usize];
            if corners[0] != GONE[0] {
                return Some((face, [corners[[1, 2, 0, 0][at]], corners[[2, 0, 1, 1][at]]]));
            }
        }
        None
    })
}
