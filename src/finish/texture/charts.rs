//! Cuts a mesh into charts, each of which a parallel projection lays flat with little stretch and no overlap.

use nalgebra::Vector2;

use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::triangle::tangents;
use crate::geometry::exact::collinear;
use crate::geometry::triangles::{area_vector, unit_normal};
use crate::geometry::{Aabb, Point, power_of_two_below};
use crate::mesh::Sides;
use crate::runtime::{Buffer, Heap, Task};
use crate::surface::crossings::crossing_pairs;

pub(super) type Flat = Vector2<f64>;

/// A chart takes faces that are within 55° of its axis, and in place of a scrap, within 70°. These are the cosines.
const CONE: f64 = 0.57;
const WIDE_CONE: f64 = 0.34;

/// A chart with fewer faces is a scrap.
const FEWEST_FACES: usize = 12;

/// No chart has much more than this share of the area, since large ones leave large gaps.
const LARGEST: f64 = 1.0 / 48.0;

/// In place of a chart.
const NONE: u32 = u32::MAX;

/// Each face's corners in the plane of its chart.
pub(super) struct Charts {
    /// Each face's chart and number, sorted.
    members: Buffer<(u32, u32)>,
    pub corners: Buffer<[Flat; 3]>,
}

impl Charts {
    pub fn new(task: Task, draft: &Draft) -> Result<Self> {
        let mut growth = Growth::new(task, draft)?;
        growth.seed_the_rest(task)?;
        growth.share_out_scraps(task)?;
        loop {
            growth.seed_the_rest(task)?;
            if !growth.evict_overlaps(task)? {
                break;
            }
        }
        let mut members = task.tabulate(draft.faces.len(), |face| (growth.charts[face], face as u32))?;
        task.sort_by(&mut members, &Ord::cmp)?;
        let corners =
            task.tabulate(members.len(), |face| draft.faces[face].map(|at| growth.flat(growth.charts[face], at)))?;
        Ok(Self { members, corners })
    }

    /// The faces of each chart, each beside the chart's number.
    pub fn all(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.members.chunk_by(|a, b| a.0 == b.0)
    }
}

struct Growth<'a> {
    draft: &'a Draft,
    sides: Sides,
    normals: Buffer<Point>,
    areas: Buffer<f64>,
    /// For each face, the seed of its chart. The seed's normal is the chart's axis.
    charts: Buffer<u32>,
    /// For each face, when it joined its chart, by the `clock`.
    joined: Buffer<u64>,
    clock: u64,
}

impl<'a> Growth<'a> {
    fn new(task: Task, draft: &'a Draft) -> Result<Self> {
        Ok(Self {
            sides: Sides::new(task, draft.points.len(), &draft.faces)?,
            normals: task.tabulate(draft.faces.len(), |face| unit_normal(&draft.points, draft.faces[face]))?,
            areas: task.tabulate(draft.faces.len(), |face| area_vector(&draft.points, draft.faces[face]).norm())?,
            charts: task.filled(draft.faces.len(), NONE)?,
            joined: task.filled(draft.faces.len(), 0)?,
            clock: 0,
            draft,
        })
    }

    fn join(&mut self, face: u32, chart: u32) {
        self.clock += 1;
        (self.charts[face as usize], self.joined[face as usize]) = (chart, self.clock);
    }

    fn flat(&self, chart: u32, vertex: u32) -> Flat {
        let offset = self.draft.points[vertex as usize] - self.draft.triangle(chart).0[0];
        tangents(&self.normals[chart as usize]).map(|axis| axis.dot(&offset)).into()
    }

    /// The faces beside `face` that have no chart, and lie within `cone` of the axis of its own.
    fn fitting(&self, face: u32, cone: f64) -> impl Iterator<Item = u32> {
        let axis = self.normals[self.charts[face as usize] as usize];
        let beside = self.sides.of(&self.draft.faces, face).into_iter().filter_map(|side| side.beyond);
        beside
            .filter(move |&other| self.charts[other as usize] == NONE && self.normals[other as usize].dot(&axis) > cone)
    }

    /// Grows a chart from each face that has none yet, the largest first. It grows as a square, which packs well.
    fn seed_the_rest(&mut self, task: Task) -> Result<()> {
        let mut seeds =
            task.collect((0..self.charts.len() as u32).filter(|&face| self.charts[face as usize] == NONE))?;
        task.sort_by(&mut seeds, &|&a, &b| self.areas[b as usize].total_cmp(&self.areas[a as usize]).then(a.cmp(&b)))?;
        let (largest, mut front) = (LARGEST * self.areas.iter().sum::<f64>(), Heap::new(task));
        for &seed in seeds.iter() {
            let mut area = 0.0;
            front.push((0, seed))?;
            while let Some((_, face)) = front.pop() {
                task.check()?;
                // A few large faces are not worth a seam between them.
                if self.charts[face as usize] == NONE
                    && (area <= largest || area <= FEWEST_FACES as f64 * self.areas[face as usize])
                {
                    self.join(face, seed);
                    area += self.areas[face as usize];
                    for other in self.fitting(face, CONE) {
                        let place: Flat = self.draft.faces[other as usize].iter().map(|&at| self.flat(seed, at)).sum();
                        front.push((place.amax().to_bits(), other))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Gives the faces of scraps to the charts beside them, where they fit.
    fn share_out_scraps(&mut self, task: Task) -> Result<()> {
        let mut counts = task.filled(self.charts.len(), 0)?;
        self.charts.iter().for_each(|&chart| counts[chart as usize] += 1);
        self.charts.iter_mut().filter(|chart| counts[**chart as usize] < FEWEST_FACES).for_each(|chart| *chart = NONE);
        let mut queue =
            task.collect((0..self.charts.len() as u32).filter(|&face| self.charts[face as usize] != NONE))?;
        let mut done = 0;
        while let Some(&face) = queue.get(done) {
            let taken = queue.len();
            queue.extend(self.fitting(face, WIDE_CONE))?;
            queue[taken..].iter().for_each(|&other| self.join(other, self.charts[face as usize]));
            done += 1;
        }
        Ok(())
    }

    /// Takes each chart back to before it overlapped itself, as on a spiral ramp. False if none does.
    fn evict_overlaps(&mut self, task: Task) -> Result<bool> {
        // Each chart lies in a plane of its own, and the planes are farther apart than any is wide.
        let step = 4.0 * power_of_two_below(Aabb::around(self.draft.points.iter().copied()).extent().norm());
        let corner = |corner: usize| (self.charts[corner / 3], self.draft.faces[corner / 3][corner % 3]);
        let mut vertices = task.tabulate(3 * self.charts.len(), corner)?;
        task.sort_by(&mut vertices, &Ord::cmp)?;
        vertices.dedup_by(|a, b| a == b);
        let place = |(chart, vertex): (u32, u32)| self.flat(chart, vertex).push(f64::from(chart) * step);
        let points = task.tabulate(vertices.len(), |at| place(vertices[at]))?;
        let flat_face =
            |face: usize| [0, 1, 2].map(|k| vertices.partition_point(|&it| it < corner(3 * face + k)) as u32);
        let has_area = |&face: &usize| {
            let [a, b, c] = flat_face(face).map(|at| &points[at as usize]);
            !collinear(a, b, c)
        };
        let tested = task.collect((0..self.charts.len()).filter(has_area))?;
        let pairs = crossing_pairs(task, &points, &task.tabulate(tested.len(), |at| flat_face(tested[at]))?)?;
        // A seed stays, so each round leaves more charts.
        let mut ends = task.filled(self.charts.len(), u64::MAX)?;
        for [a, b] in pairs.iter().map(|pair| pair.map(|at| tested[at as usize])) {
            let end = &mut ends[self.charts[a] as usize];
            *end = self.joined[a].max(self.joined[b]).min(*end);
        }
        let late =
            self.charts.iter_mut().zip(self.joined.iter()).filter(|(chart, joined)| **joined >= ends[**chart as usize]);
        late.for_each(|(chart, _)| *chart = NONE);
        Ok(!pairs.is_empty())
    }
}
