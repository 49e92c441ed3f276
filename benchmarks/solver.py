"""The transfer solver: the dV to each point, how often it succeeds, and how long it takes."""

import time

import numpy as np

from benchmarks.starts import COPLANAR, any_date, circular_orbit, spread, timed_solve, with_craft
from lagrange_tui.cli.output import print_table
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.placement import at_target, with_vessel_at
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import correct, default_limits, solve
from lagrange_tui.planning.transfers.wording import HEADINGS, describe
from lagrange_tui.units import DAY_S

NEAR_POINTS = ("EML1", "EML2", "EML3", "EML4", "EML5", "SEL1", "SEL2")


def seeded_starts():
    random = np.random.default_rng(1)
    for index in range(28):
        orbit = circular_orbit(random, Body.EARTH, random.uniform(200e3, 2000e3))
        yield "parking orbit", orbit, NEAR_POINTS[index % 7]
    for name in ("EML1", "EML2", "EML4", "EML5", "SEL2"):
        yield "lunar orbit", circular_orbit(random, Body.MOON, random.uniform(100e3, 500e3)), name
    for start, name in zip(NEAR_POINTS[:5], ("EML2", "SEL2", "EML5", "EML1", "EML3"), strict=True):
        yield "another point", at_target(any_date(random), POINTS[start]), name


def correction_times_s():
    """A Delta-glider bound for EML1 or EML2, 1 m/s off course at several times on the way."""
    start, random, times_s = with_craft(COPLANAR, "delta-glider"), np.random.default_rng(2), []
    for name in ("EML1", "EML2"):
        transfer = solve(start, POINTS[name]).cheapest
        prediction = predict(start, transfer.plan.burns, transfer.settings_for(Settings()))
        for time_s in (
            transfer.departure_s + np.array([0.02, 0.1, 0.3, 0.5, 0.8]) * transfer.flight_s
        ):
            state = prediction.planned.track.state(time_s) + np.append(
                [0, 0, 0], random.normal(0, 0.6, 3)
            )
            astray = with_vessel_at(prediction.dynamics.snapshot_after(time_s), state)
            started_s = time.perf_counter()
            correct(astray, transfer.plan, transfer.target)
            times_s.append(time.perf_counter() - started_s)
    return times_s


def main():
    corrections_s = correction_times_s()  # this also warms the kernels
    print("From a 200 km orbit in the Moon's plane at MJD 61400")
    rows = [("Target", "Window d", "Longest d", *HEADINGS, "Search s")]
    for name in (*POINTS, "EML4-free", "NRHO", "JWST"):
        limits = default_limits(find_target(name), COPLANAR)
        transfer, _, elapsed_s = timed_solve(COPLANAR, name)
        spans = (f"{limits.window_s / DAY_S:g}", f"{limits.longest_s / DAY_S:g}")
        found = describe(transfer) if transfer else ("none", *[""] * (len(HEADINGS) - 1))
        rows.append((name, *spans, *found, f"{elapsed_s:.1f}"))
    print_table(rows, align="<>>>>>>><>")

    print("\nSeeded starts, with each target's default limits. Times are median (worst), in s.")
    results = [(kind, name, *timed_solve(start, name)) for kind, start, name in seeded_starts()]
    rows = []
    for kind in ("parking orbit", "lunar orbit", "another point"):
        solved = [transfer is not None for start, _, transfer, *_ in results if start == kind]
        rows.append((f"Solved from {kind}", f"{sum(solved)} of {len(solved)}"))
    rows.append(("The first route", spread([first_s for *_, first_s, _ in results], 2)))
    for title, names in (
        ("The search for EML1, EML3, EML4 or EML5", ("EML1", "EML3", "EML4", "EML5")),
        ("For EML2", ("EML2",)),
        ("For SEL1 or SEL2", ("SEL1", "SEL2")),
    ):
        rows.append((title, spread([whole_s for _, name, *_, whole_s in results if name in names])))
    print_table([*rows, ("A correction", spread(corrections_s, 3))], align="<>")
