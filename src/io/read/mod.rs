//! The readers: a file for each format, over shared ways to take bytes, lines and records.

mod batch;
mod detect;
mod e57;
mod hoppe;
mod input;
mod las;
mod las_record;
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
mod reader;
mod records;
mod stl;
mod table;
mod unicode;

pub(crate) use batch::{Batch, Sink};
pub use input::Source;
pub use options::{Columns, DecimalMark, PointFormat, ReadOptions};

use super::message::{in_file, named};
use crate::error::Result;
use crate::runtime::Task;
use input::Input;
use reader::{Output, Reader, guarded};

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
