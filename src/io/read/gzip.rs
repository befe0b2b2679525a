//! gzip (RFC 1952) around any format. The `flate2` crate unpacks it.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::error::Error;
use crate::io::message::{malformed, past_limit, printable};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// How many times its size a file may expand to. Points reach 10, a grid that is mostly empty 100, and a file that
/// was made to exhaust its reader 1,000.
const MOST_EXPANSION: u64 = 250;

/// The bytes that any file may expand to.
const ALWAYS_ALLOWED: u64 = 64 << 20;

/// The unpacked bytes of `R`. An error of its own has an [`Error`] inside.
pub(super) struct Unpacker<R> {
    decoder: MultiGzDecoder<io::Take<R>>,
    unpacked: u64,
}

impl<R: Read> Unpacker<R> {
    pub fn new(packed: R) -> Self {
        // What is left of this limit tells how much was read.
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), unpacked: 0 }
    }

    pub fn packed(&self) -> &R {
        self.decoder.get_ref().get_ref()
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(bytes).map_err(|error| {
            io::Error::other(error.downcast::<Error>().unwrap_or_else(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => malformed("the file is cut off inside its gzip data"),
                _ => malformed(format!("the gzip data is damaged: {}", printable(error.to_string().as_bytes()))),
            }))
        })?;
        self.unpacked += count as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.unpacked > ALWAYS_ALLOWED && self.unpacked / MOST_EXPANSION > packed {
            return Err(io::Error::other(past_limit(format!(
                "the gzip data expands past the limit of {MOST_EXPANSION} times its size: if that is right, unpack it first"
            ))));
        }
        Ok(count)
    }
}
