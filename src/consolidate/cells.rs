//! Sums the raw points in cells about as wide as their noise.
//!
//! That bounds the work of each fit, however thick the noise or however often a frame was repeated. The cells have
//! sides of a power of two and a corner at the origin, so they are the same in any tile.

use crate::cloud::{Cloud, PointTree, Sorted};
use crate::error::Result;
use crate::geometry::{Point, lexicographic, power_of_two_below, scramble};
use crate::runtime::{Buffer, Task, sort_by};

/// The cells that hold points, in a spatial order.
pub(super) struct Cells {
    /// The mean of each cell's points.
    pub points: Buffer<Point>,
    pub tree: PointTree,
    /// The sum of the ways that they face, if those are known.
    pub facings: Option<Buffer<[f32; 3]>>,
    pub members: Members,
}

/// The points of each cell.
pub(super) struct Members {
    /// Where they are in `points`.
    spans: Buffer<[u32; 2]>,
    points: Buffer<u32>,
}

impl Cells {
    /// Puts each of the points `indices` in a cell that is at most `width` wide. Zero keeps it alone.
    pub fn new(task: Task, cloud: &Cloud, indices: &[u32], width: impl Fn(u32) -> f64 + Sync) -> Result<Self> {
        let cell = |index: u32| {
            let (point, side) = (cloud.point(index), power_of_two_below(width(index)));
            // Older processors would call a library for `floor`.
            let (place, floor) = (point * side.recip(), |at: f64| at as i64 as f64 - f64::from(at < at as i64 as f64));
            if place.amax() < 1e15 { (side, place.map(floor)) } else { (0.0, point) }
        };
        // A key is a hash of the cell, and then the point.
        let mut keys = task.tabulate(indices.len(), |at| {
            let (side, corner) = cell(indices[at]);
            u64::from(hash(side, &corner)) << 32 | u64::from(indices[at])
        })?;
        task.sort_by(&mut keys, &u64::cmp)?;
        let starts = group(task, cloud, &mut keys, &cell)?;
        let members = task.tabulate(keys.len(), |at| keys[at] as u32)?;
        drop(keys);

        let means = task.tabulate(starts.len() - 1, |cell| {
            let members = &members[starts[cell] as usize..starts[cell + 1] as usize];
            let first = cloud.point(members[0]);
            let sum: Point = members[1..].iter().map(|&member| cloud.point(member) - first).sum();
            first + sum / members.len() as f64
        })?;
        let Sorted { points, sources, tree } = Sorted::among(task, &means, None)?;
        drop(means);
        let spans = task.tabulate(sources.len(), |at| [0, 1].map(|end| starts[sources[at] as usize + end]))?;
        let members = Members { spans, points: members };
        let facing = |cell: usize| mean_direction(members.of(cell).iter().filter_map(|&member| cloud.facing(member)));
        let facings = cloud.has_facing().then(|| task.tabulate(points.len(), facing)).transpose()?;
        Ok(Self { points, tree, facings, members })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Frees the rest.
    pub fn into_members(self) -> Members {
        self.members
    }
}

impl Members {
    #[inline]
    pub fn count(&self, cell: usize) -> u32 {
        self.spans[cell][1] - self.spans[cell][0]
    }

    /// In the order of their coordinates.
    #[inline]
    pub fn of(&self, cell: usize) -> &[u32] {
        &self.points[self.spans[cell][0] as usize..self.spans[cell][1] as usize]
    }
}

/// The cells of a small block differ only in its last bits. Sorted by it, they read the cloud from few places at a time.
#[inline]
fn hash(side: f64, corner: &Point) -> u32 {
    const BITS: u32 = 4;
    let (mut block, mut within) = (side.to_bits(), 0);
    for at in corner.iter().map(|&at| if side > 0.0 { at as i64 as u64 } else { at.to_bits() }) {
        (block, within) = (scramble(block ^ (at >> BITS)), (within << BITS) | (at % (1 << BITS)));
    }
    (block << (3 * BITS) | within) as u32
}

/// Sorts each run of `keys` with one hash by cell and by coordinates. Gives where each cell starts, and then where the
/// last one ends.
fn group(
    task: Task,
    cloud: &Cloud,
    keys: &mut [u64],
    cell: &(dyn Fn(u32) -> (f64, Point) + Sync),
) -> Result<Buffer<u32>> {
    const JOB: usize = 1 << 12;
    let (len, mut rest, same_hash) = (keys.len(), keys, |a: &u64, b: &u64| a >> 32 == b >> 32);
    let jobs = std::iter::from_fn(|| {
        let (first, last) = (len - rest.len(), *rest[..JOB.min(rest.len())].last()?);
        Some((first, rest.split_off_mut(..rest.partition_point(|key| key >> 32 <= last >> 32))?))
    });
    let mut starts = task.map(jobs, |(mut at, keys)| {
        let (mut starts, mut members) = (task.with_capacity(keys.len())?, task.buffer());
        for run in keys.chunk_by_mut(same_hash) {
            starts.push(at as u32)?;
            if run.len() > 1 {
                members.truncate(0);
                members.extend(run.iter().map(|&key| (cell(key as u32), cloud.point(key as u32), key)))?;
                sort_by(&mut members, |(a, p, _), (b, q, _)| match a == b {
                    true => lexicographic(p, q),
                    false => a.0.total_cmp(&b.0).then_with(|| lexicographic(&a.1, &b.1)),
                });
                run.iter_mut().zip(members.iter()).for_each(|(key, member)| *key = member.2);
                starts.extend(
                    (1..run.len())
                        .filter(|&next| members[next].0 != members[next - 1].0)
                        .map(|next| (at + next) as u32),
                )?;
            }
            at += run.len();
        }
        Ok(starts)
    })?;
    starts.push(task.collect([len as u32])?);
    task.concat(starts)
}

/// Zero if there is none.
pub(super) fn mean_direction(directions: impl Iterator<Item = [f32; 3]>) -> [f32; 3] {
    directions
        .map(nalgebra::Vector3::from)
        .sum::<nalgebra::Vector3<f32>>()
        .try_normalize(0.0)
        .unwrap_or_default()
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;
    use crate::runtime::in_test;

    #[test]
    fn cells_with_one_hash_stay_whole_and_apart() {
        let points: Vec<_> = (0..8).map(|at| [f64::from(at), f64::from(at % 2), 0.0]).collect();
        in_test(1, |task| {
            let cloud = Cloud::new(task, points[..].into(), &Options::default())?;
            let (mut keys, cell) = ([0, 1, 2, 3, 4, 5, 6, 7], |point: u32| (1.0, Point::y() * cloud.point(point).y));
            assert_eq!(group(task, &cloud, &mut keys, &cell)?[..], [0, 4, 8]);
            assert_eq!(keys.map(|key| cloud.point(key as u32).x), [0.0, 2.0, 4.0, 6.0, 1.0, 3.0, 5.0, 7.0]);
            Ok(())
        });
    }
}
