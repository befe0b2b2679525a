"""The archives for C and C++."""

import shutil
from pathlib import Path

from .files import DESKTOPS, PHONES, TOP, VERSION, WINDOWS, archive, prefix
from .licenses import add_licenses


def pack_native(scratch: Path) -> None:
    """Each platform's install, with the C# sources."""
    for platform in (*DESKTOPS, *PHONES):
        folder = shutil.copytree(prefix(platform), scratch / f"isopeel-{VERSION}-{platform}", symlinks=True)
        shutil.copytree(TOP / "bindings/csharp/src", folder / "share/isopeel/csharp")
        add_licenses(folder / "share/doc/isopeel")
        archive(folder, folder.name + (".zip" if platform == WINDOWS else ".tar.gz"))
