//! The Point Cloud Library's PCD, versions 0.5 to 0.7: a text header, then rows in text or binary, or one
//! compressed block with an array for each field.

use super::batch::Batch;
use super::lines::words;
use super::records::{ByteOrder, Field, LARGEST_RECORD, Layout, Scalar};
use super::station::Scan;
use super::{Columns, Reader, lzf, number};
use crate::error::Result;
use crate::io::message::{malformed, past_limit, quoted};

enum Encoding {
    Text,
    Binary,
    Compressed,
}

struct Header {
    members: Vec<Member>,
    points: u64,
    /// The rows of an organized cloud, which is a sensor's image, and else 1.
    height: u64,
    viewpoint: [f64; 3],
    encoding: Encoding,
}

/// One of the header's fields.
struct Member {
    name: Vec<u8>,
    scalar: Scalar,
    count: usize,
}

impl Member {
    fn size(&self) -> usize {
        self.scalar.size() * self.count
    }

    /// Padding is only in binary rows.
    fn is_padding(&self) -> bool {
        self.name == b"_"
    }
}

/// The indices of the members that we read.
struct Roles {
    columns: Columns,
    /// Blue, green and red in the low bytes of one word.
    packed_color: Option<usize>,
}

impl Roles {
    fn of(members: &[Member]) -> Result<Self> {
        let index = |name: &str| members.iter().position(|member| member.name == name.as_bytes() && member.count > 0);
        Ok(Self {
            columns: Columns::by_name(index).ok_or_else(|| malformed("the PCD points lack a field x, y or z"))?,
            packed_color: index("rgb").or_else(|| index("rgba")).filter(|&color| members[color].size() == 4),
        })
    }

    fn layout(&self, field: impl Fn(usize) -> Field) -> Layout {
        let bytes =
            |word: Field| [2, 1, 0].map(|byte| Field { scalar: Scalar::U8, offset: word.offset + byte, ..word });
        let layout = Layout::of_columns(ByteOrder::Little, &self.columns, &field);
        Layout { color: self.packed_color.map(field).map(bytes).or(layout.color), ..layout }
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let Header { mut members, points, height, viewpoint, encoding } = read_header(reader)?;
    if !matches!(encoding, Encoding::Binary) {
        members.retain(|member| !member.is_padding());
    }
    let roles = Roles::of(&members)?;
    // Every cloud has a viewpoint, at the origin unless its writer knew better.
    let is_organized = (2..points).contains(&height);
    if roles.columns.sensor.is_none() && (is_organized || viewpoint != [0.0; 3]) {
        reader.output.begin_scan(Scan::grid(height, points / height.max(1)));
    }
    match encoding {
        Encoding::Text => {
            reader.read_plain_rows(Some(points), |line, batch| parse_row(line, &members, &roles, batch))?;
            reader.expect_no_more_rows()
        }
        Encoding::Binary => {
            let stride = size_of_all(&members);
            let field =
                |index: usize| Field { scalar: members[index].scalar, offset: size_of_all(&members[..index]), stride };
            reader.read_points(points, stride, &roles.layout(field))?;
            reader.expect_padding()
        }
        Encoding::Compressed if points == 0 => Ok(()),
        Encoding::Compressed => read_compressed(reader, &members, &roles, points),
    }?;
    // An image's points may be in the sensor's own frame, and the viewpoint its pose in some other.
    reader.output.end_scan(&[viewpoint, [0.0; 3]][..1 + usize::from(is_organized)])
}

fn size_of_all(members: &[Member]) -> usize {
    members.iter().map(Member::size).sum()
}

fn read_header(reader: &mut Reader) -> Result<Header> {
    let (mut names, mut types, mut sizes, mut counts) = (Vec::new(), None, None, None);
    let (mut width, mut height, mut points, mut viewpoint) = (None, 1, None, [0.0; 3]);
    let encoding = loop {
        let line = reader.next_content()?.ok_or_else(|| malformed("the file is cut off inside its PCD header"))?;
        let line = line.to_ascii_lowercase();
        let mut words = words(&line);
        let keyword = words.next().unwrap_or_default();
        let first = words.clone().next().unwrap_or_default();
        let count = |word| number::count(word).map_err(|fault| reader.fault(fault));
        match (keyword, first) {
            (b"fields" | b"columns", _) => names = words.map(<[u8]>::to_vec).collect(),
            (b"type", _) => types = Some(words.map(|word| word[0]).collect::<Vec<_>>()),
            (b"size", _) => sizes = Some(words.map(count).collect::<Result<Vec<_>>>()?),
            (b"count", _) => counts = Some(words.map(count).collect::<Result<Vec<_>>>()?),
            (b"width", _) => width = Some(count(first)?),
            (b"height", _) => height = count(first)?,
            (b"points", _) => points = Some(count(first)?),
            (b"data", b"ascii") => break Encoding::Text,
            (b"data", b"binary") => break Encoding::Binary,
            (b"data", b"binary_compressed") => break Encoding::Compressed,
            // It does not move the points, so they do not depend on its being legible.
            (b"viewpoint", _) => viewpoint = number::triple(&mut words).unwrap_or_default(),
            (b"version", _) => {}
            _ => return Err(reader.fault(format!("{} has no place in a PCD header", quoted(&line)))),
        }
    };
    let grid = width.map(|width| width.saturating_mul(height));
    let points = points.or(grid).ok_or_else(|| malformed("the PCD header gives neither POINTS nor WIDTH"))?;
    if let Some(grid) = grid.filter(|&grid| grid != points && grid != 0) {
        return Err(malformed(format!("the PCD header gives {points} POINTS, but WIDTH times HEIGHT is {grid}")));
    }
    let len = names.len();
    let members = members(
        names,
        &types.unwrap_or(vec![b'f'; len]),
        &sizes.unwrap_or(vec![4; len]),
        &counts.unwrap_or(vec![1; len]),
    )?;
    Ok(Header { members, points, height, viewpoint, encoding })
}

fn members(names: Vec<Vec<u8>>, types: &[u8], sizes: &[u64], counts: &[u64]) -> Result<Vec<Member>> {
    if [types.len(), sizes.len(), counts.len()] != [names.len(); 3] {
        return Err(malformed("the PCD header's FIELDS, SIZE, TYPE and COUNT differ in length"));
    }
    let size =
        sizes.iter().zip(counts).fold(0u64, |sum, (size, count)| sum.saturating_add(size.saturating_mul(*count)));
    if size > LARGEST_RECORD as u64 {
        return Err(past_limit(format!("a point of {size} bytes is past the limit of {LARGEST_RECORD}")));
    }
    let member = |(index, name): (usize, Vec<u8>)| {
        let (kind, size) = (types[index], sizes[index]);
        let scalar = Scalar::of_kind(kind, size).ok_or_else(|| {
            let (name, kind) = (quoted(&name), quoted(&[kind.to_ascii_uppercase()]));
            malformed(format!("the field {name} has TYPE {kind} and SIZE {size}, which PCD lacks"))
        })?;
        Ok(Member { name, scalar, count: counts[index] as usize })
    };
    names.into_iter().enumerate().map(member).collect()
}

fn read_compressed(reader: &mut Reader, members: &[Member], roles: &Roles, points: u64) -> Result<()> {
    let cut = |more: String| malformed(format!("the file is cut off: it promises {points} points {more}"));
    let sizes = reader.input.next_bytes(8)?;
    if sizes.len() < 8 {
        return Err(cut("and holds 0".into()));
    }
    let [packed_len, len] = [0, 4].map(|at| Scalar::U32.decode(&sizes[at..], ByteOrder::Little) as u64);
    let needed = points.saturating_mul(size_of_all(members) as u64);
    if len != needed {
        return Err(malformed(format!("the compressed block claims {len} bytes, and {points} points take {needed}")));
    }
    let mut packed = reader.task.buffer();
    reader.input.append_to(reader.task, &mut packed, packed_len)?;
    if (packed.len() as u64) < packed_len {
        return Err(cut(format!("in {packed_len} compressed bytes, and holds {} of those", packed.len())));
    }
    let bytes = lzf::unpack(reader.task, &packed, len)?;
    drop(packed);

    let points = points as usize;
    let layout = roles.layout(|index| {
        let (member, offset) = (&members[index], points * size_of_all(&members[..index]));
        Field { scalar: member.scalar, offset, stride: member.size() }
    });
    reader.deliver_all(&bytes, points, &layout)
}

fn parse_row(line: &[u8], members: &[Member], roles: &Roles, batch: &mut Batch) -> Result<(), String> {
    if line.starts_with(b"#") {
        return Ok(());
    }
    let mismatch = |how: &str| format!("the row has {how} values than the header declares for a point");
    let mut words = words(line);
    let mut triples = [[0.0; 3]; 4];
    for (index, member) in members.iter().enumerate().filter(|(_, member)| member.count > 0) {
        let word = words.next().ok_or_else(|| mismatch("fewer"))?;
        if member.count > 1 {
            words.nth(member.count - 2).ok_or_else(|| mismatch("fewer"))?;
        }
        for (triple, indices) in triples.iter_mut().zip(roles.columns.triples()) {
            if let Some(axis) = indices.and_then(|indices| indices.iter().position(|&wanted| wanted == index)) {
                triple[axis] = number::real(word)?;
            }
        }
        if roles.packed_color == Some(index) {
            let [blue, green, red, _] = packed_color(word)?.to_le_bytes();
            triples[1] = [red, green, blue].map(f64::from);
        }
    }
    if words.next().is_some_and(|word| !word.starts_with(b"#")) {
        return Err(mismatch("more"));
    }
    let color = roles.packed_color.map(|word| [word; 3]).or(roles.columns.color);
    if let Some([red, ..]) = color {
        batch.least_white = roles.packed_color.map_or(members[red].scalar, |_| Scalar::U8).least_white();
    }
    batch.push_row(&Columns { color, ..roles.columns }, triples);
    Ok(())
}

/// A packed color is printed as a whole number or as the float that has its bits, whatever its TYPE.
fn packed_color(word: &[u8]) -> Result<u32, String> {
    match str::from_utf8(word).ok().and_then(|text| text.parse::<i64>().ok()) {
        Some(whole) => Ok(whole as u32),
        None => number::real(word).map(|value| (value as f32).to_bits()),
    }
}
