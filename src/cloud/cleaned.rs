//! The cleaned points, in spatial order, with a search tree.

use std::sync::Arc;

use super::intake::Usable;
use super::{Entry, Fate, Nearest, Neighbor, PointTree, Sorted, intake, piles, thin, view};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Aabb, Point};
use crate::options::Options;
use crate::points::{Points, Precision};
use crate::runtime::{Buffer, Task};

/// Points count as lying on a line when none is farther from it than this share of their spacing
/// along it.
const LINE_WIDTH: f64 = 1e-6;

/// Three or more distinct, finite points that are not all on one line.
///
/// Their order is a k-d order that depends only on the set of points, so an index into a cloud may
/// break a tie. Coordinates are below 2¹⁵⁰ in magnitude, so fifth powers do not overflow.
#[derive(Debug)]
pub(crate) struct Cloud {
    /// A mesh that uses them all shares them.
    pub points: Arc<Buffer<Point>>,
    /// The input index of each point.
    pub sources: Buffer<u32>,
    /// For each input point that was fused into one of these: the source of that one, and its own index. Sorted.
    pub fused: Buffer<[u32; 2]>,
    /// The caller's unit normals, zero where unknown.
    pub normals: Option<Buffer<[f32; 3]>>,
    /// The unit vector from each point to its sensor, zero where unknown.
    pub sights: Option<Buffer<[f32; 3]>>,
    pub tree: PointTree,
    /// The caller's length of one unit here: a power of two, and 1 unless the cloud is huge or tiny.
    pub unit: f64,
    pub precision: Precision,
    pub census: Census,
    /// The fate of each input point so far. Only the cloud that was made from the input has them.
    pub fates: Buffer<Fate>,
}

/// What became of the input's points on their way into a [`Cloud`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Census {
    pub read: usize,
    pub skipped: usize,
    pub merged: usize,
    pub thinned: usize,
    /// Whether the normals were left out, since their signs are random.
    pub has_random_normals: bool,
    /// Whether the input is a tile of a larger cloud. No decision may then rest on what the input lacks.
    pub is_excerpt: bool,
    /// The viewpoint, if all sights are to it.
    pub sole_sensor: Option<Point>,
}

/// The points that `source` stands for, by pairs as in [`Cloud::fused`].
#[inline]
pub(crate) fn fused_into<I: Copy + Ord>(source: I, fused: &[[I; 2]]) -> impl Iterator<Item = I> {
    let first = fused.partition_point(|pair| pair[0] < source);
    fused[first..].iter().take_while(move |pair| pair[0] == source).map(|pair| pair[1])
}

impl Cloud {
    /// Cleans and sorts the caller's points. It heeds the options `thin` and `viewpoint`.
    pub fn new(task: Task, input: Points, options: &Options) -> Result<Self> {
        let mut cloud = Self::viewed(task, input, options, None)?;
        cloud.drop_random_normals(task)?;
        Ok(cloud)
    }

    /// The same, where it may be known already whether the viewpoint `is_sensor`. One from which much of the cloud
    /// is hidden only says which way to face.
    pub fn viewed(task: Task, input: Points, options: &Options, is_sensor: Option<bool>) -> Result<Self> {
        let mut usable = Usable::new(task, input)?;
        let (unit, mut station) = (usable.unit, options.viewpoint.filter(|_| is_sensor != Some(false)));
        if let (Some(at), None) = (station, is_sensor) {
            let witnesses = view::witnesses(task, usable.len(), &|at| Some(usable.point(at)))?;
            station = view::is_from(&(Point::from(at) / unit), witnesses.iter().copied()).then_some(at);
        }
        let read = input.positions.len();
        let sole_sensor = station.filter(|_| input.sensors.is_none()).map(|at| Point::from(at) / unit);
        let mut census = Census { read, skipped: read - usable.len(), sole_sensor, ..Census::default() };
        // Each step that drops points first gives its fate to all that it is handed.
        let mut fates = task.filled(read, Fate::Skipped)?;
        let mut doom =
            |usable: &Usable, fate: Fate| fate.befall(&mut fates, (0..usable.len()).map(|at| usable.source(at)));
        if let Some(spacing) = options.thin {
            doom(&usable, Fate::Thinned);
            let mut entries =
                task.tabulate(usable.len(), |at| Entry { point: usable.point(at), source: usable.source(at) })?;
            thin::thin(task, &mut entries, spacing / unit)?;
            census.thinned = usable.len() - entries.len();
            usable.chosen = Some(task.tabulate(entries.len(), |at| entries[at].source)?);
        }
        doom(&usable, Fate::Merged);
        let mut cloud = Self::from_sorted(task, usable.sorted(task)?, unit, input.positions.precision(), census)?;
        Fate::Unused.befall(&mut fates, cloud.sources.iter().copied());
        cloud.fates = fates;
        let chosen = cloud.facing_sources(task, input)?;
        let source = |index: usize| chosen.get(index).copied().unwrap_or(cloud.sources[index]) as usize;
        if let Some(normals) = input.normals {
            let normal = |index: usize| intake::unit_normal(normals.get(source(index)));
            cloud.normals = Some(task.tabulate(cloud.len(), normal)?);
        }
        if input.sensors.is_some() || station.is_some() {
            let sight = |index: usize| {
                let own = input.sensors.map(|sensors| sensors.get(source(index)));
                let sensor = own.filter(|own| own.iter().all(|at| at.is_finite())).or(station);
                sensor.map_or([0.0; 3], |at| intake::unit_normal((Point::from(at) / unit - cloud.points[index]).into()))
            };
            cloud.sights = Some(task.tabulate(cloud.len(), sight)?);
        }
        Ok(cloud)
    }

    /// For each point, the input point whose normal and sensor it takes, or nothing if those are its source's. Among
    /// exact repeats that is the one with the least of them, so that the input's order does not matter.
    fn facing_sources(&self, task: Task, input: Points) -> Result<Buffer<u32>> {
        let Census { read, skipped, .. } = self.census;
        if self.len() == read - skipped || input.normals.is_none() && input.sensors.is_none() {
            return Ok(task.buffer());
        }
        let repeats = task.gather(read, |index, repeats| {
            let mut same = None;
            self.within(&(Point::from(input.positions.get(index)) / self.unit), 0.0, |at| {
                same = Some(at.index as usize)
            });
            repeats.extend(same.filter(|&at| self.sources[at] != index as u32).map(|at| (at, index as u32)))
        })?;
        let rank =
            |index: u32| [input.normals, input.sensors].map(|all| Some(all?.get(index as usize).map(f64::to_bits)));
        let mut chosen = task.collect(self.sources.iter().copied())?;
        for &(at, index) in repeats.iter() {
            chosen[at] = std::cmp::min_by_key(chosen[at], index, |&index| rank(index));
        }
        Ok(chosen)
    }

    /// Sorts finite points into a cloud without normals, and merges those that repeat.
    pub fn from_entries(
        task: Task,
        entries: Buffer<Entry>,
        unit: f64,
        precision: Precision,
        census: Census,
    ) -> Result<Self> {
        let sorted = Sorted::of(task, &entries)?;
        drop(entries);
        Self::from_sorted(task, sorted, unit, precision, census)
    }

    /// The same for points that are sorted already.
    pub fn from_sorted(
        task: Task,
        sorted: Sorted,
        unit: f64,
        precision: Precision,
        mut census: Census,
    ) -> Result<Self> {
        let before = sorted.points.len();
        let Sorted { points, sources, tree } = piles::merge(task, sorted)?;
        let left = points.len();
        census.merged += before - left;
        if left < 3 {
            let message = format!(
                "a surface needs three distinct, finite points, and {left} of the {} given are left",
                census.read
            );
            return Err(Error::new(ErrorKind::TooFewPoints, message));
        }
        let cloud = Self {
            points: Arc::new(points),
            sources,
            fused: task.buffer(),
            fates: task.buffer(),
            normals: None,
            sights: None,
            tree,
            unit,
            precision,
            census,
        };
        if cloud.is_on_a_line() {
            return Err(Error::new(ErrorKind::Collinear, format!("all {} points lie on one line", cloud.len())));
        }
        Ok(cloud)
    }

    /// Takes the points of a cloud as they stand, to carry faces that were made on it. It has no sources.
    pub fn in_order(task: Task, points: Buffer<Point>, unit: f64, precision: Precision) -> Result<Self> {
        let tree = PointTree::over(task, &points)?;
        Ok(Self { tree, ..Self::unsearched(task, Arc::new(points), [None, None], unit, precision)? })
    }

    /// The same with an empty tree, for steps that only follow edges.
    pub fn unsearched(
        task: Task,
        points: Arc<Buffer<Point>>,
        [normals, sights]: [Option<Buffer<[f32; 3]>>; 2],
        unit: f64,
        precision: Precision,
    ) -> Result<Self> {
        Ok(Self {
            points,
            sources: task.buffer(),
            fused: task.buffer(),
            fates: task.buffer(),
            normals,
            sights,
            tree: PointTree::over(task, &[])?,
            unit,
            precision,
            census: Census::default(),
        })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    #[inline]
    pub fn point(&self, index: u32) -> Point {
        self.points[index as usize]
    }

    /// A length that the caller may have limited, in the cloud's unit.
    pub fn limit(&self, length: Option<f64>) -> f64 {
        length.map_or(f64::INFINITY, |length| length / self.unit)
    }

    /// Replaces `found` with the `count` points nearest to `center`, nearest first. A point of the cloud
    /// is its own nearest.
    pub fn nearest(&self, center: &Point, count: usize, found: &mut Nearest) {
        self.tree.nearest(&self.points, center, count, found);
    }

    /// Visits the points at a squared distance of at most `radius2` from `center`.
    #[inline]
    pub fn within(&self, center: &Point, radius2: f64, mut visit: impl FnMut(Neighbor)) {
        self.tree.within(&self.points, center, radius2, &mut visit);
    }

    /// As [`PointTree::around`].
    #[inline]
    pub fn around(&self, region: &Aabb, radius2: f64, limit: usize, found: &mut Vec<u32>) -> bool {
        self.tree.around(&self.points, region, radius2, limit, found)
    }

    /// On a line, tree order runs along it, so every three consecutive points are in line too. Asking
    /// that of them, and not of the far ends, keeps a distant stray from making any cloud look thin.
    fn is_on_a_line(&self) -> bool {
        let in_line = |[a, b, c]: [Point; 3], width: f64| (b - a).cross(&(c - a)).norm() <= width * (c - a).norm();
        let locally = |run: &[Point]| in_line([run[0], run[1], run[2]], LINE_WIDTH * (run[2] - run[0]).norm());
        let (first, last) = (self.points[0], self.points[self.len() - 1]);
        let spacing = (last - first).norm() / self.len() as f64;
        let globally = |point: &Point| in_line([first, *point, last], LINE_WIDTH * spacing);
        self.points.iter().all(globally)
            && self.points.windows(3).filter(|run| locally(run)).count() * 2 >= self.len() - 2
    }
}
