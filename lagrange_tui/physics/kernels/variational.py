"""A coast with its variational equations, which give the state transition matrix.

The method is Albrecht's Runge-Kutta-Nyström of order 6 (ZAMM 35, 1955). Each step is a fixed share
of the local time scale. Sums have a body in each lane.
"""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel
from lagrange_tui.physics.kernels.bodies import GROUP, segment_at
from lagrange_tui.physics.kernels.lanes import lane, load, pack, splat, total
from lagrange_tui.physics.kernels.series import TERMS
from lagrange_tui.physics.kernels.vectors import (
    Vectors,
    add,
    dot,
    inverse_cube,
    load_vectors,
    scaled,
)

MOST_STEPS = 1000
_NODES = np.array([0.0, 0.25, 0.5, 0.75, 1.0, 1.0])
# The last row gives the step's own position.
_POSITION_WEIGHTS = np.array(
    [
        [0.0, 0.0, 0.0, 0.0, 0.0],
        [1 / 32, 0.0, 0.0, 0.0, 0.0],
        [-1 / 24, 1 / 6, 0.0, 0.0, 0.0],
        [3 / 32, 1 / 8, 1 / 16, 0.0, 0.0],
        [0.0, 3 / 7, -1 / 14, 1 / 7, 0.0],
        [7 / 90, 24 / 90, 6 / 90, 8 / 90, 0.0],
    ]
)
_VELOCITY_WEIGHTS = np.array([7.0, 32.0, 12.0, 32.0, 7.0]) / 90
_RECIPROCALS = 1.0 / np.arange(1, TERMS + 1)


@inlined
def _series(table: Floats, slot: int, degree: int, offset_s: float) -> Vectors:
    value = load_vectors(table, slot + 3 * degree)
    for k in range(degree - 1, -1, -1):
        value = add(load_vectors(table, slot + 3 * k), splat(offset_s * _RECIPROCALS[k]), value)
    return value


@inlined
def _gravity(
    table: Floats,
    gm: Floats,
    degree: int,
    segment: int,
    offset_s: float,
    place: Floats,
    field: Floats,
) -> float:
    """Fills `field` with the acceleration and then its gradient. Returns the sum of GM / r³."""
    field[:] = 0.0
    tide = 0.0
    for group in range(table.shape[1]):
        bodies = _series(table, (segment * table.shape[1] + group) * GROUP, degree, offset_s)
        if group == 0:
            for axis in range(3):
                field[0, axis] = -lane(bodies[axis], 0)
            bodies = scaled(pack(0.0, 1.0, 1.0, 1.0), bodies)
        toward = add(bodies, splat(-1.0), (place[0], place[1], place[2]))
        r2 = dot(toward, toward)
        pull = load(gm, group) * inverse_cube(r2)
        stretch = scaled(3.0 * pull / r2, toward)
        tide += lane(total(pull), 0)
        for i in range(3):
            field[0, i] += lane(total(pull * toward[i]), 0)
            for j in range(3):
                field[1 + i, j] += lane(total(stretch[i] * toward[j]), 0)
    for i in range(3):
        field[1 + i, i] -= tide
    return tide


@inlined
def _add_oblateness(strength: float, pole: Floats, place: Floats, field: Floats) -> None:
    r2 = place[0] ** 2 + place[1] ** 2 + place[2] ** 2
    north = place[0] * pole[0] + place[1] * pole[1] + place[2] * pole[2]
    factor, sine2 = -strength / (r2 * r2 * math.sqrt(r2)), north * north / r2
    for i in range(3):
        field[0, i] += factor * ((1.0 - 5.0 * sine2) * place[i] + 2.0 * north * pole[i])
        field[1 + i, i] += factor * (1.0 - 5.0 * sine2)
        for j in range(3):
            mixed = 10.0 * north * (place[i] * pole[j] + pole[i] * place[j])
            radial = (35.0 * sine2 - 5.0) * place[i] * place[j]
            field[1 + i, j] += factor * ((radial - mixed) / r2 + 2.0 * pole[i] * pole[j])


@inlined
def _passing_rate2(
    table: Floats, degree: int, segment: int, offset_s: float, state: Floats
) -> float:
    """The sum of (speed / distance)² over Earth, Moon and Sun."""
    slot, moving = segment * table.shape[1] * GROUP, pack(0.0, -1.0, -1.0, 0.0)
    places = scaled(moving, _series(table, slot, degree, offset_s))
    motions = scaled(moving, _series(table, slot + 3, degree - 1, offset_s))
    apart = add(places, splat(1.0), (state[0], state[1], state[2]))
    passing = add(motions, splat(1.0), (state[3], state[4], state[5]))
    rates2 = dot(passing, passing) / dot(apart, apart)
    return float(lane(rates2, 0) + lane(rates2, 1) + lane(rates2, 2))


@kernel
def integrate_variations(
    joints_s: Floats,
    table: Floats,
    gm: Floats,
    oblateness: Floats,
    degree: int,
    pace: float,
    states: Floats,
    starts_s: Floats,
    ends_s: Floats,
    accelerations: Floats,
    samples: Floats,
) -> int:
    """Moves each of `states` [coast, column, 6] from its start to its end, in place.

    Column 0 is the vessel, and any others are its variations. `accelerations` [coast, 2, 3] gets
    those of both ends. While there is room, `samples` gets a row at each step: the coast's
    number, the time, the sum of GM / r³ and the state. Returns how many rows it had to give.
    """
    columns = states.shape[1]
    places, pulls, field = np.empty((columns, 3)), np.zeros((5, columns, 3)), np.empty((4, 3))
    count = segment = 0
    for coast in range(len(states)):
        state, time_s, end_s = states[coast], starts_s[coast], ends_s[coast]
        for step in range(MOST_STEPS):
            step_s = 0.0
            for stage in range(6):
                for c in range(columns):
                    for axis in range(3):
                        bend = 0.0
                        for earlier in range(stage):
                            bend += _POSITION_WEIGHTS[stage, earlier] * pulls[earlier, c, axis]
                        drift = _NODES[stage] * state[c, 3 + axis] + step_s * bend
                        places[c, axis] = state[c, axis] + step_s * drift
                if stage == 5:
                    break
                now_s = time_s + _NODES[stage] * step_s
                segment = segment_at(joints_s, now_s, segment)
                offset_s = now_s - joints_s[segment]
                tide = _gravity(table, gm, degree, segment, offset_s, places[0], field)
                if oblateness[3] != 0.0:
                    _add_oblateness(gm[0] * oblateness[3], oblateness, places[0], field)
                for i in range(3):
                    pulls[stage, 0, i] = field[0, i]
                    for c in range(1, columns):
                        along = field[1 + i, 0] * places[c, 0] + field[1 + i, 1] * places[c, 1]
                        pulls[stage, c, i] = along + field[1 + i, 2] * places[c, 2]
                if stage > 0:
                    continue
                if count < len(samples):
                    samples[count, 0], samples[count, 1], samples[count, 2] = coast, time_s, tide
                    for axis in range(6):
                        samples[count, 3 + axis] = state[0, axis]
                count += 1
                for axis in range(3):
                    accelerations[coast, min(step, 1), axis] = field[0, axis]
                    accelerations[coast, 1, axis] = field[0, axis]
                rate2 = _passing_rate2(table, degree, segment, offset_s, state[0])
                step_s = min(pace / math.sqrt(tide + rate2), abs(end_s - time_s))
                if not step_s > 0.0:
                    break
                step_s = math.copysign(step_s, end_s - time_s)
            if not abs(step_s) > 0.0:
                break
            for c in range(columns):
                for axis in range(3):
                    state[c, axis] = places[c, axis]
                    for stage in range(5):
                        state[c, 3 + axis] += (
                            step_s * _VELOCITY_WEIGHTS[stage] * pulls[stage, c, axis]
                        )
            time_s = end_s if abs(step_s) == abs(end_s - time_s) else time_s + step_s
        if time_s != end_s:
            state[:] = np.nan
    return count
