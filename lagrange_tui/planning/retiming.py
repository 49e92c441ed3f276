"""Edits that need the path: a burn moved along its orbit, or put on another body's axes."""

import math
from dataclasses import replace

import numpy as np

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.conics import orbit_period_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.flight_path import fly_burns
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.prediction import integrator_for
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.plan import Plan
from lagrange_tui.units import DAY_S

# The Moon's sphere of influence, and Earth's Hill sphere.
_REACH_M = {Body.MOON: 66.1e6, Body.EARTH: 1.5e9}
_OPEN_ORBIT_SEARCH_S = 60 * DAY_S
_SAME_APSIS_S = 1.0


def moved_by_orbits(
    snapshot: Snapshot, plan: Plan, index: int, settings: Settings, orbits: int
) -> Burn:
    """The burn, later or earlier by whole periods of the orbit that it starts from."""
    time_s, body, period_s = _orbit_at(snapshot, plan, index, settings)
    if math.isinf(period_s):
        raise NoResultError(f"The path is no closed orbit about {body.noun} at this burn.")
    if time_s + orbits * period_s < 0:
        raise NoResultError("One orbit earlier is in the past.")
    return replace(plan.burns[index], mjd=snapshot.mjd_after(time_s + orbits * period_s))


def moved_to_next_apsis(
    snapshot: Snapshot, plan: Plan, index: int, settings: Settings
) -> tuple[Burn, str]:
    """The burn at the next apsis of the path that it starts from, and the name of that apsis."""
    time_s, body, period_s = _orbit_at(snapshot, plan, index, settings)
    span_s = _OPEN_ORBIT_SEARCH_S if math.isinf(period_s) else 1.1 * period_s
    track, dynamics = _path_before(snapshot, plan, index, settings, time_s + span_s)
    for point in track.turning_points(dynamics.track(body), time_s + _SAME_APSIS_S):
        if point.turn:
            name = f"{'periapsis' if point.is_minimum else 'apoapsis'} about {body.noun}"
            return replace(plan.burns[index], mjd=snapshot.mjd_after(point.time_s)), name
    raise NoResultError(f"The path has no further apsis about {body.noun}.")


def on_axes_of(frame: Body, snapshot: Snapshot, plan: Plan, settings: Settings) -> Plan:
    """The same changes of velocity, as components about another body.

    A burn that the path never reaches, being past or beyond an impact, keeps its own axes.
    """
    if not plan.burns or plan.burns[-1].mjd < snapshot.mjd:
        return plan
    end_s = snapshot.seconds_to(plan.burns[-1].mjd) + 1.0
    dynamics = Dynamics(snapshot, end_s, settings.forces)
    integrator = integrator_for(dynamics, replace(settings, range_s=max(end_s, settings.range_s)))
    turned = {}
    for flown in fly_burns(integrator, plan.burns, end_s).burns:
        if flown.burn.frame is not frame:
            axes = burn_axes(flown.before.array - dynamics.track(frame).state(flown.time_s))
            prograde, outward, plane = (axes @ np.array(flown.inertial_dv_m_s)).tolist()
            burn = flown.burn
            turned[burn.id] = Burn(burn.mjd, prograde, outward, plane, frame, burn.id)
    return replace(plan, burns=tuple(turned.get(burn.id, burn) for burn in plan.burns))


def _path_before(
    snapshot: Snapshot, plan: Plan, index: int, settings: Settings, end_s: float
) -> tuple[Track, Dynamics]:
    dynamics = Dynamics(snapshot, end_s, settings.forces)
    return fly_burns(Adaptive(dynamics), plan.burns[:index], end_s).track, dynamics


def _orbit_at(
    snapshot: Snapshot, plan: Plan, index: int, settings: Settings
) -> tuple[float, Body, float]:
    """The burn's time (now, if it is past), the body that rules there, and the period about it."""
    time_s = max(snapshot.seconds_to(plan.burns[index].mjd), 0.0)
    track, dynamics = _path_before(snapshot, plan, index, settings, time_s + 1.0)
    if track.end_s < time_s:
        raise InputError("The path ends in an impact before this burn.", fix="Move it earlier.")

    def state_about(body: Body) -> Floats:
        return track.state(time_s) - dynamics.track(body).state(time_s)

    near = (body for body, reach_m in _REACH_M.items() if norm(state_about(body)[:3]) < reach_m)
    body = next(near, Body.SUN)
    return time_s, body, orbit_period_s(state_about(body), dynamics.gm_of(body))
