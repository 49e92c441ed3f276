"""The engines beside heyoka, REBOUND and scipy: the same outputs, at the same error.

Five orbits are flown for 600,000 s among the bodies of the manual's snapshot. Compilation is left
out, and our times include integrating the bodies.
"""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numba
import numpy as np

from benchmarks import peers
from benchmarks.equal_error import Comparison, compare, keep_freed_memory
from benchmarks.report import best_time_s, cpu_times_s, median_and_worst
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import S4I, SURFACES_M, Adaptive
from lagrange_tui.physics.fleet import EXACT, SURVEY, Accuracy, coast_many
from lagrange_tui.physics.frames import unit
from lagrange_tui.physics.kernels.fleet import integrate_fleet
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.shipped_files import SAMPLES_FOLDER

RANGE_S, STEP_S = 600_000.0, 30.0
VESSELS = 64  # too few for the batch engine to use a second thread
SNAPSHOT = read_file(SAMPLES_FOLDER / "manual.txt").snapshot
DYNAMICS = Dynamics(SNAPSHOT, RANGE_S)
GM = tuple(DYNAMICS.gm.tolist())
EVERY_STEP_S, PLOTTED_S, ENDS_S = (np.linspace(0, RANGE_S, count) for count in (20_001, 1001, 2))

Row = tuple[str, ...]


def faster(start: Floats, by_m_s: float) -> Floats:
    return np.concatenate([start[:3], start[3:6] + by_m_s * unit(start[3:6]), start[6:]])


def orbits() -> dict[str, Floats]:
    """Each start is the vessel, the Moon and the Sun."""
    whole = S4I(DYNAMICS, STEP_S, RANGE_S).initial
    low = whole(DYNAMICS.from_earth(SNAPSHOT.vessel.state))
    radius_m = RADIUS_M[Body.MOON] + 100e3
    over_moon = np.array([radius_m, 0, 0, 0, 0, np.sqrt(GM[1] / radius_m)])
    return {
        "Low orbit": low,
        "+2,400 m/s": faster(low, 2400.0),
        "+3,080 m/s": faster(low, 3080.0),
        "Lunar orbit": whole(low[6:12] + over_moon),
        "EML1": whole(POINTS["EML1"].states(DYNAMICS, 0.0)[0]),
    }


def by_s4i(start: Floats) -> Floats:
    """Every step of vessel, Moon and Sun is stored."""
    return S4I(Dynamics(SNAPSHOT, RANGE_S), STEP_S, RANGE_S).steps(start, 0.0, RANGE_S)[1][-1]


def by_adaptive(start: Floats, times_s: Floats) -> Floats:
    """Vessel, Moon and Sun at every output."""
    dynamics = Dynamics(SNAPSHOT, RANGE_S)
    track, end = Adaptive(dynamics).leg(start[:6], 0.0, RANGE_S)
    if len(times_s) == 2:
        return end
    tracks = (track, dynamics.track(Body.MOON), dynamics.track(Body.SUN))
    vessel, _, _ = [track.states(times_s) for track in tracks]
    return np.asarray(vessel[-1])


def by_batch(starts: Floats, accuracy: Accuracy) -> Floats:
    return coast_many(Dynamics(SNAPSHOT, RANGE_S), starts[:, :6], 0.0, RANGE_S, accuracy).states


def one_vessel(start: Floats) -> Iterator[tuple[str, Comparison]]:
    exact = peers.exact_end(start, GM, RANGE_S)
    heyoka = partial(peers.by_heyoka, start, GM)
    s4i = partial(by_s4i, start)

    def adaptive(times_s: Floats) -> Callable[[], Floats]:
        return partial(by_adaptive, start, times_s)

    for title, ours, peer in (
        ("S4I / heyoka, 20,001 outputs", s4i, heyoka(EVERY_STEP_S)),
        ("S4I / heyoka, end only", s4i, heyoka(ENDS_S)),
        ("S4I / IAS15, end only", s4i, peers.by_ias15(start[None], GM, RANGE_S)),
        ("Adaptive / heyoka, 20,001 outputs", adaptive(EVERY_STEP_S), heyoka(EVERY_STEP_S)),
        ("Adaptive / heyoka, 1,001 outputs", adaptive(PLOTTED_S), heyoka(PLOTTED_S)),
        ("Adaptive / heyoka, end only", adaptive(ENDS_S), heyoka(ENDS_S)),
        ("Adaptive / IAS15, end only", adaptive(ENDS_S), peers.by_ias15(start[None], GM, RANGE_S)),
    ):
        yield title, compare(ours, exact, peer)


def many_vessels(start: Floats) -> Iterator[tuple[str, Comparison]]:
    starts = np.array([faster(start, by_m_s) for by_m_s in np.linspace(0.0, 1.0, VESSELS)])
    exact = np.array([peers.exact_end(each, GM, RANGE_S) for each in starts])
    heyokas = [peers.by_heyoka_batch(starts, GM, RANGE_S, size) for size in peers.BATCH_SIZES]
    ias15 = peers.by_ias15(starts, GM, RANGE_S)
    for name, accuracy in (("survey", SURVEY), ("exact", EXACT)):
        ours = partial(by_batch, starts, accuracy)
        yield f"Batch, {name} / heyoka", compare(ours, exact, *heyokas)
        yield f"Batch, {name} / IAS15", compare(ours, exact, ias15)


def print_comparisons(results: list[dict[str, Comparison]]) -> None:
    ratios: list[Row] = [("Our CPU time / the peer's", *orbits(), "Median (worst)")]
    details: list[Row] = [("Our ms, our error m (the peer's)", *orbits())]
    for title in results[0]:
        row = [result[title] for result in results]
        shares = [each.ratio for each in row]
        ratios.append((title, *(f"{s:.2f}" for s in shares), median_and_worst(shares, ".2f")))
        cells = (f"{c.our_s * 1e3:.3g}, {c.our_error_m:.2g} ({c.peer_error_m:.2g})" for c in row)
        details.append((title, *cells))
    print_table(ratios, align="<>>>>>>")
    print()
    print_table(details, align="<>>>>>")


def print_scipy(start: Floats) -> None:
    ours, exact = partial(by_adaptive, start, PLOTTED_S), peers.exact_end(start, GM, RANGE_S)
    ratio = compare(ours, exact, peers.by_dop853(start, GM, PLOTTED_S)).ratio
    print(f"\nAdaptive / scipy's DOP853, 1,001 outputs in low orbit: {ratio:.2g}")


def print_throughput(start: Floats) -> None:
    starts = np.array([faster(start, by_m_s) for by_m_s in np.linspace(0.0, 1.0, 512)])
    single = 1 / best_time_s(partial(by_s4i, start), 30)
    survey, exact = (512 / best_time_s(partial(by_batch, starts, a)) for a in (SURVEY, EXACT))
    print(f"Paths a second in low orbit, by the clock, on {os.cpu_count()} cores:", end=" ")
    print(f"S4I {single:,.0f}; batch of 512 {survey:,.0f} (survey) and {exact:,.0f} (exact)")


def print_vector_instructions(start: Floats) -> None:
    """Counts arithmetic in a fresh compilation of the batch kernel: a cached one has no listing."""
    fresh = numba.jit(**integrate_fleet.targetoptions)(integrate_fleet.py_func)
    states, times_s = start[None, :6].copy(), np.zeros(1)
    fresh(
        *DYNAMICS.simple_arrays, SURFACES_M, 12, 1.0, states, times_s, times_s + 1, np.zeros((1, 3))
    )
    listing = fresh.inspect_asm(fresh.signatures[0])
    packed = re.findall(
        r"(?:add|sub|mul|div|sqrt)\d*pd\b|\bf(?:mla|mls|mul|add|sub)\S*.*\.2d", listing
    )
    scalar = re.findall(r"(?:add|sub|mul|div|sqrt)\d*sd\b|\bf(?:madd|mul|add|sub)\s+d", listing)
    print(f"The batch kernel has {len(packed)} vector and {len(scalar)} scalar operations.\n")


def prediction_rows() -> Iterator[Row]:
    for engine in Engine:
        usual = Settings(engine=engine)
        both = (usual, replace(usual, range_s=10 * RANGE_S))
        usual_s, long_s = cpu_times_s([partial(predict, SNAPSHOT, (), each) for each in both])
        yield (engine, f"{usual_s * 1e3:.2f}", f"{long_s * 1e3:.1f}", f"{long_s / usual_s:.1f}")


def main() -> None:
    keep_freed_memory()
    starts = list(orbits().values())
    print_comparisons([dict([*one_vessel(start), *many_vessels(start)]) for start in starts])
    print_scipy(starts[0])
    print_throughput(starts[0])
    print_vector_instructions(starts[0])
    heads = ("A whole prediction", "ms", "10 x range, ms", "Ratio")
    print_table([heads, *prediction_rows()], align="<>>>")
