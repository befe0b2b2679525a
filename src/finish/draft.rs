//! A mesh between two steps of finishing.

use super::face_index::FaceIndex;
use super::triangle::Triangle;
use crate::error::Result;
use crate::geometry::triangles::{area_vector, unit_normal};
use crate::geometry::{Face, Point};
use crate::mesh::{Mesh, Sides, renumber};
use crate::points::Precision;
use crate::runtime::{Buffer, Task};

/// In place of a face that is gone.
pub(super) const GONE: Face = [u32::MAX; 3];

/// An edge between two vertices on creases is itself one if its faces turn by more than this: the cosine of 20°.
const CREASE_COSINE: f64 = 0.94;

/// The places that a mesh's precision can hold.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    precision: Precision,
    pub unit: f64,
}

impl Grid {
    /// A new vertex is rounded before it is tested, since rounding it later could make faces cross.
    pub fn round(self, point: Point) -> Point {
        point.map(|coordinate| self.precision.round(coordinate * self.unit) / self.unit + 0.0)
    }
}

/// A valid mesh, in its cloud's unit.
pub(super) struct Draft {
    pub points: Buffer<Point>,
    /// Whether each vertex is on a crease.
    pub creased: Buffer<bool>,
    pub faces: Buffer<Face>,
    /// The faces from this one on are caps.
    pub first_cap: usize,
    pub grid: Grid,
}

impl Draft {
    pub fn of(task: Task, mesh: &Mesh) -> Result<Self> {
        let mut creased = task.filled(mesh.vertices.len(), false)?;
        mesh.creases.as_flattened().iter().for_each(|&vertex| creased[vertex as usize] = true);
        Ok(Self {
            points: task.tabulate(mesh.vertices.len(), |vertex| Point::from(mesh.vertices[vertex]) / mesh.unit)?,
            creased,
            faces: task.tabulate(mesh.faces.len(), |face| mesh.faces[face])?,
            first_cap: mesh.faces.len() - mesh.cap_faces,
            grid: Grid { precision: mesh.precision, unit: mesh.unit },
        })
    }

    pub fn copy(&self, task: Task) -> Result<Self> {
        Ok(Self {
            points: task.tabulate(self.points.len(), |vertex| self.points[vertex])?,
            creased: task.tabulate(self.creased.len(), |vertex| self.creased[vertex])?,
            faces: task.tabulate(self.faces.len(), |face| self.faces[face])?,
            ..*self
        })
    }

    #[inline]
    pub fn triangle(&self, face: u32) -> Triangle {
        Triangle::of(&self.points, self.faces[face as usize])
    }

    /// The sum of the area vectors of each vertex's faces.
    pub fn area_vectors(&self, task: Task) -> Result<Buffer<Point>> {
        let mut sums = task.filled(self.points.len(), Point::zeros())?;
        for &face in self.faces.iter() {
            let area = area_vector(&self.points, face);
            face.iter().for_each(|&vertex| sums[vertex as usize] += area);
        }
        Ok(sums)
    }

    /// Drops the faces that are [`GONE`], and the vertices that this leaves unused. Gives the others' old numbers.
    pub fn sweep(&mut self, task: Task) -> Result<Buffer<u32>> {
        self.first_cap = self.faces[..self.first_cap].iter().filter(|&&face| face != GONE).count();
        self.faces.retain(|&face| face != GONE);
        let kept = renumber(task, self.points.len(), &mut self.faces)?;
        keep(&mut self.points, &kept);
        keep(&mut self.creased, &kept);
        Ok(kept)
    }

    /// The finished form of `input`. Each vertex takes the source of the nearest of the input's, whose faces are
    /// in `index`.
    pub fn into_mesh(self, task: Task, input: &Mesh, index: &FaceIndex) -> Result<Mesh> {
        let source = |vertex: usize| {
            let gap2 = |corner: u32| {
                (Point::from(input.vertices[corner as usize]) / input.unit - self.points[vertex]).norm_squared()
            };
            let nearest_corner = |face: u32| {
                let [a, b, c] = input.faces[face as usize];
                [b, c].into_iter().fold(a, |best, corner| if gap2(corner) < gap2(best) { corner } else { best })
            };
            let (face, _) = index.nearest(&self.points[vertex], 0, |face| gap2(nearest_corner(face)));
            input.sources[nearest_corner(face) as usize]
        };
        let sides = Sides::new(task, self.points.len(), &self.faces)?;
        let normal = |face: u32| unit_normal(&self.points, self.faces[face as usize]);
        let creases = sides.edges(&self.faces).filter(|side| {
            let sign = if side.is_flipped(&self.faces) { -1.0 } else { 1.0 };
            side.ends.iter().all(|&end| self.creased[end as usize])
                && side.beyond.is_some_and(|other| sign * normal(side.face).dot(&normal(other)) < CREASE_COSINE)
        });
        let mut creases = task.collect(creases.map(|side| side.ends).map(|[a, b]| [a.min(b), a.max(b)]))?;
        task.sort_by(&mut creases, &Ord::cmp)?;
        let mesh = Mesh {
            vertices: task.tabulate(self.points.len(), |vertex| self.points[vertex] * input.unit)?.into(),
            sources: task.tabulate(self.points.len(), source)?,
            fates: task.collect(input.fates.iter().copied())?,
            fused: task.collect(input.fused.iter().copied())?,
            cap_faces: self.faces.len() - self.first_cap,
            faces: self.faces,
            loop_vertices: task.buffer(),
            loop_starts: task.buffer(),
            creases,
            texture: None,
            precision: input.precision,
            reversed: input.reversed,
            unit: input.unit,
            report: input.report.clone(),
        };
        mesh.surveyed(task, &sides)
    }
}

/// Leaves only the items at the ascending indices `kept`.
pub(super) fn keep<T: Copy>(items: &mut Buffer<T>, kept: &[u32]) {
    kept.iter().enumerate().for_each(|(to, &from)| items[to] = items[from as usize]);
    items.truncate(kept.len());
}
