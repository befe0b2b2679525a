//! The handle that `filter` makes and `peel` changes.

use super::Geometry;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Mesh, Warning};
use crate::methods::{self, Ball, Candidates};
use crate::options::{Method, Options};
use crate::runtime::{Buffer, Context, Stage, Task};

/// The candidate triangles and tetrahedra of one method.
///
/// It shares its geometry's data, so it may outlive that handle.
#[derive(Debug)]
pub struct Complex {
    geometry: Geometry,
    method: Method,
    /// About the filter's options.
    warnings: Vec<Warning>,
    candidates: Box<dyn Candidates>,
}

impl Geometry {
    /// Chooses the candidate triangles and tetrahedra of `options.method`.
    pub fn filter(&self, context: &Context, options: &Options) -> Result<Complex> {
        Task::run(context, Stage::Filter, |task| {
            options.validate()?;
            Complex::filter(task, self, options)
        })
    }
}

impl Complex {
    pub(super) fn filter(task: Task, geometry: &Geometry, options: &Options) -> Result<Self> {
        let candidates = methods::filter(task, &geometry.sample, options)?;
        Ok(Self {
            geometry: geometry.clone(),
            method: options.method,
            warnings: Warning::of_filter_options(options).collect(),
            candidates,
        })
    }

    /// The method that made this complex.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Removes slivers and flaps, as the method prescribes. Peeling again changes nothing.
    ///
    /// # Errors
    /// After a failure, such as a cancel, the complex can be peeled again, with the same result.
    pub fn peel(&mut self, context: &Context) -> Result<()> {
        Task::run(context, Stage::Peel, |task| self.peel_in(task))
    }

    pub(super) fn peel_in(&mut self, task: Task) -> Result<()> {
        self.candidates.peel(task)
    }

    /// Makes a valid, oriented mesh from the triangles, whether or not they were peeled.
    ///
    /// # Errors
    /// [`NoSurface`](crate::ErrorKind::NoSurface) when no face is left,
    /// [`NotManifold`](crate::ErrorKind::NotManifold) when a method as published leaves none, and
    /// [`NoVolume`](crate::ErrorKind::NoVolume) when a watertight mesh is asked of points that have no inside.
    pub fn extract(&self, context: &Context, options: &Options) -> Result<Mesh> {
        Task::run(context, Stage::Extract, |task| {
            options.validate()?;
            self.extract_in(task, options)
        })
    }

    pub(super) fn extract_in(&self, task: Task, options: &Options) -> Result<Mesh> {
        let (candidates, sample) = (&*self.candidates, &self.geometry.sample);
        let asked = Options { method: self.method, ..options.clone() };
        let options = &Options { max_edge: asked.max_edge.filter(|_| !asked.ignores_max_edge()), ..asked.clone() };
        let mesh = if options.watertight && self.method == Method::Terrain {
            Mesh::standing(task, candidates, options)
        } else if options.watertight {
            Mesh::closed(task, candidates, sample, options)
        } else {
            Mesh::open(task, candidates, options)
        };
        // Where the coordinates are at fault, that is the cause of whatever else is wrong.
        let fault = Warning::of_coordinates(&sample.cloud);
        let mut mesh = mesh.map_err(|error| match (error.kind(), &fault) {
            (kind @ (ErrorKind::NoSurface | ErrorKind::NoVolume), Some(fault)) => {
                Error::new(kind, format!("no mesh can be made; {fault}"))
            }
            _ => error,
        })?;
        mesh.settle_fates(task, &sample.cloud, candidates)?;
        if options.watertight && self.method == Method::Auto {
            mesh.count_fates();
        }
        let is_sheet = self.method == Method::Terrain && !options.watertight;
        let jagged = || Warning::of_terrain(&sample.cloud, mesh.report.area).filter(|_| is_sheet);
        let of_shape = match self.method {
            method if options.is_solid() || matches!(method, Method::RestrictedDelaunay | Method::Skin) => {
                mesh.guesswork(task)?
            }
            Method::Auto => mesh.diagnosis(task, candidates.cloud())?,
            _ => None,
        };
        let of_closing = mesh.report.warnings.last().cloned();
        let cause = fault.or(of_shape).or(of_closing).or_else(|| mesh.report.left_out(options)).or_else(jagged);
        mesh.report.warnings = self
            .warnings
            .iter()
            .cloned()
            .chain(Warning::of_extract_options(&asked))
            .chain(sample.cloud.census.has_random_normals.then(Warning::of_random_normals))
            .chain(cause)
            .collect();
        mesh.report.tetrahedra = sample.tetrahedra().or(mesh.report.tetrahedra);
        Ok(mesh)
    }

    /// The triangles as they stand, by input index and in no particular winding. `skin` has none.
    pub fn triangles(&self, context: &Context) -> Result<Vec<[u32; 3]>> {
        Task::run(context, Stage::Extract, |task| Ok(self.by_input_index(self.candidates.triangles(task)?)))
    }

    /// The tetrahedra as they stand, by input index.
    pub fn tetrahedra(&self, context: &Context) -> Result<Vec<[u32; 4]>> {
        Task::run(context, Stage::Extract, |task| Ok(self.by_input_index(self.candidates.tetrahedra(task)?)))
    }

    /// The big balls inside the solid. Only `robust-cocone`, `restricted-delaunay` and `skin` have any.
    pub fn inner_balls(&self) -> &[Ball] {
        self.candidates.balls().0
    }

    /// The big balls outside the solid, less the infinite ones.
    pub fn outer_balls(&self) -> &[Ball] {
        self.candidates.balls().1
    }

    fn by_input_index<const N: usize>(&self, mut simplices: Buffer<[u32; N]>) -> Vec<[u32; N]> {
        let sources = &self.candidates.cloud().sources;
        simplices.as_flattened_mut().iter_mut().for_each(|index| *index = sources[*index as usize]);
        simplices.into_vec()
    }
}
