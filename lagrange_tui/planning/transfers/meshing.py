"""Where the nodes of a transfer go: at its burns, at each close pass, and evenly between."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Flags, Floats, Rows
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.sensitivity import sample_coasts
from lagrange_tui.planning.optimiser.problem import Nodes, firsts, lasts, owners
from lagrange_tui.planning.transfers.nodes import CENTRES, MOON, centre_states, nearest_centres
from lagrange_tui.planning.transfers.transcription import Transcription, halves_of
from lagrange_tui.units import DAY_S

_CLOSE_M = np.array([60e6, 20e6, 0.0])  # for each of CENTRES
_SHORTEST_SPACING_S = 1.5 * DAY_S  # nodes deep in a well would make the problem far from linear
_SAME_PASS = 2.0  # time scales
_SAME_BURN_S = 6 * 3600.0
_MOST_MARGIN_M, _MARGIN_SHARE = 3e3, 0.05


@dataclass(frozen=True)
class Mesher:
    transcription: Transcription
    floors_m: dict[Body, float]

    def __call__(self, nodes: Nodes, spacing: float = 1.0, least_m_s: float = 0.0) -> Nodes:
        """The same paths on new nodes, about `spacing` radians apart.

        Burns on the way that are under `least_m_s` are dropped, and so are chains that fail.
        """
        nodes = _in_order(nodes, least_m_s)
        points = self._points(nodes)
        if not len(points):
            return points
        is_kept = firsts(points) | lasts(points) | points["may_burn"]
        distances_m = self._distances_m(points)
        is_kept |= _is_new_pass(points, distances_m, is_kept)
        is_kept |= _is_between(points, is_kept, spacing)
        points["reach_m"] = distances_m.min(axis=1)
        points["leg_scale_s"][is_kept] = _leg_scales_s(points, np.flatnonzero(is_kept))
        return self._described(points[is_kept], distances_m[is_kept])

    def _points(self, nodes: Nodes) -> Nodes:
        """Many along each path, about Earth. They include the nodes."""
        centres, before, after = self.transcription.ends(nodes)
        legs, is_last = np.flatnonzero(~lasts(nodes)), lasts(nodes)
        halves = halves_of(nodes, centres + before, centres + after)
        samples = sample_coasts(self.transcription.dynamics, *halves, self.transcription.pace)
        sources = np.concatenate([legs, legs + 1])[samples.coasts]
        is_backward = samples.coasts >= len(legs)
        is_start = np.diff(samples.coasts, prepend=-1) != 0
        is_node = is_start & (~is_backward | is_last[sources])
        is_middle = (np.diff(samples.coasts, append=-1) != 0) & is_backward
        failed = nodes["candidate"][sources[~np.isfinite(samples.time_scales_s)]]
        is_sound = ~np.isin(nodes["candidate"], failed)[sources]
        rows = np.flatnonzero((is_node | ~(is_start | is_middle)) & is_sound)
        order = np.lexsort(
            [np.where(is_backward, -1, 1)[rows] * rows, (2 * sources - is_backward)[rows]]
        )
        rows = rows[order]
        points, is_node = nodes.take(sources[rows]), is_node[rows]
        points["time_s"], points["scale_s"] = samples.times_s[rows], samples.time_scales_s[rows]
        at_nodes = (centres + before)[sources[rows]]
        points["state"] = np.where(is_node[:, None], at_nodes, samples.states[rows])
        points["burn"] *= is_node[:, None]
        points["may_burn"] &= is_node
        points["is_timed"] &= is_node
        points["label"] *= is_node
        return points

    def _distances_m(self, points: Nodes) -> Floats:
        dynamics, positions = self.transcription.dynamics, points["state"][:, :3]
        bodies = (dynamics.track(body).states(points["time_s"])[:, :3] for body in CENTRES)
        return np.column_stack([norm(positions - body) for body in bodies])

    def _described(self, nodes: Nodes, distances_m: Floats) -> Nodes:
        dynamics, times_s = self.transcription.dynamics, nodes["time_s"]
        is_first, is_last, owner = firsts(nodes), lasts(nodes), owners(nodes)
        nodes["centre"] = centres = nearest_centres(dynamics, times_s, nodes["state"])
        nodes["state"] -= centre_states(dynamics, centres, times_s)
        nodes["is_close"] = distances_m[np.arange(len(nodes)), centres] < _CLOSE_M[centres]
        nodes["departure_s"] = times_s[is_first][owner]
        nodes["duration_s"] = np.maximum(times_s[is_last] - times_s[is_first], 60.0)[owner]
        ahead_s = np.where(is_last, np.inf, np.diff(times_s, append=0.0))
        nearest_s = np.minimum(ahead_s, np.where(is_first, np.inf, np.roll(ahead_s, 1)))
        least_s = np.minimum(nodes["scale_s"], nodes["duration_s"] / 4)
        nodes["delay_s"] = np.maximum(nearest_s / 2, least_s)
        self._set_floors(nodes, distances_m[:, MOON])
        return nodes

    def _set_floors(self, nodes: Nodes, from_moon_m: Floats) -> None:
        destination, is_first, is_last = self.transcription.destination, firsts(nodes), lasts(nodes)
        floors_m = np.zeros(len(CENTRES))
        for body, floor_m in self.floors_m.items():
            margin_m = min(_MOST_MARGIN_M, _MARGIN_SHARE * (floor_m - RADIUS_M[body]))
            floors_m[CENTRES.index(body)] = floor_m + margin_m
        floor_m = floors_m[nodes["centre"]]
        # A destination under the floor is reached on the way down, from the node before it.
        descends = is_last & (destination.lowest_m < floor_m + _MOST_MARGIN_M)
        leads_down = np.roll(descends, -1) & (nodes["centre"] == np.roll(nodes["centre"], -1))
        before_m = np.where(descends, destination.lowest_m - _MOST_MARGIN_M, floor_m)
        nodes["floors_m"] = np.column_stack(
            [before_m * ~is_first, floor_m * ~(is_last | leads_down)]
        )
        nodes["ceiling_m"] = np.inf
        if destination.perilune_m:
            lowest_m = np.minimum.reduceat(from_moon_m, np.flatnonzero(is_first))[owners(nodes)]
            is_pass = (from_moon_m == lowest_m) & (nodes["centre"] == MOON) & ~is_first
            nodes["floors_m"][is_pass] = nodes["ceiling_m"][is_pass] = destination.perilune_m
            nodes["is_close"] |= is_pass


def _in_order(nodes: Nodes, least_m_s: float) -> Nodes:
    """Without nodes that have overtaken others, and with burns made one where they crowd."""
    nodes = nodes.copy()
    is_inner, sizes_m_s = ~firsts(nodes) & ~lasts(nodes), norm(nodes["burn"])
    nodes["may_burn"] &= ~is_inner | (sizes_m_s >= least_m_s)
    nodes["burn"] *= nodes["may_burn"][:, None]
    ranks = np.where(is_inner, sizes_m_s, np.inf)
    while True:
        legs = np.flatnonzero(~lasts(nodes))
        lengths_s, burning = np.diff(nodes["time_s"])[legs], nodes["may_burn"]
        scales_s = np.minimum(nodes["scale_s"][legs], nodes["scale_s"][legs + 1])
        least_s = np.minimum(scales_s, _SAME_BURN_S) * (burning[legs] & burning[legs + 1])
        legs = legs[(lengths_s < least_s) & (np.minimum(ranks[legs], ranks[legs + 1]) < np.inf)]
        if not len(legs):
            return nodes
        is_later = ranks[legs + 1] < ranks[legs]
        dropped, kept = legs + is_later, legs + ~is_later
        nodes["burn"][kept] += nodes["burn"][dropped] * nodes["may_burn"][kept, None]
        nodes, ranks = np.delete(nodes, dropped), np.delete(ranks, dropped)


def _neighbours(is_kept: Flags) -> tuple[Rows, Rows]:
    """For each point, the kept one at or before it, and the one at or after."""
    kept = np.flatnonzero(is_kept)
    count = np.cumsum(is_kept)
    return kept[count - 1], kept[count - is_kept]


def _is_new_pass(points: Nodes, distances_m: Floats, is_kept: Flags) -> Flags:
    is_least = (distances_m < np.roll(distances_m, 1, 0)) & (
        distances_m <= np.roll(distances_m, -1, 0)
    )
    times_s, (earlier, later) = points["time_s"], _neighbours(is_kept)
    apart_s = np.minimum(times_s - times_s[earlier], times_s[later] - times_s)
    is_pass = (is_least & (distances_m < _CLOSE_M)).any(axis=1)
    return np.asarray(is_pass & (apart_s > _SAME_PASS * points["scale_s"]))


def _is_between(points: Nodes, is_kept: Flags, spacing: float) -> Flags:
    rates = 1.0 / np.maximum(points["scale_s"], _SHORTEST_SPACING_S)
    turned = np.cumsum(np.maximum(np.diff(points["time_s"], prepend=0.0), 0.0) * rates)
    earlier, later = _neighbours(is_kept)
    whole = np.maximum(turned[later] - turned[earlier], 1e-9)
    parts = np.floor((turned - turned[earlier]) / whole * np.maximum(np.round(whole / spacing), 1))
    return np.asarray(np.diff(parts, prepend=0.0) > 0)


def _leg_scales_s(points: Nodes, kept: Rows) -> Floats:
    """The time scale where the two halves of each leg meet, or the leg's length if that is less."""
    times_s, ends = points["time_s"], np.where(lasts(points)[kept], kept, np.roll(kept, -1))
    longest_s = np.maximum.reduceat(points["scale_s"], kept)
    lengths_s = np.where(ends == kept, np.inf, times_s[ends] - times_s[kept])
    flights_s = (times_s[lasts(points)] - times_s[firsts(points)])[owners(points)[kept]]
    least_s = np.minimum(points["scale_s"][kept], np.abs(flights_s) / 4) + 10.0
    return np.asarray(
        np.clip(np.minimum(lengths_s, flights_s), least_s, np.maximum(longest_s, least_s))
    )
