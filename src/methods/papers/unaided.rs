//! The papers' own last steps, with none of the repairs of [`manifold`](super::manifold).

use super::manifold::Winding;
use super::simplices::{HalfEdge, Simplices, TriangleId};
use crate::cloud::Cloud;
use crate::delaunay::voronoi::Poles;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::exact::orient3d;
use crate::geometry::triangles::area_vector;
use crate::geometry::{Face, Point, lexicographic};
use crate::runtime::{Buffer, Task};
use crate::surface::{Surface, pinches};

/// Those of some distinct Delaunay triangles that make a manifold.
pub(super) fn manifold_part<'a>(task: Task, cloud: &'a Cloud, faces: &[Face]) -> Result<Surface<'a>> {
    let mut surface = Surface::of_faces(task, cloud, faces)?;
    pinches::remove(task, &mut surface)?;
    Ok(surface)
}

/// All of them, or else a status that gives a place where they are no manifold, and the `cause`.
pub(super) fn manifold<'a>(task: Task, cloud: &'a Cloud, faces: &[Face], cause: &str) -> Result<Surface<'a>> {
    let surface = manifold_part(task, cloud, faces)?;
    let astray =
        task.gather(faces.len(), |at, astray| astray.extend((!surface.has_face(faces[at])).then_some(faces[at])))?;
    let Some(&vertex) = astray.as_flattened().iter().min() else { return Ok(surface) };
    let fault = format!("{} of its {} triangles are at branching edges or pinched vertices", astray.len(), faces.len());
    Err(not_manifold(cloud, &fault, vertex, cause))
}

pub(super) fn not_manifold(cloud: &Cloud, fault: &str, vertex: u32, cause: &str) -> Error {
    let [x, y, z] = (cloud.point(vertex) * cloud.unit).into();
    let message = format!(
        "as published, the result is not a manifold: {fault}, as at ({x:.6}, {y:.6}, {z:.6}). {cause}; without \
         as_published the mesh is mended"
    );
    Error::new(ErrorKind::NotManifold, message)
}

/// Cocone's `Walk` (Dey and Giesen 2001, section 5): on to the topmost triangle whose normal turns by under π/2.
pub(super) fn walk(task: Task, points: &[Point], simplices: &Simplices) -> Result<Buffer<Face>> {
    let order = from_outside(task, points)?;
    outside(task, points, simplices, &order, |side, other, _| simplices.dihedral_cosine(points, side, other) < 0.0)
}

/// Crust's step 6: orients triangles and poles alike, and takes the outside of the quilt.
pub(super) fn walk_by_poles(
    task: Task,
    points: &[Point],
    simplices: &Simplices,
    poles: &Poles,
) -> Result<Buffer<Face>> {
    let order = from_outside(task, points)?;
    let windings = orient(task, points, simplices, &order, poles)?;
    outside(task, points, simplices, &order, |_, other, winding| windings[other.triangle().index()] == Some(winding))
}

/// The points by falling x. Each part is thus met first on its own convex hull, with its outside towards +x.
fn from_outside(task: Task, points: &[Point]) -> Result<Buffer<u32>> {
    let mut order = task.collect(0..points.len() as u32)?;
    task.sort_by(&mut order, &|&a, &b| lexicographic(&points[b as usize], &points[a as usize]))?;
    Ok(order)
}

/// Breadth first, each triangle faces a corner's outer pole, and tells its other corners which of theirs that is.
fn orient(
    task: Task,
    points: &[Point],
    simplices: &Simplices,
    order: &[u32],
    poles: &Poles,
) -> Result<Buffer<Option<Winding>>> {
    let (mut windings, mut is_oriented) = (task.filled(simplices.numbers(), None)?, task.filled(points.len(), false)?);
    let (mut queue, mut next) = (task.buffer::<(u32, bool)>(), 0);
    for &start in order {
        if !std::mem::replace(&mut is_oriented[start as usize], true) {
            queue.push((start, poles.vectors[start as usize].x >= 0.0))?;
        }
        while let Some(&(vertex, positive_is_outer)) = queue.get(next) {
            task.check()?;
            next += 1;
            for triangle in simplices.at(vertex) {
                let corners = simplices.corners(triangle);
                let normal = area_vector(points, corners);
                let faces_positive = |corner: u32| normal.dot(&poles.vectors[corner as usize]) > 0.0;
                let ascends = faces_positive(vertex) == positive_is_outer;
                windings[triangle.index()].get_or_insert(Winding::ascending_if(ascends));
                for corner in corners {
                    if !std::mem::replace(&mut is_oriented[corner as usize], true) {
                        queue.push((corner, faces_positive(corner) == ascends))?;
                    }
                }
            }
        }
    }
    Ok(windings)
}

/// Walks each part from its outermost triangle. Across each edge it takes the topmost triangle that `continues`
/// a side, given the winding that it would get.
fn outside(
    task: Task,
    points: &[Point],
    simplices: &Simplices,
    order: &[u32],
    continues: impl Fn(HalfEdge, HalfEdge, Winding) -> bool,
) -> Result<Buffer<Face>> {
    let is_below = |(lower, winding): (HalfEdge, Winding), (upper, _): (HalfEdge, Winding)| {
        let [a, b, c] = winding.of(simplices.corners(lower.triangle())).map(|corner| &points[corner as usize]);
        orient3d(a, b, c, &points[simplices.apex(upper) as usize]).is_gt()
    };
    let (mut is_taken, mut is_reached) = (task.filled(simplices.numbers(), false)?, task.filled(points.len(), false)?);
    let (mut faces, mut pending) = (task.buffer(), task.buffer());
    for &start in order {
        if !is_reached[start as usize] {
            pending.extend(outermost(points, simplices, start))?;
        }
        while let Some((triangle, winding)) = pending.pop() {
            task.check()?;
            if std::mem::replace(&mut is_taken[triangle.index()], true) {
                continue;
            }
            faces.push(simplices.corners(triangle))?;
            simplices.corners(triangle).into_iter().for_each(|corner| is_reached[corner as usize] = true);
            for side in triangle.sides() {
                if simplices.others(side).any(|other| is_taken[other.triangle().index()]) {
                    continue;
                }
                let wound = simplices.others(side).map(|other| (other, winding.across(side, other)));
                let fitting = wound.filter(|&(other, winding)| continues(side, other, winding));
                let topmost = fitting.reduce(|a, b| if is_below(a, b) { b } else { a });
                pending.extend(topmost.map(|(other, winding)| (other.triangle(), winding)))?;
            }
        }
    }
    Ok(faces)
}

/// A triangle that is seen from +x at a vertex with none beyond it, wound to face that way. As in gift wrapping,
/// it is on the edge that falls away the least, and is the first that a turn about that edge meets.
fn outermost(points: &[Point], simplices: &Simplices, vertex: u32) -> Option<(TriangleId, Winding)> {
    let to = |corner: u32| points[corner as usize] - points[vertex as usize];
    let rises = |side: HalfEdge| {
        let [a, b] = simplices.ends(side);
        let (edge, wing) = (to(a ^ b ^ vertex).normalize(), to(simplices.apex(side)));
        [edge.x, (wing - edge * wing.dot(&edge)).normalize().x]
    };
    let sides = simplices.at(vertex).flat_map(|triangle| simplices.sides_at(triangle, vertex));
    let triangle = sides.reduce(|a, b| if rises(b) > rises(a) { b } else { a })?.triangle();
    Some((triangle, Winding::ascending_if(area_vector(points, simplices.corners(triangle)).x >= 0.0)))
}
