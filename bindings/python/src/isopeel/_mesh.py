"""The result of a reconstruction."""

from collections.abc import Callable
from ctypes import sizeof
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import fetch, real_type
from ._context import Context, Handle, call
from ._files import StrPath, c_path, c_text
from ._native import lib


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
        """The input index of each vertex, so that `colors[mesh.sources]` are the vertices' colors."""
        return fetch(np.uint32, 1, lib.isopeel_mesh_sources, self._handle)

    @cached_property
    def boundary_loops(self) -> list[NDArray[np.uint32]]:
        """Each rim or hole, as its vertices in order."""
        ends = np.cumsum(fetch(np.uint32, 1, lib.isopeel_mesh_loop_sizes, self._handle), dtype=np.intp)
        return np.split(fetch(np.uint32, 1, lib.isopeel_mesh_loop_vertices, self._handle), ends)[:-1]

    def vertex_normals(self, *, context: Context | None = None) -> NDArray[np.float32]:
        """An outward unit normal for each vertex."""
        return fetch(np.float32, 3, lib.isopeel_mesh_normals, self._handle, context=context or Context())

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
        context: Context | None = None,
    ) -> None:
        """Writes a file, which appears whole or not at all.

        Args:
            path: where to write.
            format: "ply", "obj", "stl", "off" or "glb". None goes by the extension.
            colors: red, green and blue from 0 to 255, for each input point.
            normals: whether to write vertex normals.
            crs: the coordinate system to name in the file, as `Cloud.crs` gives it.
            context: for progress and cancelling.
        """
        call(context, lib.isopeel_write_file, self._handle, c_path(path), _write_options(format, colors, normals, crs))

    def to_bytes(
        self,
        format: str,
        *,
        colors: ArrayLike | None = None,
        normals: bool = False,
        crs: str | None = None,
        context: Context | None = None,
    ) -> bytes:
        """The file that `write` would make."""
        options = _write_options(format, colors, normals, crs)
        file = fetch(np.uint8, 1, lib.isopeel_write_memory, self._handle, options, context=context or Context())
        return file.tobytes()


def _write_options(
    format: str | None, colors: ArrayLike | None, normals: bool, crs: str | None
) -> _native.WriteOptions:
    options = _native.WriteOptions()
    lib.isopeel_write_options_init(options, sizeof(options))
    options.format, options.with_normals, options.crs = c_text(format), bool(normals), c_text(crs)
    if colors is not None:
        given = np.asarray(colors)
        if (
            given.ndim != 2
            or given.shape[1] != 3
            or given.dtype.kind not in "iu"
            or np.any((given < 0) | (given > 255))
        ):
            raise ValueError("colors must have the shape (n, 3), and hold integers from 0 to 255")
        options.array = np.ascontiguousarray(given, np.uint8)
        options.colors, options.color_count = options.array.ctypes.data, len(given)
    return options
