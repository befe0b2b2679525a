//! The cells around a vertex.

use super::{CellId, Delaunay};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// The slots of a new table: few enough to clear at once, and enough for a usual star of 30 cells.
const FIRST_SLOTS: usize = 256;

const EMPTY: CellId = CellId(u32::MAX);

/// Room for one star at a time. Make one for each job, and reuse it.
pub(crate) struct Star {
    cells: Buffer<CellId>,
    /// The same cells, hashed with linear probing.
    seen: Buffer<CellId>,
}

impl Star {
    pub fn new(task: Task) -> Self {
        Self { cells: task.buffer(), seen: task.buffer() }
    }

    fn reset_table(&mut self, slots: usize) -> Result<()> {
        self.seen.truncate(0);
        self.seen.resize(slots, EMPTY)
    }

    /// Enters `cell` in the table, and says whether it is new.
    #[inline]
    fn see(&mut self, cell: CellId) -> bool {
        let mut slot = ((u64::from(cell.0.wrapping_mul(0x9e37_79b9)) * self.seen.len() as u64) >> 32) as usize;
        while self.seen[slot] != cell && self.seen[slot] != EMPTY {
            slot = (slot + 1) & (self.seen.len() - 1);
        }
        std::mem::replace(&mut self.seen[slot], cell) == EMPTY
    }

    #[inline]
    fn add(&mut self, cell: CellId) -> Result<()> {
        if self.see(cell) {
            self.cells.push(cell)?;
            if 2 * self.cells.len() > self.seen.len() {
                self.reset_table(4 * self.seen.len())?;
                (0..self.cells.len()).for_each(|index| _ = self.see(self.cells[index]));
            }
        }
        Ok(())
    }
}

impl Delaunay {
    /// The cells that have `vertex`, in no particular order.
    pub fn star<'a>(&self, vertex: u32, star: &'a mut Star) -> Result<&'a [CellId]> {
        star.cells.truncate(0);
        star.reset_table(FIRST_SLOTS)?;
        star.add(self.incident_cell(vertex))?;
        let mut next = 0;
        while let Some(&cell) = star.cells.get(next) {
            let (corner, neighbors) = (self.corner_of(cell, vertex), self.neighbors(cell));
            (1..4).try_for_each(|step| star.add(neighbors[corner ^ step].cell()))?;
            next += 1;
        }
        Ok(&star.cells)
    }
}
