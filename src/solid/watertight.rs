//! Closes a mesh into a solid.
//!
//! The mesh marks the Delaunay tetrahedra at its points as in or out. A minimum cut then finds the solid
//! that best keeps to those marks while adding the least area, so a hole gets a tight cap on its own rim.

use super::cut::cheapest_solid;
use super::{Envelope, Marks, Solid};
use crate::cloud::Cloud;
use crate::cloud::flatness::is_flat;
use crate::delaunay::kernel::Delaunay;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::triangles::{area_vector, longest_side2};
use crate::geometry::{Face, Point};
use crate::runtime::{Buffer, Task};

pub(crate) const REMEDY: &str = "turn watertight off to get the open surface";

/// A new face only redraws the surface if no edge of it is more than this many times as long as the
/// longest that the mesh had at its corners.
const REDRAWN_EDGE: f64 = 1.5;

/// A mesh with fewer faces is too coarse to tell whether it has an inside. Its solid is never refused.
const FEWEST_FACES: usize = 100;

/// The least share of a mesh's area that its solid has to show.
const LEAST_KEPT: f64 = 0.5;

/// A solid is only a doubled sheet when caps make up more than this share of its area, and on average it is
/// thinner than the points' spacing.
const DOUBLING_CAPS: f64 = 0.25;

/// Fails with `NoVolume` if the points lie in one plane, exactly or up to rounding.
pub(crate) fn require_volume(cloud: &Cloud, remedy: &str) -> Result<()> {
    if is_flat(&cloud.points) { Err(no_volume(cloud.len(), remedy)) } else { Ok(()) }
}

pub(crate) fn no_volume(points: usize, remedy: &str) -> Error {
    Error::new(
        ErrorKind::NoVolume,
        format!("all {points} points lie in one plane, so they enclose no volume; {remedy}"),
    )
}

/// The envelope of the cheapest solid that follows `faces`, with the caps last, and their number. Faces that are
/// not Delaunay are redrawn. Without faces it is the convex hull.
///
/// # Errors
/// `NoVolume` if the cloud is flat.
pub(crate) fn close(task: Task, cloud: &Cloud, delaunay: &Delaunay, faces: &[Face]) -> Result<(Envelope, usize)> {
    if delaunay.is_flat() {
        return Err(no_volume(cloud.len(), REMEDY));
    }
    let marks = Marks::new(task, &cloud.points, delaunay, faces)?;
    let mut envelope = cheapest_solid(task, &marks, faces)?.into_envelope(task)?;
    // A few faces on a few points can mark a solid that leaves most of the others out.
    if faces.len() < FEWEST_FACES && envelope.faces.len() < delaunay.infinite_cells() {
        envelope = Solid::hull(task, &marks)?.into_envelope(task)?;
    }

    let fans = fans(task, cloud, faces)?;
    let is_cap = |face: &Face| {
        let corners = face.map(|corner| fans[corner as usize]);
        let longest2 = corners.iter().map(|corner| corner.longest2).fold(0.0, f64::max);
        !corners.iter().any(Fan::is_whole) || longest_side2(&cloud.points, *face) > REDRAWN_EDGE.powi(2) * longest2
    };
    let first_added = envelope.faces.len() - envelope.added;
    let added = &mut envelope.faces[first_added..];
    let mut first_cap = 0;
    for index in 0..added.len() {
        if !is_cap(&added[index]) {
            added.swap(first_cap, index);
            first_cap += 1;
        }
    }
    let caps = envelope.added - first_cap;
    Ok((envelope, caps))
}

/// Fails if a closed mesh, of wound `faces` and `caps`, has lost most of the `open` one or has only given it a back.
pub(crate) fn require_inside(task: Task, points: &[Point], open: &[Face], faces: &[Face], caps: &[Face]) -> Result<()> {
    if open.len() < FEWEST_FACES {
        return Ok(());
    }
    let origin = points[open[0][0] as usize];
    let sum = |faces| Extent::of(task, points, faces, &origin);
    let (open_area, kept, added) = (sum(open)?.area, sum(faces)?, sum(caps)?);
    let (area, volume) = (kept.area + added.area, (kept.volume + added.volume).abs());
    let (thickness, spacing) = (2.0 * volume / area, (2.0 * kept.area / faces.len() as f64).sqrt());
    let cause = if kept.area < LEAST_KEPT * open_area {
        let share = (100.0 * kept.area / open_area) as u32;
        format!("the surface is too open or broken to have an inside: a solid would show only {share}% of it")
    } else if added.area > DOUBLING_CAPS * area && thickness < spacing {
        "the surface is a sheet with no inside: a solid would be thinner than the spacing of the points".into()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::NoVolume, format!("{cause}; {REMEDY}")))
}

/// Sums over some faces.
#[derive(Default)]
struct Extent {
    area: f64,
    /// Signed.
    volume: f64,
}

impl Extent {
    fn of(task: Task, points: &[Point], faces: &[Face], origin: &Point) -> Result<Self> {
        faces.iter().try_fold(Self::default(), |sum, &face| {
            task.check()?;
            let (normal, offset) = (area_vector(points, face), points[face[0] as usize] - origin);
            Ok(Self { area: sum.area + normal.norm() / 2.0, volume: sum.volume + normal.dot(&offset) / 6.0 })
        })
    }
}

/// What the faces at one point add up to.
#[derive(Clone, Copy, Default)]
struct Fan {
    /// Their longest squared edge.
    longest2: f64,
    /// The exclusive or of their other corners. Each comes twice, but for the two ends of an open fan.
    ends: u32,
}

impl Fan {
    fn is_whole(&self) -> bool {
        self.longest2 > 0.0 && self.ends == 0
    }
}

fn fans(task: Task, cloud: &Cloud, faces: &[Face]) -> Result<Buffer<Fan>> {
    let mut fans = task.filled(cloud.len(), Fan::default())?;
    for &face @ [a, b, c] in faces {
        task.check()?;
        let longest2 = longest_side2(&cloud.points, face);
        for corner in face {
            let fan = &mut fans[corner as usize];
            fan.longest2 = fan.longest2.max(longest2);
            fan.ends ^= a ^ b ^ c ^ corner;
        }
    }
    Ok(fans)
}
