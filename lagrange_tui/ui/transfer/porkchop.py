"""The map of total dV over departure time and flight time."""

from collections.abc import Sequence

import numpy as np

from lagrange_tui.planning.transfers import CostMap, Transfer
from lagrange_tui.ui.chart import Axis, Figure, Heatmap, Mark

_LEAST_SCALE_M_S = 20.0
# As shares of the cheapest. Over it the colours go by the logarithm, to tell good routes apart.
_FINEST_SHARE, _DEAREST_SHARE = 0.01, 0.5


def porkchop(costs: CostMap, transfers: Sequence[Transfer], cursor: tuple[int, int]) -> Figure:
    """With each listed transfer's number, and a cross on the cell under the cursor."""
    costs_m_s, problem = costs.total_dv_m_s, costs.problem
    least_m_s = float(np.nanmin(costs_m_s))
    knee_m_s = _FINEST_SHARE * max(least_m_s, _LEAST_SCALE_M_S)
    top = np.log1p(_DEAREST_SHARE / _FINEST_SHARE)
    shares = np.minimum(np.log1p((costs_m_s - least_m_s) / knee_m_s) / top, 1.0)
    steps_m_s = least_m_s + knee_m_s * np.expm1(np.linspace(0.0, top, 4))
    scale = [f"{step:,.{int(knee_m_s < 1)}f}" for step in steps_m_s]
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
