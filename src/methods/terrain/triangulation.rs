//! The planar triangulation, in the form that a surface is made from.

use crate::delaunay::planar::Planar;
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Step, Task, ranges};
use crate::surface::rings::{BLOCK, Block, Rings, Spoke};

const PLANAR: Step = Step::new("Delaunay in plan", 9);
const RINGS: Step = Step::new("rings", 1);

/// The counter-clockwise ring of each point. That of a point exactly above another is empty.
pub(super) fn rings(task: Task, points: &[Point]) -> Result<Rings> {
    let plan = task.plan(&[PLANAR, RINGS]);
    let planar = Planar::new(plan.step(PLANAR), points)?;
    let blocks = plan.step(RINGS).paced().map(ranges(points.len(), BLOCK), |range| {
        let (mut block, mut ring) = (Block::new(task, range.len())?, task.buffer());
        for point in range {
            ring.truncate(0);
            ring.extend(planar.around(point as u32).map(|(neighbor, gap)| Spoke::new(neighbor, gap)))?;
            block.push(&ring)?;
        }
        Ok(block)
    })?;
    Ok(Rings(blocks))
}

/// The squared distance between two points in plan.
#[inline]
pub(super) fn span2(a: &Point, b: &Point) -> f64 {
    (b - a).xy().norm_squared()
}

/// Twice the area of a triangle in plan. It is positive if the corners run counter-clockwise.
#[inline]
pub(super) fn plan_area(a: &Point, b: &Point, c: &Point) -> f64 {
    (b - a).xy().perp(&(c - a).xy())
}
