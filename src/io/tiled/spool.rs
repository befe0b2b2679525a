//! Reads points into memory while they fit, and onto a disk from then on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::bins::{Bins, Channels, Record};
use super::sizes;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::lot;
use crate::io::cloud::{Collector, GREY, PointCloud, dimmed};
use crate::io::message::past_limit;
use crate::io::read::{self, Batch, Notes, ReadOptions, Sink, Source};
use crate::points::Precision;
use crate::runtime::{Buffer, Context, Stage, Task};

/// A point's id is its index, followed by this many bits of color. The color then needs no care on the way.
const COLOR_BITS: u32 = 24;

/// How many recent points are remembered, to drop their repeats.
const RECENT: usize = 1 << 10;

/// The points of one or more files, wherever they fit.
#[derive(Debug)]
pub enum Intake {
    /// They are few enough to mesh in memory.
    Whole(PointCloud),
    /// They are not.
    Spooled(Box<Spool>),
}

impl Intake {
    /// Reads several files as one cloud, as [`PointCloud::read_all`] does. If the default method could not mesh
    /// them in `memory` bytes, they go to a temporary file in `folder`. Each source is read once.
    ///
    /// # Errors
    /// Those of [`PointCloud::read`]; and, with no `folder`, [`OutOfMemory`](ErrorKind::OutOfMemory) as soon as
    /// there are too many points.
    pub fn read<'a>(
        context: &Context,
        sources: impl IntoIterator<Item = Source<'a>>,
        options: &ReadOptions,
        memory: usize,
        folder: Option<&Path>,
    ) -> Result<Self> {
        let sources: Vec<Source> = sources.into_iter().collect();
        Task::run(context, Stage::Read, |task| {
            let (mut cloud, mut spool) = (PointCloud::empty(task), None);
            let notes = read_into(task, sources, options, Room { memory, folder }, &mut cloud, &mut spool)?;
            Ok(match spool {
                Some(spool) => Self::Spooled(Box::new(spool.close(task, notes)?)),
                None => Self::Whole(cloud.close(task, notes)),
            })
        })
    }
}

/// A cloud in a temporary file, to be meshed in tiles.
#[derive(Debug)]
pub struct Spool {
    pub(super) points: Bins,
    /// The points whose lots are at most `threshold`, so it does not depend on their order.
    pub(super) sample: Buffer<[f64; 3]>,
    threshold: u32,
    recent: Vec<[f64; 3]>,
    pub(super) read: u64,
    /// Points that are not finite, and repeats of recent points, are counted and not kept. Scanners write
    /// millions of either for rays that hit nothing, and they would all fall in one tile.
    pub(super) skipped: u64,
    pub(super) repeats: u64,
    pub(super) precision: Precision,
    pub(super) palette: Palette,
    pub(super) has_normals: bool,
    /// The points of each scan, in order, and where it was measured from. These take no room on the disk.
    stations: Vec<(Range<u64>, [f64; 3])>,
    pub(super) memory: usize,
    pub(super) folder: PathBuf,
    notes: Notes,
}

/// Gets the colors back out of the ids.
#[derive(Debug, Default)]
pub(super) struct Palette {
    has_colors: bool,
    is_lit: bool,
    /// Points that were stored before their file showed its colors to be on a wider scale, and the ratio.
    dimmings: Vec<(Range<u64>, f32)>,
}

impl Palette {
    /// Whether the files have colors, and not merely room for them.
    pub fn is_used(&self) -> bool {
        self.has_colors && self.is_lit
    }

    pub fn color(&self, id: u64) -> [u8; 3] {
        let [.., red, green, blue] = id.to_be_bytes();
        let dimmings = self.dimmings.iter().filter(|(points, _)| points.contains(&(id >> COLOR_BITS)));
        dimmings.fold([red, green, blue], |color, &(_, scale)| color.map(|value| dimmed(value, scale)))
    }
}

impl Spool {
    /// Reads several files as one cloud into a temporary file in `folder`, however few points they have, to be
    /// meshed in `memory` bytes.
    ///
    /// # Errors
    /// Those of [`PointCloud::read`].
    pub fn read<'a>(
        context: &Context,
        sources: impl IntoIterator<Item = Source<'a>>,
        options: &ReadOptions,
        memory: usize,
        folder: &Path,
    ) -> Result<Self> {
        let sources: Vec<Source> = sources.into_iter().collect();
        Task::run(context, Stage::Read, |task| {
            let (room, mut spool) =
                (Room { memory, folder: Some(folder) }, Some(Self::new(task, options, memory, folder)?));
            let notes = read_into(task, sources, options, room, &mut PointCloud::empty(task), &mut spool)?;
            spool.expect("reading never takes a spool away").close(task, notes)
        })
    }

    /// Whether the points have normals. [`ReadOptions::normals`] says whether to keep them, and if they are kept
    /// they are used.
    pub fn has_normals(&self) -> bool {
        self.has_normals
    }

    /// What the user should know of the files, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The files' coordinate system, as [`PointCloud::crs`] gives it.
    pub fn crs(&self) -> Option<&str> {
        self.notes.crs()
    }

    /// Whether any point says where it was measured from.
    pub fn has_sensors(&self) -> bool {
        self.points.channels.sensors || !self.stations.is_empty()
    }

    pub(super) fn sensor(&self, record: &Record) -> [f64; 3] {
        let index = record.id >> COLOR_BITS;
        let station = self.stations.get(self.stations.partition_point(|(points, _)| points.end <= index));
        station.filter(|(points, _)| points.contains(&index)).map_or(record.sensor, |&(_, sensor)| sensor)
    }

    fn new(task: Task, options: &ReadOptions, memory: usize, folder: &Path) -> Result<Self> {
        Ok(Self {
            points: Bins::new(task, folder, 1, Channels { normals: options.normals, sensors: false }, memory / 16)?,
            sample: task.buffer(),
            threshold: u32::MAX,
            recent: vec![[f64::NAN; 3]; RECENT],
            read: 0,
            skipped: 0,
            repeats: 0,
            precision: Precision::Single,
            palette: Palette::default(),
            has_normals: false,
            stations: Vec::new(),
            memory,
            folder: folder.into(),
            notes: Notes::default(),
        })
    }

    /// Appends the points of `cloud`.
    fn take(&mut self, task: Task, cloud: &PointCloud) -> Result<()> {
        if (self.read + cloud.len() as u64).leading_zeros() < COLOR_BITS {
            return Err(past_limit(format!("there are more than 2^{} points", u64::BITS - COLOR_BITS)));
        }
        let (positions, colors, normals) = (cloud.positions(), cloud.colors(), cloud.normals());
        self.precision = positions.precision();
        self.palette.has_colors |= colors.is_some();
        self.has_normals |= normals.is_some();
        let sensors = cloud.sensors();
        if sensors.is_some() && !self.points.channels.sensors {
            self.make_room_for_sensors(task)?;
        }
        for index in 0..positions.len() {
            let (position, [red, green, blue]) = (positions.get(index), colors.map_or(GREY, |colors| colors[index]));
            let id = self.read << COLOR_BITS | u64::from(u32::from_be_bytes([0, red, green, blue]));
            self.read += 1;
            self.palette.is_lit |= red | green | blue != 0;
            if !position.iter().all(|coordinate| coordinate.is_finite()) {
                self.skipped += 1;
            } else if self.note(position)? {
                let normal = normals.map_or([0.0; 3], |all| all[index]);
                let sensor = sensors.map_or([f64::NAN; 3], |all| all.get(index));
                self.points.push(0, &Record { position, id, normal, sensor })?;
            }
        }
        Ok(())
    }

    /// Copies the points so far into wider records, which a cloud without sensors is spared.
    fn make_room_for_sensors(&mut self, task: Task) -> Result<()> {
        let channels = Channels { sensors: true, ..self.points.channels };
        let mut narrow =
            std::mem::replace(&mut self.points, Bins::new(task, &self.folder, 1, channels, self.memory / 16)?);
        narrow.flush(task)?;
        narrow.read(task, 0, &mut |records| records.iter().try_for_each(|record| self.points.push(0, &record)))
    }

    /// Offers a point to the sample, unless it repeats a recent one, and tells whether it is new.
    #[inline]
    fn note(&mut self, position: [f64; 3]) -> Result<bool> {
        let own = lot(&position.into());
        if std::mem::replace(&mut self.recent[own as usize % RECENT], position) == position {
            self.repeats += 1;
            return Ok(false);
        }
        if own <= self.threshold {
            self.sample.push(position)?;
            if self.sample.len() > sizes::sample(self.memory) {
                self.threshold /= 2;
                self.sample.retain(|&position| lot(&position.into()) <= self.threshold);
            }
        }
        Ok(true)
    }

    fn close(mut self, task: Task, notes: Notes) -> Result<Self> {
        self.points.flush(task)?;
        Ok(Self { notes, ..self })
    }
}

#[derive(Clone, Copy)]
struct Room<'a> {
    memory: usize,
    folder: Option<&'a Path>,
}

/// Reads into `cloud`, which from the time that there is a `spool` is emptied into that.
fn read_into(
    task: Task,
    sources: Vec<Source>,
    options: &ReadOptions,
    room: Room,
    cloud: &mut PointCloud,
    spool: &mut Option<Spool>,
) -> Result<Notes> {
    let (count, mut notes) = (sources.len(), Notes::default());
    for (index, source) in sources.into_iter().enumerate() {
        let task = task.share(index..index + 1, count);
        let first = spool.as_ref().map_or(cloud.len() as u64, |spool| spool.read);
        let mut sink = Overflow { task, options, room, first, collector: Collector::new(task, cloud), spool };
        read::read(task, source, options, &mut sink, &mut notes)?;
    }
    Ok(notes)
}

/// Takes one file's points.
struct Overflow<'a> {
    task: Task<'a>,
    options: &'a ReadOptions,
    room: Room<'a>,
    /// The index of the file's first point.
    first: u64,
    collector: Collector<'a>,
    spool: &'a mut Option<Spool>,
}

impl Sink for Overflow<'_> {
    fn expect(&mut self, points: u64) {
        if self.spool.is_none() {
            self.collector.expect(points.min(sizes::capacity(self.room.memory, false) as u64));
        }
    }

    fn accept(&mut self, batch: &Batch) -> Result<()> {
        let white = self.collector.white();
        self.collector.accept(batch)?;
        if let Some(spool) =
            self.spool.as_mut().filter(|spool| self.collector.white() > white && spool.read > self.first)
        {
            spool.palette.dimmings.push((self.first..spool.read, white / self.collector.white()));
        }
        self.spill()
    }

    fn set_station(&mut self, points: u64, sensor: [f64; 3]) -> Result<()> {
        match self.spool {
            Some(spool) => spool.stations.push((spool.read - points..spool.read, sensor)),
            None => self.collector.set_station(points, sensor)?,
        }
        self.spill()
    }
}

impl Overflow<'_> {
    /// Empties the cloud into the spool, once it has been too large.
    fn spill(&mut self) -> Result<()> {
        let cloud = self.collector.cloud();
        let capacity = sizes::capacity(self.room.memory, cloud.sensors().is_some());
        let spool = match (&mut *self.spool, self.room.folder) {
            (Some(spool), _) => spool,
            _ if cloud.len() <= capacity => return Ok(()),
            (spool, Some(folder)) => spool.insert(Spool::new(self.task, self.options, self.room.memory, folder)?),
            (_, None) => {
                let message = format!("there are more than the {capacity} points that fit in the memory limit");
                return Err(Error::new(ErrorKind::OutOfMemory, message));
            }
        };
        spool.take(self.task, cloud)?;
        self.collector.clear();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spooled_points_keep_the_sensors_that_they_have_in_memory() {
        let pcd = "FIELDS x y z\nPOINTS 3\nVIEWPOINT 0 0 9.1 1 0 0 0\nDATA ascii\n1 0 0\n0 1 0\n1 1 0\n";
        let table = "x y z sensor_x sensor_y sensor_z\n2.5 0 0 4 5 6.1\n";
        let sources = || ["3.5 0 0\n", pcd, table, "4.5 0 0\n"].map(|file| Source::Bytes(file.as_bytes()));
        let (context, options) = (Context::new(), ReadOptions::default());
        let cloud = PointCloud::read_all(&context, sources(), &options).unwrap();
        let spool = Spool::read(&context, sources(), &options, 1 << 20, &std::env::temp_dir()).unwrap();
        let mut sensors = Vec::new();
        Task::run(&context, Stage::Read, |task| {
            spool.points.read(task, 0, &mut |records| {
                sensors.extend(records.iter().map(|record| spool.sensor(&record)));
                Ok(())
            })
        })
        .unwrap();
        let known = |sensor: [f64; 3]| Some(sensor).filter(|sensor| sensor[0].is_finite());
        let station = Some([0.0, 0.0, 9.1]);
        let wanted = [None, station, station, station, Some([4.0, 5.0, 6.1]), None];
        assert!(sensors.into_iter().map(known).eq(wanted));
        assert!((0..6).map(|index| known(cloud.sensors().unwrap().get(index))).eq(wanted));
    }
}
