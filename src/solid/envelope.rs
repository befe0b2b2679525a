//! The faces between a solid and the rest.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::labels::{Solid, parities};
use super::pinches;
use crate::delaunay::kernel::{CellId, Facet};
use crate::error::Result;
use crate::runtime::{Buffer, Task};
use crate::surface::crumbs::Sizes;

/// A part that follows the surface around none of its points is a crumb, unless it has this share of the
/// faces of the largest part.
const CRUMB_SHARE: f64 = 0.1;

/// A closed surface: a manifold, unless it is [bare](Solid::into_bare_envelope).
#[derive(Debug)]
pub(crate) struct Envelope {
    /// In no fixed order, but for those at the end, which are not faces of the marked surface.
    pub faces: Buffer<[u32; 3]>,
    /// The number of those.
    pub added: usize,
    /// Whether each cell is inside it.
    pub inside: Buffer<bool>,
}

impl Solid<'_> {
    /// Relabels cells until the envelope is a manifold without crumbs. If no cell is left, the solid is the
    /// convex hull.
    pub fn into_envelope(mut self, task: Task) -> Result<Envelope> {
        let delaunay = self.marks.delaunay;
        let strayed = self.strayed(task)?;
        pinches::remove(task, &mut self, |vertex| strayed[vertex as usize].load(Relaxed))?;
        if !self.inside.contains(&true) {
            self.inside[..delaunay.finite_cells()].fill(true);
        }
        let mut facets = self.facets(task)?;
        if self.remove_crumbs(task, &facets)? {
            facets.retain(|&facet| self.is_envelope(facet));
        }
        self.with_facets(task, &facets)
    }

    fn with_facets(self, task: Task, facets: &[Facet]) -> Result<Envelope> {
        let delaunay = self.marks.delaunay;
        let mut faces = task.gather(facets.len(), |index, faces| {
            if self.marks.is_face(facets[index]) { faces.push(delaunay.triangle(facets[index])) } else { Ok(()) }
        })?;
        let added = facets.len() - faces.len();
        faces.reserve(added)?;
        facets
            .iter()
            .filter(|&&facet| !self.marks.is_face(facet))
            .try_for_each(|&facet| faces.push(delaunay.triangle(facet)))?;
        Ok(Envelope { faces, added, inside: self.inside })
    }

    /// The envelope as it stands, pinches and all.
    pub fn into_bare_envelope(self, task: Task) -> Result<Envelope> {
        let facets = self.facets(task)?;
        self.with_facets(task, &facets)
    }

    /// The inner sides of the envelope's triangles.
    fn facets(&self, task: Task) -> Result<Buffer<Facet>> {
        task.gather(self.marks.delaunay.finite_cells(), |index, found| {
            let facets = (0..4).map(|corner| CellId::new(index).facet(corner));
            if self.inside[index] {
                facets.filter(|&facet| self.is_envelope(facet)).try_for_each(|facet| found.push(facet))
            } else {
                Ok(())
            }
        })
    }

    /// For each point, whether the envelope and the surface differ at it.
    fn strayed(&self, task: Task) -> Result<Buffer<AtomicBool>> {
        let delaunay = self.marks.delaunay;
        let strayed = task.tabulate(self.marks.points.len(), |_| AtomicBool::new(false))?;
        task.gather::<()>(delaunay.finite_cells(), |index, _| {
            for facet in (0..4).map(|corner| CellId::new(index).facet(corner)) {
                if self.is_envelope(facet) != self.marks.is_face(facet) {
                    delaunay.triangle(facet).iter().for_each(|&vertex| strayed[vertex as usize].store(true, Relaxed));
                }
            }
            Ok(())
        })?;
        Ok(strayed)
    }

    /// Removes the specks and fills the bubbles among the parts of a manifold envelope. Says whether it had any.
    fn remove_crumbs(&mut self, task: Task, facets: &[Facet]) -> Result<bool> {
        let (marks, delaunay) = (self.marks, self.marks.delaunay);
        let sizes = Sizes::new(task, marks.points.len(), facets.iter().map(|&facet| delaunay.triangle(facet)))?;
        let mut follows = task.tabulate(marks.points.len(), |vertex| marks.is_good(vertex as u32))?;
        let added = facets.iter().filter(|&&facet| !marks.is_face(facet));
        added.flat_map(|&facet| delaunay.triangle(facet)).for_each(|vertex| follows[vertex as usize] = false);
        let support = sizes.count(task, (0..follows.len() as u32).filter(|&vertex| follows[vertex as usize]))?;
        let least = CRUMB_SHARE * f64::from(sizes.of_parts.iter().map(|size| size.faces).max().unwrap_or_default());
        let is_crumb =
            |part: usize| support[part] == 0 && (1.0..least).contains(&f64::from(sizes.of_parts[part].faces));
        if !(0..support.len()).any(is_crumb) {
            return Ok(false);
        }
        let is_wall = |facet| self.is_envelope(facet) && is_crumb(sizes.part(delaunay.triangle(facet)[0]));
        let turned = parities(task, delaunay, is_wall)?;
        self.inside.iter_mut().zip(turned.iter()).for_each(|(inside, turned)| *inside ^= turned);
        Ok(true)
    }
}
