//! The tangent plane at a point, from its nearest neighbors.
//!
//! Offsets are rounded to whole numbers before they are summed. The sums are then exact, so the plane
//! does not depend on the order of the neighbors, and the scalar and vector paths agree to the bit.

use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Neighbor};
use crate::geometry::plane::{Plane, moments};
use crate::geometry::{Point, power_of_two_below};
use crate::runtime::sort_by_insertion;

/// A neighborhood that lies along a line is widened, until it has this many points. That joins scan lines
/// about 60 times as far apart as their points.
pub(super) const MAX_NEIGHBORS: usize = 192;

/// A thinned sample needs less. Beyond this its neighborhood would only reach another surface.
pub(super) const MAX_THINNED_NEIGHBORS: usize = 40;

/// A neighborhood's radius, in the whole numbers that are summed. The squares of 256 such offsets sum
/// exactly in `f32`.
pub(super) const RESOLUTION: f32 = 256.0;

/// What a point's nearest neighbors tell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Neighborhood {
    pub plane: Plane,
    /// The distance to the farthest of them.
    pub reach: f32,
    /// The distance to the nearest, as a share of the reach.
    pub nearest: f32,
}

/// The outcome of [`tangent_plane`].
pub(super) enum Fit {
    /// Its plane may not span.
    Found(Neighborhood),
    /// `near` is too short to tell.
    NeedsMore,
}

/// The plane of the smallest neighborhood of `center` that spans two directions. `near` holds its nearest
/// points in order, and `is_all` says that no more will be given. Any that tie with the last are in too.
pub(super) fn tangent_plane(
    cloud: &Cloud,
    center: &Point,
    near: &[Neighbor],
    (is_all, most): (bool, usize),
    offsets: &mut Vec<[f32; 4]>,
) -> Fit {
    let scale = power_of_two_below(near[near.len().min(NEIGHBORHOOD) - 1].distance2.sqrt()).recip();
    offsets.clear();
    offsets.extend(near.iter().map(|other| {
        let [x, y, z]: [f32; 3] = ((cloud.point(other.index) - center) * scale).cast::<f32>().into();
        [x, y, z, x * x + y * y + z * z]
    }));
    // Rounding can swap two neighbors that are nearly tied.
    sort_by_insertion(offsets, |a, b| a[3].total_cmp(&b[3]));
    let mut count = NEIGHBORHOOD;
    loop {
        let radius2 = offsets[count.min(offsets.len()) - 1][3];
        if !is_all && offsets[offsets.len() - 1][3] <= radius2 * (1.0 + 16.0 * f32::EPSILON) {
            return Fit::NeedsMore;
        }
        let (magnify, inside) = (RESOLUTION / radius2.sqrt(), offsets.iter().take_while(|offset| offset[3] <= radius2));
        let sums = moments(inside.map(|offset| [0, 1, 2].map(|axis| f64::from(round(offset[axis] * magnify)))));
        let plane = Plane::fit(sums.map(|sum| sum as f32), RESOLUTION);
        if plane.spans || count >= most.min(offsets.len()) {
            let reach = (f64::from(radius2.sqrt()) / scale) as f32;
            return Fit::Found(Neighborhood { plane, reach, nearest: (offsets[1][3] / radius2).sqrt() });
        }
        count = widened(count);
    }
}

/// The points in the next wider neighborhood.
pub(super) const fn widened(count: usize) -> usize {
    count + count / 4
}

/// Rounds to the nearest even whole number without the library call that older processors need.
#[inline]
fn round(value: f32) -> f32 {
    const NO_FRACTION: f32 = 1.5 * (1 << 23) as f32;
    (value + NO_FRACTION) - NO_FRACTION
}
