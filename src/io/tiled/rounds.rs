//! Runs the rounds of a join, one tile at a time.

use std::sync::{Mutex, PoisonError};

use super::bins::{Bins, Channels, Record};
use super::shelf::Shelf;
use super::spool::{Spool, hash};
use crate::error::{ErrorKind, Result};
use crate::geometry::Aabb;
use crate::options::Options;
use crate::points::{Points, Vectors};
use crate::runtime::{self, Buffer, Task};
use crate::tiles::{Join, Layout, Piece, Step, Stored, Tile};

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
        let mut drawn = spool.sample.iter().filter(|&position| hash(position).is_multiple_of(step as u64));
        let mut sample = Stored::with_capacity(task, spool.precision, 0)?;
        drawn.try_for_each(|&position| sample.push(position))?;
        let join = Join::new_in(task, Layout::new_in(task, sample.view(), tiles)?, options, halo_share)?;
        drop(sample);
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
            Step::Mesh => Input::read(task, spool, &halos, index).map(Basis::Points),
            _ => shelf.load(task, index).map(Basis::State),
        };
        let (mut unsaved, mut ahead, mut overlaps) =
            (None::<(usize, Tile)>, None, task.threads() > 1 && pending.len() > 1);
        for (done, entry) in pending.iter().enumerate() {
            let (task, job) = (task.share(done..done + 1, pending.len()), self.join.job_in(task, entry.0)?);
            let basis = ahead.take().map_or_else(|| fetch(&self.shelf, entry), Ok)?;
            let work = || match &basis {
                Basis::Points(input) => Tile::mesh_in(task, &job, input.points(), &input.ids),
                Basis::State(tile) => tile.revise_in(task, &job),
            };
            let (mut made, saved) = task.join(work, || {
                unsaved.take().map_or(Ok(()), |(index, tile)| self.shelf.save(index, &tile))?;
                // A failure shows again when the tile's own turn comes.
                ahead = pending.get(done + 1).filter(|_| overlaps).and_then(|next| fetch(&self.shelf, next).ok());
                Ok(())
            });
            saved?;
            if overlaps && made.as_ref().is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
                (ahead, overlaps) = (None, false);
                made = work();
            }
            let tile = made?;
            if let (Basis::Points(input), true) = (&basis, job.has_halo()) {
                self.points_meshed += input.ids.len() as u64;
            }
            drop(basis);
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
            spool.points.read(task, giver, |record| {
                let place = Aabb::at(record.position.into());
                for (_, at) in
                    takers.iter().filter(|(bounds, at)| bounds.holds(&place) && jobs[*at].wants(record.position))
                {
                    halos.lock().unwrap_or_else(PoisonError::into_inner).push(jobs[*at].tile(), record)?;
                }
                Ok(())
            })
        })?;
        let mut halos = halos.into_inner().unwrap_or_else(PoisonError::into_inner);
        halos.flush(task)?;
        Ok(halos)
    }
}

/// What a job starts from.
enum Basis {
    Points(Input),
    State(Tile),
}

/// The points of a tile and its halo.
struct Input {
    positions: Stored,
    normals: Option<Buffer<[f32; 3]>>,
    sensors: Option<Buffer<[f64; 3]>>,
    ids: Buffer<u64>,
}

impl Input {
    /// Merges the halo into the tile's own points, which are in the order of their ids. That saves the tile a
    /// sorted copy.
    fn read(task: Task, spool: &Spool, halos: &Bins, tile: usize) -> Result<Self> {
        let mut halo: Buffer<Record> = task.with_capacity(halos.len(tile))?;
        halos.read(task, tile, |record| halo.push(*record))?;
        task.sort_by(&mut halo, &|a, b| b.id.cmp(&a.id))?;
        let len = spool.points.len(tile) + halo.len();
        let mut input = Self {
            positions: Stored::with_capacity(task, spool.precision, len)?,
            normals: spool.has_normals.then(|| task.with_capacity(len)).transpose()?,
            sensors: spool.has_sensors().then(|| task.with_capacity(len)).transpose()?,
            ids: task.with_capacity(len)?,
        };
        spool.points.read(task, tile, |record| {
            while let Some(earlier) = halo.last().filter(|last| last.id < record.id) {
                input.push(spool, earlier)?;
                halo.pop();
            }
            input.push(spool, record)
        })?;
        halo.iter().rev().try_for_each(|record| input.push(spool, record))?;
        Ok(input)
    }

    #[inline]
    fn push(&mut self, spool: &Spool, record: &Record) -> Result<()> {
        self.positions.push(record.position)?;
        self.normals.iter_mut().try_for_each(|normals| normals.push(record.normal))?;
        self.sensors.iter_mut().try_for_each(|sensors| sensors.push(spool.sensor(record)))?;
        self.ids.push(record.id)
    }

    fn points(&self) -> Points<'_> {
        Points {
            positions: self.positions.view(),
            normals: self.normals.as_deref().map(Vectors::from),
            sensors: self.sensors.as_deref().map(Vectors::from),
        }
    }
}

impl Spool {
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
