//! The Delaunay triangulation, and what its Voronoi diagram tells of the surface.

pub(crate) mod kernel;
pub(crate) mod planar;
pub(crate) mod voronoi;
