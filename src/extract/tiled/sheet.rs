//! The faces of a tile and its halo, in a form that outlasts the umbrellas.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Parent;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::extract::surface::{Face, Surface};
use crate::extract::{boundary, face_tree, outward};
use crate::geometry::{Point, lexicographic};
use crate::rings::{BLOCK, Block, Rings};
use crate::runtime::{Buffer, Task, ranges};

/// What a sheet knows of a point, beside its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    /// Whether it is the tile's own, and not in the halo.
    pub owned: bool,
    /// See [`Surface::is_edited`].
    pub edited: bool,
}

/// A surface with no pinch. It is right around the tile's own points, and frays towards the end of the halo.
///
/// A face belongs to the tile that owns its least corner.
#[derive(Debug)]
pub(crate) struct Sheet {
    pub cloud: Arc<Cloud>,
    /// The caller's name for each point, which is the same in every tile.
    pub ids: Arc<Buffer<u64>>,
    pub vertices: Buffer<Vertex>,
    pub rings: Rings,
    /// The tile's faces that are in no umbrella, each from its least corner.
    pub added: Buffer<Face>,
}

/// A ray along x from a point of a closed part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub start: Point,
    pub part: u32,
}

impl Sheet {
    /// Copies `surface`, which was made from the rings `agreed`, into lengths of `unit`.
    pub fn new(
        task: Task,
        surface: &Surface,
        agreed: &Rings,
        ids: Buffer<u64>,
        owned: &[bool],
        unit: f64,
    ) -> Result<Self> {
        let (cloud, scale) = (surface.cloud, surface.cloud.unit / unit);
        let points = task.tabulate(cloud.len(), |index| cloud.points[index] * scale)?;
        let normals = cloud.normals.as_ref().map(|normals| task.collect(normals.iter().copied())).transpose()?;
        let edited = surface.edited_vertices().filter(|&vertex| owned[vertex as usize]);
        let faces = edited.flat_map(|vertex| faces_led_by(surface, vertex));
        Ok(Self {
            cloud: Arc::new(Cloud::in_order(task, points, normals, unit, cloud.precision)?),
            ids: Arc::new(ids),
            vertices: task.tabulate(cloud.len(), |index| Vertex {
                owned: owned[index],
                edited: surface.is_edited(index as u32),
            })?,
            rings: rings_of(task, surface)?,
            added: task.collect(faces.filter(|&[a, b, c]| !agreed.ring(a).has_face(b, c)))?,
        })
    }

    pub fn surface(&self, task: Task) -> Result<Surface<'_>> {
        Surface::new(task.part(0.0, 0.0), &self.cloud, &self.rings)
    }

    #[inline]
    pub fn owns(&self, vertex: u32) -> bool {
        self.vertices[vertex as usize].owned
    }

    /// The faces in which `vertex` is the least corner, in the order of its ring.
    #[inline]
    pub fn faces_led_by(&self, vertex: u32) -> impl Iterator<Item = Face> + '_ {
        let faces = self.rings.ring(vertex).links().map(move |[b, c]| [vertex, b, c]);
        faces.filter(|&face| leads(&self.cloud, face))
    }

    /// The ends of the edges between the tile's points and others, in order.
    pub fn seam(&self, task: Task) -> Result<Buffer<u32>> {
        task.part(0.0, 0.0).gather(self.vertices.len(), |vertex, seam| {
            let vertex = vertex as u32;
            let crosses = self.rings.ring(vertex).0.iter().any(|spoke| self.owns(spoke.vertex()) != self.owns(vertex));
            seam.extend(crosses.then_some(vertex))
        })
    }

    /// This sheet without the faces on `edges`, which are given by ids, and without the pinches that this leaves.
    pub fn without(&self, task: Task, edges: &[[u64; 2]]) -> Result<Self> {
        let mut known: FxHashMap<u64, Option<u32>> = edges.as_flattened().iter().map(|&id| (id, None)).collect();
        for (vertex, id) in (0..).zip(self.ids.iter()) {
            if let Some(place) = known.get_mut(id) {
                *place = Some(vertex);
            }
        }
        let mut surface = self.surface(task)?;
        for edge in edges {
            if let [Some(a), Some(b)] = edge.map(|id| known[&id]) {
                surface.wings(a, b).try_for_each(|c| surface.remove([a, b, c]).map(drop))?;
            }
        }
        boundary::unpinch(task, &mut surface)?;
        let vertex = |index: usize| {
            let before = self.vertices[index];
            Vertex { edited: before.edited || surface.is_edited(index as u32), ..before }
        };
        Ok(Self {
            cloud: self.cloud.clone(),
            ids: self.ids.clone(),
            vertices: task.tabulate(self.vertices.len(), vertex)?,
            rings: rings_of(task, &surface)?,
            added: task.collect(self.added.iter().copied().filter(|&face| surface.has_face(face)))?,
        })
    }

    /// The parts of those `rays` that cross other closed parts an odd number of times in this tile. The rays
    /// are in the order of y, and `closed` has the part of each patch, if that is closed.
    pub fn crossed(&self, task: Task, labels: &[Parent], closed: &[Option<u32>], rays: &[Ray]) -> Result<Buffer<u32>> {
        let surface = self.surface(task)?;
        let hits = task.gather(self.vertices.len(), |vertex, hits| {
            let faces = self.owns(vertex as u32).then(|| self.faces_led_by(vertex as u32));
            for face in faces.into_iter().flatten() {
                let Some(part) = closed[labels[vertex].index() as usize] else { break };
                let bounds = face_tree::bounds(&surface, face);
                let first = rays.partition_point(|ray| ray.start.y < bounds.low.y);
                let beside = (first..).zip(&rays[first..]).take_while(|(_, ray)| ray.start.y <= bounds.high.y);
                for (at, &Ray { start, part: own }) in beside {
                    let is_near = (bounds.low.z..=bounds.high.z).contains(&start.z);
                    hits.extend((is_near && own != part && outward::ray_hits(&surface, &start, face)).then_some(at))?;
                }
            }
            Ok(())
        })?;
        let mut odd = task.filled(rays.len(), false)?;
        hits.iter().for_each(|&at| odd[at] ^= true);
        task.collect(rays.iter().zip(odd.iter()).filter(|(_, odd)| **odd).map(|(ray, _)| ray.part))
    }
}

#[inline]
fn leads(cloud: &Cloud, face: Face) -> bool {
    let [a, b, c] = face.map(|vertex| cloud.point(vertex));
    lexicographic(&a, &b).is_lt() && lexicographic(&a, &c).is_lt()
}

fn faces_led_by<'a>(surface: &'a Surface, vertex: u32) -> impl Iterator<Item = Face> + 'a {
    surface.faces_at(vertex).filter(|&face| leads(surface.cloud, face))
}

fn rings_of(task: Task, surface: &Surface) -> Result<Rings> {
    let blocks = task.part(0.0, 0.0).map(ranges(surface.cloud.len(), BLOCK), |mut vertices| {
        let mut block = Block::new(task, vertices.len())?;
        vertices.try_for_each(|vertex| block.push(surface.ring(vertex as u32).0))?;
        Ok(block)
    })?;
    Ok(Rings(blocks))
}
