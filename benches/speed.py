"""Times isopeel beside CGAL on the same points, in one run, and prints the ratios."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapes
import trimesh
from entrants import PROGRAM, cgal, write_points
from scipy.spatial import cKDTree

CLOUDS = {
    "bunny": lambda n, rng: shapes.model("bunny00").random(n, rng),
    "terrain": lambda n, rng: shapes.patch(shapes.hills, nv=257).random(n, rng),
    "torus": lambda n, rng: shapes.patch(shapes.torus).random(n, rng),
    "volume": lambda n, rng: rng.random((n, 3)),
}


def timed(points: np.ndarray, *flags: str) -> tuple[float, float, dict]:
    """Best whole-process seconds of three runs, peak bytes a point, and the report."""
    with tempfile.TemporaryDirectory() as folder:
        write_points(Path(folder, "in.ply"), points)
        command = ["/usr/bin/time", "-f", "%M", os.path.abspath(PROGRAM), "in.ply", "--report", "-", *flags]
        runs = []
        for _ in range(3):
            start = time.perf_counter()
            done = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
            runs.append(time.perf_counter() - start)
        report = json.loads(done.stdout)
        if "-o" in flags and report["faces"] != len(trimesh.load(Path(folder, "out.ply"), process=False).faces):
            sys.exit("the report and the file disagree on the number of faces")
        stages = ", ".join(f"{stage} {seconds:.3f}" for stage, seconds in report["seconds"].items())
        print(f"{len(points)} points in {min(runs):.2f} s at best; seconds of the last run: {stages}")
        return min(runs), 1024 * int(done.stderr.split()[-1]) / len(points), report


def delaunay(points: np.ndarray) -> tuple[float, float]:
    seconds, memory, report = timed(points, "--stop-after", "delaunay")
    (peer, tetrahedra), _ = cgal("delaunay", points)
    print(f"isopeel {seconds:.2f} s, {memory:.0f} B/point; CGAL on one thread {peer:.2f} s")
    if report["tetrahedra"] != tetrahedra:
        sys.exit(f"{report['tetrahedra']} tetrahedra, where CGAL has {tetrahedra:.0f}")
    return peer / seconds, memory


def surface(points: np.ndarray, *flags: str) -> tuple[float, float]:
    seconds, memory, report = timed(points, "-o", "out.ply", *flags)
    (peer,), _ = cgal("front", points)
    print(f"isopeel {seconds:.2f} s, {memory:.0f} B/point; CGAL advancing front {peer:.2f} s")
    if report["faces"] < 1.98 * len(points):
        sys.exit(f"only {report['faces']} faces on {len(points)} points")
    return peer / seconds, memory


def growth(small: np.ndarray, large: np.ndarray, *flags: str) -> tuple[float, float]:
    """How many times as long as `small` the `large` cloud takes, and the peak bytes for each of its points."""
    before, _, _ = timed(small, "-o", "out.ply", *flags)
    after, memory, _ = timed(large, "-o", "out.ply", *flags)
    return after / before, memory


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "job",
        choices=["delaunay", "surface", "tenfold", "noise"],
        help="the last two compare isopeel with itself: on ten times the points, and with noise of half a spacing",
    )
    parser.add_argument("cloud", choices=CLOUDS)
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--method", help="passed on to isopeel")
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    points = CLOUDS[args.cloud](args.points, rng)
    flags = ["--method", args.method] if args.method else []
    if args.job == "delaunay":
        (ratio, memory), what = delaunay(points), "CGAL's speed"
    elif args.job == "surface":
        (ratio, memory), what = surface(points, *flags), "CGAL's speed"
    elif args.job == "tenfold":
        (ratio, memory), what = growth(points, CLOUDS[args.cloud](10 * args.points, rng), *flags), "the time"
    else:
        # On a random surface sample, the nearest neighbor is half a spacing away on average.
        half_spacing = cKDTree(points).query(points[:10_000], 2)[0][:, 1].mean()
        (ratio, memory), what = growth(points, points + rng.normal(0, half_spacing, points.shape), *flags), "the time"
    print(f"{args.job} of {args.points} {args.cloud} points: {ratio:.1f} times {what}, {memory:.0f} B/point")
    return 0


if __name__ == "__main__":
    sys.exit(main())
