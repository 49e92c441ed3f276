"""The three-body problem with a vessel, and a gravity field, set up for heyoka, REBOUND and scipy.

Three-body states are [vessel, Moon, Sun] from Earth, 18 numbers: the form that rounds least. Each
public function but the exact ones gives one piece of work at every setting, from loose to tight.
"""

import math
import warnings
from functools import cache, partial
from typing import Any

import heyoka
import numpy as np
import rebound
from scipy.integrate import solve_ivp

from benchmarks.equal_error import Work
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.force_terms.gravity_field import GravityField

Masses = tuple[float, ...]
"""GM of Earth, the Moon and the Sun."""

BATCH_SIZES = (heyoka.recommended_simd_size(), 2 * heyoka.recommended_simd_size())

# heyoka's tolerance does nothing but choose its order, so these are all its settings: 6 to 22.
_TOLERANCES = [math.exp(3 - 2 * order) for order in range(6, 23)]
_EPSILONS = [10.0**-power for power in range(-2, 11)]  # IAS15's default is 1e-9
_WIDE = np.longdouble  # extended precision, where the platform has it

# The loosest settings are meant to be too loose, and their error rules them out.
warnings.filterwarnings("ignore", "At least 10 predictor corrector loops")


def _equations(gm: Masses) -> list[Any]:
    """heyoka's own model, whose sums it runs faster than the same formulas written plainly."""
    equations = heyoka.model.np1body(4, masses=list(gm))
    return [*equations[12:], *equations[:12]]


@cache
def _solver(gm: Masses, tolerance: float) -> Any:
    return heyoka.taylor_adaptive(_equations(gm), np.ones(18), tol=tolerance, fast_math=True)


@cache
def _batch_solver(gm: Masses, tolerance: float, size: int) -> Any:
    states = np.ones((18, size))
    return heyoka.taylor_adaptive_batch(_equations(gm), states, tol=tolerance, fast_math=True)


@cache
def _exact_solver(gm: Masses) -> Any:
    return heyoka.taylor_adaptive(
        _equations(gm), np.ones(18, _WIDE), fp_type=_WIDE, compact_mode=True
    )


def _flown(solver: Any, start: Floats, times_s: Floats) -> Floats:
    """With two times only, it makes no output between them."""
    solver.time, solver.state[:] = times_s[0], start
    if len(times_s) > 2:
        return np.asarray(solver.propagate_grid(times_s)[-1][-1])
    solver.propagate_until(times_s[-1])
    return np.asarray(solver.state)


def exact_end(start: Floats, gm: Masses, range_s: float) -> Floats:
    return _flown(_exact_solver(gm), start, np.array([0, range_s], _WIDE)).astype(float)


def by_heyoka(start: Floats, gm: Masses, times_s: Floats) -> list[Work]:
    def run(tolerance: float) -> Floats:
        return _flown(_solver(gm, tolerance), start, times_s)

    return [partial(run, tolerance) for tolerance in _TOLERANCES]


def by_heyoka_batch(starts: Floats, gm: Masses, range_s: float, size: int) -> list[Work]:
    def run(tolerance: float) -> Floats:
        solver, ends = _batch_solver(gm, tolerance, size), np.empty_like(starts)
        for first in range(0, len(starts), size):
            solver.set_time(0.0)
            solver.state[:] = starts[first : first + size].T
            solver.propagate_until(range_s)
            ends[first : first + size] = solver.state.T
        return ends

    return [partial(run, tolerance) for tolerance in _TOLERANCES]


def by_ias15(starts: Floats, gm: Masses, range_s: float) -> list[Work]:
    """The vessels are test particles of one simulation, which is built before the timing."""
    first = rebound.Simulation()
    first.integrator = "ias15"
    states = [np.zeros(6), starts[0, 6:12], starts[0, 12:], *starts[:, :6]]
    for mass, (x, y, z, vx, vy, vz) in zip([*gm, *[0.0] * len(starts)], states, strict=True):
        first.add(m=mass, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
    first.N_active, first.dt = 3, 60.0  # from its default, the first steps are spent growing

    def run(epsilon: float) -> Floats:
        simulation, positions = first.copy(), np.empty((len(states), 3))
        simulation.integrator.epsilon = epsilon
        simulation.integrate(range_s)
        simulation.serialize_particle_data(xyz=positions)
        return np.asarray(positions[3:] - positions[0])

    return [partial(run, epsilon) for epsilon in _EPSILONS]


def by_dop853(start: Floats, gm: Masses, times_s: Floats) -> list[Work]:
    """Its derivatives are compiled, by heyoka."""
    variables, rates = zip(*_equations(gm), strict=True)
    compiled = heyoka.cfunc(list(rates), list(variables), fast_math=True)

    def run(tolerance: float) -> Floats:
        span_s, limits = (0.0, times_s[-1]), {"rtol": tolerance, "atol": 1e-9}
        solution = solve_ivp(lambda _, y: compiled(y), span_s, start, "DOP853", times_s, **limits)
        return np.asarray(solution.y[:, -1])

    return [partial(run, tolerance) for tolerance in (1e-10, 1e-11, 1e-12, 1e-13, 3e-14)]


def _field_equations(field: GravityField) -> list[Any]:
    """A vessel alone, in the field of a body that spins about z."""
    x, y, z, vx, vy, vz = heyoka.make_vars("x", "y", "z", "vx", "vy", "vz")
    angle = 2 * np.pi / field.rotation.period_s * heyoka.time
    sine, cosine = heyoka.sin(angle), heyoka.cos(angle)
    pairs = [
        [field.cosines[n, m] if n else 1.0, field.sines[n, m]]
        for n in range(field.degree + 1)
        for m in range(n + 1)
    ]
    fixed = [cosine * x + sine * y, cosine * y - sine * x, z]
    ax, ay, az = heyoka.model.sh_gravity_acc(fixed, pairs, field.gm_m3_s2, field.radius_m)
    rates = (vx, vy, vz, cosine * ax - sine * ay, sine * ax + cosine * ay, az)
    return list(zip((x, y, z, vx, vy, vz), rates, strict=True))


def exact_end_in_field(start: Floats, field: GravityField, range_s: float) -> Floats:
    solver = heyoka.taylor_adaptive(
        _field_equations(field), np.ones(6, _WIDE), fp_type=_WIDE, compact_mode=True
    )
    return _flown(solver, start, np.array([0, range_s], _WIDE)).astype(float)


def by_heyoka_in_field(start: Floats, field: GravityField, times_s: Floats) -> list[Work]:
    """In compact mode: unrolled, so long an expression takes minutes to compile at each order."""

    @cache
    def solver(tolerance: float) -> Any:
        return heyoka.taylor_adaptive(
            _field_equations(field), start, tol=tolerance, fast_math=True, compact_mode=True
        )

    def run(tolerance: float) -> Floats:
        return _flown(solver(tolerance), start, times_s)

    return [partial(run, tolerance) for tolerance in _TOLERANCES[4:]]
