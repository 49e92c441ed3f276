"""Low-energy routes: their cost on any date, with a weak engine, and under wider limits."""

import numpy as np
from scipy.optimize import brentq

from benchmarks.starts import (
    COPLANAR,
    any_date,
    circular_orbit,
    cost_m_s,
    days,
    spread,
    timed_solve,
    with_craft,
)
from lagrange_tui.cli.output import print_table
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.placement import at_target
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers.wording import HEADINGS, describe

SLOW = days(30, 130)
CASES = (
    ("EML1", 130),
    ("NRHO", 12),
    ("NRHO", 130),
    ("EML2-halo-south-20000km", 130),
    ("JWST", 180),
)
EVER_WIDER = (days(7, 5), days(14, 7), days(14, 12), days(30, 12), days(30, 60), days(30, 130))


def print_cases():
    """From 200 km in the Moon's plane, with a 30-day window."""
    cases = [(COPLANAR, "impulses", name, longest_d) for name, longest_d in CASES]
    for craft in ("delta-glider", "tug"):
        cases += [(with_craft(COPLANAR, craft), craft, *case) for case in (CASES[2], CASES[4])]
    small = find_target("EML1-lyapunov-12.2d")
    period_d = brentq(
        lambda d: find_target(f"EML2-lyapunov-{d:.6f}d").orbit.jacobi - small.orbit.jacobi,
        14.7,
        15.3,
        xtol=1e-4,
    )
    cases.append((at_target(61_400, small), small.name, f"EML2-lyapunov-{period_d:.3f}d", 60))
    rows = [("Start", "Target", "Within d", *HEADINGS, "Search s")]
    for start, title, name, longest_d in cases:
        transfer, _, elapsed_s = timed_solve(start, name, days(30, longest_d))
        found = describe(transfer) if transfer else ("none", *[""] * (len(HEADINGS) - 1))
        rows.append((title, name, str(longest_d), *found, f"{elapsed_s:.1f}"))
    print_table(rows, align="<<>>>>>><>")


def print_any_date():
    """Twenty parking orbits of 200 to 400 km, up to 30° from the Moon's plane."""
    random = np.random.default_rng(4)
    starts = [
        circular_orbit(random, Body.EARTH, random.uniform(200e3, 400e3), 30) for _ in range(20)
    ]
    rows = [("Within 130 days", "dV m/s, median (worst)", "Under", "Search s")]
    for name, most_m_s in (("NRHO", 3300), ("EML2", 3300), ("EML1", 3420)):
        results = [timed_solve(start, name, SLOW) for start in starts]
        costs_m_s = np.array([found.total_dv_m_s if found else np.inf for found, *_ in results])
        under = f"{most_m_s}: {(costs_m_s <= most_m_s).sum()} of {len(starts)}"
        rows.append((name, spread(costs_m_s, 0), under, spread([each[2] for each in results])))
    print_table(rows, align="<>>>")


def print_widening():
    """Each column widens one limit or both."""
    random, rises_m_s = np.random.default_rng(5), []
    for index, name in enumerate(("EML1", "EML2", "EML4", "NRHO", "moon:100km") * 2):
        start = circular_orbit(random, Body.EARTH, random.uniform(200e3, 400e3), 60)
        if index in (5, 6):
            start = circular_orbit(random, Body.MOON, 100e3)
        elif index == 9:
            start = at_target(any_date(random), find_target("EML2"))
        costs_m_s = np.array([cost_m_s(start, name, limits) for limits in EVER_WIDER])
        rises_m_s += (costs_m_s - np.minimum.accumulate(costs_m_s))[1:].tolist()
        print(f"{name:12}", *(f"{cost:9.1f}" for cost in costs_m_s), flush=True)
    dearer = sum(rise > 1 for rise in rises_m_s)
    print(f"Over 1 m/s dearer: {dearer} of {len(rises_m_s)}, at worst {np.nanmax(rises_m_s):.1f}")


def main():
    for section in (print_cases, print_widening, print_any_date):
        print(section.__doc__)
        section()
        print(flush=True)
