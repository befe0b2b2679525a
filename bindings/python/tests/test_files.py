from pathlib import Path

import numpy as np
import pytest

import isopeel


def test_a_mesh_comes_back_with_its_colors_and_normals(sphere, tmp_path):
    mesh = isopeel.reconstruct(sphere.astype(np.float32))
    colors = (sphere * 100 + 128).astype(int)
    path = tmp_path / "kugel-ö.ply"
    mesh.write(path, colors=colors, normals=True)
    assert mesh.to_bytes("ply", colors=colors, normals=True) == path.read_bytes()

    cloud = isopeel.read(path)
    assert cloud.points.dtype == np.float32
    assert np.array_equal(cloud.points, mesh.vertices)
    assert np.array_equal(cloud.colors, colors[mesh.sources])
    assert np.array_equal(cloud.normals, mesh.vertex_normals())

    twice = isopeel.read(path, str(path), colors=False, normals=False)
    assert (len(twice.points), twice.colors, twice.normals) == (4000, None, None)


def test_options_settle_an_ambiguous_table():
    cloud = isopeel.read_bytes(b"9;9;9;9\n7;1,5;2;3\n8;4;5;6,25\n", columns="_,x,y,z", decimal=",", skip_lines=1)
    assert cloud.points.tolist() == [[1.5, 2, 3], [4, 5, 6.25]]


def test_a_name_settles_a_format_that_has_no_mark():
    frame = np.array([[1.5, 2, 3, 0.5], [4, 5, 6.25, 0.5]], "<f4")
    assert np.array_equal(isopeel.read_bytes(frame.tobytes(), name="000000.bin").points, frame[:, :3])
    with pytest.raises(ValueError, match="not text"):
        isopeel.read_bytes(frame.tobytes())


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match=r"missing\.ply") as caught:
        isopeel.read(tmp_path / "missing.ply")
    assert caught.value.status == isopeel.Status.IO


def test_a_format_that_spoils_map_coordinates_warns(square, tmp_path):
    with pytest.warns(isopeel.IsopeelWarning, match="32") as caught:
        isopeel.reconstruct(square / 100 + 4e6).write(tmp_path / "far.stl")
    assert caught[0].filename == __file__


def test_colors_from_0_to_1_are_refused(square):
    with pytest.raises(ValueError, match="integers from 0 to 255"):
        isopeel.reconstruct(square).to_bytes("ply", colors=np.full((100, 3), 0.5))


def test_sensors_are_read_and_taken(sphere):
    table = b"x y z sensor_x sensor_y sensor_z\n1.5 2 3 4 5 6.1\n"
    assert isopeel.read_bytes(table).sensors.tolist() == [[4, 5, 6.1]]
    assert isopeel.read_bytes(table, sensors=False).sensors is None
    assert len(isopeel.reconstruct(sphere, sensors=(sphere * 3).astype(np.float32)).faces) == 2 * len(sphere) - 4
    room = isopeel.reconstruct(sphere, sensors=np.zeros_like(sphere))
    assert ((room.vertex_normals() * room.vertices).sum(axis=1) < 0).all() and room.report.volume > 0
    with pytest.raises(ValueError, match="3 sensors"):
        isopeel.reconstruct(sphere, sensors=sphere[:3])


def test_a_raw_scan_moves_within_its_limit_and_takes_mean_colors():
    random = np.random.default_rng(1)
    raw = np.c_[random.random((8000, 2)), random.normal(0, 0.008, 8000)]
    mesh = isopeel.reconstruct(raw, max_move=0.01)
    assert mesh.report.points_fused > 0 and 0 < mesh.report.largest_move <= 0.01
    means = mesh.vertex_colors(np.arange(8000)[:, None] % 2 * np.array([200, 0, 0]))
    assert {0, 100, 200} <= set(means[:, 0])
    with_alpha = mesh.vertex_colors(np.arange(8000)[:, None] % 2 * np.array([200, 0, 0, 200]))
    assert np.array_equal(with_alpha, means[:, [0, 1, 2, 0]])


def test_a_survey_keeps_its_coordinate_system_and_gives_the_chosen_classes(square):
    data = Path(__file__).parents[3] / "tests/files/data"
    assert np.isfinite(isopeel.read(data / "noise_classes.laz", classes=[7, 18]).points[:, 0]).sum() == 275
    crs = isopeel.read(data / "utm33.laz").crs
    assert isopeel.reconstruct(square).to_bytes("obj", crs=crs).startswith(b"# crs EPSG:32633\n")


def test_precision_and_up_reach_the_file(square):
    mesh = isopeel.reconstruct(square)
    assert b"property float x" in mesh.to_bytes("ply", precision="single")
    assert mesh.to_bytes("glb", up="z") != mesh.to_bytes("glb")
