//! Grows the settled surface over the points that did not agree.
//!
//! This is the advancing front of Cohen-Steiner and Da (2004): each boundary edge takes the Delaunay
//! triangle with the smallest empty ball, and the most plausible edges go first. It runs in rounds, so that
//! the edges of a round search in parallel and a decision depends only on what lies near it.

use super::pivot::{Choice, Pivot};
use super::surface::{Face, Surface, corners};
use crate::error::Result;
use crate::geometry::lexicographic;
use crate::runtime::{Buffer, Task};

/// The edges of one job.
const JOB: usize = 32;

/// Adds faces at boundary edges until none can take one.
pub(super) fn advance(task: Task, surface: &mut Surface, reach: &[f32], max_edge: f64) -> Result<()> {
    let mut edges = task.buffer();
    for vertex in surface.rim_vertices() {
        let ends = surface.open_fans(vertex).flat_map(|fan| [fan[0].vertex(), fan[fan.len() - 1].vertex()]);
        edges.extend(ends.filter(|&end| vertex < end).map(|end| [vertex, end]))?;
    }
    let mut waiting: Vec<Buffer<Choice>> = (0..Choice::LEVELS).map(|_| task.buffer()).collect();
    for level in 0..Choice::LEVELS {
        // Choices made at earlier levels are made again, since the surface around them may have changed.
        edges.extend(waiting[level].iter().map(Choice::edge))?;
        while !edges.is_empty() {
            let mut due = task.buffer();
            for choice in choose(task, surface, reach, max_edge, &mut edges)?.iter().flat_map(|choices| choices.iter())
            {
                if choice.level() <= level { &mut due } else { &mut waiting[choice.level()] }.push(*choice)?;
            }
            task.sort_by(&mut due, &|a, b| {
                a.cost.total_cmp(&b.cost).then_with(|| by_coordinates(surface, a.face, b.face))
            })?;
            edges.truncate(0);
            for choice in due.iter() {
                task.check()?;
                if Pivot::still_holds(surface, choice) {
                    surface.add(choice.face)?;
                    edges.extend(corners(choice.face).map(|[a, b, _]| [a.min(b), a.max(b)]))?;
                } else {
                    edges.push(choice.edge())?;
                }
            }
        }
        task.advance((level + 1) as f32 / Choice::LEVELS as f32);
    }
    Ok(())
}

/// The best face for each of `edges` that is on the boundary and has one.
fn choose(
    task: Task,
    surface: &Surface,
    reach: &[f32],
    max_edge: f64,
    edges: &mut Buffer<[u32; 2]>,
) -> Result<Vec<Buffer<Choice>>> {
    edges.retain(|&[a, b]| surface.wings(a, b).count() == 1);
    task.sort_by(edges, &<[u32; 2]>::cmp)?;
    edges.dedup_by(|a, b| a == b);
    task.part(0.0, 0.0).map(edges.chunks(JOB), |edges| {
        let mut pivot = Pivot::new(surface, reach, max_edge);
        task.collect(edges.iter().filter_map(|&edge| pivot.best(edge)))
    })
}

fn by_coordinates(surface: &Surface, a: Face, b: Face) -> std::cmp::Ordering {
    (0..3).fold(std::cmp::Ordering::Equal, |order, at| {
        order.then_with(|| lexicographic(&surface.point(a[at]), &surface.point(b[at])))
    })
}
