//! The few points that probe the cloud for all the others.
//!
//! One probe is easily fooled, so a voter goes by the medians of a *panel* of the voters nearest to it.

use super::levels::Subset;
use super::probe::{PROBED, Probe};
use super::scale::Verdict;
use super::vote::{PANEL, is_smooth, verdict};
use crate::cloud::{Cloud, Nearest};
use crate::error::Result;
use crate::geometry::is_drawn;
use crate::runtime::{Buffer, Task, trace};

/// One point in this many votes.
const VOTER_RATE: u32 = 40;

/// One point in this many is a scout. Only the voters around a scout that finds something probe at all, so a clean
/// cloud pays little.
const SCOUT_RATE: u32 = 4 * VOTER_RATE;

/// The voters that one scout alerts.
const ALERTED: usize = 24;

/// The levels that are probed. The last has one point in 4,096.
const LEVELS: usize = 7;

pub(super) struct Voters<'a> {
    cloud: &'a Cloud,
    pub subset: Subset,
    /// For each level, each voter's probe if it was needed.
    probes: Vec<Buffer<Option<Probe>>>,
}

impl<'a> Voters<'a> {
    /// There are none in a cloud that is too small for a panel.
    pub fn new(task: Task, cloud: &'a Cloud) -> Result<Option<Self>> {
        Ok(Subset::drawn(task, cloud, None, VOTER_RATE, PANEL, cloud.len())?.map(|subset| Self {
            cloud,
            subset,
            probes: Vec::new(),
        }))
    }

    /// Each voter's own verdict. Those whose probe is smooth are not asked.
    pub fn vote(&mut self, task: Task) -> Result<Buffer<Verdict>> {
        let count = self.subset.len();
        let scouts =
            task.collect((0..count as u32).filter(|&voter| is_drawn(&self.subset.points[voter as usize], SCOUT_RATE)))?;
        self.probe(task, 0, None, scouts.iter().copied())?;
        let is_alarmed =
            |probes: &[Option<Probe>], voter: u32| probes[voter as usize].is_some_and(|probe| !is_smooth(&probe));
        let alarmed = task.collect(scouts.iter().copied().filter(|&scout| is_alarmed(&self.probes[0], scout)))?;
        self.probe(task, 0, None, self.nearest::<ALERTED>(task, &alarmed)?.as_flattened().iter().copied())?;

        let asked = task.collect((0..count as u32).filter(|&voter| is_alarmed(&self.probes[0], voter)))?;
        let mut panels =
            task.collect(asked.iter().copied().zip(self.nearest::<PANEL>(task, &asked)?.iter().copied()))?;
        let (mut verdicts, mut level) = (task.filled(count, Verdict::Smooth)?, None);
        for depth in 0.. {
            self.probe(task, depth, level.as_ref(), panels.iter().flat_map(|(_, members)| *members))?;
            self.decide(task, &mut panels, &mut verdicts, false)?;
            let goes_on = !panels.is_empty() && depth + 1 < LEVELS;
            level = goes_on
                .then(|| Subset::drawn(task, self.cloud, level.as_ref(), 4 << (2 * depth), PROBED, panels.len()))
                .transpose()?
                .flatten();
            if level.is_none() {
                break;
            }
        }
        self.decide(task, &mut panels, &mut verdicts, true)?;
        Ok(verdicts)
    }

    /// Whether a voter's sensor is known.
    pub fn is_measured(&self, voter: usize) -> bool {
        self.cloud.sight(self.subset.indices[voter]).is_some()
    }

    /// The radius of a voter's probe of the cloud itself.
    pub fn radius(&self, voter: usize, near: &mut Nearest) -> f64 {
        self.probes[0][voter].map(|probe| probe.radius).unwrap_or_else(|| {
            self.cloud.nearest(&self.subset.points[voter], PROBED, near);
            near[near.len() - 1].distance2.sqrt()
        })
    }

    /// The `N` voters nearest to each of `voters`.
    fn nearest<const N: usize>(&self, task: Task, voters: &[u32]) -> Result<Buffer<[u32; N]>>
    where
        [u32; N]: Default,
    {
        task.tabulate_with(voters.len(), |at, near| {
            self.subset.nearest(&self.subset.points[voters[at] as usize], N, near);
            std::array::from_fn(|rank| near[rank.min(near.len() - 1)].index)
        })
    }

    /// Makes sure that `voters` have probed the level at `depth`.
    fn probe(
        &mut self,
        task: Task,
        depth: usize,
        level: Option<&Subset>,
        voters: impl Iterator<Item = u32>,
    ) -> Result<()> {
        if depth == self.probes.len() {
            self.probes.push(task.filled(self.subset.len(), None)?);
        }
        let mut is_due = task.filled(self.subset.len(), false)?;
        voters.for_each(|voter| is_due[voter as usize] = self.probes[depth][voter as usize].is_none());
        let due = task.collect((0..is_due.len()).filter(|&voter| is_due[voter]))?;
        let probes = task.tabulate_with(due.len(), |at, near| {
            trace::count("probes");
            Some(Probe::at(task, self.cloud, level, self.subset.indices[due[at]], near))
        })?;
        due.iter().zip(probes.iter()).for_each(|(&voter, &probe)| self.probes[depth][voter] = probe);
        Ok(())
    }

    /// Takes out of `panels` those that reach a verdict.
    fn decide(
        &self,
        task: Task,
        panels: &mut Buffer<(u32, [u32; PANEL])>,
        verdicts: &mut [Verdict],
        is_last: bool,
    ) -> Result<()> {
        let reached = task.tabulate_with(panels.len(), |at, profile: &mut Vec<_>| {
            profile.resize(self.probes.len(), [Probe::default(); PANEL]);
            for (probes, level) in profile.iter_mut().zip(&self.probes) {
                probes
                    .iter_mut()
                    .zip(&panels[at].1)
                    .for_each(|(probe, &member)| *probe = level[member as usize].unwrap_or_default());
            }
            verdict(profile, is_last, self.cloud)
        })?;
        let mut reached = reached.iter();
        panels.retain(|&(voter, _)| {
            reached.next().copied().flatten().map(|verdict| verdicts[voter as usize] = verdict).is_none()
        });
        Ok(())
    }
}
