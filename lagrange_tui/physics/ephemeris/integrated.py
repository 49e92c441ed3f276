"""The bodies integrated from a snapshot's own states, as in Lagrange MFD."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, PLANETS
from lagrange_tui.physics.ephemeris.jpl import planets_from_sun
from lagrange_tui.physics.ephemeris.table import FAR_AWAY_M, Ephemeris
from lagrange_tui.physics.force_terms.oblateness import Oblateness
from lagrange_tui.physics.forces import earth_pole
from lagrange_tui.physics.kernels.bodies import integrate_bodies
from lagrange_tui.physics.kernels.lanes import WIDTH
from lagrange_tui.physics.kernels.series import ORDER, TERMS
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S, YEAR_S

_SHORTEST_MEAN_STEP_S = 0.5 * DAY_S  # the real Moon allows about two days
_LONGEST_HOP_S = 10 * YEAR_S


@dataclass(frozen=True, eq=False)
class IntegratedEphemeris(Ephemeris):
    earth: Floats
    """The snapshot's."""
    pole: Floats
    bulge_m2: float
    """Earth's 1.5 J2 R², as the other bodies feel it."""

    def global_earth(self, times_s: ArrayLike) -> Floats:
        """The bodies' barycentre drifts evenly."""
        times_s = np.array(times_s, dtype=np.float64, ndmin=1)
        start = self.earth + self._barycentre.state(0.0)
        drift = np.outer(times_s, np.append(start[3:], np.zeros(3)))
        return np.asarray(start + drift - self._barycentre.states(times_s))

    def energy(self, states: Floats) -> float:
        """G times the bodies' total energy about their barycentre. Their motion conserves it."""
        velocities = states[:, 3:] - self.gm @ states[:, 3:] / self.gm.sum()
        kinetic = 0.5 * self.gm @ (velocities**2).sum(axis=1)
        distances = np.sqrt(((states[:, None, :3] - states[None, :, :3]) ** 2).sum(axis=2))
        np.fill_diagonal(distances, np.inf)
        potential = -0.5 * self.gm @ (1.0 / distances) @ self.gm
        sines = states[1:, :3] @ self.pole / distances[0, 1:]
        bulge = self.gm[1:] @ ((sines**2 - 1 / 3) / distances[0, 1:] ** 3)
        return float(kinetic + potential + self.gm[0] * self.bulge_m2 * bulge)

    @cached_property
    def _barycentre(self) -> Track:
        parts = [gm * self.track_of_row(row).terms for row, gm in enumerate(self.gm) if row]
        return Track(self.times_s, np.sum(parts, axis=0) / self.gm.sum())


@dataclass(frozen=True)
class IntegratedBodies:
    """A `BodySource`."""

    has_planets: bool = False
    feels_bulge: bool = False
    """Whether Earth's J2 pulls on the other bodies."""
    file: Path | None = None
    """An SPK file in place of DE421, for planets that the snapshot lacks."""

    @property
    def title(self) -> str:
        return "integrated from the snapshot"

    @property
    def without_planets(self) -> "IntegratedBodies":
        return replace(self, has_planets=False)

    def ephemeris(self, snapshot: Snapshot, span_s: float) -> IntegratedEphemeris:
        return self._integrated(snapshot, self._states(snapshot), span_s)

    def bodies_after(self, snapshot: Snapshot, time_s: float) -> Floats:
        # Gravity is reversible: to go back, turn every velocity round and go forward.
        signs = np.repeat([1.0, math.copysign(1.0, time_s)], 3)
        states, hops = self._states(snapshot) * signs, math.ceil(abs(time_s) / _LONGEST_HOP_S)
        for _ in range(hops):
            hop_s = abs(time_s) / hops
            ephemeris = self._integrated(snapshot, states, hop_s)
            states = ephemeris.body_states(hop_s).copy()  # a view would compile the kernel anew
        return np.asarray(states * signs)

    def _states(self, snapshot: Snapshot) -> Floats:
        """Origins differ by a thousand kilometres, so a missing planet is placed from the Sun."""
        bodies = [snapshot.earth, snapshot.moon, snapshot.sun]
        for name in PLANETS if self.has_planets else ():
            given = snapshot.planets.get(name)
            bodies.append(given or snapshot.sun + planets_from_sun(snapshot.mjd, self.file)[name])
        states = np.array([state.position_m + state.velocity_m_s for state in bodies])
        return np.asarray(states - states[0])

    def _integrated(self, snapshot: Snapshot, states: Floats, span_s: float) -> IntegratedEphemeris:
        """It advances `states`."""
        gm = np.array([snapshot.gm(name) for name in BODY_NAMES[: len(states)]])
        bulge_m2 = Oblateness().strength_m2 * self.feels_bulge
        oblateness = np.array([*earth_pole(snapshot.mjd), 0.0, bulge_m2])
        groups, room = -(-len(gm) // WIDTH), int(span_s / _SHORTEST_MEAN_STEP_S) + 2
        times_s, table = np.zeros(room + 1), np.zeros((room, groups, TERMS, 3, WIDTH))
        count = integrate_bodies(states, gm, oblateness, float(span_s), times_s, table)
        if not times_s[count] >= span_s:
            raise InputError(
                "The bodies collide or pass very close.",
                fix="Check the positions and velocities of Earth, Moon and Sun.",
            )
        times_s, table = times_s[: count + 1], table[:count].copy()
        table[:, -1, 0, 0, len(gm) - (groups - 1) * WIDTH :] = FAR_AWAY_M
        earth, pole = snapshot.earth.array, oblateness[:3]
        return IntegratedEphemeris(times_s, table, ORDER, gm, earth, pole, bulge_m2)
