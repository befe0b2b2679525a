"""Times reading text XYZ against numpy.loadtxt, and measures the peak memory. Needs NumPy and GNU time.

isopeel is timed as a whole process, and NumPy in this one, without its start-up. Each takes its best of several
runs, in turns, from the page cache. Exits 1 if isopeel is less than 3 times as fast, or takes more than twice the
points' own size.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

LEAST_RATIO = 3
MOST_MEMORY = 2
RUNS = 5

# What scanners' programs write, and what numpy.savetxt does.
NOTATIONS = ["%.6f", "%.18e"]


def isopeel(program: Path, path: Path, count: int, threads: int) -> tuple[float, int]:
    """The seconds and the peak resident bytes of one process that reads `path`."""
    command = [str(program), str(path), "--stop-after", "read", "--threads", str(threads), "--report", "-", "--quiet"]
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if json.loads(done.stdout)["points_read"] != count:
        sys.exit("isopeel read another number of points")
    return seconds, 1024 * int(done.stderr.split()[-1])


def loadtxt(path: Path) -> float:
    start = time.perf_counter()
    np.loadtxt(path)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, nargs="?", default=Path("target/release/isopeel"))
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--threads", type=int, default=0, help="0 is one for each core")
    args = parser.parse_args()
    program = args.program.resolve()
    points = np.random.default_rng(1).uniform(-100, 100, (args.points, 3))

    print(f"{args.points:,} points, NumPy {np.__version__}")
    print("| Numbers | File | `loadtxt` | isopeel | Ratio | Peak memory | For the points' size |")
    print("|---|---|---|---|---|---|---|")
    holds = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.xyz")
        for notation in NOTATIONS:
            np.savetxt(path, points, fmt=notation)
            runs = [(loadtxt(path), *isopeel(program, path, args.points, args.threads)) for _ in range(RUNS)]
            (peer, seconds, _), (*_, peak) = np.min(runs, axis=0), np.max(runs, axis=0)
            ratio, memory = peer / seconds, peak / points.nbytes
            print(
                f"| `{notation}` | {path.stat().st_size / 1e6:.0f} MB | {peer:.3f} s | {seconds:.3f} s | {ratio:.1f}"
                f" | {peak / 1e6:.0f} MB | {memory:.2f} |"
            )
            holds &= ratio >= LEAST_RATIO and memory <= MOST_MEMORY
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
