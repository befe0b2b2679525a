//! The kinds of number that one polynomial is evaluated in: floats, wrapping integers and big integers.

use num_bigint::{BigInt, Sign};

/// Addition, subtraction and multiplication.
pub(super) trait Ring: Clone {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

/// A ring that holds multiples of a power of two without rounding.
pub(super) trait Integer: Ring {
    /// `mantissa` times 2^`shift`.
    fn shifted(mantissa: i64, shift: u32) -> Self;

    fn leading_bits(&self) -> Scaled;
}

/// `fraction` times 2^`exponent`: a number cut to 53 bits, with no limit on its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaled {
    pub fraction: f64,
    pub exponent: i32,
}

impl Scaled {
    pub const ZERO: Self = Self { fraction: 0.0, exponent: 0 };

    /// The number whose magnitude has these limbs, least significant first.
    #[inline]
    fn of_limbs(limbs: &[u64], negative: bool) -> Self {
        let Some(top) = limbs.iter().rposition(|&limb| limb != 0) else { return Self::ZERO };
        let below = if top == 0 { 0 } else { limbs[top - 1] };
        let dropped = 128 - 53 - limbs[top].leading_zeros();
        let magnitude = ((u128::from(limbs[top]) << 64 | u128::from(below)) >> dropped) as i64;
        let fraction = if negative { -magnitude } else { magnitude } as f64;
        Self { fraction, exponent: 64 * (top as i32 - 1) + dropped as i32 }
    }
}

impl Ring for f64 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// An integer modulo 2^(64 `LIMBS`), least significant limb first. Overflow on the way is harmless: a
/// result that is known to fit comes out exactly.
#[derive(Clone, Copy)]
pub(super) struct Wrapping<const LIMBS: usize>([u64; LIMBS]);

impl<const LIMBS: usize> Wrapping<LIMBS> {
    const ZERO: Self = Self([0; LIMBS]);
}

impl<const LIMBS: usize> Ring for Wrapping<LIMBS> {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (mut sum, mut carry) = (Self::ZERO, false);
        for limb in 0..LIMBS {
            let (partial, first) = self.0[limb].overflowing_add(other.0[limb]);
            let (total, second) = partial.overflowing_add(u64::from(carry));
            (sum.0[limb], carry) = (total, first | second);
        }
        sum
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        let (mut difference, mut borrow) = (Self::ZERO, false);
        for limb in 0..LIMBS {
            let (partial, first) = self.0[limb].overflowing_sub(other.0[limb]);
            let (total, second) = partial.overflowing_sub(u64::from(borrow));
            (difference.0[limb], borrow) = (total, first | second);
        }
        difference
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        for i in 0..LIMBS {
            let mut carry = 0;
            for j in 0..LIMBS - i {
                let sum = u128::from(self.0[i]) * u128::from(other.0[j]) + u128::from(product.0[i + j]) + carry;
                (product.0[i + j], carry) = (sum as u64, sum >> 64);
            }
        }
        product
    }
}

impl<const LIMBS: usize> Integer for Wrapping<LIMBS> {
    #[inline]
    fn shifted(mantissa: i64, shift: u32) -> Self {
        let (first, wide) = (shift as usize / 64, i128::from(mantissa) << (shift % 64));
        Self(std::array::from_fn(|limb| match limb.checked_sub(first) {
            None => 0,
            Some(0) => wide as u64,
            Some(1) => (wide >> 64) as u64,
            Some(_) => (mantissa >> 63) as u64,
        }))
    }

    #[inline]
    fn leading_bits(&self) -> Scaled {
        let negative = self.0[LIMBS - 1] >> 63 == 1;
        Scaled::of_limbs(&if negative { Self::ZERO.minus(self) } else { *self }.0, negative)
    }
}

impl Ring for BigInt {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

impl Integer for BigInt {
    fn shifted(mantissa: i64, shift: u32) -> Self {
        Self::from(mantissa) << shift
    }

    fn leading_bits(&self) -> Scaled {
        let (sign, limbs) = self.to_u64_digits();
        Scaled::of_limbs(&limbs, sign == Sign::Minus)
    }
}
