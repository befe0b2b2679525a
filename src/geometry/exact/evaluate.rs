//! Evaluates a polynomial without rounding, in the narrowest integers that hold its value.
//!
//! The coordinates of a few points are all multiples of one power of two, so in that unit a polynomial
//! is an integer. A filter that fails has still bounded it, and by some 45 bits less than its terms.
//! So it is enough to compute modulo a power of two above that bound (after Brönnimann, Emiris, Pan and
//! Pion 1997, who use primes), and a tie costs little more than a near miss.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::polynomials::Polynomial;
use super::ring::{Integer, Scaled, Wrapping};
use crate::geometry::Point;

/// The exponent that stands for a zero: above that of any float, so that it is never the least.
const NO_BITS: i32 = 1 << 11;

/// A float as an odd `mantissa` times 2^`exponent`.
#[derive(Clone, Copy)]
struct Dyadic {
    mantissa: i64,
    exponent: i32,
}

impl Dyadic {
    #[inline(always)]
    fn of(value: f64) -> Self {
        let bits = value.to_bits();
        let biased = (bits >> 52 & 0x7ff) as i32;
        let whole = (bits & ((1 << 52) - 1) | u64::from(biased != 0) << 52) as i64;
        let zeros = whole.trailing_zeros() % 64;
        let mantissa = if value < 0.0 { -(whole >> zeros) } else { whole >> zeros };
        Self { mantissa, exponent: if whole == 0 { NO_BITS } else { biased.max(1) - 1075 + zeros as i32 } }
    }

    #[inline(always)]
    fn row(point: &Point) -> [Self; 3] {
        [Self::of(point.x), Self::of(point.y), Self::of(point.z)]
    }

    #[inline(always)]
    fn least_exponent([x, y, z]: &[Self; 3]) -> i32 {
        x.exponent.min(y.exponent).min(z.exponent)
    }

    #[inline(always)]
    fn in_unit<I: Integer>(self, unit: i32) -> I {
        I::shifted(self.mantissa, (self.exponent - unit) as u32)
    }
}

/// The arguments of a polynomial: points less an origin, and a direction.
pub(super) struct Arguments<const ROWS: usize> {
    origin: [Dyadic; 3],
    points: [[Dyadic; 3]; ROWS],
    direction: [Dyadic; 3],
    /// Every coordinate is a multiple of 2^`unit`.
    unit: i32,
    direction_unit: i32,
}

impl<const ROWS: usize> Arguments<ROWS> {
    #[inline(always)]
    pub fn new(origin: &Point, points: [&Point; ROWS], direction: Option<&Point>) -> Self {
        let origin = Dyadic::row(origin);
        let (mut rows, mut unit) = ([origin; ROWS], Dyadic::least_exponent(&origin));
        for (row, point) in rows.iter_mut().zip(points) {
            *row = Dyadic::row(point);
            unit = unit.min(Dyadic::least_exponent(row));
        }
        let direction = Dyadic::row(direction.unwrap_or(&Point::x()));
        Self { origin, points: rows, direction, unit, direction_unit: Dyadic::least_exponent(&direction) }
    }

    /// Whether no product of five coordinates, or of their rounding errors, can underflow.
    fn suit_expansions(&self) -> bool {
        5 * self.unit > f64::MIN_EXP
    }

    /// The values, whose magnitudes are at most `bounds`, if a few machine words hold them.
    #[inline(always)]
    pub fn in_words<P: Polynomial<ROWS, N>, const N: usize>(&self, bounds: [f64; N]) -> Option<[Scaled; N]> {
        let mut bits = 0;
        for (bound, degree) in bounds.into_iter().zip(P::DEGREES) {
            if !bound.is_finite() {
                return None;
            }
            bits = bits.max((bound.to_bits() >> 52) as i32 - 1022 - degree * self.unit - self.direction_unit);
        }
        // A wider ring gives the same value, so a build for size makes do with a few.
        const ALL: bool = !cfg!(optimized_for_size);
        Some(match bits {
            0 => [Scaled::ZERO; N],
            1..64 if ALL => self.in_ring::<Wrapping<1>, P, N>(),
            1..128 => self.in_ring::<Wrapping<2>, P, N>(),
            128..192 if ALL => self.in_ring::<Wrapping<3>, P, N>(),
            128..256 => self.in_ring::<Wrapping<4>, P, N>(),
            256..320 if ALL => self.in_ring::<Wrapping<5>, P, N>(),
            256..512 => self.in_ring::<Wrapping<8>, P, N>(),
            _ => return None,
        })
    }

    /// The values, for any finite arguments.
    #[cold]
    pub fn in_big_integers<P: Polynomial<ROWS, N>, const N: usize>(&self) -> [Scaled; N] {
        self.in_ring::<BigInt, P, N>()
    }

    /// The sign of a value whose magnitude is at most `bound`. Where words are too short, it tries
    /// `expansions` before big integers.
    #[inline(always)]
    pub fn sign<P: Polynomial<ROWS>>(&self, bound: f64, expansions: impl FnOnce() -> Option<f64>) -> Ordering {
        let value = match self.in_words::<P, 1>([bound]) {
            Some([value]) => value.fraction,
            None => (self.suit_expansions().then(expansions).flatten())
                .unwrap_or_else(|| self.in_big_integers::<P, 1>()[0].fraction),
        };
        value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
    }

    #[inline(never)]
    fn in_ring<I: Integer, P: Polynomial<ROWS, N>, const N: usize>(&self) -> [Scaled; N] {
        let convert = |[x, y, z]: &[Dyadic; 3], unit| -> [I; 3] { [x.in_unit(unit), y.in_unit(unit), z.in_unit(unit)] };
        let origin = convert(&self.origin, self.unit);
        let rows = std::array::from_fn(|row| {
            let [x, y, z] = convert(&self.points[row], self.unit);
            [x.minus(&origin[0]), y.minus(&origin[1]), z.minus(&origin[2])]
        });
        let values = P::of(&rows, &convert(&self.direction, self.direction_unit));
        std::array::from_fn(|index| {
            let Scaled { fraction, exponent } = values[index].leading_bits();
            Scaled { fraction, exponent: exponent + P::DEGREES[index] * self.unit + self.direction_unit }
        })
    }
}
