//! Disjoint sets in which each member is either the same way up as its root, or flipped.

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

impl Forest<'_> {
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
        if a.index() == b.index() {
            return !flipped;
        }
        self.parents[(a.index().max(b.index()) - self.first) as usize] = Parent::new(a.index().min(b.index()), flipped);
        true
    }
}
