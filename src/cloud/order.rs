//! The order of a k-d tree: each half of a run is the lower or the higher along its longest axis, and each leaf is sorted.
//!
//! Only indices move, each with its coordinates rounded to whole *keys*, in columns that are counted and split in vectors.
//! Keys order as the coordinates do. Where they are too close to decide, the points themselves do, so the order is exact.

use std::cmp::Ordering;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16, u32x16};

use crate::error::Result;
use crate::geometry::lanes::keep;
use crate::geometry::{Aabb, Point, lexicographic};
use crate::runtime::{Buffer, Task, select_by, sort_by};

/// The points in a leaf. Leaf `k` holds those from `k * LEAF` on.
pub(crate) const LEAF: usize = 16;

/// The points that are split at a time, in the cache.
const JOB: usize = 1 << 13;

/// Threads share a pass over more points than this.
const SHARED: usize = 1 << 15;

/// The keys of a box's longest side run from zero to this.
const FULL: u32 = 1 << 30;

/// A key is off by less than this: by its rounding, and by one for each split at which it was tied.
const ERROR: u32 = 40;

/// A run whose keys span less than this is worth measuring again.
const COARSE: u32 = 1 << 16;

/// The keys that fill up the last leaf. They are above all others, and so stay last.
const PADDING: u32 = i32::MAX as u32;

/// How many of a node's points are in its lower half: those of half its leaves, so none in a leaf.
#[inline]
pub(super) fn lower_half(points: usize) -> usize {
    points.div_ceil(LEAF) / 2 * LEAF
}

/// A point on its way into a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub point: Point,
    pub source: u32,
}

impl Entry {
    /// A total order, in which only identical points fall back on their input order.
    #[inline]
    pub(super) fn compare(&self, other: &Self) -> Ordering {
        lexicographic(&self.point, &other.point).then(self.source.cmp(&other.source))
    }
}

/// The indices `0..len`, in the order of a tree over their entries. They are within `bounds`, if that is given.
pub(crate) fn order(
    task: Task,
    len: usize,
    bounds: Option<Aabb>,
    entry: &(dyn Fn(usize) -> Entry + Sync),
) -> Result<Buffer<u32>> {
    let padded = len.next_multiple_of(LEAF);
    let mut indices = task.tabulate(padded, |index| index as u32)?;
    if len > 0 {
        let mut keys = task.filled(3 * padded + LEAF, PADDING)?;
        let aligned = keys.as_ptr().align_offset(size_of::<[u32; LEAF]>()).min(LEAF);
        let (x, rest) = keys[aligned..][..3 * padded].split_at_mut(padded);
        let (y, z) = rest.split_at_mut(padded);
        let (sorter, mut run) = (Sorter { task, entry }, Run { columns: [x, y, z, &mut indices], len });
        let bounds = bounds.map_or_else(|| sorter.bounds(&mut run), Ok)?;
        sorter.measure(&mut run, &bounds)?;
        sorter.sort(run, &mut Room::new(task))?;
    }
    indices.truncate(len);
    Ok(indices)
}

/// The `chosen` indices, or all of `0..len`, in the order of a tree over their points.
pub(super) fn order_among(
    task: Task,
    len: usize,
    chosen: Option<&[u32]>,
    bounds: Option<Aabb>,
    point: impl Fn(usize) -> Point + Sync,
) -> Result<Buffer<u32>> {
    let order = order(task, chosen.map_or(len, <[u32]>::len), bounds, &|at| {
        let source = chosen.map_or(at as u32, |chosen| chosen[at]);
        Entry { point: point(source as usize), source }
    })?;
    match chosen {
        Some(chosen) => task.picked(chosen, &order, |&index| index),
        None => Ok(order),
    }
}

/// Consecutive points, in whole leaves.
struct Run<'a> {
    /// Their keys along each axis, and then their indices.
    columns: [&'a mut [u32]; 4],
    /// Those that are not padding.
    len: usize,
}

impl<'a> Run<'a> {
    #[inline]
    fn borrow(&mut self) -> Run<'_> {
        let [x, y, z, indices] = &mut self.columns;
        Run { columns: [x, y, z, indices], len: self.len }
    }

    #[inline]
    fn half(&self) -> usize {
        lower_half(self.len)
    }

    #[inline]
    fn split_at(self, at: usize) -> [Self; 2] {
        let [x, y, z, indices] = self.columns;
        let (x, y, z, indices) = (x.split_at_mut(at), y.split_at_mut(at), z.split_at_mut(at), indices.split_at_mut(at));
        let len = self.len.min(at);
        [
            Self { columns: [x.0, y.0, z.0, indices.0], len },
            Self { columns: [x.1, y.1, z.1, indices.1], len: self.len - len },
        ]
    }
}

/// One thread's working memory.
struct Room {
    highs: Buffer<u32>,
    /// Each with its place in the run.
    ties: Buffer<(Entry, usize)>,
}

impl Room {
    fn new(task: Task) -> Self {
        Self { highs: task.buffer(), ties: task.buffer() }
    }
}

struct Sorter<'a> {
    task: Task<'a>,
    entry: &'a (dyn Fn(usize) -> Entry + Sync),
}

impl Sorter<'_> {
    fn sort(&self, mut run: Run, room: &mut Room) -> Result<()> {
        let half = run.half();
        if half == 0 {
            self.sort_leaf(run);
            return Ok(());
        }
        let (axis, span) = self.longest_axis(&mut run)?;
        let cut = self.cut(&mut run, axis, span, room)?;
        if run.len <= JOB {
            self.partition(&mut run, axis, cut, &mut room.highs)?;
            return run.split_at(half).into_iter().try_for_each(|run| self.sort(run, room));
        }
        self.partition_by_jobs(&mut run, axis, cut)?;
        let [low, high] = run.split_at(half);
        let (low, high) = self.task.join(|| self.sort(low, room), || self.sort(high, &mut Room::new(self.task)));
        low.and(high)
    }

    /// That axis, and the least and the greatest key along it.
    fn longest_axis(&self, run: &mut Run) -> Result<(usize, [u32; 2])> {
        let all = [0, FULL + ERROR];
        let spans = [self.span(run, 0, all)?, self.span(run, 1, all)?, self.span(run, 2, all)?];
        let [x, y, z] = spans.map(|[least, greatest]| greatest - least);
        let (longest, second) = (x.max(y).max(z), x.min(y).max(x.max(y).min(z)));
        if longest - second > 2 * ERROR {
            let axis = usize::from(y == longest) + 2 * usize::from(z == longest);
            return Ok((axis, spans[axis]));
        }
        let bounds = self.bounds(run)?;
        if longest < COARSE {
            self.measure(run, &bounds)?;
        }
        let axis = bounds.extent().imax();
        Ok((axis, self.span(run, axis, all)?))
    }

    /// A key that the lower half is below. Where keys are tied across the middle, those of the higher points are raised.
    fn cut(&self, run: &mut Run, axis: usize, [least, greatest]: [u32; 2], room: &mut Room) -> Result<u32> {
        /// After so many guesses, every other one halves the keys instead.
        const TRUSTED: usize = 6;
        // Two keys, each with the number that are below it.
        let (half, mut low, mut high, mut guesses) = (run.half(), (least, 0), (greatest + 1, run.len), 0);
        while high.0 - low.0 > 1 {
            guesses += 1;
            let is_trusted = guesses <= TRUSTED || guesses % 2 == 0;
            let share = if is_trusted { (half - low.1) as f32 / (high.1 - low.1) as f32 } else { 0.5 };
            let key = (low.0 + (share * (high.0 - low.0) as f32) as u32).max(low.0 + 1).min(high.0 - 1);
            let count = self.count_below(run, axis, key)?;
            if count == half {
                return Ok(key);
            }
            let is_in_a_gap = (count == low.1) | (count == high.1);
            (low, high) = std::hint::select_unpredictable(count < half, ((key, count), high), (low, (key, count)));
            if is_in_a_gap {
                let [least, greatest] = self.span(run, axis, [low.0, high.0 - 1])?;
                (low.0, high.0) = (least, greatest + 1);
            }
        }
        room.ties.truncate(0);
        for (at, _) in run.columns[axis].iter().enumerate().filter(|(_, key)| **key == low.0) {
            if room.ties.len().is_multiple_of(JOB) {
                self.task.check()?;
            }
            room.ties.push(((self.entry)(run.columns[3][at] as usize), at))?;
        }
        let along = |a: &Entry, b: &Entry| a.point[axis].partial_cmp(&b.point[axis]).unwrap_or(Ordering::Equal);
        select_by(&mut room.ties, half - low.1, |(a, _), (b, _)| along(a, b).then_with(|| a.compare(b)));
        room.ties[half - low.1..].iter().for_each(|&(_, at)| run.columns[axis][at] = high.0);
        Ok(high.0)
    }

    /// Merges what `work` makes of each part of a run.
    #[inline]
    fn pass<R: Send>(&self, run: &mut Run, work: impl Fn(&mut Run) -> R + Sync, merge: fn(R, R) -> R) -> Result<R> {
        if run.len <= SHARED { Ok(work(run)) } else { self.shared_pass(run, &work, merge) }
    }

    fn shared_pass<R: Send>(
        &self,
        run: &mut Run,
        work: &(dyn Fn(&mut Run) -> R + Sync),
        merge: fn(R, R) -> R,
    ) -> Result<R> {
        if run.len <= SHARED {
            return self.task.check().map(|()| work(run));
        }
        let half = run.half();
        let [mut low, mut high] = run.borrow().split_at(half);
        let (low, high) =
            self.task.join(|| self.shared_pass(&mut low, work, merge), || self.shared_pass(&mut high, work, merge));
        Ok(merge(low?, high?))
    }

    fn bounds(&self, run: &mut Run) -> Result<Aabb> {
        let point = |&index: &u32| (self.entry)(index as usize).point;
        self.pass(run, |run| Aabb::around(run.columns[3][..run.len].iter().map(point)), |a, b| a.union(&b))
    }

    /// Gives the points keys that fill their `bounds`. If those are not finite, all keys are zero.
    fn measure(&self, run: &mut Run, bounds: &Aabb) -> Result<()> {
        let scale = (f64::from(FULL) / bounds.extent().max()).min(f64::MAX);
        let measure = |Run { columns: [x, y, z, indices], len }: &mut Run| {
            for (at, &index) in indices[..*len].iter().enumerate() {
                let place = ((self.entry)(index as usize).point - bounds.low) * scale;
                [x[at], y[at], z[at]] = [place.x, place.y, place.z].map(|place| (place as u32).min(FULL));
            }
        };
        self.pass(run, measure, |(), ()| ())
    }

    /// The least and the greatest of the keys from `least` to `greatest`, which must be some.
    #[inline]
    fn span(&self, run: &mut Run, axis: usize, [least, greatest]: [u32; 2]) -> Result<[u32; 2]> {
        // A key that is out of range on one side wraps round there, and is the farthest from the other.
        let margins = |run: &mut Run| {
            dispatch!(self.task.level(), simd => {
                let [mut low, mut high] = [u32x16::splat(simd, u32::MAX); 2];
                for keys in run.columns[axis].as_chunks().0 {
                    let keys = u32x16::load_array_ref(simd, keys);
                    (low, high) = (low.min(keys - least), high.min(u32x16::splat(simd, greatest) - keys));
                }
                [low.reduce_min(), high.reduce_min()]
            })
        };
        let [low, high] = self.pass(run, margins, |a, b| [a[0].min(b[0]), a[1].min(b[1])])?;
        Ok([least + low, greatest - high])
    }

    #[inline]
    fn count_below(&self, run: &mut Run, axis: usize, cut: u32) -> Result<usize> {
        let count = |run: &mut Run| {
            dispatch!(self.task.level(), simd => {
                let mut count = 0;
                for keys in run.columns[axis].as_chunks().0 {
                    count += below(simd, keys, cut).count_ones() as usize;
                }
                count
            })
        };
        self.pass(run, count, |a, b| a + b)
    }

    /// Puts the points that are below `cut` first, and gives their number. The others keep their order.
    fn partition(&self, run: &mut Run, axis: usize, cut: u32, highs: &mut Buffer<u32>) -> Result<usize> {
        let padded = run.columns[axis].len();
        if highs.len() < padded {
            highs.resize(padded, 0)?;
        }
        let [x, y, z, indices] = &mut run.columns;
        let (keys, others) = match axis {
            0 => (x, [y, z, indices]),
            1 => (y, [x, z, indices]),
            _ => (z, [x, y, indices]),
        };
        Ok(dispatch!(self.task.level(), simd => {
            for column in others {
                partition_column(simd, column, Some(keys), cut, highs);
            }
            partition_column(simd, keys, None, cut, highs)
        }))
    }

    fn partition_by_jobs(&self, run: &mut Run, axis: usize, cut: u32) -> Result<()> {
        let mut rest = Some(run.borrow());
        let jobs = std::iter::from_fn(|| {
            let all = rest.take().filter(|rest| rest.len > 0)?;
            let len = JOB.min(all.columns[0].len());
            let [job, later] = all.split_at(len);
            rest = Some(later);
            Some(job)
        });
        let lows = self.task.map(jobs, |mut job| self.partition(&mut job, axis, cut, &mut self.task.buffer()))?;
        run.columns.iter_mut().try_for_each(|column| self.task.unite_lows(column, JOB, &lows))
    }

    /// Sorts by [`Entry::compare`]. As a rule x decides, and counting the lesser ones takes no branch.
    fn sort_leaf(&self, Run { columns: [x, _, _, indices], len }: Run) {
        let (keys, unsorted): ([u32; LEAF], [u32; LEAF]) = (x.as_chunks().0[0], indices.as_chunks().0[0]);
        let ranks = dispatch!(self.task.level(), simd => {
            let mut ranks = [0; LEAF];
            for (rank, &key) in ranks.iter_mut().zip(&keys) {
                *rank = below(simd, &keys, key).count_ones() as usize;
            }
            ranks
        });
        if ranks.iter().sum::<usize>() == LEAF * (LEAF - 1) / 2 {
            return ranks.into_iter().zip(unsorted).for_each(|(rank, index)| indices[rank] = index);
        }
        let mut entries: [_; LEAF] = std::array::from_fn(|at| {
            let index = unsorted[at.min(len - 1)];
            ((self.entry)(index as usize), index as usize)
        });
        sort_by(&mut entries[..len], |(a, _), (b, _)| a.compare(b));
        indices.iter_mut().zip(entries).for_each(|(index, (_, sorted))| *index = sorted as u32);
    }
}

/// Puts first the values whose `keys` are below `cut`, and gives their number. With no keys they are their own.
#[inline(always)]
fn partition_column<S: Simd>(simd: S, column: &mut [u32], keys: Option<&[u32]>, cut: u32, highs: &mut [u32]) -> usize {
    let (len, mut count) = (column.len(), 0);
    for leaf in 0..len / LEAF {
        let values = column.as_chunks().0[leaf];
        let lanes = below(simd, keys.map_or(&values, |keys| &keys.as_chunks().0[leaf]), cut);
        keep::<S, S::u32s>(simd, &values, lanes, &mut column[count..count + LEAF]);
        keep::<S, S::u32s>(simd, &values, !lanes, &mut highs[leaf * LEAF - count..][..LEAF]);
        count += lanes.count_ones() as usize;
    }
    column[count..].copy_from_slice(&highs[..len - count]);
    count
}

/// A bit for each of `keys` that is below `cut`.
#[inline(always)]
fn below<S: Simd>(simd: S, keys: &[u32; LEAF], cut: u32) -> u32 {
    u32x16::load_array_ref(simd, keys).bitcast::<i32x16<S>>().simd_lt(cut as i32).to_bitmask() as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::scramble;
    use crate::runtime::{in_test, levels};

    /// The order by its definition.
    fn sort_plainly(entries: &mut [Entry]) {
        let (axis, half) =
            (Aabb::around(entries.iter().map(|entry| entry.point)).extent().imax(), entries.len().div_ceil(LEAF) / 2);
        if half == 0 {
            return entries.sort_by(Entry::compare);
        }
        entries.sort_by(|a, b| a.point[axis].total_cmp(&b.point[axis]).then(a.compare(b)));
        let (low, high) = entries.split_at_mut(half * LEAF);
        [low, high].into_iter().for_each(sort_plainly);
    }

    #[test]
    fn splits_are_at_the_median_among_ties_and_beside_a_distant_stray() {
        let kinds = [(1 << 40, 0.0), (7, 0.0), (900, 0.0), (1, 0.0), (1 << 40, 1e19), (1 << 40, 1e40)];
        for (values, stray) in kinds.into_iter().chain([(1 << 40, f64::NEG_INFINITY)]) {
            for len in [10, 16, 17, 1000, 2 * SHARED + 5] {
                let point = |at: u64| Point::from([0, 1, 2].map(|axis| (scramble(3 * at + axis) % values) as f64));
                let mut entries: Vec<_> =
                    (0..len as u32).map(|source| Entry { point: point(source.into()), source }).collect();
                entries[9].point.y += stray;
                let mut expected = entries.clone();
                sort_plainly(&mut expected);
                for simd in levels() {
                    let found = in_test(2, |mut task| {
                        task.simd = simd;
                        order(task, len, None, &|index| entries[index])
                    });
                    assert!(found.iter().eq(expected.iter().map(|entry| &entry.source)), "{len} of {values}, {stray}");
                }
            }
        }
    }
}
