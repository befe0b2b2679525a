//! Whether two triangles cross.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{facing_axis, orient3d, turn};
use crate::geometry::Point;

/// Whether two triangles, neither of them flat, meet anywhere but in the vertex or edge that they share.
/// Vertices are shared when their coordinates are equal. A triangle crosses itself.
pub(crate) fn triangles_cross(mut a: [Point; 3], mut b: [Point; 3]) -> bool {
    let mut shared = 0;
    for i in 0..3 {
        if let Some(j) = (shared..3).find(|&j| a[i] == b[j]) {
            a.swap(shared, i);
            b.swap(shared, j);
            shared += 1;
        }
    }
    match shared {
        0 => {
            let (a_sides, b_sides) = (a.map(|p| side(&b, &p)), b.map(|p| side(&a, &p)));
            let apart = |[p, q, r]: [Ordering; 3]| p != Equal && p == q && q == r;
            let an_edge_meets = |of: &[Point; 3], sides: [Ordering; 3], other: &[Point; 3]| {
                [(0, 1), (1, 2), (2, 0)].iter().any(|&(i, j)| meets([&of[i], &of[j]], [sides[i], sides[j]], other))
            };
            !apart(a_sides) && !apart(b_sides) && (an_edge_meets(&a, a_sides, &b) || an_edge_meets(&b, b_sides, &a))
        }
        // A ray from the shared vertex through a common point leaves one triangle while still in the other.
        1 => {
            let far_edge_meets = |[_, p, q]: &[Point; 3], other| meets([p, q], [side(other, p), side(other, q)], other);
            far_edge_meets(&a, &b) || far_edge_meets(&b, &a)
        }
        2 => {
            side(&a, &b[2]) == Equal
                && facing_axis(&a[0], &a[1], &a[2]).is_some_and(|axis| turn(&a[0], &axis, &a[1], &b[2]) == Greater)
        }
        _ => true,
    }
}

fn side([a, b, c]: &[Point; 3], point: &Point) -> Ordering {
    orient3d(a, b, c, point)
}

/// Whether a closed segment, whose ends are on these `sides` of a closed triangle's plane, meets it.
fn meets([p, q]: [&Point; 2], sides: [Ordering; 2], [a, b, c]: &[Point; 3]) -> bool {
    let edges = [(a, b), (b, c), (c, a)];
    match sides {
        [Less, Less] | [Greater, Greater] => false,
        // In one plane, they are apart when the line of an edge or of the segment separates them.
        [Equal, Equal] => facing_axis(a, b, c).is_some_and(|axis| {
            let beyond = |&(from, to): &(&Point, &Point)| [p, q].iter().all(|end| turn(from, &axis, to, end) == Less);
            let first = turn(p, &axis, q, a);
            let beside = first != Equal && [b, c].iter().all(|corner| turn(p, &axis, q, corner) == first);
            !beside && !edges.iter().any(beyond)
        }),
        _ => {
            let turns = edges.map(|(from, to)| orient3d(p, q, from, to));
            !(turns.contains(&Less) && turns.contains(&Greater))
        }
    }
}
