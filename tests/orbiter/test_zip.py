"""A pilot's first hour: unzip, double-click, launch the scenario and fly. Under Wine only.

LAGRANGE_TUI_ZIP names the zip, and LAGRANGE_TUI_ORBITER Orbiter's folder.
"""

import contextlib
import os
import re
import shutil
import subprocess
import threading
import time
import zipfile
from pathlib import Path

import pytest

from tests.orbiter.rig import NOT_NEEDED, orbiter_folder
from tools.portable.wine import Wine

PATIENCE_S = 900


class Program:
    """It reads a terminal, but writes to a pipe: Wine's console garbles escape codes."""

    def __init__(self, command, folder, environment):
        self._keyboard, terminal = os.openpty()
        streams = {"stdin": terminal, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(command, cwd=folder, env=environment, **streams)
        os.close(terminal)
        self._output = bytearray()
        for source in (self.process.stdout.fileno(), self._keyboard):
            threading.Thread(target=self._listen, args=[source], daemon=True).start()

    def _listen(self, source):
        with contextlib.suppress(OSError):
            while data := os.read(source, 65536):
                self._output += data

    def answer(self, awaited, keys=""):
        deadline_s = time.monotonic() + PATIENCE_S
        while awaited.encode() not in self._output:
            assert self.process.poll() is None, self._output[-3000:]
            assert time.monotonic() < deadline_s, self._output[-3000:]
            time.sleep(0.2)
        self._output.clear()
        os.write(self._keyboard, keys.encode())


@pytest.fixture
def flights(tmp_path):
    """A folder with the unzipped program beside a copy of Orbiter."""
    if not (path := os.environ.get("LAGRANGE_TUI_ZIP")) or os.name == "nt":
        pytest.skip("needs Wine, and the portable zip that LAGRANGE_TUI_ZIP names")
    folder = tmp_path / "Vols d'été (2)"
    ignore = shutil.ignore_patterns(*NOT_NEEDED)
    shutil.copytree(orbiter_folder(), folder / "Orbiter 2024", ignore=ignore)
    (folder / "Orbiter 2024" / "Orbiter_ng.exe").touch()  # a build of the server alone has none
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def environment(flights, tmp_path):
    """A new Windows, with no C++ runtime of its own."""
    environment = Wine(tmp_path / "wine").environment
    environment["WINEDLLOVERRIDES"] += ";msvcp140=n"
    yield environment | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    subprocess.run(["wineserver", "--kill"], env=environment, check=False)


def test_the_first_flight_from_the_zip(flights, environment, home, record_property):
    double_click = ["wine", "cmd", "/c", "lagrange-tui.cmd"]
    console = Program(double_click, flights / "lagrange-tui", environment)
    console.answer("Orbiter [1]", "\r")
    console.answer("Install the Lagrange scripts", "\r")
    console.answer("open the console", "\r")
    console.answer("Perigee")

    wine = os.environ.get("LAGRANGE_TUI_WINE", "wine")
    launch = [wine, "Modules/Server/Orbiter.exe", r"--scenariox=Lagrange\1 Low orbit to EML1"]
    orbiter = Program(launch, flights / "Orbiter 2024", environment)
    try:
        console.answer("GL-01", "s")
        console.answer("direct", "\r")
        console.answer("Burn 1 of", "y")
        console.answer("Raise time warp")
        orbiter.answer("", "tacc 10000\r")
        console.answer("Holding Earth-Moon L1", "q")
        console.answer("Disarm and quit", "y")
        assert console.process.wait(PATIENCE_S) == 0
    finally:
        orbiter.process.kill()

    (log,) = (file.read_text(encoding="utf-8") for file in home.rglob("*-orbiter.log"))
    flown_m_s = sum(map(float, re.findall(r"Burn of ([\d.]+) m/s done", log)))
    last_miss = re.findall(r"It left the vessel (.*) from the planned path", log)[-1]
    record_property("miss", f"{last_miss}, for {flown_m_s:.1f} m/s")
    assert "Holding at Earth-Moon L1" in log
    assert 3700 < flown_m_s < 3900  # a direct transfer
    assert not Path(environment["NUMBA_CACHE_DIR"]).exists(), "a kernel had to be compiled"
