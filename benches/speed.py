"""Times isopeel in turns with other programs on the same points, or with itself, and prints medians with their range.

    surface    beside CGAL's advancing front, or the peers that are named
    delaunay   the triangulation alone, beside CGAL's
    threads    one thread beside two, and beside two runs of one thread at once, which shows what the machine allows
    tenfold    ten times the points beside the cloud
    noise      the cloud with noise of half a spacing, beside it without
    lines      as many points on two skew lines, which are refused, beside the cloud

isopeel's time is that of a whole process, from binary PLY to binary PLY. A peer's is that of its call alone.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
import shapes
from entrants import PROGRAM, cgal, meshlib, poisson, write_points
from scipy.spatial import cKDTree

SHAPES = {
    "bunny": lambda: shapes.model("bunny00"),
    "terrain": lambda: shapes.patch(shapes.hills, nv=257),
    "torus": lambda: shapes.patch(shapes.torus),
}


class Run(NamedTuple):
    seconds: float
    count: int  # of faces, or of tetrahedra
    remark: str = ""


Entrant = Callable[[], Run]


def cloud(name: str, count: int) -> np.ndarray:
    rng = np.random.default_rng(1)
    return rng.random((count, 3)) if name == "volume" else SHAPES[name]().random(count, rng)


def ours(folder: Path, points: np.ndarray, *flags: str, refuses: bool = False) -> Entrant:
    source, count = folder / f"{len(list(folder.iterdir()))}.ply", len(points)
    target = source.with_suffix(".mesh.ply")
    write_points(source, points)
    command = ["/usr/bin/time", "-f", "%M", os.path.abspath(PROGRAM), source, "-o", target, "--report", "-", *flags]

    def run() -> Run:
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        target.unlink(missing_ok=True)
        if done.returncode != refuses:
            sys.exit(done.stderr)
        if refuses:
            return Run(seconds, 0)
        report, peak = json.loads(done.stdout), 1024 * int(done.stderr.split()[-1]) / count
        stages = ", ".join(f"{stage} {spent:.3f}" for stage, spent in report["seconds"].items())
        return Run(seconds, report["tetrahedra" if "delaunay" in flags else "faces"], f"{peak:.0f} B/point; {stages}")

    return run


def at_once(entrants: list[Entrant]) -> Run:
    """The mean time of runs side by side, shared among them."""
    with ThreadPoolExecutor(len(entrants)) as pool:
        runs = list(pool.map(lambda run: run(), entrants))
    return Run(sum(run.seconds for run in runs) / len(runs) ** 2, runs[0].count)


def peer(name: str, shape: str, points: np.ndarray) -> Run:
    if name == "cgal":
        (seconds,), faces = cgal("front", points)
    elif name == "meshlib":
        _, faces, seconds = meshlib(points)
    else:
        # Poisson is told the outer side, by a sensor above each point.
        surface = SHAPES[shape]()
        nearest = cKDTree(surface.vertices[surface.faces].mean(axis=1)).query(points)[1]
        _, faces, seconds = poisson(points, points + surface.normals()[nearest])
    return Run(seconds, len(faces))


def cgal_delaunay(points: np.ndarray) -> Run:
    (seconds, tetrahedra), _ = cgal("delaunay", points)
    return Run(seconds, int(tetrahedra))


def entrants(args: argparse.Namespace, folder: Path) -> dict[str, Entrant]:
    """The first is the one that the others are measured against."""
    points, rng = cloud(args.cloud, args.points), np.random.default_rng(2)
    if args.job == "surface":
        methods = {name: ours(folder, points, "--method", name) for name in args.method}
        return methods | {name: partial(peer, name, args.cloud, points) for name in args.peer}
    run = partial(ours, folder)
    if args.job == "delaunay":
        return {"isopeel": run(points, "--stop-after", "delaunay"), "cgal": partial(cgal_delaunay, points)}
    method = ("--method", args.method[0])
    if args.job == "threads":
        two, *ones = (run(points, "-j", threads, *method) for threads in "211")
        return {"two": two, "one": ones[0], "half of two runs at once": partial(at_once, ones)}
    if args.job == "tenfold":
        other = run(cloud(args.cloud, 10 * args.points), *method)
    elif args.job == "noise":
        # On a random surface sample, the nearest neighbor is half a spacing away on average.
        half_spacing = cKDTree(points).query(points[:10_000], 2)[0][:, 1].mean()
        other = run(points + rng.normal(0, half_spacing, points.shape), *method)
    else:
        along, second = rng.uniform(-1, 1, (args.points, 1)), rng.random((args.points, 1)) < 0.5
        other = run(np.where(second, along * [0.3, 1, 0.2] + [0, 0, 1], along * [1, 0.1, 0.2]), *method, refuses=True)
    return {args.cloud: run(points, *method), args.job: other}


def spread(values: list[float]) -> str:
    return f"{median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=["surface", "delaunay", "threads", "tenfold", "noise", "lines"])
    parser.add_argument("cloud", choices=[*SHAPES, "volume"])
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--method", nargs="+", default=["auto"], help="passed on to isopeel")
    parser.add_argument("--peer", nargs="*", default=["cgal"], choices=["cgal", "poisson", "meshlib"])
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        field = entrants(args, Path(folder))
        turns = [{name: run() for name, run in field.items()} for _ in range(args.turns)]
    first = next(iter(field))
    for name in field:
        runs = [turn[name] for turn in turns]
        middle = sorted(runs)[len(runs) // 2]
        ratios = spread([turn[name].seconds / turn[first].seconds for turn in turns])
        print(f"{name}: {spread([run.seconds for run in runs])} s, {ratios} times {first}'s; makes {middle.count:,}")
        print(f"    {middle.remark}\n" if middle.remark else "", end="")
    if args.job == "delaunay" and len({run.count for run in turns[0].values()}) > 1:
        sys.exit("the two have different numbers of tetrahedra")


if __name__ == "__main__":
    main()
