//! Parts the sheets at a junction, such as a panel on a floor or two balls that touch.
//!
//! Three sheets cannot share an edge, so one has to end. The front decides that afresh every few faces, which leaves a
//! row of slits, handles and twists. Here each sheet spreads into the band around those slits, and the faces between
//! two sheets go, unless one continues the other.

use smallvec::SmallVec;

use super::limits::Limits;
use crate::cloud::spacing::NEIGHBORHOOD;
use crate::error::Result;
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Forest, Heap, Task};
use crate::surface::{Surface, loops};

/// A rim abuts another sheet where a point of its neighborhood is over this many edges away.
const EDGES: usize = 4;

/// Beside a place where the sheets are joined they are fewer edges apart, so this many edges along the rim count too.
const ALONG: usize = 16;

/// The band's radius about such a rim, in reaches. It spans the places where the sheets are joined.
const BAND: f64 = 2.0;

/// Spreading across a right angle costs as much as this many flat edges, so that sheets meet at the crease.
const BEND_COST: f64 = 20.0;

/// Two sheets continue each other if their mean directions into the band have a product below this. A sheet that
/// surrounds the band has no such direction, and closes over it by itself.
const HEAD_ON: f64 = -0.5;

const NONE: u32 = u32::MAX;

/// Removes the faces that join different sheets, and tells whether there were any. That may leave pinches.
pub(super) fn part(task: Task, surface: &mut Surface, limits: Limits) -> Result<bool> {
    let rim = task.collect(surface.rim_vertices().filter(|&vertex| !limits.is_raw(vertex)))?;
    let abutting = task.tabulate_with(rim.len(), |at, near| {
        surface.cloud.nearest(&surface.point(rim[at]), NEIGHBORHOOD, near);
        let around = within_edges(surface, rim[at]);
        near.iter().any(|other| surface.ring(other.index).is_closed() && !around.contains(&other.index))
    })?;
    if !abutting.contains(&true) {
        return Ok(false);
    }
    let (mut is_center, mut in_band) =
        (task.filled(surface.cloud.len(), false)?, task.filled(surface.cloud.len(), false)?);
    for (&start, _) in rim.iter().zip(abutting.iter()).filter(|(_, abuts)| **abuts) {
        task.check()?;
        for vertex in [0, 1].into_iter().flat_map(|way| loops::walk(surface, start, way).take(ALONG)) {
            if !limits.is_raw(vertex) && !std::mem::replace(&mut is_center[vertex as usize], true) {
                let radius2 = (BAND * limits.reach(vertex)).powi(2);
                surface.cloud.within(&surface.point(vertex), radius2, |other| in_band[other.index as usize] = true);
            }
        }
    }
    let band = task.collect((0..in_band.len() as u32).filter(|&vertex| in_band[vertex as usize]))?;
    let sheets = collars(task, surface, &band, &in_band)?;
    let origins = spread(task, surface, &sheets, &in_band)?;
    let doomed = between_sheets(task, surface, &band, &origins, &sheets)?;
    surface.remove_all(task, &doomed)?;
    Ok(!doomed.is_empty())
}

fn neighbors<'a>(surface: &'a Surface, vertex: u32) -> impl Iterator<Item = u32> + 'a {
    surface.ring(vertex).0.iter().map(|spoke| spoke.vertex())
}

/// The vertices within [`EDGES`] of `start`, or as many as have room.
fn within_edges(surface: &Surface, start: u32) -> SmallVec<[u32; 96]> {
    let (mut found, mut visited) = (SmallVec::from_slice(&[start]), 0);
    for _ in 0..EDGES {
        for at in std::mem::replace(&mut visited, found.len())..found.len() {
            for other in neighbors(surface, found[at]) {
                if found.len() < found.inline_size() && !found.contains(&other) {
                    found.push(other);
                }
            }
        }
    }
    found
}

/// For each vertex beside the band, a number for the connected run of those that it is in, which is one sheet's.
/// A run shorter than a neighborhood is a pocket in the band, and has none.
fn collars(task: Task, surface: &Surface, band: &[u32], in_band: &[bool]) -> Result<Buffer<u32>> {
    let beside = band.iter().flat_map(|&vertex| neighbors(surface, vertex)).filter(|&other| !in_band[other as usize]);
    let mut collar = task.collect(beside)?;
    task.sort_by(&mut collar, &Ord::cmp)?;
    collar.dedup_by(|a, b| a == b);
    let mut parents = Forest::singletons(task, collar.len())?;
    let (mut runs, mut sizes) = (Forest::new(&mut parents), task.filled(collar.len(), 0)?);
    for (at, &vertex) in (0..).zip(collar.iter()) {
        let others = neighbors(surface, vertex).filter_map(|other| collar.binary_search(&other).ok());
        others.for_each(|other| _ = runs.join(at, other as u32, false));
    }
    (0..collar.len() as u32).for_each(|at| sizes[runs.root(at)] += 1);
    let mut sheets = task.filled(in_band.len(), NONE)?;
    for (at, &vertex) in (0..).zip(collar.iter()) {
        let run = runs.root(at);
        sheets[vertex as usize] = if sizes[run] < NEIGHBORHOOD { NONE } else { run as u32 };
    }
    Ok(sheets)
}

/// For each vertex in the band, the one of the `sheets` that is nearest along smooth faces. Those are their own origins.
fn spread(task: Task, surface: &Surface, sheets: &[u32], in_band: &[bool]) -> Result<Buffer<u32>> {
    let (mut origins, mut pending) = (task.filled(in_band.len(), NONE)?, Heap::new(task));
    for collar in (0..sheets.len() as u32).filter(|&vertex| sheets[vertex as usize] != NONE) {
        pending.push((0, collar, collar))?;
    }
    while let Some((distance, vertex, origin)) = pending.pop() {
        if origins[vertex as usize] != NONE {
            continue;
        }
        task.check()?;
        origins[vertex as usize] = origin;
        let (here, roughness) = (surface.point(vertex), surface.roughness(vertex));
        for next in neighbors(surface, vertex).filter(|&next| in_band[next as usize] && origins[next as usize] == NONE)
        {
            let step = (surface.point(next) - here).norm() * (1.0 + BEND_COST * roughness);
            pending.push(((f64::from_bits(distance) + step).to_bits(), next, origin))?;
        }
    }
    Ok(origins)
}

/// The faces whose corners were reached from different sheets.
fn between_sheets(
    task: Task,
    surface: &Surface,
    band: &[u32],
    origins: &[u32],
    sheets: &[u32],
) -> Result<Buffer<Face>> {
    let sheet = |vertex: u32| sheets.get(origins[vertex as usize] as usize).map(|&sheet| sheet as usize);
    let reached =
        || band.iter().map(|&vertex| (vertex, origins[vertex as usize])).filter(|&(_, origin)| origin != NONE);
    // The sum of each sheet's unit directions, in whole numbers, and their count.
    const STEPS: f64 = 1024.0;
    let count = sheets.iter().filter(|&&sheet| sheet != NONE).max().map_or(0, |&last| last as usize + 1);
    let mut headings = task.filled(count, [0i64; 4])?;
    let mut faces = task.buffer();
    for (vertex, origin) in reached() {
        task.check()?;
        let direction = (surface.point(vertex) - surface.point(origin)).normalize().push(1.0) * STEPS;
        headings[sheets[origin as usize] as usize]
            .iter_mut()
            .zip(&direction)
            .for_each(|(sum, term)| *sum += *term as i64);
        for face in surface.faces_at(vertex) {
            let [Some(a), Some(b), Some(c)] = face.map(sheet) else { continue };
            faces.extend((a != b || a != c).then_some((face, [a, b, c])))?;
        }
    }
    let heading = |sheet: usize| {
        let [x, y, z, count] = headings[sheet].map(|sum| sum as f64);
        Point::new(x, y, z) / count.max(1.0)
    };
    let continues = |a: usize, b: usize| a == b || heading(a).dot(&heading(b)) < HEAD_ON;
    let is_kept = |[a, b, c]: [usize; 3]| continues(a, b) && continues(b, c) && continues(c, a);
    task.collect(faces.iter().filter(|(_, sheets)| !is_kept(*sheets)).map(|(face, _)| *face))
}
