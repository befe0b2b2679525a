//! Writes a finished surface out as a [`Mesh`].

use super::boundary;
use super::measure::Measure;
use super::parts::Parts;
use super::surface::{Face, Surface};
use crate::error::Result;
use crate::mesh::{Mesh, Report};
use crate::runtime::{Buffer, Task, ranges};

/// The vertices of one job.
const JOB: usize = 1 << 13;

/// A surface with no pinch, and all that has been decided about its parts.
pub(super) struct Plan<'a> {
    pub surface: &'a Surface<'a>,
    pub parts: &'a Parts,
    pub measures: &'a [Measure],
    /// For each part, whether to reverse its winding.
    pub reversed: &'a [bool],
    /// Parts with fewer faces are left out.
    pub min_faces: usize,
    /// Sorted faces, each with sorted corners, that go last.
    pub caps: &'a [Face],
}

impl Plan<'_> {
    fn part(&self, vertex: u32) -> usize {
        self.parts.labels[vertex as usize].index() as usize
    }

    fn keeps(&self, vertex: u32) -> bool {
        !self.surface.ring(vertex).0.is_empty() && self.measures[self.part(vertex)].faces >= self.min_faces
    }

    /// A face from its first corner's ring, in its final winding.
    #[inline]
    fn wind(&self, face: Face) -> Face {
        let [a, b, c] = self.parts.wind(self.surface, face);
        if self.reversed[self.part(a)] { [a, c, b] } else { [a, b, c] }
    }

    pub fn mesh(&self, task: Task) -> Result<Mesh> {
        let cloud = self.surface.cloud;
        let kept = task.part(0.0, 0.1).gather(cloud.len(), |vertex, kept| {
            if self.keeps(vertex as u32) { kept.push(vertex as u32) } else { Ok(()) }
        })?;
        let mut numbers = task.filled(cloud.len(), u32::MAX)?;
        (0..).zip(kept.iter()).for_each(|(number, &vertex)| numbers[vertex as usize] = number);

        let mut faces = self.faces(task.part(0.1, 0.9), &kept)?;
        let cap_faces = self.move_caps_last(task, &mut faces)?;
        if kept.len() < cloud.len() {
            task.part(0.9, 0.9).for_each(faces.chunks_mut(1 << 16), |faces| {
                faces.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
                Ok(())
            })?;
        }

        let (mut loop_vertices, mut loop_starts) = (task.buffer(), task.collect([0])?);
        for path in boundary::loops(task, self.surface)?.iter_mut().filter(|path| self.keeps(path[0])) {
            // A loop runs the way that its faces do.
            if self.surface.faces_at(path[0]).all(|face| self.wind(face)[1] != path[1]) {
                path[1..].reverse();
            }
            loop_vertices.extend(path.iter().map(|&vertex| numbers[vertex as usize]))?;
            loop_starts.push(loop_vertices.len() as u32)?;
        }
        Ok(Mesh {
            vertices: task.tabulate(kept.len(), |at| (cloud.point(kept[at]) * cloud.unit).into())?,
            sources: task.tabulate(kept.len(), |at| cloud.sources[kept[at] as usize])?,
            report: self.report(loop_starts.len() - 1),
            faces,
            cap_faces,
            loop_vertices,
            loop_starts,
            precision: cloud.precision,
            reversed: false,
            unit: cloud.unit,
        })
    }

    /// The faces of the `kept` vertices, sorted, so that their order depends only on the faces.
    fn faces(&self, task: Task, kept: &[u32]) -> Result<Buffer<Face>> {
        let count =
            |vertices: &[u32]| vertices.iter().map(|&vertex| self.surface.faces_from(vertex).count()).sum::<usize>();
        let counts = task.part(0.0, 0.3).map(kept.chunks(JOB), |vertices| Ok(count(vertices)))?;
        let mut faces = task.filled(counts.iter().sum(), [0; 3])?;
        let mut rest = &mut faces[..];
        let slices = counts.iter().filter_map(|&count| rest.split_off_mut(..count));
        task.part(0.3, 1.0).for_each(ranges(kept.len(), JOB).zip(slices), |(range, faces)| {
            let mut filled = 0;
            for &vertex in &kept[range] {
                let first = filled;
                for face in self.surface.faces_from(vertex) {
                    faces[filled] = self.wind(face);
                    filled += 1;
                }
                faces[first..filled].sort_unstable_by_key(|face| (face[1], face[2]));
            }
            Ok(())
        })?;
        Ok(faces)
    }

    fn move_caps_last(&self, task: Task, faces: &mut Buffer<Face>) -> Result<usize> {
        if self.caps.is_empty() {
            return Ok(0);
        }
        let is_cap = |&[a, b, c]: &Face| self.caps.binary_search(&[a, b.min(c), b.max(c)]).is_ok();
        let caps = task.collect(faces.iter().copied().filter(is_cap))?;
        faces.retain(|face| !is_cap(face));
        faces.extend_from_slice(&caps)?;
        Ok(caps.len())
    }

    fn report(&self, boundary_loops: usize) -> Report {
        let cloud = self.surface.cloud;
        let mut report =
            Report { boundary_loops, watertight: boundary_loops == 0, orientable: true, ..Report::of_cloud(cloud) };
        for (part, &one_sided) in
            self.measures.iter().zip(self.parts.one_sided.iter()).filter(|(part, _)| part.faces >= self.min_faces)
        {
            let edges = (3 * part.faces + part.rim_edges) / 2;
            report.components += 1;
            report.vertices += part.vertices;
            report.faces += part.faces;
            report.euler += (part.vertices + part.faces) as i64 - edges as i64;
            report.orientable &= !one_sided;
        }
        report.points_unused = cloud.len() - report.vertices;
        report
    }
}
