//! Chooses the face that continues the surface across one boundary edge.

use super::holes::longest_edge2;
use super::surface::{Face, Surface, corners};
use crate::cloud::Neighbor;
use crate::filter::umbrellas::tangent_diameter2;
use crate::geometry::exact::{in_tangent_ball, turn};
use crate::geometry::{Point, bend, lexicographic};

/// The greatest radius of a face's empty ball, in reaches of its edge.
const MAX_RADIUS: f64 = 1.2;

/// Two faces may bend by this much, as 1 - cos: 150°. Beyond it they are the two sides of a sliver.
const MAX_BEND: f64 = 1.866;

/// Faces that bend less than this (30°) are ranked by size, and the others after them by their bend.
const SMOOTH_BEND: f64 = 0.134;

/// An edge lies on a face at its end when the sine of the angle between them is below this: 30°.
const OVERLAP_SINE: f64 = 0.5;

/// The cost of touching the surface at a vertex alone, which may join sheets that do not belong together.
const PINCH_COST: f64 = 0.5;

/// The points that are searched for, in turn, around the middle of the edge. No ball reaches past the last.
const SEARCHES: [usize; 4] = [16, 48, 128, 384];

/// A face for a boundary edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The edge, from its lesser point, and then the new corner.
    pub face: Face,
    /// From 0 to 1 for a smooth face, and up to 3.5 for the most doubtful.
    pub cost: f64,
}

impl Choice {
    /// Costs fall in this many levels, which are worked through in turn.
    pub const LEVELS: usize = 28;

    pub fn level(&self) -> usize {
        ((self.cost * 8.0) as usize).min(Self::LEVELS - 1)
    }

    pub fn edge(&self) -> [u32; 2] {
        let [a, b, _] = self.face;
        [a.min(b), a.max(b)]
    }
}

/// A triangle on the edge, with its circumcircle about the edge's first point.
#[derive(Clone, Copy)]
struct Triangle {
    apex: u32,
    centre: Point,
    radius2: f64,
    /// A unit normal.
    axis: Point,
}

/// Scratch space for the search around edges.
pub(super) struct Pivot<'a> {
    surface: &'a Surface<'a>,
    reach: &'a [f32],
    max_edge: f64,
    near: Vec<Neighbor>,
    /// Those points, about the edge's first point.
    offsets: Vec<Point>,
    triangles: Vec<Triangle>,
}

impl<'a> Pivot<'a> {
    pub fn new(surface: &'a Surface<'a>, reach: &'a [f32], max_edge: f64) -> Self {
        Self { surface, reach, max_edge, near: Vec::new(), offsets: Vec::new(), triangles: Vec::new() }
    }

    /// Of the Delaunay triangles on the edge that fit the surface, the one with the smallest empty ball.
    pub fn best(&mut self, [a, b]: [u32; 2]) -> Option<Choice> {
        let cloud = self.surface.cloud;
        let [a, b] = if lexicographic(&cloud.point(a), &cloud.point(b)).is_lt() { [a, b] } else { [b, a] };
        let scale = f64::from(self.reach[a as usize].max(self.reach[b as usize]));
        let (origin, half) = (cloud.point(a), (cloud.point(b) - cloud.point(a)) / 2.0);
        for count in SEARCHES {
            cloud.nearest(&origin, count, &mut self.near);
            let searched =
                if self.near.len() == cloud.len() { f64::INFINITY } else { self.near[count - 1].distance2.sqrt() };
            let limit = (MAX_RADIUS * scale).min(searched * 0.499);
            if half.norm() <= limit
                && let Some((apex, radius2)) = self.smallest([a, b], limit * limit)
            {
                let face = [a, b, apex];
                let bend = greatest_bend(self.surface, face);
                let cost = if bend < SMOOTH_BEND { radius2.sqrt() / (MAX_RADIUS * scale) } else { 1.0 + bend };
                return Some(Choice { face, cost: cost + if pinches(self.surface, face) { PINCH_COST } else { 0.0 } });
            }
            if limit == MAX_RADIUS * scale {
                break;
            }
        }
        None
    }

    /// Whether a choice that was made before other faces were added can still be added.
    pub fn still_holds(surface: &Surface, choice: &Choice) -> bool {
        surface.wings(choice.face[0], choice.face[1]).count() == 1 && fits(surface, choice.face)
    }

    /// The best apex among the near points, and the squared radius of its ball, which is at most `limit2`.
    fn smallest(&mut self, [a, b]: [u32; 2], limit2: f64) -> Option<(u32, f64)> {
        let surface = self.surface;
        let (origin, edge) = (surface.point(a), surface.point(b) - surface.point(a));
        self.offsets.clear();
        self.offsets.extend(self.near.iter().map(|other| surface.point(other.index) - origin));
        self.triangles.clear();
        for (other, offset) in self
            .near
            .iter()
            .zip(&self.offsets)
            .filter(|(other, _)| self.reach[other.index as usize] > 0.0 && !surface.ring(other.index).is_closed())
        {
            let across = edge.cross(offset);
            let centre =
                (offset * edge.norm_squared() - edge * other.distance2).cross(&across) / (-2.0 * across.norm_squared());
            // The edge's own ends give NaN.
            if centre.norm_squared() <= limit2 {
                self.triangles.push(Triangle {
                    apex: other.index,
                    centre,
                    radius2: centre.norm_squared(),
                    axis: across.normalize(),
                });
            }
        }
        // A stable sort, so ties stay in the order of the search, which is that of coordinates.
        self.triangles.sort_by(|s, t| s.radius2.total_cmp(&t.radius2));
        let mut best: Option<(u32, f64)> = None;
        for triangle in &self.triangles {
            let bound2 = best.map_or(limit2, |(_, radius2)| radius2);
            if triangle.radius2 >= bound2 {
                break;
            }
            let face = [a, b, triangle.apex];
            if let Some(radius2) = self.empty_ball(face, triangle, bound2)
                && longest_edge2(surface, face) <= self.max_edge * self.max_edge
                && fits(surface, face)
            {
                best = Some((triangle.apex, radius2));
            }
        }
        best
    }

    /// The squared radius of the triangle's smallest empty ball, if it is below `bound2`. Rounded arithmetic
    /// finds the ball, and exact arithmetic proves one beside it empty.
    fn empty_ball(&self, face: Face, triangle: &Triangle, bound2: f64) -> Option<f64> {
        // A ball's centre lies at some height along the axis. Each point puts a bound on that height.
        let room = (bound2 - triangle.radius2).sqrt();
        let (mut low, mut high) = (-room, room);
        let others = || self.near.iter().zip(&self.offsets).filter(|(other, _)| !face.contains(&other.index));
        for (other, offset) in others().take_while(|(other, _)| other.distance2 <= 4.0 * bound2) {
            let (power, height) =
                (other.distance2 - 2.0 * triangle.centre.dot(offset), 2.0 * triangle.axis.dot(offset));
            if power.abs() + height.abs() * triangle.radius2.sqrt() < 1e-9 * triangle.radius2 {
                // On the circle up to rounding: only the exact test can tell.
                continue;
            }
            if height > 0.0 {
                high = high.min(power / height);
            } else if height < 0.0 {
                low = low.max(power / height);
            }
            if low > high || (height == 0.0 && power < 0.0) {
                return None;
            }
        }
        let lowest = 0f64.clamp(low, high);
        let step = (high - low).min(triangle.radius2.sqrt()) / 64.0;
        let trials = [lowest + step, lowest - step].into_iter().filter(|height| (low..=high).contains(height));
        let mut centres = trials.map(|height| triangle.centre + triangle.axis * height);
        centres
            .any(|centre| self.is_empty(face, &centre, &triangle.axis, 4.0 * bound2))
            .then_some(triangle.radius2 + lowest * lowest)
    }

    /// Whether the ball through `face` that is centred near `centre` has a squared diameter of at most
    /// `widest2`, and is exactly empty.
    fn is_empty(&self, face: Face, centre: &Point, axis: &Point, widest2: f64) -> bool {
        let [p, a, b] = face.map(|vertex| self.surface.point(vertex));
        let normal = (axis * centre.norm_squared() - centre * axis.dot(centre)).normalize();
        if !(normal.iter().all(|coordinate| coordinate.is_finite()) && turn(&p, &normal, &a, &b).is_gt()) {
            return false;
        }
        let diameter2 = tangent_diameter2(&normal, &(a - p), &(b - p));
        let mut within = self
            .near
            .iter()
            .take_while(|other| other.distance2 <= diameter2)
            .filter(|other| !face.contains(&other.index));
        diameter2 <= widest2 * 1.001
            && !within.any(|other| in_tangent_ball(&p, &normal, &a, &b, &self.surface.point(other.index)))
    }
}

/// Whether the face can join the surface without folding back on it or lying over it.
fn fits(surface: &Surface, face: Face) -> bool {
    surface.admits(face)
        && greatest_bend(surface, face) <= MAX_BEND
        && surface.cloud.normals_agree(face)
        && corners(face).into_iter().all(|[a, b, _]| {
            surface.wings(a, b).next().is_some() || !(lies_on_a_face(surface, a, b) || lies_on_a_face(surface, b, a))
        })
}

fn greatest_bend(surface: &Surface, face: Face) -> f64 {
    let across = |[a, b, c]: Face| {
        let wing = surface.wings(a, b).next()?;
        Some(bend(&surface.point(a), &surface.point(b), &surface.point(c), &surface.point(wing)))
    };
    corners(face).into_iter().filter_map(across).fold(0.0, f64::max)
}

fn pinches(surface: &Surface, [a, b, apex]: Face) -> bool {
    let ring = surface.ring(apex);
    !ring.0.is_empty() && ring.position(a).is_none() && ring.position(b).is_none()
}

/// Whether a new edge from `from` to `to` would run along one of the faces at `from`.
fn lies_on_a_face(surface: &Surface, from: u32, to: u32) -> bool {
    let origin = surface.point(from);
    let direction = surface.point(to) - origin;
    surface.ring(from).links().any(|link| {
        let [a, b] = link.map(|vertex| surface.point(vertex) - origin);
        let normal = a.cross(&b);
        normal.dot(&a.cross(&direction)) > 0.0
            && normal.dot(&direction.cross(&b)) > 0.0
            && normal.dot(&direction).powi(2) < OVERLAP_SINE.powi(2) * normal.norm_squared() * direction.norm_squared()
    })
}
