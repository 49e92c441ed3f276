"""Yoshida's scheme for a vessel alone, among an ephemeris's bodies and under any force terms.

The terms are small, so they give half a kick before each step and half a kick after it (Strang
splitting). The first three lanes hold the times of a step's stages, and the last its end.
"""

import math

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.force_terms.table import apply_terms
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.bodies import segment_at
from lagrange_tui.physics.kernels.instants import (
    BODIES,
    INSTANTS,
    POSITION,
    PUSH,
    TIME,
    VELOCITY,
    place_bodies,
)
from lagrange_tui.physics.kernels.lanes import WIDTH, lane, pack, splat, store, total
from lagrange_tui.physics.kernels.s4i import DRIFTS, KICKS, OUTER
from lagrange_tui.physics.kernels.series import workspace
from lagrange_tui.physics.kernels.vectors import (
    Vectors,
    add,
    dot,
    inverse_cube,
    minus,
    scaled,
    store_vectors,
)

_END = WIDTH - 1
# A push this weak, such as the planets', is found every few steps and extrapolated between.
_WEAK_M_S2, _STEPS_FOR_A_WEAK_PUSH = 1e-6, 4


@inlined
def _at(work: Floats, slot: int, n: int) -> Vectors:
    """One lane's vector, in every lane."""
    at = slot * WIDTH + n
    return (splat(work[at]), splat(work[at + WIDTH]), splat(work[at + 2 * WIDTH]))


@inlined
def _centres(work: Floats, n: int) -> Vectors:
    """Earth, Moon and Sun at one lane's time, a body in each lane. The Sun fills the spare one."""
    moon, sun = (BODIES + 3) * WIDTH + n, (BODIES + 6) * WIDTH + n
    x, y, z = work[sun], work[sun + WIDTH], work[sun + 2 * WIDTH]
    return (
        pack(0.0, work[moon], x, x),
        pack(0.0, work[moon + WIDTH], y, y),
        pack(0.0, work[moon + 2 * WIDTH], z, z),
    )


@kernel
def integrate_s4i_perturbed(
    joints_s: Floats,
    table: Floats,
    degree: int,
    bodies: int,
    gm: Floats,
    packed: Floats,
    floors_m: Floats,
    thrust: Floats,
    end_s: float,
    step_s: float,
    stride: int,
    times_s: Floats,
    nodes: Floats,
) -> int:
    """As `integrate_s4i`, but a row of `nodes` is the vessel's state alone."""
    work = workspace(INSTANTS)
    masses = pack(gm[0], gm[1], gm[2], 0.0)
    floors = pack(floors_m[0] ** 2, floors_m[1] ** 2, floors_m[2] ** 2, 0.0)
    shares = pack(OUTER / 2, 0.5, 1.0 - OUTER / 2, 1.0)
    place = (splat(nodes[0, 0]), splat(nodes[0, 1]), splat(nodes[0, 2]))
    speed = (splat(nodes[0, 3]), splat(nodes[0, 4]), splat(nodes[0, 5]))
    time_s = next_s = times_s[0]
    index = math.floor(time_s / step_s + 1e-9)
    row = segment = skipped = waiting = 0
    push = found = trend = (splat(0.0), splat(0.0), splat(0.0))
    found_s = -math.inf

    while True:  # the first turn is a step of no length, which finds the terms' push at the start
        h = next_s - time_s
        segment = segment_at(joints_s, time_s + h / 2, segment)
        store(work, TIME, time_s + h * shares)
        place_bodies(table, segment, joints_s[segment], degree, 3 if waiting else bodies, work, 0)
        speed = add(speed, splat(h / 2), push)
        place = add(place, splat(OUTER / 2 * h), speed)
        for stage in range(3):
            kick = KICKS[stage] * h
            burnt = thrust[3] * (work[TIME * WIDTH + stage] - thrust[4])
            speed = add(speed, splat(kick / (1.0 - burnt)), (thrust[0], thrust[1], thrust[2]))
            speed = add(speed, splat(-kick), _at(work, BODIES, stage))
            toward = minus(_centres(work, stage), place)
            tides = masses * inverse_cube(dot(toward, toward))
            pull = (total(tides * toward[0]), total(tides * toward[1]), total(tides * toward[2]))
            speed = add(speed, splat(kick), pull)
            place = add(place, splat(DRIFTS[stage] * h), speed)
        time_s = next_s

        if waiting:
            waiting -= 1
        else:
            store_vectors(work, POSITION, place)
            store_vectors(work, VELOCITY, speed)
            apply_terms(packed, work, 0)
            change, found = minus(_at(work, PUSH, _END), found), _at(work, PUSH, _END)
            trend = scaled(splat(1.0 / (time_s - found_s)), change)
            is_weak = h > 0.0 and lane(dot(found, found), 0) < _WEAK_M_S2**2
            found_s, waiting = time_s, (_STEPS_FOR_A_WEAK_PUSH - 1) * is_weak
        push = add(found, splat(time_s - found_s), trend)
        speed = add(speed, splat(h / 2), push)

        if h > 0.0:
            toward = minus(_centres(work, _END), place)
            room = dot(toward, toward) - floors
            clear = lane(room, 0) >= 0.0 and lane(room, 1) >= 0.0 and lane(room, 2) >= 0.0
            skipped += 1
            if skipped == stride or time_s == end_s or not clear:
                row, skipped = row + 1, 0
                times_s[row] = time_s
                for axis in range(3):
                    nodes[row, axis] = lane(place[axis], 0)
                    nodes[row, 3 + axis] = lane(speed[axis], 0)
            if not clear:
                return row
        if time_s >= end_s:
            return row
        index += 1
        next_s = index * step_s if (index + 1e-9) * step_s < end_s else end_s
