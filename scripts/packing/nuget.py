"""The NuGet package."""

import shutil
import subprocess
from pathlib import Path

from .files import DIST, LINUX, LINUX_ARM, MACOS, MACOS_ARM, TOP, VERSION, WINDOWS, copy, library
from .licenses import add_licenses

RUNTIMES = {
    LINUX: "linux-x64/native/libisopeel.so",
    LINUX_ARM: "linux-arm64/native/libisopeel.so",
    WINDOWS: "win-x64/native/isopeel.dll",
    MACOS: "osx-x64/native/libisopeel.dylib",
    MACOS_ARM: "osx-arm64/native/libisopeel.dylib",
}


def pack_nuget(scratch: Path) -> None:
    """The project needs no other package, so its own folder stands in for a feed."""
    folder = shutil.copytree(TOP / "bindings/csharp", scratch / "nuget", ignore=shutil.ignore_patterns("bin", "obj"))
    for platform, name in RUNTIMES.items():
        copy(library(platform), folder / "runtimes" / name)
    add_licenses(folder)
    settings = [f"-p:Version={VERSION}", "--source=.", f"--output={DIST}", "--disable-build-servers", "-v:quiet"]
    subprocess.run([TOP / "scripts/dotnet", "pack", *settings], cwd=folder, check=True)
