//! Tells normals of random sign, as a local fit gives them, from those that point outward.
//!
//! Near points also have opposed normals across a thin wall or a narrow gap. But there they lie in two layers, one for
//! each sign, and with random signs the layers mix.

use super::spacing::NEIGHBORHOOD;
use super::{Cloud, Nearest, Neighbor};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::Task;

/// The points whose neighborhoods are looked at.
const PROBES: usize = 1000;

/// Normals are parallel or opposed when their cosine is beyond this.
const ALIGNED: f64 = 0.8;

/// Signs are random when this share of the aligned pairs is opposed, as when one normal in twenty is flipped, and under
/// that share of those is explained by a wall or a gap.
const OPPOSED: f64 = 0.08;
const EXPLAINED: f64 = 0.15;

/// Fewer opposed pairs than this tell nothing.
const FEWEST_PAIRS: f64 = 100.0;

impl Cloud {
    /// Forgets the normals if their signs are random. The surface then orients itself.
    pub fn drop_random_normals(&mut self, task: Task) -> Result<()> {
        let Some(normals) = &self.normals else { return Ok(()) };
        let normal = |point: u32| Point::from(normals[point as usize].map(f64::from));
        let (mut aligned, mut opposed, mut explained, mut near) = (0.0, 0.0, 0.0, Nearest::default());
        for point in (0..self.len() as u32).step_by(self.len().div_ceil(PROBES)) {
            task.check()?;
            self.nearest(&self.point(point), NEIGHBORHOOD, &mut near);
            let layer = |sign: f64| -> Vec<f64> {
                let members = near.iter().map(|other| (sign * normal(other.index), self.point(other.index)));
                let members = members.filter(|(theirs, _)| theirs.dot(&normal(point)) > ALIGNED);
                // Along the mean of the two directions, the surface's curvature cancels.
                members.map(|(theirs, at)| (normal(point) + theirs).dot(&(at - self.point(point)))).collect()
            };
            let (own, far) = (layer(1.0), layer(-1.0));
            aligned += (own.len() + far.len()) as f64;
            opposed += far.len() as f64;
            explained += far.len() as f64 * separation(&own, &far);
        }
        if opposed >= FEWEST_PAIRS.max(OPPOSED * aligned) && explained < EXPLAINED * opposed {
            (self.normals, self.census.has_random_normals) = (None, true);
        }
        Ok(())
    }

    /// Whether the surface goes on beyond a place on the rim, with its normals reversed. At the rim of a thin wall, the
    /// reversed ones are on the same side as its own.
    pub fn is_at_a_seam(&self, place: &Point, near: &mut Nearest) -> bool {
        self.nearest(place, 2 * NEIGHBORHOOD, near);
        let normal = |other: &Neighbor| Point::from(self.normal(other.index).unwrap_or_default().map(f64::from));
        let [own, reversed] = [1.0, -1.0].map(|sign| {
            let alike = near.iter().filter(|other| sign * normal(other).dot(&normal(&near[0])) > ALIGNED);
            alike.map(|other| self.point(other.index) - place).sum::<Point>()
        });
        own.dot(&reversed) < -ALIGNED * own.norm() * reversed.norm()
    }
}

/// How far two sets of heights are apart: 1 if wholly, and 0 on average if they are drawn alike (Mann and Whitney 1947).
fn separation(first: &[f64], second: &[f64]) -> f64 {
    let pairs = (first.len() * second.len()) as f64;
    if pairs < 2.0 {
        return 0.0;
    }
    let signs = first.iter().flat_map(|a| second.iter().map(move |b| i32::from(a < b) - i32::from(a > b)));
    let (lead, by_chance) =
        (f64::from(signs.sum::<i32>()) / pairs, (first.len() + second.len() + 1) as f64 / (3.0 * pairs));
    (lead * lead - by_chance) / (1.0 - by_chance)
}
