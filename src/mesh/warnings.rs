//! Why a valid mesh may not be the one that the caller meant.

use std::fmt;

use crate::cloud::Cloud;
use crate::geometry::Aabb;
use crate::options::{Method, Options, Side};
use crate::points::Precision;

/// A plan in degrees is at most this wide, and its heights in metres span at least this many times as much. Ground that
/// rises by one metre in a kilometre has 110.
const WIDEST_DEGREES: f64 = 5.0;
const HEIGHT_TO_DEGREES: f64 = 100.0;

/// Floats are too coarse when they step by this share of the spacing.
const COARSE_STEP: f64 = 0.1;

/// No scanner's strays are this share of its points.
const MANY_LEFT_OUT: f64 = 0.25;

/// A terrain is no ground when its area is this many times that of its plan, as with slopes of 75°.
const JAGGED_AREA: f64 = 4.0;

/// The cause of a [`Warning`], for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// An option was set that the method does not read.
    IgnoredOption,
    /// Over a quarter of the distinct points are in no face.
    PointsLeftOut,
    /// x and y seem to be in degrees, and z in metres or feet.
    Degrees,
    /// The points are 32-bit floats, so far from the origin that rounding has moved them.
    CoarseFloats,
    /// The points of a terrain lie above one another.
    NotGround,
    /// Some cap faces were not smoothed, since they would have crossed others.
    FlatCaps,
    /// The tolerance has left more faces than the budget.
    OverBudget,
    /// Parts of a watertight mesh touch or overlap, and were united without the walls between them.
    InnerWalls,
    /// Closing the mesh gave it handles, or lost some of it.
    Torn,
    /// Most of a solid spans places that have no points.
    Sparse,
    /// The normals point in and out: at random, so that they were not used, or by regions, which they have parted.
    NormalSigns,
    /// The points fill a solid, and the mesh runs through its inside.
    Filled,
}

impl WarningKind {
    /// The name in the command's report.
    pub fn name(self) -> &'static str {
        match self {
            Self::IgnoredOption => "ignored-option",
            Self::PointsLeftOut => "points-left-out",
            Self::Degrees => "degrees",
            Self::CoarseFloats => "coarse-floats",
            Self::NotGround => "not-ground",
            Self::FlatCaps => "flat-caps",
            Self::OverBudget => "over-budget",
            Self::InnerWalls => "inner-walls",
            Self::Torn => "torn",
            Self::Sparse => "sparse",
            Self::NormalSigns => "normal-signs",
            Self::Filled => "filled",
        }
    }

    /// Such a warning tells of the last finishing alone.
    #[cfg(feature = "finish")]
    pub(crate) fn is_of_finishing(self) -> bool {
        matches!(self, Self::FlatCaps | Self::OverBudget)
    }
}

/// Something that the user should see: its kind, and a sentence that names the cause and what helps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl Warning {
    /// The cause, for a program to act on.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    pub(crate) fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// What is wrong with the points' numbers, whatever the method.
    pub(crate) fn of_coordinates(cloud: &Cloud) -> Option<Self> {
        Self::of_extent(bounds(cloud), cloud.len(), cloud.precision)
    }

    /// The same for `count` points in a box, which is in the caller's unit.
    pub(crate) fn of_extent(Aabb { low, high }: Aabb, count: usize, precision: Precision) -> Option<Self> {
        let (size, farthest) = (high - low, low.abs().sup(&high.abs()));
        let width = size.x.max(size.y);
        let is_on_globe = farthest.x.max(farthest.y) <= 360.0 && farthest.x.min(farthest.y) <= 90.0;
        // A thin rod is as tall for its width, but is modelled around its axis.
        let is_off_axis = farthest.x.min(farthest.y) > 2.0 * width;
        if is_on_globe && is_off_axis && width <= WIDEST_DEGREES && size.z >= HEIGHT_TO_DEGREES * width {
            let message = "x and y seem to be in degrees, and z in metres or feet: project the points first";
            return Some(Self::new(WarningKind::Degrees, message));
        }
        let widest_side = (size.x * size.y).max(size.y * size.z).max(size.z * size.x);
        let (spacing, step) = ((widest_side / count as f64).sqrt(), farthest.max() * precision.epsilon() / 2.0);
        (precision == Precision::Single && step > COARSE_STEP * spacing).then(|| {
            let message = "the points are 32-bit floats, which this far from the origin are too coarse for their spacing: \
                           save them in double precision, or about an origin near them";
            Self::new(WarningKind::CoarseFloats, message)
        })
    }

    /// One for each of the filter's options that `options.method` does not read.
    pub(crate) fn of_filter_options(options: &Options) -> impl Iterator<Item = Self> {
        use Method::*;
        let has_balls = matches!(options.method, RobustCocone | RestrictedDelaunay | Skin);
        let has_cocones = matches!(options.method, AdaptivePeel | Cocone | TightCocone | RobustCocone);
        let method = options.method;
        // No other method moves a point, so each heeds `keep_points`.
        let uses = [
            ("alpha", options.alpha.is_some(), method == Peel),
            ("theta", options.theta.is_some(), has_cocones || method == Crust),
            ("rho", options.rho.is_some(), has_cocones),
            ("trim_all", options.trim_all, method == Crust),
            ("big_ball_ratio", options.big_ball_ratio.is_some(), has_balls),
            ("big_ball_neighbor", options.big_ball_neighbor.is_some(), has_balls),
            ("deep_angle", options.deep_angle.is_some(), has_balls),
            ("side", options.side != Side::Inner, matches!(method, RestrictedDelaunay | Skin)),
            ("shrink", options.shrink.is_some(), method == Skin),
        ];
        let ignored = uses.into_iter().filter(|&(_, is_set, is_read)| is_set && !is_read);
        ignored.map(move |(name, ..)| Self::ignored(name, method))
    }

    /// The same for the options of extraction.
    pub(crate) fn of_extract_options(options: &Options) -> impl Iterator<Item = Self> {
        let method = options.method;
        let ignored = [
            ("viewpoint", options.viewpoint.is_some() && method == Method::Terrain),
            ("max_edge", options.max_edge.is_some() && options.ignores_max_edge()),
        ];
        ignored.into_iter().filter(|&(_, is_ignored)| is_ignored).map(move |(name, _)| Self::ignored(name, method))
    }

    fn ignored(option: &str, method: Method) -> Self {
        Self::new(WarningKind::IgnoredOption, format!("the method {method} ignores the option {option}"))
    }

    /// For a mesh that has `used` some of the distinct points, and leaves out `others`. The methods with big balls are
    /// meant to keep only a skin.
    pub(crate) fn of_points_left_out(used: usize, others: usize, options: &Options) -> Option<Self> {
        use Method::*;
        let share = others as f64 / (used + others) as f64;
        let cause = match options.method {
            _ if options.max_edge.is_some() => "max_edge may be shorter than their spacing",
            _ if options.min_part.is_some() => "min_part may have dropped their parts",
            Terrain if options.max_hole.is_some() => "max_hole may be narrower than their spacing",
            Terrain => "they lie above others, and only the lowest stay; the method auto meshes walls and overhangs",
            Auto => {
                "they may be strays, or lie along lines, or fill a solid, whose skin the method robust-cocone gives"
            }
            Peel | AdaptivePeel | Cocone | Crust | TightCocone => {
                "the sample may be too noisy or uneven for this method; try auto"
            }
            RobustCocone | RestrictedDelaunay | Skin => return None,
        };
        let message = || format!("{:.0}% of the points are in no face: {cause}", 100.0 * share);
        (share > MANY_LEFT_OUT).then(|| Self::new(WarningKind::PointsLeftOut, message()))
    }

    pub(crate) fn of_random_normals() -> Self {
        let message = "the normals point in and out at random, so they were not used: orient them, or leave them out";
        Self::new(WarningKind::NormalSigns, message)
    }

    pub(crate) fn of_flipped_normals() -> Self {
        let message = "the normals point in on one side of a seam and out on the other, so the mesh is cut there: orient \
                       them, or leave them out";
        Self::new(WarningKind::NormalSigns, message)
    }

    pub(crate) fn of_filled_solid() -> Self {
        let message =
            "the points fill a solid, and the mesh runs through its inside: the method robust-cocone gives its skin";
        Self::new(WarningKind::Filled, message)
    }

    pub(crate) fn of_inner_walls() -> Self {
        let message = "parts touch or overlap, so they were united and the inner walls left out; to keep them apart, \
                       mesh each by itself";
        Self::new(WarningKind::InnerWalls, message)
    }

    pub(crate) fn of_tearing() -> Self {
        let message = "closing has torn the surface, which is too open or has parts that overlap: scan the missing side, \
                       or turn watertight off; ground closes well if z is up";
        Self::new(WarningKind::Torn, message)
    }

    /// For a solid of whose area this `share` spans places without points.
    pub(crate) fn of_guesswork(share: f64) -> Self {
        let message = format!(
            "{:.0}% of the solid's area is a guess, as in a convex hull, since the points are too sparse or noisy to \
             show it: sample the faces, not only the corners, or for noise use the method auto",
            100.0 * share
        );
        Self::new(WarningKind::Sparse, message)
    }

    /// For a terrain whose top has this `area`.
    pub(crate) fn of_terrain(cloud: &Cloud, area: f64) -> Option<Self> {
        let size = bounds(cloud).extent();
        let message = "the terrain is jagged, since its points lie above one another: keep only the ground (class 2 in \
                       LAS), see that z is up, or use the method auto";
        (area > JAGGED_AREA * size.x * size.y).then(|| Self::new(WarningKind::NotGround, message))
    }
}

/// In the caller's unit.
fn bounds(cloud: &Cloud) -> Aabb {
    let Aabb { low, high } = cloud.tree.bounds(cloud.tree.root());
    Aabb { low: low * cloud.unit, high: high * cloud.unit }
}
