//! The empty balls through one edge, and so its Delaunay triangles, from the points around it.

use fearless_simd::{Level, dispatch};
use smallvec::SmallVec;

use super::bisectors::touching;
use crate::cloud::{Cloud, Nearest};
use crate::geometry::exact::{in_tangent_ball, turn};
use crate::geometry::lanes::{bits_where, set_bits};
use crate::geometry::spheres::tangent_diameter2;
use crate::geometry::{Aabb, Point};
use crate::runtime::{Task, compiled};

/// The most points that are searched around an edge. No ball reaches past them.
const MAX_POINTS: usize = 1024;

/// The points that are searched, in radii of the widest ball: its diameter, and a margin for rounding.
const SEARCHED: f64 = 2.004;

/// A triangle on the edge, with the empty balls through it. Their centers lie on its axis, between two
/// heights. Positions are about the edge's first point, and all figures are rounded.
#[derive(Clone, Copy)]
pub(super) struct Pencil {
    pub apex: u32,
    center: Point,
    /// The square of the circumradius.
    pub radius2: f64,
    /// A unit normal.
    pub axis: Point,
    low: f64,
    high: f64,
}

impl Pencil {
    pub fn least_radius(&self) -> f64 {
        (self.radius2 + self.lowest().powi(2)).sqrt()
    }

    pub fn greatest_radius(&self) -> f64 {
        (self.radius2 + self.high.max(-self.low).powi(2)).sqrt()
    }

    /// The height of the smallest ball.
    fn lowest(&self) -> f64 {
        0f64.clamp(self.low, self.high)
    }
}

/// The points around one edge at a time.
pub(super) struct Balls<'a> {
    cloud: &'a Cloud,
    simd: Level,
    edge: [u32; 2],
    /// The greatest radius of a ball.
    pub widest: f64,
    /// Every point that such a ball could hold, and their offsets from the edge's first point.
    near: Vec<u32>,
    offsets: Vec<Point>,
}

impl<'a> Balls<'a> {
    pub fn new(task: Task, cloud: &'a Cloud) -> Self {
        Self { cloud, simd: task.level(), edge: [0; 2], widest: 0.0, near: Vec::new(), offsets: Vec::new() }
    }

    /// Turns to `edge`, and to balls with radii up to `widest`, or less if their points are too many.
    pub fn search(&mut self, edge: [u32; 2], widest: f64) {
        let (cloud, origin) = (self.cloud, self.cloud.point(edge[0]));
        (self.edge, self.widest) = (edge, widest);
        if !cloud.around(&Aabb::at(origin), (SEARCHED * widest).powi(2), MAX_POINTS, &mut self.near) {
            let mut nearest = Nearest::default();
            cloud.nearest(&origin, MAX_POINTS, &mut nearest);
            self.widest = nearest[MAX_POINTS - 1].distance2.sqrt() / SEARCHED;
            self.near.clear();
            self.near.extend(nearest.iter().map(|other| other.index));
        }
        for end in edge {
            if let Some(at) = self.near.iter().position(|&other| other == end) {
                self.near.swap_remove(at);
            }
        }
        self.offsets.clear();
        self.offsets.extend(self.near.iter().map(|&other| cloud.point(other) - origin));
    }

    /// The triangles on the edge that have an empty ball and an apex that `is_free`, in no particular order.
    pub fn pencils(&self, is_free: impl Fn(u32) -> bool) -> SmallVec<[Pencil; 8]> {
        let along = self.cloud.point(self.edge[1]) - self.cloud.point(self.edge[0]);
        let touching = dispatch!(compiled(self.simd), simd => touching(simd, &along, &self.offsets, self.widest));
        let apexes = touching.iter().filter(|&&at| is_free(self.near[at]));
        apexes.filter_map(|&at| self.pencil(at, &along, &touching)).collect()
    }

    /// The pencil of the point at `rank`. Only the points that are `touching` the edge's Voronoi face can bound it.
    fn pencil(&self, rank: usize, along: &Point, touching: &[usize]) -> Option<Pencil> {
        let (apex, to_apex) = (self.near[rank], &self.offsets[rank]);
        let normal = along.cross(to_apex);
        let center = (to_apex * along.norm_squared() - along * to_apex.norm_squared()).cross(&normal)
            / (2.0 * normal.norm_squared());
        let (radius2, axis) = (center.norm_squared(), normal.normalize());
        let room = Some(self.widest * self.widest - radius2).filter(|&room2| room2 >= 0.0)?.sqrt();
        // Each point puts a bound on the height of the center.
        let (mut low, mut high, radius) = (-room, room, radius2.sqrt());
        for offset in touching.iter().filter(|&&at| at != rank).map(|&at| &self.offsets[at]) {
            let (power, height) = (offset.norm_squared() - 2.0 * center.dot(offset), 2.0 * axis.dot(offset));
            // Of a point that is on the circle up to rounding, only the exact test can tell.
            if power > room * height.abs() || power.abs() + height.abs() * radius < 1e-9 * radius2 {
                continue;
            }
            if height >= 0.0 {
                high = high.min(power / height.abs());
            } else {
                low = low.max(power / height);
            }
        }
        (low <= high).then_some(Pencil { apex, center, radius2, axis, low, high })
    }

    /// Whether a ball beside the pencil's smallest is exactly empty, which makes its triangle Delaunay.
    pub fn proves(&self, pencil: &Pencil) -> bool {
        let step = (pencil.high - pencil.low).min(pencil.radius2.sqrt()) / 64.0;
        [pencil.lowest() + step, pencil.lowest() - step]
            .into_iter()
            .filter(|height| (pencil.low..=pencil.high).contains(height))
            .any(|height| self.is_empty(pencil, &(pencil.center + pencil.axis * height)))
    }

    /// Whether the ball through the triangle that is centered near `center` lies within the search, and is
    /// exactly empty.
    fn is_empty(&self, &Pencil { apex, axis, .. }: &Pencil, center: &Point) -> bool {
        let [p, a, b] = [self.edge[0], self.edge[1], apex].map(|vertex| self.cloud.point(vertex));
        let normal = (axis * center.norm_squared() - center * axis.dot(center)).normalize();
        if !(normal.iter().all(|coordinate| coordinate.is_finite()) && turn(&p, &normal, &a, &b).is_gt()) {
            return false;
        }
        let diameter2 = tangent_diameter2(&normal, &(a - p), &(b - p));
        let is_inside = |other: u32| other != apex && in_tangent_ball(&p, &normal, &a, &b, &self.cloud.point(other));
        let holds_one = |(near, offsets): (&[u32], &[Point])| {
            let within = bits_where(offsets, |offset| offset.norm_squared() <= diameter2);
            set_bits(within).any(|at| is_inside(near[at]))
        };
        diameter2 <= 4.004 * self.widest * self.widest
            && !self.near.chunks(32).zip(self.offsets.chunks(32)).any(holds_one)
    }
}
