"""The vessel's coast before it leaves."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.frames import cross, norm, unit
from lagrange_tui.planning.transfers.nodes import CENTRES, nearest_centres
from lagrange_tui.units import DAY_S

_LONGEST_PARKING_PERIOD_S = 0.6 * DAY_S


class Origin:
    """A parking orbit gives each departure once a revolution, which makes hundreds of local minima.

    So a search may relax that. The place in the orbit is then that of one time, the phase, and
    the date is any other, between two revolutions.
    """

    def __init__(self, dynamics: Dynamics, until_s: float) -> None:
        start = dynamics.from_earth(dynamics.snapshot.vessel.state)
        self.track = Adaptive(dynamics).leg(start, 0.0, until_s)[0]
        self.host = CENTRES[nearest_centres(dynamics, np.zeros(1), start[None])[0]]
        self._host = dynamics.track(self.host)
        about = self.about_host(self.track.times_s)
        self.period_s = math.inf
        """The mean one of a parking orbit. It is infinite for any other path."""
        period_s = orbit_period_s(about[0], dynamics.gm_of(self.host))
        if period_s < min(_LONGEST_PARKING_PERIOD_S, self.track.end_s / 3):
            self.period_s = period_s
            self.period_s = self._mean_period_s()

    @property
    def is_parked(self) -> bool:
        return math.isfinite(self.period_s)

    def about_host(self, times_s: Floats) -> Floats:
        return self.track.states(times_s) - self._host.states(times_s)

    def states(self, times_s: Floats, phases_s: Floats) -> Floats:
        """From Earth. Where the two are equal, this is the true state."""
        if not self.is_parked or np.array_equal(times_s, phases_s):
            return self.track.states(times_s)
        earlier_s = self._revolution_before_s(times_s, phases_s, self.track.end_s - self.period_s)
        share = ((times_s - earlier_s) / self.period_s)[:, None]
        earlier, later = self.about_host(earlier_s), self.about_host(earlier_s + self.period_s)
        return np.asarray(self._host.states(times_s) + (1.0 - share) * earlier + share * later)

    def nearest_passes_s(self, times_s: Floats, phases_s: Floats, windows_s: Floats) -> Floats:
        """The true times, within the windows [n, 2], at which the vessel is at those places."""
        wanted_s = np.maximum(times_s + self.period_s / 2, windows_s[:, 0] + self.period_s)
        return self._revolution_before_s(wanted_s, phases_s, windows_s[:, 1])

    def _revolution_before_s(
        self, times_s: Floats, phases_s: Floats, latest_s: Floats | float
    ) -> Floats:
        first_s = phases_s % self.period_s
        turns = np.floor((np.minimum(times_s, latest_s) - first_s) / self.period_s)
        return np.asarray(first_s + np.maximum(turns, 0.0) * self.period_s)

    def _mean_period_s(self) -> float:
        """From the angle that it sweeps in whole revolutions."""
        turns = int(self.track.end_s / self.period_s)
        times_s = np.union1d(self.track.times_s, np.linspace(0.0, turns * self.period_s, 8 * turns))
        ups = unit(self.about_host(times_s[times_s <= turns * self.period_s])[:, :3])
        angles = np.arctan2(norm(cross(ups[:-1], ups[1:])), (ups[:-1] * ups[1:]).sum(axis=1))
        return float(math.tau * turns * self.period_s / angles.sum())
