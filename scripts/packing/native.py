"""The archives for C and C++."""

import shutil
from pathlib import Path

from .files import TOP, VERSION, WINDOWS, archive, prefix
from .licenses import add_licenses


def pack_native(platform: str, scratch: Path) -> None:
    """The headers, both libraries, the files for CMake and pkg-config, and the C# sources."""
    folder = shutil.copytree(prefix(platform), scratch / f"isopeel-{VERSION}-{platform}", symlinks=True)
    shutil.copytree(TOP / "bindings/csharp/src", folder / "share/isopeel/csharp")
    add_licenses(folder / "share/doc/isopeel")
    archive(folder, folder.name + (".zip" if platform == WINDOWS else ".tar.gz"))
