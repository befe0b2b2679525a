//! The complex of a method that allows boundaries, between its stages.

use std::fmt;

use super::manifold::{self, Choice, Mending};
use super::prune::has_umbrella;
use super::simplices::Simplices;
use crate::cloud::Cloud;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Face;
use crate::geometry::triangles::sorted;
use crate::methods::candidates::heed_limits;
use crate::methods::{Candidates, Extraction, Sample, Tally};
use crate::options::Options;
use crate::runtime::{Buffer, Task};
use crate::surface::Surface;

/// What the peel stage does to a complex. It changes nothing if it fails.
type Peeling = dyn Fn(Task, &Sample, &mut Simplices) -> Result<()> + Send + Sync;

pub(crate) struct Filtered {
    sample: Sample,
    simplices: Simplices,
    choice: Choice,
    /// There is none once it has been done.
    peeling: Option<Box<Peeling>>,
    /// Whether a parameter has said which holes are to stay.
    pub(super) keeps_holes: bool,
    /// The cause and the remedy, should no face be left.
    pub(super) if_empty: String,
}

impl Filtered {
    pub(super) fn new(
        sample: &Sample,
        options: &Options,
        simplices: Simplices,
        choice: Choice,
        peeling: impl Fn(Task, &Sample, &mut Simplices) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let if_empty = format!(
            "{} found no face: the points are too few or too noisy for their Voronoi cells to show a surface; use the \
             method auto or peel, or robust-cocone if they fill a volume",
            options.method
        );
        Self {
            sample: sample.clone(),
            simplices,
            choice,
            peeling: Some(Box::new(peeling)),
            keeps_holes: false,
            if_empty,
        }
    }

    /// Whether the triangles at a point form an umbrella.
    pub fn has_umbrella(&self, point: u32) -> bool {
        has_umbrella(&self.sample.cloud.points, &self.simplices, point, None)
    }

    /// A manifold of Delaunay triangles, which may have no faces.
    pub(super) fn manifold(&self, task: Task, mending: Mending) -> Result<Surface<'_>> {
        manifold::select(task, &self.sample.cloud, self.sample.voronoi(task)?, &self.simplices, self.choice, mending)
    }
}

impl Candidates for Filtered {
    fn cloud(&self) -> &Cloud {
        &self.sample.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        self.peeling.iter().try_for_each(|peeling| peeling(task, &self.sample, &mut self.simplices))?;
        self.peeling = None;
        Ok(())
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        let keeps_holes = self.keeps_holes || options.max_hole.is_some();
        let mut surface = self.manifold(task, if keeps_holes { Mending::Candidates } else { Mending::Delaunay })?;
        if surface.faces().next().is_none() {
            return Err(Error::new(ErrorKind::NoSurface, &self.if_empty));
        }
        heed_limits(task, &mut surface, options)?;
        let simplices = &self.simplices;
        let is_added = |&face: &Face| !simplices.find(sorted(face)).is_some_and(|found| simplices.has(found));
        let added = task.gather(self.cloud().len(), |vertex, added| {
            added.extend(surface.faces_from(vertex as u32).filter(is_added))
        })?;
        let (corners, stuck) = (3 * simplices.count_triangles(), simplices.tetrahedra.len());
        Ok(Extraction { surface, added, tally: Tally { corners, stuck, ..Tally::default() } })
    }

    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        self.simplices.triangles(task)
    }

    fn tetrahedra(&self, task: Task) -> Result<Buffer<[u32; 4]>> {
        task.tabulate(self.simplices.tetrahedra.len(), |index| self.simplices.tetrahedra[index])
    }
}

impl fmt::Debug for Filtered {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.simplices.fmt(formatter)
    }
}
