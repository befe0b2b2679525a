//! What the poles tell of each point: its normal, the local feature size, and the medial axis.

use crate::cloud::{Cloud, Nearest};
use crate::delaunay::voronoi::{PoleTree, Poles, Voronoi};
use crate::error::Result;
use crate::geometry::{Point, VERTICES_A_JOB};
use crate::methods::Ball;
use crate::runtime::{Buffer, Task};

/// A point that no face uses takes its outside from the nearest used one among this many neighbors.
const NEIGHBORS: usize = 32;

/// The pole vectors, each turned to the side that a mesh is `facing` there. That is zero where it has no face.
pub(crate) fn outward_normals(task: Task, cloud: &Cloud, poles: &Poles, facing: &[Point]) -> Result<Buffer<Point>> {
    let mut normals = task.tabulate(cloud.len(), |point| poles.vectors[point])?;
    task.for_each(normals.chunks_mut(VERTICES_A_JOB).enumerate(), |(job, normals)| {
        let mut near = Nearest::default();
        for (point, normal) in (job * VERTICES_A_JOB..).zip(normals) {
            let known = |point: usize| Some(facing[point]).filter(|&facing| facing != Point::zeros());
            let outward = known(point).or_else(|| {
                cloud.nearest(&cloud.points[point], NEIGHBORS, &mut near);
                near.iter().find_map(|neighbor| known(neighbor.index as usize))
            });
            if outward.is_some_and(|outward| outward.dot(normal) < 0.0) {
                *normal = -*normal;
            }
        }
        Ok(())
    })?;
    Ok(normals)
}

/// The distance from each point to the nearest of all poles.
pub(crate) fn feature_sizes(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Buffer<f64>> {
    let mut sizes = task.filled(voronoi.points.len(), f64::INFINITY)?;
    let Some(all) = PoleTree::new(task, voronoi, poles)? else { return Ok(sizes) };
    let jobs = sizes.chunks_mut(VERTICES_A_JOB).zip(voronoi.points.chunks(VERTICES_A_JOB));
    task.for_each(jobs, |(sizes, points)| {
        let mut nearest = 0;
        for (size, point) in sizes.iter_mut().zip(points) {
            task.check()?;
            (nearest, *size) = all.nearest(point, nearest);
        }
        Ok(())
    })?;
    Ok(sizes)
}

/// The balls of the poles that lie behind interior points, in the caller's unit.
pub(crate) fn inner_balls(
    task: Task,
    voronoi: Voronoi,
    poles: &Poles,
    normals: &[Point],
    boundary: &[bool],
    unit: f64,
) -> Result<Buffer<Ball>> {
    let inner_pole = |point: u32| {
        let side = usize::from(normals[point as usize] == poles.vectors[point as usize]);
        poles.cells(point)[side].filter(|_| !boundary[point as usize])
    };
    task.gather(normals.len(), |point, balls| {
        let Some(cell) = inner_pole(point as u32) else { return Ok(()) };
        let first = voronoi.delaunay.sorted_vertices(cell).into_iter().find(|&corner| inner_pole(corner) == Some(cell));
        if first != Some(point as u32) {
            return Ok(());
        }
        let offset = voronoi.center_from(cell, point as u32);
        balls.push(Ball { center: ((voronoi.points[point] + offset) * unit).into(), radius: offset.norm() * unit })
    })
}
