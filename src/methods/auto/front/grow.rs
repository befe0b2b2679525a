//! The rounds in which faces are added.

use rustc_hash::FxHashSet;

use super::pivot::{Choice, Pivot};
use super::twist::Search;
use crate::cloud::Nearest;
use crate::error::{Error, Result};
use crate::geometry::triangles::corners;
use crate::geometry::{Face, lexicographic};
use crate::methods::auto::limits::Limits;
use crate::runtime::{Buffer, Task, trace};
use crate::surface::Surface;

/// The edges of one job.
const JOB: usize = 4;

/// The most that a sheet's first face may cost. A face deep in clutter, with no room on either side, costs more.
const SEED_COST: f64 = 0.8;

/// Adds faces at boundary edges until none can take one.
pub(crate) fn advance(task: Task, surface: &mut Surface, limits: Limits) -> Result<()> {
    let mut edges = task.buffer();
    for vertex in surface.rim_vertices() {
        let ends = surface.open_fans(vertex).flat_map(|fan| [fan[0].vertex(), fan[fan.len() - 1].vertex()]);
        edges.extend(ends.filter(|&end| vertex < end).map(|end| [vertex, end]))?;
    }
    grow(task, surface, limits, edges)?;
    let edges = sow(task, surface, limits)?;
    grow(task, surface, limits, edges)
}

/// Starts a sheet wherever a whole neighborhood has no face, as on a thin wall or a tiny part, where no
/// points agree. Gives the new boundary edges.
fn sow(task: Task, surface: &mut Surface, limits: Limits) -> Result<Buffer<[u32; 2]>> {
    let is_free = |surface: &Surface, point: u32| surface.ring(point).0.is_empty() && limits.reach(point) > 0.0;
    let is_bare = |surface: &Surface, point: u32| {
        let mut bare = is_free(surface, point);
        if bare {
            let radius2 = limits.reach(point).powi(2);
            surface.cloud.within(&surface.point(point), radius2, |other| bare &= is_free(surface, other.index));
        }
        bare
    };
    let free = task.collect(surface.faceless())?;
    let bare = task.gather(free.len(), |at, bare| bare.extend(is_bare(surface, free[at]).then_some(free[at])))?;
    let refused = FxHashSet::default();
    let seeds = task.map(bare.chunks(JOB), |points| {
        let (mut pivot, mut near) = (Pivot::new(task, surface, limits, &refused), Nearest::default());
        let seed = |&point: &u32| {
            surface.cloud.nearest(&surface.point(point), 2, &mut near);
            let nearest = Some(near[1].index).filter(|&nearest| is_free(surface, nearest))?;
            pivot.best([point, nearest]).filter(|choice| choice.cost <= SEED_COST)
        };
        task.collect(points.iter().filter_map(seed))
    })?;
    let mut seeds = task.collect(seeds.iter().flat_map(|seeds| seeds.iter().copied()))?;
    sort_by_cost(task, surface, &mut seeds)?;
    let mut edges = task.buffer();
    for seed in seeds.iter() {
        task.check()?;
        if seed.face.iter().all(|&corner| is_bare(surface, corner)) {
            surface.add(seed.face)?;
            edges.extend(edges_of(seed.face))?;
        }
    }
    Ok(edges)
}

/// Adds faces at `edges`, and at the edges that this makes, the cheapest first.
fn grow(task: Task, surface: &mut Surface, limits: Limits, mut edges: Buffer<[u32; 2]>) -> Result<()> {
    let (mut refused, mut search) = (FxHashSet::default(), Search::default());
    let mut waiting: Vec<Buffer<Choice>> = (0..Choice::LEVELS).map(|_| task.buffer()).collect();
    for level in 0..Choice::LEVELS {
        // A choice made at an earlier level is made again if the surface around it has changed.
        let mut due = std::mem::replace(&mut waiting[level], task.buffer());
        edges.extend(due.iter().filter(|choice| !choice.is_fresh(surface)).map(Choice::edge))?;
        due.retain(|choice| choice.is_fresh(surface));
        while !(edges.is_empty() && due.is_empty()) {
            for choice in choose(task, surface, limits, &refused, &mut edges)?.iter().flat_map(|choices| choices.iter())
            {
                if choice.level() <= level { &mut due } else { &mut waiting[choice.level()] }.push(*choice)?;
            }
            sort_by_cost(task, surface, &mut due)?;
            edges.truncate(0);
            for choice in due.iter() {
                task.check()?;
                if !Pivot::still_holds(surface, choice) {
                    edges.push(choice.edge())?;
                } else if search.tangles(surface, choice.face, limits.is_raw(choice.face[0])) {
                    trace::count("faces refused: they twist the surface or make a small handle");
                    refused.try_reserve(1).map_err(Error::refused)?;
                    refused.insert(choice.face);
                    edges.push(choice.edge())?;
                } else {
                    surface.add(choice.face)?;
                    edges.extend(edges_of(choice.face))?;
                }
            }
            due.truncate(0);
        }
        task.advance(level + 1, Choice::LEVELS);
    }
    Ok(())
}

/// The best face for each of `edges` that is on the boundary and has one.
fn choose(
    task: Task,
    surface: &Surface,
    limits: Limits,
    refused: &FxHashSet<Face>,
    edges: &mut Buffer<[u32; 2]>,
) -> Result<Vec<Buffer<Choice>>> {
    edges.retain(|&[a, b]| surface.wings(a, b).count() == 1);
    task.sort_by(edges, &<[u32; 2]>::cmp)?;
    edges.dedup_by(|a, b| a == b);
    task.map(edges.chunks(JOB), |edges| {
        let mut pivot = Pivot::new(task, surface, limits, refused);
        task.collect(edges.iter().filter_map(|&edge| pivot.best(edge)))
    })
}

fn edges_of(face: Face) -> [[u32; 2]; 3] {
    corners(face).map(|[a, b, _]| [a.min(b), a.max(b)])
}

fn sort_by_cost(task: Task, surface: &Surface, choices: &mut [Choice]) -> Result<()> {
    task.sort_by(choices, &|a, b| {
        (0..3).fold(a.cost.total_cmp(&b.cost), |order, at| {
            order.then_with(|| lexicographic(&surface.point(a.face[at]), &surface.point(b.face[at])))
        })
    })
}
