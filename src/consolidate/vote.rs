//! Finds the scale at which a surface shows, from a panel's probes of ever sparser levels.
//!
//! The deviation of a shape from a quadric at least doubles with the radius, and that of noise levels off.

use super::probe::Probe;
use super::scale::{Scale, Verdict};
use crate::cloud::Cloud;

/// The voters in a panel, which so stands for some 600 points.
pub(super) const PANEL: usize = 15;

/// The probes of a panel's members, level by level.
type Profile = [[Probe; PANEL]];

/// Below this thickness a probe is smooth: the noise is under a twentieth of the spacing.
const SMOOTH: f64 = 0.014;

/// Below this thickness a surface shows.
const THIN: f64 = 0.15;

/// Above this thickness at every level, the points fill a volume.
const SOLID: f64 = 0.31;

/// The same for a haze, most of whose probes are cut off by its edge.
const HAZE: f64 = 0.22;

/// No clean surface is this rough over a whole panel, unless it is a thin wall.
const SCATTERED: f64 = 0.195;

/// The deviation has levelled off when twice the radius raises it by less than this factor.
const LEVEL: f64 = 1.12;

/// The same for noise that neighbors share, and the factor by which that goes on growing beyond the probes.
const FAINTLY_LEVEL: f64 = 1.5;
const STILL_GROWS: f64 = 1.25;

/// The first probes show noise by themselves when their residuals are this white, and hardly any is thinner than this
/// share of their median. A clean model's facets can be as white, but some of them are flat.
const WHITE: f64 = 0.92;
const EVEN: f64 = 0.8;

/// That is asked only at these thicknesses. Lighter noise does not tangle the umbrellas, and in thicker probes relief is
/// as white.
const TANGLING: std::ops::Range<f64> = 0.04..0.1;

/// Scattered points have thick noise when it raises their deviation by more than this factor.
const THICK: f64 = 1.3;

/// The points are in two layers when those leave less than this share of their deviation.
const LAYERED: f64 = 0.3;

/// Two layers are the sides of a wall when they are this thick at the first level, or 1.1 of their own spacings apart.
/// No thinner wall can be meshed from bare points, and two passes of a scanner often lie so.
const WALL: f64 = 0.275;

/// The sides of a wall are clean when they deviate by less than this at the first level: a tenth of the spacing.
const CLEAN_WALL: f64 = 2.0 * SMOOTH;

/// A point is off the surface that it sees when its height is above this. At a crease it is half that.
const OFF: f32 = 0.3;

/// A panel is broken up when this many of its probes meet a rim or are off the surface.
const BREAKS: usize = 3;

/// Unless the points are scattered, a surface has to show within this many levels of the first that spans.
const DEPTH: usize = 3;

/// Lines that span only at this level, or later, are too far apart for umbrellas: 28 times their points.
const DISTANT_LINES: usize = 2;

/// Scan lines also lie beside each other, so their noise is up to this many times what shows along one.
const JITTERS: f64 = 2.0;

/// Points are on scan lines when the gap is above this many radii of a probe: 2.6 times their distance along them.
const LINE_GAP: f64 = 0.45;

/// Whether a probe shows a clean surface beyond doubt.
pub(super) fn is_smooth(probe: &Probe) -> bool {
    probe.is_whole() && f64::from(probe.thickness) < SMOOTH && probe.jitter == 0.0
}

/// Whether a probe shows no surface.
pub(super) fn is_clutter(probe: &Probe) -> bool {
    f64::from(probe.thickness) > THIN
}

/// A panel's verdict, unless it takes another level.
pub(super) fn verdict(profile: &Profile, is_last: bool, cloud: &Cloud) -> Option<Verdict> {
    let (panel, levels) = (Panel(profile), profile.len());
    // Close up, steps in depth are perfect planes. Their rims give them away, and then the next level is the first.
    let is_flat = panel.thickness(0) < SMOOTH;
    let jitter = panel.median(0, |probe| probe.radius * f64::from(probe.jitter));
    if is_flat && jitter == 0.0 && panel.count(0, |probe| !probe.is_whole() || probe.height > OFF) < BREAKS {
        return Some(Verdict::Smooth);
    }
    let spanning = (0..levels).find(|&level| panel.spans(level));
    let is_scattered = spanning == Some(0) && panel.roughness() > SCATTERED;
    let deepest = spanning.filter(|_| !is_scattered).map_or(usize::MAX, |first| first + DEPTH);
    let shown = (usize::from(is_flat)..levels).take_while(|&level| level <= deepest).find(|&level| panel.shows(level));
    if !is_last && levels <= shown.map_or(deepest, |level| level + 1) {
        return None;
    }

    let scale = |noise: f64| panel.scale(spanning.unwrap_or(0), noise);
    // Where points face some way, no probe sees both sides of a wall.
    if let Some(level) = shown.filter(|&level| !cloud.has_facing() && panel.is_wall(level)) {
        let is_clean = panel.unlayered(level) * panel.thickness(level) * f64::from(1 << level) < CLEAN_WALL;
        return Some(if is_clean { Verdict::Wall } else { Verdict::Shape(scale(0.0)) });
    }
    // What a sensor saw scattered at every level is foliage or clutter, and tells nothing of its noise.
    if is_scattered && shown.is_none() && cloud.sights.is_some() {
        return Some(Verdict::Shape(scale(0.0)));
    }
    if is_scattered {
        // A haze is known only up to the level at which it runs into the surface that it hangs beside, or its own edge.
        let is_volume = match (1..levels).find(|&level| panel.stalls(level)) {
            Some(stall) => (0..stall).all(|level| !panel.is_whole(level) || panel.thickness(level) > HAZE),
            None => (0..levels).all(|level| !panel.spans(level) || panel.thickness(level) > SOLID),
        };
        if is_volume {
            return Some(Verdict::Volume);
        }
        return Some(Verdict::Raw(Scale { is_thick: !panel.levels_off(0, THICK), ..scale(panel.deviation(0)) }));
    }
    let Some(shown) = shown else {
        // The last of some distant lines has others on one side only.
        let is_last_line =
            is_flat && jitter == 0.0 && spanning.is_some_and(|at| at >= DISTANT_LINES && panel.thickness(at) < THIN);
        return Some(if is_last_line { Verdict::Raw(scale(0.0)) } else { Verdict::Shape(scale(0.0)) });
    };
    // Fine relief levels off too, but only at levels well above the one at which it shows.
    let level = |factor: f64| (shown.saturating_sub(1)..=shown).find(|&level| panel.levels_off(level, factor));
    // Across scan lines a shape soon takes over, but along one its noise is plain.
    let lines = || {
        let noise = (JITTERS * jitter).min(panel.deviation(shown));
        (noise > 0.0 && scale(0.0).gap > 0.0 || spanning >= Some(DISTANT_LINES)).then(|| scale(noise))
    };
    let raw = level(LEVEL).map(|level| scale(panel.deviation(level))).or_else(lines).map(Verdict::Raw);
    // On a small part every wider probe meets a crease.
    let raw = raw.or_else(|| (shown == 0 && panel.is_white()).then(|| Verdict::Raw(scale(panel.deviation(0)))));
    let faint = || level(FAINTLY_LEVEL).map(|level| Verdict::Faint(scale(STILL_GROWS * panel.deviation(level + 1))));
    raw.or_else(faint).or(Some(Verdict::Shape(scale(0.0))))
}

struct Panel<'a>(&'a Profile);

impl Panel<'_> {
    fn count(&self, level: usize, holds: impl Fn(&Probe) -> bool) -> usize {
        self.0[level].iter().filter(|probe| holds(probe)).count()
    }

    fn median(&self, level: usize, figure: impl Fn(&Probe) -> f64) -> f64 {
        median(self.0[level].each_ref().map(figure))
    }

    fn roughness(&self) -> f64 {
        self.median(0, |probe| probe.roughness.into())
    }

    /// A voter that is far off the surface that it sees tells of clutter.
    fn thickness(&self, level: usize) -> f64 {
        self.median(level, |probe| probe.thickness.max(probe.height - OFF).into())
    }

    fn deviation(&self, level: usize) -> f64 {
        self.median(level, Probe::deviation)
    }

    fn spans(&self, level: usize) -> bool {
        2 * self.count(level, |probe| probe.is_narrow) < PANEL
    }

    fn is_whole(&self, level: usize) -> bool {
        2 * self.count(level, Probe::is_whole) > PANEL
    }

    fn shows(&self, level: usize) -> bool {
        self.is_whole(level) && self.thickness(level) < THIN
    }

    /// Whether the probes have run into something far denser. In a volume their radius would grow by 1.59.
    fn stalls(&self, level: usize) -> bool {
        const STALLED: f64 = 1.35;
        median(std::array::from_fn(|at| self.0[level][at].radius / self.0[level - 1][at].radius)) < STALLED
    }

    fn levels_off(&self, level: usize, factor: f64) -> bool {
        let growth = |[own, next]: [&[Probe; PANEL]; 2]| {
            median(std::array::from_fn(|at| next[at].deviation() / own[at].deviation().max(f64::MIN_POSITIVE)))
        };
        let is_level = self.0.get(level + 1).is_some_and(|next| growth([&self.0[level], next]) < factor);
        is_level && self.is_whole(level) && self.thickness(level) * f64::from(1 << level) > SMOOTH / 2.0
    }

    fn is_white(&self) -> bool {
        let thickness = self.thickness(0);
        let is_thinner = |probe: &Probe| f64::from(probe.thickness) < EVEN * thickness;
        TANGLING.contains(&thickness)
            && self.median(0, |probe| probe.whiteness.into()) > WHITE
            && 4 * self.count(0, is_thinner) < PANEL
    }

    fn unlayered(&self, level: usize) -> f64 {
        self.median(level, |probe| probe.unlayered.into())
    }

    fn is_wall(&self, level: usize) -> bool {
        self.unlayered(level) < LAYERED && self.thickness(level) * f64::from(1 << level) > WALL
    }

    /// `level` is the first that spans.
    fn scale(&self, level: usize, noise: f64) -> Scale {
        let radius = |level: usize| self.median(level, |probe| probe.radius);
        let gap = Some(self.median(level, |probe| probe.radius * f64::from(probe.gap)))
            .filter(|&gap| gap > LINE_GAP * radius(0));
        let most_noise = self.deviation(self.0.len() - 1);
        Scale { noise, most_noise, radius: radius(level), gap: gap.unwrap_or(0.0), is_thick: false }
    }
}

/// By [`f64::total_cmp`]. Each value is passed down the lower half so far, which takes no branch.
fn median(values: [f64; PANEL]) -> f64 {
    let ordered = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let mut least = [i64::MAX; PANEL / 2 + 1];
    for value in values {
        let mut carried = ordered(value.to_bits() as i64);
        least.iter_mut().for_each(|kept| (*kept, carried) = (carried.min(*kept), carried.max(*kept)));
    }
    f64::from_bits(ordered(least[PANEL / 2]) as u64)
}
