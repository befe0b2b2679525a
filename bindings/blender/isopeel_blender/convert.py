"""Blender's data to arrays, and isopeel's mesh to Blender's."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

import isopeel

_WHITE = 255


class Points(NamedTuple):
    """Positions along the world's axes, and a color for each in sRGB with alpha, if any source has colors."""

    positions: NDArray[np.float32]
    colors: NDArray[np.uint8] | None


def gather_points(sources: Sequence[bpy.types.Object], origin: Sequence[float], *, only_selected: bool) -> Points:
    """The points of meshes and point clouds, about an `origin` in the world."""
    positions, colors = [], []
    for source in sources:
        data, matrix = source.data, np.array(source.matrix_world, np.float64)
        local = _read(data.vertices if source.type == "MESH" else data.points, "co", np.float32, 3)
        chosen = _selection(source) if only_selected else slice(None)
        positions.append(local[chosen] @ matrix[:3, :3].T + (matrix[:3, 3] - origin))
        colors.append(_colors(data, len(local))[chosen])
    has_colors = any(source.data.color_attributes for source in sources)
    # Rounding before meshing, and not after, keeps the mesh valid in Blender's floats.
    return Points(np.concatenate(positions, dtype=np.float32), np.concatenate(colors) if has_colors else None)


def to_blender(name: str, mesh: isopeel.Mesh, points: Points) -> bpy.types.Mesh:
    """The mesh of `points`, with their colors, and with its creases as sharp edges."""
    data = bpy.data.meshes.new(name)
    _fill(data, mesh.vertices, mesh.faces)
    if len(mesh.creases):
        edges = _read(data.edges, "vertices", np.uint32, 2)
        data.edges.foreach_set("use_edge_sharp", np.isin(_edge_keys(edges), _edge_keys(mesh.creases)))
    if points.colors is not None:
        colors = data.color_attributes.new("Color", "BYTE_COLOR", "POINT")
        colors.data.foreach_set("color_srgb", mesh.vertex_colors(points.colors).ravel() / np.float32(_WHITE))
        data.color_attributes.active_color_index = data.color_attributes.render_color_index = 0
    return data


def _fill(data: bpy.types.Mesh, vertices: NDArray[np.floating], faces: NDArray[np.uint32]) -> None:
    """Blender's `from_pydata` goes through Python's lists, which takes several times as long as the meshing."""
    data.vertices.add(len(vertices))
    data.vertices.foreach_set("co", vertices.ravel())
    data.loops.add(faces.size)
    data.loops.foreach_set("vertex_index", faces.ravel())
    data.polygons.add(len(faces))
    data.polygons.foreach_set("loop_start", np.arange(0, faces.size, 3, dtype=np.uint32))
    if not bpy.types.MeshPolygon.bl_rna.properties["loop_total"].is_readonly:
        data.polygons.foreach_set("loop_total", np.full(len(faces), 3, np.uint32))
    data.polygons.foreach_set("use_smooth", np.zeros(len(faces), bool))
    data.update(calc_edges=True)


def _read(items: bpy.types.bpy_prop_collection, name: str, dtype: type, width: int = 1) -> NDArray[Any]:
    values: NDArray[Any] = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def _selection(source: bpy.types.Object) -> NDArray[np.bool_] | slice:
    if source.type == "MESH":
        return _read(source.data.vertices, "select", bool)
    # A point cloud without this attribute is selected as a whole.
    selection = source.data.attributes.get(".selection")
    return _read(selection.data, "value", np.float32) > 0 if selection else slice(None)


def _colors(data: bpy.types.ID, count: int) -> NDArray[np.uint8]:
    colors = np.full((count, 4), _WHITE, np.uint8)
    if data.color_attributes:
        # A point cloud may have no notion of an active one.
        attribute = getattr(data.color_attributes, "active_color", None) or data.color_attributes[0]
        owners = _read(data.loops, "vertex_index", np.uint32) if attribute.domain == "CORNER" else slice(None)
        colors[owners] = np.rint(_read(attribute.data, "color_srgb", np.float32, 4).clip(0, 1) * _WHITE)
    return colors


def _edge_keys(edges: NDArray[np.integer]) -> NDArray[np.int64]:
    """One number for each edge, whichever way it runs."""
    ends = np.sort(edges, axis=1).astype(np.int64)
    return ends[:, 0] << 32 | ends[:, 1]
