//! A mesh from arrays: the caller's, or those that finishing leaves.

use super::sides::Sides;
use super::{Mesh, Report};
use crate::cloud::{Fate, in_unit, unit_of};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Face, Point};
use crate::points::Vectors;
use crate::runtime::{Buffer, Context, Forest, Stage, Task};
use crate::surface::validity::first_defect;

impl Mesh {
    /// Takes the caller's own triangles, so that they can be finished and written.
    ///
    /// Faces keep their order and winding. Vertices that no face uses are left out, and
    /// [`sources`](Self::sources) gives each other one's index in `vertices`.
    ///
    /// # Errors
    /// [`InvalidMesh`](ErrorKind::InvalidMesh) unless the mesh is [valid](Mesh), with a message that names the
    /// faces, edge or vertex at fault.
    pub fn from_arrays<'a>(context: &Context, vertices: impl Into<Vectors<'a>>, faces: &[[u32; 3]]) -> Result<Self> {
        let vertices = vertices.into();
        let invalid = |defect: String| Error::new(ErrorKind::InvalidMesh, format!("the mesh is not valid: {defect}"));
        Task::run(context, Stage::Extract, |task| {
            if faces.is_empty() {
                return Err(invalid("it has no face".into()));
            }
            if vertices.len().max(faces.len()) >= (u32::MAX / 6) as usize {
                let message = format!("{} vertices and {} faces are too many", vertices.len(), faces.len());
                return Err(Error::new(ErrorKind::LimitExceeded, message));
            }
            let unit = unit_of(vertices);
            let place = |vertex: usize| in_unit(vertices.get(vertex), unit);
            let mut corners = faces.as_flattened().iter().map(|&corner| corner as usize);
            if let Some(vertex) = corners.find(|&corner| corner < vertices.len() && place(corner).is_none()) {
                return Err(invalid(format!("vertex {vertex} is not finite, or is far beyond all others")));
            }
            let points = task.tabulate(vertices.len(), |vertex| place(vertex).unwrap_or_else(Point::zeros))?;
            if let Some(defect) = first_defect(task, &points, faces)? {
                return Err(invalid(defect.to_string()));
            }
            drop(points);

            let mut faces = task.tabulate(faces.len(), |face| faces[face])?;
            let sources = renumber(task, vertices.len(), &mut faces)?;
            let points_unused = vertices.len() - sources.len();
            let mut fates = task.filled(vertices.len(), Fate::Unused)?;
            sources.iter().for_each(|&source| fates[source as usize] = Fate::Used);
            let mesh = Self {
                fates,
                vertices: task
                    .tabulate(sources.len(), |vertex| Point::from(vertices.get(sources[vertex] as usize)))?
                    .into(),
                sources,
                faces,
                cap_faces: 0,
                fused: task.buffer(),
                loop_vertices: task.buffer(),
                loop_starts: task.buffer(),
                creases: task.buffer(),
                texture: None,
                precision: vertices.precision(),
                reversed: false,
                unit,
                report: Report { points_read: vertices.len(), points_unused, ..Report::default() },
            };
            let sides = Sides::new(task, mesh.vertices.len(), &mesh.faces)?;
            mesh.surveyed(task, &sides)
        })
    }

    /// Finds the loops, which must be empty so far, and the report's figures on the mesh itself.
    pub(crate) fn surveyed(mut self, task: Task, sides: &Sides) -> Result<Self> {
        let mut parents = Forest::singletons(task, self.faces.len())?;
        let (mut parts, mut rim, mut edges, mut orientable) = (Forest::new(&mut parents), task.buffer(), 0, true);
        for side in sides.edges(&self.faces) {
            task.check()?;
            edges += 1;
            orientable &= !side.is_flipped(&self.faces);
            match side.beyond {
                Some(other) => _ = parts.join(side.face, other, false),
                None => rim.push(side.ends)?,
            }
        }
        self.trace_loops(task, &rim)?;
        let (components, handles) = self.parts_and_handles(task, &mut parts, &rim)?;
        let (area, volume) = self.area_and_volume(&mut parts);
        self.report = Report {
            vertices: self.vertices.len(),
            faces: self.faces.len(),
            components,
            handles,
            area,
            volume: rim.is_empty().then_some(volume),
            boundary_loops: self.loop_starts.len() - 1,
            euler: (self.vertices.len() + self.faces.len()) as i64 - edges,
            orientable,
            watertight: rim.is_empty(),
            ..self.report
        };
        Ok(self)
    }

    fn parts_and_handles(&self, task: Task, parts: &mut Forest, rim: &[[u32; 2]]) -> Result<(usize, usize)> {
        let mut part_of = task.filled(self.vertices.len(), 0)?;
        // For each part, twice its Euler number once each loop is closed.
        let mut twice = task.filled(self.faces.len(), 0i64)?;
        for (face, corners) in (0..).zip(self.faces.iter()) {
            let part = parts.root(face);
            corners.iter().for_each(|&vertex| part_of[vertex as usize] = part);
            twice[part] -= 1;
        }
        part_of.iter().for_each(|&part| twice[part] += 2);
        rim.iter().for_each(|&[from, _]| twice[part_of[from as usize]] -= 1);
        self.boundary_loops().for_each(|path| twice[part_of[path[0] as usize]] += 2);
        let roots = (0..self.faces.len()).filter(|&face| parts.root(face as u32) == face);
        Ok(roots.fold((0, 0), |(count, handles), part| (count + 1, handles + (4 - twice[part]) as usize / 4)))
    }

    /// The volume is about a vertex of each part, which keeps its terms small.
    fn area_and_volume(&self, parts: &mut Forest) -> (f64, f64) {
        let (mut area, mut volume, unit) = (0.0, 0.0, self.unit);
        let first_corner = |face: usize| Point::from(self.vertices[self.faces[face][0] as usize]) / unit;
        for (face, &corners) in self.faces.iter().enumerate() {
            let normal = self.area_vector(corners);
            area += normal.norm() / 2.0;
            volume += normal.dot(&(first_corner(face) - first_corner(parts.root(face as u32)))) / 6.0;
        }
        (area * unit * unit, f64::abs(volume) * unit * unit * unit)
    }

    /// Chains the `rim`'s edges, whichever way each runs.
    fn trace_loops(&mut self, task: Task, rim: &[[u32; 2]]) -> Result<()> {
        // The two neighbors along the rim, as their exclusive or: one gives the other. Zero once it is in a loop.
        let mut neighbors = task.filled(self.vertices.len(), 0)?;
        for &[from, to] in rim {
            neighbors[from as usize] ^= to;
            neighbors[to as usize] ^= from;
        }
        self.loop_starts.push(0)?;
        for &[mut here, mut next] in rim {
            if neighbors[here as usize] == 0 {
                continue;
            }
            while std::mem::take(&mut neighbors[here as usize]) != 0 {
                self.loop_vertices.push(here)?;
                (here, next) = (next, neighbors[next as usize] ^ here);
            }
            self.loop_starts.push(self.loop_vertices.len() as u32)?;
        }
        Ok(())
    }
}

/// Numbers the vertices that `faces` use from zero, in their order, and gives the number that each had.
pub(crate) fn renumber(task: Task, vertices: usize, faces: &mut [Face]) -> Result<Buffer<u32>> {
    let mut numbers = task.filled(vertices, 0)?;
    faces.as_flattened().iter().for_each(|&vertex| numbers[vertex as usize] = 1);
    let used = task.collect((0..vertices as u32).filter(|&vertex| numbers[vertex as usize] == 1))?;
    (0..).zip(used.iter()).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
    faces.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
    Ok(used)
}
