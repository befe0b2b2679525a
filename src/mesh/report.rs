//! The figures that describe a reconstruction.

use crate::cloud::Cloud;

/// What became of the points, and the topology of the mesh.
///
/// A [`Geometry`](crate::Geometry) fills in the figures that it knows, and leaves the rest at zero.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Points in the input, before any was dropped.
    pub points_read: usize,
    /// Points with a coordinate that is not finite, or is over 10⁴⁵ times the cloud's size.
    pub points_skipped: usize,
    /// Points that repeat another, exactly or up to rounding.
    pub points_merged: usize,
    /// Points dropped by [`Options::thin`](crate::Options::thin).
    pub points_thinned: usize,
    /// Points dropped as lying on no surface.
    pub outliers: usize,
    /// Points moved onto a local fit to remove noise.
    pub points_moved: usize,
    /// The mean standard deviation of the noise where there is enough to remove, in the unit of the points.
    pub noise: f64,
    /// The remaining points that no face uses.
    pub points_unused: usize,
    /// Finite tetrahedra in the Delaunay triangulation, if it was built.
    pub tetrahedra: Option<usize>,
    /// Tetrahedra that peeling could not remove.
    pub tetrahedra_stuck: usize,
    /// Triangles of the peeled complex that extraction left out to keep the mesh valid.
    pub faces_dropped: usize,
    /// Faces that extraction put in beyond the peeled complex.
    pub faces_added: usize,
    /// Vertices of the mesh.
    pub vertices: usize,
    /// Faces of the mesh.
    pub faces: usize,
    /// Connected parts.
    pub components: usize,
    /// Rims and holes.
    pub boundary_loops: usize,
    /// Vertices less edges plus faces.
    pub euler: i64,
    /// Whether every part has two sides.
    pub orientable: bool,
    /// Whether there is no boundary.
    pub watertight: bool,
}

impl Report {
    /// The figures that are known once the points are cleaned.
    pub(crate) fn of_cloud(cloud: &Cloud) -> Self {
        let census = &cloud.census;
        Self {
            points_read: census.read,
            points_skipped: census.skipped,
            points_merged: census.merged,
            points_thinned: census.thinned,
            points_moved: census.moved,
            ..Self::default()
        }
    }
}
