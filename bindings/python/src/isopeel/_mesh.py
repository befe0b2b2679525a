"""The result of a reconstruction."""

import math
import operator
from collections.abc import Callable, Iterable
from ctypes import c_uint32, c_void_p, sizeof
from dataclasses import dataclass, field, fields
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import describe, fetch, real_type
from ._context import Context, Handle, call, make
from ._files import StrPath, c_path, c_text
from ._native import lib

if TYPE_CHECKING:
    from typing_extensions import Unpack

Precision = Literal["single", "double"]
Up = Literal["y", "z"]
_POSITION_TYPES = {None: 0, "single": 1, "double": 2}
_MOST = 2**32 - 1


class Fate(IntEnum):
    """What became of an input point. isopeel.h explains each."""

    USED = 0
    SKIPPED = 1
    MERGED = 2
    THINNED = 3
    FUSED = 4
    OUTLIER = 5
    UNUSED = 6


class FinishOptions(TypedDict, total=False):
    """The steps of `Mesh.finish`, in the order in which they run."""

    sharpen: bool
    """Rebuild the creases and corners that no point lies on."""
    smooth_caps: bool
    """Make the caps of a watertight mesh continue the surface around them."""
    max_faces: int | None
    """Simplify until at most this many faces are left."""
    tolerance: float | None
    """Simplify, but leave no point of either mesh farther than this from the other. It wins over `max_faces`."""


@dataclass(frozen=True, eq=False)
class Wedges:
    """What a renderer takes: a mesh's vertices, split at creases and at the seams of its texture."""

    vertices: NDArray[np.uint32]
    """The index of each wedge's vertex."""
    faces: NDArray[np.uint32]
    """Indices of wedges, of shape (m, 3)."""
    normals: NDArray[np.float32]
    """An outward unit normal for each wedge."""
    coordinates: NDArray[np.float32] | None
    """Each wedge's place in the texture, if there is one: from 0 to 1, rightward and downward."""


@dataclass(frozen=True)
class Report:
    """What became of the points, and the topology of the mesh. isopeel.h explains each figure."""

    points_read: int
    points_skipped: int
    points_merged: int
    points_thinned: int
    outliers: int
    points_moved: int
    noise: float
    points_unused: int
    tetrahedra: int | None
    tetrahedra_stuck: int
    faces_dropped: int
    faces_added: int
    vertices: int
    faces: int
    cap_faces: int
    components: int
    boundary_loops: int
    euler: int
    orientable: bool
    watertight: bool
    handles: int = 0
    # The last digits of these sums depend on the tiles, so reports are compared without them.
    area: float = field(default=0.0, compare=False)
    volume: float | None = field(default=None, compare=False)
    deviation: float = 0.0
    points_fused: int = 0
    largest_move: float = 0.0


def native_report(function: Callable[..., int], handle: Handle) -> _native.Report:
    """The isopeel_report that an export fills."""
    filled = _native.Report()
    lib.isopeel_report_init(filled, sizeof(filled))
    call(None, function, handle, filled, slow=False)
    return filled


def to_report(filled: _native.Report) -> Report:
    """An isopeel_report in Python's types."""
    values = {figure.name: getattr(filled, figure.name) for figure in fields(Report)}
    values.update(orientable=bool(filled.orientable), watertight=bool(filled.watertight))
    values.update(tetrahedra=None if filled.tetrahedra < 0 else filled.tetrahedra)
    values.update(volume=filled.volume if filled.watertight else None)
    return Report(**values)


class Mesh:
    """A valid triangle mesh. Each array is copied out of the library when it is first used."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        filled = native_report(lib.isopeel_mesh_report, handle)
        self._real = real_type(filled.position_type)
        self.report: Report = to_report(filled)

    @staticmethod
    def from_arrays(vertices: ArrayLike, faces: ArrayLike, *, context: Context | None = None) -> "Mesh":
        """The caller's own triangles. A defect raises `Error` with `Status.INVALID_MESH`, and is named.

        Vertices that no face uses are left out, and `sources` gives the others' indices.
        """
        view, corners = describe(vertices, None), _whole_rows(faces, "faces", np.uint32)
        return Mesh(make(context, lib.isopeel_mesh_new, lib.isopeel_mesh_free, view, corners.ctypes, len(corners)))

    def __repr__(self) -> str:
        return f"<isopeel.Mesh of {self.report.vertices} vertices and {self.report.faces} faces>"

    @cached_property
    def vertices(self) -> NDArray[np.floating]:
        """The positions, of shape (n, 3): float32 if the points were, and otherwise float64."""
        return fetch(self._real, 3, lib.isopeel_mesh_vertices, self._handle)

    @cached_property
    def faces(self) -> NDArray[np.uint32]:
        """Indices into `vertices`, of shape (m, 3), counter-clockwise seen from outside."""
        return fetch(np.uint32, 3, lib.isopeel_mesh_faces, self._handle)

    @cached_property
    def sources(self) -> NDArray[np.uint32]:
        """The input index of each vertex."""
        return fetch(np.uint32, 1, lib.isopeel_mesh_sources, self._handle)

    @cached_property
    def fates(self) -> NDArray[np.uint8]:
        """The `Fate` of each input point, so that `points[mesh.fates == Fate.OUTLIER]` are the outliers."""
        return fetch(np.uint8, 1, lib.isopeel_mesh_fates, self._handle)

    @cached_property
    def boundary_loops(self) -> list[NDArray[np.uint32]]:
        """Each rim or hole, as its vertices in order."""
        ends = np.cumsum(fetch(np.uint32, 1, lib.isopeel_mesh_loop_sizes, self._handle), dtype=np.intp)
        return np.split(fetch(np.uint32, 1, lib.isopeel_mesh_loop_vertices, self._handle), ends)[:-1]

    @cached_property
    def creases(self) -> NDArray[np.uint32]:
        """The edges that sharpening has marked, as indices into `vertices` of shape (k, 2)."""
        return fetch(np.uint32, 2, lib.isopeel_mesh_creases, self._handle)

    @cached_property
    def pixels(self) -> NDArray[np.uint8] | None:
        """The texture, of shape (size, size, 3) with its top row first, if there is one."""
        pixels = fetch(np.uint8, 3, lib.isopeel_mesh_pixels, self._handle)
        return pixels.reshape(math.isqrt(len(pixels)), -1, 3) if len(pixels) else None

    def wedges(self, *, context: Context | None = None) -> Wedges:
        """The vertices, split at creases and at the seams of the texture."""
        context = context or Context()
        coordinates = fetch(np.float32, 2, lib.isopeel_mesh_wedge_coordinates, self._handle, context=context)
        return Wedges(
            vertices=fetch(np.uint32, 1, lib.isopeel_mesh_wedge_vertices, self._handle, context=context),
            faces=fetch(np.uint32, 3, lib.isopeel_mesh_wedge_faces, self._handle, context=context),
            normals=fetch(np.float32, 3, lib.isopeel_mesh_wedge_normals, self._handle, context=context),
            coordinates=coordinates if len(coordinates) else None,
        )

    def finish(self, *, context: Context | None = None, **options: "Unpack[FinishOptions]") -> "Mesh":
        """A new mesh with creases rebuilt, caps smoothed, or fewer faces. See `report.deviation`."""
        packed = _finish_options(**options)
        return Mesh(make(context, lib.isopeel_mesh_finish, lib.isopeel_mesh_free, self._handle, packed))

    def levels_of_detail(
        self, budgets: Iterable[int], *, context: Context | None = None, **options: "Unpack[FinishOptions]"
    ) -> list["Mesh"]:
        """What `finish` gives, and then a mesh for each of the falling `budgets` of faces."""
        counts = [_count(budget, "a budget") for budget in budgets]
        made, packed = (c_void_p * (len(counts) + 1))(), _finish_options(**options)
        handles, array = [Handle(lib.isopeel_mesh_free) for _ in made], (c_uint32 * len(counts))(*counts)
        try:
            call(context, lib.isopeel_mesh_levels, self._handle, packed, array, len(counts), made)
        finally:
            # Ctrl-C or a warning may be raised after the meshes were made.
            for handle, pointer in zip(handles, made, strict=True):
                handle.pointer.value = pointer
        return [Mesh(handle) for handle in handles]

    def textured(self, size: int, points: ArrayLike, colors: ArrayLike, *, context: Context | None = None) -> "Mesh":
        """A new mesh with a texture of `size` texels a side, which shows the `colors` of `points`, from 0 to 255."""
        view, paint = describe(points, None), _whole_rows(colors, "colors", np.uint8)
        if len(paint) != view.count:
            raise ValueError(f"there are {len(paint)} colors for {view.count} points")
        arguments = self._handle, _count(size, "size"), view, paint.ctypes
        return Mesh(make(context, lib.isopeel_mesh_texture, lib.isopeel_mesh_free, *arguments))

    def vertex_normals(self, *, context: Context | None = None) -> NDArray[np.float32]:
        """An outward unit normal for each vertex."""
        return fetch(np.float32, 3, lib.isopeel_mesh_normals, self._handle, context=context or Context())

    def vertex_colors(self, colors: ArrayLike, *, context: Context | None = None) -> NDArray[np.uint8]:
        """For each vertex, the mean of the `colors` of the input points that it stands for: RGB or RGBA."""
        channels = 4 if np.shape(colors)[1:] == (4,) else 3
        given = _whole_rows(colors, "colors", np.uint8, channels)
        means = np.empty((self.report.vertices, channels), np.uint8)
        arrays = given.ctypes.data, len(given), means.ctypes.data, len(means)
        call(context, lib.isopeel_mesh_colors, self._handle, channels, *arrays)
        return means

    def face_parts(self, *, context: Context | None = None) -> NDArray[np.uint32]:
        """The connected part that each face is in, numbered by falling number of faces."""
        return fetch(np.uint32, 1, lib.isopeel_mesh_face_parts, self._handle, context=context or Context())

    def check(self, *, context: Context | None = None) -> None:
        """Tests exactly that the mesh is valid. A defect raises `Error` with `Status.INVALID_MESH`, and is named."""
        call(context, lib.isopeel_mesh_check, self._handle)

    def write(
        self,
        path: StrPath,
        *,
        format: str | None = None,
        colors: ArrayLike | None = None,
        normals: bool = False,
        crs: str | None = None,
        precision: Precision | None = None,
        up: Up = "y",
        context: Context | None = None,
    ) -> None:
        """Writes a file, which appears whole or not at all.

        Args:
            path: where to write.
            format: "ply", "obj", "stl", "off" or "glb". None goes by the extension.
            colors: red, green and blue from 0 to 255, for each input point.
            normals: whether to write vertex normals. They follow the winding.
            crs: the coordinate system to name in the file, as `Cloud.crs` gives it.
            precision: of the coordinates in PLY, OBJ and OFF. None keeps that of the points.
            up: the axis of the points that is up. GLB is turned to make it y.
            context: for progress and cancelling.
        """
        call(
            context,
            lib.isopeel_write_file,
            self._handle,
            c_path(path),
            _write_options(format, colors, normals, crs, precision, up),
        )

    def to_bytes(
        self,
        format: str,
        *,
        colors: ArrayLike | None = None,
        normals: bool = False,
        crs: str | None = None,
        precision: Precision | None = None,
        up: Up = "y",
        context: Context | None = None,
    ) -> bytes:
        """The file that `write` would make."""
        options = _write_options(format, colors, normals, crs, precision, up)
        file = fetch(np.uint8, 1, lib.isopeel_write_memory, self._handle, options, context=context or Context())
        return file.tobytes()


def _write_options(
    format: str | None, colors: ArrayLike | None, normals: bool, crs: str | None, precision: Precision | None, up: Up
) -> _native.WriteOptions:
    if precision not in _POSITION_TYPES or up not in ("y", "z"):
        raise ValueError(f"precision is {precision!r} and up is {up!r}: they take 'single' or 'double', and 'y' or 'z'")
    options = _native.WriteOptions()
    lib.isopeel_write_options_init(options, sizeof(options))
    options.format, options.with_normals, options.crs = c_text(format), bool(normals), c_text(crs)
    options.position_type, options.up = _POSITION_TYPES[precision], ord(up)
    if colors is not None:
        options.array = _whole_rows(colors, "colors", np.uint8)
        options.colors, options.color_count = options.array.ctypes.data, len(options.array)
    return options


def _finish_options(
    *, sharpen: bool = False, smooth_caps: bool = False, max_faces: int | None = None, tolerance: float | None = None
) -> _native.FinishOptions:
    if tolerance == 0:
        raise ValueError("tolerance is 0, and must be a positive length or None")
    options = _native.FinishOptions()
    lib.isopeel_finish_options_init(options, sizeof(options))
    options.sharpen, options.smooth_caps, options.tolerance = bool(sharpen), bool(smooth_caps), tolerance or 0
    options.max_faces = 0 if max_faces is None else _count(max_faces, "max_faces")
    return options


def _count(value: int, name: str) -> int:
    if operator.index(value) < 1:
        raise ValueError(f"{name} is {value}, and must be at least 1")
    return min(value, _MOST)


def _whole_rows(values: ArrayLike, name: str, dtype: type[np.integer], width: int = 3) -> NDArray[Any]:
    given, most = np.asarray(values), np.iinfo(dtype).max
    if given.shape[1:] != (width,) or given.dtype.kind not in "iu" or np.any((given < 0) | (given > most)):
        raise ValueError(f"{name} must have the shape (n, {width}), and hold integers from 0 to {most}")
    return np.ascontiguousarray(given, dtype)
