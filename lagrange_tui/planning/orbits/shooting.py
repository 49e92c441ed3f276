"""Multiple shooting: moving patch points until the coasts between them join up.

It is Levenberg and Marquardt's method, with a second-order correction. Each step is the least
change that shrinks the gaps, as if they were on springs, and the springs stiffen while that works.
A point may also slide in time, at little cost: the real bodies hurry and delay an orbit far more
than they bend it.
"""

import math

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.banded import solve_banded
from lagrange_tui.planning.orbits.patches import Patches
from lagrange_tui.planning.sensitivity import transition_matrices

_STIFFENING, _SOFTENING, _MOST_REFUSALS = 8.0, 5.0, 6
_LONGEST_STEP = 0.1  # of the orbit's reach
_MOST_PATCH_TRIALS = 45_000  # it keeps a long path within seconds
_CORRECTIONS = 2
_MOST_CLOSING_STEPS = 12
_CLOSED_M, _CLOSED_M_S = 0.01, 1e-7
_POSITIONS = np.repeat([1.0, 0.0], 3)


def joined_up(
    guess: Patches,
    *,
    fixed_ends: bool = False,
    sliding_ease: float = 300.0,
    most_trials: int = 40,
    stiffest: float = 0.0,
) -> Patches:
    """A ballistic path near `guess`, which keeps the nominal orbit's shape and clears the bodies.

    Where there is none, it is the path with the smallest gaps in velocity that was found.
    A slide along the orbit costs 1 / `sliding_ease` of what a move across it does. The springs
    start at a softness of 1, and stop at `stiffest`.
    """
    freedom = np.ones(len(guess.due_s))
    freedom[[0, -1]] = not fixed_ends
    best = path = guess
    model, softness, refusals = _LinearModel(path, freedom, sliding_ease), 1.0, 0
    for _ in range(min(_MOST_PATCH_TRIALS // len(freedom), most_trials)):
        if (better := model.improved(softness)) is None:
            softness, refusals = softness * _SOFTENING, refusals + 1
            if refusals > _MOST_REFUSALS:
                break
            continue
        path, softness, refusals = better, softness / _STIFFENING, 0
        if path.clears_surfaces or not best.clears_surfaces:
            best = path
        if path.gaps[:, 1].max() < _CLOSED_M_S or softness < stiffest:
            break
        model = _LinearModel(path, freedom, sliding_ease)
    return _closed(best, freedom)


def _closed(path: Patches, freedom: Floats) -> Patches:
    """Takes what is left of the gaps in position down to rounding."""
    for _ in range(_MOST_CLOSING_STEPS):
        if path.gaps[:, 0].max() < _CLOSED_M:
            return path
        model = _LinearModel(path, freedom, sliding_ease=0.0)
        changes, delays_s = model.step(model.misses * _POSITIONS, 1.0 - _POSITIONS)
        if not np.isfinite(changes).all():
            break
        path = path.moved(changes / model.scales, delays_s)
    raise NoResultError("the real bodies pull it too far out of shape")


class _LinearModel:
    """How the misses depend on the patch points. Velocities are scaled to lengths."""

    def __init__(self, path: Patches, freedom: Floats, sliding_ease: float) -> None:
        radian_s, times_s = path.nominal.period_s / math.tau, path.times_s
        self._path, self._freedom, self._size_m = path, freedom, path.nominal.orbit.farthest_m
        self.scales = np.repeat([1.0, radian_s], 3)
        self.misses = path.misses * self.scales
        self._matrices = transition_matrices(
            path.dynamics, path.states[:-1], times_s[:-1], times_s[1:]
        )
        self._matrices *= self.scales[:, None] / self.scales
        self._slides = slides = _slides(path) * self.scales
        self._slide_give = sliding_ease * (radian_s / self._size_m) ** 2

        # How far each point gives way to a force on it: much more along its slide.
        give = np.eye(6) + self._slide_give * slides[:, :, None] * slides[:, None]
        give *= freedom[:, None, None]
        carried = self._matrices @ give[:-1]
        self._diagonal = carried @ self._matrices.transpose(0, 2, 1) + give[1:]
        self._below = -carried[1:]

    def step(self, misses: Floats, softness: Floats) -> tuple[Floats, Floats]:
        """The changes [n, 6] and the delays [n] that take up `misses`; NaN if there are none."""
        forces = _solve_tridiagonal(self._diagonal + np.diag(softness), self._below, misses)
        changes = np.zeros_like(self._slides)
        changes[:-1] -= (forces[:, None] @ self._matrices)[:, 0]
        changes[1:] += forces
        changes *= self._freedom[:, None]
        return changes, self._slide_give * (self._slides * changes).sum(axis=1)

    def improved(self, softness: float) -> Patches | None:
        """None if the step is too long for the model, or bends the path out of shape."""
        springs = np.full(6, softness)
        changes, delays_s = self.step(self.misses, springs)
        if (trial := self._tried(changes, delays_s)) is None:
            return None
        moves = changes + self._slides * delays_s[:, None]
        expected = self.misses + (self._matrices @ moves[:-1, :, None])[:, :, 0] - moves[1:]
        for _ in range(_CORRECTIONS):
            more_changes, more_delays_s = self.step(trial.misses * self.scales - expected, springs)
            changes, delays_s = changes + more_changes, delays_s + more_delays_s
            if (trial := self._tried(changes, delays_s)) is None:
                return None
        return trial if ((trial.misses * self.scales) ** 2).sum() < (self.misses**2).sum() else None

    def _tried(self, changes: Floats, delays_s: Floats) -> Patches | None:
        if not norm(changes).max() < _LONGEST_STEP * self._size_m:
            return None
        trial = self._path.moved(changes / self.scales, delays_s)
        return trial if trial.keeps_time and trial.keeps_shape else None


def _slides(path: Patches) -> Floats:
    """[n, 6]: the change of each state that does the same as delaying it by a second."""
    nudge_s = 1e-5 * path.nominal.period_s

    def coasted_back(delay_s: float) -> Floats:
        delayed = path.delayed(delay_s)
        return coast_many(path.dynamics, delayed.states, delayed.times_s, path.times_s).states

    return (coasted_back(nudge_s) - coasted_back(-nudge_s)) / (2.0 * nudge_s)


def _solve_tridiagonal(diagonal: Floats, below: Floats, right: Floats) -> Floats:
    """A positive definite system of 6 by 6 blocks; NaN where it is not one."""
    columns = np.zeros((len(diagonal), 17, 6))
    columns[:, :6], columns[:-1, 6:12] = diagonal, below
    bands = np.stack([columns[:, j : j + 12, j] for j in range(6)], axis=1).reshape(-1, 12)
    solution = right.flatten()
    solve_banded(bands, solution)
    return solution.reshape(-1, 6)
