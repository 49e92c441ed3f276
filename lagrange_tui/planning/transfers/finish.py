"""Turns a route of impulses into burns that arrive when the vessel's own engine flies them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.frames import burn_axes
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.transfers.flown import (
    ROUGH_TOLERANCE_M,
    Aim,
    Course,
    Freedom,
    Transfer,
    tune,
)
from lagrange_tui.planning.transfers.problem import Problem
from lagrange_tui.planning.transfers.routes import Impulse

# A long burn strays far from its impulse, so it is led along the path, by these shares of its leg.
_WAYPOINTS = (0.03, 0.2, 0.7, 0.97)
_SKIM_MARGIN_M = 3e3
_LONG_BURN_S = 400.0


def finish(problem: Problem, impulses: Sequence[Impulse]) -> Transfer:
    """Raises `NoResultError` unless the plan is safe and arrives."""
    snapshot = problem.dynamics.snapshot
    course = Course(snapshot, problem.dynamics.end_s, problem.dynamics.forces, problem.floors_m)
    burns = [
        Burn(snapshot.mjd_after(float(i.time_s)), *(burn_axes(i.before) @ i.change_m_s).tolist())
        for i in impulses
    ]
    if snapshot.vessel.propulsion:
        burns = _with_finite_burns(problem, course, burns, impulses)
    burns = tune(course, burns, Aim(problem.goal), Freedom(range(len(burns))))[0]
    return course.verify(Plan(tuple(burns)), problem.target, problem.goal)


def _with_finite_burns(
    problem: Problem, course: Course, burns: list[Burn], impulses: Sequence[Impulse]
) -> list[Burn]:
    snapshot, last = course.snapshot, len(burns) - 1
    window_s = (float(problem.departure_edges_s[0]), float(problem.departure_edges_s[-1]))
    safe_m = problem.floors_m[Body.EARTH] - RADIUS_M[Body.EARTH] + _SKIM_MARGIN_M
    skim_m = None
    for index, impulse in enumerate(impulses[:-1]):
        state = impulse.before + np.append(np.zeros(3), impulse.change_m_s)
        leg = course.engine.leg(state, impulse.time_s, impulses[index + 1].time_s)[0]
        freedom = Freedom([index], {0: window_s} if index == 0 else None)
        for share in _WAYPOINTS:
            pass_s, so_far = leg.start_s + share * (leg.end_s - leg.start_s), burns[: index + 1]
            if index == 0 and skim_m is None:
                lowest_m = course.lowest_altitudes_m(course.fly(so_far, pass_s).track)
                skim_m = safe_m if lowest_m[Body.EARTH] < safe_m else None
            aim = Aim(leg, pass_s, skim_altitude_m=skim_m if index == 0 else None)
            burns[: index + 1] = tune(course, so_far, aim, freedom, ROUGH_TOLERANCE_M)[0]

    # That may have moved the departure, and the flight must not outgrow its limit.
    departure_s = snapshot.seconds_to(burns[0].mjd)
    latest_s = departure_s + problem.limits.longest_s
    burns[last] = replace(burns[last], mjd=min(burns[last].mjd, snapshot.mjd_after(latest_s)))
    turn_s = course.longest_duration_s(burns[0])
    if turn_s < _LONG_BURN_S or last > 1:
        return burns
    # So long a burn has a best time and direction of its own.
    spans_s = {0: (max(window_s[0], departure_s - turn_s), min(window_s[1], departure_s + turn_s))}
    arrival_s = snapshot.seconds_to(burns[last].mjd)
    spans_s[last] = ((departure_s + arrival_s) / 2, min(arrival_s + turn_s, latest_s - turn_s))
    aim, freedom = Aim(problem.goal, skim_altitude_m=skim_m), Freedom([0, last], spans_s)
    return tune(course, burns, aim, freedom, ROUGH_TOLERANCE_M, descents=10)[0]
