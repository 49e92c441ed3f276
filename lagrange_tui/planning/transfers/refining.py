"""Rounds of meshing and optimising, from soft to stiff, with fewer candidates in each."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.planning.destinations import Destination
from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Nodes, firsts, lasts
from lagrange_tui.planning.transfers.meshing import Mesher
from lagrange_tui.planning.transfers.nodes import batch_of, chains_of
from lagrange_tui.planning.transfers.problem import Problem
from lagrange_tui.planning.transfers.transcription import Transcription
from lagrange_tui.progress import Tick, no_tick, part_of

_BURN_PRICE_M_S = 0.7  # what a further burn must save, to be worth the pilot's trouble
_SLIGHTEST_M_S, _ESSENTIAL_M_S, _MOST_SMALL_BURNS = 0.1, 30.0, 4
_WIDEST_GAP = 10.0  # softnesses: a wider one will not close
_ROUGH_PACE = 0.4
_FREEING = Effort(20, 1.0, 100.0, 0.02)
_DESCENDING = (Effort(40, 0.5, 20.0, 0.005), Effort(40, 0.2, 20.0, 0.005))
_SETTLING = (Effort(20, 0.2, 100.0, 0.005), Effort(8, 0.03, 100.0, 0.005))


class Found(NamedTuple):
    cost_m_s: float
    nodes: Nodes

    @property
    def arrival_s(self) -> float:
        return float(self.nodes["time_s"][-1])


class Refiner:
    """With impulses, unless it is given an engine."""

    def __init__(
        self, problem: Problem, destination: Destination, engine: Propulsion | None = None
    ) -> None:
        self.problem, self.destination = problem, destination
        simple = problem.dynamics.simplified
        self.usual = Transcription(problem.origin, destination, simple, engine=engine)
        self.rough = replace(self.usual, pace=_ROUGH_PACE)
        self.exact = replace(self.usual, rounding_m_s=0.02)

    def round(
        self,
        nodes: Nodes,
        effort: Effort,
        tick: Tick = no_tick,
        transcription: Transcription | None = None,
        spacing: float = 1.0,
        *,
        least_m_s: float = 0.0,
        adds_burns: bool = False,
        widest_m_s: float = 1.0,
    ) -> list[Found]:
        """From the cheapest, without those that fail. Burns under `least_m_s` are dropped first."""
        transcription = transcription or self.usual
        if len(nodes):
            nodes = Mesher(transcription, self.problem.floors_m)(nodes, spacing, least_m_s)
        if not len(nodes):
            return []
        if adds_burns and self.problem.limits.flyby and self.destination.allows_more_burns:
            nodes["may_burn"] |= ~lasts(nodes)
        result = optimise(transcription, nodes, effort, tick)
        is_sound = result.widest_gaps < max(_WIDEST_GAP * effort.softness, widest_m_s)
        found = map(Found, result.costs.tolist(), chains_of(result.nodes))
        return by_cost(each for each, sound in zip(found, is_sound, strict=True) if sound)

    def polish(
        self,
        candidates: Sequence[Found],
        tick: Tick = no_tick,
        *,
        in_cell: bool = False,
        keeps_limits: bool = False,
    ) -> list[Found]:
        """Lets them go anywhere within the limits, and adds burns on the way where they pay.

        Every node may burn. The price of a burn's length then leaves most of them at zero, which
        does what primer vector theory (Lawden, 1963) does by hand.
        """
        nodes = batch(candidates)
        if not keeps_limits:
            nodes = self.problem.limit(nodes, self.problem.cells_of(nodes) if in_cell else None)
        found = self.round(nodes, _FREEING, part_of(tick, 0.0, 0.4), adds_burns=True, widest_m_s=50)
        for number, effort in enumerate(_DESCENDING):
            kept = found if in_cell else distinct(found, max(len(found) // 3, 3))
            part = part_of(tick, 0.4 + 0.2 * number, 0.2)
            found = self.round(batch(kept), effort, part, least_m_s=_SLIGHTEST_M_S, adds_burns=True)
        return self.settle(found, part_of(tick, 0.8, 0.2))

    def settle(self, candidates: Sequence[Found], tick: Tick = no_tick) -> list[Found]:
        """With no more burns than pay, and leaving on a true revolution. The best come first."""
        chains = (self._on_a_revolution(found.nodes) for found in candidates)
        nodes = batch_of(choice for chain in chains for choice in _with_fewer_burns(chain))
        found = self.round(nodes, _SETTLING[0], tick, self.exact, widest_m_s=10.0)
        found = self.round(
            batch(found), _SETTLING[1], no_tick, self.exact, least_m_s=_SLIGHTEST_M_S / 2
        )
        return sorted(found, key=lambda f: f.cost_m_s + _BURN_PRICE_M_S * f.nodes["may_burn"].sum())

    def cheapest_in_each_cell(self, candidates: Iterable[Found]) -> dict[int, Found]:
        cells: dict[int, Found] = {}
        ranked = by_cost(candidates)
        for cell, found in zip(self.problem.cells_of(batch(ranked)).tolist(), ranked, strict=True):
            cells.setdefault(cell, found)
        return cells

    def _on_a_revolution(self, chain: Nodes) -> Nodes:
        chain = chain.copy()
        if (first := chain[:1])["is_relaxed"][0]:
            times = (first["time_s"], first["phase"], first["window_s"])
            first["time_s"] = first["phase"] = self.problem.origin.nearest_passes_s(*times)
            first["is_relaxed"] = False
            departure = self.usual.departures(first, first["time_s"], first["phase"])
            first["state"], first["burn"] = departure[:, :6], departure[:, 6:]
        return chain


def batch(candidates: Iterable[Found]) -> Nodes:
    return batch_of(found.nodes for found in candidates)


def by_cost(candidates: Iterable[Found]) -> list[Found]:
    return sorted(candidates, key=lambda found: found.cost_m_s)


def distinct(candidates: Iterable[Found], count: int) -> list[Found]:
    """The first few that are not the same route."""
    kept: list[Found] = []
    for found in candidates:
        ends_s, near_s = found.nodes["time_s"][[0, -1]], 0.01 * found.nodes["duration_s"][0]
        if all(np.abs(other.nodes["time_s"][[0, -1]] - ends_s).max() > near_s for other in kept):
            kept.append(found)
        if len(kept) == count:
            break
    return kept


def _with_fewer_burns(chain: Nodes) -> list[Nodes]:
    """With its largest burns on the way, then without the smallest of those, and so on."""
    sizes_m_s = norm(chain["burn"]) * ~(firsts(chain) | lasts(chain))
    ranked, essential = np.argsort(-sizes_m_s), int((sizes_m_s > _ESSENTIAL_M_S).sum())
    most = min(int((sizes_m_s > _SLIGHTEST_M_S).sum()), essential + _MOST_SMALL_BURNS)
    choices = []
    for count in range(most, max(essential, most - 3) - 1, -1):
        choices.append(choice := chain.copy())
        choice["may_burn"][1:-1] = False
        choice["may_burn"][ranked[:count]] = True
    return choices
