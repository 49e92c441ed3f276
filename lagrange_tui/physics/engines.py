"""The two integrators, behind one interface: each flies a leg, coasting or under thrust."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.ephemeris.integrated import IntegratedEphemeris
from lagrange_tui.physics.kernels.collocation import POWERS, collocate
from lagrange_tui.physics.kernels.s4i import integrate_s4i
from lagrange_tui.physics.kernels.s4i_perturbed import integrate_s4i_perturbed
from lagrange_tui.physics.kernels.series import TERMS
from lagrange_tui.physics.kernels.taylor import integrate_vessel
from lagrange_tui.physics.track import Track
from lagrange_tui.units import format_duration

TOLERANCE_M = 1e-6
"""About the error that the adaptive engine allows itself in a step."""
SURFACES_M = np.array([RADIUS_M[Body.EARTH], RADIUS_M[Body.MOON], RADIUS_M[Body.SUN]])

# Both keep a track below about 80 MB.
_MOST_STORED_STEPS = 250_000
_MOST_ADAPTIVE_STEPS = 150_000


class TooManyStepsError(InputError):
    """The adaptive engine's track would not fit in memory."""


@dataclass(frozen=True)
class Thrust:
    """A push in a fixed direction that grows as the vessel lightens."""

    acceleration_m_s2: Vector = (0.0, 0.0, 0.0)
    """At the start of the leg."""
    mass_share_per_s: float = 0.0
    """The fuel flow over the mass at the start of the leg."""

    def array(self, start_s: float) -> Floats:
        return np.array([*self.acceleration_m_s2, self.mass_share_per_s, start_s])


COASTING = Thrust()


class Integrator(Protocol):
    """Its state is an array that starts with the vessel's six numbers."""

    @property
    def dynamics(self) -> Dynamics: ...

    def initial(self, vessel: Floats) -> Floats:
        """The whole state at time zero."""
        ...

    def leg(
        self, state: Floats, start_s: float, end_s: float, thrust: Thrust = COASTING
    ) -> tuple[Track, Floats]:
        """The track and the last state. It ends early, just inside, if it enters a body."""
        ...

    def body_states(self, state: Floats, time_s: float) -> Floats:
        """Where this integrator has the bodies, in the order of `Dynamics.gm`."""
        ...


@dataclass(frozen=True, eq=False)
class Adaptive:
    """Steps with error control, whose polynomials are the track.

    They are Taylor series of order 20 in a simple model, and found by collocation in any other.
    """

    dynamics: Dynamics
    tolerance_m: float = TOLERANCE_M
    only_at_s: Floats | None = None
    """To save memory: the only times at which its tracks will be read."""

    def initial(self, vessel: Floats) -> Floats:
        return vessel

    def leg(
        self, state: Floats, start_s: float, end_s: float, thrust: Thrust = COASTING
    ) -> tuple[Track, Floats]:
        self.dynamics.require(start_s, end_s)
        state, push = np.array(state, dtype=np.float64), thrust.array(start_s)
        pieces: list[Track] = []
        time_s, room, steps = start_s, 128, 0
        powers = TERMS if self.dynamics.is_simple else POWERS
        while time_s < end_s:
            if steps >= _MOST_ADAPTIVE_STEPS:
                raise TooManyStepsError(
                    f"This orbit fills the adaptive engine's memory in {format_duration(time_s)}.",
                    fix="Shorten the range.",
                )
            times_s, terms = np.empty(room + 1), np.empty((room, powers, 3))
            times_s[0] = time_s
            count, inside = self._fill(state, push, float(end_s), times_s, terms)
            if count:
                piece = Track(times_s[: count + 1], terms[:count].copy())  # frees the spare room
                pieces.append(piece if self.only_at_s is None else piece.only_at(self.only_at_s))
            if inside:
                break
            time_s, room, steps = times_s[count], min(8 * room, 16_384), steps + count
        return Track.joined(pieces) if pieces else _instant(state, start_s, powers), state

    def body_states(self, state: Floats, time_s: float) -> Floats:
        return self.dynamics.body_states(time_s)

    def _fill(
        self, state: Floats, push: Floats, end_s: float, times_s: Floats, terms: Floats
    ) -> tuple[int, bool]:
        """Advances `state`. Returns the number of steps, and whether it is inside a body."""
        if self.dynamics.is_simple:
            arrays = self.dynamics.simple_arrays
            return integrate_vessel(
                *arrays, SURFACES_M, push, state, end_s, self.tolerance_m, times_s, terms
            )
        fleet = (state[None], times_s[:1], np.array([end_s]), np.empty((1, 3)))
        return collocate(
            *self.dynamics.term_arrays, SURFACES_M, push, self.tolerance_m, *fleet, times_s, terms
        )


@dataclass(frozen=True)
class S4I:
    """Lagrange MFD's fixed-step integrator."""

    dynamics: Dynamics
    step_s: float
    range_s: float

    @property
    def carries_bodies(self) -> bool:
        """As in the MFD, its state then has the Moon and the Sun after the vessel."""
        return self.dynamics.is_simple and isinstance(self.dynamics.ephemeris, IntegratedEphemeris)

    def initial(self, vessel: Floats) -> Floats:
        if not self.carries_bodies:
            return vessel
        snapshot = self.dynamics.snapshot
        return np.concatenate(
            [vessel, *map(self.dynamics.from_earth, (snapshot.moon, snapshot.sun))]
        )

    def steps(
        self, state: Floats, start_s: float, end_s: float, thrust: Thrust = COASTING
    ) -> tuple[Floats, Floats]:
        """The times and states of each step; in a very long run, of every few steps."""
        self.dynamics.require(start_s, end_s)
        stride = max(math.ceil(self.range_s / self.step_s / _MOST_STORED_STEPS), 1)
        room = int((end_s - start_s) / self.step_s / stride) + 4
        times_s, nodes = np.empty(room), np.empty((room, len(state)))
        times_s[0], nodes[0] = start_s, state
        push, steps = thrust.array(start_s), (float(end_s), float(self.step_s), stride)
        if self.carries_bodies:
            arrays = (*self.dynamics.simple_arrays, SURFACES_M, push, self.dynamics.gm_of(Body.SUN))
            count = integrate_s4i(*arrays, *steps, times_s, nodes)
        else:
            general = (*self.dynamics.term_arrays, SURFACES_M, push)
            count = integrate_s4i_perturbed(*general, *steps, times_s, nodes)
        return times_s[: count + 1], nodes[: count + 1]

    def leg(
        self, state: Floats, start_s: float, end_s: float, thrust: Thrust = COASTING
    ) -> tuple[Track, Floats]:
        times_s, nodes = self.steps(state, start_s, end_s, thrust)
        track = Track.through(times_s, nodes) if len(nodes) > 1 else _instant(state, start_s, 4)
        return track, nodes[-1].copy()

    def body_states(self, state: Floats, time_s: float) -> Floats:
        states = self.dynamics.body_states(time_s)
        if self.carries_bodies:
            states[1:3] = state[6:].reshape(2, 6)
        return states


def _instant(state: Floats, time_s: float, powers: int) -> Track:
    terms = np.zeros((1, powers, 3))
    terms[0, :2] = state[:6].reshape(2, 3)
    return Track(np.array([time_s, time_s], dtype=np.float64), terms)
