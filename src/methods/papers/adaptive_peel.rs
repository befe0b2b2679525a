//! The complex of balls that follow the density (Dey, Li, Ramos and Wenger 2009, section 5).
//!
//! An interior point's ball has its cocone's width, so it holds the whole cocone. A boundary point has no
//! cocone worth the name, and its ball takes the largest width among its interior cocone neighbors.
//!
//! As published, a simplex is kept when its dual meets the cocone of an interior corner or, if it has none, the
//! union of the balls. By default the dual must meet the cocone of each interior corner and the ball of each other.

use std::cell::Cell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::alpha::{CHANCE_RADIUS, farthest_neighbor};
use super::filtered::{Ending, Filtered};
use super::simplices::{Candidate, Simplices};
use super::steps::{BOUNDARY, CANDIDATES, POLES, VORONOI};
use super::{cocone, peel};
use crate::cloud::{Cloud, Nearest, Tree};
use crate::delaunay::kernel::CellId;
use crate::delaunay::voronoi::{Cocones, Edge, Triangle, Voronoi, Zone};
use crate::error::Result;
use crate::geometry::{Aabb, Point};
use crate::methods::Sample;
use crate::options::Options;
use crate::runtime::{Buffer, Task};

/// The paper leaves ρ to the user, and this is the one that defines a flat vertex (Dey and Giesen 2001). A smaller
/// one takes points beside a rim for interior, whose wide balls then swell the union.
const PUBLISHED_RHO: f64 = 4.0;

/// Takes the simplices whose duals meet the cocones and the balls, and peels their tetrahedra top-down.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    let plan = task.plan(&[VORONOI, POLES, BOUNDARY, CANDIDATES]);
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    if voronoi.is_flat {
        return peel::filter_flat(task, sample, options);
    }
    let cocones = cocone::cocones(plan.step(POLES), sample, options)?;
    let rho = options.rho.or(options.as_published.then_some(PUBLISHED_RHO));
    let boundary = cocone::boundary(plan.step(BOUNDARY), sample, &Options { rho, ..Options::default() })?;
    let (task, widths2) = (plan.step(CANDIDATES), widths2(task, voronoi, &cocones, &boundary)?);
    let complex = if options.as_published {
        in_the_union(task, voronoi, &cocones, &boundary, &widths2)?
    } else {
        at_each_corner(task, voronoi, &cocones, &boundary, &capped(task, &sample.cloud, &boundary, &widths2)?)?
    };
    Ok(Filtered::new(sample, options, complex, Ending::Complex, peel::top_down))
}

/// The Delaunay complex restricted to the union of the balls, less the simplices that miss the cocones.
fn in_the_union(
    task: Task,
    voronoi: Voronoi,
    cocones: &Cocones,
    boundary: &[bool],
    widths2: &[f64],
) -> Result<Simplices> {
    let union = Balls::new(task, voronoi.points, widths2)?;
    // An interior point's cocone lies within its ball, so only a simplex of boundary points needs the union.
    let is_at_rim = |corners: &[u32]| corners.iter().all(|&corner| boundary[corner as usize]);
    let in_a_cocone =
        |corners: &[u32], met: &[bool]| corners.iter().zip(met).any(|(&at, &met)| met && !boundary[at as usize]);
    let keeps_cell = |cell| {
        let (corners, [first, ..]) = (voronoi.delaunay.vertices(cell), voronoi.delaunay.sorted_vertices(cell));
        let center = Edge { center: voronoi.center_from(cell, first), axis: Point::zeros(), span: [0.0; 2] };
        in_a_cocone(&corners, &[0, 1, 2, 3].map(|place| cocones.zone(cell, place) == Zone::Within))
            || (is_at_rim(&corners) && union.meet(first, &center))
    };
    closure(task, voronoi, keeps_cell, |triangle @ Triangle { corners, .. }| {
        in_a_cocone(corners, &cocones.met_by(triangle))
            || (is_at_rim(corners) && union.meet(corners[0], &voronoi.edge(triangle)))
    })
}

/// The simplices that each of their corners accepts.
fn at_each_corner(
    task: Task,
    voronoi: Voronoi,
    cocones: &Cocones,
    boundary: &[bool],
    widths2: &[f64],
) -> Result<Simplices> {
    let holds = |corner: u32, in_cocone: bool, distance2: f64| {
        (in_cocone || boundary[corner as usize]) && distance2 <= widths2[corner as usize]
    };
    let keeps_cell = |cell| {
        let (corners, radius2) = (voronoi.delaunay.vertices(cell), voronoi.radius2(cell));
        (0..4).all(|place| holds(corners[place], cocones.zone(cell, place) == Zone::Within, radius2))
    };
    closure(task, voronoi, keeps_cell, |triangle| {
        let (corners, met) = (triangle.corners, cocones.met_by(triangle));
        let all_hold = |ball2| (0..3).all(|place| holds(corners[place], met[place], ball2));
        all_hold(0.0) && all_hold(voronoi.edge(triangle).ball2())
    })
}

/// The tetrahedra and the triangles that are kept, and the faces of those tetrahedra.
fn closure(
    task: Task,
    voronoi: Voronoi,
    keeps_cell: impl Fn(CellId) -> bool + Sync,
    keeps_triangle: impl Fn(&Triangle) -> bool + Sync,
) -> Result<Simplices> {
    let cells = task.tabulate(voronoi.delaunay.finite_cells(), |index| keeps_cell(CellId::new(index)))?;
    let has_cell = |cell: CellId| cells.get(cell.index()) == Some(&true);
    let triangles = voronoi.gather_triangles(task, |triangle| {
        (triangle.facets.iter().any(|facet| has_cell(facet.cell())) || keeps_triangle(triangle))
            .then(|| Candidate { corners: triangle.corners, ball2: voronoi.edge(triangle).ball2() })
    })?;
    Simplices::new(task, voronoi.points.len(), triangles, voronoi.gather_cells(task, has_cell)?)
}

/// The points' balls, in a tree of their boxes. An unbounded cocone gives none.
struct Balls<'a> {
    points: &'a [Point],
    widths: Buffer<f64>,
    widest: f64,
    tree: Tree,
}

impl<'a> Balls<'a> {
    fn new(task: Task, points: &'a [Point], widths2: &[f64]) -> Result<Self> {
        let widths =
            task.tabulate(points.len(), |at| if widths2[at].is_finite() { widths2[at].sqrt() } else { 0.0 })?;
        let bounds = |at: usize| if widths[at] > 0.0 { Aabb::at(points[at]).grown(widths[at]) } else { Aabb::EMPTY };
        let tree = Tree::over(task, points.len(), &bounds)?;
        Ok(Self { points, widest: widths.iter().copied().fold(0.0, f64::max), widths, tree })
    }

    /// Whether any of them meets a Voronoi edge, which is given from the point `first`.
    fn meet(&self, first: u32, edge: &Edge) -> bool {
        // No point is nearer to the edge than its own corners are.
        if edge.ball2() > self.widest * self.widest {
            return false;
        }
        let (first, [low, high]) = (self.points[first as usize], edge.span.map(|t| t.clamp(-self.widest, self.widest)));
        let (region, is_met) =
            (Aabb::around([low, high].map(|t| first + edge.center + edge.axis * t)), Cell::new(false));
        let meets = |point: usize| {
            let offset = self.points[point] - first - edge.center;
            (offset - edge.axis * offset.dot(&edge.axis).max(low).min(high)).norm() <= self.widths[point]
        };
        self.tree.descend(
            |node| !is_met.get() && self.tree.bounds(node).meets(&region),
            |leaf| is_met.set(self.tree.span(leaf).any(meets)),
        );
        is_met.get()
    }
}

/// The squared radius of each point's ball.
fn widths2(task: Task, voronoi: Voronoi, cocones: &Cocones, boundary: &[bool]) -> Result<Buffer<f64>> {
    // The bits of positive floats sort as they do.
    let widths2 = task.tabulate(boundary.len(), |_| AtomicU64::new(0))?;
    let widen = |point: u32, width2: f64| widths2[point as usize].fetch_max(width2.to_bits(), Relaxed);
    let width2 = |point: usize| f64::from_bits(widths2[point].load(Relaxed));

    let neighbors = voronoi.gather_triangles(task, |triangle: &Triangle| {
        let (corners, met) = (triangle.corners, cocones.met_by(triangle));
        let choosers =
            [0, 1, 2].map(|place| (met[place] && !boundary[corners[place] as usize]).then_some(corners[place]));
        if choosers == [None; 3] {
            return None;
        }
        let edge = voronoi.edge(triangle);
        for chooser in choosers.into_iter().flatten() {
            widen(chooser, cocones.width2(triangle, &edge, chooser));
        }
        corners.iter().any(|&corner| boundary[corner as usize]).then_some((corners, choosers))
    })?;
    for (corners, choosers) in neighbors.iter() {
        task.check()?;
        let offered = choosers.iter().flatten().map(|&chooser| width2(chooser as usize));
        let widest2 = offered.filter(|width2| width2.is_finite()).fold(0.0, f64::max);
        for &corner in corners.iter().filter(|&&corner| boundary[corner as usize]) {
            widen(corner, widest2);
        }
    }
    task.tabulate(boundary.len(), width2)
}

/// A neighbor's cocone may reach across a gap, and at a crease no neighbor is interior. In both cases a boundary
/// point gets the ball of the widest chance hole.
fn capped(task: Task, cloud: &Cloud, boundary: &[bool], widths2: &[f64]) -> Result<Buffer<f64>> {
    task.tabulate(boundary.len(), |point| {
        if !boundary[point] {
            return widths2[point];
        }
        let chance2 = CHANCE_RADIUS.powi(2) * farthest_neighbor(cloud, point as u32, &mut Nearest::default()).distance2;
        if widths2[point] > 0.0 { widths2[point].min(chance2) } else { chance2 }
    })
}
