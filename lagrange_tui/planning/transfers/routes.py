"""The two kinds of transfer, flown with impulses by the batch engine.

Each is a row of variables that starts with the departure time, the flight time, and the
steering of the departure (see `Problem.depart`).
"""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.fleet import EXACT, Accuracy, coast_many
from lagrange_tui.physics.frames import burn_axes, norm, unit
from lagrange_tui.planning.transfers.optimiser import Outcome
from lagrange_tui.planning.transfers.problem import Problem
from lagrange_tui.units import DAY_S

DEPARTURE, FLIGHT, STEERING = 0, 1, slice(2, 5)
# A flyby adds the time from it to the arrival, the state about the Moon, and the burn there.
AFTER_FLYBY, PERILUNE, FLYBY_BURN = 5, slice(6, 12), slice(12, 15)

_FLYBY_MARGIN_M = 50e3
_SPEED_AS_LENGTH_S = DAY_S


@dataclass(frozen=True)
class Impulse:
    """One burn of a route, on ecliptic axes."""

    time_s: float
    before: Floats
    change_m_s: Floats


@dataclass(frozen=True)
class Direct:
    """A departure burn, and an arrival burn that matches the target's velocity."""

    problem: Problem
    accuracy: Accuracy = EXACT
    difference_step: float = 1e-7

    @property
    def scales(self) -> Floats:
        problem = self.problem
        turn_s = min(problem.origin_radius_m / problem.origin_speed_m_s, problem.limits.window_s)
        burn_m_s = max(0.15 * problem.origin_speed_m_s, 150.0)
        return np.array([turn_s, problem.limits.longest_s / 5, burn_m_s, burn_m_s, burn_m_s])

    def bounds(self) -> tuple[Floats, Floats]:
        departures_s, flights_s = self.problem.departure_edges_s, self.problem.flight_edges_s
        lower, upper = np.full(len(self.scales), -np.inf), np.full(len(self.scales), np.inf)
        lower[:2], upper[:2] = (departures_s[0], flights_s[0]), (departures_s[-1], flights_s[-1])
        return lower, upper

    def fly(self, variables: Floats) -> Outcome:
        start_s, end_s = variables[:, DEPARTURE], variables[:, DEPARTURE] + variables[:, FLIGHT]
        states, first_m_s = self.problem.depart(start_s, variables[:, STEERING])
        coasts = coast_many(self.problem.dynamics.simplified, states, start_s, end_s, self.accuracy)
        gap = self.problem.goal.states(end_s) - coasts.states
        burns = np.stack([first_m_s, gap[:, 3:]], axis=1)
        return Outcome(burns, gap[:, :3], self.problem.is_clear(coasts.closest_m))

    def impulses(self, row: Floats) -> list[Impulse]:
        start_s, end_s = row[DEPARTURE], row[DEPARTURE] + row[FLIGHT]
        before = self.problem.origin.state(start_s)
        after = self.problem.depart(row[None, DEPARTURE], row[None, STEERING])[0][0]
        last_m_s = self.fly(row[None]).burns_m_s[0, -1]
        arriving = self.problem.goal.state(end_s) - np.append(np.zeros(3), last_m_s)
        return [Impulse(start_s, before, (after - before)[3:]), Impulse(end_s, arriving, last_m_s)]


@dataclass(frozen=True)
class Flyby(Direct):
    """With a third burn, low over the Moon.

    A path through perilune is too sensitive to shoot from Earth, so it is flown both ways from
    there, and must meet the departure halfway.
    """

    @property
    def perilune_m(self) -> float:
        return self.problem.floors_m[Body.MOON] + _FLYBY_MARGIN_M

    @property
    def scales(self) -> Floats:
        about_moon = [RADIUS_M[Body.MOON] / 2] * 3 + [1000.0] * 3
        return np.concatenate([super().scales, [DAY_S], about_moon, [200.0] * 3])

    def bounds(self) -> tuple[Floats, Floats]:
        lower, upper = super().bounds()
        lower[AFTER_FLYBY] = 0.1 * DAY_S
        return lower, upper

    def fly(self, variables: Floats) -> Outcome:
        problem, perilune = self.problem, variables[:, PERILUNE]
        start_s, end_s = variables[:, DEPARTURE], variables[:, DEPARTURE] + variables[:, FLIGHT]
        flyby_s = np.maximum(end_s - variables[:, AFTER_FLYBY], start_s)
        middle_s = (start_s + flyby_s) / 2
        before, after = self._at_perilune(variables, flyby_s)
        leaving, first_m_s = problem.depart(start_s, variables[:, STEERING])
        coasts = coast_many(
            problem.dynamics.simplified,
            np.vstack([leaving, before, after]),
            np.concatenate([start_s, flyby_s, flyby_s]),
            np.concatenate([middle_s, middle_s, end_s]),
            self.accuracy,
        )
        outbound, inbound, arriving = coasts.states.reshape(3, -1, 6)
        gap, seam = problem.goal.states(end_s) - arriving, outbound - inbound
        # A kilometre at perilune matters as much as a hundred on the way.
        height_m = 100 * (norm(perilune[:, :3]) - self.perilune_m)
        climb_m = 100 * (perilune[:, :3] * unit(perilune[:, 3:])).sum(axis=1)
        return Outcome(
            np.stack([first_m_s, variables[:, FLYBY_BURN], gap[:, 3:]], axis=1),
            np.column_stack(
                [gap[:, :3], seam[:, :3], seam[:, 3:] * _SPEED_AS_LENGTH_S, height_m, climb_m]
            ),
            problem.is_clear(coasts.closest_m.reshape(3, -1, 2).min(axis=0)),
        )

    def impulses(self, row: Floats) -> list[Impulse]:
        departure, arrival = super().impulses(row)
        flyby_s = arrival.time_s - row[AFTER_FLYBY]
        before, after = self._at_perilune(row[None], np.array([flyby_s]))
        return [departure, Impulse(flyby_s, before[0], (after - before)[0, 3:]), arrival]

    def _at_perilune(self, variables: Floats, flyby_s: Floats) -> tuple[Floats, Floats]:
        before = variables[:, PERILUNE] + self.problem.dynamics.track(Body.MOON).states(flyby_s)
        after = before.copy()
        axes = burn_axes(variables[:, PERILUNE])
        after[:, 3:] += np.einsum("ni,nij->nj", variables[:, FLYBY_BURN], axes)
        return before, after
