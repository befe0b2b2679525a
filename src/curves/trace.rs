//! All steps in one call.

use super::{CurveOptions, Curves, fuse, mend, section};
use crate::cloud::{Entry, PointTree, Sorted, unit_of};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Point;
use crate::methods::papers::curve_crust::{self, Crust};
use crate::points::Points;
use crate::runtime::{Buffer, Context, Stage, Step, Task};

const CUT: Step = Step::new("cut", 2);
const CRUST: Step = Step::new("crust", 6);
const FUSED_CRUST: Step = Step::new("crust of the fused points", 2);
const LINES: Step = Step::new("lines", 1);

/// A crust is tangled when more than one point in this many is an end or a branch.
const POINTS_TO_A_FLAW: usize = 50;

/// Traces the outlines of points in a plane, or of a slice through a cloud.
///
/// ```
/// use isopeel::{Context, CurveOptions, trace_curves};
///
/// let turn = |step: i32| (f64::from(step) * std::f64::consts::TAU / 40.0).sin_cos();
/// let circle: Vec<[f64; 3]> = (0..40).map(turn).map(|(y, x)| [x, y, 0.0]).collect();
/// let curves = trace_curves(&Context::new(), circle.as_slice(), &CurveOptions::default())?;
/// assert!(curves.lines().map(|line| (line.vertices.len(), line.closed)).eq([(40, true)]));
/// # Ok::<(), isopeel::Error>(())
/// ```
///
/// # Errors
/// [`TooFewPoints`](ErrorKind::TooFewPoints) for an empty slice, and [`NoSurface`](ErrorKind::NoSurface) when the
/// points lie near no plane, or no line is left.
pub fn trace_curves<'a>(context: &Context, points: impl Into<Points<'a>>, options: &CurveOptions) -> Result<Curves> {
    let positions = points.into().positions;
    Task::run(context, Stage::Filter, |task| {
        options.validate()?;
        let (plan, unit) = (task.plan(&[CUT, CRUST, FUSED_CRUST, LINES]), unit_of(positions));
        let (frame, entries) = section::cut(plan.step(CUT), positions, unit, options.slice)?;
        let mut row = Row::new(plan.step(CRUST), entries)?;
        let length = match options.thin {
            Some(length) => Some(length / unit),
            None if options.as_published || !row.is_tangled(task)? => None,
            None => fuse::noise_length(task, &row.points, &row.tree)?,
        };
        if let Some(length) = length {
            row = Row::new(plan.step(FUSED_CRUST), fuse::fuse(task, &row.entries, &row.points, &row.tree, length)?)?;
        }

        let (task, max_edge) = (plan.step(LINES), options.max_edge.map(|length| length / unit));
        let Row { entries, points, mut crust, .. } = row;
        crust
            .edges
            .retain(|&[a, b]| max_edge.is_none_or(|most| (points[a as usize] - points[b as usize]).norm() <= most));
        let edges = if options.as_published { crust.edges } else { mend::mend(task, &points, &crust, max_edge)? };
        let curves = Curves::chain(task, frame, unit, &entries, &edges, options.min_part.unwrap_or(0) as usize)?;
        if curves.vertices().is_empty() {
            let message = "no line is left: the points are too few, or thin, max_edge or min_part is too strict";
            return Err(Error::new(ErrorKind::NoSurface, message));
        }
        Ok(curves)
    })
}

/// Distinct points in the order of their tree, and their crust.
struct Row {
    entries: Buffer<Entry>,
    points: Buffer<Point>,
    tree: PointTree,
    crust: Crust,
}

impl Row {
    fn new(task: Task, mut entries: Buffer<Entry>) -> Result<Self> {
        let sorted = Sorted::distinct(task, &mut entries)?;
        entries.iter_mut().enumerate().for_each(|(at, entry)| *entry = sorted.entry(at));
        let Sorted { points, tree, .. } = sorted;
        Ok(Self { crust: curve_crust::filter(task, &points)?, entries, points, tree })
    }

    fn is_tangled(&self, task: Task) -> Result<bool> {
        let mut degrees = task.filled(self.points.len(), 0_u32)?;
        self.crust.edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
        Ok(POINTS_TO_A_FLAW * degrees.iter().filter(|&&degree| degree != 2).count() > degrees.len())
    }
}
