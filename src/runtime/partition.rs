//! Moving the items that pass a test to the front, on one thread or on all.

use super::Task;
use crate::error::Result;

/// The items in one job.
const JOB: usize = 1 << 14;

impl Task<'_> {
    /// Puts the items that are `low` first, in no particular order, and gives their number. Sharing the work adds half
    /// to it, so it is shared only `in_parallel`.
    #[inline]
    pub fn partition<T: Copy + Send>(
        self,
        items: &mut [T],
        in_parallel: bool,
        low: impl Fn(&T) -> bool + Sync,
    ) -> Result<usize> {
        if !in_parallel || cfg!(optimized_for_size) {
            return Ok(partition(items, &low));
        }
        self.partition_by_jobs(items, &|items| partition(items, &low))
    }

    #[inline(never)]
    fn partition_by_jobs<T: Send>(self, items: &mut [T], job: &(dyn Fn(&mut [T]) -> usize + Sync)) -> Result<usize> {
        let lows = self.map(items.chunks_mut(JOB), |items| Ok(job(items)))?;
        self.unite_lows(items, JOB, &lows).map(|()| lows.iter().sum())
    }

    /// Finishes a partition in which each `job` of the items has put its own `lows` first. The runs that are on the wrong
    /// side change places.
    pub fn unite_lows<T: Send>(self, items: &mut [T], job: usize, lows: &[usize]) -> Result<()> {
        let (middle, mut early, mut late, mut pairs) =
            (lows.iter().sum::<usize>(), self.buffer(), self.buffer(), self.buffer());
        for ((items, &count), start) in items.chunks_mut(job).zip(lows).zip((0..).step_by(job)) {
            let before = middle.saturating_sub(start).min(items.len());
            if count < before { early.push(&mut items[count..before]) } else { late.push(&mut items[before..count]) }?;
        }
        while let Some((high, low)) = early.last_mut().zip(late.last_mut()) {
            let len = high.len().min(low.len());
            pairs.extend(high.split_off_mut(..len).zip(low.split_off_mut(..len)))?;
            if high.is_empty() {
                early.pop()
            } else {
                late.pop()
            };
        }
        self.for_each(pairs.iter_mut(), |(high, low)| {
            high.swap_with_slice(low);
            Ok(())
        })
    }
}

/// Lomuto's scheme, which swaps always and so has no branch to predict.
#[inline]
fn partition<T: Copy>(items: &mut [T], low: &impl Fn(&T) -> bool) -> usize {
    let mut count = items.iter().take_while(|item| low(item)).count();
    for at in count + 1..items.len() {
        // Two borrows show the compiler that the items are apart, and it swaps them in registers.
        let (before, rest) = items.split_at_mut(at);
        let is_low = low(&rest[0]);
        std::mem::swap(&mut before[count], &mut rest[0]);
        count += usize::from(is_low);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::JOB;
    use crate::runtime::in_test;

    #[test]
    fn keeps_every_item_and_puts_the_low_ones_first() {
        let tests: [fn(&u32) -> bool; 5] = [|_| true, |_| false, |i| i % 3 == 0, |&i| i > 40_000, |&i| i % 20_000 < 99];
        for (low, in_parallel) in tests.into_iter().flat_map(|low| [(low, false), (low, true)]) {
            let all: Vec<u32> = (0..4 * JOB as u32 + 7).collect();
            let mut items = all.clone();
            let count = in_test(2, |task| task.partition(&mut items, in_parallel, low));
            assert!(items[..count].iter().all(low) && !items[count..].iter().any(low));
            items.sort_unstable();
            assert!(items == all);
        }
    }
}
