//! Closes a method's mesh into a solid.

use std::sync::Arc;

use super::{Mesh, Report, Warning};
use crate::cloud::Cloud;
use crate::cloud::flatness::is_flat;
use crate::delaunay::kernel::Delaunay;
use crate::error::{ErrorKind, Result};
use crate::geometry::Face;
use crate::methods::terrain::Terrain;
use crate::methods::{Candidates, Extraction, Sample};
use crate::options::{Method, Options};
use crate::runtime::{Buffer, Step, Task, sort_by};
use crate::solid::{self, Envelope};

const OPEN_MESH: Step = Step::new("open mesh", 1);
const DELAUNAY: Step = Step::new("Delaunay triangulation", 4);
const SOLID: Step = Step::new("solid", 4);
const CLOSED_MESH: Step = Step::new("closed mesh", 1);

/// So few points may be the corners of a polyhedron. If they are all on their hull, that is the solid.
const CORNERS: usize = 2000;

/// A solid with this share of the hull's volume has no dent, and better faces than the hull.
const UNDENTED: f64 = 0.98;

/// Among fewer points than this, one that stands apart is a corner and no stray.
const FEW: usize = 100;

/// A solid that shows less than this share of the open mesh has torn it.
const UNTORN: f64 = 0.9;

impl Mesh {
    /// The method's mesh if that is closed, and otherwise a solid that follows it.
    pub(crate) fn closed(task: Task, candidates: &dyn Candidates, sample: &Sample, options: &Options) -> Result<Self> {
        let solid = Self::following(task, candidates, sample, options);
        let cloud = &*sample.cloud;
        let is_limited = options.max_edge.is_some() || options.min_part.is_some();
        let has_strays = candidates.strays().len() + candidates.dropped().len() > 0 && cloud.len() >= FEW;
        let Ok(mesh) = &solid else { return solid };
        if options.method != Method::Auto || is_limited || has_strays || cloud.len() > CORNERS {
            return solid;
        }
        let delaunay = sample.delaunay(task)?;
        if delaunay.is_flat() || delaunay.infinite_cells() + 4 != 2 * cloud.len() {
            return solid;
        }
        let shown = &mesh.shown_faces(task, cloud)?;
        let mut hull =
            Self::of_envelope(task, cloud, &solid::convex_hull(task, cloud, delaunay, shown)?, shown, options)?;
        hull.report.tetrahedra = Some(delaunay.finite_cells());
        let [own, full] = [mesh, &hull].map(|mesh| mesh.report.volume.unwrap_or(0.0).abs());
        if own < UNDENTED * full || cloud.len() < FEW { Ok(hull) } else { solid }
    }

    fn following(task: Task, candidates: &dyn Candidates, sample: &Sample, options: &Options) -> Result<Self> {
        let plan = task.plan(&[OPEN_MESH, DELAUNAY, SOLID, CLOSED_MESH]);
        let is_limited = options.max_edge.is_some() || options.min_part.is_some();
        let open = match Self::open(plan.step(OPEN_MESH), candidates, options) {
            Ok(mesh) if mesh.report.watertight && mesh.report.components == 1 => return Ok(mesh),
            Ok(mesh) => Some(mesh),
            // Points that are too few to show a surface, such as the corners of a box, still span a solid.
            // Where an option may be what left no face, the caller has to hear of it.
            Err(error) if error.kind() == ErrorKind::NoSurface && !is_limited => None,
            Err(error) => return Err(error),
        };
        let on_surfaces = open.as_ref().map(|_| without_strays(task, candidates)).transpose()?.flatten();
        let (cloud, own) = (on_surfaces.as_ref().unwrap_or(candidates.cloud()), &mut None);
        let (mut faces, mut before, mut is_ground) = (task.buffer(), Report::default(), false);
        if let Some(mesh) = open {
            faces = mesh.faces_in(task, cloud)?;
            if mesh.report.components > 1 {
                solid::remove_overlaps(task, cloud, &mut faces)?;
            }
            if mesh.report.watertight && faces.len() == mesh.faces.len() {
                return Ok(mesh);
            }
            (is_ground, before) = (mesh.is_ground(), mesh.report);
        }
        solid::require_volume(cloud, solid::REMEDY)?;
        let delaunay = if std::ptr::eq(cloud, &*sample.cloud) {
            sample.delaunay(plan.step(DELAUNAY))?
        } else {
            own.insert(Delaunay::new(plan.step(DELAUNAY), &cloud.points)?)
        };
        let envelope = solid::close(plan.step(SOLID), cloud, delaunay, &mut faces)?;

        let task = plan.step(CLOSED_MESH);
        let mut mesh = Self::of_envelope(task, cloud, &envelope, &faces, options)?;
        let closed = mesh.faces_in(task, cloud)?;
        let (kept, caps) = closed.split_at(closed.len() - mesh.cap_faces);
        let shown = solid::require_inside(task, &cloud.points, &faces, kept, caps)?;
        let is_torn = shown < UNTORN || mesh.report.handles > before.handles;
        if is_ground && (is_torn || mesh.report.components > before.components) {
            return Self::on_a_base(task, cloud, &faces, &before, options);
        }
        if before.faces > 0 {
            let warning = (before.faces > faces.len()).then(Warning::of_inner_walls);
            mesh.report.warnings.extend(warning.or(is_torn.then(Warning::of_tearing)));
        }
        mesh.report.tetrahedra = Some(delaunay.finite_cells());
        mesh.report.take_noise_from(&before);
        mesh.report.tetrahedra_stuck = before.tetrahedra_stuck;
        mesh.report.faces_added += before.faces_added + envelope.added;
        mesh.report.faces_dropped += before.faces_dropped + before.faces + envelope.added - envelope.faces.len();
        Ok(mesh)
    }

    /// The mesh of an `envelope`, whose caps are where `surface` shows nothing.
    fn of_envelope(
        task: Task,
        cloud: &Cloud,
        envelope: &Envelope,
        surface: &[Face],
        options: &Options,
    ) -> Result<Self> {
        let options = unlimited(options);
        let extraction = Extraction::of_faces(task, cloud, &envelope.faces, &options)?;
        Self::new(task, extraction, &envelope.caps(task, &cloud.points, surface)?, &options)
    }

    /// The terrain through the corners of `faces`, on a base below it. No solid on those corners alone has room.
    fn on_a_base(task: Task, cloud: &Cloud, faces: &[Face], before: &Report, options: &Options) -> Result<Self> {
        let mut corners = task.collect(faces.as_flattened().iter().copied())?;
        task.sort_by(&mut corners, &Ord::cmp)?;
        corners.dedup_by(|a, b| a == b);
        let terrain = Terrain::filter(task, Arc::new(cloud.subset(task, &corners)?))?;
        let mut mesh = Self::standing(task, &terrain, &Options { method: Method::Terrain, ..unlimited(options) })?;
        mesh.report.take_noise_from(before);
        Ok(mesh)
    }

    /// The faces that are no caps, by the points of `cloud` that their corners came from.
    fn shown_faces(&self, task: Task, cloud: &Cloud) -> Result<Buffer<Face>> {
        let mut points = task.collect(cloud.sources.iter().copied().zip(0..))?;
        sort_by(&mut points, Ord::cmp);
        let point = |vertex: u32| points[points.partition_point(|point| point.0 < self.sources[vertex as usize])].1;
        task.collect(self.faces[..self.faces.len() - self.cap_faces].iter().map(|face| face.map(point)))
    }

    /// Whether no face overhangs, but for a few at flaws.
    fn is_ground(&self) -> bool {
        const OVERHANG: f64 = 0.001;
        let plans = || self.faces.iter().map(|&face| self.area_vector(face).z);
        plans().sum::<f64>().abs() > (1.0 - 2.0 * OVERHANG) * plans().map(f64::abs).sum::<f64>()
    }
}

/// The limits on edges and holes have shaped the open mesh, and would only open the solid again.
fn unlimited(options: &Options) -> Options {
    Options { max_edge: None, max_hole: None, ..options.clone() }
}

/// The cloud less the method's strays, unless it has none or they are all that gives it a volume.
fn without_strays(task: Task, candidates: &dyn Candidates) -> Result<Option<Cloud>> {
    let (cloud, strays) = (candidates.cloud(), candidates.strays());
    if strays.is_empty() || cloud.len() - strays.len() < FEW {
        return Ok(None);
    }
    let kept = task.collect((0..cloud.len() as u32).filter(|point| strays.binary_search(point).is_err()))?;
    Ok(Some(cloud.subset(task, &kept)?).filter(|rest| !is_flat(&rest.points)))
}
