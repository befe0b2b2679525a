//! Gaussian splats in PLY: plain (Kerbl, Kopanas, Leimkühler and Drettakis 2023), and as PlayCanvas compresses them.
//!
//! A splat is read as its center and its base color. One that cannot be seen becomes NaN, so that the others keep
//! their indices.

use super::batch::Batch;
use crate::points::Precision;

/// The spherical harmonic of degree 0, which is 1 / (2√π).
const HARMONIC: f32 = 0.282_094_8;

/// A splat that is less opaque than this is a leftover of training, and shows no surface.
const LEAST_OPACITY: f64 = 0.05;

/// The same as a plain file has it, which is ln(opacity / (1 − opacity)).
const LEAST_LOGIT: f64 = -2.944_438_979_166_440_3;

/// The splats that share one [`Chunk`].
pub(super) const CHUNK_SPLATS: u64 = 256;

pub(super) fn color_of_harmonics(harmonics: [f32; 3]) -> [f32; 3] {
    harmonics.map(|value| (0.5 + HARMONIC * value).clamp(0.0, 1.0))
}

pub(super) fn unless_invisible(center: [f64; 3], logit: f64) -> [f64; 3] {
    if logit < LEAST_LOGIT { [f64::NAN; 3] } else { center }
}

/// The least and the greatest values that the packed fractions of some splats stand for.
#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub positions: [[f64; 3]; 2],
    pub colors: [[f64; 3]; 2],
}

impl Chunk {
    /// Adds the splat whose x, y and z have 11, 10 and 11 bits, and whose red, green, blue and opacity have 8 each.
    pub fn unpack(&self, position: u32, color: u32, batch: &mut Batch) {
        let fraction = |word: u32, shift: u32, bits: u32| {
            let full = (1 << bits) - 1;
            f64::from(word >> shift & full) / f64::from(full)
        };
        let between = |[least, most]: [[f64; 3]; 2], shares: [f64; 3]| {
            [0, 1, 2].map(|axis| (least[axis] * (1.0 - shares[axis]) + most[axis] * shares[axis]) as f32)
        };
        let center =
            between(self.positions, [(21, 11), (11, 10), (0, 11)].map(|(at, bits)| fraction(position, at, bits)));
        let base = between(self.colors, [24, 16, 8].map(|at| fraction(color, at, 8)));
        let center = if fraction(color, 0, 8) < LEAST_OPACITY { [f64::NAN; 3] } else { center.map(f64::from) };
        batch.precision = Precision::Single;
        batch.push(center, Some(base.map(|value| value.clamp(0.0, 1.0))));
    }
}
