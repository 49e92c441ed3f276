"""The frame that turns and breathes with a real pair, where three-body orbits keep their shape."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import cross, norm, rotating_axes
from lagrange_tui.physics.targets import Pair


@dataclass(frozen=True, eq=False)
class PulsatingFrame:
    """At several times. Its origin is the minor body, and its unit the pair's separation.

    Velocities in it are per radian of the pair's turn.
    """

    origins: Floats
    axes: Floats
    lengths_m: Floats
    turn_rates: Floats
    growth_rates: Floats

    @staticmethod
    def at(dynamics: Dynamics, pair: Pair, times_s: Floats) -> "PulsatingFrame":
        minor = dynamics.track(pair.minor).states(times_s)
        apart = minor - dynamics.track(pair.major).states(times_s)
        position, velocity = apart[:, :3], apart[:, 3:]
        lengths_m = norm(position)[:, None]
        turn_rates = norm(cross(position, velocity))[:, None] / lengths_m**2
        growth_rates = (position * velocity).sum(axis=1, keepdims=True) / lengths_m**2
        return PulsatingFrame(minor, rotating_axes(apart), lengths_m, turn_rates, growth_rates)

    def to_inertial(self, states: Floats) -> Floats:
        position = states[:, :3]
        velocity = self.turn_rates * states[:, 3:] + self._carried(position)
        turned = np.stack([position, velocity], axis=1) @ self.axes
        return np.asarray(self.origins + self.lengths_m * turned.reshape(-1, 6))

    def from_inertial(self, states: Floats) -> Floats:
        scaled = ((states - self.origins) / self.lengths_m).reshape(-1, 2, 3)
        position, velocity = (scaled @ self.axes.transpose(0, 2, 1)).transpose(1, 0, 2)
        return np.hstack([position, (velocity - self._carried(position)) / self.turn_rates])

    def _carried(self, position: Floats) -> Floats:
        """The velocity of a point that is fixed in the frame."""
        swept = position[:, [1, 0, 2]] * np.array([-1.0, 1.0, 0.0])
        return np.asarray(self.turn_rates * swept + self.growth_rates * position)
