//! Where an edge's vertex goes, and what that costs.

use crate::error::Result;
use crate::finish::draft::Draft;
use crate::finish::quadric::Quadric;
use crate::geometry::Point;
use crate::geometry::triangles::{area_vector, corners};
use crate::mesh::Sides;
use crate::runtime::{Buffer, Task};

/// The weight of the plane that holds a rim's edge in place, in squares of its length.
const RIM_WEIGHT: f64 = 2.0;

/// A sheet also ends where it folds back by over 120°, or stands by over 60° on a face that is lower than this share of
/// their edge. The faces' own planes would let such an edge slide.
const KNIFE_COSINE: f64 = -0.5;
const UPRIGHT_COSINE: f64 = 0.5;
const THIN_WALL: f64 = 0.05;

/// The spring that holds a new vertex to its edge's middle. Planes that differ by less than its root, in radians,
/// do not move the vertex along them.
const DAMPING: f64 = 1e-4;

/// Rounding can put a squared distance off by this share of the edge's squared length.
const ROUNDING: f64 = 1e-14;

/// Any collapse costs as if it erred by this share of its squared length, so that on a plane the shortest goes first.
const LENGTH_COST: f64 = 1e-9;

/// For each vertex and about it, the planes of its faces by area, and those that stand on its rim or knife edge.
pub(super) fn quadrics(task: Task, draft: &Draft) -> Result<Buffer<Quadric>> {
    let mut quadrics = task.filled(draft.points.len(), Quadric::default())?;
    let mut corners_seen = task.filled(draft.points.len(), Seen::default())?;
    for faces in draft.faces.chunks(1 << 14) {
        task.check()?;
        for &face in faces {
            let area = area_vector(&draft.points, face);
            let length = area.norm().max(f64::MIN_POSITIVE);
            let plane = Quadric::plane(&(area / length), 0.0, length / 2.0);
            let normal = (area * (127.0 / length)).map(|at| at as i8).into();
            for [vertex, next, last] in corners(face) {
                quadrics[vertex as usize] += plane;
                corners_seen[vertex as usize].add(normal, next ^ last);
            }
        }
    }
    // Among the faces at such vertices, an edge between two of those has all of its own.
    let may_end = |vertex: &u32| corners_seen[*vertex as usize].may_end();
    let faces = task.collect(draft.faces.iter().copied().filter(|face| face.iter().any(may_end)))?;
    let sides = Sides::new(task, draft.points.len(), &faces)?;
    for side in sides.edges(&faces).filter(|side| side.ends.iter().all(may_end)) {
        let along = draft.points[side.ends[1] as usize] - draft.points[side.ends[0] as usize];
        let [own, beyond] =
            [Some(side.face), side.beyond].map(|face| Some(area_vector(&draft.points, faces[face? as usize])));
        let (own, other) = (own.unwrap_or_default(), beyond.unwrap_or_default());
        let (wide, narrow) = if own.norm() < other.norm() { (other, own) } else { (own, other) };
        let cosine = own.dot(&other) / (own.norm() * other.norm());
        let is_thin_wall = narrow.norm() < THIN_WALL * along.norm_squared() && cosine < UPRIGHT_COSINE;
        if beyond.is_none() || !side.is_flipped(&faces) && (cosine < KNIFE_COSINE || is_thin_wall) {
            let outward = along.cross(&wide).try_normalize(0.0).unwrap_or_default();
            let plane = Quadric::plane(&outward, 0.0, RIM_WEIGHT * along.norm_squared());
            side.ends.iter().for_each(|&end| quadrics[end as usize] += plane);
        }
    }
    Ok(quadrics)
}

/// What a vertex's faces have shown so far.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// The exclusive or of its neighbors, once for each face: zero unless it is on a rim.
    odd: u32,
    /// The first face's normal, in 127ths, and whether another stands upright to it, or more.
    normal: [i8; 3],
    is_folded: bool,
}

impl Seen {
    #[inline]
    fn add(&mut self, normal: [i8; 3], neighbors: u32) {
        self.odd ^= neighbors;
        if self.normal == [0; 3] {
            self.normal = normal;
        }
        let product: i32 = (0..3).map(|axis| i32::from(self.normal[axis]) * i32::from(normal[axis])).sum();
        self.is_folded |= f64::from(product) < UPRIGHT_COSINE * 127.0 * 127.0;
    }

    /// Whether a sheet may end here.
    fn may_end(&self) -> bool {
        self.odd != 0 || self.is_folded
    }
}

/// The cost of moving the second of two vertices onto the first. The spring lets the nearer of two that err alike win.
#[inline]
pub(super) fn cost_of_move(points: &[Point], quadrics: &[Quadric], ends: [u32; 2]) -> f64 {
    let [into, from] = ends.map(|end| end as usize);
    let (offset, moved) = (points[into] - points[from], &quadrics[from]);
    moved.at(&offset) + quadrics[into].at_origin() + DAMPING * moved.weight() * offset.norm_squared()
}

/// The places that an edge's vertex may take, the best first: where the planes are nearest, and the two ends.
pub(super) struct Placement {
    places: [(f64, Point); 3],
    weight: f64,
    length2: f64,
}

impl Placement {
    pub const CHOICES: usize = 3;

    #[inline]
    pub fn new(points: &[Point], quadrics: &[Quadric], ends: [u32; 2]) -> Self {
        let [a, b] = ends.map(|end| end as usize);
        let half = (points[b] - points[a]) / 2.0;
        let mut sum = quadrics[a].about(&half);
        sum += quadrics[b].about(&-half);
        let (best, weight, length2) = (sum.least(DAMPING), sum.weight(), 4.0 * half.norm_squared());
        // On a plane or a straight crease an end is as good as any place, and it is exact.
        let error = |offset: Point| (sum.at(&offset) - ROUNDING * weight * length2).max(0.0);
        let (at_a, at_b) = ((error(-half), points[a]), (error(half), points[b]));
        let (first, second) = if at_b.0 < at_a.0 { (at_b, at_a) } else { (at_a, at_b) };
        let free = (error(best), points[a] + (half + best));
        let places = if best.x.is_nan() {
            [first, second, second]
        } else if free.0 < first.0 {
            [free, first, second]
        } else if free.0 < second.0 {
            [first, free, second]
        } else {
            [first, second, free]
        };
        Self { places, weight, length2 }
    }

    pub fn place(&self, choice: usize) -> Point {
        self.places[choice].1
    }

    #[inline]
    pub fn cost(&self, choice: usize) -> f64 {
        self.places[choice].0 + LENGTH_COST * self.weight * self.length2
    }

    /// Whether the root of the mean squared distance from the planes is more than `length`.
    #[inline]
    pub fn strays(&self, choice: usize, length: f64) -> bool {
        self.places[choice].0 > length * length * self.weight
    }
}
