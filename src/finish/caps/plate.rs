//! The shape of least bending: it minimizes the squared cotangent Laplacian (Botsch and Kobbelt 2004).

use crate::error::Result;
use crate::finish::triangle::cotangent;
use crate::geometry::triangles::{area_vector, corners};
use crate::geometry::{Face, Point};
use crate::mesh::renumber;
use crate::runtime::{Buffer, Task};

/// Steps of conjugate gradients, unless the squared residual falls to this share before.
const MOST_STEPS: usize = 400;
const CONVERGED: f64 = 1e-10;

/// Moves the points from `first_free` on. `faces` has all faces at those and at their neighbors.
pub(super) fn bend(task: Task, points: &mut [Point], first_free: usize, faces: &[Face]) -> Result<()> {
    let mut faces = task.collect(faces.iter().copied())?;
    let numbers = renumber(task, points.len(), &mut faces)?;
    let fixed = numbers.partition_point(|&number| (number as usize) < first_free);
    let places = task.collect(numbers.iter().map(|&number| points[number as usize]))?;
    let mut plate = Plate::new(task, &places, fixed, &faces)?;

    let (mut residual, mut product) =
        (task.filled(places.len(), Point::zeros())?, task.filled(places.len(), Point::zeros())?);
    plate.forces(&places, &mut residual);
    let mut direction = task.filled(places.len(), Point::zeros())?;
    let (mut last, mut first) = (f64::INFINITY, None);
    for _ in 0..MOST_STEPS {
        task.check()?;
        let size: f64 = (fixed..places.len()).map(|at| residual[at].norm_squared() / plate.diagonal[at]).sum();
        if !size.gt(&(CONVERGED * *first.get_or_insert(size))) {
            break;
        }
        (fixed..places.len())
            .for_each(|at| direction[at] = direction[at] * (size / last) - residual[at] / plate.diagonal[at]);
        plate.forces(&direction, &mut product);
        let step = size / (fixed..places.len()).map(|at| direction[at].dot(&product[at])).sum::<f64>();
        if !step.is_finite() {
            break;
        }
        for at in fixed..places.len() {
            points[numbers[at] as usize] += direction[at] * step;
            residual[at] += product[at] * step;
        }
        last = size;
    }
    Ok(())
}

struct Plate {
    /// Each edge, with its weight in the Laplacian.
    edges: Buffer<([u32; 2], f64)>,
    /// The reciprocal of each vertex's area, or zero where no free vertex changes the Laplacian.
    stiffness: Buffer<f64>,
    diagonal: Buffer<f64>,
    /// Scratch.
    moments: Buffer<Point>,
}

impl Plate {
    fn new(task: Task, points: &[Point], fixed: usize, faces: &[Face]) -> Result<Self> {
        let (mut edges, mut areas) = (task.with_capacity(3 * faces.len())?, task.filled(points.len(), 0.0)?);
        for [apex, a, b] in faces.iter().flat_map(|&face| corners(face)) {
            edges.push(([a.min(b), a.max(b)], cotangent(points, [apex, a, b])))?;
            areas[apex as usize] += area_vector(points, [apex, a, b]).norm();
        }
        task.sort_by(&mut edges, &|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        edges.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        let (mut stiffness, mut sums) = (task.filled(points.len(), 0.0)?, task.filled(points.len(), 0.0)?);
        for &(ends, weight) in edges.iter() {
            for end in ends.map(|end| end as usize) {
                sums[end] += weight;
                if ends[1] as usize >= fixed && areas[end] > 0.0 {
                    stiffness[end] = areas[end].recip();
                }
            }
        }
        let mut diagonal = task.tabulate(points.len(), |at| sums[at] * sums[at] * stiffness[at])?;
        for &([a, b], weight) in edges.iter() {
            diagonal[a as usize] += weight * weight * stiffness[b as usize];
            diagonal[b as usize] += weight * weight * stiffness[a as usize];
        }
        Ok(Self { edges, stiffness, diagonal, moments: task.filled(points.len(), Point::zeros())? })
    }

    /// The gradient of the bending energy at `places`.
    fn forces(&mut self, places: &[Point], forces: &mut [Point]) {
        laplacian(&self.edges, places, &mut self.moments);
        self.moments.iter_mut().zip(self.stiffness.iter()).for_each(|(moment, stiffness)| *moment *= *stiffness);
        laplacian(&self.edges, &self.moments, forces);
    }
}

fn laplacian(edges: &[([u32; 2], f64)], values: &[Point], result: &mut [Point]) {
    result.fill(Point::zeros());
    for &([a, b], weight) in edges {
        let pull = (values[b as usize] - values[a as usize]) * weight;
        result[a as usize] += pull;
        result[b as usize] -= pull;
    }
}
