"""A three-body orbit laid over a real pair: the first guess of a reference path.

Its phase is counted in revolutions since J2000, so it depends on the date and on nothing else
that a snapshot happens to hold.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.planning.orbits.periodic import PeriodicOrbit
from lagrange_tui.planning.orbits.pulsating import PulsatingFrame
from lagrange_tui.units import DAY_S

# The minor body's mean longitude at J2000, and the sidereal month and year.
_LONGITUDES_RAD = {Pair.EARTH_MOON: math.radians(218.3165), Pair.SUN_EARTH: math.radians(100.4645)}
_TURNS_S = {Pair.EARTH_MOON: 27.321662 * DAY_S, Pair.SUN_EARTH: 365.256363 * DAY_S}
_SEPARATIONS_M = {Pair.EARTH_MOON: 384_400e3, Pair.SUN_EARTH: 149_597_870_700.0}
_LEAST_STABILITY_OF_A_POINT_ORBIT = 3.0


@dataclass(frozen=True, kw_only=True)
class Nominal(ABC):
    pair: Pair
    period_s: float
    """The mean one among the real bodies, which is a little off the three-body orbit's."""
    first_phase: float = 0.0
    """At J2000."""

    @property
    @abstractmethod
    def reach_m(self) -> float:
        """Its greatest distance from the minor body."""

    @abstractmethod
    def shape(self, phases: Floats) -> Floats:
        """[n, 6] in the pulsating frame."""

    def states(self, dynamics: Dynamics, times_s: Floats, ahead: Floats | float = 0.0) -> Floats:
        """[n, 6] from Earth, of a place that runs `ahead` by so many revolutions."""
        frame = PulsatingFrame.at(dynamics, self.pair, times_s)
        shape = self.shape(self.phases(dynamics, times_s) + ahead)
        shape[:, 3:] *= self._pace(frame)
        return frame.to_inertial(shape)

    def lead_s(self, dynamics: Dynamics, times_s: Floats) -> Floats:
        """How far it runs ahead of an even pace."""
        return np.zeros_like(times_s)

    def _pace(self, frame: PulsatingFrame) -> Floats | float:
        return 1.0

    @property
    def separation_m(self) -> float:
        """The pair's mean one, which is the unit of a shape."""
        return _SEPARATIONS_M[self.pair]

    @property
    def slack_s(self) -> float:
        """More than it ever runs ahead of an even pace, or behind."""
        return _TURNS_S[self.pair] / 20

    def mean_mjd(self, phase: float) -> float:
        return J2000_MJD + (phase - self.first_phase) * self.period_s / DAY_S

    def mean_phase(self, mjd: float) -> float:
        return self.first_phase + (mjd - J2000_MJD) * DAY_S / self.period_s

    def phases(self, dynamics: Dynamics, times_s: Floats) -> Floats:
        ahead_s = times_s + self.lead_s(dynamics, times_s)
        return self.mean_phase(dynamics.snapshot.mjd) + ahead_s / self.period_s

    def times_s(self, dynamics: Dynamics, phases: Floats) -> Floats:
        """The inverse of `phases`."""
        even_s = (phases - self.first_phase) * self.period_s
        even_s -= (dynamics.snapshot.mjd - J2000_MJD) * DAY_S
        times_s = even_s
        for _ in range(12):  # each pass gains a digit
            times_s = even_s - self.lead_s(dynamics, times_s)
        return times_s


@dataclass(frozen=True, kw_only=True)
class NominalPoint(Nominal):
    """L4 or L5. Its period only spaces the patch points."""

    is_leading: bool

    @property
    def reach_m(self) -> float:
        return self.separation_m

    def shape(self, phases: Floats) -> Floats:
        side = math.sqrt(0.75) * (1.0 if self.is_leading else -1.0)
        return np.tile([-0.5, side, 0.0, 0.0, 0.0, 0.0], (len(phases), 1))


@dataclass(frozen=True, kw_only=True)
class NominalOrbit(Nominal):
    orbit: PeriodicOrbit

    @property
    def reach_m(self) -> float:
        return self.orbit.farthest_m

    def shape(self, phases: Floats) -> Floats:
        states = self.orbit.track.states(phases % 1.0 * self.orbit.period)
        states[:, 0] -= 1.0 - self.orbit.system.mass_ratio
        return states

    def _pace(self, frame: PulsatingFrame) -> Floats | float:
        turn_rate = math.tau / _TURNS_S[self.pair]
        pace = 1.0 / turn_rate if self._keeps_pace_with_pair else 1.0 / frame.turn_rates
        return pace * self.orbit.period / self.period_s

    @property
    def _keeps_pace_with_pair(self) -> bool:
        """An orbit about a point hurries when the pair does; one bound to the Moon does not."""
        is_about_point = self.orbit.stability > _LEAST_STABILITY_OF_A_POINT_ORBIT
        return is_about_point or self.pair is Pair.SUN_EARTH

    def lead_s(self, dynamics: Dynamics, times_s: Floats) -> Floats:
        """How far the pair's true longitude is ahead of its mean one, as a time."""
        if not self._keeps_pace_with_pair:
            return np.zeros_like(times_s)
        turn_s = _TURNS_S[self.pair]
        major, minor = (
            dynamics.track(b).states(times_s) for b in (self.pair.major, self.pair.minor)
        )
        apart = minor - major
        turns = (np.arctan2(apart[:, 1], apart[:, 0]) - _LONGITUDES_RAD[self.pair]) / math.tau
        mean_turns = ((dynamics.snapshot.mjd - J2000_MJD) * DAY_S + times_s) / turn_s
        return np.asarray(((turns - mean_turns + 0.5) % 1.0 - 0.5) * turn_s)
