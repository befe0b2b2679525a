//! The default method from the top. A whole cloud and a tile take the same steps.

use std::sync::Arc;

use super::limits::Limits;
use super::steps::*;
use super::umbrellas::{Stacked, Umbrellas};
use super::{folds, front, handles, holes, junctions, leftovers};
use crate::cloud::Cloud;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::consolidate::{Consolidated, consolidate, strays};
use crate::error::Result;
use crate::geometry::Face;
use crate::methods::candidates::{Candidates, Extraction, Tally};
use crate::options::Options;
use crate::runtime::{Buffer, Task, sort_by};
use crate::surface::{self, Surface, Surgeon, crumbs, pinches, validity};

/// A cloud with fewer points than this is the corners of a few polyhedra, not a scan with clutter.
const TINY_CLOUD: usize = 100;

/// A part with fewer vertices than a neighborhood has not told its own spacing. In a raw scan, one with fewer than
/// this is a scrap of something that the sensor did not resolve.
const SCRAP: usize = 32;

/// The umbrellas, and the cloud that they are on.
#[derive(Debug)]
pub(crate) struct Auto {
    clean: Consolidated,
    umbrellas: Umbrellas,
    stacked: Stacked,
    peeled: bool,
}

impl Auto {
    /// Consolidates the cloud where it is raw. Each point then proposes an umbrella, and strays are left out.
    pub fn filter(task: Task, cloud: Arc<Cloud>, options: &Options) -> Result<Self> {
        let plan = task.plan(&FILTER_PLAN);
        let mut clean = consolidate(plan.step(CONSOLIDATION), cloud, options)?;
        let is_thinned = |point| clean.treatment(point).is_thinned();
        let mut umbrellas = Umbrellas::new(plan.step(UMBRELLAS), &clean.cloud, &is_thinned)?;
        // Along a limb or among scraps the twelfth neighbor is far off, and would let webs grow.
        for (reach, treatment) in
            umbrellas.reach.iter_mut().zip(clean.treatments.iter()).filter(|(_, it)| it.is_thinned())
        {
            *reach = reach.min(treatment.most_reach);
        }
        let stacked = umbrellas.reach_across_sections(plan.step(SECTIONS), &clean.cloud)?;
        let (lonely, scattered) = (umbrellas.lonely(task)?, umbrellas.scattered(task, |point| !is_thinned(point))?);
        let strays = strays::among(plan.step(STRAYS), &clean.cloud, &umbrellas.reach, &lonely, &scattered)?;
        clean.outliers.extend_from_slice(&strays)?;
        sort_by(&mut clean.outliers, Ord::cmp);
        clean.outliers.dedup_by(|a, b| a == b);
        umbrellas.exclude(&clean.outliers);
        Ok(Self { clean, umbrellas, stacked, peeled: false })
    }

    /// Grows the agreed umbrellas over the rest of the points, and mends what that leaves. There is then no pinch.
    pub fn repair(&self, task: Task, options: &Options) -> Result<Surface<'_>> {
        let (plan, cloud, umbrellas) = (task.plan(&EXTRACT_PLAN), self.cloud(), &self.umbrellas);
        let limits = Limits {
            reach: &umbrellas.reach,
            even: &umbrellas.even,
            clean: &self.clean,
            stacked: &self.stacked,
            max_edge: cloud.limit(options.max_edge),
        };
        let mut surface = Surface::new(task, cloud, &umbrellas.rings)?;
        surface.remove_longer(task, limits.max_edge)?;
        front::advance(plan.step(FRONT), &mut surface, limits)?;
        validity::debug_surface(&surface, "the front");
        folds::remove(plan.step(FOLDS), &mut surface, limits)?;
        remove_scraps(plan.step(CRUMBS), &mut surface, limits)?;
        validity::debug_surface(&surface, "removing folds and scraps");
        let mut surgeon = Surgeon::new(task, &mut surface, limits.max_edge);
        let is_hole = |surface: &Surface, path: &[u32]| match options.max_hole {
            Some(width) => surface::holes::is_up_to(surface, path, width / cloud.unit),
            None => holes::is_by_chance(surface, limits, path),
        };
        surface::holes::close(plan.step(HOLES), &mut surgeon, &is_hole)?;
        let task = plan.step(JUNCTIONS);
        if junctions::part(task, surgeon.surface, limits)? {
            remove_scraps(task, surgeon.surface, limits)?;
            surface::holes::close(task, &mut surgeon, &is_hole)?;
        }
        validity::debug_surface(surgeon.surface, "closing holes");
        handles::cut(plan.step(HANDLES), &mut surgeon)?;
        validity::debug_surface(surgeon.surface, "cutting handles");
        leftovers::insert(plan.step(LEFTOVERS), &mut surgeon, limits)?;
        Ok(surface)
    }

    /// The reach of each point, which is zero for one that can be in no face.
    pub fn reach(&self) -> &[f32] {
        &self.umbrellas.reach
    }

    /// What became of the points whose input indices `counts` accepts.
    pub fn tally_of(&self, task: Task, counts: impl Fn(u32) -> bool + Sync) -> Result<Tally> {
        let Consolidated { cloud, treatments, dropped, outliers, .. } = &self.clean;
        let is_counted = |point: u32| counts(cloud.sources[point as usize]);
        let mut tally = Tally { corners: self.umbrellas.rings.corners(task, is_counted)?, ..Tally::default() };
        for (_, treatment) in (0..).zip(treatments.iter()).filter(|(point, _)| is_counted(*point)) {
            tally.moved += usize::from(treatment.moved > 0.0);
            tally.largest_move = tally.largest_move.max(treatment.moved * cloud.unit);
            tally.noisy += usize::from(treatment.noise > 0.0);
            tally.noise += f64::from(treatment.noise) * cloud.unit;
        }
        tally.fused = cloud.fused.iter().filter(|pair| counts(pair[1])).count();
        tally.outliers = dropped.iter().filter(|&&source| counts(source)).count()
            + outliers.iter().filter(|&&point| is_counted(point)).count();
        Ok(tally)
    }
}

/// Removes the pinches, and then the parts that are too small to keep.
fn remove_scraps(task: Task, surface: &mut Surface, limits: Limits) -> Result<()> {
    pinches::remove(task, surface)?;
    if surface.cloud.len() < TINY_CLOUD && !surface.cloud.census.is_excerpt {
        return Ok(());
    }
    let edited = task.collect(surface.edited_vertices())?;
    crumbs::remove(task, surface, edited.len(), |surface, at| {
        let (seed, least) = (edited[at], |vertex: u32| if limits.is_raw(vertex) { SCRAP } else { NEIGHBORHOOD });
        let searches_too = |other: u32| other < seed && surface.is_edited(other) && least(other) >= least(seed);
        let is_needed = !surface.ring(seed).0.iter().any(|spoke| searches_too(spoke.vertex()));
        is_needed.then(|| crumbs::tiny_part(surface, seed, least(seed)))?
    })
}

impl Candidates for Auto {
    fn cloud(&self) -> &Cloud {
        &self.clean.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if !self.peeled {
            self.umbrellas.keep_agreed(task.plan(&[AGREEMENT]).step(AGREEMENT), &self.clean.cloud)?;
            self.peeled = true;
        }
        Ok(())
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        if !self.peeled {
            let mut extraction = Extraction::of_faces(task, self.cloud(), &self.triangles(task)?, options)?;
            extraction.tally = Tally { corners: extraction.tally.corners, ..self.tally_of(task, |_| true)? };
            return Ok(extraction);
        }
        let surface = self.repair(task, options)?;
        Ok(Extraction { added: task.collect(surface.new_faces())?, surface, tally: self.tally_of(task, |_| true)? })
    }

    fn strays(&self) -> &[u32] {
        &self.clean.outliers
    }

    fn dropped(&self) -> &[u32] {
        &self.clean.dropped
    }

    /// Each triangle that any corner proposes, listed by the lowest corner that does.
    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        let rings = &self.umbrellas.rings;
        task.gather(self.cloud().len(), |vertex, triangles| {
            let vertex = vertex as u32;
            let listed = |by: u32, other: u32| by < vertex && rings.ring(by).has_face(vertex, other);
            let own = rings.ring(vertex).links().filter(|&[a, b]| !listed(a, b) && !listed(b, a));
            triangles.extend(own.map(|[a, b]| [vertex, a, b]))
        })
    }
}
