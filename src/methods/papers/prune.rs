//! Pruning at sharp edges (Amenta and Bern 1999, step 6; Dey and Giesen 2001, sections 5 and 6).
//!
//! An edge is sharp when it has one triangle, or a gap of more than 3π/2 between two consecutive ones.

use smallvec::SmallVec;

use super::simplices::{HalfEdge, Simplices, TriangleId};
use crate::error::Result;
use crate::geometry::Point;
use crate::runtime::{Task, sort_by_key, trace};

/// A vertex with more triangles than this lies on no well-sampled surface. It counts as having no
/// umbrella, which bounds the work of each check.
const CROWDED: usize = 128;

/// The triangles that stay even at a sharp edge.
#[derive(Clone, Copy)]
pub(crate) enum Spare<'a> {
    /// None, so one hole eats its whole part.
    Nothing,
    /// Those without which a corner has no umbrella.
    Umbrellas,
    /// Those too that have a corner flagged here.
    UmbrellasAndBoundary(&'a [bool]),
}

/// Removes the triangles at sharp edges, and at the edges that this makes sharp.
pub(crate) fn prune(task: Task, points: &[Point], simplices: &mut Simplices, spare: Spare) -> Result<()> {
    let mut pending = task.gather(simplices.numbers(), |index, sharp| {
        let triangle = TriangleId::new(index);
        for side in triangle.sides().into_iter().filter(|_| simplices.has(triangle)) {
            if simplices.others(side).all(|other| other > side) && is_sharp(points, simplices, side) {
                sharp.push(side)?;
            }
        }
        Ok(())
    })?;
    simplices.all_or_nothing(task, |simplices| {
        let mut around = task.buffer();
        while let Some(edge) = pending.pop() {
            task.check()?;
            if !is_sharp(points, simplices, edge) {
                continue;
            }
            around.truncate(0);
            around.extend(on_edge(simplices, edge))?;
            for &side in around.iter() {
                if trace::unless(
                    !is_spared(points, simplices, side.triangle(), spare),
                    "triangles spared at sharp edges",
                ) {
                    trace::count("triangles pruned");
                    simplices.remove(side.triangle());
                    pending.extend_from_slice(&side.siblings())?;
                }
            }
        }
        Ok(())
    })
}

/// The sides of all present triangles on an edge.
fn on_edge(simplices: &Simplices, edge: HalfEdge) -> impl Iterator<Item = HalfEdge> + Clone + '_ {
    simplices.has(edge.triangle()).then_some(edge).into_iter().chain(simplices.others(edge))
}

fn is_sharp(points: &[Point], simplices: &Simplices, edge: HalfEdge) -> bool {
    within_a_right_angle(points, simplices.ends(edge), on_edge(simplices, edge).map(|side| simplices.apex(side)))
}

/// Whether the triangles that join `edge` to `apexes` fit in a wedge of less than π/2.
fn within_a_right_angle(points: &[Point], edge: [u32; 2], apexes: impl Iterator<Item = u32> + Clone) -> bool {
    let origin = points[edge[0].min(edge[1]) as usize];
    let along = points[edge[0].max(edge[1]) as usize] - origin;
    let mut normals = apexes.map(|apex| along.cross(&(points[apex as usize] - origin)));
    while let Some(normal) = normals.next() {
        if normals.clone().any(|other| normal.dot(&other) <= 0.0) {
            return false;
        }
    }
    true
}

fn is_spared(points: &[Point], simplices: &Simplices, triangle: TriangleId, spare: Spare) -> bool {
    let corners = simplices.corners(triangle);
    let needed = || corners.iter().any(|&corner| !has_umbrella(points, simplices, corner, Some(triangle)));
    match spare {
        Spare::Nothing => false,
        Spare::Umbrellas => needed(),
        Spare::UmbrellasAndBoundary(boundary) => corners.iter().any(|&corner| boundary[corner as usize]) || needed(),
    }
}

/// Whether any triangle at `vertex`, other than `without`, outlasts pruning at the edges of that vertex.
pub(crate) fn has_umbrella(points: &[Point], simplices: &Simplices, vertex: u32, without: Option<TriangleId>) -> bool {
    /// One of a triangle's two edges at the vertex.
    struct Spoke {
        end: u32,
        apex: u32,
        triangle: u128,
    }
    let mut spokes = SmallVec::<[Spoke; 32]>::new();
    let mut left = 0_u128;
    for (place, triangle) in simplices.at(vertex).filter(|&triangle| Some(triangle) != without).enumerate() {
        if place == CROWDED {
            return false;
        }
        let [a, b] = simplices.ends(simplices.side_facing(triangle, vertex));
        let triangle = 1 << place;
        spokes.extend([Spoke { end: a, apex: b, triangle }, Spoke { end: b, apex: a, triangle }]);
        left |= triangle;
    }
    sort_by_key(&mut spokes, |spoke| spoke.end);
    loop {
        let before = left;
        for edge in spokes.chunk_by(|a, b| a.end == b.end) {
            let apexes = edge.iter().filter(|spoke| left & spoke.triangle != 0).map(|spoke| spoke.apex);
            if within_a_right_angle(points, [vertex, edge[0].end], apexes) {
                left = edge.iter().fold(left, |left, spoke| left & !spoke.triangle);
            }
        }
        if left == before {
            return left != 0;
        }
    }
}
