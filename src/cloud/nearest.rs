//! The nearest of the points that a search offers.
//!
//! A heap would branch on every point. This collects freely, culls by counting, and sorts by counting too.

use std::cmp::Ordering;
use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i32x16, u32x16};

use crate::error::{Error, Result};
use crate::geometry::lanes::{LANES, Wide, at_most, counting, keep, larger, load_wide};
use crate::geometry::{Point, lexicographic};
use crate::runtime::{select_by, sort_by, sort_by_insertion};

/// The bounds that a cull tries. On a surface the squares of the distances are spread evenly, and two or three do.
const TRIES: usize = 6;

/// The most points that are sorted by counting, which takes quadratic time. It is a power of two.
const MOST_COUNTED: usize = 512;

/// A point found by a search.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Neighbor {
    pub index: u32,
    pub distance2: f64,
}

/// Orders neighbors by distance, and then by coordinates.
#[inline]
pub(crate) fn nearer(points: &[Point], a: &Neighbor, b: &Neighbor) -> Ordering {
    // Non-negative floats order as their bits do.
    a.distance2
        .to_bits()
        .cmp(&b.distance2.to_bits())
        .then_with(|| lexicographic(&points[a.index as usize], &points[b.index as usize]))
}

/// The points that the latest search found, nearest first, and the room that the next one works in.
#[derive(Default)]
pub(crate) struct Nearest {
    found: Vec<Neighbor>,
    wanted: usize,
    /// No point that is wanted is farther than the root of this.
    bound2: f64,
    /// The first `len` of these two are the points so far.
    distances2: Vec<f64>,
    indices: Vec<u32>,
    len: usize,
}

impl Deref for Nearest {
    type Target = [Neighbor];

    #[inline]
    fn deref(&self) -> &[Neighbor] {
        &self.found
    }
}

impl DerefMut for Nearest {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Neighbor] {
        &mut self.found
    }
}

impl Nearest {
    /// Makes room for a search for `count` points, where that may be most of a cloud.
    pub fn reserve(&mut self, count: usize) -> Result<()> {
        let room = 2 * count + 32 * LANES;
        self.found
            .try_reserve(room)
            .and(self.distances2.try_reserve(room))
            .and(self.indices.try_reserve(room))
            .map_err(Error::refused)
    }

    pub fn clear(&mut self) {
        self.found.clear();
    }

    pub(super) fn begin(&mut self, wanted: usize) {
        self.clear();
        (self.wanted, self.bound2, self.len) = (wanted, f64::INFINITY, 0);
    }

    #[inline(always)]
    pub(super) fn bound2(&self) -> f64 {
        self.bound2
    }

    /// Takes the points from `first` on that have a bit in `lanes`, if they are within the bound.
    #[inline(always)]
    pub(super) fn offer<S: Simd>(&mut self, simd: S, first: u32, distances2: Wide<S>, lanes: u32) {
        if self.indices.len() < self.len + 2 * LANES {
            self.grow();
        }
        self.append(simd, counting(simd, first), distances2, lanes & at_most(distances2, self.bound2));
    }

    #[cold]
    fn grow(&mut self) {
        self.distances2.extend_from_slice(&[0.0; 12 * LANES]);
        self.indices.extend_from_slice(&[0; 12 * LANES]);
    }

    #[inline(always)]
    fn append<S: Simd>(&mut self, simd: S, indices: u32x16<S>, distances2: Wide<S>, lanes: u32) {
        let distances2 = [distances2[0].to_array(), distances2[1].to_array()];
        keep::<S, S::u32s>(simd, indices.as_slice(), lanes, &mut self.indices[self.len..][..LANES]);
        keep::<S, S::f64s>(simd, distances2.as_flattened(), lanes, &mut self.distances2[self.len..][..LANES]);
        self.len += lanes.count_ones() as usize;
    }

    /// Lowers the bound, if there are enough points for that to be worth while.
    #[inline(always)]
    pub(super) fn tighten<S: Simd>(&mut self, simd: S, points: &[Point]) {
        if self.len >= if self.bound2.is_finite() { self.crowd() } else { self.wanted } {
            self.cull(simd, points);
        }
    }

    fn crowd(&self) -> usize {
        self.wanted.saturating_mul(2).saturating_add(LANES)
    }

    /// Looks for a bound that holds the wanted number of points and a few more, and drops those beyond it.
    #[inline(always)]
    fn cull<S: Simd>(&mut self, simd: S, points: &[Point]) {
        let (len, end, spare) = (self.len, self.len.next_multiple_of(LANES), self.wanted / 8 + 4);
        self.distances2[len..][..LANES].fill(0.0);
        let mut farthest = f64x8::splat(simd, 0.0);
        for values in self.distances2[..end].chunks_exact(LANES) {
            let [first, second] = load_wide(simd, values);
            farthest = larger(farthest, larger(first, second));
        }
        self.distances2[len..][..LANES].fill(f64::NAN);
        let (mut low, mut high) = ((0.0, 0), (farthest.reduce_max(), len));
        for _ in 0..TRIES {
            if high.1 <= self.wanted.saturating_add(spare) {
                break;
            }
            let share = (self.wanted + spare / 2 - low.1) as f64 / (high.1 - low.1) as f64;
            let mut tried = (low.0 + share * (high.0 - low.0), 0);
            for values in self.distances2[..end].chunks_exact(LANES) {
                tried.1 += at_most(load_wide(simd, values), tried.0).count_ones() as usize;
            }
            (low, high) = std::hint::select_unpredictable(tried.1 < self.wanted, (tried, high), (low, tried));
        }
        (self.bound2, self.len) = (high.0, 0);
        for at in (0..end).step_by(LANES) {
            let values = load_wide(simd, &self.distances2[at..]);
            self.append(simd, u32x16::from_slice(simd, &self.indices[at..][..LANES]), values, at_most(values, high.0));
        }
        if self.len >= self.crowd() {
            self.cull_exactly(points);
        }
    }

    /// For ties, and distances that are far from even.
    #[inline(never)]
    fn cull_exactly(&mut self, points: &[Point]) {
        self.list();
        self.bound2 = select_by(&mut self.found, self.wanted - 1, |a, b| nearer(points, a, b)).distance2;
        self.len = self.wanted;
        for (at, neighbor) in self.found[..self.len].iter().enumerate() {
            (self.indices[at], self.distances2[at]) = (neighbor.index, neighbor.distance2);
        }
    }

    fn list(&mut self) {
        let all = self.indices.iter().zip(&self.distances2).take(self.len);
        self.found.clear();
        self.found.extend(all.map(|(&index, &distance2)| Neighbor { index, distance2 }));
    }

    /// Sorts the points, and keeps those that are wanted.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, points: &[Point]) {
        if self.len > 0 {
            self.cull(simd, points);
        }
        if self.len > MOST_COUNTED {
            return self.sort_many(points);
        }
        // A key is a rounded distance and a position, so that no two are equal.
        let (mut keys, scale) = ([[0; LANES]; MOST_COUNTED / LANES], self.bound2.recip());
        let keys = &mut keys[..self.len.div_ceil(LANES)];
        for (keys, at) in keys.iter_mut().zip((0..).step_by(LANES)) {
            let [first, second] = load_wide(simd, &self.distances2[at..]);
            let rounded = (first * scale).narrow(second * scale).bitcast::<i32x16<S>>() & -(MOST_COUNTED as i32);
            *keys = (rounded | counting(simd, at as u32).bitcast::<i32x16<S>>()).to_array();
        }
        self.found.resize(self.len, Neighbor::default());
        for (own, first) in keys.iter().zip((0..).step_by(LANES)) {
            let (own, mut ranks) = (i32x16::load_array(simd, *own), i32x16::splat(simd, 0));
            for &key in &keys.as_flattened()[..self.len] {
                ranks = own.simd_gt(key).select(ranks + 1, ranks);
            }
            for (rank, at) in ranks.to_array().into_iter().zip(first..self.len) {
                self.found[rank as usize] = Neighbor { index: self.indices[at], distance2: self.distances2[at] };
            }
        }
        self.settle_ties(points);
    }

    #[inline(never)]
    fn sort_many(&mut self, points: &[Point]) {
        self.list();
        sort_by(&mut self.found, |a, b| nearer(points, a, b));
        self.found.truncate(self.wanted);
    }

    /// Finishes a sort that only rounding and ties have kept from being right.
    #[inline(never)]
    fn settle_ties(&mut self, points: &[Point]) {
        sort_by_insertion(&mut self.found, |a, b| nearer(points, a, b));
        self.found.truncate(self.wanted);
    }
}
