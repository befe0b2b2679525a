"""Draws the pictures of docs/methods.md from generated points: draw_methods.py PATH/TO/isopeel"""

import random
import subprocess
import sys
from collections.abc import Callable
from math import atan2, cos, dist, nan, pi, sin, sqrt, tau
from pathlib import Path

Point = tuple[float, float, float]
Shape = Callable[[float, float], Point]


def mobius(u: float, v: float) -> Point:
    across = 0.8 * (v - 0.5)
    ring = 1 + across * cos(pi * u)
    return ring * cos(tau * u), ring * sin(tau * u), across * sin(pi * u)


def graded_hills(u: float, v: float) -> Point:
    """A hundred times as dense at one side as at the other."""
    x, y = (100**u - 1) / 49.5 - 1, 2 * v - 1
    return x, y, 0.15 * sin(4 * x) * cos(3 * y)


def monkey_saddle(u: float, v: float) -> Point:
    radius = sqrt(v)
    return radius * cos(tau * u), radius * sin(tau * u), 0.3 * radius**3 * sin(3 * tau * u)


def knot(u: float, v: float) -> Point:
    """A tube around a curve that winds about a torus, twice along it and three times across."""
    along, across = 2 * tau * u, 3 * tau * u
    pitch = atan2(3, 2 * (2 + cos(across)))
    out, aside = 1 + 0.45 * cos(tau * v), 0.45 * sin(tau * v)
    ring = 2 + out * cos(across) - aside * cos(pitch) * sin(across)
    z, ahead = out * sin(across) + aside * cos(pitch) * cos(across), -aside * sin(pitch)
    return ring * cos(along) - ahead * sin(along), ring * sin(along) + ahead * cos(along), z


def torus(u: float, v: float) -> Point:
    ring = 1 + 0.4 * cos(tau * v)
    return ring * cos(tau * u), ring * sin(tau * u), 0.4 * sin(tau * v)


def open_ball(u: float, v: float) -> Point:
    """A sphere that lacks its top."""
    z = 1.85 * v - 1
    return sqrt(1 - z * z) * cos(tau * u), sqrt(1 - z * z) * sin(tau * u), z


def three_balls(u: float, v: float) -> Point:
    """The outside of three spheres that overlap. A place that is inside another of them is not a number."""
    centers = [(0.9 * cos(tau * ball / 3), 0.9 * sin(tau * ball / 3), 0) for ball in range(3)]
    (x, y, _), z = centers[int(3 * u)], 2 * v - 1
    point = x + sqrt(1 - z * z) * cos(3 * tau * u), y + sqrt(1 - z * z) * sin(3 * tau * u), z
    return point if all(dist(point, center) > 0.999 for center in centers) else (nan, nan, nan)


# Each picture's shape, number of points, and noise. It is named for its method, unless FLAGS gives that.
PICTURES: dict[str, tuple[Shape, int, float]] = {
    "peel": (mobius, 4000, 0),
    "adaptive-peel": (graded_hills, 4000, 0),
    "cocone": (monkey_saddle, 3000, 0),
    "crust": (knot, 20_000, 0),
    "tight-cocone": (open_ball, 2000, 0),
    "robust-cocone": (torus, 10_000, 0.008),
    "restricted-delaunay": (torus, 10_000, 0.008),
    "union": (three_balls, 6000, 0),
    "skin": (three_balls, 6000, 0),
}
FLAGS = {
    "tight-cocone": ["--method", "tight-cocone", "--rho", "4"],
    "union": ["--method", "skin", "--shrink", "1"],
    "skin": ["--method", "skin", "--shrink", "0.5"],
}


def main(program: str) -> None:
    for name, (shape, count, noise) in PICTURES.items():
        chance = random.Random(1)
        points = (shape(chance.random(), chance.random()) for _ in range(count))
        table = "".join(" ".join(str(chance.gauss(x, noise)) for x in point) + "\n" for point in points)
        picture = Path(__file__).with_name(f"{name}.png")
        view = ["--preview", str(picture), "--preview-size", "360x270", "--preview-from", "1,-2,2"]
        flags = FLAGS.get(name, ["--method", name])
        subprocess.run([program, "-", *flags, *view], input=table, text=True, check=True)


if __name__ == "__main__":
    main(sys.argv[1])
