//! The body of a skin surface (Edelsbrunner 1999), and where a ray leaves it.
//!
//! The balls are grown by 1/√s, blended by all convex combinations λ, and shrunk by √s again. With a place as
//! the origin, its power to such a blend is (1 − s) |Σ λc|² + Σ λ (s |c|² − r²). That is convex in λ, and is
//! least for at most four balls. They are found as in Wolfe's algorithm, so no mixed complex is built.

use std::cell::Cell;

use nalgebra::Matrix3;
use smallvec::SmallVec;

use super::big_balls::BigBalls;
use super::union::Ray;
use crate::cloud::{LEAF, Node, PointTree, Sorted};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::options::Side;
use crate::runtime::{Buffer, Task};

/// A ray stops within this share of its scale from the skin.
const TOLERANCE: f64 = 1e-3;

/// The most balls that one ray tries. It needs a handful, and a few dozen where it crosses a wide blend.
const MOST_TRIALS: usize = 200;

/// The inner balls, in a tree of their centers.
pub(super) struct Blends {
    shrink: f64,
    /// A point of the cloud, from which the centers are given.
    origin: Point,
    /// Each center, with its squared radius.
    balls: Buffer<(Point, f64)>,
    tree: PointTree,
    /// The greatest squared radius under each node.
    largest2: Buffer<f64>,
}

/// A convex combination of balls, seen from one place.
#[derive(Default)]
pub(super) struct Blend {
    members: SmallVec<[usize; 5]>,
    center: Point,
    power: f64,
}

impl Blends {
    /// There must be inner balls, and `shrink` must be below 1.
    pub fn new(task: Task, big: &BigBalls, shrink: f64) -> Result<Self> {
        let (voronoi, middle) = (big.voronoi, big.voronoi.points.len() as u32 / 2);
        let mut cells = task.collect(big.cells(Side::Inner))?;
        task.sort_by(&mut cells, &|&a, &b| {
            voronoi.delaunay.sorted_vertices(a).cmp(&voronoi.delaunay.sorted_vertices(b))
        })?;
        let centers = task.tabulate(cells.len(), |index| voronoi.center_from(cells[index], middle))?;
        let Sorted { points, sources, tree } = Sorted::among(task, &centers, None)?;
        let balls = task.tabulate(points.len(), |at| (points[at], voronoi.radius2(cells[sources[at] as usize])))?;
        let largest2 = task.filled(2 * balls.len().div_ceil(LEAF), 0.0)?;
        let mut blends = Self { shrink, origin: *voronoi.point(middle), balls, tree, largest2 };
        blends.measure(blends.tree.root());
        Ok(blends)
    }

    fn measure(&mut self, node: Node) -> f64 {
        self.largest2[node.id] = match node.children() {
            Some([low, high]) => self.measure(low).max(self.measure(high)),
            None => self.balls[self.tree.span(node)].iter().fold(0.0, |largest2, ball| ball.1.max(largest2)),
        };
        self.largest2[node.id]
    }

    /// The `t` at which a ray that is inside at `t` leaves the body. The `blend` of a ray close by is a good start.
    pub fn exit(&self, ray: &Ray, mut t: f64, blend: &mut Blend) -> f64 {
        let (tolerance, place) = (TOLERANCE * ray.scale, |t| ray.anchor - self.origin + ray.offset(t));
        if blend.members.is_empty() {
            blend.members.push(0);
        }
        for _ in 0..MOST_TRIALS {
            *blend = self.deepest_blend(&place(t), &blend.members);
            let chord = ray.chord(&blend.center, blend.power).filter(|&[back, ahead]| back <= 0.0 && ahead > tolerance);
            if let Some([_, ahead]) = chord {
                t += ahead;
            } else if let Some(ball) = self.deepening_ball(&place(t), blend, tolerance) {
                blend.members.push(ball);
            } else {
                break;
            }
        }
        t
    }

    /// A ball's center from `place`, and its term s |c|² − r².
    fn seen_from(&self, place: &Point, ball: usize) -> (Point, f64) {
        let (center, radius2) = self.balls[ball];
        (center - place, self.shrink * (center - place).norm_squared() - radius2)
    }

    /// The blend of at most five `balls` to which `place` has the least power: the best of those that are
    /// stationary within a face of their simplex.
    fn deepest_blend(&self, place: &Point, balls: &[usize]) -> Blend {
        let (mut best, convexity) = (Blend { power: f64::INFINITY, ..Blend::default() }, 1.0 - self.shrink);
        for subset in (1..1_u32 << balls.len()).filter(|subset| subset.count_ones() <= 4) {
            let members: SmallVec<_> =
                (0..balls.len()).filter(|at| subset >> at & 1 == 1).map(|at| balls[at]).collect();
            let (first, first_term) = self.seen_from(place, members[0]);
            let (mut spans, mut terms, mut padding) = (Matrix3::zeros(), Point::zeros(), Matrix3::identity());
            for (at, &ball) in members[1..].iter().enumerate() {
                let (center, term) = self.seen_from(place, ball);
                spans.set_column(at, &(center - first));
                (terms[at], padding[(at, at)]) = (term - first_term, 0.0);
            }
            let Some(inverse) = (spans.tr_mul(&spans) + padding).try_inverse() else { continue };
            let shares = -(inverse * (spans.tr_mul(&first) + terms / (2.0 * convexity)));
            let center = first + spans * shares;
            let power = convexity * center.norm_squared() + first_term + terms.dot(&shares);
            if shares.min() >= 0.0 && shares.sum() <= 1.0 && power < best.power {
                best = Blend { members, center, power };
            }
        }
        best
    }

    /// The ball towards which the power of `blend` falls the fastest, unless none could move its sphere by
    /// `tolerance`. That is the grown ball of least power at the blend's focus.
    fn deepening_ball(&self, place: &Point, blend: &Blend, tolerance: f64) -> Option<usize> {
        let focus = Aabb::at(place - blend.center * ((1.0 - self.shrink) / self.shrink));
        let slope = |ball: usize| self.seen_from(&focus.low, ball).1;
        let best = Cell::new((slope(*blend.members.first()?) - 2.0 * tolerance * blend.center.norm(), None));
        self.tree.descend(
            |node| self.shrink * self.tree.bounds(node).gap2(&focus) - self.largest2[node.id] < best.get().0,
            |leaf| {
                let slopes = self.tree.span(leaf).map(|ball| (slope(ball), Some(ball)));
                best.set(slopes.fold(best.get(), |a, b| if b.0 < a.0 { b } else { a }));
            },
        );
        best.get().1
    }
}
