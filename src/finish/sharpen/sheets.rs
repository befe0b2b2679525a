//! The smooth sheet that each vertex lies on. Beside a crease it is one that was fitted farther off.

use nalgebra::{SMatrix, SVector};

use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::triangle::tangents;
use crate::geometry::{Incidence, Point};
use crate::runtime::{Buffer, Task, ranges};

/// The vertices in one job.
const JOB: usize = 1 << 9;

/// The rings of neighbors in a fit, on clean points and on those that had noise.
const CLEAN_RINGS: usize = 2;
const NOISY_RINGS: usize = 3;

/// A vertex chooses among the sheets of this many rings, and then again among their choices.
const CHOICE_RINGS: usize = 3;

/// A neighborhood ends at this many vertices, which only one beside a hub reaches.
const MOST_NEIGHBORS: usize = 96;

/// With fewer vertices, a fit says nothing about smoothness.
const FEWEST_NEIGHBORS: usize = 9;

/// What is more than this many times a standard deviation is no chance.
const SIGNIFICANT: f64 = 3.0;

/// A sheet can be off by this share of its size where it is carried on to a crease.
const DRIFT: f64 = 0.05;

/// In the choice of a sheet, its bend counts this many times as much as the vertex's distance from it.
const BEND_WEIGHT: f64 = 4.0;

type Terms = SVector<f64, 6>;

/// A plane or paraboloid through the neighbors of a vertex.
#[derive(Clone, Copy, Default)]
struct Fit {
    /// The direction of its heights.
    up: Point,
    /// Of 1, u, v, uu, uv and vv, with all lengths in sizes.
    coefficients: Terms,
    /// The neighbors' mean distance.
    size: f64,
    /// Their standard deviation from a plane, and from this fit.
    bend: f64,
    residual: f64,
}

/// A sheet's tangent plane near a point.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    pub normal: Point,
    /// How far the point is above it.
    pub height: f64,
}

pub(super) struct Sheets<'a> {
    points: &'a [Point],
    fits: Buffer<Fit>,
    /// For each vertex, the one whose fit is its sheet.
    choices: Buffer<u32>,
    pub noise: f64,
}

impl<'a> Sheets<'a> {
    pub fn new(task: Task, draft: &'a Draft, noise: f64) -> Result<Self> {
        let (points, ups) = (&draft.points[..], draft.area_vectors(task)?);
        let rings = Surroundings { draft, incidence: Incidence::new(task, points.len(), &draft.faces)? };
        let depth = if noise > 0.0 { NOISY_RINGS } else { CLEAN_RINGS };
        let fit = |near: &[u32]| Fit::new(points, near, ups[near[0] as usize], noise).unwrap_or(Fit::NONE);
        let fits = rings.map(task.share(0..1, 3), depth, &fit)?;
        let mut sheets = Self { points, fits, choices: task.tabulate(points.len(), |vertex| vertex as u32)?, noise };
        for round in 1..3 {
            sheets.choices = rings.map(task.share(round..round + 1, 3), CHOICE_RINGS, &|near| sheets.choose(near))?;
        }
        Ok(sheets)
    }

    /// The flattest of the neighbors' sheets that the first of them lies on.
    fn choose(&self, near: &[u32]) -> u32 {
        let (point, mut best) = (&self.points[near[0] as usize], (f64::INFINITY, near[0]));
        for choice in near.iter().map(|&neighbor| self.choices[neighbor as usize]) {
            let fit = &self.fits[choice as usize];
            if BEND_WEIGHT * fit.bend < best.0 && choice != best.1 || best.0.is_infinite() {
                let gap = fit.tangent(&(point - self.points[choice as usize])).height.abs();
                let score = gap + BEND_WEIGHT * fit.bend;
                if score < best.0 && gap <= SIGNIFICANT * (fit.residual + self.noise) + DRIFT * fit.size {
                    best = (score, choice);
                }
            }
        }
        best.1
    }

    fn sheet(&self, vertex: u32) -> &Fit {
        &self.fits[self.choices[vertex as usize] as usize]
    }

    /// Of the sheet of `vertex`, near `point`.
    pub fn tangent(&self, vertex: u32, point: &Point) -> Tangent {
        self.sheet(vertex).tangent(&(point - self.points[self.choices[vertex as usize] as usize]))
    }

    /// A length of one or two spacings at `vertex`.
    pub fn size(&self, vertex: u32) -> f64 {
        self.sheet(vertex).size
    }

    /// How far the sheet of `vertex` may be from the true surface.
    pub fn play(&self, vertex: u32) -> f64 {
        SIGNIFICANT * self.sheet(vertex).residual + self.noise
    }

    /// Whether the mesh is far more curved at `vertices` than their sheets are.
    pub fn is_kinked(&self, vertices: [u32; 2]) -> bool {
        let most = |fits: [&Fit; 2]| fits.map(|fit| fit.bend / (fit.size * fit.size)).into_iter().fold(0.0, f64::max);
        SIGNIFICANT * most(vertices.map(|at| self.sheet(at))) < most(vertices.map(|at| &self.fits[at as usize]))
    }
}

impl Fit {
    const NONE: Self = Self {
        up: Point::new(0.0, 0.0, 1.0),
        coefficients: Terms::new(0.0, 0.0, 0.0, 0.0, 0.0, 0.0),
        size: 1.0,
        bend: f64::INFINITY,
        residual: 0.0,
    };

    /// Fits `near`, about the first of them.
    fn new(points: &[Point], near: &[u32], up: Point, noise: f64) -> Option<Self> {
        let (up, count) = (up.try_normalize(0.0).filter(|_| near.len() >= FEWEST_NEIGHBORS)?, near.len() as f64);
        let offsets = || near.iter().map(|&vertex| points[vertex as usize] - points[near[0] as usize]);
        let (size, [across, along]) = (offsets().map(|offset| offset.norm()).sum::<f64>() / count, tangents(&up));
        let rows =
            || offsets().map(|offset| offset / size).map(|at| (terms(at.dot(&across), at.dot(&along)), at.dot(&up)));
        let (mut products, mut sums) = (SMatrix::<f64, 6, 6>::zeros(), Terms::zeros());
        for (terms, height) in rows() {
            products += terms * terms.transpose();
            sums += terms * height;
        }
        let deviation = |coefficients: &Terms, used: f64| {
            let squares = rows().map(|(terms, height)| terms.dot(coefficients) - height).map(|miss| miss * miss);
            size * (squares.sum::<f64>() / (count - used)).sqrt()
        };
        let plane = products.fixed_view::<3, 3>(0, 0).into_owned().cholesky()?.solve(&sums.xyz());
        let plane = Terms::new(plane.x, plane.y, plane.z, 0.0, 0.0, 0.0);
        let bend = Some(deviation(&plane, 3.0)).filter(|bend| bend.is_finite())?;
        // A paraboloid that only follows the noise would go astray where it is carried on.
        let curved = products.cholesky().map(|factors| factors.solve(&sums)).map(|it| (it, deviation(&it, 6.0)));
        let (coefficients, residual) =
            curved.filter(|(_, residual)| SIGNIFICANT * residual + noise / 2.0 < bend).unwrap_or((plane, bend));
        Some(Self { up, coefficients, size, bend, residual })
    }

    fn tangent(&self, offset: &Point) -> Tangent {
        let ([across, along], c) = (tangents(&self.up), &self.coefficients);
        let (u, v) = (offset.dot(&across) / self.size, offset.dot(&along) / self.size);
        let slope = across * (c[1] + 2.0 * c[3] * u + c[4] * v) + along * (c[2] + c[4] * u + 2.0 * c[5] * v);
        let (normal, height) = (self.up - slope, offset.dot(&self.up) - self.size * c.dot(&terms(u, v)));
        Tangent { normal: normal / normal.norm(), height: height / normal.norm() }
    }
}

fn terms(u: f64, v: f64) -> Terms {
    Terms::new(1.0, u, v, u * u, u * v, v * v)
}

/// Neighborhoods along the mesh, which unlike balls keep to one side of a thin wall.
struct Surroundings<'a> {
    draft: &'a Draft,
    incidence: Incidence,
}

impl Surroundings<'_> {
    /// The `result` of each vertex and its `rings` of neighbors, the nearer rings first.
    fn map<T>(&self, task: Task, rings: usize, result: &(dyn Fn(&[u32]) -> T + Sync)) -> Result<Buffer<T>>
    where
        T: Clone + Default + Send + Sync,
    {
        let mut results = task.filled(self.draft.points.len(), T::default())?;
        task.paced().for_each(ranges(results.len(), JOB).zip(results.chunks_mut(JOB)), |(vertices, results)| {
            let mut near = Vec::with_capacity(MOST_NEIGHBORS);
            for (vertex, slot) in vertices.zip(results) {
                self.gather(vertex as u32, rings, &mut near);
                *slot = result(&near);
            }
            Ok(())
        })?;
        Ok(results)
    }

    fn gather(&self, vertex: u32, rings: usize, near: &mut Vec<u32>) {
        near.clear();
        near.push(vertex);
        let (mut before, mut start) = (0, 0);
        for _ in 0..rings {
            let end = near.len();
            for at in start..end {
                for corner in self.incidence.of(near[at]).flat_map(|face| self.draft.faces[face as usize]) {
                    if near.len() == MOST_NEIGHBORS {
                        return;
                    } else if corner != near[at] && !near[before..].contains(&corner) {
                        near.push(corner);
                    }
                }
            }
            (before, start) = (start, end);
        }
    }
}
