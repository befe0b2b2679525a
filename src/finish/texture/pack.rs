//! Packs charts into a square, as large as they fit.
//!
//! Each chart is dropped onto the skyline of those before it, where it wastes least (Lévy, Petitjean, Ray and
//! Maillot 2002).

use super::charts::{Charts, Flat};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{Buffer, Task};

/// The cells along a side of the square, unless it has fewer texels.
const MOST_CELLS: u32 = 2048;

/// The free cells around each chart, so that filtering mixes no two.
const PADDING: usize = 1;

/// A chart is tried at this many places for each of its widths.
const PLACES_A_WIDTH: usize = 16;

/// The search for the scale starts where the charts would fill this share, and takes this many steps.
const FULLEST: f64 = 0.95;
const STEPS: usize = 5;

/// Whether the charts fit is partly luck, so this many larger scales are tried too, each by this share.
const CHANCES: u32 = 12;
const CHANCE_STEP: f64 = 0.008;

/// At a lower share of that scale, padding would take nearly all of the image.
const SMALLEST: f64 = 0.2;

/// A chart's direction is the best of twice this many in a right angle.
const DIRECTIONS: i32 = 8;

/// Each chart is tried in four right angles. So many of the largest are also tried askew, by the angles of these slopes.
const ASKEW_CHARTS: usize = 128;
const SLOPES: [f64; 4] = [0.0, 0.4, 1.0, 2.5];

#[derive(Clone, Copy)]
struct Chart<'a> {
    faces: &'a [(u32, u32)],
    /// The direction in which its box is smallest.
    along: Flat,
    box_area: f64,
}

/// Turns a chart so that `along` points right, scales it by the length of that, and shifts it, in cells.
#[derive(Clone, Copy)]
struct Pose {
    along: Flat,
    shift: Flat,
}

impl Pose {
    fn place(&self, point: &Flat) -> Flat {
        Flat::new(self.along.dot(point), self.along.perp(point)) + self.shift
    }
}

/// The texture coordinates of each face's corners.
pub(super) fn pack(task: Task, charts: &Charts, size: u32) -> Result<Buffer<[[f32; 2]; 3]>> {
    let mut packer =
        Packer { task, corners: &charts.corners, charts: task.buffer(), cells: size.min(MOST_CELLS) as usize };
    for faces in charts.all() {
        task.check()?;
        packer.charts.push(packer.aligned(faces))?;
    }
    task.sort_by(&mut packer.charts, &|a, b| b.box_area.total_cmp(&a.box_area).then(a.faces[0].cmp(&b.faces[0])))?;

    let area: f64 = charts.corners.iter().map(|[a, b, c]| (b - a).perp(&(c - a)).abs() / 2.0).sum();
    let longest =
        packer.charts.iter().map(|chart| packer.bounds(chart.faces, chart.along)).map(|[low, high]| (high - low).max());
    let largest = packer.cells as f64 * (FULLEST / area).sqrt().min(longest.fold(0.0, f64::max).recip());
    let (mut fits, mut fails) = (SMALLEST * largest, largest);
    let mut poses = packer.poses(fits)?.ok_or_else(|| {
        let message = format!(
            "the mesh's {} charts do not fit a texture of {size} texels a side: ask for a larger one, or for fewer faces",
            packer.charts.len()
        );
        Error::new(ErrorKind::InvalidArgument, message)
    })?;
    for _ in 0..STEPS {
        let scale = fits.midpoint(fails);
        match packer.poses(scale)? {
            Some(larger) => (fits, poses) = (scale, larger),
            None => fails = scale,
        }
    }
    let chance = |step: u32| packer.poses(largest.min(fits * (1.0 + f64::from(step) * CHANCE_STEP)));
    let poses = task.map(1..=CHANCES, chance)?.into_iter().flatten().next_back().unwrap_or(poses);

    let mut coordinates = task.filled(charts.corners.len(), [[0.0; 2]; 3])?;
    for (chart, pose) in packer.charts.iter().zip(poses.iter()) {
        for &(_, face) in chart.faces {
            let place = |corner: Flat| (pose.place(&corner) / packer.cells as f64).cast::<f32>().into();
            coordinates[face as usize] = charts.corners[face as usize].map(place);
        }
    }
    Ok(coordinates)
}

struct Packer<'a> {
    task: Task<'a>,
    corners: &'a [[Flat; 3]],
    /// The largest first.
    charts: Buffer<Chart<'a>>,
    cells: usize,
}

/// The first cell of each column that a chart takes, and the one after its last.
struct Profile {
    pose: Pose,
    bottoms: Vec<i32>,
    tops: Vec<i32>,
}

impl<'a> Packer<'a> {
    fn bounds(&self, faces: &[(u32, u32)], along: Flat) -> [Flat; 2] {
        let pose = Pose { along, shift: Flat::zeros() };
        let places = faces.iter().flat_map(|&(_, face)| &self.corners[face as usize]).map(|corner| pose.place(corner));
        let none = [Flat::repeat(f64::INFINITY), Flat::repeat(f64::NEG_INFINITY)];
        places.fold(none, |[low, high], place| [low.inf(&place), high.sup(&place)])
    }

    fn aligned(&self, faces: &'a [(u32, u32)]) -> Chart<'a> {
        let turned = |slope: i32| {
            let along = Flat::new(f64::from(DIRECTIONS), f64::from(slope)).normalize();
            let [low, high] = self.bounds(faces, along);
            Chart { faces, along, box_area: (high - low).product() }
        };
        let others = (1 - DIRECTIONS..DIRECTIONS).map(turned);
        others.fold(turned(DIRECTIONS), |best, chart| if chart.box_area < best.box_area { chart } else { best })
    }

    /// Where each chart goes, if all fit at `scale` cells for a unit of length.
    fn poses(&self, scale: f64) -> Result<Option<Buffer<Pose>>> {
        let (mut skyline, mut poses) = (vec![0; self.cells], self.task.with_capacity(self.charts.len())?);
        for (rank, chart) in self.charts.iter().enumerate() {
            self.task.check()?;
            let right_angled = |along: Flat| Flat::new(-along.y, along.x);
            let turns = SLOPES.iter().take(if rank < ASKEW_CHARTS { SLOPES.len() } else { 1 }).flat_map(|&slope| {
                let along = (chart.along + right_angled(chart.along) * slope).normalize() * scale;
                [along, right_angled(along), -along, -right_angled(along)]
            });
            let profiles: Vec<_> = turns.map(|along| self.profile(chart, along)).collect();
            let landings = profiles.iter().filter_map(|profile| Some((profile.landing(&skyline)?, profile)));
            let Some(((_, x, y), profile)) = landings.min_by_key(|(landing, _)| *landing) else { return Ok(None) };
            skyline[x..].iter_mut().zip(&profile.tops).for_each(|(height, top)| *height = (y + top).max(*height));
            poses.push(Pose { shift: profile.pose.shift + Flat::new(x as f64, f64::from(y)), ..profile.pose })?;
        }
        Ok(Some(poses))
    }

    fn profile(&self, chart: &Chart, along: Flat) -> Profile {
        let [low, high] = self.bounds(chart.faces, along);
        let (pose, width) = (Pose { along, shift: Flat::repeat(PADDING as f64) - low }, (high.x - low.x) as usize + 1);
        let mut spans = vec![[f64::INFINITY, f64::NEG_INFINITY]; width + 2 * PADDING];
        for &(_, face) in chart.faces {
            let [a, b, c] = self.corners[face as usize].map(|corner| pose.place(&corner));
            for (left, right) in [(a, b), (b, c), (c, a)].map(|(p, q)| if p.x <= q.x { (p, q) } else { (q, p) }) {
                let columns = (left.x as usize).saturating_sub(PADDING)..=right.x as usize + PADDING;
                for (column, span) in spans.iter_mut().enumerate().take(columns.end() + 1).skip(*columns.start()) {
                    // The edge's heights at both ends of its part that is within the padding of this column.
                    let share = |x: f64| ((x - left.x) / (right.x - left.x).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
                    let ends = [column as f64 - PADDING as f64, (column + 1 + PADDING) as f64];
                    for y in ends.map(|x| left.y + share(x) * (right.y - left.y)) {
                        *span = [span[0].min(y), span[1].max(y)];
                    }
                }
            }
        }
        // A column that the chart does not reach takes nothing, and rests on nothing.
        let cell = |y: f64| y.clamp(-1.0, self.cells as f64 + 1.0) as i32;
        let bottoms = spans.iter().map(|span| cell(span[0] - PADDING as f64).max(0)).collect();
        Profile { pose, bottoms, tops: spans.iter().map(|span| cell(span[1] + (1 + PADDING) as f64)).collect() }
    }
}

impl Profile {
    /// The best place on `skyline`, if there is any: its cost, its column and its height.
    fn landing(&self, skyline: &[i32]) -> Option<(i64, usize, i32)> {
        let (width, height) = (self.bottoms.len(), *self.tops.iter().max()?);
        let last = skyline.len().checked_sub(width)?;
        let floor: i64 = self.bottoms.iter().map(|&bottom| i64::from(bottom)).sum();
        let landing = |x: usize| {
            let under = &skyline[x..x + width];
            let y = under.iter().zip(&self.bottoms).map(|(height, bottom)| height - bottom).fold(0, i32::max);
            let gaps = i64::from(y) * width as i64 + floor - i64::from(under.iter().sum::<i32>());
            // How high it reaches, and twice the mean gap beneath it.
            let cost = i64::from(y + height) * 16 + 2 * 16 * gaps / width as i64;
            (y + height <= skyline.len() as i32).then_some((cost, x, y))
        };
        (0..last).step_by(width.div_ceil(PLACES_A_WIDTH)).chain([last]).filter_map(landing).min()
    }
}
