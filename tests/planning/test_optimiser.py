from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import minimize

from lagrange_tui.planning.optimiser import Effort, optimise
from lagrange_tui.planning.optimiser.problem import Slopes, Values, firsts, lasts
from lagrange_tui.planning.optimiser.roots import nearest_root

NODE = np.dtype(
    [("candidate", np.intp), ("place", float, 3), ("step", float, 3), ("end", float, 3)]
)


@dataclass
class Walk:
    """The shortest chain of steps to an end, with its inner nodes kept over a height."""

    height: float = -np.inf

    def values(self, nodes):
        ahead = np.where(lasts(nodes)[:, None], nodes["end"], np.roll(nodes["place"], -1, 0))
        below = np.where(firsts(nodes), -1.0, self.height - nodes["place"][:, 2])
        one = np.ones((len(nodes), 1))
        gaps = nodes["place"] + nodes["step"] - ahead
        return Values(
            gaps, below[:, None], nodes["step"][:, None].copy(), one, 1e-4 * one, np.inf * one
        )

    def slopes(self, nodes, values):
        inner, every = ~firsts(nodes)[:, None, None], np.ones((len(nodes), 1, 1))
        scales = np.ones((len(nodes), 6))
        scales[firsts(nodes), :3] = 0.0
        return Slopes(
            every * np.hstack([np.eye(3)] * 2),
            inner * -np.eye(3, 6),
            inner * -np.eye(6)[2:3],
            (every * np.eye(6)[3:])[:, None],
            scales,
        )

    def moved(self, nodes, steps):
        moved = nodes.copy()
        moved["place"] += steps[:, :3]
        moved["step"] += steps[:, 3:]
        return moved


def walks(*ends):
    nodes = np.zeros(3 * len(ends), NODE)
    nodes["candidate"], nodes["end"] = np.arange(len(nodes)) // 3, np.repeat(ends, 3, axis=0)
    return nodes


EFFORT = Effort(100, 1e-7, 1.0, 1e-10, reweightings=10)


def test_each_chain_of_a_batch_finds_its_own_straight_line():
    result = optimise(Walk(), walks((3, 4, 0), (1, 2, 2)), EFFORT)
    assert result.costs == pytest.approx([5, 3], abs=1e-3)
    assert result.widest_gaps.max() < 1e-6


def test_a_limit_costs_what_scipy_says():
    def length(inner):
        return np.linalg.norm(
            np.diff([[0, 0, 0], *inner.reshape(2, 3), [3, 4, 0]], axis=0), axis=1
        ).sum()

    bounds = [(None, None), (None, None), (2, None)] * 2
    theirs = minimize(length, np.array([1, 1, 2, 2, 3, 2.0]), bounds=bounds).fun
    result = optimise(Walk(height=2.0), walks((3, 4, 0)), EFFORT)
    assert result.costs[0] == pytest.approx(theirs, abs=2e-3)
    assert result.nodes["place"][1:, 2].min() == pytest.approx(2.0, abs=1e-5)


def test_a_chain_that_cannot_be_flown_spoils_no_other():
    result = optimise(Walk(), walks((np.nan, 0, 0), (3, 4, 0)), EFFORT)
    assert result.costs.tolist() == [np.inf, pytest.approx(5, abs=1e-3)]


def test_the_nearest_root_is_the_least_change():
    root = nearest_root(
        lambda x: np.array([x @ x - 25.0]), np.array([0.6, 0.8]), np.ones(2), tolerance=1e-9
    )
    assert root == pytest.approx([3, 4], abs=1e-6)
