"""The times at which a hold may burn, and where it aims to be at each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Flags, Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target, VesselTarget
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S

STAND_OFF_M = 200.0
"""How far ahead of another vessel, or behind it, the hold aims."""

_BODIES = (Body.EARTH, Body.MOON, Body.SUN)
_LEG_SHARE = 0.5  # of the time scale: a day at EML1, two weeks at SEL2, 7 minutes in low orbit
_LONGEST_LEG_S = 15 * DAY_S
_FEWEST_LEGS = 4
_CALM_SHARE = 0.7


@dataclass(frozen=True, eq=False)
class Horizon:
    """Each array has a row for each chance to burn."""

    dynamics: Dynamics
    times_s: Floats
    aims: Floats
    """[n, 6], from Earth."""
    time_scales_s: Floats
    """How long gravity takes to bend a path there by a radian."""
    nearest_bodies: tuple[Body, ...]
    """The body whose tide is strongest."""
    target_now: Floats

    @property
    def is_calm(self) -> Flags:
        """False in a close pass, where a small error in a burn or a fix grows into a large one."""
        return np.asarray(self.time_scales_s >= _CALM_SHARE * self.time_scales_s.max())

    @cached_property
    def unrest_m_s(self) -> float:
        """What it would take, at a usual leg's end, to stay exactly on the aim."""
        ends = coast_many(self.dynamics, self.aims[:-1], self.times_s[:-1], self.times_s[1:]).states
        return float(np.median(np.nan_to_num(norm((ends - self.aims[1:])[:, 3:]))))

    def coasting_vessel(self) -> Floats:
        """The snapshot's vessel at the first chance to burn."""
        state = self.dynamics.from_earth(self.dynamics.snapshot.vessel.state)
        track, state = Adaptive(self.dynamics).leg(state, 0.0, self.times_s[0])
        if track.end_s < self.times_s[0]:
            raise NoResultError("Cannot hold: the vessel is on a body, or about to hit one.")
        return state


def look_ahead(
    snapshot: Snapshot, target: Target, forces: Forces | None, first_s: float, legs: int
) -> Horizon:
    """Legs that are short where the target's path bends fast, from `first_s` on."""
    span_s = first_s
    while True:
        dynamics = Dynamics(snapshot, span_s, forces)
        track = target.track(dynamics)
        is_cut_short = track.end_s < dynamics.end_s
        samples_s = np.union1d(track.times_s, np.linspace(0.0, track.end_s, 4 * legs))
        samples_s = np.append(first_s, samples_s[samples_s > first_s])
        scales_s = _tides(dynamics, samples_s, track.states(samples_s)).sum(axis=0) ** -0.5
        rates = 1.0 / np.minimum(_LEG_SHARE * scales_s, _LONGEST_LEG_S)
        counts = np.append(0.0, np.cumsum(np.diff(samples_s) * (rates[1:] + rates[:-1]) / 2))
        if counts[-1] >= legs or is_cut_short:
            break
        span_s = max(first_s + 1.25 * legs / rates.mean(), 1.25 * dynamics.end_s)
    if counts[-1] < _FEWEST_LEGS:
        raise NoResultError(f"Cannot hold: {target.title} is on a body, or about to hit one.")

    times_s = np.interp(np.arange(min(legs, int(counts[-1])) + 1), counts, samples_s)
    aims = track.states(times_s)
    tides = _tides(dynamics, times_s, aims)
    nearest = tuple(_BODIES[index] for index in tides.argmax(axis=0))
    if isinstance(target, VesselTarget):
        aims = _standing_off(dynamics, track, dynamics.track(nearest[0]), times_s)
    return Horizon(dynamics, times_s, aims, tides.sum(axis=0) ** -0.5, nearest, track.state(0.0))


def _tides(dynamics: Dynamics, times_s: Floats, states: Floats) -> Floats:
    """[body, time]: GM / r³."""
    distances_m = [norm((states - dynamics.track(body).states(times_s))[:, :3]) for body in _BODIES]
    return np.asarray(dynamics.gm[:3, None] / np.array(distances_m) ** 3)


def _standing_off(dynamics: Dynamics, track: Track, centre: Track, times_s: Floats) -> Floats:
    """The other vessel's own orbit, a moment early or late, on the side where ours is now."""
    velocity = (track.state(0.0) - centre.state(0.0))[3:]
    offset = (dynamics.from_earth(dynamics.snapshot.vessel.state) - track.state(0.0))[:3]
    shift_s = np.copysign(STAND_OFF_M / max(float(norm(velocity)), 10.0), offset @ velocity)
    shifted_s = np.clip(times_s + shift_s, 0.0, track.end_s)
    return track.states(shifted_s) - centre.states(shifted_s) + centre.states(times_s)
