"""The cheapest burns that keep a vessel near its aim over a horizon.

The unknowns are the vessel's positions at each chance to burn. The coasts between them fix the
burns, and unlike the burns themselves they stay well conditioned on an unstable orbit. The cost
is convex: the sum of the burns, a rent on distance from the aim, and stiff walls at the edge of
the hold and above the nearest body.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.planning.banded import add_products, solve_banded
from lagrange_tui.planning.sensitivity import coast_with_transitions
from lagrange_tui.planning.station_keeping.horizon import Flags, Horizon

HOLD_RADIUS_M = 1000e3

_WALL_M = 0.96 * HOLD_RADIUS_M  # leaves room for the errors of the burns
_WALL_GIVE_M = 3e3
_RENT = 0.1  # m/s a leg, for a distance that takes one time scale at 1 m/s
_GENTLE_M_S = 0.02  # below this the cost is quadratic, so that noise is not chased
_SLACK = 200.0
_CLOSE_PASS_PRICE = 4.0
_SAFE_ALTITUDE_M = {Body.EARTH: 200e3, Body.MOON: 30e3, Body.SUN: 0.0}
_LINEAR_SHARE = 5e-3  # of the distance to the nearest body
_MOST_PASSES = 8
_MOST_NEWTON_STEPS = 60
_SETTLED_M_S = 1e-4

_STEPS = 4  # places along each leg at which the wall is felt
_ENDS = slice(_STEPS - 1, None, _STEPS)
_HERMITE = np.array(
    [
        [(1 + 2 * s) * (1 - s) ** 2, s * s * (3 - 2 * s), s * (1 - s) ** 2, s * s * (s - 1)]
        for s in np.arange(1, _STEPS + 1) / _STEPS
    ]
)


def cheapest_burns(horizon: Horizon, vessel: Floats) -> Floats:
    """[n, 3] on ecliptic axes, from the vessel's state at the horizon's first time."""
    times_s, dynamics = horizon.times_s, horizon.dynamics
    centres = np.empty((len(times_s), 3))
    for body in set(horizon.nearest_bodies):
        rows = np.array([nearest is body for nearest in horizon.nearest_bodies])
        centres[rows] = dynamics.track(body).states(times_s[rows])[:, :3]
    safe_m = np.array([RADIUS_M[body] + _SAFE_ALTITUDE_M[body] for body in horizon.nearest_bodies])
    floors_m = np.minimum(safe_m, norm(horizon.aims[:, :3] - centres) - 10e3)

    course = horizon.aims.copy()
    for _ in range(_MOST_PASSES):
        coasts = _Coasts.along(horizon, course, vessel)
        heights = course[:, :3] - centres
        shifts = _Cost(horizon, coasts, heights, floors_m).minimise()
        course[:-1, 3:] += coasts.trims.at(shifts)
        moves = np.vstack([vessel[:3] - course[0, :3], shifts.reshape(-1, 3)])
        course[:, :3] += moves
        if (norm(moves) < _LINEAR_SHARE * norm(heights)).all():
            break
    return coasts.burns.at(shifts)


@dataclass(frozen=True)
class _Linear:
    """Vectors [n, 3] that are linear in the shifts of all positions but the first."""

    constant: Floats
    slopes: Floats

    @staticmethod
    def of(columns: Floats) -> "_Linear":
        """The last column is the constant."""
        return _Linear(columns[..., -1].copy(), columns[..., :-1].copy())

    def at(self, shifts: Floats) -> Floats:
        return self.constant + self.slopes @ shifts

    def rows(self, chosen: Flags | slice) -> "_Linear":
        return _Linear(self.constant[chosen], self.slopes[chosen])

    def add_to(self, system: "_Newton", gradients: Floats, hessians: Floats) -> None:
        """Takes a cost's derivatives by these vectors, and adds its derivatives by the shifts."""
        size = len(system.step)
        system.step[:] -= np.einsum("nij,ni->j", self.slopes, gradients)
        curved = hessians @ self.slopes
        add_products(system.bands, self.slopes.reshape(-1, size), curved.reshape(-1, size))


class _Newton(NamedTuple):
    """A burn depends on three positions in a row, so the Hessian has nine bands."""

    bands: Floats
    step: Floats


@dataclass(frozen=True)
class _Coasts:
    """The legs of a course, as its positions shift."""

    burns: _Linear
    trims: _Linear
    """The change to each leg's first velocity."""
    offsets_m: _Linear
    """From the aim, at even steps along each leg. The last step is the leg's end."""

    @staticmethod
    def along(horizon: Horizon, course: Floats, vessel: Floats) -> "_Coasts":
        times_s, count = horizon.times_s, len(course)
        ends, matrices = coast_with_transitions(
            horizon.dynamics, course[:-1], times_s[:-1], times_s[1:]
        )
        if not np.isfinite(matrices).all():
            raise NoResultError("Cannot hold: the way to the target leads through a body.")
        shifts = np.zeros((count, 3, 3 * count - 2))
        shifts[1:, :, :-1] = np.eye(3 * count - 3).reshape(count - 1, 3, -1)
        shifts[0, :, -1] = vessel[:3] - course[0, :3]
        misses = shifts[1:] - matrices[:, :3, :3] @ shifts[:-1]
        misses[:, :, -1] += course[1:, :3] - ends[:, :3]
        trims = np.linalg.inv(matrices[:, :3, 3:]) @ misses

        # Positions and velocities from here on are less the aim's.
        offsets, leaving = shifts.copy(), trims.copy()
        arriving = matrices[:, 3:, :3] @ shifts[:-1] + matrices[:, 3:, 3:] @ trims
        offsets[:, :, -1] += (course - horizon.aims)[:, :3]
        leaving[:, :, -1] += (course - horizon.aims)[:-1, 3:]
        arriving[:, :, -1] += (ends - horizon.aims[1:])[:, 3:]
        burns = np.zeros_like(shifts)
        burns[:-1] += leaving
        burns[1:] -= arriving
        burns[0, :, -1] -= (vessel - horizon.aims[0])[3:]

        legs_s = np.diff(times_s)[:, None, None]
        controls = np.stack([offsets[:-1], offsets[1:], legs_s * leaving, legs_s * arriving], 1)
        steps = (_HERMITE @ controls.reshape(count - 1, 4, -1)).reshape(-1, *shifts.shape[1:])
        return _Coasts(_Linear.of(burns), _Linear.of(trims), _Linear.of(steps))


class _Cost:
    """A priced sum of softened lengths, all in m/s, and the penalties of the walls."""

    def __init__(self, horizon: Horizon, coasts: _Coasts, heights: Floats, floors_m: Floats):
        scales_s = horizon.time_scales_s[1:]
        burns, offsets_m, longest_s = coasts.burns, coasts.offsets_m, scales_s.max()
        self.vectors = _Linear(
            np.vstack([burns.constant, offsets_m.constant[_ENDS] / longest_s]),
            np.vstack([burns.slopes, offsets_m.slopes[_ENDS] / longest_s]),
        )
        rents = _RENT * scales_s / longest_s
        rents[-1] = 1.0  # stands for all that comes after the horizon
        self.prices = np.concatenate([np.where(horizon.is_calm, 1.0, _CLOSE_PASS_PRICE), rents])
        # The bodies swing a vessel about an aim that is not ballistic. Chasing it back costs much
        # and gains little, so the rent is quadratic far beyond that swing, if the hold has room.
        swing_m_s = horizon.unrest_m_s
        room_m_s = HOLD_RADIUS_M / longest_s - 3.0 * swing_m_s
        self.softness_m_s = np.full(len(self.prices), _GENTLE_M_S)
        slack_m_s = min(_SLACK * (swing_m_s - _GENTLE_M_S), room_m_s)
        self.softness_m_s[-len(rents) - 1 :] += max(slack_m_s, 0.0)  # and the burn onto the aim
        self.offsets_m = offsets_m
        self.stiffness = np.repeat(1.0 / (_WALL_GIVE_M * scales_s), _STEPS)
        self.ups = unit(heights)[1:]
        self.clearances_m = (norm(heights) - floors_m)[1:]

    def minimise(self) -> Floats:
        """Newton's method, with the dual directions of Chan, Golub and Mulet for the lengths."""
        shifts, duals = np.zeros(self.ups.size), np.zeros_like(self.vectors.constant)
        value = self._value(shifts)
        for _ in range(_MOST_NEWTON_STEPS):
            vectors = self.vectors.at(shifts)
            lengths = self._softened(vectors)[:, None]
            directions, prices = vectors / lengths, self.prices[:, None]
            bend = duals[:, :, None] * directions[:, None]
            turning = (np.eye(3) - (bend + bend.transpose(0, 2, 1)) / 2) / lengths[:, None]
            system = _Newton(np.zeros((len(shifts), 9)), step := np.zeros_like(shifts))
            self.vectors.add_to(system, prices * directions, prices[:, None] * turning)
            self._add_wall(system, shifts)
            self._add_floor(system, shifts)
            solve_banded(*system)

            share = 1.0
            while (trial := self._value(shifts + share * step)) > value and share > 1e-4:
                share /= 2
            shifts, value, change = shifts + share * step, trial, self.vectors.slopes @ step
            if np.abs(change).max() < _SETTLED_M_S:
                break
            duals += share * (directions - duals + (turning @ change[:, :, None])[:, :, 0])
            duals /= np.maximum(norm(duals), 1.0)[:, None]
        return shifts

    def _value(self, shifts: Floats) -> float:
        beyond_m = np.maximum(norm(self.offsets_m.at(shifts)) - _WALL_M, 0.0)
        walls = self.stiffness @ beyond_m**2 + self.stiffness[_ENDS] @ self._below_m(shifts) ** 2
        return float(self.prices @ self._softened(self.vectors.at(shifts)) + walls / 2)

    def _below_m(self, shifts: Floats) -> Floats:
        rises_m = (self.ups * shifts.reshape(-1, 3)).sum(axis=1)
        return np.asarray(np.maximum(-self.clearances_m - rises_m, 0.0))

    def _add_wall(self, system: _Newton, shifts: Floats) -> None:
        offsets_m = self.offsets_m.at(shifts)
        if (rows := norm(offsets_m) > _WALL_M).any():
            offsets_m, stiffness = offsets_m[rows], self.stiffness[rows, None]
            outs, inside = unit(offsets_m), (_WALL_M / norm(offsets_m))[:, None, None]
            hessians = inside * outs[:, :, None] * outs[:, None] + (1.0 - inside) * np.eye(3)
            gradients = stiffness * (offsets_m - _WALL_M * outs)
            self.offsets_m.rows(rows).add_to(system, gradients, stiffness[:, None] * hessians)

    def _add_floor(self, system: _Newton, shifts: Floats) -> None:
        below_m = self._below_m(shifts)
        if (rows := below_m > 0.0).any():
            pushes = (self.stiffness[_ENDS, None] * self.ups)[rows]
            hessians = pushes[:, :, None] * self.ups[rows, None]
            ends = self.offsets_m.rows(_ENDS).rows(rows)
            ends.add_to(system, -below_m[rows, None] * pushes, hessians)

    def _softened(self, vectors: Floats) -> Floats:
        return np.asarray(np.hypot(norm(vectors), self.softness_m_s))
