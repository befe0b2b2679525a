//! What the Voronoi diagram tells of each point.

use super::Geometry;
use super::candidates::Candidates;
use super::sheets::Sheets;
use crate::delaunay::voronoi::{PoleTree, Poles, VERTICES_A_JOB, Voronoi};
use crate::error::{ErrorKind, Result};
use crate::geometry::Point;
use crate::options::{Method, Options};
use crate::runtime::{Buffer, Context, Stage, Task};

/// A point that no face uses takes its outside from the nearest used one among this many neighbours.
const NEIGHBORS: usize = 32;

/// A ball, in the coordinates of the points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    /// Its centre.
    pub center: [f64; 3],
    /// Its radius.
    pub radius: f64,
}

/// Estimates from the Voronoi diagram. Every array but `medial_axis` has an item for each input point.
/// A point that was skipped, merged or thinned away has NaN, and is no boundary point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Analysis {
    /// Unit normals, along the pole vectors, and outward where the surface has an inside.
    pub normals: Vec<[f64; 3]>,
    /// The farthest vertex of each Voronoi cell, or NaN where the cell is unbounded.
    pub positive_poles: Vec<[f64; 3]>,
    /// The farthest vertex on the other side, or NaN where there is none.
    pub negative_poles: Vec<[f64; 3]>,
    /// The local feature size: the distance to the nearest pole, or infinity if there is no pole.
    pub feature_sizes: Vec<f64>,
    /// Whether each point is on a rim or in an undersampled spot: the places to scan again. Its Voronoi
    /// cell is not ρ times as high as wide, or its candidate triangles form no umbrella.
    pub boundary: Vec<bool>,
    /// The balls of the inner poles, whose centres approximate the medial axis. Each comes once, and
    /// boundary points give none.
    pub medial_axis: Vec<Ball>,
}

impl Geometry {
    /// Estimates normals, poles, feature sizes and boundaries, with the `theta` and `rho` of `options`.
    /// This builds the Delaunay triangulation. Outward is where the mesh of [`Method::Cocone`] faces, so
    /// `viewpoint` counts too.
    pub fn analyze(&self, context: &Context, options: &Options) -> Result<Analysis> {
        Task::run(context, Stage::Filter, |task| {
            options.validate()?;
            let mut cocone = Sheets::filter(task.part(0.0, 0.7), self, Method::Cocone, options)?;
            let boundary = task.tabulate(self.cloud.len(), |point| cocone.is_boundary(point as u32))?;
            cocone.peel(task.part(0.7, 0.72))?;

            let (voronoi, poles) = (self.voronoi(task.part(0.72, 0.72))?, self.poles(task.part(0.72, 0.72))?);
            let normals = self.outward_normals(task.part(0.72, 0.85), &cocone, poles, options)?;
            let feature_sizes = feature_sizes(task.part(0.85, 0.98), voronoi, poles)?;
            let unit = self.cloud.unit;
            let pole = |point: usize, side: usize| match poles.offsets(voronoi, point as u32)[side] {
                Some(offset) => ((voronoi.points[point] + offset) * unit).into(),
                None => [f64::NAN; 3],
            };
            Ok(Analysis {
                normals: self.by_input(task, [f64::NAN; 3], |point| normals[point].into())?,
                positive_poles: self.by_input(task, [f64::NAN; 3], |point| pole(point, 0))?,
                negative_poles: self.by_input(task, [f64::NAN; 3], |point| pole(point, 1))?,
                feature_sizes: self.by_input(task, f64::NAN, |point| feature_sizes[point] * unit)?,
                boundary: self.by_input(task, false, |point| boundary[point])?,
                medial_axis: inner_balls(task.part(0.98, 1.0), voronoi, poles, &normals, &boundary, unit)?.into_vec(),
            })
        })
    }

    /// The pole vectors, each turned to the side that the cocone mesh faces there.
    fn outward_normals(&self, task: Task, cocone: &Sheets, poles: &Poles, options: &Options) -> Result<Buffer<Point>> {
        let cloud = &*self.cloud;
        let mut facing = task.filled(cloud.len(), Point::zeros())?;
        match cocone.extract(task.part(0.0, 0.9), &Options { viewpoint: options.viewpoint, ..Options::default() }) {
            Ok(mesh) => {
                let mut point_of = task.filled(cloud.census.read, 0)?;
                (0..).zip(cloud.sources.iter()).for_each(|(point, &source)| point_of[source as usize] = point);
                for face in mesh.faces() {
                    task.check()?;
                    let corners = face.map(|vertex| point_of[mesh.sources()[vertex as usize] as usize]);
                    let [a, b, c] = corners.map(|corner| cloud.point(corner));
                    corners.iter().for_each(|&corner| facing[corner as usize] += (b - a).cross(&(c - a)));
                }
            }
            Err(error) if error.kind() == ErrorKind::NoSurface => {}
            Err(error) => return Err(error),
        }
        let mut normals = task.tabulate(cloud.len(), |point| poles.vectors[point])?;
        task.part(0.9, 1.0).for_each(normals.chunks_mut(VERTICES_A_JOB).enumerate(), |(job, normals)| {
            let mut near = Vec::new();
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

    /// The `item` of each point of the cloud, at its input index.
    fn by_input<T: Clone + Send + Sync>(&self, task: Task, absent: T, item: impl Fn(usize) -> T) -> Result<Vec<T>> {
        let mut items = task.filled(self.cloud.census.read, absent)?;
        for (point, &source) in self.cloud.sources.iter().enumerate() {
            task.check()?;
            items[source as usize] = item(point);
        }
        Ok(items.into_vec())
    }
}

/// The distance from each point to the nearest of all poles.
fn feature_sizes(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Buffer<f64>> {
    let mut sizes = task.filled(voronoi.points.len(), f64::INFINITY)?;
    let Some(all) = PoleTree::new(task.part(0.0, 0.2), voronoi, poles)? else { return Ok(sizes) };
    let jobs = sizes.chunks_mut(VERTICES_A_JOB).zip(voronoi.points.chunks(VERTICES_A_JOB));
    task.part(0.2, 1.0).for_each(jobs, |(sizes, points)| {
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
fn inner_balls(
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
