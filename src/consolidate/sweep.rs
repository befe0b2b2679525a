//! Runs a vector kernel over many balls, sixteen at a time, with one search for each batch.
//!
//! Kernels sum whole numbers, so a ball's result does not depend on its batch, on the order of the points
//! or on the processor.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, f64x8, i32x16};

use super::cells::Cells;
use crate::error::Result;
use crate::geometry::lanes::LANES;
use crate::geometry::{Aabb, Point};
use crate::runtime::Task;

/// The most points in a ball. Their terms, each at most 1 in units of [`ONE`], sum without overflow.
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

/// What is computed for each ball.
pub(super) trait Kernel {
    type Output: Copy;

    fn run<S: Simd>(&mut self, simd: S, batch: &Batch<S>) -> [Self::Output; LANES];
}

/// Sixteen balls, and points that include all those inside them.
pub(super) struct Batch<'a, S: Simd> {
    pub cells: &'a Cells,
    /// The cell that each ball is for.
    pub own: [usize; LANES],
    pub candidates: &'a [u32],
    centers: [[f64x8<S>; 2]; 3],
    /// The reciprocals of the radii.
    scales: [f64x8<S>; 2],
}

impl<'a, S: Simd> Batch<'a, S> {
    #[inline(always)]
    fn new(simd: S, cells: &'a Cells, balls: &[Ball], candidates: &'a [u32]) -> Self {
        let mut columns = [[0.0; LANES]; 4];
        for lane in 0..LANES {
            let Ball { center, radius, .. } = balls[lane.min(balls.len() - 1)];
            [columns[0][lane], columns[1][lane], columns[2][lane], columns[3][lane]] =
                [center.x, center.y, center.z, radius.recip()];
        }
        let mut vectors = [[f64x8::splat(simd, 0.0); 2]; 4];
        for (halves, column) in vectors.iter_mut().zip(&columns) {
            *halves = [f64x8::from_slice(simd, &column[..8]), f64x8::from_slice(simd, &column[8..])];
        }
        let own = std::array::from_fn(|lane| balls[lane.min(balls.len() - 1)].cell);
        Self { cells, own, candidates, centers: [vectors[0], vectors[1], vectors[2]], scales: vectors[3] }
    }

    /// A point's offset from each center, in that ball's radii, and its weight there: 1 at the center and
    /// 0 from just inside the ball's surface on. Where the weight is zero, so is the offset.
    #[inline(always)]
    pub fn offset(&self, simd: S, candidate: u32) -> ([f32x16<S>; 3], f32x16<S>) {
        let (point, zero) = (self.cells.points[candidate as usize], f32x16::splat(simd, 0.0));
        let mut offset = [zero; 3];
        for (axis, [low, high]) in self.centers.iter().enumerate() {
            let target = f64x8::splat(simd, point[axis]);
            offset[axis] = ((target - *low) * self.scales[0]).narrow((target - *high) * self.scales[1]);
        }
        let [x, y, z] = offset;
        let weight = f32x16::splat(simd, 0.999) - (x * x + y * y + z * z);
        let inside = weight.simd_gt(0.0);
        ([inside.select(x, zero), inside.select(y, zero), inside.select(z, zero)], inside.select(weight, zero))
    }
}

/// `N` exact sums for each lane.
pub(super) struct Sums<S: Simd, const N: usize>([i32x16<S>; N]);

impl<S: Simd, const N: usize> Sums<S, N> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([i32x16::splat(simd, 0); N])
    }

    /// Adds terms in units of [`ONE`].
    #[inline(always)]
    pub fn add(&mut self, terms: [f32x16<S>; N]) {
        for (sum, term) in self.0.iter_mut().zip(terms) {
            *sum += term.to_int::<i32x16<S>>();
        }
    }

    #[inline(always)]
    pub fn totals(&self, simd: S) -> [f32x16<S>; N] {
        let mut totals = [f32x16::splat(simd, 0.0); N];
        for (total, sum) in totals.iter_mut().zip(self.0) {
            *total = sum.to_float::<f32x16<S>>() * (1.0 / ONE);
        }
        totals
    }
}

/// The kernel's result for each of `balls`, or `None` where it holds over [`MAX_POINTS`]. It is fastest when consecutive
/// balls are near each other.
pub(super) fn sweep<K: Kernel>(
    task: Task,
    cells: &Cells,
    balls: &[Ball],
    mut kernel: K,
) -> Result<Vec<Option<K::Output>>> {
    let (mut all, mut candidates) = (vec![None; balls.len()], Vec::new());
    let mut pending: Vec<_> = balls.chunks(LANES).zip(all.chunks_mut(LANES)).collect();
    while let Some((balls, results)) = pending.pop() {
        task.check()?;
        let bounds = Aabb::around(balls.iter().map(|ball| ball.center));
        let radius = balls.iter().fold(0.0, |most, ball| ball.radius.max(most));
        let compact = bounds.extent().norm() <= 8.0 * radius;
        if compact && cells.tree.around(&cells.points, &bounds, radius * radius, MAX_POINTS, &mut candidates) {
            let outputs =
                dispatch!(task.level(), simd => kernel.run(simd, &Batch::new(simd, cells, balls, &candidates)));
            results.iter_mut().zip(outputs).for_each(|(result, output)| *result = Some(output));
        } else if balls.len() > 1 {
            let half = balls.len().div_ceil(2);
            pending.extend(balls.chunks(half).zip(results.chunks_mut(half)));
        }
    }
    Ok(all)
}
