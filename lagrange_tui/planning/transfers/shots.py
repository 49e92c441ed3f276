"""Trial paths from one end of a transfer: on from the origin, or back from the destination."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.sensitivity import sample_coasts
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.nodes import centre_states, nearest_centres, nodes_at
from lagrange_tui.units import DAY_S

SLOW_S = 50 * DAY_S
"""From this flight time on, the Sun has time to reshape an orbit of Earth."""
_LOW_OVER_MOON_M, _MOONS_REACH_M = 20e6, 70e6
_DEEP = 5.0  # times as far from the body as this end, the other one is far above it
_TO_THE_MOON_S = 3.8 * DAY_S
PLACES_FOR_A_SHOT = 8  # so that some can be chosen to point at the Moon
# Twice the energy for each kilogram, in m²/s².
_TO_THE_MOON, _TO_THE_SUNS_PULL = (-2.1e6, -1.3e6), (-0.85e6, -0.45e6)
_LOOSELY_BOUND_TO_MOON, _FROM_MOON_TO_EARTH = (-0.22e6, 0.1e6), (0.5e6, 1.3e6)
_ROUGH_PACE = 0.4
_LOW_PASS_M, _PASS_WITHIN_S = 12e6, 10 * DAY_S


class Shots(NamedTuple):
    """Each has a node at the end from which it starts, and perhaps one at a pass of the Moon."""

    ends: Nodes
    passes: Nodes
    """A time of NaN where there is none."""

    @property
    def costs_m_s(self) -> Floats:
        return norm(self.ends["burn"]) + norm(self.passes["burn"])

    def starts(self, way: int) -> tuple[Floats, Floats]:
        """The times and states from which they coast."""
        has_pass = np.isfinite(self.passes["time_s"])
        nodes = self.ends.copy()
        nodes[has_pass] = self.passes[has_pass]
        states = nodes["state"].copy()
        states[:, 3:] += nodes["burn"] * (way > 0)
        return nodes["time_s"].copy(), states

    def __add__(self, other: "Shots") -> "Shots":  # type: ignore[override]
        return Shots(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


@dataclass(frozen=True)
class End:
    """Trial times and states at one end of the transfer, about Earth."""

    dynamics: Dynamics
    way: int
    """1 at the origin, and -1 at the destination."""
    times_s: Floats
    states: Floats
    phases: Floats

    def distances_m(self, body: Body) -> Floats:
        """Of a few of the states."""
        return norm(
            self._about(body, np.arange(0, len(self.times_s), len(self.times_s) // 64 + 1))[:, :3]
        )

    @property
    def host(self) -> Body:
        return (
            Body.MOON if np.median(self.distances_m(Body.MOON)) < _LOW_OVER_MOON_M else Body.EARTH
        )

    def is_deep(self, other: "End") -> bool:
        """Whether the other end lies far above this one."""
        far_m, near_m = (np.median(end.distances_m(self.host)) for end in (other, self))
        return bool(far_m > _DEEP * near_m)

    def shots(self, other: "End", longest_s: float, random: np.random.Generator) -> Shots:
        """One for each `PLACES_FOR_A_SHOT` of the states."""
        rows = np.arange(len(self.times_s) // PLACES_FOR_A_SHOT)
        far_m = float(np.median(other.distances_m(self.host)))
        if not self.is_deep(other):
            kicks = self._any_way(rows, far_m / longest_s, random)
        else:
            energies = self._energies(len(rows), far_m, longest_s, random)
            if self.host is Body.EARTH and far_m < 2e9:
                aimed = self._aimed_at_moon(len(rows) // 3)
                rows[: len(aimed)] = aimed
                energies[: len(aimed)] = random.uniform(*_TO_THE_MOON, len(aimed))
            about = self._about(self.host, rows)
            escape = 2 * self.dynamics.gm_of(self.host) / norm(about[:, :3])
            speeds = np.sqrt(np.maximum(energies + escape, 0.0))
            kicks = unit(about[:, 3:]) * speeds[:, None] - about[:, 3:]
        ends = _kicked(self.times_s[rows], self.states[rows], kicks, self.way)
        ends["phase"] = self.phases[rows]
        return Shots(ends, nodes_at(np.full(len(rows), np.nan), np.zeros((len(rows), 6))))

    def _about(self, body: Body, rows: Rows) -> Floats:
        return self.states[rows] - self.dynamics.track(body).states(self.times_s[rows])

    def _energies(
        self, count: int, far_m: float, longest_s: float, random: np.random.Generator
    ) -> Floats:
        gm, is_earth = self.dynamics.gm_of(self.host), self.host is Body.EARTH
        lowest = -2 * gm / (0.7 * (far_m if is_earth else min(far_m, _MOONS_REACH_M)))
        highest = (2.5 * far_m / (longest_s if is_earth else min(longest_s, 8 * DAY_S))) ** 2
        energies = lowest + (highest - lowest) * random.random(count) ** 2
        slow = random.uniform(*(_TO_THE_SUNS_PULL if is_earth else _LOOSELY_BOUND_TO_MOON), count)
        return np.where(
            random.random(count) < 0.8 * (longest_s > SLOW_S and far_m < 3e9), slow, energies
        )

    def _aimed_at_moon(self, count: int) -> Rows:
        """The places from which the far end of an ellipse comes nearest the Moon."""
        moon = self.dynamics.track(Body.MOON).states(self.times_s + self.way * _TO_THE_MOON_S)
        apogees = -unit(self.states[:, :3]) + 0.15 * self.way * unit(self.states[:, 3:])
        return np.argsort(-(apogees * unit(moon[:, :3])).sum(axis=1), kind="stable")[:count]

    def _any_way(self, rows: Rows, crossing_m_s: float, random: np.random.Generator) -> Floats:
        """Half of them along the motion or against it, and of any size."""
        times_s, states, count = self.times_s[rows], self.states[rows], len(rows)
        centres = nearest_centres(self.dynamics, times_s, states)
        along = unit((states - centre_states(self.dynamics, centres, times_s))[:, 3:])
        directions = unit(random.normal(size=(count, 3)) * [1.0, 1.0, 0.4])
        directions[::2] = along[::2] * random.choice([-1.0, 1.0], (len(along[::2]), 1))
        most_m_s = np.clip(3 * crossing_m_s, 400.0, 4000.0)
        return np.asarray(directions * most_m_s * 10 ** (-3.0 * random.random((count, 1)) ** 1.5))


def powered_passes(
    dynamics: Dynamics, shots: Shots, way: int, count: int, random: np.random.Generator
) -> Shots:
    """Shots that soon pass low over the Moon, again with a range of burns there."""
    times_s, states = shots.starts(way)
    ends_s = np.clip(times_s + way * _PASS_WITHIN_S, 0.0, dynamics.end_s)
    samples = sample_coasts(dynamics, states, times_s, ends_s, _ROUGH_PACE)
    about = samples.states - dynamics.track(Body.MOON).states(samples.times_s)
    heights_m, coasts = norm(about[:, :3]), samples.coasts
    is_pass = (heights_m < np.roll(heights_m, 1)) & (heights_m < np.roll(heights_m, -1))
    is_pass &= (coasts == np.roll(coasts, 1)) & (coasts == np.roll(coasts, -1))
    rows = np.flatnonzero(
        is_pass & (heights_m < _LOW_PASS_M) & (heights_m > RADIUS_M[Body.MOON] / 2)
    )
    if not len(rows):
        return Shots(shots.ends[:0], shots.passes[:0])
    chances = 1.0 / np.maximum(heights_m[rows], 3e6)
    rows = random.choice(rows, min(count, 30 * len(rows)), p=chances / chances.sum())

    velocities, escape = about[rows, 3:], 2 * dynamics.gm_of(Body.MOON) / heights_m[rows]
    energies = norm(velocities) ** 2 - escape
    loose, homeward = (
        random.uniform(*span, len(rows)) for span in (_LOOSELY_BOUND_TO_MOON, _FROM_MOON_TO_EARTH)
    )
    nudged = energies + random.uniform(-0.03e6, 0.12e6, len(rows))
    rising = np.where(random.random(len(rows)) < 0.5, homeward, nudged)
    speeds = np.sqrt(escape + np.where(energies > _FROM_MOON_TO_EARTH[0] / 2, loose, rising))
    kicks = unit(velocities) * speeds[:, None] - velocities
    return Shots(
        shots.ends[coasts[rows]], _kicked(samples.times_s[rows], samples.states[rows], kicks, way)
    )


def _kicked(times_s: Floats, states: Floats, kicks: Floats, way: int) -> Nodes:
    """Going back in time, a kick undoes a burn."""
    nodes = nodes_at(times_s, states, way * kicks)
    nodes["state"][:, 3:] += kicks * (way < 0)
    return nodes
