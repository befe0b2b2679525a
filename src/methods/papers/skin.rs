//! The boundary of a union of big balls, and its smooth skin (Dey and Goswami 2004, section 5.2).

use super::big_balls::BigBalls;
use super::blends::{Blend, Blends};
use super::carving::Carving;
use super::restricted_delaunay::restrict;
use super::steps::{BIG_BALLS, COCONE, CROSSINGS, SKIN};
use super::tight_cocone;
use super::union::{Ray, Union};
use crate::cloud::{Cloud, Entry, Nearest, in_unit};
use crate::error::Result;
use crate::geometry::triangles::longest_side2;
use crate::geometry::{Face, Point, lexicographic};
use crate::methods::{Ball, Candidates, Extraction, Sample};
use crate::options::{Method, Options, Side};
use crate::runtime::{Buffer, Task};

/// The shrink factor s for inner balls. The blends of a large ball with small ones at its surface stand out from it by
/// about (1 − s) / 4 of its radius, so a low factor swells the whole shape.
const SHRINK: f64 = 0.95;

/// A ray starts this many times its scale from the surface, or at the center of a smaller ball.
const DEPTH: f64 = 2.0;

/// The rays in one job.
const RAYS_A_JOB: usize = 1 << 8;

/// Marks one side's big balls, samples the boundary of their union or its skin, and meshes that sample.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Skin> {
    let plan = task.plan(&[BIG_BALLS, CROSSINGS, SKIN, COCONE]);
    let big = BigBalls::separate(plan.step(BIG_BALLS), sample, options)?;
    let union = Union::new(task, &big, options.side)?;
    let triangles = restrict(plan.step(CROSSINGS), &union)?.triangles;
    let shrink = options.shrink.unwrap_or(if options.side == Side::Inner { SHRINK } else { 1.0 });
    let blends = (shrink < 1.0).then(|| Blends::new(task, &big, shrink)).transpose()?;
    let on_skin = sample_skin(plan.step(SKIN), &sample.cloud, &union, blends.as_ref(), &triangles)?;
    let mut carving = tight_cocone::filter(plan.step(COCONE), &on_skin, &Options::with_method(Method::Skin))?;
    carving.balls = big.read_out(task)?;
    Ok(Skin(carving))
}

/// Sends a ray out through each vertex and each face of the restricted triangulation, and keeps where it leaves.
fn sample_skin(task: Task, cloud: &Cloud, union: &Union, blends: Option<&Blends>, faces: &[Face]) -> Result<Sample> {
    let kept = &union.kept.cloud;
    // Each target is a corner, the way from it to the place that is aimed at, and the size of the faces there.
    let mut targets = task.tabulate(kept.len(), |point| (point as u32, Point::zeros(), 0.0_f64))?;
    for &face @ [a, b, c] in faces {
        task.check()?;
        let size = longest_side2(&kept.points, face).sqrt();
        face.iter().for_each(|&corner| targets[corner as usize].2 = targets[corner as usize].2.max(size));
        targets.push((a, (kept.point(b) - kept.point(a) + (kept.point(c) - kept.point(a))) / 3.0, size))?;
    }
    targets.retain(|&(.., size)| size > 0.0);

    let jobs = task.paced().map(targets.chunks(RAYS_A_JOB), |targets| {
        let (mut entries, mut near, mut blend) = (task.buffer(), Nearest::default(), Blend::default());
        for &(corner, aim, size) in targets {
            task.check()?;
            let ray = ray_through(union, corner, aim, size);
            let Some(t) = union.exit(&ray, f64::INFINITY, &mut near) else { continue };
            let t = blends.map_or(t, |blends| blends.exit(&ray, t, &mut blend));
            let place = (ray.anchor + ray.offset(t)).map(|coordinate| cloud.precision.round(coordinate * cloud.unit));
            let Some(point) = in_unit(place.into(), cloud.unit) else { continue };
            cloud.nearest(&point, 1, &mut near);
            entries.push(Entry { point, source: cloud.sources[near[0].index as usize] })?;
        }
        Ok(entries)
    })?;
    let entries = task.collect(jobs.iter().flat_map(|job| job.iter().copied()))?;
    let mut on_skin = Cloud::from_entries(task, entries, cloud.unit, cloud.precision, cloud.census)?;
    on_skin.census = cloud.census;
    Ok(Sample::new(on_skin))
}

/// The ray from within the largest ball at `corner` through `aim`, which is given from that corner.
fn ray_through(union: &Union, corner: u32, aim: Point, scale: f64) -> Ray {
    let larger = |a: &Point, b: &Point| a.norm_squared().total_cmp(&b.norm_squared()).then_with(|| lexicographic(a, b));
    let center = union.centers_from(corner, scale).max_by(larger).unwrap_or_default();
    let start = center.cap_magnitude(DEPTH * scale);
    Ray { anchor: union.kept.cloud.point(corner), start, direction: (aim - start).normalize(), scale }
}

/// The skin's vertices are new, so it has no simplices on the input's points.
#[derive(Debug)]
pub(crate) struct Skin(Carving);

impl Candidates for Skin {
    fn cloud(&self) -> &Cloud {
        self.0.cloud()
    }

    fn peel(&mut self, task: Task) -> Result<()> {
        self.0.peel(task)
    }

    fn extract(&self, task: Task, options: &Options) -> Result<Extraction<'_>> {
        let faces = task.collect(self.0.extract(task, &Options::default())?.surface.faces())?;
        Extraction::of_faces(task, self.cloud(), &faces, options)
    }

    fn triangles(&self, task: Task) -> Result<Buffer<Face>> {
        Ok(task.buffer())
    }

    fn balls(&self) -> (&[Ball], &[Ball]) {
        self.0.balls()
    }
}
