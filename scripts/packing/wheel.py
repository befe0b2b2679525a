"""The Python package."""

import os
import subprocess
import sys
from pathlib import Path

from .files import DESKTOPS, DIST, LINUX, LINUX_ARM, MACOS, MACOS_ARM, TOP, VERSION, WINDOWS, library
from .licenses import add_licenses

# Each names the oldest system that scripts/build-platform builds for.
TAGS = {
    LINUX: "manylinux_2_17_x86_64",
    LINUX_ARM: "manylinux_2_17_aarch64",
    WINDOWS: "win_amd64",
    MACOS: "macosx_10_13_x86_64",
    MACOS_ARM: "macosx_11_0_arm64",
}


def wheel_of(platform: str) -> Path:
    """Where `pack_wheels` leaves a desktop's wheel."""
    return DIST / f"isopeel-{VERSION}-py3-none-{TAGS[platform]}.whl"


def pack_wheels(scratch: Path) -> None:
    """bindings/python/hatch_build.py reads these variables."""
    add_licenses(scratch)
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", str(DIST), str(TOP / "bindings/python")]
    for platform in DESKTOPS:
        settings = {"ISOPEEL_LIBRARY": str(library(platform)), "ISOPEEL_PLATFORM": TAGS[platform]}
        settings["ISOPEEL_NOTICES"] = str(scratch / "THIRD-PARTY.txt")
        subprocess.run(command, check=True, env=os.environ | settings)
