"""The search for a transfer: the usual routes first, and then whatever wider limits allow.

A wider search holds the whole of the usual one, so it can only be cheaper.
"""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.targets import Target
from lagrange_tui.planning.destinations import Destination
from lagrange_tui.planning.transfers.flown import Transfer
from lagrange_tui.planning.transfers.limits import Limits, default_limits
from lagrange_tui.planning.transfers.offers import Offers
from lagrange_tui.planning.transfers.problem import COLUMNS, ROWS, Problem
from lagrange_tui.planning.transfers.refining import Found, Refiner, by_cost, distinct
from lagrange_tui.planning.transfers.seeds import Seed, Seeder
from lagrange_tui.planning.transfers.shots import SLOW_S
from lagrange_tui.planning.transfers.survey import PATIENT, promising, survey
from lagrange_tui.progress import Progress, Tick, no_progress, no_tick, part_of
from lagrange_tui.units import DAY_S, format_duration

_POLISHED = 24
_FIRST_TRIED, _FIRST_SHARE = 10, 0.25
_FALLBACK_RANKS = (6, 10, 16, 25, 40, 60, 90, 140, 200, 300, 450)
# The list offers the soonest arrival at each of these prices, as shares of the cheapest.
_PRICES = (1.005, 1.02, 1.06, 1.15, 1.4)
_SLOW_SEARCH_WEIGHT = 4.0
_ROUGH_GAP_M_S = 5000.0


@dataclass(frozen=True, eq=False)
class CostMap:
    """The least dV that one stage of the search found for each departure and flight time."""

    problem: Problem
    _offers: Offers
    _cells: dict[int, Found]

    @property
    def total_dv_m_s(self) -> Floats:
        """[departure, flight], with impulses; NaN for none."""
        costs_m_s = np.full(COLUMNS * ROWS, np.nan)
        costs_m_s[list(self._cells)] = [found.cost_m_s for found in self._cells.values()]
        return costs_m_s.reshape(COLUMNS, ROWS)

    @property
    def has_routes(self) -> bool:
        return bool(self._cells)

    def holds(self, transfer: Transfer) -> bool:
        limits, slack_s = self.problem.limits, self.problem.flight_edges_s[0] / 2
        return (
            transfer.departure_s <= limits.window_s
            and transfer.flight_s <= limits.longest_s + slack_s
        )

    def transfer_in(self, column: int, row: int) -> Transfer:
        """The verified transfer of one cell."""
        found = self._cells.get(column * ROWS + row)
        polished = self._offers.refiner.polish([found] if found else [], in_cell=True)
        if not polished:
            raise NoResultError("No transfer was found with that departure and flight time.")
        return self._offers.fly(polished[0])


@dataclass(frozen=True, eq=False)
class Search:
    """The verified choices, and the maps that they came from."""

    options: tuple[Transfer, ...]
    """From the cheapest to the soonest to arrive."""
    maps: tuple[CostMap, ...]
    """From the narrowest limits to the widest. There is none before the first survey ends."""
    snapshot: Snapshot
    limits: Limits

    @property
    def cheapest(self) -> Transfer:
        return self.options[0]

    def map_of(self, transfer: Transfer) -> CostMap | None:
        return next((each for each in self.maps if each.holds(transfer) and each.has_routes), None)

    @property
    def limits_reached(self) -> tuple[str, ...]:
        """Those that the cheapest route sits on: "window", "longest" or "safe_altitude"."""
        best, limits = self.cheapest, self.limits
        floors_m = limits.safe_altitudes_m(self.snapshot)
        reached = {
            "window": best.departure_s > 0.994 * limits.window_s,
            "longest": best.flight_s > 0.999 * limits.longest_s,
            "safe_altitude": any(
                0 <= best.lowest_altitude_m[b] - m < 5e3 for b, m in floors_m.items()
            ),
        }
        return tuple(name for name, is_reached in reached.items() if is_reached)


def solve(
    snapshot: Snapshot,
    target: Target,
    limits: Limits | None = None,
    forces: Forces | None = None,
    progress: Progress = no_progress,
    found: Callable[[Search], None] | None = None,
) -> Search:
    """Finds transfers to the target. The same input gives the same answer.

    `found` hears the search so far whenever it grows. Raises `NoResultError`, naming the limit to
    relax, where there is no transfer.
    """
    snapshot.vessel.require_in_flight()
    progress(0.0, "Following the vessel and the target")
    usual = default_limits(target, snapshot)
    search, reasons = Search((), (), snapshot, limits or usual), list[str]()

    def add(transfers: Iterable[Transfer], *maps: CostMap) -> None:
        nonlocal search
        search = replace(
            search, options=_worth_listing([*search.options, *transfers]), maps=search.maps + maps
        )
        if found and search.options:
            found(search)

    stages = list(_stages(snapshot, target, usual, search.limits, forces or Forces()))
    weights = [_SLOW_SEARCH_WEIGHT if p.limits.longest_s > SLOW_S else 1.0 for p, _ in stages]
    for number, (problem, destination) in enumerate(stages):
        start, share = sum(weights[:number]) / sum(weights), weights[number] / sum(weights)
        stage = _Stage(problem, destination, reasons, _part_of_progress(progress, start, share))
        with np.errstate(all="ignore"):
            stage.run(
                add,
                is_first=number == 0,
                to_beat_m_s=search.cheapest.total_dv_m_s if search.options else np.inf,
            )
    if not search.options:
        raise NoResultError(_explain(target, search.limits, usual, reasons))
    return search


def _part_of_progress(progress: Progress, start: float, share: float) -> Progress:
    return lambda done, words: progress(start + share * done, words)


def _stages(
    snapshot: Snapshot, target: Target, usual: Limits, limits: Limits, forces: Forces
) -> Iterator[tuple[Problem, Destination]]:
    """The usual limits, then each limit widened alone, and then both."""
    short = replace(limits, longest_s=min(limits.longest_s, usual.longest_s))
    narrow = replace(short, window_s=min(limits.window_s, usual.window_s))
    soon = replace(limits, window_s=narrow.window_s)
    if limits.longest_s > SLOW_S:  # too long a search to make twice
        soon = narrow
    for each in dict.fromkeys([narrow, short, soon, limits]):
        problem = Problem(snapshot, target, each, forces)
        anywhere = problem.destination.at_any_phase()
        if each == narrow or anywhere is None:
            yield problem, problem.destination
        if anywhere:
            yield problem, anywhere


class _Stage:
    """One survey, and the routes that it gives."""

    def __init__(
        self, problem: Problem, destination: Destination, reasons: list[str], progress: Progress
    ) -> None:
        self._problem, self._destination = problem, destination
        self._reasons, self._progress = reasons, progress
        self._refiner = Refiner(problem, destination)
        self._offers = Offers(self._refiner)

    def _tick(self, start: float, end: float, activity: str) -> Tick:
        return part_of(lambda done: self._progress(done, activity), start, end - start)

    def run(self, add: Callable[..., None], is_first: bool, to_beat_m_s: float) -> None:
        refiner, is_slow = self._refiner, self._problem.limits.longest_s > SLOW_S
        kind = (
            "slow routes"
            if is_slow
            else "other places on the orbit"
            if self._destination.has_phase
            else "routes"
        )
        seeder = Seeder(self._problem, self._destination)
        seeds = [] if self._destination.has_phase or (is_slow and not is_first) else seeder.conics()
        if is_first:
            add(self._something_usable(seeds or seeder.pairs(no_tick, _FIRST_SHARE)))
        seeds += seeder.pairs(self._tick(0.02, 0.25, f"Trying {kind} from both ends"))
        cells = survey(refiner, seeds, self._tick(0.25, 0.7, f"Surveying {kind}"))
        if is_slow and not cells:  # across the Sun's whole orbit, shots seldom come near each other
            tick = self._tick(0.7, 0.7, "Trying rougher guesses")
            seeds = Seeder(self._problem, self._destination, _ROUGH_GAP_M_S).pairs(tick)
            cells = survey(refiner, seeds, tick, first=PATIENT)
        best = refiner.polish(
            promising(cells, _POLISHED), self._tick(0.7, 0.88, "Refining the best")
        )
        cells = refiner.cheapest_in_each_cell([*cells.values(), *best])

        # Should the cheapest fail for this engine, the dearer ones of the map may still work.
        ranked, tick = by_cost(cells.values()), self._tick(0.88, 1.0, "Verifying")
        tick(0.0)
        options = self._first_that_flies(
            [f for f in distinct(best, 4) if f.cost_m_s < to_beat_m_s - 0.5], self._reasons
        )
        for rank in _FALLBACK_RANKS if not options and to_beat_m_s == np.inf else ():
            tick(0.1)
            if options := self._first_that_flies(
                refiner.polish(ranked[rank : rank + 1], in_cell=True), self._reasons
            ):
                break
        add(options, CostMap(self._problem, self._offers, cells))
        if options and not self._destination.has_phase:
            add(self._sooner(ranked, options[0], to_beat_m_s, tick))

    def _something_usable(self, seeds: Sequence[Seed]) -> list[Transfer]:
        """So that the pilot has a route while the search goes on."""
        likeliest = sorted(seeds, key=lambda seed: seed.score_m_s)[:_FIRST_TRIED]
        found = list(survey(self._refiner, likeliest, spreads=0).values())
        return self._first_that_flies(self._refiner.settle(found[:2]), [])

    def _first_that_flies(self, candidates: Sequence[Found], reasons: list[str]) -> list[Transfer]:
        for found in candidates:
            try:
                return [self._offers.fly(found)]
            except NoResultError as error:
                reasons.append(str(error))
        return []

    def _sooner(
        self, ranked: Sequence[Found], cheapest: Transfer, to_beat_m_s: float, tick: Tick
    ) -> Iterator[Transfer]:
        least_m_s, soonest_s = ranked[0].cost_m_s, cheapest.arrival_s
        chosen = {}
        for most_m_s in (min(price * least_m_s, to_beat_m_s) for price in _PRICES):
            if affordable := [cell for cell in ranked if cell.cost_m_s <= most_m_s]:
                found = min(affordable, key=lambda cell: cell.arrival_s)
                chosen[id(found)] = found
        polished = self._refiner.polish(
            list(chosen.values()), part_of(tick, 0.2, 0.3), in_cell=True
        )
        for done, found in enumerate(polished):
            tick(0.5 + 0.5 * done / len(polished))
            if found.arrival_s < soonest_s - self._problem.flight_edges_s[0] / 2:
                with contextlib.suppress(NoResultError):
                    yield self._offers.fly(found)
                    soonest_s = found.arrival_s


def _worth_listing(transfers: Iterable[Transfer]) -> tuple[Transfer, ...]:
    """Each dearer one arrives notably sooner."""
    options: list[Transfer] = []
    for transfer in sorted(transfers, key=lambda each: each.total_dv_m_s):
        if not options or transfer.arrival_s < options[-1].arrival_s - 0.03 * options[-1].flight_s:
            options.append(transfer)
    return tuple(options)


def _explain(target: Target, limits: Limits, usual: Limits, reasons: Sequence[str]) -> str:
    if limits.longest_s < usual.longest_s:
        advice = f"Allow a longer flight, such as {usual.longest_s / DAY_S:.4g}d."
    elif limits.window_s < usual.window_s:
        advice = f"Allow a wider departure window, such as {usual.window_s / DAY_S:.3g}d."
    elif limits.safe_altitude_m:
        advice = "Lower the safe altitude, or allow a wider window and a longer flight."
    else:
        advice = "Allow a wider departure window and a longer flight."
    reason = f"The best path found fails. {reasons[0]}" if reasons else "No safe path reaches it."
    return (
        f"No transfer to {target.title} that leaves within"
        f" {format_duration(limits.window_s)} and flies at most"
        f" {format_duration(limits.longest_s)}. {reason} {advice}"
    )
