"""Installs the product as a user would, and tries each thing that it ships.

python tools/check_wheel.py          from a wheel built here
python tools/check_wheel.py --git    from this repository's last commit

The environment is fresh, its path has a space and accents, and commands run from another folder
under an ASCII locale.
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

OPEN_EVERY_TAB = """
import asyncio, pathlib
from lagrange_tui.ui.places.actions import EVERY_TAB
from lagrange_tui.ui.shell.app import ConsoleApp

async def main():
    app = ConsoleApp(pathlib.Path("empty"))
    async with app.run_test() as pilot:
        while app.session.prediction is None:
            await pilot.pause(0.1)
        for name in EVERY_TAB:
            await app.show_tab(name)
    print(app.session.snapshot.mjd)

asyncio.run(asyncio.wait_for(main(), 240))
"""


def install(scratch: Path, from_git: bool) -> Path:
    """Returns the environment's folder of programs."""
    environment = scratch / "séjour à L1"
    venv.create(environment, with_pip=True)
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    pip = [programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    source = f"git+{PROJECT.as_uri()}"
    if not from_git:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, PROJECT], check=True)
        (source,) = scratch.glob("*.whl")
    subprocess.run([*pip, "install", source], check=True)
    return programs


def try_out(programs: Path, folder: Path) -> None:
    environment = {**os.environ, **ASCII_LOCALE, "LAGRANGE_TUI_HOME": str(folder / "home")}

    def run(program: str, *arguments: str) -> str:
        command = [programs / program, *arguments]
        return subprocess.check_output(command, cwd=folder, env=environment, encoding="ascii")

    def result(*arguments: str) -> dict:
        return json.loads(run("lagrange-tui", *arguments, "--json"))

    assert "solve" in run("lagrange-tui", "--help")
    assert float(run("python", "-c", OPEN_EVERY_TAB)) == 51987.250220876
    run("lagrange-tui", "new", "--mjd", "61400", "--at-point", "EML1", "--output", "start.txt")
    assert "Earth-Moon L1" in run("lagrange-tui", "predict", "start.txt")
    assert result("fly", "start.txt", "--hold", "2d")["hold"]["max_distance_m"] < 1e6
    assert abs(result("elements", "eccD(0)")["value"] - 0.0167086172) < 1e-9
    assert result("launch", "paris")["impact"]["range_m"] > 100e3
    (folder / "Orbiter" / "Script").mkdir(parents=True)
    (folder / "Orbiter" / "Orbiter.exe").touch()
    run("lagrange-tui", "install-lua", "Orbiter")
    installed = {script.name for script in (folder / "Orbiter").rglob("*.lua")}
    assert installed == {script.name for script in (PROJECT / "lua").rglob("*.lua")}
    assert list((folder / "Orbiter" / "Scenarios").rglob("*.scn"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "work").mkdir()
        try_out(install(Path(name), "--git" in sys.argv[1:]), Path(name) / "work")
    print("The installed product works.")
