//! Tells a file's format by its first bytes, and by its name where they leave it open.

use super::input::Input;
use super::lines::{is_text, lines, uncommented, words};
use super::{PointFormat, colmap, grid, kitti, npy, number, off, ptx, stl, unicode};
use crate::error::Result;
use crate::io::message::malformed;

/// The bytes that the format is told by.
pub(super) const HEAD: usize = 1 << 16;

/// The starts of files that people pass by mistake, and what to tell them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"\x1f\x8b", "gzip inside gzip, or damaged gzip: unpack it first"),
    (b"\xfd7zXZ", "compressed with xz: unpack it first, or pipe it in"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard: unpack it first, or pipe it in"),
    (b"BZh91AY", "compressed with bzip2: unpack it first, or pipe it in"),
    (b"7z\xbc\xaf", "a 7-Zip archive: unpack it first"),
    (b"PK\x03\x04", "a ZIP archive or a spreadsheet: unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document: save it as CSV"),
    (b"DSAA", "a grid of Surfer's: convert it to Esri's ASCII grid, as gdal_translate -of AAIGrid does"),
    (b"north:", "a grid of GRASS's: convert it to Esri's ASCII grid, as gdal_translate -of AAIGrid does"),
    (b"glTF", "GLB, which is written but not read"),
    (b"CCB2", "CloudCompare's own BIN: save it as PLY, LAS or E57"),
    (b"version https://git-lfs", "a Git LFS pointer, not the data: fetch that with git lfs pull"),
    (b"<!DOCTYPE html", "a web page, perhaps saved in place of a download"),
    (b"<html", "a web page, perhaps saved in place of a download"),
];

/// The format of `input`, and the input as that format's reader wants it.
pub(super) fn identify(
    mut input: Input,
    stated: Option<PointFormat>,
    by_name: Option<PointFormat>,
) -> Result<(Input, PointFormat)> {
    let len = input.remaining();
    let head = input.peek(HEAD)?;
    if head.is_empty() {
        return Err(malformed("the file is empty"));
    }
    // The first 80 bytes of a binary STL file may be anything, so its size speaks first.
    let len = len.or(Some(head.len() as u64).filter(|_| head.len() < HEAD));
    if stated.is_none_or(|stated| stated == PointFormat::Stl) && len.is_some() && stl::binary_len(head) == len {
        return Ok((input, PointFormat::Stl));
    }
    let mut input = unicode::narrowed(input)?;
    let head = input.peek(HEAD)?;
    let format = match stated.or_else(|| by_content(head)) {
        Some(format) => format,
        None => by_elimination(head, by_name)?,
    };
    // These count their offsets from the file's first byte.
    if matches!(format, PointFormat::Las | PointFormat::E57) && input.position() > 0 {
        return Err(malformed("a byte-order mark stands before binary data, which a text editor may have damaged"));
    }
    Ok((input, format))
}

fn content(head: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    lines(head).map(uncommented).filter(|line| !line.is_empty())
}

fn by_content(head: &[u8]) -> Option<PointFormat> {
    /// More lines than a PCD header has.
    const HEADER_LINES: usize = 16;
    let keywords = content(head).filter_map(|line| words(line).next()).take(HEADER_LINES);
    let has = |keyword: &[u8]| keywords.clone().any(|word| word.eq_ignore_ascii_case(keyword));
    let is_vertex = |line| {
        let mut words = words(line);
        words.next() == Some(b"v") && number::triple(&mut words).is_ok()
    };
    let first = content(head).next().unwrap_or_default();
    Some(if head.starts_with(b"LASF") && !is_text(&head[..head.len().min(256)]) {
        PointFormat::Las
    } else if head.starts_with(b"ASTM-E57") {
        PointFormat::E57
    } else if head.starts_with(npy::MAGIC) {
        PointFormat::Npy
    } else if head.starts_with(colmap::TITLE) {
        PointFormat::Colmap
    } else if first.eq_ignore_ascii_case(b"ply") {
        PointFormat::Ply
    } else if has(b"FIELDS") && has(b"DATA") {
        PointFormat::Pcd
    } else if off::is_keyword_line(first) {
        PointFormat::Off
    } else if has(b"solid") && has(b"facet") {
        PointFormat::Stl
    } else if content(head).take_while(|line| !starts_with_number(line)).any(is_vertex) {
        PointFormat::Obj
    } else if ptx::recognizes(content(head)) {
        PointFormat::Ptx
    } else if grid::recognizes(content(head)) {
        PointFormat::Grid
    } else {
        return None;
    })
}

fn starts_with_number(line: &[u8]) -> bool {
    matches!(line, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.' | b'"', b'0'..=b'9' | b'.' | b'-', ..])
}

/// The format of a file that bears no format's mark.
fn by_elimination(head: &[u8], by_name: Option<PointFormat>) -> Result<PointFormat> {
    if let Some((_, what)) = FOREIGN.iter().find(|(start, _)| head.trim_ascii_start().starts_with(start)) {
        return Err(malformed(format!("the file is {what}")));
    }
    let starts_with_rows = is_text(head) && content(head).take(2).any(starts_with_number);
    match by_name {
        // OFF may leave out its keyword, and then looks like a table.
        Some(PointFormat::Off) => Ok(PointFormat::Off),
        // These names are common, so the content must agree.
        Some(PointFormat::Colmap) if starts_with_rows && content(head).take(1).all(colmap::is_row) => {
            Ok(PointFormat::Colmap)
        }
        Some(PointFormat::Colmap | PointFormat::Kitti) if str::from_utf8(head).is_ok() && is_text(head) => {
            Ok(PointFormat::Text)
        }
        Some(PointFormat::Kitti) if kitti::is_plausible(head) => Ok(PointFormat::Kitti),
        Some(format) if !matches!(format, PointFormat::Text | PointFormat::Kitti) && !starts_with_rows => Ok(format),
        _ if is_text(head) => Ok(PointFormat::Text),
        _ if stl::has_plausible_faces(head) => Ok(PointFormat::Stl),
        _ if colmap::is_binary(head) => Ok(PointFormat::Colmap),
        _ => Err(malformed(
            "the file is not text, nor any of PLY, PCD, LAS, LAZ, E57, STL, NPY, COLMAP's points3D and KITTI's .bin",
        )),
    }
}
