//! Keeps the front from joining two sheets the wrong way round.
//!
//! Faces carry no winding while they are chosen, since a one-sided surface has none. But no real surface
//! turns over within a few faces, so a face that would make one do so is refused. Nor does a raw scan resolve a handle
//! of a few faces.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::geometry::Face;
use crate::geometry::triangles::corners;
use crate::surface::Surface;

/// The faces around a new one that must have a common winding.
const FACES: usize = 2048;

/// In a raw scan, a path among those faces must go round a hole, of at most twice this many edges.
const RIM: usize = 512;

/// The most edges of a hole that is quicker to walk round than to search around.
const SMALL_HOLE: usize = 128;

/// The room that the search around a face works in.
#[derive(Default)]
pub(super) struct Search {
    /// Each face that has been reached, by a name that its winding does not change: that winding, and from which edge.
    seen: FxHashMap<u128, (bool, u8)>,
    pending: VecDeque<(Face, u8)>,
}

impl Search {
    /// Whether `face`, which the surface admits, would close a short path that is one-sided, or if it `is_raw` one that
    /// runs through a handle.
    pub fn tangles(&mut self, surface: &Surface, face: Face, is_raw: bool) -> bool {
        // Only a face that joins two fans can close a path at all.
        let joins_fans = |[vertex, a, b]: Face| {
            let ring = surface.ring(vertex);
            ring.position(a).is_some() && ring.position(b).is_some() && surface.open_fans(vertex).nth(1).is_some()
        };
        // Nor is anything amiss where it cuts the corner off a small hole.
        let cuts_a_corner = |[vertex, a, b]: Face| {
            rim(surface, [vertex, a]).take(SMALL_HOLE).find(|edge| edge[1] == vertex) == Some([b, vertex])
        };
        if corners(face).into_iter().all(|corner| !joins_fans(corner) || cuts_a_corner(corner)) {
            return false;
        }
        // A search spreads from each edge, and winds the faces as the new one is wound, until the searches meet.
        let Self { seen, pending } = self;
        seen.clear();
        pending.clear();
        let mut groups = [0, 1, 2];
        for (edge, [a, b, _]) in (0..).zip(corners(face)) {
            pending.extend(surface.wings(a, b).map(|wing| ([b, a, wing], edge)));
        }
        let mut waiting = [0; 3];
        pending.iter().for_each(|&(_, edge)| waiting[usize::from(edge)] += 1);
        while seen.len() < FACES
            && let Some((wound, edge)) = pending.pop_front()
        {
            // No other search is left to meet. One that has run out has gone over a whole part.
            if (0..3).all(|other| waiting[other] == 0 || groups[other] == groups[usize::from(edge)]) {
                break;
            }
            waiting[usize::from(edge)] -= 1;
            let [a, b, c] = wound;
            let (least, most) = (a.min(b).min(c), a.max(b).max(c));
            let name = u128::from(least) << 64 | u128::from(a ^ b ^ c) << 32 | u128::from(most);
            let winding = (a < b) ^ (b < c) ^ (c < a);
            let met = seen.insert(name, (winding, edge)).map(|(other, from)| (other, usize::from(from)));
            let (tag, edge) = (edge, usize::from(edge));
            match met {
                Some((other, _)) if other != winding => return true,
                Some((_, other)) if groups[other] != groups[edge] => {
                    let [own, theirs] = [edge, other].map(|edge| [face[edge], face[(edge + 1) % 3]]);
                    if is_raw && !on_one_rim(surface, own, theirs) {
                        return true;
                    }
                    let (from, to) = (groups[other], groups[edge]);
                    groups = groups.map(|group| if group == from { to } else { group });
                }
                Some(_) => {}
                None => {
                    // Both other edges end at the last corner, so its ring holds the faces beyond them.
                    let ring = surface.ring(c);
                    for (end, other, [from, to]) in [(b, a, [c, b]), (a, b, [a, c])] {
                        for wing in ring.wings_of(end).into_iter().flatten().filter(|&wing| wing != other) {
                            pending.push_back(([from, to, wing], tag));
                            waiting[edge] += 1;
                        }
                    }
                }
            }
        }
        false
    }
}

/// Whether a short stretch of rim joins two boundary edges.
fn on_one_rim(surface: &Surface, [a, b]: [u32; 2], [c, d]: [u32; 2]) -> bool {
    let both_ways = rim(surface, [a, b]).zip(rim(surface, [b, a])).take(RIM);
    both_ways.flat_map(<[_; 2]>::from).any(|edge| edge == [c, d] || edge == [d, c])
}

/// The boundary edges that follow `start`. It follows each fan by itself at a pinch.
fn rim<'a>(surface: &'a Surface, start: [u32; 2]) -> impl Iterator<Item = [u32; 2]> + 'a {
    let next = |[from, vertex]: [u32; 2]| {
        let mut ends = surface.open_fans(vertex).map(|fan| [fan[0].vertex(), fan[fan.len() - 1].vertex()]);
        ends.find(|ends| ends.contains(&from)).map(|ends| [vertex, ends[usize::from(ends[0] == from)]])
    };
    std::iter::successors(next(start), move |&edge| next(edge).filter(|&edge| edge != start))
}
