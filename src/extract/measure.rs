//! The sums over each part's faces that decide which way it faces.

use super::parts::Parts;
use super::surface::{Face, Surface};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Task, ranges};

/// Sums over faces, in the winding that [`Parts`] gives them, about their part's root vertex.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measure {
    pub vertices: usize,
    pub faces: usize,
    pub rim_edges: usize,
    /// Twice the area.
    pub area: f64,
    /// The normals, each twice as long as its face's area.
    pub normal: Point,
    /// The centroids, each times six times its face's area.
    pub moment: Point,
    /// Six times the signed volume of the cone from the root.
    pub volume: f64,
    /// Faces that agree with the caller's normals or look at the viewpoint, less those that do not.
    pub votes: i64,
}

impl Measure {
    pub(super) fn add(&mut self, other: &Self) {
        self.vertices += other.vertices;
        self.faces += other.faces;
        self.rim_edges += other.rim_edges;
        self.area += other.area;
        self.normal += other.normal;
        self.moment += other.moment;
        self.volume += other.volume;
        self.votes += other.votes;
    }
}

/// Measures each part. The sums are grouped the same way at any thread count.
pub(super) fn measure(
    task: Task,
    surface: &Surface,
    parts: &Parts,
    viewpoint: Option<Point>,
) -> Result<Buffer<Measure>> {
    let runs = task.map(ranges(surface.cloud.len(), 1 << 13), |vertices| {
        let mut runs: Buffer<(u32, Measure)> = task.buffer();
        for vertex in vertices.map(|vertex| vertex as u32) {
            let Some(last) = surface.ring(vertex).0.last() else { continue };
            let part = parts.labels[vertex as usize].index();
            if runs.last().is_none_or(|run| run.0 != part) {
                runs.push((part, Measure::default()))?;
            }
            let at = runs.len() - 1;
            let (sums, root) = (&mut runs[at].1, surface.point(parts.roots[part as usize]));
            sums.vertices += 1;
            sums.rim_edges += usize::from(last.gap());
            for face in surface.faces_from(vertex) {
                add_face(sums, surface, parts.wind(surface, face), &root, viewpoint);
            }
        }
        Ok(runs)
    })?;
    let mut measures = task.filled(parts.roots.len(), Measure::default())?;
    runs.iter().flat_map(|runs| runs.iter()).for_each(|(part, sums)| measures[*part as usize].add(sums));
    Ok(measures)
}

#[inline]
pub(super) fn add_face(sums: &mut Measure, surface: &Surface, face: Face, root: &Point, viewpoint: Option<Point>) {
    let [a, b, c] = face.map(|vertex| surface.point(vertex));
    let (offset, normal) = (a - root, (b - a).cross(&(c - a)));
    let area = normal.norm();
    sums.faces += 1;
    sums.area += area;
    sums.normal += normal;
    sums.moment += (offset + (b - root) + (c - root)) * area;
    sums.volume += offset.dot(&normal);
    let outward = match (viewpoint, &surface.cloud.normals) {
        (Some(viewpoint), _) => viewpoint - a,
        (None, Some(normals)) => face.iter().map(|&vertex| Point::from(normals[vertex as usize].map(f64::from))).sum(),
        (None, None) => return,
    };
    let agreement = outward.dot(&normal);
    sums.votes += i64::from(agreement > 0.0) - i64::from(agreement < 0.0);
}
