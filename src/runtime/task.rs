//! One running call: its threads, its share of the progress bar, and its memory.
//!
//! All parallel work goes through a [`Task`]. Calling rayon directly would, on one thread, start its
//! global pool, whose threads outlive the library.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicPtr, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use fearless_simd::Level;

use super::{Buffer, Context, Stage, float_state, pool, trace};
use crate::error::Result;

/// The items in one job of a loop over cheap items: enough to hide the cost of scheduling.
pub(super) const GRAIN: usize = 1 << 14;

/// Cuts `0..len` into consecutive ranges of `step` or, for the last, fewer.
pub(crate) fn ranges(len: usize, step: usize) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
    (0..len).step_by(step).map(move |start| start..len.min(start + step))
}

/// What to dispatch on for `level`. In a build for size it is a constant, so each kernel is compiled only once.
#[inline(always)]
pub(crate) fn compiled(level: Level) -> Level {
    if cfg!(optimized_for_size) { Level::baseline() } else { level }
}

/// Pushes what it finds in a range of indices.
type Finder<'a, T> = dyn Fn(Range<usize>, &mut Buffer<T>) -> Result<()> + Sync + 'a;

/// Holds a job, or its result. No two threads ever want the same one.
type Slot<T> = Mutex<Option<T>>;

#[inline(never)]
fn take<T>(slot: &Slot<T>) -> Option<T> {
    slot.lock().unwrap_or_else(PoisonError::into_inner).take()
}

/// A handle on the running call, cheap to copy.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    context: &'a Context,
    threads: usize,
    /// The vector instructions to use. No result depends on them.
    pub simd: Level,
    /// The part of the call's progress that this piece of work covers.
    span: (f32, f32),
    /// Whether its parallel loops report their progress.
    paced: bool,
}

impl Task<'_> {
    /// Runs `work` as one call: in the default floating-point state, and on private threads that have
    /// all ended when this returns.
    pub fn run<T: Send>(context: &Context, stage: Stage, work: impl FnOnce(Task<'_>) -> Result<T> + Send) -> Result<T> {
        /// Also after a panic, no stage is left announced.
        struct Running<'a>(&'a Context);
        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.set_stage(Stage::Idle);
                trace::print();
            }
        }

        float_state::with_default(|| {
            context.restart_progress();
            context.check()?;
            let wanted = context.budget.threads_that_fit(|| context.threads())?;
            context.set_stage(stage);
            let _running = Running(context);
            let result = pool::run(wanted, |threads| {
                work(Task { context, threads, simd: Level::new(), span: (0.0, 1.0), paced: false })
            })?;
            context.raise_progress(1.0);
            Ok(result)
        })
    }

    pub fn threads(self) -> usize {
        self.threads
    }

    /// What to dispatch on.
    #[inline(always)]
    pub fn level(self) -> Level {
        compiled(self.simd)
    }

    /// Fails when the call is cancelled. Loops call this at least every few milliseconds.
    #[inline]
    pub fn check(self) -> Result<()> {
        self.context.check()
    }

    /// Announces `stage`.
    pub fn enter(self, stage: Stage) -> Self {
        self.context.set_stage(stage);
        self
    }

    /// Starts on some of `total` equal units of this task's work, and gives the task for them.
    pub fn share(self, units: Range<usize>, total: usize) -> Self {
        self.advance(units.start, total);
        let at = |done: usize| self.at(done as f32 / total as f32);
        Self { span: (at(units.start), at(units.end)), ..self }
    }

    /// The task for the one parallel loop that takes most of this one's time, and so reports its progress.
    pub fn paced(self) -> Self {
        Self { paced: true, ..self }
    }

    /// Reports that `done` of `total` equal units of this task's work are done.
    pub fn advance(self, done: usize, total: usize) {
        self.advance_to(done as f32 / total as f32);
    }

    /// Reports that `fraction` of this task's work is done.
    pub fn advance_to(self, fraction: f32) {
        self.context.raise_progress(self.at(fraction));
    }

    fn at(self, fraction: f32) -> f32 {
        self.span.0 + fraction.min(1.0) * (self.span.1 - self.span.0)
    }

    /// The cheap items in one job of a loop over `len`. A short loop has smaller jobs, so that all threads get some.
    fn grain(self, len: usize) -> usize {
        (len / (8 * self.threads)).clamp(GRAIN / 16, GRAIN)
    }

    /// Runs both closures, side by side if a thread is free.
    pub fn join<A: Send, B: Send>(self, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
        let (mut a, mut b, mut results) = (Some(a), Some(b), (None, None));
        self.fork(&mut || results.0 = a.take().map(|a| a()), &mut || results.1 = b.take().map(|b| b()));
        results.0.zip(results.1).expect("both halves of a join run")
    }

    /// The one call of rayon's scheduler. Every loop reaches it through `dyn`, since a copy of rayon for
    /// each closure would make the library twice as large and four times as slow to compile.
    fn fork(self, a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
        if self.threads == 1 {
            a();
            b();
        } else {
            rayon::join(a, b);
        }
    }

    /// Runs `job` on each index until one fails, and gives the failure with the lowest index.
    fn spread(self, count: usize, job: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
        let (done, failed) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        self.halve(0..count, &failed, &|index| {
            self.check()?;
            job(index)?;
            if self.paced {
                self.advance(done.fetch_add(1, Relaxed) + 1, count);
            }
            Ok(())
        })
    }

    fn halve(
        self,
        indices: Range<usize>,
        failed: &AtomicUsize,
        job: &(dyn Fn(usize) -> Result<()> + Sync),
    ) -> Result<()> {
        if indices.is_empty() || failed.load(Relaxed) < indices.start {
            return Ok(());
        }
        if indices.len() == 1 {
            return job(indices.start).inspect_err(|_| _ = failed.fetch_min(indices.start, Relaxed));
        }
        let middle = indices.start + indices.len() / 2;
        let (low, high) = self
            .join(|| self.halve(indices.start..middle, failed, job), || self.halve(middle..indices.end, failed, job));
        low.and(high)
    }

    /// Runs `work` on each job in parallel, and gives the results in the jobs' order. A job should
    /// take from 0.1 to 10 ms: cancelling is checked between jobs.
    pub fn map<J: Send, R: Send>(
        self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let jobs = self.slots(&mut jobs.into_iter())?;
        self.results(jobs.len(), &|index| take(&jobs[index]).map(&work).transpose())
    }

    /// [`map`](Self::map) with no results.
    pub fn for_each<J: Send>(
        self,
        jobs: impl IntoIterator<Item = J>,
        work: impl Fn(J) -> Result<()> + Sync,
    ) -> Result<()> {
        let jobs = self.slots(&mut jobs.into_iter())?;
        self.spread(jobs.len(), &|index| take(&jobs[index]).map_or(Ok(()), &work))
    }

    /// Compiled once for each type of job, not for each caller.
    #[inline(never)]
    fn slots<J>(self, jobs: &mut dyn Iterator<Item = J>) -> Result<Buffer<Slot<J>>> {
        self.collect(jobs.map(|job| Mutex::new(Some(job))))
    }

    /// The same for each type of result.
    #[inline(never)]
    fn results<R: Send>(self, count: usize, job: &(dyn Fn(usize) -> Result<Option<R>> + Sync)) -> Result<Vec<R>> {
        let slots = self.collect((0..count).map(|_| Mutex::new(None)))?;
        self.spread(count, &|index| {
            job(index).map(|result| *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = result)
        })?;
        let mut results = self.with_capacity(count)?;
        slots.iter().filter_map(take).try_for_each(|result| results.push(result))?;
        Ok(results.into_vec())
    }

    /// An empty buffer.
    pub fn buffer<T>(self) -> Buffer<T> {
        Buffer::new(self.context.budget.clone())
    }

    /// An empty buffer with room for `capacity` items.
    pub fn with_capacity<T>(self, capacity: usize) -> Result<Buffer<T>> {
        let mut buffer = self.buffer();
        buffer.reserve(capacity)?;
        Ok(buffer)
    }

    /// A buffer of `items`.
    pub fn collect<T>(self, items: impl IntoIterator<Item = T>) -> Result<Buffer<T>> {
        let mut buffer = self.buffer();
        buffer.extend(items)?;
        Ok(buffer)
    }

    /// A buffer of `item(0)`, `item(1)` and so on, computed in parallel. For cheap items.
    pub fn tabulate<T: Send>(self, len: usize, item: impl Fn(usize) -> T + Sync) -> Result<Buffer<T>> {
        let mut buffer = self.buffer();
        self.extend_with(&mut buffer, len, item)?;
        Ok(buffer)
    }

    /// [`tabulate`](Self::tabulate) for items that take microseconds, such as searches, with scratch space for them.
    pub fn tabulate_with<T: Clone + Default + Send + Sync, S: Default>(
        self,
        len: usize,
        item: impl Fn(usize, &mut S) -> T + Sync,
    ) -> Result<Buffer<T>> {
        const JOB: usize = GRAIN / 64;
        let mut items = self.filled(len, T::default())?;
        self.for_each(items.chunks_mut(JOB).enumerate(), |(job, items)| {
            let mut scratch = S::default();
            (job * JOB..).zip(items).for_each(|(index, place)| *place = item(index, &mut scratch));
            Ok(())
        })?;
        Ok(items)
    }

    /// Grows `buffer` to `len` items as [`tabulate`](Self::tabulate) would, with `item(index)` at each
    /// new index.
    pub fn extend_with<T: Send>(
        self,
        buffer: &mut Buffer<T>,
        len: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<()> {
        let first = buffer.len();
        let more = len.saturating_sub(first);
        buffer.reserve(more)?;
        let start = AtomicPtr::new(buffer.storage().as_mut_ptr());
        let grain = self.grain(more);
        self.spread(more.div_ceil(grain), &|job| {
            let (start, from) = (start.load(Relaxed), first + job * grain);
            for index in from..len.min(from + grain) {
                // SAFETY: there is room for `len` items, and no other job has this index.
                unsafe { start.add(index).write(item(index)) };
            }
            Ok(())
        })?;
        // SAFETY: every job succeeded, so each of the `more` slots was written.
        unsafe { buffer.storage().set_len(first + more) };
        Ok(())
    }

    /// For a buffer that one thread fills, and that is about to get `more` items: now and then has all threads touch its
    /// next megabytes of room. The system takes longer to provide a page than it takes to fill it.
    #[cfg(feature = "io")]
    pub fn touch_ahead<T: Send>(self, buffer: &mut Buffer<T>, more: usize) -> Result<()> {
        let (page, job) = ((1 << 12) / size_of::<T>(), (4 << 20) / size_of::<T>());
        let until_due = (buffer.len() + 1).next_multiple_of(self.threads * job) - buffer.len();
        let room = buffer.storage().spare_capacity_mut().get_mut(until_due..);
        let Some(room) = room.filter(|_| more >= until_due && self.threads > 1) else { return Ok(()) };
        self.for_each(room.chunks_mut(job).take(self.threads), |room| {
            room.iter_mut().step_by(page).for_each(|slot| *slot = std::mem::MaybeUninit::zeroed());
            Ok(())
        })
    }

    /// A buffer of `len` copies of `value`.
    pub fn filled<T: Clone + Send + Sync>(self, len: usize, value: T) -> Result<Buffer<T>> {
        self.tabulate(len, |_| value.clone())
    }

    /// The items that `find` pushes for each of `0..len`, in that order, found in parallel.
    pub fn gather<T: Copy + Send + Sync>(
        self,
        len: usize,
        find: impl Fn(usize, &mut Buffer<T>) -> Result<()> + Sync,
    ) -> Result<Buffer<T>> {
        self.gather_erased(len, &|mut range, found| range.try_for_each(|index| find(index, found)))
    }

    #[inline(never)]
    fn gather_erased<T: Copy + Send + Sync>(self, len: usize, find: &Finder<T>) -> Result<Buffer<T>> {
        let pieces = self.map(ranges(len, self.grain(len)), |range| {
            let mut found = self.buffer();
            find(range, &mut found).map(|()| found)
        })?;
        self.concat(pieces)
    }

    /// The items of all `pieces`, copied in parallel.
    pub fn concat<T: Copy + Send + Sync>(self, pieces: Vec<Buffer<T>>) -> Result<Buffer<T>> {
        let mut all = self.buffer();
        self.append(&mut all, pieces).map(|()| all)
    }

    /// Copies the items of all `pieces` to the end of `all`, in parallel.
    pub fn append<T: Copy + Send + Sync>(self, all: &mut Buffer<T>, pieces: Vec<Buffer<T>>) -> Result<()> {
        let mut ends = self.collect(pieces.iter().map(|piece| piece.len()))?;
        (1..ends.len()).for_each(|at| ends[at] += ends[at - 1]);
        let (earlier, len) = (all.len(), ends.last().copied().unwrap_or(0));
        all.reserve(len)?;
        let start = AtomicPtr::new(all.storage().as_mut_ptr().wrapping_add(earlier));
        // A few items are not worth waking a thread for.
        Self { threads: if len < GRAIN { 1 } else { self.threads }, paced: false, ..self }.spread(
            pieces.len(),
            &|at| {
                let piece = &pieces[at];
                // SAFETY: there is room for `len` more items, and no other job has those that end here.
                unsafe {
                    start
                        .load(Relaxed)
                        .add(ends[at] - piece.len())
                        .copy_from_nonoverlapping(piece.as_ptr(), piece.len())
                };
                Ok(())
            },
        )?;
        // SAFETY: every job succeeded, so each slot was written.
        unsafe { all.storage().set_len(earlier + len) };
        Ok(())
    }
}

/// Runs `work` as a call on `threads` threads, for unit tests.
#[cfg(test)]
pub(crate) fn in_test<T: Send>(threads: usize, work: impl FnOnce(Task<'_>) -> Result<T> + Send) -> T {
    let context = Context::new();
    context.set_threads(threads);
    Task::run(&context, Stage::Build, work).expect("the work succeeds")
}

/// Every level of vector instructions that this processor has, for unit tests.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let between = [None; 0];
    [Level::baseline(), best].into_iter().chain(between.into_iter().flatten()).collect()
}
