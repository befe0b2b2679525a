//! Sorting in parallel: quicksort down to pieces that one thread sorts in a few milliseconds.

use std::cmp::Ordering;

use super::Task;
use super::task::GRAIN;
use crate::error::Result;

/// The most items that one thread sorts without a look at the cancel flag.
const PIECE: usize = GRAIN;

/// A pivot is the median of this many items, which splits within a tenth of the middle as a rule.
const SAMPLES: usize = 63;

/// Only an order made to defeat the samples needs more splits. [`sort_by`] is safe against it.
const MOST_SPLITS: u32 = 48;

impl Task<'_> {
    /// Sorts in parallel. Items that compare equal end in an order that may depend on the number of threads.
    pub fn sort_by<T: Copy + Send + Sync>(
        self,
        items: &mut [T],
        compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    ) -> Result<()> {
        if cfg!(optimized_for_size) {
            return self.quicksort::<T, dyn Fn(&T, &T) -> Ordering + Sync>(items, compare, MOST_SPLITS);
        }
        self.quicksort(items, compare, MOST_SPLITS)
    }

    fn quicksort<T: Copy + Send + Sync, C: Fn(&T, &T) -> Ordering + Sync + ?Sized>(
        self,
        items: &mut [T],
        compare: &C,
        splits: u32,
    ) -> Result<()> {
        self.check()?;
        if items.len() <= PIECE || splits == 0 {
            sort_by(items, compare);
            return Ok(());
        }
        let pivot = sampled_median(items.len(), &|a, b| compare(&items[a], &items[b]));
        items.swap(0, pivot);
        let (pivot, rest) = items.split_at_mut(1);
        let has_idle_threads = self.threads() >> (MOST_SPLITS - splits).min(16) > 1 && rest.len() > 8 * PIECE;
        let middle = self.partition(rest, has_idle_threads, |item| compare(item, &pivot[0]).is_lt())?;
        // So few are below the pivot only if many equal it. Those are in their places already.
        let equal = match middle < rest.len() / 8 {
            true => self.partition(&mut rest[middle..], false, |item| compare(item, &pivot[0]).is_le())?,
            false => 0,
        };
        items.swap(0, middle);
        let (low, high) = items.split_at_mut(middle);
        let (low, high) = self.join(
            || self.quicksort(low, compare, splits - 1),
            || self.quicksort(&mut high[1 + equal..], compare, splits - 1),
        );
        low.and(high)
    }
}

/// Sorts on this thread. Items that compare equal end in no particular order.
///
/// The standard sort takes 4 kB of code for each comparison, so a build for size uses heapsort.
#[inline]
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl FnMut(&T, &T) -> Ordering) {
    if cfg!(optimized_for_size) { heapsort(items, compare) } else { items.sort_unstable_by(compare) }
}

/// [`sort_by`] for keys.
#[inline]
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// Puts the item of this `rank` in its sorted place, with none greater before it and none less after it, and gives it.
#[inline]
pub(crate) fn select_by<T>(items: &mut [T], rank: usize, compare: impl FnMut(&T, &T) -> Ordering) -> &T {
    if cfg!(optimized_for_size) {
        heapsort(items, compare)
    } else {
        _ = items.select_nth_unstable_by(rank, compare)
    }
    &items[rank]
}

/// Sorts items that are few, or nearly in order. Those that compare equal keep their order.
#[inline]
pub(crate) fn sort_by_insertion<T>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    for mut at in 1..items.len() {
        while at > 0 && compare(&items[at], &items[at - 1]).is_lt() {
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}

fn heapsort<T>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    let len = items.len();
    // The first rounds build the heap, and each later one moves its top behind it.
    for round in (0..len + len / 2).rev() {
        let (mut parent, end) = if round >= len { (round - len, len) } else { (0, round) };
        if round < len {
            items.swap(0, round);
        }
        while 2 * parent + 1 < end {
            let left = 2 * parent + 1;
            let child = left + usize::from(left + 1 < end && compare(&items[left], &items[left + 1]).is_lt());
            if compare(&items[parent], &items[child]).is_ge() {
                break;
            }
            items.swap(parent, child);
            parent = child;
        }
    }
}

/// The index of an item that is near the median.
fn sampled_median(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> usize {
    let mut sorted = Vec::with_capacity(SAMPLES);
    for sample in (0..SAMPLES).map(|rank| rank * (len / SAMPLES)) {
        sorted.insert(sorted.partition_point(|&other| compare(other, sample).is_le()), sample);
    }
    sorted[SAMPLES / 2]
}

#[cfg(test)]
mod tests {
    use super::{PIECE, heapsort};
    use crate::runtime::in_test;

    #[test]
    fn agrees_with_the_standard_sort_on_any_order() {
        let orders: [fn(u32) -> u32; 5] = [|i| i, |i| !i, |_| 7, |i| i % 3, |i| i.wrapping_mul(0x9e37_79b9) >> 12];
        for order in orders {
            let mut items: Vec<_> = (0..9 * PIECE as u32 + 1).map(order).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            for len in [0, 1, 2, 3, 1000, 1001] {
                let (mut ours, mut theirs) = (items[..len].to_vec(), items[..len].to_vec());
                heapsort(&mut ours, u32::cmp);
                theirs.sort_unstable();
                assert_eq!(ours, theirs);
            }
            in_test(2, |task| task.sort_by(&mut items, &u32::cmp));
            assert!(items == expected);
        }
    }
}
