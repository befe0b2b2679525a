"""Reading point files."""

import os
from collections.abc import Sequence
from ctypes import c_char_p, sizeof
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import fetch, real_type
from ._context import Context, Handle, call, make
from ._native import lib

if TYPE_CHECKING:
    from typing_extensions import Unpack

StrPath = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Cloud:
    """The points of one or more files, in the files' order. Each array has the shape (n, 3)."""

    points: NDArray[np.floating]
    colors: NDArray[np.uint8] | None
    normals: NDArray[np.float32] | None
    sensors: NDArray[np.floating] | None = None
    """Where each point was measured from, or NaN where that is unknown."""
    crs: str | None = None
    """The files' coordinate system, such as "EPSG:32633", unless they name none or differ."""


class ReadOptions(TypedDict, total=False):
    """The options of `read`. None of them is needed for a file that is not ambiguous."""

    format: str | None
    """One of ply, text, pcd, las, laz, e57, ptx, grid, kitti, npy, colmap, obj, off and stl. None goes by the content,
    and then the name."""
    columns: str | None
    """Text tables: what the columns hold, such as "_,x,y,z,r,g,b,nx,ny,nz" with _ for one to ignore."""
    decimal: Literal[".", ","] | None
    """Text tables: the decimal mark."""
    skip_lines: int
    """Text tables: lines to ignore at the top."""
    colors: bool
    """Whether to read colors. The default is True."""
    normals: bool
    """Whether to read normals. The default is True."""
    sensors: bool
    """Whether to read where the points were measured from. The default is True."""
    classes: Sequence[int] | str | None
    """LAS: the classes to read, such as [2, 6] or "all". None reads all but the noise, 7 and 18."""
    name: StrPath | None
    """`read_bytes`: the file's name, for messages and for a format that its content leaves open."""


def read(*paths: StrPath, context: Context | None = None, **options: "Unpack[ReadOptions]") -> Cloud:
    """Reads one or more files as one cloud."""
    names = (c_char_p * len(paths))(*map(c_path, paths))
    return _copy(make(context, lib.isopeel_read_files, lib.isopeel_cloud_free, names, len(paths), _pack(**options)))


def read_bytes(
    file: bytes | bytearray | memoryview, *, context: Context | None = None, **options: "Unpack[ReadOptions]"
) -> Cloud:
    """Reads a whole file that is in memory."""
    view = np.frombuffer(file, np.uint8)
    return _copy(
        make(context, lib.isopeel_read_memory, lib.isopeel_cloud_free, view.ctypes, len(view), _pack(**options))
    )


def c_path(path: StrPath) -> bytes:
    """A path as the library takes it."""
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError(f"the path {path!r} has a zero byte")
    return name


def c_text(text: str | None) -> bytes | None:
    """Optional text as the library takes it."""
    return None if text is None else text.encode()


def _pack(
    *,
    format: str | None = None,
    columns: str | None = None,
    decimal: str | None = None,
    skip_lines: int = 0,
    colors: bool = True,
    normals: bool = True,
    sensors: bool = True,
    classes: Sequence[int] | str | None = None,
    name: StrPath | None = None,
) -> _native.ReadOptions:
    if skip_lines < 0:
        raise ValueError(f"skip_lines is {skip_lines}, and must not be negative")
    options = _native.ReadOptions()
    lib.isopeel_read_options_init(options, sizeof(options))
    options.format, options.columns = c_text(format), c_text(columns)
    options.decimal_mark, options.skip_lines = ord(decimal or "\0"), skip_lines
    options.skip_colors, options.skip_normals, options.skip_sensors = not colors, not normals, not sensors
    options.classes = c_text(classes if classes is None or isinstance(classes, str) else ",".join(map(str, classes)))
    options.name = None if name is None else c_path(name)
    return options


def _copy(cloud: Handle) -> Cloud:
    view = _native.Points()
    lib.isopeel_points_init(view, sizeof(view), 0, None, 0)
    call(None, lib.isopeel_cloud_points, cloud, 0, view, slow=False)
    points = fetch(real_type(view.position_type), 3, lib.isopeel_cloud_positions, cloud)
    colors = fetch(np.uint8, 3, lib.isopeel_cloud_colors, cloud)
    normals = fetch(np.float32, 3, lib.isopeel_cloud_normals, cloud)
    sensors = fetch(real_type(view.sensor_type), 3, lib.isopeel_cloud_sensors, cloud) if view.sensors else None
    crs = fetch(np.uint8, 1, lib.isopeel_cloud_crs, cloud).tobytes().decode() or None
    return Cloud(points, colors if len(colors) else None, normals if len(normals) else None, sensors, crs)
