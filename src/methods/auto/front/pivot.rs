//! Chooses the face that continues the surface across one boundary edge.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::balls::{Balls, Pencil};
use crate::geometry::triangles::{bend, corners, dihedral_cosine};
use crate::geometry::{Face, lexicographic};
use crate::methods::auto::limits::Limits;
use crate::runtime::{Task, trace};
use crate::surface::Surface;

/// The greatest radius of a face's empty ball, in reaches of its edge. A thinned sample has smaller gaps.
const MAX_RADIUS: f64 = 1.2;
const MAX_THINNED_RADIUS: f64 = 0.9;

/// Two faces may bend by this much, as 1 - cos: 150°. Beyond it they are the two sides of a sliver.
const MAX_BEND: f64 = 1.866;

/// A face costs the radius of its smallest empty ball, in reaches, and this much for each unit of bend.
const BEND_COST: f64 = 0.6;

/// The cost of having no room for a large empty ball on either side. A true face has the outside or the
/// inside of the shape next to it, and a face across a thin wall or a narrow gap has neither.
const SHUT_COST: f64 = 2.0;

/// A face dwarfs the sheet at a corner when its radius is this many reaches there.
const DWARFS: f64 = 1.2;

/// Two faces are parallel when the cosine of their angle is above this: 26°.
const PARALLEL_COSINE: f64 = 0.9;

/// An edge lies on a face at its end when the sine of the angle between them is below this: 30°.
const OVERLAP_SINE: f64 = 0.5;

/// The cost of touching the surface at a vertex alone, which may join sheets that do not belong together.
const PINCH_COST: f64 = 0.5;

/// The cost of an edge that passes over a point. On a rough grid such edges have the most room, and leave a slit that only
/// an upright sliver could fill. The point sees the edge's ends at an angle with a cosine below the second: 135°.
const SKIP_COST: f64 = 1.0;
const SKIPPED_COSINE: f64 = -0.707;

/// A face for a boundary edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// The edge, from its lesser point, and then the new corner.
    pub face: Face,
    /// About 0.4 for a smooth face, and up to 5 for the most doubtful.
    pub cost: f64,
    /// The number of faces at its corners when it was chosen.
    company: usize,
}

impl Choice {
    /// Costs fall in this many levels, which are worked through in turn.
    pub const LEVELS: usize = 40;

    pub fn level(&self) -> usize {
        ((self.cost * 8.0) as usize).min(Self::LEVELS - 1)
    }

    /// Whether no face has been added at its corners since it was chosen.
    pub fn is_fresh(&self, surface: &Surface) -> bool {
        self.company == company(surface, self.face)
    }

    pub fn edge(&self) -> [u32; 2] {
        let [a, b, _] = self.face;
        [a.min(b), a.max(b)]
    }
}

/// Scratch space for the search around edges.
pub(super) struct Pivot<'a> {
    surface: &'a Surface<'a>,
    limits: Limits<'a>,
    /// Faces not to choose, as they would be chosen.
    refused: &'a FxHashSet<Face>,
    balls: Balls<'a>,
}

impl<'a> Pivot<'a> {
    pub fn new(task: Task, surface: &'a Surface<'a>, limits: Limits<'a>, refused: &'a FxHashSet<Face>) -> Self {
        Self { surface, limits, refused, balls: Balls::new(task, surface.cloud) }
    }

    /// The cheapest of the Delaunay triangles on the edge that fit the surface.
    pub fn best(&mut self, [a, b]: [u32; 2]) -> Option<Choice> {
        let (surface, limits) = (self.surface, self.limits);
        let order = |a: u32, b: u32| lexicographic(&surface.point(a), &surface.point(b));
        let [a, b] = if order(a, b).is_lt() { [a, b] } else { [b, a] };
        let scale = limits.reach(a).max(limits.reach(b));
        trace::count("edges searched");
        let radius = if limits.is_raw(a) && limits.is_raw(b) { MAX_THINNED_RADIUS } else { MAX_RADIUS };
        self.balls.search([a, b], radius * scale);

        let is_open = |point: u32| surface.ring(point).0.last().is_none_or(|spoke| spoke.gap());
        let is_free = |point: u32| limits.reach(point) > 0.0 && is_open(point);
        let pencils = self.balls.pencils(is_free);
        let cost = |pencil: &Pencil| {
            let face = [a, b, pencil.apex];
            let skips_a_point = pencils.iter().any(|other| skips(surface, face, other.apex));
            pencil.least_radius() / scale
                + BEND_COST * greatest_bend(surface, face)
                + SHUT_COST * (1.0 - pencil.greatest_radius() / self.balls.widest).max(0.0)
                + if pinches(surface, face) { PINCH_COST } else { 0.0 }
                + if skips_a_point { SKIP_COST } else { 0.0 }
        };
        let largest = scale * limits.gap(a).unwrap_or(MAX_RADIUS).max(limits.gap(b).unwrap_or(MAX_RADIUS));
        let small = pencils.iter().filter(|pencil| pencil.radius2 <= largest * largest);
        let mut priced: SmallVec<[_; 8]> = small.map(|pencil| (cost(pencil), *pencil)).collect();
        loop {
            let rank = |&s: &usize, &t: &usize| {
                priced[s].0.total_cmp(&priced[t].0).then_with(|| order(priced[s].1.apex, priced[t].1.apex))
            };
            let cheapest = (0..priced.len()).min_by(rank)?;
            let (cost, pencil) = priced.swap_remove(cheapest);
            let face = [a, b, pencil.apex];
            if !self.refused.contains(&face)
                && trace::unless(surface.is_within(face, limits.max_edge), "faces refused: longer than max_edge")
                && trace::unless(
                    !limits.stacked.is_filled_by(surface.cloud, limits.reach, face),
                    "faces refused: they fill a section",
                )
                && trace::unless(fits(surface, face), "faces refused: they fold or overlap")
                && trace::unless(!is_web(surface, limits, face, &pencil), "faces refused: webs off a denser sheet")
                && trace::unless(self.balls.proves(&pencil), "faces refused: no exactly empty ball")
            {
                return Some(Choice { face, cost, company: company(surface, face) });
            }
        }
    }

    /// Whether a choice that was made before other faces were added can still be added.
    pub fn still_holds(surface: &Surface, choice: &Choice) -> bool {
        choice.is_fresh(surface)
            || surface.wings(choice.face[0], choice.face[1]).count() == 1 && fits(surface, choice.face)
    }
}

/// Whether the face can join the surface without folding back on it or lying over it.
fn fits(surface: &Surface, face: Face) -> bool {
    surface.admits(face)
        && greatest_bend(surface, face) <= MAX_BEND
        && surface.cloud.may_be_face(face)
        && corners(face).into_iter().all(|[a, b, _]| {
            surface.wings(a, b).next().is_some() || !(lies_on_a_face(surface, a, b) || lies_on_a_face(surface, b, a))
        })
}

/// Whether the face leaves a much denser sheet at an angle, as across a jump in depth. Where the density
/// jumps within one sheet, a large face goes on in the plane of the small ones.
fn is_web(surface: &Surface, limits: Limits, face: Face, pencil: &Pencil) -> bool {
    let is_parallel = |other: Face| {
        let [a, b, c] = other.map(|vertex| surface.point(vertex));
        (b - a).cross(&(c - a)).normalize().dot(&pencil.axis).abs() > PARALLEL_COSINE
    };
    let dwarfs = |&corner: &u32| pencil.radius2 > (DWARFS * limits.reach(corner)).powi(2);
    face.into_iter().filter(dwarfs).any(|corner| !surface.faces_at(corner).all(is_parallel))
}

/// Whether `point` is close to one of a face's new edges, and within 30° of straight above or below it.
fn skips(surface: &Surface, [a, b, apex]: Face, point: u32) -> bool {
    let [a, b, apex, point] = [a, b, apex, point].map(|vertex| surface.point(vertex));
    [[a, b], [b, a]].into_iter().any(|[end, other]| {
        let (back, on) = (end - point, apex - point);
        back.dot(&on) < SKIPPED_COSINE * (back.norm_squared() * on.norm_squared()).sqrt()
            && dihedral_cosine(&end, &apex, &other, &point).abs() < 0.5
    })
}

fn company(surface: &Surface, face: Face) -> usize {
    let faces = |corner: u32| surface.ring(corner).0.iter().filter(|spoke| !spoke.gap()).count();
    faces(face[0]) + faces(face[1]) + faces(face[2])
}

fn greatest_bend(surface: &Surface, face: Face) -> f64 {
    let across = |[a, b, c]: Face| {
        let wing = surface.wings(a, b).next()?;
        Some(bend(&surface.point(a), &surface.point(b), &surface.point(c), &surface.point(wing)))
    };
    corners(face).into_iter().filter_map(across).fold(0.0, f64::max)
}

fn pinches(surface: &Surface, [a, b, apex]: Face) -> bool {
    let ring = surface.ring(apex);
    !ring.0.is_empty() && ring.position(a).is_none() && ring.position(b).is_none()
}

/// Whether a new edge from `from` to `to` would run along one of the faces at `from`.
fn lies_on_a_face(surface: &Surface, from: u32, to: u32) -> bool {
    let origin = surface.point(from);
    let direction = surface.point(to) - origin;
    surface.ring(from).links().any(|link| {
        let [a, b] = link.map(|vertex| surface.point(vertex) - origin);
        let normal = a.cross(&b);
        normal.dot(&a.cross(&direction)) > 0.0
            && normal.dot(&direction.cross(&b)) > 0.0
            && normal.dot(&direction).powi(2) < OVERLAP_SINE.powi(2) * normal.norm_squared() * direction.norm_squared()
    })
}
