//! A priority queue that counts against the memory limit.

use super::{Buffer, Task};
use crate::error::Result;

/// A binary heap that gives its least item first.
pub(crate) struct Heap<T>(Buffer<T>);

impl<T: Ord + Copy> Heap<T> {
    pub fn new(task: Task) -> Self {
        Self(task.buffer())
    }

    pub fn push(&mut self, item: T) -> Result<()> {
        let mut at = self.0.len();
        self.0.push(item)?;
        while at > 0 && item < self.0[(at - 1) / 2] {
            self.0.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
        Ok(())
    }

    pub fn pop(&mut self) -> Option<T> {
        let last = self.0.pop()?;
        let Some(&least) = self.0.first() else { return Some(last) };
        let (items, mut at) = (&mut self.0[..], 0);
        while let Some(child) = (2 * at + 1..items.len().min(2 * at + 3)).min_by_key(|&child| items[child])
            && items[child] < last
        {
            items[at] = items[child];
            at = child;
        }
        items[at] = last;
        Some(least)
    }
}
