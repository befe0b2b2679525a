//! What every format's reader is given.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::ReadOptions;
use super::batch::{Batch, Sink};
use super::input::Input;
use crate::error::Result;
use crate::io::message::malformed;
use crate::runtime::Task;

/// Runs another crate's decoder, which may meet damaged data with a panic.
pub(super) fn guarded<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(malformed(format!("the {format} data is damaged"))))
}

/// One file on its way from bytes to batches.
pub(super) struct Reader<'a> {
    pub task: Task<'a>,
    pub options: &'a ReadOptions,
    pub input: Input<'a>,
    /// The number of lines consumed.
    pub line: u64,
    pub output: Output<'a>,
}

/// Where a reader's results go.
pub(super) struct Output<'a> {
    pub task: Task<'a>,
    pub options: &'a ReadOptions,
    pub sink: &'a mut dyn Sink,
    /// The number delivered so far.
    pub points: u64,
    pub warnings: Vec<String>,
}

impl Output<'_> {
    pub fn expect(&mut self, points: u64) {
        self.sink.expect(points);
    }

    /// Empties `batch` into the sink, less what the options leave out. `progress` is the file's share done.
    pub fn deliver(&mut self, batch: &mut Batch, progress: f32) -> Result<()> {
        self.task.check()?;
        self.task.advance_to(progress);
        if !self.options.colors {
            batch.colors.clear();
        }
        if !self.options.normals {
            batch.normals.clear();
        }
        self.points += batch.len() as u64;
        if !batch.positions.is_empty() {
            self.sink.accept(batch)?;
        }
        batch.truncate(0);
        Ok(())
    }

    pub fn warn(&mut self, warning: String) {
        /// More than this would bury the summary.
        const MOST_WARNINGS: usize = 10;
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        }
    }
}
