//! LAZ (Isenburg 2013): LAS records in chunks that are compressed one by one, and so unpack in parallel.
//!
//! The `laz` crate decodes a chunk. It allocates whatever a size field claims, so each is checked here first.

use std::io::{Cursor, Seek, SeekFrom};

use laz::laszip::ChunkTable;
use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{DecompressionSelection, LazItem, LazItemType, LazVlr};

use super::batch::{BATCH_POINTS, Batch};
use super::las_record::RecordFormat;
use super::laz_time::TimeSkipper;
use super::records::{ByteOrder, Scalar};
use super::{Reader, guarded};
use crate::error::{Error, Result};
use crate::io::message::{cannot_read, cut_off, malformed, past_limit, printable};
use crate::runtime::Task;

/// The largest record, in bytes. The decoder keeps some 10 kB of models for each.
const LARGEST_RECORD: usize = 4096;

/// The points that a job unpacks ahead of their turn. Chunks usually have 50,000, or in COPC up to 100,000.
const MOST_AHEAD: u64 = 1 << 17;

/// The most chunks that are in memory at a time.
const MOST_CHUNKS: usize = 8;

/// The compressor of the first files, which is not chunked.
const POINTWISE: [u8; 2] = [1, 0];

pub(super) fn describes_compression(owner: &[u8], number: u16) -> bool {
    number == LazVlr::RECORD_ID && owner.starts_with(LazVlr::USER_ID.as_bytes())
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    malformed(format!("the LAZ data is damaged: {}", printable(cause.to_string().as_bytes())))
}

/// What all chunks of a file share.
struct Codec<'a> {
    description: LazVlr,
    format: &'a RecordFormat,
    /// The number of layers in a chunk, from point format 6 on.
    layers: Option<usize>,
}

/// Reads `count` points, from the start of the point data.
pub(super) fn read(reader: &mut Reader, description: &[u8], format: &RecordFormat, count: u64) -> Result<()> {
    let codec = Codec::new(description, format)?;
    if count == 0 {
        return Ok(());
    }
    if description.starts_with(&POINTWISE) {
        return read_without_table(reader, &codec, count, count);
    }
    match read_table(reader, &codec)? {
        Some(table) => read_chunks(reader, &codec, &table, count),
        None => read_without_table(reader, &codec, count, codec.description.chunk_size().into()),
    }
}

/// Reads the chunk table, if the file is whole enough to have one, and moves to the first chunk.
fn read_table(reader: &mut Reader, codec: &Codec) -> Result<Option<ChunkTable>> {
    let input = &mut reader.input;
    let (start, len) = (input.position() + 8, input.position() + input.remaining().unwrap_or(0));
    let mut word_at = |at: u64, scalar: Scalar| -> Result<Option<u64>> {
        input.seek(SeekFrom::Start(at)).map_err(cannot_read)?;
        let bytes = input.peek(scalar.size())?;
        Ok((bytes.len() == scalar.size()).then(|| scalar.decode(bytes, ByteOrder::Little) as u64))
    };
    // A writer that cannot seek puts the table's offset at the very end.
    let offset = match word_at(start - 8, Scalar::I64)? {
        Some(offset) if offset < start => word_at(len - 8, Scalar::I64)?,
        offset => offset,
    };
    let mut table = None;
    if let Some(offset) = offset.filter(|offset| (start..len).contains(offset))
        && let Some(chunks) = word_at(offset + 4, Scalar::U32)?
    {
        // Each chunk starts with a plain record.
        if chunks.saturating_sub(1) * codec.format.size as u64 > offset - start {
            return Err(damaged(format!("{chunks} chunks cannot fit in {} bytes", offset - start)));
        }
        input.seek(SeekFrom::Start(offset)).map_err(cannot_read)?;
        table = guarded("LAZ", || Ok(ChunkTable::read(input, codec.description.uses_variable_size_chunks()).ok()))?;
    }
    input.seek(SeekFrom::Start(start)).map_err(cannot_read)?;
    Ok(table)
}

fn read_chunks(reader: &mut Reader, codec: &Codec, table: &ChunkTable, count: u64) -> Result<()> {
    let (task, mut left) = (reader.task, count);
    let mut sizes = task.buffer();
    for entry in table {
        let is_variable = codec.description.uses_variable_size_chunks();
        let points = left.min(if is_variable { entry.point_count } else { codec.description.chunk_size().into() });
        left -= points;
        sizes.push((points, entry.byte_count))?;
    }
    if left > 0 {
        return Err(cut_off(count, count - left, "points at most"));
    }
    reader.output.expect(count.min(reader.input.remaining().unwrap_or(0)));

    for wave in sizes.chunks(task.threads().min(MOST_CHUNKS)) {
        let mut packed = Vec::new();
        for &(points, len) in wave {
            let mut bytes = task.buffer();
            reader.input.append_to(task, &mut bytes, len)?;
            packed.extend((points > 0).then_some((points, bytes)));
        }
        let started = task.map(&packed, |(points, bytes)| {
            let (mut chunk, mut batches) = (Chunk::open(codec, bytes, *points)?, Vec::new());
            while (batches.len() * BATCH_POINTS) < MOST_AHEAD as usize
                && let Some(batch) = chunk.next_batch(task)?
            {
                batches.push(batch);
            }
            Ok((chunk, batches))
        })?;
        for (mut chunk, batches) in started {
            for mut batch in batches {
                reader.output.deliver(&mut batch, reader.output.points as f32 / count as f32)?;
            }
            chunk.finish(reader, count)?;
        }
    }
    Ok(())
}

/// Finds each chunk by unpacking the one before it.
fn read_without_table(reader: &mut Reader, codec: &Codec, count: u64, chunk_points: u64) -> Result<()> {
    let mut bytes = reader.task.buffer();
    reader.input.append_to(reader.task, &mut bytes, u64::MAX)?;
    let mut rest = &bytes[..];
    while reader.output.points < count {
        let points = codec.stated_points(rest).unwrap_or(chunk_points).min(count - reader.output.points);
        if points == 0 || codec.check_layers(rest).is_err() {
            return Err(cut_off(count, reader.output.points, "points"));
        }
        let mut chunk = Chunk::open(codec, rest, points)?;
        chunk.finish(reader, count)?;
        rest = rest.get(chunk.decoder.get().position() as usize..).unwrap_or_default();
    }
    Ok(())
}

impl<'a> Codec<'a> {
    fn new(description: &[u8], format: &'a RecordFormat) -> Result<Self> {
        if format.size > LARGEST_RECORD {
            return Err(past_limit(format!(
                "a LAZ point of {} bytes is past the limit of {LARGEST_RECORD}",
                format.size
            )));
        }
        let description = LazVlr::from_buffer(description).map_err(damaged)?;
        let items = description.items();
        // Each item's size, and its layers if it has any.
        let shape = |item: &LazItem| match item.item_type() {
            LazItemType::Point10 => (20, 0),
            LazItemType::GpsTime => (8, 0),
            LazItemType::RGB12 => (6, 0),
            LazItemType::WavePacket13 => (29, 0),
            LazItemType::Byte(_) => (item.size().max(1), 0),
            LazItemType::Point14 => (30, 9),
            LazItemType::RGB14 => (6, 1),
            LazItemType::RGBNIR14 => (8, 2),
            LazItemType::WavePacket14 => (29, 1),
            LazItemType::Byte14(_) => (item.size().max(1), usize::from(item.size())),
        };
        let size: usize = items.iter().map(|item| usize::from(shape(item).0)).sum();
        if size != format.size || !matches!(items[0].item_type(), LazItemType::Point10 | LazItemType::Point14) {
            return Err(damaged(format!("its items do not make up records of {} bytes", format.size)));
        }
        let layers = Some(items.iter().map(|item| shape(item).1).sum()).filter(|&layers| layers > 0);
        Ok(Self { description, format, layers })
    }

    /// A layered chunk has a plain record, its number of points, the layers' sizes, and the layers.
    fn layered_words(&self, chunk: &[u8]) -> impl Iterator<Item = u64> {
        let words = chunk.get(self.format.size..).unwrap_or_default().chunks_exact(4);
        words
            .map(|word| Scalar::U32.decode(word, ByteOrder::Little) as u64)
            .take(self.layers.map_or(0, |layers| 1 + layers))
    }

    fn stated_points(&self, chunk: &[u8]) -> Option<u64> {
        self.layered_words(chunk).next()
    }

    fn check_layers(&self, chunk: &[u8]) -> Result<()> {
        let Some(layers) = self.layers else { return Ok(()) };
        let claimed = (self.format.size + 4 + 4 * layers) as u64 + self.layered_words(chunk).skip(1).sum::<u64>();
        if claimed > chunk.len() as u64 {
            return Err(damaged(format!("a chunk claims {claimed} bytes and holds {}", chunk.len())));
        }
        Ok(())
    }
}

/// A chunk that is being unpacked.
struct Chunk<'a> {
    decoder: Box<dyn RecordDecompressor<Cursor<&'a [u8]>> + Send + 'a>,
    format: &'a RecordFormat,
    /// The points to come.
    left: u64,
    /// Whether the bytes ended before the points did.
    is_short: bool,
}

impl<'a> Chunk<'a> {
    fn open(codec: &Codec<'a>, bytes: &'a [u8], points: u64) -> Result<Self> {
        codec.check_layers(bytes)?;
        let items = codec.description.items();
        let mut decoder: Box<dyn RecordDecompressor<_> + Send> = if codec.layers.is_some() {
            let mut decoder = LayeredPointRecordDecompressor::new(Cursor::new(bytes));
            decoder.set_fields_from(items).map_err(damaged)?;
            Box::new(decoder)
        } else {
            let mut decoder = SequentialPointRecordDecompressor::new(Cursor::new(bytes));
            for item in items {
                match (item.item_type(), item.version()) {
                    (LazItemType::GpsTime, 2) => decoder.add_field_decompressor(TimeSkipper::new()),
                    _ => decoder.set_fields_from(&vec![*item]).map_err(damaged)?,
                }
            }
            Box::new(decoder)
        };
        // The layer of times is among those left packed.
        let selection = DecompressionSelection::base().decompress_z().decompress_flags();
        decoder.set_selection(selection.decompress_classification().decompress_rgb());
        let left = codec.stated_points(bytes).map_or(points, |stated| stated.min(points));
        Ok(Self { decoder, format: codec.format, left, is_short: left < points })
    }

    fn next_batch(&mut self, task: Task) -> Result<Option<Batch>> {
        task.check()?;
        if self.left == 0 {
            return Ok(None);
        }
        let wanted = self.left.min(BATCH_POINTS as u64);
        let mut records = task.with_capacity(wanted as usize * self.format.size)?;
        records.resize(wanted as usize * self.format.size, 0)?;
        let len = guarded("LAZ", || self.decoder.decompress_until_end_of_file(&mut records).map_err(damaged))?;
        self.left -= wanted;
        if len < records.len() {
            (self.left, self.is_short) = (0, true);
        }
        let mut batch = Batch::default();
        self.format.decode(&records[..len], &mut batch);
        Ok(Some(batch))
    }

    /// Delivers the rest of the chunk, in a file that promises `count` points.
    fn finish(&mut self, reader: &mut Reader, count: u64) -> Result<()> {
        while let Some(mut batch) = self.next_batch(reader.task)? {
            reader.output.deliver(&mut batch, reader.output.points as f32 / count as f32)?;
        }
        if self.is_short { Err(cut_off(count, reader.output.points, "points")) } else { Ok(()) }
    }
}
