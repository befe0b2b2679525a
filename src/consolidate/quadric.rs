//! Fits a height field of degree two to the points in a ball. Unlike a plane, it does not shrink a curved
//! surface.

use fearless_simd::prelude::*;

use super::batch::{Batch, ONE, Sums};
use crate::geometry::lanes::{dot, fit_planes, larger, tangent_frame};

/// Added to the diagonal of the normal equations, as a share of the total weight. It keeps the fit flat
/// in a direction that the points say nothing about, as between two scan lines.
const RIDGE: f32 = 1e-4;

/// A cell weighs as much as its points, up to this many.
const HEAVIEST: u32 = 32;

/// Two cells face opposite ways when the product of their cosines to the normal is below minus this.
const OPPOSED: f32 = 0.05;

/// The powers of u and v in each term of the height field.
const TERMS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

/// A fitted surface, and how well the cells bear it out. Lengths are in radii of the ball.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fit {
    pub sheet: Sheet,
    /// About half the number of cells in the ball.
    pub support: f32,
    /// Their lesser variance along the surface: 0.17 in a whole sheet, 0.05 at its rim, and less on a rod.
    pub breadth: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sheet {
    /// A unit normal, of either sign.
    pub normal: [f32; 3],
    /// From the ball's center to the surface, along the normal.
    pub height: f32,
    /// An estimate of the standard deviation of the points about the surface.
    pub deviation: f32,
}

/// A cell as each ball sees it.
#[derive(Clone, Copy)]
struct Sample<S: Simd> {
    at: [S::f32s; 3],
    weight: S::f32s,
    cell: u32,
}

pub(super) struct HeightField<S: Simd> {
    band: f32,
    /// The first `len` are those of the latest batch.
    samples: Vec<Sample<S>>,
    len: usize,
}

impl<S: Simd> HeightField<S> {
    /// If `band` is not zero, only the cells this near the plane through the center count, in radii.
    pub fn banded(band: f32) -> Self {
        Self { band, samples: Vec::new(), len: 0 }
    }

    /// Gives the fits of as many of the batch's balls as there is room for.
    #[inline(always)]
    pub fn fit(&mut self, simd: S, batch: &Batch<S>, fits: &mut [Option<Fit>]) {
        let (normal, support) = self.tangent_plane(simd, batch);
        self.drop_other_side(simd, batch, &normal);
        if self.band > 0.0 {
            self.keep_band(simd, &normal);
        }
        let (weight, breadth, coefficients) = self.height_field(simd, normal);
        // The fit itself absorbs the variance of about four of these weighted points.
        let deviation = (self.residuals(simd, &coefficients) / weight * support / (support - 4.0).max(0.5)).sqrt();
        for (lane, fit) in fits.iter_mut().enumerate() {
            let normal = [normal[0][lane], normal[1][lane], normal[2][lane]];
            let sheet = Sheet { normal, height: coefficients[0][lane], deviation: deviation[lane] };
            *fit = Some(Fit { sheet, support: support[lane], breadth: breadth[lane] });
        }
    }

    /// Stores the offsets, and gives the normal of their least-squares plane.
    #[inline(always)]
    fn tangent_plane(&mut self, simd: S, batch: &Batch<S>) -> ([S::f32s; 3], S::f32s) {
        let (zero, room) = (S::f32s::splat(simd, 0.0), self.samples.len().max(batch.candidates.len()));
        self.samples.resize(room, Sample { at: [zero; 3], weight: zero, cell: 0 });
        // Many candidates are in no ball. They are written and not counted, which takes no branch.
        let mut len = 0;
        for &cell in batch.candidates {
            let (at, weight) = batch.offset(simd, cell);
            self.samples[len] = Sample { at, weight, cell };
            len += usize::from(weight.simd_gt(0.0).any_true());
        }
        self.len = len;
        let (mut sums, mut support) = (Sums::new(simd), Sums::new(simd));
        for Sample { at, weight, cell } in &mut self.samples[..len] {
            support.add([*weight * ONE]);
            *weight *= ONE * batch.cells.members.count(*cell as usize).min(HEAVIEST) as f32 / HEAVIEST as f32;
            let ([x, y, z], w) = (*at, *weight);
            let (wx, wy, wz) = (w * x, w * y, w * z);
            sums.add([w, wx, wy, wz, wx * x, wx * y, wx * z, wy * y, wy * z, wz * z]);
        }
        let [x, y, z] = fit_planes(&sums.totals(simd), 1.0).0;
        // Points on a line have no plane, and any will do.
        let known = z.simd_eq(z) & x.simd_eq(x) & y.simd_eq(y);
        ([known.select(x, zero), known.select(y, zero), known.select(z, zero + 1.0)], support.totals(simd)[0])
    }

    #[inline(always)]
    fn keep_band(&mut self, simd: S, normal: &[S::f32s; 3]) {
        for Sample { at, weight, .. } in &mut self.samples[..self.len] {
            let height = dot(at, normal) * self.band.recip();
            let share = larger(S::f32s::splat(simd, 1.0) - height * height, S::f32s::splat(simd, 0.0));
            *weight = *weight * share * share;
        }
    }

    /// Takes the weight from the cells that face the other way than a ball's own: the other side of a thin wall.
    #[inline(always)]
    fn drop_other_side(&mut self, simd: S, batch: &Batch<S>, normal: &[S::f32s; 3]) {
        let Some(facings) = &batch.cells.facings else { return };
        let (side, zero) = (dot(&batch.facing, normal), S::f32s::splat(simd, 0.0));
        for Sample { weight, cell, .. } in &mut self.samples[..self.len] {
            let [x, y, z] = facings[*cell as usize];
            let theirs = normal[0] * x + normal[1] * y + normal[2] * z;
            *weight = (theirs * side).simd_lt(-OPPOSED).select(zero, *weight);
        }
    }

    /// Turns the samples into the plane's frame. Gives their total weight, their breadth and the fit's coefficients.
    #[inline(always)]
    fn height_field(&mut self, simd: S, normal: [S::f32s; 3]) -> (S::f32s, S::f32s, [S::f32s; 6]) {
        let frame = tangent_frame(normal);
        let (mut powers, mut heights) = (Sums::new(simd), Sums::new(simd));
        for Sample { at, weight, .. } in &mut self.samples[..self.len] {
            *at = [dot(at, &frame[0]), dot(at, &frame[1]), dot(at, &normal)];
            let ([u, v, h], w) = (*at, *weight);
            let (wu, wv) = (w * u, w * v);
            let (uu, uv, vv) = (wu * u, wu * v, wv * v);
            let (uuu, uuv, uvv, vvv) = (uu * u, uu * v, uv * v, vv * v);
            powers.add([w, wu, wv, uu, uv, vv, uuu, uuv, uvv, vvv, uuu * u, uuu * v, uuv * v, uvv * v, vvv * v]);
            heights.add([w * h, wu * h, wv * h, uu * h, uv * h, vv * h]);
        }
        let powers = powers.totals(simd);
        let mut matrix = [[powers[0]; 6]; 6];
        for (row, [a, b]) in TERMS.into_iter().enumerate() {
            for (column, [c, d]) in TERMS.into_iter().enumerate() {
                let degree = a + b + c + d;
                matrix[row][column] = powers[degree * (degree + 1) / 2 + b + d];
            }
            matrix[row][row] += powers[0] * RIDGE + 1e-9;
        }
        let (total, mean_u, mean_v) = (powers[0], powers[1] / powers[0], powers[2] / powers[0]);
        let (uu, uv, vv) = (
            powers[3] / total - mean_u * mean_u,
            powers[4] / total - mean_u * mean_v,
            powers[5] / total - mean_v * mean_v,
        );
        let breadth = (uu + vv - ((uu - vv) * (uu - vv) + uv * uv * 4.0).sqrt()) * 0.5;
        (total, breadth, solve::<S>(matrix, heights.totals(simd)))
    }

    /// The weighted sum of the squared residuals.
    #[inline(always)]
    fn residuals(&self, simd: S, c: &[S::f32s; 6]) -> S::f32s {
        // Residuals are magnified, and capped at half the radius, to keep their digits.
        const MAGNIFY: f32 = 4.0;
        let mut sums = Sums::new(simd);
        for &Sample { at: [u, v, h], weight, .. } in &self.samples[..self.len] {
            let residual = h - (c[0] + u * (c[1] + u * c[3] + v * c[4]) + v * (c[2] + v * c[5]));
            let square = residual * residual * MAGNIFY;
            let square = square.simd_lt(1.0).select(square, S::f32s::splat(simd, 1.0));
            sums.add([weight * square]);
        }
        sums.totals(simd)[0] * (1.0 / MAGNIFY)
    }
}

/// Gaussian elimination, which needs no pivoting on a positive definite matrix.
#[inline(always)]
fn solve<S: Simd>(mut matrix: [[S::f32s; 6]; 6], mut values: [S::f32s; 6]) -> [S::f32s; 6] {
    for pivot in 0..6 {
        let (own, value) = (matrix[pivot], values[pivot]);
        for row in 0..6 {
            if row == pivot {
                continue;
            }
            let factor = matrix[row][pivot] / own[pivot];
            for column in (0..6).filter(|&column| column > pivot) {
                matrix[row][column] -= factor * own[column];
            }
            values[row] -= factor * value;
        }
    }
    for (row, value) in values.iter_mut().enumerate() {
        *value /= matrix[row][row];
    }
    values
}
