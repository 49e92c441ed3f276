"""Moving patch points until the coasts between them join up.

Each step is the least change that shrinks the gaps. A point may also slide in time, at little
cost: the real bodies hurry and delay an orbit far more than they bend it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.fleet import Accuracy, coast_many
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes, Slopes, Values, differences
from lagrange_tui.planning.orbits.patches import Patches

_NODE = np.dtype([("candidate", np.intp), ("lag_s", float), ("shape", float, 6)])
_LONGEST_STEP = 0.1  # of the orbit's reach
_MOST_PATCH_TRIALS = 45_000  # it keeps a long path within seconds
_NUDGE_M, _ROUGH = 1000.0, Accuracy(10, 0.3)
_CLOSED_M = 0.01
_MOST_STAGES = 9
# Closing mends only the gaps in position, with the least change to those in velocity.
_CLOSING = Effort(12, 1.0, 1e-12, 1.0, reweightings=1, corrections=0, least_damping=0.0)
_CLOSING_VELOCITY_WEIGHT = 1e-6


def joined_up(
    guess: Patches,
    *,
    fixed_ends: bool = False,
    sliding_ease: float = 300.0,
    most_trials: int = 40,
    least_damping: float = 1e-14,
) -> Patches:
    """A ballistic path near `guess`, which keeps the nominal orbit's shape and clears the bodies.

    Where there is none, it is the path with the smallest gaps in velocity that was found.
    A slide along the orbit costs 1 / `sliding_ease` of what a move across it does.
    """
    start = np.zeros(len(guess.due_s), _NODE)
    start["lag_s"], start["shape"] = guess.lags_s, guess.shape
    problem = _Joining(guess, fixed_ends, sliding_ease)
    trials = min(_MOST_PATCH_TRIALS // len(start), most_trials)
    effort = Effort(trials, 1.0, 1.0, 1.0, 1, less_damping=8.0, least_damping=least_damping)
    nodes = optimise(problem, start, effort).nodes
    path = problem.path(nodes)
    if not path.clears_surfaces:
        # The ballistic path of a grazing orbit can dip lower than one that is less well joined.
        for stage in _stages(problem, start, effort):
            if (staged := problem.path(stage)).clears_surfaces:
                nodes, path = stage, staged
    if path.gaps[:, 0].max() > _CLOSED_M:
        closing = replace(problem, sliding_ease=0.0, is_closing=True)
        path = problem.path(optimise(closing, nodes, _CLOSING).nodes)
    if not path.gaps[:, 0].max() < 100 * _CLOSED_M:
        raise NoResultError("the real bodies pull it too far out of shape")
    return path


def _stages(problem: "_Joining", nodes: Nodes, effort: Effort) -> Iterator[Nodes]:
    """The nodes after each of the optimiser's first steps."""
    for step in range(min(effort.steps, _MOST_STAGES)):
        damping = effort.damping / effort.less_damping**step
        nodes = optimise(problem, nodes, replace(effort, steps=1, damping=damping)).nodes
        yield nodes


@dataclass(frozen=True)
class _Joining:
    """A point's variables are a change of its state, and a delay. The unit is the metre."""

    guess: Patches
    fixed_ends: bool
    sliding_ease: float
    is_closing: bool = False

    def path(self, nodes: Nodes) -> Patches:
        return replace(self.guess, lags_s=nodes["lag_s"], shape=nodes["shape"])

    @property
    def _lengths(self) -> Floats:
        """What makes each part of a state a length."""
        return np.repeat([1.0, self.guess.nominal.period_s / math.tau], 3)

    @property
    def _weights(self) -> Floats:
        weight = _CLOSING_VELOCITY_WEIGHT if self.is_closing else 1.0
        return np.asarray(self._lengths * np.repeat([1.0, weight], 3))

    def values(self, nodes: Nodes) -> Values:
        gaps = np.zeros((len(nodes), 6))
        gaps[:-1] = self.path(nodes).misses * self._weights
        gaps[:, 3:] *= not self.is_closing
        return Values.of_gaps(gaps)

    def slopes(self, nodes: Nodes, values: Values) -> Slopes:
        path = self.path(nodes)
        changes = np.zeros((len(nodes), 6, 7))
        changes[:, :, :6], changes[:, :, 6] = np.eye(6), _slides(path)
        own, earlier = np.zeros_like(changes), -changes * self._weights[:, None]
        own[:-1], earlier[0] = _transitions(path) @ changes[:-1] * self._weights[:, None], 0.0
        delay_s = math.sqrt(self.sliding_ease) * self._lengths[-1] / path.nominal.reach_m
        scales = np.tile(np.append(1.0 / self._lengths, delay_s), (len(nodes), 1))
        scales[[0, -1]] *= not self.fixed_ends
        return Slopes.of_gaps(own, earlier, scales)

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        path, moved = self.path(nodes), nodes.copy()
        trial = path.moved(steps[:, :6], steps[:, 6])
        is_short = norm(steps[:, :6] * self._lengths).max() < _LONGEST_STEP * path.nominal.reach_m
        if self.is_closing or (is_short and trial.keeps_time and trial.keeps_shape):
            moved["lag_s"], moved["shape"] = trial.lags_s, trial.shape
        else:
            moved["shape"] = np.nan
        return moved


def _transitions(path: Patches) -> Floats:
    """[n - 1, 6, 6], by central differences.

    Stored plans aim at the paths that these matrices give. Exact ones move the NRHO's by 16 km.
    """
    starts_s, ends_s = path.times_s[:-1], path.times_s[1:]
    nudges = np.full((len(starts_s), 6), _NUDGE_M)
    nudges[:, 3:] /= np.maximum(np.abs(ends_s - starts_s), 1.0)[:, None]

    def ends(states: Floats, rows: Rows) -> Floats:
        simple = path.dynamics.simplified
        return coast_many(simple, states, starts_s[rows], ends_s[rows], _ROUGH).states

    return differences(ends, path.states[:-1], nudges)


def _slides(path: Patches) -> Floats:
    """[n, 6]: the change of each state that does the same as delaying it by a second."""
    nudge_s = 1e-5 * path.nominal.period_s

    def coasted_back(delay_s: float) -> Floats:
        delayed = path.delayed(delay_s)
        return coast_many(path.dynamics, delayed.states, delayed.times_s, path.times_s).states

    return (coasted_back(nudge_s) - coasted_back(-nudge_s)) / (2.0 * nudge_s)
