//! Steps over the GPS time of LAZ point formats 1 to 5, in version 2 of its coding (Isenburg 2013).
//!
//! The time shares one arithmetic code with the other fields, so it has to be decoded though we have no use for
//! it. The `laz` crate recurses at each change of sequence, and damaged data can ask for enough of those to
//! overflow the stack, which nothing can catch.

use std::io::{self, Read};

use laz::decoders::ArithmeticDecoder;
use laz::decompressors::{IntegerDecompressor, IntegerDecompressorBuilder};
use laz::models::{ArithmeticModel, ArithmeticModelBuilder};
use laz::record::FieldDecompressor;

/// A writer follows this many sequences of times at once, and names the one that each point continues.
const SEQUENCES: usize = 4;

/// How often in a row a difference must be no multiple of the step, to become the step.
const MOST_MISSES: u8 = 3;

// The symbols in a sequence that has a step. Those up to `LAST_MULTIPLE` say about how many steps were taken.
const MOST_FORWARD: i32 = 500;
const LAST_MULTIPLE: i32 = 510;
const UNCHANGED: i32 = 511;
const JUMP: i32 = 512;

// The symbols in a sequence that has none. In both kinds, those past the jump change to another sequence.
const IDLE_UNCHANGED: i32 = 0;
const IDLE_STEP: i32 = 1;
const IDLE_JUMP: i32 = 2;

#[derive(Clone, Copy, Default)]
struct Sequence {
    /// The usual difference between two times, or zero.
    step: i32,
    misses: u8,
}

pub(super) struct TimeSkipper {
    sequences: [Sequence; SEQUENCES],
    current: usize,
    newest: usize,
    idle_symbols: ArithmeticModel,
    stepping_symbols: ArithmeticModel,
    differences: IntegerDecompressor,
}

impl TimeSkipper {
    pub fn new() -> Self {
        let symbols = |jump: i32| ArithmeticModelBuilder::new(jump as u32 + SEQUENCES as u32).build();
        Self {
            sequences: Default::default(),
            current: 0,
            newest: 0,
            idle_symbols: symbols(IDLE_JUMP),
            stepping_symbols: symbols(JUMP),
            differences: IntegerDecompressorBuilder::new().bits(32).contexts(9).build_initialized(),
        }
    }

    /// Decodes a difference of about `symbol`'s multiple of the step.
    fn advance<R: Read>(&mut self, decoder: &mut ArithmeticDecoder<R>, symbol: i32) -> io::Result<()> {
        let multiple = if symbol > MOST_FORWARD { MOST_FORWARD - symbol } else { symbol };
        let (context, is_miss) = match symbol {
            0 => (7, true),
            1 => (1, false),
            2..10 => (2, false),
            10..MOST_FORWARD => (3, false),
            MOST_FORWARD => (4, true),
            LAST_MULTIPLE => (6, true),
            _ => (5, false),
        };
        let sequence = &mut self.sequences[self.current];
        let difference = self.differences.decompress(decoder, multiple.wrapping_mul(sequence.step), context)?;
        sequence.misses = if symbol == 1 { 0 } else { sequence.misses + u8::from(is_miss) };
        if sequence.misses > MOST_MISSES {
            *sequence = Sequence { step: difference, misses: 0 };
        }
        Ok(())
    }

    /// Decodes the two halves of a time that starts a new sequence.
    fn jump<R: Read>(&mut self, decoder: &mut ArithmeticDecoder<R>) -> io::Result<()> {
        self.differences.decompress(decoder, 0, 8)?;
        decoder.read_int()?;
        self.newest = (self.newest + 1) % SEQUENCES;
        self.current = self.newest;
        self.sequences[self.current] = Sequence::default();
        Ok(())
    }
}

impl<R: Read> FieldDecompressor<R> for TimeSkipper {
    fn size_of_field(&self) -> usize {
        size_of::<f64>()
    }

    fn decompress_first(&mut self, source: &mut R, field: &mut [u8]) -> io::Result<()> {
        source.read_exact(field)
    }

    fn decompress_with(&mut self, decoder: &mut ArithmeticDecoder<R>, _field: &mut [u8]) -> io::Result<()> {
        // One change reaches any sequence.
        for _ in 0..SEQUENCES {
            let is_idle = self.sequences[self.current].step == 0;
            let (symbols, jump) =
                if is_idle { (&mut self.idle_symbols, IDLE_JUMP) } else { (&mut self.stepping_symbols, JUMP) };
            match (is_idle, decoder.decode_symbol(symbols)? as i32) {
                (true, IDLE_UNCHANGED) | (false, UNCHANGED) => return Ok(()),
                (true, IDLE_STEP) => {
                    self.sequences[self.current] =
                        Sequence { step: self.differences.decompress(decoder, 0, 0)?, misses: 0 };
                    return Ok(());
                }
                (false, symbol @ ..=LAST_MULTIPLE) => return self.advance(decoder, symbol),
                (_, symbol) if symbol == jump => return self.jump(decoder),
                (_, symbol) => self.current = (self.current + (symbol - jump) as usize) % SEQUENCES,
            }
        }
        Err(io::Error::new(io::ErrorKind::InvalidData, "a point's time keeps changing its sequence"))
    }
}
