//! All that the last pass needs to know of a tile. Its size follows the seam's, not the tile's.

use super::contract::Contraction;
use super::{Measure, Parent, Rank, Sheet};
use crate::error::Result;
use crate::extract::forest::Forest;
use crate::extract::measure::add_face;
use crate::extract::parts::Edge;
use crate::extract::surface::Surface;
use crate::geometry::{Aabb, Point, scramble};
use crate::runtime::{Buffer, Task, ranges};

/// A tile's sheet, contracted.
#[derive(Debug)]
pub(crate) struct Graph {
    pub patches: Buffer<Patch>,
    pub links: Buffer<Link>,
    /// The vertices on the seam, on the tile's side and on the other, each in the sheet's order.
    pub own: Buffer<Terminal>,
    pub borrowed: Buffer<Borrowed>,
    /// The number of stretches of boundary that touch the seam.
    pub rims: u32,
    /// See [`Contraction::swept`].
    pub swept: bool,
}

/// Vertices that are known to be in one part, and to share a winding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    /// One of them.
    pub root: Point,
    pub bounds: Aabb,
    /// Of the vertices and faces that the tile owns, about `root`.
    pub measure: Measure,
    pub faces_added: usize,
    /// The boundary loops that do not touch the seam.
    pub loops: usize,
}

/// An edge that a tile could not settle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub rank: Rank,
    pub ids: [u64; 2],
    pub patches: [u32; 2],
    pub flipped: bool,
}

/// A vertex that several tiles know.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal {
    pub id: u64,
    /// A hash of the faces around it, on which those tiles must agree.
    pub star: u64,
    /// Its patch, and whether that winds against the direction that its neighbours' ids give.
    pub label: Parent,
    /// The stretch of boundary that it is on, or [`Terminal::INTERIOR`].
    pub rim: u32,
}

impl Terminal {
    pub const INTERIOR: u32 = u32::MAX;
}

/// A terminal of another tile's, with the place to look at again if that tile sees it otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Borrowed {
    pub terminal: Terminal,
    pub point: Point,
    /// The mean length of its edges.
    pub spacing: f64,
}

impl Patch {
    fn at(root: Point) -> Self {
        Self { root, bounds: Aabb::at(root), measure: Measure::default(), faces_added: 0, loops: 0 }
    }

    /// Takes in a patch with any root, which may be wound the other way.
    pub(super) fn absorb(&mut self, other: &Self, flipped: bool) {
        let (mut measure, shift) = (other.measure, other.root - self.root);
        measure.volume += shift.dot(&measure.normal);
        measure.moment += shift * (3.0 * measure.area);
        if flipped {
            (measure.normal, measure.volume, measure.votes) = (-measure.normal, -measure.volume, -measure.votes);
        }
        self.measure.add(&measure);
        self.bounds = self.bounds.union(&other.bounds);
        self.faces_added += other.faces_added;
        self.loops += other.loops;
    }
}

impl Graph {
    /// The graph of a tile with no faces.
    pub fn empty(task: Task) -> Self {
        let (patches, links, own, borrowed) = (task.buffer(), task.buffer(), task.buffer(), task.buffer());
        Self { patches, links, own, borrowed, rims: 0, swept: true }
    }

    /// The graph, and for each vertex its patch and whether its ring runs against that patch. The label of a
    /// vertex with no face, or in the halo beyond the seam, means nothing.
    pub fn new(task: Task, sheet: &Sheet, sweep: bool, viewpoint: Option<Point>) -> Result<(Self, Buffer<Parent>)> {
        let (surface, seam) = (sheet.surface(task)?, sheet.seam(task)?);
        let Contraction { parents: mut labels, left, swept, .. } =
            Contraction::new(task.part(0.0, 0.6), sheet, &surface, &seam, sweep)?;
        let mut graph = Self { swept, ..Self::empty(task) };

        // Parents are lower than their children, so one ascending pass labels every vertex.
        let mut on_seam = seam.iter().peekable();
        for vertex in 0..labels.len() as u32 {
            let (parent, is_on_seam) = (labels[vertex as usize], on_seam.next_if_eq(&&vertex).is_some());
            labels[vertex as usize] = if parent.index() == vertex {
                let label = Parent::new(graph.patches.len() as u32, false);
                if is_on_seam || (sheet.owns(vertex) && !surface.ring(vertex).0.is_empty()) {
                    graph.patches.push(Patch::at(surface.point(vertex)))?;
                }
                label
            } else {
                labels[parent.index() as usize].flipped_if(parent.flipped())
            };
        }
        graph.links = task.tabulate(left.len(), |at| {
            let (rank, Edge { ends, flipped }) = left[at];
            let [a, b] = ends.map(|end| labels[end as usize]);
            let ids = ends.map(|end| sheet.ids[end as usize]);
            Link { rank, ids, patches: [a.index(), b.index()], flipped: flipped ^ a.flipped() ^ b.flipped() }
        })?;
        graph.measure(task.part(0.6, 1.0), sheet, &surface, &labels, viewpoint)?;
        graph.add_terminals(task, sheet, &surface, &labels, &seam)?;
        Ok((graph, labels))
    }

    fn measure(
        &mut self,
        task: Task,
        sheet: &Sheet,
        surface: &Surface,
        labels: &[Parent],
        viewpoint: Option<Point>,
    ) -> Result<()> {
        let runs = task.map(ranges(labels.len(), 1 << 13), |vertices| {
            let mut runs: Buffer<(u32, Patch)> = task.buffer();
            for vertex in vertices.map(|vertex| vertex as u32).filter(|&vertex| sheet.owns(vertex)) {
                let (Some(last), label) = (surface.ring(vertex).0.last(), labels[vertex as usize]) else { continue };
                if runs.last().is_none_or(|run| run.0 != label.index()) {
                    runs.push((label.index(), Patch::at(self.patches[label.index() as usize].root)))?;
                }
                let at = runs.len() - 1;
                let Patch { root, bounds, measure, .. } = &mut runs[at].1;
                *bounds = bounds.union(&Aabb::at(surface.point(vertex)));
                measure.vertices += 1;
                measure.rim_edges += usize::from(last.gap());
                for [a, b, c] in sheet.faces_led_by(vertex) {
                    add_face(measure, surface, if label.flipped() { [a, c, b] } else { [a, b, c] }, root, viewpoint);
                }
            }
            Ok(runs)
        })?;
        runs.iter()
            .flat_map(|runs| runs.iter())
            .for_each(|(patch, run)| self.patches[*patch as usize].absorb(run, false));
        sheet.added.iter().for_each(|face| self.patches[labels[face[0] as usize].index() as usize].faces_added += 1);
        Ok(())
    }

    /// Lists the seam's vertices, and counts the boundary loops that do not reach them.
    fn add_terminals(
        &mut self,
        task: Task,
        sheet: &Sheet,
        surface: &Surface,
        labels: &[Parent],
        seam: &[u32],
    ) -> Result<()> {
        let mut parents = task.tabulate(labels.len(), |vertex| Parent::new(vertex as u32, false))?;
        let mut stretches = Forest { first: 0, parents: &mut parents };
        let own_rim = || surface.rim_vertices().filter(|&vertex| sheet.owns(vertex));
        for vertex in own_rim() {
            let ring = surface.ring(vertex).0;
            stretches.join(vertex, ring[0].vertex(), false);
            stretches.join(vertex, ring[ring.len() - 1].vertex(), false);
        }
        let mut numbers = task.filled(labels.len(), Terminal::INTERIOR)?;
        for &vertex in seam {
            let (ring, point, label) = (surface.ring(vertex), surface.point(vertex), labels[vertex as usize]);
            let rim = &mut numbers[stretches.find(vertex).index() as usize];
            if !ring.is_closed() && *rim == Terminal::INTERIOR {
                *rim = self.rims;
                self.rims += 1;
            }
            let (id, star) = (sheet.ids[vertex as usize], star(sheet, vertex));
            let terminal = Terminal { id, star, label: label.flipped_if(runs_backward(sheet, vertex)), rim: *rim };
            if sheet.owns(vertex) {
                self.own.push(terminal)?;
                continue;
            }
            let lengths = ring.0.iter().map(|spoke| (surface.point(spoke.vertex()) - point).norm());
            self.borrowed.push(Borrowed { terminal, point, spacing: lengths.sum::<f64>() / ring.0.len() as f64 })?;
            let bounds = &mut self.patches[label.index() as usize].bounds;
            *bounds = bounds.union(&Aabb::at(point));
        }
        for vertex in own_rim() {
            if stretches.find(vertex).index() == vertex && numbers[vertex as usize] == Terminal::INTERIOR {
                self.patches[labels[vertex as usize].index() as usize].loops += 1;
            }
        }
        Ok(())
    }
}

/// A hash of the ids and places of the corners of the faces at `vertex`, whichever way its ring runs.
fn star(sheet: &Sheet, vertex: u32) -> u64 {
    let corner = |vertex: u32| {
        let bits = sheet.cloud.points[vertex as usize].iter().map(|coordinate| coordinate.to_bits());
        bits.fold(scramble(sheet.ids[vertex as usize]), |hash, bits| scramble(hash ^ bits))
    };
    let faces = sheet.rings.ring(vertex).links().map(|[a, b]| scramble(corner(a).wrapping_add(corner(b))));
    faces.fold(corner(vertex) ^ u64::from(sheet.vertices[vertex as usize].edited), u64::wrapping_add)
}

/// Two tiles may hold one ring in opposite directions. The ids around its least id tell them apart.
fn runs_backward(sheet: &Sheet, vertex: u32) -> bool {
    let (ring, id) = (sheet.rings.ring(vertex), |vertex: u32| sheet.ids[vertex as usize]);
    (0..ring.0.len()).min_by_key(|&at| id(ring.0[at].vertex())).is_some_and(|least| {
        let [before, after] = ring.wings(least).map(|wing| wing.map(id));
        before > after
    })
}
