//! A mesh's positions, which may be the very points of its cloud.

use std::ops::Deref;
use std::sync::Arc;

use crate::geometry::{Point, as_arrays};
use crate::runtime::Buffer;

#[derive(Clone, Debug)]
pub(crate) struct Vertices(Arc<Buffer<Point>>);

impl<T: Into<Arc<Buffer<Point>>>> From<T> for Vertices {
    fn from(points: T) -> Self {
        Self(points.into())
    }
}

impl Vertices {
    /// Whether they are these very points.
    pub fn are(&self, points: &Arc<Buffer<Point>>) -> bool {
        Arc::ptr_eq(&self.0, points)
    }
}

impl Deref for Vertices {
    type Target = [[f64; 3]];

    #[inline]
    fn deref(&self) -> &[[f64; 3]] {
        as_arrays(&self.0)
    }
}
