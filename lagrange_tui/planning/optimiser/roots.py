"""The smallest problem: a chain of one node, whose gaps are any function of a few variables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes, Slopes, Values, differences

_NUDGE = 2e-6  # of a scale: for a time, well above the 0.6 µs that an MJD resolves
_FIRST_DAMPING_SHARE = 0.1  # of the first miss, squared


def nearest_root(
    function: Callable[[Floats], Floats],
    guess: Floats,
    scales: Floats,
    bounds: tuple[Floats | float, Floats | float] = (-np.inf, np.inf),
    tolerance: float = 0.0,
    most_steps: int = 30,
) -> Floats:
    """The variables, changed as little as makes the function zero, or as near zero as it gets."""
    nodes = np.zeros(1, [("candidate", np.intp), ("variables", float, len(guess))])
    nodes["variables"] = guess
    damping = _FIRST_DAMPING_SHARE * float(norm(function(guess))) ** 2
    if not damping > tolerance**2:
        return guess
    effort = Effort(most_steps, 1.0, damping, tolerance**2, 1, 1, 10.0, least_damping=0.0)
    return np.asarray(
        optimise(_Root(function, scales, bounds), nodes, effort).nodes["variables"][0]
    )


@dataclass(frozen=True)
class _Root:
    function: Callable[[Floats], Floats]
    scales: Floats
    bounds: tuple[Floats | float, Floats | float]

    def values(self, nodes: Nodes) -> Values:
        return Values.of_gaps(self._each(nodes["variables"]))

    def slopes(self, nodes: Nodes, values: Values) -> Slopes:
        scales = self.scales[None]
        own = differences(lambda rows, _: self._each(rows), nodes["variables"], _NUDGE * scales)
        return Slopes.of_gaps(own, np.zeros_like(own), scales)

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        moved = nodes.copy()
        moved["variables"] = np.clip(nodes["variables"] + steps, *self.bounds)
        return moved

    def _each(self, rows: Floats) -> Floats:
        return np.array([self.function(row) for row in rows])
