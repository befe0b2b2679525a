"""Prints the points of preview.png: a random sample of the gyroid, cut off by a sphere. Needs NumPy."""

import sys

import numpy as np

RADIUS = 6.0
NEWTON_STEPS = 12


def toward_gyroid(points: np.ndarray) -> np.ndarray:
    """One Newton step toward sin x cos y + sin y cos z + sin z cos x = 0."""
    sin, cos = np.sin(points), np.cos(points)
    value = np.sum(sin * np.roll(cos, -1, axis=1), axis=1, keepdims=True)
    gradient = cos * np.roll(cos, -1, axis=1) - np.roll(sin, 1, axis=1) * sin
    step = value * gradient / np.maximum(np.sum(gradient**2, axis=1, keepdims=True), 1)
    return np.asarray(points - step)


def onto_sphere(points: np.ndarray) -> np.ndarray:
    return np.asarray(RADIUS * points / np.linalg.norm(points, axis=1, keepdims=True))


def spaced(points: np.ndarray, gap: float) -> np.ndarray:
    """The first point in each cube of side `gap`."""
    return points[np.unique(np.floor(points / gap), axis=0, return_index=True)[1]]


random = np.random.default_rng(1)
inside, rim = random.uniform(-RADIUS, RADIUS, (200_000, 3)), random.normal(size=(20_000, 3))
for _ in range(NEWTON_STEPS):
    inside, rim = toward_gyroid(inside), toward_gyroid(onto_sphere(rim))
inside = inside[np.linalg.norm(inside, axis=1) < RADIUS - 0.04]
rim = rim[np.abs(np.linalg.norm(rim, axis=1) - RADIUS) < 1e-3]
points = np.concatenate([spaced(inside, 0.16), spaced(rim, 0.1)])
np.savetxt(sys.stdout, points[np.linalg.norm(toward_gyroid(points) - points, axis=1) < 1e-6], fmt="%.6f")
