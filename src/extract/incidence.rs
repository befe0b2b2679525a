//! Turns a list of triangles into rings.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::surface::Face;
use crate::error::{Error, ErrorKind, Result};
use crate::rings::{BLOCK, Block, Rings, Spoke};
use crate::runtime::{Buffer, Task, ranges};

/// The rings of `faces`, less those on an edge with three faces, and those that share a vertex with a
/// larger fan when one of its fans is closed.
pub(super) fn rings(task: Task, vertices: usize, faces: &[Face]) -> Result<Rings> {
    let stars = Stars::new(task.part(0.0, 0.4), vertices, faces)?;
    let (rings, rejected) = stars.chain(task.part(0.4, 0.9), |_| true)?;
    if rejected.iter().all(|faces| faces.is_empty()) {
        return Ok(rings);
    }
    drop(rings);
    let mut keep = task.filled(faces.len(), true)?;
    rejected.iter().flat_map(|faces| faces.iter()).for_each(|&face| keep[face as usize] = false);
    // What each vertex kept fits a ring, and so does any subset of it.
    Ok(stars.chain(task.part(0.9, 1.0), |face| keep[face as usize])?.0)
}

/// The faces at each vertex.
struct Stars<'a> {
    faces: &'a [Face],
    /// Where each vertex's faces end in `members`.
    ends: Buffer<AtomicU32>,
    members: Buffer<AtomicU32>,
}

/// A face as one of its corners sees it, entered from one of the other two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: u32,
    to: u32,
    face: u32,
}

impl<'a> Stars<'a> {
    fn new(task: Task, vertices: usize, faces: &'a [Face]) -> Result<Self> {
        if u32::try_from(3 * faces.len()).is_err() {
            return Err(Error::new(
                ErrorKind::LimitExceeded,
                format!("{} faces are too many for 32-bit indices", faces.len()),
            ));
        }
        let mut ends = task.tabulate(vertices, |_| AtomicU32::new(0))?;
        let each_corner = |task: Task, ends: &[AtomicU32], visit: &(dyn Fn(u32, u32) + Sync)| {
            task.for_each(ranges(faces.len(), 1 << 15), |range| {
                for face in range {
                    faces[face]
                        .iter()
                        .for_each(|&vertex| visit(face as u32, ends[vertex as usize].fetch_add(1, Relaxed)));
                }
                Ok(())
            })
        };
        each_corner(task.part(0.0, 0.5), &ends, &|_, _| ())?;
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count.get_mut(), start));
        let members = task.tabulate(3 * faces.len(), |_| AtomicU32::new(0))?;
        each_corner(task.part(0.5, 1.0), &ends, &|face, slot| members[slot as usize].store(face, Relaxed))?;
        Ok(Self { faces, ends, members })
    }

    /// The rings of the faces that `keep` accepts, and the faces that did not fit.
    fn chain(&self, task: Task, keep: impl Fn(u32) -> bool + Sync) -> Result<(Rings, Vec<Buffer<u32>>)> {
        let blocks = task.map(ranges(self.ends.len(), BLOCK), |range| {
            let (mut block, mut rejected) = (Block::new(task, range.len())?, task.buffer());
            let (mut links, mut ring) = (Vec::new(), Vec::new());
            for vertex in range {
                let start = vertex.checked_sub(1).map_or(0, |before| self.ends[before].load(Relaxed));
                links.clear();
                for member in &self.members[start as usize..self.ends[vertex].load(Relaxed) as usize] {
                    let face = member.load(Relaxed);
                    if keep(face) {
                        let [a, b, c] = self.faces[face as usize];
                        let (from, to) = if a == vertex as u32 {
                            (b, c)
                        } else if b == vertex as u32 {
                            (c, a)
                        } else {
                            (a, b)
                        };
                        links.extend([Link { from, to, face }, Link { from: to, to: from, face }]);
                    }
                }
                links.sort_unstable();
                chain_links(&mut links, &mut ring, &mut rejected)?;
                block.push(&ring)?;
            }
            Ok((block, rejected))
        })?;
        let (blocks, rejected) = blocks.into_iter().unzip();
        Ok((Rings(blocks), rejected))
    }
}

/// Chains the sorted links of one vertex into `ring`, which is right if no face is rejected.
fn chain_links(links: &mut Vec<Link>, ring: &mut Vec<Spoke>, rejected: &mut Buffer<u32>) -> Result<()> {
    if links.windows(3).any(|run| run[0].from == run[2].from) {
        let crowded: Vec<u32> =
            links.chunk_by(|a, b| a.from == b.from).filter(|edge| edge.len() > 2).map(|edge| edge[0].from).collect();
        let fits = |link: &Link| crowded.binary_search(&link.from).is_err() && crowded.binary_search(&link.to).is_err();
        rejected.extend(links.iter().filter(|link| !fits(link)).map(|link| link.face))?;
        links.retain(fits);
    }
    let leaving = |vertex: u32| {
        let first = links.partition_point(|link| link.from < vertex);
        links[first..].iter().take_while(move |link| link.from == vertex)
    };
    ring.clear();
    let (mut chained, mut largest) = (0, 0..0);
    let ends = links.chunk_by(|a, b| a.from == b.from).filter(|edge| edge.len() == 1).map(|edge| &edge[0]);
    let mut closed_fans = 0;
    for first in ends.chain(links.iter()) {
        if 2 * chained == links.len() {
            break;
        }
        if ring.iter().any(|spoke| spoke.vertex() == first.from) {
            continue;
        }
        let (start, mut link) = (ring.len(), first);
        loop {
            ring.push(Spoke::new(link.from, false));
            chained += 1;
            match leaving(link.to).find(|next| next.face != link.face) {
                Some(next) if next.face == first.face => closed_fans += 1,
                Some(next) => {
                    link = next;
                    continue;
                }
                None => ring.push(Spoke::new(link.to, true)),
            }
            break;
        }
        if ring.len() - start > largest.len() {
            largest = start..ring.len();
        }
    }
    if closed_fans > 0 && largest.len() < ring.len() {
        let outside = |link: &&Link| ring[largest.clone()].iter().all(|spoke| spoke.vertex() != link.from);
        rejected.extend(links.iter().filter(outside).map(|link| link.face))?;
    }
    Ok(())
}
