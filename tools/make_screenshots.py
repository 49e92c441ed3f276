"""Makes the docs' pictures by pressing keys: `python -m tools.make_screenshots`.

Names of flights after it choose among them. `--all FOLDER` writes every picture there instead, at
both sizes and in both themes. To add a flight, write one more `@flight` function.
"""

import argparse
import asyncio
import contextlib
import itertools
import os
import shutil
import tempfile
from pathlib import Path

from lagrange_tui.formats.config import HOME_VARIABLE
from tests.ui.driver import open_console
from tools.terminal_picture import save_screen

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs" / "pictures"
SIZES, THEMES = ((160, 48), (80, 24)), ("dark", "light")
MISSION_FILE = ROOT.parent / "shared" / "outside" / "oem" / "artemis1_orion_asflown.oem"
IN_THE_DOCS = {
    "nrho": ((160, 48), "dark"),
    "low-energy": ((160, 48), "dark"),
    "search": ((160, 48), "dark"),
    "hold": ((160, 48), "dark"),
    "launch-window": ((80, 24), "dark"),
    "free-return": ((160, 48), "light"),
    "elements": ((160, 48), "light"),
    "mission": ((160, 48), "dark"),
}
FLIGHTS = {}
_SOLVING_S = 600


def flight(steps):
    """It yields the name of each picture, once that is on screen."""
    FLIGHTS[steps.__name__] = steps
    return steps


async def choose(ui, key, text):
    await ui.press(key)
    await ui.enter(text)
    await ui.settle()


async def solve(ui):
    await ui.press("s")
    await search_ends(ui)


async def search_ends(ui):
    await ui.sees("dV m/s", 120)
    await ui.until(lambda: ui.session.jobs.is_idle, _SOLVING_S)


async def go_to_event(ui, name):
    await choose(ui, "e", name)


async def take_route(ui):
    await ui.press("enter")
    await ui.settle()
    await ui.press("1")


@flight
async def start(ui):
    yield "start"


@flight
async def nrho(ui):
    await choose(ui, "b", "low-orbit")
    await choose(ui, "t", "NRHO")
    yield "halo"
    await ui.press("s", "l", *"4d", "down")
    await ui.enter("10d")
    await ui.sees("flying at most 10 d")
    await search_ends(ui)
    await take_route(ui)
    await go_to_event(ui, "Burn 1")
    await ui.press(*"." * 50)
    yield "nrho"
    await ui.press("2")
    yield "nrho-encounter"


@flight
async def low_energy(ui):
    await choose(ui, "b", "low-orbit")
    await choose(ui, "t", "NRHO")
    await solve(ui)
    yield "search"
    await ui.press("home")
    await ui.settle()
    yield "low-energy-search"
    await take_route(ui)
    await go_to_event(ui, "Apogee 1,0")
    yield "low-energy"


@flight
async def free_return(ui):
    await choose(ui, "b", "pad")
    await choose(ui, "t", "free return")
    await ui.enter("")
    await solve(ui)
    yield "launch-window"
    await ui.press("enter")
    yield "countdown"
    await ui.press("g")
    await ui.until(lambda: ui.session.prediction)
    await ui.press("space")
    await solve(ui)
    await take_route(ui)
    await go_to_event(ui, "Perilune")
    yield "free-return"
    await ui.press("3")
    yield "free-return-plan"


@flight
async def hold(ui):
    await choose(ui, "b", "eml1")
    await ui.press("g", "y")
    await ui.until(lambda: ui.session.hold, _SOLVING_S)
    await ui.until(lambda: ui.session.snapshot.mjd > ui.session.hold.start_mjd + 30, _SOLVING_S)
    await ui.press("space")
    yield "hold"
    await ui.press("1")
    yield "hold-orbit"


@flight
async def elements(ui):
    await ui.press("6", "enter")
    await ui.enter("-150k..0")
    await ui.sees("Time from J2000")
    yield "elements"


@flight
async def mission(ui):
    if not MISSION_FILE.exists():
        print(f"The mission is skipped: it needs NASA's file of Artemis I at {MISSION_FILE}.")
        return
    shutil.copyfile(MISSION_FILE, ui.session.folder / "artemis1.oem")
    await ui.sees("artemis1.oem")
    await choose(ui, "w", "2022-11-20T12:00")
    await go_to_event(ui, "Perilune")
    yield "mission"


async def fly(steps, folder, *, every_look):
    async with open_console(Path("snapshots")) as ui:
        async for name in steps(ui):
            for (width, height), theme in itertools.product(SIZES, THEMES) if every_look else ():
                await photograph(ui, (width, height), theme, f"{folder / name}-{width}-{theme}.png")
            if name in IN_THE_DOCS and not every_look:
                await photograph(ui, *IN_THE_DOCS[name], f"{folder / name}.png")


async def photograph(ui, size, theme, file):
    ui.app.theme = f"lagrange-{theme}"
    ui.app.clear_notifications()
    await ui.pilot.resize_terminal(*size)
    await ui.pilot.pause(0.3)
    await ui.settle()
    save_screen(ui.app, Path(file))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", nargs="*", help=", ".join(FLIGHTS))
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    output = (options.all or DOCS).absolute()
    output.mkdir(parents=True, exist_ok=True)
    for name in options.flights or FLIGHTS:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            os.environ[HOME_VARIABLE] = scratch
            Path("snapshots").mkdir()
            asyncio.run(fly(FLIGHTS[name], output, every_look=bool(options.all)))


if __name__ == "__main__":
    main()
