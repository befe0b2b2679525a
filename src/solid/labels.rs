//! A set of tetrahedra.

use super::Marks;
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// Finite tetrahedra, whose envelope may be pinched.
pub(crate) struct Solid<'a> {
    pub(super) marks: &'a Marks<'a>,
    /// For each cell. No infinite one is inside.
    pub(super) inside: Buffer<bool>,
}

impl<'a> Solid<'a> {
    pub fn new(marks: &'a Marks<'a>, inside: Buffer<bool>) -> Self {
        Self { marks, inside }
    }

    /// All finite cells.
    pub fn hull(task: Task, marks: &'a Marks<'a>) -> Result<Self> {
        let delaunay = marks.delaunay;
        Ok(Self::new(marks, task.tabulate(delaunay.cell_count(), |index| index < delaunay.finite_cells())?))
    }

    #[inline]
    pub(super) fn is_envelope(&self, facet: Facet) -> bool {
        self.inside[facet.cell().index()] != self.inside[self.marks.delaunay.mirror(facet).cell().index()]
    }
}

/// For each cell, whether an odd number of walls lies between it and infinity. The walls form closed surfaces.
pub(super) fn parities(
    task: Task,
    delaunay: &Delaunay,
    mut is_wall: impl FnMut(Facet) -> bool,
) -> Result<Buffer<bool>> {
    let (mut odd, mut seen) = (task.filled(delaunay.cell_count(), false)?, task.filled(delaunay.cell_count(), false)?);
    let mut pending = task.collect([CellId::new(delaunay.cell_count() - 1)])?;
    while let Some(cell) = pending.pop() {
        task.check()?;
        for beyond in delaunay.neighbors(cell) {
            if !std::mem::replace(&mut seen[beyond.cell().index()], true) {
                odd[beyond.cell().index()] = odd[cell.index()] != is_wall(beyond);
                pending.push(beyond.cell())?;
            }
        }
    }
    Ok(odd)
}
