"""Keeping a plan on course for its arrival: when to look, and what to change."""

from dataclasses import replace

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.burns import burn_duration_s
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.flight_path import fly_burns
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.planning.transfers import correct, match_velocity
from lagrange_tui.planning.transfers.flown import with_ample_fuel
from lagrange_tui.units import DAY_S, format_scaled

_CLOSE_ENOUGH_M, _SLOW_ENOUGH_M_S = 100.0, 0.002
_NOT_WORTH_A_BURN_M_S = 0.002
_SHARE_LEFT_AT_NEXT_REVIEW = 0.25
_LAST_REVIEW_LEADS = 3.0
# The pilot allowed corrections, and not another flight.
_MOST_EXTRA_M_S, _MOST_EXTRA_SHARE = 50.0, 0.1


def can_correct(plan: Plan, target: Target) -> bool:
    """Whether the plan's last burn is an arrival at this target."""
    return bool(plan.burns) and plan.arrival_mjd is not None and plan.target == target.name


def next_review_mjd(now_mjd: float, ignition_mjd: float, lead_s: float) -> float | None:
    """Reviews crowd toward the next burn. None once there is no room for another."""
    left_s = _SHARE_LEFT_AT_NEXT_REVIEW * (ignition_mjd - now_mjd) * DAY_S
    return ignition_mjd - left_s / DAY_S if left_s > _LAST_REVIEW_LEADS * lead_s else None


def review(snapshot: Snapshot, plan: Plan, target: Target, forces: Forces, lead_s: float) -> Plan:
    """The same plan if it still arrives, else one that does. A new burn is `lead_s` off or more.

    Raises NoResultError if the arrival is lost, or would cost far more than was planned.
    """
    miss_m = _predicted_miss(snapshot, plan, target, forces)[0]
    to_go_s = snapshot.seconds_to(plan.burns[-1].mjd)
    try:
        if miss_m > max(_CLOSE_ENOUGH_M, _NOT_WORTH_A_BURN_M_S * to_go_s):
            transfer = correct(snapshot, plan, target, forces, lead_s)
            if transfer.burns[0].burn.total_m_s >= _NOT_WORTH_A_BURN_M_S:
                return _affordable(snapshot, plan, transfer.plan)
    except NoResultError as error:
        if miss_m > HOLD_RADIUS_M:
            raise NoResultError(f"The plan misses {target.title}. {error}") from error
    return rematched(snapshot, plan, target, forces)


def rematched(snapshot: Snapshot, plan: Plan, target: Target, forces: Forces) -> Plan:
    """With the last burn ending at rest relative to the target, wherever that is."""
    if _predicted_miss(snapshot, plan, target, forces)[1] < _SLOW_ENOUGH_M_S:
        return plan
    before_arrival, last = replace(plan, burns=plan.burns[:-1]), plan.burns[-1]
    try:
        matched = match_velocity(snapshot, before_arrival, target, last.mjd, forces, last.id)
        return _affordable(snapshot, plan, matched)
    except NoResultError:
        return plan


def _predicted_miss(
    snapshot: Snapshot, plan: Plan, target: Target, forces: Forces
) -> tuple[float, float]:
    last, engine = plan.burns[-1], snapshot.vessel.propulsion
    end_s = snapshot.seconds_to(last.mjd)
    end_s += burn_duration_s(last.total_m_s, engine) if engine else 0.0
    dynamics = Dynamics(with_ample_fuel(snapshot), end_s, forces)
    path = fly_burns(Adaptive(dynamics), plan.burns, end_s)
    arrival_s = path.burns[-1].cutoff_s if path.burns else end_s
    gap = path.track.state(arrival_s) - target.track(dynamics).state(arrival_s)
    return float(norm(gap[:3])), float(norm(gap[3:]))


def _affordable(snapshot: Snapshot, old: Plan, new: Plan) -> Plan:
    old_m_s, new_m_s = (
        sum(burn.total_m_s for burn in plan.burns if burn.mjd >= snapshot.mjd)
        for plan in (old, new)
    )
    if new_m_s - old_m_s > max(_MOST_EXTRA_M_S, _MOST_EXTRA_SHARE * old_m_s):
        extra = format_scaled(new_m_s - old_m_s, "m/s", 1)
        raise NoResultError(f"A correction would cost {extra} more. Solve for a new transfer.")
    return new
