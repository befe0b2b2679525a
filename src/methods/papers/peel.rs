//! Peel (Dey, Li, Ramos and Wenger 2009).

use std::cmp::Reverse;

use super::alpha;
use super::filtered::{Ending, Filtered};
use super::simplices::{HalfEdge, Simplices, TriangleId};
use super::steps::{ALPHA, CANDIDATES, VORONOI};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Point;
use crate::geometry::triangles::dihedral_cosine;
use crate::methods::Sample;
use crate::options::Options;
use crate::runtime::{Buffer, Heap, Task};

/// A dihedral angle is of the large kind when its cosine is below this. In a sliver each is near 0 or π.
const LARGE_ANGLE_COSINE: f64 = -0.5;

/// The edges of a tetrahedron, each as the two corners that are not on it. The edge opposite comes as far
/// from the end of the list as this one from the start.
const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

const NO_TETRAHEDRON: u32 = u32::MAX;

/// Takes the α-complex, and peels its tetrahedra top-down.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    let plan = task.plan(&[VORONOI, ALPHA, CANDIDATES]);
    let voronoi = sample.voronoi(plan.step(VORONOI))?;
    let alpha2 = match options.alpha {
        Some(alpha) => (alpha / sample.cloud.unit).powi(2).min(f64::MAX),
        None if options.as_published => alpha::published(plan.step(ALPHA), &sample.cloud)?,
        None => sample.alpha2(task, || alpha::choose(plan.step(ALPHA), &sample.cloud, voronoi))?,
    };
    let complex = alpha::complex(plan.step(CANDIDATES), voronoi, alpha2)?;
    let mut filtered = Filtered::new(sample, options, complex, Ending::Complex, top_down);
    filtered.if_not_manifold = format!(
        "Alpha is {:.6}: a wall or a gap there is too thin for it, or the surface is creased, noisy or unevenly sampled",
        alpha2.sqrt() * sample.cloud.unit
    );
    if let Some(alpha) = options.alpha {
        filtered.keeps_holes = true;
        filtered.if_empty = format!("no triangle fits in a ball of radius {alpha}; raise alpha, or leave it unset");
    }
    Ok(filtered)
}

/// What every method makes of a flat cloud, which has no poles.
pub(super) fn filter_flat(task: Task, sample: &Sample, options: &Options) -> Result<Filtered> {
    filter(task, sample, &Options { as_published: options.as_published, ..Options::with_method(options.method) })
}

/// Peels tetrahedra until none is free (section 3.4). Those that are stuck stay in the complex.
///
/// The paper allows any order. Taking the largest triangles first leaves those nearest to the surface.
pub(super) fn top_down(task: Task, sample: &Sample, simplices: &mut Simplices) -> Result<()> {
    let mut linked = Tetrahedra::new(task, &sample.cloud.points, simplices)?;
    simplices.all_or_nothing(task, |simplices| {
        let mut free = Heap::new(task);
        let mut changed = task.collect(0..simplices.tetrahedra.len() as u32)?;
        loop {
            while let Some(tetrahedron) = changed.pop() {
                task.check()?;
                if let Some(edge) = linked.free_top_edge(simplices, tetrahedron) {
                    free.push((Reverse(size(simplices, edge)), tetrahedron))?;
                }
            }
            let Some((_, tetrahedron)) = free.pop() else { break };
            task.check()?;
            if let Some(edge) = linked.free_top_edge(simplices, tetrahedron) {
                linked.collapse(simplices, tetrahedron, edge, &mut changed)?;
            }
        }
        Ok(())
    })?;
    let mut tetrahedra = linked.tetrahedra.iter();
    simplices.tetrahedra.retain(|_| tetrahedra.next().is_some_and(|tetrahedron| !tetrahedron.peeled));
    Ok(())
}

/// A number that grows with the empty balls of the two triangles on an edge.
fn size(simplices: &Simplices, [a, b]: [HalfEdge; 2]) -> u64 {
    (simplices.ball2(a.triangle()) + simplices.ball2(b.triangle())).to_bits()
}

#[derive(Clone, Copy)]
struct Tetrahedron {
    /// The face opposite each corner.
    faces: [TriangleId; 4],
    /// A bit for each of [`EDGES`] that has a large dihedral angle.
    top_edges: u8,
    peeled: bool,
}

/// The tetrahedra of a complex, linked with its triangles.
struct Tetrahedra {
    tetrahedra: Buffer<Tetrahedron>,
    on_triangle: Buffer<[u32; 2]>,
}

impl Tetrahedra {
    fn new(task: Task, points: &[Point], simplices: &Simplices) -> Result<Self> {
        let link = |[a, b, c, d]: [u32; 4]| {
            let face = |corners| simplices.find(corners);
            let faces = [face([b, c, d])?, face([a, c, d])?, face([a, b, d])?, face([a, b, c])?];
            let pair = |edge: usize| EDGES[edge].map(|corner| [a, b, c, d][corner]);
            let is_top = |edge: usize| {
                let ([a, b], [c, d], at) = (pair(5 - edge), pair(edge), |vertex: u32| &points[vertex as usize]);
                dihedral_cosine(at(a.min(b)), at(a.max(b)), at(c), at(d)) < LARGE_ANGLE_COSINE
            };
            let top_edges = (0..6).map(|edge| u8::from(is_top(edge)) << edge).sum();
            Some(Tetrahedron { faces, top_edges, peeled: false })
        };
        let found = task.tabulate(simplices.tetrahedra.len(), |index| link(simplices.tetrahedra[index]))?;
        let mut linked = Self {
            tetrahedra: task.with_capacity(found.len())?,
            on_triangle: task.filled(simplices.numbers(), [NO_TETRAHEDRON; 2])?,
        };
        for (index, tetrahedron) in found.iter().enumerate() {
            task.check()?;
            let tetrahedron = tetrahedron
                .ok_or_else(|| Error::new(ErrorKind::Internal, "a tetrahedron of the complex lacks a face"))?;
            for face in tetrahedron.faces {
                let slots = &mut linked.on_triangle[face.index()];
                *slots = [index as u32, slots[0]];
            }
            linked.tetrahedra.push(tetrahedron)?;
        }
        Ok(linked)
    }

    /// An edge with a large angle that lies on the tetrahedron's own two triangles alone, as their sides.
    fn free_top_edge(&self, simplices: &Simplices, tetrahedron: u32) -> Option<[HalfEdge; 2]> {
        let Tetrahedron { faces, top_edges, peeled } = self.tetrahedra[tetrahedron as usize];
        let corners = simplices.tetrahedra[tetrahedron as usize];
        (0..6)
            .filter(|edge| !peeled && top_edges >> edge & 1 == 1)
            .map(|edge| EDGES[edge])
            .map(|[i, j]| [simplices.side_facing(faces[i], corners[j]), simplices.side_facing(faces[j], corners[i])])
            .filter(|&[side, _]| simplices.others(side).nth(1).is_none())
            .max_by_key(|&edge| size(simplices, edge))
    }

    /// Removes a tetrahedron with the two triangles on its free edge, and notes the tetrahedra that this
    /// may free.
    fn collapse(
        &mut self,
        simplices: &mut Simplices,
        tetrahedron: u32,
        edge: [HalfEdge; 2],
        changed: &mut Buffer<u32>,
    ) -> Result<()> {
        self.tetrahedra[tetrahedron as usize].peeled = true;
        for side in edge {
            simplices.remove(side.triangle());
        }
        for side in edge.into_iter().flat_map(HalfEdge::siblings) {
            let mut left = simplices.others(side);
            if let (Some(first), Some(_), None) = (left.next(), left.next(), left.next()) {
                let around = self.on_triangle[first.triangle().index()];
                changed.extend(around.into_iter().filter(|&other| other != NO_TETRAHEDRON && other != tetrahedron))?;
            }
        }
        Ok(())
    }
}
