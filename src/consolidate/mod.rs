//! Measures noise, finds outliers, and projects noisy points on a local fit.
//!
//! Roughness alone does not tell noise from shape, since a crease or a coarse model is rough too. But the
//! residual of a fit to a shape grows with the size of the ball, and that of noise levels off. Each
//! suspect point [`votes`] on what it sees, and since one fit is easily fooled, a [`poll`] of the points
//! around it decides.

mod poll;
mod quadric;
mod strays;
mod survey;
mod sweep;
mod voters;
mod votes;

pub(crate) use survey::{Suspects, project, survey};
pub(crate) use votes::Look;
