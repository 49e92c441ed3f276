"""The frames in which paths are plotted."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm, rotating_axes
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track

_STRETCHED = (0.15, 0.75)  # of the way from the major body to the minor one


@dataclass(frozen=True)
class PlotFrame:
    """Ecliptic axes about a moving origin, or axes that turn with a pair."""

    origin: Track
    major: Track | None = None
    minor: Track | None = None
    is_steady: bool = False
    """Stretches the gap between the pair to its first length. Near each, distances stay true."""
    shift_m: Vector = (0.0, 0.0, 0.0)

    @staticmethod
    def turning(
        origin: Track, dynamics: Dynamics, pair: Pair, is_steady: bool = False
    ) -> "PlotFrame":
        return PlotFrame(origin, dynamics.track(pair.major), dynamics.track(pair.minor), is_steady)

    def place(self, track: Track, times_s: Floats | float) -> Floats:
        """[n, 3], in metres."""
        origins = self.origin.states(times_s)[:, :3]
        points = track.states(times_s)[:, :3] - origins
        if self.major and self.minor:
            majors = self.major.states(times_s)
            pairs = self.minor.states(times_s) - majors
            axes = rotating_axes(pairs)
            points = np.einsum("nij,nj->ni", axes, points)
            if self.is_steady:
                gaps_m = norm(pairs[:, :3])
                growth_m = norm((self.minor.state(0.0) - self.major.state(0.0))[:3]) - gaps_m
                origins_m = np.einsum("ni,ni->n", axes[:, 0], origins - majors[:, :3])
                here, there = (
                    np.interp(x_m / gaps_m, _STRETCHED, (0.0, 1.0))
                    for x_m in (origins_m + points[:, 0], origins_m)
                )
                points[:, 0] += (here - there) * growth_m
        return np.asarray(points - self.shift_m)
