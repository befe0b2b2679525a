//! The calls that finish a mesh, and the order of their steps.

use std::ops::RangeInclusive;

use super::FinishOptions;
use super::caps::smooth_caps;
use super::draft::Draft;
use super::face_index::FaceIndex;
use super::sharpen::sharpen;
use super::simplify::{Simplifier, Tolerance, deviation, refit};
use super::texture::texture;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Mesh, Report, Warning, WarningKind};
use crate::points::Vectors;
use crate::runtime::{Context, Stage, Step, Task};
use crate::surface::validity;

const SHARPEN: Step = Step::new("sharpen", 12);
const CAPS: Step = Step::new("smooth caps", 2);
const SIMPLIFY: Step = Step::new("simplify", 9);
const LEVELS: Step = Step::new("fit and measure", 3);

/// The texels along a side of a texture. The most is what current graphics cards take.
const TEXTURE_SIZES: RangeInclusive<u32> = 16..=16384;

impl Mesh {
    /// This mesh with its creases rebuilt, its caps smoothed, or fewer faces. The result is valid, has the same
    /// topology, and has no texture. [`Report::deviation`] tells how far simplifying has moved it.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) when an option is out of range, or when no tolerance is
    /// given and the mesh needs more faces than `max_faces`.
    pub fn finish(&self, context: &Context, options: &FinishOptions) -> Result<Self> {
        let mut levels = self.levels_of_detail(context, options, &[])?;
        Ok(levels.remove(0))
    }

    /// What [`finish`](Self::finish) gives, and then a mesh for each of the falling `budgets` of faces. Each level is
    /// made from the one before, so all take little longer than one.
    ///
    /// # Errors
    /// Those of [`finish`](Self::finish), also when the budgets do not fall from `max_faces`.
    pub fn levels_of_detail(&self, context: &Context, options: &FinishOptions, budgets: &[usize]) -> Result<Vec<Self>> {
        Task::run(context, Stage::Finish, |task| {
            options.validate()?;
            let first = options.max_faces.unwrap_or(usize::MAX);
            let budgets: Vec<usize> = [first].into_iter().chain(budgets.iter().copied()).collect();
            if !budgets.is_sorted_by(|a, b| a > b) || budgets.contains(&0) {
                return Err(invalid("each level of detail must have fewer faces than the one before, and at least 1"));
            }
            let simplifies = options.max_faces.is_some() || options.tolerance.is_some() || budgets.len() > 1;
            let wanted =
                [(SHARPEN, options.sharpen), (CAPS, options.smooth_caps), (SIMPLIFY, simplifies), (LEVELS, true)];
            let steps: Vec<Step> =
                wanted.into_iter().filter_map(|(step, is_wanted)| is_wanted.then_some(step)).collect();
            let plan = task.plan(&steps);

            let (mut shaped, mut flat) = (None, 0);
            if options.sharpen {
                shaped = Some(sharpen(plan.step(SHARPEN), &Draft::of(task, self)?, self.report.noise / self.unit)?);
            }
            if options.smooth_caps && self.cap_faces > 0 {
                let draft = shaped.map_or_else(|| Draft::of(task, self), Ok)?;
                (shaped, flat) = smooth_caps(plan.step(CAPS), &draft).map(|(draft, flat)| (Some(draft), flat))?;
            }
            let is_reshaped = shaped.is_some();
            let copy = || shaped.as_ref().map_or_else(|| Draft::of(task, self), |draft| draft.copy(task));
            let drafts = match options.tolerance {
                _ if !simplifies => vec![copy()?],
                None => self.simplified(plan.step(SIMPLIFY), &copy, None, &budgets)?,
                Some(length) => {
                    let (task, original) = (plan.step(SIMPLIFY), copy()?);
                    let index = FaceIndex::new(task, original.faces.len(), |face| original.triangle(face).bounds())?;
                    let tolerance = Tolerance { length: length / self.unit, original: &original, index: &index };
                    let goals =
                        if options.max_faces.is_some() { &budgets[..] } else { &[&[0], &budgets[1..]].concat() };
                    self.simplified(task, &copy, Some(tolerance), goals)?
                }
            };

            let (task, original) = (plan.step(LEVELS), shaped.map_or_else(|| Draft::of(task, self), Ok)?);
            let index_of =
                |draft: &Draft| FaceIndex::quick(task, draft.faces.len(), |face| draft.triangle(face).bounds());
            let index = index_of(&original)?;
            let input_index = is_reshaped.then(|| index_of(&Draft::of(task, self)?)).transpose()?;
            let level = |(level, mut draft): (usize, Draft)| {
                let mut moved = 0.0;
                if draft.faces.len() < original.faces.len() {
                    if level > 0 || options.tolerance.is_none() {
                        refit(task, &mut draft, &original)?;
                    }
                    moved = deviation(task, &draft, &original, &index)? * self.unit;
                }
                let mut mesh = draft.into_mesh(task, self, input_index.as_ref().unwrap_or(&index))?;
                mesh.report.deviation += moved;
                let warnings = &mut mesh.report.warnings;
                warnings.retain(|warning| !warning.kind().is_of_finishing());
                warnings.extend(flat_caps(flat, self.cap_faces));
                warnings.extend(over_budget(mesh.faces.len(), budgets[level]));
                validity::debug_mesh(&mesh.vertices, mesh.unit, &mesh.faces);
                Ok(mesh)
            };
            drafts.into_iter().enumerate().map(level).collect()
        })
    }

    /// The `original` at each of the `budgets`. The `tolerance` holds for the first, which may then keep more faces.
    fn simplified(
        &self,
        task: Task,
        original: &dyn Fn() -> Result<Draft>,
        tolerance: Option<Tolerance>,
        budgets: &[usize],
    ) -> Result<Vec<Draft>> {
        let mut simplifier = Simplifier::new(task, original, tolerance.is_none().then_some(budgets[0]))?;
        let level = |(level, &budget): (usize, &usize)| {
            let tolerance = tolerance.filter(|_| level == 0);
            simplifier.reduce(task, budget, tolerance)?;
            let left = simplifier.draft.faces.len();
            if left > budget && tolerance.is_none() {
                return Err(too_few(&self.report, budget, left));
            }
            simplifier.draft.copy(task)
        };
        budgets.iter().enumerate().map(level).collect()
    }

    /// This mesh with a [texture](Self::texture) of `size` texels a side, which shows the `colors` of `points`. Give
    /// it the whole cloud, and a light mesh keeps the cloud's fine color.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) when `size` is not from 16 to 16,384 or is too small for the
    /// mesh, or when there is not one color for each point.
    pub fn textured<'a>(
        &self,
        context: &Context,
        size: u32,
        points: impl Into<Vectors<'a>>,
        colors: &[[u8; 3]],
    ) -> Result<Self> {
        let points = points.into();
        Task::run(context, Stage::Finish, |task| {
            if !TEXTURE_SIZES.contains(&size) {
                let (least, most) = TEXTURE_SIZES.into_inner();
                return Err(invalid(format!("the texture's size is {size}, and must be from {least} to {most}")));
            }
            if colors.is_empty() || colors.len() != points.len() {
                let (colors, points) = (colors.len(), points.len());
                return Err(invalid(format!(
                    "a texture needs a color for each point, and there are {colors} for {points}"
                )));
            }
            Ok(Self {
                texture: Some(texture(task, &Draft::of(task, self)?, size, points, colors)?),
                vertices: self.vertices.clone(),
                sources: task.collect(self.sources.iter().copied())?,

                fates: task.collect(self.fates.iter().copied())?,
                fused: task.collect(self.fused.iter().copied())?,
                faces: task.collect(self.faces.iter().copied())?,
                loop_vertices: task.collect(self.loop_vertices.iter().copied())?,
                loop_starts: task.collect(self.loop_starts.iter().copied())?,
                creases: task.collect(self.creases.iter().copied())?,
                report: self.report.clone(),
                ..*self
            })
        })
    }
}

fn flat_caps(flat: usize, all: usize) -> Option<Warning> {
    let message = format!(
        "{flat} of the {all} cap faces stay flat, since smooth ones would cross the mesh; if a small part is in the way, \
         min_part drops it"
    );
    (flat > 0).then(|| Warning::new(WarningKind::FlatCaps, message))
}

fn over_budget(faces: usize, budget: usize) -> Option<Warning> {
    let message = format!("the tolerance keeps {faces} faces, which is more than the {budget} asked for");
    (faces > budget).then(|| Warning::new(WarningKind::OverBudget, message))
}

fn too_few(report: &Report, budget: usize, left: usize) -> Error {
    let Report { components, boundary_loops, .. } = *report;
    let remedy =
        if components + boundary_loops > 2 { "; dropping small parts and filling holes lowers that" } else { "" };
    invalid(format!(
        "max_faces is {budget}, but the mesh needs {left} faces to stay valid and keep its topology \
         (parts: {components}, rims and holes: {boundary_loops}){remedy}"
    ))
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}
