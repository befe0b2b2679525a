//! The complex of a method that allows boundaries, between its stages.

use std::fmt;

use super::manifold::{self, Choice, Mending};
use super::prune::has_umbrella;
use super::simplices::Simplices;
use super::unaided;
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

/// A paper's last step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// The peeled complex is the output.
    Complex,
    /// A walk on the outside, which orients the triangles as it goes.
    Walk,
    /// The same, on triangles that the poles have oriented.
    WalkByPoles,
}

pub(crate) struct Filtered {
    sample: Sample,
    simplices: Simplices,
    ending: Ending,
    /// Whether the ending is taken as it stands.
    as_published: bool,
    /// There is none once it has been done.
    peeling: Option<Box<Peeling>>,
    /// Whether a parameter has said which holes are to stay.
    pub(super) keeps_holes: bool,
    /// The cause and the remedy, should no face be left.
    pub(super) if_empty: String,
    /// The cause, should the published steps leave no manifold.
    pub(super) if_not_manifold: String,
}

impl Filtered {
    pub(super) fn new(
        sample: &Sample,
        options: &Options,
        simplices: Simplices,
        ending: Ending,
        peeling: impl Fn(Task, &Sample, &mut Simplices) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let if_empty = format!(
            "{} found no face: the points are too few or too noisy for their Voronoi cells to show a surface; use the \
             method auto or peel, a lower rho where that applies, or robust-cocone if they fill a volume",
            options.method
        );
        Self {
            sample: sample.clone(),
            simplices,
            ending,
            as_published: options.as_published,
            peeling: Some(Box::new(peeling)),
            keeps_holes: false,
            if_empty,
            if_not_manifold:
                "The sample is too sparse there, the surface is creased or noisy, or a rim needs a higher rho".into(),
        }
    }

    /// Whether the triangles at a point form an umbrella.
    pub fn has_umbrella(&self, point: u32) -> bool {
        has_umbrella(&self.sample.cloud.points, &self.simplices, point, None)
    }

    /// A manifold of Delaunay triangles, which may have no faces.
    pub(super) fn manifold(&self, task: Task, mending: Mending) -> Result<Surface<'_>> {
        let choice = if self.ending == Ending::Complex { Choice::Smallest } else { Choice::Outermost };
        manifold::select(task, &self.sample.cloud, self.sample.voronoi(task)?, &self.simplices, choice, mending)
    }

    /// The triangles that the paper's last step gives, which need not be a manifold.
    pub(super) fn unaided_faces(&self, task: Task) -> Result<Buffer<Face>> {
        let (cloud, simplices) = (self.cloud(), &self.simplices);
        if let Some(&[vertex, ..]) = simplices.tetrahedra.first() {
            let (state, cause) = match self.peeling {
                Some(_) => ("left", "The complex has not been peeled"),
                None => ("stuck", &*self.if_not_manifold),
            };
            let fault = format!("{} tetrahedra are {state}", simplices.tetrahedra.len());
            return Err(unaided::not_manifold(cloud, &fault, vertex, cause));
        }
        match self.ending {
            Ending::Complex => simplices.triangles(task),
            Ending::Walk => unaided::walk(task, &cloud.points, simplices),
            Ending::WalkByPoles => unaided::walk_by_poles(task, &cloud.points, simplices, self.sample.poles(task)?),
        }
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
        let mut surface = if self.as_published {
            unaided::manifold(task, self.cloud(), &self.unaided_faces(task)?, &self.if_not_manifold)?
        } else {
            self.manifold(task, if keeps_holes { Mending::Candidates } else { Mending::Delaunay })?
        };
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
