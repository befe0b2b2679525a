//! Takes a mesh down to a budget or a tolerance, in passes over regions whose walls move each time.

use super::block::{Care, Outcome, Pass};
use super::placement::{Placement, quadrics};
use super::regions::Cuts;
use super::tolerance::Tolerance;
use crate::error::Result;
use crate::finish::draft::{Draft, keep};
use crate::finish::quadric::Quadric;
use crate::runtime::{Buffer, Task, trace};
use crate::surface::crossings::crossing_pair;

/// The most faces in a region: it then fits a core's cache.
const REGION_FACES: usize = 1 << 13;

/// Under a tolerance a face costs as much as the original under it, so a small mesh is still cut into about this
/// many regions, of at least the other number of faces.
const TESTED_REGIONS: usize = 6;
const TESTED_REGION_FACES: usize = 1 << 10;

/// The regions whose outcomes are held at a time.
const WAVE: usize = 128;

/// The edges whose costs set a pass's limit.
const SAMPLE: usize = 1 << 11;

/// No pass is meant to take more than this share of the edges, so that the dearest wait for their turn.
const WIDEST_SHARE: f64 = 0.9;

/// A vertex that strays less than this share of the tolerance from its planes hardly ever breaks it.
const SAFE_SHARE: f64 = 1.0 / 8.0;

/// Blind passes end within this many budgets, or once the faces are down to one in this many.
const BLIND_BUDGETS: usize = 8;
const BLIND_REDUCTION: usize = 8;

pub(in crate::finish) struct Simplifier {
    pub draft: Draft,
    quadrics: Buffer<Quadric>,
    /// The faces at the start.
    start: usize,
    passes: u64,
}

/// How hard a pass tries.
#[derive(Clone, Copy)]
struct Effort<'a> {
    tolerance: Option<Tolerance<'a>>,
    /// The share of the edges, from the cheapest, that it may take.
    share: f64,
    care: Care,
    region_faces: usize,
}

impl Simplifier {
    /// Starts on what `original` gives. While the faces are many, testing them would cost a quarter of the time and
    /// rarely find a crossing. So on the way to a `budget` the first passes are blind, and are redone if they fail.
    pub fn new(task: Task, original: &dyn Fn() -> Result<Draft>, budget: Option<usize>) -> Result<Self> {
        let mut this = Self::of(task, original()?)?;
        let Some(budget) = budget else { return Ok(this) };
        let enough = budget.saturating_mul(BLIND_BUDGETS).max(this.start / BLIND_REDUCTION).max(REGION_FACES);
        while let count = this.draft.faces.len()
            && count > enough
        {
            let effort =
                Effort { tolerance: None, share: share(count, budget), care: Care::Blind, region_faces: REGION_FACES };
            if 4 * this.pass(task, budget, effort)? < count {
                break;
            }
        }
        if this.passes == 0 || crossing_pair(task, &this.draft.points, &this.draft.faces)?.is_none() {
            return Ok(this);
        }
        trace::count("blind passes that were redone");
        drop(this);
        Self::of(task, original()?)
    }

    fn of(task: Task, draft: Draft) -> Result<Self> {
        Ok(Self { quadrics: quadrics(task, &draft)?, start: draft.faces.len(), draft, passes: 0 })
    }

    /// Goes on until at most `budget` faces are left, or no more can go.
    pub fn reduce(&mut self, task: Task, budget: usize, tolerance: Option<Tolerance>) -> Result<()> {
        let (mut boost, mut care, mut is_whole) = (1.0, Care::Bold, false);
        while let count = self.draft.faces.len()
            && count > budget
        {
            let share = if budget == 0 { 1.0 } else { share(count, budget) * boost };
            let region_faces = match tolerance {
                _ if is_whole => count,
                Some(_) => (count / TESTED_REGIONS).clamp(TESTED_REGION_FACES, REGION_FACES),
                None => REGION_FACES,
            };
            let share = if count <= region_faces { 1.0 } else { share };
            let removed = self.pass(task, budget, Effort { tolerance, share, care, region_faces })?;
            let gains = |one_in: usize| removed * one_in > count - budget;
            if tolerance.is_some() && care == Care::Bold {
                care = if gains(2) { Care::Bold } else { Care::Wary };
            } else if gains(16) {
                continue;
            } else if share < 1.0 {
                boost *= 2.0;
            } else if removed == 0 && count <= region_faces || tolerance.is_some() && !gains(64) {
                break;
            } else {
                is_whole = tolerance.is_none();
            }
        }
        Ok(())
    }

    /// Gives the number of faces that it removed.
    fn pass(&mut self, task: Task, budget: usize, effort: Effort) -> Result<usize> {
        let (count, dearest) = (self.draft.faces.len(), self.cost_of_share(effort.share));
        let length = effort.tolerance.map(|tolerance| tolerance.length);
        let farthest = length.unwrap_or(f64::INFINITY) * if effort.care == Care::Bold { SAFE_SHARE } else { 1.0 };
        // What was near a face that changes is near only faces of the same region.
        let margin = 2.0 * length.unwrap_or(0.0);
        self.passes += 1;
        let regions = Cuts { faces: effort.region_faces, margin, seed: self.passes }.regions(task, &self.draft)?;

        let mut left = count;
        for wave in regions.chunks(WAVE) {
            let simplify = |this: &Self, region, wanted| {
                let (draft, quadrics, tolerance) = (&this.draft, &this.quadrics[..], effort.tolerance);
                let pass = Pass { draft, quadrics, dearest, farthest, tolerance, margin, care: effort.care };
                pass.simplify(task, region, wanted)
            };
            let outcomes = task.map(wave, |region| simplify(self, region, left.saturating_sub(budget)))?;
            for (region, mut outcome) in wave.iter().zip(outcomes) {
                if left <= budget {
                    break;
                }
                if outcome.removed > left - budget + 1 {
                    outcome = simplify(self, region, left - budget)?;
                }
                left -= outcome.removed;
                self.accept(&outcome);
            }
        }
        keep(&mut self.quadrics, &self.draft.sweep(task)?);
        // The work falls with the faces, but under a tolerance each halving costs the same.
        task.advance_to(match effort.tolerance {
            Some(_) => 1.0 - left.ilog2() as f32 / self.start.ilog2().max(1) as f32,
            None => 1.0 - left as f32 / self.start as f32,
        });
        Ok(count - left)
    }

    fn accept(&mut self, outcome: &Outcome) {
        outcome.faces.iter().for_each(|&(face, corners)| self.draft.faces[face as usize] = corners);
        for &(vertex, point, quadric, creased) in outcome.vertices.iter() {
            let at = vertex as usize;
            (self.draft.points[at], self.quadrics[at], self.draft.creased[at]) = (point, quadric, creased);
        }
    }

    /// The cost that `share` of the edges stay under.
    fn cost_of_share(&self, share: f64) -> f64 {
        if share >= 1.0 {
            return f64::INFINITY;
        }
        let faces = &self.draft.faces;
        let cost = |at: usize| {
            let face = faces[(at as u64 * faces.len() as u64 / SAMPLE as u64) as usize];
            Placement::new(&self.draft.points, &self.quadrics, [face[at % 3], face[(at + 1) % 3]]).cost(0)
        };
        let mut costs: Vec<f64> = (0..SAMPLE).map(cost).collect();
        *costs.select_nth_unstable_by((share * SAMPLE as f64) as usize, f64::total_cmp).1
    }
}

/// The share of the edges whose collapse takes `count` faces about to the `budget`. While few edges go, each is one
/// collapse, and there are three for each vertex. Later they merge.
fn share(count: usize, budget: usize) -> f64 {
    let excess = (count - budget) as f64 / count as f64;
    (excess / (2.5 - 1.5 * excess)).min(WIDEST_SHARE)
}
