//! The candidate triangles of Cocone (Amenta, Choi, Dey and Leekha 2000; Dey and Giesen 2001, section 5).

use crate::complex::{Candidate, Simplices};
use crate::delaunay::voronoi::{Cocones, Voronoi};
use crate::error::Result;
use crate::runtime::Task;

/// The triangles that have an interior corner, and whose Voronoi edge meets the cocone of each.
pub(crate) fn complex(task: Task, voronoi: Voronoi, cocones: &Cocones, boundary: &[bool]) -> Result<Simplices> {
    let triangles = voronoi.gather_triangles(task.part(0.0, 0.6), |triangle| {
        let met = cocones.met_by(triangle);
        if met == [false; 3] {
            return None;
        }
        let interior = triangle.corners.map(|corner| !boundary[corner as usize]);
        (interior.contains(&true) && (0..3).all(|place| met[place] || !interior[place]))
            .then(|| Candidate { corners: triangle.corners, ball2: voronoi.edge(triangle).ball2() })
    })?;
    Simplices::new(task.part(0.6, 1.0), voronoi.points.len(), triangles, task.buffer())
}
