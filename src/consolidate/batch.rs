//! As many balls as a vector register has lanes, and sums over the cells in them.
//!
//! The sums are of whole numbers, so a ball's result does not depend on its batch, on the order of the cells or on the
//! processor.

use fearless_simd::prelude::*;

use super::cells::Cells;
use crate::geometry::Point;
use crate::geometry::lanes::LANES;

/// The most cells in a ball. Their terms, each at most 1 in units of [`ONE`], sum without overflow.
pub(super) const MAX_POINTS: usize = 2000;

/// One, in the whole numbers that are summed.
pub(super) const ONE: f32 = (1 << 20) as f32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    /// The cell that it is for.
    pub cell: usize,
    pub center: Point,
    pub radius: f64,
}

/// A ball in each lane, and cells that include all those inside them.
pub(super) struct Batch<'a, S: Simd> {
    pub cells: &'a Cells,
    pub candidates: &'a [u32],
    /// The way that each ball's own cell faces, or zero.
    pub facing: [S::f32s; 3],
    centers: [[S::f64s; 2]; 3],
    /// The reciprocals of the radii.
    scales: [S::f64s; 2],
}

impl<'a, S: Simd> Batch<'a, S> {
    /// The last of the `balls` fills any lanes that are left.
    #[inline(always)]
    pub fn new(simd: S, cells: &'a Cells, balls: &[Ball], candidates: &'a [u32]) -> Self {
        let (mut columns, mut facing) = ([[0.0; LANES]; 4], [S::f32s::splat(simd, 0.0); 3]);
        for lane in 0..S::f32s::LEN {
            let Ball { cell, center, radius } = balls[lane.min(balls.len() - 1)];
            [columns[0][lane], columns[1][lane], columns[2][lane], columns[3][lane]] =
                [center.x, center.y, center.z, radius.recip()];
            if let Some(facings) = &cells.facings {
                [facing[0][lane], facing[1][lane], facing[2][lane]] = facings[cell];
            }
        }
        let mut vectors = [[S::f64s::splat(simd, 0.0); 2]; 4];
        for (halves, column) in vectors.iter_mut().zip(&columns) {
            for (half, numbers) in halves.iter_mut().zip(column.chunks_exact(S::f64s::LEN)) {
                *half = S::f64s::from_slice(simd, numbers);
            }
        }
        Self { cells, candidates, facing, centers: [vectors[0], vectors[1], vectors[2]], scales: vectors[3] }
    }

    /// A cell's offset from each center, in that ball's radii, and its weight there: 1 at the center and
    /// 0 from just inside the ball's surface on. Where the weight is zero, so is the offset.
    #[inline(always)]
    pub fn offset(&self, simd: S, candidate: u32) -> ([S::f32s; 3], S::f32s) {
        let (point, zero) = (self.cells.points[candidate as usize], S::f32s::splat(simd, 0.0));
        let mut offset = [zero; 3];
        for (axis, [low, high]) in self.centers.iter().enumerate() {
            let target = S::f64s::splat(simd, point[axis]);
            offset[axis] = ((target - *low) * self.scales[0]).narrow((target - *high) * self.scales[1]);
        }
        let [x, y, z] = offset;
        let weight = S::f32s::splat(simd, 0.999) - (x * x + y * y + z * z);
        let inside = weight.simd_gt(0.0);
        ([inside.select(x, zero), inside.select(y, zero), inside.select(z, zero)], inside.select(weight, zero))
    }
}

/// `N` exact sums for each lane.
pub(super) struct Sums<S: Simd, const N: usize>([S::i32s; N]);

impl<S: Simd, const N: usize> Sums<S, N> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([S::i32s::splat(simd, 0); N])
    }

    /// Adds terms in units of [`ONE`].
    #[inline(always)]
    pub fn add(&mut self, terms: [S::f32s; N]) {
        for (sum, term) in self.0.iter_mut().zip(terms) {
            *sum += term.to_int::<S::i32s>();
        }
    }

    #[inline(always)]
    pub fn totals(&self, simd: S) -> [S::f32s; N] {
        let mut totals = [S::f32s::splat(simd, 0.0); N];
        for (total, sum) in totals.iter_mut().zip(self.0) {
            *total = sum.to_float::<S::f32s>() * (1.0 / ONE);
        }
        totals
    }
}
