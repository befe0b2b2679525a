//! Joins two triangulations that a line separates.
//!
//! A triangulation is known by an edge of its hull that runs counter-clockwise, with the outside on its right.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::edges::{Edge, Edges};
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::exact::{in_circle_in_plan, turn_in_plan};
use crate::runtime::Task;

impl Edges<'_> {
    /// Triangulates two or three points. If they lie on a line, they are in order along it.
    pub fn join_few(&mut self, a: u32, b: u32, c: Option<u32>) -> Edge {
        let first = self.add((a, None), (b, None));
        let Some(c) = c else { return first };
        let second = self.add((b, Some(first.twin())), (c, None));
        match turn_in_plan(self.start(first), self.start(second), self.end(second)) {
            Equal => first,
            Greater => self.connect(second, first),
            Less => self.connect(second, first).twin(),
        }
    }

    /// Stitches `left` to `right` from their lower tangent up. All points of `left` come first in the order `precedes`.
    #[inline(always)]
    pub fn merge(
        &mut self,
        task: Task,
        left: Edge,
        right: Edge,
        precedes: impl Fn(&Point, &Point) -> bool,
    ) -> Result<Edge> {
        let left = self.best_on_hull(left, |a, b| precedes(self.end(b), self.end(a))).twin();
        let right = self.best_on_hull(right, |a, b| precedes(self.start(a), self.start(b)));
        self.stitch(task, left, right)
    }

    #[inline(always)]
    fn best_on_hull(&self, first: Edge, is_better: impl Fn(Edge, Edge) -> bool) -> Edge {
        let (mut best, mut edge) = (first, self.next(first.twin()));
        while edge != first {
            best = if is_better(edge, best) { edge } else { best };
            edge = self.next(edge.twin());
        }
        best
    }

    /// `left` runs clockwise from the last point of its hull, and `right` counter-clockwise from the first of its own.
    fn stitch(&mut self, task: Task, mut left: Edge, mut right: Edge) -> Result<Edge> {
        loop {
            if turn_in_plan(self.start(left), self.end(left), self.start(right)) == Greater {
                left = self.previous(left.twin());
            } else if turn_in_plan(self.start(right), self.end(right), self.start(left)) == Less {
                right = self.next(right.twin());
            } else {
                break;
            }
        }
        let tangent = self.connect(right.twin(), left);
        // The latest stitch, from right to left.
        let mut base = tangent;
        loop {
            task.check()?;
            let ends = [self.end(base), self.start(base)];
            let (left, right) =
                (self.candidate(ends, base.twin(), Self::next), self.candidate(ends, base, Self::previous));
            base = match (left, right) {
                (None, None) => return Ok(tangent.twin()),
                (Some(left), Some(right)) if in_circle_in_plan([ends[0], ends[1], self.end(left)], self.end(right)) => {
                    self.connect(right, base.twin())
                }
                (Some(left), _) => self.connect(base.twin(), left.twin()),
                (None, Some(right)) => self.connect(right, base.twin()),
            };
        }
    }

    /// The edge, around one end of the `base`, whose far end may make the next triangle. The edges before it are no
    /// longer Delaunay, and are removed.
    #[inline(always)]
    fn candidate(
        &mut self,
        [left, right]: [&Point; 2],
        base: Edge,
        step: impl Fn(&Self, Edge) -> Edge,
    ) -> Option<Edge> {
        let mut edge = step(self, base);
        if turn_in_plan(left, right, self.end(edge)) != Greater {
            return None;
        }
        loop {
            let after = step(self, edge);
            if after == base || !in_circle_in_plan([left, right, self.end(edge)], self.end(after)) {
                return Some(edge);
            }
            self.remove(edge);
            edge = after;
        }
    }
}
