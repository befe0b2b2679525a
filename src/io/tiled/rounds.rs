//! Runs the rounds of a join, one tile in memory at a time.

use super::bins::{Bins, Record};
use super::scratch::{Extent, Scratch};
use super::spool::Spool;
use crate::error::Result;
use crate::options::Options;
use crate::points::{Points, Vectors};
use crate::runtime::{Buffer, Task};
use crate::tiles::{Job, Join, Layout, Piece, Step, Stored, Tile};

/// A join, and the latest state of each of its tiles.
#[derive(Debug)]
pub(super) struct Rounds {
    pub join: Join,
    /// The points of all jobs that had a halo, theirs included.
    pub points_meshed: u64,
    scratch: Scratch,
    states: Vec<Extent>,
}

impl Rounds {
    /// Sorts the spool's points into `tiles`, and runs all rounds but the last.
    pub fn run(task: Task, spool: &mut Spool, tiles: usize, options: &Options) -> Result<Self> {
        let sample = Stored::new(task, spool.precision, spool.sample.len(), |at| spool.sample[at])?;
        let join = Join::new_in(task, Layout::new_in(task, sample.view(), tiles)?, options)?;
        drop(sample);
        spool.points = sorted(task.part(0.0, 0.05), spool, join.layout())?;
        let mut rounds = Self {
            join,
            points_meshed: 0,
            scratch: Scratch::new(&spool.folder)?,
            states: vec![Extent::default(); tiles],
        };

        // The first round guesses the halos, and the second does nearly all the work.
        let (mut done, mut shares) = (0.05, [0.08, 0.9].into_iter().skip(usize::from(tiles == 1)));
        while rounds.join.report().is_none() {
            let share = shares.next().unwrap_or(0.5) * (1.0 - done);
            rounds.round(task.part(done, done + share), spool)?;
            done += share;
        }
        Ok(rounds)
    }

    /// Does a tile's job of the last round.
    pub fn piece(&self, task: Task, tile: usize) -> Result<Piece> {
        self.load(task, tile)?.finish_in(task, &self.join.job_in(task, tile)?)
    }

    fn round(&mut self, task: Task, spool: &Spool) -> Result<()> {
        let pending: Vec<(usize, Step)> = self.join.pending().collect();
        let halos = self.halos(task.part(0.0, 0.03), spool, &pending)?;
        let share = |done: usize| 0.03 + 0.97 * done as f32 / pending.len() as f32;
        for (done, &(index, step)) in pending.iter().enumerate() {
            let (task, job) = (task.part(share(done), share(done + 1)), self.join.job_in(task, index)?);
            let tile = match step {
                Step::Mesh => self.mesh(task, spool, &halos, &job)?,
                _ => self.load(task, index)?.revise_in(task, &job)?,
            };
            if !tile.needs_wider_halo() {
                self.states[index] = self.scratch.replace(self.states[index], &tile.encode(task)?)?;
            }
            let summary = task.collect(tile.summary().iter().copied())?;
            drop(tile);
            self.join.accept_in(task.part(1.0, 1.0), &summary)?;
        }
        Ok(())
    }

    /// The points in the halo of each tile that is to be meshed. It reads each tile's points at most once.
    fn halos(&self, task: Task, spool: &Spool, pending: &[(usize, Step)]) -> Result<Bins> {
        let (mut jobs, mut takers) = (Vec::new(), vec![Vec::new(); self.states.len()]);
        for &(tile, _) in pending.iter().filter(|(_, step)| *step == Step::Mesh) {
            self.join.neighbors(tile)?.into_iter().for_each(|giver| takers[giver].push(jobs.len()));
            jobs.push(self.join.job_in(task, tile)?);
        }
        let mut halos = spool.bins(task, takers.len())?;
        let share = |giver: usize| giver as f32 / takers.len() as f32;
        for (giver, takers) in takers.iter().enumerate().filter(|(_, takers)| !takers.is_empty()) {
            spool.points.read(task.part(share(giver), share(giver + 1)), giver, |record| {
                let mut wanting = takers.iter().map(|&at| &jobs[at]).filter(|job| job.wants(record.position));
                wanting.try_for_each(|job| halos.push(job.tile(), record))
            })?;
        }
        halos.flush(task)?;
        Ok(halos)
    }

    fn mesh(&mut self, task: Task, spool: &Spool, halos: &Bins, job: &Job) -> Result<Tile> {
        let (tile, unseen) = (job.tile(), task.part(0.0, 0.0));
        let mut records: Buffer<Record> = task.with_capacity(spool.points.len(tile) + halos.len(tile))?;
        [&spool.points, halos]
            .into_iter()
            .try_for_each(|bins| bins.read(unseen, tile, |record| records.push(*record)))?;
        // In this order the tile needs no copy of its own.
        let mut order = task.tabulate(records.len(), |at| (records[at].id, at))?;
        if job.has_halo() {
            self.points_meshed += records.len() as u64;
            task.sort_by(&mut order, &Ord::cmp)?;
        }
        let positions = Stored::new(task, spool.precision, order.len(), |at| records[order[at].1].position)?;
        let normals =
            spool.has_normals.then(|| task.tabulate(order.len(), |at| records[order[at].1].normal)).transpose()?;
        let ids = task.tabulate(order.len(), |at| order[at].0)?;
        drop((records, order));
        let points = Points { positions: positions.view(), normals: normals.as_deref().map(Vectors::from) };
        Tile::mesh_in(task, job, points, &ids)
    }

    fn load(&self, task: Task, tile: usize) -> Result<Tile> {
        let Extent { start, len } = self.states[tile];
        let mut bytes = task.filled(len, 0)?;
        self.scratch.read(start, &mut bytes)?;
        Tile::decode(task, &bytes)
    }
}

impl Spool {
    fn bins(&self, task: Task, count: usize) -> Result<Bins> {
        Bins::new(task, &self.folder, count, self.has_normals, self.memory / 4)
    }
}

/// The spool's points in a bin for each tile.
fn sorted(task: Task, spool: &Spool, layout: &Layout) -> Result<Bins> {
    let (mut bins, count) = (spool.bins(task, layout.tiles())?, spool.points.count());
    for bin in 0..count {
        let task = task.part(bin as f32 / count as f32, (bin + 1) as f32 / count as f32);
        spool.points.read(task, bin, |record| bins.push(layout.tile_of(record.position), record))?;
    }
    bins.flush(task)?;
    Ok(bins)
}
