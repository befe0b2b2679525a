"""Where the builds lie, and how a folder becomes a file in dist/."""

import os
import re
import shutil
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ISOPEEL_BUILD", TOP / "build")).resolve()
DIST = Path(os.environ.get("ISOPEEL_DIST", TOP / "dist")).resolve()
VERSION: str = re.findall(r'(?m)^version = "(.*)"', (TOP / "Cargo.toml").read_text(encoding="utf-8"))[0]

LINUX, LINUX_ARM, WINDOWS = "linux-x86_64", "linux-aarch64", "windows-x86_64"
MACOS, MACOS_ARM, ANDROID, IOS = "macos-x86_64", "macos-arm64", "android-arm64", "ios-arm64"
DESKTOPS = (LINUX, LINUX_ARM, WINDOWS, MACOS, MACOS_ARM)
# Both processors in one file, as engines take it.
MACOS_UNIVERSAL = "macos-universal"
# Their linkers come with their own development kits, so they get only a static library.
PHONES = (ANDROID, IOS)


def output_of(*command: str | Path) -> str:
    """What a command that succeeds prints."""
    return subprocess.run(command, cwd=TOP, check=True, stdout=subprocess.PIPE, text=True).stdout


def prefix(platform: str) -> Path:
    """Where scripts/build-platform installs."""
    return BUILD / platform / "prefix"


def library(platform: str) -> Path:
    """A desktop's shared library, or a phone's static one."""
    names = {"linux": "lib/libisopeel.so.1", "macos": "lib/libisopeel.1.dylib", "windows": "bin/isopeel.dll"}
    return prefix(platform) / names.get(platform.split("-")[0], "lib/libisopeel.a")


def copy(source: Path, target: Path) -> None:
    """Copies a file, and makes the folders on the way."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def archive(folder: Path, name: str) -> None:
    """Packs a folder into dist/`name`."""
    packed = shutil.make_archive(str(folder), "zip" if name.endswith(".zip") else "gztar", folder.parent, folder.name)
    shutil.move(packed, DIST / name)
