//! Keeps the front from joining two sheets the wrong way round.
//!
//! Faces carry no winding while they are chosen, since a one-sided surface has none. But no real surface
//! turns over within a few faces, so a face that would make one do so is refused.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::geometry::Face;
use crate::geometry::triangles::corners;
use crate::surface::Surface;

/// The faces around a new one that must have a common winding.
const FACES: usize = 2048;

/// Whether `face`, which the surface admits, would close a short one-sided path.
pub(super) fn twists(surface: &Surface, face: Face) -> bool {
    // Only a face that joins two fans can close a path at all.
    let joins_fans = |[vertex, a, b]: Face| {
        let ring = surface.ring(vertex);
        ring.position(a).is_some() && ring.position(b).is_some() && surface.open_fans(vertex).nth(1).is_some()
    };
    if !corners(face).into_iter().any(joins_fans) {
        return false;
    }
    // A search spreads from each edge, and winds the faces as the new one is wound, until the searches meet.
    let (mut seen, mut pending) = (FxHashMap::<Face, (Face, usize)>::default(), VecDeque::new());
    let mut groups = [0, 1, 2];
    for (edge, [a, b, _]) in corners(face).into_iter().enumerate() {
        pending.extend(surface.wings(a, b).map(|wing| ([b, a, wing], edge)));
    }
    let mut apart = pending.len();
    while seen.len() < FACES
        && let Some((wound, edge)) = pending.pop_front()
    {
        let (mut name, winding) = (wound, corners(wound).into_iter().min().unwrap_or(wound));
        name.sort_unstable();
        match seen.insert(name, (winding, edge)) {
            Some((other, _)) if other != winding => return true,
            Some((_, other)) if groups[other] != groups[edge] => {
                let (from, to) = (groups[other], groups[edge]);
                groups = groups.map(|group| if group == from { to } else { group });
                apart -= 1;
                if apart == 1 {
                    break;
                }
            }
            Some(_) => {}
            None => {
                for [a, b, c] in corners(wound).into_iter().skip(1) {
                    pending.extend(surface.wings(a, b).filter(|&wing| wing != c).map(|wing| ([b, a, wing], edge)));
                }
            }
        }
    }
    false
}
