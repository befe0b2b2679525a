//! Progress, from a weight for each step.

use super::task::Task;
use super::trace;

/// A named piece of work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    name: &'static str,
    /// Its usual time, beside that of the other steps of its plan.
    weight: u8,
}

impl Step {
    pub const fn new(name: &'static str, weight: u8) -> Self {
        Self { name, weight }
    }
}

/// The steps that a task will take, in order. Any may be skipped, and each may have a plan of its own.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    task: Task<'a>,
    steps: &'a [Step],
}

impl<'a> Task<'a> {
    pub fn plan(self, steps: &'a [Step]) -> Plan<'a> {
        Plan { task: self, steps }
    }
}

impl<'a> Plan<'a> {
    /// Reports the steps before `step` as done, and gives the task for it.
    pub fn step(self, step: Step) -> Task<'a> {
        debug_assert!(self.steps.contains(&step), "{} is not planned", step.name);
        trace::begin(step.name);
        let weight = |step: &Step| usize::from(step.weight);
        let before = self.steps.iter().take_while(|&&other| other != step).map(weight).sum();
        self.task.share(before..before + weight(&step), self.steps.iter().map(weight).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::Step;
    use crate::runtime::{Context, Stage, Task};

    #[test]
    fn progress_follows_the_weights_and_only_paced_loops_move_it() {
        const SHORT: Step = Step::new("short", 1);
        const LONG: Step = Step::new("long", 3);
        let context = Context::new();
        let fraction = || context.progress().fraction;
        let seen = Task::run(&context, Stage::Build, |task| {
            let long = task.plan(&[SHORT, LONG]).step(LONG);
            long.for_each(0..4, |_| Ok(()))?;
            let before = fraction();
            long.plan(&[LONG, SHORT]).step(LONG).paced().for_each(0..4, |_| Ok(()))?;
            Ok([before, fraction()])
        });
        assert_eq!(seen, Ok([0.25, 0.25 + 0.75 * 0.75]));
    }
}
