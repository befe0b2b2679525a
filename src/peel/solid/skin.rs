//! A set of tetrahedra, and the faces between it and the rest.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::{Marks, pinches};
use crate::delaunay::kernel::{CellId, Delaunay, Facet};
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// A part that follows the surface around none of its points is a crumb, unless it has this share of the
/// faces of the largest part.
const CRUMB_SHARE: f64 = 0.1;

/// Finite tetrahedra, whose skin may be pinched.
pub(crate) struct Solid<'a> {
    pub(super) marks: &'a Marks<'a>,
    /// For each cell. No infinite one is inside.
    pub(super) inside: Buffer<bool>,
}

/// A closed manifold.
#[derive(Debug)]
pub(crate) struct Skin {
    /// In no fixed order, but for those at the end, which are not faces of the marked surface.
    pub faces: Buffer<[u32; 3]>,
    /// The number of those.
    pub added: usize,
    /// Whether each cell is inside it.
    pub inside: Buffer<bool>,
}

impl<'a> Solid<'a> {
    pub(super) fn new(marks: &'a Marks<'a>, inside: Buffer<bool>) -> Self {
        Self { marks, inside }
    }

    /// All finite cells.
    pub fn hull(task: Task, marks: &'a Marks<'a>) -> Result<Self> {
        let delaunay = marks.delaunay;
        Ok(Self::new(marks, task.tabulate(delaunay.cell_count(), |index| index < delaunay.finite_cells())?))
    }

    /// Relabels cells until the skin is a manifold without crumbs. If no cell is left, the solid is the
    /// convex hull.
    pub fn into_skin(mut self, task: Task) -> Result<Skin> {
        let delaunay = self.marks.delaunay;
        let strayed = self.strayed(task.part(0.0, 0.2))?;
        pinches::remove(task.part(0.2, 0.6), &mut self, |vertex| strayed[vertex as usize].load(Relaxed))?;
        if !self.inside.contains(&true) {
            self.inside[..delaunay.finite_cells()].fill(true);
        }
        let mut facets = self.facets(task.part(0.6, 0.8))?;
        if self.remove_crumbs(task.part(0.8, 0.8), &facets)? {
            facets.retain(|&facet| self.is_skin(facet));
        }
        let mut faces = task.part(0.8, 1.0).gather(facets.len(), |index, faces| {
            if self.marks.is_face(facets[index]) { faces.push(delaunay.triangle(facets[index])) } else { Ok(()) }
        })?;
        let added = facets.len() - faces.len();
        faces.reserve(added)?;
        facets
            .iter()
            .filter(|&&facet| !self.marks.is_face(facet))
            .try_for_each(|&facet| faces.push(delaunay.triangle(facet)))?;
        Ok(Skin { faces, added, inside: self.inside })
    }

    #[inline]
    pub(super) fn is_skin(&self, facet: Facet) -> bool {
        self.inside[facet.cell().index()] != self.inside[self.marks.delaunay.mirror(facet).cell().index()]
    }

    /// The inner sides of the skin's triangles.
    fn facets(&self, task: Task) -> Result<Buffer<Facet>> {
        task.gather(self.marks.delaunay.finite_cells(), |index, found| {
            let facets = (0..4).map(|corner| CellId::new(index).facet(corner));
            if self.inside[index] {
                facets.filter(|&facet| self.is_skin(facet)).try_for_each(|facet| found.push(facet))
            } else {
                Ok(())
            }
        })
    }

    /// For each point, whether the skin and the surface differ at it.
    fn strayed(&self, task: Task) -> Result<Buffer<AtomicBool>> {
        let delaunay = self.marks.delaunay;
        let strayed = task.tabulate(self.marks.points.len(), |_| AtomicBool::new(false))?;
        task.gather::<()>(delaunay.finite_cells(), |index, _| {
            for facet in (0..4).map(|corner| CellId::new(index).facet(corner)) {
                if self.is_skin(facet) != self.marks.is_face(facet) {
                    delaunay.triangle(facet).iter().for_each(|&vertex| strayed[vertex as usize].store(true, Relaxed));
                }
            }
            Ok(())
        })?;
        Ok(strayed)
    }

    /// Removes the specks and fills the bubbles among the parts of a manifold skin. Says whether it had any.
    fn remove_crumbs(&mut self, task: Task, facets: &[Facet]) -> Result<bool> {
        let (marks, delaunay) = (self.marks, self.marks.delaunay);
        let mut parts = task.tabulate(marks.points.len(), |vertex| vertex as u32)?;
        let mut follows = task.tabulate(marks.points.len(), |vertex| marks.is_good(vertex as u32))?;
        for &facet in facets {
            task.check()?;
            let corners = delaunay.triangle(facet);
            let roots = corners.map(|vertex| root(&mut parts, vertex));
            roots.iter().for_each(|&root| parts[root as usize] = roots[0].min(roots[1]).min(roots[2]));
            if !marks.is_face(facet) {
                corners.iter().for_each(|&vertex| follows[vertex as usize] = false);
            }
        }
        let (mut sizes, mut supported) = (task.filled(parts.len(), 0u32)?, task.filled(parts.len(), false)?);
        for &facet in facets {
            let corners = delaunay.triangle(facet);
            let part = root(&mut parts, corners[0]) as usize;
            sizes[part] += 1;
            supported[part] |= corners.iter().any(|&vertex| follows[vertex as usize]);
        }
        let least = CRUMB_SHARE * f64::from(sizes.iter().copied().max().unwrap_or_default());
        let is_crumb = |part: usize| sizes[part] > 0 && !supported[part] && f64::from(sizes[part]) < least;
        if !(0..sizes.len()).any(is_crumb) {
            return Ok(false);
        }
        let turned = parities(task, delaunay, |facet| {
            self.is_skin(facet) && is_crumb(root(&mut parts, delaunay.triangle(facet)[0]) as usize)
        })?;
        self.inside.iter_mut().zip(turned.iter()).for_each(|(inside, turned)| *inside ^= turned);
        Ok(true)
    }
}

/// For each cell, whether an odd number of walls lies between it and infinity. The walls form closed surfaces.
pub(super) fn parities(
    task: Task,
    delaunay: &Delaunay,
    mut is_wall: impl FnMut(Facet) -> bool,
) -> Result<Buffer<bool>> {
    let (mut odd, mut seen) = (task.filled(delaunay.cell_count(), false)?, task.filled(delaunay.cell_count(), false)?);
    let mut pending = task.collect([CellId::new(delaunay.cell_count() - 1)])?;
    while let Some(cell) = pending.pop() {
        task.check()?;
        for beyond in delaunay.neighbors(cell) {
            if !std::mem::replace(&mut seen[beyond.cell().index()], true) {
                odd[beyond.cell().index()] = odd[cell.index()] != is_wall(beyond);
                pending.push(beyond.cell())?;
            }
        }
    }
    Ok(odd)
}

/// The least member of a disjoint set.
#[inline]
pub(super) fn root(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        parents[member as usize] = parents[parents[member as usize] as usize];
        member = parents[member as usize];
    }
    member
}
