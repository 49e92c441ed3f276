"""The cheapest burns that keep a vessel near its aim over a horizon.

This is model predictive control. There is a node at each chance to burn. The cost is the sum of
the burns and a small price on distance from the aim, and the limits are the edge of the hold and
a safe height over the nearest body.
"""

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.sensitivity import transitions
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes, Slopes, Values
from lagrange_tui.planning.station_keeping.horizon import Horizon

HOLD_RADIUS_M = 1000e3

_NODE = np.dtype([("candidate", np.intp), ("state", float, 6), ("burn", float, 3)])
_EDGE_M = 0.96 * HOLD_RADIUS_M  # leaves room for the errors of the burns
_EDGE_GIVE_M = 3e3
_DISTANCE_PRICE = 0.1  # m/s a leg, for a distance that takes one time scale at 1 m/s
_GENTLE_M_S = 0.02  # below this the cost is quadratic, so that noise is not chased
_SLACK = 200.0
_CLOSE_PASS_PRICE = 4.0
_SAFE_ALTITUDE_M = {Body.EARTH: 200e3, Body.MOON: 30e3, Body.SUN: 0.0}
_EFFORT = Effort(12, 3e-4, 0.01, 1e-3, reweightings=60, corrections=1, least_step=0.1)

_STEPS = 4  # places along each leg at which the edge is felt
_HERMITE = np.array(
    [
        [(1 + 2 * s) * (1 - s) ** 2, s * (1 - s) ** 2, s * s * (3 - 2 * s), s * s * (s - 1)]
        for s in np.arange(1, _STEPS + 1) / _STEPS
    ]
)


def cheapest_burns(horizon: Horizon, vessel: Floats) -> Floats:
    """[n, 3] on ecliptic axes, from the vessel's state at the horizon's first time."""
    hold, nodes = _Hold(horizon), np.zeros(len(horizon.times_s), _NODE)
    nodes["state"], nodes["state"][0] = horizon.aims, vessel
    nodes["burn"][0] = (horizon.aims[0] - vessel)[3:]
    result = optimise(hold, nodes, _EFFORT)
    if not np.isfinite(result.costs[0]):
        raise NoResultError("Cannot hold: the way to the target leads through a body.")
    return np.asarray(result.nodes["burn"])


class _Hold:
    """A node's variables are its state and its burn. The last burn is onto the aim's velocity.

    Its vectors are the burn, the distance from the aim, and that distance at steps along its leg.
    """

    def __init__(self, horizon: Horizon) -> None:
        self._horizon, count = horizon, len(horizon.times_s)
        times_s, scales_s, bodies = horizon.times_s, horizon.time_scales_s, horizon.nearest_bodies
        self._centres = np.empty((count, 3))
        for body in set(bodies):
            rows = np.array([nearest is body for nearest in bodies])
            self._centres[rows] = horizon.dynamics.track(body).states(times_s[rows])[:, :3]
        safe_m = np.array([RADIUS_M[body] + _SAFE_ALTITUDE_M[body] for body in bodies])
        self._floors_m = np.minimum(safe_m, norm(horizon.aims[:, :3] - self._centres) - 10e3)
        self._gap_weights = np.repeat(np.column_stack([1.0 / scales_s, np.ones(count)]), 3, axis=1)
        self._gap_weights[-1, :3] = 0.0
        self._stiffness = np.sqrt(_EFFORT.softness / (_EDGE_GIVE_M * scales_s))

        longest_s, legs_s = scales_s[1:].max(), np.diff(times_s, append=times_s[-1])
        self._longest_s = longest_s
        weights = _HERMITE * np.column_stack([np.ones(count), legs_s] * 2)[:, None]
        self._along_leg = weights * (self._stiffness * (legs_s > 0))[:, None, None]
        prices, roundings, radii = np.zeros((3, count, 2 + _STEPS))
        prices[:, 0] = np.where(horizon.is_calm, 1.0, _CLOSE_PASS_PRICE)
        prices[:, 1] = _DISTANCE_PRICE * scales_s / longest_s
        prices[-1, 1] = 1.0  # stands for all that comes after the horizon
        # The bodies swing a vessel about an aim that is not ballistic. Chasing it back costs much
        # and gains little, so the price is quadratic far beyond that swing, if the hold has room.
        swing_m_s = horizon.unrest_m_s
        room_m_s = HOLD_RADIUS_M / longest_s - 3.0 * swing_m_s
        roundings += _GENTLE_M_S
        slack_m_s = max(min(_SLACK * (swing_m_s - _GENTLE_M_S), room_m_s), 0.0)
        roundings[:, 1] = roundings[-1, 0] = _GENTLE_M_S + slack_m_s
        radii[:, :2], radii[:, 2:] = np.inf, _EDGE_M * self._stiffness[:, None]
        self._tariff = (prices, roundings, radii)

    def values(self, nodes: Nodes) -> Values:
        horizon, ends = self._horizon, (leaving := _after_burns(nodes)).copy()
        times_s, aims = horizon.times_s, horizon.aims
        ends[:-1] = coast_many(horizon.dynamics, leaving[:-1], times_s[:-1], times_s[1:]).states
        gaps = ends - np.vstack([nodes["state"][1:], aims[-1:]])
        offsets = np.hstack([leaving - aims, ends - np.vstack([aims[1:], aims[-1:]])])
        steps = self._along_leg @ offsets.reshape(-1, 4, 3)
        vectors = np.hstack([nodes["burn"][:, None], offsets[:, None, :3] / self._longest_s, steps])
        below = (self._floors_m - norm(leaving[:, :3] - self._centres)) * self._stiffness
        return Values(
            gaps * self._gap_weights, below[:, None], vectors, *map(np.copy, self._tariff)
        )

    def slopes(self, nodes: Nodes, values: Values) -> Slopes:
        horizon, count = self._horizon, len(nodes)
        times_s, scales_s = horizon.times_s, horizon.time_scales_s
        leaving = np.tile(np.hstack([np.eye(6), np.eye(6)[:, 3:]]), (count, 1, 1))
        ends = leaving.copy()
        coasts = transitions(horizon.dynamics, _after_burns(nodes)[:-1], times_s[:-1], times_s[1:])
        ends[:-1] = coasts.matrices @ leaving[:-1]
        earlier, weights = np.zeros((count, 6, 9)), self._gap_weights[:, :, None]
        earlier[1:] = -np.eye(6, 9) * weights[:-1]
        vectors = np.empty((count, 2 + _STEPS, 3, 9))
        vectors[:, 0], vectors[:, 1] = np.eye(9)[6:], np.eye(9)[:3] / self._longest_s
        offsets = np.hstack([leaving, ends]).reshape(count, 4, -1)
        vectors[:, 2:] = (self._along_leg @ offsets).reshape(count, _STEPS, 3, 9)
        below = np.zeros((count, 1, 9))
        below[:, 0, :3] = -unit(nodes["state"][:, :3] - self._centres) * self._stiffness[:, None]
        scales = HOLD_RADIUS_M / np.repeat(
            np.column_stack([np.ones(count), scales_s]), [3, 6], axis=1
        )
        scales[0, :6] = 0.0
        return Slopes(ends * weights, earlier, below, vectors, scales)

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        moved = nodes.copy()
        moved["state"] += steps[:, :6]
        moved["burn"] += steps[:, 6:]
        return moved


def _after_burns(nodes: Nodes) -> Floats:
    states: Floats = nodes["state"].copy()
    states[:, 3:] += nodes["burn"]
    return states
