//! The crust of a plane curve (Amenta and Bern 1999, section 3).

use crate::cloud::{Entry, Sorted, in_unit};
use crate::delaunay::kernel::{CellId, Delaunay, INFINITE};
use crate::error::{ErrorKind, Result};
use crate::geometry::spheres::triangle_center;
use crate::geometry::triangles::sorted;
use crate::geometry::{Face, Point, lexicographic};
use crate::runtime::{Buffer, Step, Task};

const POINTS: Step = Step::new("triangulation of the points", 1);
const WITH_VORONOI_VERTICES: Step = Step::new("triangulation with the Voronoi vertices", 3);

/// The source of a Voronoi vertex, which is after every point's.
const VORONOI_VERTEX: u32 = INFINITE;

/// Two points, in ascending order.
pub(crate) type Edge = [u32; 2];

/// Each list is sorted.
pub(crate) struct Crust {
    pub edges: Buffer<Edge>,
    /// All Delaunay edges of the points, which those are among.
    pub delaunay: Buffer<Edge>,
}

/// Triangulates the points together with their Voronoi vertices, and keeps the edges between points.
///
/// The points are distinct, in a spatial order, and have z = 0.
pub(crate) fn filter(task: Task, points: &[Point]) -> Result<Crust> {
    let plan = task.plan(&[POINTS, WITH_VORONOI_VERTICES]);
    if points.len() < 3 {
        return along_a_line(task, points);
    }
    let triangles = match triangles(plan.step(POINTS), points) {
        Err(error) if error.kind() == ErrorKind::Collinear => return along_a_line(task, points),
        triangles => triangles?,
    };
    let (all, sources) = with_voronoi_vertices(task, points, &triangles)?;
    let refined = self::triangles(plan.step(WITH_VORONOI_VERTICES), &all)?;
    let mut crust =
        edges(task, &task.tabulate(refined.len(), |at| sorted(refined[at].map(|at| sources[at as usize])))?)?;
    crust.retain(|edge| edge[1] != VORONOI_VERTEX);
    Ok(Crust { edges: crust, delaunay: edges(task, &triangles)? })
}

/// The Delaunay triangles, each with sorted corners, in no fixed order.
fn triangles(task: Task, points: &[Point]) -> Result<Buffer<Face>> {
    let delaunay = Delaunay::new(task, points)?;
    task.gather(delaunay.cell_count(), |index, triangles| {
        let facet = delaunay.hull_facet(CellId::new(index));
        triangles.extend((delaunay.mirror(facet).cell().index() > index).then(|| sorted(delaunay.triangle(facet))))
    })
}

/// The points and their Voronoi vertices, and which point each of those is.
fn with_voronoi_vertices(task: Task, points: &[Point], triangles: &[Face]) -> Result<(Buffer<Point>, Buffer<u32>)> {
    let mut entries = task.gather(triangles.len(), |at, entries| {
        let corners = triangles[at].map(|corner| &points[corner as usize]);
        let vertex = in_unit((corners[0] + triangle_center(corners)).into(), 1.0);
        entries.extend(vertex.map(|point| Entry { point, source: VORONOI_VERTEX }))
    })?;
    entries.extend((0..).zip(points).map(|(source, &point)| Entry { point, source }))?;
    Sorted::distinct(task, &mut entries).map(|all| (all.points, all.sources))
}

fn edges(task: Task, triangles: &[Face]) -> Result<Buffer<Edge>> {
    let mut edges = task.gather(triangles.len(), |at, edges| {
        let [a, b, c] = triangles[at];
        edges.extend([[a, b], [a, c], [b, c]])
    })?;
    task.sort_by(&mut edges, &Edge::cmp)?;
    edges.dedup_by(|a, b| a == b);
    Ok(edges)
}

/// Points on one line have no Voronoi vertex, so each Delaunay edge is in the crust.
fn along_a_line(task: Task, points: &[Point]) -> Result<Crust> {
    let mut order = task.collect(0..points.len() as u32)?;
    task.sort_by(&mut order, &|&a, &b| lexicographic(&points[a as usize], &points[b as usize]))?;
    let mut edges = task.collect(order.windows(2).map(|two| [two[0].min(two[1]), two[0].max(two[1])]))?;
    task.sort_by(&mut edges, &Edge::cmp)?;
    Ok(Crust { delaunay: task.collect(edges.iter().copied())?, edges })
}
