//! Closes a mesh into a solid.
//!
//! The mesh marks the Delaunay tetrahedra at its points as in or out. A minimum cut then finds the solid
//! that best keeps to those marks while adding the least area, so a hole gets a tight cap on its own rim.

mod cut;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64};

use crate::cloud::Cloud;
use crate::delaunay::kernel::Delaunay;
use crate::error::Result;
use crate::peel::solid::{Areas, Marks, no_volume, require_volume};
use crate::runtime::{Buffer, Task};

const REMEDY: &str = "turn watertight off to get the open surface";

/// A new face only redraws the surface if no edge of it is more than this many times as long as the
/// longest that the mesh had at its corners.
const REDRAWN_EDGE: f64 = 1.5;

/// The faces of a closed manifold that follows `faces`, with the caps last, and the number of caps.
///
/// `faces` form a manifold in any winding, and may be none. They are kept as they are if they have no rim.
/// Otherwise those that are not Delaunay are redrawn.
pub(crate) fn close(
    task: Task,
    cloud: &Cloud,
    delaunay: &Delaunay,
    faces: &[[u32; 3]],
) -> Result<(Buffer<[u32; 3]>, usize)> {
    require_volume(cloud, REMEDY)?;
    if delaunay.is_flat() {
        return Err(no_volume(cloud.len(), REMEDY));
    }
    let areas = Areas::new(&cloud.points, delaunay);
    let umbrellas = umbrellas(task.part(0.0, 0.1), cloud, areas, faces)?;
    if !faces.is_empty() && !umbrellas.iter().any(Umbrella::is_on_rim) {
        return Ok((task.tabulate(faces.len(), |index| faces[index])?, 0));
    }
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
    Ok((skin.faces, skin.added - first_cap))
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
