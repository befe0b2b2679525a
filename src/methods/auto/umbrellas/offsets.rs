//! The candidates of a leaf, as each of its points sees them from its vector lane.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, f64x8};

use crate::cloud::Cloud;
use crate::geometry::Aabb;
use crate::geometry::lanes::{MOST_REGISTERS, Places, Row, part, registers};

/// The most candidates. A candidate's number must fit in the low byte of a key.
pub(super) const MAX_CANDIDATES: usize = 256;

/// A leaf, and every point within `radius` of its box.
pub(super) struct Batch<'a> {
    pub cloud: &'a Cloud,
    pub first: usize,
    pub bounds: Aabb,
    pub radius: f64,
    pub candidates: &'a [u32],
}

/// One candidate as each lane sees it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Offset {
    pub x: Row,
    pub y: Row,
    pub z: Row,
    pub length2: Row,
}

/// The numbers of the candidates that are in range of a register's lanes.
pub(super) struct Shortlist {
    /// A number is written before it is known to belong, so there is room for one more.
    pub numbers: [u8; MAX_CANDIDATES + 1],
    pub len: usize,
}

pub(super) struct Offsets {
    /// The first `count` are those of the latest batch.
    offsets: Vec<Offset>,
    count: usize,
    pub shortlists: [Shortlist; MOST_REGISTERS],
}

impl Offsets {
    pub fn new() -> Self {
        let shortlists = [const { Shortlist { numbers: [0; _], len: 0 } }; _];
        Self { offsets: vec![Offset::default(); MAX_CANDIDATES], count: 0, shortlists }
    }

    /// Takes a batch, with its lengths times `scale`.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, batch: &Batch, scale: f64) {
        self.count = batch.candidates.len();
        let own = own_coordinates(simd, batch, scale);
        for (offset, &candidate) in self.offsets.iter_mut().zip(batch.candidates) {
            let point = batch.cloud.point(candidate) * scale;
            let (x, y, z) =
                (towards(simd, own[0], point.x), towards(simd, own[1], point.y), towards(simd, own[2], point.z));
            *offset = Offset {
                x: x.to_array(),
                y: y.to_array(),
                z: z.to_array(),
                length2: (x * x + y * y + z * z).to_array(),
            };
        }
    }

    /// The least `N` squared lengths, in order.
    #[inline(always)]
    pub fn least<S: Simd, const N: usize>(&self, simd: S) -> [f32x16<S>; N] {
        let mut least = [f32x16::splat(simd, 0.0); N];
        for lanes in registers::<S>() {
            // Non-negative floats order as their bits do, and integer minima have the shorter latency.
            let mut sorted = [S::i32s::splat(simd, f32::MAX.to_bits().cast_signed()); N];
            for offset in &self.offsets[..self.count] {
                let mut carried: S::i32s = part(simd, &offset.length2, &lanes).bitcast();
                for kept in &mut sorted {
                    (*kept, carried) = ((*kept).min(carried), (*kept).max(carried));
                }
            }
            for (row, kept) in least.iter_mut().zip(sorted) {
                kept.bitcast::<S::f32s>().store_slice(&mut row.as_mut_slice()[lanes.clone()]);
            }
        }
        least
    }

    /// Lists, for each register, the offsets that are within the root of some lane's `range2`.
    /// The lists for an `earlier` range are kept, and added to.
    #[inline(always)]
    pub fn shortlist<S: Simd>(&mut self, simd: S, earlier: Option<f32x16<S>>, range2: f32x16<S>) {
        for (lanes, list) in registers::<S>().zip(&mut self.shortlists) {
            let (range2, mut len) = (part(simd, &range2, &lanes), if earlier.is_some() { list.len } else { 0 });
            for (number, offset) in self.offsets[..self.count].iter().enumerate() {
                let length2 = part(simd, &offset.length2, &lanes);
                let is_listed = match &earlier {
                    Some(earlier) => length2.simd_le(part(simd, earlier, &lanes)).any_true(),
                    None => false,
                };
                list.numbers[len] = number as u8;
                len += usize::from(length2.simd_le(range2).any_true() & !is_listed);
            }
            list.len = len;
        }
    }

    /// The offsets on a shortlist.
    #[inline(always)]
    pub fn listed<'a>(&'a self, list: &'a Shortlist) -> impl Iterator<Item = &'a Offset> {
        let offsets = &self.offsets[..MAX_CANDIDATES];
        list.numbers[..list.len].iter().map(move |&number| &offsets[usize::from(number)])
    }
}

#[inline(always)]
fn own_coordinates<S: Simd>(simd: S, batch: &Batch, scale: f64) -> [[f64x8<S>; 2]; 3] {
    let mut own = Places::of(simd, &batch.cloud.points[batch.first..]).0;
    for half in own.as_flattened_mut() {
        *half *= scale;
    }
    own
}

/// The difference is taken before it is rounded, so it is the same in any batch and after any exact shift.
#[inline(always)]
fn towards<S: Simd>(simd: S, own: [f64x8<S>; 2], coordinate: f64) -> f32x16<S> {
    let target = f64x8::splat(simd, coordinate);
    (target - own[0]).narrow(target - own[1])
}

/// For each axis, the offsets to the low and high sides of the leaf's box.
#[inline(always)]
pub(super) fn box_offsets<S: Simd>(simd: S, batch: &Batch, scale: f64) -> [[f32x16<S>; 2]; 3] {
    let own = own_coordinates(simd, batch, scale);
    let mut offsets = [[f32x16::splat(simd, 0.0); 2]; 3];
    for axis in 0..3 {
        offsets[axis] = [
            towards(simd, own[axis], batch.bounds.low[axis] * scale),
            towards(simd, own[axis], batch.bounds.high[axis] * scale),
        ];
    }
    offsets
}
