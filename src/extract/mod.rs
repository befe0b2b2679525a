//! From candidate triangles to a valid mesh: manifold selection, repair and orientation.
//!
//! No face can cross another, because each is either a Delaunay triangle of the cloud or has passed an
//! exact intersection test. [`Surface`] admits no third face on an edge, and pinches are removed.

mod assemble;
mod balls;
mod boundary;
mod crumbs;
mod face_tree;
mod forest;
mod front;
mod incidence;
mod limits;
pub(crate) mod manifold;
mod measure;
mod mend;
mod outward;
mod parts;
mod pivot;
mod surface;
pub(crate) mod tiled;
mod twist;
pub(crate) mod watertight;

use assemble::Plan;
use limits::Limits;
use mend::Holes;
use parts::Parts;
use surface::{Face, Surface};

use crate::cloud::Cloud;
use crate::error::{Error, ErrorKind, Result};
use crate::filter::umbrellas::Umbrellas;
use crate::geometry::Point;
use crate::mesh::Mesh;
use crate::options::Options;
use crate::runtime::Task;

/// Makes a mesh of distinct triangles that do not cross, in any winding and order.
///
/// Faces on an edge with more than two, and the smaller fans at a pinched vertex, are dropped. The
/// report's `faces_dropped` and `faces_added` are counted against `faces`.
pub(crate) fn from_faces(task: Task, cloud: &Cloud, faces: &[Face], options: &Options) -> Result<Mesh> {
    with_caps(task, cloud, faces, 0, options)
}

/// [`from_faces`], where the last `caps` faces are to stay last and be marked.
pub(crate) fn with_caps(task: Task, cloud: &Cloud, faces: &[Face], caps: usize, options: &Options) -> Result<Mesh> {
    let mut caps = task.collect(faces[faces.len() - caps..].iter().copied())?;
    caps.iter_mut().for_each(|face| face.sort_unstable());
    task.sort_by(&mut caps, &Face::cmp)?;

    let rings = incidence::rings(task.part(0.0, 0.5), cloud.len(), faces)?;
    let mut surface = Surface::new(task.part(0.5, 0.5), cloud, &rings)?;
    drop_long_faces(task.part(0.5, 0.5), &mut surface, options)?;
    boundary::unpinch(task, &mut surface)?;
    if let Some(width) = options.max_hole {
        mend::close_holes(
            task.part(0.5, 0.6),
            &mut surface,
            Holes::UpTo { width: width / cloud.unit },
            max_edge(cloud, options),
        )?;
    }
    finish(task.part(0.6, 1.0), surface, faces.len(), &caps, options)
}

/// Makes a mesh of the umbrellas that agree, and of faces that it finds for the rest of the points.
pub(crate) fn from_umbrellas(task: Task, cloud: &Cloud, umbrellas: &Umbrellas, options: &Options) -> Result<Mesh> {
    let surface = repair(task.part(0.0, 0.4), cloud, umbrellas, options)?;
    let mut mesh = finish(task.part(0.4, 1.0), surface, umbrellas.rings.corners(task)? / 3, &[], options)?;
    mesh.report.outliers = umbrellas.outliers.len();
    mesh.report.points_unused -= umbrellas.outliers.len();
    let deviations = umbrellas.noise.iter().map(|&(_, deviation)| f64::from(deviation));
    mesh.report.noise =
        deviations.fold(0.0, |sum, deviation| sum + deviation) * cloud.unit / umbrellas.noise.len().max(1) as f64;
    Ok(mesh)
}

/// The steps of [`from_umbrellas`] that depend only on each place's surroundings. They leave no pinch.
fn repair<'a>(task: Task, cloud: &'a Cloud, umbrellas: &'a Umbrellas, options: &Options) -> Result<Surface<'a>> {
    let limits = Limits { reach: &umbrellas.reach, even: &umbrellas.even, max_edge: max_edge(cloud, options) };
    let mut surface = Surface::new(task.part(0.0, 0.1), cloud, &umbrellas.rings)?;
    drop_long_faces(task.part(0.1, 0.1), &mut surface, options)?;
    front::advance(task.part(0.1, 0.7), &mut surface, limits)?;
    boundary::unpinch(task, &mut surface)?;
    crumbs::remove(task, &mut surface)?;
    let holes = options.max_hole.map_or(Holes::ByChance(limits), |width| Holes::UpTo { width: width / cloud.unit });
    mend::all(task.part(0.7, 1.0), &mut surface, limits, holes)?;
    Ok(surface)
}

fn max_edge(cloud: &Cloud, options: &Options) -> f64 {
    options.max_edge.map_or(f64::INFINITY, |length| length / cloud.unit)
}

fn drop_long_faces(task: Task, surface: &mut Surface, options: &Options) -> Result<()> {
    if options.max_edge.is_none() {
        return Ok(());
    }
    let limit2 = max_edge(surface.cloud, options).powi(2);
    let long = task.gather(surface.cloud.len(), |vertex, long| {
        long.extend(surface.faces_from(vertex as u32).filter(|&face| surface.longest_edge2(face) > limit2))
    })?;
    long.iter().try_for_each(|&face| task.check().and(surface.remove(face).map(drop)))
}

/// Orients and measures a surface with no pinch, which was made from `candidates` triangles.
fn finish(task: Task, mut surface: Surface, candidates: usize, caps: &[Face], options: &Options) -> Result<Mesh> {
    let mut parts = Parts::new(task.part(0.0, 0.4), &surface)?;
    while !parts.twisted_edges.is_empty() {
        for &[a, b] in parts.twisted_edges.iter() {
            surface.wings(a, b).try_for_each(|c| surface.remove([a, b, c]).map(drop))?;
        }
        boundary::unpinch(task, &mut surface)?;
        parts = Parts::new(task.part(0.4, 0.4), &surface)?;
    }
    let viewpoint = options.viewpoint.map(|at| Point::from(at) / surface.cloud.unit);
    let measures = measure::measure(task.part(0.4, 0.6), &surface, &parts, viewpoint)?;
    let min_faces = options.min_part.map_or(1, |faces| faces as usize);
    if measures.iter().all(|part| part.faces < min_faces) {
        return Err(nothing_left(options, measures.len()));
    }
    let mut reversed = outward::reversals(task.part(0.6, 0.6), &surface, &parts, &measures)?;
    reversed.iter_mut().for_each(|reversed| *reversed ^= options.reverse_winding);
    let plan = Plan { surface: &surface, parts: &parts, measures: &measures, reversed: &reversed, min_faces, caps };
    let mut mesh = plan.mesh(task.part(0.6, 1.0))?;
    mesh.reversed = options.reverse_winding;
    let kept = |vertex: u32| measures[parts.labels[vertex as usize].index() as usize].faces >= min_faces;
    mesh.report.faces_added = surface.faces_added(kept);
    mesh.report.faces_dropped = candidates + mesh.report.faces_added - mesh.report.faces;
    Ok(mesh)
}

fn nothing_left(options: &Options, parts: usize) -> Error {
    let message = match (options.min_part, options.max_edge) {
        (Some(faces), _) if parts > 0 => format!("none of the {parts} parts has the {faces} faces asked for"),
        (_, Some(length)) => format!("the points support no face with edges of at most {length}"),
        _ => "the points support no surface: they may lie along curves, or fill a volume, whose skin the method robust-cocone gives".into(),
    };
    Error::new(ErrorKind::NoSurface, message)
}
