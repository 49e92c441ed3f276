"""The bodies' motion over a span, as piecewise polynomials that any number of vessels share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import EARTH_ROW, MOON_ROW, SUN_ROW, Body
from lagrange_tui.physics.kernels.lanes import WIDTH
from lagrange_tui.physics.kernels.series import INVERSE_FACTORIAL, TERMS
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.track import Track

FAR_AWAY_M = 1e15
"""Where the table's spare lanes are."""
_POWERS = np.arange(TERMS)


@dataclass(frozen=True, eq=False)
class Ephemeris(ABC):
    """Times are seconds since the snapshot, and states are relative to Earth's centre."""

    times_s: Floats
    """The joints. They cover the span that was asked for, and usually more."""
    table: Floats
    """As `kernels.bodies` describes it."""
    degree: int
    gm: Floats
    """In the order of `BODY_NAMES`."""

    @property
    def end_s(self) -> float:
        return float(self.times_s[-1])

    @property
    def rows(self) -> int:
        """How many of the table's lanes are in use."""
        return len(self.gm)

    def track(self, body: Body) -> Track:
        return self._tracks[body]

    def body_states(self, time_s: float) -> Floats:
        """[body, 6], in the order of `gm`."""
        segment = int(np.searchsorted(self.times_s[1:-1], time_s, side="right"))
        factors = np.zeros((2, TERMS))
        factors[0] = (time_s - self.times_s[segment]) ** _POWERS * INVERSE_FACTORIAL
        factors[1, 1:] = factors[0, :-1]
        states = np.einsum("dk,gkal->glda", factors, self.table[segment]).reshape(-1, 6)
        states[EARTH_ROW] = 0.0
        return np.asarray(states[: len(self.gm)])

    @abstractmethod
    def global_earth(self, times_s: ArrayLike) -> Floats:
        """[n, 6]: Earth in the inertial frame that the bodies' source uses."""

    def track_of_row(self, row: int) -> Track:
        derivatives = self.table[:, row // WIDTH, : self.degree + 1, :, row % WIDTH]
        return Track(self.times_s, derivatives * INVERSE_FACTORIAL[: self.degree + 1, None])

    @cached_property
    def _tracks(self) -> dict[Body, Track]:
        moon = self.track_of_row(MOON_ROW)
        moon_share = self.gm[MOON_ROW] / (self.gm[EARTH_ROW] + self.gm[MOON_ROW])
        return {
            Body.EARTH: Track(np.array([0.0, self.end_s]), np.zeros((1, 1, 3))),
            Body.MOON: moon,
            Body.SUN: self.track_of_row(SUN_ROW),
            Body.EMB: Track(self.times_s, moon.terms * moon_share),
        }


class BodySource(Protocol):
    """A frozen value that makes ephemerides."""

    @property
    def title(self) -> str:
        """Words that can follow "The bodies are"."""
        ...

    @property
    def without_planets(self) -> "BodySource": ...

    def ephemeris(self, snapshot: Snapshot, span_s: float) -> Ephemeris: ...

    def bodies_after(self, snapshot: Snapshot, time_s: float) -> Floats:
        """[body, 6] from Earth, at any time before or after the snapshot."""
        ...
