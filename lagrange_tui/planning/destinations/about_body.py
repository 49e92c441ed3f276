"""What the targets that lie low about Earth or the Moon have in common."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import cross, norm, unit
from lagrange_tui.physics.targets import Pair
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations.destination import SLOWEST_S, Spans
from lagrange_tui.units import DAY_S

_LOW_PERIOD_S = 1.5 * DAY_S


@dataclass(frozen=True, kw_only=True)
class BodyTarget(ABC):
    """It has no place of its own. Its track is the body's, so an encounter is a periapsis."""

    body: Body
    pair: Pair = Pair.EARTH_MOON
    default_range_s: float = Pair.EARTH_MOON.range_s
    default_step_s: float = Pair.EARTH_MOON.step_s

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def title(self) -> str: ...

    def track(self, dynamics: Dynamics) -> Track:
        return dynamics.track(self.body)


def vessel_about(body: Body, dynamics: Dynamics) -> Floats:
    state = dynamics.from_earth(dynamics.snapshot.vessel.state)
    return state - dynamics.track(body).state(0.0)


def is_near(body: Body, dynamics: Dynamics) -> bool:
    """Whether the vessel is in a low orbit of it."""
    return orbit_period_s(vessel_about(body, dynamics), dynamics.gm_of(body)) < _LOW_PERIOD_S


def trial_normals(
    body: Body, dynamics: Dynamics, count: int, random: np.random.Generator
) -> Floats:
    """Of orbits about the body: any, but many like the vessel's own or else like the Moon's."""
    is_own = is_near(body, dynamics)
    like = vessel_about(body, dynamics) if is_own else dynamics.track(Body.MOON).state(0.0)
    normals = unit(cross(like[:3], like[3:])) * np.ones((count, 1))
    normals *= 1.0 if is_own else random.choice([-1.0, 1.0], (count, 1))
    spreads = random.choice([0.01 if is_own else 0.1, 0.3, 10.0], (count, 1))
    return unit(normals + spreads * random.normal(size=(count, 3)))


def across(normals: Floats, random: np.random.Generator) -> Floats:
    """A unit vector at right angles to each."""
    return unit(cross(normals, random.normal(size=normals.shape)))


def in_plane(
    ups: Floats, normals: Floats, radii_m: Floats, climbs: Floats, levels: Floats
) -> Floats:
    """States from their distances, and their speeds upward and along the horizon."""
    velocities = ups * climbs[:, None] + cross(normals, ups) * levels[:, None]
    return np.hstack([ups * radii_m[:, None], velocities])


def radius_and_speeds(states: Floats) -> tuple[Floats, Floats, Floats]:
    """The distance, and the speeds upward and along the horizon."""
    radii_m, position, velocity = norm(states[:, :3]), states[:, :3], states[:, 3:]
    climbs = (position * velocity).sum(axis=1) / radii_m
    return radii_m, climbs, norm(cross(position, velocity)) / radii_m


def spans(body: Body, radius_m: float, dynamics: Dynamics) -> Spans:
    """From an orbit of the same body a revolution is enough, and from elsewhere a week."""
    if not is_near(body, dynamics):
        return Spans(14 * DAY_S, 7 * DAY_S, SLOWEST_S)
    gm = dynamics.gm_of(body)
    own_s = orbit_period_s(vessel_about(body, dynamics), gm)
    turn_s = max(own_s, math.tau * math.sqrt(radius_m**3 / gm))
    return Spans(min(max(3 * turn_s, DAY_S / 4), 14 * DAY_S), min(1.5 * turn_s, 7 * DAY_S))


def digits(value: float) -> str:
    return np.format_float_positional(round(value, 6), trim="-")
