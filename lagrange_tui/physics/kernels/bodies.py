"""The bodies' motion as Taylor series, and reading it back.

The table is indexed [segment, group, derivative, axis, lane]; body n is lane n % 4 of group
n // 4. It holds time derivatives of the position from Earth at each segment's start. Earth is
body 0, and since its position is always zero, its lane holds its acceleration instead.
"""

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.lanes import WIDTH, lane, load, splat, store
from lagrange_tui.physics.kernels.series import (
    BLOCK,
    FACTORIAL,
    INVERSE_FACTORIAL,
    ORDER,
    ROWS,
    TERMS,
    TWICE_INTEGRATED,
    attraction,
    bulge,
    step_size,
    workspace,
)

GROUP = TERMS * 3  # vectors that one group takes in a segment
_TOLERANCE_M = 1e-7


@kernel
def integrate_bodies(
    states: Floats, gm: Floats, oblateness: Floats, end_s: float, times_s: Floats, table: Floats
) -> int:
    """Fills `times_s` and the zeroed `table` until one step passes `end_s`, or they are full.

    `states` is [body, 6] and is advanced in place. `oblateness` is Earth's pole, then 1.5 J2 R²
    as vessels feel it and as the bodies do. Returns the number of segments.
    """
    count = len(states)
    pairs = count * (count - 1) // 2
    blocks = (pairs + WIDTH - 1) // WIDTH
    # Spare lanes repeat the Earth-Moon pair, and their results are not used.
    first, second = np.zeros(blocks * WIDTH, np.int64), np.ones(blocks * WIDTH, np.int64)
    oblate = np.zeros(blocks * WIDTH)
    pair = 0
    for i in range(count):
        for j in range(i + 1, count):
            first[pair], second[pair] = i, j
            oblate[pair] = oblateness[4] if i == 0 else 0.0
            pair += 1
    work = workspace(blocks * BLOCK)
    series, pull = np.zeros((count, TERMS, 3)), np.zeros((count, 3))

    for segment in range(len(table)):
        for body in range(count):
            for axis in range(3):
                series[body, 0, axis] = states[body, axis]
                series[body, 1, axis] = states[body, 3 + axis]
        for k in range(ORDER - 1):
            pull.fill(0.0)
            for group in range(blocks):
                for n in range(WIDTH):
                    i, j = first[group * WIDTH + n], second[group * WIDTH + n]
                    for axis in range(3):
                        slot = group * BLOCK + k * ROWS + axis
                        work[slot * WIDTH + n] = series[j, k, axis] - series[i, k, axis]
                fx, fy, fz = attraction(work, group * BLOCK, k)
                if oblate[group * WIDTH] != 0.0:
                    bx, by, bz = bulge(work, group * BLOCK, k, oblateness)
                    factor = load(oblate, group)
                    fx, fy, fz = fx + factor * bx, fy + factor * by, fz + factor * bz
                for n in range(min(WIDTH, pairs - group * WIDTH)):
                    i, j = first[group * WIDTH + n], second[group * WIDTH + n]
                    field = (lane(fx, n), lane(fy, n), lane(fz, n))
                    for axis in range(3):
                        pull[i, axis] += gm[j] * field[axis]
                        pull[j, axis] -= gm[i] * field[axis]
            for axis in range(3):
                table[segment, 0, k, axis, 0] = pull[0, axis] * FACTORIAL[k]
                for body in range(1, count):
                    relative = pull[body, axis] - pull[0, axis]
                    series[body, k + 2, axis] = relative * TWICE_INTEGRATED[k]

        last = before_last = 0.0
        for body in range(1, count):
            for axis in range(3):
                last += series[body, ORDER, axis] ** 2
                before_last += series[body, ORDER - 1, axis] ** 2
        times_s[segment + 1] = times_s[segment] + step_size(last, before_last, ORDER, _TOLERANCE_M)
        step_s = times_s[segment + 1] - times_s[segment]
        for body in range(1, count):
            for axis in range(3):
                position = velocity = 0.0
                for k in range(ORDER, -1, -1):
                    term = series[body, k, axis]
                    table[segment, body // WIDTH, k, axis, body % WIDTH] = term * FACTORIAL[k]
                    velocity = velocity * step_s + position
                    position = position * step_s + term
                states[body, axis], states[body, 3 + axis] = position, velocity
        if not times_s[segment + 1] < end_s:
            return segment + 1
    return len(table)


@inlined
def segment_at(times_s: Floats, time_s: float, guess: int) -> int:
    """The segment that holds `time_s`: the later one at a joint, the nearest one outside."""
    low, high = 0, len(times_s) - 2
    if times_s[guess] <= time_s:
        if guess == high or time_s < times_s[guess + 1]:
            return guess
        low = guess + 1
        if low == high or time_s < times_s[low + 1]:
            return low
    while low < high:
        middle = (low + high + 1) // 2
        if times_s[middle] <= time_s:
            low = middle
        else:
            high = middle - 1
    return low


@inlined
def expand_bodies(
    table: Floats,
    segment: int,
    offset_s: float,
    order: int,
    terms: int,
    powers: Floats,
    out: Floats,
    at: int,
) -> None:
    """Writes the first Taylor terms about a time within a segment, as [group, term, axis].

    They come from the table's derivatives up to `order`.
    """
    groups = table.shape[1]
    power = 1.0
    for j in range(order + 1):
        powers[j] = power * INVERSE_FACTORIAL[j]
        power *= offset_s
    for group in range(groups):
        source = (segment * groups + group) * GROUP
        for k in range(terms):
            x = y = z = splat(0.0)
            for j in range(order - k, -1, -1):
                slot = source + 3 * (k + j)
                factor = splat(powers[np.uint64(j)])
                x += load(table, slot) * factor
                y += load(table, slot + 1) * factor
                z += load(table, slot + 2) * factor
            slot = at + group * GROUP + 3 * k
            store(out, slot, x * INVERSE_FACTORIAL[k])
            store(out, slot + 1, y * INVERSE_FACTORIAL[k])
            store(out, slot + 2, z * INVERSE_FACTORIAL[k])
