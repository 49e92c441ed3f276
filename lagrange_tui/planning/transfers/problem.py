"""The setting of one search: where the vessel coasts, where it is bound, and the limits."""

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.bodies import RADIUS_M
from lagrange_tui.physics.burns import ignition_lead_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.hazards import first_below_s
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import destination_for
from lagrange_tui.planning.optimiser.problem import Nodes, firsts, lasts, owners
from lagrange_tui.planning.transfers.limits import Limits
from lagrange_tui.planning.transfers.origin import Origin
from lagrange_tui.units import DAY_S, format_duration

COLUMNS, ROWS = 42, 20
"""The survey's cells, over departure time and flight time."""
PREPARATION_S = 600.0
"""Time for the pilot to arm a burn, and for the vessel to turn."""
_TYPICAL_DEPARTURE_M_S = 3300.0
_SPARE_S = 2 * DAY_S  # a trial may overstep the limits
_INSIDE_S = 1.0


class Problem:
    """Its two ends are in the true model. The search coasts between them in the simplified one."""

    def __init__(self, snapshot: Snapshot, target: Target, limits: Limits, forces: Forces) -> None:
        self.limits, self.floors_m = limits, limits.floors_m(snapshot)
        self.dynamics = Dynamics(snapshot, limits.window_s + limits.longest_s + _SPARE_S, forces)
        self.destination = destination_for(target, self.dynamics)
        self.origin = Origin(self.dynamics, limits.window_s + 600.0)

        engine = snapshot.vessel.propulsion
        lead_s = ignition_lead_s(_TYPICAL_DEPARTURE_M_S, engine) if engine else 0.0
        latest_s = min(limits.window_s, self._coast_is_safe_until_s())
        earliest_s = min(PREPARATION_S + lead_s, latest_s / 2)
        self.departure_edges_s = np.linspace(earliest_s, latest_s, COLUMNS + 1)
        self.flight_edges_s = np.linspace(0.0, limits.longest_s, ROWS + 2)[1:]

    def cell_of(self, departure_s: Floats, flight_s: Floats) -> Rows:
        """Cells are numbered column by column."""
        column = np.searchsorted(self.departure_edges_s[1:-1], departure_s)
        return np.asarray(column * ROWS + np.searchsorted(self.flight_edges_s[1:-1], flight_s))

    def cells_of(self, nodes: Nodes) -> Rows:
        """Of each chain. One that presses on its limits may lie a little beyond them."""
        first, last = nodes[firsts(nodes)], nodes[lasts(nodes)]
        flights_s = np.clip(last["time_s"] - first["time_s"], *first["flight_s"].T)
        return self.cell_of(np.clip(first["time_s"], *first["window_s"].T), flights_s)

    def limit(self, nodes: Nodes, cells: Rows | None = None) -> Nodes:
        """Gives each chain the limits of the whole search, or of its cell, in place."""
        nodes["window_s"] = self.departure_edges_s[[0, -1]]
        nodes["flight_s"] = self.flight_edges_s[[0, -1]] * [0.1, 1.0]
        if cells is not None:
            column, row = np.divmod(cells[owners(nodes), None], ROWS)
            nodes["window_s"] = self.departure_edges_s[column + np.arange(2)]
            nodes["flight_s"] = self.flight_edges_s[row + np.arange(2)]
        for name in ("window_s", "flight_s"):
            nodes[name] += np.minimum(np.diff(nodes[name]) / 100, _INSIDE_S) * [1.0, -1.0]
        is_first = firsts(nodes)
        was_exact = is_first & ~nodes["is_relaxed"]
        nodes["phase"][was_exact] = nodes["time_s"][was_exact]
        nodes["is_relaxed"] |= is_first & (np.diff(nodes["window_s"])[:, 0] > self.origin.period_s)
        return nodes

    def _coast_is_safe_until_s(self) -> float:
        track = self.origin.track
        until_s = track.end_s
        for body, floor_m in self.floors_m.items():
            centre = self.dynamics.track(body)
            time_s = first_below_s(track, centre, track.turning_points(centre), floor_m)
            if time_s < 60.0:
                raise NoResultError(
                    f"No transfer: the vessel is below the safe altitude of"
                    f" {(floor_m - RADIUS_M[body]) / 1e3:.0f} km above {body.noun} in"
                    f" {format_duration(time_s)}. Raise its orbit, or lower the safe altitude."
                )
            until_s = min(until_s, time_s)
        return until_s
