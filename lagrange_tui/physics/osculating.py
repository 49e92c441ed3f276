"""How a vessel stands to a body at one moment, and the two-body orbit that it is then on."""

import math
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.forces import earth_pole
from lagrange_tui.physics.frames import cross, norm
from lagrange_tui.physics.landing import MEAN_RADIUS_M
from lagrange_tui.physics.rotation import ORBITERS_ROTATIONS
from lagrange_tui.physics.track import Track

SURFACE_M = MEAN_RADIUS_M | {Body.SUN: RADIUS_M[Body.SUN]}
"""Orbiter's radii, over which altitudes are given."""
REACH_M = {Body.MOON: 66.1e6, Body.EARTH: 3e9}
"""The Moon's sphere of influence, and twice Earth's Hill sphere, which holds SEL1 and SEL2."""


@dataclass(frozen=True)
class Orbit:
    """Speeds are against the stars, and the inclination is to the body's equator."""

    body: Body
    altitude_m: float
    speed_m_s: float
    flight_path_rad: float
    """Above the level."""
    inclination_rad: float
    periapsis_altitude_m: float
    apoapsis_altitude_m: float
    """Infinite, like the period, on a path that escapes."""
    period_s: float


def north_pole(body: Body, mjd: float) -> Floats:
    """For the Sun it is the ecliptic's."""
    if body is Body.MOON:
        return np.asarray(ORBITERS_ROTATIONS[body].axes(mjd)[2])
    return np.array(earth_pole(mjd) if body is Body.EARTH else (0.0, 0.0, 1.0))


def orbit_at(track: Track, dynamics: Dynamics, time_s: float, body: Body | None = None) -> Orbit:
    """About that body, or else the smallest whose reach the vessel is in."""
    state = track.state(time_s)
    for centre in (body,) if body else (*REACH_M, Body.SUN):
        about = state - dynamics.track(centre).state(time_s)
        if norm(about[:3]) < REACH_M.get(centre, math.inf):
            break
    position, velocity, gm = about[:3], about[3:], dynamics.gm_of(centre)
    distance_m, speed_m_s = math.hypot(*position), math.hypot(*velocity)
    momentum = cross(position, velocity)
    momentum_m2_s = math.hypot(*momentum)
    pole = north_pole(centre, dynamics.snapshot.mjd_after(time_s))
    binding = 2 * gm / max(distance_m, 1.0) - speed_m_s**2
    eccentricity = math.sqrt(max(1 - binding * (momentum_m2_s / gm) ** 2, 0.0))
    periapsis_m = momentum_m2_s**2 / gm / (1 + eccentricity)
    apoapsis_m = 2 * gm / binding - periapsis_m if binding > 0 else math.inf
    return Orbit(
        centre,
        distance_m - SURFACE_M[centre],
        speed_m_s,
        math.atan2(position @ velocity, momentum_m2_s),
        math.atan2(math.hypot(*cross(momentum, pole)), momentum @ pole),
        periapsis_m - SURFACE_M[centre],
        apoapsis_m - SURFACE_M[centre],
        orbit_period_s(about, gm),
    )
