"""The Python package."""

import os
import re
import subprocess
import sys
from pathlib import Path

from .files import DIST, TOP, WINDOWS, library, output_of


def pack_wheel(platform: str, notices: Path) -> None:
    """A Linux wheel is tagged with the newest glibc that the library takes a symbol from."""
    tag = "win_amd64"
    if platform != WINDOWS:
        glibc = max(map(int, re.findall(r"GLIBC_2\.(\d+)", output_of("readelf", "-V", library(platform)))))
        tag = f"manylinux_2_{glibc}_{platform.removeprefix('linux-')}"
    settings = {"ISOPEEL_LIBRARY": str(library(platform)), "ISOPEEL_PLATFORM": tag, "ISOPEEL_NOTICES": str(notices)}
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", str(DIST), str(TOP / "bindings/python")]
    subprocess.run(command, check=True, env=os.environ | settings)
