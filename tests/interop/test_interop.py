"""What isopeel writes, read by trimesh and the Khronos glTF validator; what trimesh and laspy write, read by it."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import laspy
import numpy as np
import pytest
import trimesh

COUNT = 800
ON_THE_MAP = np.array([512_434.1, 5_405_590.2, 348.3])
FORMATS = ["ply", "obj", "off", "stl", "glb"]


def sphere() -> np.ndarray:
    """A golden-angle spiral on the unit sphere."""
    z, turn = 1 - (2 * np.arange(COUNT) + 1) / COUNT, np.pi * (3 - 5**0.5) * np.arange(COUNT)
    return np.c_[np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z]


COLORS = np.round(127.5 + 127.5 * sphere()).astype(np.uint8)


def isopeel(*arguments: str | Path) -> dict[str, Any]:
    command = [os.environ["ISOPEEL"], *arguments, "--report", "-", "--quiet"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def mesh_to(target: Path, points: np.ndarray, *flags: str) -> dict[str, Any]:
    source = target.with_name("points.xyz")
    np.savetxt(source, np.c_[points, COLORS[: len(points)]], fmt="%.17g", header="x y z r g b")
    return isopeel(source, "-o", target, *flags)


def load(path: Path) -> trimesh.Trimesh:
    """The mesh as it is stored, but for GLB's translation."""
    loaded = trimesh.load(path, process=False)
    return loaded.to_mesh() if isinstance(loaded, trimesh.Scene) else loaded


def sources(vertices: np.ndarray, points: np.ndarray, tolerance: float) -> np.ndarray:
    """The index of the point at each vertex."""
    distances = np.abs(vertices[:, None] - points).max(axis=2)
    assert distances.min(axis=1).max() <= tolerance
    return distances.argmin(axis=1)


def assert_valid_gltf(path: Path) -> dict[str, Any]:
    command = ["node", Path(__file__).with_name("validate.cjs"), path]
    report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert report["issues"]["messages"] == []
    return report["info"]


@pytest.mark.parametrize("flags", [[], ["--vertex-normals"], ["--no-colors"]])
@pytest.mark.parametrize("extension", FORMATS)
def test_trimesh_finds_a_closed_sphere_that_faces_out(tmp_path: Path, extension: str, flags: list[str]) -> None:
    path = tmp_path / f"mesh.{extension}"
    mesh_to(path, sphere(), *flags)
    mesh = load(path)
    corners = sources(mesh.vertices, sphere(), 1e-7 if extension in ("stl", "glb") else 0)[mesh.faces]
    welded = trimesh.Trimesh(sphere(), corners, process=False)
    assert len(welded.faces) == 2 * COUNT - 4
    assert welded.is_watertight and welded.is_winding_consistent
    assert welded.volume == pytest.approx(4 / 3 * np.pi, rel=0.01)


# trimesh does not read the colors of OFF's vertices.
@pytest.mark.parametrize("extension", ["ply", "obj", "glb"])
def test_trimesh_finds_each_points_color_and_normal(tmp_path: Path, extension: str) -> None:
    path = tmp_path / f"mesh.{extension}"
    mesh_to(path, sphere(), "--vertex-normals")
    loaded = trimesh.load(path, process=False)
    mesh = next(iter(loaded.geometry.values())) if extension == "glb" else loaded
    wanted = COLORS[sources(mesh.vertices, sphere(), 1e-7)]
    if extension == "glb":
        linear = trimesh.visual.color.srgb_to_linear(wanted / 255)
        assert np.abs(mesh.visual.vertex_attributes["color"][:, :3] - linear).max() < 1e-6
    else:
        assert np.array_equal(mesh.visual.vertex_colors[:, :3], wanted)
    # The property would make up normals where the file has none.
    stored = mesh._cache["vertex_normals"]
    assert np.sum(stored * mesh.vertices, axis=1).min() > 0.99


@pytest.mark.parametrize("extension", ["ply", "obj", "off", "glb"])
def test_map_coordinates_survive(tmp_path: Path, extension: str) -> None:
    path, points = tmp_path / f"mesh.{extension}", sphere() + ON_THE_MAP
    assert mesh_to(path, points)["warnings"] == []
    assert len(set(sources(load(path).vertices, points, 2e-7 if extension == "glb" else 0))) == COUNT


def test_stl_warns_of_map_coordinates(tmp_path: Path) -> None:
    [warning] = mesh_to(tmp_path / "mesh.stl", sphere() + ON_THE_MAP)["warnings"]
    assert "32-bit" in warning


def test_trimesh_reads_a_ply_with_caps(tmp_path: Path) -> None:
    report = mesh_to(tmp_path / "mesh.ply", sphere()[: COUNT * 3 // 4], "--watertight")
    mesh = load(tmp_path / "mesh.ply")
    assert mesh.is_watertight
    assert mesh.metadata["_ply_raw"]["face"]["data"]["cap"].sum() == report["cap_faces"] > 0


@pytest.mark.parametrize("flags", [[], ["--vertex-normals"], ["--no-colors"]])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1, ON_THE_MAP), (1e-9, 0), (1e20, 1e22)])
def test_the_validator_finds_no_fault_in_glb(tmp_path: Path, scale: float, shift: Any, flags: list[str]) -> None:
    report = mesh_to(tmp_path / "mesh.glb", scale * sphere() + shift, *flags)
    assert assert_valid_gltf(tmp_path / "mesh.glb")["totalTriangleCount"] == report["faces"]


def test_the_validator_finds_no_fault_in_a_one_sided_mesh(tmp_path: Path) -> None:
    report = isopeel("--demo", "-o", tmp_path / "mesh.glb", "--vertex-normals")
    assert assert_valid_gltf(tmp_path / "mesh.glb")["totalTriangleCount"] == report["faces"]


@pytest.mark.parametrize("extension", ["las", "laz"])
@pytest.mark.parametrize("point_format", range(11))
def test_laspys_points_are_read_past_their_extra_bytes(tmp_path: Path, point_format: int, extension: str) -> None:
    header = laspy.LasHeader(point_format=point_format)
    header.scales, header.offsets = np.array([0.001, 0.002, 0.0005]), np.round(ON_THE_MAP)
    header.add_extra_dims([laspy.ExtraBytesParams("width", "f8"), laspy.ExtraBytesParams("kind", "3u1")])
    las = laspy.LasData(header)
    las.x, las.y, las.z = (50 * sphere() + ON_THE_MAP).T
    las.width = np.linspace(0, 1, COUNT)
    has_colors = "red" in header.point_format.dimension_names
    if has_colors:
        las.red, las.green, las.blue = 257 * COLORS.astype(np.uint16).T
    las.write(tmp_path / f"points.{extension}")

    assert isopeel(tmp_path / f"points.{extension}", "-o", tmp_path / "mesh.ply")["vertices"] == COUNT
    mesh = load(tmp_path / "mesh.ply")
    order = sources(mesh.vertices, las.xyz, 0)
    assert mesh.visual.kind == ("vertex" if has_colors else None)
    assert not has_colors or np.array_equal(mesh.visual.vertex_colors[:, :3], COLORS[order])


@pytest.mark.parametrize(
    ("kind", "options"),
    [("ply", {}), ("ply", {"encoding": "ascii"}), ("obj", {}), ("off", {}), ("stl", {}), ("stl_ascii", {})],
)
def test_trimeshs_files_are_read_without_a_name_to_go_by(tmp_path: Path, kind: str, options: dict[str, str]) -> None:
    ball = trimesh.creation.icosphere(subdivisions=3)
    ball.export(tmp_path / "points", file_type=kind, **options)
    assert isopeel(tmp_path / "points", "-o", tmp_path / "mesh.ply")["faces"] == len(ball.faces)
    assert len(set(sources(load(tmp_path / "mesh.ply").vertices, ball.vertices, 1e-7))) == len(ball.vertices)


@pytest.mark.parametrize("extension", ["obj", "glb"])
def test_trimesh_finds_a_light_meshs_colors_in_its_texture(tmp_path: Path, extension: str) -> None:
    path = tmp_path / f"a ball.{extension}"
    mesh_to(path, sphere(), "--max-faces", "200", "--texture", "128", "--vertex-normals")
    mesh = load(path)
    shown = trimesh.visual.uv_to_color(mesh.visual.uv, texture_of(mesh.visual.material))[:, :3]
    assert len(mesh.faces) == 200
    assert np.abs(shown - (127.5 + 127.5 * mesh.vertices)).max() < 20
    if extension == "glb":
        assert assert_valid_gltf(path)["hasTextures"]


def texture_of(material: Any) -> Any:
    return material.baseColorTexture if hasattr(material, "baseColorTexture") else material.image
