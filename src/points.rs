//! Borrowed views of the caller's points.

use std::marker::PhantomData;

use crate::error::{Error, ErrorKind, Result};

/// How a coordinate is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
}

impl Precision {
    /// The nearest value that can be stored.
    pub(crate) fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => f64::from(value as f32),
            Self::Double => value,
        }
    }

    /// The gap between neighboring values, at most, as a share of their magnitude.
    pub(crate) fn epsilon(self) -> f64 {
        match self {
            Self::Single => f32::EPSILON.into(),
            Self::Double => f64::EPSILON,
        }
    }

    /// The size of three coordinates.
    pub(crate) fn vector_bytes(self) -> usize {
        match self {
            Self::Single => size_of::<[f32; 3]>(),
            Self::Double => size_of::<[f64; 3]>(),
        }
    }
}

/// A borrowed run of `x, y, z` triples, at any stride and alignment.
#[derive(Clone, Copy, Debug)]
pub struct Vectors<'a> {
    first: *const u8,
    len: usize,
    stride: usize,
    precision: Precision,
    borrow: PhantomData<&'a [u8]>,
}

// SAFETY: a `Vectors` is a shared borrow of plain numbers.
unsafe impl Send for Vectors<'_> {}
// SAFETY: as above.
unsafe impl Sync for Vectors<'_> {}

impl Vectors<'_> {
    /// Views `len` triples that start `stride` bytes apart.
    ///
    /// # Errors
    /// When `first` is null and `len` is not zero, the triples would overlap, or they would not fit
    /// in memory.
    ///
    /// # Safety
    /// Each triple must be readable, and stay unchanged, for the view's lifetime. The bytes between
    /// triples are never read.
    pub unsafe fn from_raw(first: *const u8, len: usize, stride: usize, precision: Precision) -> Result<Self> {
        let size = precision.vector_bytes();
        let fault = if first.is_null() && len > 0 {
            format!("the pointer to {len} vectors is null")
        } else if stride < size {
            format!("a stride of {stride} bytes is less than the {size} of three coordinates")
        } else if len.checked_mul(stride).is_none_or(|bytes| isize::try_from(bytes).is_err()) {
            format!("{len} vectors at a stride of {stride} bytes do not fit in memory")
        } else {
            return Ok(Self { first, len, stride, precision, borrow: PhantomData });
        };
        Err(Error::new(ErrorKind::InvalidArgument, fault))
    }

    /// The number of triples.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no triples.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How the coordinates are stored.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The triple at `index`.
    ///
    /// # Panics
    /// When `index` is out of range.
    #[inline]
    pub fn get(&self, index: usize) -> [f64; 3] {
        assert!(index < self.len, "vector {index} of {}", self.len);
        // SAFETY: the index is in range, and every constructor vouches for the triples in range.
        unsafe {
            let at = self.first.add(index * self.stride);
            match self.precision {
                Precision::Single => at.cast::<[f32; 3]>().read_unaligned().map(f64::from),
                Precision::Double => at.cast::<[f64; 3]>().read_unaligned(),
            }
        }
    }

    /// The first triple's address and the stride in bytes, as [`from_raw`](Self::from_raw) takes them.
    pub fn into_raw(self) -> (*const u8, usize) {
        (self.first, self.stride)
    }

    fn packed<T>(triples: &[[T; 3]], precision: Precision) -> Self {
        Self {
            first: triples.as_ptr().cast(),
            len: triples.len(),
            stride: size_of::<[T; 3]>(),
            precision,
            borrow: PhantomData,
        }
    }
}

impl<'a> From<&'a [[f32; 3]]> for Vectors<'a> {
    fn from(triples: &'a [[f32; 3]]) -> Self {
        Self::packed(triples, Precision::Single)
    }
}

impl<'a> From<&'a [[f64; 3]]> for Vectors<'a> {
    fn from(triples: &'a [[f64; 3]]) -> Self {
        Self::packed(triples, Precision::Double)
    }
}

/// The input of [`Geometry::build`](crate::Geometry::build): positions, and normals and sensors if there are any.
///
/// A slice of `[f32; 3]` or `[f64; 3]` converts into one.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    pub(crate) positions: Vectors<'a>,
    pub(crate) normals: Option<Vectors<'a>>,
    pub(crate) sensors: Option<Vectors<'a>>,
}

impl<'a> Points<'a> {
    /// Adds an outward normal for each position. Its length does not matter, and one that is zero or
    /// not finite counts as unknown.
    pub fn with_normals(self, normals: impl Into<Vectors<'a>>) -> Self {
        Self { normals: Some(normals.into()), ..self }
    }

    /// Adds, for each position, the place that it was measured from. One that is not finite counts as unknown.
    pub fn with_sensors(self, sensors: impl Into<Vectors<'a>>) -> Self {
        Self { sensors: Some(sensors.into()), ..self }
    }
}

impl<'a, T: Into<Vectors<'a>>> From<T> for Points<'a> {
    fn from(positions: T) -> Self {
        Self { positions: positions.into(), normals: None, sensors: None }
    }
}
