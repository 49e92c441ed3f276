"""Two-body motion."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import cross, norm


def orbit_period_s(state: Floats, gm: float) -> float:
    """Infinite if it escapes."""
    binding = 2 * gm / float(norm(state[:3])) - float(norm(state[3:])) ** 2
    return math.tau * gm / math.sqrt(binding) ** 3 if binding > 0 else math.inf


def periapsis_m(states: Floats, gm: Floats | float) -> Floats:
    """Of states [n, 6] about a body."""
    position, velocity = states[:, :3], states[:, 3:]
    momentum2 = norm(cross(position, velocity)) ** 2
    energy = norm(velocity) ** 2 - 2 * gm / norm(position)
    return np.asarray(momentum2 / (gm + np.sqrt(np.maximum(gm**2 + energy * momentum2, 0.0))))
