"""A transfer as a problem for the optimiser. The unit is the m/s.

Each leg is flown both ways, from its two nodes to the time between them, as in Sims and Flanagan
(AAS 99-338). So a path never has to hit a node that lies deep in a gravity well.
"""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats, Rows
from lagrange_tui.physics.conics import periapsis_m
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import SURVEY, Accuracy, coast_many
from lagrange_tui.physics.frames import burn_axes, norm, unit
from lagrange_tui.physics.sensitivity import FINE_PACE, transitions
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.planning.destinations import Destination
from lagrange_tui.planning.optimiser.problem import (
    Nodes,
    Slopes,
    Values,
    differences,
    firsts,
    lasts,
    owners,
    rows_of,
)
from lagrange_tui.planning.transfers import finite_burns
from lagrange_tui.planning.transfers.nodes import centre_states
from lagrange_tui.planning.transfers.origin import Origin

# A node's variables. A later departure delays the whole chain, and ELAPSED one node.
DEPARTURE, ELAPSED, STATE, BURN, PHASE = 0, 1, slice(2, 8), slice(8, 11), 11
_TIMES, _STATE_AND_BURN, _VARIABLES = slice(0, 2), slice(2, 11), 12
# Its limits.
_FLOOR_BEFORE, _FLOOR_AFTER, _CEILING, _FLOOR_IN_BURN = range(4)
_WINDOW, _FLIGHT, _LIMITS = slice(4, 6), slice(6, 8), 8
_BELOW_AND_ABOVE = np.array([-1.0, 1.0])

_WHOLE_FLIGHT_M_S = 3000.0  # what a gap in time as long as the flight counts for
_MID_COURSE_PRICE = 1.005  # so that a burn is not split in two for nothing
_NUDGE = 1e-6
_SHORTEST_FINITE_BURN_M_S = 1e-3


@dataclass(frozen=True)
class Transcription:
    origin: Origin
    destination: Destination
    dynamics: Dynamics
    accuracy: Accuracy = SURVEY
    engine: Propulsion | None = None
    """None for impulses."""
    is_true: bool = False
    """Whether finite burns are flown in `dynamics`, and not about one body."""
    rounding_m_s: float = 0.2
    pace: float = FINE_PACE
    """Of the sensitivities."""

    def ends(self, nodes: Nodes) -> tuple[Floats, Floats, Floats]:
        """The states of each node's centre, and of the vessel about it before and after."""
        centres = centre_states(self.dynamics, nodes["centre"], nodes["time_s"])
        return centres, nodes["state"], self._after(nodes, centres)[:, :6]

    def values(self, nodes: Nodes) -> Values:
        times_s, is_first, is_last = nodes["time_s"], firsts(nodes), lasts(nodes)
        centres = centre_states(self.dynamics, nodes["centre"], times_s)
        before, after = nodes["state"], self._after(nodes, centres)
        legs, leaving = np.flatnonzero(~is_last), centres + after[:, :6]
        halves = coast_many(
            self.dynamics, *halves_of(nodes, centres + before, leaving), self.accuracy
        )
        gaps = np.zeros((len(nodes), 7))
        gaps[legs, :6] = halves.states[: len(legs)] - halves.states[len(legs) :]
        gaps[legs, 6] = nodes["departure_s"][legs] - nodes["departure_s"][legs + 1]
        phases = nodes["phase"][is_last]
        gaps[is_last, :6] = self.destination.misses(times_s[is_last], leaving[is_last], phases)

        excesses, close = np.zeros((len(nodes), _LIMITS)), np.flatnonzero(nodes["is_close"])
        floors_m, gm = nodes["floors_m"][close], self.dynamics.gm[nodes["centre"][close]]
        lows_m = _lowest_m(before[close], gm, -1.0), _lowest_m(after[close, :6], gm, 1.0)
        excesses[close, _FLOOR_BEFORE] = floors_m[:, 0] - lows_m[0]
        excesses[close, _FLOOR_AFTER] = floors_m[:, 1] - lows_m[1]
        excesses[close, _CEILING] = np.minimum(*lows_m) - nodes["ceiling_m"][close]
        excesses[close, _FLOOR_IN_BURN] = floors_m.max(axis=1) - after[close, 6]
        flights_s = times_s - nodes["departure_s"]
        excesses[is_first, _WINDOW] = (times_s[:, None] - nodes["window_s"])[is_first]
        excesses[is_last, _FLIGHT] = (flights_s[:, None] - nodes["flight_s"])[is_last]

        prices = np.where(is_first | is_last, 1.0, _MID_COURSE_PRICE)[:, None]
        return Values(
            gaps * _gap_weights(nodes),
            excesses * _limit_weights(nodes),
            nodes["burn"][:, None].copy(),
            prices,
            np.full_like(prices, self.rounding_m_s),
            np.full_like(prices, np.inf),
        )

    def slopes(self, nodes: Nodes, values: Values) -> Slopes:
        count, times_s, is_first, is_last = len(nodes), nodes["time_s"], firsts(nodes), lasts(nodes)
        legs, scales = np.flatnonzero(~is_last), self._scales(nodes)
        centres, before, after = self.ends(nodes)
        changes = self._changes(nodes, scales)
        d_before, d_after = changes[:, :6], self._burn_slopes(nodes) @ changes
        drifts = np.zeros((count, 6, _VARIABLES))
        drifts[:, :3, _TIMES] = centres[:, 3:, None]
        later = centre_states(self.dynamics, nodes["centre"], times_s + 1.0)
        drifts[:, 3:, _TIMES] = (later - centres)[:, 3:, None]

        halves = halves_of(nodes, centres + before, centres + after)
        coasts = transitions(self.dynamics, *halves, self.pace)
        starts = np.vstack([(d_after[:, :6] + drifts)[legs], (d_before + drifts)[legs + 1]])
        starts[:, :, _TIMES] -= coasts.first_rates[:, :, None]
        forward, backward = np.split(coasts.matrices @ starts, 2)
        parting = np.subtract(*np.split(coasts.last_rates, 2))[:, :, None] / 2
        own, earlier = np.zeros((2, count, 7, _VARIABLES))
        own[legs, :6], earlier[legs + 1, :6] = forward, -backward
        own[legs, :6, _TIMES] += parting
        earlier[legs + 1, :6, _TIMES] += parting
        own[legs, 6, DEPARTURE], earlier[legs + 1, 6, DEPARTURE] = 1.0, -1.0
        own[is_last, :6] = self._arrival_slopes(
            rows_of(nodes, is_last), (centres + after)[is_last], (d_after[:, :6] + drifts)[is_last]
        )
        weights = _gap_weights(nodes)[:, :, None]
        earlier[1:] *= weights[:-1]

        limits, close = np.zeros((count, _LIMITS, _VARIABLES)), np.flatnonzero(nodes["is_close"])
        gm, nudges = (
            self.dynamics.gm[nodes["centre"][close]],
            _NUDGE * _sizes(rows_of(nodes, close)),
        )
        for limit, states, slopes, way in (
            (_FLOOR_BEFORE, before, d_before, -1.0),
            (_FLOOR_AFTER, after, d_after, 1.0),
        ):
            lower = _lowest_slopes(states[close], gm, way, nudges)
            limits[close, limit] = -(lower @ slopes[close, :6])[:, 0]
        is_climbing = ((before[:, :3] * before[:, 3:]).sum(axis=1) > 0)[:, None]
        limits[:, _CEILING] = -np.where(
            is_climbing, limits[:, _FLOOR_BEFORE], limits[:, _FLOOR_AFTER]
        )
        limits[close, _FLOOR_IN_BURN] = -d_after[close, 6]
        limits[is_first, _WINDOW, DEPARTURE] = limits[is_last, _FLIGHT, ELAPSED] = 1.0
        limits *= _limit_weights(nodes)[:, :, None]
        return Slopes(own * weights, earlier, limits, changes[:, None, 6:], scales)

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        """Close to a body the distance and the energy change to first order, and not x, y and z."""
        moved, first = rows_of(nodes), np.flatnonzero(firsts(nodes))
        moved["departure_s"] += steps[:, DEPARTURE]
        later_s = nodes["time_s"] + steps[:, DEPARTURE] + steps[:, ELAPSED]
        moved["time_s"] = np.clip(later_s, 0.0, self.dynamics.end_s - 1.0)
        moved["phase"] += steps[:, PHASE]
        moved["state"] += steps[:, STATE]
        moved["burn"] += steps[:, BURN]

        close = np.flatnonzero(nodes["is_close"])
        position, velocity = nodes["state"][close, :3], nodes["state"][close, 3:]
        shift, change = steps[close, 2:5], steps[close, 5:8]
        radius_m = norm(position)
        rise_m = np.maximum((position * shift).sum(axis=1) / radius_m, -0.8 * radius_m)
        gm = self.dynamics.gm[nodes["centre"][close]]
        gain = 2.0 * gm * rise_m**2 / (radius_m**2 * (radius_m + rise_m))
        leaving = _turned(velocity + nodes["burn"][close], change + steps[close, BURN], gain)
        moved["state"][close, :3] = unit(position + shift) * (radius_m + rise_m)[:, None]
        moved["state"][close, 3:] = _turned(velocity, change, gain)
        moved["burn"][close] = leaving - moved["state"][close, 3:]

        departures = self.departures(
            rows_of(moved, first), moved["time_s"][first], moved["phase"][first]
        )
        moved["state"][first], moved["burn"][first] = departures[:, :6], departures[:, 6:]
        moved["departure_s"][first] = moved["time_s"][first]
        return moved

    def departures(self, nodes: Nodes, times_s: Floats, phases_s: Floats) -> Floats:
        """[n, 9]: the state and the burn of first nodes, moved. A burn turns with the orbit."""
        phases_s = np.where(nodes["is_relaxed"], phases_s, times_s)
        centres = centre_states(self.dynamics, nodes["centre"], times_s)
        states = self.origin.states(times_s, phases_s) - centres
        parts = burn_axes(nodes["state"]) @ nodes["burn"][:, :, None]
        return np.hstack([states, (parts * burn_axes(states)).sum(axis=1)])

    def _changes(self, nodes: Nodes, scales: Floats) -> Floats:
        """[n, 9, variable]: of the state and the burn."""
        changes, first = np.zeros((len(nodes), 9, _VARIABLES)), np.flatnonzero(firsts(nodes))
        changes[:, :, _STATE_AND_BURN] = np.eye(9)
        starts = rows_of(nodes, first)
        at = np.column_stack([starts["time_s"], starts["phase"]])
        nudges = np.column_stack([1e-4 * starts["scale_s"]] * 2)
        slopes = differences(
            lambda x, rows: self.departures(rows_of(starts, rows), *x.T), at, nudges
        )
        changes[first, :, DEPARTURE], changes[first, :, PHASE] = slopes.transpose(2, 0, 1)
        return changes

    def _finite(self, nodes: Nodes) -> tuple[Rows, Floats]:
        """The nodes whose burns take time, and the acceleration with which each starts."""
        sizes_m_s = np.nan_to_num(norm(nodes["burn"]))
        rows = np.flatnonzero(sizes_m_s > _SHORTEST_FINITE_BURN_M_S)
        if self.engine is None:
            return rows[:0], sizes_m_s[:0]
        spent_m_s = np.cumsum(sizes_m_s) - sizes_m_s
        spent_m_s -= spent_m_s[firsts(nodes)][owners(nodes)]
        lightening = np.exp(spent_m_s[rows] / self.engine.exhaust_speed_m_s)
        return rows, self.engine.thrust_n / self.engine.mass_kg * lightening

    def _after(self, nodes: Nodes, centres: Floats) -> Floats:
        """[n, 7]: the state after the burn, and the least distance from the centre during it."""
        after = np.full((len(nodes), 7), np.inf)
        after[:, :6] = nodes["state"]
        after[:, 3:6] += nodes["burn"]
        if self.engine is None or not len((finite := self._finite(nodes))[0]):
            return after
        rows, engine = finite[0], (finite[1], self.engine.exhaust_speed_m_s)
        states, burns = nodes["state"][rows], nodes["burn"][rows]
        gm = self.dynamics.gm[nodes["centre"][rows]]
        after[rows] = finite_burns.about_one_body(states, burns, gm, *engine)
        if self.is_true:
            flown = (self.dynamics, nodes["time_s"][rows], states + centres[rows], burns)
            after[rows, :6] = finite_burns.in_the_true_model(*flown, *engine) - centres[rows]
        return after

    def _burn_slopes(self, nodes: Nodes) -> Floats:
        """[n, 7, 9]: of `_after`, by the state and the burn."""
        slopes = np.zeros((len(nodes), 7, 9))
        slopes[:, :6, :6], slopes[:, 3:6, 6:] = np.eye(6), np.eye(3)
        if self.engine is None or not len((finite := self._finite(nodes))[0]):
            return slopes
        burning, exhaust_m_s = rows_of(nodes, finite[0]), self.engine.exhaust_speed_m_s
        gm, sizes = self.dynamics.gm[burning["centre"]], _sizes(burning)
        slopes[finite[0]] = differences(
            lambda x, rows: finite_burns.about_one_body(
                x[:, :6], x[:, 6:], gm[rows], finite[1][rows], exhaust_m_s
            ),
            np.hstack([burning["state"], burning["burn"]]),
            _NUDGE * np.hstack([sizes, sizes[:, 3:]]),
        )
        return slopes

    def _arrival_slopes(self, nodes: Nodes, states: Floats, state_slopes: Floats) -> Floats:
        nudges = _NUDGE * np.column_stack([_sizes(nodes), 100 * nodes["scale_s"], nodes["phase"]])
        nudges[:, 7] = _NUDGE
        slopes = differences(
            lambda x, _: self.destination.misses(x[:, 6], x[:, :6], x[:, 7]),
            np.column_stack([states, nodes["time_s"], nodes["phase"]]),
            nudges,
        )
        chained = slopes[:, :, :6] @ state_slopes
        chained[:, :, _TIMES] += slopes[:, :, 6:7]
        chained[:, :, PHASE] += slopes[:, :, 7]
        return chained

    def _scales(self, nodes: Nodes) -> Floats:
        scales, sizes = np.zeros((len(nodes), _VARIABLES)), 0.5 * _sizes(nodes)
        is_first, is_relaxed, is_free = firsts(nodes), nodes["is_relaxed"], ~nodes["is_timed"]
        scales[:, DEPARTURE] = nodes["duration_s"]
        scales[:, ELAPSED] = nodes["delay_s"] * ~is_first
        scales[:, STATE] = sizes * ~is_first[:, None]
        scales[:, BURN] = sizes[:, 3:] * nodes["may_burn"][:, None]
        own_s = np.where(
            is_relaxed, nodes["delay_s"], np.minimum(nodes["delay_s"], nodes["scale_s"])
        )
        scales[is_first, DEPARTURE] = own_s[is_first]
        scales[:, PHASE] = nodes["scale_s"] * (is_first & is_relaxed)
        scales[lasts(nodes), PHASE] = 0.3 * self.destination.has_phase
        scales[:, _TIMES] *= is_free[:, None]
        return scales


def halves_of(nodes: Nodes, before: Floats, after: Floats) -> tuple[Floats, Floats, Floats]:
    """The states, starts and ends of all forward coasts, and then of all backward ones."""
    legs, times_s = np.flatnonzero(~lasts(nodes)), nodes["time_s"]
    middles_s = (times_s[legs] + times_s[legs + 1]) / 2
    starts_s = np.concatenate([times_s[legs], times_s[legs + 1]])
    return np.vstack([after[legs], before[legs + 1]]), starts_s, np.tile(middles_s, 2)


def _sizes(nodes: Nodes) -> Floats:
    """[n, 6]: a distance and a speed that are usual there."""
    return np.repeat(np.column_stack([nodes["reach_m"], nodes["reach_m"] / nodes["scale_s"]]), 3, 1)


def _gap_weights(nodes: Nodes) -> Floats:
    weights = np.ones((len(nodes), 7))
    weights[:, :3] = 1.0 / nodes["leg_scale_s"][:, None]
    weights[:, 6] = _WHOLE_FLIGHT_M_S / nodes["duration_s"] * np.isfinite(nodes["flight_s"][:, 1])
    return weights


def _limit_weights(nodes: Nodes) -> Floats:
    in_time = np.outer(_WHOLE_FLIGHT_M_S / nodes["duration_s"], _BELOW_AND_ABOVE)
    return np.column_stack([*[1.0 / nodes["scale_s"]] * 4, in_time, in_time])


def _lowest_m(states: Floats, gm: Floats, way: float) -> Floats:
    """The periapsis if that lies the given way in time, and else the present distance."""
    is_sinking = way * (states[:, :3] * states[:, 3:]).sum(axis=1) < 0
    return np.where(is_sinking, periapsis_m(states, gm), norm(states[:, :3]))


def _lowest_slopes(states: Floats, gm: Floats, way: float, nudges: Floats) -> Floats:
    return differences(lambda x, rows: _lowest_m(x, gm[rows], way)[:, None], states, nudges)


def _turned(velocities: Floats, changes: Floats, gains_m2_s2: Floats) -> Floats:
    """Changed so that the square of the speed changes to first order, plus a gain."""
    squares = (velocities * (velocities + 2.0 * changes)).sum(axis=1) + gains_m2_s2
    return np.asarray(unit(velocities + changes) * np.sqrt(squares)[:, None])
