"""The map of total dV over departure time and flight time."""

from collections.abc import Sequence

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.planning.transfers import CostMap, Transfer
from lagrange_tui.ui.chart import Axis, Figure, Heatmap, Mark

_LEAST_SCALE_M_S = 20.0
_FINEST_SHARE, _LEAST_SHARE = 0.01, 0.1  # of the cheapest
_PERCENT_TOLD_APART = 90  # of the cells: the dearest would wash out the rest


def _colour_scale(costs_m_s: Floats) -> tuple[Floats, Floats]:
    """Rising costs, and their shares of the ramp.

    Half goes by the logarithm over the cheapest, which tells the good routes apart. Half goes by
    rank, or the many dear cells would be one flat colour.
    """
    known_m_s = np.sort(costs_m_s[np.isfinite(costs_m_s)])
    unit_m_s = max(known_m_s[0], _LEAST_SCALE_M_S)
    spread = (np.percentile(known_m_s, _PERCENT_TOLD_APART) - known_m_s[0]) / unit_m_s
    even = np.linspace(0.0, 1.0, 33)
    over = _FINEST_SHARE * np.expm1(even * np.log1p(max(spread, _LEAST_SHARE) / _FINEST_SHARE))
    steps_m_s = known_m_s[0] + unit_m_s * over
    ranks = np.searchsorted(known_m_s, steps_m_s)
    shares = even + ranks / max(ranks[-1], 1)
    return steps_m_s, shares / shares[-1]


def porkchop(costs: CostMap, transfers: Sequence[Transfer], cursor: tuple[int, int]) -> Figure:
    """With each listed transfer's number, and a cross on the cell under the cursor."""
    problem, (steps_m_s, step_shares) = costs.problem, _colour_scale(costs.total_dv_m_s)
    shares = np.interp(costs.total_dv_m_s, steps_m_s, step_shares)
    named_m_s = np.interp(np.linspace(0.0, 1.0, 4), step_shares, steps_m_s)
    scale = [f"{each:,.{int(steps_m_s[0] < 100)}f}" for each in named_m_s]
    scale[-1] += "+"

    departures_s, flights_s = problem.departure_edges_s, problem.flight_edges_s
    x_range, y_range = ((float(edges[0]), float(edges[-1])) for edges in (departures_s, flights_s))
    numbers = [
        Mark(t.departure_s, float(np.clip(t.flight_s, *y_range)), str(number))
        for number, t in enumerate(transfers, 1)
        if costs.holds(t)
    ]
    column, row = cursor
    cross = Mark(departures_s[column : column + 2].mean(), flights_s[row : row + 2].mean(), "×")
    return Figure(
        [Heatmap(shares.T, x_range, y_range, scale, "m/s"), cross, *numbers],
        x=Axis("Departure in", "s", x_range),
        y=Axis("Flight", "s", y_range),
    )
