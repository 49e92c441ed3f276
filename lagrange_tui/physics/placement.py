"""Snapshots made for a date: in a parking orbit, or at a target."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.ephemeris.fitted import FittedBodies
from lagrange_tui.physics.ephemeris.jpl import snapshot_at
from lagrange_tui.physics.forces import Forces, earth_pole
from lagrange_tui.physics.frames import cross, rotating_axes, unit
from lagrange_tui.physics.orbiter.installation import open_installation
from lagrange_tui.physics.snapshot import Snapshot, State
from lagrange_tui.physics.targets import Target

_HIGHEST_PARKING_M = 300e6
_AT_EARTH = State((0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


def with_vessel_at(snapshot: Snapshot, from_earth: Floats) -> Snapshot:
    """The same snapshot with its vessel moved, and in flight."""
    state = snapshot.earth + State.from_array(from_earth)
    return replace(snapshot, vessel=replace(snapshot.vessel, state=state, landing=None))


def with_others_after(dynamics: Dynamics, time_s: float) -> Snapshot:
    """The snapshot of a later time, to which the other vessels have coasted."""
    engine, others = Adaptive(dynamics), []
    for vessel in dynamics.snapshot.others:
        track, state = engine.leg(dynamics.from_earth(vessel.state), 0.0, time_s)
        if track.end_s == time_s:
            others.append(replace(vessel, state=State.from_array(state)))
    return replace(dynamics.snapshot_after(time_s), others=tuple(others))


def bodies_on(mjd: float, file: Path | None = None, orbiter: Path | None = None) -> Snapshot:
    """That Orbiter's bodies, or else the real ones. The vessel is at Earth's centre."""
    if orbiter is None:
        return snapshot_at(mjd, _AT_EARTH, file=file)
    return FittedBodies(open_installation(orbiter)).snapshot_at(mjd, _AT_EARTH)


def in_parking_orbit(
    mjd: float,
    altitude_m: float,
    inclination_rad: float | None = None,
    file: Path | None = None,
    orbiter: Path | None = None,
) -> Snapshot:
    """A circular orbit inclined to the equator, from its node; by default in the Moon's plane."""
    if not 0 < altitude_m <= _HIGHEST_PARKING_M:
        raise InputError(
            f"A parking orbit cannot be {altitude_m / 1e3:g} km high.",
            fix=f"Give an altitude above 0 and up to {_HIGHEST_PARKING_M / 1e3:,.0f} km.",
        )
    snapshot = bodies_on(mjd, file, orbiter)
    if inclination_rad is None:
        up, ahead, _ = rotating_axes((snapshot.moon - snapshot.earth).array[None])[0]
    elif 0 <= inclination_rad <= math.pi:
        pole = np.array(earth_pole(mjd))
        up = unit(cross(pole, np.array([0.0, 0.0, 1.0])))  # the equinox
        ahead = math.cos(inclination_rad) * cross(pole, up) + math.sin(inclination_rad) * pole
    else:
        raise InputError(
            f"The inclination cannot be {math.degrees(inclination_rad):g}°.", fix="Give 0 to 180."
        )
    radius_m = RADIUS_M[Body.EARTH] + altitude_m
    speed_m_s = math.sqrt(snapshot.gm("Earth") / radius_m)
    return with_vessel_at(snapshot, np.concatenate([radius_m * up, speed_m_s * ahead]))


def at_target(
    mjd: float, target: Target, file: Path | None = None, orbiter: Path | None = None
) -> Snapshot:
    """With the target's position and velocity."""
    snapshot = bodies_on(mjd, file, orbiter)
    dynamics = Dynamics(snapshot, 0.0, Forces(ephemeris=file, orbiter=orbiter))
    return with_vessel_at(snapshot, target.track(dynamics).state(0.0))
