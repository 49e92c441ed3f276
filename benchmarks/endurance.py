"""Ten minutes of ten snapshots a second, with seeded random keys and resizes; then some kills.

Any exception ends the run. ENDURANCE_SEED and ENDURANCE_MINUTES change the seed and the length.
"""

import asyncio
import contextlib
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from textual import events
from textual.geometry import Size

from benchmarks.timed_console import TimedConsole, run_console
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.reader import read_file
from lagrange_tui.formats.saved_state import read_state
from lagrange_tui.formats.snapshot_writer import snapshot_text
from lagrange_tui.physics.placement import with_vessel_at
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import State
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.ui.places.action_dialog import ActionDialog

SEED = int(os.environ.get("ENDURANCE_SEED", "1"))
MINUTES = int(os.environ.get("ENDURANCE_MINUTES", "10"))
KEY_INTERVAL_S = 0.15
KILLS = 10
# The count of modules shows when a feature is first used, and loads its code.
HEADINGS = ["Minute", "Inputs", "Lag ms", "95% lag ms", "Peak MB", "At the defaults MB", "Modules"]
# For dialogs and text fields. With no slash, whatever is typed as a file name stays in the folder.
TYPED = [*"0123456789.-dhkm", "enter", "escape", "escape", "down", "tab", "backspace"]


def write_snapshots(path: Path, stop: threading.Event) -> None:
    """A vessel coasting in low orbit at 100x warp."""
    first = read_file(SAMPLES_FOLDER / "low-orbit.txt").snapshot
    coast, time_s = predict(first), 0.0
    while not stop.wait(0.1):
        time_s += 10.0
        _, moon, sun = (
            first.earth + State.from_array(s) for s in coast.dynamics.body_states(time_s)
        )
        moved = replace(first, mjd=first.mjd_after(time_s), moon=moon, sun=sun, planets={})
        with contextlib.suppress(OSError):
            path.write_text(snapshot_text(with_vessel_at(moved, coast.live.track.state(time_s))))


def act_at_random(app: TimedConsole, chance: random.Random) -> None:
    if chance.random() < 0.03:
        size = Size(chance.randint(60, 200), chance.randint(18, 60))
        app.post_message(events.Resize(size, size))
        return
    rows = [row for row in app.actions.in_place(app.place) if row.keys and row.id != "app.quit"]
    is_typing = len(app.screen_stack) > 1 or app.focused is not None
    if isinstance(app.screen, ActionDialog):  # its own keys, and at times a way out
        is_typing = chance.random() < 0.3
    key = chance.choice(TYPED if is_typing else chance.choice(rows).keys.split())
    if key != "/":
        app.press(key)


async def lag_s(app: TimedConsole) -> float:
    """How long the console takes to work through everything that it has been sent."""
    done, started_s = asyncio.Event(), time.perf_counter()
    app.call_later(done.set)
    await done.wait()
    return time.perf_counter() - started_s


def resident_mb() -> float:
    return psutil.Process().memory_info().rss / 1e6


async def settled_mb(app: TimedConsole) -> float:
    """Random keys can ask for millions of steps, so a leak shows only at the same settings.

    The snapshots keep coming, and nothing is freed but by the console itself.
    """
    app.session.jobs.cancel()
    app.session.predictor.set_running(True)
    app.session.set_settings(Settings())
    await asyncio.sleep(7.0)
    return resident_mb()


async def endure(rows: list[list[str]], app: TimedConsole) -> None:
    chance, stop = random.Random(SEED), threading.Event()
    arguments = (app.session.folder / "live.txt", stop)
    threading.Thread(target=write_snapshots, args=arguments, daemon=True).start()
    for minute in range(1, MINUTES + 1):
        lags_s, memory_mb, end_s = [], [], time.monotonic() + 60
        while time.monotonic() < end_s:
            act_at_random(app, chance)
            lags_s.append(await lag_s(app))
            memory_mb.append(resident_mb())
            await asyncio.sleep(KEY_INTERVAL_S)
        figures = (*np.percentile(lags_s, [50, 95]) * 1e3, max(memory_mb), await settled_mb(app))
        row = (minute, len(lags_s), *figures, len(sys.modules))
        rows.append([f"{figure:.0f}" for figure in row])
    stop.set()


async def edit_for_ever(app: TimedConsole) -> None:
    app.press("3")
    while True:
        app.press("+")
        await asyncio.sleep(1 / 30)


def prograde_after_each_kill() -> list[float]:
    """Each console goes on from the state that the one before left, so the figure only rises."""
    code = "from benchmarks import endurance as e; e.run_console(e.edit_for_ever, home={!r})"
    chance, found_m_s = random.Random(SEED), []
    with tempfile.TemporaryDirectory() as home:
        file = Path(home) / "state.toml"

        def saved_m_s() -> float:
            drafts = read_state(file).vessels.values() if file.exists() else ()
            return sum(burn.prograde_m_s for draft in drafts for burn in draft.plan.burns)

        for _ in range(KILLS):
            before_m_s = saved_m_s()
            with subprocess.Popen([sys.executable, "-c", code.format(home)]) as console:
                while saved_m_s() == before_m_s and console.poll() is None:
                    time.sleep(0.05)
                time.sleep(chance.uniform(0.0, 1.0))
                console.kill()
            found_m_s.append(saved_m_s())
    return found_m_s


def main() -> None:
    rows: list[list[str]] = []
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        run_console(partial(endure, rows))
    print_table([HEADINGS, *rows], align=">" * len(HEADINGS))
    if len(rows) < MINUTES:
        sys.exit("The console stopped early.")
    whole = np.count_nonzero(np.diff([0.0, *prograde_after_each_kill()]) > 0)
    print(f"Killed while saving {KILLS} times: the plan was whole and newer {whole} times.")
