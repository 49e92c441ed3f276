"""The map: the cheapest route found for each cell of departure time and flight time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from lagrange_tui.planning.optimiser import Effort
from lagrange_tui.planning.optimiser.problem import Nodes
from lagrange_tui.planning.transfers.nodes import batch_of
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS
from lagrange_tui.planning.transfers.refining import Found, Refiner, batch
from lagrange_tui.planning.transfers.seeds import Seed
from lagrange_tui.planning.transfers.shots import SLOW_S
from lagrange_tui.progress import Tick, no_tick, part_of

_MOST_NODES, _MOST_SLOW_NODES = 1200, 2500  # on the way, in the seeds that are tried
_MOST_SPREAD = 80
_SPREAD_PRICE = 1.15
_FIRST = Effort(5, 5.0, 100.0, 3.0, corrections=1, less_damping=4.0)
PATIENT = replace(_FIRST, steps=30)
_SECOND = Effort(6, 2.0, 60.0, 1.0, corrections=1)
_SPACING = 1.7


def survey(
    refiner: Refiner,
    seeds: Iterable[Seed],
    tick: Tick = no_tick,
    spreads: int = 1,
    first: Effort = _FIRST,
) -> dict[int, Found]:
    """From the cheapest cell. Cheap routes also spread to cells that lack as good a one."""
    ranked = sorted(seeds, key=lambda seed: seed.score_m_s)
    inner = np.array([len(seed.nodes) - 2 for seed in ranked])
    is_slow = refiner.problem.limits.longest_s > SLOW_S
    is_tried = (np.cumsum(inner) < (_MOST_SLOW_NODES if is_slow else _MOST_NODES)) | (inner == 0)
    offers = [(seed.cell, seed.nodes) for seed in compress(ranked, is_tried)]
    cells = refiner.cheapest_in_each_cell(
        _in_cells(refiner, offers, part_of(tick, 0.0, 0.8), first)
    )
    for spread in range(spreads):
        part = part_of(tick, 0.8 + 0.2 * spread / spreads, 0.2 / spreads)
        fresh = _in_cells(refiner, list(_spreading(cells).items()), part, _FIRST)
        cells = refiner.cheapest_in_each_cell([*cells.values(), *fresh])
    return cells


def promising(cells: dict[int, Found], count: int) -> list[Found]:
    """The cheapest cells, and the cheapest of those that beat their neighbours."""
    valleys = [
        cell
        for cell in cells
        if all(cells[n].cost_m_s >= cells[cell].cost_m_s for n in _neighbours(cell) if n in cells)
    ]
    return [cells[cell] for cell in list(dict.fromkeys([*valleys[: count // 2], *cells]))[:count]]


def _in_cells(
    refiner: Refiner, offers: Sequence[tuple[int, Nodes]], tick: Tick, first: Effort
) -> list[Found]:
    cells = np.array([cell for cell, _ in offers], dtype=np.intp)
    nodes = refiner.problem.limit(batch_of(chain for _, chain in offers), cells)
    rough = refiner.rough
    found = refiner.round(nodes, first, part_of(tick, 0.0, 0.5), rough, _SPACING, widest_m_s=300.0)
    # New nodes catch a path that has since strayed into a body.
    best = refiner.cheapest_in_each_cell(found).values()
    return refiner.round(batch(best), _SECOND, part_of(tick, 0.5, 0.5), rough, _SPACING)


def _spreading(cells: dict[int, Found]) -> dict[int, Nodes]:
    """For each cell that is empty or much dearer, its cheapest neighbour."""
    least_m_s = min((found.cost_m_s for found in cells.values()), default=0.0)
    offers: dict[int, Nodes] = {}
    for source, found in cells.items():
        for cell in _neighbours(source) if found.cost_m_s <= _SPREAD_PRICE * least_m_s else ():
            if cell not in cells or found.cost_m_s < 0.97 * cells[cell].cost_m_s:
                offers.setdefault(cell, found.nodes)
    return dict(list(offers.items())[:_MOST_SPREAD])


def _neighbours(cell: int) -> list[int]:
    column, row = divmod(cell, ROWS)
    places = [(column, row - 1), (column, row + 1), (column - 1, row), (column + 1, row)]
    return [c * ROWS + r for c, r in places if 0 <= c < COLUMNS and 0 <= r < ROWS]
