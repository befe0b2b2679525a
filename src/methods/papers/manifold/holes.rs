//! Closes the small holes that the walk leaves, with Delaunay triangles. Most are rims twisted by slivers.

use crate::delaunay::kernel::{Delaunay, Star};
use crate::error::Result;
use crate::geometry::triangles::sorted;
use crate::geometry::{Face, Point};
use crate::methods::papers::simplices::Simplices;
use crate::runtime::Task;
use crate::surface::{Surface, Surgeon, holes, loops};

/// A rim of more edges than this is a boundary.
const LONGEST_RIM: usize = 32;

/// The most area that a hole spans, in squares of the rim's mean edge: that of a regular octagon.
const LARGEST_AREA: f64 = 4.83;

/// A rim of up to this many edges is a hole even at a tip or a crease.
const TINY_RIM: usize = 4;

/// A longer rim is a hole when its faces head for its middle, by this mean cosine. At the end of a tube
/// that is zero, and around an island −1.
const HEADING_COSINE: f64 = 0.2;

/// The triangles that may close a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mending {
    /// Those that the filter chose, even if they were peeled since.
    Candidates,
    /// Any Delaunay triangles.
    Delaunay,
}

pub(super) fn close(
    task: Task,
    surface: &mut Surface,
    delaunay: &Delaunay,
    simplices: &Simplices,
    mending: Mending,
) -> Result<()> {
    let mut star = Star::new(task);
    let mut supply = |path: &[u32]| {
        let mut faces: Vec<Face> = Vec::new();
        for &vertex in path {
            let cells = delaunay.star(vertex, &mut star)?.iter();
            let triangles = cells.flat_map(|cell| (0..4).map(|corner| sorted(delaunay.triangle(cell.facet(corner)))));
            faces.extend(
                triangles.filter(|face| face[0] == vertex && path.contains(&face[1]) && path.contains(&face[2])),
            );
        }
        faces.retain(|&face| mending == Mending::Delaunay || simplices.find(face).is_some());
        Ok(faces)
    };
    holes::close(task, &mut Surgeon::new(task, surface, f64::INFINITY).among(&mut supply), &is_hole)
}

fn is_hole(surface: &Surface, path: &[u32]) -> bool {
    let (len, offset) = (path.len() as f64, |vertex: u32| surface.point(vertex) - surface.point(path[0]));
    let middle = path.iter().map(|&vertex| offset(vertex)).sum::<Point>() / len;
    let heading = |[a, b]: [u32; 2]| {
        let (wing, along) = (surface.wings(a, b).next()?, offset(b) - offset(a));
        let [behind, ahead] = [offset(wing), middle].map(|point| along.cross(&(point - offset(a))).try_normalize(0.0));
        Some(-behind?.dot(&ahead?))
    };
    let edges = || loops::edges(path).map(|edge| edge.map(offset));
    let mean_edge = edges().map(|[a, b]| (b - a).norm()).sum::<f64>() / len;
    let area = edges().map(|[a, b]| a.cross(&b)).sum::<Point>().norm() / 2.0;
    path.len() <= LONGEST_RIM
        && area <= LARGEST_AREA * mean_edge * mean_edge
        && (path.len() <= TINY_RIM || loops::edges(path).filter_map(heading).sum::<f64>() > HEADING_COSINE * len)
}
