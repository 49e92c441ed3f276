"""One text with the licence of every part of the zip."""

import re
import sys
from importlib import metadata
from pathlib import Path

from tools.portable.embedded_python import EmbeddedPython

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_MICROSOFT = (
    "vcruntime140.dll and vcruntime140_1.dll come with Python, and msvcp140.dll with llvmlite."
    " They are Microsoft Distributable Code: see the additional conditions in Python's licence."
)


def licences_text(python: EmbeddedPython) -> str:
    parts = {f"Python {python.version}": _read(python.folder / "LICENSE.txt")}
    parts["Microsoft Visual C++ runtime"] = _MICROSOFT
    packages = metadata.distributions(path=[str(python.packages)])
    for package in sorted(packages, key=lambda package: package.name.lower()):
        parts[f"{package.name} {package.version}"] = _licences_of(package)
    contents = "\n".join(["This folder holds these parts. Their licences follow.", "", *parts])
    sections = (f"{'=' * 78}\n{title}\n{'=' * 78}\n\n{text}" for title, text in parts.items())
    return "\n\n".join([contents, *sections]) + "\n"


def _licences_of(package: metadata.Distribution) -> str:
    files = [
        file
        for file in package.files or []
        if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file))
    ]
    if not files:
        sys.exit(f"{package.name} brings no licence, so the zip may not pass it on.")
    return "\n\n".join(f"[{file}]\n\n{_read(Path(file.locate()))}" for file in files)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()
