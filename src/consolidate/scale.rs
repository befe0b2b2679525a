//! The lengths by which a place is consolidated.

/// Points are thinned to this many deviations of their noise apart. Closer, what is left of the noise tilts faces.
const DEVIATIONS_APART: f64 = 2.6;

/// Thick noise is smoothed over a larger ball, and so leaves less.
const THICK_DEVIATIONS_APART: f64 = 2.2;

/// Points nearer than this many radii of a probe, a third of their spacing, would only make needles.
const RADII_APART: f64 = 0.1;

/// Along scan lines, points are thinned to this share of the gap between the lines.
const GAPS_APART: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Scale {
    /// The standard deviation of the noise across the surface. Where it is zero, no point moves.
    pub noise: f64,
    /// The deviation in the widest probe. More noise than that cannot be here, whatever there is nearby.
    pub most_noise: f64,
    /// The radius of the smallest probe whose points spread in two directions. Where it is zero, nothing is done.
    pub radius: f64,
    /// The distance between scan lines, or zero.
    pub gap: f64,
    /// Whether the noise is so thick that it never levels off before the shape takes over.
    pub is_thick: bool,
}

impl Scale {
    /// That of a place where nothing is done.
    pub const NONE: Self = Self { noise: 0.0, most_noise: 0.0, radius: 0.0, gap: 0.0, is_thick: false };

    /// How far apart points are kept where they deviate by `noise`.
    pub fn spacing(&self, noise: f64) -> f64 {
        let deviations = if self.is_thick { THICK_DEVIATIONS_APART } else { DEVIATIONS_APART };
        if noise > 0.0 { (deviations * noise).max(RADII_APART * self.radius) } else { 0.0 }
    }

    /// How far apart points are kept along scan lines.
    pub fn line_spacing(&self) -> f64 {
        GAPS_APART * self.gap
    }
}

/// What is made of a place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Verdict {
    /// It is clean beyond doubt.
    #[default]
    Smooth,
    /// It is between two clean sheets, or beside such a place, where they may meet at an edge. No noise spreads to it.
    Wall,
    /// It is rough in the way that shapes are. The scale has no noise, and serves only where sensors are known.
    Shape(Scale),
    /// It is rough like noise that neighbors share, as in a depth camera, or like fine relief. The poll decides.
    Faint(Scale),
    /// The points are scattered about a surface, or lie along distant lines.
    Raw(Scale),
    /// The points are scattered, with no surface at any level.
    Volume,
}
