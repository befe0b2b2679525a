//! Rebuilds the creases and corners that no point lies on.
//!
//! A mesh through the points cuts each crease off with a chamfer. Each vertex chooses the smooth sheet that it lies
//! on ([`sheets`]). An edge between two sheets gets a vertex where they meet, and a face between three a corner
//! ([`split`]; Attene, Falcidieno, Rossignac and Spagnuolo 2005). What that folds is collapsed ([`untangle`]).

mod sheets;
mod split;
mod untangle;

use super::draft::Draft;
use super::revision::revise;
use crate::error::Result;
use crate::runtime::{Step, Task};

const SHEETS: Step = Step::new("sheets", 3);
const CREASES: Step = Step::new("creases", 1);

/// `noise` is the standard deviation of what was removed from the points, which has rounded their creases too.
pub(super) fn sharpen(task: Task, draft: &Draft, noise: f64) -> Result<Draft> {
    let plan = task.plan(&[SHEETS, CREASES]);
    let sheets = sheets::Sheets::new(plan.step(SHEETS), draft, noise)?;
    let task = plan.step(CREASES);
    let creases = split::Creases::find(task, draft, &sheets)?;
    // No points show where a cap has a crease.
    let mut spared = task.filled(draft.points.len(), false)?;
    draft.faces[draft.first_cap..].as_flattened().iter().for_each(|&vertex| spared[vertex as usize] = true);
    revise(task, draft, spared, |spared| untangle::untangle(task, creases.split(task, spared)?, &sheets, spared))
}
