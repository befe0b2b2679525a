//! The default method from the top. A whole cloud and a tile take the same steps.

use std::sync::Arc;

use super::limits::Limits;
use super::steps::*;
use super::umbrellas::Umbrellas;
use super::{front, handles, holes, leftovers};
use crate::cloud::Cloud;
use crate::consolidate;
use crate::error::Result;
use crate::geometry::Face;
use crate::methods::candidates::{Candidates, Extraction, Tally};
use crate::options::Options;
use crate::runtime::{Buffer, Task};
use crate::surface::{self, Surface, Surgeon, crumbs, pinches, validity};

/// A cloud with fewer points than this is the corners of a few polyhedra, not a scan with clutter.
const TINY_CLOUD: usize = 100;

/// The umbrellas, and the cloud that they are on: the given one, or that cloud without its noise.
#[derive(Debug)]
pub(crate) struct Auto {
    cloud: Arc<Cloud>,
    umbrellas: Umbrellas,
    peeled: bool,
}

impl Auto {
    /// Each point proposes an umbrella. Where they are rough, noise is removed and they propose again.
    pub fn filter(task: Task, mut cloud: Arc<Cloud>, options: &Options) -> Result<Self> {
        let plan = task.plan(&FILTER_PLAN);
        let mut umbrellas = Umbrellas::new(plan.step(UMBRELLAS), &cloud)?;
        let task = plan.step(NOISE);
        let mut survey = consolidate::survey(task, &cloud, &umbrellas.reach, &umbrellas.suspects(task)?)?;
        if !options.keep_points && !survey.noisy.is_empty() {
            drop(umbrellas);
            let (moved, before) = cloud.with_moves(task, &consolidate::project(task, &cloud, &mut survey)?)?;
            survey.renumber(task, cloud.len(), &before)?;
            cloud = Arc::new(moved);
            umbrellas = Umbrellas::new(plan.step(UMBRELLAS_AGAIN), &cloud)?;
        }
        umbrellas.noise = task.collect(survey.noisy.iter().map(|point| (point.index, point.deviation)))?;
        umbrellas.exclude(survey.outliers);
        Ok(Self { cloud, umbrellas, peeled: false })
    }

    /// Grows the agreed umbrellas over the rest of the points, and mends what that leaves. There is then no pinch.
    pub fn repair(&self, task: Task, options: &Options) -> Result<Surface<'_>> {
        let (plan, cloud, umbrellas) = (task.plan(&EXTRACT_PLAN), &*self.cloud, &self.umbrellas);
        let limits = Limits { reach: &umbrellas.reach, even: &umbrellas.even, max_edge: cloud.limit(options.max_edge) };
        let mut surface = Surface::new(task, cloud, &umbrellas.rings)?;
        surface.remove_longer(task, limits.max_edge)?;
        front::advance(plan.step(FRONT), &mut surface, limits)?;
        validity::debug_surface(&surface, "the front");
        pinches::remove(plan.step(CRUMBS), &mut surface)?;
        if cloud.len() >= TINY_CLOUD || cloud.census.is_excerpt {
            let edited = task.collect(surface.edited_vertices())?;
            crumbs::remove(task, &mut surface, edited.len(), |surface, at| crumbs::tiny_part(surface, edited[at]))?;
        }
        let mut surgeon = Surgeon::new(task, &mut surface, limits.max_edge);
        surface::holes::close(plan.step(HOLES), &mut surgeon, &|surface, path| match options.max_hole {
            Some(width) => surface::holes::is_up_to(surface, path, width / cloud.unit),
            None => holes::is_by_chance(surface, limits, path),
        })?;
        validity::debug_surface(surgeon.surface, "closing holes");
        handles::cut(plan.step(HANDLES), &mut surgeon)?;
        leftovers::insert(plan.step(LEFTOVERS), &mut surgeon, limits.reach)?;
        Ok(surface)
    }

    /// The reach of each point, which is zero for one that can be in no face.
    pub fn reach(&self) -> &[f32] {
        &self.umbrellas.reach
    }

    /// What became of the points that `counts` accepts.
    pub fn tally(&self, task: Task, counts: impl Fn(u32) -> bool + Sync) -> Result<Tally> {
        let Umbrellas { rings, outliers, noise, .. } = &self.umbrellas;
        let noise = || noise.iter().filter(|(point, _)| counts(*point));
        Ok(Tally {
            corners: rings.corners(task, &counts)?,
            outliers: outliers.iter().filter(|&&point| counts(point)).count(),
            noisy: noise().count(),
            noise: noise().fold(0.0, |sum, &(_, deviation)| sum + f64::from(deviation)) * self.cloud.unit,
            stuck: 0,
        })
    }
}

impl Candidates for Auto {
    fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if !self.peeled {
            self.umbrellas.keep_agreed(task.plan(&[AGREEMENT]).step(AGREEMENT), &self.cloud)?;
            self.peeled = true;
        }
        Ok(())
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        if !self.peeled {
            return Extraction::of_faces(task, &self.cloud, &self.triangles(task)?, options);
        }
        let surface = self.repair(task, options)?;
        Ok(Extraction { added: task.collect(surface.new_faces())?, surface, tally: self.tally(task, |_| true)? })
    }

    /// Each triangle that any corner proposes, listed by the lowest corner that does.
    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        let rings = &self.umbrellas.rings;
        task.gather(self.cloud.len(), |vertex, triangles| {
            let vertex = vertex as u32;
            let listed = |by: u32, other: u32| by < vertex && rings.ring(by).has_face(vertex, other);
            let own = rings.ring(vertex).links().filter(|&[a, b]| !listed(a, b) && !listed(b, a));
            triangles.extend(own.map(|[a, b]| [vertex, a, b]))
        })
    }
}
