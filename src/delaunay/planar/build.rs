//! Cuts the points in halves, down to twos and threes, and merges back up.

use std::cmp::Ordering;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::edges::{Edge, Edges, Link, SLOTS_A_VERTEX};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Point;
use crate::geometry::exact::turn_in_plan;
use crate::runtime::{Buffer, Step, Task, select_by, sort_by};

/// Edges are numbered in 32 bits.
const MAX_POINTS: usize = u32::MAX as usize / SLOTS_A_VERTEX;

/// Fewer points than this are triangulated by one thread.
const PARALLEL_POINTS: usize = 1 << 13;

const PLACES: Step = Step::new("places", 1);
const TRIANGLES: Step = Step::new("planar triangulation", 5);

/// The triangulation, as the neighbors of each point. Of points exactly above one another it has only the lowest.
pub(crate) struct Planar {
    links: Buffer<Link>,
    /// An edge from each point. On the hull it is the one with the outside on its right.
    firsts: Buffer<Edge>,
    is_on_hull: Buffer<bool>,
}

/// A point's place in plan.
#[derive(Clone, Copy)]
struct Site {
    place: [f64; 2],
    index: u32,
}

impl Planar {
    /// Triangulates distinct points.
    pub fn new(task: Task, points: &[Point]) -> Result<Self> {
        if points.len() > MAX_POINTS {
            let message = format!("{} points are more than the {MAX_POINTS} that a terrain can hold", points.len());
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        let plan = task.plan(&[PLACES, TRIANGLES]);
        let mut sites = lowest_sites(plan.step(PLACES), points)?;
        let mut links = task.filled(SLOTS_A_VERTEX * sites.len(), Link::UNUSED)?;
        let mut previous = task.filled(links.len(), Edge::NONE)?;
        let edges = &mut Edges::new(points, &mut links, &mut previous);
        let hull = in_parallel(plan.step(TRIANGLES), edges, &mut sites, &AtomicUsize::new(0))?;
        drop((sites, previous));

        let (mut firsts, mut is_on_hull) = (task.filled(points.len(), Edge::NONE)?, task.filled(points.len(), false)?);
        for (slot, link) in (0..).zip(links.iter()).filter(|(_, link)| link.origin != Link::UNUSED.origin) {
            firsts[link.origin as usize] = Edge(slot);
        }
        let mut edge = hull;
        while let origin = links[edge.0 as usize].origin as usize
            && !is_on_hull[origin]
        {
            (firsts[origin], is_on_hull[origin]) = (edge, true);
            edge = links[edge.twin().0 as usize].next;
        }
        Ok(Self { links, firsts, is_on_hull })
    }

    /// The neighbors of a point, counter-clockwise, each with whether the outside follows it.
    #[inline]
    pub fn around(&self, point: u32) -> impl Iterator<Item = (u32, bool)> + '_ {
        let (first, is_on_hull) = (self.firsts[point as usize], self.is_on_hull[point as usize]);
        let link = |edge: Edge| self.links[edge.0 as usize];
        let after = move |edge: &Edge| Some(link(*edge).next).filter(|&next| next != first);
        let edges = std::iter::successors(Some(first).filter(|&edge| edge != Edge::NONE), after);
        edges.map(move |edge| (link(edge.twin()).origin, is_on_hull && link(edge).next == first))
    }
}

/// The lowest point at each place. Fails unless they span the plane.
fn lowest_sites(task: Task, points: &[Point]) -> Result<Buffer<Site>> {
    let mut sites = task.tabulate(points.len(), |at| Site { place: [points[at].x, points[at].y], index: at as u32 })?;
    task.sort_by(&mut sites, &|a, b| order::<0>(a.place, b.place))?;
    let point = |site: &Site| &points[site.index as usize];
    sites.dedup_by(|site, kept| {
        if site.place == kept.place && point(site).z < point(kept).z {
            *kept = *site;
        }
        site.place == kept.place
    });
    if sites.windows(3).all(|run| turn_in_plan(point(&run[0]), point(&run[1]), point(&run[2])).is_eq()) {
        let message = "seen from above, all points lie on one line; a terrain has its heights in z";
        return Err(Error::new(ErrorKind::Collinear, message));
    }
    Ok(sites)
}

/// Orders places along an axis, and then across it.
#[inline(always)]
fn order<const AXIS: usize>(a: [f64; 2], b: [f64; 2]) -> Ordering {
    let axis = if a[AXIS] == b[AXIS] { 1 - AXIS } else { AXIS };
    if a[axis] < b[axis] {
        Ordering::Less
    } else if a[axis] > b[axis] {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// `done` counts the sites that have been triangulated.
fn in_parallel(task: Task, edges: &mut Edges, sites: &mut [Site], done: &AtomicUsize) -> Result<Edge> {
    let count = sites.len();
    if count < PARALLEL_POINTS {
        edges.offer_all();
        let hull = in_turn(task, edges, sites)?;
        task.advance(done.fetch_add(count, Relaxed) + count, edges.points.len());
        return Ok(hull);
    }
    task.check()?;
    let (axis, [low, high]) = halve(sites);
    let [mut low_edges, mut high_edges] = edges.split(low.len());
    let (left, right) =
        task.join(|| in_parallel(task, &mut low_edges, low, done), || in_parallel(task, &mut high_edges, high, done));
    for unused in [low_edges.unused, high_edges.unused] {
        edges.offer_from(unused);
    }
    merge(task, edges, axis, left?, right?)
}

fn in_turn(task: Task, edges: &mut Edges, sites: &mut [Site]) -> Result<Edge> {
    if sites.len() <= 3 {
        sort_by(sites, |a, b| order::<0>(a.place, b.place));
        return Ok(edges.join_few(sites[0].index, sites[1].index, sites.get(2).map(|site| site.index)));
    }
    let (axis, [low, high]) = halve(sites);
    let (left, right) = (in_turn(task, edges, low)?, in_turn(task, edges, high)?);
    merge(task, edges, axis, left, right)
}

/// Cuts the sites across the axis along which they reach further.
fn halve(sites: &mut [Site]) -> (usize, [&mut [Site]; 2]) {
    let (mut low, mut high) = (sites[0].place, sites[0].place);
    for site in sites.iter() {
        for axis in 0..2 {
            low[axis] = if site.place[axis] < low[axis] { site.place[axis] } else { low[axis] };
            high[axis] = if site.place[axis] > high[axis] { site.place[axis] } else { high[axis] };
        }
    }
    let (axis, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), sites.len() / 2);
    if axis == 0 {
        select_by(sites, half, |a, b| order::<0>(a.place, b.place));
    } else {
        select_by(sites, half, |a, b| order::<1>(a.place, b.place));
    }
    (axis, sites.split_at_mut(half).into())
}

fn merge(task: Task, edges: &mut Edges, axis: usize, left: Edge, right: Edge) -> Result<Edge> {
    if axis == 0 {
        edges.merge(task, left, right, |a, b| order::<0>([a.x, a.y], [b.x, b.y]).is_lt())
    } else {
        edges.merge(task, left, right, |a, b| order::<1>([a.x, a.y], [b.x, b.y]).is_lt())
    }
}
