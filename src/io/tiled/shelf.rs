//! The tiles' states between rounds.

use std::path::Path;

use super::scratch::{Extent, Scratch};
use crate::error::Result;
use crate::runtime::Task;
use crate::tiles::Tile;

/// The latest state of each tile, in blocks of a scratch file. A new state takes over the blocks of the old.
#[derive(Debug)]
pub(super) struct Shelf {
    scratch: Scratch,
    blocks: Vec<Vec<Extent>>,
}

impl Shelf {
    pub fn new(folder: &Path, tiles: usize) -> Result<Self> {
        Ok(Self { scratch: Scratch::new(folder)?, blocks: vec![Vec::new(); tiles] })
    }

    pub fn save(&mut self, index: usize, tile: &Tile) -> Result<()> {
        let mut old = std::mem::take(&mut self.blocks[index]).into_iter();
        tile.write(&mut |block| {
            self.blocks[index].push(self.scratch.replace(old.next().unwrap_or_default(), block)?);
            Ok(())
        })
    }

    pub fn load(&self, task: Task, index: usize) -> Result<Tile> {
        let mut blocks = self.blocks[index].iter();
        Tile::read(task, &mut |window| {
            let (block, filled) = (blocks.next().copied().unwrap_or_default(), window.len());
            window.resize(filled + block.len, 0);
            self.scratch.read(block.start, &mut window[filled..])
        })
    }
}
