//! The method from the top.

use std::sync::Arc;

use super::{contours, outline, triangulation};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::Face;
use crate::methods::candidates::{Candidates, Extraction, Tally};
use crate::options::Options;
use crate::runtime::{Buffer, Step, Task};
use crate::surface::Surface;
use crate::surface::rings::Rings;

const OUTLINE: Step = Step::new("outline and ponds", 1);
const PLATEAUS: Step = Step::new("false plateaus", 1);

/// The triangulation of the points' convex hull in plan.
#[derive(Debug)]
pub(crate) struct Terrain {
    cloud: Arc<Cloud>,
    rings: Rings,
}

impl Terrain {
    pub fn filter(task: Task, cloud: Arc<Cloud>) -> Result<Self> {
        Ok(Self { rings: triangulation::rings(task, &cloud.points)?, cloud })
    }
}

impl Candidates for Terrain {
    fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// The triangles make a surface as they are.
    fn peel(&mut self, _: Task) -> Result<()> {
        Ok(())
    }

    /// The outline is cut before any edge is flipped, so each of its edges is Delaunay, which the base relies on.
    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        let (plan, mut surface) = (task.plan(&[OUTLINE, PLATEAUS]), Surface::new(task, &self.cloud, &self.rings)?);
        outline::cut(plan.step(OUTLINE), &mut surface, options)?;
        contours::slope_plateaus(plan.step(PLATEAUS), &mut surface, self.cloud.limit(options.max_edge))?;
        let tally = Tally { corners: self.rings.corners(task, |_| true)?, ..Tally::default() };
        Ok(Extraction { added: task.collect(surface.new_faces())?, surface, tally })
    }

    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        let surface = Surface::new(task, &self.cloud, &self.rings)?;
        task.gather(self.cloud.len(), |vertex, triangles| triangles.extend(surface.faces_from(vertex as u32)))
    }
}
