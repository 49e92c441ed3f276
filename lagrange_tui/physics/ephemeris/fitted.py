"""The bodies by a theory of their motion, whatever the snapshot.

Series are slow to sum, so each two days of the calendar are sampled once, at Chebyshev's nodes,
and vessels fly among the polynomials through the samples. These are true to about a millimetre.
"""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, EARTH_ROW, MOON_ROW, SUN_ROW
from lagrange_tui.physics.ephemeris.table import FAR_AWAY_M, Ephemeris
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.kernels.lanes import WIDTH
from lagrange_tui.physics.kernels.series import FACTORIAL, TERMS
from lagrange_tui.physics.snapshot import Snapshot, State, Vessel
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S, format_scaled

_SEGMENT_D = 2  # JPL's files change polynomials on even MJDs too
_DEGREE = 10
_MOST_KEPT_SEGMENTS = 8000  # 21 MB, and more than the longest span
_SEGMENTS_AT_ONCE = 64
# Orbiter's own Moon wanders 0.1 m from its series, and an MJD of nine decimals moves the Sun 3 m.
_SAME_BODIES_M = 50.0

_NODES = chebyshev.chebpts1(_DEGREE + 1)
_OFFSETS_D = (_NODES + 1.0) / 2.0 * _SEGMENT_D
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_DERIVATIVES = np.zeros((_DEGREE + 1, _DEGREE + 1))
for _k in range(_DEGREE + 1):
    _powers = Chebyshev.basis(_k, [0, _SEGMENT_D * DAY_S]).convert(kind=Polynomial).coef
    _TO_DERIVATIVES[: _k + 1, _k] = _powers * FACTORIAL[: _k + 1]


class Theory(ABC):
    """Where the bodies are on any date. It keeps its samples, so make each theory once."""

    title: str
    gm_m3_s2: Mapping[str, float]
    is_law = False
    """Whether Earth follows it whatever gravity says, as in Orbiter. A vessel does not."""

    def __init__(self) -> None:
        self._kept: dict[int, Floats] = {}
        self._lock = threading.Lock()

    @abstractmethod
    def positions_m(self, mjds: Floats, offsets_d: Floats) -> Floats:
        """[mjd, offset, body, 3]: Earth from the origin, and the other bodies from Earth.

        A date comes in two parts, since one number would round it by centimetres of flight.
        """

    def samples(self, first: int, last: int) -> Floats:
        """[segment, node, body, 3]."""
        wanted = range(first, last + 1)
        with self._lock:
            if len(self._kept) + len(wanted) > _MOST_KEPT_SEGMENTS:
                self._kept = {n: self._kept[n] for n in wanted if n in self._kept}
            missing = [n for n in wanted if n not in self._kept]
            for start in range(0, len(missing), _SEGMENTS_AT_ONCE):
                some = missing[start : start + _SEGMENTS_AT_ONCE]
                positions_m = self.positions_m(np.array(some, float) * _SEGMENT_D, _OFFSETS_D)
                self._kept.update(zip(some, positions_m, strict=True))
            return np.array([self._kept[n] for n in wanted])


@dataclass(frozen=True, eq=False)
class FittedEphemeris(Ephemeris):
    """The lane after the last body holds the theory's origin."""

    @property
    def rows(self) -> int:
        return len(self.gm) + 1

    def global_earth(self, times_s: ArrayLike) -> Floats:
        return -self._origin.states(times_s)

    @cached_property
    def _origin(self) -> Track:
        return self.track_of_row(len(self.gm))


@dataclass(frozen=True)
class FittedBodies:
    """A `BodySource`."""

    theory: Theory
    has_planets: bool = True

    @property
    def title(self) -> str:
        return self.theory.title

    @property
    def without_planets(self) -> "FittedBodies":
        return replace(self, has_planets=False)

    def ephemeris(self, snapshot: Snapshot, span_s: float) -> FittedEphemeris:
        masses = {**self.theory.gm_m3_s2, **snapshot.gm_m3_s2}
        gm = np.array([masses[name] for name in BODY_NAMES[: None if self.has_planets else 3]])
        first, last = (math.floor(snapshot.mjd_after(t) / _SEGMENT_D) for t in (0.0, span_s + 1.0))
        times_s = (np.arange(first, last + 2) * _SEGMENT_D - snapshot.mjd) * DAY_S
        samples = self.theory.samples(first, last)[:, :, : len(gm)]

        groups = len(gm) // WIDTH + 1
        rows = np.zeros((len(samples), TERMS, groups * WIDTH, 3))
        rows[:, : _DEGREE + 1, : len(gm)] = _derivatives(samples)
        rows[:, :, len(gm)] = -rows[:, :, EARTH_ROW]
        rows[:, 0, len(gm) + 1 :, 0] = FAR_AWAY_M
        if self.theory.is_law and self.has_planets:
            rows[:, :-2, EARTH_ROW] = -rows[:, 2:, len(gm)]
        else:  # whatever the forces leave out pulls on Earth and the vessel nearly alike
            others = samples[:, :, 1:]
            pull = (others * (gm[1:] / norm(others) ** 3)[..., None]).sum(axis=2)
            rows[:, : _DEGREE + 1, EARTH_ROW] = _derivatives(pull)
        table = rows.reshape(len(samples), TERMS, groups, WIDTH, 3).transpose(0, 2, 1, 4, 3)
        return FittedEphemeris(times_s, np.ascontiguousarray(table), _DEGREE, gm)

    def bodies_after(self, snapshot: Snapshot, time_s: float) -> Floats:
        later = replace(snapshot, mjd=snapshot.mjd_after(time_s))
        return self.ephemeris(later, 0.0).body_states(0.0)

    def snapshot_at(self, mjd: float, vessel_from_earth: State) -> Snapshot:
        """The theory's bodies and masses, and a vessel placed relative to Earth."""
        nowhere = State.from_array(np.zeros(6))
        blank = Snapshot(mjd, nowhere, nowhere, nowhere, Vessel(vessel_from_earth))
        ephemeris = self.ephemeris(blank, 0.0)
        placed = blank.with_bodies(ephemeris.body_states(0.0) + ephemeris.global_earth(0.0))
        vessel = Vessel(placed.earth + vessel_from_earth)
        return replace(placed, vessel=vessel, gm_m3_s2=dict(self.theory.gm_m3_s2))

    def require_match(self, snapshot: Snapshot) -> None:
        """A vessel's state is of no use among bodies that are not those it was measured by."""
        ours = self.without_planets.bodies_after(snapshot, 0.0)
        for name, row, state in (("Moon", MOON_ROW, snapshot.moon), ("Sun", SUN_ROW, snapshot.sun)):
            gap_m = float(norm((ours[row] - state.array + snapshot.earth.array)[:3]))
            if not gap_m < _SAME_BODIES_M:
                gap = format_scaled(gap_m, "m", 1)
                raise InputError(f"The snapshot's {name} is {gap} from that of {self.title}.")


def _derivatives(samples: Floats) -> Floats:
    """At each segment's start, from [segment, node, ...]. One matrix for both would lose digits."""
    flat = samples.reshape(len(samples), _DEGREE + 1, -1)
    derivatives = _TO_DERIVATIVES @ (_TO_CHEBYSHEV @ (flat - flat[:, :1]))
    derivatives[:, 0] += flat[:, 0]
    return np.asarray(derivatives.reshape(samples.shape))
