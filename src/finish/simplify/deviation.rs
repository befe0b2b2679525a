//! Measures how far a light mesh is from the original.

use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::face_index::FaceIndex;
use crate::geometry::Point;
use crate::runtime::{Task, ranges};

/// The points in one job.
const JOB: usize = 1 << 13;

/// Where each light face is probed: at its corners, the middles of its sides, and its center.
const PROBES: [[f64; 3]; 7] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [0.5, 0.5, 0.0],
    [0.0, 0.5, 0.5],
    [0.5, 0.0, 0.5],
    [1.0 / 3.0; 3],
];

/// The greatest distance from a vertex of the `original`, whose faces are in `index`, to the `light` mesh, or from
/// a probe on that to the original.
pub(in crate::finish) fn deviation(task: Task, light: &Draft, original: &Draft, index: &FaceIndex) -> Result<f64> {
    let light_index = FaceIndex::new(task, light.faces.len(), |face| light.triangle(face).bounds())?;
    let outward = farthest(task, original.points.len(), &|at| original.points[at], (light, &light_index), 0.0)?;
    let probe = |at: usize| light.triangle((at / PROBES.len()) as u32).at(PROBES[at % PROBES.len()]);
    farthest(task, PROBES.len() * light.faces.len(), &probe, (original, index), outward).map(f64::sqrt)
}

/// The greatest squared distance of `count` points from a mesh, or `least` if that is more.
fn farthest(
    task: Task,
    count: usize,
    point: &(dyn Fn(usize) -> Point + Sync),
    (mesh, index): (&Draft, &FaceIndex),
    least: f64,
) -> Result<f64> {
    let jobs = task.map(ranges(count, JOB), |range| {
        let (mut face, mut most) = (0, least);
        for point in range.map(point) {
            // Any face that is nearer than the greatest so far ends the search.
            let gap2 =
                |face: u32| Some(mesh.triangle(face).distance2(&point)).filter(|&gap2| gap2 > most).unwrap_or(0.0);
            let (nearest, gap2) = index.nearest(&point, face, gap2);
            (face, most) = (nearest, most.max(gap2));
        }
        Ok(most)
    })?;
    Ok(jobs.into_iter().fold(least, f64::max))
}
