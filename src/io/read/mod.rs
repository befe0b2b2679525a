//! The readers: a file for each format, over shared ways to take bytes, lines and records.

mod batch;
mod classes;
mod colmap;
mod crs;
mod detect;
mod e57;
mod grid;
mod gzip;
mod hoppe;
mod input;
mod kitti;
mod las;
mod las_header;
mod las_record;
mod laz;
mod laz_time;
mod lines;
mod lzf;
mod notes;
mod npy;
mod number;
mod obj;
mod off;
mod options;
mod pcd;
mod ply;
mod ply_header;
mod ptx;
mod reader;
mod records;
mod splat;
mod station;
mod stl;
mod table;
mod unicode;

pub(crate) use batch::{Batch, Sink};
pub use classes::Classes;
pub use input::Source;
pub(crate) use notes::Notes;
pub use options::{Columns, DecimalMark, PointFormat, ReadOptions};

use super::message::{in_file, named};
use crate::error::Result;
use crate::runtime::Task;
use input::Input;
use reader::{Output, Reader, guarded};

/// Hands the points of `source` to `sink`, and adds to `notes` what else it tells.
pub(crate) fn read(
    task: Task,
    source: Source,
    options: &ReadOptions,
    sink: &mut dyn Sink,
    notes: &mut Notes,
) -> Result<()> {
    let (Source::Path(path) | Source::Named(path, _)) = source else {
        let warnings = read_source(task, source, None, options, sink, notes)?;
        notes.warnings.extend(warnings);
        return Ok(());
    };
    let warnings = read_source(task, source, PointFormat::of_path(path), options, sink, notes);
    let warnings = warnings.map_err(|error| in_file(path, error))?;
    notes.warnings.extend(warnings.into_iter().map(|warning| format!("{}: {warning}", named(path))));
    Ok(())
}

/// Gives the warnings.
fn read_source(
    task: Task,
    source: Source,
    by_name: Option<PointFormat>,
    options: &ReadOptions,
    sink: &mut dyn Sink,
    notes: &mut Notes,
) -> Result<Vec<String>> {
    // A source is invariant in its lifetime, which a reborrow shortens.
    let mut input = Input::open(match source {
        Source::Path(path) => Source::Path(path),
        Source::Bytes(bytes) | Source::Named(_, bytes) => Source::Bytes(bytes),
        Source::Stream(stream) => Source::Stream(stream),
    })?;
    let is_packed = input.peek(gzip::MAGIC.len())? == gzip::MAGIC;
    let input = if is_packed { input.unpacked() } else { input };
    let (mut input, format) = detect::identify(input, options.format, by_name)?;
    let is_hoppe = format == PointFormat::Text && options.columns.is_none() && hoppe::recognizes(&mut input)?;
    let output = Output::new(task, options, sink);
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
        PointFormat::Ptx => ptx::read(&mut reader),
        PointFormat::Grid => grid::read(&mut reader),
        PointFormat::Kitti => kitti::read(&mut reader),
        PointFormat::Npy => npy::read(&mut reader),
        PointFormat::Colmap => colmap::read(&mut reader),
    }?;
    if is_packed {
        // The checksum comes last, and a reader may stop before it.
        reader.input.skip(task, u64::MAX)?;
    }
    if format != PointFormat::Las && ![Classes::default(), Classes::ALL].contains(&options.classes) {
        reader.output.warn("only LAS has classes, so all points of this file are read".into());
    }
    if let Some(warning) = reader.output.crs.take().and_then(|crs| notes.add_crs(crs)) {
        reader.output.warn(warning);
    }
    if reader.output.points == 0 {
        reader.output.warn("the file holds no points".into());
    }
    Ok(reader.output.warnings)
}
