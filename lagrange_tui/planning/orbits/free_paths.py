"""Paths that stay near EML4 and EML5 for years with no burn.

The Sun drives a vessel off the points themselves, but a path winds round each about once a month.
It is found as a periodic orbit's reference path is, with the point as the first guess.
"""

from dataclasses import dataclass

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.points import POINTS, LagrangePoint
from lagrange_tui.physics.targets import Pair, Target
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.orbits.nominal import NominalPoint
from lagrange_tui.planning.orbits.reference import reference_for
from lagrange_tui.units import DAY_S

_PATCH_PERIOD_S = 20 * DAY_S


@dataclass(frozen=True)
class FreePath:
    point: LagrangePoint
    pair: Pair = Pair.EARTH_MOON
    default_range_s: float = 30 * DAY_S
    default_step_s: float = Pair.EARTH_MOON.step_s

    @property
    def name(self) -> str:
        return f"{self.point.name}-free"

    @property
    def title(self) -> str:
        return f"the free path round {self.point.name}"

    def track(self, dynamics: Dynamics) -> Track:
        is_leading = self.point.number == 4
        nominal = NominalPoint(pair=self.pair, period_s=_PATCH_PERIOD_S, is_leading=is_leading)
        return reference_for(nominal, dynamics).track(dynamics)


FREE_PATHS = {f"{name}-FREE": FreePath(POINTS[name]) for name in ("EML4", "EML5")}


def free_path_advice(target: Target) -> str:
    """A sentence for a point that is dear to hold, or nothing."""
    if (free := FREE_PATHS.get(f"{target.name}-FREE")) is None:
        return ""
    return (
        f"Staying within 1,000 km of {target.name} takes about 1,000 m/s a year."
        f" {free.name} stays near it for almost nothing."
    )
