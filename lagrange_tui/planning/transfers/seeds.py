"""First guesses: conics, and pairs of shots from the two ends that nearly meet.

Pairing paths from both ends is how Koon, Lo, Marsden and Ross (2000, 2001) join manifolds. Here
they are paired at the same instant and in the real ephemeris, by a nearest-neighbour search.
"""

from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.conics import periapsis_m
from lagrange_tui.physics.fleet import Accuracy, coast_many
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.destinations import Destination
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.lambert import lambert
from lagrange_tui.planning.transfers.nodes import CENTRES, NODE, chains_of, nodes_at
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS, Problem
from lagrange_tui.planning.transfers.shots import (
    PLACES_FOR_A_SHOT,
    SLOW_S,
    End,
    Shots,
    powered_passes,
)
from lagrange_tui.progress import Tick

_DOMAINS_M = {Body.MOON: 80e6, Body.EARTH: 3e9, Body.SUN: np.inf}  # where a conic is a fair guess
_CONICS = 60 * COLUMNS * ROWS
_MOONS_PULL_M = 30e6  # within this, no conic about Earth is
_SHOTS, _SLOW_SHOTS = 3000, 9000
_INSTANTS_IN_A_FLIGHT, _MOST_INSTANTS = 8, 28
_ROUGH = Accuracy(11, 10.0)
_LOWEST_M = 0.5 * np.array([RADIUS_M[Body.EARTH], RADIUS_M[Body.MOON]])
_GAP_PRICE = 0.7  # closing a gap seldom costs its whole size


class Seed(NamedTuple):
    score_m_s: float
    cell: int
    nodes: Nodes


class Seeder:
    """The same problem gives the same seeds."""

    def __init__(
        self, problem: Problem, destination: Destination, widest_gap_m_s: float = 1500.0
    ) -> None:
        self._problem, self._destination = problem, destination
        self._widest_gap_m_s = widest_gap_m_s
        self._dynamics, self._random = problem.dynamics.simplified, np.random.default_rng(1)
        self._longest_s = problem.limits.longest_s

    def conics(self, count: int = _CONICS) -> list[Seed]:
        """The best in each cell. Lambert's arcs can turn the orbit's plane, as shots cannot."""
        if self._destination.perilune_m:
            return []
        start = self._origin(count)
        flights_s = self._anywhere_in(self._problem.flight_edges_s, count)
        end = self._arrival(start.times_s + flights_s)
        centre = next(
            body
            for body, domain_m in _DOMAINS_M.items()
            if all(np.median(each.distances_m(body)) < domain_m for each in (start, end))
        )
        if any(a.host is not centre and a.is_deep(b) for a, b in ((start, end), (end, start))):
            return []
        body, gm = self._dynamics.track(centre), self._dynamics.gm_of(centre)
        first, last = (
            start.states - body.states(start.times_s),
            end.states - body.states(end.times_s),
        )
        burns, scores = np.zeros((2, count, 3)), np.full(count, np.inf)
        floor_m = min(self._problem.floors_m.get(centre, 0.0), self._destination.lowest_m)
        for long_way in (False, True):
            leaving, arriving = lambert(first[:, :3], last[:, :3], flights_s, gm, long_way)
            both = np.array([leaving - first[:, 3:], last[:, 3:] - arriving])
            passes_low = periapsis_m(np.hstack([first[:, :3], leaving]), gm) < floor_m
            is_unsafe = passes_low & ((first[:, :3] * leaving).sum(axis=1) < 0)
            is_unsafe &= (last[:, :3] * arriving).sum(axis=1) > 0
            costs_m_s = np.where(is_unsafe, np.inf, norm(both).sum(axis=0))
            better = costs_m_s < scores
            scores[better], burns[:, better] = costs_m_s[better], both[:, better]
        for each in (start, end) if centre is Body.EARTH else ():
            from_moon = each.states - self._dynamics.track(Body.MOON).states(each.times_s)
            scores[norm(from_moon[:, :3]) < _MOONS_PULL_M] = np.inf
        cells = self._problem.cell_of(start.times_s, flights_s)
        rows = _best_in_each(cells, scores)
        arrivals = nodes_at(end.times_s[rows], end.states[rows], burns[1, rows])
        arrivals["state"][:, 3:] -= burns[1, rows]
        arrivals["phase"] = end.phases[rows]
        departures = nodes_at(start.times_s[rows], start.states[rows], burns[0, rows])
        chains = np.column_stack([departures, self._with_no_burn_unless_allowed(arrivals)])
        return list(map(Seed, scores[rows].tolist(), cells[rows].tolist(), chains))

    def pairs(self, tick: Tick, share: float = 1.0) -> list[Seed]:
        """The best in each cell."""
        problem, random = self._problem, self._random
        count = int(share * (_SLOW_SHOTS if self._longest_s > SLOW_S else _SHOTS))
        start = self._origin(count * PLACES_FOR_A_SHOT)
        first_s, last_s = (
            problem.departure_edges_s[0],
            problem.departure_edges_s[-1] + self._longest_s,
        )
        # Late arrivals are the cheap ones.
        end = self._arrival(first_s + (last_s - first_s) * random.random(len(start.times_s)) ** 0.7)
        if passes := self._destination.passes(end.times_s[:count], random):
            back = Shots(nodes_at(*passes[2:]), nodes_at(*passes[:2]))
            end = End(self._dynamics, -1, passes.times_s, passes.states, passes.times_s)
        else:
            back = end.shots(start, self._longest_s, random)
            back = Shots(self._with_no_burn_unless_allowed(back.ends), back.passes)
        if not len(end.times_s):
            return []
        onward = start.shots(end, self._longest_s, random)
        if problem.limits.flyby and self._destination.allows_more_burns:
            onward += powered_passes(self._dynamics, onward, 1, count // 2, random)
            back += powered_passes(self._dynamics, back, -1, count // 2, random)

        instants = min(
            int(_INSTANTS_IN_A_FLIGHT * (last_s - first_s) / self._longest_s), _MOST_INSTANTS
        )
        instants_s = np.linspace(first_s, last_s, instants + 2)[1:-1]
        tick(0.1)
        ahead = self._flown(onward, 1, instants_s, lambda share: tick(0.1 + 0.3 * share))
        behind = self._flown(back, -1, instants_s, lambda share: tick(0.4 + 0.4 * share))
        found = []
        for instant, time_s in enumerate(instants_s):
            tick(0.8 + 0.2 * instant / instants)
            first, second, gaps_m_s = self._nearest(time_s, ahead[instant], behind[instant])
            found.append((first, second, np.full_like(first, instant), gaps_m_s))
        first, second, instant_of, gaps_m_s = map(np.concatenate, zip(*found, strict=True))

        departures_s, arrivals_s = onward.ends["time_s"][first], back.ends["time_s"][second]
        scores = onward.costs_m_s[first] + back.costs_m_s[second] + _GAP_PRICE * gaps_m_s
        scores[arrivals_s - departures_s > 1.05 * self._longest_s] = np.inf
        cells = problem.cell_of(departures_s, arrivals_s - departures_s)
        rows = _best_in_each(cells, scores)
        first, second, order = (
            first[rows],
            second[rows],
            np.arange(instants) - instant_of[rows, None],
        )
        table = np.zeros((len(rows), 2 * instants + 4), NODE)
        for place, nodes in enumerate((onward.ends[first], onward.passes[first])):
            table[:, place] = nodes
        table[:, -2], table[:, -1] = back.passes[second], back.ends[second]
        way = table[:, 2:-2]
        way["state"] = np.hstack([ahead[:, first].swapaxes(0, 1), behind[:, second].swapaxes(0, 1)])
        way["time_s"] = np.where(
            np.hstack([order <= 0, order >= 0]), np.tile(instants_s, 2), np.nan
        )
        table["candidate"] = np.arange(len(rows))[:, None]
        chains = chains_of(table[np.isfinite(table["time_s"] + table["state"][:, :, 0])])
        return list(map(Seed, scores[rows].tolist(), cells[rows].tolist(), chains))

    def _anywhere_in(self, edges_s: Floats, count: int) -> Floats:
        return self._random.uniform(float(edges_s[0]), float(edges_s[-1]), count)

    def _origin(self, count: int) -> End:
        times_s = self._anywhere_in(self._problem.departure_edges_s, count)
        return End(self._dynamics, 1, times_s, self._problem.origin.track.states(times_s), times_s)

    def _arrival(self, times_s: Floats) -> End:
        return End(self._dynamics, -1, times_s, *self._destination.arrivals(times_s, self._random))

    def _with_no_burn_unless_allowed(self, arrivals: Nodes) -> Nodes:
        if not self._destination.has_final_burn:
            arrivals["burn"], arrivals["may_burn"] = 0.0, False
        return arrivals

    def _flown(self, shots: Shots, way: int, instants_s: Floats, tick: Tick) -> Floats:
        """[instant, shot, 6], or NaN for one that has not begun, has crashed or is too old."""
        clocks_s, states = shots.starts(way)
        flown = np.full((len(instants_s), len(states), 6), np.nan)
        for done, instant in enumerate(range(len(instants_s))[::way]):
            tick(done / len(instants_s))
            time_s = instants_s[instant]
            is_due = way * (time_s - clocks_s) > 0
            rows = np.flatnonzero(
                is_due & (way * (time_s - shots.ends["time_s"]) < 0.9 * self._longest_s)
            )
            coasts = coast_many(self._dynamics, states[rows], clocks_s[rows], time_s, _ROUGH)
            is_clear = (coasts.closest_m > _LOWEST_M).all(axis=1) & np.isfinite(coasts.states[:, 0])
            states[rows], clocks_s[rows] = coasts.states, np.where(is_clear, time_s, np.nan)
            flown[instant, rows[is_clear]] = coasts.states[is_clear]
        return flown

    def _nearest(self, time_s: float, ahead: Floats, behind: Floats) -> tuple[Rows, Rows, Floats]:
        """For each shot from behind, the nearest from ahead, and the gap as a speed."""
        from scipy.spatial import KDTree

        first, second = (np.flatnonzero(np.isfinite(states[:, 0])) for states in (ahead, behind))
        tree = KDTree(self._as_speeds(time_s, ahead[first]), balanced_tree=False)
        places = self._as_speeds(time_s, behind[second])
        found = tree.query(places, eps=1.0, distance_upper_bound=self._widest_gap_m_s)
        gaps_m_s, nearest = map(np.asarray, found)
        is_near = np.isfinite(gaps_m_s)
        return first[nearest[is_near]], second[is_near], gaps_m_s[is_near]

    def _as_speeds(self, time_s: float, states: Floats) -> Floats:
        """A place becomes the speed of a circular orbit through it, pointing outward.

        Two near places then differ by about the dV that it takes to steer from one to the other.
        """
        places = states[:, :3] / (2 * self._longest_s)
        for centre, body in zip(CENTRES, self._dynamics.body_states(time_s), strict=False):
            outward = states[:, :3] - body[:3]
            places += outward * np.sqrt(self._dynamics.gm_of(centre) / norm(outward) ** 3)[:, None]
        return np.hstack([places, states[:, 3:]])


def _best_in_each(cells: Rows, scores: Floats) -> Rows:
    order = np.lexsort([scores, cells])
    return np.asarray(order[(np.diff(cells[order], prepend=-1) != 0) & np.isfinite(scores[order])])
