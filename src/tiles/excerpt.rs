//! The surface of a tile and its halo, in a form that outlasts the umbrellas.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::soundness::{is_place, require, require_surface};
use super::wire::{Reader, Wire, Writer, damaged};
use crate::cloud::Cloud;
use crate::error::{Error, Result};
use crate::geometry::{Face, Point};
use crate::orient::{self, Ownership, Share};
use crate::runtime::{Buffer, Task, ranges};
use crate::surface::Surface;
use crate::surface::rings::{BLOCK, Block, Rings, Spoke};

/// A surface with no pinch. It is right around the tile's own points, and frays towards the end of the halo.
#[derive(Debug)]
pub(super) struct Excerpt {
    pub cloud: Arc<Cloud>,
    /// See [`Ownership`].
    pub ids: Arc<Buffer<u64>>,
    pub owned: Arc<Buffer<bool>>,
    /// As [`Cloud::fused`], by ids.
    pub fused: Arc<Buffer<[u64; 2]>>,
    pub rings: Rings,
    /// See [`Surface::is_edited`].
    edited: Buffer<u32>,
    /// The tile's faces that are in no umbrella, each from its least corner.
    pub added: Buffer<Face>,
}

impl Excerpt {
    /// Copies `surface` into lengths of `unit`.
    pub fn new(
        task: Task,
        surface: &Surface,
        ids: Buffer<u64>,
        fused: Buffer<[u64; 2]>,
        owned: Buffer<bool>,
        unit: f64,
    ) -> Result<Self> {
        let (cloud, scale) = (surface.cloud, surface.cloud.unit / unit);
        let scaled = (scale != 1.0).then(|| task.tabulate(cloud.len(), |index| cloud.points[index] * scale));
        let points = scaled.transpose()?.map_or_else(|| cloud.points.clone(), Arc::new);
        let copy =
            |channel: &Option<Buffer<_>>| channel.as_ref().map(|it| task.collect(it.iter().copied())).transpose();
        let channels = [copy(&cloud.normals)?, copy(&cloud.sights)?];
        let (share, edited) = (Share { surface, tile: None }, task.collect(surface.edited_vertices())?);
        let faces =
            edited.iter().filter(|&&vertex| owned[vertex as usize]).flat_map(|&vertex| share.faces_led_by(vertex));
        Ok(Self {
            cloud: Arc::new(Cloud::unsearched(task, points, channels, unit, cloud.precision)?),
            added: task.collect(faces.filter(|&[a, b, c]| !surface.base().ring(a).has_face(b, c)))?,
            rings: surface.to_rings(task)?,
            ids: Arc::new(ids),
            fused: Arc::new(fused),
            owned: Arc::new(owned),
            edited,
        })
    }

    /// Requires what came as bytes to be a surface on its points.
    pub fn require_sound(&self, task: Task) -> Result<()> {
        let (cloud, len) = (&self.cloud, self.cloud.len());
        let mut channels = [&cloud.normals, &cloud.sights].into_iter().flatten();
        require(self.ids.len() == len && self.owned.len() == len && channels.all(|channel| channel.len() == len))?;
        require(cloud.points.iter().all(is_place))?;
        require(self.edited.iter().chain(self.added.as_flattened()).all(|&vertex| (vertex as usize) < len))?;
        require(self.added.iter().all(|face| self.owned[face[0] as usize]))?;
        require_surface(task, &self.rings, len)
    }

    /// Runs `work` on the tile's share of the surface.
    pub fn with_share<T>(&self, task: Task, work: impl FnOnce(Share) -> Result<T>) -> Result<T> {
        work(Share { surface: &self.surface(task)?, tile: Some(Ownership { owned: &self.owned, ids: &self.ids }) })
    }

    /// This without the faces on `edges`, which are given by ids, and without the pinches that this leaves.
    pub fn without(&self, task: Task, edges: &[[u64; 2]]) -> Result<Self> {
        let mut known = FxHashMap::<u64, Option<u32>>::default();
        known.try_reserve(2 * edges.len()).map_err(Error::refused)?;
        known.extend(edges.as_flattened().iter().map(|&id| (id, None)));
        for (vertex, id) in (0..).zip(self.ids.iter()) {
            known.get_mut(id).into_iter().for_each(|place| *place = Some(vertex));
        }
        let mut surface = self.surface(task)?;
        orient::cut(task, &mut surface, edges.iter().filter_map(|[a, b]| Some([known[a]?, known[b]?])))?;
        Ok(Self {
            cloud: self.cloud.clone(),
            ids: self.ids.clone(),
            fused: self.fused.clone(),
            owned: self.owned.clone(),
            rings: surface.to_rings(task)?,
            edited: task.collect(surface.edited_vertices())?,
            added: task.collect(self.added.iter().copied())?,
        })
    }

    fn surface(&self, task: Task) -> Result<Surface<'_>> {
        let mut surface = Surface::new(task, &self.cloud, &self.rings)?;
        self.edited.iter().try_for_each(|&vertex| surface.touch(vertex))?;
        Ok(surface)
    }
}

impl Wire for Excerpt {
    fn put(&self, writer: &mut Writer) -> Result<()> {
        writer.rows(&self.cloud.points, |point| {
            let mut bytes = [0; 24];
            bytes.copy_from_slice([point.x, point.y, point.z].map(f64::to_le_bytes).as_flattened());
            bytes
        })?;
        self.cloud.normals.put(writer)?;
        self.cloud.sights.put(writer)?;
        self.cloud.unit.put(writer)?;
        self.cloud.precision.put(writer)?;
        for (starts, spokes) in self.rings.0.iter().map(Block::parts) {
            writer.rows(starts, |start| start.to_le_bytes())?;
            writer.rows(spokes, |spoke| (spoke.vertex() << 1 | u32::from(spoke.gap())).to_le_bytes())?;
        }
        writer.rows(&self.ids, |id| id.to_le_bytes())?;
        self.fused.put(writer)?;
        self.owned.put(writer)?;
        self.edited.put(writer)?;
        self.added.put(writer)
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        let point = |bytes: [u8; 24]| Point::from_fn(|axis, _| f64::from_le_bytes(bytes.as_chunks().0[axis]));
        let points = Some(reader.rows(point)?).filter(|points| !points.is_empty()).ok_or_else(damaged)?;
        let cloud = Cloud::unsearched(
            reader.task,
            Arc::new(points),
            [Wire::take(reader)?, Wire::take(reader)?],
            Wire::take(reader)?,
            Wire::take(reader)?,
        )?;
        let mut blocks = Vec::new();
        for vertices in ranges(cloud.len(), BLOCK) {
            let starts = reader.rows(u32::from_le_bytes)?;
            let spokes = reader.rows(|bytes| Spoke::new(u32::from_le_bytes(bytes) >> 1, bytes[0] & 1 != 0))?;
            blocks.push(Block::of_parts(vertices.len(), starts, spokes).ok_or_else(damaged)?);
        }
        let (ids, fused, owned) =
            (Arc::new(reader.rows(u64::from_le_bytes)?), Wire::take(reader)?, Wire::take(reader)?);
        let (edited, added) = (Wire::take(reader)?, Wire::take(reader)?);
        Ok(Self { cloud: Arc::new(cloud), ids, fused, owned, rings: Rings(blocks), edited, added })
    }
}
