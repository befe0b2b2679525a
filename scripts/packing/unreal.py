"""The Unreal plugin."""

import shutil
from pathlib import Path

from .files import LINUX, MACOS_UNIVERSAL, TOP, VERSION, WINDOWS, archive, copy, library, prefix
from .licenses import add_licenses


def pack_unreal(scratch: Path) -> None:
    """The files go where IsopeelLibrary.Build.cs names them."""
    folder = shutil.copytree(TOP / "bindings/unreal", scratch / "Isopeel", ignore=shutil.ignore_patterns("tests"))
    module = folder / "Source/ThirdParty/IsopeelLibrary"
    shutil.copytree(TOP / "include", module / "include")
    copy(library(WINDOWS), module / "Win64/isopeel.dll")
    copy(prefix(WINDOWS) / "lib/isopeel.dll.lib", module / "Win64/isopeel.lib")
    for name in ("libisopeel.so", "libisopeel.so.1"):
        copy(library(LINUX), module / "Linux" / name)
    copy(library(MACOS_UNIVERSAL), module / "Mac/libisopeel.1.dylib")
    add_licenses(folder)
    archive(folder, f"isopeel-{VERSION}-unreal.zip")
