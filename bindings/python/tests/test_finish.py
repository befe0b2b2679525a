"""Finishing, on shapes whose meshes are known."""

import numpy as np
import pytest

import isopeel


def test_random_points_on_a_box_give_the_box_with_split_normals():
    rng = np.random.default_rng(1)
    points = rng.random((4000, 3))
    points[np.arange(4000), rng.integers(0, 3, 4000)] = rng.integers(0, 2, 4000)
    box = isopeel.reconstruct(points).finish(sharpen=True, tolerance=1e-6)
    assert (box.faces.shape, box.creases.shape, box.pixels) == ((12, 3), (12, 2), None)
    wedges = box.wedges()
    assert len(wedges.vertices) == 24 and np.allclose(np.abs(wedges.normals).max(axis=1), 1)
    assert np.array_equal(wedges.vertices[wedges.faces], box.faces) and wedges.coordinates is None


def test_levels_keep_their_budgets_and_take_a_texture(sphere, tmp_path):
    fine, coarse = isopeel.reconstruct(sphere).levels_of_detail([200], max_faces=800)
    assert (len(fine.faces), len(coarse.faces)) == (800, 200)
    assert 0 < fine.report.deviation < coarse.report.deviation
    textured = coarse.textured(128, sphere, (127 + 127 * sphere).astype(np.uint8))
    wedges = textured.wedges()
    columns, rows = (wedges.coordinates * 128).astype(int).T
    assert np.abs(textured.pixels[rows, columns] - (127 + 127 * textured.vertices[wedges.vertices])).max() < 20
    textured.write(tmp_path / "a ball.obj")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a ball.obj", "a_ball.mtl", "a_ball.png"]


def test_arrays_become_a_mesh_unless_they_have_a_defect():
    corners = [(0, 0, 0), (1, 0, 0), (9, 9, 9), (0, 1, 0), (1, 1, 0)]
    assert isopeel.Mesh.from_arrays(corners, [(0, 1, 3), (3, 1, 4)]).sources.tolist() == [0, 1, 3, 4]
    with pytest.raises(isopeel.Error, match="faces 0 and 1 wind against") as caught:
        isopeel.Mesh.from_arrays(corners, [(0, 1, 3), (1, 3, 4)])
    assert caught.value.status == isopeel.Status.INVALID_MESH
    with pytest.raises(ValueError, match="faces"):
        isopeel.Mesh.from_arrays(corners, [(0, 1, -1)])


def test_bad_values_name_their_cause(sphere):
    mesh = isopeel.reconstruct(sphere)
    with pytest.raises(ValueError, match="tolerance"):
        mesh.finish(tolerance=0)
    with pytest.raises(ValueError, match="max_faces"):
        mesh.finish(max_faces=0)
    with pytest.raises(isopeel.Error, match="topology"):
        mesh.finish(max_faces=3)
    with pytest.raises(ValueError, match="2 colors for 2000"):
        mesh.textured(64, sphere, [(0, 0, 0)] * 2)
    with pytest.warns(isopeel.IsopeelWarning, match="tolerance keeps"):
        mesh.finish(max_faces=10, tolerance=0.1)
