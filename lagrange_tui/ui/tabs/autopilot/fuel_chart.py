"""The fuel that a hold has spent, against time."""

import numpy as np

from lagrange_tui.ui.chart import Axis, Figure, Line, Pen
from lagrange_tui.ui.session.hold_trace import HoldTrace
from lagrange_tui.units import DAY_S


def fuel_figure(hold: HoldTrace, mjd: float) -> Figure:
    """It rises by a step at each burn."""
    mjds = np.array([hold.start_mjd, *(burn.mjd for burn in hold.burns), mjd])
    times_s = np.repeat((mjds - hold.start_mjd) * DAY_S, 2)[1:-1]
    spent_kg = np.repeat([0.0, *(burn.fuel_kg for burn in hold.burns)], 2)
    return Figure(
        [Line(times_s, spent_kg, Pen("$accent"))],
        Axis("Held for", "s", (0.0, max(times_s[-1], 3600.0))),
        Axis("Fuel spent", "kg", (0.0, max(1.1 * spent_kg.max(), 0.01))),
    )
