//! Chooses the face that continues the surface across one boundary edge.

use rustc_hash::FxHashSet;

use super::limits::Limits;
use super::surface::{Face, Surface, corners};
use crate::cloud::{Neighbor, nearer};
use crate::filter::umbrellas::{EVEN_GAP, tangent_diameter2};
use crate::geometry::exact::{in_tangent_ball, turn};
use crate::geometry::{Aabb, Point, bend, lexicographic};

/// The greatest radius of a face's empty ball, in reaches of its edge.
const MAX_RADIUS: f64 = 1.2;

/// Two faces may bend by this much, as 1 - cos: 150°. Beyond it they are the two sides of a sliver.
const MAX_BEND: f64 = 1.866;

/// A face costs the radius of its smallest empty ball, in reaches, and this much for each unit of bend.
const BEND_COST: f64 = 0.6;

/// The cost of having no room for a large empty ball on either side. A true face has the outside or the
/// inside of the shape next to it, and a face across a thin wall or a narrow gap has neither.
const SHUT_COST: f64 = 2.0;

/// A face dwarfs the sheet at a corner when its radius is this many reaches there.
const DWARFS: f64 = 2.0;

/// Two faces are parallel when the cosine of their angle is above this: 26°.
const PARALLEL_COSINE: f64 = 0.9;

/// An edge lies on a face at its end when the sine of the angle between them is below this: 30°.
const OVERLAP_SINE: f64 = 0.5;

/// The cost of touching the surface at a vertex alone, which may join sheets that do not belong together.
const PINCH_COST: f64 = 0.5;

/// The most points that are searched around an edge. No ball reaches past them.
const MAX_POINTS: usize = 1024;

/// A face for a boundary edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The edge, from its lesser point, and then the new corner.
    pub face: Face,
    /// About 0.4 for a smooth face, and up to 5 for the most doubtful.
    pub cost: f64,
}

impl Choice {
    /// Costs fall in this many levels, which are worked through in turn.
    pub const LEVELS: usize = 40;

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

/// The balls through a triangle whose centres lie between two heights along its axis.
#[derive(Clone, Copy)]
struct Pencil {
    low: f64,
    high: f64,
}

impl Pencil {
    /// The height of the smallest ball.
    fn lowest(self) -> f64 {
        0f64.clamp(self.low, self.high)
    }
}

/// Scratch space for the search around edges.
pub(super) struct Pivot<'a> {
    surface: &'a Surface<'a>,
    limits: Limits<'a>,
    refused: &'a FxHashSet<Face>,
    found: Vec<u32>,
    near: Vec<Neighbor>,
    /// Those points, about the edge's first point.
    offsets: Vec<Point>,
    triangles: Vec<Triangle>,
}

impl<'a> Pivot<'a> {
    pub fn new(surface: &'a Surface<'a>, limits: Limits<'a>, refused: &'a FxHashSet<Face>) -> Self {
        Self {
            surface,
            limits,
            refused,
            found: Vec::new(),
            near: Vec::new(),
            offsets: Vec::new(),
            triangles: Vec::new(),
        }
    }

    /// The most plausible of the Delaunay triangles on the edge that fit the surface.
    pub fn best(&mut self, [a, b]: [u32; 2]) -> Option<Choice> {
        let (surface, limits) = (self.surface, self.limits);
        let [a, b] = if lexicographic(&surface.point(a), &surface.point(b)).is_lt() { [a, b] } else { [b, a] };
        let scale = limits.reach(a).max(limits.reach(b));
        let widest = self.search(&surface.point(a), MAX_RADIUS * scale);
        let largest = if limits.is_even(a) && limits.is_even(b) { widest.min(EVEN_GAP * scale) } else { widest };
        self.list_triangles([a, b], largest * largest);
        let mut best: Option<Choice> = None;
        for triangle in &self.triangles {
            let bound = best.map_or(f64::INFINITY, |best| best.cost);
            if triangle.radius2.sqrt() / scale >= bound {
                break;
            }
            let face = [a, b, triangle.apex];
            let Some(balls) = self.empty_balls(face, triangle, widest * widest) else { continue };
            let radius = |height: f64| (triangle.radius2 + height * height).sqrt();
            let (least, most) = (radius(balls.lowest()), radius(balls.high.max(-balls.low)));
            let cost = least / scale
                + BEND_COST * greatest_bend(surface, face)
                + SHUT_COST * (1.0 - most / widest).max(0.0)
                + if pinches(surface, face) { PINCH_COST } else { 0.0 };
            if cost < bound
                && !self.refused.contains(&face)
                && surface.longest_edge2(face) <= limits.max_edge * limits.max_edge
                && fits(surface, face)
                && !is_web(surface, limits, face, triangle)
                && self.proves_empty(face, triangle, balls, widest * widest)
            {
                best = Some(Choice { face, cost });
            }
        }
        best
    }

    /// Whether a choice that was made before other faces were added can still be added.
    pub fn still_holds(surface: &Surface, choice: &Choice) -> bool {
        surface.wings(choice.face[0], choice.face[1]).count() == 1 && fits(surface, choice.face)
    }

    /// Finds the points that a ball through `origin` can hold, and gives the greatest radius for which that is
    /// all of them: `wanted`, unless they are too many.
    fn search(&mut self, origin: &Point, wanted: f64) -> f64 {
        let (cloud, mut radius) = (self.surface.cloud, wanted);
        if cloud.around(&Aabb::at(*origin), (2.004 * wanted).powi(2), MAX_POINTS, &mut self.found) {
            let neighbor = |&index: &u32| Neighbor { index, distance2: (cloud.point(index) - origin).norm_squared() };
            self.near.clear();
            self.near.extend(self.found.iter().map(neighbor));
            self.near.sort_unstable_by(|a, b| nearer(&cloud.points, a, b));
        } else {
            cloud.nearest(origin, MAX_POINTS, &mut self.near);
            radius = self.near[MAX_POINTS - 1].distance2.sqrt() / 2.004;
        }
        self.offsets.clear();
        self.offsets.extend(self.near.iter().map(|other| cloud.point(other.index) - origin));
        radius
    }

    /// Lists the triangles on the edge with a free apex and a squared radius of at most `widest2`, smallest first.
    fn list_triangles(&mut self, [a, b]: [u32; 2], widest2: f64) {
        let edge = self.surface.point(b) - self.surface.point(a);
        self.triangles.clear();
        for (other, offset) in self.near.iter().zip(&self.offsets) {
            let across = edge.cross(offset);
            let centre =
                (offset * edge.norm_squared() - edge * other.distance2).cross(&across) / (2.0 * across.norm_squared());
            let (apex, radius2) = (other.index, centre.norm_squared());
            // The edge's own ends give NaN.
            if radius2 <= widest2 && self.limits.reach(apex) > 0.0 && !self.surface.ring(apex).is_closed() {
                self.triangles.push(Triangle { apex, centre, radius2, axis: across.normalize() });
            }
        }
        // A stable sort, so ties stay in the order of the search, which is that of coordinates.
        self.triangles.sort_by(|s, t| s.radius2.total_cmp(&t.radius2));
    }

    /// The triangle's empty balls with a squared radius of at most `widest2`, in rounded arithmetic.
    fn empty_balls(&self, face: Face, triangle: &Triangle, widest2: f64) -> Option<Pencil> {
        // Each point puts a bound on the height of the centre.
        let room = (widest2 - triangle.radius2).sqrt();
        let (mut low, mut high, radius) = (-room, room, triangle.radius2.sqrt());
        for (other, offset) in self.near.iter().zip(&self.offsets).filter(|(other, _)| !face.contains(&other.index)) {
            let (power, height) =
                (other.distance2 - 2.0 * triangle.centre.dot(offset), 2.0 * triangle.axis.dot(offset));
            if power.abs() + height.abs() * radius < 1e-9 * triangle.radius2 {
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
        Some(Pencil { low, high })
    }

    /// Whether a ball beside the smallest of `balls` is exactly empty, which makes the face Delaunay.
    fn proves_empty(&self, face: Face, triangle: &Triangle, balls: Pencil, widest2: f64) -> bool {
        let step = (balls.high - balls.low).min(triangle.radius2.sqrt()) / 64.0;
        let trials = [balls.lowest() + step, balls.lowest() - step].into_iter();
        trials.filter(|height| (balls.low..=balls.high).contains(height)).any(|height| {
            self.is_empty(face, &(triangle.centre + triangle.axis * height), &triangle.axis, 4.0 * widest2)
        })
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

/// Whether the face leaves a much denser sheet at an angle, as across a jump in depth. Where the density
/// jumps within one sheet, a large face goes on in the plane of the small ones.
fn is_web(surface: &Surface, limits: Limits, face: Face, triangle: &Triangle) -> bool {
    let is_parallel = |other: Face| {
        let [a, b, c] = other.map(|vertex| surface.point(vertex));
        (b - a).cross(&(c - a)).normalize().dot(&triangle.axis).abs() > PARALLEL_COSINE
    };
    let dwarfs = |&corner: &u32| triangle.radius2 > (DWARFS * limits.reach(corner)).powi(2);
    face.into_iter().filter(dwarfs).any(|corner| !surface.faces_at(corner).all(is_parallel))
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
