"""Times `--memory-limit` against runs in memory, and measures the peak memory. Needs NumPy and GNU time.

    limited   4 million points in 200 MB, against the same points with no limit
    huge      50 million points in 2 GB, against 1 million with no limit; it takes 10 GB of disk

Each is a whole process, from a binary PLY file of random points on a torus to a PLY mesh. Exits 1 if the peak is
over the limit, or if a point takes more than 1.6 times as long as in the run in memory, by the medians.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

MOST_RATIO = 1.6
TUBE = 0.4


class Case(NamedTuple):
    points: int
    limit: int
    peer_points: int


CASES = {"limited": Case(4_000_000, 200_000_000, 4_000_000), "huge": Case(50_000_000, 2_000_000_000, 1_000_000)}


class Run(NamedTuple):
    seconds: float
    peak: int
    report: dict[str, Any]


def write_torus(path: Path, count: int, noise: float) -> None:
    """Points that are uniform by area, with a noise of `noise` spacings."""
    random, deviation = np.random.default_rng(1), noise * np.sqrt(4 * np.pi**2 * TUBE / count)
    with path.open("wb") as file:
        properties = "".join(f"property double {axis}\n" for axis in "xyz")
        file.write(f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}end_header\n".encode())
        while count:
            u, v, chance = random.random((3, 1 << 20)) * [[2 * np.pi], [2 * np.pi], [1 + TUBE]]
            ring = 1 + TUBE * np.cos(v)
            points = np.column_stack([ring * np.cos(u), ring * np.sin(u), TUBE * np.sin(v)])[chance < ring][:count]
            file.write((random.normal(points, deviation) if noise else points).astype("<f8").tobytes())
            count -= len(points)


def run(program: Path, cloud: Path, *flags: str) -> Run:
    mesh = cloud.with_name("mesh.ply")
    command = [str(program), str(cloud), "-o", str(mesh), "--report", "-", "--quiet", *flags]
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(done.stderr)
    mesh.unlink()
    return Run(seconds, 1024 * int(done.stderr.split()[-1]), json.loads(done.stdout))


def times(runs: list[Run]) -> str:
    seconds = sorted(run.seconds for run in runs)
    return f"{seconds[len(runs) // 2]:.2f} s ({seconds[0]:.2f} to {seconds[-1]:.2f})"


def measure(program: Path, folder: Path, case: Case, noise: float, turns: int) -> bool:
    clouds = {count: folder / f"{count}.ply" for count in (case.points, case.peer_points)}
    for count, path in clouds.items():
        write_torus(path, count, noise)
    peers, limited = [], []
    for _ in range(turns):
        peers.append(run(program, clouds[case.peer_points]))
        limited.append(run(program, clouds[case.points], "--memory-limit", str(case.limit)))
    peer, tiled = (sorted(runs, key=lambda run: run.seconds)[turns // 2] for runs in (peers, limited))
    peak, report = max(run.peak for run in limited), tiled.report
    ratio = (tiled.seconds / case.points) / (peer.seconds / case.peer_points)
    print(f"{case.peer_points:,} points in memory: {times(peers)}, {peer.peak / 1e6:.0f} MB")
    print(f"{case.points:,} points in {case.limit / 1e6:.0f} MB: {times(limited)}, {peak / 1e6:.0f} MB")
    print(f"  {report['tiles']} tiles, whose halos add {report['points_meshed'] / case.points - 1:.0%}")
    print(f"  {report['faces']:,} faces; a point takes {ratio:.2f} times as long")
    if case.points == case.peer_points and report["faces"] != peer.report["faces"]:
        sys.exit("the two runs made different meshes")
    return peak < case.limit and ratio <= MOST_RATIO


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("program", type=Path, nargs="?", default=Path("target/release/isopeel"))
    parser.add_argument("--noise", type=float, default=0, help="its standard deviation, in spacings")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="one on a disk, for the files")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=args.folder) as folder:
        return 0 if measure(args.program.resolve(), Path(folder), CASES[args.case], args.noise, args.turns) else 1


if __name__ == "__main__":
    sys.exit(main())
