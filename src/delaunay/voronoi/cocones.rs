//! The part of each Voronoi cell near the plane normal to its pole vector (Amenta, Choi, Dey and Leekha
//! 2000).

use super::{Edge, Poles, Triangle, Voronoi};
use crate::delaunay::kernel::{CellId, Facet, INFINITE};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// Where a Voronoi vertex lies, seen from one of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    Within = 0,
    /// In the cone around the pole vector.
    Above = 1,
    /// In the opposite cone.
    Below = 2,
}

/// The cocones of all points, for one angle θ.
pub(crate) struct Cocones<'a> {
    voronoi: Voronoi<'a>,
    poles: &'a Poles,
    sine2: f64,
    cells: Buffer<Zones>,
}

/// The zones of one circumcenter. They tell whether a Voronoi edge meets a cocone without a look at the
/// cell across its triangle, which is seldom in the cache.
#[derive(Clone, Copy, Default)]
struct Zones {
    /// Two bits for each corner in ascending order: its zone.
    by_rank: u8,
    /// Two bits for each place in the cell: the rank of the corner there.
    ranks: u8,
}

impl Zones {
    /// The lowest bit in `by_rank` of the corner at `place`.
    #[inline]
    fn shift(self, place: usize) -> u8 {
        2 * (self.ranks >> (2 * place) & 3)
    }

    /// The zones of the three corners that are not at `place`, in ascending order.
    #[inline]
    fn without(self, place: usize) -> u8 {
        let earlier = (1 << self.shift(place)) - 1;
        self.by_rank & earlier | self.by_rank >> 2 & !earlier
    }
}

impl<'a> Cocones<'a> {
    pub fn new(task: Task, voronoi: Voronoi<'a>, poles: &'a Poles, theta: f64) -> Result<Self> {
        // Rounding hides the last bits in which maths libraries differ.
        let sine2 = f64::from(theta.sin() as f32).powi(2);
        let cells = task.tabulate(voronoi.delaunay.cell_count(), |index| {
            let cell = CellId::new(index);
            let zone = |corner: u32| {
                let center = voronoi.center_from(cell, corner);
                let height = center.dot(&poles.vectors[corner as usize]);
                let side = if height > 0.0 { Zone::Above } else { Zone::Below };
                if height * height < sine2 * center.norm_squared() { Zone::Within } else { side }
            };
            let corners = voronoi.delaunay.vertices(cell);
            let mut zones = Zones::default();
            for (place, corner) in corners.into_iter().enumerate() {
                let rank: u8 = corners.iter().map(|&other| u8::from(other < corner)).sum();
                zones.ranks |= rank << (2 * place);
                if corner != INFINITE {
                    zones.by_rank |= (zone(corner) as u8) << (2 * rank);
                }
            }
            zones
        })?;
        Ok(Self { voronoi, poles, sine2, cells })
    }

    /// The zone of a cell's circumcenter, seen from the corner at `place`.
    #[inline]
    pub fn zone(&self, cell: CellId, place: usize) -> Zone {
        let zones = self.cells[cell.index()];
        match zones.by_rank >> zones.shift(place) & 3 {
            0 => Zone::Within,
            1 => Zone::Above,
            _ => Zone::Below,
        }
    }

    /// For each corner of a triangle, whether its Voronoi edge meets that corner's cocone. Both cones are
    /// convex, so it does unless its ends are in the same one.
    #[inline]
    pub fn met_by(&self, triangle: &Triangle) -> [bool; 3] {
        let zones = |facet: Facet| self.cells[facet.cell().index()].without(facet.corner());
        let shared = zones(triangle.facets[0]) & zones(triangle.facets[1]);
        [shared & 3 == 0, shared >> 2 & 3 == 0, shared >> 4 == 0]
    }

    /// The greatest squared distance from `corner` of the part of `edge` in its cocone, which it must meet.
    pub fn width2(&self, triangle: &Triangle, edge: &Edge, corner: u32) -> f64 {
        let normal = &self.poles.vectors[corner as usize];
        let center = self.voronoi.point(triangle.corners[0]) - self.voronoi.point(corner) + edge.center;
        let (height, slope, radius2) = (center.dot(normal), edge.axis.dot(normal), edge.center.norm_squared());
        // The point at `t` is in the cocone where a t² + 2 b t + c is not positive.
        let (a, b, c) = (slope * slope - self.sine2, height * slope, height * height - self.sine2 * radius2);
        let is_within = |&t: &f64| if t.is_finite() { (a * t + 2.0 * b) * t + c <= 0.0 } else { a < 0.0 };
        let root = (b * b - a * c).sqrt();
        let crossings =
            [(-b - root) / a, (-b + root) / a].into_iter().filter(|t| (edge.span[0]..=edge.span[1]).contains(t));
        let ends = edge.span.into_iter().filter(is_within);
        crossings.chain(ends).map(|t| radius2 + t * t).fold(edge.ball2(), f64::max)
    }
}
