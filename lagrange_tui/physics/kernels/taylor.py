"""One vessel by Taylor series with error control. The lanes hold the bodies that pull on it."""

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import kernel
from lagrange_tui.physics.kernels.bodies import GROUP, expand_bodies, segment_at
from lagrange_tui.physics.kernels.lanes import WIDTH, lane, load, pack, splat, store, total
from lagrange_tui.physics.kernels.series import (
    BLOCK,
    ORDER,
    R2,
    ROWS,
    TERMS,
    TWICE_INTEGRATED,
    attraction,
    bulge,
    step_size,
    workspace,
)


@kernel
def integrate_vessel(
    joints_s: Floats,
    table: Floats,
    gm: Floats,
    oblateness: Floats,
    floors_m: Floats,
    thrust: Floats,
    state: Floats,
    end_s: float,
    tolerance_m: float,
    times_s: Floats,
    terms: Floats,
) -> tuple[int, bool]:
    """Advances `state` from `times_s[0]` until `end_s`, a floor, or `terms` is full.

    `thrust` is the acceleration at time zero, the share of the mass burnt a second, and that
    time. `floors_m` are distances from Earth, Moon and Sun below which the path stops. Returns
    the number of segments written to `times_s` and `terms`, and whether it is below a floor.
    """
    groups = table.shape[1]
    work = workspace(groups * BLOCK)
    bodies = workspace(groups * GROUP)
    powers = np.empty(TERMS)
    not_earth = pack(0.0, 1.0, 1.0, 1.0)
    oblate = pack(gm[0] * oblateness[3], 0.0, 0.0, 0.0)
    segment = 0

    for step in range(len(terms)):
        time_s = times_s[step]
        if time_s >= end_s:
            return step, False
        segment = segment_at(joints_s, time_s, segment)
        offset_s = time_s - joints_s[segment]
        expand_bodies(table, segment, offset_s, ORDER, ORDER - 1, powers, bodies, 0)
        for axis in range(3):
            terms[step, 0, axis], terms[step, 1, axis] = state[axis], state[3 + axis]
        push = 1.0 / (1.0 - thrust[3] * (time_s - thrust[4]))
        growth = thrust[3] * push

        for k in range(ORDER - 1):
            ax = ay = az = splat(0.0)
            for group in range(groups):
                for axis in range(3):
                    place = load(bodies, group * GROUP + 3 * k + axis)
                    place = place * not_earth if group == 0 else place
                    store(work, group * BLOCK + k * ROWS + axis, place - terms[step, k, axis])
                fx, fy, fz = attraction(work, group * BLOCK, k)
                mass = load(gm, group)
                ax, ay, az = ax + mass * fx, ay + mass * fy, az + mass * fz
            if oblateness[3] != 0.0:
                fx, fy, fz = bulge(work, 0, k, oblateness)
                ax, ay, az = ax + oblate * fx, ay + oblate * fy, az + oblate * fz
            pull = (lane(total(ax), 0), lane(total(ay), 0), lane(total(az), 0))
            for axis in range(3):
                other = thrust[axis] * push - bodies[(3 * k + axis) * WIDTH]
                terms[step, k + 2, axis] = (pull[axis] + other) * TWICE_INTEGRATED[k]
            push *= growth

        for body in range(3):
            if not work[R2 * WIDTH + body] >= floors_m[body] ** 2:
                return step, True
        last = before_last = 0.0
        for axis in range(3):
            last += terms[step, ORDER, axis] ** 2
            before_last += terms[step, ORDER - 1, axis] ** 2
        reach_s = time_s + step_size(last, before_last, ORDER, tolerance_m)
        times_s[step + 1] = min(reach_s, end_s, joints_s[segment + 1])
        step_s = times_s[step + 1] - time_s
        x = v = splat(0.0)
        for k in range(ORDER, -1, -1):
            v = v * step_s + x
            x = x * step_s + pack(terms[step, k, 0], terms[step, k, 1], terms[step, k, 2], 0.0)
        for axis in range(3):
            state[axis], state[3 + axis] = lane(x, axis), lane(v, axis)
    return len(terms), False
