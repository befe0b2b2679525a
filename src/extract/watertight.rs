//! Closes a mesh into a solid.
//!
//! The mesh marks the Delaunay tetrahedra at its points as in or out. A minimum cut then finds the solid
//! that best keeps to those marks while adding the least area, so a hole gets a tight cap on its own rim.

use super::with_caps;
use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Point;
use crate::mesh::{Mesh, Report};
use crate::options::Options;
use crate::peel::solid::{self, Marks, Skin, Solid};
use crate::runtime::{Buffer, Task};

const REMEDY: &str = "turn watertight off to get the open surface";

/// A new face only redraws the surface if no edge of it is more than this many times as long as the
/// longest that the mesh had at its corners.
const REDRAWN_EDGE: f64 = 1.5;

/// A mesh with fewer faces is too coarse to tell whether it has an inside. Its solid is never refused.
const FEWEST_FACES: usize = 100;

/// The least share of a mesh's area that its solid has to show.
const LEAST_KEPT: f64 = 0.5;

/// A solid is only a doubled sheet when caps make up more than this share of its area, and on average it is
/// thinner than the points' spacing.
const DOUBLING_CAPS: f64 = 0.25;

/// Fails if the cloud is flat. Asking first saves triangulating it.
pub(crate) fn require_volume(cloud: &Cloud) -> Result<()> {
    solid::require_volume(cloud, REMEDY)
}

/// A closed mesh that follows `open`, a mesh of `cloud`. Without one it is the convex hull.
///
/// # Errors
/// `NoVolume` if the cloud is flat, or `open` has no inside.
pub(crate) fn close(
    task: Task,
    cloud: &Cloud,
    delaunay: &Delaunay,
    open: Option<Mesh>,
    options: &Options,
) -> Result<Mesh> {
    if delaunay.is_flat() {
        return Err(solid::no_volume(cloud.len(), REMEDY));
    }
    let (faces, open_area, before) = match open {
        Some(mesh) => (in_cloud(task, cloud, &mesh)?, measure(task, &mesh, &mesh.faces)?.area, mesh.report),
        None => (task.buffer(), 0.0, Report::default()),
    };
    let (skin, caps) = capped_skin(task.part(0.0, 0.8), cloud, delaunay, &faces)?;
    // The limits on edges and holes have shaped the open mesh, and would only open the solid again.
    let options = Options { max_edge: None, max_hole: None, ..options.clone() };
    let mut mesh = with_caps(task.part(0.8, 1.0), cloud, &skin.faces, caps, &options)?;
    if faces.len() >= FEWEST_FACES {
        require_inside(task, &mesh, open_area)?;
    }
    mesh.report.tetrahedra = Some(delaunay.finite_cells());
    mesh.report.tetrahedra_stuck = before.tetrahedra_stuck;
    mesh.report.faces_added += before.faces_added + skin.added;
    mesh.report.faces_dropped += before.faces_dropped + faces.len() + skin.added - skin.faces.len();
    Ok(mesh)
}

/// The faces of a mesh, as indices into the cloud that it was made from.
fn in_cloud(task: Task, cloud: &Cloud, mesh: &Mesh) -> Result<Buffer<[u32; 3]>> {
    // The vertices are those of the cloud's points that have a face, in the same order.
    let mut used = mesh.sources.iter().peekable();
    let points = (0..).zip(cloud.sources.iter()).filter(|&(_, source)| used.next_if_eq(&source).is_some());
    let points = task.collect(points.map(|(point, _)| point))?;
    task.tabulate(mesh.faces.len(), |index| mesh.faces[index].map(|vertex| points[vertex as usize]))
}

/// The skin of the cheapest solid, with the caps last, and their number. Those of `faces` that are not
/// Delaunay are redrawn.
fn capped_skin(task: Task, cloud: &Cloud, delaunay: &Delaunay, faces: &[[u32; 3]]) -> Result<(Skin, usize)> {
    let marks = Marks::new(task.part(0.0, 0.5), &cloud.points, delaunay, faces)?;
    let mut skin = solid::cheapest_solid(task.part(0.5, 0.8), &marks, faces)?.into_skin(task.part(0.8, 1.0))?;
    // A few faces on a few points can mark a solid that leaves most of the others out.
    if faces.len() < FEWEST_FACES && skin.faces.len() < delaunay.infinite_cells() {
        skin = Solid::hull(task, &marks)?.into_skin(task.part(1.0, 1.0))?;
    }

    let umbrellas = umbrellas(task, cloud, faces)?;
    let is_cap = |face: &[u32; 3]| {
        let corners = face.map(|corner| umbrellas[corner as usize]);
        let reach2 = corners.iter().map(|corner| corner.reach2).fold(0.0, f64::max);
        !corners.iter().any(Umbrella::is_whole) || longest_edge2(cloud, *face) > REDRAWN_EDGE.powi(2) * reach2
    };
    let first_added = skin.faces.len() - skin.added;
    let added = &mut skin.faces[first_added..];
    let mut first_cap = 0;
    for index in 0..added.len() {
        if !is_cap(&added[index]) {
            added.swap(first_cap, index);
            first_cap += 1;
        }
    }
    let caps = skin.added - first_cap;
    Ok((skin, caps))
}

/// Fails if `closed` has lost most of the open mesh, or has only given it a back.
fn require_inside(task: Task, closed: &Mesh, open_area: f64) -> Result<()> {
    let (faces, caps) = closed.faces.split_at(closed.faces.len() - closed.cap_faces);
    let (kept, added) = (measure(task, closed, faces)?, measure(task, closed, caps)?);
    let (area, volume) = (kept.area + added.area, (kept.volume + added.volume).abs());
    let (thickness, spacing) = (2.0 * volume / area, (2.0 * kept.area / faces.len() as f64).sqrt());
    let cause = if kept.area < LEAST_KEPT * open_area {
        let share = (100.0 * kept.area / open_area) as u32;
        format!("the surface is too open or broken to have an inside: a solid would show only {share}% of it")
    } else if added.area > DOUBLING_CAPS * area && thickness < spacing {
        "the surface is a sheet with no inside: a solid would be thinner than the spacing of the points".into()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::NoVolume, format!("{cause}; {REMEDY}")))
}

/// Sums over some faces, in the cloud's unit.
#[derive(Default)]
struct Measure {
    area: f64,
    /// Signed, about the mesh's first vertex.
    volume: f64,
}

fn measure(task: Task, mesh: &Mesh, faces: &[[u32; 3]]) -> Result<Measure> {
    let at = |vertex: u32| Point::from(mesh.vertices[vertex as usize]) / mesh.unit;
    faces.iter().try_fold(Measure::default(), |sum, face| {
        task.check()?;
        let [a, b, c] = face.map(at);
        let normal = (b - a).cross(&(c - a));
        Ok(Measure { area: sum.area + normal.norm() / 2.0, volume: sum.volume + normal.dot(&(a - at(0))) / 6.0 })
    })
}

/// What the faces at one point add up to.
#[derive(Clone, Copy, Default)]
struct Umbrella {
    /// Their longest squared edge.
    reach2: f64,
    /// The exclusive or of their other corners. Each comes twice, but for the two ends of an open fan.
    ends: u32,
}

impl Umbrella {
    fn is_whole(&self) -> bool {
        self.reach2 > 0.0 && self.ends == 0
    }
}

fn umbrellas(task: Task, cloud: &Cloud, faces: &[[u32; 3]]) -> Result<Buffer<Umbrella>> {
    let mut umbrellas = task.filled(cloud.len(), Umbrella::default())?;
    for &face @ [a, b, c] in faces {
        task.check()?;
        let reach2 = longest_edge2(cloud, face);
        for corner in face {
            let umbrella = &mut umbrellas[corner as usize];
            umbrella.reach2 = umbrella.reach2.max(reach2);
            umbrella.ends ^= a ^ b ^ c ^ corner;
        }
    }
    Ok(umbrellas)
}

fn longest_edge2(cloud: &Cloud, face: [u32; 3]) -> f64 {
    let [a, b, c] = face.map(|corner| cloud.point(corner));
    (b - a).norm_squared().max((c - b).norm_squared()).max((a - c).norm_squared())
}
