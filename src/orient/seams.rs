//! Checks that neighboring tiles see the same faces along their seam.
//!
//! If they do, each vertex has in the joined mesh just the ring that its own tile gave it. The mesh is then a
//! surface with no crack and no pinch, however thin the halos were.

use super::{Borrowed, Graph};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// Which tile owns each vertex on a seam.
#[derive(Debug)]
pub(crate) struct Seams {
    /// Each id, its tile, and its place among that tile's own terminals; in the order of the ids.
    owners: Buffer<(u64, u32, u32)>,
}

impl Seams {
    pub fn new(task: Task, graphs: &[&Graph]) -> Result<Self> {
        let mut owners = task.with_capacity(graphs.iter().map(|graph| graph.own.len()).sum())?;
        for (tile, graph) in (0..).zip(graphs) {
            owners.extend((0..).zip(graph.own.iter()).map(|(at, terminal)| (terminal.id, tile, at)))?;
        }
        task.sort_by(&mut owners, &Ord::cmp)?;
        Ok(Self { owners })
    }

    /// The tile that has `id` on its side of a seam, and the place of that terminal among its own.
    pub fn owner(&self, id: u64) -> Option<(usize, usize)> {
        let (_, tile, at) = self.owners[self.owners.binary_search_by_key(&id, |owner| owner.0).ok()?];
        Some((tile as usize, at as usize))
    }

    /// An id that two tiles claim.
    pub fn repeated_id(&self) -> Option<u64> {
        self.owners.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0)
    }

    /// The vertices that a tile, which is given too, sees otherwise than their owner does.
    pub fn disputes<'a>(&'a self, graphs: &'a [&'a Graph]) -> impl Iterator<Item = (usize, &'a Borrowed)> {
        let all =
            graphs.iter().enumerate().flat_map(|(tile, graph)| graph.borrowed.iter().map(move |seen| (tile, seen)));
        all.filter(|(_, seen)| {
            self.owner(seen.terminal.id).is_none_or(|(tile, at)| graphs[tile].own[at].star != seen.terminal.star)
        })
    }
}
