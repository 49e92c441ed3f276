"""How well the positions at the ends of each step of a table agree with its velocities."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lagrange_tui.errors import InputError
from lagrange_tui.formats.tables.basis import body_states
from lagrange_tui.formats.tables.segments import Segment
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import BODY_NAMES, DE421_GM
from lagrange_tui.physics.frames import norm
from lagrange_tui.units import DAY_S

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# What rounding may do to a row.
_NOISE_M, _NOISE_M_S, _NOISE_S = 10.0, 1.0, 0.1
_SAMPLED_STEPS = 101


class Steps:
    """Step i runs from row i to row i + 1, through segments with one basis, end to end.

    Its misfit is the velocity that its positions show, less the mean of the two that it gives.
    That is NaN, and so passes every test, for the step from one segment to the next.
    """

    def __init__(self, segments: Sequence[Segment], ephemeris: Path | None) -> None:
        self._basis, self._ephemeris = segments[0].basis, ephemeris
        self._mjds = np.concatenate([segment.mjds for segment in segments])
        self._states = np.concatenate([segment.values for segment in segments])
        self.lines = np.concatenate([segment.lines for segment in segments])
        self.starts = np.cumsum([0, *(len(segment.mjds) for segment in segments)])
        self.lengths_s = np.diff(self._mjds) * DAY_S
        self.lengths_s[self.starts[1:-1] - 1] = np.nan
        self.all = np.flatnonzero(np.isfinite(self.lengths_s))
        self.sample = self.all[:: len(self.all) // _SAMPLED_STEPS + 1]

    def mjd(self, row: int) -> float:
        return float(self._mjds[row])

    def velocities(self, steps: Indices, rows: int = 1) -> tuple[Floats, Floats]:
        """As the positions show it, and as it is given, over that many steps from each."""
        first, last = self._states[steps], self._states[steps + rows]
        length_s = sum(self.lengths_s[steps + row] for row in range(rows))
        shown = (last[:, :3] - first[:, :3]) / np.reshape(length_s, (-1, 1))
        return shown, (first[:, 3:] + last[:, 3:]) / 2

    def misfits(self, steps: Indices, rows: int = 1) -> Floats:
        shown, given = self.velocities(steps, rows)
        return shown - given

    def changes(self, steps: Indices) -> Floats:
        return self._states[steps + 1, 3:] - self._states[steps, 3:]

    def leaps(self, steps: Indices, side: int) -> Floats:
        """The change in velocity, less what the step on that side foretells; NaN if it has none."""
        others = np.clip(steps + side, 0, len(self.lengths_s) - 1)
        ratios = np.where(others == steps, np.nan, self.lengths_s[steps] / self.lengths_s[others])
        return np.asarray(self.changes(steps) - self.changes(others) * ratios[:, None])

    def are_broken(self, steps: Indices) -> Mask:
        """No burn explains these: one within the step gives a misfit of up to half its size."""
        return self.are_rough(steps, burn_share=0.55)

    def are_rough(self, steps: Indices, burn_share: float = 0.0) -> Mask:
        """Neither rounding nor any body's gravity explains these, nor that share of a burn.

        A burn is at most the change in velocity, and whatever of it gravity has undone.
        """
        allowed_m_s = burn_share * norm(self.changes(steps))
        lengths_s = self.lengths_s[steps]
        shown, given = self.velocities(steps)
        noise_m = _NOISE_M + np.minimum(_NOISE_S, 0.2 * lengths_s) * norm(given)
        excess_m_s = norm(shown - given) - allowed_m_s - _NOISE_M_S - noise_m / lengths_s
        try:
            for name in BODY_NAMES:
                if len(left := np.flatnonzero(excess_m_s > 0)):
                    excess_m_s[left] -= self._bend_m_s(name, steps[left], burn_share)
        except InputError:  # the table outlasts the ephemeris, so there is no telling
            return np.zeros(len(steps), dtype=bool)
        return np.asarray(excess_m_s > 0)

    def is_free_fall(self, length_factor: float, speed_factor: float) -> bool:
        """Whether, so scaled, most steps agree with themselves and with gravity."""
        steps, scale = self.sample, np.repeat([length_factor, speed_factor], 3)
        shown, given = self.velocities(steps)
        if not _mostly_near(shown * length_factor, given * speed_factor, 0.1):
            return False
        rows = np.concatenate([steps, steps + 1])
        mjds, pull = self._mjds[rows], np.zeros((len(rows), 3))
        try:
            origin = self._basis.origin_states(mjds, self._ephemeris)
            states = self._states[rows] * scale + origin
            for name in BODY_NAMES[:3]:
                toward = (body_states(name, mjds, self._ephemeris) - states)[:, :3]
                pull += DE421_GM[name] * toward / norm(toward)[:, None] ** 3
        except InputError:
            return False
        (before, after), pulls = np.split(origin[:, 3:], 2), np.split(pull, 2)
        expected = (pulls[0] + pulls[1]) / 2 * self.lengths_s[steps, None] - (after - before)
        return _mostly_near(self.changes(steps) * speed_factor, expected, 0.3)

    def _bend_m_s(self, name: str, steps: Indices, burn_share: float) -> Floats:
        """Several times the misfit that a body's pull gives, however far apart the rows are."""
        bend_m_s, lengths_s, gm = np.zeros(len(steps)), self.lengths_s[steps], DE421_GM[name]
        for rows in (steps, steps + 1):
            mjds = self._mjds[rows]
            states = self._states[rows] + self._basis.origin_states(mjds, self._ephemeris)
            states -= body_states(name, mjds, self._ephemeris)
            distances_m = np.maximum(norm(states[:, :3]), 1e6)
            rates = np.maximum(np.sqrt(gm / distances_m), norm(states[:, 3:])) / distances_m
            share = burn_share + np.minimum(rates * lengths_s, 1.0) / 2
            bend_m_s = np.maximum(bend_m_s, share * lengths_s * gm / distances_m**2)
        return bend_m_s


def _mostly_near(values: Floats, expected: Floats, share: float) -> bool:
    return bool(np.mean(norm(values - expected) < share * norm(expected)) > 0.5)
