//! The geometry handle.

use super::context::isopeel_context;
use super::guard::{borrow, call, free};
use super::report::isopeel_report;
use super::sized;
use super::status::isopeel_status;
use crate::points::Precision;
use crate::stages::Geometry;

/// Cleaned and sorted points, with whatever the filters have computed from them so far. One geometry
/// serves any number of filters.
pub struct isopeel_geometry {
    pub(super) inner: Geometry,
    pub(super) precision: Precision,
}

/// Frees a geometry. The complexes that were filtered from it stay usable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_geometry_free(geometry: *mut isopeel_geometry) {
    // SAFETY: the header's rules.
    unsafe { free(geometry) }
}

/// Fills `report`, which isopeel_report_init() has readied, with what became of the input's points, and
/// with the tetrahedra if they have been built. The mesh's figures are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_geometry_report(
    context: *mut isopeel_context,
    geometry: *const isopeel_geometry,
    report: *mut isopeel_report,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        call(context, |_| {
            let geometry = borrow(geometry, "geometry")?;
            sized::write(report, &isopeel_report::new(&geometry.inner.report(), geometry.precision, 0))
        })
    }
}

/// Builds the whole Delaunay triangulation now. A filter that needs it builds it by itself, so this
/// only chooses when to pay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_geometry_triangulate(
    context: *mut isopeel_context,
    geometry: *const isopeel_geometry,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { call(context, |context| Ok(borrow(geometry, "geometry")?.inner.triangulate(context).map(drop)?)) }
}
