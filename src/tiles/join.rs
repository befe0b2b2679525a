//! The last pass, which hands out the jobs and makes the decisions that are global.

use std::sync::Arc;

use super::faults::{invalid, repeated_id};
use super::job::{Amendments, Job, Meshing, Settings, Stamp, Step, Work};
use super::layout::Layout;
use super::settled::Settled;
use super::soundness::require;
use super::summary::{News, Outline, Summary};
use super::wire;
use crate::cloud::{Boxes, view};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Aabb, Point};
use crate::mesh::Report;
use crate::options::Options;
use crate::orient::{Cut, Finding, Graph, Parts, Seams};
use crate::runtime::{Buffer, Context, Stage, Task};

/// Where two tiles disagree, each is given this many spacings around the place: more than any first halo. The
/// width doubles with each further dispute.
const DISPUTED_WIDTH: f64 = 72.0;

/// After this many disputes a tile has seen further than any cloud is wide.
const MOST_DISPUTES: i32 = 24;

/// The coordinator of a tiled run. It sees only the tiles' summaries, never their points.
#[derive(Debug)]
pub struct Join {
    layout: Layout,
    options: Options,
    settings: Settings,
    /// A checksum of the layout and the settings.
    run: u32,
    round: u32,
    tiles: Vec<Record>,
    /// How many tiles have yet to answer in this round.
    awaited: usize,
    cuts: Buffer<Cut>,
    /// Those of the tiles that have answered in the first round.
    witnesses: Buffer<Point>,
    settled: Option<Settled>,
    /// Why the run cannot go on.
    failure: Option<Error>,
}

/// What is known of one tile.
#[derive(Debug)]
struct Record {
    core: Aabb,
    halo: Option<Arc<Boxes>>,
    outline: Option<Outline>,
    sweep: bool,
    disputes: i32,
    /// The round of its latest summary.
    round: u32,
    /// The job that it has yet to do in this round.
    due: Option<Due>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Due {
    Mesh,
    Amend,
    Cast,
    Finish,
}

impl Join {
    /// Starts a run.
    ///
    /// # Errors
    /// Those of [`check`](super::check).
    pub fn new(context: &Context, layout: Layout, options: &Options) -> Result<Self> {
        Task::run(context, Stage::Build, |task| Self::new_in(task, layout, options, 1.0))
    }

    /// With a `halo_share` below 1 the halos are that much narrower. The mesh is still valid, since the seams are
    /// checked, but may differ from that of a whole run.
    pub(crate) fn new_in(task: Task, layout: Layout, options: &Options, halo_share: f64) -> Result<Self> {
        let mut settings = Settings::new(options)?;
        settings.halo_share = halo_share;
        let mut checksum = crc32fast::Hasher::new();
        let mut add = |bytes: &[u8]| {
            checksum.update(bytes);
            Ok(())
        };
        wire::write(&layout, &mut add).and(wire::write(&settings, &mut add))?;
        let halo = (layout.tiles() == 1).then(|| Boxes::new(task, &[]).map(Arc::new)).transpose()?;
        let mut tiles = Vec::new();
        layout.tiles_near(&Aabb::EVERYWHERE, |_, core| {
            let (halo, due) = (halo.clone(), Some(Due::Mesh));
            tiles.push(Record { core, halo, outline: None, sweep: false, disputes: 0, round: 0, due });
        });
        let (options, run, awaited, cuts) = (options.clone(), checksum.finalize(), tiles.len(), task.buffer());
        let witnesses = task.buffer();
        Ok(Self {
            layout,
            options,
            settings,
            run,
            round: 1,
            tiles,
            awaited,
            cuts,
            witnesses,
            settled: None,
            failure: None,
        })
    }

    /// The layout that the run began with.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The tiles that have a job to do in this round, with its step. They may run in any order, or at once.
    ///
    /// In the last round every tile has a [`Step::Finish`], which needs no answer.
    pub fn pending(&self) -> impl Iterator<Item = (usize, Step)> + '_ {
        let step = |due: Due| match due {
            Due::Mesh => Step::Mesh,
            Due::Amend | Due::Cast => Step::Revise,
            Due::Finish => Step::Finish,
        };
        self.tiles.iter().enumerate().filter_map(move |(tile, record)| Some((tile, step(record.due?))))
    }

    /// The job of a tile that is [`pending`](Self::pending).
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) when it is not.
    pub fn job(&self, context: &Context, tile: usize) -> Result<Job> {
        Task::run(context, Stage::Extract, |task| self.job_in(task, tile))
    }

    pub(crate) fn job_in(&self, task: Task, tile: usize) -> Result<Job> {
        let (record, due) = self.due(tile)?;
        let amendments = || -> Result<Amendments> {
            let cuts = task.collect(self.cuts.iter().filter(|cut| record.sees(cut)).map(|cut| cut.ids))?;
            Ok(Amendments { cuts, sweep: record.sweep })
        };
        let work = match (due, &self.settled, &record.outline) {
            (Due::Cast, Some(settled), Some(outline)) => Work::Cast(settled.cast(task, tile, &outline.graph)?),
            (Due::Finish, Some(settled), Some(outline)) => {
                Work::Finish(settled.numbering(task, tile, &outline.graph, &self.options)?)
            }
            (Due::Amend, ..) => Work::Amend(amendments()?),
            _ => Work::Mesh(Meshing { halo: record.halo.clone(), amendments: amendments()? }),
        };
        let (frame, settings) = (self.layout.frame, self.settings);
        Ok(Job { stamp: self.stamp(tile), basis: record.round, frame, settings, core: record.core, work })
    }

    /// The other tiles whose points may be in the halo of `tile`, in order.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) when there is no such tile.
    pub fn neighbors(&self, tile: usize) -> Result<Vec<usize>> {
        Ok(self.overlaps(tile)?.map(|(other, _)| other).collect())
    }

    /// The [`neighbors`](Self::neighbors), each with a box around its share of the halo, in the caller's unit.
    pub(crate) fn overlaps(&self, tile: usize) -> Result<impl Iterator<Item = (usize, Aabb)>> {
        let (count, unit) = (self.tiles.len(), self.layout.frame.unit);
        let record = self.tiles.get(tile).ok_or_else(|| invalid(format!("there is no tile {tile} among {count}")))?;
        let mut shares = vec![Aabb::EMPTY; count];
        for region in record.halo.iter().flat_map(|halo| halo.all()) {
            self.layout.tiles_near(region, |other, core| {
                let (low, high) = (region.low.sup(&core.low) * unit, region.high.inf(&core.high) * unit);
                shares[other] = shares[other].union(&Aabb { low, high });
            });
        }
        Ok(shares.into_iter().enumerate().filter(move |&(other, share)| other != tile && share != Aabb::EMPTY))
    }

    /// Takes the [`summary`](super::Tile::summary) of a pending tile. The last one of a round starts the next.
    ///
    /// # Errors
    /// [`Format`](ErrorKind::Format) or [`InvalidArgument`](ErrorKind::InvalidArgument) when the summary is
    /// damaged or was not asked for, which changes nothing. [`NoSurface`](ErrorKind::NoSurface) when no tile
    /// has a face; that, like any failure to start the next round, ends the run.
    pub fn accept(&mut self, context: &Context, summary: &[u8]) -> Result<()> {
        Task::run(context, Stage::Extract, |task| self.accept_in(task, summary))
    }

    pub(crate) fn accept_in(&mut self, task: Task, summary: &[u8]) -> Result<()> {
        let Summary { stamp, news } = wire::decode(task, "summary", summary)?;
        let tile = stamp.tile as usize;
        if self.due(tile)?.1 == Due::Finish || stamp != self.stamp(tile) {
            return Err(invalid(format!("the summary of tile {tile} is from another round or run")));
        }
        news.require_sound(self.settled.as_ref().map_or(0, |settled| settled.parts.sums.len()))?;
        require(matches!(news, News::Crossed(_)) == self.settled.is_some())?;
        let record = &mut self.tiles[tile];
        match news {
            News::Guessed(guess) => {
                let both = task.collect(self.witnesses.iter().chain(guess.witnesses.iter()).copied())?;
                self.witnesses = view::witnesses(task, both.len(), &|at| Some(both[at]))?;
                record.widen(task, &guess.halo)?;
            }
            News::Lacks(boxes) => record.widen(task, &boxes)?,
            News::Meshed(outline) => record.outline = Some(outline),
            News::Crossed(parts) => self.settled.iter_mut().for_each(|settled| settled.parts.turn(&parts)),
        }
        (record.round, record.due) = (self.round, None);
        self.awaited -= 1;
        if self.awaited == 0 {
            self.round += 1;
            self.failure = self.plan(task).err();
            self.awaited = self.pending().count();
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// What became of the points, and the mesh's topology. It is known once the last round has begun.
    pub fn report(&self) -> Option<&Report> {
        self.settled.as_ref().filter(|_| self.tiles[0].due == Some(Due::Finish)).map(|settled| &settled.report)
    }

    /// Whether a tile owns any face of the mesh, once the last round has begun.
    pub fn has_faces(&self, tile: usize) -> bool {
        let outline = self.tiles.get(tile).and_then(|record| record.outline.as_ref());
        self.settled
            .as_ref()
            .zip(outline)
            .is_some_and(|(settled, outline)| settled.has_faces(tile, &outline.graph, &self.options))
    }

    fn stamp(&self, tile: usize) -> Stamp {
        Stamp { run: self.run, tile: tile as u32, round: self.round }
    }

    fn due(&self, tile: usize) -> Result<(&Record, Due)> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let due = self.tiles.get(tile).and_then(|record| Some((record, record.due?)));
        due.ok_or_else(|| invalid(format!("tile {tile} has no job to do in this round")))
    }

    /// Chooses the next round's jobs. Each question is asked only once those before it are settled.
    fn plan(&mut self, task: Task) -> Result<()> {
        let unit = self.layout.frame.unit;
        if let Some(at) = self.settings.viewpoint.filter(|_| !self.witnesses.is_empty()) {
            let witnesses = std::mem::replace(&mut self.witnesses, task.buffer());
            self.settings.is_sensor = Some(view::is_from(&(Point::from(at) / unit), witnesses.iter().copied()));
        }
        if let Some(settled) = &mut self.settled {
            settled.report.set_volume(&settled.parts, unit, &self.options);
            self.assign(Due::Finish, |_, _| true);
            return Ok(());
        }
        if self.assign(Due::Mesh, |_, record| record.outline.is_none()) {
            return Ok(());
        }
        let seams = Seams::new(task, &graphs(&self.tiles))?;
        seams.repeated_id().map_or(Ok(()), |id| Err(repeated_id(id)))?;
        self.widen_at_disputes(task, &seams)?;
        if self.assign(Due::Mesh, |_, record| record.outline.is_none()) {
            return Ok(());
        }
        match Parts::join(task, &graphs(&self.tiles), &seams)? {
            Finding::Unswept(tiles) => {
                tiles.iter().for_each(|&tile| self.tiles[tile].sweep = true);
                self.assign(Due::Amend, |tile, _| tiles.binary_search(&tile).is_ok());
            }
            Finding::Twisted(cuts) => {
                self.cuts.extend_from_slice(&cuts)?;
                self.assign(Due::Amend, |_, record| cuts.iter().any(|cut| record.sees(cut)));
            }
            Finding::Settled(parts) => {
                let outlines: Vec<&Outline> = self.tiles.iter().flat_map(|record| &record.outline).collect();
                let settled = Settled::new(task, parts, seams, &outlines, self.layout.frame, &self.options)?;
                let cast_into: Vec<bool> =
                    (0..).zip(&outlines).map(|(tile, outline)| settled.has_rays(tile, &outline.graph)).collect();
                self.settled = Some(settled);
                if !self.assign(Due::Cast, |tile, _| cast_into[tile]) {
                    self.assign(Due::Finish, |_, _| true);
                }
            }
        }
        Ok(())
    }

    /// Gives a job to the tiles that `needs` accepts, and tells whether there are any.
    fn assign(&mut self, due: Due, needs: impl Fn(usize, &Record) -> bool) -> bool {
        for (tile, record) in self.tiles.iter_mut().enumerate() {
            record.due = needs(tile, record).then_some(due);
        }
        self.pending().next().is_some()
    }

    /// Either of two tiles that disagree may be the one that is wrong, so both look further.
    fn widen_at_disputes(&mut self, task: Task, seams: &Seams) -> Result<()> {
        let mut wanted: Vec<Buffer<Aabb>> = self.tiles.iter().map(|_| task.buffer()).collect();
        for (viewer, seen) in seams.disputes(&graphs(&self.tiles)) {
            task.check()?;
            let width = |tile: usize| {
                DISPUTED_WIDTH * self.settings.halo_share * seen.spacing * 2f64.powi(self.tiles[tile].disputes)
            };
            let (place, mut parties) = (Aabb::at(seen.point), vec![viewer]);
            match seams.owner(seen.terminal.id) {
                Some((owner, _)) => parties.push(owner),
                // Removing noise may have moved the vertex out of its owner's box.
                None => self.layout.tiles_near(&place.grown(width(viewer) / 16.0), |tile, _| parties.push(tile)),
            }
            for tile in parties {
                if wanted[tile].last().is_none_or(|last| !last.holds(&place.grown(0.8 * width(tile)))) {
                    wanted[tile].push(place.grown(width(tile)))?;
                }
            }
        }
        for (tile, (record, boxes)) in
            self.tiles.iter_mut().zip(wanted).enumerate().filter(|(_, (_, boxes))| !boxes.is_empty())
        {
            if record.disputes == MOST_DISPUTES {
                let message = format!(
                    "tile {tile} disagrees with its neighbors at any halo; were they given the same points and ids?"
                );
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
            record.disputes += 1;
            record.widen(task, &boxes)?;
        }
        Ok(())
    }
}

impl Record {
    fn widen(&mut self, task: Task, boxes: &[Aabb]) -> Result<()> {
        let all = task.collect(self.halo.iter().flat_map(|halo| halo.all()).chain(boxes).copied())?;
        (self.halo, self.outline) = (Some(Arc::new(Boxes::new(task, &all)?)), None);
        Ok(())
    }

    fn sees(&self, cut: &Cut) -> bool {
        let place = Aabb::at(cut.point);
        self.core.holds(&place) || self.halo.as_ref().is_some_and(|halo| halo.covers(&place))
    }
}

/// The graphs of all tiles, once each has one.
fn graphs(tiles: &[Record]) -> Vec<&Graph> {
    tiles.iter().flat_map(|record| &record.outline).map(|outline| &outline.graph).collect()
}
