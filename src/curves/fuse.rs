//! From a band of noisy points to a row of them.

use nalgebra::{Matrix2, Matrix3, Vector2};

use crate::cloud::thin::thin;
use crate::cloud::{Entry, Nearest, PointTree};
use crate::error::Result;
use crate::geometry::{Point, VERTICES_A_JOB};
use crate::runtime::{Buffer, Task, select_by};

/// A band shows as a curve over this many times its deviation. Points that are closer are fused.
const BAND_LENGTH: f64 = 8.0;

/// Where no neighborhood is that slender, the smallest serves that is at most this many times as wide.
const WIDEST_BAND: f64 = 2.0;

/// The fewest and the most points in a neighborhood that a parabola is fitted to.
const NEIGHBORS: [usize; 2] = [8, 4096];

/// The points whose median stands for the slice.
const PROBES: usize = 255;

/// How often a fused point moves to the mean of those around it. The second time centers one from the band's fringe.
const SHIFTS: usize = 2;

/// The distance within which noise hides the order of the points, if they show curves at any scale.
pub(super) fn noise_length(task: Task, points: &[Point], tree: &PointTree) -> Result<Option<f64>> {
    let (mut count, mut fallback) = (NEIGHBORS[0], None);
    while count <= NEIGHBORS[1].min(points.len() / 4) {
        let mut fits = task.map(points.iter().step_by(points.len().div_ceil(PROBES)), |center| {
            let mut near = Nearest::default();
            tree.nearest(points, center, count, &mut near);
            let radius = near[count - 1].distance2.sqrt();
            let offsets: Vec<_> = near.iter().map(|at| (points[at.index as usize] - center).xy() / radius).collect();
            let share = BAND_LENGTH * deviation(&offsets);
            Ok([share, share * radius])
        })?;
        let middle = fits.len() / 2;
        let [share, length] = [0, 1].map(|at| select_by(&mut fits, middle, |a, b| a[at].total_cmp(&b[at]))[at]);
        if share <= 1.0 {
            return Ok(Some(length));
        }
        fallback = fallback.or((share <= WIDEST_BAND).then_some(length / share));
        count *= 2;
    }
    Ok(fallback)
}

/// The standard deviation of some offsets from the parabola over their longest axis.
fn deviation(offsets: &[Vector2<f64>]) -> f64 {
    let mean = offsets.iter().sum::<Vector2<f64>>() / offsets.len() as f64;
    let scatter: Matrix2<f64> = offsets.iter().map(|offset| (offset - mean) * (offset - mean).transpose()).sum();
    let half = (scatter.m11 - scatter.m22) / 2.0;
    let root = (half * half + scatter.m12 * scatter.m12).sqrt();
    let axis = if half > 0.0 { Vector2::new(root + half, scatter.m12) } else { Vector2::new(scatter.m12, root - half) };
    let axis = axis.try_normalize(0.0).unwrap_or_else(Vector2::x);
    let rows = || {
        let local = offsets.iter().map(|offset| (axis.dot(&(offset - mean)), axis.perp(&(offset - mean))));
        local.map(|(along, height)| (Point::new(1.0, along, along * along), height))
    };
    let gram: Matrix3<f64> = rows().map(|(row, _)| row * row.transpose()).sum();
    let parabola = gram.try_inverse().unwrap_or_default() * rows().map(|(row, height)| row * height).sum::<Point>();
    (rows().map(|(row, height)| (height - row.dot(&parabola)).powi(2)).sum::<f64>() / (offsets.len() - 3) as f64).sqrt()
}

/// Points about `length` apart, each at the mean of the `entries` around it, and with the source of the nearest.
pub(super) fn fuse(
    task: Task,
    entries: &[Entry],
    points: &[Point],
    tree: &PointTree,
    length: f64,
) -> Result<Buffer<Entry>> {
    let mut fused = task.collect(entries.iter().copied())?;
    thin(task, &mut fused, length)?;
    task.for_each(fused.chunks_mut(VERTICES_A_JOB), |fused| {
        let mut near = Nearest::default();
        for entry in fused {
            task.check()?;
            for _ in 0..SHIFTS {
                let (mut sum, mut count) = (Point::zeros(), 0.0_f64);
                tree.within(points, &entry.point, length * length, &mut |other| {
                    (sum, count) = (sum + (points[other.index as usize] - entry.point), count + 1.0);
                });
                entry.point += sum / count.max(1.0);
            }
            tree.nearest(points, &entry.point, 1, &mut near);
            entry.source = entries[near[0].index as usize].source;
        }
        Ok(())
    })?;
    thin(task, &mut fused, length / 2.0)?;
    Ok(fused)
}
