//! What the umbrellas show, for free, of where noise and strays could be.

use super::Umbrellas;
use super::agreement::is_settled;
use crate::cloud::noise::{Agreement, Suspect, Suspects};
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
            let own = u32::from(self.textures[vertex].roughness);
            let excess =
                || neighbors(vertex).map(|other| i32::from(self.textures[other].roughness) - ROUGH as i32).sum::<i32>();
            if 3 * own >= ROUGH && excess() + own as i32 >= ROUGH as i32 { rough.push(vertex as u32) } else { Ok(()) }
        })?;
        let lonely = task.gather(reach.len(), |vertex, lonely| {
            let ring = rings.ring(vertex as u32);
            let dwarfs = || ring.0.is_empty() || neighbors(vertex).any(|other| LONELY * reach[other] < reach[vertex]);
            if !ring.is_closed() && dwarfs() { lonely.push(vertex as u32) } else { Ok(()) }
        })?;
        let settled = task.tabulate(rough.len(), |at| is_settled(rings, rough[at]))?;
        let mut is_smooth_or_settled = task.filled(reach.len(), true)?;
        rough.iter().zip(settled.iter()).for_each(|(&vertex, &is)| is_smooth_or_settled[vertex as usize] = is);
        let agreement = |at: usize| match settled[at] {
            true => Agreement::Here,
            false if neighbors(rough[at] as usize).any(|other| is_smooth_or_settled[other]) => Agreement::AtANeighbor,
            false => Agreement::Nowhere,
        };
        let rough = task.tabulate(rough.len(), |at| Suspect { index: rough[at], agreement: agreement(at) })?;
        // The digits of a reach are as good as random, and no shift or power of two changes them.
        let lot = |vertex: usize| (reach[vertex].to_bits() & 0x7f_ffff).wrapping_mul(0x9e37_79b9);
        let voters = task.gather(if rough.is_empty() { 0 } else { reach.len() }, |vertex, voters| {
            let least = neighbors(vertex).map(lot).fold(u32::MAX, u32::min);
            if lot(vertex) < least && reach[vertex] > 0.0 { voters.push(vertex as u32) } else { Ok(()) }
        })?;
        Ok(Suspects { rough, lonely, voters })
    }
}
