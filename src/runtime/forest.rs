//! Disjoint sets in which each member is either the same way up as its root, or flipped.

use super::{Buffer, Task};
use crate::error::Result;

/// A member's parent, and whether it is flipped against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parent(u32);

impl Parent {
    #[inline]
    pub fn new(index: u32, flipped: bool) -> Self {
        Self(index << 1 | u32::from(flipped))
    }

    #[inline]
    pub fn index(self) -> u32 {
        self.0 >> 1
    }

    #[inline]
    pub fn flipped(self) -> bool {
        self.0 & 1 != 0
    }

    #[inline]
    pub fn flipped_if(self, flip: bool) -> Self {
        Self(self.0 ^ u32::from(flip))
    }
}

/// The sets of the members from `first` on. A set's root is its lowest member.
pub(crate) struct Forest<'a> {
    pub first: u32,
    pub parents: &'a mut [Parent],
}

impl<'a> Forest<'a> {
    /// The parents of `members` sets of one.
    pub fn singletons(task: Task, members: usize) -> Result<Buffer<Parent>> {
        task.tabulate(members, |member| Parent::new(member as u32, false))
    }

    /// The parents of `members`, once those of each of `faces` are joined.
    pub fn of_faces(task: Task, members: usize, faces: impl Iterator<Item = [u32; 3]>) -> Result<Buffer<Parent>> {
        let mut parents = Self::singletons(task, members)?;
        let mut forest = Forest::new(&mut parents);
        for [a, b, c] in faces {
            task.check()?;
            forest.join(a, b, false);
            forest.join(a, c, false);
        }
        Ok(parents)
    }

    pub fn new(parents: &'a mut [Parent]) -> Self {
        Self { first: 0, parents }
    }

    #[inline]
    pub fn root(&mut self, member: u32) -> usize {
        self.find(member).index() as usize
    }

    /// For each root, whether its set holds one of `members`.
    pub fn marks(&mut self, task: Task, members: impl IntoIterator<Item = u32>) -> Result<Buffer<bool>> {
        let mut marks = task.filled(self.parents.len(), false)?;
        members.into_iter().for_each(|member| marks[self.root(member)] = true);
        Ok(marks)
    }

    /// Replaces each parent by the number that `name` gives its root, and whether it is flipped against that.
    /// Parents are lower than their children, so one ascending pass does it.
    pub fn into_labels(self, mut name: impl FnMut(u32) -> Result<u32>) -> Result<()> {
        for (at, member) in (0..self.parents.len()).zip(self.first..) {
            let parent = self.parents[at];
            self.parents[at] = if parent.index() == member {
                Parent::new(name(member)?, false)
            } else {
                self.parents[(parent.index() - self.first) as usize].flipped_if(parent.flipped())
            };
        }
        Ok(())
    }

    /// The member's root, and whether it is flipped against it.
    #[inline]
    pub fn find(&mut self, member: u32) -> Parent {
        let mut found = Parent::new(member, false);
        loop {
            let at = (found.index() - self.first) as usize;
            let parent = self.parents[at];
            let above = self.parents[(parent.index() - self.first) as usize].flipped_if(parent.flipped());
            if above == parent {
                return parent.flipped_if(found.flipped());
            }
            self.parents[at] = above;
            found = above.flipped_if(found.flipped());
        }
    }

    /// Records whether `a` is flipped against `b`. False if that contradicts what is known.
    #[inline]
    pub fn join(&mut self, a: u32, b: u32, flipped: bool) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        let flipped = flipped ^ a.flipped() ^ b.flipped();
        // A root that is its own parent again leaves no branch to predict.
        let (low, high) = (a.index().min(b.index()), a.index().max(b.index()));
        self.parents[(high - self.first) as usize] = Parent::new(low, flipped & (low != high));
        !flipped | (low != high)
    }
}
