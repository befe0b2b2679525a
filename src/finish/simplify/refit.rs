//! Moves a light mesh's vertices so that its faces lie as near the original as they can.
//!
//! Quadrics put the vertices near the surface, so the faces between them cut every bulge short. A least-squares fit
//! of the faces to samples of the original (Hoppe, DeRose, Duchamp, McDonald and Stuetzle 1993) removes that bias.

use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::face_index::FaceIndex;
use crate::finish::quadric::Quadric;
use crate::finish::triangle::Triangle;
use crate::geometry::Point;
use crate::geometry::exact::collinear;
use crate::geometry::triangles::unit_normal;
use crate::runtime::{Buffer, Task, ranges};
use crate::surface::crossings::crossing_pairs;

/// The samples for each face of the light mesh, if the original has that many faces.
const SAMPLES_A_FACE: usize = 16;

/// The samples in one job.
const JOB: usize = 1 << 11;

/// The steps toward the best fit.
const STEPS: usize = 6;

/// The spring that keeps a vertex from sliding along the surface.
const DAMPING: f64 = 0.02;

/// A sample pulls only on a face that looks its way, and no face turns by more than this: the cosine of 45°.
const TURN_COSINE: f64 = 0.7;

/// The middle of an original face, and where it is nearest on the light mesh.
struct Witness {
    point: Point,
    area: f64,
    face: u32,
    weights: [f64; 3],
}

/// Keeps `light` valid: a vertex whose faces would turn or cross stays where it was.
pub(in crate::finish) fn refit(task: Task, light: &mut Draft, original: &Draft) -> Result<()> {
    let normals = task.tabulate(light.faces.len(), |face| unit_normal(&light.points, light.faces[face]))?;
    let samples = samples(task, light, &normals, original)?;
    let mut points = task.tabulate(light.points.len(), |vertex| light.points[vertex])?;
    for _ in 0..STEPS {
        let mut pulls = task.filled(points.len(), Quadric::default())?;
        for job in &samples {
            task.check()?;
            for sample in job.iter() {
                let (face, normal) = (light.faces[sample.face as usize], &normals[sample.face as usize]);
                let height = normal.dot(&(sample.point - Triangle::of(&points, face).at(sample.weights)));
                for (vertex, weight) in face.into_iter().zip(sample.weights) {
                    pulls[vertex as usize] += Quadric::plane(normal, height, weight * sample.area);
                }
            }
        }
        let pulled = points.iter_mut().zip(pulls.iter()).filter(|(_, pull)| pull.weight().is_normal());
        pulled.for_each(|(point, pull)| *point += pull.least(DAMPING));
    }
    points.iter_mut().for_each(|point| *point = light.grid.round(*point));

    loop {
        let is_spoilt = |face: usize| {
            let [a, b, c] = &Triangle::of(&points, light.faces[face]).0;
            let has_moved = light.faces[face].iter().any(|&at| points[at as usize] != light.points[at as usize]);
            let keeps_turn = unit_normal(&points, light.faces[face]).dot(&normals[face]) > TURN_COSINE;
            has_moved && (!keeps_turn || collinear(a, b, c))
        };
        let mut spoilt = task.collect((0..light.faces.len() as u32).filter(|&face| is_spoilt(face as usize)))?;
        if spoilt.is_empty() {
            spoilt.extend_from_slice(crossing_pairs(task, &points, &light.faces)?.as_flattened())?;
        }
        if spoilt.is_empty() {
            light.points = points;
            return Ok(());
        }
        task.check()?;
        let corners = spoilt.iter().flat_map(|&face| light.faces[face as usize]);
        corners.for_each(|vertex| points[vertex as usize] = light.points[vertex as usize]);
    }
}

fn samples(task: Task, light: &Draft, normals: &[Point], original: &Draft) -> Result<Vec<Buffer<Witness>>> {
    let index = FaceIndex::new(task, light.faces.len(), |face| light.triangle(face).bounds())?;
    let stride = original.faces.len().div_ceil(SAMPLES_A_FACE * light.faces.len());
    task.map(ranges(original.faces.len() / stride, JOB), |range| {
        let (mut samples, mut face) = (task.with_capacity(range.len())?, 0);
        for triangle in range.map(|at| original.triangle((at * stride) as u32)) {
            let (point, normal) = (triangle.center(), triangle.area_vector());
            (face, _) = index.nearest(&point, face, |face| light.triangle(face).distance2(&point));
            let area = normal.norm();
            if normals[face as usize].dot(&normal) > TURN_COSINE * area {
                samples.push(Witness { point, area, face, weights: light.triangle(face).nearest(&point) })?;
            }
        }
        Ok(samples)
    })
}
