//! Runs the rounds of a join, one tile at a time.

use std::sync::{Mutex, PoisonError};

use super::bins::{Bins, Channels, Record};
use super::shelf::Shelf;
use super::spool::Spool;
use crate::error::{ErrorKind, Result};
use crate::geometry::{Aabb, lot};
use crate::options::Options;
use crate::points::Precision;
use crate::runtime::{self, Buffer, Task};
use crate::tiles::{Input, Join, Layout, Piece, Step, Stored, Tile};

const SORT: runtime::Step = runtime::Step::new("sorting into tiles", 5);
const GUESS: runtime::Step = runtime::Step::new("guessing the halos", 8);
const MESH: runtime::Step = runtime::Step::new("meshing the tiles", 78);
const REVISE: runtime::Step = runtime::Step::new("further rounds", 9);

/// With this many points of the sample in each, the tiles differ in size by about 2%.
const SAMPLE_PER_TILE: usize = 2500;

/// A join, and the latest state of each of its tiles.
#[derive(Debug)]
pub(super) struct Rounds {
    pub join: Join,
    /// The points of all jobs that had a halo, theirs included.
    pub points_meshed: u64,
    shelf: Shelf,
}

impl Rounds {
    /// Sorts the spool's points into `tiles`, and runs all rounds but the last.
    pub fn run(task: Task, spool: &mut Spool, tiles: usize, halo_share: f64, options: &Options) -> Result<Self> {
        let step = (spool.sample.len() / (SAMPLE_PER_TILE * tiles)).max(1);
        let drawn =
            task.collect(spool.sample.iter().filter(|&&position| lot(&position.into()).is_multiple_of(step as u32)))?;
        let sample = Stored::new(task, spool.precision, drawn.len(), |at| *drawn[at])?;
        let join = Join::new_in(task, Layout::new_in(task, sample.view(), tiles)?, options, halo_share)?;
        drop((drawn, sample));
        let plan = task.plan(&[SORT, GUESS, MESH, REVISE]);
        spool.points.sort(plan.step(SORT), tiles, spool.memory / 2, |positions| join.layout().tiles_of(positions))?;
        let mut rounds = Self { join, points_meshed: 0, shelf: Shelf::new(&spool.folder, tiles)? };

        let mut steps = [GUESS, MESH].into_iter().skip(usize::from(tiles == 1));
        while rounds.join.report().is_none() {
            rounds.round(plan.step(steps.next().unwrap_or(REVISE)), spool)?;
        }
        Ok(rounds)
    }

    /// Does a tile's job of the last round.
    pub fn piece(&self, task: Task, tile: usize, with_normals: bool) -> Result<Piece> {
        self.shelf.load(task, tile)?.finish_in(task, &self.join.job_in(task, tile)?, with_normals)
    }

    /// Saving and reading keep only one thread busy. So the tile before is saved, and the next one's input read, while a
    /// tile is worked on, for as long as there is memory for all that.
    fn round(&mut self, task: Task, spool: &Spool) -> Result<()> {
        let pending: Vec<(usize, Step)> = self.join.pending().collect();
        let halos = self.halos(task, spool, &pending)?;
        let fetch = |shelf: &Shelf, &(index, step): &(usize, Step)| match step {
            Step::Mesh => spool.basis(task, &halos, index),
            _ => shelf.load(task, index).map(Basis::State),
        };
        let (mut unsaved, mut ahead, mut overlaps) =
            (None::<(usize, Tile)>, None, task.threads() > 1 && pending.len() > 1);
        for (done, entry) in pending.iter().enumerate() {
            let (task, job) = (task.share(done..done + 1, pending.len()), self.join.job_in(task, entry.0)?);
            let basis = ahead.take().map_or_else(|| fetch(&self.shelf, entry), Ok)?;
            let work = |basis: Basis| match basis {
                Basis::Points(input, ids) => Tile::mesh_in(task, &job, input, &ids),
                Basis::State(tile) => tile.revise_in(task, &job),
            };
            let (mut made, saved) = task.join(
                || work(basis),
                || {
                    unsaved.take().map_or(Ok(()), |(index, tile)| self.shelf.save(index, &tile))?;
                    // A failure shows again when the tile's own turn comes.
                    ahead = pending.get(done + 1).filter(|_| overlaps).and_then(|next| fetch(&self.shelf, next).ok());
                    Ok(())
                },
            );
            saved?;
            if overlaps && made.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
                (ahead, overlaps) = (None, false);
                made = fetch(&self.shelf, entry).and_then(work);
            }
            let tile = made?;
            if job.has_halo() {
                self.points_meshed += (spool.points.len(entry.0) + halos.len(entry.0)) as u64;
            }
            self.join.accept_in(task, tile.summary())?;
            unsaved = (!tile.needs_wider_halo()).then_some((entry.0, tile));
            if let Some((index, tile)) = unsaved.take_if(|_| ahead.is_none()) {
                self.shelf.save(index, &tile)?;
            }
        }
        Ok(())
    }

    /// The points in the halo of each tile that is to be meshed. It reads each tile's points at most once.
    fn halos(&self, task: Task, spool: &Spool, pending: &[(usize, Step)]) -> Result<Bins> {
        let (mut jobs, mut takers) = (Vec::new(), vec![Vec::new(); self.join.layout().tiles()]);
        for &(tile, _) in pending.iter().filter(|(_, step)| *step == Step::Mesh) {
            self.join.overlaps(tile)?.for_each(|(giver, bounds)| takers[giver].push((bounds, jobs.len())));
            jobs.push(self.join.job_in(task, tile)?);
        }
        let halos = Mutex::new(spool.bins(task, takers.len())?);
        task.for_each(takers.iter().enumerate().filter(|(_, takers)| !takers.is_empty()), |(giver, takers)| {
            let mut wanted = task.buffer();
            spool.points.read(task, giver, &mut |records| {
                takers.iter().try_for_each(|&(bounds, job)| {
                    let is_near = |record: Record| bounds.holds(&Aabb::at(record.position.into()));
                    wanted.truncate(0);
                    wanted.extend_those(records.iter().map(is_near).enumerate())?;
                    wanted.retain(|&at| jobs[job].wants(records.get(at).position));
                    let mut halos = halos.lock().unwrap_or_else(PoisonError::into_inner);
                    wanted.iter().try_for_each(|&at| halos.push(jobs[job].tile(), &records.get(at)))
                })
            })
        })?;
        let mut halos = halos.into_inner().unwrap_or_else(PoisonError::into_inner);
        halos.flush(task)?;
        Ok(halos)
    }
}

/// What a job starts from.
enum Basis {
    /// The points of a tile and its halo, and their ids.
    Points(Input<'static>, Buffer<u64>),
    State(Tile),
}

impl Spool {
    /// Equal points are of one tile, and so stay in the order of their ids.
    fn basis(&self, task: Task, halos: &Bins, tile: usize) -> Result<Basis> {
        let len = self.points.len(tile) + halos.len(tile);
        let room = |precision: Precision| Stored::with_capacity(task, precision, len);
        let (mut positions, mut ids) = (room(self.precision)?, task.with_capacity(len)?);
        let mut normals = self.has_normals.then(|| room(Precision::Single)).transpose()?;
        let mut sensors = self.has_sensors().then(|| room(Precision::Double)).transpose()?;
        for bins in [&self.points, halos] {
            bins.read(task, tile, &mut |records| {
                positions.extend(records.iter().map(|record| record.position))?;
                if let Some(normals) = &mut normals {
                    normals.extend(records.iter().map(|record| record.normal.map(f64::from)))?;
                }
                if let Some(sensors) = &mut sensors {
                    sensors.extend(records.iter().map(|record| self.sensor(&record)))?;
                }
                ids.extend_exactly(records.iter().map(|record| record.id))
            })?;
        }
        Ok(Basis::Points(Input::Owned { positions, normals, sensors }, ids))
    }

    fn bins(&self, task: Task, count: usize) -> Result<Bins> {
        Bins::new(
            task,
            &self.folder,
            count,
            Channels { normals: self.has_normals, ..self.points.channels },
            self.memory / 4,
        )
    }
}
