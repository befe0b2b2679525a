"""The add-ons for Blender and FreeCAD. Each holds the wheel of one desktop, so that its user needs no pip."""

import shutil
from pathlib import Path

from .files import DESKTOPS, TOP, VERSION, archive, copy
from .licenses import add_licenses
from .wheel import wheel_of


def pack_blender(scratch: Path) -> None:
    """One archive is both an extension, with a manifest and a wheel, and a plain add-on, with that wheel unpacked."""
    for platform in DESKTOPS:
        folder = _start("blender/isopeel_blender", scratch / f"blender-{platform}" / "isopeel_blender")
        wheel = wheel_of(platform)
        copy(wheel, folder / "wheels" / wheel.name)
        shutil.unpack_archive(wheel, folder / "unpacked", "zip")

        blenders_platform = platform.replace("x86_64", "x64").replace("aarch64", "arm64")
        with (folder / "blender_manifest.toml").open("a") as manifest:
            manifest.write(f'version = "{VERSION}"\n')
            manifest.write(f'platforms = ["{blenders_platform}"]\n')
            manifest.write(f'wheels = ["./wheels/{wheel.name}"]\n')
        module = folder / "__init__.py"
        module.write_text(module.read_text().replace("(0, 0, 0)", f"({VERSION.replace('.', ', ')})"))
        archive(folder, f"isopeel-{VERSION}-blender-{platform}.zip")


def pack_freecad(scratch: Path) -> None:
    """FreeCAD puts an add-on's folder on Python's path, so the wheel is unpacked there."""
    for platform in DESKTOPS:
        folder = _start("freecad", scratch / f"freecad-{platform}" / "Isopeel")
        shutil.unpack_archive(wheel_of(platform), folder, "zip")
        archive(folder, f"isopeel-{VERSION}-freecad-{platform}.zip")


def _start(binding: str, folder: Path) -> Path:
    shutil.copytree(TOP / "bindings" / binding, folder, ignore=shutil.ignore_patterns("tests", "__pycache__", ".*"))
    add_licenses(folder)
    return folder
