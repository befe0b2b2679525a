//! A tile's share of the finished mesh.

use std::sync::Arc;

use super::job::Numbering;
use super::soundness::{require, require_labels};
use super::wire::damaged;
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::triangles::turned_if;
use crate::orient::Share;
use crate::runtime::{Buffer, Parent, Task, ranges};
use crate::surface::flat::Flat;
use crate::surface::rings::BLOCK;

/// The faces that one tile owns, in their final winding, and the vertices that it owns or that they use.
///
/// Each face and each vertex of the mesh is owned by one piece. To make one mesh, put the pieces' owned vertices
/// one after another in the order of the tiles, and replace the corners of the faces by their
/// [`numbers`](Self::numbers).
#[derive(Debug)]
pub struct Piece {
    vertices: Buffer<[f64; 3]>,
    normals: Buffer<[f32; 3]>,
    ids: Buffer<u64>,
    fused: Arc<Buffer<[u64; 2]>>,
    numbers: Buffer<u64>,
    owned: usize,
    faces: Buffer<[u32; 3]>,
}

impl Piece {
    /// The positions: first the owned ones, and then those that are shared with other pieces.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// How many of the vertices, from the first on, this piece owns.
    pub fn owned_vertices(&self) -> usize {
        self.owned
    }

    /// For each vertex, the id of the point that it came from.
    pub fn ids(&self) -> &[u64] {
        &self.ids
    }

    /// As [`Mesh::fused`](crate::Mesh::fused), by ids. Some pairs may be for vertices of other pieces.
    pub fn fused(&self) -> &[[u64; 2]] {
        &self.fused
    }

    /// For each vertex, its index in the whole mesh.
    pub fn numbers(&self) -> &[u64] {
        &self.numbers
    }

    /// For each vertex, the outward unit mean of the normals of its faces in all pieces, weighted by area.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// The faces, as indices into [`vertices`](Self::vertices).
    pub fn faces(&self) -> &[[u32; 3]] {
        &self.faces
    }

    /// The piece of a tile whose points make no triangle.
    pub(super) fn empty(task: Task) -> Self {
        let (vertices, normals, ids, numbers) = (task.buffer(), task.buffer(), task.buffer(), task.buffer());
        Self { vertices, normals, ids, fused: Arc::new(task.buffer()), numbers, owned: 0, faces: task.buffer() }
    }

    /// `is_clockwise` says that the numbering leaves faces clockwise seen from outside. Only the normals
    /// need it, and without it there are none.
    pub(super) fn new(
        task: Task,
        share: Share,
        fused: Arc<Buffer<[u64; 2]>>,
        (labels, swept): (&[Parent], bool),
        numbering: &Numbering,
        is_clockwise: Option<bool>,
    ) -> Result<Self> {
        const ABSENT: u32 = u32::MAX;
        require_labels(task, share, labels, numbering.reversed.len())?;
        // Whether a vertex's ring is to be reversed, if it stays.
        let reversed = |vertex: u32| {
            let label = labels[vertex as usize];
            numbering.reversed[label.index() as usize].map(|reversed| reversed != label.flipped())
        };
        let stays = |&vertex: &u32| {
            share.owns(vertex) && !share.surface.ring(vertex).0.is_empty() && reversed(vertex).is_some()
        };

        let seam = share.seam(task)?;
        let (mut order, mut places) = (task.with_capacity(labels.len())?, task.filled(labels.len(), ABSENT)?);
        order.extend(seam.iter().copied().filter(stays))?;
        let on_seam = order.len();
        order.iter().for_each(|&vertex| places[vertex as usize] = 0);
        let is_inner = |vertex: &u32| places[*vertex as usize] == ABSENT && stays(vertex);
        order.extend_from_slice(
            &task.gather(labels.len(), |vertex, inner| inner.extend(Some(vertex as u32).filter(is_inner)))?,
        )?;
        (0..).zip(order.iter()).for_each(|(place, &vertex)| places[vertex as usize] = place);
        let owned = order.len();

        let borrowed = task.collect(seam.iter().copied().filter(|&vertex| !share.owns(vertex)))?;
        require(borrowed.len() == numbering.borrowed.len() && numbering.first < u64::MAX / 2)?;
        let mut numbers = task.with_capacity(owned + borrowed.len())?;
        task.extend_with(&mut numbers, owned, |at| numbering.first + at as u64)?;
        for at in 0..on_seam {
            for corner in share.faces_led_by(order[at]).flatten().filter(|&corner| !share.owns(corner)) {
                if places[corner as usize] == ABSENT {
                    places[corner as usize] = order.len() as u32;
                    order.push(corner)?;
                    numbers.push(numbering.borrowed[borrowed.binary_search(&corner).map_err(|_| damaged())?])?;
                }
            }
        }
        let calm = if swept { task.filled(labels.len(), false) } else { share.inner(task, &seam) }?;
        let faces = task.concat(task.map(ranges(labels.len(), BLOCK), |vertices| {
            let (vertices, mut faces) =
                (vertices.start as u32..vertices.end as u32, task.with_capacity(2 * BLOCK + BLOCK / 8)?);
            share.list_faces(task, vertices, &calm, &mut Flat::new(task), &mut faces)?;
            let place = |corner: u32| places[corner as usize];
            faces.retain(|face| place(face[0]) != ABSENT);
            for face in faces.iter_mut() {
                *face = turned_if(reversed(face[0]) == Some(true), [place(face[0]), place(face[1]), place(face[2])]);
            }
            require(!faces.as_flattened().contains(&ABSENT)).map(|()| faces)
        })?)?;

        let cloud = share.surface.cloud;
        let normal = |vertex: u32| {
            let offset = |other: u32| cloud.point(other) - cloud.point(vertex);
            let sum: Point = share.surface.ring(vertex).links().map(|[a, b]| offset(a).cross(&offset(b))).sum();
            let outward = if reversed(vertex) == is_clockwise { sum } else { -sum };
            outward.try_normalize(0.0).unwrap_or_else(Point::z).cast::<f32>().into()
        };
        Ok(Self {
            vertices: task.tabulate(order.len(), |at| (cloud.point(order[at]) * cloud.unit).into())?,
            normals: task.tabulate(is_clockwise.map_or(0, |_| order.len()), |at| normal(order[at]))?,
            ids: task.tabulate(order.len(), |at| share.id(order[at]))?,
            fused,
            numbers,
            owned,
            faces,
        })
    }
}
