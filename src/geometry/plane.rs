//! The least-squares plane of a neighborhood.

use super::Point;

/// A neighborhood spans two directions when the product of its two larger variances is above this share
/// of their sum squared: when it is at most four times as long as wide.
pub(crate) const MIN_SPREAD: f32 = 0.055;

/// The sums of 1, x, y, z, xx, xy, xz, yy, yz and zz over a neighborhood's offsets.
pub(crate) type Moments<T> = [T; 10];

/// What one offset adds to the [`Moments`].
#[inline(always)]
pub(crate) fn terms<T: Copy + From<f32> + std::ops::Mul<Output = T>>([x, y, z]: [T; 3]) -> Moments<T> {
    [T::from(1.0), x, y, z, x * x, x * y, x * z, y * y, y * z, z * z]
}

/// The moments of some offsets.
#[inline]
pub(crate) fn moments<T>(offsets: impl Iterator<Item = [T; 3]>) -> Moments<T>
where
    T: Copy + From<f32> + std::ops::Mul<Output = T> + std::ops::Add<Output = T>,
{
    offsets.map(terms).fold([T::from(0.0); 10], |sums, terms| std::array::from_fn(|at| sums[at] + terms[at]))
}

/// What a neighborhood tells of the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Plane {
    /// A unit normal, of either sign.
    pub normal: [f32; 3],
    /// The neighbors' standard deviation from the plane, as a share of the neighborhood's radius.
    pub roughness: f32,
    /// Whether the neighbors span two directions. If not, the rest means nothing.
    pub spans: bool,
}

impl Plane {
    /// The least-squares plane of `points`, which are within `radius` of `center`.
    pub fn through(points: impl Iterator<Item = Point>, center: &Point, radius: f64) -> Self {
        Self::fit(moments(points.map(|point| ((point - center) / radius).cast::<f32>().into())), 1.0)
    }

    /// The least-squares plane. Its normal is the dominant eigenvector of the covariance's adjugate, found
    /// by repeated squaring. There is no branch, so a loop over lanes becomes vector code.
    #[inline(always)]
    pub fn fit([count, x, y, z, xx, xy, xz, yy, yz, zz]: Moments<f32>, radius: f32) -> Self {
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
            roughness: (across * (scatter[0] + scatter[3] + scatter[5]) / count).sqrt() / radius,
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
