//! A mesh's positions, which may be the very points of its cloud.

use std::ops::Deref;
use std::sync::Arc;

use crate::geometry::Point;
use crate::runtime::Buffer;

#[derive(Clone, Debug)]
pub(crate) struct Vertices(Arc<Buffer<Point>>);

impl<T: Into<Arc<Buffer<Point>>>> From<T> for Vertices {
    fn from(points: T) -> Self {
        Self(points.into())
    }
}

impl Deref for Vertices {
    type Target = [[f64; 3]];

    #[inline]
    fn deref(&self) -> &[[f64; 3]] {
        const _: () = assert!(size_of::<Point>() == size_of::<[f64; 3]>() && align_of::<Point>() == align_of::<f64>());
        // SAFETY: a `Point` is `repr(C)` around an array of its three coordinates.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.0.len()) }
    }
}
