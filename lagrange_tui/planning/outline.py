"""A periodic target's path for a whole revolution, so that a plot shows it as a closed orbit."""

from typing import NamedTuple

from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.orbits.target import OrbitTarget


class Outline(NamedTuple):
    dynamics: Dynamics
    track: Track
    end_s: float


def target_outline(prediction: Prediction) -> Outline:
    """The prediction's own track of the target, unless that is less than a revolution."""
    target, dynamics = prediction.settings.target, prediction.dynamics
    range_s = prediction.settings.range_s
    if not isinstance(target, OrbitTarget) or target.orbit.period_s <= range_s:
        return Outline(dynamics, prediction.target_track, range_s)
    span_s = 1.03 * target.orbit.period_s
    longer = Dynamics(prediction.snapshot, span_s, dynamics.forces, dynamics.model)
    return Outline(longer, target.track(longer), span_s)
