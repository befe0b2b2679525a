//! A terrain that stands on a base.

use super::{Mesh, Report, Warning};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::Point;
use crate::methods::terrain::stand_on_base;
use crate::methods::{Candidates, Extraction};
use crate::options::Options;
use crate::runtime::{Step, Task};

const GROUND: Step = Step::new("ground", 2);
const BASE: Step = Step::new("base", 1);
const SOLID: Step = Step::new("closed mesh", 3);

impl Mesh {
    /// The terrain's mesh, with walls and a bottom as its caps. A wall's foot has the source of its top.
    pub(crate) fn standing(task: Task, terrain: &dyn Candidates, options: &Options) -> Result<Self> {
        let (plan, cloud) = (task.plan(&[GROUND, BASE, SOLID]), terrain.cloud());
        let ground = Self::open(plan.step(GROUND), terrain, options)?;
        let mut points = task.tabulate(ground.vertices.len(), |at| Point::from(ground.vertices[at]) / cloud.unit)?;
        let outlines = task.collect(ground.boundary_loops())?;
        let base = stand_on_base(plan.step(BASE), cloud, &points, &ground.faces, &outlines)?;
        drop(outlines);

        let Self { mut faces, mut sources, loop_vertices, report: open, .. } = ground;
        points.extend_from_slice(&base.feet)?;
        faces.extend_from_slice(&base.faces)?;
        for &top in loop_vertices.iter() {
            sources.push(sources[top as usize])?;
        }
        let task = plan.step(SOLID);
        let solid =
            Cloud { sources, census: cloud.census, ..Cloud::in_order(task, points, cloud.unit, cloud.precision)? };
        let options = Options { max_edge: None, max_hole: None, ..options.clone() };
        let mut mesh = Self::new(task, Extraction::of_faces(task, &solid, &faces, &options)?, &base.faces, &options)?;
        let Report { points_unused, faces_dropped, faces_added, .. } = open;
        mesh.report =
            Report { points_unused, faces_dropped, faces_added: faces_added + base.faces.len(), ..mesh.report };
        mesh.report.warnings.extend(Warning::of_terrain(cloud, open.area));
        Ok(mesh)
    }
}
