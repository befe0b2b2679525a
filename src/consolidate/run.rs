//! Consolidation from the top.

use std::sync::Arc;

use super::cells::Cells;
use super::field::Field;
use super::fuse::{Consolidated, Survivor, Treatment, stand_in};
use super::project::{Footing, Place, project};
use super::scale::Scale;
use super::thin::{Turn, thin};
use crate::cloud::Cloud;
use crate::error::Result;
use crate::options::Options;
use crate::runtime::{Step, Task};

const SCALE: Step = Step::new("scale", 3);
const CELLS: Step = Step::new("cells", 1);
const PROJECTION: Step = Step::new("projection", 5);
const THINNING: Step = Step::new("thinning", 2);
const FUSING: Step = Step::new("fusing", 1);

/// The cells in one job.
const JOB: usize = 1 << 11;

/// A cell is at most this share of the spacing wide, and at least half that.
const CELL_WIDTH: f64 = 0.8;

/// Scan lines keep more of their points where they cross a feature: this share of their spacing.
const AT_FEATURES: f64 = 0.5;

/// Where a place is rougher than its region, this share of its deviation counts as noise. The rest may be shape.
const ROUGHNESS_AS_NOISE: f64 = 0.75;

/// Finds the scale at which a surface shows, projects the points onto it, and thins them.
pub(crate) fn consolidate(task: Task, cloud: Arc<Cloud>, options: &Options) -> Result<Consolidated> {
    let plan = task.plan(&[SCALE, CELLS, PROJECTION, THINNING, FUSING]);
    let mut raw = Consolidated::unchanged(task, cloud.clone());
    let Some(field) = Field::new(plan.step(SCALE), &cloud)? else { return Ok(raw) };
    let on_surfaces =
        task.gather(cloud.len(), |point, found| found.extend(field.scale(point as u32).map(|_| point as u32)))?;
    let width = |point: u32| field.scale(point).map_or(0.0, |scale| CELL_WIDTH * scale.spacing(scale.noise));
    let cells = Cells::new(plan.step(CELLS), &cloud, &on_surfaces, width)?;
    drop(on_surfaces);
    let leaders = task.tabulate(cells.len(), |cell| cells.members.of(cell)[0])?;
    let scale = |cell: usize| field.scale(leaders[cell]).unwrap_or(&Scale::NONE);
    let (mut points, places) = project(plan.step(PROJECTION), &cells, &scale)?;
    let members = cells.into_members();

    if options.keep_points {
        let mut treatments = task.filled(cloud.len(), None)?;
        for cell in (0..places.len()).filter(|&cell| places[cell].footing != Footing::Outlier) {
            let treatment = Treatment { noise: scale(cell).noise as f32, ..Treatment::default() };
            members.of(cell).iter().for_each(|&member| treatments[member as usize] = Some(treatment));
        }
        drop((points, places));
        raw.outliers = task.collect((0..cloud.len() as u32).filter(|&point| treatments[point as usize].is_none()))?;
        raw.treatments = task.tabulate(cloud.len(), |point| treatments[point].unwrap_or_default())?;
        return Ok(raw);
    }

    let (task, max_move) = (plan.step(THINNING), cloud.limit(options.max_move));
    let turns = task.tabulate(places.len(), |cell| match places[cell].footing {
        Footing::Outlier => Turn::Never,
        Footing::Rough => Turn::Late,
        _ => Turn::Early,
    })?;
    let (mut survivors, mut spacings) =
        (task.filled(places.len(), Survivor::default())?, task.filled(places.len(), 0.0)?);
    let jobs = survivors.chunks_mut(JOB).zip(points.chunks_mut(JOB).zip(spacings.chunks_mut(JOB)));
    task.for_each((0..).step_by(JOB).zip(jobs), |(first, (survivors, (points, spacings)))| {
        for (at, cell) in (0..points.len()).zip(first..).filter(|&(_, cell)| turns[cell] != Turn::Never) {
            let (scale, place) = (scale(cell), &places[cell]);
            let (member, point, moved) = stand_in(&cloud, members.of(cell), &points[at], max_move);
            let treatment = Treatment { noise: scale.noise as f32, moved, most_reach: most_reach(scale, place) as f32 };
            (survivors[at], points[at], spacings[at]) = (Survivor { member, treatment }, point, spacing(scale, place));
        }
        Ok(())
    })?;
    drop((places, leaders, field));
    let keepers = thin(task, &points, &spacings, &turns)?;
    drop((spacings, turns));
    raw.fused(plan.step(FUSING), &members, &survivors, points, keepers)
}

/// How far a cell keeps from others.
fn spacing(scale: &Scale, place: &Place) -> f64 {
    let noise = if place.footing == Footing::Rough { ROUGHNESS_AS_NOISE * place.roughness(scale) } else { scale.noise };
    scale.spacing(noise).max(scale.line_spacing() * if place.footing == Footing::Sound { 1.0 } else { AT_FEATURES })
}

/// The greatest reach that a thinned surface can have. A rough place may reach farther than its region, but clutter
/// that only joins up far beyond its probes is no surface.
fn most_reach(scale: &Scale, place: &Place) -> f64 {
    /// In distances that the points keep, in radii of a probe, and in gaps between scan lines.
    const SPACINGS: f64 = 3.5;
    const RADII: f64 = 1.5;
    const GAPS: f64 = 3.0;
    let region = (SPACINGS * scale.spacing(scale.noise)).max(scale.radius).max(GAPS * scale.gap);
    (SPACINGS * spacing(scale, place)).min(RADII * scale.radius).max(region)
}
