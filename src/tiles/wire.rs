//! The bytes in which layouts, jobs, tiles and summaries travel between processes, or wait on a disk.
//!
//! They are little-endian and end in a checksum. Only the version that wrote them reads them.

use std::sync::Arc;

use crate::cloud::Boxes;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Aabb, Point};
use crate::methods::Tally;
use crate::orient::outward::Ray;
use crate::orient::{Borrowed, Fragment, Graph, Link, Measure, Rank, Terminal};
use crate::points::Precision;
use crate::runtime::{Buffer, Context, Parent, Stage, Task};

/// The bytes that are handed on, or asked for, at a time: few enough to stay in the cache.
const BLOCK: usize = 1 << 18;

/// A value that can be written as bytes and read back.
pub(super) trait Wire: Sized {
    fn put(&self, writer: &mut Writer) -> Result<()>;
    fn take(reader: &mut Reader) -> Result<Self>;
}

/// Takes the next bytes. They come a whole block at a time, but for the last.
pub(crate) type Drain<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Appends the next bytes, or none at the end.
pub(crate) type Feed<'a> = &'a mut dyn FnMut(&mut Vec<u8>) -> Result<()>;

pub(super) struct Writer<'a> {
    pending: Vec<u8>,
    drain: Drain<'a>,
}

impl Writer<'_> {
    #[inline]
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]) -> Result<()> {
        self.pending.extend_from_slice(&bytes);
        if self.pending.len() < BLOCK { Ok(()) } else { self.hand_on() }
    }

    /// Writes a list of `items` that are each `N` bytes, faster than one by one.
    pub fn rows<T, const N: usize>(&mut self, items: &[T], row: impl Fn(&T) -> [u8; N]) -> Result<()> {
        items.len().put(self)?;
        for items in items.chunks(BLOCK / N) {
            let start = self.pending.len();
            self.pending.resize(start + N * items.len(), 0);
            self.pending[start..].as_chunks_mut().0.iter_mut().zip(items).for_each(|(bytes, item)| *bytes = row(item));
            self.bytes([])?;
        }
        Ok(())
    }

    #[cold]
    fn hand_on(&mut self) -> Result<()> {
        (self.drain)(&self.pending[..BLOCK])?;
        self.pending.drain(..BLOCK);
        Ok(())
    }
}

pub(super) struct Reader<'a> {
    pub task: Task<'a>,
    window: Vec<u8>,
    /// How many bytes of the window have been taken.
    taken: usize,
    feed: Feed<'a>,
}

impl Reader<'_> {
    #[inline]
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        loop {
            if let Some(bytes) = self.window[self.taken..].first_chunk() {
                self.taken += N;
                return Ok(*bytes);
            }
            self.refill()?;
        }
    }

    /// Undoes [`Writer::rows`].
    pub fn rows<T: Copy, const N: usize>(&mut self, item: impl Fn([u8; N]) -> T) -> Result<Buffer<T>> {
        let len = usize::take(self)?;
        let mut items = self.task.with_capacity(len)?;
        loop {
            let rows = self.window[self.taken..].as_chunks().0;
            let rows = &rows[..rows.len().min(len - items.len())];
            items.extend_exactly(rows.iter().map(|&row| item(row)))?;
            self.taken += N * rows.len();
            if items.len() == len {
                return Ok(items);
            }
            self.refill()?;
        }
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.task.check()?;
        self.window.drain(..std::mem::take(&mut self.taken));
        let before = self.window.len();
        (self.feed)(&mut self.window)?;
        if self.window.len() > before { Ok(()) } else { Err(damaged()) }
    }
}

/// Writes `value` bare, for this process alone to [`read`].
pub(super) fn write(value: &impl Wire, drain: Drain) -> Result<()> {
    let mut writer = Writer { pending: Vec::new(), drain };
    value.put(&mut writer)?;
    if writer.pending.is_empty() { Ok(()) } else { (writer.drain)(&writer.pending) }
}

pub(super) fn read<T: Wire>(task: Task, feed: Feed) -> Result<T> {
    T::take(&mut Reader { task, window: Vec::new(), taken: 0, feed })
}

fn heading(name: &str) -> String {
    format!("isopeel {} {name}\n", env!("CARGO_PKG_VERSION"))
}

/// The bytes of `value`, which is called `name` in messages.
pub(super) fn encode(task: Task, name: &str, value: &impl Wire) -> Result<Buffer<u8>> {
    let mut bytes = task.collect(heading(name).bytes())?;
    write(value, &mut |block| bytes.extend_from_slice(block))?;
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes())?;
    Ok(bytes)
}

pub(super) fn to_bytes(context: &Context, name: &str, value: &(impl Wire + Sync)) -> Result<Vec<u8>> {
    Task::run(context, Stage::Write, |task| Ok(encode(task, name, value)?.into_vec()))
}

pub(super) fn decode<T: Wire>(task: Task, name: &str, bytes: &[u8]) -> Result<T> {
    let mut blocks = body(name, bytes)?.chunks(BLOCK);
    read(task, &mut |window| {
        window.extend_from_slice(blocks.next().unwrap_or_default());
        Ok(())
    })
}

/// The bytes between the heading and the checksum, if both are right.
fn body<'a>(name: &str, bytes: &'a [u8]) -> Result<&'a [u8]> {
    let Some(rest) = bytes.strip_prefix(heading(name).as_bytes()) else {
        let message = format!("the bytes are not a {name} of isopeel {}", env!("CARGO_PKG_VERSION"));
        return Err(Error::new(ErrorKind::Format, message));
    };
    let (body, sum) = rest.split_last_chunk().ok_or_else(damaged)?;
    let is_whole = u32::from_le_bytes(*sum) == crc32fast::hash(&bytes[..bytes.len() - sum.len()]);
    if is_whole { Ok(body) } else { Err(damaged()) }
}

pub(super) fn damaged() -> Error {
    Error::new(ErrorKind::Format, "the bytes are damaged or cut short")
}

/// Implements [`Wire`] for a struct, field by field.
macro_rules! wire_struct {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::tiles::wire::Wire for $name {
            #[inline]
            fn put(&self, writer: &mut $crate::tiles::wire::Writer) -> $crate::error::Result<()> {
                $($crate::tiles::wire::Wire::put(&self.$field, writer)?;)*
                Ok(())
            }

            #[inline]
            fn take(reader: &mut $crate::tiles::wire::Reader) -> $crate::error::Result<Self> {
                Ok(Self { $($field: $crate::tiles::wire::Wire::take(reader)?),* })
            }
        }
    };
}

/// Implements [`Wire`] for an enum whose variants each hold one value.
macro_rules! wire_enum {
    ($name:ident { $($tag:literal => $variant:ident),* }) => {
        impl $crate::tiles::wire::Wire for $name {
            fn put(&self, writer: &mut $crate::tiles::wire::Writer) -> $crate::error::Result<()> {
                match self {
                    $(Self::$variant(value) => <u8 as $crate::tiles::wire::Wire>::put(&$tag, writer).and($crate::tiles::wire::Wire::put(value, writer)),)*
                }
            }

            fn take(reader: &mut $crate::tiles::wire::Reader) -> $crate::error::Result<Self> {
                match <u8 as $crate::tiles::wire::Wire>::take(reader)? {
                    $($tag => $crate::tiles::wire::Wire::take(reader).map(Self::$variant),)*
                    _ => Err($crate::tiles::wire::damaged()),
                }
            }
        }
    };
}

pub(super) use {wire_enum, wire_struct};

macro_rules! wire_numbers {
    ($($number:ty),*) => {$(
        impl Wire for $number {
            #[inline]
            fn put(&self, writer: &mut Writer) -> Result<()> {
                writer.bytes(self.to_le_bytes())
            }

            #[inline]
            fn take(reader: &mut Reader) -> Result<Self> {
                reader.bytes().map(Self::from_le_bytes)
            }
        }
    )*};
}

/// Implements [`Wire`] for a type that travels as another.
macro_rules! wire_as {
    ($name:ty as $stored:ty, $to:expr, $from:expr) => {
        impl Wire for $name {
            #[inline]
            fn put(&self, writer: &mut Writer) -> Result<()> {
                <$stored>::put(&$to(*self), writer)
            }

            #[inline]
            fn take(reader: &mut Reader) -> Result<Self> {
                <$stored>::take(reader).map($from)
            }
        }
    };
}

wire_numbers!(u8, u32, u64, i64, f32, f64);
wire_as!(bool as u8, u8::from, |byte| byte != 0);
wire_as!(usize as u64, |count| count as u64, |count| usize::try_from(count).unwrap_or(usize::MAX));
wire_as!(Point as [f64; 3], <[f64; 3]>::from, Point::from);
wire_as!(Parent as u32, |it: Parent| it.index() << 1 | u32::from(it.flipped()), |it| Parent::new(it >> 1, it & 1 != 0));
wire_as!(Precision as bool, |it| it == Precision::Single, |it| if it { Precision::Single } else { Precision::Double });

wire_struct!(Aabb { low, high });
wire_struct!(Borrowed { terminal, point, spacing });
wire_struct!(Graph { fragments, links, own, borrowed, rims, swept });
wire_struct!(Link { rank, ids, fragments, flipped });
wire_struct!(Measure { vertices, faces, rim_edges, area, normal, moment, volume, votes, seen });
wire_struct!(Fragment { root, bounds, measure, faces_added, loops });
wire_struct!(Rank { roughness, ends });
wire_struct!(Ray { start, part });
wire_struct!(Terminal { id, star, label, rim });
wire_struct!(Tally { corners, stuck, outliers, fused, moved, largest_move, noisy, noise });

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    #[inline]
    fn put(&self, writer: &mut Writer) -> Result<()> {
        self.iter().try_for_each(|item| item.put(writer))
    }

    #[inline]
    fn take(reader: &mut Reader) -> Result<Self> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = T::take(reader)?;
        }
        Ok(items)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, writer: &mut Writer) -> Result<()> {
        self.is_some().put(writer)?;
        self.iter().try_for_each(|value| value.put(writer))
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        bool::take(reader)?.then(|| T::take(reader)).transpose()
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn put(&self, writer: &mut Writer) -> Result<()> {
        T::put(self, writer)
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        T::take(reader).map(Self::new)
    }
}

impl<T: Wire> Wire for Buffer<T> {
    fn put(&self, writer: &mut Writer) -> Result<()> {
        self.len().put(writer)?;
        self.iter().try_for_each(|item| item.put(writer))
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        let len = usize::take(reader)?;
        let mut items = reader.task.with_capacity(len)?;
        for _ in 0..len {
            items.push(T::take(reader)?)?;
        }
        Ok(items)
    }
}

impl Wire for Boxes {
    fn put(&self, writer: &mut Writer) -> Result<()> {
        self.all().len().put(writer)?;
        self.all().iter().try_for_each(|bounds| bounds.put(writer))
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        Self::in_order(reader.task, Wire::take(reader)?)
    }
}
