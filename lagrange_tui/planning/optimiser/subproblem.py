"""One step of the optimiser: the best move in the linearised problem.

Lengths are minimised by reweighted least squares (Weiszfeld, 1937), and limits by an active set.
Each node's own variables are then eliminated, which leaves a block tridiagonal system in the
multipliers of the gaps (the range-space method: Nocedal and Wright, Numerical Optimization, 16.2).
LAPACK solves that for the whole batch, as one banded matrix.
"""

import math
from typing import Any

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.planning.optimiser.problem import Slopes, Values

_ROUNDING_SHARE = 1e-15  # added to a diagonal, so that rounding cannot make it indefinite


def best_steps(
    values: Values, slopes: Slopes, guess: Floats, dampings: Floats, softness: float
) -> Floats:
    """[n, variable]. The weights and the active limits are those that the `guess` would give."""
    from scipy.linalg.lapack import dpbsv

    count, gaps, size = slopes.gaps.shape
    factors, carried = np.empty((count, size, size)), np.empty((count, 2 * gaps + 1, size))
    bands, right = np.zeros((count * gaps, 2 * gaps)), np.empty(count * gaps)
    arguments: list[Any] = [np.ascontiguousarray(array) for array in (*values, *slopes)]
    arguments += [guess, dampings, softness, factors, carried, bands, right]
    _eliminate(*arguments)
    for share in (1e-13, 1e-10, 1e-7):
        _, multipliers, failed_at = dpbsv(bands.T, right, lower=True)
        if not failed_at:
            break
        bands[:, 0] *= 1.0 + share
    return _substitute(factors, carried, multipliers.reshape(count, gaps)) * slopes.scales


@inlined
def _add_square(hessian: Floats, row: Floats, weight: float, pull: float) -> None:
    """The last row of `hessian` is the gradient."""
    size = len(row)
    for i in range(size):
        if row[i] != 0.0:
            hessian[size, i] += pull * row[i]
            for j in range(i + 1):
                hessian[i, j] += weight * row[i] * row[j]


@inlined
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def _eliminate(
    gaps: Floats,
    excesses: Floats,
    vectors: Floats,
    prices: Floats,
    roundings: Floats,
    radii: Floats,
    gap_slopes: Floats,
    earlier_gap_slopes: Floats,
    excess_slopes: Floats,
    vector_slopes: Floats,
    scales: Floats,
    guess: Floats,
    dampings: Floats,
    softness: float,
    factors: Floats,
    carried: Floats,
    bands: Floats,
    right: Floats,
) -> None:
    """Factors each node's Hessian as L Lᵀ, and adds J L⁻ᵀ L⁻¹ Jᵀ to the `bands`.

    `carried` gets the rows of J L⁻ᵀ: for the gap before, for the node's own, and the gradient.
    """
    count, rows, size = gap_slopes.shape
    hessian, row, vector = np.empty((size + 1, size)), np.empty(size), np.empty(3)
    for n in range(count):
        hessian[:] = 0.0
        for limit in range(excesses.shape[1]):
            if excesses[n, limit] + _dot(excess_slopes[n, limit], guess[n]) > 0.0:
                _add_square(
                    hessian, excess_slopes[n, limit], 1.0 / softness, excesses[n, limit] / softness
                )
        for v in range(vectors.shape[1]):
            for axis in range(3):
                vector[axis] = vectors[n, v, axis] + _dot(vector_slopes[n, v, axis], guess[n])
            length = math.sqrt(_dot(vector, vector))
            weight = prices[n, v] / math.hypot(length, roundings[n, v])
            if length > radii[n, v]:
                inside = radii[n, v] / length
                weight += (1.0 - inside) / softness
                for i in range(size):
                    row[i] = _dot(vector, vector_slopes[n, v, :, i]) / length
                outward = _dot(vector, vectors[n, v]) / length - length
                _add_square(hessian, row, inside / softness, inside * outward / softness)
            for axis in range(3):
                _add_square(
                    hessian, vector_slopes[n, v, axis], weight, weight * vectors[n, v, axis]
                )

        factor, scale, solved = factors[n], scales[n], carried[n]
        for i in range(size):
            for j in range(i + 1):
                rest = hessian[i, j] * scale[i] * scale[j]
                least = dampings[n] + _ROUNDING_SHARE * rest
                for k in range(j):
                    rest -= factor[i, k] * factor[j, k]
                # The diagonal holds reciprocals.
                factor[i, j] = rest * factor[j, j] if j < i else (max(rest, 0.0) + least) ** -0.5
            for r in range(rows):
                solved[r, i] = earlier_gap_slopes[n, r, i] * scale[i]
                solved[rows + r, i] = gap_slopes[n, r, i] * scale[i]
            solved[2 * rows, i] = hessian[size, i] * scale[i]
            for r in range(2 * rows + 1):
                rest = solved[r, i]
                for k in range(i):
                    rest -= factor[i, k] * solved[r, k]
                rest *= factor[i, i]
                solved[r, i] = rest if abs(rest) < 1e100 else 0.0  # NaN must not spread

        for r in range(rows):
            right[n * rows + r] = gaps[n, r] if abs(gaps[n, r]) < 1e100 else 0.0
            bands[n * rows + r, 0] = softness
        for r in range(0 if n else rows, 2 * rows):
            column = (n - 1) * rows + r
            right[column] -= _dot(solved[r], solved[2 * rows])
            bands[column, 0] += (1.0 + _ROUNDING_SHARE) * _dot(solved[r], solved[r])
            for below in range(1, 2 * rows - r):
                bands[column, below] += _dot(solved[r], solved[r + below])


@kernel
def _substitute(factors: Floats, carried: Floats, multipliers: Floats) -> Floats:
    (count, rows), size = multipliers.shape, factors.shape[1]
    steps = np.empty((count, size))
    for n in range(count):
        for i in range(size - 1, -1, -1):
            rest = -carried[n, 2 * rows, i]
            for r in range(rows):
                rest -= carried[n, r, i] * multipliers[n - 1, r]
                rest -= carried[n, rows + r, i] * multipliers[n, r]
            for k in range(i + 1, size):
                rest -= factors[n, k, i] * steps[n, k]
            steps[n, i] = rest * factors[n, i, i]
    return steps
