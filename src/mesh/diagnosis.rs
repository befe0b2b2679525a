//! Looks for the cause of a mesh that has come out in pieces, or with many rims and handles.

use super::{Mesh, Warning};
use crate::cloud::{Cloud, Nearest};
use crate::error::Result;
use crate::geometry::{Point, scramble};
use crate::runtime::Task;

/// The vertices that are looked at. A cause holds if it shows at this share of them.
const SAMPLE: u64 = 128;
const MUCH: f64 = 0.3;

/// A vertex is deep in a solid when this many neighbors lie all around it: within 40° of each axis and each diagonal.
const AROUND: usize = 128;
const CONE_COSINE: f64 = 0.766;

impl Mesh {
    /// What is wrong with `cloud`, if this mesh of it shows.
    pub(crate) fn diagnosis(&self, task: Task, cloud: &Cloud) -> Result<Option<Warning>> {
        let report = &self.report;
        if report.components + report.boundary_loops + report.handles <= 2 {
            return Ok(None);
        }
        let rim =
            task.collect(sample(self.loop_vertices.len()).map(|at| self.place(self.loop_vertices[at as usize])))?;
        if cloud.normals.is_some() && is_common(&rim, |place, near| cloud.is_at_a_seam(place, near)) {
            return Ok(Some(Warning::of_flipped_normals()));
        }
        // Consolidation has dealt with the volumes of a raw scan.
        if report.points_fused > report.vertices / 2 {
            return Ok(None);
        }
        let places = task.collect(sample(self.vertices.len()).map(|vertex| self.place(vertex)))?;
        Ok(is_common(&places, |place, near| is_deep(cloud, place, near)).then(Warning::of_filled_solid))
    }

    fn place(&self, vertex: u32) -> Point {
        Point::from(self.vertices[vertex as usize]) / self.unit
    }
}

/// Some of `0..len`, at no regular step, which could fall in with a lattice.
fn sample(len: usize) -> impl Iterator<Item = u32> {
    (1..=SAMPLE).filter_map(move |draw| scramble(draw).checked_rem(len as u64)).map(|at| at as u32)
}

fn is_common(places: &[Point], mut shows: impl FnMut(&Point, &mut Nearest) -> bool) -> bool {
    let mut near = Nearest::default();
    places.iter().filter(|place| shows(place, &mut near)).count() as f64 > MUCH * places.len() as f64
}

fn is_deep(cloud: &Cloud, place: &Point, near: &mut Nearest) -> bool {
    cloud.nearest(place, AROUND, near);
    let steps = (0..27).map(|at| Point::from([at % 3, at / 3 % 3, at / 9].map(|step| f64::from(step - 1))));
    steps.filter(|step| [1.0, 3.0].contains(&step.norm_squared())).map(|step| step.normalize()).all(|direction| {
        near.iter()
            .any(|other| (cloud.point(other.index) - place).dot(&direction) > CONE_COSINE * other.distance2.sqrt())
    })
}
