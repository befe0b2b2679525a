//! The steps of `auto`: what each costs, and how far it looks.
//!
//! A step reads only the surroundings of each point, as the step before left them. So the ranges add up to what a
//! tile must see beyond its own points. Where a step looks farther for once, the tiles' seams show it.

use crate::runtime::Step;

pub(super) const CONSOLIDATION: Step = Step::new("consolidation", 30);
pub(super) const UMBRELLAS: Step = Step::new("umbrellas", 60);
pub(super) const SECTIONS: Step = Step::new("sections", 1);
pub(super) const STRAYS: Step = Step::new("strays", 1);
pub(super) const AGREEMENT: Step = Step::new("agreement", 5);
pub(super) const FRONT: Step = Step::new("front", 6);
pub(super) const FOLDS: Step = Step::new("folds", 1);
pub(super) const CRUMBS: Step = Step::new("pinches and crumbs", 1);
pub(super) const HOLES: Step = Step::new("holes", 2);
pub(super) const JUNCTIONS: Step = Step::new("junctions", 1);
pub(super) const HANDLES: Step = Step::new("false handles", 1);
pub(super) const LEFTOVERS: Step = Step::new("unused points", 1);

/// The steps of one stage, each with how far it usually looks, in reaches.
type Ranges<const N: usize> = [(Step, f64); N];

/// Consolidation is not at work on a smooth surface. Its range is that of a poll: a verdict may spread much farther.
/// Sections widen the reach itself, and a fold is within one ring.
const FILTER: Ranges<4> = [(CONSOLIDATION, 15.0), (UMBRELLAS, 1.5), (SECTIONS, 0.0), (STRAYS, 0.5)];
const PEEL: Ranges<1> = [(AGREEMENT, 1.0)];
/// Junctions are too rare to widen every halo for.
const EXTRACT: Ranges<7> =
    [(FRONT, 2.5), (FOLDS, 0.0), (CRUMBS, 1.0), (HOLES, 2.0), (JUNCTIONS, 0.0), (HANDLES, 1.5), (LEFTOVERS, 1.0)];

pub(super) const FILTER_PLAN: [Step; FILTER.len()] = plan(FILTER);
pub(super) const EXTRACT_PLAN: [Step; EXTRACT.len()] = plan(EXTRACT);

/// How far the faces at a point depend on the cloud around it, in reaches: on a smooth surface, and on a rough one.
pub(crate) const SMOOTH_RANGE: f64 = ROUGH_RANGE - FILTER[0].1;
pub(crate) const ROUGH_RANGE: f64 = range(&FILTER) + range(&PEEL) + range(&EXTRACT);

const fn range(steps: &[(Step, f64)]) -> f64 {
    match steps {
        [] => 0.0,
        [(_, own), rest @ ..] => *own + range(rest),
    }
}

const fn plan<const N: usize>(stage: Ranges<N>) -> [Step; N] {
    let (mut steps, mut at) = ([stage[0].0; N], 0);
    while at < N {
        steps[at] = stage[at].0;
        at += 1;
    }
    steps
}
