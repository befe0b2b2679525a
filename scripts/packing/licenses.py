"""The licences that go into every package."""

import json
import re
from functools import cache
from pathlib import Path

from .files import TOP, VERSION, copy, output_of


@cache
def third_party_notices() -> str:
    """The licence of each crate that is linked in, which whoever ships the library must pass on."""
    features = ("--locked", "--no-default-features", "--features=io,finish")
    linked = output_of("cargo", "tree", *features, "--target=all", "--edges=normal,no-proc-macro", "--prefix=none")
    names = set(re.findall(r"(?m)^(\S+) v(\S+)", linked)) - {("isopeel", VERSION)}
    notices = ["isopeel contains Rust's standard library (MIT OR Apache-2.0) and these crates."]
    for package in json.loads(output_of("cargo", "metadata", "--format-version=1", *features))["packages"]:
        if (package["name"], package["version"]) in names:
            notices.append(f"==== {package['name']} {package['version']}: {package['license']}")
            for file in sorted(Path(package["manifest_path"]).parent.iterdir()):
                if file.is_file() and file.name.upper().startswith(("LICEN", "COPYING", "NOTICE")):
                    notices.append(file.read_text(encoding="utf-8", errors="replace"))
    return "\n\n".join(notices)


def add_licenses(folder: Path) -> None:
    """Puts our licences and those of the crates in a package."""
    for file in TOP.glob("LICENSE-*"):
        copy(file, folder / file.name)
    (folder / "THIRD-PARTY.txt").write_text(third_party_notices(), encoding="utf-8")
