//! What a tile tells the join.

use super::job::Stamp;
use super::soundness::{are_counts, is_place, require, require_graph};
use super::wire::{wire_enum, wire_struct};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::mesh::Report;
use crate::methods::Tally;
use crate::orient::Graph;
use crate::runtime::Buffer;

#[derive(Debug)]
pub(super) struct Summary {
    pub stamp: Stamp,
    pub news: News,
}

#[derive(Debug)]
pub(super) enum News {
    /// The halo was too thin, and should have these boxes too.
    Lacks(Buffer<Aabb>),
    Meshed(Outline),
    /// The parts whose rays cross others an odd number of times in the tile.
    Crossed(Buffer<u32>),
    Guessed(Guess),
}

/// What a tile learns from its own points alone.
#[derive(Debug)]
pub(super) struct Guess {
    pub halo: Buffer<Aabb>,
    /// The points by which a viewpoint is judged, if there is one.
    pub witnesses: Buffer<Point>,
}

#[derive(Debug)]
pub(super) struct Outline {
    pub counts: Counts,
    pub graph: Graph,
}

/// What became of a tile's own points.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub read: usize,
    pub skipped: usize,
    /// Those that were neither skipped nor merged.
    pub distinct: usize,
    pub tally: Tally,
    /// Whether the tile left out the normals, since their signs are random.
    pub has_random_normals: bool,
}

wire_struct!(Summary { stamp, news });
wire_enum!(News { 0 => Lacks, 1 => Meshed, 2 => Crossed, 3 => Guessed });
wire_struct!(Guess { halo, witnesses });
wire_struct!(Outline { counts, graph });
wire_struct!(Counts { read, skipped, distinct, tally, has_random_normals });

impl News {
    /// Requires what came as bytes to fit a run whose mesh has this many `parts` so far.
    pub fn require_sound(&self, parts: usize) -> Result<()> {
        let are_boxes = |boxes: &[Aabb]| boxes.iter().all(|it| it.low.iter().chain(&it.high).all(|at| !at.is_nan()));
        match self {
            Self::Lacks(boxes) => require(are_boxes(boxes)),
            Self::Guessed(guess) => require(are_boxes(&guess.halo) && guess.witnesses.iter().all(is_place)),
            Self::Crossed(crossed) => require(crossed.iter().all(|&part| (part as usize) < parts)),
            Self::Meshed(Outline { counts: Counts { read, skipped, distinct, tally, .. }, graph }) => {
                let Tally { corners, stuck, outliers, fused, moved, noisy, .. } = *tally;
                require(are_counts(&[*read, *skipped, *distinct, corners / 8, stuck, outliers, fused, moved, noisy]))?;
                require(skipped + distinct <= *read).and(require_graph(graph))
            }
        }
    }
}

impl Counts {
    /// Starts a report with the figures of all tiles' points, and gives the sum of their tallies.
    pub fn report(outlines: &[&Outline]) -> (Report, Tally) {
        let all = || outlines.iter().map(|outline| &outline.counts);
        let sum = |figure: fn(&Self) -> usize| all().map(figure).sum::<usize>();
        let report = Report {
            points_read: sum(|counts| counts.read),
            points_skipped: sum(|counts| counts.skipped),
            points_merged: sum(|counts| counts.read - counts.skipped - counts.distinct),
            ..Report::default()
        };
        (report, all().fold(Tally::default(), |sum, counts| sum.add(counts.tally)))
    }
}
