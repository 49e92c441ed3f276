"""How far the bodies stray from DE421, from its own states and masses, over seeded dates."""

import numpy as np

from lagrange_tui.cli.output import print_table
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.units import DAY_S

DATES = np.random.default_rng(1).uniform(51_544, 69_000, 100)


def miss_m(mjd: float, body: Body, days: float, forces: Forces) -> float:
    dynamics = Dynamics(in_parking_orbit(mjd, 300e3), days * DAY_S, forces)
    real = barycentric_states(body.label, mjd + days) - barycentric_states("Earth", mjd + days)
    return float(norm((dynamics.track(body).state(days * DAY_S) - real[0])[:3]))


def main() -> None:
    rows = [("", "Model", "Median m", "Worst m")]
    for title, body, days in (
        ("Moon from Earth, 7 days", Body.MOON, 7),
        ("Earth from the Sun, 180 days", Body.SUN, 180),
    ):
        for planets in (False, True):
            misses_m = [miss_m(mjd, body, days, Forces(planets)) for mjd in DATES]
            figures = (f"{np.median(misses_m):,.0f}", f"{max(misses_m):,.0f}")
            model = "with planets" if planets else "three bodies"
            rows.append((title, model, *figures))
    print_table(rows, align="<<>>")
