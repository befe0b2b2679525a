//! Boundary detection by the shape of each Voronoi cell (Dey and Giesen 2001).

use super::cocones::{Cocones, Zone};
use super::{Poles, Voronoi};
use crate::delaunay::kernel::{CellId, INFINITE};
use crate::error::Result;
use crate::geometry::{Incidence, Point, VERTICES_A_JOB};
use crate::runtime::{Buffer, Task, sort_by};

/// A slice with more corners than this is measured from that many of them, evenly chosen.
const MEASURED_CORNERS: usize = 64;

/// How many times as high as wide each Voronoi cell is. Its height is the distance to the nearer pole, and
/// its width the diameter of its slice through the point and normal to the pole vector.
#[derive(Debug)]
pub(crate) struct Shapes {
    slenderness: Buffer<f32>,
}

impl Shapes {
    /// The cloud must not be flat.
    pub fn new(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Self> {
        let (count, delaunay) = (voronoi.points.len(), voronoi.delaunay);
        // The slice is a cocone of no thickness, and its corners are where Voronoi edges pierce that.
        let slices = Cocones::new(task, voronoi, poles, 0.0)?;
        let pierces = voronoi.gather_triangles(task, |triangle| {
            let met = slices.met_by(triangle);
            met.contains(&true).then_some((triangle.corners, met))
        })?;
        let corners = task.tabulate(pierces.len(), |index| pierces[index].0)?;
        let at_vertex = Incidence::new(task, count, &corners)?;

        let mut slenderness = task.filled(count, 0.0_f32)?;
        task.for_each(slenderness.chunks_mut(VERTICES_A_JOB).enumerate(), |(job, slenderness)| {
            let (mut triangles, mut slice) = (task.buffer(), task.buffer());
            for (vertex, slenderness) in ((job * VERTICES_A_JOB) as u32..).zip(slenderness) {
                let around = at_vertex.of(vertex).map(|index| pierces[index as usize]);
                let own = around.filter(|(corners, met)| (0..3).any(|place| met[place] && corners[place] == vertex));
                triangles.truncate(0);
                triangles.extend(own.map(|(corners, _)| corners))?;
                if triangles.len() > MEASURED_CORNERS {
                    sort_by(&mut triangles, Ord::cmp);
                }
                slice.truncate(0);
                slice.extend(triangles.iter().map(|&corners| slice_corner(voronoi, poles, vertex, corners)))?;
                let height2 = poles.cells(vertex)[1].map_or(0.0, |cell| voronoi.radius2(cell));
                let width2 = diameter2(&slice);
                *slenderness = if width2 > 0.0 { (height2 / width2).sqrt() as f32 } else { 0.0 };
            }
            Ok(())
        })?;

        // A slice is unbounded where a ray of the cell fails to rise above it.
        for cell in (delaunay.finite_cells()..delaunay.cell_count()).map(CellId::new) {
            task.check()?;
            for (place, corner) in delaunay.vertices(cell).into_iter().enumerate() {
                if corner != INFINITE && slices.zone(cell, place) != Zone::Above {
                    slenderness[corner as usize] = 0.0;
                }
            }
        }
        Ok(Self { slenderness })
    }

    /// For each point, whether its cell is less than `rho` times as high as wide.
    pub fn boundary(&self, task: Task, rho: f64) -> Result<Buffer<bool>> {
        task.tabulate(self.slenderness.len(), |vertex| f64::from(self.slenderness[vertex]) < rho)
    }
}

/// The vector from `vertex` to where the Voronoi edge of a triangle at it meets its slice.
fn slice_corner(voronoi: Voronoi, poles: &Poles, vertex: u32, [a, b, c]: [u32; 3]) -> Point {
    let others = if vertex == a {
        [b, c]
    } else if vertex == b {
        [a, c]
    } else {
        [a, b]
    };
    let [u, v] = others.map(|other| voronoi.point(other) - voronoi.point(vertex));
    let normal = &poles.vectors[vertex as usize];
    (v * u.norm_squared() - u * v.norm_squared()).cross(normal) / (2.0 * u.cross(&v).dot(normal))
}

/// Corners that are NaN, from edges that lie in the slice, do not count.
fn diameter2(corners: &[Point]) -> f64 {
    let step = corners.len().div_ceil(MEASURED_CORNERS).max(1);
    let farthest2 = |from: &Point| corners.iter().map(|to| (to - from).norm_squared()).fold(0.0, f64::max);
    corners.iter().step_by(step).map(farthest2).fold(0.0, f64::max)
}
