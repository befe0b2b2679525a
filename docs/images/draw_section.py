"""Draws the picture of docs/sections.md from generated points: draw_section.py PATH/TO/isopeel"""

import random
import subprocess
import sys
from itertools import pairwise
from math import cos, dist, sin, tau
from pathlib import Path

WALLS = [(2.0, 0.0), (6.0, 0.0), (6.0, 2.5), (4.0, 2.5), (4.0, 4.0), (0.0, 4.0), (0.0, 0.0), (1.0, 0.0)]
COLUMN = [(2 + 0.4 * cos(tau * step / 40), 2.2 + 0.4 * sin(tau * step / 40)) for step in range(41)]
POINTS_A_METER = 80
NOISE = 0.012


def main(program: str) -> None:
    chance, points = random.Random(1), []
    for a, b in [*pairwise(WALLS), *pairwise(COLUMN)]:
        for along in (chance.random() for _ in range(round(POINTS_A_METER * dist(a, b)))):
            points.append([chance.gauss(a[axis] + along * (b[axis] - a[axis]), NOISE) for axis in (0, 1)])
    table = "".join(f"{x} {y} 0\n" for x, y in points)
    run = subprocess.run([program, "-", "--curves", "-"], input=table, text=True, check=True, stdout=subprocess.PIPE)
    rows = [row.split() for row in run.stdout.splitlines()]
    vertices = [f"{float(row[1]) + 6.6:.3f},{-float(row[2]):.3f}" for row in rows if row[0] == "v"]
    lines = "".join("M" + " ".join(vertices[int(at) - 1] for at in row[1:]) for row in rows if row[0] == "l")
    dots = "".join(f"M{x:.3f},{-y:.3f}h0" for x, y in points)
    Path(__file__).with_name("section.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-0.3 -4.3 13.2 4.6" width="720">\n'
        '<rect x="-0.3" y="-4.3" width="13.2" height="4.6" fill="white"/>\n'
        f'<path d="{dots}{lines}" fill="none" stroke="black" stroke-width="0.02" stroke-linecap="round"/>\n</svg>\n'
    )


if __name__ == "__main__":
    main(sys.argv[1])
