"""Holding a target with small, well-timed burns.

Each call plans the cheapest series of burns over the next few revolutions and gives the first
of them. Nothing is remembered between calls, so a restart or a missed burn loses nothing.
"""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Vector, as_vector
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.station_keeping.course import HOLD_RADIUS_M, cheapest_burns
from lagrange_tui.planning.station_keeping.horizon import look_ahead
from lagrange_tui.units import YEAR_S

__all__ = ["HOLD_RADIUS_M", "HoldStep", "estimate_yearly_cost_m_s", "plan_hold"]

_PLANNED_LEGS = 28
_ESTIMATED_LEGS = 84
_URGENT_M_S = 0.1  # a planned burn that is worth a look even in a close pass
_BURN_ERROR_SHARE = 0.01
_TOLERATED_DRIFT_M = 10e3


@dataclass(frozen=True)
class HoldStep:
    """What to do now, and when to ask again."""

    burn: Burn | None
    """On Earth-frame axes. None if no burn is worth making."""
    inertial_dv_m_s: Vector
    """The same burn on ecliptic axes, or zeros."""
    review_mjd: float
    """Always after the burn."""
    distance_m: float
    """From the target, at the time of the snapshot."""
    speed_m_s: float


def plan_hold(
    snapshot: Snapshot,
    target: Target,
    forces: Forces | None = None,
    *,
    lead_s: float = 120.0,
    smallest_m_s: float = 0.002,
) -> HoldStep:
    """The burn to make `lead_s` from now, unless it is below `smallest_m_s`.

    Raises NoResultError if the target or the vessel is about to hit a body.
    """
    horizon = look_ahead(snapshot, target, forces, lead_s, _PLANNED_LEGS)
    vessel = horizon.coasting_vessel()
    burns = cheapest_burns(horizon, vessel)
    sizes_m_s = norm(burns)

    is_due = horizon.is_calm | (sizes_m_s > _URGENT_M_S)
    is_due[-1] = True
    wait_s = horizon.times_s[1 + np.argmax(is_due[1:])] - lead_s
    if sizes_m_s[0] > _URGENT_M_S:  # a large burn leaves a large error: catch it early
        wait_s = min(wait_s, _TOLERATED_DRIFT_M / (_BURN_ERROR_SHARE * sizes_m_s[0]))
    review_mjd = snapshot.mjd_after(max(float(wait_s), 2.0 * lead_s))

    offset = horizon.dynamics.from_earth(snapshot.vessel.state) - horizon.target_now
    distance_m, speed_m_s = norm(offset.reshape(2, 3)).tolist()
    if sizes_m_s[0] < smallest_m_s:
        return HoldStep(None, (0.0, 0.0, 0.0), review_mjd, distance_m, speed_m_s)
    burn = Burn(snapshot.mjd_after(lead_s), *as_vector(burn_axes(vessel) @ burns[0]))
    return HoldStep(burn, as_vector(burns[0]), review_mjd, distance_m, speed_m_s)


def estimate_yearly_cost_m_s(
    snapshot: Snapshot, target: Target, forces: Forces | None = None, *, error_m_s: float = 0.001
) -> float:
    """What a settled hold costs, wherever the vessel is now.

    It is the planned cost of following the target, and that of undoing an error of `error_m_s`
    on each axis at every review. One burn does both, in unrelated directions.
    """
    horizon = look_ahead(snapshot, target, forces, 0.0, _ESTIMATED_LEGS)
    sizes_m_s = norm(cheapest_burns(horizon, horizon.aims[0]))
    settling = len(sizes_m_s) // 8  # the plan starts and ends on the target, and a hold does not
    settled = slice(settling, len(sizes_m_s) - settling - 1)
    span_s = horizon.times_s[settled.stop] - horizon.times_s[settled.start]
    corrections_m_s = 2.0 * error_m_s * horizon.is_calm[settled]
    return float(np.hypot(sizes_m_s[settled], corrections_m_s).sum() * YEAR_S / span_s)
