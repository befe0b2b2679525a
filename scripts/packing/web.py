"""The npm package, and the page to try it on."""

import shutil
import subprocess
from pathlib import Path

from .files import DIST, TOP, VERSION, archive, copy
from .licenses import add_licenses

SOURCE = TOP / "bindings/js"


def pack_npm(scratch: Path) -> None:
    """The manifest's `files` leave the page out."""
    folder = scratch / "npm"
    shutil.copytree(SOURCE / "dist", folder / "dist")
    for name in ("package.json", "README.md"):
        copy(SOURCE / name, folder / name)
    add_licenses(folder)
    subprocess.run(["npm", "pack", "--silent", f"--pack-destination={scratch}"], cwd=folder, check=True)
    shutil.move(scratch / f"isopeel-{VERSION}.tgz", DIST / f"isopeel-{VERSION}-npm.tgz")


def pack_page(scratch: Path) -> None:
    """A folder for any static web server."""
    folder = scratch / f"isopeel-{VERSION}-page"
    shutil.copytree(SOURCE / "dist", folder, ignore=shutil.ignore_patterns("*.d.ts"))
    add_licenses(folder)
    archive(folder, f"{folder.name}.zip")
