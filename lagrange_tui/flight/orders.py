"""From a planned burn to what the Lua autopilot is told to fly."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lagrange_tui.bridge.commands import Align, Fire
from lagrange_tui.bridge.telemetry import Attitude
from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats, Vector, as_vector
from lagrange_tui.physics.burns import Burn, FlownBurn, burn_duration_s, ignition_lead_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive, Thrust
from lagrange_tui.physics.flight_path import fly_burns
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes, cross, norm, unit
from lagrange_tui.physics.snapshot import Propulsion, Snapshot
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.optimiser.roots import nearest_root
from lagrange_tui.planning.transfers.flown import with_ample_fuel
from lagrange_tui.units import DAY_S

THROTTLE = 0.98
"""Burns are timed for this much, so that an engine a little below its rating can keep up."""

_JET_LEVEL = 0.7  # what burn.lua leaves for pushing
_LONGEST_JET_BURN_S = 30.0
_LONGEST_FORCED_JET_BURN_S = 3600.0
_VELOCITY_WEIGHTS = np.repeat([1.0, 1e6], 3)
_SHORT_BURN_S, _MATCHED_M = 1.0, 1.0


@dataclass(frozen=True)
class Order:
    burn: Burn
    dv_m_s: Vector
    """On ecliptic axes."""
    top: Vector
    ignition_mjd: float
    duration_s: float
    engine: Literal["main", "jets"] = "main"

    @property
    def cutoff_mjd(self) -> float:
        return self.ignition_mjd + self.duration_s / DAY_S

    def aligning(self) -> Align:
        return Align(self.dv_m_s, self.top, self.ignition_mjd, self.duration_s)

    def firing(self, *, may_miss: bool = False) -> Fire:
        aim = (self.dv_m_s, self.top, self.ignition_mjd, self.duration_s)
        return Fire(*aim, self.engine, self.burn.id, may_miss=may_miss)

    def is_for(self, burn: Burn) -> bool:
        """Whether it is for that burn, as it now stands."""
        return (burn.id, burn) == (self.burn.id, self.burn)

    def is_like(self, other: "Order") -> bool:
        """Whether flying one for the other would change nothing that can be measured."""
        return (
            self.is_for(other.burn)
            and self.engine == other.engine
            and abs(self.duration_s - other.duration_s) < 0.01 + 1e-3 * self.duration_s
            and math.dist(self.dv_m_s, other.dv_m_s) < 1e-3
            and abs(self.ignition_mjd - other.ignition_mjd) * DAY_S < 0.01
        )

    def errors_rad(self, attitude: Attitude) -> Vector:
        """How far the vessel must pitch up, yaw left and bank right."""
        nose, top = np.array(attitude.nose), np.array(attitude.top)
        left = cross(top, nose)
        aim = np.array([nose, left, top]) @ unit(np.array(self.dv_m_s))
        pitch_rad = math.atan2(aim[2], math.hypot(aim[0], aim[1]))
        return pitch_rad, math.atan2(aim[1], aim[0]), math.atan2(-left @ self.top, top @ self.top)


def as_predicted(flown: FlownBurn, dynamics: Dynamics) -> Order:
    """At full throttle, as a pilot would fly it by hand."""
    axes = burn_axes(flown.before.array - dynamics.track(flown.burn.frame).state(flown.time_s))
    direction = unit(np.array(flown.inertial_dv_m_s))
    # The top faces the orbit's normal, as in Lagrange MFD, unless the nose nearly does.
    top = -axes[2] if abs(axes[2] @ direction) < 0.99 else axes[1]
    top = unit(top - (top @ direction) * direction)
    start_mjd = dynamics.snapshot.mjd_after(flown.ignition_s)
    return Order(flown.burn, flown.inertial_dv_m_s, as_vector(top), start_mjd, flown.duration_s)


def ignition_mjd(snapshot: Snapshot, burn: Burn) -> float:
    """At full throttle."""
    engine = snapshot.vessel.propulsion
    return burn.mjd - (ignition_lead_s(burn.total_m_s, engine) if engine else 0.0) / DAY_S


def miss_after(
    before: Snapshot, burn: Burn, after: Snapshot, forces: Forces
) -> tuple[float, float]:
    """How far, in m and m/s, a flown burn has left the vessel from where it was predicted to."""
    flown_s = before.seconds_to(after.mjd)
    end_s = max(flown_s, _predict(before, burn, forces)[0].cutoff_s)
    planned = fly_burns(Adaptive(Dynamics(with_ample_fuel(before), end_s, forces)), [burn], end_s)
    coast_s = end_s - flown_s
    coasted = fly_burns(Adaptive(Dynamics(after, coast_s, forces)), [], coast_s)
    gap = coasted.track.state(coast_s) - planned.track.state(end_s)
    return float(norm(gap[:3])), float(norm(gap[3:]))


def order_for_pilot(snapshot: Snapshot, burn: Burn, forces: Forces) -> Order:
    flown, _, dynamics = _predict(snapshot, burn, forces)
    return replace(as_predicted(flown, dynamics), duration_s=max(flown.duration_s, 1e-3))


def order_for_autopilot(
    snapshot: Snapshot, burn: Burn, forces: Forces, jets_m_s2: float, *, can_throttle: bool = True
) -> Order:
    """A burn with thrust in reserve that leaves the vessel where the predicted one does."""
    flown, path, dynamics = _predict(snapshot, burn, forces)
    order, engine = as_predicted(flown, dynamics), snapshot.vessel.propulsion
    jets_s = burn.total_m_s / (_JET_LEVEL * jets_m_s2) if jets_m_s2 > 0 else math.inf
    if jets_s <= (_LONGEST_JET_BURN_S if engine else _LONGEST_FORCED_JET_BURN_S):
        start_mjd = burn.mjd - jets_s / 2 / DAY_S
        return replace(order, ignition_mjd=start_mjd, duration_s=jets_s, engine="jets")
    if engine is None:
        raise NoResultError("The vessel has no main engine for that burn.")
    if not can_throttle:
        return order

    throttled = replace(engine, thrust_n=THROTTLE * engine.thrust_n)
    earlier_s = (flown.time_s - flown.ignition_s) * (1.0 / THROTTLE - 1.0)
    guess = np.array([flown.ignition_s - earlier_s, *flown.inertial_dv_m_s])
    if guess[0] > 0 and flown.duration_s > _SHORT_BURN_S and path.end_s > flown.cutoff_s:
        guess = _matching(dynamics, path, throttled, guess)
    return replace(
        order,
        dv_m_s=as_vector(guess[1:]),
        ignition_mjd=snapshot.mjd_after(float(guess[0])),
        duration_s=burn_duration_s(float(norm(guess[1:])), throttled),
    )


def _predict(snapshot: Snapshot, burn: Burn, forces: Forces) -> tuple[FlownBurn, Track, Dynamics]:
    engine = snapshot.vessel.propulsion
    duration_s = burn_duration_s(burn.total_m_s, engine) if engine else 0.0
    end_s = max(snapshot.seconds_to(burn.mjd), 0.0) + 0.55 * duration_s + 1.0
    dynamics = Dynamics(with_ample_fuel(snapshot), end_s, forces)
    path = fly_burns(Adaptive(dynamics), [burn], end_s)
    if not path.burns:
        raise NoResultError("The vessel will hit a body before the burn.")
    return path.burns[0], path.track, dynamics


def _matching(dynamics: Dynamics, path: Track, engine: Propulsion, guess: Floats) -> Floats:
    """The ignition time and dV that end at `path`'s velocity, and nearest its place.

    Near a body, even a burn that is 2% longer ends metres a second away from the predicted one.
    """
    integrator, push_m_s2 = Adaptive(dynamics), engine.thrust_n / engine.mass_kg
    start_s = max(guess[0] - 0.05 * (path.end_s - guess[0]), 0.0)
    start, goal = path.state(start_s), path.state(path.end_s)

    def miss(row: Floats) -> Floats:
        ignition_s = max(row[0], start_s)
        cutoff_s = min(ignition_s + burn_duration_s(float(norm(row[1:])), engine), path.end_s)
        thrust = Thrust(as_vector(unit(row[1:]) * push_m_s2), push_m_s2 / engine.exhaust_speed_m_s)
        state = integrator.leg(start, start_s, ignition_s)[1]
        state = integrator.leg(state, ignition_s, cutoff_s, thrust)[1]
        state = integrator.leg(state, cutoff_s, path.end_s)[1]
        return np.asarray((state - goal) * _VELOCITY_WEIGHTS)

    scales = np.array([path.end_s - guess[0], *[float(norm(guess[1:]))] * 3])
    lower = np.array([start_s, *[-np.inf] * 3])
    return nearest_root(miss, guess, scales, (lower, np.inf), _MATCHED_M, most_steps=4)
