//! Points that a tile owns, in a precision that is known only at run time.

use crate::error::Result;
use crate::points::{Points, Precision, Vectors};
use crate::runtime::{Buffer, Task};

/// The points of a job. A tile frees those that it owns as soon as it has sorted them.
pub(crate) enum Input<'a> {
    Lent(Points<'a>),
    Owned { positions: Stored, normals: Option<Stored>, sensors: Option<Stored> },
}

impl Input<'_> {
    pub fn view(&self) -> Points<'_> {
        match self {
            Self::Lent(points) => *points,
            Self::Owned { positions, normals, sensors } => {
                let [normals, sensors] = [normals, sensors].map(|channel| channel.as_ref().map(Stored::view));
                Points { positions: positions.view(), normals, sensors }
            }
        }
    }
}

/// The owner behind a [`Vectors`]. A tile's points keep the cloud's precision, since denoising rounds to it.
pub(crate) enum Stored {
    Single(Buffer<[f32; 3]>),
    Double(Buffer<[f64; 3]>),
}

impl Stored {
    pub fn new(
        task: Task,
        precision: Precision,
        len: usize,
        vector: impl Fn(usize) -> [f64; 3] + Sync,
    ) -> Result<Self> {
        Ok(match precision {
            Precision::Single => Self::Single(task.tabulate(len, |at| vector(at).map(|value| value as f32))?),
            Precision::Double => Self::Double(task.tabulate(len, vector)?),
        })
    }

    #[cfg(feature = "io")]
    pub fn with_capacity(task: Task, precision: Precision, capacity: usize) -> Result<Self> {
        Ok(match precision {
            Precision::Single => Self::Single(task.with_capacity(capacity)?),
            Precision::Double => Self::Double(task.with_capacity(capacity)?),
        })
    }

    #[cfg(feature = "io")]
    #[inline]
    pub fn extend(&mut self, more: impl ExactSizeIterator<Item = [f64; 3]>) -> Result<()> {
        match self {
            Self::Single(vectors) => vectors.extend_exactly(more.map(|vector| vector.map(|value| value as f32))),
            Self::Double(vectors) => vectors.extend_exactly(more),
        }
    }

    pub fn view(&self) -> Vectors<'_> {
        match self {
            Self::Single(vectors) => vectors[..].into(),
            Self::Double(vectors) => vectors[..].into(),
        }
    }
}
