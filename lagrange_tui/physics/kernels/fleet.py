"""Many coasting vessels by Taylor series. Each lane holds a vessel, with its own clock and step."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.bodies import GROUP, expand_bodies, segment_at
from lagrange_tui.physics.kernels.lanes import WIDTH, Lanes, lane, load, pack, splat, store
from lagrange_tui.physics.kernels.series import (
    BLOCK,
    R2,
    ROWS,
    TERMS,
    TWICE_INTEGRATED,
    attraction,
    bulge,
    step_size,
    workspace,
)


@inlined
def _across_vessels(bodies: Floats, index: int, stride: int) -> Lanes:
    at, apart = np.uint64(index), np.uint64(stride)
    middle = at + apart + apart
    return pack(bodies[at], bodies[at + apart], bodies[middle], bodies[middle + apart])


@inlined
def _least_square_distance(work: Floats, block: int, n: int, step_s: float) -> float:
    """The least r² over a step, from the parabola through its start."""
    value = work[(block + R2) * WIDTH + n]
    slope = work[(block + ROWS + R2) * WIDTH + n]
    curve = work[(block + 2 * ROWS + R2) * WIDTH + n]
    if curve > 0.0 and 0.0 < -slope / (2.0 * curve * step_s) < 1.0:
        return float(max(value - slope * slope / (4.0 * curve), 0.0))
    return float(value)


@kernel
def integrate_fleet(
    joints_s: Floats,
    table: Floats,
    gm: Floats,
    oblateness: Floats,
    floors_m: Floats,
    order: int,
    tolerance_m: float,
    states: Floats,
    starts_s: Floats,
    ends_s: Floats,
    closest_m: Floats,
) -> None:
    """Moves each row of `states` from its start to its end, forwards or backwards, in place.

    `closest_m` [vessel, 3] comes in as infinity and leaves as the least distances from Earth,
    Moon and Sun. A vessel that sinks below a floor ends as NaN.
    """
    count = int(np.count_nonzero(gm))
    stride = table.shape[1] * GROUP
    work = workspace(count * BLOCK)
    bodies = workspace(WIDTH * stride)
    series = workspace(TERMS * 3)
    powers, clocks_s, steps_s = np.empty(TERMS), np.zeros(WIDTH), np.zeros(WIDTH)
    vessels, segments = np.full(WIDTH, -1), np.zeros(WIDTH, np.int64)
    waiting = 0

    while True:
        busy = False
        for n in range(WIDTH):
            if vessels[n] < 0 and waiting < len(states):
                vessels[n], clocks_s[n] = waiting, starts_s[waiting]
                for axis in range(6):
                    series[axis * WIDTH + n] = states[waiting, axis]
                waiting += 1
            if vessels[n] >= 0:
                busy = True
                segment = segment_at(joints_s, clocks_s[n], segments[n])
                if ends_s[vessels[n]] < clocks_s[n] == joints_s[segment]:
                    segment -= 1
                segments[n] = segment
                offset_s = clocks_s[n] - joints_s[segment]
                expand_bodies(
                    table, segment, offset_s, order, order - 1, powers, bodies, n * stride
                )
        if not busy:
            return

        for k in range(order - 1):
            ax = ay = az = splat(0.0)
            for body in range(count):
                source = ((body // WIDTH) * GROUP + 3 * k) * WIDTH + body % WIDTH
                x = _across_vessels(bodies, source, stride * WIDTH)
                y = _across_vessels(bodies, source + WIDTH, stride * WIDTH)
                z = _across_vessels(bodies, source + 2 * WIDTH, stride * WIDTH)
                if body == 0:
                    ax, ay, az = ax - x, ay - y, az - z
                    x = y = z = splat(0.0)
                top = body * BLOCK + k * ROWS
                store(work, top, x - load(series, 3 * k))
                store(work, top + 1, y - load(series, 3 * k + 1))
                store(work, top + 2, z - load(series, 3 * k + 2))
                fx, fy, fz = attraction(work, body * BLOCK, k)
                ax, ay, az = ax + gm[body] * fx, ay + gm[body] * fy, az + gm[body] * fz
            if oblateness[3] != 0.0:
                fx, fy, fz = bulge(work, 0, k, oblateness)
                oblate = gm[0] * oblateness[3]
                ax, ay, az = ax + oblate * fx, ay + oblate * fy, az + oblate * fz
            store(series, 3 * k + 6, ax * TWICE_INTEGRATED[k])
            store(series, 3 * k + 7, ay * TWICE_INTEGRATED[k])
            store(series, 3 * k + 8, az * TWICE_INTEGRATED[k])

        last = before_last = splat(0.0)
        for axis in range(3):
            term, earlier = load(series, 3 * order + axis), load(series, 3 * order - 3 + axis)
            last, before_last = last + term * term, before_last + earlier * earlier
        for n in range(WIDTH):
            steps_s[n] = 0.0
            if vessels[n] >= 0:
                size_s = step_size(lane(last, n), lane(before_last, n), order, tolerance_m)
                now_s, end_s = clocks_s[n], ends_s[vessels[n]]
                if end_s >= now_s:
                    clocks_s[n] = min(now_s + size_s, end_s, joints_s[segments[n] + 1])
                else:
                    clocks_s[n] = max(now_s - size_s, end_s, joints_s[segments[n]])
                steps_s[n] = clocks_s[n] - now_s

        step = load(steps_s, 0)
        for axis in range(3):
            position = velocity = splat(0.0)
            for k in range(order, -1, -1):
                velocity = velocity * step + position
                position = position * step + load(series, 3 * k + axis)
            store(series, axis, position)
            store(series, 3 + axis, velocity)

        for n in range(WIDTH):
            vessel = vessels[n]
            if vessel < 0:
                continue
            lost = not math.isfinite(series[n])
            for body in range(3):
                distance_m = math.sqrt(_least_square_distance(work, body * BLOCK, n, steps_s[n]))
                lost = lost or not distance_m >= floors_m[body]
                closest_m[vessel, body] = min(closest_m[vessel, body], distance_m)
            if lost or clocks_s[n] == ends_s[vessel]:
                for axis in range(6):
                    states[vessel, axis] = math.nan if lost else series[axis * WIDTH + n]
                vessels[n] = -1
