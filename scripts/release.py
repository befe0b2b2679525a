#!/usr/bin/env python3
"""Builds for every platform, and packs a release into dist/. See docs/platforms.md.

It runs on x86-64 Debian. Its arguments go to CMake, through scripts/build-platform.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from packing.addons import pack_blender, pack_freecad
from packing.files import DESKTOPS, DIST, MACOS_UNIVERSAL, PHONES, TOP, VERSION
from packing.native import pack_native
from packing.nuget import pack_nuget
from packing.unity import pack_unity
from packing.unreal import pack_unreal
from packing.web import pack_npm, pack_page
from packing.wheel import pack_wheels

MANIFESTS = {"js/package.json": "version", "unity/package.json": "version", "unreal/Isopeel.uplugin": "VersionName"}
# The add-ons hold wheels, and so come after them.
PACKERS = pack_native, pack_wheels, pack_blender, pack_freecad, pack_nuget, pack_unity, pack_unreal, pack_npm, pack_page


def main() -> None:
    """Builds and packs everything, and lists each file with its checksum."""
    for manifest, key in MANIFESTS.items():
        if json.loads((TOP / "bindings" / manifest).read_text())[key] != VERSION:
            sys.exit(f"bindings/{manifest} must have the crate's version, {VERSION}")
    for platform in (*DESKTOPS, MACOS_UNIVERSAL, *PHONES):
        subprocess.run([TOP / "scripts/build-platform", platform, *sys.argv[1:]], check=True)
    subprocess.run([TOP / "scripts/build-js"], check=True)

    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    for pack in PACKERS:
        with tempfile.TemporaryDirectory() as scratch:
            pack(Path(scratch))
    sums = "".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in sorted(DIST.iterdir()))
    (DIST / "SHA256SUMS").write_text(sums)
    print(sums, end="")


if __name__ == "__main__":
    main()
