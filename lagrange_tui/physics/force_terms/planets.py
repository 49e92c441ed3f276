"""The planets as point masses, and Orbiter's rule for which bodies count."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.instants import accelerate, from_body
from lagrange_tui.physics.kernels.lanes import (
    if_positive,
    item,
    lane,
    load,
    root,
    splat,
    store,
    total,
)
from lagrange_tui.physics.kernels.vectors import dot

ORBITERS_LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Planets:
    least_share: float = 0.0
    """A body pulls only while it gives more than this of the summed field strength."""

    @property
    def title(self) -> str:
        return "planets"

    @property
    def simplified(self) -> "Planets | None":
        return None if self.least_share else self

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        return np.concatenate([[self.least_share, len(gm)], gm])


@inlined
def add_planets(packed: Floats, at: int, work: Floats, block: int, switch: int) -> int:
    """Each body has a switch: its field strength, less the least that counts."""
    count, summed = int(packed[at + 1]), splat(0.0)
    for body in range(count):
        offset = from_body(work, block, body)
        strength = item(packed, at + 2 + body) / dot(offset, offset)
        store(work, switch + body, strength)
        summed += strength
    least = packed[at] * summed
    for body in range(count):
        strength = load(work, switch + body)
        margin = strength - least
        store(work, switch + body, margin)
        # The engines have added Earth, Moon and Sun already, so one that is too weak is taken off.
        felt = if_positive(margin, strength) - (strength if body < 3 else splat(0.0))
        if lane(total(felt), 0) != 0.0:
            offset = from_body(work, block, body)
            accelerate(work, block, -1.0 * felt / root(dot(offset, offset)), offset)
    return count
