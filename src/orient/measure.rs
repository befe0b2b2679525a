//! The sums over each part's faces that decide which way it faces.

use super::Share;
use crate::cloud::Cloud;
use crate::error::Result;
use crate::geometry::triangles::turned_if;
use crate::geometry::{Aabb, Face, Point};
use crate::runtime::{Buffer, Parent, Task, ranges};
use crate::surface::Surface;
use crate::surface::flat::Flat;

/// An open part is a shell, with its convex side out, when the volume that it spans about its centroid
/// is above this share of its area to the power 3/2. A sphere has 0.09, a tube 0.1 or so, and hills 0.01.
const SHELL_VOLUME: f64 = 0.03;

/// An open part is nearly level when its plan has this share of its area, as with slopes of 37°. It is then ground,
/// however hollow: a lake bed or a quarry. Half a ball has 0.5.
const LEVEL_PLAN: f64 = 0.8;

/// The vertices whose faces are listed before they are summed.
const BATCH: u32 = 256;

/// Sums over faces, in one winding, about a root vertex.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measure {
    pub vertices: usize,
    pub faces: usize,
    pub rim_edges: usize,
    /// Twice the area.
    pub area: f64,
    /// The normals, each twice as long as its face's area.
    pub normal: Point,
    /// The centroids, each times six times its face's area.
    pub moment: Point,
    /// Six times the signed volume of the cone from the root.
    pub volume: f64,
    /// Faces that agree with the caller's normals, less those that do not.
    pub votes: i64,
    /// Faces that look at their sensor, less those that look away.
    pub seen: i64,
}

impl Measure {
    /// Whether the sensors saw one side of nearly all of it, as of a room. A viewpoint outside a solid sees a half.
    pub(super) fn was_seen(&self) -> bool {
        4 * self.seen.unsigned_abs() > 3 * self.faces as u64
    }

    /// Whether a part with nothing around it faces the wrong way.
    ///
    /// A part faces its sensors, or else away from the solid if it is closed. An open one follows the caller's normals;
    /// failing those, level ground faces up, a shell faces its convex side, and a sheet faces up the axis that it is
    /// most nearly normal to.
    pub(super) fn faces_inward(&self) -> bool {
        if self.rim_edges == 0 && !self.was_seen() {
            return self.volume < 0.0;
        }
        if self.seen != 0 {
            return self.seen < 0;
        }
        if self.votes != 0 {
            return self.votes < 0;
        }
        if self.normal.z.abs() >= LEVEL_PLAN * self.area {
            return self.normal.z < 0.0;
        }
        let (centroid, area) = (self.moment / (3.0 * self.area), self.area / 2.0);
        let volume = (self.volume - centroid.dot(&self.normal)) / 6.0;
        let is_sheet = self.normal.norm() > self.area / 4.0 && volume.abs() < SHELL_VOLUME * area * area.sqrt();
        if is_sheet { self.normal[self.normal.iamax()] < 0.0 } else { volume < 0.0 }
    }

    fn add(&mut self, other: &Self) {
        self.vertices += other.vertices;
        self.faces += other.faces;
        self.rim_edges += other.rim_edges;
        self.area += other.area;
        self.normal += other.normal;
        self.moment += other.moment;
        self.volume += other.volume;
        self.votes += other.votes;
        self.seen += other.seen;
    }
}

/// Vertices that are known to be in one part, and to share a winding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fragment {
    /// One of them.
    pub root: Point,
    pub bounds: Aabb,
    /// Of the vertices and faces that the tile owns, about `root`.
    pub measure: Measure,
    pub faces_added: usize,
    /// The boundary loops that do not touch the seam.
    pub loops: usize,
}

impl Fragment {
    pub(super) fn at(root: Point) -> Self {
        Self { root, bounds: Aabb::at(root), measure: Measure::default(), faces_added: 0, loops: 0 }
    }

    /// Takes in a fragment with any root, which may be wound the other way.
    pub(super) fn absorb(&mut self, other: &Self, flipped: bool) {
        let (mut measure, shift) = (other.measure, other.root - self.root);
        measure.volume += shift.dot(&measure.normal);
        measure.moment += shift * (3.0 * measure.area);
        if flipped {
            (measure.normal, measure.volume) = (-measure.normal, -measure.volume);
            (measure.votes, measure.seen) = (-measure.votes, -measure.seen);
        }
        self.measure.add(&measure);
        self.bounds = self.bounds.union(&other.bounds);
        self.faces_added += other.faces_added;
        self.loops += other.loops;
    }
}

/// Adds the share's own vertices and faces to their `fragments`. The sums are grouped the same way at any thread
/// count. `calm` is as for [`Share::list_faces`].
pub(super) fn measure(
    task: Task,
    share: Share,
    labels: &[Parent],
    calm: &[bool],
    viewpoint: Option<Point>,
    fragments: &mut [Fragment],
) -> Result<()> {
    let surface = share.surface;
    let runs = task.map(ranges(labels.len(), 1 << 13), |vertices| {
        let (mut runs, mut faces, mut flat) = (task.buffer::<(usize, Fragment)>(), task.buffer(), Flat::new(task));
        let (mut first, end) = (vertices.start as u32, vertices.end as u32);
        let fragment = |vertex: u32| {
            let last = surface.ring(vertex).0.last().filter(|_| share.owns(vertex))?;
            Some((labels[vertex as usize].index() as usize, last.gap()))
        };
        while let Some((start, (number, _))) = (first..end).find_map(|vertex| Some((vertex, fragment(vertex)?))) {
            if runs.last().is_none_or(|run| run.0 != number) {
                runs.push((number, Fragment::at(fragments[number].root)))?;
            }
            let at = runs.len() - 1;
            let mut run = runs[at].1;
            first = start;
            while first < end.min(start + BATCH)
                && let Some((_, is_on_rim)) = fragment(first).filter(|own| own.0 == number)
            {
                run.bounds = run.bounds.union(&Aabb::at(surface.point(first)));
                run.measure.rim_edges += usize::from(is_on_rim);
                first += 1;
            }
            run.measure.vertices += (start..first).len();
            share.list_faces(task, start..first, calm, &mut flat, &mut faces)?;
            run.add_faces(surface, labels, &faces, viewpoint);
            runs[at].1 = run;
        }
        Ok(runs)
    })?;
    runs.iter().flat_map(|runs| runs.iter()).for_each(|(number, run)| fragments[*number].absorb(run, false));
    Ok(())
}

impl Fragment {
    /// Takes `faces`, each in the ring order of its first corner, into the sums.
    fn add_faces(&mut self, surface: &Surface, labels: &[Parent], faces: &[Face], viewpoint: Option<Point>) {
        let (cloud, root, mut sums) = (surface.cloud, self.root, self.measure);
        let (points, has_sides) = (&cloud.points[..], cloud.has_facing() || viewpoint.is_some());
        for face in faces.iter().map(|&face| turned_if(labels[face[0] as usize].flipped(), face)) {
            let (a, b, c) = (points[face[0] as usize], points[face[1] as usize], points[face[2] as usize]);
            let (offset, normal) = (a - root, (b - a).cross(&(c - a)));
            let area = normal.norm();
            sums.area += area;
            sums.normal += normal;
            sums.moment += (offset + (b - root) + (c - root)) * area;
            sums.volume += offset.dot(&normal);
            if has_sides {
                let [votes, seen] = votes(cloud, face, &normal, viewpoint);
                (sums.votes, sums.seen) = (sums.votes + votes, sums.seen + seen);
            }
        }
        self.measure = Measure { faces: sums.faces + faces.len(), ..sums };
    }
}

/// Whether a face's `normal` agrees with the caller's normals, and whether it looks at its sensor: 1, 0 or -1.
#[inline]
fn votes(cloud: &Cloud, face: Face, normal: &Point, viewpoint: Option<Point>) -> [i64; 2] {
    let vote = |outward: Point| i64::from(outward.dot(normal) > 0.0) - i64::from(outward.dot(normal) < 0.0);
    let sum =
        |channel: &Buffer<[f32; 3]>| face.iter().map(|&at| Point::from(channel[at as usize].map(f64::from))).sum();
    // The viewpoint of the extraction overrules that of the build, and not the points' own sensors.
    let is_overruled = cloud.census.sole_sensor.zip(viewpoint).is_some_and(|(built, now)| built != now);
    let is_own = |sight: &Point| *sight != Point::zeros() && !is_overruled;
    let sight = cloud.sights.as_ref().map(sum).filter(is_own).or(viewpoint.map(|at| at - cloud.point(face[0])));
    [cloud.normals.as_ref().map(sum).map_or(0, vote), sight.map_or(0, vote)]
}
