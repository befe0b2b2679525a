//! Inserts all points, in rounds and on all threads.
//!
//! Each round is a sample eight times as dense as the last, taken in spatial order (Amenta, Choi and Rote
//! 2003). The threads share one triangulation. A point that meets another thread's claim waits for the
//! next pass over the round, so no thread ever blocks.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::{Simd, dispatch};

use super::cell::{Cell, CellId, INFINITE, MAX_CELLS, glue};
use super::insert::{BLOCK, Inserter, Setback, Store};
use super::sites::{Claims, MAX_WORKERS, Sites};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Point, exact};
use crate::runtime::{Buffer, Task};

/// A round holds 2^this times as many points as the one before it.
const ROUND_BITS: u32 = 3;

/// The consecutive points that a worker takes at a time.
const RUN: usize = 2048;

/// The insertions for which a worker keeps its claims.
const EPOCH_LENGTH: usize = 128;

/// The cells allowed for each point, beyond [`FREE_CELLS`]. Scans and volumes have about 7, and a million
/// points on a torus 19; points along curves can have as many as there are points.
const MAX_CELLS_PER_POINT: usize = 100;

/// The cells allowed to any cloud, so that a small one is never refused.
const FREE_CELLS: usize = 1 << 21;

/// The cells for each point that are expected before any have been counted.
const USUAL_CELLS_PER_POINT: f64 = 7.0;

/// The cells of the triangulation, in no order and with vacant ones among them. If the points are
/// coplanar, the second result is true and one more vertex, `points.len()`, stands off their plane.
pub(super) fn triangulate(task: Task, points: &[Point]) -> Result<(Buffer<Cell>, bool)> {
    let (seed, apex) = seed(task, points)?;
    // Every cell of a flat cloud has the apex, so only one thread could work at a time.
    let threads = if apex.is_some() { 1 } else { task.threads().min(MAX_WORKERS).min(points.len().div_ceil(RUN)) };
    let workers = (0..threads).map(|_| Ok(Worker { inserter: Inserter::new(task)?, postponed: task.buffer() }));
    let mut builder = Builder {
        sites: Sites::new(task, points, apex, threads)?,
        cells: first_cells(task, seed)?,
        reserved: 0,
        taken: AtomicUsize::new(5),
        workers: workers.collect::<Result<_>>()?,
        inserted: AtomicUsize::new(4),
        total: points.len(),
        density: USUAL_CELLS_PER_POINT,
    };
    let first = points.len().ilog2().saturating_sub(4) / ROUND_BITS;
    for round in (0..=first).rev() {
        let pending = task.gather(points.len(), |index, found| {
            // Multiples of the golden ratio spread each round evenly along the order.
            let depth = (index as u32).wrapping_mul(0x9e37_79b9).leading_zeros() / ROUND_BITS;
            if depth.min(first) == round && !seed.contains(&(index as u32)) { found.push(index as u32) } else { Ok(()) }
        })?;
        builder.insert_round(task, pending)?;
    }
    builder.cells.truncate(builder.taken.into_inner());
    Ok((builder.cells, apex.is_some()))
}

/// A positive tetrahedron to start from and, if there is none among the points, its last vertex.
fn seed(task: Task, points: &[Point]) -> Result<([u32; 4], Option<Point>)> {
    let find = |wanted: &dyn Fn(&Point) -> bool| {
        for (run, points) in points.chunks(RUN).enumerate() {
            task.check()?;
            if let Some(index) = points.iter().position(wanted) {
                return Ok(Some(run * RUN + index));
            }
        }
        Ok::<_, Error>(None)
    };
    let on_a_line = || Error::new(ErrorKind::Collinear, format!("all {} points lie on one line", points.len()));
    let [a, b, ..] = points else { return Err(on_a_line()) };
    let third = find(&|point| !exact::collinear(a, b, point))?.ok_or_else(on_a_line)?;
    let c = &points[third];
    let (fourth, apex) = match find(&|point| exact::orient3d(a, b, c, point).is_ne())? {
        Some(fourth) => (fourth, None),
        None => {
            let axis = exact::facing_axis(a, b, c).ok_or_else(on_a_line)?;
            (points.len(), Some(a + axis * (b - a).amax().max(4.0 * f64::EPSILON * a.dot(&axis).abs())))
        }
    };
    let positive = exact::orient3d(a, b, c, &apex.unwrap_or_else(|| points[fourth])).is_gt();
    Ok(([u32::from(!positive), u32::from(positive), third as u32, fourth as u32], apex))
}

/// The tetrahedron `seed`, and an infinite cell on each of its faces.
fn first_cells(task: Task, seed: [u32; 4]) -> Result<Buffer<Cell>> {
    let cells = task.tabulate(5, |_| Cell::vacant())?;
    cells[0].set_vertices(seed);
    for corner in 0..4 {
        // No face starts with the last corner, which may be the apex of a flat cloud.
        let [a, b, c] = cells[0].triangle(corner);
        cells[corner + 1].set_vertices([a, b, c, INFINITE]);
    }
    // Two of these cells share all but one vertex, and meet in the face opposite it.
    let facing = |of: usize, to: usize| {
        let corner = cells[of].vertices().iter().position(|vertex| !cells[to].vertices().contains(vertex));
        CellId::new(of).facet(corner.unwrap_or_default())
    };
    (0..5).for_each(|a| (0..a).for_each(|b| glue(&cells, facing(a, b), facing(b, a))));
    Ok(cells)
}

struct Builder {
    sites: Sites,
    cells: Buffer<Cell>,
    /// The cells that `cells` has room for.
    reserved: usize,
    taken: AtomicUsize,
    workers: Vec<Worker>,
    inserted: AtomicUsize,
    total: usize,
    /// The cells for each point at the end of the last round.
    density: f64,
}

#[repr(align(128))]
struct Worker {
    inserter: Inserter,
    postponed: Buffer<u32>,
}

impl Builder {
    fn insert_round(&mut self, task: Task, mut pending: Buffer<u32>) -> Result<()> {
        let limit = FREE_CELLS + MAX_CELLS_PER_POINT * (self.inserted.load(Relaxed) + pending.len());
        // The triangulation may shrink during a round, and workers hold cells that they do not use.
        let most = (limit + limit / 4).min(MAX_CELLS);
        let mut threads = self.workers.len();
        let mut growth = self.cells.len() / 64;
        while !pending.is_empty() {
            let expected = (pending.len() as f64 * self.density) as usize + 2 * BLOCK * threads;
            self.grow(task, (self.taken.load(Relaxed) + expected).min(most))?;
            threads = threads.min(pending.len().div_ceil(RUN));
            let full = self.pass(task, &pending, threads)?;
            let before = pending.len();
            pending.truncate(0);
            for worker in &mut self.workers {
                pending.extend_from_slice(&worker.postponed)?;
                worker.postponed.truncate(0);
            }
            task.sort_by(&mut pending, &u32::cmp)?;
            if full && self.cells.len() >= most {
                return Err(self.too_large());
            } else if full {
                growth = 2 * growth + BLOCK;
                self.grow(task, (self.cells.len() + growth).min(most))?;
            } else if pending.len() > before / 2 {
                threads = threads.div_ceil(2);
            }
        }
        let spare: usize = self.workers.iter().map(|worker| worker.inserter.spare_count()).sum();
        let used = self.taken.load(Relaxed) - spare;
        self.density = used as f64 / self.inserted.load(Relaxed) as f64;
        if used > limit { Err(self.too_large()) } else { Ok(()) }
    }

    /// Makes the store at least `len` cells long. Moving it would double the peak of memory, so it reserves
    /// a third more, which costs no pages until it is used.
    fn grow(&mut self, task: Task, len: usize) -> Result<()> {
        let (old, len) = (self.cells.len(), len.max(self.cells.len()));
        if len > self.reserved {
            self.reserved = len + len / 3;
            self.cells.reserve(self.reserved - old)?;
        }
        task.extend_with(&mut self.cells, len, |_| Cell::vacant())
    }

    /// Tries each pending point once, and says whether the store ran out.
    fn pass(&mut self, task: Task, pending: &[u32], threads: usize) -> Result<bool> {
        let store = Store { cells: &self.cells, taken: &self.taken };
        let (runs, next) = (pending.len().div_ceil(RUN), AtomicUsize::new(0));
        // Runs are dealt from as many far-apart stretches as there are threads.
        let stretch = runs.div_ceil(threads);
        let workers = self.workers[..threads].iter_mut().enumerate();
        let full = task.map(workers, |(number, worker)| {
            let mut full = false;
            loop {
                let turn = next.fetch_add(1, Relaxed);
                if turn >= stretch * threads {
                    return Ok(full);
                }
                let run = pending.chunks(RUN).nth(turn % threads * stretch + turn / threads).unwrap_or_default();
                let postponed = worker.postponed.len();
                let claims = self.sites.claims_of(number);
                let tried = if full {
                    0
                } else {
                    dispatch!(task.level(), simd => worker.insert_run(simd, task, store, claims, run, threads == 1))?
                };
                full |= tried < run.len();
                worker.postponed.extend_from_slice(&run[tried..])?;
                let done = run.len() - (worker.postponed.len() - postponed);
                task.advance(self.inserted.fetch_add(done, Relaxed) + done, self.total);
            }
        })?;
        Ok(full.contains(&true))
    }

    fn too_large(&self) -> Error {
        let message = format!(
            "the Delaunay triangulation of these {} points passes the limit of {FREE_CELLS} tetrahedra plus \
             {MAX_CELLS_PER_POINT} for each point, or {MAX_CELLS} in all; points that lie along a few curves do this",
            self.total
        );
        Error::new(ErrorKind::LimitExceeded, message)
    }
}

impl Worker {
    /// Inserts or postpones the points of `run` until the store is full, and gives their number.
    #[inline(always)]
    fn insert_run<S: Simd>(
        &mut self,
        simd: S,
        task: Task,
        store: Store,
        mut claims: Claims,
        run: &[u32],
        alone: bool,
    ) -> Result<usize> {
        let mut tried = 0;
        for &vertex in run {
            task.check()?;
            match self.inserter.insert(simd, task, store, claims, vertex) {
                Ok(()) if alone || tried % EPOCH_LENGTH != 0 => {}
                Ok(()) => claims.release_all(),
                Err(Setback::Full) => break,
                Err(Setback::Failed(error)) => return Err(error),
                Err(Setback::Repeated | Setback::Contended) if alone => {
                    return Err(Error::new(ErrorKind::Internal, "a point to triangulate was given twice"));
                }
                Err(Setback::Repeated | Setback::Contended) => {
                    claims.release_all();
                    self.postponed.push(vertex)?;
                }
            }
            tried += 1;
        }
        claims.release_all();
        Ok(tried)
    }
}
