"""The times at which to plot a path, so that no orbit aliases into a star."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.track import Track

_TURN_PER_SAMPLE_RAD = 0.4
_MOST_SAMPLES = 8000
_MOST_JOINTS = 6000
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Sampling:
    times_s: Floats
    can_be_joined: bool
    """Too many orbits for that are drawn as points, each of which is still on the path."""


_known: WeakKeyDictionary[Track, dict[int, Sampling]] = WeakKeyDictionary()


def sample_path(track: Track, dynamics: Dynamics, least_count: int) -> Sampling:
    """Remembered while the track lives: the live path stays the same as a burn is edited."""
    by_count = _known.setdefault(track, {})
    if least_count not in by_count:
        by_count[least_count] = _sample(track, dynamics, least_count)
    return by_count[least_count]


def _sample(track: Track, dynamics: Dynamics, least_count: int) -> Sampling:
    """Evenly in time, and besides evenly in the angle that a circular orbit there would turn."""
    stride = len(track.times_s) // _MOST_JOINTS + 1
    joints_s = np.append(track.times_s[:-1:stride], track.end_s)
    positions = track.states(joints_s)[:, :3]
    rates = np.zeros(len(joints_s))
    for body in (Body.EARTH, Body.MOON):
        distances_m = np.maximum(
            norm(positions - dynamics.track(body).states(joints_s)[:, :3]), 1e6
        )
        rates += np.sqrt(dynamics.gm_of(body) / distances_m) / distances_m
    angles = np.append(0.0, np.cumsum(np.diff(joints_s) * (rates[1:] + rates[:-1]) / 2))
    count = int(angles[-1] / _TURN_PER_SAMPLE_RAD) + 2
    steps = np.arange(min(count, _MOST_SAMPLES), dtype=np.float64)
    if count > _MOST_SAMPLES:
        steps += steps**2 * _GOLDEN % 1.0  # so that the points keep in step with no orbit
    turning_s = np.interp(steps / steps[-1] * angles[-1], angles, joints_s)
    even_s = np.linspace(track.start_s, track.end_s, least_count)
    return Sampling(np.sort(np.concatenate([turning_s, even_s])), count <= _MOST_SAMPLES)
