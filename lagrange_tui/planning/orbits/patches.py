"""A stretch of a nominal orbit's revolutions, as patch points with dynamics that cover them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import SURFACES_M, Adaptive
from lagrange_tui.physics.fleet import Coasts, coast_many
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.orbits.nominal import Nominal
from lagrange_tui.planning.orbits.pulsating import PulsatingFrame

PER_REVOLUTION = 6
_MOST_LAG_REVOLUTIONS = 0.5
_FARTHEST_FROM_NOMINAL = 1 / 3  # of the orbit's reach from the minor body
_BALLISTIC_GAPS = (1.0, 1e-3)  # m, m/s
_HITS = "among the real bodies it hits a surface"


def patches_around(nominal: Nominal, mjd: float, span_s: float) -> tuple[int, int]:
    """The numbers of a patch point before a span and of one after it, however they lag."""
    start, slack = nominal.mean_phase(mjd), _slack_s(nominal) / nominal.period_s
    first, last = start - slack, start + span_s / nominal.period_s + slack
    return math.floor(first * PER_REVOLUTION - 0.5), math.ceil(last * PER_REVOLUTION - 0.5)


def _slack_s(nominal: Nominal) -> float:
    return nominal.slack_s + _MOST_LAG_REVOLUTIONS * nominal.period_s


def _phases(first: int, count: int) -> Floats:
    # Close passes come at whole and half revolutions. A patch point there would be touchy.
    return (first + np.arange(count) + 0.5) / PER_REVOLUTION


@dataclass(frozen=True, eq=False)
class Patches:
    nominal: Nominal
    dynamics: Dynamics
    first: int
    """The first point's number, counted from J2000."""
    due_s: Floats
    """When the nominal orbit is at each point."""
    lags_s: Floats
    """How much later the path is."""
    shape: Floats
    """[n, 6] in the pulsating frame. Like the lags, it means the same among any bodies."""

    @staticmethod
    def along(nominal: Nominal, seed: Dynamics, first: int, last: int) -> "Patches":
        """On the nominal orbit itself, among the bodies of `seed`."""
        phases = _phases(first, last - first + 1)
        slack_s = _slack_s(nominal) + abs(nominal.lead_s(seed, np.zeros(1))[0])
        start_s = seed.snapshot.seconds_to(nominal.mean_mjd(phases[0])) - slack_s
        span_s = (phases[-1] - phases[0]) * nominal.period_s + 2.0 * slack_s
        dynamics = seed.moved(start_s, span_s)
        due_s = nominal.times_s(dynamics, phases)
        shape = PulsatingFrame.at(dynamics, nominal.pair, due_s).from_inertial(
            nominal.states(dynamics, due_s)
        )
        return Patches(nominal, dynamics, first, due_s, np.zeros_like(due_s), shape)

    @property
    def last(self) -> int:
        return self.first + len(self.due_s) - 1

    @property
    def phases(self) -> Floats:
        return _phases(self.first, len(self.due_s))

    @property
    def times_s(self) -> Floats:
        return self.due_s + self.lags_s

    @cached_property
    def frame(self) -> PulsatingFrame:
        return PulsatingFrame.at(self.dynamics, self.nominal.pair, self.times_s)

    @cached_property
    def states(self) -> Floats:
        return self.frame.to_inertial(self.shape)

    @cached_property
    def coasts(self) -> Coasts:
        return coast_many(self.dynamics, self.states[:-1], self.times_s[:-1], self.times_s[1:])

    @property
    def misses(self) -> Floats:
        """[n - 1, 6]: each coast's end less the next patch point."""
        return self.coasts.states - self.states[1:]

    @property
    def gaps(self) -> Floats:
        """[n - 1, 2]: the size of each miss, in position and in velocity."""
        return norm(self.misses.reshape(-1, 2, 3))

    @property
    def is_ballistic(self) -> bool:
        return bool((self.gaps < _BALLISTIC_GAPS).all())

    @property
    def keeps_time(self) -> bool:
        """Only then do the dynamics cover it."""
        return bool(np.abs(self.lags_s).max() < _MOST_LAG_REVOLUTIONS * self.nominal.period_s)

    @property
    def keeps_shape(self) -> bool:
        nominal = self.nominal
        offsets_m = norm((self.shape - nominal.shape(self.phases))[:, :3]) * nominal.separation_m
        return bool(offsets_m.max() < _FARTHEST_FROM_NOMINAL * nominal.reach_m)

    @property
    def clears_surfaces(self) -> bool:
        """Far quicker than finding the `track`, and good to a few kilometres."""
        return bool((self.coasts.closest_m > SURFACES_M[:2]).all())

    def require_flyable(self) -> None:
        if not self.clears_surfaces:
            raise NoResultError(_HITS)

    def moved(self, changes: Floats, delays_s: Floats) -> "Patches":
        """By inertial `changes`, and then on in time, with the frame."""
        shape = self.frame.from_inertial(self.states + changes)
        return replace(self, shape=shape, lags_s=self.lags_s + delays_s)

    def delayed(self, delay_s: float) -> "Patches":
        return replace(self, lags_s=self.lags_s + delay_s)

    def between(self, first: int, last: int) -> "Patches":
        part = slice(first - self.first, last - self.first + 1)
        return Patches(
            self.nominal,
            self.dynamics,
            first,
            self.due_s[part],
            self.lags_s[part],
            self.shape[part],
        )

    def eased_onto(self, later: "Patches") -> "Patches":
        """From this path's first point to another's, with less of this one's lag at each."""
        fading = np.cos(np.linspace(0.0, np.pi / 2, len(self.due_s))) ** 2
        lags_s = later.lags_s + fading * (self.lags_s[0] - later.lags_s[0])
        return replace(self, lags_s=lags_s, shape=np.vstack([self.shape[:1], later.shape[1:]]))

    @cached_property
    def track(self) -> Track:
        engine, times_s, legs = Adaptive(self.dynamics), self.times_s.tolist(), []
        for state, start_s, end_s in zip(self.states, times_s, times_s[1:], strict=False):
            legs.append(engine.leg(state, start_s, end_s)[0])
            if legs[-1].end_s < end_s:
                raise NoResultError(_HITS)
        return Track.joined(legs)
