"""Builds the portable zip for Windows in dist/: `python -m tools.build_zip`.

It needs the extra `zip`. The kernels are compiled by the zip's own Python, so off Windows it needs
Wine too, and everywhere a processor with AVX2.
"""

import argparse
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from lagrange_tui import __version__
from lagrange_tui.physics.cpu_levels import CPU_LEVELS
from tools.portable import PROJECT, downloads
from tools.portable.embedded_python import EmbeddedPython
from tools.portable.licences import licences_text
from tools.portable.wine import Wine, windows_path

_PARTS = PROJECT / "tools" / "portable"
_BUILD = PROJECT / "build"
_LONGEST_NAME = 130  # half of what Windows allows a path, which leaves the rest to the pilot


def add_python(folder: Path, source: str) -> EmbeddedPython:
    python = EmbeddedPython.unpack(downloads.embeddable_python(source), folder / "python")
    wheels = folder.with_name("wheel")
    downloads.uv("build", "--wheel", "--out-dir", wheels, PROJECT)
    python.install(*wheels.glob("*.whl"))
    return python


def compile_kernels(python: EmbeddedPython) -> None:
    wine = None if os.name == "nt" else Wine(_BUILD / "wine")
    for level in CPU_LEVELS:
        print(f"Compiling the kernels for {level} processors", flush=True)
        command = [python.program, "-B", windows_path(_PARTS / "first_uses.py"), level]
        if wine.call(*command) if wine else subprocess.call(command):
            sys.exit("The program does not work in the zip's Python.")


def add_pilots_files(folder: Path, python: EmbeddedPython) -> None:
    texts = {
        name: (_PARTS / name).read_text("utf-8") for name in ("lagrange-tui.cmd", "README.txt")
    }
    for name, text in (texts | {"LICENCES.txt": licences_text(python)}).items():
        # cmd.exe can miss a label in a file with other line ends.
        (folder / name).write_text(text, encoding="utf-8", newline="\r\n")
    shutil.copytree(PROJECT / "docs", folder / "docs")


def write_zip(folder: Path, path: Path) -> None:
    """All in one folder, so that unzipping inside Orbiter's mixes nothing with its files."""
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    names = [file.relative_to(folder.parent).as_posix() for file in files]
    if len(longest := max(names, key=len)) > _LONGEST_NAME:
        sys.exit(f"Windows may be unable to unzip so long a name: {longest}")
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file, name in zip(files, names, strict=True):
            archive.write(file, name)
    unzipped_mb = sum(file.stat().st_size for file in files) / 1e6
    print(f"{path}: {path.stat().st_size / 1e6:.0f} MB", end="; ")
    print(f"unzipped, {unzipped_mb:.0f} MB in {len(files):,} files")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = f"Where the embeddable Python comes from: {downloads.PYTHON_SOURCES}."
    parser.add_argument("--python", default="python.org", metavar="SOURCE", help=about)
    source = parser.parse_args().python
    folder = _BUILD / "zip" / "lagrange-tui"
    shutil.rmtree(folder.parent, ignore_errors=True)
    try:
        python = add_python(folder, source)
        add_pilots_files(folder, python)
        compile_kernels(python)
    except (OSError, subprocess.CalledProcessError, zipfile.BadZipFile) as error:
        sys.exit(f"The build failed: {error}")
    write_zip(folder, PROJECT / "dist" / f"lagrange-tui-{__version__}-windows.zip")


if __name__ == "__main__":
    main()
