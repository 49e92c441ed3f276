"""First guesses: for each cell of the survey, the most promising of many cheap trials."""

from collections.abc import Callable, Iterator

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.fleet import SURVEY, coast_many
from lagrange_tui.physics.frames import burn_axes, cross, norm, unit
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.transfers.lambert import lambert
from lagrange_tui.planning.transfers.optimiser import Rows
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS, Problem
from lagrange_tui.planning.transfers.routes import DEPARTURE, FLIGHT, STEERING, Flyby
from lagrange_tui.units import DAY_S

Tick = Callable[[float], None]

_BURN = STEERING  # until the best are chosen, that column holds the plain burn
_CONICS_IN_A_CELL = 96
_SHOTS_IN_A_COLUMN = 256
_LUNAR_LEGS_S = np.linspace(2.5, 6.0, 9) * DAY_S
_LUNAR_LEGS_KEPT = 100
_FLYBY_SIDES, _FLYBY_BURNS = 20, 8
# The Moon's pull brings the vessel in about this much sooner than a conic about Earth.
_PERILUNE_EARLY_S = 0.15 * DAY_S


def conic_seeds(problem: Problem, tick: Tick) -> Floats:
    """Direct routes from Lambert's problem, which can turn the orbit's plane."""
    centre = problem.shared_centre
    if centre is None:
        return np.empty((0, 5))
    rows, costs_m_s = [], []
    for row, flights_s in enumerate(_flight_samples(problem, COLUMNS * _CONICS_IN_A_CELL)):
        tick(row / ROWS)
        variables, arrival_m_s = _conics(problem, centre, problem.goal, flights_s, row)
        rows.append(variables)
        costs_m_s.append(norm(variables[:, _BURN]) + norm(arrival_m_s))
    return _best_in_each_cell(problem, np.vstack(rows), np.concatenate(costs_m_s))


def fan_seeds(problem: Problem, tick: Tick) -> Floats:
    """Direct routes from a fan of shots in the full model, for paths that no conic resembles."""
    random = np.random.default_rng(1)
    departures_s = _departure_samples(problem, _SHOTS_IN_A_COLUMN, random)
    count = len(departures_s)
    burns_m_s = np.zeros((count, 3))
    if problem.starts_deep:
        gm = problem.dynamics.gm_of(problem.host)
        lowest = -2 * gm / (0.7 * problem.distance_m)
        highest = (2.5 * problem.distance_m / problem.limits.longest_s) ** 2
        energy = lowest + (highest - lowest) * random.random(count) ** 2  # v² at infinity
        start = problem.about(problem.host, problem.origin, departures_s)
        speed_m_s = np.sqrt(np.maximum(energy + 2 * gm / norm(start[:, :3]), 0.0))
        burns_m_s[:, 0] = speed_m_s - norm(start[:, 3:])
    else:
        directions = random.normal(size=(count, 3)) * [1.0, 1.0, 0.3]
        directions[::2, 1:] = 0.0
        sizes_m_s = max(problem.origin_speed_m_s, 500.0) * 10 ** random.uniform(-3, -0.2, count)
        burns_m_s = unit(directions) * sizes_m_s[:, None]

    states = problem.depart(departures_s, problem.steering_for(departures_s, burns_m_s))[0]
    shots, flights_s, costs_m_s = _follow(problem, states, departures_s, departures_s, tick)
    variables = np.column_stack([departures_s[shots], flights_s, burns_m_s[shots]])
    return _best_in_each_cell(problem, variables, costs_m_s + norm(burns_m_s)[shots])


def flyby_seeds(route: Flyby, tick: Tick) -> Floats:
    """Cheap conics to the Moon, each continued past every side of it with a range of burns."""
    problem = route.problem
    moon, gm = problem.dynamics.track(Body.MOON), problem.dynamics.gm_of(Body.MOON)
    legs, approaches_m_s = _lunar_legs(problem, moon)
    tries = _FLYBY_SIDES * _FLYBY_BURNS
    legs, approaches_m_s = np.repeat(legs, tries, axis=0), np.repeat(approaches_m_s, tries, axis=0)
    random = np.random.default_rng(2)

    # The hyperbola with that approach, turned about it by a random angle.
    approach = unit(approaches_m_s)
    north = unit(cross(approach, cross(np.array([[0.0, 0.0, 1.0]]), approach)))
    angles_rad = np.arange(len(legs))[:, None] * (2 * np.pi / _FLYBY_SIDES)
    side = np.sin(angles_rad) * north + np.cos(angles_rad) * cross(north, approach)
    escape_m2_s2 = 2 * gm / route.perilune_m
    excess_m2_s2 = norm(approaches_m_s)[:, None] ** 2
    cosine = 1 / (1 + 2 * excess_m2_s2 / escape_m2_s2)
    sine = np.sqrt(1 - cosine**2)
    up, ahead = cosine * approach + sine * side, sine * approach - cosine * side
    speed_m_s = np.sqrt(excess_m2_s2 + escape_m2_s2)
    perilune = np.hstack([route.perilune_m * up, speed_m_s * ahead])
    leaving_m_s = np.sqrt(escape_m2_s2) + random.uniform(-60.0, 40.0, (len(legs), 1))

    flyby_s = legs[:, DEPARTURE] + legs[:, FLIGHT] - _PERILUNE_EARLY_S
    states = moon.states(flyby_s) + np.hstack([perilune[:, :3], leaving_m_s * ahead])
    shots, flights_s, costs_m_s = _follow(problem, states, flyby_s, legs[:, DEPARTURE], tick)
    departures_s, burns_m_s = legs[shots, DEPARTURE], (leaving_m_s - speed_m_s)[shots]
    variables = np.column_stack(
        [
            departures_s,
            flights_s,
            legs[shots, _BURN],
            departures_s + flights_s - flyby_s[shots],
            perilune[shots],
            burns_m_s * [1.0, 0.0, 0.0],
        ]
    )
    costs_m_s += norm(variables[:, _BURN]) + norm(burns_m_s)
    return _best_in_each_cell(problem, variables, costs_m_s)


def neighbour_seeds(problem: Problem, offers: dict[int, Floats]) -> Floats:
    """Each offered route, moved just inside the cell that it is offered to."""
    if not offers:
        return np.empty((0, 5))
    seeds = np.array(list(offers.values()))
    column, row = np.divmod(list(offers), ROWS)
    first_s, last_s = problem.departure_edges_s[[column, column + 1]] + [[1.0], [-1.0]]
    wanted_s = np.clip(seeds[:, DEPARTURE], first_s, last_s) - seeds[:, DEPARTURE]
    period_s = problem.origin_period_s
    if period_s < (last_s - first_s).min():  # then keep the same place in the orbit
        wanted_s = np.sign(wanted_s) * np.ceil(np.abs(wanted_s) / period_s) * period_s
    seeds[:, DEPARTURE] += wanted_s
    shortest_s, longest_s = problem.flight_edges_s[[row, row + 1]] + [[1.0], [-1.0]]
    seeds[:, FLIGHT] = np.clip(seeds[:, FLIGHT], shortest_s, longest_s)
    return seeds


def _lunar_legs(problem: Problem, moon: Track) -> tuple[Floats, Floats]:
    legs, approaches_m_s = [np.empty((0, 5))], [np.empty((0, 3))]
    columns = np.arange(COLUMNS) * _CONICS_IN_A_CELL
    for seed, leg_s in enumerate(_LUNAR_LEGS_S[problem.limits.longest_s > _LUNAR_LEGS_S]):
        flights_s = np.full(COLUMNS * _CONICS_IN_A_CELL, leg_s)
        variables, arrival_m_s = _conics(problem, Body.EARTH, moon, flights_s, seed)
        costs_m_s = np.nan_to_num(norm(variables[:, _BURN]), nan=np.inf)
        best = columns + costs_m_s.reshape(COLUMNS, -1).argmin(axis=1)
        legs.append(variables[best])
        approaches_m_s.append(arrival_m_s[best])
    variables, approach_m_s = np.vstack(legs), np.vstack(approaches_m_s)
    # Near the Moon, a burn removes about three times its size from the approach speed.
    costs_m_s = norm(variables[:, _BURN]) + norm(approach_m_s) / 3
    best = np.argsort(costs_m_s, kind="stable")[:_LUNAR_LEGS_KEPT]
    best = best[np.isfinite(costs_m_s[best])]
    return variables[best], approach_m_s[best]


def _conics(
    problem: Problem, centre: Body, goal: Track, flights_s: Floats, seed: int
) -> tuple[Floats, Floats]:
    """The cheaper way round for each sample, and its velocity past the goal. NaN if unsafe."""
    departures_s = _departure_samples(problem, _CONICS_IN_A_CELL, np.random.default_rng(seed))
    start = problem.about(centre, problem.origin, departures_s)
    end = problem.about(centre, goal, departures_s + flights_s)
    gm = problem.dynamics.gm_of(centre)
    burn_m_s, arrival_m_s = np.full((2, len(start), 3), np.nan)
    least_m_s = np.full(len(start), np.inf)
    with np.errstate(all="ignore"):
        for long_way in (False, True):
            leaving, arriving = lambert(start[:, :3], end[:, :3], flights_s, gm, long_way)
            cost_m_s = norm(leaving - start[:, 3:]) + norm(arriving - end[:, 3:])
            momentum = norm(cross(start[:, :3], leaving))
            energy = norm(leaving) ** 2 - 2 * gm / norm(start[:, :3])
            periapsis_m = momentum**2 / (gm + np.sqrt(gm**2 + energy * momentum**2))
            descends = (start[:, :3] * leaving).sum(axis=1) < 0
            unsafe = descends & (periapsis_m < problem.floors_m.get(centre, 0.0))
            better = (cost_m_s < least_m_s) & ~unsafe
            least_m_s[better] = cost_m_s[better]
            burn_m_s[better] = (leaving - start[:, 3:])[better]
            arrival_m_s[better] = (arriving - end[:, 3:])[better]
    axes = burn_axes(problem.about(problem.host, problem.origin, departures_s))
    burn_m_s = np.einsum("nij,nj->ni", axes, burn_m_s)
    return np.column_stack([departures_s, flights_s, burn_m_s]), arrival_m_s


def _follow(
    problem: Problem, states: Floats, starts_s: Floats, departures_s: Floats, tick: Tick
) -> tuple[Rows, Floats, Floats]:
    """Flies shots through every row of the survey.

    Returns, for each safe passage, the shot, the flight time, and a rough cost of ending there.
    """
    shots, clocks_s = np.arange(len(states)), starts_s
    found: list[tuple[Rows, Floats, Floats]] = []
    for row, all_flights_s in enumerate(_flight_samples(problem, len(states))):
        tick(row / ROWS)
        ends_s = np.maximum(departures_s[shots] + all_flights_s[shots], clocks_s)
        coasts = coast_many(problem.dynamics.simplified, states, clocks_s, ends_s, SURVEY)
        safe = problem.is_clear(coasts.closest_m) & np.isfinite(coasts.states[:, 0])
        shots, states, clocks_s = shots[safe], coasts.states[safe], ends_s[safe]
        begun = clocks_s > starts_s[shots]
        gap = problem.goal.states(clocks_s[begun]) - states[begun]
        steering_m_s = 3 * norm(gap[:, :3]) / (clocks_s - starts_s[shots])[begun]
        found.append((shots[begun], all_flights_s[shots[begun]], norm(gap[:, 3:]) + steering_m_s))
    all_shots, flights_s, costs_m_s = zip(*found, strict=True)
    return np.concatenate(all_shots), np.concatenate(flights_s), np.concatenate(costs_m_s)


def _departure_samples(problem: Problem, in_a_column: int, random: np.random.Generator) -> Floats:
    """Even but jittered, so that they cannot keep time with the orbit."""
    count, (first_s, last_s) = COLUMNS * in_a_column, problem.departure_edges_s[[0, -1]]
    return np.asarray(
        first_s + (np.arange(count) + random.random(count)) / count * (last_s - first_s)
    )


def _flight_samples(problem: Problem, count: int) -> Iterator[Floats]:
    random, edges_s = np.random.default_rng(3), problem.flight_edges_s
    for row in range(ROWS):
        yield random.uniform(edges_s[row], edges_s[row + 1], count)


def _best_in_each_cell(problem: Problem, variables: Floats, costs_m_s: Floats) -> Floats:
    cells = problem.cell_of(variables[:, DEPARTURE], variables[:, FLIGHT])
    least_m_s = np.full(COLUMNS * ROWS, np.inf)
    np.fmin.at(least_m_s, cells, costs_m_s)
    best: Floats = variables[(costs_m_s == least_m_s[cells]) & np.isfinite(costs_m_s)]
    best[:, STEERING] = problem.steering_for(best[:, DEPARTURE], best[:, _BURN])
    return best
