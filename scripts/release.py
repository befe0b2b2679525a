#!/usr/bin/env python3
"""Packs a release into dist/: an archive and a wheel for each platform, the Unity package and the Unreal plugin.

It runs on x86-64 Debian, and builds with scripts/build-platform, to which its arguments go.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
DIST = TOP / "dist"
LINUX, ARM, WINDOWS = "linux-x86_64", "linux-aarch64", "windows-x86_64"
MANIFEST = (TOP / "Cargo.toml").read_text(encoding="utf-8")
VERSION = re.findall(r'(?m)^version = "(.*)"', MANIFEST)[0]

# Unity's settings for a native library that serves one system's editor and player.
UNITY_PLUGIN = """PluginImporter:
  serializedVersion: 2
  platformData:
  - first:
      Any:
    second:
      enabled: 0
      settings: {{}}
  - first:
      Editor: Editor
    second:
      enabled: 1
      settings:
        CPU: x86_64
        DefaultValueInitialized: true
        OS: {system}
  - first:
      Standalone: {player}
    second:
      enabled: 1
      settings:
        CPU: x86_64
"""
UNITY_IMPORTERS = {
    ".so": UNITY_PLUGIN.format(system="Linux", player="Linux64"),
    ".dll": UNITY_PLUGIN.format(system="Windows", player="Win64"),
}


def output_of(*command: str | Path) -> str:
    """What a command that succeeds prints."""
    return subprocess.run(command, cwd=TOP, check=True, stdout=subprocess.PIPE, text=True).stdout


def prefix(platform: str) -> Path:
    """Where scripts/build-platform installs."""
    return TOP / "build" / platform / "prefix"


def library(platform: str) -> Path:
    """A platform's shared library."""
    return prefix(platform) / ("bin/isopeel.dll" if platform == WINDOWS else "lib/libisopeel.so.1")


def copy(source: Path, target: Path) -> None:
    """Copies a file, and makes the folders on the way."""
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def third_party_notices() -> str:
    """The licence of each crate that is linked in, which whoever ships the library must pass on."""
    features = ("--locked", "--no-default-features", "--features=io,finish")
    linked = output_of("cargo", "tree", *features, "--edges=normal,no-proc-macro", "--prefix=none")
    names = set(re.findall(r"(?m)^(\S+) v(\S+)", linked)) - {("isopeel", VERSION)}
    notices = ["isopeel contains Rust's standard library (MIT OR Apache-2.0) and these crates."]
    for package in json.loads(output_of("cargo", "metadata", "--format-version=1", *features))["packages"]:
        if (package["name"], package["version"]) in names:
            notices.append(f"==== {package['name']} {package['version']}: {package['license']}")
            for file in sorted(Path(package["manifest_path"]).parent.iterdir()):
                if file.is_file() and file.name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                    notices.append(file.read_text(encoding="utf-8", errors="replace"))
    return "\n\n".join(notices)


def add_licenses(folder: Path, notices: str) -> None:
    """Puts our licences and those of the crates in a package."""
    for file in TOP.glob("LICENSE-*"):
        copy(file, folder / file.name)
    (folder / "THIRD-PARTY.txt").write_text(notices, encoding="utf-8")


def archive(folder: Path, name: str) -> None:
    """Packs a folder into dist/`name`."""
    packed = shutil.make_archive(str(folder), "zip" if name.endswith(".zip") else "gztar", folder.parent, folder.name)
    shutil.move(packed, DIST / name)


def pack_native(platform: str, scratch: Path, notices: str) -> None:
    """The headers, both libraries, the files for CMake and pkg-config, and the C# sources."""
    folder = shutil.copytree(prefix(platform), scratch / f"isopeel-{VERSION}-{platform}", symlinks=True)
    shutil.copytree(TOP / "bindings/csharp/src", folder / "share/isopeel/csharp")
    add_licenses(folder / "share/doc/isopeel", notices)
    archive(folder, folder.name + (".zip" if platform == WINDOWS else ".tar.gz"))


def pack_wheel(platform: str, notices: Path) -> None:
    """A Linux wheel is tagged with the newest glibc that the library takes a symbol from."""
    tag = "win_amd64"
    if platform != WINDOWS:
        glibc = max(map(int, re.findall(r"GLIBC_2\.(\d+)", output_of("readelf", "-V", library(platform)))))
        tag = f"manylinux_2_{glibc}_{platform.removeprefix('linux-')}"
    settings = {"ISOPEEL_LIBRARY": str(library(platform)), "ISOPEEL_PLATFORM": tag, "ISOPEEL_NOTICES": str(notices)}
    command = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", str(DIST), str(TOP / "bindings/python")]
    subprocess.run(command, check=True, env=os.environ | settings)


def pack_unity(scratch: Path, notices: str) -> None:
    """Unity ignores a packed file that has no .meta. Each GUID follows from a path, so an upgrade keeps it."""
    folder = shutil.copytree(TOP / "bindings/unity", scratch / "package")
    shutil.copytree(TOP / "bindings/csharp/src", folder / "Runtime/Library")
    copy(library(LINUX), folder / "Plugins/Linux/libisopeel.so")
    copy(library(WINDOWS), folder / "Plugins/Windows/isopeel.dll")
    add_licenses(folder, notices)
    for path in list(folder.rglob("*")):
        if not path.name.endswith("~"):
            guid = hashlib.sha256(f"isopeel/{path.relative_to(folder).as_posix()}".encode()).hexdigest()[:32]
            settings = "folderAsset: yes\n" if path.is_dir() else UNITY_IMPORTERS.get(path.suffix, "")
            Path(f"{path}.meta").write_text(f"fileFormatVersion: 2\nguid: {guid}\n{settings}")
    archive(folder, f"org.isopeel.unity-{VERSION}.tgz")


def pack_unreal(scratch: Path, notices: str) -> None:
    """The files go where IsopeelLibrary.Build.cs names them."""
    folder = shutil.copytree(TOP / "bindings/unreal", scratch / "Isopeel")
    module = folder / "Source/ThirdParty/IsopeelLibrary"
    shutil.copytree(TOP / "include", module / "include")
    copy(library(WINDOWS), module / "Win64/isopeel.dll")
    copy(prefix(WINDOWS) / "lib/isopeel.dll.lib", module / "Win64/isopeel.lib")
    for name in ("libisopeel.so", "libisopeel.so.1"):
        copy(library(LINUX), module / "Linux" / name)
    add_licenses(folder, notices)
    archive(folder, f"isopeel-{VERSION}-unreal.zip")


def main() -> None:
    """Builds and packs everything, and lists each file with its checksum."""
    for manifest, key in (("unity/package.json", "version"), ("unreal/Isopeel.uplugin", "VersionName")):
        if json.loads((TOP / "bindings" / manifest).read_text())[key] != VERSION:
            sys.exit(f"bindings/{manifest} must have the crate's version, {VERSION}")
    for platform in (LINUX, ARM, WINDOWS):
        subprocess.run([TOP / "scripts/build-platform", platform, *sys.argv[1:]], check=True)

    shutil.rmtree(DIST, ignore_errors=True)
    DIST.mkdir()
    notices = third_party_notices()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        add_licenses(scratch, notices)
        for platform in (LINUX, ARM, WINDOWS):
            pack_native(platform, scratch, notices)
            pack_wheel(platform, scratch / "THIRD-PARTY.txt")
        pack_unity(scratch, notices)
        pack_unreal(scratch, notices)
    sums = "".join(f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in sorted(DIST.iterdir()))
    (DIST / "SHA256SUMS").write_text(sums)
    print(sums, end="")


if __name__ == "__main__":
    main()
