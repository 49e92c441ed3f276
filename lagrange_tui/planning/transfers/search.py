"""The search for a transfer: survey every cell, polish the best, and fly what is offered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import MOST_DV_M_S, dv_available_m_s
from lagrange_tui.physics.fleet import EXACT, SURVEY
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS, LagrangePoint
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Pair, Target, VesselTarget
from lagrange_tui.planning.transfers.finish import finish
from lagrange_tui.planning.transfers.flown import Transfer
from lagrange_tui.planning.transfers.limits import Limits, default_limits
from lagrange_tui.planning.transfers.optimiser import optimise
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS, Problem
from lagrange_tui.planning.transfers.routes import DEPARTURE, FLIGHT, Direct, Flyby
from lagrange_tui.planning.transfers.seeds import (
    Tick,
    conic_seeds,
    fan_seeds,
    flyby_seeds,
    neighbour_seeds,
)
from lagrange_tui.progress import Progress, no_progress
from lagrange_tui.units import DAY_S, format_duration

MOST_TOTAL_DV_M_S = 20_000.0
"""Dearer paths exist for any limits, but are no answer for a vessel of unknown fuel."""
_SPREADS, _SPREAD_PRICE = 6, 1.15
_POLISHED = 24
_FALLBACK_RANKS = (6, 10, 16, 25, 40, 60, 90, 140, 200, 300, 450)
# The list offers the soonest arrival at each of these prices, as shares of the cheapest.
_PRICES = (1.005, 1.02, 1.06, 1.15, 1.4)
_SURVEY_TOLERANCE, _POLISH_TOLERANCE = 2e-5, 1e-7  # as shares of the distance to the target


class _Found(NamedTuple):
    cost_m_s: float
    route: Direct
    row: Floats

    @property
    def arrival_s(self) -> float:
        return float(self.row[DEPARTURE] + self.row[FLIGHT])


@dataclass(frozen=True, eq=False)
class Search:
    """The verified choices, and the map that they came from."""

    options: tuple[Transfer, ...]
    """From the cheapest to the soonest to arrive."""
    problem: Problem
    _cells: dict[int, _Found]

    @property
    def cheapest(self) -> Transfer:
        return self.options[0]

    @property
    def total_dv_m_s(self) -> Floats:
        """The least found in each [departure, flight] cell, with impulses; NaN for none."""
        costs_m_s = np.full(COLUMNS * ROWS, np.nan)
        costs_m_s[list(self._cells)] = [found.cost_m_s for found in self._cells.values()]
        return costs_m_s.reshape(COLUMNS, ROWS)

    def transfer_in(self, column: int, row: int) -> Transfer:
        """The verified transfer of one cell of the map."""
        found = self._cells.get(column * ROWS + row)
        polished = _polish([found], in_cell=True) if found else []
        if not polished:
            raise NoResultError("No transfer was found with that departure and flight time.")
        return _fly(polished[0])


def solve(
    snapshot: Snapshot,
    target: Target,
    limits: Limits | None = None,
    forces: Forces | None = None,
    progress: Progress = no_progress,
) -> Search:
    """Finds transfers that end at rest on the target. The same input gives the same answer.

    Raises `NoResultError`, naming the limit to relax, where there is none.
    """

    def stage(start: float, end: float, activity: str) -> Tick:
        return lambda share: progress(start + share * (end - start), activity)

    progress(0.0, "Following the vessel and the target")
    limits = limits or default_limits(target, snapshot)
    problem = Problem(snapshot, target, limits, forces or Forces())
    has_flyby = _flyby_can_help(problem)
    split = 0.4 if has_flyby else 0.8
    seeds = [
        conic_seeds(problem, stage(0.0, 0.2 * split, "Trying conics")),
        fan_seeds(problem, stage(0.2 * split, 0.4 * split, "Trying a fan of burns")),
    ]
    direct = Direct(problem, SURVEY)
    found = _survey(direct, np.vstack(seeds), stage(0.4 * split, split, "Surveying direct routes"))
    if has_flyby:
        flyby = Flyby(problem, SURVEY)
        rows = flyby_seeds(flyby, stage(split, 0.5, "Trying lunar flybys"))
        found += _survey(flyby, rows, stage(0.5, 0.8, "Surveying lunar flybys"))

    cells = _cheapest_in_each_cell(problem, found)
    best = _polish(_promising(cells), tick=stage(0.8, 0.9, "Refining the best"))
    cells = _cheapest_in_each_cell(problem, [*cells.values(), *best])
    options = _offer(problem, best, list(cells.values()), stage(0.9, 1.0, "Verifying"))
    return Search(options, problem, cells)


def _flyby_can_help(problem: Problem) -> bool:
    target = problem.target
    is_orbit = not isinstance(target, LagrangePoint | VesselTarget)
    near_moon = target == POINTS["EML2"] or (is_orbit and target.pair is Pair.EARTH_MOON)
    return problem.limits.flyby and near_moon and problem.host is Body.EARTH and problem.starts_deep


def _optimise(
    route: Direct, seeds: Floats, in_cell: bool, tolerance: float, descents: int, tick: Tick
) -> list[_Found]:
    if not len(seeds):
        return []
    problem = route.problem
    lower, upper = (np.tile(bound, (len(seeds), 1)) for bound in route.bounds())
    if in_cell:
        column, row = np.divmod(problem.cell_of(seeds[:, DEPARTURE], seeds[:, FLIGHT]), ROWS)
        for bound, side, inward_s in ((lower, 0, 1e-3), (upper, 1, -1e-3)):
            bound[:, DEPARTURE] = problem.departure_edges_s[column + side] + inward_s
            bound[:, FLIGHT] = problem.flight_edges_s[row + side] + inward_s
    result = optimise(route, seeds, (lower, upper), tolerance * problem.distance_m, descents, tick)
    pairs = zip(result.cost_m_s.tolist(), result.variables, strict=True)
    return [_Found(cost_m_s, route, row) for cost_m_s, row in pairs if cost_m_s < np.inf]


def _survey(route: Direct, seeds: Floats, tick: Tick) -> list[_Found]:
    """Optimises the seeds, then lets the cheap ones spread to cells that lack as good a one."""
    cells: dict[int, _Found] = {}
    for spread in range(_SPREADS + 1):
        start, share = (0.6 + 0.4 * (spread - 1) / _SPREADS, 0.4 / _SPREADS) if spread else (0, 0.6)
        part = partial(_part, tick, start, share)
        fresh = _optimise(route, seeds, True, _SURVEY_TOLERANCE, 4, part)
        before, cells = cells, _cheapest_in_each_cell(route.problem, [*cells.values(), *fresh])
        gains = [c for c in cells if c not in before or _clearly_beats(cells[c], before[c])]
        seeds = neighbour_seeds(route.problem, _spreading(cells, gains))
    return list(cells.values())


def _part(tick: Tick, start: float, share: float, done: float) -> None:
    tick(start + share * done)


def _clearly_beats(found: _Found, other: _Found) -> bool:
    return found.cost_m_s < 0.99 * other.cost_m_s


def _spreading(cells: dict[int, _Found], sources: Iterable[int]) -> dict[int, Floats]:
    """For each cell that is empty or much dearer, the variables of its cheapest neighbour."""
    least_m_s = min((found.cost_m_s for found in cells.values()), default=0.0)
    offers: dict[int, Floats] = {}
    for source in sources:
        if cells[source].cost_m_s <= _SPREAD_PRICE * least_m_s:
            for cell in _neighbours(source):
                if cell not in cells or _clearly_beats(cells[source], cells[cell]):
                    offers.setdefault(cell, cells[source].row)
    return offers


def _neighbours(cell: int) -> list[int]:
    column, row = divmod(cell, ROWS)
    places = [(column, row - 1), (column, row + 1), (column - 1, row), (column + 1, row)]
    return [c * ROWS + r for c, r in places if 0 <= c < COLUMNS and 0 <= r < ROWS]


def _polish(
    candidates: Sequence[_Found], *, in_cell: bool = False, tick: Tick = lambda _: None
) -> list[_Found]:
    polished = []
    for route in dict.fromkeys(found.route for found in candidates):
        seeds = np.array([found.row for found in candidates if found.route == route])
        exact = replace(route, accuracy=EXACT)
        polished += _optimise(exact, seeds, in_cell, _POLISH_TOLERANCE, 60, tick)
    return _by_cost(polished)


def _by_cost(candidates: Iterable[_Found]) -> list[_Found]:
    return sorted(candidates, key=lambda found: found.cost_m_s)


def _cheapest_in_each_cell(problem: Problem, candidates: Iterable[_Found]) -> dict[int, _Found]:
    cells: dict[int, _Found] = {}
    ranked = _by_cost(candidates)
    times_s = np.array([found.row[:2] for found in ranked]).reshape(-1, 2)
    for cell, found in zip(problem.cell_of(*times_s.T).tolist(), ranked, strict=True):
        cells.setdefault(cell, found)
    return cells


def _promising(cells: dict[int, _Found]) -> list[_Found]:
    """The cheapest cells, and the cheapest of those that beat their neighbours."""
    order = list(cells)
    valleys = [
        cell
        for cell in order
        if all(cells[n].cost_m_s >= cells[cell].cost_m_s for n in _neighbours(cell) if n in cells)
    ]
    chosen = list(dict.fromkeys(valleys[: _POLISHED // 2] + order))[:_POLISHED]
    return [cells[cell] for cell in chosen]


def _fly(found: _Found) -> Transfer:
    problem = found.route.problem
    _require_affordable(problem, found.cost_m_s)
    transfer = finish(problem, found.route.impulses(found.row))
    _require_affordable(problem, transfer.total_dv_m_s)
    return transfer


def _require_affordable(problem: Problem, cost_m_s: float) -> None:
    engine = problem.dynamics.snapshot.vessel.propulsion
    most_m_s = min(dv_available_m_s(engine), MOST_DV_M_S / 2) if engine else MOST_TOTAL_DV_M_S
    if cost_m_s > most_m_s:
        limit = "the fuel gives" if engine else "the search stops at"
        raise NoResultError(f"It takes {cost_m_s:,.0f} m/s, and {limit} {most_m_s:,.0f} m/s.")


def _offer(
    problem: Problem, best: Sequence[_Found], cells: Sequence[_Found], tick: Tick
) -> tuple[Transfer, ...]:
    options: list[Transfer] = []
    reasons: list[str] = []
    # Should the cheapest fail for this engine, the dearer ones of the map may still work.
    ranked = _by_cost(cells)
    for found in [*best[:4], *(ranked[rank] for rank in _FALLBACK_RANKS if rank < len(ranked))]:
        tick(0.0)
        try:
            options.append(_fly(found))
            break
        except NoResultError as error:
            reasons.append(str(error))
    if not options:
        raise NoResultError(_explain(problem, reasons))

    sooner = [
        min(affordable, key=lambda candidate: candidate.arrival_s)
        for price in _PRICES
        if (affordable := [cell for cell in cells if cell.cost_m_s <= price * found.cost_m_s])
    ]
    for done, candidate in enumerate(_polish(sooner, in_cell=True, tick=lambda _: tick(0.2))):
        tick(0.2 + 0.8 * done / len(sooner))
        if candidate.arrival_s < options[-1].arrival_s - problem.flight_edges_s[0] / 2:
            try:
                options.append(_fly(candidate))
            except NoResultError:
                continue
    # A sooner one can turn out cheaper once the engine flies it, which leaves the first no merit.
    return tuple(
        option
        for index, option in enumerate(options)
        if all(option.total_dv_m_s < later.total_dv_m_s for later in options[index + 1 :])
    )


def _explain(problem: Problem, reasons: Sequence[str]) -> str:
    limits = problem.limits
    usual = default_limits(problem.target, problem.dynamics.snapshot)
    if limits.longest_s < usual.longest_s:
        advice = f"Allow a longer flight, such as {usual.longest_s / DAY_S:g}d."
    elif limits.window_s < usual.window_s:
        advice = f"Allow a wider departure window, such as {usual.window_s / DAY_S:g}d."
    elif limits.safe_altitude_m:
        advice = "Lower the safe altitude, or allow a wider window and a longer flight."
    else:
        advice = "Allow a wider departure window and a longer flight."
    reason = f"The best path found fails. {reasons[0]}" if reasons else "No safe path reaches it."
    return (
        f"No transfer to {problem.target.title} that leaves within"
        f" {format_duration(limits.window_s)} and flies at most"
        f" {format_duration(limits.longest_s)}. {reason} {advice}"
    )
