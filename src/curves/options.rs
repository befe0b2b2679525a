//! What a caller can choose of a section.

use crate::error::Result;
use crate::options::require;

/// The points within half a `thickness` of a plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    /// Any point of the plane.
    pub through: [f64; 3],
    /// The side from which the section is seen. Its length does not matter.
    pub normal: [f64; 3],
    /// The distance between the slice's two faces.
    pub thickness: f64,
}

/// The options of [`trace_curves`](crate::trace_curves). Lengths are in the unit of the points, and `None` leaves the
/// choice to isopeel.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CurveOptions {
    /// What to cut from the cloud. Without one, all points must lie near some plane.
    pub slice: Option<Slice>,
    /// Fuse the points that are closer than this, in place of those that noise has scattered.
    pub thin: Option<f64>,
    /// The longest edge that a line may have. Shorter gaps are closed.
    pub max_edge: Option<f64>,
    /// Drop the lines that have fewer edges than this.
    pub min_part: Option<u32>,
    /// Give the paper's crust, with no point fused, no gap opened and no end joined but as the other options ask.
    pub as_published: bool,
}

impl CurveOptions {
    /// Checks that every field is in range.
    pub fn validate(&self) -> Result<()> {
        let positive = |x: f64| x > 0.0;
        require("thin", self.thin, positive, "a positive length")?;
        require("max_edge", self.max_edge, positive, "a positive length")?;
        let Some(Slice { through, normal, thickness }) = self.slice else { return Ok(()) };
        for coordinate in through.into_iter().chain(normal) {
            require("each coordinate of the slice's plane", Some(coordinate), |_| true, "finite")?;
        }
        require("the slice's normal", normal.map(f64::abs).into_iter().reduce(f64::max), positive, "a direction")?;
        require("the slice's thickness", Some(thickness), positive, "a positive length")
    }
}
