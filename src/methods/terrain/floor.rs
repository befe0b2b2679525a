//! The plane under a set of points that is highest at a given place.
//!
//! This is a linear program in three unknowns, solved by the dual simplex method: a triangle around the place keeps
//! trading one of its corners for the point that is farthest below it.

use super::triangulation::plan_area;
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::runtime::Task;

/// Ten to twenty trades are usual. Stopping early costs only some height, since the plane is then lowered.
const MOST_TRADES: usize = 64;

/// The first triangle is this many times as far above the points as they are high.
const FIRST_HEIGHT: f64 = 1e6;

/// A plane that is not upright.
#[derive(Clone, Copy, Debug)]
pub(super) struct Floor {
    origin: Point,
    /// Its normal, with a z of 1.
    up: Point,
}

impl Floor {
    /// `place` is inside the points' convex hull, in plan. No point is below the result, up to rounding.
    pub fn under(task: Task, points: &[Point], place: &Point) -> Result<Self> {
        let size = Aabb::around(points.iter().copied()).extent();
        let (width, height) = (size.x.max(size.y), FIRST_HEIGHT * size.z);
        let mut corners =
            [[-4.0, -2.0], [4.0, -2.0], [0.0, 4.0]].map(|[x, y]| place + Point::new(x * width, y * width, height));
        let mut floor = Self::through(&corners, place);
        for _ in 0..MOST_TRADES {
            task.check()?;
            let lowest = floor.lowest(points);
            let ([weights, of_lowest], mut traded) = ([place, &lowest].map(|at| barycentric(&corners, at)), corners);
            let ratio = |corner: usize| weights[corner] / of_lowest[corner];
            let leaving =
                (0..3).filter(|&corner| of_lowest[corner] > 0.0).min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
            let Some(leaving) = leaving.filter(|_| floor.height_of(&lowest) < 0.0 && !corners.contains(&lowest)) else {
                break;
            };
            traded[leaving] = lowest;
            let next = Self::through(&traded, place);
            if !next.origin.z.is_finite() {
                break;
            }
            (corners, floor) = (traded, next);
        }
        Ok(Self { origin: floor.lowest(points), ..floor })
    }

    /// How far `point` is above it.
    pub fn height_of(&self, point: &Point) -> f64 {
        (point - self.origin).dot(&self.up)
    }

    /// A bound on the terms of [`height_of`](Self::height_of), and so on its error.
    pub fn magnitude_at(&self, point: &Point) -> f64 {
        (point - self.origin).abs().dot(&self.up.abs()) + point.z.abs()
    }

    fn through([a, b, c]: &[Point; 3], place: &Point) -> Self {
        let normal = (b - a).cross(&(c - a));
        let floor = Self { origin: *a, up: normal / normal.z };
        Self { origin: place - Point::z() * floor.height_of(place), ..floor }
    }

    fn lowest(&self, points: &[Point]) -> Point {
        let lower = |a: &&Point, b: &&Point| self.height_of(a).total_cmp(&self.height_of(b));
        points.iter().min_by(lower).copied().unwrap_or(self.origin)
    }
}

fn barycentric([a, b, c]: &[Point; 3], at: &Point) -> [f64; 3] {
    [plan_area(at, b, c), plan_area(a, at, c), plan_area(a, b, at)].map(|part| part / plan_area(a, b, c))
}
