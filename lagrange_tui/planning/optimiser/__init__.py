"""The one optimiser: sparse multiple shooting, for many candidates at once.

It minimises the price of the burns, plus the squares of the gaps and of any excess over a limit,
divided by twice the `softness` (a quadratic penalty: Nocedal and Wright, Numerical Optimization,
17.1). A soft problem converges from a poor guess, and a stiff one is exact. The steps are
Levenberg's (1944) and Marquardt's (1963), with second-order corrections (Fletcher, 1982), which
let them follow a curved valley.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lagrange_tui.physics.arrays import Flags, Floats
from lagrange_tui.physics.frames import norm
from lagrange_tui.planning.optimiser.problem import (
    Nodes,
    Problem,
    Slopes,
    Values,
    firsts,
    owners,
    rows_of,
)
from lagrange_tui.planning.optimiser.subproblem import best_steps
from lagrange_tui.progress import Tick, no_tick

_MORE_DAMPING = 5.0
_SETTLED = 1e-3  # of a step, which more reweighting would hardly change
_MOST_REFUSALS, _MOST_IDLE_STEPS = 6, 1


@dataclass(frozen=True)
class Effort:
    steps: int
    softness: float
    """A gap ends at about this size, in the unit of the values."""
    damping: float
    """What it costs at first to move every variable by its scale."""
    worthwhile: float = 0.0
    """A candidate is finished when its steps gain less than this."""
    reweightings: int = 2
    corrections: int = 2
    less_damping: float = 3.0
    least_damping: float = 1e-9
    """A candidate is finished, too, when its damping has fallen to this."""
    least_step: float = 0.0
    """Or when it has taken a step under this share of the scales, which needs no second."""


class Result(NamedTuple):
    """All but `nodes` have a row for each chain."""

    nodes: Nodes
    costs: Floats
    """An estimate for when the gaps are closed. It is infinite for a chain that cannot be flown."""
    widest_gaps: Floats


def optimise(problem: Problem, nodes: Nodes, effort: Effort, tick: Tick = no_tick) -> Result:
    """`tick` hears the share done, and may raise to cancel."""
    with np.errstate(all="ignore"):  # wild trials overflow, and are refused as NaN
        nodes = nodes.copy()
        values, owner, starts = problem.values(nodes), owners(nodes), np.flatnonzero(firsts(nodes))
        merits = _merits(nodes, values, effort.softness)
        dampings, (refusals, idle) = (
            np.full(len(starts), effort.damping),
            np.zeros((2, len(starts))),
        )
        active: Flags = np.isfinite(merits)
        for done in range(effort.steps):
            tick(done / effort.steps)
            if not active.any():
                break
            rows = np.flatnonzero(active[owner])
            now = Values(*(part[rows] for part in values))
            trial, found, sizes = _try_step(
                problem, rows_of(nodes, rows), now, dampings[owner[rows]], effort
            )
            gains = np.full(len(starts), -np.inf)
            gains[active] = merits[active] - _merits(trial, found, effort.softness)
            better = gains > 0.0
            taken = better[owner[rows]]
            for kept, new in zip((nodes, *values), (trial, *found), strict=True):
                kept[rows[taken]] = new[taken]
            merits[better] -= gains[better]
            dampings *= np.where(better, 1.0 / effort.less_damping, _MORE_DAMPING)
            refusals = np.where(better, 0, refusals + 1)
            idle = np.where(np.abs(gains) < effort.worthwhile, idle + 1, idle * ~better)
            active &= (refusals <= _MOST_REFUSALS) & (idle <= _MOST_IDLE_STEPS)
            active &= dampings >= effort.least_damping
            active &= ~better | (
                np.bincount(owner[rows], sizes > effort.least_step, len(starts)) > 0
            )

        # A gap's multiplier is its size over the softness, so closing it costs twice its penalty.
        faults = np.maximum(np.abs(values.gaps).max(axis=1), values.excesses.max(axis=1, initial=0))
        costs = _merits(nodes, values, effort.softness / 2)
        return Result(nodes, costs, np.maximum.reduceat(faults, starts) if len(nodes) else costs)


def _try_step(
    problem: Problem, nodes: Nodes, values: Values, dampings: Floats, effort: Effort
) -> tuple[Nodes, Values, Floats]:
    """The moved nodes, their values, and how far each has moved as a share of its scales."""
    slopes: Slopes = problem.slopes(nodes, values)
    steps, weights = np.zeros_like(slopes.scales), _finite(1.0 / slopes.scales)
    for _ in range(effort.reweightings):
        guess, steps = steps, _finite(best_steps(values, slopes, steps, dampings, effort.softness))
        if norm(((steps - guess) * weights).ravel()) <= _SETTLED * norm((steps * weights).ravel()):
            break
    found = problem.values(trial := problem.moved(nodes, steps))
    bent, promised = values, values.gaps + _gap_changes(slopes, steps)
    for _ in range(effort.corrections):
        bent = bent._replace(
            gaps=bent.gaps + found.gaps - promised,
            excesses=found.excesses - np.einsum("nlv,nv->nl", slopes.excesses, steps),
            vectors=found.vectors - np.einsum("nkav,nv->nka", slopes.vectors, steps),
        )
        steps = _finite(best_steps(bent, slopes, steps, dampings, effort.softness))
        found = problem.values(trial := problem.moved(nodes, steps))
    return trial, found, np.abs(steps * weights).max(axis=1)


def _gap_changes(slopes: Slopes, steps: Floats) -> Floats:
    changes = np.einsum("ngv,nv->ng", slopes.gaps, steps)
    changes[:-1] += np.einsum("ngv,nv->ng", slopes.earlier_gaps[1:], steps[1:])
    return np.asarray(changes)


def _finite(steps: Floats) -> Floats:
    steps[~np.isfinite(steps)] = 0.0
    return steps


def _merits(nodes: Nodes, values: Values, softness: float) -> Floats:
    lengths = norm(values.vectors)
    prices = values.prices * (np.hypot(lengths, values.roundings) - values.roundings)
    faults = np.hstack(
        [values.gaps, np.maximum(values.excesses, 0.0), np.maximum(lengths - values.radii, 0.0)]
    )
    merits = np.bincount(owners(nodes), prices.sum(axis=1) + norm(faults) ** 2 / (2.0 * softness))
    return np.where(np.isnan(merits), np.inf, merits)
