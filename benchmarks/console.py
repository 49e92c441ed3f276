"""The console at 160x48, from an event to the escape codes that it would send to the terminal."""

import asyncio
import importlib.util
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timed_console import TimedConsole, run_console
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.snapshot_writer import snapshot_text, write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.physics.settings import MOST_ITERATIONS, Engine
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.chart.viewport import Camera

_PRESSES = 60
_ZOOMS = (1, 10, 40, 1e3, 1e6)
_REPEAT_S = 1 / 30  # a held key
_BURN = Burn(51987.676488, 3080.3, 0.9, 83.9)  # takes the manual's vessel to EML1

_HEADINGS = ("Figure", "Median", "95%", "Worst", "95% of CPU", "Goal at 95%")
_ORBITER = Path(__file__).resolve().parents[2] / "shared" / "orbiter" / "folder"

Row = tuple[str, ...]


def _row(name: str, times_s: list[tuple[float, float]], goal: str) -> Row:
    """The processor's time tells the console's own work from that of a busy machine."""
    wall_s, cpu_s = np.transpose(times_s)
    figures_s = (*np.percentile(wall_s, [50, 95, 100]), np.percentile(cpu_s, 95))
    return (name, *(f"{each * 1e3:.0f} ms" for each in figures_s), goal)


async def _keys(app: TimedConsole, name: str, keys: Sequence[str], goal: str) -> Row:
    """At the zoom whose 95% is the slowest."""
    runs = []
    for zoom in _ZOOMS:
        app.tab.chart.camera = Camera(zoom)
        presses = (partial(app.press, keys[i % len(keys)]) for i in range(_PRESSES))
        runs.append([await app.replot_s(each) for each in presses])
    app.tab.chart.reset()
    return _row(name, max(runs, key=lambda run: np.percentile(run, 95, axis=0)[0]), goal)


async def _go_to(app: TimedConsole, tab: str) -> None:
    app.session.go_to(tab)
    await app.painted(lambda: app.tab_name == tab and app.tab.chart.viewport)


async def _held_key_lag_s(app: TimedConsole) -> float:
    session, presses = app.session, 90
    wanted_m_s = session.plan.burns[0].prograde_m_s + presses
    started_s = time.perf_counter()
    for index in range(presses):
        await asyncio.sleep(started_s + index * _REPEAT_S - time.perf_counter())
        app.press("+")
    while session.prediction.planned.burns[0].burn.prograde_m_s < wanted_m_s - 0.5:
        before = app.tab.chart.viewport
        await asyncio.sleep(0.001)
    await app.painted(lambda: app.tab.chart.viewport is not before)
    return time.perf_counter() - (started_s + (presses - 1) * _REPEAT_S)


async def _measure(app: TimedConsole, rows: list[Row], others: list[Row]) -> None:
    session = app.session
    session.edit_plan(Plan((_BURN,)), armed=True)
    await app.rest()
    rows.append(await _keys(app, "Zoom key", "zZ", "33 ms"))
    rows.append(await _keys(app, "Cursor key", "." * 30 + "," * 30, "33 ms"))
    rows.append(await _keys(app, "Turn key", "kjjjKj", "33 ms"))
    app.press("V")
    await _go_to(app, "plan")
    rows.append(await _keys(app, "Burn key", "+-", "60 ms"))
    others.append(
        ("Last of 90 held keys to plot", f"{await _held_key_lag_s(app) * 1e3:.0f} ms", "")
    )

    snapshot, path = session.snapshot, session.folder / "live.txt"
    writes = (
        partial(path.write_text, snapshot_text(replace(snapshot, simulation_time_s=float(i))))
        for i in range(30)
    )
    rows.append(_row("File written", [await app.replot_s(write) for write in writes], "250 ms"))

    await asyncio.sleep(1.0)
    cpu_s = time.process_time()
    await asyncio.sleep(5.0)
    idle = (time.process_time() - cpu_s) / 5.0
    others.append(("Idle, share of a core", f"{idle:.1%}", "almost 0"))


async def _measure_in_orbiters_world(app: TimedConsole, rows: list[Row]) -> None:
    """With the gravity fields on, from a low orbit, where they cost the most."""
    session = app.session
    start = in_parking_orbit(_BURN.mjd - 0.4, 360e3, orbiter=_ORBITER)
    write_snapshot(session.folder / "start.txt", replace(start, nonspherical_gravity=True))
    await app.painted(lambda: session.prediction.snapshot.mjd == start.mjd)
    session.edit_plan(Plan((_BURN,)), armed=True)
    await _go_to(app, "plan")
    for engine in Engine:
        session.set_settings(replace(session.settings, engine=engine))
        await app.rest()
        model = session.prediction.dynamics.model
        if not (model.is_orbiters and model.is_nonspherical):
            sys.exit(f"This is not Orbiter's world: {model.title}")
        rows.append(await _keys(app, f"Burn key, Orbiter's world, {engine}", "+-", "60 ms"))


async def _say_started(app: TimedConsole) -> None:
    print(time.time(), file=sys.__stdout__, flush=True)


async def _say_peak_memory(app: TimedConsole) -> None:
    import resource

    settings = app.session.settings
    app.session.set_settings(replace(settings, range_s=MOST_ITERATIONS * settings.step_s))
    app.session.edit_plan(Plan((replace(_BURN, prograde_m_s=100.0),)), armed=True)
    for key in "3++25e3+1":
        await app.rest()
        app.press(key)
    await app.rest()
    bytes_each = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_each
    print(peak, file=sys.__stdout__, flush=True)


def _in_new_process(script: str) -> float:
    code = f"from benchmarks import console; console.run_console(console.{script})"
    return float(subprocess.check_output([sys.executable, "-c", code], text=True))


def _start_s() -> float:
    started_s = time.time()
    return _in_new_process("_say_started") - started_s


def main() -> None:
    rows: list[Row] = [_HEADINGS]
    others: list[Row] = [(), ("Figure", "Measured", "Goal")]
    run_console(partial(_measure, rows=rows, others=others))
    if _ORBITER.is_dir():
        run_console(partial(_measure_in_orbiters_world, rows=rows), orbiter=_ORBITER)
    else:
        print(f"Orbiter's world is skipped: it needs {_ORBITER}.")
    print_table(rows, align="<>>>>>")
    start_s = np.median([_start_s() for _ in range(3)])
    others.append(("Warm start to first plot, median of 3", f"{start_s:.2f} s", "2 s"))
    if importlib.util.find_spec("resource"):
        peak_mb = _in_new_process("_say_peak_memory") / 1e6
        others.append((f"Peak memory at ITR {MOST_ITERATIONS:,}", f"{peak_mb:.0f} MB", "500 MB"))
    print_table(others, align="<>>")
