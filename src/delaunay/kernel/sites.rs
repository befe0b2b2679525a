//! The points during construction, and the claims by which threads keep out of each other's way.
//!
//! A thread may destroy a cell when it holds all its finite vertices, and relink a face when it holds
//! that face's. So holding two vertices of a cell is enough to keep it from changing, and a thread that
//! holds its cavity can read the cells around it freely.
//!
//! A claim names a worker and its current epoch. It outlasts the insertion, since the next point needs
//! mostly the same vertices, and starting a new epoch releases all of a worker's claims with one store.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task};

/// The most workers: a claim has eight bits for the worker's number.
pub(super) const MAX_WORKERS: usize = 1 << 8;

const WORKER_SHIFT: u32 = 8;
const EPOCH: u64 = 1 << 16;

/// The distance between two workers' infinite vertices, which keeps them on cache lines of their own.
const INFINITE_STRIDE: usize = 4;

/// A point, and a word that holds from the top an epoch, a worker and a label for that worker's use.
#[repr(align(32))]
pub(super) struct Site {
    pub point: Point,
    claim: AtomicU64,
}

impl Site {
    #[inline(always)]
    pub fn label(&self) -> usize {
        usize::from(self.claim.load(Relaxed) as u8)
    }
}

/// A worker's current claim, with no label.
#[repr(align(128))]
struct Current(AtomicU64);

/// The points, followed by an infinite vertex for each worker, at NaN.
pub(super) struct Sites {
    sites: Buffer<Site>,
    finite: usize,
    current: Vec<Current>,
}

impl Sites {
    /// The sites of `points` and then, if there is one, of `extra`.
    pub fn new(task: Task, points: &[Point], extra: Option<Point>, workers: usize) -> Result<Self> {
        let finite = points.len() + usize::from(extra.is_some());
        let point = |index| points.get(index).copied().or(extra.filter(|_| index < finite));
        let site = |index| Site { point: point(index).unwrap_or(Point::repeat(f64::NAN)), claim: AtomicU64::new(0) };
        let sites = task.tabulate(finite + INFINITE_STRIDE * workers, site)?;
        let current = (0..workers as u64).map(|worker| Current(AtomicU64::new(EPOCH | worker << WORKER_SHIFT)));
        Ok(Self { sites, finite, current: current.collect() })
    }

    pub fn claims_of(&self, worker: usize) -> Claims<'_> {
        let sites = &self.sites[..=self.finite + INFINITE_STRIDE * worker];
        Claims { sites, current: &self.current, mine: self.current[worker].0.load(Relaxed) }
    }
}

/// One worker's view of the sites.
#[derive(Clone, Copy)]
pub(super) struct Claims<'a> {
    /// The last is this worker's infinite vertex, which no other claims.
    sites: &'a [Site],
    current: &'a [Current],
    mine: u64,
}

impl<'a> Claims<'a> {
    #[inline(always)]
    pub fn site(&self, vertex: u32) -> &'a Site {
        // SAFETY: `claims_of` makes the slice from an inclusive range, so it has a last item.
        unsafe { self.sites.get_unchecked((vertex as usize).min(self.sites.len() - 1)) }
    }

    #[inline(always)]
    pub fn points(&self, [a, b, c, d]: [u32; 4]) -> [&'a Point; 4] {
        [&self.site(a).point, &self.site(b).point, &self.site(c).point, &self.site(d).point]
    }

    /// Claims `vertex` and labels it, unless another worker holds it.
    #[inline(always)]
    pub fn claim(&self, vertex: u32, label: u8) -> bool {
        let word = &self.site(vertex).claim;
        let seen = word.load(Relaxed);
        if (seen ^ self.mine) >> WORKER_SHIFT != 0 {
            let lapsed = self.current_of(seen).load(Acquire) > seen;
            if !lapsed || word.compare_exchange(seen, self.mine, AcqRel, Relaxed).is_err() {
                return false;
            }
        }
        word.store(self.mine | u64::from(label), Relaxed);
        true
    }

    pub fn release_all(&mut self) {
        self.mine += EPOCH;
        self.current_of(self.mine).store(self.mine, Release);
    }

    #[inline(always)]
    fn current_of(&self, claim: u64) -> &AtomicU64 {
        &self.current[usize::from((claim >> WORKER_SHIFT) as u8)].0
    }
}
