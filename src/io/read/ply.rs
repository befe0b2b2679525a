//! PLY (Turk 1994): a text header that declares elements, then their rows in text or binary.

use super::Reader;
use super::batch::{BATCH_POINTS, Batch};
use super::lines::{trim, words};
use super::number;
use super::records::{ByteOrder, Field, Layout, Scalar};
use crate::error::Result;
use crate::io::message::{cut_off, malformed, past_limit, quoted};

/// The most elements and properties that a header may declare. A Gaussian splat has 62 properties.
const MOST_DECLARATIONS: usize = 10_000;

const POSITION: &[[&str; 3]] = &[["x", "y", "z"]];
const NORMAL: &[[&str; 3]] = &[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];
const SENSOR: &[[&str; 3]] = &[["sensor_x", "sensor_y", "sensor_z"]];
const COLOR: &[[&str; 3]] =
    &[["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];

struct Element {
    name: Vec<u8>,
    count: u64,
    properties: Vec<Property>,
}

struct Property {
    name: Vec<u8>,
    scalar: Scalar,
    /// For a list, the type of its length.
    length: Option<Scalar>,
}

/// The indices of the properties that we read.
struct Roles {
    position: [usize; 3],
    color: Option<[usize; 3]>,
    normal: Option<[usize; 3]>,
    sensor: Option<[usize; 3]>,
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let (order, elements) = read_header(reader)?;
    let is_vertex = |element: &Element| element.name.eq_ignore_ascii_case(b"vertex");
    let index = (elements.iter().position(is_vertex))
        .or_else(|| elements.iter().position(|element| element.find(POSITION).is_some()))
        .ok_or_else(|| malformed("the PLY header declares no vertex element"))?;
    let vertices = &elements[index];
    let roles = Roles {
        position: vertices.find(POSITION).ok_or_else(|| malformed("the PLY vertices lack a property x, y or z"))?,
        color: vertices.find(COLOR).filter(|_| reader.options.colors),
        normal: vertices.find(NORMAL).filter(|_| reader.options.normals),
        sensor: vertices.find(SENSOR),
    };
    for element in &elements[..index] {
        if !skip(reader, element, order)? {
            return Err(cut_off(vertices.count, 0, "points"));
        }
    }
    let is_last = elements[index + 1..].iter().all(|element| element.count == 0);
    match order {
        Some(order) => {
            read_binary(reader, vertices, &roles, order)?;
            if is_last { reader.expect_padding() } else { Ok(()) }
        }
        None => {
            reader.read_plain_rows(Some(vertices.count), |line, batch| parse_row(line, vertices, &roles, batch))?;
            if is_last { reader.expect_no_more_rows() } else { Ok(()) }
        }
    }
}

/// The byte order, unless the rows are text, and the elements.
fn read_header(reader: &mut Reader) -> Result<(Option<ByteOrder>, Vec<Element>)> {
    if !reader.next_content()?.is_some_and(|line| line.eq_ignore_ascii_case(b"ply")) {
        return Err(malformed("a PLY file starts with the line \"ply\", and this one does not"));
    }
    let (mut format, mut elements, mut declarations) = (None, Vec::<Element>::new(), 0);
    let mut ends_in_cr = false;
    loop {
        // Binary rows may start with LF, which is no part of a header whose lines end in CR alone.
        if ends_in_cr && reader.input.peek(11)? == b"end_header\r" {
            reader.input.consume(11);
            reader.line += 1;
            break;
        }
        let ahead = reader.input.peek(1024)?;
        let (line, with_end) = super::lines::first_line(ahead);
        ends_in_cr = ahead[line.len()..with_end] == *b"\r";

        let line = reader.next_line()?.ok_or_else(|| malformed("the file is cut off inside its PLY header"))?;
        let line = trim(line).to_ascii_lowercase();
        match words(&line).take(6).collect::<Vec<_>>()[..] {
            [b"end_header"] => break,
            [b"format", b"ascii", ..] => format = Some(None),
            [b"format", b"binary_little_endian", ..] => format = Some(Some(ByteOrder::Little)),
            [b"format", b"binary_big_endian", ..] => format = Some(Some(ByteOrder::Big)),
            [b"element", name, count] => {
                let count = number::count(count).map_err(|fault| reader.fault(fault))?;
                elements.push(Element { name: name.to_vec(), count, properties: Vec::new() });
                declarations += 1;
            }
            [b"property", ref declaration @ ..] => {
                let property = Property::parse(declaration).map_err(|fault| reader.fault(fault))?;
                let element = elements.last_mut().ok_or_else(|| reader.fault("a property comes before any element"))?;
                element.properties.push(property);
                declarations += 1;
            }
            // A declaration that passed for a remark would shift every value after it.
            [first, ..] if first == b"format" || has_keyword(first) => {
                return Err(reader.fault(format!("{} is not valid PLY", quoted(&line))));
            }
            [first, ..] if number::real(first).is_ok() => return Err(reader.fault("\"end_header\" is missing")),
            // Comments, `obj_info`, and the bare remarks that some programs write.
            _ => {}
        }
        if declarations > MOST_DECLARATIONS {
            return Err(past_limit(format!("the PLY header has more than {MOST_DECLARATIONS} declarations")));
        }
    }
    Ok((format.ok_or_else(|| malformed("the PLY header has no format line"))?, elements))
}

fn has_keyword(word: &[u8]) -> bool {
    [&b"element"[..], b"property"].iter().any(|keyword| memchr::memmem::find(word, keyword).is_some())
}

impl Property {
    fn parse(declaration: &[&[u8]]) -> Result<Self, String> {
        /// No name that we look for is longer, and a header may be hostile.
        const LONGEST_NAME: usize = 32;
        let (length, scalar, name) = match *declaration {
            [b"list", length, scalar, name, ..] => (Some(scalar_named(length)?), scalar, name.to_vec()),
            // CloudCompare has written names with blanks in them.
            [scalar, ref name @ ..] if !name.is_empty() => (None, scalar, name.join(&b' ')),
            _ => return Err("a property needs a type and a name".into()),
        };
        Ok(Self { name: name[..name.len().min(LONGEST_NAME)].to_vec(), scalar: scalar_named(scalar)?, length })
    }
}

fn scalar_named(name: &[u8]) -> Result<Scalar, String> {
    Ok(match name {
        b"char" | b"int8" => Scalar::I8,
        b"uchar" | b"uint8" => Scalar::U8,
        b"short" | b"int16" => Scalar::I16,
        b"ushort" | b"uint16" => Scalar::U16,
        b"int" | b"int32" => Scalar::I32,
        b"uint" | b"uint32" => Scalar::U32,
        b"int64" => Scalar::I64,
        b"uint64" => Scalar::U64,
        b"float" | b"float32" => Scalar::F32,
        b"double" | b"float64" => Scalar::F64,
        _ => return Err(format!("{} is not a PLY type", quoted(name))),
    })
}

impl Element {
    /// The indices of the first three properties that have one of these sets of `names`.
    fn find(&self, names: &[[&str; 3]]) -> Option<[usize; 3]> {
        let index = |name: &str| {
            self.properties.iter().position(|property| property.length.is_none() && property.name == name.as_bytes())
        };
        names.iter().find_map(|[x, y, z]| Some([index(x)?, index(y)?, index(z)?]))
    }

    fn has_lists(&self) -> bool {
        self.properties.iter().any(|property| property.length.is_some())
    }

    /// The bytes that the properties before `end` take, less the lists.
    fn offset(&self, end: usize) -> usize {
        let scalars = self.properties[..end].iter().filter(|property| property.length.is_none());
        scalars.map(|property| property.scalar.size()).sum()
    }
}

/// Steps over an element, and tells whether it was all there.
fn skip(reader: &mut Reader, element: &Element, order: Option<ByteOrder>) -> Result<bool> {
    if element.properties.is_empty() {
        return Ok(true);
    }
    if order.is_some() && !element.has_lists() {
        let size = element.offset(element.properties.len()) as u64;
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
    let stride = vertices.offset(vertices.properties.len());
    let field =
        |index: usize| Field { scalar: vertices.properties[index].scalar, offset: vertices.offset(index), stride };
    let layout = Layout {
        order,
        position: roles.position.map(field),
        color: roles.color.map(|color| color.map(field)),
        normal: roles.normal.map(|normal| normal.map(field)),
        sensor: roles.sensor.map(|sensor| sensor.map(field)),
    };
    if !vertices.has_lists() {
        return reader.read_points(vertices.count, stride, &layout);
    }
    let (mut scalars, mut batch) = (Vec::new(), Batch::default());
    for row in 0..vertices.count {
        if !take_scalars(reader, vertices, order, &mut scalars)? {
            return Err(cut_off(vertices.count, row, "points"));
        }
        if scalars.len() >= BATCH_POINTS * size_of::<[f32; 3]>() || row + 1 == vertices.count {
            layout.decode(&scalars, 0..scalars.len() / stride, &mut batch);
            reader.output.deliver(&mut batch, reader.input.progress())?;
            scalars.clear();
        }
    }
    Ok(())
}

fn parse_row(line: &[u8], vertices: &Element, roles: &Roles, batch: &mut Batch) -> Result<(), String> {
    let mismatch = |how: &str| format!("the row has {how} values than the header declares for a vertex");
    if line.starts_with(b"#") {
        return Ok(());
    }
    let mut words = words(line);
    let mut triples = [[0.0; 3]; 4];
    let indices = [Some(roles.position), roles.color, roles.normal, roles.sensor];
    for (index, property) in vertices.properties.iter().enumerate() {
        let word = words.next().ok_or_else(|| mismatch("fewer"))?;
        if property.length.is_some() {
            for _ in 0..number::count(word)? {
                words.next().ok_or_else(|| mismatch("fewer"))?;
            }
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
    let [position, color, normal, sensor] = triples;
    batch.positions.push(position);
    if let Some([red, ..]) = roles.color {
        batch.least_white = vertices.properties[red].scalar.least_white();
        batch.colors.push(color.map(|value| value as f32));
    }
    if roles.normal.is_some() {
        batch.normals.push(normal.map(|value| value as f32));
    }
    batch.sensors.extend(roles.sensor.map(|_| sensor));
    Ok(())
}
