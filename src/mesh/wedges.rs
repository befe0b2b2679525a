//! A mesh in the form that a renderer takes.

use super::Mesh;
use super::sides::{FaceSide, Sides};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Buffer, Context, Forest, Parent, Stage, Task};

/// A mesh's vertices, split at creases and at the seams of its texture. A *wedge* is the corners at one vertex that
/// share their normal and their place in the texture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wedges {
    /// For each wedge, its index in [`Mesh::vertices`].
    pub vertices: Vec<u32>,
    /// For each wedge, the outward unit mean of the normals on its side of the creases, weighted by area.
    pub normals: Vec<[f32; 3]>,
    /// For each wedge, its [place in the texture](crate::Texture::coordinates). Empty if there is none.
    pub coordinates: Vec<[f32; 2]>,
    /// The mesh's faces, as indices of wedges.
    pub faces: Vec<[u32; 3]>,
}

impl Mesh {
    /// Splits the vertices at [creases](Self::creases) and at the seams of the [texture](Self::texture).
    pub fn wedges(&self, context: &Context) -> Result<Wedges> {
        Task::run(context, Stage::Extract, |task| self.wedges_in(task, self.texture.is_some()))
    }

    /// With seams and coordinates only if `is_textured`.
    pub(crate) fn wedges_in(&self, task: Task, is_textured: bool) -> Result<Wedges> {
        let (sides, corners) = (Sides::new(task, self.vertices.len(), &self.faces)?, self.faces.as_flattened());
        let places = self.texture.as_ref().filter(|_| is_textured).map(|texture| texture.coordinates.as_flattened());
        let is_smooth =
            |&FaceSide { ends: [a, b], .. }: &FaceSide| self.creases.binary_search(&[a.min(b), a.max(b)]).is_err();
        let (mut fans, mut wedges) =
            (Forest::singletons(task, corners.len())?, Forest::singletons(task, corners.len())?);
        for side in sides.edges(&self.faces).filter(is_smooth) {
            task.check()?;
            let Some(other) = side.beyond else { continue };
            for end in side.ends {
                let corner = |face: u32| {
                    (3 * face..3 * face + 2).find(|&at| corners[at as usize] == end).unwrap_or(3 * face + 2)
                };
                let (here, there) = (corner(side.face), corner(other));
                Forest::new(&mut fans).join(here, there, false);
                if places.is_none_or(|places| places[here as usize] == places[there as usize]) {
                    Forest::new(&mut wedges).join(here, there, false);
                }
            }
        }
        let (fan_count, firsts) = (label(task, &mut fans)?.len(), label(task, &mut wedges)?);

        let mut sums = task.filled(fan_count, Point::zeros())?;
        for (&face, fans) in self.faces.iter().zip(fans.chunks(3)) {
            let area = self.area_vector(face);
            fans.iter().for_each(|fan| sums[fan.index() as usize] += area);
        }
        let normal = |wedge: usize| self.outward(&sums[fans[firsts[wedge]].index() as usize]);
        let coordinates =
            places.map(|places| task.tabulate(firsts.len(), |wedge| places[firsts[wedge]])).transpose()?;
        Ok(Wedges {
            vertices: task.tabulate(firsts.len(), |wedge| corners[firsts[wedge]])?.into_vec(),
            normals: task.tabulate(firsts.len(), normal)?.into_vec(),
            coordinates: coordinates.map_or_else(Vec::new, Buffer::into_vec),
            faces: task.tabulate(self.faces.len(), |face| [0, 1, 2].map(|k| wedges[3 * face + k].index()))?.into_vec(),
        })
    }
}

/// Replaces each corner's parent by the number of its set, and gives each set's first corner.
fn label(task: Task, parents: &mut [Parent]) -> Result<Buffer<usize>> {
    let mut firsts = task.buffer();
    Forest::new(parents).into_labels(|corner| firsts.push(corner as usize).map(|()| firsts.len() as u32 - 1))?;
    Ok(firsts)
}
