"""A burn that takes time, as the impulse that does the same.

The vessel coasts back from the burn's time to its ignition, thrusts, and coasts back again from
the cutoff (Robbins, AIAA Journal 4, 1966). The path then goes on from that equivalent state.
"""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats, as_vector
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive, Thrust
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.frames import norm, unit
from lagrange_tui.physics.jit import inlined, kernel

_STEPS = 16
_STAGES = np.array([0.0, 0.5, 0.5, 1.0])
_WEIGHTS = np.array([1.0, 2.0, 2.0, 1.0]) / 6


def timing_s(burns: Floats, pushes_m_s2: Floats, exhaust_m_s: float) -> tuple[Floats, Floats]:
    """How early each burn lights and how long it lasts, as in `physics.burns`."""
    burnt = -np.expm1(-norm(burns) / exhaust_m_s)
    durations_s = burnt * exhaust_m_s / pushes_m_s2
    return durations_s * (1.0 - 1.0 / (2.0 + burnt)), durations_s


def about_one_body(
    states: Floats, burns: Floats, gm: Floats, pushes_m_s2: Floats, exhaust_m_s: float
) -> Floats:
    """[n, 7]: each equivalent state, and the least distance from the body during the burn."""
    results, thrusts = np.empty((len(states), 7)), unit(burns) * pushes_m_s2[:, None]
    results[:, :6] = states
    _fly(
        results, gm, thrusts, pushes_m_s2 / exhaust_m_s, *timing_s(burns, pushes_m_s2, exhaust_m_s)
    )
    return results


def in_the_true_model(
    dynamics: Dynamics,
    times_s: Floats,
    states: Floats,
    burns: Floats,
    pushes_m_s2: Floats,
    exhaust_m_s: float,
) -> Floats:
    """[n, 6]: each equivalent state. All are from Earth."""
    leads_s, durations_s = timing_s(burns, pushes_m_s2, exhaust_m_s)
    starts_s, ends_s = times_s - leads_s, times_s - leads_s + durations_s
    if not (starts_s.min() >= 0.0 and ends_s.max() <= dynamics.end_s):
        return np.full_like(states, np.nan)
    states = coast_many(dynamics, states, times_s, starts_s).states
    for n, (burn, push_m_s2) in enumerate(zip(burns, pushes_m_s2, strict=True)):
        if np.isfinite(states[n]).all():
            thrust = Thrust(as_vector(unit(burn) * push_m_s2), push_m_s2 / exhaust_m_s)
            states[n] = Adaptive(dynamics).leg(states[n], starts_s[n], ends_s[n], thrust)[1]
    return coast_many(dynamics, states, ends_s, times_s).states


@inlined
def _advance(
    state: Floats, gm: float, thrust: Floats, flow: float, span_s: float, work: Floats
) -> float:
    """By the classical Runge-Kutta method. Returns the least distance on the way."""
    step_s, least_m2 = span_s / _STEPS, math.inf
    start, trial, rate = work[0], work[1], work[2]
    for step in range(_STEPS):
        for i in range(6):
            start[i] = state[i]
        for stage in range(4):
            for i in range(6):
                trial[i] = start[i] + (_STAGES[stage] * step_s * rate[i] if stage else 0.0)
            r2 = trial[0] ** 2 + trial[1] ** 2 + trial[2] ** 2
            pull = gm / (r2 * math.sqrt(r2))
            gain = 1.0 / (1.0 - flow * step_s * (step + _STAGES[stage])) if flow else 0.0
            for i in range(3):
                rate[i], rate[3 + i] = trial[3 + i], gain * thrust[i] - pull * trial[i]
            for i in range(6):
                state[i] += _WEIGHTS[stage] * step_s * rate[i]
        least_m2 = min(least_m2, state[0] ** 2 + state[1] ** 2 + state[2] ** 2)
    return math.sqrt(least_m2)


@kernel
def _fly(
    rows: Floats, gm: Floats, thrusts: Floats, flows: Floats, leads_s: Floats, durations_s: Floats
) -> None:
    work = np.empty((3, 6))
    for n in range(len(rows)):
        for part in range(3):
            span_s = (-leads_s[n], durations_s[n], leads_s[n] - durations_s[n])[part]
            least_m = _advance(rows[n], gm[n], thrusts[n], flows[n] * (part == 1), span_s, work)
            if part == 1:
                rows[n, 6] = least_m
