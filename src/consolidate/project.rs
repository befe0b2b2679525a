//! Moves each cell onto the moving-least-squares surface (Levin 2004) of the cells around it.
//!
//! A cell moves along the normal only, so a rim stays where it is. A fit is *sound* when it deviates by no more than
//! the noise. Beside a crease none is, and a cell takes a narrower fit, or the plane of a sound neighbor that passes
//! through it. What is left is rougher than its region, and keeps its first fit if a surface shows in that.

use super::batch::{Ball, MAX_POINTS};
use super::cells::Cells;
use super::quadric::Fit;
use super::scale::Scale;
use super::sweep::sweep;
use crate::cloud::{Neighbor, nearer};
use crate::error::Result;
use crate::geometry::lanes::LANES;
use crate::geometry::{Aabb, Point};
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

/// Where a cell ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub point: Point,
    /// The deviation around it, at least that of its region.
    pub noise: f64,
    pub footing: Footing,
    /// The fit that it settled on, or else the first with enough support.
    fit: Fit,
    /// The radius of that first one.
    radius: f64,
}

pub(super) fn project(task: Task, cells: &Cells, scale: &(dyn Fn(usize) -> Scale + Sync)) -> Result<Buffer<Place>> {
    let places = task.tabulate(cells.len(), |cell| {
        let Scale { noise, radius, is_thick, .. } = scale(cell);
        let noise = if noise > 0.0 { noise } else { TOLERANCE * radius };
        let radius = if is_thick { RIDGE_RADIUS * noise } else { (DEVIATIONS * noise).max(RADII * radius) };
        Place { point: cells.points[cell], noise, radius, ..Place::default() }
    })?;
    let mut projection = Projection { task, cells, places };
    projection
        .climb_ridges(task.gather(cells.len(), |cell, thick| thick.extend(scale(cell).is_thick.then_some(cell)))?)?;
    projection.fit_soundly()?;
    projection.lean()?;
    projection.settle_roughly();
    Ok(projection.places)
}

struct Projection<'a> {
    task: Task<'a>,
    cells: &'a Cells,
    places: Buffer<Place>,
}

impl Projection<'_> {
    /// Under thick noise a whole ball would merge the sides of a wall. A fit to a band climbs to the nearest ridge of
    /// the density instead. A cell that has not come to rest by the last step is in the tails.
    fn climb_ridges(&mut self, mut open: Buffer<usize>) -> Result<()> {
        /// A step falls short of the ridge by about this factor.
        const SHORTFALL: f64 = 1.5;
        /// In deviations.
        const AT_REST: f64 = 0.3;
        for _ in 0..RIDGE_STEPS {
            self.fit(&mut open, 1.0, (RIDGE_BAND / RIDGE_RADIUS) as f32, &|place, fit, radius| {
                let step = fit.step(radius) * SHORTFALL;
                place.footing = if fit.is_supported() && step.norm() < AT_REST * place.noise {
                    Footing::Fair
                } else {
                    Footing::Outlier
                };
                place.point += step.cap_magnitude(THROUGH * place.noise);
                fit.is_supported()
            })?;
        }
        Ok(())
    }

    fn fit_soundly(&mut self) -> Result<()> {
        let deviations = |place: &Place, fit: &Fit, radius: f64| f64::from(fit.deviation) * radius / place.noise;
        let mut open = self.with_footing(Footing::Unmoved)?;
        for (round, factor) in SPARSE.into_iter().enumerate() {
            open.iter().for_each(|&cell| self.places[cell].radius *= factor);
            self.fit(&mut open, 1.0, 0.0, &|place, fit, radius| {
                if fit.is_supported() {
                    (place.footing, place.fit) = (Footing::Rough, *fit);
                    match deviations(place, fit, radius) {
                        ..=SOUND => place.settle(fit, radius, Footing::Sound),
                        ..=FAIR => place.settle(fit, radius, Footing::Fair),
                        _ => {}
                    }
                } else if round > 0 && fit.support < ALONE {
                    trace::count("outliers: alone");
                    place.footing = Footing::Outlier;
                }
                place.footing == Footing::Unmoved
            })?;
        }
        let mut open = self.with_footing(Footing::Rough)?;
        for share in NARROWER.0 {
            open.retain(|&cell| share * self.places[cell].radius >= NARROWER.1 * self.places[cell].noise);
            self.fit(&mut open, share, 0.0, &|place, fit, radius| {
                if fit.is_supported() && deviations(place, fit, radius) <= SOUND {
                    place.settle(fit, radius, Footing::Fair);
                }
                place.footing == Footing::Rough && fit.support > 2.0 * SUPPORT
            })?;
        }
        Ok(())
    }

    /// Puts each rough cell on the plane of the nearest sound one that passes through it, if there is one.
    fn lean(&mut self) -> Result<()> {
        /// A sound cell is about a radius from the crease.
        const SEARCHED: f64 = 1.2;
        let (open, cells, places) = (self.with_footing(Footing::Rough)?, self.cells, &self.places);
        let is_sound = self.task.tabulate(places.len(), |cell| places[cell].footing == Footing::Sound)?;
        let leant = self.task.tabulate_with(open.len(), |at, near: &mut Vec<u32>| {
            let (own, mut best) = (places[open[at]], None::<(Neighbor, Point)>);
            let mut offer = |other: Neighbor| {
                if is_sound[other.index as usize]
                    && best.is_none_or(|best| nearer(&cells.points, &other, &best.0).is_lt())
                {
                    let theirs = &places[other.index as usize];
                    let normal = Point::from(theirs.fit.normal.map(f64::from));
                    let height = (own.point - theirs.point).dot(&normal);
                    best = (height.abs() < THROUGH * own.noise).then(|| (other, own.point - normal * height)).or(best);
                }
            };
            let radius2 = (SEARCHED * own.radius).powi(2);
            if cells.tree.around(&cells.points, &Aabb::at(own.point), radius2, MAX_POINTS, near) {
                let distance2 = |index: u32| (cells.points[index as usize] - own.point).norm_squared();
                near.iter().for_each(|&index| offer(Neighbor { index, distance2: distance2(index) }));
            } else {
                cells.tree.within(&cells.points, &own.point, radius2, &mut offer);
            }
            best.map_or(own, |(_, point)| Place { point, footing: Footing::Fair, ..own })
        })?;
        open.iter().zip(leant.iter()).for_each(|(&cell, &place)| self.places[cell] = place);
        Ok(())
    }

    fn settle_roughly(&mut self) {
        for place in self.places.iter_mut().filter(|place| place.footing == Footing::Rough) {
            trace::count("fits rougher than their region");
            let (fit, radius) = (place.fit, place.radius);
            place.footing = Footing::Outlier;
            if f64::from(fit.deviation) < THIN {
                place.noise = place.noise.max(f64::from(fit.deviation).max(DEVIATIONS.recip()) * radius);
                place.settle(&fit, radius, Footing::Rough);
            }
        }
    }

    fn with_footing(&self, footing: Footing) -> Result<Buffer<usize>> {
        let has_it = |place: &Place| place.footing == footing && place.radius > 0.0;
        self.task.gather(self.places.len(), |cell, found| found.extend(has_it(&self.places[cell]).then_some(cell)))
    }

    /// Fits a ball of `share` of its radius around each `open` cell, and keeps open those that `judge` returns.
    fn fit(
        &mut self,
        open: &mut Buffer<usize>,
        share: f64,
        band: f32,
        judge: &(dyn Fn(&mut Place, &Fit, f64) -> bool + Sync),
    ) -> Result<()> {
        const JOB: usize = 32 * LANES;
        // The cells are in order, so each job has a run of the places to itself.
        let (task, cells, mut rest, mut first) = (self.task, self.cells, &mut self.places[..], 0);
        let jobs = open.chunks(JOB).filter_map(|open| {
            let start = std::mem::replace(&mut first, open[open.len() - 1] + 1);
            Some((open, start, rest.split_off_mut(..first - start)?))
        });
        *open = task.concat(task.map(jobs, |(open, start, places)| {
            let ball = |&cell: &usize| Ball {
                cell,
                center: places[cell - start].point,
                radius: share * places[cell - start].radius,
            };
            let balls: Vec<Ball> = open.iter().map(ball).collect();
            let fits = balls.iter().zip(sweep(task, cells, &balls, band)?);
            let stays = |(ball, fit): (&Ball, Option<Fit>)| {
                judge(&mut places[ball.cell - start], &fit?, ball.radius).then_some(ball.cell)
            };
            task.collect(fits.filter_map(stays))
        })?)?;
        Ok(())
    }
}

impl Place {
    fn settle(&mut self, fit: &Fit, radius: f64, footing: Footing) {
        let step = fit.step(radius);
        (self.point, self.fit) = (self.point + step, *fit);
        self.footing = if step.norm() < FAR * self.noise { footing } else { Footing::Outlier };
    }
}

impl Fit {
    fn is_supported(&self) -> bool {
        self.support >= SUPPORT && self.breadth >= BREADTH
    }

    /// From the ball's center to the surface.
    fn step(&self, radius: f64) -> Point {
        Point::from(self.normal.map(f64::from)) * (f64::from(self.height) * radius)
    }
}
