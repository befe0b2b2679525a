//! What can become of an input point.

/// What became of an input point. A [`Report`](crate::Report) counts the points of each fate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It is a vertex, which may have been moved to remove noise.
    Used,
    /// It is not finite, or is far beyond all others.
    Skipped,
    /// It repeats another point, exactly or up to rounding.
    Merged,
    /// [`Options::thin`](crate::Options::thin) dropped it.
    Thinned,
    /// Another point of a raw scan, nearby, stands for it.
    Fused,
    /// It lies on no surface.
    Outlier,
    /// It has none of the other fates, and no face uses it.
    Unused,
}

impl Fate {
    /// Gives this fate to some distinct points, which as a rule are all.
    pub(crate) fn befall(self, fates: &mut [Self], points: impl ExactSizeIterator<Item = u32>) {
        if points.len() == fates.len() {
            fates.fill(self)
        } else {
            points.for_each(|point| fates[point as usize] = self)
        }
    }
}
