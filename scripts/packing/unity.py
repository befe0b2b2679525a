"""The Unity package."""

import hashlib
import shutil
from pathlib import Path

from .files import LINUX, TOP, VERSION, WINDOWS, archive, copy, library
from .licenses import add_licenses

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


def pack_unity(scratch: Path) -> None:
    """Unity ignores a packed file that has no .meta. Each GUID follows from a path, so an upgrade keeps it."""
    folder = shutil.copytree(TOP / "bindings/unity", scratch / "package")
    shutil.copytree(TOP / "bindings/csharp/src", folder / "Runtime/Library")
    copy(library(LINUX), folder / "Plugins/Linux/libisopeel.so")
    copy(library(WINDOWS), folder / "Plugins/Windows/isopeel.dll")
    add_licenses(folder)
    for path in list(folder.rglob("*")):
        if not path.name.endswith("~"):
            guid = hashlib.sha256(f"isopeel/{path.relative_to(folder).as_posix()}".encode()).hexdigest()[:32]
            settings = "folderAsset: yes\n" if path.is_dir() else UNITY_IMPORTERS.get(path.suffix, "")
            Path(f"{path}.meta").write_text(f"fileFormatVersion: 2\nguid: {guid}\n{settings}")
    archive(folder, f"org.isopeel.unity-{VERSION}.tgz")
