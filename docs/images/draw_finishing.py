"""Draws finishing.png. Needs NumPy and Pillow.

python3 docs/images/draw_finishing.py target/release/isopeel
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

WIDTH, HEIGHT = 400, 300
random = np.random.default_rng(1)


def drilled_block() -> np.ndarray:
    size, radius = np.array([1.0, 0.8, 0.4]), 0.45
    axes = random.choice(3, 7000, p=(1 / size) / (1 / size).sum())
    skin = random.uniform(-1, 1, (len(axes), 3))
    skin[np.arange(len(axes)), axes] = random.choice([-1, 1], len(axes))
    skin *= size
    turn, height = random.uniform(0, 2 * np.pi, 1300), random.uniform(-size[2], size[2], 1300)
    bore = np.c_[radius * np.cos(turn), radius * np.sin(turn), height]
    return np.concatenate([skin[np.hypot(skin[:, 0], skin[:, 1]) > radius], bore])


def open_ball() -> np.ndarray:
    points = random.normal(size=(12_000, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return np.asarray(points[points[:, 2] < 0.75])


def colored_ring() -> np.ndarray:
    u, v = random.uniform(0, 2 * np.pi, (2, 200_000))
    points = np.c_[(1 + 0.4 * np.cos(v)) * np.cos(u), (1 + 0.4 * np.cos(v)) * np.sin(u), 0.4 * np.sin(v)]
    return np.c_[points, np.round(150 + 100 * np.c_[np.sin(30 * u + 5 * v), np.sin(3 * u), np.cos(12 * v)])]


COLUMNS = [
    (drilled_block(), "", "--sharpen --tolerance 0.002", "2,-3,2.5"),
    (open_ball(), "--watertight", "--smooth-caps", "2,-3,1.2"),
    (colored_ring(), "", "--max-faces 600 --texture 1024", "2,-3,2.5"),
]

sheet = Image.new("RGB", (len(COLUMNS) * WIDTH, 2 * HEIGHT))
with tempfile.TemporaryDirectory() as folder:
    cloud, picture = Path(folder, "cloud.xyz"), Path(folder, "picture.png")
    for column, (rows, always, finishing, camera) in enumerate(COLUMNS):
        np.savetxt(cloud, rows, fmt="%.9g", header=" ".join("xyzrgb"[: rows.shape[1]]))
        for row, flags in enumerate([always, f"{always} {finishing}"]):
            view = ["--preview", picture, "--preview-from", camera, "--preview-size", f"{WIDTH}x{HEIGHT}"]
            subprocess.run([sys.argv[1], cloud, *view, *flags.split()], check=True)
            sheet.paste(Image.open(picture), (column * WIDTH, row * HEIGHT))
sheet.quantize().save(Path(__file__).with_name("finishing.png"), optimize=True)
