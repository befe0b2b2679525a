"""The cases, by group. Each is made from a random generator, so a new seed gives a new sample."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapes as s
import trimesh
from judge import Case
from shapes import Surface, model, patch

SCANS = Path(os.environ.get("ISOPEEL_SCANS", "scans"))  # docs/quality.md says where to get them
Maker = Callable[[np.random.Generator], Case]


def even(surface: Callable[[], Surface], n: int) -> Maker:
    return lambda rng: Case((truth := surface()).even(n, rng), truth)


def random(surface: Callable[[], Surface], n: int, density: Callable | None = None, slack: float = 1) -> Maker:
    return lambda rng: Case((truth := surface()).random(n, rng, density), truth, slack)


def grid(shape: s.Map, nu: int, nv: int, slack: float = 1) -> Maker:
    return lambda _: Case(s.grid(shape, nu, nv), patch(shape), slack)


def vertices(name: str) -> Maker:
    """The vertices of a public model; its own triangles are the truth."""
    return lambda rng: Case(rng.permutation((truth := model(name)).vertices), truth)


def altered(maker: Maker, change: Callable[[np.ndarray, float, np.random.Generator], np.ndarray]) -> Maker:
    def make(rng: np.random.Generator) -> Case:
        case = maker(rng)
        return Case(change(case.points, case.truth.spacing(len(case.points)), rng), case.truth, case.slack)

    return make


def noisy(maker: Maker, sigma: float) -> Maker:
    """Gaussian noise of `sigma` mean spacings along each axis."""
    return altered(maker, lambda p, spacing, rng: p + rng.normal(0, sigma * spacing, p.shape))


def with_outliers(maker: Maker, share: float) -> Maker:
    def scatter(p, _, rng):
        return rng.permutation(np.r_[p, rng.uniform(p.min(0), p.max(0), (int(share * len(p)), 3))])

    return altered(maker, scatter)


def read_points(file: Path) -> np.ndarray:
    if file.suffix == ".ply":
        with file.open("rb") as stream:
            return np.asarray(trimesh.load(stream, "ply", process=False).vertices)
    lines = file.read_text().splitlines()
    if file.suffix == ".pts":  # Hoppe's form: a point is a line "p x y z"
        lines = [line[2:] for line in lines if line.startswith("p ")]
    return np.loadtxt(lines)[:, :3]


def scan(path: Callable[[], Path]) -> Maker:
    return lambda _: Case(read_points(path()))


def of(shape: s.Map, **options) -> Callable[[], Surface]:
    return lambda: patch(shape, **options)


def named(name: str) -> Callable[[], Surface]:
    return lambda: model(name)


def sphere_with_windows() -> Surface:
    return patch(s.sphere, keep=lambda p: np.abs(p).max(axis=1) < 0.96)


def nested_spheres() -> Surface:
    return s.together(patch(s.sphere), patch(s.sphere).moved(lambda p: 0.8 * p))


def linked_tori() -> Surface:
    return s.together(patch(s.torus), patch(s.torus).moved(lambda p: p[:, [0, 2, 1]] + [1, 0, 0]))


def perforated_plate() -> Surface:
    return patch(s.square, nv=257, keep=lambda p: np.linalg.norm(p[:, :2] * 3 % 1 - 0.5, axis=1) > 0.2)


def surveyed_hills() -> Surface:
    return patch(s.hills, nv=257).moved(lambda p: p + np.array([512_000, 5_403_000, 300]))


GROUPS: dict[str, dict[str, Maker]] = {
    "closed": {
        "sphere": even(of(s.sphere), 10_000),
        "torus": even(of(s.torus), 20_000),
        "torus-random": random(of(s.torus), 30_000),
        "trefoil": random(of(s.trefoil, nu=769, nv=65), 60_000),
        "nested-spheres": even(nested_spheres, 30_000),
        "linked-tori": even(linked_tori, 30_000),
    },
    "open": {
        "mobius": even(of(s.mobius), 10_000),
        "tube": even(of(s.tube), 10_000),
        "saddle": even(of(s.monkey_saddle), 10_000),
        "windows": even(sphere_with_windows, 20_000),
        "scroll": even(of(s.scroll, nu=769, nv=33), 40_000),
        "mobius-random": random(of(s.mobius), 20_000),
        "windows-random": random(sphere_with_windows, 40_000),
    },
    "degenerate": {
        "flat-grid": grid(s.square, 100, 100),
        "flat-plate": even(perforated_plate, 20_000),
        "tube-grid": grid(s.tube, 181, 80),
        "torus-grid": grid(s.torus, 241, 81),
        "sphere-grid": grid(s.sphere, 161, 81),
        "saddle-grid": grid(s.monkey_saddle, 100, 100),
        "twice-scanned": altered(even(of(s.torus), 15_000), lambda p, _, rng: rng.permutation(np.r_[p, p])),
        "rounded": altered(even(of(s.torus), 20_000), lambda p, *_: p.round(2)),
        "map-coordinates": even(surveyed_hills, 30_000),
    },
    "uneven": {
        "graded-torus": random(of(s.torus), 60_000, lambda p: 10 ** (p[:, 0] / 1.35), slack=3),
        "graded-saddle": random(of(s.monkey_saddle), 40_000, lambda p: 10 ** p[:, 0], slack=3),
        "scan-lines": noisy(grid(s.hills, 60, 600, slack=2), 0.02),
        "overlap": random(of(s.hills), 50_000, lambda p: 1 + 9 * (np.abs(p[:, 0] - 50) < 10), slack=2),
    },
    "sharp": {
        "cube": random(lambda: s.box(1, 1, 1), 20_000),
        "thin-plate": even(lambda: s.box(1, 1, 0.02), 20_000),
        "fandisk": even(named("fandisk"), 40_000),
        "anchor": random(named("anchor_dense"), 60_000),
        "coupling": even(named("couplingdown"), 80_000),
        "fandisk-vertices": vertices("fandisk"),
    },
    "models": {
        "bunny": vertices("bunny00"),
        "armadillo": vertices("armadillo"),
        "elephant": vertices("refined_elephant"),
        "knots": vertices("knot2"),
        "mannequin": vertices("mannequin-devil"),
        "lion-head": vertices("lion-head"),
        "holes": vertices("holes"),
    },
    "noisy": {
        "torus-0.2": noisy(even(of(s.torus), 30_000), 0.2),
        "torus-0.5": noisy(random(of(s.torus), 60_000), 0.5),
        "torus-1.0": noisy(random(of(s.torus), 100_000), 1.0),
        "bunny-0.5": noisy(random(named("bunny00"), 100_000), 0.5),
        "windows-0.5": noisy(random(sphere_with_windows, 60_000), 0.5),
        "mobius-0.3": noisy(even(of(s.mobius), 20_000), 0.3),
        "outliers": with_outliers(noisy(even(of(s.torus), 40_000), 0.1), 0.02),
    },
    "scans": {
        "kitten": scan(lambda: s.cgal_file("points_3/kitten.xyz")),
        "hippo": scan(lambda: s.cgal_file("points_3/hippo1.ply")),
        "range-scan": scan(lambda: SCANS / "bun000.ply"),
        "zippered-bunny": scan(lambda: SCANS / "bun_zipper.ply"),
        "cactus": scan(lambda: SCANS / "cactus.pts"),
        "cat": scan(lambda: SCANS / "cat.pts"),
        "head": scan(lambda: SCANS / "mannequin.pts"),
        "club": scan(lambda: SCANS / "club.pts"),
        "building": scan(lambda: s.cgal_file("points_3/building.ply")),
        "aerial": scan(lambda: s.cgal_file("points_3/b9_training.ply")),
    },
}
