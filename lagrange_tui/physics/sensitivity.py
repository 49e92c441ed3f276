"""How the end of a coast depends on its start, and where it goes on the way.

Both are in the simplified model, and good to about ten parts in a million.
"""

from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import on_all_cores
from lagrange_tui.physics.kernels.variational import integrate_variations

FINE_PACE = 0.22
"""A step, in radians of the path's bending."""
_USUAL_STEPS = 100


class Transitions(NamedTuple):
    matrices: Floats
    """[n, 6, 6]: the state transition matrices."""
    first_rates: Floats
    """[n, 6]: the rate of change of the state at the start."""
    last_rates: Floats


class Samples(NamedTuple):
    """Each coast's steps in turn, with both its ends. They crowd where a body is near."""

    coasts: Rows
    times_s: Floats
    time_scales_s: Floats
    """How long gravity takes to bend a path there by a radian."""
    states: Floats


def transitions(
    dynamics: Dynamics, states: Floats, starts_s: Floats, ends_s: Floats, pace: float = FINE_PACE
) -> Transitions:
    """Either way in time. A coast that falls into a body's centre gives NaN."""
    columns, pulls = np.empty((len(states), 7, 6)), np.empty((len(states), 2, 3))
    columns[:, 0], columns[:, 1:] = states, np.eye(6)
    model, times_s = _model(dynamics, pace), np.array([starts_s, ends_s], dtype=np.float64)

    def run(part: slice) -> None:
        spans_s = times_s[0, part], times_s[1, part]
        integrate_variations(*model, columns[part], *spans_s, pulls[part], np.empty((0, 9)))

    on_all_cores(run, len(states))
    return Transitions(
        columns[:, 1:].transpose(0, 2, 1),
        np.hstack([states[:, 3:], pulls[:, 0]]),
        np.hstack([columns[:, 0, 3:], pulls[:, 1]]),
    )


def sample_coasts(
    dynamics: Dynamics, states: Floats, starts_s: Floats, ends_s: Floats, pace: float = FINE_PACE
) -> Samples:
    model, times_s = _model(dynamics, pace), np.array([starts_s, ends_s], dtype=np.float64)
    rows, count = np.empty((0, 9)), _USUAL_STEPS * len(states)
    while count > len(rows):
        rows, moved, pulls = (
            np.empty((count, 9)),
            states[:, None].copy(),
            np.empty((len(states), 2, 3)),
        )
        count = integrate_variations(*model, moved, times_s[0], times_s[1], pulls, rows)
    rows = rows[:count]
    return Samples(rows[:, 0].astype(np.intp), rows[:, 1], rows[:, 2] ** -0.5, rows[:, 3:])


def _model(dynamics: Dynamics, pace: float) -> tuple[Floats, Floats, Floats, Floats, int, float]:
    simple = dynamics.simplified
    return *simple.simple_arrays, simple.ephemeris.degree, pace
