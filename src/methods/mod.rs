//! The ways from a cloud to a surface, a folder each.

pub(crate) mod auto;
mod candidates;
pub(crate) mod papers;
mod sample;
pub(crate) mod terrain;

pub use candidates::Ball;
pub(crate) use candidates::{Candidates, Extraction, Tally};
pub(crate) use sample::Sample;

use crate::error::Result;
use crate::options::{Method, Options};
use crate::runtime::Task;

/// The candidates of `options.method`.
pub(crate) fn filter(task: Task, sample: &Sample, options: &Options) -> Result<Box<dyn Candidates>> {
    Ok(match options.method {
        Method::Auto => Box::new(auto::Auto::filter(task, sample.cloud.clone(), options)?),
        Method::Peel => Box::new(papers::peel::filter(task, sample, options)?),
        Method::AdaptivePeel => Box::new(papers::adaptive_peel::filter(task, sample, options)?),
        Method::Cocone => Box::new(papers::cocone::filter(task, sample, options)?),
        Method::Crust => Box::new(papers::crust::filter(task, sample, options)?),
        Method::TightCocone => Box::new(papers::tight_cocone::filter(task, sample, options)?),
        Method::RobustCocone => Box::new(papers::robust_cocone::filter(task, sample, options)?),
        Method::Terrain => Box::new(terrain::Terrain::filter(task, sample.cloud.clone())?),
        Method::RestrictedDelaunay => Box::new(papers::restricted_delaunay::filter(task, sample, options)?),
        Method::Skin => Box::new(papers::skin::filter(task, sample, options)?),
    })
}
