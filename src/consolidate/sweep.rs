//! Fits many balls, with one search for every sixteen.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::batch::{Ball, Batch, MAX_POINTS};
use super::cells::Cells;
use super::quadric::{Fit, HeightField};
use crate::error::Result;
use crate::geometry::Aabb;
use crate::geometry::lanes::LANES;
use crate::runtime::Task;

/// The fit of each of `balls`, or `None` where it holds over [`MAX_POINTS`]. It is fastest when consecutive balls are near
/// each other. `band` is as for [`HeightField::banded`].
pub(super) fn sweep(task: Task, cells: &Cells, balls: &[Ball], band: f32) -> Result<Vec<Option<Fit>>> {
    let mut fits = vec![None; balls.len()];
    dispatch!(task.level(), simd => fit_all(simd, task, cells, balls, band, &mut fits))?;
    Ok(fits)
}

#[inline(always)]
fn fit_all<S: Simd>(
    simd: S,
    task: Task,
    cells: &Cells,
    balls: &[Ball],
    band: f32,
    fits: &mut [Option<Fit>],
) -> Result<()> {
    let (mut field, mut candidates) = (HeightField::banded(band), Vec::new());
    let mut pending: Vec<_> = balls.chunks(LANES).zip(fits.chunks_mut(LANES)).collect();
    while let Some((balls, fits)) = pending.pop() {
        task.check()?;
        let bounds = Aabb::around(balls.iter().map(|ball| ball.center));
        let radius = balls.iter().fold(0.0, |most, ball| ball.radius.max(most));
        let compact = bounds.extent().norm() <= 8.0 * radius;
        if compact && cells.tree.around(&cells.points, &bounds, radius * radius, MAX_POINTS, &mut candidates) {
            for (balls, fits) in balls.chunks(S::f32s::LEN).zip(fits.chunks_mut(S::f32s::LEN)) {
                field.fit(simd, &Batch::new(simd, cells, balls, &candidates), fits);
            }
        } else if balls.len() > 1 {
            let half = balls.len().div_ceil(2);
            pending.extend(balls.chunks(half).zip(fits.chunks_mut(half)));
        }
    }
    Ok(())
}
