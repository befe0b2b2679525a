//! A tile's state between rounds.

use std::sync::Arc;

use super::engine::{self, Outcome};
use super::excerpt::Excerpt;
use super::faults::invalid;
use super::job::{Amendments, Job, Stamp, Step, Work};
use super::piece::Piece;
use super::soundness::{is_place, require, require_labels};
use super::stored::Input;
use super::summary::{Counts, News, Outline, Summary};
use super::wire::{self, wire_struct};
use crate::error::{Error, Result};
use crate::orient::{Graph, Share, outward};
use crate::points::Points;
use crate::runtime::{Buffer, Context, Parent, Stage, Task};

/// The result of a tile's latest job. It never changes, so a job that failed or was lost can be run again.
#[derive(Debug)]
pub struct Tile {
    stamp: Stamp,
    summary: Buffer<u8>,
    /// There is none while the halo is too thin.
    state: Option<State>,
}

#[derive(Clone, Debug)]
struct State {
    counts: Counts,
    /// There is none when the points make no triangle.
    excerpt: Option<Arc<Excerpt>>,
    /// See [`Graph::new`].
    labels: Arc<Buffer<Parent>>,
    /// See [`Graph::swept`].
    swept: bool,
}

wire_struct!(Tile { stamp, summary, state });
wire_struct!(State { counts, excerpt, labels, swept });

impl Tile {
    /// Carries out a [`Step::Mesh`].
    ///
    /// `points` must include every point of the cloud that the job [`wants`](Job::wants), in any order. `ids`
    /// names each of them, alike in all tiles. With its index in the whole cloud as each point's id, repeated
    /// points merge into the same one as in a whole run.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) when the job is of another step, an id repeats,
    /// or the points are not in the precision of the layout's sample.
    pub fn mesh<'a>(context: &Context, job: &Job, points: impl Into<Points<'a>>, ids: &[u64]) -> Result<Self> {
        let points = points.into();
        Task::run(context, Stage::Filter, |task| {
            require_fit(job, points, ids)?;
            match job.has_halo().then(|| engine::by_id(task, points, ids)).transpose()?.flatten() {
                Some((input, ids)) => Self::mesh_in(task, job, input, &ids),
                None => Self::mesh_in(task, job, Input::Lent(points), ids),
            }
        })
    }

    /// The ids are distinct, and equal points are in their order.
    pub(crate) fn mesh_in(task: Task, job: &Job, input: Input, ids: &[u64]) -> Result<Self> {
        let Work::Mesh(meshing) = &job.work else { return Err(wrong_step(job)) };
        let Some(halo) = &meshing.halo else {
            return Self::new(task, job, News::Guessed(engine::guess(task, job, input.view().positions)?), None);
        };
        match engine::mesh(task, job, halo, input, ids)? {
            Outcome::Lacks(boxes) => Self::new(task, job, News::Lacks(boxes), None),
            Outcome::Meshed(counts, excerpt) => {
                Self::amended(task, job, counts, excerpt.map(Arc::new), &meshing.amendments)
            }
        }
    }

    /// Whether the halo was too thin to mesh the tile, as it is in the first round. The join then asks for the
    /// tile again, with a wider one.
    pub fn needs_wider_halo(&self) -> bool {
        self.state.is_none()
    }

    /// What [`Join::accept`](super::Join::accept) needs to know. Its size follows the length of the tile's seams.
    pub fn summary(&self) -> &[u8] {
        &self.summary
    }

    /// Carries out a [`Step::Revise`], and gives the tile's next state.
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) when the job is of another step or tile, or this is
    /// not the tile's latest state.
    pub fn revise(&self, context: &Context, job: &Job) -> Result<Self> {
        Task::run(context, Stage::Extract, |task| self.revise_in(task, job))
    }

    pub(crate) fn revise_in(&self, task: Task, job: &Job) -> Result<Self> {
        let state = self.state_for(job)?;
        match &job.work {
            Work::Amend(amendments) => Self::amended(task, job, state.counts, state.excerpt.clone(), amendments),
            Work::Cast(cast) => {
                let cross = |share: Share| {
                    require_labels(task, share, &state.labels, cast.closed.len())?;
                    require(cast.rays.iter().all(|ray| is_place(&ray.start)))?;
                    outward::crossed(task, share, &state.labels, &cast.closed, &cast.rays)
                };
                let crossed =
                    state.excerpt.as_ref().map_or(Ok(task.buffer()), |excerpt| excerpt.with_share(task, cross))?;
                Self::new(task, job, News::Crossed(crossed), Some(state.clone()))
            }
            _ => Err(wrong_step(job)),
        }
    }

    /// Carries out a [`Step::Finish`], and gives the tile's share of the mesh.
    ///
    /// # Errors
    /// As for [`revise`](Self::revise).
    pub fn finish(&self, context: &Context, job: &Job) -> Result<Piece> {
        Task::run(context, Stage::Extract, |task| self.finish_in(task, job, true))
    }

    /// Without normals, the piece's array of them is empty.
    pub(crate) fn finish_in(&self, task: Task, job: &Job, with_normals: bool) -> Result<Piece> {
        let (state, Work::Finish(numbering)) = (self.state_for(job)?, &job.work) else { return Err(wrong_step(job)) };
        let is_clockwise = with_normals.then_some(job.settings.reverse_winding);
        let Some(excerpt) = &state.excerpt else { return Ok(Piece::empty(task)) };
        let fused = excerpt.fused.clone();
        let labels = (&state.labels[..], state.swept);
        excerpt.with_share(task, |share: Share| Piece::new(task, share, fused, labels, numbering, is_clockwise))
    }

    /// The tile as bytes, for another process or a disk: about 80 for each point of the tile and its halo.
    pub fn to_bytes(&self, context: &Context) -> Result<Vec<u8>> {
        wire::to_bytes(context, "tile", self)
    }

    /// Undoes [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// [`Format`](crate::ErrorKind::Format) when the bytes are damaged, or from another version.
    pub fn from_bytes(context: &Context, bytes: &[u8]) -> Result<Self> {
        Task::run(context, Stage::Read, |task| {
            let tile: Self = wire::decode(task, "tile", bytes)?;
            if let Some(State { excerpt: Some(excerpt), labels, .. }) = &tile.state {
                require(labels.len() == excerpt.cloud.len())?;
                excerpt.require_sound(task)?;
            }
            Ok(tile)
        })
    }

    #[cfg(feature = "io")]
    pub(crate) fn write(&self, drain: wire::Drain) -> Result<()> {
        wire::write(self, drain)
    }

    #[cfg(feature = "io")]
    pub(crate) fn read(task: Task, feed: wire::Feed) -> Result<Self> {
        wire::read(task, feed)
    }

    fn new(task: Task, job: &Job, news: News, state: Option<State>) -> Result<Self> {
        Ok(Self {
            stamp: job.stamp,
            summary: wire::encode(task, "summary", &Summary { stamp: job.stamp, news })?,
            state,
        })
    }

    fn amended(
        task: Task,
        job: &Job,
        counts: Counts,
        mut excerpt: Option<Arc<Excerpt>>,
        amendments: &Amendments,
    ) -> Result<Self> {
        if let Some(excerpt) = excerpt.as_mut().filter(|_| !amendments.cuts.is_empty()) {
            *excerpt = Arc::new(excerpt.without(task, &amendments.cuts)?);
        }
        let (graph, labels) = match &excerpt {
            Some(excerpt) => excerpt
                .with_share(task, |share| Graph::new(task, share, &excerpt.added, amendments.sweep, job.viewpoint()))?,
            None => (Graph::empty(task), task.buffer()),
        };
        let state = State { counts, excerpt, labels: Arc::new(labels), swept: graph.swept };
        Self::new(task, job, News::Meshed(Outline { counts, graph }), Some(state))
    }

    fn state_for(&self, job: &Job) -> Result<&State> {
        self.state.as_ref().filter(|_| self.stamp == Stamp { round: job.basis, ..job.stamp }).ok_or_else(|| {
            let (ours, theirs) = (self.stamp, job.stamp);
            invalid(if ours.run != theirs.run {
                "the job and the tile are from different runs".into()
            } else {
                format!(
                    "the job is for tile {} as of round {}, not tile {} of round {}",
                    theirs.tile, job.basis, ours.tile, ours.round
                )
            })
        })
    }
}

/// Requires `job` to take points, and these to be whole and of its precision.
fn require_fit(job: &Job, points: Points, ids: &[u64]) -> Result<()> {
    if job.step() != Step::Mesh {
        return Err(wrong_step(job));
    }
    let len = points.positions.len();
    let [normals, sensors] = [points.normals, points.sensors].map(|channel| channel.map_or(len, |all| all.len()));
    for (name, count) in [("ids", ids.len()), ("normals", normals), ("sensors", sensors)] {
        if count != len {
            return Err(invalid(format!("there are {count} {name} for {len} points")));
        }
    }
    if points.positions.precision() != job.frame.precision {
        return Err(invalid("the points are not in the precision of the sample that made the layout".into()));
    }
    Ok(())
}

fn wrong_step(job: &Job) -> Error {
    invalid(format!("the job's step is {:?}, which another call carries out", job.step()))
}
