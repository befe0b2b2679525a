//! The two farthest vertices of each Voronoi cell (Amenta and Bern 1999).

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};

use super::diagram::{CELLS_A_JOB, Voronoi};
use crate::cloud::flatness::wide_triangle_normal;
use crate::cloud::{Entry, PointTree, Sorted};
use crate::delaunay::kernel::{CellId, INFINITE};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::runtime::{Buffer, Task, ranges};

/// Unit normals are summed as integers of this scale, 2³¹, whose sum does not depend on their order.
const FIXED_POINT: f64 = (1_u64 << 31) as f64;

/// The nearest pole may be missed for one this many times as far. On a sphere or a tube, a great many
/// are equally near, and an exact search would visit them all.
const NEAREST_SLACK: f64 = 1.01;

/// The poles of every point.
#[derive(Debug)]
pub(crate) struct Poles {
    /// Unit vectors towards the positive poles. On a flat cloud, the normal of its plane.
    pub vectors: Buffer<Point>,
    cells: Buffer<[Option<CellId>; 2]>,
}

impl Poles {
    pub fn new(task: Task, voronoi: Voronoi) -> Result<Self> {
        let count = voronoi.points.len();
        if voronoi.is_flat {
            let vectors = task.filled(count, wide_triangle_normal(voronoi.points))?;
            return Ok(Self { vectors, cells: task.filled(count, [None; 2])? });
        }
        let hull = hull_directions(task, voronoi)?;
        let positive = farthest(task, voronoi, |_, _| true)?;
        let positive = |vertex: usize| positive[vertex].cell().filter(|_| !hull[vertex].on_hull.load(Relaxed));
        let vectors = task.tabulate(count, |vertex| {
            let vector = match positive(vertex) {
                Some(cell) => voronoi.center_from(cell, vertex as u32),
                None => Point::from_fn(|axis, _| hull[vertex].sum[axis].load(Relaxed) as f64),
            };
            vector.try_normalize(0.0).unwrap_or_else(Point::z)
        })?;
        let is_behind = |cell, vertex| voronoi.center_from(cell, vertex).dot(&vectors[vertex as usize]) < 0.0;
        let negative = farthest(task, voronoi, is_behind)?;
        let cells = task.tabulate(count, |vertex| [positive(vertex), negative[vertex].cell()])?;
        Ok(Self { vectors, cells })
    }

    /// The cells whose circumcenters are the positive and the negative pole. A point on the hull has no
    /// finite positive pole.
    #[inline]
    pub fn cells(&self, vertex: u32) -> [Option<CellId>; 2] {
        self.cells[vertex as usize]
    }

    /// The vectors from a point to its positive and its negative pole.
    #[inline]
    pub fn offsets(&self, voronoi: Voronoi, vertex: u32) -> [Option<Point>; 2] {
        self.cells(vertex).map(|cell| cell.map(|cell| voronoi.center_from(cell, vertex)))
    }
}

/// All finite poles, for searching.
pub(crate) struct PoleTree {
    /// A point of the cloud. The poles are relative to it, so they round alike after any exact shift.
    pub origin: Point,
    pub poles: Buffer<Point>,
    pub tree: PointTree,
}

impl PoleTree {
    /// Gives nothing if there is no finite pole.
    pub fn new(task: Task, voronoi: Voronoi, poles: &Poles) -> Result<Option<Self>> {
        let middle = (voronoi.points.len() / 2) as u32;
        // A pole that several points share is entered by the first of them.
        let entries = task.gather(voronoi.points.len(), |vertex, entries| {
            for cell in poles.cells(vertex as u32).into_iter().flatten() {
                let has_it = |corner: &u32| poles.cells(*corner).contains(&Some(cell));
                if voronoi.delaunay.sorted_vertices(cell).into_iter().find(has_it) == Some(vertex as u32) {
                    entries.push(Entry { point: voronoi.center_from(cell, middle), source: vertex as u32 })?;
                }
            }
            Ok(())
        })?;
        if entries.is_empty() {
            return Ok(None);
        }
        let Sorted { points: poles, tree, .. } = Sorted::of(task, &entries)?;
        Ok(Some(Self { origin: *voronoi.point(middle), poles, tree }))
    }

    /// The place in `poles` of a pole that is nearest to `point` but for [`NEAREST_SLACK`], and its distance.
    /// The search is quickest when `guess` is the answer for a point close by.
    pub fn nearest(&self, point: &Point, guess: usize) -> (usize, f64) {
        let target = Aabb::at(point - self.origin);
        let measure = |index: usize| (index, (self.poles[index] - target.low).norm_squared());
        let best = Cell::new(measure(guess));
        self.tree.descend(
            |node| self.tree.bounds(node).gap2(&target) * NEAREST_SLACK.powi(2) < best.get().1,
            |leaf| best.set(self.tree.span(leaf).map(measure).fold(best.get(), |a, b| if b.1 < a.1 { b } else { a })),
        );
        (best.get().0, best.get().1.sqrt())
    }
}

#[derive(Default)]
struct HullDirection {
    on_hull: AtomicBool,
    sum: [AtomicI64; 3],
}

/// The sum of the outward normals of the hull faces at each point.
fn hull_directions(task: Task, voronoi: Voronoi) -> Result<Buffer<HullDirection>> {
    let delaunay = voronoi.delaunay;
    let directions = task.tabulate(voronoi.points.len(), |_| HullDirection::default())?;
    task.for_each(ranges(delaunay.cell_count() - delaunay.finite_cells(), CELLS_A_JOB), |range| {
        for cell in range.map(|index| CellId::new(delaunay.finite_cells() + index)) {
            for corner in delaunay.vertices(cell).into_iter().filter(|&corner| corner != INFINITE) {
                let direction = &directions[corner as usize];
                direction.on_hull.store(true, Relaxed);
                for (sum, part) in direction.sum.iter().zip(&voronoi.center_from(cell, corner)) {
                    sum.fetch_add((part * FIXED_POINT) as i64, Relaxed);
                }
            }
        }
        Ok(())
    })?;
    Ok(directions)
}

/// The leading half of a cell's squared radius, above one more than its number. Zero stands for none.
#[derive(Default)]
struct Farthest(AtomicU64);

impl Farthest {
    fn cell(&self) -> Option<CellId> {
        Self::unpack(self.0.load(Relaxed))
    }

    #[inline]
    fn unpack(packed: u64) -> Option<CellId> {
        (packed as u32 as usize).checked_sub(1).map(CellId::new)
    }
}

/// For each point, the finite cell of greatest radius among those at it that `allowed` accepts. Radii
/// that agree to six digits tie, and the corners decide.
fn farthest(task: Task, voronoi: Voronoi, allowed: impl Fn(CellId, u32) -> bool + Sync) -> Result<Buffer<Farthest>> {
    let delaunay = voronoi.delaunay;
    let best = task.tabulate(voronoi.points.len(), |_| Farthest::default())?;
    voronoi.for_each_cell(task, |cell| {
        let size = voronoi.radius2(cell).to_bits() >> 32;
        let wins_tie = |other| delaunay.sorted_vertices(cell) < delaunay.sorted_vertices(other);
        let beats =
            |held: u64| size > held >> 32 || (size == held >> 32 && Farthest::unpack(held).is_none_or(wins_tie));
        for corner in delaunay.vertices(cell) {
            let best = &best[corner as usize].0;
            if beats(best.load(Relaxed)) && allowed(cell, corner) {
                let packed = size << 32 | (cell.index() as u64 + 1);
                // It fails only when another thread has found a better cell.
                let _ = best.fetch_update(Relaxed, Relaxed, |held| beats(held).then_some(packed));
            }
        }
    })?;
    Ok(best)
}
