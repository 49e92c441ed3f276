"""The zip in dist/, freshly unzipped: from starting its Python to the console's first plot."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path

from lagrange_tui.cli.output import print_table
from tools.portable import PROJECT
from tools.portable.wine import Wine, windows_path

_RUNS = 3
# The project comes last in the path, so the program is the zip's.
_FIRST_PLOT = """
import os, pathlib, sys, time
project, scratch = sys.argv[1:]
sys.path.append(project)
os.environ["NUMBA_CACHE_DIR"] = scratch
from benchmarks.timed_console import run_console
async def note(app):
    pathlib.Path(scratch, "times").write_text(f"{time.time()} {time.process_time()}")
run_console(note)
"""


def _first_plot_s(python: Path, wine: Wine | None) -> tuple[float, float]:
    """Wall and CPU time, for a pilot who has compiled nothing and a folder that keeps nothing."""
    with tempfile.TemporaryDirectory() as scratch:
        folders = map(windows_path, (PROJECT, Path(scratch)))
        command, started_s = [python, "-B", "-c", _FIRST_PLOT, *folders], time.time()
        wine.call(*command) if wine else subprocess.call(command)
        plotted_s, cpu_s = map(float, Path(scratch, "times").read_text().split())
    return plotted_s - started_s, cpu_s


def main() -> None:
    if not (zips := sorted(PROJECT.glob("dist/*-windows.zip"), key=os.path.getmtime)):
        print("Skipped: `python -m tools.build_zip` builds the zip first.")
        return
    wine = None if os.name == "nt" else Wine(PROJECT / "build" / "wine")
    rows = [(f"To the first plot, median of {_RUNS}", "Wall time", "CPU time")]
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(zips[-1]) as archive:
        archive.extractall(folder)
        (python,) = Path(folder).glob("*/python/python.exe")

        def measure(title: str) -> None:
            runs = [_first_plot_s(python, wine) for _ in range(_RUNS)]
            medians_s = map(statistics.median, zip(*runs, strict=True))
            rows.append((title, *(f"{each:.1f} s" for each in medians_s)))

        measure("As shipped")
        shutil.rmtree(next(python.parent.glob("*/lagrange_tui/shipped/kernels")))
        measure("Without the compiled kernels")
    print_table(rows, align="<>>")
