//! The umbrellas of a whole leaf at once, a point in each vector lane.
//!
//! The lanes of a register share one list of candidates, so nothing is shuffled and nothing branches. Arithmetic
//! is in `f32` with a bound on its error: a lane with a near-tie, a rim or a ball that reaches past the
//! candidates gives up, and is left to the exact path.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};

use super::exact::MAX_RADIUS;
use super::offsets::{Batch, Offsets, box_offsets};
use super::plane::{Neighborhood, RESOLUTION, widened};
use super::wrap::{Limits, MARGIN, SLACK_ERROR, Wrap};
use crate::cloud::LEAF;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::geometry::lanes::{bits_where, fit_planes, part, registers, tangent_frame};
use crate::geometry::plane::{Moments, Plane};
use crate::geometry::power_of_two_below;

/// The most points in a lane's neighborhood. That joins scan lines about nine times as far apart as their points.
const WIDEST: usize = widened(widened(NEIGHBORHOOD));

/// Lanes first look this many reaches far. The few that have a wider ball look again.
const FIRST_RANGE: f32 = 1.55;

/// The working memory of a job, and the results for its latest leaf.
pub(super) struct Lanes {
    offsets: Offsets,
    pub neighborhoods: [Neighborhood; LEAF],
    /// The lanes whose plane and reach are final.
    pub fitted: u64,
    /// The least radius of a neighborhood before any was widened.
    pub least_reach: f64,
    pub wrap: Wrap,
}

impl Lanes {
    pub fn new() -> Self {
        let neighborhoods = [Neighborhood::default(); LEAF];
        Self { offsets: Offsets::new(), neighborhoods, fitted: 0, least_reach: 0.0, wrap: Wrap::new() }
    }

    /// Leaves no lane with a result.
    pub fn clear(&mut self) {
        (self.fitted, self.wrap.done) = (0, 0);
    }

    /// Solves a full leaf with at most [`MAX_CANDIDATES`](super::offsets::MAX_CANDIDATES) candidates.
    #[inline(always)]
    pub fn solve<S: Simd>(&mut self, simd: S, batch: &Batch) {
        let scale = power_of_two_below(batch.radius).recip();
        let (count, radius) = (batch.candidates.len(), (batch.radius * scale) as f32 * (1.0 - MARGIN));
        self.offsets.measure(simd, batch, scale);
        let [_, nearest2, .., mut reach2] = self.offsets.least::<S, NEIGHBORHOOD>(simd);
        self.least_reach = f64::from(reach2.reduce_min().sqrt()) / scale;
        // Far smaller offsets than the batch's could underflow.
        let in_range = nearest2.simd_gt(1e-12).to_bitmask();
        let (mut size, mut wider) = (NEIGHBORHOOD, None);
        let (normal, starved) = loop {
            self.offsets.shortlist(simd, None, first_range2(reach2));
            let normal = self.fit(simd, batch, reach2);
            let spans = u64::from(bits_where(&self.neighborhoods, |own| own.plane.spans));
            let starved = reach2.sqrt().simd_gt(radius).to_bitmask();
            self.fitted = in_range & spans & !starved;
            let narrow = in_range & !spans & !starved;
            size = widened(size);
            // Along a lone line there are few candidates, and widening finds no plane.
            if narrow == 0 || size > WIDEST || count < 3 * LEAF {
                break (normal, starved);
            }
            let lengths2 = match wider {
                Some(known) => known,
                None => *wider.insert(self.offsets.least::<S, WIDEST>(simd)),
            };
            reach2 = mask32x16::from_bitmask(simd, narrow).select(lengths2[size - 1], reach2);
        };
        let (reach, nearest) = (reach2.sqrt(), (nearest2 / reach2).sqrt());
        for (lane, own) in self.neighborhoods.iter_mut().enumerate() {
            (own.reach, own.nearest) = ((f64::from(reach[lane]) / scale) as f32, nearest[lane]);
        }
        (self.wrap.done, self.wrap.starved) = (0, starved);
        if self.fitted == 0 {
            return;
        }
        let (frame, to_box) = (tangent_frame(normal), box_offsets(simd, batch, scale));
        let widest = reach * (2.0 * MAX_RADIUS as f32 * (1.0 - MARGIN));
        let unit_error = f32x16::splat(simd, SLACK_ERROR) / nearest2.sqrt();
        let mut limits = Limits { unit_error, widest, range: reach * (FIRST_RANGE * (1.0 - MARGIN)), radius, to_box };
        let mut lanes = self.fitted;
        while lanes != 0 {
            lanes = self.wrap.run(simd, &self.offsets, lanes, &frame, &limits);
            if lanes != 0 {
                let range2 =
                    mask32x16::from_bitmask(simd, lanes).select(reach2 * (2.0 * MAX_RADIUS as f32).powi(2), reach2);
                self.offsets.shortlist(simd, Some(first_range2(reach2)), range2);
                limits.range = widest;
            }
        }
    }

    /// The moments of the rounded offsets within each lane's reach.
    #[inline(always)]
    fn moments<S: Simd>(&self, simd: S, reach2: f32x16<S>) -> Moments<f32x16<S>> {
        let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
        let mut moments = [f32x16::splat(simd, 0.0); 10];
        for (lanes, list) in registers::<S>().zip(&self.offsets.shortlists) {
            let reach2 = part(simd, &reach2, &lanes);
            let (magnify, mut sums) = (S::f32s::splat(simd, RESOLUTION) / reach2.sqrt(), [zero; 10]);
            for offset in self.offsets.listed(list) {
                let inside = part(simd, &offset.length2, &lanes).simd_le(reach2);
                let weight = inside.select(magnify, zero);
                let x = (part(simd, &offset.x, &lanes) * weight).round_ties_even();
                let y = (part(simd, &offset.y, &lanes) * weight).round_ties_even();
                let z = (part(simd, &offset.z, &lanes) * weight).round_ties_even();
                let [count, sx, sy, sz, xx, xy, xz, yy, yz, zz] = sums;
                // Every product and sum is a whole number below 2²⁴, so fusing them changes nothing.
                sums = [
                    count + inside.select(one, zero),
                    sx + x,
                    sy + y,
                    sz + z,
                    x.mul_add(x, xx),
                    x.mul_add(y, xy),
                    x.mul_add(z, xz),
                    y.mul_add(y, yy),
                    y.mul_add(z, yz),
                    z.mul_add(z, zz),
                ];
            }
            for (row, sum) in moments.iter_mut().zip(sums) {
                sum.store_slice(&mut row.as_mut_slice()[lanes.clone()]);
            }
        }
        moments
    }

    /// Fills in the planes, and gives the normals that the umbrellas use.
    #[inline(always)]
    fn fit<S: Simd>(&mut self, simd: S, batch: &Batch, reach2: f32x16<S>) -> [f32x16<S>; 3] {
        let sums = self.moments(simd, reach2);
        let (mut normal, roughness, spans) = fit_planes(&sums, RESOLUTION);
        for (lane, Neighborhood { plane, .. }) in self.neighborhoods.iter_mut().enumerate() {
            if let Some(given) = batch.cloud.normal((batch.first + lane) as u32) {
                [normal[0][lane], normal[1][lane], normal[2][lane]] = given;
            }
            let normal = [normal[0][lane], normal[1][lane], normal[2][lane]];
            *plane = Plane { normal, roughness: roughness[lane], spans: spans[lane] };
        }
        normal
    }
}

#[inline(always)]
fn first_range2<S: Simd>(reach2: f32x16<S>) -> f32x16<S> {
    reach2 * FIRST_RANGE * FIRST_RANGE
}
