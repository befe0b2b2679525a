//! The triangles at each vertex.

use std::cmp::Ordering;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{Buffer, Task, ranges};

/// The triangles in one job.
const TRIANGLES_A_JOB: usize = 1 << 15;

/// The vertices in one job of a parallel loop over their triangles.
pub(crate) const VERTICES_A_JOB: usize = 1 << 12;

/// For each vertex, the numbers of its triangles in ascending order.
#[derive(Debug)]
pub(crate) struct Incidence {
    starts: Buffer<u32>,
    triangles: Buffer<AtomicU32>,
}

impl Incidence {
    pub fn new(task: Task, vertices: usize, corners: &[[u32; 3]]) -> Result<Self> {
        if corners.len() >= (u32::MAX / 3) as usize {
            let message = format!("{} triangles are too many for 32-bit indices", corners.len());
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        let cursors = task.tabulate(vertices, |_| AtomicU32::new(0))?;
        task.for_each(corners.chunks(TRIANGLES_A_JOB), |corners| {
            for &corner in corners.as_flattened() {
                cursors[corner as usize].fetch_add(1, Relaxed);
            }
            Ok(())
        })?;

        let mut starts = task.with_capacity(vertices + 1)?;
        let mut total = 0;
        for cursor in cursors.iter() {
            starts.push(total)?;
            let count = cursor.load(Relaxed);
            cursor.store(total, Relaxed);
            total += count;
        }
        starts.push(total)?;

        let mut triangles = task.tabulate(total as usize, |_| AtomicU32::new(0))?;
        task.for_each(ranges(corners.len(), TRIANGLES_A_JOB), |range| {
            for triangle in range {
                for corner in corners[triangle] {
                    triangles[cursors[corner as usize].fetch_add(1, Relaxed) as usize].store(triangle as u32, Relaxed);
                }
            }
            Ok(())
        })?;

        // The threads filled each list in no fixed order.
        let mut rest = &mut triangles[..];
        let jobs = ranges(vertices, VERTICES_A_JOB).map(|range| {
            let starts = &starts[range.start..=range.end];
            let (lists, later) = std::mem::take(&mut rest).split_at_mut((starts[range.len()] - starts[0]) as usize);
            rest = later;
            (starts, lists)
        });
        task.for_each(jobs, |(starts, lists)| {
            for ends in starts.windows(2) {
                lists[(ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize]
                    .sort_unstable_by_key(|triangle| triangle.load(Relaxed));
            }
            Ok(())
        })?;
        Ok(Self { starts, triangles })
    }

    pub fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn list(&self, vertex: u32) -> &[AtomicU32] {
        &self.triangles[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        self.list(vertex).iter().map(read)
    }

    /// Bisects the triangles at `vertex`.
    pub fn search(&self, vertex: u32, compare: impl Fn(u32) -> Ordering) -> Option<u32> {
        let list = self.list(vertex);
        list.binary_search_by(|triangle| compare(read(triangle))).ok().map(|at| read(&list[at]))
    }
}

#[inline]
fn read(triangle: &AtomicU32) -> u32 {
    triangle.load(Relaxed)
}
