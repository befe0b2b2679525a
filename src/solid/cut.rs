//! The solid that costs the least, by a minimum cut (push-relabel: Goldberg and Tarjan 1988).
//!
//! A solid pays for the area of its envelope where that is no face of the surface, and for each mark that it
//! overrules. Costs are integers, and of the cheapest solids the smallest is unique, so the order of the
//! cells does not show in it.

use super::{Areas, Marks, Solid};
use crate::delaunay::kernel::CellId;
use crate::error::Result;
use crate::runtime::{Buffer, Task};

/// A point marks about 13 cells on each side. Overruling one mark costs the point's share of the surface's
/// area divided by this, so a sheet can pay for caps of about three times its own area.
const MARKS_TO_AN_AREA: i64 = 4;

/// The number or height of a node that there is none of.
const NONE: u32 = u32::MAX;

/// `faces` are the surface that made the marks.
pub(crate) fn cheapest_solid<'a>(task: Task, marks: &'a Marks, faces: &[[u32; 3]]) -> Result<Solid<'a>> {
    let (delaunay, areas) = (marks.delaunay, Areas::new(marks.points, marks.delaunay));
    let prices = prices(task, marks.points.len(), areas, faces)?;
    let votes = |cell: CellId| if delaunay.is_infinite(cell) { -4 } else { marks.votes(cell).iter().sum::<i8>() };
    let mut inside = task.tabulate(delaunay.cell_count(), |index| votes(CellId::new(index)) > 0)?;
    // A cell whose four corners agree is settled.
    let open = task.gather(delaunay.finite_cells(), |index, open| {
        if votes(CellId::new(index)).abs() < 4 { open.push(CellId::new(index)) } else { Ok(()) }
    })?;
    let mut numbers = task.filled(delaunay.cell_count(), NONE)?;
    (0..).zip(open.iter()).for_each(|(number, cell)| numbers[cell.index()] = number);

    let nodes = task.tabulate(open.len(), |number| {
        let cell = open[number];
        let mut node = Node { excess: 0, room: [0; 4], back: [NONE; 4], height: 0, queued: false };
        let corners = delaunay.vertices(cell).into_iter().zip(marks.votes(cell));
        node.excess = corners.map(|(vertex, vote)| -i128::from(vote) * i128::from(prices[vertex as usize])).sum();
        for (corner, beyond) in delaunay.neighbors(cell).into_iter().enumerate() {
            let cost = if marks.is_face(beyond) { 0 } else { areas.of_facet(beyond) };
            match numbers[beyond.cell().index()] {
                NONE => node.excess += i128::from(if inside[beyond.cell().index()] { -cost } else { cost }),
                number => (node.room[corner], node.back[corner]) = (cost, number << 2 | beyond.corner() as u32),
            }
        }
        node
    })?;
    let mut network = Network { nodes };
    network.saturate(task)?;
    open.iter().zip(network.nodes.iter()).for_each(|(cell, node)| inside[cell.index()] = node.height != NONE);
    Ok(Solid::new(marks, inside))
}

/// For each point, what it costs to overrule one of its marks.
fn prices(task: Task, points: usize, areas: Areas, faces: &[[u32; 3]]) -> Result<Buffer<i64>> {
    let shares = task.tabulate(faces.len(), |index| areas.of(faces[index]) / (3 * MARKS_TO_AN_AREA))?;
    let mut prices = task.filled(points, 1i64)?;
    for (face, &share) in faces.iter().zip(shares.iter()) {
        face.iter().for_each(|&corner| prices[corner as usize] = prices[corner as usize].saturating_add(share));
    }
    Ok(prices)
}

/// A cell whose label is open. Flow runs from out to in.
struct Node {
    /// The flow that it has to pass on or, if negative, can still absorb.
    excess: i128,
    /// What more can flow through each face.
    room: [i64; 4],
    /// For each face, four times the number of the node beyond it, plus that node's corner.
    back: [u32; 4],
    /// At most the steps to a node that can absorb.
    height: u32,
    queued: bool,
}

struct Network {
    nodes: Buffer<Node>,
}

impl Network {
    /// Pushes all the flow that can be absorbed. Then the nodes with a height are the inside of the cut.
    fn saturate(&mut self, task: Task) -> Result<()> {
        let (mut active, mut next) = (task.buffer(), task.buffer());
        loop {
            self.measure_heights(task, &mut active)?;
            if active.is_empty() {
                return Ok(());
            }
            // Heights go stale as edges fill, and measuring them costs about as much as this many steps.
            let mut budget = self.nodes.len() / 2 + 1;
            while budget > 0 && !active.is_empty() {
                for &number in active.iter() {
                    task.check()?;
                    self.discharge(number as usize, &mut next)?;
                }
                budget = budget.saturating_sub(active.len());
                active.truncate(0);
                std::mem::swap(&mut active, &mut next);
            }
        }
    }

    /// Pushes a node's excess downhill, and raises the node if some is left.
    fn discharge(&mut self, number: usize, active: &mut Buffer<u32>) -> Result<()> {
        let mut lowest = NONE;
        for corner in 0..4 {
            let Node { excess, room, back, height, .. } = self.nodes[number];
            if room[corner] == 0 || excess == 0 {
                continue;
            }
            let beyond = &mut self.nodes[back[corner] as usize >> 2];
            if beyond.height >= height {
                lowest = lowest.min(beyond.height);
                continue;
            }
            let flow = excess.min(room[corner].into());
            beyond.excess += flow;
            beyond.room[back[corner] as usize & 3] += flow as i64;
            if beyond.excess > 0 && !std::mem::replace(&mut beyond.queued, true) {
                active.push(back[corner] >> 2)?;
            }
            self.nodes[number].excess -= flow;
            self.nodes[number].room[corner] -= flow as i64;
        }
        let node = &mut self.nodes[number];
        if node.excess > 0 {
            node.height = lowest.saturating_add(1);
        }
        node.queued = node.excess > 0 && node.height != NONE;
        if node.queued { active.push(number as u32) } else { Ok(()) }
    }

    /// Sets each height exactly, and lists the nodes that have an excess and a way to pass it on.
    fn measure_heights(&mut self, task: Task, active: &mut Buffer<u32>) -> Result<()> {
        let mut reached = task.buffer();
        for (number, node) in self.nodes.iter_mut().enumerate() {
            (node.height, node.queued) = (if node.excess < 0 { 0 } else { NONE }, false);
            if node.excess < 0 {
                reached.push(number as u32)?;
            }
        }
        active.truncate(0);
        let mut next = 0;
        while let Some(&number) = reached.get(next) {
            task.check()?;
            let Node { back, height, .. } = self.nodes[number as usize];
            for back in back.into_iter().filter(|&back| back != NONE) {
                let beyond = &mut self.nodes[back as usize >> 2];
                if beyond.height == NONE && beyond.room[back as usize & 3] > 0 {
                    (beyond.height, beyond.queued) = (height + 1, beyond.excess > 0);
                    reached.push(back >> 2)?;
                    if beyond.queued {
                        active.push(back >> 2)?;
                    }
                }
            }
            next += 1;
        }
        Ok(())
    }
}
