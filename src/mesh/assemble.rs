//! Writes a finished surface out as a [`Mesh`].

use super::{Mesh, Report};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::triangles::{sorted, turned_if};
use crate::geometry::{Face, Point};
use crate::methods::Extraction;
use crate::options::{Method, Options};
use crate::orient::Orientation;
use crate::runtime::{Buffer, Step, Task, ranges, sort_by};
use crate::surface::flat::Flat;
use crate::surface::{Surface, loops, validity};

/// The vertices of one job.
const JOB: usize = 1 << 12;

/// The jobs whose faces are listed before they are put in their places: for each thread, and at most, since they are held
/// twice.
const WAVE: (usize, usize) = (16, 64);

const WINDING: Step = Step::new("parts and winding", 1);
const ARRAYS: Step = Step::new("the mesh's arrays", 1);

impl Mesh {
    /// Orients a method's surface and writes it out. The faces among `caps` go last, and are marked.
    pub(super) fn new(task: Task, extraction: Extraction, caps: &[Face], options: &Options) -> Result<Self> {
        let (plan, Extraction { mut surface, added, tally }) = (task.plan(&[WINDING, ARRAYS]), extraction);
        validity::debug_surface(&surface, "extraction");
        let viewpoint = options
            .viewpoint
            .filter(|_| options.method != Method::Terrain)
            .map(|at| Point::from(at) / surface.cloud.unit);
        let mut orientation = Orientation::new(plan.step(WINDING), &mut surface, &added, viewpoint)?;
        if options.method == Method::Terrain {
            orientation.parts.face_up();
        }
        let report =
            Report::of_cloud(surface.cloud).with_mesh(&orientation.parts, tally, surface.cloud.unit, options)?;
        let mut caps = task.collect(caps.iter().copied().map(sorted))?;
        task.sort_by(&mut caps, &Face::cmp)?;
        let (task, cloud) = (plan.step(ARRAYS), surface.cloud);
        let assembly = Assembly { surface: &surface, orientation: &orientation, caps: &caps, options };
        let mut mesh = assembly.faces_and_loops(task, report)?;
        let is_whole = mesh.report.vertices == cloud.len() && cloud.unit == 1.0;
        let keeps = |vertex: u32| assembly.keeps(vertex).then_some(vertex);
        let kept = (!is_whole).then(|| task.gather(cloud.len(), |vertex, kept| kept.extend(keeps(vertex as u32))));
        drop((surface, orientation));
        match kept {
            Some(kept) => mesh.keep_only(task, cloud, kept?)?,
            None => mesh.sources = task.tabulate(cloud.len(), |vertex| cloud.sources[vertex])?,
        }
        validity::debug_mesh(&mesh.vertices, mesh.unit, &mesh.faces);
        Ok(mesh)
    }

    /// Gives a mesh on all the points of `cloud` vertices of its own, at those that are `kept`.
    fn keep_only(&mut self, task: Task, cloud: &Cloud, mut kept: Buffer<u32>) -> Result<()> {
        let mut numbers = task.filled(cloud.len(), u32::MAX)?;
        (0..).zip(kept.iter()).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
        let corners = self.faces.as_flattened_mut().chunks_mut(8 * JOB).chain(self.loop_vertices.chunks_mut(8 * JOB));
        task.for_each(corners, |corners| {
            corners.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
            Ok(())
        })?;
        drop(numbers);
        self.vertices = task.tabulate(kept.len(), |at| cloud.point(kept[at]) * cloud.unit)?.into();
        kept.iter_mut().for_each(|vertex| *vertex = cloud.sources[*vertex as usize]);
        self.sources = kept;
        Ok(())
    }

    /// The faces, as indices into the cloud that the mesh was made from.
    pub(crate) fn faces_in(&self, task: Task, cloud: &Cloud) -> Result<Buffer<Face>> {
        // The vertices are those of the cloud's points that have a face, in the same order.
        let mut used = self.vertices.iter().map(|&vertex| Point::from(vertex)).peekable();
        let points =
            (0..).zip(cloud.points.iter()).filter(|&(_, point)| used.next_if_eq(&(point * cloud.unit)).is_some());
        let points = task.collect(points.map(|(point, _)| point))?;
        task.tabulate(self.faces.len(), |index| self.faces[index].map(|vertex| points[vertex as usize]))
    }
}

/// A surface with no pinch, and all that has been decided about its parts.
struct Assembly<'a> {
    surface: &'a Surface<'a>,
    orientation: &'a Orientation,
    /// Sorted faces, each with sorted corners.
    caps: &'a [Face],
    options: &'a Options,
}

impl Assembly<'_> {
    fn keeps(&self, vertex: u32) -> bool {
        !self.surface.ring(vertex).0.is_empty()
            && self.orientation.parts.keeps(self.orientation.part(vertex), self.options)
    }

    /// A face from its first corner's ring, in its final winding.
    #[inline]
    fn wind(&self, face: Face) -> Face {
        turned_if(self.options.reverse_winding, self.orientation.wind(self.surface, face))
    }

    /// The mesh on all the cloud's points, in the cloud's unit and without sources.
    fn faces_and_loops(&self, task: Task, report: Report) -> Result<Mesh> {
        let (cloud, mut faces) = (self.surface.cloud, self.faces(task, report.faces)?);
        let cap_faces = self.move_caps_last(task, &mut faces)?;
        let (mut loop_vertices, mut loop_starts) = (task.buffer(), task.collect([0])?);
        for path in loops::all(task, self.surface)?.iter_mut().filter(|path| self.keeps(path[0])) {
            // A loop runs the way that its faces do.
            if self.surface.faces_at(path[0]).all(|face| self.wind(face)[1] != path[1]) {
                path[1..].reverse();
            }
            loop_vertices.extend_from_slice(path)?;
            loop_starts.push(loop_vertices.len() as u32)?;
        }
        Ok(Mesh {
            vertices: cloud.points.clone().into(),
            sources: task.buffer(),
            fused: task.collect(cloud.fused.iter().copied())?,
            fates: task.buffer(),
            report,
            faces,
            cap_faces,
            loop_vertices,
            loop_starts,
            creases: task.buffer(),
            texture: None,
            precision: cloud.precision,
            reversed: self.options.reverse_winding,
            unit: cloud.unit,
        })
    }

    /// The faces that are kept, of which there are `count`. They are sorted, so that their order depends only on them.
    fn faces(&self, task: Task, count: usize) -> Result<Buffer<Face>> {
        let mut faces = task.with_capacity(count)?;
        for wave in ranges(self.surface.cloud.len(), JOB * (WAVE.0 * task.threads()).min(WAVE.1)) {
            let lists = task.map(ranges(wave.len(), JOB), |job| {
                let vertices = (wave.start + job.start) as u32..(wave.start + job.end) as u32;
                let mut found = task.with_capacity(2 * job.len() + JOB / 8)?;
                self.surface.list_faces(task, vertices, &mut Flat::new(task), &mut found)?;
                if self.options.min_part.is_some() {
                    found.retain(|face| self.keeps(face[0]));
                }
                found.iter_mut().for_each(|face| *face = self.wind(*face));
                let mut sorted = task.buffer();
                sorted.resize(found.len(), [0; 3])?;
                sort_from(&found, &mut sorted);
                Ok(sorted)
            })?;
            task.append(&mut faces, lists)?;
        }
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
}

/// Sorts `faces`, which are in the order of their first corners, into `sorted`. Few share that corner, so a face's
/// place is found by counting among those beside it, without a branch.
fn sort_from(faces: &[Face], sorted: &mut [Face]) {
    const BESIDE: usize = 5;
    let key = |&[a, b, c]: &Face| u128::from(a) << 64 | u128::from(b) << 32 | u128::from(c);
    let mut at = 0;
    while let Some(face) = faces.get(at) {
        let rest = &faces[at..];
        let len = match rest.first_chunk::<{ BESIDE + 1 }>().filter(|near| near[BESIDE][0] != face[0]) {
            Some(near) => {
                for own in &near[..BESIDE] {
                    let rank = near[..BESIDE].iter().filter(|other| key(other) < key(own)).count();
                    sorted[at + rank] = *own;
                }
                near.iter().filter(|other| other[0] != near[BESIDE][0]).count()
            }
            None => {
                let len = rest.partition_point(|other| other[0] == face[0]);
                sorted[at..at + len].copy_from_slice(&rest[..len]);
                sort_by(&mut sorted[at..at + len], Face::cmp);
                len
            }
        };
        at += len;
    }
}
