"""The ten Lagrange points, as Lagrange MFD defines them for an eccentric, perturbed pair."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import cross, norm
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S

# Cubics this long follow a point within about 0.1 m.
_SAMPLE_STEP_S = {Pair.EARTH_MOON: 3600.0, Pair.SUN_EARTH: 6 * 3600.0}
_MOST_SAMPLES = 100_000


@lru_cache(maxsize=64)
def collinear_ratio(mass_ratio: float, number: int) -> float:
    """Where L1, L2 or L3 lies from the barycentre, in units of the pair's separation."""
    hill = (mass_ratio / 3.0) ** (1.0 / 3.0)
    x = (1.0 - mass_ratio - hill, 1.0 - mass_ratio + hill, -1.0)[number - 1]
    for _ in range(30):  # Newton's method on the balance of gravity and rotation
        from_major, from_minor = x + mass_ratio, x - 1.0 + mass_ratio
        major, minor = (1.0 - mass_ratio) / abs(from_major) ** 3, mass_ratio / abs(from_minor) ** 3
        x -= (x - major * from_major - minor * from_minor) / (1.0 + 2.0 * (major + minor))
    return x


@dataclass(frozen=True)
class LagrangePoint:
    pair: Pair
    number: int

    @property
    def name(self) -> str:
        return f"{'EML' if self.pair is Pair.EARTH_MOON else 'SEL'}{self.number}"

    @property
    def title(self) -> str:
        return f"{'Earth-Moon' if self.pair is Pair.EARTH_MOON else 'Sun-Earth'} L{self.number}"

    @property
    def is_far_from_earth(self) -> bool:
        return self.pair is Pair.SUN_EARTH and self.number > 2

    @property
    def default_range_s(self) -> float:
        return 730 * DAY_S if self.is_far_from_earth else self.pair.range_s

    @property
    def default_step_s(self) -> float:
        return 120.0 if self.is_far_from_earth else self.pair.step_s

    def track(self, dynamics: Dynamics) -> Track:
        count = min(math.ceil(dynamics.end_s / _SAMPLE_STEP_S[self.pair]), _MOST_SAMPLES)
        times_s = np.linspace(0.0, dynamics.end_s, count + 1)
        cubics = Track.through(times_s, self.states(dynamics, times_s))
        return _PointTrack(cubics.times_s, cubics.terms, self, dynamics)

    def states(self, dynamics: Dynamics, times_s: ArrayLike) -> Floats:
        """[n, 6], from Earth."""
        mass_ratio = self.pair.mass_ratio(dynamics)
        major = dynamics.track(self.pair.major).states(times_s)
        apart = dynamics.track(self.pair.minor).states(times_s) - major
        if self.number <= 3:
            return major + (mass_ratio + collinear_ratio(mass_ratio, self.number)) * apart

        position, velocity = apart[:, :3], apart[:, 3:]
        momentum = cross(position, velocity)
        size = norm(momentum)[:, None]
        side = momentum / size * math.sqrt(0.75) * (1.0 if self.number == 4 else -1.0)
        states = major + 0.5 * apart + np.hstack([cross(side, position), cross(side, velocity)])
        if self.pair is Pair.EARTH_MOON:
            # The Sun tilts the Moon's orbit, which carries the point out of its plane.
            sun = dynamics.track(Body.SUN).states(times_s)[:, :3]
            from_moon = sun - position
            tide = from_moon / norm(from_moon)[:, None] ** 3 - sun / norm(sun)[:, None] ** 3
            tilt = dynamics.gm_of(Body.SUN) * (momentum * tide).sum(axis=1, keepdims=True) / size**2
            states[:, 3:] += side * tilt * norm(position)[:, None] ** 2
        return states


@dataclass(frozen=True, eq=False)
class _PointTrack(Track):
    """Searched by its cubics, but read by the definition."""

    point: LagrangePoint
    dynamics: Dynamics

    def states(self, times_s: ArrayLike) -> Floats:
        return self.point.states(self.dynamics, times_s)


POINTS = {
    point.name: point for point in (LagrangePoint(pair, n) for pair in Pair for n in range(1, 6))
}
