"""Points objects to a Mesh feature. This needs no interface."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import FreeCAD
import Mesh
import numpy as np
from numpy.typing import NDArray

import isopeel

if TYPE_CHECKING:
    from typing_extensions import Unpack


def is_cloud(feature: FreeCAD.DocumentObject) -> bool:
    """Whether `mesh_points` takes this object."""
    return bool(feature.isDerivedFrom("Points::Feature"))


def mesh_points(
    clouds: Sequence[FreeCAD.DocumentObject],
    *,
    sharpen: bool = False,
    smooth_caps: bool = False,
    max_faces: int | None = None,
    tolerance: float | None = None,
    **options: "Unpack[isopeel.Options]",
) -> FreeCAD.DocumentObject:
    """Meshes Points objects as one cloud, adds a Mesh feature to their document and hides them, in one undo step.

    The keywords are those of `isopeel.FinishOptions` and `isopeel.Options`, in millimeters and global coordinates.
    A refusal raises `isopeel.Error`, and changes nothing. Warnings are Python's, of the class `isopeel.IsopeelWarning`.
    """
    if not clouds or not all(map(is_cloud, clouds)):
        raise ValueError("clouds must be one or more Points objects")
    origin = clouds[0].getGlobalPlacement().Base
    if (viewpoint := options.get("viewpoint")) is not None:
        options["viewpoint"] = tuple(FreeCAD.Vector(*viewpoint) - origin)
    mesh = isopeel.reconstruct(np.concatenate([_positions(cloud, origin) for cloud in clouds]), **options)
    if sharpen or smooth_caps or max_faces is not None or tolerance is not None:
        mesh = mesh.finish(sharpen=sharpen, smooth_caps=smooth_caps, max_faces=max_faces, tolerance=tolerance)

    kernel = _to_freecad(mesh)
    document = clouds[0].Document
    document.openTransaction("Mesh points")
    feature = document.addObject("Mesh::Feature", "Mesh")
    feature.Label, feature.Mesh = f"{clouds[0].Label} Mesh", kernel
    feature.Placement.Base = origin
    feature.purgeTouched()
    for cloud in clouds:
        cloud.Visibility = False
    document.commitTransaction()
    return feature


def _positions(cloud: FreeCAD.DocumentObject, origin: FreeCAD.Vector) -> NDArray[np.float32]:
    """Along the global axes, about `origin`. Rounding before meshing keeps the mesh valid in FreeCAD's floats."""
    kernel, placement = cloud.Points.copy(), cloud.getGlobalPlacement()
    kernel.Placement = FreeCAD.Placement(placement.Base - origin, placement.Rotation)
    return np.array([(point.x, point.y, point.z) for point in kernel.Points], np.float32).reshape(-1, 3)


def _to_freecad(mesh: isopeel.Mesh) -> Mesh.Mesh:
    vertices = [FreeCAD.Vector(*vertex) for vertex in mesh.vertices.tolist()]
    kernel, check_manifold = Mesh.Mesh(), False
    kernel.addFacets((vertices, list(map(tuple, mesh.faces.tolist()))), check_manifold)
    return kernel
