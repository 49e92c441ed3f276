"""The engines beside heyoka, REBOUND and scipy, on the manual's snapshot over 600,000 s.

Each peer runs at the loosest tolerance that meets the same error, and compilation is left out.
"""

import os
import re
from dataclasses import replace
from functools import partial

import numba
import numpy as np

from benchmarks import peers
from benchmarks.report import best_time_s
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import S4I, SURFACES_M, Adaptive
from lagrange_tui.physics.fleet import EXACT, SURVEY, coast_many
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.kernels.fleet import integrate_fleet
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.shipped_files import SAMPLES_FOLDER

RANGE_S, STEP_S = 600_000.0, 30.0
VESSELS = 512
SNAPSHOT = read_file(SAMPLES_FOLDER / "manual.txt").snapshot
DYNAMICS = Dynamics(SNAPSHOT, RANGE_S)
GM = DYNAMICS.gm.tolist()


def start_after(prograde_m_s):
    start = S4I(DYNAMICS, STEP_S, RANGE_S).initial(DYNAMICS.from_earth(SNAPSHOT.vessel.state))
    start[3:6] += prograde_m_s * unit(start[3:6])
    return start


def our_s4i(start):
    """Every step of vessel, Moon and Sun is stored."""
    return S4I(Dynamics(SNAPSHOT, RANGE_S), STEP_S, RANGE_S).steps(start, 0.0, RANGE_S)[1][-1]


def our_adaptive(start, times_s):
    """Vessel, Moon and Sun at every output, from scratch."""
    dynamics = Dynamics(SNAPSHOT, RANGE_S)
    tracks = [
        Adaptive(dynamics).leg(start[:6], 0.0, RANGE_S)[0],
        *map(dynamics.track, (Body.MOON, Body.SUN)),
    ]
    vessel, _, _ = [track.states(times_s) for track in tracks]
    return vessel[-1]


def error_m(end, exact):
    return float(norm(end[..., :3] - exact[..., :3]).max())


def loosest(make, exact, most_m, tolerances):
    for tolerance in tolerances:
        work = make(tolerance)
        if error_m(work(), exact) <= most_m:
            break
    return work


def single_rows(name, start, heyokas):
    exact = peers.exact_end(start, GM, RANGE_S)
    dense_s, sparse_s = np.linspace(0, RANGE_S, 20_001), np.linspace(0, RANGE_S, 1001)

    def heyoka_for(times_s):
        return loosest(lambda tol: partial(heyokas[tol], start, times_s), exact, 1.0, heyokas)

    def scipy_at(tolerance):
        return partial(peers.dop853_end, start, GM, sparse_s, tolerance)

    runs = {
        "S4I, 20,001 outputs": (partial(our_s4i, start), 30),
        "heyoka, 20,001 outputs": (heyoka_for(dense_s), 30),
        "Adaptive, 1,001 outputs": (partial(our_adaptive, start, sparse_s), 50),
        "heyoka, 1,001 outputs": (heyoka_for(sparse_s), 50),
        "IAS15, end only": (partial(peers.ias15_end, start, GM, RANGE_S), 7),
        "DOP853, 1,001 outputs": (loosest(scipy_at, exact, 1.0, (1e-11, 1e-12, 1e-13, 3e-14)), 1),
    }
    times_s = [best_time_s(work, repeats) for work, repeats in runs.values()]
    ours = {1: (0, "0.5"), 3: (2, "1.5"), 4: (2, "1"), 5: (2, "")}
    for index, (label, (work, _)) in enumerate(runs.items()):
        own, goal = ours.get(index, (None, ""))
        ratio = "" if own is None else f"{times_s[own] / times_s[index]:.3g}"
        time = f"{times_s[index] * 1e3:.3f}"
        yield (
            name if index == 0 else "",
            label,
            time,
            f"{error_m(work(), exact):.3g}",
            ratio,
            goal,
        )


def batch_rows():
    starts = np.array([start_after(dv_m_s) for dv_m_s in np.linspace(0.0, 1.0, VESSELS)])
    checked = [0, VESSELS // 2, VESSELS - 1]
    exact = np.array([peers.exact_end(start, GM, RANGE_S) for start in starts[checked]])
    single_s = best_time_s(partial(our_s4i, starts[0]), 30)

    def ours(accuracy):
        dynamics = Dynamics(SNAPSHOT, RANGE_S)
        return coast_many(dynamics, starts[:, :6], 0.0, RANGE_S, accuracy).states[checked]

    def theirs(tolerance):
        solver = peers.heyoka_batch_solver(GM, tolerance, os.cpu_count())
        return lambda: solver(starts, RANGE_S)[checked]

    def row(label, work, goal=""):
        each_s = best_time_s(work) / VESSELS
        figures = (
            f"{1 / each_s:,.0f}",
            f"{error_m(work(), exact):.3g}",
            f"{single_s / each_s:.1f}",
        )
        return (label, *figures, goal)

    yield (
        "S4I, one vessel",
        f"{1 / single_s:,.0f}",
        f"{error_m(our_s4i(starts[0]), exact[0]):.3g}",
    )
    for label, accuracy, goal, tolerances in (
        ("survey", SURVEY, "15", 10.0 ** -np.arange(7, 14)),
        ("exact", EXACT, "", 10.0 ** -np.arange(13, 18)),
    ):
        work = partial(ours, accuracy)
        yield row(f"Batch, {label}", work, goal)
        yield row(
            "heyoka batch, equal error", loosest(theirs, exact, error_m(work(), exact), tolerances)
        )


def prediction_rows():
    for engine in Engine:
        settings = Settings(engine=engine)
        usual_s = best_time_s(partial(predict, SNAPSHOT, (), settings), 20)
        long_s = best_time_s(
            partial(predict, SNAPSHOT, (), replace(settings, range_s=10 * RANGE_S))
        )
        yield (engine, f"{usual_s * 1e3:.2f}", f"{long_s * 1e3:.1f}", f"{long_s / usual_s:.1f}")
    yield ("goal", "10", "", "10")


def vector_instructions():
    """Counts arithmetic in a fresh compilation of the batch kernel: a cached one has no listing."""
    fresh = numba.jit(**integrate_fleet.targetoptions)(integrate_fleet.py_func)
    states, times_s = start_after(0.0)[None, :6].copy(), np.zeros(1)
    fresh(
        *DYNAMICS.simple_arrays, SURFACES_M, 12, 1.0, states, times_s, times_s + 1, np.zeros((1, 3))
    )
    listing = fresh.inspect_asm(fresh.signatures[0])
    packed = re.findall(
        r"(?:add|sub|mul|div|sqrt)\d*pd\b|\bf(?:mla|mls|mul|add|sub)\S*.*\.2d", listing
    )
    scalar = re.findall(r"(?:add|sub|mul|div|sqrt)\d*sd\b|\bf(?:madd|mul|add|sub)\s+d", listing)
    return len(packed), len(scalar)


def main():
    heyokas = {tol: peers.heyoka_solver(GM, tol) for tol in (1e-11, 1e-12, 1e-13, 1e-14, 1e-15)}
    rows = [
        *single_rows("Coasting", start_after(0.0), heyokas),
        *single_rows("After 3080 m/s", start_after(3080.0), heyokas),
    ]
    print_table([("", "", "ms", "Error m", "Ours / peer", "Goal"), *rows], align="<<>>>>")
    print(f"\n{VESSELS} vessels coasting in low orbit, on {os.cpu_count()} cores")
    print_table([("", "Paths a second", "Error m", "x S4I", "Goal"), *batch_rows()], align="<>>>>")
    print("The batch kernel has {} vector and {} scalar operations.".format(*vector_instructions()))
    print("\nA whole prediction")
    print_table([("", "ms", "10 x range, ms", "Ratio"), *prediction_rows()], align="<>>>")
