//! Leaves one fan of faces at each vertex.

use super::sheet::Sheet;
use crate::complex::TriangleId;
use crate::error::Result;
use crate::runtime::Task;

/// Keeps the best fan at each pinched vertex: a closed one, or else the one with most faces.
pub(super) fn remove(task: Task, sheet: &mut Sheet) -> Result<()> {
    let mut pending = task.gather(sheet.points.len(), |vertex, pinched| {
        if is_pinched(sheet, vertex as u32) { pinched.push(vertex as u32) } else { Ok(()) }
    })?;
    let (mut faces, mut kept) = (task.buffer(), task.buffer());
    while let Some(vertex) = pending.pop() {
        task.check()?;
        if !is_pinched(sheet, vertex) {
            continue;
        }
        faces.truncate(0);
        faces.extend(sheet.at(vertex).map(|face| (face, false)))?;
        let mut best = ((false, 0), faces[0].0);
        for place in 0..faces.len() {
            let (start, seen) = faces[place];
            if !seen {
                let mut size = 0;
                let closed = visit_fan(sheet, vertex, start, |face| {
                    size += 1;
                    let place = faces.partition_point(|&(other, _)| other < face);
                    faces[place].1 = true;
                });
                best = best.max(((closed, size), start));
            }
        }
        kept.truncate(0);
        kept.resize(faces.len(), false)?;
        visit_fan(sheet, vertex, best.1, |face| kept[faces.partition_point(|&(other, _)| other < face)] = true);
        for (&(face, _), _) in faces.iter().zip(kept.iter()).filter(|(_, kept)| !**kept) {
            sheet.remove(face);
            pending.extend_from_slice(&sheet.simplices.corners(face))?;
        }
    }
    Ok(())
}

fn is_pinched(sheet: &Sheet, vertex: u32) -> bool {
    let mut unvisited = sheet.umbrella(vertex).faces;
    if let Some(start) = sheet.at(vertex).next() {
        visit_fan(sheet, vertex, start, |_| unvisited -= 1);
    }
    unvisited > 0
}

/// Visits the faces that edges at `vertex` join to `start`, and says whether they close around it.
fn visit_fan(sheet: &Sheet, vertex: u32, start: TriangleId, mut visit: impl FnMut(TriangleId)) -> bool {
    visit(start);
    for mut side in sheet.simplices.sides_at(start, vertex) {
        while let Some(mate) = sheet.mate(side) {
            if mate.triangle() == start {
                return true;
            }
            visit(mate.triangle());
            let [first, second] = sheet.simplices.sides_at(mate.triangle(), vertex);
            side = if first == mate { second } else { first };
        }
    }
    false
}
