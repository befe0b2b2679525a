//! Leaves one fan of faces at each vertex.

use super::taken::Taken;
use crate::error::Result;
use crate::methods::papers::simplices::TriangleId;
use crate::runtime::Task;

/// Keeps the best fan at each pinched vertex: a closed one, or else the one with most faces.
pub(super) fn remove(task: Task, taken: &mut Taken) -> Result<()> {
    let mut pending = task.gather(taken.points.len(), |vertex, pinched| {
        if is_pinched(taken, vertex as u32) { pinched.push(vertex as u32) } else { Ok(()) }
    })?;
    let (mut faces, mut kept) = (task.buffer(), task.buffer());
    while let Some(vertex) = pending.pop() {
        task.check()?;
        if !is_pinched(taken, vertex) {
            continue;
        }
        faces.truncate(0);
        faces.extend(taken.at(vertex).map(|face| (face, false)))?;
        let mut best = ((false, 0), faces[0].0);
        for place in 0..faces.len() {
            let (start, seen) = faces[place];
            if !seen {
                let mut size = 0;
                let closed = visit_fan(taken, vertex, start, |face| {
                    size += 1;
                    let place = faces.partition_point(|&(other, _)| other < face);
                    faces[place].1 = true;
                });
                best = best.max(((closed, size), start));
            }
        }
        kept.truncate(0);
        kept.resize(faces.len(), false)?;
        visit_fan(taken, vertex, best.1, |face| kept[faces.partition_point(|&(other, _)| other < face)] = true);
        for (&(face, _), _) in faces.iter().zip(kept.iter()).filter(|(_, kept)| !**kept) {
            taken.remove(face);
            pending.extend_from_slice(&taken.simplices.corners(face))?;
        }
    }
    Ok(())
}

fn is_pinched(taken: &Taken, vertex: u32) -> bool {
    let mut unvisited = taken.umbrella(vertex).faces;
    if let Some(start) = taken.at(vertex).next() {
        visit_fan(taken, vertex, start, |_| unvisited -= 1);
    }
    unvisited > 0
}

/// Visits the faces that edges at `vertex` join to `start`, and says whether they close around it.
fn visit_fan(taken: &Taken, vertex: u32, start: TriangleId, mut visit: impl FnMut(TriangleId)) -> bool {
    visit(start);
    for mut side in taken.simplices.sides_at(start, vertex) {
        while let Some(mate) = taken.mate(side) {
            if mate.triangle() == start {
                return true;
            }
            visit(mate.triangle());
            let [first, second] = taken.simplices.sides_at(mate.triangle(), vertex);
            side = if first == mate { second } else { first };
        }
    }
    false
}
