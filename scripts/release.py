#!/usr/bin/env python3
"""Packs a release into dist/: an archive and a wheel for each platform, the Unity package and the Unreal plugin.

It runs on x86-64 Debian, and builds with scripts/build-platform, to which its arguments go.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from packing.files import DIST, LINUX, LINUX_ARM, TOP, VERSION, WINDOWS
from packing.licenses import add_licenses
from packing.native import pack_native
from packing.unity import pack_unity
from packing.unreal import pack_unreal
from packing.wheel import pack_wheel


def main() -> None:
    """Builds and packs everything, and lists each file with its checksum."""
    for manifest, key in (("unity/package.json", "version"), ("unreal/Isopeel.uplugin", "VersionName")):
        if json.loads((TOP / "bindings" / manifest).read_text())[key] != VERSION:
            sys.exit(f"bindings/{manifest} must have the crate's version, {VERSION}")
    for platform in (LINUX, LINUX_ARM, WINDOWS):
        subprocess.run([TOP / "scripts/build-platform", platform, *sys.argv[1:]], check=True)

    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        add_licenses(scratch)
        for platform in (LINUX, LINUX_ARM, WINDOWS):
            pack_native(platform, scratch)
            pack_wheel(platform, scratch / "THIRD-PARTY.txt")
        pack_unity(scratch)
        pack_unreal(scratch)
    sums = "".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in sorted(DIST.iterdir()))
    (DIST / "SHA256SUMS").write_text(sums)
    print(sums, end="")


if __name__ == "__main__":
    main()
