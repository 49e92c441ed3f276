"""Changes to one burn of a plan: refined to hit the target, or made to match it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.burns import MOST_DV_M_S, Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import Destination, destination_for
from lagrange_tui.planning.destinations.about_body import BodyTarget
from lagrange_tui.planning.optimiser.roots import nearest_root
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers.flown import ARRIVAL_DISTANCE_M, MISS_WEIGHTS, Course
from lagrange_tui.planning.transfers.limits import Limits
from lagrange_tui.units import DAY_S, format_scaled

_SAME_BURN_S = 60.0
_TOLERANCE_M = 0.03
_TIME_SCALE_S, _BURN_SCALE_M_S = 1000.0, 300.0
_MOST_M_S = MOST_DV_M_S / 2


def refine_burn(
    snapshot: Snapshot,
    plan: Plan,
    index: int,
    target: Target,
    encounter_mjd: float,
    forces: Forces | None = None,
) -> Plan:
    """Changes one burn, and no other, until the path passes through the target.

    The pass stays near `encounter_mjd`, or exactly at it if a later burn waits there. The burn
    at the encounter itself is made to match the target's velocity instead.
    """
    if isinstance(target, BodyTarget):
        raise InputError(
            f"There is no one place to hit for {target.title}.", fix="Correct the plan, or solve."
        )
    past, coming = split_at_now(snapshot, plan)
    chosen, pass_s = index - len(past), snapshot.seconds_to(encounter_mjd)
    if chosen < 0:
        raise InputError("That burn is in the past.", fix="Select one that is still to come.")
    course = course_until(snapshot, 2 * pass_s, forces)
    times_s = [snapshot.seconds_to(burn.mjd) for burn in coming]
    at_encounter = [
        abs(time_s - pass_s) < _SAME_BURN_S + course.longest_duration_s(burn)
        for burn, time_s in zip(coming, times_s, strict=True)
    ]
    if at_encounter[chosen]:
        others = plan.burns[:index] + plan.burns[index + 1 :]
        arrival = coming[chosen]
        return match_velocity(
            snapshot, replace(plan, burns=others), target, arrival.mjd, forces, arrival.id
        )
    if times_s[chosen] > pass_s:
        raise NoResultError(
            "That burn comes after the encounter. Select an earlier one, or move the collar."
        )

    has_arrival = any(at_encounter)
    count = at_encounter.index(True) if has_arrival else sum(t < pass_s for t in times_s)
    pass_s = times_s[count] if has_arrival else pass_s
    next_s = [*times_s[:count], pass_s][chosen + 1]
    earliest_s = (times_s[chosen - 1] if chosen else 0.0) / 2 + times_s[chosen] / 2
    spans_s = [(earliest_s, (times_s[chosen] + next_s) / 2), (pass_s, pass_s)]
    if not has_arrival:
        spans_s[1] = ((times_s[count - 1] + pass_s) / 2, 2 * pass_s - times_s[count - 1])
    goal, burns = target.track(course.dynamics), coming[:count]

    def miss(row: Floats) -> Floats:
        """The row is the burn's time, that of the pass, and the burn."""
        burns[chosen] = _changed(snapshot, coming[chosen], row[0], row[2:])
        path = course.fly(burns, row[1])
        is_whole = len(path.burns) == count and path.track.end_s > row[1] - 1e-3
        return (path.track.state(row[1]) - goal.state(row[1]))[:3] * (1.0 if is_whole else np.nan)

    row = np.array([times_s[chosen], pass_s, *coming[chosen].dv_m_s])
    pass_scale_s = 1e-3 if has_arrival else (pass_s - times_s[0]) / 5 + _TIME_SCALE_S
    scales = np.array([_TIME_SCALE_S, pass_scale_s, *[_BURN_SCALE_M_S] * 3])
    lower, upper = np.array([*spans_s, *[(-_MOST_M_S, _MOST_M_S)] * 3]).T
    row = nearest_root(miss, row, scales, (lower, upper), _TOLERANCE_M)
    # An MJD's rounding shifts an arrival by metres, so the times are fixed for the last steps.
    at = row[:2].copy()
    row[2:] = nearest_root(
        lambda dv: miss(np.append(at, dv)), row[2:], scales[2:], tolerance=_TOLERANCE_M
    )
    pass_s = float(row[1])
    if not norm(miss(row)) <= ARRIVAL_DISTANCE_M:
        raise NoResultError(
            f"That burn alone cannot reach {target.title}. Bring the encounter closer by hand"
            " first, or solve for a transfer."
        )
    if low := course.too_low_over(course.lowest_altitudes_m(course.fly(burns, pass_s).track)):
        raise NoResultError(
            f"The refined path would pass below the safe altitude over {low.noun}."
            " Move the burn, or solve for a transfer."
        )
    return replace(plan, burns=(*past, *burns, *coming[count:]))


def match_velocity(
    snapshot: Snapshot,
    plan: Plan,
    target: Target,
    mjd: float,
    forces: Forces | None = None,
    burn_id: str = "",
) -> Plan:
    """Adds the burn at `mjd` that leaves the vessel at rest relative to the target.

    `burn_id` is that of the burn which it replaces, if any.
    """
    time_s = snapshot.seconds_to(mjd)
    if time_s <= 0:
        raise NoResultError(
            "The encounter is not ahead of the vessel, so there is nothing to match."
        )
    course = course_until(snapshot, time_s, forces)
    destination = destination_for(target, course.dynamics)
    if not destination.has_final_burn:
        raise NoResultError("No burn is made at an entry, so there is nothing to match.")
    earlier = [burn for burn in split_at_now(snapshot, plan)[1] if burn.mjd < mjd]
    path = course.fly([*earlier, Burn(mjd)])
    if len(path.burns) <= len(earlier):
        raise NoResultError("The path strikes a body before the encounter.")
    before = path.burns[-1].before.array
    wanted = burn_axes(before) @ destination.final_burn(time_s, before)
    guess = Burn(mjd, *as_vector(wanted), id=burn_id)
    if guess.total_m_s < 1e-3:
        raise NoResultError(f"The vessel already matches {target.title}'s velocity there.")
    matched, misses = retuned_arrival(course, Plan((*earlier, guess)), destination)
    if destination.is_timed and not norm((misses * MISS_WEIGHTS)[3:]) <= ARRIVAL_DISTANCE_M:
        size = format_scaled(guess.total_m_s, "m/s")
        raise NoResultError(f"This engine cannot make up {size} at the encounter.")
    last = matched.burns[-1]
    return Plan((*plan.burns, last), target.name, last.mjd, course.dynamics.forces, plan.waypoints)


def retuned_arrival(course: Course, plan: Plan, destination: Destination) -> tuple[Plan, Floats]:
    """The plan with its arrival as good as the path allows, and the six misses that are left.

    Only the final burn changes, and the time of arrival unless the destination keeps it.
    """
    snapshot = course.snapshot
    past, burns = split_at_now(snapshot, plan)
    last = burns[-1] if destination.has_final_burn else Burn(plan.arrival_mjd or snapshot.mjd)
    whole = np.array([snapshot.seconds_to(last.mjd), *last.dv_m_s])
    is_free = np.repeat([not destination.is_timed, destination.has_final_burn], [1, 3])
    weights = MISS_WEIGHTS * np.repeat([not destination.is_timed, True], 3)

    def misses(free: Floats) -> Floats:
        whole[is_free] = free
        if destination.has_final_burn:
            burns[-1] = _changed(snapshot, last, whole[0], whole[1:])
        return course.arrive(burns, destination, whole[0])[2]

    scales = np.repeat([_TIME_SCALE_S, _BURN_SCALE_M_S], [1, 3])[is_free]
    lower, upper = np.array([(0.0, course.dynamics.end_s), *[(-_MOST_M_S, _MOST_M_S)] * 3])[
        is_free
    ].T
    best = nearest_root(
        lambda x: misses(x) * weights, whole[is_free], scales, (lower, upper), _TOLERANCE_M
    )
    left = misses(best)
    arrival_mjd = (
        burns[-1].mjd if destination.has_final_burn else snapshot.mjd_after(float(whole[0]))
    )
    return replace(plan, burns=(*past, *burns), arrival_mjd=arrival_mjd), left


def split_at_now(snapshot: Snapshot, plan: Plan) -> tuple[Sequence[Burn], list[Burn]]:
    past = [burn for burn in plan.burns if burn.mjd < snapshot.mjd]
    return past, list(plan.burns[len(past) :])


def course_until(snapshot: Snapshot, until_s: float, forces: Forces | None) -> Course:
    floors_m = Limits().floors_m(snapshot)
    return Course(snapshot, max(until_s, 0.0) + DAY_S, forces or Forces(), floors_m)


def _changed(snapshot: Snapshot, burn: Burn, time_s: float, dv_m_s: Floats) -> Burn:
    is_unmoved = time_s == snapshot.seconds_to(burn.mjd)
    mjd = burn.mjd if is_unmoved else snapshot.mjd_after(float(time_s))
    return Burn(mjd, *as_vector(dv_m_s), burn.frame, burn.id)
