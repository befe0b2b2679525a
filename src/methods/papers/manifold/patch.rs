//! The smoothest disc of Delaunay triangles that spans a rim, by dynamic programming over its chords.

use super::holes::Mending;
use super::taken::Taken;
use super::walk::FOLD_COSINE;
use crate::delaunay::kernel::Star;
use crate::delaunay::voronoi::Voronoi;
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::triangles::dihedral_cosine;
use crate::geometry::triangles::sorted;
use crate::runtime::Task;

pub(super) fn area(points: &[Point], corners: [u32; 3]) -> f64 {
    let [a, b, c] = corners.map(|corner| points[corner as usize]);
    (b - a).cross(&(c - a)).norm() / 2.0
}

/// A triangle, with the best way to span the stretch of rim between its first and last corner.
struct Span {
    /// Places on the rim, in ascending order.
    places: [usize; 3],
    cost: f64,
    /// The spans on its two other sides, unless those are rim edges.
    parts: [Option<usize>; 2],
}

pub(super) struct Patcher<'a> {
    voronoi: Voronoi<'a>,
    mending: Mending,
    star: Star,
}

impl<'a> Patcher<'a> {
    pub fn new(task: Task, voronoi: Voronoi<'a>, mending: Mending) -> Self {
        Self { voronoi, mending, star: Star::new(task) }
    }

    /// The patch of least area and bending that has no fold and shares only `rim` with the surface. Each face
    /// has sorted corners.
    pub fn span(&mut self, taken: &Taken, rim: &[u32]) -> Result<Option<Vec<[u32; 3]>>> {
        let points = taken.points;
        let bending = |[i, j]: [usize; 2], apexes: [u32; 2]| {
            let cosine = dihedral_cosine(points, [rim[i], rim[j]], apexes);
            let length2 = (points[rim[i] as usize] - points[rim[j] as usize]).norm_squared();
            (cosine < FOLD_COSINE).then_some((1.0 + cosine) * length2)
        };
        let outer_apex = |[i, j]: [usize; 2]| taken.side_on([rim[i], rim[j]]).map(|side| taken.simplices.apex(side));
        // Spans are in the order of this key, so that each comes after its parts.
        let key = |i: usize, k: usize| (k - i, i);
        // The least cost of what lies beyond a chord, seen from a triangle on it with this apex.
        let beyond = |spans: &[Span], chord @ [i, j]: [usize; 2], apex: u32| -> Option<(f64, Option<usize>)> {
            if let Some(outer) = outer_apex(chord).filter(|_| j - i < rim.len() - 1) {
                return Some((bending(chord, [apex, outer]).filter(|_| j == i + 1)?, None));
            }
            let first = spans.partition_point(|span| key(span.places[0], span.places[2]) < key(i, j));
            let on_chord =
                (first..).zip(&spans[first..]).take_while(|(_, span)| [span.places[0], span.places[2]] == chord);
            on_chord
                .filter_map(|(index, span)| {
                    Some((span.cost + bending(chord, [apex, rim[span.places[1]]])?, Some(index)))
                })
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };

        let mut triangles = self.triangles_on(taken, rim)?;
        triangles.sort_unstable_by_key(|&[i, j, k]| (key(i, k), j));
        triangles.dedup();
        let mut spans = Vec::new();
        for places @ [i, j, k] in triangles {
            if let Some((low, high)) = beyond(&spans, [i, j], rim[k]).zip(beyond(&spans, [j, k], rim[i])) {
                let cost = low.0 + high.0 + area(points, places.map(|place| rim[place]));
                spans.push(Span { places, cost, parts: [low.1, high.1] });
            }
        }

        let closing = [0, rim.len() - 1];
        let Some((_, whole)) = outer_apex(closing).and_then(|apex| beyond(&spans, closing, apex)) else {
            return Ok(None);
        };
        let (mut faces, mut pending) = (Vec::new(), Vec::from_iter(whole));
        while let Some(index) = pending.pop() {
            faces.push(sorted(spans[index].places.map(|place| rim[place])));
            pending.extend(spans[index].parts.into_iter().flatten());
        }
        Ok(Some(faces))
    }

    /// The allowed triangles with all corners on the rim, as ascending places. Some come twice.
    fn triangles_on(&mut self, taken: &Taken, rim: &[u32]) -> Result<Vec<[usize; 3]>> {
        let (delaunay, mut triangles) = (self.voronoi.delaunay, Vec::new());
        let is_allowed = |places: &[usize; 3]| {
            self.mending == Mending::Delaunay || taken.simplices.find(sorted(places.map(|place| rim[place]))).is_some()
        };
        for (first, &vertex) in rim.iter().enumerate().take(rim.len().saturating_sub(2)) {
            for &cell in delaunay.star(vertex, &mut self.star)? {
                let later =
                    |corner| rim[first + 1..].iter().position(|&other| other == corner).map(|at| first + 1 + at);
                let places = delaunay.vertices(cell).map(later);
                let pairs = places.iter().flatten().flat_map(|&j| places.iter().flatten().map(move |&k| [first, j, k]));
                triangles.extend(pairs.filter(|[_, j, k]| j < k).filter(is_allowed));
            }
        }
        Ok(triangles)
    }
}
