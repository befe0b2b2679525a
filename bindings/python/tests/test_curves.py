"""The outlines of a plane section."""

import numpy as np
import pytest

import isopeel


def test_a_slice_through_a_ball_is_a_circle(tmp_path):
    points = np.random.default_rng(1).normal(size=(20_000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    curves = isopeel.trace_curves(points, through=(0.6, 0, 0), normal=(2, 0, 0), thickness=0.04)
    (line,) = curves.lines
    assert line.closed
    assert np.allclose(np.linalg.norm(line.vertices @ curves.axes[:2].T, axis=1), 0.8, atol=0.02)
    assert np.allclose(line.vertices, points[line.sources], atol=0.05)
    curves.write(tmp_path / "section.dxf")
    assert (tmp_path / "section.dxf").read_text().count("VERTEX") == len(line.vertices)
    assert curves.to_bytes("dxf") == (tmp_path / "section.dxf").read_bytes()
    with pytest.raises(ValueError, match="near one plane"):
        isopeel.trace_curves(points)
    with pytest.raises(ValueError, match="needs a thickness"):
        isopeel.trace_curves(points, normal=(1, 0, 0))
