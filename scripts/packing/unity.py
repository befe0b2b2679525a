"""The Unity package."""

import hashlib
import shutil
from pathlib import Path

from .files import ANDROID, IOS, LINUX, MACOS_UNIVERSAL, TOP, VERSION, WINDOWS, archive, copy, library
from .licenses import add_licenses

# For each library: where it goes in Plugins, Unity's names for its player and processor, and the system of its editor.
PLUGINS = (
    (library(LINUX), "Linux/libisopeel_native.so", "Standalone: Linux64", "x86_64", "Linux"),
    (library(WINDOWS), "Windows/isopeel_native.dll", "Standalone: Win64", "x86_64", "Windows"),
    (library(MACOS_UNIVERSAL), "macOS/libisopeel_native.dylib", "Standalone: OSXUniversal", "AnyCPU", "OSX"),
    (library(ANDROID), "Android/libisopeel_native.a", "Android: Android", "ARM64", None),
    (library(IOS), "iOS/libisopeel_native.a", "iPhone: iOS", "ARM64", None),
)
IMPORTER = """PluginImporter:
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
      enabled: {in_editor:d}
      settings:
        CPU: {cpu}
        DefaultValueInitialized: true
        OS: {system}
  - first:
      {player}
    second:
      enabled: 1
      settings:
        CPU: {cpu}
"""


def pack_unity(scratch: Path) -> None:
    """Unity ignores a packed file that has no .meta. Each GUID follows from a path, so an upgrade keeps it."""
    folder = scratch / "package"
    shutil.copytree(TOP / "bindings/csharp/src", folder / "Runtime/Library")
    shutil.copytree(TOP / "bindings/unity", folder, ignore=shutil.ignore_patterns("tests"), dirs_exist_ok=True)
    add_licenses(folder)
    importers = {}
    for source, name, player, cpu, system in PLUGINS:
        path = folder / "Plugins" / name
        copy(source, path)
        importers[path] = IMPORTER.format(player=player, cpu=cpu, in_editor=bool(system), system=system or "AnyOS")
    for path in list(folder.rglob("*")):
        if not path.name.endswith("~"):
            guid = hashlib.sha256(f"isopeel/{path.relative_to(folder).as_posix()}".encode()).hexdigest()[:32]
            settings = "folderAsset: yes\n" if path.is_dir() else importers.get(path, "")
            Path(f"{path}.meta").write_text(f"fileFormatVersion: 2\nguid: {guid}\n{settings}")
    archive(folder, f"org.isopeel.unity-{VERSION}.tgz")
