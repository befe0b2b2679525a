//! The default method, stage by stage.

use std::sync::Arc;

use super::Geometry;
use super::candidates::Candidates;
use crate::cloud::{Cloud, noise};
use crate::error::Result;
use crate::extract;
use crate::filter::umbrellas::Umbrellas;
use crate::mesh::Mesh;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

#[derive(Debug)]
struct Auto {
    cloud: Arc<Cloud>,
    umbrellas: Umbrellas,
    peeled: bool,
}

pub(super) fn filter(task: Task, geometry: &Geometry, options: &Options) -> Result<Box<dyn Candidates>> {
    let (cloud, umbrellas) = propose(task, geometry.cloud.clone(), options)?;
    Ok(Box::new(Auto { cloud, umbrellas, peeled: false }))
}

/// The umbrellas, and the cloud that they are on: the given one, or that cloud without its noise.
pub(crate) fn propose(task: Task, cloud: Arc<Cloud>, options: &Options) -> Result<(Arc<Cloud>, Umbrellas)> {
    let mut umbrellas = Umbrellas::new(task.part(0.0, 0.8), &cloud)?;
    let suspects = umbrellas.suspects(task.part(0.8, 0.8))?;
    let mut survey = noise::survey(task.part(0.8, 0.85), &cloud, &umbrellas.reach, &suspects)?;
    let mut cloud = cloud;
    if !options.keep_points && !survey.noisy.is_empty() {
        drop(umbrellas);
        let moves = noise::project(task.part(0.85, 0.9), &cloud, &mut survey)?;
        let (moved, before) = cloud.with_moves(task.part(0.9, 0.9), &moves)?;
        survey.renumber(task, cloud.len(), &before)?;
        umbrellas = Umbrellas::new(task.part(0.9, 1.0), &moved)?;
        cloud = Arc::new(moved);
    }
    umbrellas.noise = task.collect(survey.noisy.iter().map(|point| (point.index, point.deviation)))?;
    umbrellas.exclude(survey.outliers);
    Ok((cloud, umbrellas))
}

impl Candidates for Auto {
    fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        if !self.peeled {
            self.umbrellas.keep_agreed(task, &self.cloud)?;
            self.peeled = true;
        }
        Ok(())
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Mesh> {
        if self.peeled {
            extract::from_umbrellas(task, &self.cloud, &self.umbrellas, options)
        } else {
            extract::from_faces(task, &self.cloud, &self.triangles(task.part(0.0, 0.0))?, options)
        }
    }

    /// Each triangle that any corner proposes, listed by the lowest corner that does.
    fn triangles(&self, task: Task) -> Result<Buffer<[u32; 3]>> {
        let rings = &self.umbrellas.rings;
        task.gather(self.cloud.len(), |vertex, triangles| {
            let vertex = vertex as u32;
            let listed = |by: u32, other: u32| by < vertex && rings.ring(by).has_face(vertex, other);
            let own = rings.ring(vertex).links().filter(|&[a, b]| !listed(a, b) && !listed(b, a));
            triangles.extend(own.map(|[a, b]| [vertex, a, b]))
        })
    }
}
