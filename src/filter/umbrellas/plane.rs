//! The tangent plane at a point, from its nearest neighbours.
//!
//! Offsets are rounded to whole numbers before they are summed. The sums are then exact, so the plane
//! does not depend on the order of the neighbours, and the scalar and vector paths agree to the bit.

use crate::cloud::{Cloud, Neighbor};
use crate::geometry::{Point, power_of_two_below};

/// The points in a neighbourhood, the centre included: about two rings of a triangulation. Any that tie
/// with the last are in too.
pub(super) const NEIGHBORS: usize = 13;

/// A neighbourhood that lies along a line is widened, up to this many points. That joins scan lines
/// about 60 times as far apart as their points.
pub(super) const MAX_NEIGHBORS: usize = 192;

/// A neighbourhood's radius, in the whole numbers that are summed. The squares of 256 such offsets sum
/// exactly in `f32`.
pub(super) const RESOLUTION: f32 = 256.0;

/// A neighbourhood spans two directions when the product of its two larger variances is above this share
/// of their sum squared: when it is at most four times as long as wide.
const MIN_SPREAD: f32 = 0.055;

/// The sums of 1, x, y, z, xx, xy, xz, yy, yz and zz over the rounded offsets.
pub(super) type Moments<T> = [T; 10];

/// What a neighbourhood tells of the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Plane {
    /// A unit normal, of either sign.
    pub normal: [f32; 3],
    /// The neighbours' standard deviation from the plane, as a share of the neighbourhood's radius.
    pub roughness: f32,
    /// Whether the neighbours span two directions. If not, the rest means nothing.
    pub spans: bool,
}

impl Plane {
    /// The least-squares plane. Its normal is the dominant eigenvector of the covariance's adjugate, found
    /// by repeated squaring. There is no branch, so a loop over lanes becomes vector code.
    #[inline(always)]
    pub fn fit([count, x, y, z, xx, xy, xz, yy, yz, zz]: Moments<f32>) -> Self {
        let (mean_x, mean_y, mean_z) = (x / count, y / count, z / count);
        let scatter =
            [xx - x * mean_x, xy - x * mean_y, xz - x * mean_z, yy - y * mean_y, yz - y * mean_z, zz - z * mean_z];
        let covariance = with_unit_trace(scatter);
        let [a, b, c, d, e, f] = covariance;
        let adjugate = [d * f - e * e, c * e - b * f, b * e - c * d, a * f - c * c, b * c - a * e, a * d - b * b];
        let [a, b, c, d, e, f] = squared(squared(squared(with_unit_trace(adjugate))));
        let pick = |first: f32, second: f32, third: f32| {
            if (a >= d) & (a >= f) {
                first
            } else if d >= f {
                second
            } else {
                third
            }
        };
        let (x, y, z) = (pick(a, b, c), pick(b, d, e), pick(c, e, f));
        let length = (x * x + y * y + z * z).sqrt();
        let normal = [x / length, y / length, z / length];
        let across = form(covariance, normal).abs();
        Self {
            normal,
            roughness: (across * (scatter[0] + scatter[3] + scatter[5]) / count).sqrt() / RESOLUTION,
            spans: form(adjugate, normal) > MIN_SPREAD * (1.0 - across) * (1.0 - across),
        }
    }
}

/// A symmetric matrix, as xx, xy, xz, yy, yz and zz.
type Symmetric = [f32; 6];

#[inline(always)]
fn with_unit_trace([a, b, c, d, e, f]: Symmetric) -> Symmetric {
    let scale = 1.0 / (a + d + f);
    [a * scale, b * scale, c * scale, d * scale, e * scale, f * scale]
}

#[inline(always)]
fn squared([a, b, c, d, e, f]: Symmetric) -> Symmetric {
    [
        a * a + b * b + c * c,
        a * b + b * d + c * e,
        a * c + b * e + c * f,
        b * b + d * d + e * e,
        b * c + d * e + e * f,
        c * c + e * e + f * f,
    ]
}

#[inline(always)]
fn form([a, b, c, d, e, f]: Symmetric, [x, y, z]: [f32; 3]) -> f32 {
    a * x * x + d * y * y + f * z * z + 2.0 * (b * x * y + c * x * z + e * y * z)
}

/// The outcome of [`tangent_plane`].
pub(super) enum Fit {
    /// The plane, which may not span, and the radius of its neighbourhood.
    Found(Plane, f32),
    /// `near` is too short to tell.
    NeedsMore,
}

/// The plane of the smallest neighbourhood of `centre` that spans two directions. `near` holds its nearest
/// points in order, and `is_all` says that no more will be given.
pub(super) fn tangent_plane(
    cloud: &Cloud,
    centre: &Point,
    near: &[Neighbor],
    is_all: bool,
    offsets: &mut Vec<[f32; 4]>,
) -> Fit {
    let scale = power_of_two_below(near[near.len().min(NEIGHBORS) - 1].distance2.sqrt()).recip();
    offsets.clear();
    offsets.extend(near.iter().map(|other| {
        let [x, y, z]: [f32; 3] = ((cloud.point(other.index) - centre) * scale).cast::<f32>().into();
        [x, y, z, x * x + y * y + z * z]
    }));
    // Rounding can swap two neighbours that are nearly tied.
    offsets.sort_by(|a, b| a[3].total_cmp(&b[3]));
    let mut count = NEIGHBORS;
    loop {
        let radius2 = offsets[count.min(offsets.len()) - 1][3];
        if !is_all && offsets[offsets.len() - 1][3] <= radius2 * (1.0 + 16.0 * f32::EPSILON) {
            return Fit::NeedsMore;
        }
        let (mut sums, magnify) = (Moments::<f64>::default(), RESOLUTION / radius2.sqrt());
        for offset in offsets.iter().take_while(|offset| offset[3] <= radius2) {
            let [x, y, z] = [0, 1, 2].map(|axis| f64::from(round(offset[axis] * magnify)));
            let terms = [1.0, x, y, z, x * x, x * y, x * z, y * y, y * z, z * z];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        }
        let plane = Plane::fit(sums.map(|sum| sum as f32));
        if plane.spans || count >= MAX_NEIGHBORS.min(offsets.len()) {
            return Fit::Found(plane, (f64::from(radius2.sqrt()) / scale) as f32);
        }
        count += count / 4;
    }
}

/// Rounds to the nearest even whole number without the library call that older processors need.
#[inline]
fn round(value: f32) -> f32 {
    const NO_FRACTION: f32 = 1.5 * (1 << 23) as f32;
    (value + NO_FRACTION) - NO_FRACTION
}
