"""What the optimiser is told about a problem.

A candidate is a chain of nodes. A batch is their rows, end to end, in one structured array, whose
field `candidate` numbers the chains in rising order. Each node has some variables. Its cost and
limits depend on those alone, and its gap on those of the next node too.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from lagrange_tui.physics.arrays import Flags, Floats, Rows

Nodes = NDArray[np.void]


class Values(NamedTuple):
    """Each has a row for each node. All are in one unit, such as m/s. NaN refuses a candidate."""

    gaps: Floats
    """[n, gap]: equalities, which should be zero. The last node's are the final conditions."""
    excesses: Floats
    """[n, limit]: inequalities, which should not be above zero."""
    vectors: Floats
    """[n, vector, 3]: burns, and anything else whose length is paid for."""
    prices: Floats
    """[n, vector]"""
    roundings: Floats
    """[n, vector]: below this length the price is for the square, which rounds off the corner."""
    radii: Floats
    """[n, vector]: a limit on the length."""

    @staticmethod
    def of_gaps(gaps: Floats) -> "Values":
        """With nothing to pay for, the optimiser makes the least change that closes them."""
        nothing = np.empty((len(gaps), 0))
        return Values(gaps, nothing, np.empty((len(gaps), 0, 3)), nothing, nothing, nothing)


class Slopes(NamedTuple):
    """The derivatives of the values by a node's variables, which are the last axis."""

    gaps: Floats
    earlier_gaps: Floats
    """Of the node before, or zeros for the first of a chain."""
    excesses: Floats
    vectors: Floats
    scales: Floats
    """[n, variable]: a change that is large but not absurd. Zero fixes the variable."""

    @staticmethod
    def of_gaps(gaps: Floats, earlier_gaps: Floats, scales: Floats) -> "Slopes":
        count, size = scales.shape
        return Slopes(
            gaps, earlier_gaps, np.empty((count, 0, size)), np.empty((count, 0, 3, size)), scales
        )


class Problem(Protocol):
    """Each method takes any whole chains."""

    def values(self, nodes: Nodes) -> Values: ...

    def slopes(self, nodes: Nodes, values: Values) -> Slopes: ...

    def moved(self, nodes: Nodes, steps: Floats) -> Nodes:
        """A copy, changed by `steps` [n, variable] to first order."""
        ...


def firsts(nodes: Nodes) -> Flags:
    flags, numbers = np.ones(len(nodes), bool), nodes["candidate"]
    flags[1:] = numbers[1:] != numbers[:-1]
    return flags


def lasts(nodes: Nodes) -> Flags:
    flags, numbers = np.ones(len(nodes), bool), nodes["candidate"]
    flags[:-1] = numbers[1:] != numbers[:-1]
    return flags


def rows_of(nodes: Nodes, rows: Rows | Flags | slice = slice(None)) -> Nodes:
    """A copy. Taken as plain bytes it is ten times as quick as field by field."""
    return np.array(nodes.view(f"V{nodes.itemsize}")[rows]).view(nodes.dtype)


def owners(nodes: Nodes) -> Rows:
    """The place in the batch of each node's chain."""
    return np.asarray(np.cumsum(firsts(nodes)) - 1)


def differences(function: Callable[[Floats, Rows], Floats], at: Floats, nudges: Floats) -> Floats:
    """[n, value, variable] for a cheap function of rows `at` [n, variable], in one call.

    The function also gets the row of `at` from which each of its arguments comes.
    """
    count, size = at.shape
    nudged = at[:, None] + nudges[:, None] * (
        np.eye(2 * size, size) - np.eye(2 * size, size, -size)
    )
    values = function(nudged.reshape(-1, size), np.repeat(np.arange(count), 2 * size))
    up, down = values.reshape(count, 2, size, values.shape[-1]).transpose(1, 0, 3, 2)
    return np.asarray((up - down) / (2.0 * nudges[:, None]))
