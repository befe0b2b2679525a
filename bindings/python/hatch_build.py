"""Builds the Rust library into the wheel, and copies the crate's source into the sdist.

To pack a library that is already built, set ISOPEEL_LIBRARY to its path. If it is for another machine,
also set ISOPEEL_PLATFORM to that machine's wheel tag, such as win_amd64. ISOPEEL_NOTICES names a further
licence file to include.
"""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import sys_tags

HERE = Path(__file__).resolve().parent
# An sdist holds a copy of the crate. In the repository it is two folders up.
CRATE = HERE / "crate" if (HERE / "crate").is_dir() else HERE.parents[1]
LICENSES = ["LICENSE-APACHE", "LICENSE-MIT"]
LIBRARIES = {".so": "libisopeel.so", ".dylib": "libisopeel.dylib", ".dll": "isopeel.dll"}
SOURCES = ["Cargo.toml", "Cargo.lock", "build.rs", "cbindgen.toml", "src", "benches", *LICENSES]


def crate_version() -> str:
    """The crate's version, which is the package's too."""
    versions: list[str] = re.findall(r'(?m)^version = "(.*)"', (CRATE / "Cargo.toml").read_text(encoding="utf-8"))
    return versions[0]


def build_library() -> Path:
    """Runs cargo, and gives the shared library that it made."""
    cargo = os.environ.get("CARGO") or shutil.which("cargo")
    if not cargo:
        raise RuntimeError("building isopeel from source needs Rust's cargo on PATH")
    command = [cargo, "rustc", "--lib", "--crate-type=cdylib", "--release", "--locked"]
    command += ["--no-default-features", "--features=io,finish", "--message-format=json-render-diagnostics"]
    output = subprocess.run([*command, "--", "-Cstrip=symbols"], cwd=CRATE, check=True, stdout=subprocess.PIPE).stdout
    messages = [json.loads(line) for line in output.splitlines()]
    files = [Path(name) for message in messages for name in message.get("filenames", [])]
    return next(file for file in files if file.name in LIBRARIES.values())


def this_platform() -> str:
    """The wheel tag of a library that needs this machine's C runtime, and nothing of Python's."""
    platforms = [tag.platform for tag in sys_tags()]
    return next((name for name in platforms if name.startswith(("manylinux", "musllinux"))), platforms[0])


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    """The hook that pyproject.toml names."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Adds to the files of the wheel or the sdist."""
        if self.target_name == "sdist":
            present = [name for name in SOURCES if (CRATE / name).exists()]
            build_data["force_include"].update({str(CRATE / name): f"crate/{name}" for name in present})
            return

        library = Path(os.environ.get("ISOPEEL_LIBRARY") or build_library()).resolve()
        name = next(LIBRARIES[suffix] for suffix in library.suffixes if suffix in LIBRARIES)
        if version == "editable":
            shutil.copy(library, HERE / "src" / "isopeel" / name)
        else:
            build_data["force_include"][str(library)] = f"isopeel/{name}"
        build_data["extra_metadata"].update({str(CRATE / name): name for name in LICENSES})
        if notices := os.environ.get("ISOPEEL_NOTICES"):
            build_data["extra_metadata"][notices] = Path(notices).name
        build_data.update(tag=f"py3-none-{os.environ.get('ISOPEEL_PLATFORM') or this_platform()}", pure_python=False)
