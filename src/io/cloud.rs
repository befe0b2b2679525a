//! All the points of one or more files, in memory.

use super::read::{self, Batch, Notes, ReadOptions, Sink, Source};
use crate::error::Result;
use crate::points::{Precision, Vectors};
use crate::runtime::{Buffer, Context, Stage, Task};

/// The color of a point that has none, in a cloud where others do.
pub(super) const GREY: [u8; 3] = [128; 3];

/// The points of one or more files, in the files' order, with those that are not finite.
#[derive(Debug)]
pub struct PointCloud {
    positions: Places,
    /// Empty, or one for each point. The same goes for `normals` and `sensors`.
    colors: Buffer<[u8; 3]>,
    normals: Buffer<[f32; 3]>,
    sensors: Places,
    notes: Box<Notes>,
}

/// Coordinates in the narrowest precision that they allow.
#[derive(Debug)]
enum Places {
    Single(Buffer<[f32; 3]>),
    Double(Buffer<[f64; 3]>),
}

impl Places {
    fn view(&self) -> Vectors<'_> {
        match self {
            Self::Single(places) => places[..].into(),
            Self::Double(places) => places[..].into(),
        }
    }

    fn widen(&mut self, task: Task) -> Result<()> {
        if let Self::Single(narrow) = self {
            *self = Self::Double(task.tabulate(narrow.len(), |index| narrow[index].map(f64::from))?);
        }
        Ok(())
    }

    fn extend(&mut self, task: Task, more: impl ExactSizeIterator<Item = [f64; 3]>, expected: usize) -> Result<()> {
        fn append<T: Copy + Send>(
            task: Task,
            places: &mut Buffer<T>,
            more: impl ExactSizeIterator<Item = T>,
            expected: usize,
        ) -> Result<()> {
            make_room(places, places.len() + more.len(), expected);
            task.touch_ahead(places, more.len())?;
            places.extend_exactly(more)
        }
        match self {
            Self::Single(places) => append(task, places, more.map(|place| place.map(|value| value as f32)), expected),
            Self::Double(places) => append(task, places, more, expected),
        }
    }

    fn truncate(&mut self, len: usize) {
        match self {
            Self::Single(places) => places.truncate(len),
            Self::Double(places) => places.truncate(len),
        }
    }
}

impl PointCloud {
    /// Reads the points of one file.
    ///
    /// # Errors
    /// [`Io`](crate::ErrorKind::Io) when it cannot be read, [`Format`](crate::ErrorKind::Format) when it
    /// is damaged, ambiguous or of no known format, and [`LimitExceeded`](crate::ErrorKind::LimitExceeded).
    pub fn read(context: &Context, source: Source<'_>, options: &ReadOptions) -> Result<Self> {
        Self::read_all(context, [source], options)
    }

    /// Reads several files as one cloud. It has double precision if any of them has. Where only some
    /// have colors, normals or sensors, the others' points are grey, their normals zero and their sensors NaN.
    ///
    /// # Errors
    /// Those of [`read`](Self::read).
    pub fn read_all<'a>(
        context: &Context,
        sources: impl IntoIterator<Item = Source<'a>>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let sources: Vec<Source> = sources.into_iter().collect();
        Task::run(context, Stage::Read, |task| {
            let (mut cloud, mut notes) = (Self::empty(task), Notes::default());
            let count = sources.len();
            for (index, source) in sources.into_iter().enumerate() {
                let task = task.share(index..index + 1, count);
                read::read(task, source, options, &mut Collector::new(task, &mut cloud), &mut notes)?;
            }
            Ok(cloud.close(task, notes))
        })
    }

    pub(super) fn empty(task: Task) -> Self {
        let (positions, sensors) = (Places::Single(task.buffer()), Places::Single(task.buffer()));
        Self { positions, colors: task.buffer(), normals: task.buffer(), sensors, notes: Box::default() }
    }

    /// Ends the reading.
    pub(super) fn close(mut self, task: Task, notes: Notes) -> Self {
        if self.colors.iter().all(|color| *color == [0; 3]) {
            // The files have room for colors, and nobody filled it.
            self.colors = task.buffer();
        }
        Self { notes: Box::new(notes), ..self }
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.positions().len()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The positions, in the file's own precision. Text counts as double.
    pub fn positions(&self) -> Vectors<'_> {
        self.positions.view()
    }

    /// Each point's red, green and blue, if the file has colors.
    pub fn colors(&self) -> Option<&[[u8; 3]]> {
        Some(&self.colors[..]).filter(|colors| !colors.is_empty())
    }

    /// Each point's normal as the file gives it, if it does.
    pub fn normals(&self) -> Option<&[[f32; 3]]> {
        Some(&self.normals[..]).filter(|normals| !normals.is_empty())
    }

    /// Where each point was measured from, if the file says so. It is NaN for a point of which it does not.
    pub fn sensors(&self) -> Option<Vectors<'_>> {
        Some(self.sensors.view()).filter(|sensors| !sensors.is_empty())
    }

    /// What the user should know of the files, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The coordinate system that the files name, unless they differ: a code such as `EPSG:32633` or, with one for
    /// the heights, `EPSG:32633+5703`. Where a file gives no code, it is the file's own definition, on one line.
    pub fn crs(&self) -> Option<&str> {
        self.notes.crs()
    }

    /// Frees all but the colors, which are all that writing a mesh needs.
    pub fn into_colors(self) -> Option<Vec<[u8; 3]>> {
        Some(self.colors.into_vec()).filter(|colors| !colors.is_empty())
    }
}

/// Appends one file's points to a cloud.
pub(super) struct Collector<'a> {
    task: Task<'a>,
    cloud: &'a mut PointCloud,
    /// The index of the file's first point.
    first: usize,
    /// The length that the cloud is likely to reach.
    expected: usize,
    /// The value that stands for full brightness, going by the file's colors so far.
    white: f32,
}

impl Sink for Collector<'_> {
    fn expect(&mut self, points: u64) {
        // Growing by at least half keeps the copying linear over many files.
        let more = usize::try_from(points).unwrap_or(usize::MAX).max(self.first / 2);
        self.expected = self.first.saturating_add(more);
    }

    fn accept(&mut self, batch: &Batch) -> Result<()> {
        let before = self.cloud.len();
        if batch.precision == Precision::Double {
            self.cloud.positions.widen(self.task)?;
        }
        self.cloud.positions.extend(self.task, batch.positions.iter().copied(), self.expected)?;
        if !batch.sensors.is_empty() || !self.cloud.sensors.view().is_empty() {
            self.widen_sensors_for(&batch.sensors)?;
            self.set_sensors(before, batch.sensors.iter().copied())?;
        }
        if !batch.colors.is_empty() {
            self.raise_white(batch.white());
            let (colors, scale) = (&mut self.cloud.colors, 255.0 / self.white);
            make_room(colors, before + batch.len(), self.expected);
            colors.resize(before, GREY)?;
            let byte = |value: f32| if value.is_nan() { GREY[0] } else { (value * scale + 0.5) as u8 };
            colors.extend(batch.colors.iter().map(|color| color.map(byte)))?;
        } else if !self.cloud.colors.is_empty() {
            self.cloud.colors.extend(std::iter::repeat_n(GREY, batch.len()))?;
        }
        let normals = &mut self.cloud.normals;
        if !batch.normals.is_empty() {
            make_room(normals, before + batch.len(), self.expected);
            normals.resize(before, [0.0; 3])?;
            normals.extend_from_slice(&batch.normals)?;
        } else if !normals.is_empty() {
            normals.extend(std::iter::repeat_n([0.0; 3], batch.len()))?;
        }
        Ok(())
    }

    fn set_station(&mut self, points: u64, sensor: [f64; 3]) -> Result<()> {
        self.widen_sensors_for(&[sensor])?;
        self.set_sensors(self.cloud.len() - points as usize, std::iter::repeat_n(sensor, points as usize))
    }
}

impl<'a> Collector<'a> {
    pub fn new(task: Task<'a>, cloud: &'a mut PointCloud) -> Self {
        Self { task, first: cloud.len(), cloud, expected: 0, white: 1.0 }
    }

    pub fn cloud(&self) -> &PointCloud {
        self.cloud
    }

    pub fn white(&self) -> f32 {
        self.white
    }

    /// Forgets the points so far, but not their precision.
    pub fn clear(&mut self) {
        self.cloud.positions.truncate(0);
        self.cloud.sensors.truncate(0);
        self.cloud.colors.truncate(0);
        self.cloud.normals.truncate(0);
        (self.first, self.expected) = (0, 0);
    }

    /// Sensors stay in single precision for as long as that loses nothing.
    fn widen_sensors_for(&mut self, sensors: &[[f64; 3]]) -> Result<()> {
        let is_fine = |&value: &f64| value.is_finite() && Precision::Single.round(value) != value;
        if sensors.as_flattened().iter().any(is_fine) { self.cloud.sensors.widen(self.task) } else { Ok(()) }
    }

    /// Gives the points from `first` on these sensors. Any others that have none yet get NaN.
    fn set_sensors(&mut self, first: usize, given: impl ExactSizeIterator<Item = [f64; 3]>) -> Result<()> {
        let (after, sensors) = (self.cloud.len() - first - given.len(), &mut self.cloud.sensors);
        let unknown = |count| std::iter::repeat_n([f64::NAN; 3], count);
        sensors.truncate(first);
        sensors.extend(self.task, unknown(first - sensors.view().len()), self.expected)?;
        sensors.extend(self.task, given, self.expected)?;
        sensors.extend(self.task, unknown(after), self.expected)
    }

    /// Dims the file's earlier colors when a batch shows that they were on a wider scale.
    fn raise_white(&mut self, white: f32) {
        if white > self.white {
            let scale = self.white / white;
            for value in self.cloud.colors.get_mut(self.first..).unwrap_or_default().as_flattened_mut() {
                *value = dimmed(*value, scale);
            }
            self.white = white;
        }
    }
}

pub(super) fn dimmed(value: u8, scale: f32) -> u8 {
    (f32::from(value) * scale + 0.5) as u8
}

/// Reserves the expected length at once, which spares the copies of growing to it.
fn make_room<T>(buffer: &mut Buffer<T>, needed: usize, expected: usize) {
    if needed <= expected {
        // An estimate may be too high for the memory limit while the points themselves fit.
        let _ = buffer.reserve(expected - buffer.len());
    }
}
