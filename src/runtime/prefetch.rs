//! Reads from scattered places, several times as fast: each is asked for well before it is needed.

use super::{Buffer, Task};
use crate::error::Result;

/// So many reads can be under way at once.
pub(crate) const AHEAD: usize = 24;

/// Starts to fetch the memory at `address`, which need not be valid. Only x86 has a stable way to ask.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such processor has the instruction, and it never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0)
    };
    let _ = address;
}

impl Task<'_> {
    /// The `part` of the item at each of `indices`.
    pub fn picked<T: Sync, P: Send>(
        self,
        items: &[T],
        indices: &[u32],
        part: impl Fn(&T) -> P + Sync,
    ) -> Result<Buffer<P>> {
        self.tabulate(indices.len(), |at| {
            if let Some(&later) = indices.get(at + AHEAD) {
                // An item may lie across two lines of the cache.
                let start = items.as_ptr().wrapping_add(later as usize);
                prefetch(start);
                prefetch(start.wrapping_add(1).wrapping_byte_sub(1));
            }
            part(&items[indices[at] as usize])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::in_test;

    #[test]
    fn items_are_picked_in_the_order_of_their_indices() {
        let items: Vec<_> = (0..100u32).map(|at| (at, 3 * at)).collect();
        for len in [0, 1, AHEAD, AHEAD + 1, 50_000] {
            let indices: Vec<_> = (0..len as u32).map(|at| at * 37 % 100).collect();
            let picked = in_test(2, |task| task.picked(&items, &indices, |item| item.1));
            assert!(picked.iter().copied().eq(indices.iter().map(|at| 3 * at)));
        }
    }
}
