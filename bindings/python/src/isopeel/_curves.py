"""The outlines of a plane section."""

from collections.abc import Sequence
from ctypes import sizeof
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import describe, fetch
from ._context import Context, Handle, call, make
from ._files import StrPath, c_path, c_text
from ._native import lib


@dataclass(frozen=True, eq=False)
class Line:
    """One line of a section."""

    vertices: NDArray[np.float64]
    """Its positions in order, of shape (n, 3)."""
    sources: NDArray[np.uint32]
    """For each, the input point that it came from, or for a fused one the nearest."""
    closed: bool
    """Whether an edge leads from the last vertex back to the first. The line then runs counter-clockwise."""


class Curves:
    """Open and closed lines in one plane. No two edges cross."""

    lines: list[Line]
    axes: NDArray[np.float64]
    """Rows for the drawing's right and up, and the plane's normal: `line.vertices @ axes[:2].T` is flat."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        sizes, closed = fetch(np.uint32, 2, lib.isopeel_curves_lines, handle).T
        starts = np.cumsum(sizes[:-1], dtype=np.int64)
        vertices = np.split(fetch(np.float64, 3, lib.isopeel_curves_vertices, handle), starts)
        sources = np.split(fetch(np.uint32, 1, lib.isopeel_curves_sources, handle), starts)
        self.lines = [Line(vertices[at], sources[at], bool(flag)) for at, flag in enumerate(closed)]
        self.axes = fetch(np.float64, 3, lib.isopeel_curves_axes, handle)

    def write(self, path: StrPath, *, format: str | None = None, context: Context | None = None) -> None:
        """Writes "obj", "svg" or "dxf", by the extension if no format is given. It appears whole or not at all."""
        call(context, lib.isopeel_curves_write_file, self._handle, c_path(path), c_text(format))

    def to_bytes(self, format: str, *, context: Context | None = None) -> bytes:
        """The file that `write` would make."""
        arguments = self._handle, c_text(format)
        return fetch(np.uint8, 1, lib.isopeel_curves_write_memory, *arguments, context=context or Context()).tobytes()


def trace_curves(
    points: ArrayLike,
    *,
    thickness: float | None = None,
    through: Sequence[float] | None = None,
    normal: Sequence[float] | None = None,
    thin: float | None = None,
    max_edge: float | None = None,
    min_part: int = 0,
    as_published: bool = False,
    context: Context | None = None,
) -> Curves:
    """Traces the outlines of points in a plane, or of a slice through a cloud.

    Args:
        points: of shape (n, 3).
        thickness: that of a slice to cut. With none, all points must lie near some plane.
        through: any point of the plane in the middle of that slice. The default is the origin.
        normal: that plane's normal. The default is (0, 0, 1).
        thin: fuse the points that are closer than this, in place of those that noise has scattered.
        max_edge: the longest edge that a line may have. Shorter gaps are closed.
        min_part: drop the lines that have fewer edges than this.
        as_published: give the paper's crust, with nothing fused or mended.
        context: the threads, memory limit, progress and cancel flag.
    """
    options = _native.CurveOptions()
    lib.isopeel_curve_options_init(options, sizeof(options))
    for name, length in {"thickness": thickness, "thin": thin, "max_edge": max_edge}.items():
        if length is not None and length <= 0:
            raise ValueError(f"{name} is {length}, and must be a positive length")
        setattr(options, name, length or 0)
    for name, vector in {"through": through, "normal": normal}.items():
        if vector is not None:
            if thickness is None or len(vector) != 3:
                raise ValueError(f"{name} must have 3 coordinates, and needs a thickness")
            getattr(options, name)[:] = [float(coordinate) for coordinate in vector]
    if min_part < 0:
        raise ValueError(f"min_part is {min_part}, and must not be negative")
    options.min_part, options.as_published = min(min_part, 2**32), bool(as_published)
    return Curves(make(context, lib.isopeel_trace_curves, lib.isopeel_curves_free, describe(points, None), options))
