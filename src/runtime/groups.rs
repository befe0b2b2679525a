//! Items in lists by a key, in one array.

use super::{Buffer, Task};
use crate::error::Result;

pub(crate) struct Groups<T> {
    starts: Buffer<usize>,
    items: Buffer<T>,
}

impl<T: Copy + Send + Sync> Groups<T> {
    /// A counting sort of what `keyed` gives each time, with keys below `keys`. `blank` is any item.
    pub fn new<I: Iterator<Item = (u32, T)>>(task: Task, keys: usize, blank: T, keyed: impl Fn() -> I) -> Result<Self> {
        let mut starts = task.filled(keys + 1, 0)?;
        keyed().for_each(|(key, _)| starts[key as usize] += 1);
        (1..=keys).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = task.filled(starts[keys], blank)?;
        for (key, item) in keyed() {
            task.check()?;
            starts[key as usize] -= 1;
            items[starts[key as usize]] = item;
        }
        Ok(Self { starts, items })
    }

    /// The last given comes first.
    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize]..self.starts[key as usize + 1]]
    }
}
