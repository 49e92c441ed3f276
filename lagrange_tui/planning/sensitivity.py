"""How the end of a coast depends on its start."""

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import Accuracy, coast_many

_NUDGE_M = 1000.0  # far above rounding, and far below any distance to a body
_DIRECTIONS = np.vstack([np.eye(6), -np.eye(6)])
_ROUGH = Accuracy(10, 0.3)  # neighbours share their errors, which cancel in a difference


def coast_with_transitions(
    dynamics: Dynamics, states: Floats, starts_s: Floats, ends_s: Floats
) -> tuple[Floats, Floats]:
    """The end states [n, 6] and the transition matrices."""
    matrices = transition_matrices(dynamics, states, starts_s, ends_s)
    return coast_many(dynamics, states, starts_s, ends_s).states, matrices


def transition_matrices(
    dynamics: Dynamics, states: Floats, starts_s: Floats, ends_s: Floats
) -> Floats:
    """[n, 6, 6], by central differences in the simplified model."""
    nudges, each = np.full((len(states), 1, 6), _NUDGE_M), len(_DIRECTIONS)
    nudges[:, 0, 3:] /= np.maximum(np.abs(ends_s - starts_s), 1.0)[:, None]
    fleet = (states[:, None] + nudges * _DIRECTIONS).reshape(-1, 6)
    times_s = np.repeat(starts_s, each), np.repeat(ends_s, each)
    nudged = coast_many(dynamics.simplified, fleet, *times_s, _ROUGH)
    moved = nudged.states.reshape(-1, each, 6)
    return np.asarray((moved[:, :6] - moved[:, 6:]).transpose(0, 2, 1) / (2.0 * nudges))
