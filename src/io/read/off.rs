//! The vertices of Geomview's OFF, whose keyword is `[ST][C][N][4][n]OFF`, in text or binary.

use super::Reader;
use super::batch::Batch;
use super::lines::{uncommented, words};
use super::number;
use super::records::{ByteOrder, Field, Layout, Scalar};
use crate::error::Result;
use crate::io::message::malformed;

/// What the keyword says that a vertex has.
#[derive(Clone, Copy, Default, PartialEq)]
struct Keyword {
    texture: bool,
    color: bool,
    normal: bool,
    homogeneous: bool,
    /// The number of dimensions follows.
    dimension: bool,
}

impl Keyword {
    /// The keyword at the start of `line`, and the rest. Some files have no blank before their counts.
    fn parse(line: &[u8]) -> Option<(Self, &[u8])> {
        let mut rest = line;
        let mut take = |prefix: &[u8]| rest.strip_prefix(prefix).map(|tail| rest = tail).is_some();
        let (texture, color, normal) = (take(b"ST"), take(b"C"), take(b"N"));
        // "NCOFF" is a common slip.
        let keyword =
            Self { texture, color: color | take(b"C"), normal, homogeneous: take(b"4"), dimension: take(b"n") };
        let is_off = take(b"OFF") || take(b"off");
        (is_off && words(rest).all(|word| word == b"BINARY" || number::count(word).is_ok())).then_some((keyword, rest))
    }
}

pub(super) fn is_keyword_line(line: &[u8]) -> bool {
    Keyword::parse(line).is_some()
}

pub(super) fn read(reader: &mut Reader) -> Result<()> {
    let cut = || malformed("the file is cut off inside its OFF header");
    let first = reader.next_content()?.ok_or_else(cut)?;
    let (keyword, rest) = Keyword::parse(&first).unwrap_or((Keyword::default(), &first));
    if rest.trim_ascii() == b"BINARY" {
        return read_binary(reader, keyword);
    }
    // The counts of vertices and faces; that of edges is often left out.
    let (needed, mut counts, mut line) = (2 + usize::from(keyword.dimension), Vec::new(), rest.to_vec());
    loop {
        for word in words(&line) {
            counts.push(number::count(word).map_err(|fault| reader.fault(fault))?);
        }
        if counts.len() >= needed {
            break;
        }
        line = reader.next_content()?.ok_or_else(cut)?;
    }
    if keyword.dimension && counts.remove(0) != 3 {
        return Err(reader.fault("the vertices do not have three dimensions"));
    }
    reader.read_plain_rows(Some(counts[0]), |line, batch| parse_vertex(line, keyword, batch))?;
    if counts[1] == 0 {
        return reader.expect_no_more_rows();
    }
    match reader.next_content()? {
        Some(line) if words(&line).next().is_some_and(|word| number::count(word).is_err()) => {
            Err(reader.fault(format!("this is no face, though the header promises only {} points", counts[0])))
        }
        _ => Ok(()),
    }
}

fn parse_vertex(line: &[u8], keyword: Keyword, batch: &mut Batch) -> Result<(), String> {
    let mut words = words(uncommented(line));
    let Some(first) = words.clone().next() else { return Ok(()) };
    let is_face = |corners: u64| {
        let indices = words.clone().skip(1).take_while(|word| number::count(word).is_ok());
        corners >= 3 && indices.count() as u64 >= corners
    };
    if keyword == Keyword::default() && words.clone().nth(3).is_some() && number::count(first).is_ok_and(is_face) {
        return Err("this is a face, where the header promises more vertices".into());
    }
    let mut position = number::triple(&mut words)?;
    if keyword.homogeneous {
        let weight = number::real(words.next().ok_or("there are 3 numbers where 4 belong")?)?;
        position = position.map(|value| value / weight);
    }
    if keyword.normal {
        batch.normals.push(number::triple(&mut words)?.map(|value| value as f32));
    }
    let left = words.clone().count().saturating_sub(if keyword.texture { 2 } else { 0 });
    // A single number is an index into a color map that is not in the file.
    let color = (keyword.color && left >= 3).then(|| number::triple(&mut words)).transpose()?;
    batch.push(position, color.map(|color| color.map(|value| value as f32)));
    Ok(())
}

fn read_binary(reader: &mut Reader, keyword: Keyword) -> Result<()> {
    const FLOAT: usize = size_of::<f32>();
    if keyword.homogeneous || keyword.dimension {
        return Err(malformed("binary OFF is read in three dimensions only"));
    }
    let counts = reader.input.next_bytes(3 * size_of::<u32>())?;
    if counts.len() < 3 * size_of::<u32>() {
        return Err(malformed("the file is cut off inside its OFF header"));
    }
    let count = Scalar::U32.decode(counts, ByteOrder::Big) as u64;
    let color_at = FLOAT * if keyword.normal { 6 } else { 3 };
    let size = color_at + FLOAT * (4 * usize::from(keyword.color) + 2 * usize::from(keyword.texture));
    let triple = |offset| Field::triple(Scalar::F32, offset, size);
    let layout = Layout {
        order: ByteOrder::Big,
        position: triple(0),
        normal: keyword.normal.then(|| triple(3 * FLOAT)),
        color: keyword.color.then(|| triple(color_at)),
        sensor: None,
    };
    reader.read_points(count, size, &layout)
}
