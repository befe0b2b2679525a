"""Times the method terrain against PDAL's filters.delaunay, from LAS to binary PLY. Needs NumPy, GNU time and PDAL.

Both are timed as whole processes. Each takes its best of several runs, in turns, from the page cache. Exits 1 if
isopeel is less than 4 times as fast, takes more than 150 bytes a point, or has another number of faces.
"""

import argparse
import re
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

LEAST_RATIO = 4
MOST_BYTES = 150
SCALE, OFFSET = 0.001, (512_000.0, 5_405_000.0, 0.0)


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    peak_bytes: int
    faces: int


def write_survey(path: Path, count: int) -> None:
    """Hills with one random point a square metre, in millimetres, as LAS 1.2 with point format 0."""
    x, y = np.random.default_rng(1).uniform(0, count**0.5, (2, count))
    records = np.zeros(count, [("xyz", "<i4", 3), ("others", "V8")])
    records["xyz"] = np.round(np.c_[x, y, 340 + 8 * np.sin(x / 31) * np.cos(y / 43) + 0.05 * x] / SCALE)
    bounds = np.c_[records["xyz"].max(axis=0), records["xyz"].min(axis=0)] * SCALE + np.c_[OFFSET, OFFSET]
    head = struct.pack("<4s20xBB68xHIIBHI20x", b"LASF", 1, 2, 227, 227, 0, 0, records.itemsize, count)
    path.write_bytes(head + struct.pack("<12d", SCALE, SCALE, SCALE, *OFFSET, *bounds.ravel()) + records.tobytes())


def run(command: list[str], output: Path) -> Run:
    start = time.perf_counter()
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command], check=True, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    user, system, kilobytes = done.stderr.split()[-3:]
    with output.open("rb") as file:
        faces = re.findall(rb"element face (\d+)", file.read(4096))[0]
    output.unlink()
    return Run(seconds, float(user) + float(system), 1024 * int(kilobytes), int(faces))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, nargs="?", default=Path("target/release/isopeel"))
    parser.add_argument("--pdal", default="pdal", help="PDAL's command")
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        survey, mesh = Path(folder, "survey.las"), Path(folder, "mesh.ply")
        write_survey(survey, args.points)
        as_mesh = ["--writers.ply.faces=true", "--writers.ply.storage_mode=little endian"]
        commands = {
            "isopeel": [str(args.program.resolve()), str(survey), "--method", "terrain", "-o", str(mesh), "--quiet"],
            "PDAL": [args.pdal, "translate", str(survey), str(mesh), "delaunay", *as_mesh],
        }
        rounds = [[run(command, mesh) for command in commands.values()] for _ in range(args.runs)]
    ours, theirs = best = [min(runs) for runs in zip(*rounds, strict=True)]
    print("| Program | Seconds | Processor seconds | Bytes a point | Faces |\n|---|--:|--:|--:|--:|")
    for name, (seconds, processor_seconds, peak, faces) in zip(commands, best, strict=True):
        print(f"| {name} | {seconds:.2f} | {processor_seconds:.2f} | {peak / args.points:.0f} | {faces:,} |")
    print(f"isopeel is {theirs.seconds / ours.seconds:.1f} times as fast")
    is_fast, is_small = theirs.seconds >= LEAST_RATIO * ours.seconds, ours.peak_bytes <= MOST_BYTES * args.points
    return 0 if is_fast and is_small and ours.faces == theirs.faces else 1


if __name__ == "__main__":
    sys.exit(main())
