//! What the umbrellas show, for free, of where strays could be.

use super::Umbrellas;
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// A point may be a stray when its reach is this many times a neighbor's.
const LONELY: f32 = 2.0;

/// A neighborhood is on a sheet when its roughness is below this. Points that fill a volume have over 60.
const SHEET: u8 = 32;

impl Umbrellas {
    /// The points that are on no sheet, and have no settled umbrella.
    pub fn scattered(&self, task: Task, is_asked: impl Fn(u32) -> bool + Sync) -> Result<Buffer<u32>> {
        task.gather(self.reach.len(), |vertex, scattered| {
            let (is_rough, vertex) = (self.grains[vertex].roughness >= SHEET, vertex as u32);
            scattered.extend((is_rough && is_asked(vertex) && !self.agreed[vertex as usize]).then_some(vertex))
        })
    }

    /// The points that are far sparser than a neighbor, and have no closed umbrella.
    pub fn lonely(&self, task: Task) -> Result<Buffer<u32>> {
        let (rings, reach) = (&self.rings, &self.reach);
        task.gather(reach.len(), |vertex, lonely| {
            let dwarfs = || {
                let ring = rings.ring(vertex as u32);
                ring.0.is_empty() || ring.0.iter().any(|other| LONELY * reach[other.vertex() as usize] < reach[vertex])
            };
            lonely.extend((!self.grains[vertex].is_closed && dwarfs()).then_some(vertex as u32))
        })
    }
}
