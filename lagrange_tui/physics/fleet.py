"""The batch engine: many coasting vessels at once, in vector lanes and on all cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import COASTING, SURFACES_M, TOLERANCE_M
from lagrange_tui.physics.kernels.collocation import POWERS, collocate
from lagrange_tui.physics.kernels.fleet import integrate_fleet
from lagrange_tui.physics.kernels.series import ORDER

# A search must be free to pass through a body on its way to an answer that does not.
_FLOORS_M = 0.02 * SURFACES_M
_FEWEST_FOR_A_THREAD = 100
_CORES = os.cpu_count() or 1


@dataclass(frozen=True)
class Accuracy:
    """The order of a simple model's Taylor series, and about the error of a step."""

    order: int
    tolerance_m: float


EXACT = Accuracy(ORDER, TOLERANCE_M)
SURVEY = Accuracy(13, 0.1)
"""A few kilometres in a week, which is a little better than S4I at 30 s."""


@dataclass(frozen=True)
class Coasts:
    """Where each vessel ends, and how near it came to the centres of Earth and the Moon."""

    states: Floats
    """[n, 6]; NaN for one that fell almost to a body's centre."""
    closest_m: Floats
    """[n, 2], good to a few kilometres."""


def coast_many(
    dynamics: Dynamics,
    states: ArrayLike,
    start_s: ArrayLike,
    end_s: ArrayLike,
    accuracy: Accuracy = EXACT,
) -> Coasts:
    """Carries each state [n, 6] from its start to its end, either way in time, through bodies.

    A vessel's result does not depend on the others, or on the number of cores.
    """
    moved = np.array(states, dtype=np.float64, order="C", ndmin=2)
    times_s = np.empty((2, len(moved)))
    times_s[0], times_s[1] = start_s, end_s
    dynamics.require(times_s.min(initial=0.0), times_s.max(initial=0.0))
    closest_m = np.full((len(moved), 3), np.inf)

    def run(part: slice) -> None:
        fleet = (moved[part], times_s[0, part], times_s[1, part], closest_m[part])
        if dynamics.is_simple:
            order = accuracy.order
            integrate_fleet(*dynamics.simple_arrays, _FLOORS_M, order, accuracy.tolerance_m, *fleet)
        else:
            push, no_track = COASTING.array(0.0), (np.empty(1), np.empty((0, POWERS, 3)))
            collocate(
                *dynamics.term_arrays, _FLOORS_M, push, accuracy.tolerance_m, *fleet, *no_track
            )

    on_all_cores(run, len(moved))
    return Coasts(moved, closest_m[:, :2])


def on_all_cores(run: Callable[[slice], object], count: int) -> None:
    """Shares out rows among threads, for a kernel that releases the GIL."""
    size = max(-(-count // (4 * _CORES)), _FEWEST_FOR_A_THREAD)
    if count < 2 * size:
        run(slice(None))
    else:
        list(_pool().map(run, [slice(i, i + size) for i in range(0, count, size)]))


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_CORES, thread_name_prefix="fleet")
