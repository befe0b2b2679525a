//! From the C structs to `crate::io`. Each function trusts its pointers as the header's rules allow.

use std::ffi::{CStr, c_char};
use std::path::Path;
use std::str::FromStr;

use super::options::{isopeel_read_options, isopeel_write_options};
use crate::curves::Curves;
use crate::error::{Error, Result};
use crate::ffi::buffer::Sink;
use crate::ffi::context::isopeel_context;
use crate::ffi::guard::{items, require};
use crate::ffi::options::flag;
use crate::ffi::points::isopeel_type;
use crate::ffi::status::{Failure, Outcome};
pub(super) use crate::io::PointCloud;
use crate::io::{DecimalMark, InMemory, MeshView, ReadOptions, Source, Up, WriteOptions};
use crate::mesh::Mesh;
use crate::runtime::{Stage, Task};

pub(super) unsafe fn read_files(
    context: &isopeel_context,
    paths: *const *const c_char,
    count: u64,
    options: &isopeel_read_options,
) -> Outcome<PointCloud> {
    // SAFETY: the header's rules.
    unsafe {
        let sources = items(paths, count, "paths")?.iter().map(|&name| path(name).map(Source::Path));
        read(context, sources.collect::<Outcome<_>>()?, options)
    }
}

pub(super) unsafe fn read_memory(
    context: &isopeel_context,
    bytes: *const u8,
    size: u64,
    options: &isopeel_read_options,
) -> Outcome<PointCloud> {
    // SAFETY: the header's rules.
    unsafe {
        let bytes = items(bytes, size, "bytes")?;
        let name = (!options.name.is_null()).then(|| path(options.name)).transpose()?;
        read(context, vec![name.map_or(Source::Bytes(bytes), |name| Source::Named(name, bytes))], options)
    }
}

unsafe fn read(context: &isopeel_context, sources: Vec<Source>, given: &isopeel_read_options) -> Outcome<PointCloud> {
    // SAFETY: the header's rules.
    let (format, columns, classes) = unsafe { (parse(given.format)?, parse(given.columns)?, parse(given.classes)?) };
    if given.reserved != 0 {
        return Err(Failure::invalid(format!("isopeel_read_options.reserved is {}, and must be 0", given.reserved)));
    }
    let decimal = match char::from_u32(given.decimal_mark) {
        Some('\0') => None,
        Some('.') => Some(DecimalMark::Point),
        Some(',') => Some(DecimalMark::Comma),
        _ => {
            return Err(Failure::invalid(format!("decimal_mark is {}, and must be 0, '.' or ','", given.decimal_mark)));
        }
    };
    let (colors, normals) = (!flag(given.skip_colors, "skip_colors")?, !flag(given.skip_normals, "skip_normals")?);
    let (sensors, classes) = (!flag(given.skip_sensors, "skip_sensors")?, classes.unwrap_or_default());
    let options =
        ReadOptions { format, columns, decimal, skip_lines: given.skip_lines, colors, normals, sensors, classes };
    let cloud = PointCloud::read_all(context, sources, &options)?;
    context.set_message(&cloud.warnings().join("\n"));
    Ok(cloud)
}

pub(super) unsafe fn write_file(
    context: &isopeel_context,
    mesh: &Mesh,
    name: *const c_char,
    options: &isopeel_write_options,
) -> Outcome {
    // SAFETY: the header's rules.
    unsafe {
        let (path, format) = (path(name)?, parse(options.format)?);
        write(context, mesh, options, |view| view.save(context, path, format))
    }
}

pub(super) unsafe fn write_memory(
    context: &isopeel_context,
    mesh: &Mesh,
    options: &isopeel_write_options,
    sink: Sink,
) -> Outcome {
    // SAFETY: the header's rules.
    unsafe {
        let format = stated(options.format)?;
        give_file(context, sink, &mut |file| write(context, mesh, options, |view| view.write(context, file, format)))
    }
}

pub(super) unsafe fn write_curves_memory(
    context: &isopeel_context,
    curves: &Curves,
    format: *const c_char,
    sink: Sink,
) -> Outcome {
    // SAFETY: the header's rules.
    let format = unsafe { stated(format) }?;
    give_file(context, sink, &mut |file| Ok(curves.write(context, file, format)?))
}

/// A lack of memory comes before the failure to write that it has caused.
fn give_file(context: &isopeel_context, sink: Sink, fill: &mut dyn FnMut(&mut InMemory) -> Outcome) -> Outcome {
    let mut file = Task::run(context, Stage::Write, |task| Ok(InMemory::new(task)))?;
    let outcome = fill(&mut file);
    let bytes = file.into_bytes()?;
    outcome?;
    sink.bytes(bytes.iter().map(|&byte| [byte]))
}

pub(super) unsafe fn write_curves(
    context: &isopeel_context,
    curves: &Curves,
    name: *const c_char,
    format: *const c_char,
) -> Outcome {
    // SAFETY: the header's rules.
    unsafe { Ok(curves.save(context, path(name)?, parse(format)?)?) }
}

unsafe fn write(
    context: &isopeel_context,
    mesh: &Mesh,
    options: &isopeel_write_options,
    deliver: impl FnOnce(MeshView) -> Result<Vec<String>>,
) -> Outcome {
    // SAFETY: the header's rules.
    let crs = (!options.crs.is_null()).then(|| unsafe { CStr::from_ptr(options.crs) }.to_string_lossy());
    let precision =
        (options.position_type != 0).then(|| isopeel_type::precision(options.position_type, "position_type"));
    let up = match u8::try_from(options.up) {
        Ok(0 | b'y') => Up::Y,
        Ok(b'z') => Up::Z,
        _ => return Err(Failure::invalid(format!("up is {}, and must be 'y', 'z' or 0", options.up))),
    };
    let mut view = MeshView::from(mesh)
        .with_crs(crs.as_deref())
        .with_options(WriteOptions { precision: precision.transpose()?, up });
    if !options.colors.is_null() {
        // SAFETY: the header's rules.
        view = view.with_colors(unsafe { items(options.colors.cast(), options.color_count, "colors") }?)?;
    }
    let normals = flag(options.with_normals, "with_normals")?.then(|| mesh.vertex_normals(context)).transpose()?;
    if let Some(normals) = &normals {
        view = view.with_normals(normals)?;
    }
    context.set_message(&deliver(view)?.join("\n"));
    Ok(())
}

unsafe fn parse<T: FromStr<Err = Error>>(text: *const c_char) -> Result<Option<T>> {
    // SAFETY: the header's rules.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().parse()).transpose()
}

unsafe fn stated<T: FromStr<Err = Error>>(format: *const c_char) -> Outcome<T> {
    // SAFETY: the header's rules.
    unsafe { parse(format) }?.ok_or_else(|| Failure::invalid("format is null"))
}

unsafe fn path<'a>(name: *const c_char) -> Outcome<&'a Path> {
    require(name, "a path")?;
    // SAFETY: the header's rules.
    let name = unsafe { CStr::from_ptr(name) };
    #[cfg(unix)]
    return Ok(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name.to_bytes()).as_ref());
    #[cfg(not(unix))]
    name.to_str().map(Path::new).map_err(|_| Failure::invalid(format!("the path {name:?} is not UTF-8")))
}
