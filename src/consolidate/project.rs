//! Moves each cell onto the moving-least-squares surface (Levin 2004) of the cells around it.
//!
//! A cell moves along the normal only, so a rim stays where it is. A fit is *sound* when it deviates by no more than
//! the noise. Beside a crease none is, and a cell takes a narrower fit, or the plane of a sound neighbor that passes
//! through it. What is left is rougher than its region, and keeps its first fit if a surface shows in that.

use super::batch::Ball;
use super::cells::Cells;
use super::quadric::{Fit, Sheet};
use super::scale::Scale;
use super::sweep::sweep;
use crate::cloud::{Neighbor, nearer};
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::lanes::LANES;
use crate::runtime::{Buffer, Task, trace};

/// The radius of a first fit: this many deviations, and at least this many radii of a probe, or 30 points.
const DEVIATIONS: f64 = 8.0;
const RADII: f64 = 0.87;

/// Where no noise was found, a fit is sound up to this many radii of a probe.
const TOLERANCE: f64 = 0.04;

/// A fit is sound up to this many deviations. Up to the second it is still better than a narrower one, which may be sound
/// by chance and make a spike.
const SOUND: f64 = 1.35;
const FAIR: f64 = 1.8;

/// The radii that are tried in turn, beside the first: when that holds too few cells, and when its fit is not sound (down
/// to this many deviations).
const SPARSE: [f64; 3] = [1.0, 1.6, 1.6];
const NARROWER: ([f64; 2], f64) = ([0.7, 0.5], 4.0);

/// A surface shows when a fit deviates by less than this many radii. Points that fill a ball have a third.
const THIN: f64 = 0.25;

/// A fit needs this much support, and this much breadth. A cell with less than the third is alone.
const SUPPORT: f32 = 6.0;
const BREADTH: f32 = 0.03;
const ALONE: f32 = 2.0;

/// A plane passes through a cell within this many deviations, and a cell is an outlier beyond this many.
const THROUGH: f64 = 2.5;
const FAR: f64 = 4.0;

/// Under thick noise: the radius of a fit and the half-width of its band, in deviations, and the number of steps.
const RIDGE_RADIUS: f64 = 8.0;
const RIDGE_BAND: f64 = 3.5;
const RIDGE_STEPS: usize = 4;

/// What a cell has come to rest on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Footing {
    /// It is clean, or on a limb or line too thin to fit.
    #[default]
    Unmoved,
    Sound,
    /// It is on a fit that is nearly sound or narrower, on the plane of a sound neighbor, or on a ridge of the density.
    Fair,
    Rough,
    Outlier,
}

/// How a cell ends. Its lengths follow from its scale, and are not stored.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub footing: Footing,
    /// Its first fit with enough support, and the round of [`SPARSE`] that found it.
    sheet: Sheet,
    round: u8,
}

/// Where each cell ends, and how. One that has no noise, or is an outlier, stays where it was.
pub(super) fn project(task: Task, cells: &Cells, scale: &Scales) -> Result<(Buffer<Point>, Buffer<Place>)> {
    let (points, places) =
        (task.tabulate(cells.len(), |cell| cells.points[cell])?, task.filled(cells.len(), Place::default())?);
    let mut projection = Projection { task, cells, scale, points, places };
    projection.climb_ridges()?;
    projection.fit_soundly()?;
    projection.lean()?;
    projection.settle_roughly()?;
    Ok((projection.points, projection.places))
}

/// The scale of each cell.
type Scales<'a> = dyn Fn(usize) -> &'a Scale + Sync + 'a;

struct Projection<'a, 'b> {
    task: Task<'a>,
    cells: &'a Cells,
    scale: &'a Scales<'b>,
    points: Buffer<Point>,
    places: Buffer<Place>,
}

/// A cell, with a ball around it.
struct Trial<'a> {
    point: &'a mut Point,
    place: &'a mut Place,
    noise: f64,
    radius: f64,
}

impl Projection<'_, '_> {
    /// Under thick noise a whole ball would merge the sides of a wall. A fit to a band climbs to the nearest ridge of
    /// the density instead. A cell that has not come to rest by the last step is in the tails.
    fn climb_ridges(&mut self) -> Result<()> {
        /// A step falls short of the ridge by about this factor.
        const SHORTFALL: f64 = 1.5;
        /// In deviations.
        const AT_REST: f64 = 0.3;
        let mut open = self.those(&|cell| (self.scale)(cell).is_thick)?;
        for _ in 0..RIDGE_STEPS {
            self.fit(&mut open, 1.0, (RIDGE_BAND / RIDGE_RADIUS) as f32, &|trial, fit| {
                let step = fit.sheet.step(trial.radius) * SHORTFALL;
                let is_at_rest = fit.is_supported() && step.norm() < AT_REST * trial.noise;
                trial.place.footing = if is_at_rest { Footing::Fair } else { Footing::Outlier };
                *trial.point += step.cap_magnitude(THROUGH * trial.noise);
                fit.is_supported()
            })?;
        }
        Ok(())
    }

    fn fit_soundly(&mut self) -> Result<()> {
        let is_due = |place: Place, scale: &Scale| place.footing == Footing::Unmoved && place.radius(scale) > 0.0;
        let mut open = self.those(&|cell| is_due(self.places[cell], (self.scale)(cell)))?;
        for round in 0..SPARSE.len() as u8 {
            open.iter().for_each(|&cell| self.places[cell as usize].round = round);
            self.fit(&mut open, 1.0, 0.0, &|trial, fit| {
                if fit.is_supported() {
                    (trial.place.footing, trial.place.sheet) = (Footing::Rough, fit.sheet);
                    match trial.deviations(&fit.sheet) {
                        ..=SOUND => trial.settle(&fit.sheet, Footing::Sound),
                        ..=FAIR => trial.settle(&fit.sheet, Footing::Fair),
                        _ => {}
                    }
                } else if round > 0 && fit.support < ALONE {
                    trace::count("outliers: alone");
                    trial.place.footing = Footing::Outlier;
                }
                trial.place.footing == Footing::Unmoved
            })?;
        }
        let mut open = self.rough()?;
        for share in NARROWER.0 {
            open.retain(|&cell| {
                let scale = (self.scale)(cell as usize);
                share * self.places[cell as usize].radius(scale) >= NARROWER.1 * noise(scale)
            });
            self.fit(&mut open, share, 0.0, &|trial, fit| {
                if fit.is_supported() && trial.deviations(&fit.sheet) <= SOUND {
                    trial.settle(&fit.sheet, Footing::Fair);
                }
                trial.place.footing == Footing::Rough && fit.support > 2.0 * SUPPORT
            })?;
        }
        Ok(())
    }

    /// Puts each rough cell on the plane of the nearest sound one that passes through it, if there is one.
    fn lean(&mut self) -> Result<()> {
        /// A sound cell is about a radius from the crease.
        const SEARCHED: f64 = 1.2;
        let (open, cells, points, places) = (self.rough()?, self.cells, &self.points, &self.places);
        let leant = self.task.tabulate_with(open.len(), |at, (): &mut ()| {
            let (cell, mut best) = (open[at] as usize, None::<(Neighbor, Point)>);
            let (own, scale) = (points[cell], (self.scale)(cell));
            let (radius, margin) = (SEARCHED * places[cell].radius(scale), THROUGH * noise(scale));
            cells.tree.within(&cells.points, &own, radius * radius, &mut |other| {
                let theirs = &places[other.index as usize];
                if theirs.footing == Footing::Sound
                    && best.is_none_or(|best| nearer(&cells.points, &other, &best.0).is_lt())
                {
                    let normal = Point::from(theirs.sheet.normal.map(f64::from));
                    let height = (own - points[other.index as usize]).dot(&normal);
                    best = (height.abs() < margin).then(|| (other, own - normal * height)).or(best);
                }
            });
            best.map(|(_, point)| point)
        })?;
        for (&cell, point) in open.iter().zip(leant.iter()).filter_map(|(cell, point)| Some((cell, (*point)?))) {
            (self.points[cell as usize], self.places[cell as usize].footing) = (point, Footing::Fair);
        }
        Ok(())
    }

    fn settle_roughly(&mut self) -> Result<()> {
        const JOB: usize = 1 << 12;
        let (cells, scale) = (self.cells, self.scale);
        let jobs = (0..).step_by(JOB).zip(self.points.chunks_mut(JOB).zip(self.places.chunks_mut(JOB)));
        self.task.for_each(jobs, |(first, (points, places))| {
            for (cell, (point, place)) in (first..).zip(points.iter_mut().zip(places)) {
                let (scale, sheet) = (scale(cell), place.sheet);
                if place.footing == Footing::Rough {
                    trace::count("fits rougher than their region");
                    let footing = if f64::from(sheet.deviation) < THIN { Footing::Rough } else { Footing::Outlier };
                    let (noise, radius) = (place.roughness(scale), place.radius(scale));
                    Trial { point, place, noise, radius }.settle(&sheet, footing);
                }
                if scale.noise <= 0.0 || place.footing == Footing::Outlier {
                    *point = cells.points[cell];
                }
            }
            Ok(())
        })
    }

    fn rough(&self) -> Result<Buffer<u32>> {
        self.those(&|cell| self.places[cell].footing == Footing::Rough)
    }

    fn those(&self, holds: &(dyn Fn(usize) -> bool + Sync)) -> Result<Buffer<u32>> {
        self.task.gather(self.places.len(), |cell, found| found.extend(holds(cell).then_some(cell as u32)))
    }

    /// Fits a ball of `share` of its radius around each `open` cell, and keeps open those that `judge` returns.
    fn fit(
        &mut self,
        open: &mut Buffer<u32>,
        share: f64,
        band: f32,
        judge: &(dyn Fn(&mut Trial, &Fit) -> bool + Sync),
    ) -> Result<()> {
        const JOB: usize = 32 * LANES;
        // The cells are in order, so each job has a run of them to itself.
        let (task, cells, scale) = (self.task, self.cells, self.scale);
        let (mut points, mut places, mut first) = (&mut self.points[..], &mut self.places[..], 0);
        let jobs = open.chunks(JOB).filter_map(|open| {
            let start = std::mem::replace(&mut first, open[open.len() - 1] as usize + 1);
            Some((open, start, points.split_off_mut(..first - start)?, places.split_off_mut(..first - start)?))
        });
        *open = task.concat(task.map(jobs, |(open, start, points, places)| {
            let ball = |cell: usize| {
                let (at, scale) = (cell - start, scale(cell));
                (Ball { cell, center: points[at], radius: share * places[at].radius(scale) }, noise(scale))
            };
            let (balls, noises): (Vec<_>, Vec<_>) = open.iter().map(|&cell| ball(cell as usize)).unzip();
            let fits = balls.iter().zip(noises).zip(sweep(task, cells, &balls, band)?);
            task.collect(fits.filter_map(|((&Ball { cell, radius, .. }, noise), fit)| {
                let (point, place) = (&mut points[cell - start], &mut places[cell - start]);
                judge(&mut Trial { point, place, noise, radius }, &fit?).then_some(cell as u32)
            }))
        })?)?;
        Ok(())
    }
}

/// The deviation that a sound fit has.
fn noise(scale: &Scale) -> f64 {
    if scale.noise > 0.0 { scale.noise } else { TOLERANCE * scale.radius }
}

impl Place {
    /// The deviation around a rough cell, at least that of its region.
    pub fn roughness(&self, scale: &Scale) -> f64 {
        noise(scale).max(f64::from(self.sheet.deviation).max(DEVIATIONS.recip()) * self.radius(scale))
    }

    fn radius(&self, scale: &Scale) -> f64 {
        let first = match scale.is_thick {
            true => RIDGE_RADIUS * noise(scale),
            false => (DEVIATIONS * noise(scale)).max(RADII * scale.radius),
        };
        SPARSE[..=self.round.into()].iter().fold(first, |radius, factor| radius * factor)
    }
}

impl Trial<'_> {
    fn deviations(&self, sheet: &Sheet) -> f64 {
        f64::from(sheet.deviation) * self.radius / self.noise
    }

    fn settle(&mut self, sheet: &Sheet, footing: Footing) {
        let step = sheet.step(self.radius);
        *self.point += step;
        self.place.footing = if step.norm() < FAR * self.noise { footing } else { Footing::Outlier };
    }
}

impl Fit {
    fn is_supported(&self) -> bool {
        self.support >= SUPPORT && self.breadth >= BREADTH
    }
}

impl Sheet {
    /// From the ball's center to the surface.
    fn step(&self, radius: f64) -> Point {
        Point::from(self.normal.map(f64::from)) * (f64::from(self.height) * radius)
    }
}
