//! The header of PLY, which declares elements and their properties.

use super::Reader;
use super::lines::{trim, words};
use super::number;
use super::records::{ByteOrder, Field, Scalar};
use crate::error::Result;
use crate::io::message::{malformed, past_limit, quoted};

/// The most elements and properties that a header may declare. A Gaussian splat has 62 properties.
const MOST_DECLARATIONS: usize = 10_000;

pub(super) struct Element {
    pub name: Vec<u8>,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Property {
    pub name: Vec<u8>,
    pub scalar: Scalar,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
}

/// The byte order, unless the rows are text, and the elements.
pub(super) fn read_header(reader: &mut Reader) -> Result<(Option<ByteOrder>, Vec<Element>)> {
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
    /// The index of the property that has this name, and is no list.
    pub fn index(&self, name: &str) -> Option<usize> {
        self.properties.iter().position(|property| property.length.is_none() && property.name == name.as_bytes())
    }

    pub fn triple(&self, [x, y, z]: [&str; 3]) -> Option<[usize; 3]> {
        Some([self.index(x)?, self.index(y)?, self.index(z)?])
    }

    /// Where a property is in binary rows, once their lists are taken out.
    pub fn field(&self, index: usize) -> Field {
        Field { scalar: self.properties[index].scalar, offset: self.offset(index), stride: self.stride() }
    }

    /// The bytes of such a row.
    pub fn stride(&self) -> usize {
        self.offset(self.properties.len())
    }

    pub fn has_lists(&self) -> bool {
        self.properties.iter().any(|property| property.length.is_some())
    }

    /// The bytes that the properties before `end` take, less the lists.
    fn offset(&self, end: usize) -> usize {
        let scalars = self.properties[..end].iter().filter(|property| property.length.is_none());
        scalars.map(|property| property.scalar.size()).sum()
    }
}
