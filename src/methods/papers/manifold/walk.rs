//! The walk from face to face.
//!
//! Where the complex is plainly a surface the walk floods it. Elsewhere each rim edge offers one triangle,
//! and the most plausible offer is taken first (Cohen-Steiner and Da 2004), so the doubtful spots are
//! entered last and from all sides.

use super::taken::{Taken, Winding};
use crate::error::Result;
use crate::geometry::Point;
use crate::geometry::exact::orient3d;
use crate::methods::papers::simplices::{HalfEdge, TriangleId};
use crate::runtime::Heap;
use crate::runtime::{Buffer, Task};

/// Two faces continue each other plainly when the cosine of their dihedral angle is below this: 120°.
const PLAIN_COSINE: f64 = -0.5;

/// Below this cosine, that of 150°, a bend is as good as none and the smaller triangle comes first.
const SMOOTH_COSINE: f64 = -0.866;

/// Above this cosine, that of 30°, a face folds back onto its neighbor.
const FOLD_COSINE: f64 = 0.866;

/// Which of the triangles on an edge continues a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The one with the smallest empty ball, even if it was peeled. That finds the points inside a thick complex.
    Smallest,
    /// The topmost of those at an obtuse angle: the walk on the outside of Crust and Cocone.
    Outermost,
}

/// Walks every part of the complex. The faces may be pinched. Says whether some part has one side.
pub(super) fn cover(task: Task, taken: &mut Taken, choice: Choice) -> Result<bool> {
    let simplices = taken.simplices;
    let plain = plain_triangles(task, taken, choice)?;
    let mut walk = Walk::new(task, taken, &plain, choice);
    let mut one_sided = false;

    let is_amid_plain = |triangle: TriangleId| {
        let across = |side| simplices.others(side).any(|other| plain[other.triangle().index()]);
        plain[triangle.index()] && triangle.sides().into_iter().all(across)
    };
    for seed in (0..simplices.numbers()).map(TriangleId::new) {
        task.check()?;
        if walk.is_untouched(seed) && is_amid_plain(seed) {
            one_sided |= walk.part_from(seed)?;
        }
    }

    let mut seeds = task.gather(simplices.numbers(), |index, seeds| {
        let triangle = TriangleId::new(index);
        if walk.is_untouched(triangle) { seeds.push(triangle) } else { Ok(()) }
    })?;
    task.sort_by(&mut seeds, &|&a, &b| simplices.ball2(a).total_cmp(&simplices.ball2(b)).then(a.cmp(&b)))?;
    for &seed in seeds.iter() {
        task.check()?;
        if walk.is_untouched(seed) {
            one_sided |= walk.part_from(seed)?;
        }
    }
    Ok(one_sided)
}

/// Walks on from every rim, without making a pinch. Gives the new faces in order.
pub(super) fn regrow(task: Task, taken: &mut Taken, choice: Choice, one_sided: bool) -> Result<Buffer<[u32; 3]>> {
    let rims = taken.rim_sides(task)?;
    let mut walk = Walk { rims, one_sided, regrowing: true, ..Walk::new(task, taken, &[], choice) };
    walk.take_offers()?;
    Ok(walk.regrown)
}

/// The triangles that the walk may flood. Peeling leaves a crumpled skin around stuck tetrahedra, so there a
/// plain triangle counts only if all that share a corner with it are plain too.
fn plain_triangles(task: Task, taken: &Taken, choice: Choice) -> Result<Buffer<bool>> {
    let simplices = taken.simplices;
    let plain = task.tabulate(simplices.numbers(), |index| is_plain(taken, TriangleId::new(index)))?;
    if choice == Choice::Outermost {
        return Ok(plain);
    }
    let calm = task.tabulate(simplices.vertices(), |vertex| simplices.at(vertex as u32).all(|at| plain[at.index()]))?;
    task.tabulate(plain.len(), |index| {
        plain[index] && simplices.corners(TriangleId::new(index)).iter().all(|&corner| calm[corner as usize])
    })
}

/// Whether each edge of a triangle has at most one other, and that at a wide angle.
fn is_plain(taken: &Taken, triangle: TriangleId) -> bool {
    let is_plain_side = |side| {
        let mut others = taken.simplices.others(side);
        others.next().is_none_or(|other| {
            others.next().is_none() && taken.simplices.dihedral_cosine(taken.points, side, other) < PLAIN_COSINE
        })
    };
    taken.simplices.has(triangle) && triangle.sides().into_iter().all(is_plain_side)
}

/// A triangle that could continue a face.
#[derive(Clone, Copy)]
struct Offer {
    /// Its side on the face's edge.
    side: HalfEdge,
    winding: Winding,
    /// The greatest cosine of its dihedral angles with faces.
    bend: f64,
}

struct Walk<'a, 's> {
    task: Task<'a>,
    taken: &'a mut Taken<'s>,
    plain: &'a [bool],
    choice: Choice,
    /// Whether the surface has no pinch, and is to get none. Its parts' outsides are then not known.
    regrowing: bool,
    regrown: Buffer<[u32; 3]>,
    /// Whether plain triangles have led around to the back of this part, so that windings mean nothing.
    one_sided: bool,
    /// Whether the normals of this part point away from what it encloses.
    outward: bool,
    /// Sides of faces that the flood has yet to cross.
    flooding: Buffer<HalfEdge>,
    /// Sides of faces that have yet to make an offer.
    rims: Buffer<HalfEdge>,
    /// The rank of each offer, and the side of the face that made it.
    offers: Heap<(u64, HalfEdge)>,
}

impl<'a, 's> Walk<'a, 's> {
    fn new(task: Task<'a>, taken: &'a mut Taken<'s>, plain: &'a [bool], choice: Choice) -> Self {
        let (flooding, rims, offers) = (task.buffer(), task.buffer(), Heap::new(task));
        Self {
            task,
            taken,
            plain,
            choice,
            regrowing: false,
            regrown: task.buffer(),
            one_sided: false,
            outward: true,
            flooding,
            rims,
            offers,
        }
    }

    #[inline]
    fn is_untouched(&self, triangle: TriangleId) -> bool {
        let unused = |corner| self.taken.umbrella(corner).faces == 0;
        !self.taken.has(triangle)
            && self.taken.simplices.has(triangle)
            && self.taken.simplices.corners(triangle).into_iter().all(unused)
    }

    #[inline]
    fn is_plain(&self, triangle: TriangleId) -> bool {
        self.plain.get(triangle.index()) == Some(&true)
    }

    /// Walks the part that holds `seed`, and says whether it has one side.
    fn part_from(&mut self, seed: TriangleId) -> Result<bool> {
        self.one_sided = false;
        self.add(seed, Winding::Ascending)?;
        let mut bulge = Bulge::about(*self.taken.wound(seed, Winding::Ascending)[0]);
        self.flood(|corners| bulge.add(corners))?;
        self.outward = bulge.is_outward();
        self.take_offers()?;
        Ok(self.one_sided)
    }

    #[inline]
    fn add(&mut self, triangle: TriangleId, winding: Winding) -> Result<()> {
        let mated = self.taken.add(triangle, winding);
        if self.regrowing {
            self.regrown.push(self.taken.simplices.corners(triangle))?;
        }
        let sides = if self.is_plain(triangle) { &mut self.flooding } else { &mut self.rims };
        (0..3).filter(|&corner| !mated[corner]).try_for_each(|corner| sides.push(triangle.side(corner)))
    }

    /// Adds all the plain triangles that plain faces lead to.
    fn flood(&mut self, mut added: impl FnMut([&Point; 3])) -> Result<()> {
        let simplices = self.taken.simplices;
        while let Some(side) = self.flooding.pop() {
            self.task.check()?;
            let (Some(winding), Some(other)) = (self.taken.winding(side.triangle()), simplices.others(side).next())
            else {
                continue;
            };
            let (triangle, winding) = (other.triangle(), winding.across(side, other));
            if self.taken.has(triangle) {
                continue;
            }
            if !self.is_plain(triangle) || self.taken.umbrella(simplices.apex(other)).is_closed() {
                self.rims.push(side)?;
                continue;
            }
            let mut mates = other.siblings().into_iter().filter_map(|side| Some((side, self.taken.mate(side)?)));
            if let Some((_, mate)) = mates.find(|&(side, mate)| !self.agrees(winding, side, mate)) {
                if !self.is_plain(mate.triangle()) {
                    continue;
                }
                self.one_sided = true;
            }
            self.add(triangle, winding)?;
            added(self.taken.wound(triangle, winding));
        }
        Ok(())
    }

    #[inline]
    fn agrees(&self, winding: Winding, side: HalfEdge, mate: HalfEdge) -> bool {
        self.one_sided || self.taken.winding(mate.triangle()) == Some(winding.across(side, mate))
    }

    /// Takes offers, the best first, until there is none.
    fn take_offers(&mut self) -> Result<()> {
        loop {
            while let Some(side) = self.rims.pop() {
                self.task.check()?;
                if let Some(offer) = self.offer(side) {
                    self.offers.push((self.rank(offer), side))?;
                }
            }
            let Some((rank, side)) = self.offers.pop() else { return Ok(()) };
            self.task.check()?;
            // The faces added since may have changed the offer.
            match self.offer(side) {
                Some(offer) if self.rank(offer) <= rank => {
                    self.add(offer.side.triangle(), offer.winding)?;
                    self.flood(|_| ())?;
                }
                Some(offer) => self.offers.push((self.rank(offer), side))?,
                None => {}
            }
        }
    }

    /// Smooth offers come first, by size, and then the others by their bend. The bits of a positive float
    /// sort as it does.
    fn rank(&self, offer: Offer) -> u64 {
        if offer.bend < SMOOTH_COSINE {
            self.taken.simplices.ball2(offer.side.triangle()).to_bits()
        } else {
            1 << 63 | (offer.bend + 1.0).to_bits()
        }
    }

    /// The triangle that would best continue a face across `side`, if that has no mate.
    fn offer(&self, side: HalfEdge) -> Option<Offer> {
        let simplices = self.taken.simplices;
        let winding = self.taken.winding(side.triangle()).filter(|_| self.taken.mate(side).is_none())?;
        let better = |a: Offer, b: Offer| {
            let first = if self.choice == Choice::Outermost && !self.regrowing && a.bend.min(b.bend) < 0.0 {
                b.bend >= 0.0 || (a.bend < 0.0 && !self.is_above(b, a))
            } else {
                simplices.ball2(a.side.triangle()) <= simplices.ball2(b.side.triangle())
            };
            if first { a } else { b }
        };
        let allowed = |other: &HalfEdge| self.choice == Choice::Smallest || simplices.has(other.triangle());
        simplices
            .all_others(side)
            .filter(allowed)
            .filter_map(|other| self.fit(side, other, winding.across(side, other)))
            .reduce(better)
    }

    fn is_above(&self, upper: Offer, lower: Offer) -> bool {
        let [a, b, c] = self.taken.wound(lower.side.triangle(), lower.winding);
        let apex = &self.taken.points[self.taken.simplices.apex(upper.side) as usize];
        orient3d(a, b, c, apex).is_gt() == self.outward
    }

    /// The offer of the triangle of `side` to the face of `from`, unless it cannot be a face.
    fn fit(&self, from: HalfEdge, side: HalfEdge, winding: Winding) -> Option<Offer> {
        let (simplices, points) = (self.taken.simplices, self.taken.points);
        let umbrella = self.taken.umbrella(simplices.apex(side));
        if umbrella.is_closed() {
            return None;
        }
        let (mut bend, mut pinches) = (simplices.dihedral_cosine(points, side, from), umbrella.faces > 0);
        for sibling in side.siblings().into_iter().filter(|_| umbrella.faces > 0) {
            let mut mates = self.taken.mates(sibling);
            if let Some(mate) = mates.next() {
                if mates.next().is_some() || !self.agrees(winding, sibling, mate) {
                    return None;
                }
                bend = bend.max(simplices.dihedral_cosine(points, sibling, mate));
                pinches = false;
            }
        }
        let fits = bend < FOLD_COSINE && (!pinches || (!self.regrowing && self.lies_beside_fans(side, winding)));
        fits.then_some(Offer { side, winding, bend })
    }

    /// Whether a triangle that touches other faces only at the apex of `side` could belong to one umbrella
    /// with them: it faces their way and overlaps none.
    fn lies_beside_fans(&self, side: HalfEdge, winding: Winding) -> bool {
        let (simplices, points) = (self.taken.simplices, self.taken.points);
        let apex = simplices.apex(side);
        let spokes = |side| simplices.ends(side).map(|end| points[end as usize] - points[apex as usize]);
        let (own, normal) = (spokes(side), self.taken.normal(side.triangle(), winding));
        let covers = |[first, last]: [Point; 2], spoke: &Point| {
            let turns =
                [first.cross(&last), first.cross(spoke), spoke.cross(&last)].map(|turn| turn.dot(&normal) > 0.0);
            turns[0] == turns[1] && turns[0] == turns[2]
        };
        self.taken.at(apex).all(|face| {
            let other = spokes(simplices.side_facing(face, apex));
            let faces_its_way = |winding| self.taken.normal(face, winding).dot(&normal) > 0.0;
            (self.one_sided || self.taken.winding(face).is_some_and(faces_its_way))
                && !other.iter().any(|spoke| covers(own, spoke))
                && !own.iter().any(|spoke| covers(other, spoke))
        })
    }
}

/// The volume between some faces and their centroid, which tells their convex side.
struct Bulge {
    origin: Point,
    volume: f64,
    normals: Point,
    corners: Point,
    faces: f64,
}

impl Bulge {
    fn about(origin: Point) -> Self {
        Self { origin, volume: 0.0, normals: Point::zeros(), corners: Point::zeros(), faces: 0.0 }
    }

    #[inline]
    fn add(&mut self, [a, b, c]: [&Point; 3]) {
        let (normal, corner) = ((b - a).cross(&(c - a)), a - self.origin);
        self.volume += normal.dot(&corner);
        self.normals += normal;
        self.corners += corner;
        self.faces += 1.0;
    }

    fn is_outward(&self) -> bool {
        self.volume * self.faces >= self.normals.dot(&self.corners)
    }
}
