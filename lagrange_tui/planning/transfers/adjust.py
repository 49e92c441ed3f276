"""Small changes to a plan that exists: a correction, one burn refined, a velocity match."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from lagrange_tui.errors import InputError, NoResultError
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import burn_axes
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers.flown import (
    ARRIVAL_DISTANCE_M,
    ROUGH_TOLERANCE_M,
    Aim,
    Course,
    Freedom,
    Transfer,
    tune,
)
from lagrange_tui.planning.transfers.limits import Limits
from lagrange_tui.planning.transfers.problem import PREPARATION_S
from lagrange_tui.units import DAY_S, format_duration, format_scaled

# Just after perigee a burn can hardly steer out of the plane, so later times are tried as well.
_DELAYS = (0.0, 0.05, 0.25)
_WORTH_ANOTHER_BURN_M_S = 0.05
_SAME_BURN_S = 60.0


def correct(
    snapshot: Snapshot,
    plan: Plan,
    target: Target,
    forces: Forces | None = None,
    lead_s: float = PREPARATION_S,
) -> Transfer:
    """Restores an arrival at the time of the plan's last burn, which is retuned to match there.

    A mid-course burn is added no sooner than `lead_s` from now, unless the burns still to come
    can do as well. Past burns stay in the plan.
    """
    past, coming = _split(snapshot, plan)
    if not coming:
        raise NoResultError("The plan has no arrival burn still to come. Solve for a new transfer.")
    times_s = [snapshot.seconds_to(burn.mjd) for burn in coming]
    course = _course(snapshot, times_s[-1], forces or plan.forces)
    goal = target.track(course.dynamics)

    def retuned(burns: list[Burn], first_may_move: bool = False) -> Transfer:
        everything = Freedom(range(len(burns)))
        if first_may_move:
            span_s = (min(lead_s, times_s[0]), (times_s[0] + times_s[1]) / 2)
            moving = replace(everything, times_s={0: span_s})
            burns = tune(course, burns, Aim(goal), moving, ROUGH_TOLERANCE_M)[0]
        burns = tune(course, burns, Aim(goal), everything)[0]
        return course.verify(replace(plan, burns=(*past, *burns)), target, goal)

    is_parked = not past and len(coming) > 1
    results: list[tuple[float, Transfer]] = []
    with contextlib.suppress(NoResultError):
        if len(coming) > 1:
            transfer = retuned(coming, first_may_move=is_parked)
        else:
            matched = tune(course, coming, Aim(goal, position=False), Freedom([0]))[0]
            return course.verify(replace(plan, burns=(*past, *matched)), target, goal)
        results.append((transfer.total_dv_m_s - _WORTH_ANOTHER_BURN_M_S, transfer))
    free_s = times_s[0] - course.longest_duration_s(coming[0]) - lead_s
    for delay in _DELAYS if free_s > 0 and not (is_parked and results) else ():
        with contextlib.suppress(NoResultError):
            transfer = retuned([Burn(snapshot.mjd_after(lead_s + delay * free_s)), *coming])
            results.append((transfer.total_dv_m_s, transfer))
    if not results:
        cause = "No correction restores the arrival"
        if free_s <= 0:
            cause = f"The next burn is only {format_duration(times_s[0])} away"
        raise NoResultError(f"{cause}. Solve for a new transfer.")
    return min(results, key=lambda result: result[0])[1]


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
    past, coming = _split(snapshot, plan)
    chosen, pass_s = index - len(past), snapshot.seconds_to(encounter_mjd)
    if chosen < 0:
        raise InputError("That burn is in the past.", fix="Select one that is still to come.")
    course = _course(snapshot, 2 * pass_s, forces)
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
    spans_s = {chosen: (earliest_s, (times_s[chosen] + next_s) / 2)}
    if not has_arrival:
        spans_s[-1] = ((times_s[count - 1] + pass_s) / 2, 2 * pass_s - times_s[count - 1])
    aim = Aim(target.track(course.dynamics), pass_s)
    burns, pass_s, _ = tune(
        course, coming[:count], aim, Freedom([chosen], spans_s), ROUGH_TOLERANCE_M
    )
    burns, _, miss_m = tune(course, burns, replace(aim, pass_s=pass_s), Freedom([chosen]))
    if miss_m > ARRIVAL_DISTANCE_M:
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
    course = _course(snapshot, time_s, forces)
    goal = target.track(course.dynamics)
    earlier = [burn for burn in _split(snapshot, plan)[1] if burn.mjd < mjd]
    path = course.fly_through([*earlier, Burn(mjd)])
    if len(path.burns) <= len(earlier):
        raise NoResultError("The path strikes a body before the encounter.")
    before = path.burns[-1].before.array
    prograde, outward, plane = (burn_axes(before) @ (goal.state(time_s) - before)[3:]).tolist()
    guess = Burn(mjd, prograde, outward, plane, id=burn_id)
    if guess.total_m_s < 1e-3:
        raise NoResultError(f"The vessel already matches {target.title}'s velocity there.")
    aim, freedom = Aim(goal, position=False), Freedom([len(earlier)])
    burns, _, miss_m = tune(course, [*earlier, guess], aim, freedom)
    if miss_m > ARRIVAL_DISTANCE_M:
        size = format_scaled(guess.total_m_s, "m/s")
        raise NoResultError(f"This engine cannot make up {size} at the encounter.")
    burns_after = (*plan.burns, burns[-1])
    return Plan(burns_after, target.name, mjd, course.dynamics.forces)


def _split(snapshot: Snapshot, plan: Plan) -> tuple[Sequence[Burn], list[Burn]]:
    past = [burn for burn in plan.burns if burn.mjd < snapshot.mjd]
    return past, list(plan.burns[len(past) :])


def _course(snapshot: Snapshot, until_s: float, forces: Forces | None) -> Course:
    return Course(
        snapshot, max(until_s, 0.0) + DAY_S, forces or Forces(), Limits().floors_m(snapshot)
    )
