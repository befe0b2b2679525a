//! The calls that make a mesh from arrays or from another mesh, and those that give what finishing adds.

use std::ptr;

use super::options::isopeel_finish_options;
use super::steps;
use crate::ffi::buffer::{Sink, give, isopeel_buffer};
use crate::ffi::context::isopeel_context;
use crate::ffi::guard::{borrow, call, free, hand_over, items, make, require, store};
use crate::ffi::mesh::isopeel_mesh;
use crate::ffi::points::{isopeel_points, read_points};
use crate::ffi::sized;
use crate::ffi::status::{Outcome, isopeel_status};
use crate::mesh::{Mesh, Texture, Wedges};

/// Takes the caller's own triangles, so that they can be finished and written. Faces keep their order and
/// winding. Vertices that no face uses are left out, and isopeel_mesh_sources() gives the others' indices.
/// Returns ISOPEEL_ERROR_INVALID_MESH, with a message that names the defect, unless they are a valid mesh.
///
/// faces: three indices of vertices for each of `face_count` faces.
/// mesh: receives a handle, to be freed with isopeel_mesh_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_new(
    context: *mut isopeel_context,
    vertices: *const isopeel_points,
    faces: *const u32,
    face_count: u64,
    mesh: *mut *mut isopeel_mesh,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, mesh, |context| {
            let (vertices, faces) = (read_points(vertices)?.positions, items(faces.cast(), face_count, "faces")?);
            Ok(isopeel_mesh { inner: Mesh::from_arrays(context, vertices, faces)? })
        })
    }
}

/// Makes a mesh with creases rebuilt, caps smoothed, or fewer faces. It is valid, has the same topology, and has
/// no texture. See isopeel_report.deviation. If the mesh needs more faces than `max_faces`, the call returns
/// ISOPEEL_ERROR_INVALID_ARGUMENT, or with a tolerance it leaves a warning.
///
/// finished: receives a handle, to be freed with isopeel_mesh_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_finish(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    options: *const isopeel_finish_options,
    finished: *mut *mut isopeel_mesh,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { isopeel_mesh_levels(context, mesh, options, ptr::null(), 0, finished) }
}

/// Makes what isopeel_mesh_finish() does, and then further levels of detail, each from the one before.
///
/// options: may be null.
/// budgets: the most faces of each of `budget_count` further levels, falling.
/// levels: room for 1 + `budget_count` handles, each to be freed with isopeel_mesh_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_levels(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    options: *const isopeel_finish_options,
    budgets: *const u32,
    budget_count: u32,
    levels: *mut *mut isopeel_mesh,
) -> isopeel_status {
    let places = || (0..=budget_count as usize).filter(|_| !levels.is_null()).map(|level| levels.wrapping_add(level));
    // SAFETY: the header's rules.
    unsafe {
        places().for_each(|place| store(place, ptr::null_mut()));
        let status = call(context, |context| {
            require(levels, "the place for the new handle")?;
            let (options, budgets) =
                (sized::read_or_default(options)?, items(budgets, budget_count.into(), "budgets")?);
            let meshes = steps::levels(context, &borrow(mesh, "mesh")?.inner, &options, budgets)?;
            places().zip(meshes).try_for_each(|(place, inner)| hand_over(place, || Ok(isopeel_mesh { inner })))
        });
        for place in places().filter(|_| status != isopeel_status::ISOPEEL_OK) {
            free(place.read_unaligned());
            store(place, ptr::null_mut());
        }
        status
    }
}

/// Makes the same mesh with a texture that shows a cloud's colors. Give it the whole cloud, and a light mesh
/// keeps the cloud's fine color. GLB and OBJ files hold the texture.
///
/// size: the texels along a side, from 16 to 16384.
/// colors: red, green and blue for each point.
/// textured: receives a handle, to be freed with isopeel_mesh_free().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_texture(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    size: u32,
    points: *const isopeel_points,
    colors: *const u8,
    textured: *mut *mut isopeel_mesh,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        make(context, textured, |context| {
            let points = read_points(points)?.positions;
            let colors = items(colors.cast(), if colors.is_null() { 0 } else { points.len() as u64 }, "colors")?;
            Ok(isopeel_mesh { inner: steps::textured(context, &borrow(mesh, "mesh")?.inner, size, points, colors)? })
        })
    }
}

/// Gives the edges that sharpening has marked: two indices of vertices each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_creases(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, mesh, (buffer, count), |_, mesh, sink| {
            sink.indices(mesh.inner.creases().len(), mesh.inner.creases().iter().copied())
        })
    }
}

/// Gives the texture's pixels: red, green and blue as three uint8_t each, row by row from the top. The image is
/// square. A mesh without a texture has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_pixels(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe {
        give(context, mesh, (buffer, count), |_, mesh, sink| {
            sink.bytes(mesh.inner.texture().map_or(&[][..], Texture::pixels).iter().copied())
        })
    }
}

/// [`give`], for an array of a mesh's wedges.
unsafe fn give_of_wedges(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    array: (*const isopeel_buffer, *mut u64),
    work: fn(Wedges, Sink) -> Outcome,
) -> isopeel_status {
    // SAFETY: the header's rules.
    unsafe { give(context, mesh, array, |context, mesh, sink| work(mesh.inner.wedges(context)?, sink)) }
}

/// Computes one index of a vertex for each wedge. Wedges are what a renderer takes as vertices: the mesh's
/// vertices, split at creases and at the seams of the texture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_wedge_vertices(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    let work = |wedges: Wedges, sink: Sink| sink.indices(wedges.vertices.len(), wedges.vertices.iter().map(|&at| [at]));
    // SAFETY: the header's rules.
    unsafe { give_of_wedges(context, mesh, (buffer, count), work) }
}

/// Computes the mesh's faces as three indices of wedges each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_wedge_faces(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    let work = |wedges: Wedges, sink: Sink| sink.indices(wedges.faces.len(), wedges.faces.into_iter());
    // SAFETY: the header's rules.
    unsafe { give_of_wedges(context, mesh, (buffer, count), work) }
}

/// Computes three reals for each wedge: the outward unit mean of the normals on its side of the creases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_wedge_normals(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    let work = |wedges: Wedges, sink: Sink| sink.reals(wedges.normals.iter().map(|normal| normal.map(f64::from)));
    // SAFETY: the header's rules.
    unsafe { give_of_wedges(context, mesh, (buffer, count), work) }
}

/// Computes two reals for each wedge: its place in the texture, from 0 to 1, rightward and downward. A mesh
/// without a texture has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_mesh_wedge_coordinates(
    context: *mut isopeel_context,
    mesh: *const isopeel_mesh,
    buffer: *const isopeel_buffer,
    count: *mut u64,
) -> isopeel_status {
    let work = |wedges: Wedges, sink: Sink| sink.reals(wedges.coordinates.iter().map(|place| place.map(f64::from)));
    // SAFETY: the header's rules.
    unsafe { give_of_wedges(context, mesh, (buffer, count), work) }
}
