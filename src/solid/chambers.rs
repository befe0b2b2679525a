//! Finds the walls inside an assembly, whose parts touch or overlap and were sampled on every face.
//!
//! The surface divides space into chambers: the outside, and the sets of cells that it seals off. Shells within shells
//! make a tree of chambers, which are in and out by turns. Parts that meet make a cycle instead, such as the outside, a
//! slab, and a post sunk in it. A wall on a cycle has solid on both sides, unless one side is the outside.

use super::Marks;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::cloud::{Cloud, Nearest};
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Face;
use crate::runtime::{Buffer, Forest, Parent, Task};

/// Where three sheets meet, the surface has a slit. It seals a chamber unless a ball with a radius of this many
/// reaches can pass. The gaps of a random sample let one of 0.8 through now and then.
const SLIT: f64 = 1.0;

/// Two chambers have a wall between them if they share this many faces. Fewer bound a pocket at a flaw.
const WALL_FACES: usize = 2 * NEIGHBORHOOD;

const OUTSIDE: u32 = 0;

/// The faces of the marked surface less its inner walls, if it has any.
pub(super) fn outer_faces(task: Task, cloud: &Cloud, voronoi: Voronoi, marks: &Marks) -> Result<Option<Buffer<Face>>> {
    let mut parents = chambers(task, cloud, voronoi, marks)?;
    let mut chambers = Forest::new(&mut parents);
    let mut faces = voronoi.gather_triangles(task, |triangle| {
        let sides = triangle.facets.map(|facet| set(voronoi, facet.cell()));
        marks.is_face(triangle.facets[0]).then_some((sides, triangle.corners))
    })?;
    for (sides, _) in faces.iter_mut() {
        let [a, b] = sides.map(|side| chambers.root(side) as u32);
        *sides = [a.min(b), a.max(b)];
    }
    task.sort_by(&mut faces, &Ord::cmp)?;
    let walls = faces.chunk_by(|a, b| a.0 == b.0).filter(|wall| wall.len() >= WALL_FACES).map(|wall| wall[0].0);
    let mut walls = task.collect(walls.filter(|[a, b]| a != b))?;
    let mut is_walled = task.filled(parents.len(), false)?;
    walls.as_flattened().iter().for_each(|&chamber| is_walled[chamber as usize] = true);

    keep_cycles(task, &mut walls, parents.len())?;
    let mut is_solid = task.filled(parents.len(), false)?;
    walls.iter().filter(|wall| wall[0] != OUTSIDE).flatten().for_each(|&chamber| is_solid[chamber as usize] = true);
    if !is_solid.contains(&true) {
        return Ok(None);
    }
    let is_inner = |sides: [u32; 2]| sides.iter().all(|&side| is_solid[side as usize] || !is_walled[side as usize]);
    task.collect(faces.iter().filter(|(sides, _)| !is_inner(*sides)).map(|&(_, face)| face)).map(Some)
}

/// The outside is one set, and the finite cells follow it.
fn set(voronoi: Voronoi, cell: CellId) -> u32 {
    if voronoi.delaunay.is_infinite(cell) { OUTSIDE } else { cell.index() as u32 + 1 }
}

/// Joins the cells across every triangle that is neither a face nor in a slit.
fn chambers(task: Task, cloud: &Cloud, voronoi: Voronoi, marks: &Marks) -> Result<Buffer<Parent>> {
    // Beside a slit, sheets may be joined the wrong way by a tunnel, whose own points look sound.
    let (mut slit2, mut near) = (task.filled(cloud.len(), 0.0f64)?, Nearest::default());
    for flaw in (0..cloud.len() as u32).filter(|&point| !marks.is_good(point)) {
        task.check()?;
        cloud.nearest(&cloud.point(flaw), NEIGHBORHOOD, &mut near);
        let own2 = SLIT * SLIT * near[near.len() - 1].distance2;
        near.iter().for_each(|other| slit2[other.index as usize] = own2.max(slit2[other.index as usize]));
    }
    let passages = voronoi.gather_triangles(task, |triangle| {
        let slit2 = triangle.corners.iter().map(|&corner| slit2[corner as usize]).fold(0.0, f64::max);
        let is_open = !marks.is_face(triangle.facets[0]) && (slit2 == 0.0 || voronoi.edge(triangle).ball2() > slit2);
        is_open.then(|| triangle.facets.map(|facet| set(voronoi, facet.cell())))
    })?;
    let mut parents = Forest::singletons(task, voronoi.delaunay.finite_cells() + 1)?;
    let mut chambers = Forest::new(&mut parents);
    for &[a, b] in passages.iter() {
        task.check()?;
        chambers.join(a, b, false);
    }
    Ok(parents)
}

/// Removes the walls of the chambers that have only one, until none has.
fn keep_cycles(task: Task, walls: &mut Buffer<[u32; 2]>, chambers: usize) -> Result<()> {
    let mut counts = task.filled(chambers, 0u32)?;
    walls.as_flattened().iter().for_each(|&chamber| counts[chamber as usize] += 1);
    loop {
        task.check()?;
        let before = walls.len();
        walls.retain(|wall| {
            let stays = wall.iter().all(|&chamber| counts[chamber as usize] > 1);
            wall.iter().for_each(|&chamber| counts[chamber as usize] -= u32::from(!stays));
            stays
        });
        if walls.len() == before {
            return Ok(());
        }
    }
}
