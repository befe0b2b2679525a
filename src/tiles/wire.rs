//! The bytes in which layouts, jobs, tiles and summaries travel between processes, or wait on a disk.
//!
//! They are little-endian and end in a checksum. Only the version that wrote them reads them.

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::extract::tiled::{Borrowed, Graph, Link, Measure, Parent, Patch, Rank, Ray, Terminal, Vertex};
use crate::geometry::{Aabb, Point};
use crate::points::Precision;
use crate::runtime::{Buffer, Task};

/// A value that can be written as bytes and read back.
pub(super) trait Wire: Sized {
    fn put(&self, bytes: &mut Buffer<u8>) -> Result<()>;
    fn take(reader: &mut Reader) -> Result<Self>;
}

pub(super) struct Reader<'a> {
    pub task: Task<'a>,
    rest: &'a [u8],
}

fn heading(name: &str) -> String {
    format!("isopeel {} {name}\n", env!("CARGO_PKG_VERSION"))
}

/// The bytes of `value`, which is called `name` in messages.
pub(super) fn encode(task: Task, name: &str, value: &impl Wire) -> Result<Buffer<u8>> {
    let mut bytes = task.collect(heading(name).bytes())?;
    value.put(&mut bytes)?;
    crc32fast::hash(&bytes).put(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn decode<T: Wire>(task: Task, name: &str, bytes: &[u8]) -> Result<T> {
    let Some(rest) = bytes.strip_prefix(heading(name).as_bytes()) else {
        let message = format!("the bytes are not a {name} of isopeel {}", env!("CARGO_PKG_VERSION"));
        return Err(Error::new(ErrorKind::Format, message));
    };
    match rest.split_last_chunk() {
        Some((rest, sum)) if u32::from_le_bytes(*sum) == crc32fast::hash(&bytes[..bytes.len() - sum.len()]) => {
            T::take(&mut Reader { task, rest })
        }
        _ => Err(damaged()),
    }
}

pub(super) fn damaged() -> Error {
    Error::new(ErrorKind::Format, "the bytes are damaged or cut short")
}

/// Implements [`Wire`] for a struct, field by field.
macro_rules! wire_struct {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::tiles::wire::Wire for $name {
            #[inline]
            fn put(&self, bytes: &mut $crate::runtime::Buffer<u8>) -> $crate::error::Result<()> {
                $($crate::tiles::wire::Wire::put(&self.$field, bytes)?;)*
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
            fn put(&self, bytes: &mut $crate::runtime::Buffer<u8>) -> $crate::error::Result<()> {
                match self {
                    $(Self::$variant(value) => bytes.push($tag).and($crate::tiles::wire::Wire::put(value, bytes)),)*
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
            fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
                bytes.extend_from_slice(&self.to_le_bytes())
            }

            #[inline]
            fn take(reader: &mut Reader) -> Result<Self> {
                let (first, rest) = reader.rest.split_first_chunk().ok_or_else(damaged)?;
                reader.rest = rest;
                Ok(Self::from_le_bytes(*first))
            }
        }
    )*};
}

/// Implements [`Wire`] for a type that travels as another.
macro_rules! wire_as {
    ($name:ty as $stored:ty, $to:expr, $from:expr) => {
        impl Wire for $name {
            #[inline]
            fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
                <$stored>::put(&$to(*self), bytes)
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
wire_struct!(Graph { patches, links, own, borrowed, rims, swept });
wire_struct!(Link { rank, ids, patches, flipped });
wire_struct!(Measure { vertices, faces, rim_edges, area, normal, moment, volume, votes });
wire_struct!(Patch { root, bounds, measure, faces_added, loops });
wire_struct!(Rank { roughness, ends });
wire_struct!(Ray { start, part });
wire_struct!(Terminal { id, star, label, rim });
wire_struct!(Vertex { owned, edited });

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    #[inline]
    fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
        self.iter().try_for_each(|item| item.put(bytes))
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
    fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
        self.is_some().put(bytes)?;
        self.iter().try_for_each(|value| value.put(bytes))
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        bool::take(reader)?.then(|| T::take(reader)).transpose()
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
        T::put(self, bytes)
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        T::take(reader).map(Self::new)
    }
}

impl<T: Wire> Wire for Buffer<T> {
    fn put(&self, bytes: &mut Buffer<u8>) -> Result<()> {
        self.len().put(bytes)?;
        self.iter().try_for_each(|item| item.put(bytes))
    }

    fn take(reader: &mut Reader) -> Result<Self> {
        let len = Some(usize::take(reader)?).filter(|&len| len <= reader.rest.len()).ok_or_else(damaged)?;
        let mut items = reader.task.with_capacity(len)?;
        for _ in 0..len {
            items.push(T::take(reader)?)?;
        }
        Ok(items)
    }
}
