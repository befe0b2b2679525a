//! Puts the cells of a finished triangulation in order: finite, then infinite, and none vacant.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::Delaunay;
use super::cell::{Cell, CellId, INFINITE, VACANT, glue};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// Sends `apex`, which stands off the plane of all other vertices, to infinity. The cells between it and
/// the infinite vertex collapse.
pub(super) fn flatten(task: Task, cells: &[Cell], apex: u32) -> Result<()> {
    for cell in cells.iter().filter(|cell| !cell.is_vacant()) {
        task.check()?;
        match [apex, INFINITE].map(|wanted| cell.vertices().iter().position(|&vertex| vertex == wanted)) {
            [Some(above), Some(below)] => {
                glue(cells, cell.mirror(above), cell.mirror(below));
                cell.set_vertex(0, VACANT);
            }
            // The apex was never inserted, so it is no cell's first vertex.
            [Some(corner), None] => cell.set_vertex(corner, INFINITE),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn arrange(task: Task, mut cells: Buffer<Cell>, vertices: usize) -> Result<Delaunay> {
    let incident = task.tabulate(vertices, |_| AtomicU32::new(0))?;
    let note = |id: CellId, corners: [u32; 4]| {
        corners.iter().filter_map(|&vertex| incident.get(vertex as usize)).for_each(|slot| slot.store(id.0, Relaxed));
    };
    let is_finite = |[a, b, c, d]: [u32; 4]| (a | b | c | d) & VACANT == 0;
    let others = task.gather(cells.len(), |index, others| {
        let (id, corners) = (CellId::new(index), cells[index].vertices());
        if corners[0] & VACANT == 0 {
            note(id, corners);
        }
        if is_finite(corners) { Ok(()) } else { others.push(id) }
    })?;
    let finite = cells.len() - others.len();
    let live = cells.len() - others.iter().filter(|id| cells[id.index()].is_vacant()).count();
    let exchange = |a: CellId, b: CellId| {
        swap(&cells, a, b);
        let moved = [a, b].into_iter().filter(|id| !cells[id.index()].is_vacant());
        moved.for_each(|id| note(id, cells[id.index()].vertices()));
        task.check()
    };
    let late_finite = (finite..cells.len()).filter(|&index| is_finite(cells[index].vertices()));
    late_finite.zip(others.iter()).try_for_each(|(late, &early)| exchange(CellId::new(late), early))?;
    let late_live = (live..cells.len()).filter(|&index| !cells[index].is_vacant());
    let early_vacant = (finite..live).filter(|&index| cells[index].is_vacant());
    late_live.zip(early_vacant).try_for_each(|(late, early)| exchange(CellId::new(late), CellId::new(early)))?;
    cells.truncate(live);
    let incident = task.tabulate(vertices, |vertex| CellId(incident[vertex].load(Relaxed)))?;
    Ok(Delaunay { cells, finite, incident })
}

/// Exchanges the places of two cells, which may be neighbors or vacant.
fn swap(cells: &[Cell], a: CellId, b: CellId) {
    let contents = |id: CellId| (cells[id.index()].vertices(), cells[id.index()].mirrors());
    for (id, (vertices, mirrors)) in [(b, contents(a)), (a, contents(b))] {
        cells[id.index()].set_vertices(vertices);
        for (corner, mirror) in mirrors.into_iter().enumerate().filter(|_| vertices[0] & VACANT == 0) {
            let neighbor =
                [(a, b), (b, a)].iter().find(|pair| pair.0 == mirror.cell()).map_or(mirror.cell(), |pair| pair.1);
            glue(cells, id.facet(corner), neighbor.facet(mirror.corner()));
        }
    }
}
