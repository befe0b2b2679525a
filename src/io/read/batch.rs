//! How readers hand over their points.

use super::Columns;
use crate::error::Result;
use crate::points::Precision;

/// The most points that a binary reader puts in one batch: few enough to stay in the cache.
pub(super) const BATCH_POINTS: usize = 1 << 13;

/// Takes a file's points in their order, a batch at a time.
pub(crate) trait Sink: Send {
    /// Says about how many points the file holds. The figure is never more than its size allows.
    fn expect(&mut self, points: u64);

    /// Takes the next points, at least one. A reader may still fail after this.
    fn accept(&mut self, batch: &Batch) -> Result<()>;

    /// Says that the last so many `points`, which came without sensors, were all measured from `sensor`.
    fn set_station(&mut self, points: u64, sensor: [f64; 3]) -> Result<()>;
}

/// Consecutive points of a file, a few megabytes at most. The cuts do not depend on the thread count.
#[derive(Debug)]
pub(crate) struct Batch {
    pub positions: Vec<[f64; 3]>,
    /// Whether the file stores the positions in single precision.
    pub precision: Precision,
    /// Empty, or one for each point, in the file's own unit: see [`white`](Self::white). NaN is no color.
    pub colors: Vec<[f32; 3]>,
    /// Empty, or one for each point.
    pub normals: Vec<[f32; 3]>,
    /// Empty, or one for each point: where it was measured from. NaN is unknown.
    pub sensors: Vec<[f64; 3]>,
    /// The least value of white that the colors' type allows.
    pub(super) least_white: f32,
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            positions: Vec::new(),
            precision: Precision::Double,
            colors: Vec::new(),
            normals: Vec::new(),
            sensors: Vec::new(),
            least_white: 1.0,
        }
    }
}

impl Batch {
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The value of full brightness, going by this batch: 1, 255 or 65,535. Few formats state it, and
    /// files break the rule of those that do, so a file's white is the highest of its batches'.
    pub fn white(&self) -> f32 {
        /// Colors that were computed overshoot 1 a little.
        const BRIGHTEST_FRACTION: f32 = 1.5;
        let values = self.colors.as_flattened().iter().copied().filter(|value| value.is_finite());
        let white = match values.fold(0.0, f32::max) {
            ..=BRIGHTEST_FRACTION => 1.0,
            ..=256.0 => 255.0,
            _ => 65535.0,
        };
        self.least_white.max(white)
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.positions.truncate(len);
        self.colors.truncate(len);
        self.normals.truncate(len);
        self.sensors.truncate(len);
    }

    /// Removes the points whose positions are NaN, from a batch with neither normals nor sensors.
    pub(super) fn drop_missing(&mut self) {
        let mut positions = self.positions.iter();
        self.colors.retain(|_| positions.next().is_some_and(|position| !position[0].is_nan()));
        self.positions.retain(|position| !position[0].is_nan());
    }

    /// Adds a row of text, which has a value for each of [`Columns::triples`] that is there.
    #[inline]
    pub(super) fn push_row(&mut self, columns: &Columns, [position, color, normal, sensor]: [[f64; 3]; 4]) {
        self.positions.push(position);
        if columns.color.is_some() {
            self.colors.push(color.map(|value| value as f32));
        }
        if columns.normal.is_some() {
            self.normals.push(normal.map(|value| value as f32));
        }
        if columns.sensor.is_some() {
            self.sensors.push(sensor);
        }
    }

    /// Adds a point to a batch in which only some points may have a color.
    pub(super) fn push(&mut self, position: [f64; 3], color: Option<[f32; 3]>) {
        if color.is_some() || !self.colors.is_empty() {
            self.colors.resize(self.len(), [f32::NAN; 3]);
            self.colors.push(color.unwrap_or([f32::NAN; 3]));
        }
        self.positions.push(position);
    }
}
