//! Turns a list of triangles into rings.

use super::rings::{BLOCK, Block, Rings, Spoke};
use crate::error::{Error, Result};
use crate::geometry::{Face, Incidence};
use crate::runtime::{Buffer, Task, ranges, sort_by};

/// The rings of those `faces` that fit in rings.
pub(super) fn rings(task: Task, vertices: usize, faces: &[Face]) -> Result<Rings> {
    let stars = Incidence::new(task, vertices, faces)?;
    let (rings, rejected) = chain(task, faces, &stars, |_| true)?;
    if rejected.iter().all(|faces| faces.is_empty()) {
        return Ok(rings);
    }
    drop(rings);
    let mut keep = task.filled(faces.len(), true)?;
    rejected.iter().flat_map(|faces| faces.iter()).for_each(|&face| keep[face as usize] = false);
    // What each vertex kept fits a ring, and so does any subset of it.
    Ok(chain(task, faces, &stars, |face| keep[face as usize])?.0)
}

/// A face as one of its corners sees it, entered from one of the other two.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: u32,
    to: u32,
    face: u32,
}

/// The rings of the faces that `keep` accepts, and the faces that did not fit.
fn chain(
    task: Task,
    faces: &[Face],
    stars: &Incidence,
    keep: impl Fn(u32) -> bool + Sync,
) -> Result<(Rings, Vec<Buffer<u32>>)> {
    let blocks = task.map(ranges(stars.vertices(), BLOCK), |range| {
        let (mut block, mut rejected) = (Block::new(task, range.len())?, task.buffer());
        let (mut links, mut ring) = (Vec::new(), Vec::new());
        for vertex in range.start as u32..range.end as u32 {
            links.clear();
            for face in stars.of(vertex).filter(|&face| keep(face)) {
                let [from, to] = match faces[face as usize] {
                    [a, b, c] if a == vertex => [b, c],
                    [a, b, c] if b == vertex => [c, a],
                    [a, b, _] => [a, b],
                };
                links.try_reserve(2).map_err(Error::refused)?;
                links.extend([Link { from, to, face }, Link { from: to, to: from, face }]);
            }
            sort_by(&mut links, Ord::cmp);
            ring.clear();
            ring.try_reserve(links.len()).map_err(Error::refused)?;
            chain_links(&mut links, &mut ring, &mut rejected)?;
            block.push(&ring)?;
        }
        Ok((block, rejected))
    })?;
    let (blocks, rejected) = blocks.into_iter().unzip();
    Ok((Rings(blocks), rejected))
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
