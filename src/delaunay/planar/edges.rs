//! A plane graph, as the edges around each vertex.

use crate::geometry::Point;

/// An edge with a direction. Its twin differs in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge(pub u32);

impl Edge {
    pub const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Where an edge starts, and the next edge counter-clockwise around that vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub origin: u32,
    pub next: Edge,
}

impl Link {
    pub const UNUSED: Self = Self { origin: u32::MAX, next: Edge::NONE };
}

/// A plane graph has fewer than three edges for each vertex, and each has two directions.
pub(super) const SLOTS_A_VERTEX: usize = 6;

/// The slots of some consecutive vertices, which one thread may edit.
pub(super) struct Edges<'a> {
    pub points: &'a [Point],
    links: &'a mut [Link],
    /// The next edge clockwise. Only building needs it.
    previous: &'a mut [Edge],
    /// The number of the first slot.
    first: u32,
    /// The first of the unused slots, each of which leads to the next.
    pub unused: Edge,
}

impl<'a> Edges<'a> {
    /// All slots, none of them yet on offer.
    pub fn new(points: &'a [Point], links: &'a mut [Link], previous: &'a mut [Edge]) -> Self {
        Self { points, links, previous, first: 0, unused: Edge::NONE }
    }

    /// The slots of the first `vertices`, and those of the rest.
    pub fn split(&mut self, vertices: usize) -> [Edges<'_>; 2] {
        let (at, points, unused) = (SLOTS_A_VERTEX * vertices, self.points, Edge::NONE);
        let (links, previous) = (self.links.split_at_mut(at), self.previous.split_at_mut(at));
        [
            Edges { points, links: links.0, previous: previous.0, first: self.first, unused },
            Edges { points, links: links.1, previous: previous.1, first: self.first + at as u32, unused },
        ]
    }

    /// Puts every slot on offer.
    pub fn offer_all(&mut self) {
        (0..self.links.len() as u32 / 2).rev().for_each(|pair| self.offer(Edge(self.first + 2 * pair)));
    }

    /// Takes over the slots that a part did not use.
    pub fn offer_from(&mut self, mut unused: Edge) {
        while unused != Edge::NONE {
            let next = self.next(unused);
            self.offer(unused);
            unused = next;
        }
    }

    #[inline(always)]
    fn offer(&mut self, edge: Edge) {
        self.links[self.slot(edge)] = Link { next: self.unused, ..Link::UNUSED };
        self.links[self.slot(edge.twin())] = Link::UNUSED;
        self.unused = edge;
    }

    #[inline(always)]
    fn slot(&self, edge: Edge) -> usize {
        (edge.0 - self.first) as usize
    }

    #[inline(always)]
    pub fn origin(&self, edge: Edge) -> u32 {
        self.links[self.slot(edge)].origin
    }

    #[inline(always)]
    pub fn start(&self, edge: Edge) -> &'a Point {
        &self.points[self.origin(edge) as usize]
    }

    #[inline(always)]
    pub fn end(&self, edge: Edge) -> &'a Point {
        self.start(edge.twin())
    }

    #[inline(always)]
    pub fn next(&self, edge: Edge) -> Edge {
        self.links[self.slot(edge)].next
    }

    #[inline(always)]
    pub fn previous(&self, edge: Edge) -> Edge {
        self.previous[self.slot(edge)]
    }

    /// A new edge between two vertices. At each it comes next after the given edge, or is the only one.
    #[inline(always)]
    pub fn add(&mut self, from: (u32, Option<Edge>), to: (u32, Option<Edge>)) -> Edge {
        let edge = self.unused;
        self.unused = self.next(edge);
        self.attach(edge, from);
        self.attach(edge.twin(), to);
        edge
    }

    #[inline(always)]
    fn attach(&mut self, edge: Edge, (origin, after): (u32, Option<Edge>)) {
        let (before, next) = after.map_or((edge, edge), |before| (before, self.next(before)));
        self.links[self.slot(edge)].origin = origin;
        self.chain(before, edge);
        self.chain(edge, next);
    }

    /// A new edge from the end of `a` to the start of `b`, across the face on the left of both.
    #[inline(always)]
    pub fn connect(&mut self, a: Edge, b: Edge) -> Edge {
        self.add((self.origin(a.twin()), Some(self.previous(a.twin()))), (self.origin(b), Some(b)))
    }

    #[inline(always)]
    pub fn remove(&mut self, edge: Edge) {
        self.chain(self.previous(edge), self.next(edge));
        self.chain(self.previous(edge.twin()), self.next(edge.twin()));
        self.offer(edge);
    }

    #[inline(always)]
    fn chain(&mut self, edge: Edge, next: Edge) {
        self.links[self.slot(edge)].next = next;
        self.previous[self.slot(next)] = edge;
    }
}
