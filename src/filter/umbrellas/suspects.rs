//! What the umbrellas show, for free, of where noise and strays could be.

use super::Umbrellas;
use super::agreement::is_settled;
use crate::cloud::noise::Suspects;
use crate::error::Result;
use crate::runtime::Task;

/// The mean roughness around a point above which it may be noisy, in 256ths of the reach. Noise of a
/// tenth of the spacing gives about 11.
const ROUGH: u32 = 10;

/// A point may be a stray when its reach is this many times a neighbour's.
const LONELY: f32 = 2.0;

impl Umbrellas {
    /// The points worth a closer look. In a clean, dense cloud they are those at creases.
    pub fn suspects(&self, task: Task) -> Result<Suspects> {
        let (rings, reach) = (&self.rings, &self.reach);
        let neighbors = |vertex: usize| rings.ring(vertex as u32).0.iter().map(|spoke| spoke.vertex() as usize);
        let rough = task.gather(reach.len(), |vertex, rough| {
            let own = u32::from(self.roughness[vertex]);
            let excess = || neighbors(vertex).map(|other| i32::from(self.roughness[other]) - ROUGH as i32).sum::<i32>();
            if 3 * own >= ROUGH && excess() + own as i32 >= ROUGH as i32 { rough.push(vertex as u32) } else { Ok(()) }
        })?;
        let lonely = task.gather(reach.len(), |vertex, lonely| {
            let ring = rings.ring(vertex as u32);
            let dwarfs = || ring.0.is_empty() || neighbors(vertex).any(|other| LONELY * reach[other] < reach[vertex]);
            if !ring.is_closed() && dwarfs() { lonely.push(vertex as u32) } else { Ok(()) }
        })?;
        let settled = task.tabulate(rough.len(), |at| is_settled(rings, rough[at]))?;
        Ok(Suspects { rough, settled, lonely })
    }
}
