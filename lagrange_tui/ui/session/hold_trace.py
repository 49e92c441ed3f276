"""Where the vessel has been during a hold, and what it has spent."""

from dataclasses import dataclass, field

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.plot_frame import PlotFrame
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.units import DAY_S

_SPACING_S = 1800.0
_MOST_ROWS = 4000


@dataclass(frozen=True)
class Spent:
    """In all, up to the end of a burn."""

    mjd: float
    dv_m_s: float
    fuel_kg: float


@dataclass(eq=False)
class HoldTrace:
    start_mjd: float
    burns: list[Spent] = field(default_factory=list)
    rows: Floats = field(default_factory=lambda: np.empty((0, 7)))
    """The MJD, and the place from the target on ecliptic axes and on the pair's."""
    _spacing_s: float = _SPACING_S

    def follow(self, last: Prediction | None, new: Prediction) -> None:
        """At high warp snapshots are hours apart, so the last prediction fills the gap."""
        if last and len(self.rows):
            first_s = last.snapshot.seconds_to(self.rows[-1, 0]) + self._spacing_s
            end_s = min(last.snapshot.seconds_to(new.snapshot.mjd), last.live.track.end_s)
            self._add(last, np.arange(max(first_s, 0.0), end_s, self._spacing_s))
        elif new.snapshot.mjd >= self.start_mjd:
            self._add(new, np.zeros(1))

    def places_m(self, mjds: Floats | None, *, is_rotating: bool) -> Floats:
        """[n, 3] at those times, or at all that are kept."""
        places = self.rows[:, 4:] if is_rotating else self.rows[:, 1:4]
        if mjds is None:
            return places
        return np.column_stack([np.interp(mjds, self.rows[:, 0], axis) for axis in places.T])

    def _add(self, prediction: Prediction, times_s: Floats) -> None:
        if not len(times_s):
            return
        target, pair = prediction.target_track, prediction.settings.target.pair
        frames = PlotFrame(target), PlotFrame.turning(target, prediction.dynamics, pair)
        places = [frame.place(prediction.live.track, times_s) for frame in frames]
        mjds = prediction.snapshot.mjd + times_s / DAY_S
        self.rows = np.vstack([self.rows, np.column_stack([mjds, *places])])
        if len(self.rows) > _MOST_ROWS:
            self.rows, self._spacing_s = self.rows[::-2][::-1], 2 * self._spacing_s
