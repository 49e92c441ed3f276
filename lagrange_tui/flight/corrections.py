"""Keeping a plan on course for its arrival: when to look, and what to change."""

import contextlib

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import destination_for
from lagrange_tui.planning.destinations.entry import Entry
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.station_keeping import HOLD_RADIUS_M
from lagrange_tui.planning.transfers import correct
from lagrange_tui.planning.transfers.adjust import course_until, retuned_arrival, split_at_now
from lagrange_tui.planning.transfers.allowance import WAYPOINTS_IN_A_REVIEW
from lagrange_tui.planning.transfers.correction import WORTH_STEERING_M_S
from lagrange_tui.units import DAY_S, format_scaled

HAND_BACK_S = 900.0
_CLOSE_ENOUGH_M, _SLOW_ENOUGH_M_S = 100.0, 0.002
_NOT_WORTH_A_BURN_M_S = 0.002
_SHARE_LEFT_AT_NEXT_REVIEW = 0.25
_LAST_REVIEW_LEADS = 3.0
_SPEED_AS_LENGTH_S = 5000.0
# The pilot allowed corrections, and not another flight.
_MOST_EXTRA_M_S, _MOST_EXTRA_SHARE = 50.0, 0.1


def can_correct(plan: Plan, target: Target) -> bool:
    """Whether the plan ends with an arrival at this target."""
    has_end = bool(plan.burns) or isinstance(target, Entry)
    return has_end and plan.arrival_mjd is not None and plan.target == target.name


def hand_back_mjd(plan: Plan, target: Target) -> float | None:
    """When the pilot takes over, on a plan that coasts on into the air after its last burn."""
    if isinstance(target, Entry) and plan.arrival_mjd and can_correct(plan, target):
        return plan.arrival_mjd - HAND_BACK_S / DAY_S
    return None


def next_review_mjd(plan: Plan, now_mjd: float, until_mjd: float, lead_s: float) -> float | None:
    """Reviews crowd toward the next burn. None once there is no room for another.

    Errors grow from waypoint to waypoint, so a long coast is also reviewed on the way.
    """
    left_s = _SHARE_LEFT_AT_NEXT_REVIEW * (until_mjd - now_mjd) * DAY_S
    if left_s <= _LAST_REVIEW_LEADS * lead_s:
        return None
    ahead = [waypoint.mjd for waypoint in plan.waypoints if waypoint.mjd > now_mjd]
    pair = ahead[WAYPOINTS_IN_A_REVIEW - 1 : WAYPOINTS_IN_A_REVIEW + 1]
    return min(until_mjd - left_s / DAY_S, sum(pair) / 2 if len(pair) == 2 else np.inf)


def review(snapshot: Snapshot, plan: Plan, target: Target, forces: Forces, lead_s: float) -> Plan:
    """The same plan if it still arrives, else one that does. A new burn is `lead_s` off or more.

    Raises NoResultError if the arrival is lost, or would cost far more than was planned.
    """
    retuned, miss_m, extra_m_s = _rematched(snapshot, plan, target, forces)
    to_go_s = snapshot.seconds_to(_end_mjd(plan))
    arrives = miss_m <= max(_CLOSE_ENOUGH_M, _NOT_WORTH_A_BURN_M_S * to_go_s)
    try:
        if not arrives or extra_m_s > WORTH_STEERING_M_S:
            transfer = correct(snapshot, plan, target, forces, lead_s)
            if transfer.burns and transfer.burns[0].burn.total_m_s >= _NOT_WORTH_A_BURN_M_S:
                return _affordable(snapshot, plan, transfer.plan)
            if extra_m_s > WORTH_STEERING_M_S:
                return plan  # the correction grows, and a later review makes it
    except NoResultError as error:
        if not miss_m <= HOLD_RADIUS_M:
            raise NoResultError(f"The plan misses {target.title}. {error}") from error
    return retuned


def rematched(snapshot: Snapshot, plan: Plan, target: Target, forces: Forces) -> Plan:
    """With the last burn making the best arrival that the path allows."""
    return _rematched(snapshot, plan, target, forces)[0]


def _rematched(
    snapshot: Snapshot, plan: Plan, target: Target, forces: Forces
) -> tuple[Plan, float, float]:
    """Also gives that arrival's miss (NaN if the path strikes a body), and the dV that it adds."""
    end_s = snapshot.seconds_to(_end_mjd(plan))
    course = course_until(snapshot, end_s, forces)
    destination = destination_for(target, course.dynamics)
    misses = course.arrive(split_at_now(snapshot, plan)[1], destination, end_s)[2]
    # A path that is far off will be corrected, and its arrival should be kept for that.
    is_off = norm(misses[3:]) >= _SLOW_ENOUGH_M_S or not destination.is_timed
    extra_m_s = 0.0
    if is_off and norm(misses[:3]) < HOLD_RADIUS_M:
        retuned, misses = retuned_arrival(course, plan, destination)
        extra_m_s = retuned.total_dv_m_s - plan.total_dv_m_s
        with contextlib.suppress(NoResultError):
            plan = _affordable(snapshot, plan, retuned)
    distance_m, speed_m_s = norm(misses.reshape(2, 3)).tolist()
    distance_m += 0.0 if destination.is_timed else _SPEED_AS_LENGTH_S * speed_m_s
    return plan, distance_m, extra_m_s


def _end_mjd(plan: Plan) -> float:
    return max([plan.arrival_mjd or 0.0, *(burn.mjd for burn in plan.burns)])


def _affordable(snapshot: Snapshot, old: Plan, new: Plan) -> Plan:
    old_m_s, new_m_s = (
        sum(burn.total_m_s for burn in plan.burns if burn.mjd >= snapshot.mjd)
        for plan in (old, new)
    )
    if new_m_s - old_m_s > max(_MOST_EXTRA_M_S, _MOST_EXTRA_SHARE * old_m_s):
        extra = format_scaled(new_m_s - old_m_s, "m/s", 1)
        raise NoResultError(f"A correction would cost {extra} more. Solve for a new transfer.")
    return new
