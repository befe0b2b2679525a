//! All that the last pass needs to know of a share. Its size follows the seam's, not the share's.

use super::Share;
use super::contract::Contraction;
use super::edges::{Edge, Rank};
use super::measure::{Fragment, measure};
use crate::error::Result;
use crate::geometry::{Aabb, Face, Point, scramble};
use crate::runtime::{Buffer, Forest, Parent, Task};

/// A share, contracted.
#[derive(Debug)]
pub(crate) struct Graph {
    pub fragments: Buffer<Fragment>,
    pub links: Buffer<Link>,
    /// The vertices on the seam, on the tile's side and on the other, each in the share's order.
    pub own: Buffer<Terminal>,
    pub borrowed: Buffer<Borrowed>,
    /// The number of stretches of boundary that touch the seam.
    pub rims: u32,
    /// See [`Contraction::swept`].
    pub swept: bool,
}

/// An edge that a tile could not settle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub rank: Rank,
    pub ids: [u64; 2],
    pub fragments: [u32; 2],
    pub flipped: bool,
}

/// A vertex that several tiles know.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal {
    pub id: u64,
    /// A hash of the faces around it, on which those tiles must agree.
    pub star: u64,
    /// Its fragment, and whether that winds against the direction that its neighbors' ids give.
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

impl Graph {
    /// The graph of a tile with no faces.
    pub fn empty(task: Task) -> Self {
        let (fragments, links, own, borrowed) = (task.buffer(), task.buffer(), task.buffer(), task.buffer());
        Self { fragments, links, own, borrowed, rims: 0, swept: true }
    }

    /// The graph, and for each vertex its fragment and whether its ring runs against that. The label of a vertex with
    /// no face, or in the halo beyond the seam, means nothing. Each face that was `added` starts at an owned corner.
    pub fn new(
        task: Task,
        share: Share,
        added: &[Face],
        sweep: bool,
        viewpoint: Option<Point>,
    ) -> Result<(Self, Buffer<Parent>)> {
        let (surface, seam) = (share.surface, share.seam(task)?);
        let mut calm = share.inner(task, &seam)?;
        let Contraction { parents: mut labels, left, swept } = Contraction::new(task, share, &seam, &calm, sweep)?;
        let mut graph = Self { swept, ..Self::empty(task) };
        let mut later = seam.iter().peekable();
        Forest::new(&mut labels).into_labels(|root| {
            let number = graph.fragments.len() as u32;
            while later.next_if(|&&vertex| vertex < root).is_some() {}
            if (share.owns(root) || later.peek() == Some(&&root)) && !surface.ring(root).0.is_empty() {
                graph.fragments.push(Fragment::at(surface.point(root)))?;
            }
            Ok(number)
        })?;
        graph.links = task.tabulate(left.len(), |at| {
            let (rank, Edge { ends, flipped }) = left[at];
            let ([a, b], ids) = (ends.map(|end| labels[end as usize]), ends.map(|end| share.id(end)));
            Link { rank, ids, fragments: [a.index(), b.index()], flipped: flipped ^ a.flipped() ^ b.flipped() }
        })?;
        // With no seam and no twist all vertices are calm. A sweep may turn a part over at any.
        let is_plain = seam.is_empty() && left.is_empty();
        if is_plain || swept {
            calm.fill(is_plain);
        }
        measure(task, share, &labels, &calm, viewpoint, &mut graph.fragments)?;
        for face in added.iter().filter(|&&face| surface.has_face(face)) {
            graph.fragments[labels[face[0] as usize].index() as usize].faces_added += 1;
        }
        graph.add_terminals(task, share, &labels, &seam)?;
        Ok((graph, labels))
    }

    /// Lists the seam's vertices, and counts the boundary loops that do not reach them.
    fn add_terminals(&mut self, task: Task, share: Share, labels: &[Parent], seam: &[u32]) -> Result<()> {
        // Every vertex on a boundary is edited, so these sets are of slots.
        let surface = share.surface;
        let mut parents = Forest::singletons(task, surface.edited_vertices().len())?;
        let mut numbers = task.filled(parents.len(), Terminal::INTERIOR)?;
        let mut stretches = Forest::new(&mut parents);
        let own_rim = || surface.rim_vertices().filter(|&vertex| share.owns(vertex));
        for vertex in own_rim() {
            let ring = surface.ring(vertex).0;
            for end in [ring[0], ring[ring.len() - 1]] {
                stretches.join(surface.slot(vertex), surface.slot(end.vertex()), false);
            }
        }
        for &vertex in seam {
            let (ring, point, label) = (surface.ring(vertex), surface.point(vertex), labels[vertex as usize]);
            let mut rim = Terminal::INTERIOR;
            if !ring.is_closed() {
                let number = &mut numbers[stretches.root(surface.slot(vertex))];
                if *number == Terminal::INTERIOR {
                    (*number, self.rims) = (self.rims, self.rims + 1);
                }
                rim = *number;
            }
            let (id, star) = (share.id(vertex), star(share, vertex));
            let terminal = Terminal { id, star, label: label.flipped_if(runs_backward(share, vertex)), rim };
            if share.owns(vertex) {
                self.own.push(terminal)?;
                continue;
            }
            let lengths = ring.0.iter().map(|spoke| (surface.point(spoke.vertex()) - point).norm());
            self.borrowed.push(Borrowed { terminal, point, spacing: lengths.sum::<f64>() / ring.0.len() as f64 })?;
            let bounds = &mut self.fragments[label.index() as usize].bounds;
            *bounds = bounds.union(&Aabb::at(point));
        }
        for (vertex, slot) in own_rim().map(|vertex| (vertex, surface.slot(vertex))) {
            if stretches.root(slot) == slot as usize && numbers[slot as usize] == Terminal::INTERIOR {
                self.fragments[labels[vertex as usize].index() as usize].loops += 1;
            }
        }
        Ok(())
    }
}

/// A hash of the ids and places of the corners of the faces at `vertex`, whichever way its ring runs.
fn star(share: Share, vertex: u32) -> u64 {
    let corner = |vertex: u32| {
        let bits = share.surface.cloud.points[vertex as usize].iter().map(|coordinate| coordinate.to_bits());
        bits.fold(scramble(share.id(vertex)), |hash, bits| scramble(hash ^ bits))
    };
    let faces = share.surface.ring(vertex).links().map(|[a, b]| scramble(corner(a).wrapping_add(corner(b))));
    faces.fold(corner(vertex) ^ u64::from(share.surface.is_edited(vertex)), u64::wrapping_add)
}

/// Two tiles may hold one ring in opposite directions. The ids around its least id tell them apart.
fn runs_backward(share: Share, vertex: u32) -> bool {
    let (ring, id) = (share.surface.ring(vertex), |vertex: u32| share.id(vertex));
    (0..ring.0.len()).min_by_key(|&at| id(ring.0[at].vertex())).is_some_and(|least| {
        let [before, after] = ring.wings(least).map(|wing| wing.map(id));
        before > after
    })
}
