//! Relabels tetrahedra until the envelope is a manifold.
//!
//! Around a point the cells fall into regions that are in and regions that are out. The envelope is a
//! manifold there, and along the point's edges, when there are at most two. Where there are more, the
//! move that costs the least area is made. A cell can be carved away only a few times, and filling the
//! whole star always works, so this ends.

use super::{Areas, Solid};
use crate::delaunay::kernel::{CellId, Star};
use crate::error::Result;
use crate::runtime::{Buffer, Task, ranges, sort_by};

/// How often one cell may be taken out of the solid.
const CARVINGS: u8 = 2;

/// The points in one job.
const POINTS_A_JOB: usize = 1 << 12;

/// Mends every pinch, given that at first there is none but at `suspect` points.
pub(super) fn remove(task: Task, solid: &mut Solid, suspect: impl Fn(u32) -> bool + Sync) -> Result<()> {
    let (points, delaunay) = (solid.marks.points, solid.marks.delaunay);
    let mut queued = task.filled(points.len(), false)?;
    task.for_each(ranges(points.len(), POINTS_A_JOB).zip(queued.chunks_mut(POINTS_A_JOB)), |(vertices, queued)| {
        let mut regions = Regions::new(task);
        for (vertex, queued) in (vertices.start as u32..).zip(queued).filter(|&(vertex, _)| suspect(vertex)) {
            task.check()?;
            *queued = regions.find(solid, vertex)? > 2;
        }
        Ok(())
    })?;
    let mut pending = task.collect((0..points.len() as u32).filter(|&vertex| queued[vertex as usize]))?;
    let mut mender = Mender {
        task,
        areas: Areas::new(points, delaunay),
        carved: task.filled(delaunay.finite_cells(), 0)?,
        regions: Regions::new(task),
        trial: task.buffer(),
        best: task.buffer(),
    };
    while !pending.is_empty() {
        let mut disturbed = task.buffer();
        for &vertex in pending.iter() {
            while mender.regions.find(solid, vertex)? > 2 {
                task.check()?;
                for &cell in mender.make_best_move(solid, vertex)? {
                    for corner in delaunay.vertices(cell) {
                        if !std::mem::replace(&mut queued[corner as usize], true) {
                            disturbed.push(corner)?;
                        }
                    }
                }
            }
            queued[vertex as usize] = false;
        }
        task.sort_by(&mut disturbed, &u32::cmp)?;
        pending = disturbed;
    }
    Ok(())
}

/// The cells around one point, grouped into connected regions of one label.
struct Regions {
    star: Star,
    /// Each cell and its region, sorted by cell.
    cells: Buffer<(CellId, u32)>,
    /// The cells again, region after region.
    members: Buffer<CellId>,
    /// Where each region ends in `members`.
    ends: Buffer<usize>,
}

impl Regions {
    const NONE: u32 = u32::MAX;

    fn new(task: Task) -> Self {
        Self { star: Star::new(task), cells: task.buffer(), members: task.buffer(), ends: task.buffer() }
    }

    /// Finds the regions around `vertex`, and gives their number.
    fn find(&mut self, solid: &Solid, vertex: u32) -> Result<usize> {
        self.cells.truncate(0);
        self.cells.extend(solid.marks.delaunay.star(vertex, &mut self.star)?.iter().map(|&cell| (cell, Self::NONE)))?;
        sort_by(&mut self.cells, Ord::cmp);
        self.members.truncate(0);
        self.ends.truncate(0);
        for seed in 0..self.cells.len() {
            let (region, mut next) = (self.ends.len() as u32, self.members.len());
            if self.cells[seed].1 != Self::NONE {
                continue;
            }
            self.cells[seed].1 = region;
            self.members.push(self.cells[seed].0)?;
            while let Some(&cell) = self.members.get(next) {
                for beyond in beside(solid, cell, vertex) {
                    let place = self.place(beyond);
                    if self.cells[place].1 == Self::NONE && solid.inside[beyond.index()] == solid.inside[cell.index()] {
                        self.cells[place].1 = region;
                        self.members.push(beyond)?;
                    }
                }
                next += 1;
            }
            self.ends.push(next)?;
        }
        Ok(self.ends.len())
    }

    fn place(&self, cell: CellId) -> usize {
        self.cells.partition_point(|entry| entry.0 < cell)
    }

    fn each(&self) -> impl Iterator<Item = &[CellId]> {
        self.ends.iter().scan(0, |start, &end| Some(&self.members[std::mem::replace(start, end)..end]))
    }

    /// Whether relabelling `cell` would join two regions of the other label.
    fn is_bridge(&self, solid: &Solid, cell: CellId, vertex: u32) -> bool {
        let own = self.cells[self.place(cell)].1;
        let [a, b, c] = beside(solid, cell, vertex).map(|beyond| self.cells[self.place(beyond)].1);
        [(a, b), (b, c), (c, a)].iter().any(|&(first, second)| first != second && first != own && second != own)
    }
}

/// The three neighbors of `cell` that share `vertex`.
fn beside(solid: &Solid, cell: CellId, vertex: u32) -> [CellId; 3] {
    let (corner, neighbors) = (solid.marks.delaunay.corner_of(cell, vertex), solid.marks.delaunay.neighbors(cell));
    [1, 2, 3].map(|step| neighbors[corner ^ step].cell())
}

struct Mender<'a> {
    task: Task<'a>,
    areas: Areas<'a>,
    /// How often each finite cell has been taken out.
    carved: Buffer<u8>,
    regions: Regions,
    trial: Buffer<CellId>,
    best: Buffer<CellId>,
}

impl Mender<'_> {
    /// Relabels a whole region, or one cell between two, or all that is out. Gives the cells relabelled.
    fn make_best_move(&mut self, solid: &mut Solid, vertex: u32) -> Result<&[CellId]> {
        let delaunay = solid.marks.delaunay;
        let finite = |cell: &CellId| !delaunay.is_infinite(*cell);
        self.trial.truncate(0);
        self.trial
            .extend(self.regions.members.iter().copied().filter(|cell| finite(cell) && !solid.inside[cell.index()]))?;
        let bridges = self.regions.members.chunks(1).filter(|cell| self.regions.is_bridge(solid, cell[0], vertex));
        let moves = self.task.collect(self.regions.each().chain(bridges).chain([&*self.trial]))?;
        let mut least = None;
        for cells in moves.iter().copied().filter(|cells| cells.iter().all(finite)) {
            if cells.iter().any(|cell| solid.inside[cell.index()] && self.carved[cell.index()] == CARVINGS) {
                continue;
            }
            let name = cells.iter().map(|&cell| delaunay.sorted_vertices(cell)).min();
            let rank = Some((cost(solid, self.areas, cells), cells.len(), name));
            if least.is_none() || rank < least {
                least = rank;
                self.best.truncate(0);
                self.best.extend_from_slice(cells)?;
            }
        }
        for cell in self.best.iter() {
            self.carved[cell.index()] += u8::from(solid.inside[cell.index()]);
            solid.inside[cell.index()] ^= true;
        }
        Ok(&self.best)
    }
}

/// What relabelling `cells` would add to the area of the envelope that is not surface, and of the surface
/// that is not envelope.
fn cost(solid: &mut Solid, areas: Areas, cells: &[CellId]) -> i128 {
    let mut total = 0;
    for cell in cells {
        for facet in (0..4).map(|corner| cell.facet(corner)) {
            let area = i128::from(areas.of_facet(facet));
            total += if solid.is_envelope(facet) == solid.marks.is_face(facet) { area } else { -area };
        }
        solid.inside[cell.index()] ^= true;
    }
    cells.iter().for_each(|cell| solid.inside[cell.index()] ^= true);
    total
}
