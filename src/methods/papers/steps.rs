//! The steps that the papers share, with their usual times.

use crate::runtime::Step;

pub(super) const VORONOI: Step = Step::new("Voronoi diagram", 70);
pub(super) const POLES: Step = Step::new("poles", 6);
pub(super) const BOUNDARY: Step = Step::new("boundary detection", 12);
pub(super) const ALPHA: Step = Step::new("choice of alpha", 12);
pub(super) const CANDIDATES: Step = Step::new("candidate triangles", 18);
pub(super) const SEPARATION: Step = Step::new("separation", 40);
pub(super) const BIG_BALLS: Step = Step::new("big balls", 110);
pub(super) const CROSSINGS: Step = Step::new("restricted Delaunay triangles", 150);
pub(super) const SKIN: Step = Step::new("points on the skin", 250);
pub(super) const COCONE: Step = Step::new("cocone", 100);
pub(super) const MANIFOLD: Step = Step::new("manifold", 15);
