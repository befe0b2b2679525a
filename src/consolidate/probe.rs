//! What the neighbors of one point, at one level, tell of the surface.

use std::f32::consts::SQRT_2;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, u32x16};
use nalgebra::{Cholesky, Matrix6, U6, Vector3, Vector6};

use super::levels::Subset;
use super::lines;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Nearest};
use crate::geometry::lanes::{LANES, counting};
use crate::geometry::plane::{Plane, moments};
use crate::runtime::Task;

/// The neighbors in a probe. A quadric's residual is then known to an eighth.
pub(super) const PROBED: usize = 40;

/// Points lie along a line when their lesser variance in the plane is below this share of the greater.
const NARROW: f32 = 0.25;

/// A point is at a rim when the centroid is this many radii from it. A straight rim gives 0.42, and chance 0.1.
const LOPSIDED: f32 = 0.27;

/// A scan line is looked at alone when the next is this many radii away: 4.6 times as far as its points.
const WIDE_GAP: f32 = 0.6;

/// Whiteness is measured in probes thicker than this.
const FAINTEST: f32 = 0.02;

/// Layers are looked for in probes thicker than this, in this many turns.
const THINNEST_LAYERS: f32 = 0.03;
const TURNS: usize = 3;

/// Lengths but the first are in radii.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Probe {
    /// The distance to the farthest neighbor.
    pub radius: f64,
    /// The deviation from their quadric. Points that fill a ball have 0.39.
    pub thickness: f32,
    /// The deviation of the innermost from their plane, in their own radius. Points that fill a ball have 0.28.
    pub roughness: f32,
    /// The share of the thickness that is left when they are taken for two layers: half for noise, and none for the
    /// sides of a clean wall.
    pub unlayered: f32,
    /// How much the residuals of nearest neighbors differ: 1 for noise, and less for a shape, however rough.
    pub whiteness: f32,
    /// How far the point itself is from the quadric.
    pub height: f32,
    /// The distance to the next scan line, or about a spacing where there are none.
    pub gap: f32,
    /// The deviation across a scan line that is not smooth, or else zero.
    pub jitter: f32,
    pub is_narrow: bool,
    pub is_lopsided: bool,
}

impl Probe {
    /// Whether the neighbors lie all around the point.
    pub fn is_whole(&self) -> bool {
        !self.is_narrow && !self.is_lopsided
    }

    /// The deviation in the cloud's unit.
    pub fn deviation(&self) -> f64 {
        self.radius * f64::from(self.thickness)
    }

    /// Probes the cloud itself, or a `level` of it. The neighbors come in a fixed order, and so do the sums.
    pub fn at(task: Task, cloud: &Cloud, level: Option<&Subset>, index: u32, near: &mut Nearest) -> Self {
        let center = cloud.point(index);
        match level {
            Some(level) => level.nearest(&center, PROBED, near),
            None => cloud.nearest(&center, PROBED, near),
        }
        level
            .iter()
            .for_each(|level| near.iter_mut().for_each(|other| other.index = level.indices[other.index as usize]));
        let radius = near[near.len() - 1].distance2.sqrt();
        let (mut offsets, mut count) = ([Vector3::zeros(); PROBED], near.len());
        for (offset, other) in offsets.iter_mut().zip(near.iter()) {
            *offset = ((cloud.point(other.index) - center) / radius).cast::<f32>();
        }
        let plane = |offsets: &[Vector3<f32>]| Plane::fit(moments(offsets.iter().map(|&offset| offset.into())), 1.0);
        let roughness = plane(&offsets[..NEIGHBORHOOD]).roughness / offsets[NEIGHBORHOOD - 1].norm();
        let gap = lines::gap(&offsets);
        let plane = plane(&offsets);
        let is_on_a_line = level.is_none() && (gap > WIDE_GAP || !plane.spans);
        let jitter = if is_on_a_line { lines::jitter(&offsets) } else { 0.0 };
        let normal = Vector3::from(plane.normal);
        if !normal.iter().all(|coordinate| coordinate.is_finite()) {
            return Self { radius, is_narrow: true, ..Self::default() };
        }
        // The other side of a thin wall is another surface.
        let side = |index: u32| cloud.facing(index).map_or(0.0, |facing| Vector3::from(facing).dot(&normal));
        if side(index) != 0.0 {
            count = 0;
            for at in (0..near.len()).filter(|&at| side(near[at].index) * side(index) >= 0.0) {
                (offsets[count], count) = (offsets[at], count + 1);
            }
        }
        if count == 0 {
            return Self { radius, is_narrow: true, ..Self::default() };
        }
        Self {
            radius,
            gap,
            jitter,
            roughness: if roughness.is_nan() { 0.0 } else { roughness },
            ..Self::fitted(task, &offsets[..count], &normal, level.is_none() && !is_on_a_line, !cloud.has_facing())
        }
    }

    fn fitted(
        task: Task,
        offsets: &[Vector3<f32>],
        normal: &Vector3<f32>,
        may_be_white: bool,
        may_be_wall: bool,
    ) -> Self {
        /// Keeps the fit flat in a direction that the points say nothing about.
        const RIDGE: f32 = 1e-3;
        let (count, across) = (offsets.len() as f32, normal.cross(&Vector3::ith(normal.iamin(), 1.0)).normalize());
        let (along, mean) = (normal.cross(&across), offsets.iter().sum::<Vector3<f32>>() / count);
        let sample = |offset: &Vector3<f32>| {
            let (u, v) = ((offset - mean).dot(&across), (offset - mean).dot(&along));
            (Vector6::new(1.0, u, v, u * u, u * v, v * v), (offset - mean).dot(normal))
        };
        let samples: [Height; PROBED] = std::array::from_fn(|at| offsets.get(at).map(sample).unwrap_or_default());
        let (samples, mut matrix) = (&samples[..offsets.len()], Matrix6::identity() * RIDGE);
        for (terms, _) in samples {
            for (column, factor) in matrix.data.0.iter_mut().zip(terms.data.0[0]) {
                column.iter_mut().zip(terms.data.0[0]).for_each(|(sum, term)| *sum += factor * term);
            }
        }
        let fitter = Fitter { samples, factor: matrix.cholesky() };
        let quadric = fitter.fit(|sample| sample.1);
        let sum: f32 = samples.iter().map(|sample| residual(sample, &quadric).abs()).sum();
        // The mean residual, unlike its square, is not carried away by one stray. This makes it a deviation.
        let thickness = 1.253 * sum / (count * (count - 6.0).max(1.0)).sqrt();
        let (uu, uv, vv) = (matrix[(1, 1)], matrix[(1, 2)], matrix[(2, 2)]);
        let spread = ((uu - vv) * (uu - vv) + 4.0 * uv * uv).sqrt();
        Self {
            thickness,
            unlayered: if may_be_wall && thickness > THINNEST_LAYERS { fitter.off_layers(quadric) / sum } else { 1.0 },
            whiteness: if may_be_white && thickness > FAINTEST {
                dispatch!(task.level(), simd => differences(simd, samples, &quadric)) / (SQRT_2 * sum)
            } else {
                0.0
            },
            height: residual(&sample(&Vector3::zeros()), &quadric).abs(),
            is_narrow: uu + vv - spread < NARROW * (uu + vv + spread),
            is_lopsided: mean.norm_squared() - mean.dot(normal).powi(2) > LOPSIDED * LOPSIDED,
            ..Self::default()
        }
    }
}

/// A neighbor's terms in a quadric, and its height.
type Height = (Vector6<f32>, f32);

fn residual((terms, height): &Height, quadric: &Vector6<f32>) -> f32 {
    height - terms.dot(quadric)
}

/// The sum of the differences between each residual and that of the nearest other sample along the surface.
#[inline(always)]
fn differences<S: Simd>(simd: S, samples: &[Height], quadric: &Vector6<f32>) -> f32 {
    const ROOM: usize = PROBED.next_multiple_of(LANES);
    let (mut us, mut vs, mut residuals, mut nearest) = ([9.0; ROOM], [9.0; ROOM], [0.0; 64], [0; ROOM]);
    for (at, sample) in samples.iter().enumerate() {
        (us[at], vs[at], residuals[at]) = (sample.0[1], sample.0[2], residual(sample, quadric));
    }
    for first in (0..ROOM).step_by(LANES) {
        let (u, v) = (f32x16::from_slice(simd, &us[first..][..LANES]), f32x16::from_slice(simd, &vs[first..][..LANES]));
        let (own, mut least) = (counting(simd, first as u32), u32x16::splat(simd, u32::MAX));
        for at in 0..PROBED {
            // Non-negative floats order as their bits do, and the last few bits make room for the number.
            let distance2 = (u - us[at]) * (u - us[at]) + (v - vs[at]) * (v - vs[at]);
            least = own.simd_eq(at as u32).select(least, least.min(distance2.bitcast::<u32x16<S>>() & !63 | at as u32));
        }
        least.store_slice(&mut nearest[first..][..LANES]);
    }
    (0..samples.len()).map(|own| (residuals[own] - residuals[nearest[own] as usize & 63]).abs()).sum()
}

/// Fits quadrics to values at the samples.
struct Fitter<'a> {
    samples: &'a [Height],
    /// Of the normal equations.
    factor: Option<Cholesky<f32, U6>>,
}

impl Fitter<'_> {
    #[inline]
    fn fit(&self, value: impl Fn(&Height) -> f32) -> Vector6<f32> {
        let sums = self.samples.iter().map(|sample| sample.0 * value(sample)).sum();
        self.factor.map_or(Vector6::zeros(), |factor| factor.solve(&sums))
    }

    /// The sum of the distances from the nearer of two quadrics. Their `middle` and half their gap are fitted in turns.
    fn off_layers(&self, mut middle: Vector6<f32>) -> f32 {
        let mut half_gap = self.fit(|sample| residual(sample, &middle).abs());
        for _ in 0..TURNS {
            middle = self.fit(|sample| sample.1 - sample.0.dot(&half_gap).copysign(residual(sample, &middle)));
            half_gap = self.fit(|sample| residual(sample, &middle).abs());
        }
        self.samples.iter().map(|sample| (residual(sample, &middle).abs() - sample.0.dot(&half_gap)).abs()).sum()
    }
}
