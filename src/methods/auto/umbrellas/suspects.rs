//! What the umbrellas show, for free, of where noise and strays could be.

use super::Umbrellas;
use super::agreement::is_settled;
use crate::consolidate::{Look, Suspects};
use crate::error::Result;
use crate::runtime::Task;

/// The mean roughness around a point above which it may be noisy, in 256ths of the reach. Noise of a
/// tenth of the spacing gives about 11.
const ROUGH: i32 = 10;

/// A neighborhood is on a sheet when its roughness is below this. Points that fill a volume have over 60.
const SHEET: u8 = 32;

/// A point may be a stray when its reach is this many times a neighbor's.
const LONELY: f32 = 2.0;

impl Umbrellas {
    /// The points worth a closer look. In a clean, dense cloud they are those at creases.
    pub fn suspects(&self, task: Task) -> Result<Suspects> {
        let (rings, reach) = (&self.rings, &self.reach);
        let neighbors = |vertex: usize| rings.ring(vertex as u32).0.iter().map(|spoke| spoke.vertex() as usize);
        let excess = |vertex: usize| i32::from(self.textures[vertex].roughness) - ROUGH;
        let alone = task.tabulate(reach.len(), |vertex| {
            if 3 * excess(vertex) < -2 * ROUGH || neighbors(vertex).map(excess).sum::<i32>() + excess(vertex) < 0 {
                Look::Smooth
            } else if is_settled(rings, vertex as u32) {
                Look::Settled
            } else {
                Look::Tangled
            }
        })?;
        let calm = |vertex: usize| neighbors(vertex).filter(|&other| alone[other] != Look::Tangled);
        let uses = |other: usize, vertex: usize| {
            self.textures[other].roughness < SHEET && rings.ring(other as u32).wings_of(vertex as u32) != [None; 2]
        };
        let looks = task.tabulate(reach.len(), |vertex| match alone[vertex] {
            Look::Tangled if calm(vertex).any(|other| uses(other, vertex)) => Look::Settled,
            Look::Tangled if calm(vertex).next().is_some() => Look::BesideSettled,
            look => look,
        })?;
        let lonely = task.gather(reach.len(), |vertex, lonely| {
            let ring = rings.ring(vertex as u32);
            let dwarfs = || ring.0.is_empty() || neighbors(vertex).any(|other| LONELY * reach[other] < reach[vertex]);
            if !ring.is_closed() && dwarfs() { lonely.push(vertex as u32) } else { Ok(()) }
        })?;
        // The digits of a reach are as good as random, and no shift or power of two changes them.
        let lot = |vertex: usize| (reach[vertex].to_bits() & 0x7f_ffff).wrapping_mul(0x9e37_79b9);
        let is_any_rough = looks.iter().any(|&look| look != Look::Smooth);
        let voters = task.gather(if is_any_rough { reach.len() } else { 0 }, |vertex, voters| {
            let least = neighbors(vertex).map(lot).fold(u32::MAX, u32::min);
            if lot(vertex) < least && reach[vertex] > 0.0 { voters.push(vertex as u32) } else { Ok(()) }
        })?;
        Ok(Suspects { looks, lonely, voters })
    }
}
