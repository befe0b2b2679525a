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

    /// The size of one coordinate.
    pub(crate) fn number_bytes(self) -> usize {
        match self {
            Self::Single => size_of::<f32>(),
            Self::Double => size_of::<f64>(),
        }
    }

    /// The size of three coordinates.
    pub(crate) fn vector_bytes(self) -> usize {
        3 * self.number_bytes()
    }
}

/// A borrowed run of `x, y, z` triples, side by side or in three arrays, at any stride and alignment.
#[derive(Clone, Copy, Debug)]
pub struct Vectors<'a> {
    /// The first x, y and z.
    firsts: [*const u8; 3],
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
        if stride < precision.vector_bytes() {
            let size = precision.vector_bytes();
            return Err(invalid(format!("a stride of {stride} bytes is less than the {size} of three coordinates")));
        }
        // SAFETY: the caller vouches for the triples.
        unsafe { Self::from_raw_axes(side_by_side(first, precision), len, stride, precision) }
    }

    /// Views three arrays, of x, y and z, each with `len` numbers that start `stride` bytes apart.
    ///
    /// # Errors
    /// As for [`from_raw`](Self::from_raw).
    ///
    /// # Safety
    /// Each number must be readable, and stay unchanged, for the view's lifetime.
    pub unsafe fn from_raw_axes(
        firsts: [*const u8; 3],
        len: usize,
        stride: usize,
        precision: Precision,
    ) -> Result<Self> {
        let size = precision.number_bytes();
        Err(invalid(if firsts.iter().any(|first| first.is_null()) && len > 0 {
            format!("the pointer to {len} vectors is null")
        } else if stride < size {
            format!("a stride of {stride} bytes is less than the {size} of a coordinate")
        } else if len.checked_mul(stride).is_none_or(|bytes| isize::try_from(bytes).is_err()) {
            format!("{len} vectors at a stride of {stride} bytes do not fit in memory")
        } else {
            return Ok(Self { firsts, len, stride, precision, borrow: PhantomData });
        }))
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
        self.firsts.map(|first| unsafe {
            let at = first.add(index * self.stride);
            match self.precision {
                Precision::Single => at.cast::<f32>().read_unaligned().into(),
                Precision::Double => at.cast::<f64>().read_unaligned(),
            }
        })
    }

    /// Where the coordinates of the triple at `index` are.
    #[inline(always)]
    pub(crate) fn addresses(&self, index: usize) -> [*const u8; 3] {
        let [x, y, z] = self.firsts;
        let offset = index * self.stride;
        [x.wrapping_add(offset), y.wrapping_add(offset), z.wrapping_add(offset)]
    }

    /// The address of the first x and the stride in bytes. For triples that lie side by side, these are what
    /// [`from_raw`](Self::from_raw) takes.
    pub fn into_raw(self) -> (*const u8, usize) {
        (self.firsts[0], self.stride)
    }

    fn of_axes<T>(axes: [&[T]; 3], precision: Precision) -> Result<Self> {
        let [x, y, z] = axes.map(<[T]>::len);
        if x != y || x != z {
            return Err(invalid(format!("the arrays of x, y and z have {x}, {y} and {z} numbers")));
        }
        let firsts = axes.map(|axis| axis.as_ptr().cast());
        Ok(Self { firsts, len: x, stride: size_of::<T>(), precision, borrow: PhantomData })
    }

    fn packed<T>(triples: &[[T; 3]], precision: Precision) -> Self {
        Self {
            firsts: side_by_side(triples.as_ptr().cast(), precision),
            len: triples.len(),
            stride: size_of::<[T; 3]>(),
            precision,
            borrow: PhantomData,
        }
    }
}

fn side_by_side(first: *const u8, precision: Precision) -> [*const u8; 3] {
    [0, 1, 2].map(|axis| first.wrapping_add(axis * precision.number_bytes()))
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// Three arrays of one length: x, y and z.
impl<'a> TryFrom<[&'a [f32]; 3]> for Vectors<'a> {
    type Error = Error;

    fn try_from(axes: [&'a [f32]; 3]) -> Result<Self> {
        Self::of_axes(axes, Precision::Single)
    }
}

/// Three arrays of one length: x, y and z.
impl<'a> TryFrom<[&'a [f64]; 3]> for Vectors<'a> {
    type Error = Error;

    fn try_from(axes: [&'a [f64]; 3]) -> Result<Self> {
        Self::of_axes(axes, Precision::Double)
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
