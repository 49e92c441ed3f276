"""From a route of impulses to a transfer that this vessel can fly."""

from dataclasses import replace
from functools import cached_property

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.burns import MOST_DV_M_S, dv_available_m_s
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.planning.optimiser import Effort
from lagrange_tui.planning.transfers.allowance import allowance_m_s
from lagrange_tui.planning.transfers.finish import finish
from lagrange_tui.planning.transfers.flown import Course, Transfer
from lagrange_tui.planning.transfers.nodes import batch_of
from lagrange_tui.planning.transfers.refining import Found, Refiner, batch
from lagrange_tui.planning.transfers.splitting import split_departure
from lagrange_tui.planning.transfers.wording import route_name

MOST_TOTAL_DV_M_S = 20_000.0
"""Dearer paths exist for any limits, but are no answer for a vessel of unknown fuel."""


class Offers:
    def __init__(self, refiner: Refiner) -> None:
        self.refiner, self._problem = refiner, refiner.problem
        self._engine = self._problem.dynamics.snapshot.vessel.propulsion

    @cached_property
    def _course(self) -> Course:
        dynamics = self._problem.dynamics
        return Course(dynamics.snapshot, dynamics.end_s, dynamics.forces, self._problem.floors_m)

    def fly(self, found: Found) -> Transfer:
        """Raises `NoResultError` unless it is safe, arrives, and there is fuel for it."""
        self._require_affordable(found.cost_m_s)
        refiner = self.refiner
        if refiner.destination.has_phase:
            destination = refiner.destination.at_phase(float(found.nodes["phase"][-1]))
            refiner = Refiner(self._problem, destination)
            found = _best(refiner.polish([found], keeps_limits=True))
        if self._engine:
            refiner = Refiner(self._problem, refiner.destination, self._engine)
            found = _with_finite_burns(refiner, found, self._engine)
        transfer, nodes = finish(refiner.exact, self._course, found.nodes)
        self._require_affordable(transfer.total_dv_m_s)
        allowance = allowance_m_s(refiner.exact, nodes, transfer.burns)
        return replace(transfer, route=route_name(nodes), allowance_m_s=allowance)

    def _require_affordable(self, cost_m_s: float) -> None:
        engine = self._engine
        most_m_s = min(dv_available_m_s(engine), MOST_DV_M_S / 2) if engine else MOST_TOTAL_DV_M_S
        if cost_m_s > most_m_s:
            limit = "the fuel gives" if engine else "the search stops at"
            raise NoResultError(f"It takes {cost_m_s:,.0f} m/s, and {limit} {most_m_s:,.0f} m/s.")


def _with_finite_burns(refiner: Refiner, found: Found, engine: Propulsion) -> Found:
    chains, problem = [found.nodes], refiner.problem
    if problem.limits.flyby and problem.origin.is_parked:
        split = split_departure(found.nodes, engine, problem.dynamics.gm_of(problem.origin.host))
        chains += [] if split is None else [split]
    candidates = refiner.round(batch_of(chains), Effort(20, 3.0, 300.0, 0.05))
    if len(chains) > 1:
        candidates = refiner.round(batch(candidates), Effort(40, 0.5, 100.0, 0.02))
    return _best(refiner.settle(candidates))


def _best(candidates: list[Found]) -> Found:
    if not candidates:
        raise NoResultError("The burns do not converge.")
    return candidates[0]
