"""Restoring a plan's arrival, from wherever the vessel now is."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import Destination, destination_for
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers.adjust import course_until, retuned_arrival, split_at_now
from lagrange_tui.planning.transfers.finish import finish
from lagrange_tui.planning.transfers.flown import Course, Transfer
from lagrange_tui.planning.transfers.meshing import Mesher
from lagrange_tui.planning.transfers.nodes import batch_of, chains_of, nodes_at
from lagrange_tui.planning.transfers.origin import Origin
from lagrange_tui.planning.transfers.problem import PREPARATION_S
from lagrange_tui.planning.transfers.transcription import Transcription
from lagrange_tui.units import format_duration

# Just after perigee a burn can hardly steer out of the plane, so later times are tried as well.
_DELAYS = (0.0, 0.05, 0.25)
_WORTH_ANOTHER_BURN_M_S = 0.05
WORTH_STEERING_M_S = 0.5
"""Once an arrival burn has grown by this much, a burn on the way may well be cheaper."""
_SAME_TIME_S, _MOST_DELAY_S = 1.0, 6 * 3600.0
_ROUGH, _FINE = Effort(12, 0.3, 300.0, 0.01), Effort(8, 0.01, 300.0, 0.005)
# Rounding moves a long path by kilometres, which now and then spoils its finish.
_MOST_TRIES = 3
_MOST_LOST_IN_FINISHING_M_S = 3.0
_ROUNDING_M_S = 0.01


def correct(
    snapshot: Snapshot,
    plan: Plan,
    target: Target,
    forces: Forces | None = None,
    lead_s: float = PREPARATION_S,
) -> Transfer:
    """Retunes every burn still to come. An arrival at a moving target keeps its time.

    A mid-course burn is added no sooner than `lead_s` from now, unless the burns still to come
    can do as well. Past burns stay in the plan.
    """
    past, coming = split_at_now(snapshot, plan)
    last_mjd = max(coming[-1].mjd if coming else 0.0, plan.arrival_mjd or 0.0)
    course = course_until(snapshot, snapshot.seconds_to(last_mjd), forces or plan.forces)
    destination = destination_for(target, course.dynamics)
    if last_mjd < snapshot.mjd or (destination.has_final_burn and not coming):
        raise NoResultError("The plan has no arrival burn still to come. Solve for a new transfer.")
    steering = len(coming) - destination.has_final_burn
    retuned = None
    if not steering:
        with contextlib.suppress(NoResultError):
            retuned = course.verify(retuned_arrival(course, plan, destination)[0], destination)
    if retuned and retuned.plan.total_dv_m_s < plan.total_dv_m_s + WORTH_STEERING_M_S:
        return retuned

    ahead = _way_ahead(course, plan, coming, destination, snapshot.seconds_to(last_mjd))
    next_s = snapshot.seconds_to(coming[0].mjd if coming else last_mjd)
    free_s = next_s - (course.longest_duration_s(coming[0]) if coming else 0.0) - lead_s
    origin = Origin(course.dynamics, min(next_s + _MOST_DELAY_S, course.dynamics.end_s))
    engine, simple = snapshot.vessel.propulsion, course.dynamics.simplified
    transcription = Transcription(
        origin, destination, simple, engine=engine, rounding_m_s=_ROUNDING_M_S
    )
    chains = (
        [_leaving_at(origin, ahead, next_s, max(min(free_s, next_s / 2), 0.0))] if steering else []
    )
    if free_s > 0 and not (steering and origin.is_parked):
        chains += [_leaving_at(origin, ahead, lead_s + delay * free_s, None) for delay in _DELAYS]
    found = [retuned] if retuned else []
    for nodes in _cheapest_first(transcription, course, chains):
        promised_m_s = norm(nodes["burn"]).sum()
        with contextlib.suppress(NoResultError):
            transfer = finish(transcription, course, nodes, coming)[0]
            whole_plan = replace(transfer.plan, burns=(*past, *transfer.plan.burns))
            found.append(replace(transfer, plan=whole_plan))
            if transfer.total_dv_m_s < promised_m_s + _MOST_LOST_IN_FINISHING_M_S:
                break
    if found:
        return min(found, key=lambda each: each.total_dv_m_s)
    cause = "No correction restores the arrival"
    if free_s <= 0:
        cause = f"The next burn is only {format_duration(next_s)} away"
    raise NoResultError(f"{cause}. Solve for a new transfer.")


def _way_ahead(
    course: Course, plan: Plan, coming: Sequence[Burn], destination: Destination, last_s: float
) -> Nodes:
    """The plan's waypoints if they still fit its burns, and else the path as it would be flown."""
    snapshot = course.snapshot
    burns_s = np.array([snapshot.seconds_to(burn.mjd) for burn in coming])
    times_s = np.array([snapshot.seconds_to(waypoint.mjd) for waypoint in plan.waypoints])
    is_at = np.abs(times_s[:, None] - burns_s) < _SAME_TIME_S
    if len(times_s) and is_at.any(axis=0).all():
        nodes = nodes_at(times_s, np.array([waypoint.state for waypoint in plan.waypoints]))
        rows = is_at.argmax(axis=0)
    else:
        path = course.arrive(coming, destination, last_s)[0]
        if len(path.burns) < len(coming):
            raise NoResultError(
                "The path strikes a body before its last burn. Solve for a new transfer."
            )
        times_s = np.append(burns_s, [] if destination.has_final_burn else [path.track.end_s])
        nodes, rows = nodes_at(times_s, path.track.states(times_s)), np.arange(len(coming))
        nodes["state"][rows] = np.reshape([flown.before.array for flown in path.burns], (-1, 6))
    for label, (row, burn) in enumerate(zip(rows, coming, strict=True), 1):
        about = nodes["state"][row] - course.dynamics.track(burn.frame).state(burns_s[label - 1])
        nodes["time_s"][row], nodes["burn"][row] = (
            burns_s[label - 1],
            burn.dv_m_s @ burn_axes(about),
        )
        nodes["may_burn"][row], nodes["label"][row] = True, label
    if destination.has_final_burn:
        nodes = nodes[: rows[-1] + 1]
    nodes["is_timed"][-1] = destination.is_timed
    return nodes


def _leaving_at(origin: Origin, ahead: Nodes, time_s: float, slack_s: float | None) -> Nodes:
    """With the planned burn there, which may move by the slack, or else with a new one."""
    if slack_s is None:
        first = nodes_at(np.array([time_s]), np.zeros((1, 6)), np.zeros((1, 3)))
    else:
        first = ahead[ahead["may_burn"]][:1]
    first["is_timed"] = not slack_s
    chain = np.concatenate([first, ahead[ahead["time_s"] > time_s]])
    chain["state"][0] = origin.track.state(time_s)
    chain["window_s"] = time_s - (slack_s or _SAME_TIME_S), time_s + _MOST_DELAY_S
    chain["flight_s"] = 0.0, np.inf
    return chain


def _cheapest_first(
    transcription: Transcription, course: Course, chains: list[Nodes]
) -> Iterator[Nodes]:
    nodes = batch_of(chains)
    for effort in (_ROUGH, *[_FINE] * _MOST_TRIES):
        with np.errstate(all="ignore"):
            if not (len(nodes) and len(nodes := Mesher(transcription, course.floors_m)(nodes))):
                return
        nodes, costs_m_s, gaps_m_s = optimise(transcription, nodes, effort)
        if effort is _FINE:
            chains = chains_of(nodes)
            burns = np.array([chain["may_burn"].sum() for chain in chains])
            ranked = np.argsort(costs_m_s + _WORTH_ANOTHER_BURN_M_S * burns)
            yield from (chains[row].copy() for row in ranked if gaps_m_s[row] < 1.0)
