"""The transfer solver: the dV to each point, how often it succeeds, and how long it takes."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.report import best_time_s
from lagrange_tui.cli.output import print_table
from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.frames import cross, unit
from lagrange_tui.physics.placement import at_target, in_parking_orbit, with_vessel_at
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import State
from lagrange_tui.planning.transfers import Limits, correct, default_limits, solve
from lagrange_tui.planning.transfers.wording import HEADINGS, describe
from lagrange_tui.units import DAY_S

NEAR_POINTS = ("EML1", "EML2", "EML3", "EML4", "EML5", "SEL1", "SEL2")
COPLANAR = in_parking_orbit(61_400, 200e3)


def timed_solve(snapshot, name, limits=None):
    """The cheapest transfer, if `predict` confirms it, and the time that the search took."""
    started_s = time.perf_counter()
    try:
        transfer = solve(snapshot, POINTS[name], limits).cheapest
    except NoResultError:
        return None, time.perf_counter() - started_s
    elapsed_s = time.perf_counter() - started_s
    replay = predict(snapshot, transfer.plan.burns, transfer.settings_for(Settings())).planned
    arrives = replay.encounter.distance_m < 100 and replay.encounter.speed_m_s < 0.01
    return transfer if arrives else None, elapsed_s


def circular_orbit(random, body, altitude_m):
    """In any plane, at any phase, on any date from 2000 to 2047."""
    snapshot = in_parking_orbit(random.uniform(51_544, 69_000), 300e3)
    up, other = unit(random.normal(size=(2, 3)))
    radius_m = RADIUS_M[body] + altitude_m
    velocity = np.sqrt(snapshot.gm(body.label) / radius_m) * unit(cross(up, other))
    centre = (getattr(snapshot, body) - snapshot.earth).array
    return with_vessel_at(snapshot, centre + np.concatenate([radius_m * up, velocity]))


def seeded_starts():
    random = np.random.default_rng(1)
    for index in range(50):
        orbit = circular_orbit(random, Body.EARTH, random.uniform(200e3, 2000e3))
        yield "parking orbit", orbit, NEAR_POINTS[index % 7]
    for name in ("EML1", "EML2", "EML4", "EML5", "SEL2"):
        yield "lunar orbit", circular_orbit(random, Body.MOON, random.uniform(100e3, 500e3)), name
    for start, name in zip(NEAR_POINTS[:5], ("EML2", "SEL2", "EML5", "EML1", "EML3"), strict=True):
        yield "another point", at_target(random.uniform(51_544, 69_000), POINTS[start]), name


def correction_time_s():
    """A day after departure, 1 m/s off course."""
    transfer = solve(COPLANAR, POINTS["EML1"]).cheapest
    prediction = predict(COPLANAR, transfer.plan.burns, transfer.settings_for(Settings()))
    time_s = transfer.burns[0].time_s + DAY_S
    _, moon, sun = (
        COPLANAR.earth + State.from_array(s) for s in prediction.dynamics.body_states(time_s)
    )
    snapshot = replace(COPLANAR, mjd=COPLANAR.mjd_after(time_s), moon=moon, sun=sun)
    astray = with_vessel_at(snapshot, prediction.planned.track.state(time_s) + np.eye(6)[3])
    return best_time_s(lambda: correct(astray, transfer.plan, POINTS["EML1"]))


def main():
    correction_s = correction_time_s()  # this also warms the kernels
    print("From a 200 km orbit in the Moon's plane at MJD 61400")
    rows = [("Target", "Window d", "Longest d", *HEADINGS, "Search s")]
    cases = [(name, default_limits(point, COPLANAR)) for name, point in POINTS.items()]
    for name, limits in [*cases, ("EML2", Limits(30 * DAY_S, 12 * DAY_S))]:
        transfer, elapsed_s = timed_solve(COPLANAR, name, limits)
        days = (f"{limits.window_s / DAY_S:g}", f"{limits.longest_s / DAY_S:g}")
        found = describe(transfer) if transfer else ("none", *[""] * (len(HEADINGS) - 1))
        rows.append((name, *days, *found, f"{elapsed_s:.1f}"))
    print_table(rows, align="<>>>>>>><>")

    print("\nSeeded starts, with each target's default limits")
    results = [(kind, name, *timed_solve(start, name)) for kind, start, name in seeded_starts()]
    rows = [("", "Measured", "Goal")]
    for kind in ("parking orbit", "lunar orbit", "another point"):
        solved = [transfer is not None for start, _, transfer, _ in results if start == kind]
        rows.append((f"Solved from {kind}", f"{sum(solved)} of {len(solved)}", "95%"))
    for title, names, goal in (
        ("Earth-Moon direct", ("EML1", "EML3", "EML4", "EML5"), "3"),
        ("EML2 with flybys", ("EML2",), "15"),
        ("SEL1 and SEL2", ("SEL1", "SEL2"), "15"),
    ):
        times_s = [elapsed_s for _, name, _, elapsed_s in results if name in names]
        rows.append(
            (f"{title}, median (worst) s", f"{np.median(times_s):.1f} ({max(times_s):.1f})", goal)
        )
    rows.append(("A correction, s", f"{correction_s:.3f}", "0.2"))
    print_table(rows, align="<>>")
