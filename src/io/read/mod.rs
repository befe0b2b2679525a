//! The readers: a file for each format, over shared ways to take bytes, lines and records.

mod batch;
mod detect;
mod e57;
mod hoppe;
mod input;
mod las;
mod laz;
mod laz_time;
mod lines;
mod lzf;
mod number;
mod obj;
mod off;
mod options;
mod pcd;
mod ply;
mod records;
mod stl;
mod table;
mod unicode;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) use batch::{Batch, Sink};
pub use input::Source;
pub use options::{Columns, DecimalMark, PointFormat, ReadOptions};

use super::message::{in_file, malformed, named};
use crate::error::Result;
use crate::runtime::Task;
use input::Input;

/// Hands the points of `source` to `sink`, and returns the warnings.
pub(crate) fn read(task: Task, source: Source, options: &ReadOptions, sink: &mut dyn Sink) -> Result<Vec<String>> {
    let Source::Path(path) = source else { return read_source(task, source, None, options, sink) };
    let warnings = read_source(task, source, PointFormat::of_path(path), options, sink);
    let warnings = warnings.map_err(|error| in_file(path, error))?;
    Ok(warnings.into_iter().map(|warning| format!("{}: {warning}", named(path))).collect())
}

fn read_source(
    task: Task,
    source: Source,
    by_name: Option<PointFormat>,
    options: &ReadOptions,
    sink: &mut dyn Sink,
) -> Result<Vec<String>> {
    // A source is invariant in its lifetime, which a reborrow shortens.
    let input = Input::open(match source {
        Source::Path(path) => Source::Path(path),
        Source::Bytes(bytes) => Source::Bytes(bytes),
        Source::Stream(stream) => Source::Stream(stream),
    })?;
    let (mut input, format) = detect::identify(input, options.format, by_name)?;
    let is_hoppe = format == PointFormat::Text && options.columns.is_none() && hoppe::recognizes(&mut input)?;
    let output = Output { task, options, sink, points: 0, warnings: Vec::new() };
    let mut reader = Reader { task, options, input, line: 0, output };
    match format {
        PointFormat::Ply => ply::read(&mut reader),
        PointFormat::Text if is_hoppe => hoppe::read(&mut reader),
        PointFormat::Text => table::read(&mut reader),
        PointFormat::Pcd => pcd::read(&mut reader),
        PointFormat::Las => las::read(&mut reader),
        PointFormat::E57 => e57::read(&mut reader),
        PointFormat::Obj => obj::read(&mut reader),
        PointFormat::Off => off::read(&mut reader),
        PointFormat::Stl => stl::read(&mut reader),
    }?;
    if reader.output.points == 0 {
        reader.output.warn("the file holds no points".into());
    }
    Ok(reader.output.warnings)
}

/// Runs another crate's decoder, which may meet damaged data with a panic.
fn guarded<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(malformed(format!("the {format} data is damaged"))))
}

/// One file on its way from bytes to batches.
struct Reader<'a> {
    task: Task<'a>,
    options: &'a ReadOptions,
    input: Input<'a>,
    /// The number of lines consumed.
    line: u64,
    output: Output<'a>,
}

/// Where a reader's results go.
struct Output<'a> {
    task: Task<'a>,
    options: &'a ReadOptions,
    sink: &'a mut dyn Sink,
    /// The number delivered so far.
    points: u64,
    warnings: Vec<String>,
}

impl Output<'_> {
    fn expect(&mut self, points: u64) {
        self.sink.expect(points);
    }

    /// Empties `batch` into the sink, less what the options leave out. `progress` is the file's share done.
    fn deliver(&mut self, batch: &mut Batch, progress: f32) -> Result<()> {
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

    fn warn(&mut self, warning: String) {
        /// More than this would bury the summary.
        const MOST_WARNINGS: usize = 10;
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(warning);
        }
    }
}
