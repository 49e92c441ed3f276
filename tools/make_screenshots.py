"""Makes the docs' pictures by pressing keys: `python -m tools.make_screenshots`.

With a folder after it, it writes every picture there instead, at both sizes and in both themes,
and further words choose among the flights. To add a flight, write one more `@flight` function.
"""

import asyncio
import contextlib
import itertools
import os
import sys
import tempfile
from pathlib import Path

from lagrange_tui.formats.config import HOME_VARIABLE
from tests.ui.driver import open_console
from tools.terminal_picture import save_screen

DOCS = Path(__file__).resolve().parents[1] / "docs" / "pictures"
SIZES, THEMES = ((160, 48), (80, 24)), ("dark", "light")
IN_THE_DOCS = {
    "nrho-160x48-dark": "nrho",
    "search-160x48-dark": "search",
    "hold-160x48-dark": "hold",
    "flyby-plan-160x48-light": "plan",
    "nrho-80x24-light": "small",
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
    await ui.sees("Arrival MJD", _SOLVING_S)
    await ui.settle()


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
    await ui.press("H")
    await ui.settle()
    await ui.press("enter")
    await ui.settle()
    yield "halo"
    await solve(ui)
    yield "search"
    await take_route(ui)
    await ui.press(*["tab"] * 3, *"." * 12)
    yield "nrho"
    await ui.press("2")
    yield "nrho-encounter"


@flight
async def flyby(ui):
    await choose(ui, "b", "low-orbit")
    await choose(ui, "t", "EML2")
    await solve(ui)
    await take_route(ui)
    yield "flyby"
    await ui.press("3")
    yield "flyby-plan"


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
    await ui.press("5")
    yield "drift"


async def fly(steps, folder, names):
    async with open_console(Path("snapshots")) as ui:
        async for name in steps(ui):
            for (width, height), theme in itertools.product(SIZES, THEMES):
                full_name = f"{name}-{width}x{height}-{theme}"
                if names is None or full_name in names:
                    ui.app.theme = f"lagrange-{theme}"
                    ui.app.clear_notifications()
                    await ui.pilot.resize_terminal(width, height)
                    await ui.pilot.pause(0.3)
                    await ui.settle()
                    save_screen(ui.app, folder / f"{names[full_name] if names else full_name}.png")


def main(folder=None, *chosen):
    output, names = (Path(folder).absolute(), None) if folder else (DOCS, IN_THE_DOCS)
    output.mkdir(parents=True, exist_ok=True)
    for name in chosen or FLIGHTS:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            os.environ[HOME_VARIABLE] = scratch
            Path("snapshots").mkdir()
            asyncio.run(fly(FLIGHTS[name], output, names))


if __name__ == "__main__":
    main(*sys.argv[1:])
