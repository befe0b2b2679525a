//! Robust Cocone (Dey and Goswami 2004).

use super::big_balls::{self, Kind, Parameters};
use super::steps::{BIG_BALLS, COCONE, VORONOI};
use super::tight_cocone::{self, Carving, REMEDY};
use crate::cloud::{Cloud, Entry};
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::methods::{Ball, Sample};
use crate::options::Options;
use crate::runtime::{Buffer, Task};
use crate::solid;

/// The parameters of section 6.1.
const PUBLISHED: Parameters = Parameters { ratio: 0.5, neighbor: 3, deep_angle: 15f64.to_radians() };

/// Separates the big Delaunay balls into outer and inner ones, and gives the points on outer balls to Tight Cocone.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Carving> {
    let (plan, cloud) = (task.plan(&[VORONOI, BIG_BALLS, COCONE]), &sample.cloud);
    solid::require_volume(cloud, REMEDY)?;
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    let kinds = big_balls::classify(plan.step(BIG_BALLS), cloud, voronoi, parameters(options))?;
    let kept = Sample::new(points_on(task, cloud, voronoi, |cell| kinds[cell.index()] == Kind::Outer)?);
    let mut carving = tight_cocone::filter_among(plan.step(COCONE), sample, Some(kept), options)?;
    let of_kind = |kind| balls(task, voronoi, cloud.unit, |cell| kinds[cell.index()] == kind);
    carving.balls = [of_kind(Kind::Inner)?, of_kind(Kind::Outer)?];
    Ok(carving)
}

fn parameters(options: &Options) -> Parameters {
    Parameters {
        ratio: options.big_ball_ratio.unwrap_or(PUBLISHED.ratio),
        neighbor: options.big_ball_neighbor.map_or(PUBLISHED.neighbor, |neighbor| neighbor as usize),
        deep_angle: options.deep_angle.unwrap_or(PUBLISHED.deep_angle),
    }
}

/// The points of the cells that are `wanted`. Their sources are indices into `cloud`.
fn points_on(task: Task, cloud: &Cloud, voronoi: Voronoi, wanted: impl Fn(CellId) -> bool) -> Result<Cloud> {
    let (delaunay, mut is_kept) = (voronoi.delaunay, task.filled(cloud.len(), false)?);
    for vertex in (0..delaunay.cell_count())
        .map(CellId::new)
        .filter(|&cell| wanted(cell))
        .flat_map(|cell| delaunay.vertices(cell))
    {
        is_kept.get_mut(vertex as usize).into_iter().for_each(|kept| *kept = true);
    }
    let kept = (0..cloud.len() as u32).filter(|&source| is_kept[source as usize]);
    let entries = task.collect(kept.map(|source| Entry { point: cloud.point(source), source }))?;
    Cloud::from_entries(task, entries, cloud.unit, cloud.precision, cloud.census)
}

/// The balls of the finite cells that are `wanted`, in the caller's unit. They are sorted, and each comes once.
fn balls(task: Task, voronoi: Voronoi, unit: f64, wanted: impl Fn(CellId) -> bool + Sync) -> Result<Buffer<Ball>> {
    let mut balls = task.gather(voronoi.delaunay.finite_cells(), |index, balls| {
        let cell = CellId::new(index);
        if !wanted(cell) {
            return Ok(());
        }
        let [vertex, ..] = voronoi.delaunay.sorted_vertices(cell);
        let center = (voronoi.point(vertex) + voronoi.center_from(cell, vertex)) * unit;
        balls.push(Ball { center: center.into(), radius: voronoi.radius2(cell).sqrt() * unit })
    })?;
    let key = |ball: &Ball| (ball.center.map(f64::to_bits), ball.radius.to_bits());
    task.sort_by(&mut balls, &|a, b| key(a).cmp(&key(b)))?;
    balls.dedup_by(|a, b| a == b);
    Ok(balls)
}
