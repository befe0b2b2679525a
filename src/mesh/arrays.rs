//! The mesh, as its callers see it.

use super::vertices::Vertices;
use super::{Report, Texture};
use crate::cloud::Fate;
use crate::error::Result;
use crate::geometry::Point;
use crate::points::Precision;
use crate::runtime::{Buffer, Context, Stage, Task};

/// A valid triangle mesh: no edge with three faces, no pinched vertex, no repeated or flat face, no
/// faces that cross, and one winding on every part that has two sides.
#[derive(Debug)]
pub struct Mesh {
    pub(crate) vertices: Vertices,
    pub(crate) sources: Buffer<u32>,
    pub(crate) fused: Buffer<[u32; 2]>,
    pub(crate) fates: Buffer<Fate>,
    pub(crate) faces: Buffer<[u32; 3]>,
    /// The faces that cap holes for a watertight mesh come last.
    pub(crate) cap_faces: usize,
    pub(crate) loop_vertices: Buffer<u32>,
    /// Where each loop starts in `loop_vertices`, and then where the last one ends.
    pub(crate) loop_starts: Buffer<u32>,
    /// Sorted, each with its lower end first.
    pub(crate) creases: Buffer<[u32; 2]>,
    pub(crate) texture: Option<Texture>,
    pub(crate) precision: Precision,
    /// Whether faces wind clockwise seen from outside.
    pub(crate) reversed: bool,
    /// The cloud's unit, by which lengths are divided to keep their products in range.
    pub(crate) unit: f64,
    pub(crate) report: Report,
}

impl Mesh {
    /// The positions. Each is used by a face, and is exact in the input's [`precision`](Self::precision).
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// For each vertex, the index of the input point that it came from. One that finishing made or moved has that
    /// of the nearest vertex before, and one of `skin` names the nearest point.
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// The faces, as indices into [`vertices`](Self::vertices).
    pub fn faces(&self) -> &[[u32; 3]] {
        &self.faces
    }

    /// How many faces, at the end of [`faces`](Self::faces), are caps that
    /// [`Options::watertight`](crate::Options::watertight) added where the points show no surface.
    pub fn cap_faces(&self) -> usize {
        self.cap_faces
    }

    /// Each rim or hole, as its vertices in order.
    pub fn boundary_loops(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.loop_starts.windows(2).map(|ends| &self.loop_vertices[ends[0] as usize..ends[1] as usize])
    }

    /// The edges that sharpening has marked, each as its two vertices.
    pub fn creases(&self) -> &[[u32; 2]] {
        &self.creases
    }

    /// The image on the mesh, if it was given one.
    pub fn texture(&self) -> Option<&Texture> {
        self.texture.as_ref()
    }

    /// The precision of the input's coordinates.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// What became of the points, and the mesh's topology.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// An outward unit normal for each vertex: the mean of its faces' normals, weighted by area.
    pub fn vertex_normals(&self, context: &Context) -> Result<Vec<[f32; 3]>> {
        Task::run(context, Stage::Extract, |task| {
            let mut sums = task.filled(self.vertices.len(), Point::zeros())?;
            for faces in self.faces.chunks(1 << 16) {
                task.check()?;
                for face in faces {
                    let normal = self.area_vector(*face);
                    for &vertex in face {
                        sums[vertex as usize] += normal;
                    }
                }
            }
            Ok(task.tabulate(sums.len(), |vertex| self.outward(&sums[vertex]))?.into_vec())
        })
    }

    /// A face's normal by its winding, as long as twice its area in the cloud's unit.
    pub(super) fn area_vector(&self, face: [u32; 3]) -> Point {
        let [a, b, c] = face.map(|vertex| Point::from(self.vertices[vertex as usize]) / self.unit);
        (b - a).cross(&(c - a))
    }

    /// The outward unit normal for a sum of area vectors.
    pub(super) fn outward(&self, sum: &Point) -> [f32; 3] {
        let sign = if self.reversed { -1.0 } else { 1.0 };
        (sum * sign).try_normalize(0.0).unwrap_or_else(Point::z).cast::<f32>().into()
    }
}
