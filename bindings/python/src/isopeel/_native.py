"""The C ABI of isopeel.h, in ctypes. A call through ctypes releases the GIL."""

import ctypes
import sys
from ctypes import POINTER, c_char_p, c_double, c_float, c_int32, c_int64, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

_FILE = {"win32": "isopeel.dll", "darwin": "libisopeel.dylib"}.get(sys.platform, "libisopeel.so")
lib = ctypes.CDLL(str(Path(__file__).with_name(_FILE)))


def _fields(ctype: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, ctype) for name in names.split()]


class Options(ctypes.Structure):
    """isopeel_options."""

    _fields_ = (
        *_fields(c_uint32, "struct_size method watertight reverse_winding keep_points has_viewpoint"),
        ("viewpoint", c_double * 3),
        *_fields(c_double, "thin max_edge max_hole"),
        ("min_part", c_int64),
        *_fields(c_double, "alpha theta rho"),
        ("trim_all", c_uint32),
        ("big_ball_neighbor", c_int32),
        *_fields(c_double, "big_ball_ratio deep_angle"),
        *_fields(c_uint32, "as_published side"),
        *_fields(c_double, "shrink max_move"),
    )


class Points(ctypes.Structure):
    """isopeel_points."""

    _fields_ = (
        *_fields(c_uint32, "struct_size position_type"),
        ("positions", c_void_p),
        *_fields(c_uint64, "count position_stride"),
        ("normals", c_void_p),
        ("normal_stride", c_uint64),
        *_fields(c_uint32, "normal_type reserved"),
        ("sensors", c_void_p),
        ("sensor_stride", c_uint64),
        *_fields(c_uint32, "sensor_type reserved2"),
        *_fields(c_void_p, "positions_y positions_z normals_y normals_z sensors_y sensors_z"),
    )


class Buffer(ctypes.Structure):
    """isopeel_buffer."""

    _fields_ = (
        *_fields(c_uint32, "struct_size number_type"),
        ("data", c_void_p),
        *_fields(c_uint64, "capacity stride"),
        ("origin", c_double * 3),
    )


class Report(ctypes.Structure):
    """isopeel_report."""

    _fields_ = (
        *_fields(c_uint32, "struct_size position_type"),
        *_fields(c_uint64, "points_read points_skipped points_merged points_thinned outliers points_moved"),
        ("noise", c_double),
        ("points_unused", c_uint64),
        ("tetrahedra", c_int64),
        *_fields(c_uint64, "tetrahedra_stuck faces_dropped faces_added vertices faces cap_faces"),
        *_fields(c_uint64, "components boundary_loops"),
        ("euler", c_int64),
        *_fields(c_uint32, "orientable watertight"),
        ("handles", c_uint64),
        *_fields(c_double, "area volume deviation"),
        ("points_fused", c_uint64),
        ("largest_move", c_double),
    )


class FinishOptions(ctypes.Structure):
    """isopeel_finish_options."""

    _fields_ = (*_fields(c_uint32, "struct_size sharpen smooth_caps max_faces"), ("tolerance", c_double))


class ReadOptions(ctypes.Structure):
    """isopeel_read_options."""

    _fields_ = (
        *_fields(c_uint32, "struct_size decimal_mark"),
        *_fields(c_char_p, "format columns"),
        ("skip_lines", c_uint64),
        *_fields(c_uint32, "skip_colors skip_normals"),
        ("classes", c_char_p),
        *_fields(c_uint32, "skip_sensors reserved"),
        ("name", c_char_p),
    )


class WriteOptions(ctypes.Structure):
    """isopeel_write_options."""

    _fields_ = (
        *_fields(c_uint32, "struct_size with_normals"),
        ("format", c_char_p),
        ("colors", c_void_p),
        ("color_count", c_uint64),
        ("crs", c_char_p),
        *_fields(c_uint32, "position_type up"),
    )


class CurveOptions(ctypes.Structure):
    """isopeel_curve_options."""

    _fields_ = (
        *_fields(c_uint32, "struct_size as_published"),
        ("thickness", c_double),
        *_fields(c_double * 3, "through normal"),
        *_fields(c_double, "thin max_edge"),
        ("min_part", c_uint64),
    )


def declare(names: str, *arguments: Any, result: Any = c_int32) -> None:
    """Gives one signature to each of the exports in `names`."""
    for name in names.split():
        function = getattr(lib, name)
        function.argtypes, function.restype = arguments, result


def version() -> str:
    """The library's version."""
    number = lib.isopeel_version()
    return f"{number // 1000000}.{number // 1000 % 1000}.{number % 1000}"


_HANDLE = c_void_p
_NEW = POINTER(c_void_p)
_ARRAY = (POINTER(Buffer), POINTER(c_uint64))

declare("isopeel_version", result=c_uint32)
declare("isopeel_status_name", c_int32, result=c_char_p)
declare("isopeel_context_new", _NEW)
declare("isopeel_context_message", _HANDLE, result=c_char_p)
declare("isopeel_context_warning", _HANDLE, c_uint32, result=c_uint32)
declare("isopeel_context_set_threads", _HANDLE, c_uint32)
declare("isopeel_context_set_memory_limit", _HANDLE, c_uint64)
declare("isopeel_context_cancel isopeel_context_resume", _HANDLE)
declare("isopeel_context_progress", _HANDLE, POINTER(c_uint32), POINTER(c_float))
declare("isopeel_context_free isopeel_geometry_free isopeel_complex_free", _HANDLE, result=None)
declare("isopeel_mesh_free isopeel_analysis_free isopeel_cloud_free", _HANDLE, result=None)

declare("isopeel_options_init", POINTER(Options), c_uint32)
declare("isopeel_points_init", POINTER(Points), c_uint32, c_uint32, c_void_p, c_uint64)
declare("isopeel_buffer_init", POINTER(Buffer), c_uint32, c_uint32, c_void_p, c_uint64)
declare("isopeel_report_init", POINTER(Report), c_uint32)
declare("isopeel_read_options_init", POINTER(ReadOptions), c_uint32)
declare("isopeel_write_options_init", POINTER(WriteOptions), c_uint32)

declare("isopeel_reconstruct isopeel_build", _HANDLE, POINTER(Points), POINTER(Options), _NEW)
declare("isopeel_filter isopeel_extract isopeel_analyze", _HANDLE, _HANDLE, POINTER(Options), _NEW)
declare("isopeel_peel isopeel_geometry_triangulate isopeel_mesh_check", _HANDLE, _HANDLE)
declare("isopeel_mesh_report isopeel_geometry_report", _HANDLE, _HANDLE, POINTER(Report))
declare("isopeel_mesh_colors", _HANDLE, _HANDLE, c_uint32, c_void_p, c_uint64, c_void_p, c_uint64)
declare("isopeel_complex_method", _HANDLE, _HANDLE, POINTER(c_uint32))
declare(
    """
    isopeel_mesh_vertices isopeel_mesh_faces isopeel_mesh_sources isopeel_mesh_normals
    isopeel_mesh_loop_sizes isopeel_mesh_loop_vertices isopeel_mesh_face_parts isopeel_mesh_fates
    isopeel_mesh_creases isopeel_mesh_pixels
    isopeel_mesh_wedge_vertices isopeel_mesh_wedge_faces isopeel_mesh_wedge_normals isopeel_mesh_wedge_coordinates
    isopeel_complex_triangles isopeel_complex_tetrahedra isopeel_complex_inner_balls isopeel_complex_outer_balls
    isopeel_analysis_normals isopeel_analysis_positive_poles isopeel_analysis_negative_poles
    isopeel_analysis_feature_sizes isopeel_analysis_boundary isopeel_analysis_medial_axis
    isopeel_cloud_positions isopeel_cloud_normals isopeel_cloud_colors isopeel_cloud_sensors isopeel_cloud_crs
    """,
    _HANDLE,
    _HANDLE,
    *_ARRAY,
)

declare("isopeel_finish_options_init", POINTER(FinishOptions), c_uint32)
declare("isopeel_mesh_new", _HANDLE, POINTER(Points), c_void_p, c_uint64, _NEW)
declare("isopeel_mesh_finish", _HANDLE, _HANDLE, POINTER(FinishOptions), _NEW)
declare("isopeel_mesh_levels", _HANDLE, _HANDLE, POINTER(FinishOptions), POINTER(c_uint32), c_uint32, _NEW)
declare("isopeel_mesh_texture", _HANDLE, _HANDLE, c_uint32, POINTER(Points), c_void_p, _NEW)

declare("isopeel_curve_options_init", POINTER(CurveOptions), c_uint32)
declare("isopeel_trace_curves", _HANDLE, POINTER(Points), POINTER(CurveOptions), _NEW)
declare("isopeel_curves_free", _HANDLE, result=None)
declare("isopeel_curves_vertices isopeel_curves_sources", _HANDLE, _HANDLE, *_ARRAY)
declare("isopeel_curves_lines isopeel_curves_axes", _HANDLE, _HANDLE, *_ARRAY)
declare("isopeel_curves_write_file", _HANDLE, _HANDLE, c_char_p, c_char_p)
declare("isopeel_curves_write_memory", _HANDLE, _HANDLE, c_char_p, *_ARRAY)

declare("isopeel_read_files", _HANDLE, POINTER(c_char_p), c_uint64, POINTER(ReadOptions), _NEW)
declare("isopeel_read_memory", _HANDLE, c_void_p, c_uint64, POINTER(ReadOptions), _NEW)
declare("isopeel_cloud_points", _HANDLE, _HANDLE, c_uint32, POINTER(Points))
declare("isopeel_write_file", _HANDLE, _HANDLE, c_char_p, POINTER(WriteOptions))
declare("isopeel_write_memory", _HANDLE, _HANDLE, POINTER(WriteOptions), *_ARRAY)

_BYTES = (c_char_p, c_uint64)

declare("isopeel_join_free isopeel_tile_free isopeel_piece_free", _HANDLE, result=None)
declare("isopeel_join_new", _HANDLE, POINTER(Points), c_uint32, POINTER(Options), _NEW)
declare("isopeel_join_job isopeel_join_neighbors", _HANDLE, _HANDLE, c_uint32, *_ARRAY)
declare("isopeel_join_accept", _HANDLE, _HANDLE, *_BYTES)
declare("isopeel_join_report", _HANDLE, _HANDLE, POINTER(Report))
declare("isopeel_layout_locate isopeel_job_wants", _HANDLE, *_BYTES, POINTER(Points), *_ARRAY)
declare("isopeel_tile_mesh", _HANDLE, *_BYTES, POINTER(Points), c_void_p, _NEW)
declare("isopeel_tile_revise isopeel_tile_finish", _HANDLE, _HANDLE, *_BYTES, _NEW)
declare("isopeel_tile_load", _HANDLE, *_BYTES, _NEW)
declare("isopeel_piece_owned_vertices", _HANDLE, _HANDLE, POINTER(c_uint64))
declare(
    """
    isopeel_join_layout isopeel_join_pending isopeel_tile_summary isopeel_tile_save
    isopeel_piece_vertices isopeel_piece_faces isopeel_piece_ids isopeel_piece_numbers isopeel_piece_normals
    isopeel_piece_fused
    """,
    _HANDLE,
    _HANDLE,
    *_ARRAY,
)
