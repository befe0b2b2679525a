//! What every format's reader is given.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::ReadOptions;
use super::batch::{Batch, Sink};
use super::crs::Crs;
use super::input::Input;
use super::station::Scan;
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
    pub crs: Option<Crs>,
    /// Whether to leave out the points that are NaN, with which a reader counts a grid's missing returns.
    pub drops_missing: bool,
    /// The scan that is being read, and the number of points before it.
    scan: Option<(Scan, u64)>,
}

impl<'a> Output<'a> {
    pub fn new(task: Task<'a>, options: &'a ReadOptions, sink: &'a mut dyn Sink) -> Self {
        Self { task, options, sink, points: 0, warnings: Vec::new(), crs: None, drops_missing: false, scan: None }
    }

    /// Says about how many `points` the file holds, unless some have been delivered.
    pub fn expect(&mut self, points: u64) {
        if self.points == 0 {
            self.sink.expect(points);
        }
    }

    /// Starts a run of points that one station may have measured.
    pub fn begin_scan(&mut self, scan: Scan) {
        self.scan = self.options.sensors.then_some((scan, self.points));
    }

    /// Gives the scan's points the first of the `places` that they look measured from, if there is one.
    pub fn end_scan(&mut self, places: &[[f64; 3]]) -> Result<()> {
        let Some((scan, first)) = self.scan.take() else { return Ok(()) };
        let station = places.iter().find(|&&place| scan.is_view_from(place));
        station.map_or(Ok(()), |&sensor| self.sink.set_station(self.points - first, sensor))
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
        if !self.options.sensors {
            batch.sensors.clear();
        }
        if let Some((scan, _)) = &mut self.scan {
            scan.observe(&batch.positions);
        }
        if self.drops_missing {
            batch.drop_missing();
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
