"""The integration methods. Each kernel takes a bounded number of steps, and can be resumed."""

from typing import Any

import numpy as np

from lagrange_tui.launch.events import NO_IMPACT, Log, log_events, state_within
from lagrange_tui.launch.forces import ShotForces, Six, length, plus, rates
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined, kernel

Cursor = Any
"""One record of `CURSOR`: how far a run has come."""

CURSOR = np.dtype(
    [
        ("state", "f8", 6),
        ("last_rate", "f8", 6),  # the second-order method's memory
        ("next_step_s", "f8"),  # the adaptive method's
        ("time_s", "f8"),
        ("steps", "i8"),
        ("rows", "i8"),
    ],
    align=True,
)

PAUSED, FINISHED, LANDED, UNSTABLE = range(4)

# The first step is taken as eleven: 1/1024 of it twice, then doubling up to a half.
START_UP_STEPS = 11
_ZERO = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def _load(values: Floats) -> Six:
    return (values[0], values[1], values[2], values[3], values[4], values[5])


@inlined
def _store(values: Floats, state: Six) -> None:
    for axis in range(6):
        values[axis] = state[axis]


@inlined
def _add_row(rows: Floats, cursor: Cursor, time_s: float, state: Six) -> None:
    rows[cursor.rows, 0] = time_s
    for axis in range(6):
        rows[cursor.rows, axis + 1] = state[axis]
    cursor.rows += 1


@kernel
def advance_fixed(
    cursor: Cursor,
    log: Log,
    rows: Floats,
    forces: ShotForces,
    air: Floats,
    step_s: float,
    steps_per_row: int,
    memory: float,
    most_steps: int,
) -> int:
    """Euler's method where `memory` is 0, and two-step Adams-Bashforth where it is 1/2."""
    state, time_s, status = _load(cursor.state), cursor.time_s, PAUSED
    rate, drag_per_s = rates(state, forces, air)
    last_rate = _load(cursor.last_rate) if cursor.steps else rate
    for _ in range(most_steps):
        cursor.steps += 1
        whole_steps = cursor.steps - START_UP_STEPS + 1
        end_s = step_s * whole_steps if whole_steps > 0 else step_s / (2 << -whole_steps)
        span_s = end_s - time_s
        if not drag_per_s * span_s < 1.0:  # drag would more than stop the object
            return UNSTABLE
        end = plus(state, span_s, plus(rate, memory, plus(rate, -1.0, last_rate)))
        end_rate, drag_per_s = rates(end, forces, air)
        step = (state, rate, end, end_rate, span_s)
        impact = log_events(step, time_s, log)
        if impact != NO_IMPACT:
            _add_row(rows, cursor, time_s + impact * span_s, state_within(step, impact))
            return LANDED
        state, last_rate, rate, time_s = end, rate, end_rate, end_s
        cursor.time_s = time_s
        if whole_steps == cursor.rows * steps_per_row:
            _add_row(rows, cursor, time_s, state)
            if cursor.rows == len(rows):
                status = FINISHED
                break
    _store(cursor.state, state)
    _store(cursor.last_rate, last_rate)
    return status


# Dormand and Prince (1980), 5(4). The last row of weights gives the error.
_WEIGHTS = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
        [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
    ]
)


@inlined
def _weighted_sum(stages: Floats, count: int) -> Six:
    total = _ZERO
    for stage in range(count):
        total = plus(total, _WEIGHTS[count - 1, stage], _load(stages[stage]))
    return total


@kernel
def advance_adaptive(
    cursor: Cursor,
    log: Log,
    rows: Floats,
    forces: ShotForces,
    air: Floats,
    row_interval_s: float,
    tolerance: float,
    most_steps: int,
) -> int:
    """Each step errs by under `tolerance` of the radius, and of the orbital speed."""
    state, stages = _load(cursor.state), np.empty((7, 6))
    rate = rates(state, forces, air)[0]
    last_s = row_interval_s * (len(rows) - 1)
    for _ in range(most_steps):
        time_s = cursor.time_s
        radius_m = length(state[0], state[1], state[2])
        speed_m_s = length(state[3], state[4], state[5]) + (forces.gm_m3_s2 / radius_m) ** 0.5
        # The second limit keeps a very fast object from stepping over the air or the body.
        end_s = min(time_s + min(cursor.next_step_s, 0.05 * radius_m / speed_m_s), last_s)
        span_s = end_s - time_s
        if not span_s > 0.0:
            return UNSTABLE
        end, end_rate = state, rate
        _store(stages[0], rate)
        for stage in range(1, 7):
            end = plus(state, span_s, _weighted_sum(stages, stage))
            end_rate = rates(end, forces, air)[0]
            _store(stages[stage], end_rate)
        slip = _weighted_sum(stages, len(stages))
        error = (span_s / tolerance) * (
            length(slip[0], slip[1], slip[2]) / radius_m
            + length(slip[3], slip[4], slip[5]) / speed_m_s
        )
        growth = min(0.9 * error**-0.2, 5.0) if error < 2000.0 else 0.2  # NaN shrinks it too
        cursor.next_step_s = min(span_s, cursor.next_step_s) * growth
        if not error <= 1.0:
            continue
        cursor.steps += 1
        step = (state, rate, end, end_rate, span_s)
        impact = log_events(step, time_s, log)
        reached_s = end_s if impact == NO_IMPACT else time_s + impact * span_s
        while cursor.rows < len(rows) and cursor.rows * row_interval_s <= reached_s:
            row_s = cursor.rows * row_interval_s
            _add_row(rows, cursor, row_s, state_within(step, (row_s - time_s) / span_s))
        if cursor.rows == len(rows):
            return FINISHED
        if impact != NO_IMPACT:
            _add_row(rows, cursor, reached_s, state_within(step, impact))
            return LANDED
        state, rate, cursor.time_s = end, end_rate, end_s
    _store(cursor.state, state)
    return PAUSED
