//! What a tile tells the join.

use super::job::Stamp;
use super::wire::{wire_enum, wire_struct};
use crate::extract::tiled::Graph;
use crate::geometry::Aabb;
use crate::mesh::Report;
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
}

#[derive(Debug)]
pub(super) struct Outline {
    pub tally: Tally,
    pub graph: Graph,
}

/// What became of a tile's own points.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub read: usize,
    pub skipped: usize,
    /// Those that were neither skipped nor merged.
    pub distinct: usize,
    pub moved: usize,
    pub outliers: usize,
    pub noisy: usize,
    /// The sum of the noisy points' deviations, in the caller's unit.
    pub noise: f64,
    /// The faces in their agreed umbrellas.
    pub corners: usize,
}

wire_struct!(Summary { stamp, news });
wire_enum!(News { 0 => Lacks, 1 => Meshed, 2 => Crossed });
wire_struct!(Outline { tally, graph });
wire_struct!(Tally { read, skipped, distinct, moved, outliers, noisy, noise, corners });

impl Tally {
    /// Completes a report that has only the figures of the mesh.
    pub fn report(tallies: &[Self], mesh: Report) -> Report {
        let sum = |figure: fn(&Self) -> usize| tallies.iter().map(figure).sum::<usize>();
        let (points_read, points_skipped) = (sum(|tally| tally.read), sum(|tally| tally.skipped));
        let (distinct, outliers) = (sum(|tally| tally.distinct), sum(|tally| tally.outliers));
        Report {
            points_read,
            points_skipped,
            points_merged: points_read - points_skipped - distinct,
            outliers,
            points_moved: sum(|tally| tally.moved),
            noise: tallies.iter().fold(0.0, |sum, tally| sum + tally.noise) / sum(|tally| tally.noisy).max(1) as f64,
            points_unused: distinct.saturating_sub(mesh.vertices + outliers),
            faces_dropped: (sum(|tally| tally.corners) / 3 + mesh.faces_added).saturating_sub(mesh.faces),
            ..mesh
        }
    }
}
