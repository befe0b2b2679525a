"""The four stages, and the call that runs them all."""

from ctypes import c_uint32
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import describe, fetch
from ._context import Context, Handle, call, make
from ._mesh import Mesh, Report, native_report, to_report
from ._native import lib
from ._options import METHODS, BuildOptions, ExtractOptions, FilterOptions, Method, Options, pack

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Analysis:
    """What the Voronoi diagram tells of each input point. One that was skipped, merged or thinned has NaN."""

    normals: NDArray[np.float64]
    """Unit normals, outward where the surface has an inside."""
    positive_poles: NDArray[np.float64]
    """The farthest vertex of each Voronoi cell, or NaN where the cell is unbounded."""
    negative_poles: NDArray[np.float64]
    """The farthest vertex on the other side, or NaN where there is none."""
    feature_sizes: NDArray[np.float64]
    """The distance to the nearest pole."""
    boundary: NDArray[np.bool_]
    """Whether each point is on a rim or in an undersampled spot: the places to scan again."""
    medial_axis: NDArray[np.float64]
    """The balls of the inner poles, as rows of x, y, z and radius."""


class Complex:
    """The candidate triangles and tetrahedra of one method, by the indices of the input's points."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    @property
    def method(self) -> Method:
        """The method that made this complex."""
        number = c_uint32()
        call(None, lib.isopeel_complex_method, self._handle, number, slow=False)
        return METHODS[number.value]

    def peel(self, *, context: Context | None = None) -> "Complex":
        """Stage 3: removes slivers and flaps in place, and returns this complex."""
        call(context, lib.isopeel_peel, self._handle)
        return self

    def extract(self, *, context: Context | None = None, **options: "Unpack[ExtractOptions]") -> Mesh:
        """Stage 4: makes a valid, oriented mesh, whether or not the complex was peeled."""
        return Mesh(
            make(context, lib.isopeel_extract, lib.isopeel_mesh_free, self._handle, pack(options, ExtractOptions))
        )

    def triangles(self, *, context: Context | None = None) -> NDArray[np.uint32]:
        """The triangles as they stand, in no particular winding."""
        return fetch(np.uint32, 3, lib.isopeel_complex_triangles, self._handle, context=context or Context())

    def tetrahedra(self, *, context: Context | None = None) -> NDArray[np.uint32]:
        """The tetrahedra as they stand."""
        return fetch(np.uint32, 4, lib.isopeel_complex_tetrahedra, self._handle, context=context or Context())

    def inner_balls(self) -> NDArray[np.float64]:
        """The big balls inside the solid, as rows of x, y, z and radius. Only the methods with big balls have any."""
        return fetch(np.float64, 4, lib.isopeel_complex_inner_balls, self._handle)

    def outer_balls(self) -> NDArray[np.float64]:
        """The finite big balls outside the solid, in the same form."""
        return fetch(np.float64, 4, lib.isopeel_complex_outer_balls, self._handle)


class Geometry:
    """Cleaned and sorted points. One geometry serves any number of filters, also from several threads."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    @property
    def report(self) -> Report:
        """What became of the points, and the number of tetrahedra if they have been built."""
        return to_report(native_report(lib.isopeel_geometry_report, self._handle))

    def filter(self, *, context: Context | None = None, **options: "Unpack[FilterOptions]") -> Complex:
        """Stage 2: chooses the candidate triangles and tetrahedra of a method."""
        packed = pack(options, FilterOptions)
        return Complex(make(context, lib.isopeel_filter, lib.isopeel_complex_free, self._handle, packed))

    def triangulate(self, *, context: Context | None = None) -> None:
        """Builds the Delaunay triangulation now. A filter that needs it builds it by itself."""
        call(context, lib.isopeel_geometry_triangulate, self._handle)

    def analyze(
        self, *, theta: float | None = None, rho: float | None = None, context: Context | None = None
    ) -> Analysis:
        """Estimates normals, poles, feature sizes and boundaries. This builds the Delaunay triangulation."""
        packed = pack({"theta": theta, "rho": rho}, FilterOptions)
        handle = make(context, lib.isopeel_analyze, lib.isopeel_analysis_free, self._handle, packed)
        return Analysis(
            normals=fetch(np.float64, 3, lib.isopeel_analysis_normals, handle),
            positive_poles=fetch(np.float64, 3, lib.isopeel_analysis_positive_poles, handle),
            negative_poles=fetch(np.float64, 3, lib.isopeel_analysis_negative_poles, handle),
            feature_sizes=fetch(np.float64, 1, lib.isopeel_analysis_feature_sizes, handle),
            boundary=fetch(np.uint8, 1, lib.isopeel_analysis_boundary, handle).view(np.bool_),
            medial_axis=fetch(np.float64, 4, lib.isopeel_analysis_medial_axis, handle),
        )


def build(
    points: ArrayLike,
    *,
    normals: ArrayLike | None = None,
    sensors: ArrayLike | None = None,
    context: Context | None = None,
    **options: "Unpack[BuildOptions]",
) -> Geometry:
    """Stage 1: skips the points that are not finite, merges those that repeat, and sorts the rest."""
    view, packed = describe(points, normals, sensors), pack(options, BuildOptions)
    return Geometry(make(context, lib.isopeel_build, lib.isopeel_geometry_free, view, packed))


def reconstruct(
    points: ArrayLike,
    *,
    normals: ArrayLike | None = None,
    sensors: ArrayLike | None = None,
    context: Context | None = None,
    **options: "Unpack[Options]",
) -> Mesh:
    """Meshes points: build, filter, peel and extract in one call.

    Args:
        points: of shape (n, 3). Rows of float32 or float64 are read where they lie, at any stride.
        normals: an outward normal for each point, to settle orientation and thin walls.
        sensors: for each point, the place that it was measured from, or NaN.
        context: the threads, memory limit, progress and cancel flag.
        **options: see `Options`.

    Raises:
        Error: with the cause in its `status`.
    """
    view, packed = describe(points, normals, sensors), pack(options, Options)
    return Mesh(make(context, lib.isopeel_reconstruct, lib.isopeel_mesh_free, view, packed))
