"""Vessels under any force terms, by Gauss-Legendre collocation.

Over a step, the acceleration is the polynomial through twelve nodes, and Picard iteration finds
it (Hairer, Lubich and Wanner, Geometric Numerical Integration, II.1 and VIII.6). The step's end
is of order 24. The lanes hold the nodes, so a term needs nothing but its value at a point.
"""

import math

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.force_terms.table import apply_terms
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.bodies import segment_at
from lagrange_tui.physics.kernels.instants import (
    BODIES,
    INSTANTS,
    POSITION,
    PUSH,
    SWITCHES,
    TIME,
    VELOCITY,
    from_body,
    place_bodies,
)
from lagrange_tui.physics.kernels.lanes import WIDTH, Lanes, item, lane, load, splat, store, total
from lagrange_tui.physics.kernels.series import TWICE_INTEGRATED, workspace
from lagrange_tui.physics.kernels.vectors import (
    Vectors,
    add,
    dot,
    inverse_cube,
    load_vectors,
    minus,
    scaled,
    store_vectors,
)

_BLOCKS = 3
_NODES = _BLOCKS * WIDTH
POWERS = _NODES + 2
"""The terms of a step's polynomial."""


def _weights() -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    """For a step from 0 to 1. Row j of a matrix is what input j adds to each output."""
    roots, weights = legendre.leggauss(_NODES)
    shares, weights = (roots + 1.0) / 2.0, weights / 2.0
    to_legendre = legendre.legvander(roots, _NODES - 1) * weights[:, None]
    to_legendre *= 2.0 * np.arange(_NODES) + 1.0
    once, twice = (
        legendre.legval(roots, legendre.legint(to_legendre.T, times, lbnd=-1, scl=0.5))
        for times in (1, 2)
    )
    to_powers = np.zeros((_NODES, _NODES))
    for k in range(_NODES):
        to_powers[k, : k + 1] = Legendre.basis(k, [0, 1]).convert(kind=Polynomial).coef.round()
    a, b, c = (np.ascontiguousarray(matrix, float) for matrix in (once, twice, to_legendre))
    return shares, weights, a, b, c, to_powers


_SHARES, _QUADRATURE, _ONCE, _TWICE, _TO_LEGENDRE, _TO_POWERS = _weights()

# After the blocks, the work array has rows with a number for each node.
_ACCELERATIONS = _BLOCKS * INSTANTS  # three rows
_VALUES, _LEGENDRE, _MONOMIALS = (_ACCELERATIONS + row * _BLOCKS for row in (3, 4, 5))
_SLOTS = _MONOMIALS + _BLOCKS

_MOST_SWEEPS = 24
_LONGEST_TURN_RAD = 1.6  # beyond it the iteration slows by more than the step gains
_INTERIOR_EASE = 100.0  # errors within a step do not add up, so they may exceed the tolerance
_AT_AN_END = 1e-5  # of a step: a switch this near needs no step of its own
_SHORTEST_STEP_S = 1e-6


@inlined
def _combined(weights: Floats, work: Floats, row: int, block: int) -> Lanes:
    """One block of the product of a row and a matrix of weights."""
    even = odd = splat(0.0)
    for j in range(0, _NODES, 2):
        even += item(work, row * WIDTH + j) * load(weights, j * _BLOCKS + block)
        odd += item(work, row * WIDTH + j + 1) * load(weights, (j + 1) * _BLOCKS + block)
    return even + odd


@inlined
def _integrated(weights: Floats, work: Floats, block: int) -> Vectors:
    return (
        _combined(weights, work, _ACCELERATIONS, block),
        _combined(weights, work, _ACCELERATIONS + _BLOCKS, block),
        _combined(weights, work, _ACCELERATIONS + 2 * _BLOCKS, block),
    )


@inlined
def _to_monomials(work: Floats, row: int) -> None:
    """By way of Legendre's series: one matrix for both would lose seven digits."""
    for block in range(_BLOCKS):
        store(work, _LEGENDRE + block, _combined(_TO_LEGENDRE, work, row, block))
    for block in range(_BLOCKS):
        store(work, _MONOMIALS + block, _combined(_TO_POWERS, work, _LEGENDRE, block))


@inlined
def _iterate(
    gm: Floats,
    packed: Floats,
    thrust: Floats,
    state: Floats,
    step_s: float,
    settled_m: float,
    work: Floats,
) -> tuple[int, float]:
    """Returns the number of switches, or -1 if it does not settle, and the fastest turn rate.

    The terms are small and dear, so they are applied again only when the error of their old
    values may be the largest that is left.
    """
    start = (splat(state[0]), splat(state[1]), splat(state[2]))
    velocity = (splat(state[3]), splat(state[4]), splat(state[5]))
    reach_s2 = step_s * step_s / 2.0
    switches, coupling, moved_m = 0, 0.0, math.inf
    stale_m = math.inf if len(packed) else 0.0
    for sweep in range(_MOST_SWEEPS):
        renew = sweep >= 2 and stale_m > 0.1 * moved_m
        changes = tides = pushes = splat(0.0)
        for n in range(_BLOCKS):
            block = n * INSTANTS
            travel = scaled(load(_SHARES, n), velocity)
            travel = add(travel, splat(step_s), _integrated(_TWICE, work, n))
            store_vectors(work, block + POSITION, add(start, splat(step_s), travel))
            if renew:
                speeds = add(velocity, splat(step_s), _integrated(_ONCE, work, n))
                store_vectors(work, block + VELOCITY, speeds)
                switches = apply_terms(packed, work, block)
            push = load_vectors(work, block + PUSH)
            pull = minus(push, load_vectors(work, block + BODIES))
            burnt = thrust[3] * (load(work, block + TIME) - thrust[4])
            pull = add(pull, 1.0 / (1.0 - burnt), (thrust[0], thrust[1], thrust[2]))
            for body in range(2, -1, -1):
                offset = from_body(work, block, body)
                r2 = dot(offset, offset)
                tide = gm[body] * inverse_cube(r2)
                pull, tides = add(pull, -1.0 * tide, offset), tides + tide
                if renew:
                    pushes += dot(push, push) / r2
            for axis in range(3):
                slot = _ACCELERATIONS + axis * _BLOCKS + n
                change = pull[axis] - load(work, slot)
                changes += change * change
                store(work, slot, pull[axis])
        moved_m = math.sqrt(lane(total(changes), 0) / _NODES) * reach_s2
        if renew:
            # A term's gradient is taken as ten times its size over the distance to a body. The
            # floor keeps the switches true where the terms are nothing.
            gradient = 10.0 * math.sqrt(lane(total(pushes), 0) / _NODES)
            coupling, stale_m = max(gradient * reach_s2, 1e-9), 0.0
        stale_m += coupling * moved_m / 10.0
        if moved_m < settled_m and stale_m < settled_m:
            return switches, math.sqrt(lane(total(tides), 0) / _NODES)
    return -1, 0.0


@inlined
def _is_on(work: Floats, share: float) -> bool:
    value = 0.0
    for k in range(_NODES - 1, -1, -1):
        value = value * share + work[_MONOMIALS * WIDTH + k]
    return value > 0.0


@inlined
def _first_switch(work: Floats, switches: int) -> float:
    """The share of the step at which a switch first changes sign, or 1."""
    first = 1.0
    for switch in range(switches):
        for n in range(_BLOCKS):
            store(work, _VALUES + n, load(work, n * INSTANTS + SWITCHES + switch))
        least, most = math.inf, -math.inf
        for j in range(_VALUES * WIDTH, _VALUES * WIDTH + _NODES):
            least, most = min(least, work[j]), max(most, work[j])
        if least > 0.2 * most > 0.0 or most < 0.2 * least < 0.0:
            continue
        _to_monomials(work, _VALUES)
        low, was_on = _AT_AN_END, _is_on(work, _AT_AN_END)
        for j in range(_NODES + 1):
            high = _SHARES[j] if j < _NODES else 1.0 - _AT_AN_END
            if _is_on(work, high) != was_on:
                for _ in range(30):
                    middle = (low + high) / 2.0
                    low, high = (middle, high) if _is_on(work, middle) == was_on else (low, middle)
                first = min(first, high)
                break
            low = high
    return first


@inlined
def _interior_error_m(work: Floats, step_s: float) -> float:
    """From the last two terms of the acceleration's Legendre series, integrated twice."""
    tails = _integrated(_TO_LEGENDRE, work, _BLOCKS - 1)
    squares = dot(tails, tails)
    size = math.sqrt(lane(squares, WIDTH - 1) + 0.1 * lane(squares, WIDTH - 2))
    return size * step_s * step_s / (4.0 * _NODES**2)


@inlined
def _closest_m(work: Floats, body: int) -> float:
    """Within the step, from the parabola of r² through the three nearest nodes."""
    at = _VALUES * WIDTH
    for n in range(_BLOCKS):
        offset = from_body(work, n * INSTANTS, body)
        store(work, _VALUES + n, dot(offset, offset))
    nearest = 0
    for j in range(1, _NODES):
        nearest = j if work[at + j] < work[at + nearest] else nearest
    j = min(max(nearest, 1), _NODES - 2)
    before, after = _SHARES[j - 1] - _SHARES[j], _SHARES[j + 1] - _SHARES[j]
    fall = (work[at + j - 1] - work[at + j]) / before
    rise = (work[at + j + 1] - work[at + j]) / after
    curve = (rise - fall) / (after - before)
    slope, least = rise - curve * after, work[at + nearest]
    if curve > 0.0:
        turn = min(max(-slope / (2.0 * curve), -_SHARES[j]), 1.0 - _SHARES[j])
        least = min(least, work[at + j] + turn * (slope + turn * curve))
    return math.sqrt(max(least, 0.0))


@inlined
def _record(state: Floats, step_s: float, work: Floats, terms: Floats, step: int) -> None:
    for axis in range(3):
        terms[step, 0, axis], terms[step, 1, axis] = state[axis], state[3 + axis]
        _to_monomials(work, _ACCELERATIONS + axis * _BLOCKS)
        scale = 1.0
        for k in range(_NODES):
            terms[step, k + 2, axis] = work[_MONOMIALS * WIDTH + k] * TWICE_INTEGRATED[k] * scale
            scale /= step_s


@inlined
def _advance(state: Floats, step_s: float, work: Floats) -> None:
    """It leaves the last node's acceleration at every node, as the next step's first guess."""
    for axis in range(3):
        row = _ACCELERATIONS + axis * _BLOCKS
        gain = travel = splat(0.0)
        last = splat(work[row * WIDTH + _NODES - 1])
        for n in range(_BLOCKS):
            part = load(_QUADRATURE, n) * load(work, row + n)
            gain, travel = gain + part, travel + part * (1.0 - load(_SHARES, n))
            store(work, row + n, last)
        state[axis] += step_s * (state[3 + axis] + step_s * lane(total(travel), 0))
        state[3 + axis] += step_s * lane(total(gain), 0)


@kernel
def collocate(
    joints_s: Floats,
    table: Floats,
    degree: int,
    bodies: int,
    gm: Floats,
    packed: Floats,
    floors_m: Floats,
    thrust: Floats,
    tolerance_m: float,
    states: Floats,
    starts_s: Floats,
    ends_s: Floats,
    closest_m: Floats,
    times_s: Floats,
    terms: Floats,
) -> tuple[int, bool]:
    """Moves each row of `states` from its start to its end, forwards or backwards, in place.

    `closest_m` [vessel, 3] comes in as infinity and leaves as the least distances from Earth,
    Moon and Sun. A vessel stops after the step in which it sinks below a floor. If `terms` has
    room, the steps go there and to `times_s`, until it is full; if not, a vessel that stops ends
    as NaN. Returns the last vessel's number of steps, and whether it stopped.
    """
    work = workspace(_SLOTS)
    steps, is_down = 0, False
    for vessel in range(len(states)):
        state, time_s, end_s = states[vessel], starts_s[vessel], ends_s[vessel]
        steps, is_down, is_cut, segment, size_s = 0, False, False, 0, math.inf
        work.fill(0.0)
        next_s = time_s
        while time_s != end_s and not is_down and not steps == len(terms) > 0:
            segment = segment_at(joints_s, time_s, segment)
            if end_s < time_s == joints_s[segment]:
                segment -= 1
            if size_s == math.inf:
                store(work, TIME, splat(time_s))
                store_vectors(work, POSITION, (splat(state[0]), splat(state[1]), splat(state[2])))
                place_bodies(table, segment, joints_s[segment], degree, 3, work, 0)
                for body in range(3):
                    offset = from_body(work, 0, body)
                    r = math.sqrt(lane(dot(offset, offset), 0))
                    size_s = min(size_s, 0.5 * math.sqrt(r**3 / gm[body]))
                    closest_m[vessel, body] = r
                    is_down = is_down or not r >= floors_m[body]
                continue
            if not is_cut and end_s > time_s:
                next_s = min(time_s + size_s, end_s, joints_s[segment + 1])
            elif not is_cut:
                next_s = max(time_s - size_s, end_s, joints_s[segment])
            step_s = next_s - time_s

            for n in range(_BLOCKS):
                store(work, n * INSTANTS + TIME, time_s + step_s * load(_SHARES, n))
                place_bodies(table, segment, joints_s[segment], degree, bodies, work, n * INSTANTS)
            rounding_m = 4e-16 * (abs(state[0]) + abs(state[1]) + abs(state[2]))
            settled_m = 0.1 * tolerance_m + rounding_m
            switches, rate = _iterate(gm, packed, thrust, state, step_s, settled_m, work)
            if switches > 0 and not is_cut:
                share = _first_switch(work, switches)
                if share < 1.0 and abs(share * step_s) > _SHORTEST_STEP_S:
                    next_s, is_cut = time_s + share * step_s, True
                    continue
            is_cut = False

            excess = _interior_error_m(work, step_s) / (_INTERIOR_EASE * tolerance_m + rounding_m)
            growth = 0.8 * (excess + 1e-30) ** (-1.0 / _NODES)
            if switches < 0 or not excess <= 1.0:
                size_s = abs(step_s) * (max(growth, 0.2) if switches >= 0 else 0.5)
                is_down = not size_s > _SHORTEST_STEP_S
                work.fill(0.0)
                continue
            # A step that was cut short says little of the next one.
            if abs(step_s) > 0.5 * size_s or growth < 1.0:
                size_s = abs(step_s) * min(growth, 3.0)
            size_s = min(size_s, _LONGEST_TURN_RAD / rate)

            for body in range(3):
                closest_m[vessel, body] = min(closest_m[vessel, body], _closest_m(work, body))
                is_down = is_down or not closest_m[vessel, body] >= floors_m[body]
            if len(terms):
                _record(state, step_s, work, terms, steps)
                times_s[steps + 1] = next_s
            _advance(state, step_s, work)
            time_s, steps = next_s, steps + 1
        if is_down and not len(terms):
            state[:] = math.nan
    return steps, is_down
