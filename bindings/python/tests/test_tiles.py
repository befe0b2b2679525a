"""The calls of a run in tiles, with every value sent through pickle."""

import pickle

import numpy as np
import pytest

import isopeel
from isopeel import tiles


def sent(value):
    return pickle.loads(pickle.dumps(value))


def run(points, count, **options):
    join = tiles.Join(points[::5], count, **options)
    owners, states = tiles.locate(join.layout, points), {}
    while tiles.Step.FINISH not in (pending := join.pending()).values():
        for tile, step in pending.items():
            job = join.job(tile)
            if step is tiles.Step.MESH:
                (ids,) = np.nonzero(np.isin(owners, [tile, *join.neighbors(tile)]) & tiles.wants(job, points))
                states[tile] = sent(tiles.mesh(job, points[ids], ids))
            else:
                states[tile] = sent(states[tile].revise(job))
            join.accept(states[tile].summary)
    return [sent(states[tile].finish(join.job(tile))) for tile in range(count)], join.report()


def wound(faces):
    return sorted(min((a, b, c), (b, c, a), (c, a, b)) for a, b, c in faces.tolist())


def test_a_hollow_ball_has_the_faces_of_a_whole_run(sphere):
    points = np.concatenate([sphere, sphere / 2]).astype(np.float32)
    (pieces, report), whole = run(points, 5), isopeel.reconstruct(points)
    assert report == whole.report
    assert wound(np.concatenate([piece.ids[piece.faces] for piece in pieces])) == wound(whole.sources[whole.faces])

    vertices = np.concatenate([piece.vertices[: piece.owned] for piece in pieces])
    for piece in pieces:
        assert np.array_equal(vertices[piece.numbers], points[piece.ids])
        outward = np.where(piece.ids < len(sphere), 1, -2)
        assert np.allclose(piece.normals, piece.vertices * outward[:, None], atol=0.05)


def test_mistakes_are_named(sphere):
    with pytest.raises(ValueError, match="watertight"):
        tiles.Join(sphere, 2, watertight=True)
    with pytest.raises(ValueError, match="out of range"):
        tiles.Join(sphere, 2**32 + 2)
    join = tiles.Join(sphere, 2)
    with pytest.raises(ValueError, match="last round"):
        join.report()
    with pytest.raises(ValueError, match="not a summary"):
        join.accept(join.layout)
    with pytest.raises(ValueError, match="not a job"):
        tiles.wants(b"", sphere)
    for ids in [np.arange(5), -np.arange(len(sphere)), np.zeros(len(sphere))]:
        with pytest.raises(ValueError, match="ids must"):
            tiles.mesh(join.job(0), sphere, ids)
