//! Closes a mesh into a solid.
//!
//! The mesh marks the Delaunay tetrahedra at its points as in or out. A minimum cut then finds the solid
//! that best keeps to those marks while adding the least area, so a hole gets a tight cap on its own rim.

mod cut;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64};

use super::with_caps;
use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::error::Result;
use crate::mesh::{Mesh, Report};
use crate::options::Options;
use crate::peel::solid::{self, Areas, Marks, Skin};
use crate::runtime::{Buffer, Task};

const REMEDY: &str = "turn watertight off to get the open surface";

/// A new face only redraws the surface if no edge of it is more than this many times as long as the
/// longest that the mesh had at its corners.
const REDRAWN_EDGE: f64 = 1.5;

/// Fails if the cloud is flat. Asking first saves triangulating it.
pub(crate) fn require_volume(cloud: &Cloud) -> Result<()> {
    solid::require_volume(cloud, REMEDY)
}

/// A closed mesh that follows `open`, a mesh of `cloud`. Without one it is the convex hull.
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
    let (faces, before) = match open {
        Some(mesh) => (in_cloud(task, cloud, &mesh)?, mesh.report),
        None => (task.buffer(), Report::default()),
    };
    let (skin, caps) = capped_skin(task.part(0.0, 0.8), cloud, delaunay, &faces)?;
    // The limits on edges and holes have shaped the open mesh, and would only open the solid again.
    let options = Options { max_edge: None, max_hole: None, ..options.clone() };
    let mut mesh = with_caps(task.part(0.8, 1.0), cloud, &skin.faces, caps, &options)?;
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
    let areas = Areas::new(&cloud.points, delaunay);
    let umbrellas = umbrellas(task.part(0.0, 0.1), cloud, areas, faces)?;
    let marks = Marks::new(task.part(0.1, 0.5), &cloud.points, delaunay, faces)?;
    let solid = cut::cheapest_solid(task.part(0.5, 0.8), &marks, areas, |vertex| {
        umbrellas[vertex as usize].area.load(Relaxed)
    })?;
    let mut skin = solid.into_skin(task.part(0.8, 1.0))?;

    let is_cap = |face: &[u32; 3]| {
        let corners = face.map(|corner| &umbrellas[corner as usize]);
        let reach2 = corners.iter().map(|corner| f64::from_bits(corner.reach2.load(Relaxed))).fold(0.0, f64::max);
        let is_inland = |corner: &&Umbrella| corner.area.load(Relaxed) > 0 && !corner.is_on_rim();
        !corners.iter().any(is_inland) || longest_edge2(cloud, *face) > REDRAWN_EDGE.powi(2) * reach2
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

/// What the faces at one point add up to.
#[derive(Default)]
struct Umbrella {
    /// A third of their area.
    area: AtomicI64,
    /// The bits of their longest squared edge, which order as the number does.
    reach2: AtomicU64,
    /// The exclusive or of their other corners. Each comes twice, but for the two ends of an open fan.
    ends: AtomicU32,
}

impl Umbrella {
    fn is_on_rim(&self) -> bool {
        self.ends.load(Relaxed) != 0
    }
}

fn umbrellas(task: Task, cloud: &Cloud, areas: Areas, faces: &[[u32; 3]]) -> Result<Buffer<Umbrella>> {
    let umbrellas = task.tabulate(cloud.len(), |_| Umbrella::default())?;
    task.for_each(faces.chunks(1 << 14), |faces| {
        for &face @ [a, b, c] in faces {
            let (share, reach2) = (areas.of(face) / 3 + 1, longest_edge2(cloud, face));
            for corner in face {
                let umbrella = &umbrellas[corner as usize];
                // The update never declines.
                let _ = umbrella.area.fetch_update(Relaxed, Relaxed, |area| Some(area.saturating_add(share)));
                umbrella.reach2.fetch_max(reach2.to_bits(), Relaxed);
                umbrella.ends.fetch_xor(a ^ b ^ c ^ corner, Relaxed);
            }
        }
        Ok(())
    })?;
    Ok(umbrellas)
}

fn longest_edge2(cloud: &Cloud, face: [u32; 3]) -> f64 {
    let [a, b, c] = face.map(|corner| cloud.point(corner));
    (b - a).norm_squared().max((c - b).norm_squared()).max((a - c).norm_squared())
}
