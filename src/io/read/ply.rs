//! PLY (Turk 1994): a text header that declares elements, then their rows in text or binary.

use super::batch::{BATCH_POINTS, Batch};
use super::lines::words;
use super::ply_header::{Element, read_header};
use super::records::{ByteOrder, Field, Layout, Records};
use super::splat::{self, CHUNK_SPLATS, Chunk};
use super::{Columns, ReadOptions, Reader, number};
use crate::error::Result;
use crate::io::message::{cut_off, malformed, quoted};
use crate::runtime::Buffer;

/// The indices of the properties that we read.
struct Roles {
    columns: Columns,
    /// Whether the colors are a splat's harmonics.
    has_harmonics: bool,
    /// A splat's opacity.
    opacity: Option<usize>,
}

impl Roles {
    fn of(vertices: &Element, options: &ReadOptions) -> Option<Self> {
        let columns = Columns::by_name(|name| vertices.index(name))?;
        let harmonics = vertices.triple(["f_dc_0", "f_dc_1", "f_dc_2"]);
        Some(Self {
            columns: Columns {
                color: columns.color.or(harmonics).filter(|_| options.colors),
                normal: columns.normal.filter(|_| options.normals),
                ..columns
            },
            has_harmonics: options.colors && columns.color.is_none() && harmonics.is_some(),
            opacity: harmonics.and(vertices.index("opacity")),
        })
    }

    /// Makes a point of the batch's row at `index`, if that is a splat.
    fn finish_splat(&self, batch: &mut Batch, index: usize, opacity: Option<f64>) {
        if self.has_harmonics {
            batch.colors[index] = splat::color_of_harmonics(batch.colors[index]);
        }
        if let Some(opacity) = opacity {
            batch.positions[index] = splat::unless_invisible(batch.positions[index], opacity);
        }
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let (order, elements) = read_header(reader)?;
    let index = (elements.iter().position(|element| element.name == b"vertex"))
        .or_else(|| elements.iter().position(|element| Roles::of(element, reader.options).is_some()))
        .ok_or_else(|| malformed("the PLY header declares no vertex element"))?;
    let vertices = &elements[index];
    match (Roles::of(vertices, reader.options), order, &elements[..index]) {
        (Some(roles), _, before) => {
            for element in before {
                if !skip(reader, element, order)? {
                    return Err(cut_off(vertices.count, 0, "points"));
                }
            }
            match order {
                Some(order) => read_binary(reader, vertices, &roles, order),
                None => {
                    reader.read_plain_rows(Some(vertices.count), |line, batch| parse_row(line, vertices, &roles, batch))
                }
            }
        }
        (None, Some(order), [chunks]) if chunks.name == b"chunk" => read_packed_splats(reader, chunks, vertices, order),
        _ => Err(malformed("the PLY vertices lack a property x, y or z")),
    }?;
    match order {
        _ if elements[index + 1..].iter().any(|element| element.count > 0) => Ok(()),
        Some(_) => reader.expect_padding(),
        None => reader.expect_no_more_rows(),
    }
}

/// Steps over an element, and tells whether it was all there.
fn skip(reader: &mut Reader, element: &Element, order: Option<ByteOrder>) -> Result<bool> {
    if element.properties.is_empty() {
        return Ok(true);
    }
    if order.is_some() && !element.has_lists() {
        let size = element.stride() as u64;
        return reader.input.skip(reader.task, element.count.saturating_mul(size));
    }
    let mut scalars = Vec::new();
    for _ in 0..element.count {
        scalars.clear();
        let whole = match order {
            Some(order) => take_scalars(reader, element, order, &mut scalars)?,
            None => reader.next_content()?.is_some(),
        };
        if !whole {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Appends one binary row to `scalars`, less its lists, and tells whether it was all there.
fn take_scalars(reader: &mut Reader, element: &Element, order: ByteOrder, scalars: &mut Vec<u8>) -> Result<bool> {
    reader.task.check()?;
    for property in &element.properties {
        let first = property.length.unwrap_or(property.scalar);
        let bytes = reader.input.next_bytes(first.size())?;
        if bytes.len() < first.size() {
            return Ok(false);
        } else if property.length.is_none() {
            scalars.extend_from_slice(bytes);
            continue;
        }
        let length = first.decode(bytes, order);
        if length < 0.0 {
            return Err(malformed(format!("a list in the element {} has length {length}", quoted(&element.name))));
        } else if !reader.input.skip(reader.task, (length as u64).saturating_mul(property.scalar.size() as u64))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn read_binary(reader: &mut Reader, vertices: &Element, roles: &Roles, order: ByteOrder) -> Result<()> {
    let layout = Layout::of_columns(order, &roles.columns, |index| vertices.field(index));
    let (stride, opacity) = (vertices.stride(), roles.opacity.map(|index| vertices.field(index)));
    read_binary_rows(reader, vertices, order, |rows, batch| {
        layout.decode(rows, 0..rows.len() / stride, batch);
        for index in 0..batch.len() {
            roles.finish_splat(batch, index, opacity.map(|field| field.decode(rows, index, order)));
        }
    })
}

/// `decode` replaces the batch's content by the points of some rows, which come without their lists.
fn read_binary_rows(
    reader: &mut Reader,
    vertices: &Element,
    order: ByteOrder,
    mut decode: impl FnMut(&[u8], &mut Batch) + Send,
) -> Result<()> {
    if !vertices.has_lists() {
        let records = Records { count: vertices.count, size: vertices.stride(), points_each: 1, name: "points" };
        return reader.read_records(records, decode);
    }
    let (mut scalars, mut batch) = (Vec::new(), Batch::default());
    for row in 0..vertices.count {
        if !take_scalars(reader, vertices, order, &mut scalars)? {
            return Err(cut_off(vertices.count, row, "points"));
        }
        if scalars.len() >= BATCH_POINTS * size_of::<[f32; 3]>() || row + 1 == vertices.count {
            decode(&scalars, &mut batch);
            reader.output.deliver(&mut batch, reader.input.progress())?;
            scalars.clear();
        }
    }
    Ok(())
}

fn read_packed_splats(reader: &mut Reader, chunks: &Element, vertices: &Element, order: ByteOrder) -> Result<()> {
    let [Some(position), Some(color)] = ["packed_position", "packed_color"].map(|name| vertices.index(name)) else {
        return Err(malformed(
            "the PLY vertices have neither x, y and z, nor a splat's packed_position and packed_color",
        ));
    };
    if chunks.count < vertices.count.div_ceil(CHUNK_SPLATS) {
        return Err(malformed(format!("{} chunks are too few for {} splats", chunks.count, vertices.count)));
    }
    let (chunks, mut done) = (read_chunks(reader, chunks, order)?, 0);
    let (stride, fields) = (vertices.stride(), [position, color].map(|index| vertices.field(index)));
    read_binary_rows(reader, vertices, order, |rows, batch| {
        batch.truncate(0);
        for index in 0..rows.len() / stride {
            let [position, color] = fields.map(|field| field.decode(rows, index, order) as u32);
            chunks[(done / CHUNK_SPLATS) as usize].unpack(position, color, batch);
            done += 1;
        }
    })
}

fn read_chunks(reader: &mut Reader, element: &Element, order: ByteOrder) -> Result<Buffer<Chunk>> {
    let bounds = |least, most| {
        Some([element.triple(least)?, element.triple(most)?].map(|triple| triple.map(|index| element.field(index))))
    };
    let positions = bounds(["min_x", "min_y", "min_z"], ["max_x", "max_y", "max_z"]);
    let positions = positions.ok_or_else(|| malformed("the splats' chunks lack one of min_x to max_z"))?;
    // The first version of the format has none.
    let colors = bounds(["min_r", "min_g", "min_b"], ["max_r", "max_g", "max_b"]);
    let (mut chunks, mut row) = (reader.task.buffer(), Vec::new());
    for done in 0..element.count {
        row.clear();
        if !take_scalars(reader, element, order, &mut row)? {
            return Err(cut_off(element.count, done, "chunks"));
        }
        let values = |bounds: [[Field; 3]; 2]| bounds.map(|triple| triple.map(|field| field.decode(&row, 0, order)));
        chunks.push(Chunk { positions: values(positions), colors: colors.map_or([[0.0; 3], [1.0; 3]], values) })?;
    }
    Ok(chunks)
}

fn parse_row(line: &[u8], vertices: &Element, roles: &Roles, batch: &mut Batch) -> Result<(), String> {
    let mismatch = |how: &str| format!("the row has {how} values than the header declares for a vertex");
    if line.starts_with(b"#") {
        return Ok(());
    }
    let mut words = words(line);
    let (mut triples, mut opacity, indices) = ([[0.0; 3]; 4], None, roles.columns.triples());
    for (index, property) in vertices.properties.iter().enumerate() {
        let word = words.next().ok_or_else(|| mismatch("fewer"))?;
        if property.length.is_some() {
            for _ in 0..number::count(word)? {
                words.next().ok_or_else(|| mismatch("fewer"))?;
            }
        }
        if roles.opacity == Some(index) {
            opacity = Some(number::real(word)?);
        }
        for (triple, indices) in triples.iter_mut().zip(indices) {
            if let Some(axis) = indices.and_then(|indices| indices.iter().position(|&wanted| wanted == index)) {
                triple[axis] = number::real(word)?;
            }
        }
    }
    if words.next().is_some_and(|word| !word.starts_with(b"#")) {
        return Err(mismatch("more"));
    }
    if let Some([red, ..]) = roles.columns.color {
        batch.least_white = vertices.properties[red].scalar.least_white();
    }
    batch.push_row(&roles.columns, triples);
    roles.finish_splat(batch, batch.len() - 1, opacity);
    Ok(())
}
