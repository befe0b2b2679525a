//! Inserts one point (Bowyer 1981, Watson 1981): walk to a cell whose sphere holds it, dig out all such
//! cells, and join the point to the wall of the cavity.
//!
//! Whether a sphere holds the point is a coin toss to the branch predictor. So digging tests several
//! cells at once, and files each by arithmetic on the answer instead of by branching on it.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::hint::select_unpredictable;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::Simd;

use super::cell::{Cell, CellId, FACES, Facet, INFINITE, VACANT, glue, prefetch};
use super::sites::Claims;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::geometry::exact::{self, Bearing, LANES};
use crate::runtime::{Buffer, Task, sort_by_key};

/// The cells that a worker takes from the common store at a time.
pub(super) const BLOCK: usize = 256;

/// The most labels on a cavity's vertices for which edges are matched through a table.
const MAX_LABELS: usize = 128;

/// Why a point was not inserted. The triangulation is then as it was.
pub(super) enum Setback {
    /// Another worker is in the way.
    Contended,
    /// The store has no cells left.
    Full,
    /// The point is a vertex already, unless the walk read a cell that was being rewritten.
    Repeated,
    Failed(Error),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The cells that all workers share. Those from `taken` on have never been used.
#[derive(Clone, Copy)]
pub(super) struct Store<'a> {
    pub cells: &'a [Cell],
    pub taken: &'a AtomicUsize,
}

/// What one thread keeps from one insertion to the next.
pub(super) struct Inserter {
    /// Where the next walk starts.
    hint: CellId,
    /// A stack of vacant cells, `spare_count` high. The cavity's cells go on top, to be reused first.
    spare: Buffer<CellId>,
    spare_count: usize,
    /// The far sides of the faces of the cells dug last.
    front: Buffer<Facet>,
    /// Those of them whose cells are in conflict.
    breaches: Buffer<Facet>,
    /// The far sides of the cavity's faces whose cells stay.
    wall: Buffer<Facet>,
    /// The labels of each wall triangle's vertices.
    labels: Buffer<[u8; 4]>,
    /// The new facet on each directed edge of the wall, by the labels of its ends.
    edges: Buffer<Facet>,
}

/// The sizes of a cavity.
#[derive(Clone, Copy)]
struct Cavity {
    cells: usize,
    wall: usize,
}

impl Inserter {
    pub fn new(task: Task) -> Result<Self> {
        Ok(Self {
            hint: CellId(0),
            spare: task.filled(2 * BLOCK, CellId(0))?,
            spare_count: 0,
            front: task.buffer(),
            breaches: task.buffer(),
            wall: task.buffer(),
            labels: task.filled(2 * MAX_LABELS, [0; 4])?,
            edges: task.filled(MAX_LABELS * MAX_LABELS, Facet(0))?,
        })
    }

    /// The cells that this worker has taken and is not using.
    pub fn spare_count(&self) -> usize {
        self.spare_count
    }

    #[inline(always)]
    pub fn insert<S: Simd>(
        &mut self,
        simd: S,
        task: Task,
        store: Store,
        claims: Claims,
        vertex: u32,
    ) -> Result<(), Setback> {
        let first = self.walk(store, claims, &claims.site(vertex).point)?;
        if !claims.claim(vertex, 0) {
            return Err(Setback::Contended);
        }
        let mut cavity = Cavity { cells: 0, wall: 0 };
        let outcome = match self.dig(simd, store.cells, claims, first, vertex, &mut cavity) {
            Ok(()) => self.fill(task, store, claims, vertex, cavity),
            setback => setback,
        };
        if outcome.is_err() {
            for cell in &self.spare[self.spare_count..][..cavity.cells] {
                let cell = &store.cells[cell.index()];
                cell.set_vertex(0, cell.vertex(0) & !VACANT);
            }
        }
        outcome
    }

    /// Finds a cell in conflict with `point`, and claims its vertices. The walk itself claims nothing, so
    /// what it reads may be stale or torn, and only its last cell is checked.
    #[inline(always)]
    fn walk(&mut self, store: Store, claims: Claims, point: &Point) -> Result<CellId, Setback> {
        let mut id = self.hint;
        if store.cells[id.index()].is_vacant() {
            let used = &store.cells[..store.taken.load(Relaxed)];
            let live = (id.index()..used.len()).chain(0..id.index()).find(|&index| !used[index].is_vacant());
            id = CellId::new(live.ok_or(Setback::Contended)?);
        }
        loop {
            let cell = &store.cells[id.index()];
            let vertices = cell.vertices();
            let exit = if (vertices[0] | vertices[1] | vertices[2] | vertices[3]) & VACANT == 0 {
                match exact::bearing(claims.points(vertices), point) {
                    Bearing::InSphere => None,
                    Bearing::Beyond(corner) => Some(corner),
                    Bearing::AtCorner => return Err(Setback::Repeated),
                }
            } else if vertices[0] & VACANT != 0 || vertices.iter().filter(|&&v| v == INFINITE).count() != 1 {
                return Err(Setback::Contended);
            } else {
                vertices.iter().position(|&v| v == INFINITE).filter(|_| !conflicts(claims, vertices, point))
            };
            if let Some(corner) = exit {
                id = cell.mirror(corner).cell();
                continue;
            }
            self.hint = id;
            let held = (0..4).all(|corner| claims.claim(vertices[corner], corner as u8));
            return if held && cell.vertices() == vertices { Ok(id) } else { Err(Setback::Contended) };
        }
    }

    /// Marks as vacant every cell in conflict with `vertex`, a layer at a time, and claims their vertices,
    /// each under a label of its own. `cavity` counts the cells marked, whatever the outcome.
    #[inline(always)]
    fn dig<S: Simd>(
        &mut self,
        simd: S,
        cells: &[Cell],
        claims: Claims,
        first: CellId,
        vertex: u32,
        cavity: &mut Cavity,
    ) -> Result<(), Setback> {
        let point = claims.site(vertex).point;
        self.make_room(*cavity, 4)?;
        let cell = &cells[first.index()];
        self.front[..4].copy_from_slice(&cell.mirrors());
        self.spare[self.spare_count] = first;
        cell.set_vertex(0, cell.vertex(0) | VACANT);
        cavity.cells = 1;
        let mut faces = 4;
        while faces > 0 {
            self.make_room(*cavity, faces)?;
            let breached = self.test_front(simd, cells, claims, &point, faces, &mut cavity.wall);
            let dug = &mut self.spare[self.spare_count + cavity.cells..][..breached];
            let (onward, mut count, mut held) = (&mut self.front.as_chunks_mut::<3>().0[..breached], 0, true);
            for facet in &self.breaches[..breached] {
                let (cell, corner) = (&cells[facet.cell().index()], facet.corner());
                let (apex, leading) = (cell.vertex(corner), cell.vertex(0));
                // A cell can be reached through several faces. After the first, the steps below do no harm.
                let fresh = leading & VACANT == 0;
                held = claims.claim(select_unpredictable(fresh, apex, vertex), (cavity.cells + count + 3) as u8);
                if !held {
                    break;
                }
                cell.set_vertex(0, leading | VACANT);
                onward[count] = [cell.mirror(corner ^ 1), cell.mirror(corner ^ 2), cell.mirror(corner ^ 3)];
                onward[count].iter().for_each(|next| prefetch(cells, next.cell()));
                dug[count] = facet.cell();
                count += usize::from(fresh);
            }
            cavity.cells += count;
            if !held {
                return Err(Setback::Contended);
            }
            faces = 3 * count;
        }
        Ok(())
    }

    /// Sorts the first `faces` of the front into wall and breaches, and gives the number of breaches.
    #[inline(always)]
    fn test_front<S: Simd>(
        &mut self,
        simd: S,
        cells: &[Cell],
        claims: Claims,
        point: &Point,
        faces: usize,
        wall: &mut usize,
    ) -> usize {
        // Spare lanes repeat a face, whose cell is in the cache.
        let filler = self.front[0];
        self.front[faces..][..LANES].fill(filler);
        let mut breached = 0;
        for (batch, &facets) in self.front.as_chunks::<LANES>().0[..faces.div_ceil(LANES)].iter().enumerate() {
            let mut corners = [[point; 4]; LANES];
            for lane in 0..LANES {
                let [a, b, c, d] = cells[facets[lane].cell().index()].vertices();
                corners[lane] = claims.points([a & !VACANT, b, c, d]);
            }
            let lanes = (1 << LANES.min(faces - batch * LANES)) - 1;
            let (mut inside, outside) = exact::in_spheres(simd, &corners, point);
            if !(inside | outside) & lanes != 0 {
                inside |= settle(cells, claims, facets, !(inside | outside) & lanes, point);
            }
            breached += pack(facets, inside & lanes, &mut self.breaches[breached..]);
            *wall += pack(facets, !inside & lanes, &mut self.wall[*wall..]);
        }
        breached
    }

    /// Lets `cavity` grow by a layer behind `faces` faces.
    #[inline(always)]
    fn make_room(&mut self, cavity: Cavity, faces: usize) -> Result<()> {
        let needed = cavity.wall + 3 * faces + 2 * LANES;
        if self.front.len() < needed {
            [&mut self.wall, &mut self.breaches, &mut self.front]
                .into_iter()
                .try_for_each(|list| list.resize(2 * needed, Facet(0)))?;
        }
        let needed = self.spare_count + cavity.cells + faces;
        if self.spare.len() < needed { self.spare.resize(2 * needed, CellId(0)) } else { Ok(()) }
    }

    /// Joins `vertex` to each face of the wall.
    #[inline(always)]
    fn fill(&mut self, task: Task, store: Store, claims: Claims, vertex: u32, cavity: Cavity) -> Result<(), Setback> {
        let mut top = self.spare_count + cavity.cells;
        if top < cavity.wall {
            top = self.take_cells(store, top, cavity.wall)?;
        }
        let (cells, stride) = (store.cells, cavity.cells + 3);
        let (wall, fresh) = (&self.wall[..cavity.wall], &self.spare[top - cavity.wall..top]);
        if stride <= MAX_LABELS {
            let (edges, labels) = (&mut *self.edges, &mut self.labels[..wall.len()]);
            for ((&outer, &id), labels) in wall.iter().zip(fresh).zip(&mut *labels) {
                let [a, b, c] = join(cells, id, vertex, outer);
                let [a, b, c] = [claims.site(a).label(), claims.site(b).label(), claims.site(c).label()];
                edges[b * stride + c] = id.facet(1);
                edges[c * stride + a] = id.facet(2);
                edges[a * stride + b] = id.facet(3);
                *labels = [a as u8, b as u8, c as u8, 0];
            }
            for (id, &[a, b, c, _]) in fresh.iter().zip(&*labels) {
                let (cell, a, b, c) = (&cells[id.index()], usize::from(a), usize::from(b), usize::from(c));
                cell.set_mirror(1, edges[c * stride + b]);
                cell.set_mirror(2, edges[a * stride + c]);
                cell.set_mirror(3, edges[b * stride + a]);
            }
        } else {
            fill_large(task, cells, vertex, wall, fresh)?;
        }
        self.hint = fresh[0];
        self.spare_count = top - cavity.wall;
        Ok(())
    }

    /// Raises the stack of spare cells from `top` to at least `needed`, and gives its new height.
    #[inline(never)]
    fn take_cells(&mut self, store: Store, top: usize, needed: usize) -> Result<usize, Setback> {
        let count = (needed - top).next_multiple_of(BLOCK);
        self.spare.resize(self.spare.len().max(top + count), CellId(0))?;
        let fits = |taken: usize| Some(taken + count).filter(|&end| end <= store.cells.len());
        let start = store.taken.fetch_update(Relaxed, Relaxed, fits).map_err(|_| Setback::Full)?;
        self.spare.copy_within(..top, count);
        for (slot, index) in self.spare.iter_mut().zip((start..start + count).rev()) {
            *slot = CellId::new(index);
        }
        self.spare_count += count;
        Ok(top + count)
    }
}

/// Writes the facets whose bits are set in `mask` to the start of `list`, and gives their number.
#[inline(always)]
fn pack(facets: [Facet; LANES], mask: u32, list: &mut [Facet]) -> usize {
    let (list, mut count) = (&mut list[..LANES], 0);
    for (lane, facet) in facets.into_iter().enumerate() {
        list[count] = facet;
        count += (mask >> lane & 1) as usize;
    }
    count
}

/// Makes `id` the cell from `vertex` to the face `outer`, and gives its other three vertices.
#[inline(always)]
fn join(cells: &[Cell], id: CellId, vertex: u32, outer: Facet) -> [u32; 3] {
    let (cell, neighbor) = (&cells[id.index()], &cells[outer.cell().index()]);
    let [a, c, b] = neighbor.triangle(outer.corner());
    cell.set_vertices([vertex, a, b, c]);
    cell.set_mirror(0, outer);
    neighbor.set_mirror(outer.corner(), id.facet(0));
    [a, b, c]
}

/// Fills a cavity with too many vertices to label, pairing the sides of each edge by sorting.
#[inline(never)]
fn fill_large(task: Task, cells: &[Cell], vertex: u32, wall: &[Facet], fresh: &[CellId]) -> Result<()> {
    let mut sides = task.with_capacity(3 * wall.len())?;
    for (&outer, &id) in wall.iter().zip(fresh) {
        let [a, b, c] = join(cells, id, vertex, outer);
        for (corner, from, to) in [(1, b, c), (2, c, a), (3, a, b)] {
            sides.push((u64::from(from.min(to)) << 32 | u64::from(from.max(to)), id.facet(corner)))?;
        }
    }
    sort_by_key(&mut sides, |side| side.0);
    sides.chunks_exact(2).for_each(|pair| glue(cells, pair[0].1, pair[1].1));
    Ok(())
}

/// The lanes among `open` whose cells are in conflict with `point`.
#[inline(never)]
fn settle(cells: &[Cell], claims: Claims, facets: [Facet; LANES], open: u32, point: &Point) -> u32 {
    let inside = |&lane: &usize| {
        let cell = &cells[facets[lane].cell().index()];
        open >> lane & 1 == 1 && (cell.is_vacant() || conflicts(claims, cell.vertices(), point))
    };
    (0..LANES).filter(inside).map(|lane| 1 << lane).sum()
}

/// Whether `point` is inside a cell's sphere. That of an infinite cell is the open half-space beyond its
/// hull triangle, together with the triangle's circumdisc.
fn conflicts(claims: Claims, vertices: [u32; 4], point: &Point) -> bool {
    let corners = claims.points(vertices);
    let Some(infinite) = vertices.iter().position(|&vertex| vertex == INFINITE) else {
        return exact::in_sphere(corners, point);
    };
    let [a, b, c] = FACES[infinite].map(|corner| corners[corner]);
    match exact::orient3d(a, b, c, point) {
        Less => true,
        Equal => exact::in_circle([a, b, c], point),
        Greater => false,
    }
}
