//! The filter of `auto`: each point proposes the triangles around it, from its neighbors alone.
//!
//! A point's tangent plane cuts its Voronoi cell in a polygon, which is a cocone of zero width. Each
//! corner of the polygon is the center of an empty ball through the point and two neighbors, so their
//! triangle is a face of the 3D Delaunay triangulation, which is never built. The triangles of a point are
//! its umbrella; together they are the tangential complex of Boissonnat and Ghosh (2014).

mod agreement;
mod edges;
mod exact;
mod lanes;
mod lines;
mod offsets;
mod plane;
mod propose;
mod stacks;
mod suspects;
#[cfg(test)]
mod tests;
mod wrap;

pub(crate) use agreement::EVEN_GAP;
pub(crate) use propose::Umbrellas;
pub(crate) use stacks::Stacked;
