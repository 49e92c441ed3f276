"""To the Moon and home: what each kind of trip costs, and how often the solver finds it."""

import numpy as np

from benchmarks.starts import COPLANAR, any_date, circular_orbit, days, spread, timed_solve
from lagrange_tui.cli.output import print_table
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers.wording import HEADINGS, describe

STARTS = 30
PLACES = ("EML1", "EML2", "NRHO", "EML4")


def start_of(random, kind):
    if kind is None:
        return at_target(any_date(random), find_target(random.choice(PLACES)))
    return circular_orbit(random, kind, random.uniform(200e3, 500e3))


def orbit_name(random, body):
    low_km = random.integers(100, 400) + 200 * (body is Body.EARTH)
    high = f"x{random.integers(1000, 8000)}km" * (random.random() < 0.4)
    return f"{body}:{low_km}km{high}" + f":{random.integers(0, 181)}deg" * (random.random() < 0.6)


def seeded_trips(random):
    """Starts are in any plane about Earth or the Moon, or at a point or on the NRHO."""
    earth, moon = Body.EARTH, Body.MOON
    yield "Lunar orbit", (earth, earth, None, moon), lambda: orbit_name(random, moon)
    yield "Earth orbit", (moon, None, earth), lambda: orbit_name(random, earth)
    yield "Entry", (moon, moon, None, earth), lambda: f"entry:{random.uniform(-8, -5):.1f}deg"
    yield "Free return", (earth,), lambda: f"free-return:{10 ** random.uniform(2, 3.9):.0f}km"


def main():
    nrho = at_target(61_400, find_target("NRHO"))
    rows = [("From", "To", *HEADINGS)]
    for title, start, name, limits in (
        ("200 km", COPLANAR, "moon:100km", None),
        ("200 km", COPLANAR, "free-return", None),
        ("167 km", in_parking_orbit(61_400, 167e3), "moon:100km", days(30, 100)),
        ("NRHO", nrho, "entry", days(14, 6)),
        ("NRHO", nrho, "moon:100km:90deg", None),
    ):
        rows.append((title, name, *describe(timed_solve(start, name, limits)[0])))
    print_table(rows, align="<<>>>>><")

    random, rows = np.random.default_rng(6), [("", "Solved", "Search s, median (worst)")]
    for title, kinds, name_of in seeded_trips(random):
        results = []
        for number in range(STARTS):
            kind, name = kinds[number % len(kinds)], name_of()
            results.append(timed_solve(start_of(random, kind), name))
            if results[-1][0] is None:
                print(f"Not solved: {name}, start {number}, from {kind or 'a point'}", flush=True)
        solved = sum(transfer is not None for transfer, *_ in results)
        rows.append((title, f"{solved} of {STARTS}", spread([each[2] for each in results])))
    print_table(rows, align="<>>")
