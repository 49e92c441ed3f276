"""The three-body problem with a vessel, and a gravity field, set up for heyoka, REBOUND and scipy.

Three-body states are [vessel, Moon, Sun] from Earth, 18 numbers: the form that rounds least.
"""

from concurrent.futures import ThreadPoolExecutor
from copy import copy

import heyoka
import numpy as np
import rebound
from scipy.integrate import solve_ivp


def _accelerations(vessel, moon, sun, gm):
    def field(d):
        scale = (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]) ** -1.5
        return [scale * part for part in d]

    def between(a, b):
        return field([b[i] - a[i] for i in range(3)])

    earth_gm, moon_gm, sun_gm = gm
    v, m, s = field(vessel), field(moon), field(sun)
    vm, vs, ms = between(vessel, moon), between(vessel, sun), between(moon, sun)
    earth = [moon_gm * m[i] + sun_gm * s[i] for i in range(3)]
    return (
        [-earth_gm * v[i] + moon_gm * vm[i] + sun_gm * vs[i] - earth[i] for i in range(3)],
        [-earth_gm * m[i] + sun_gm * ms[i] - earth[i] for i in range(3)],
        [-earth_gm * s[i] - moon_gm * ms[i] - earth[i] for i in range(3)],
    )


def _rates(y, gm):
    vessel, moon, sun = _accelerations(y[0:3], y[6:9], y[12:15], gm)
    return [*y[3:6], *vessel, *y[9:12], *moon, *y[15:18], *sun]


def _equations(gm):
    variables = heyoka.make_vars(*(f"y{i}" for i in range(18)))
    return list(zip(variables, _rates(variables, gm), strict=True))


def exact_end(start, gm, range_s):
    """In extended precision, where the platform has it."""
    wide = np.longdouble
    solver = heyoka.taylor_adaptive(
        _equations(gm), start.astype(wide), fp_type=wide, compact_mode=True
    )
    solver.propagate_until(wide(range_s))
    return solver.state.astype(float)


def heyoka_solver(gm, tolerance):
    solver = heyoka.taylor_adaptive(_equations(gm), np.ones(18), tol=tolerance, fast_math=True)

    def run(start, times_s):
        solver.time, solver.state[:] = 0.0, start
        return solver.propagate_grid(times_s)[-1][-1]

    return run


def heyoka_batch_solver(gm, tolerance, threads):
    """With its widest useful vectors, on as many threads as ours."""
    width = 2 * heyoka.recommended_simd_size()
    first = heyoka.taylor_adaptive_batch(
        _equations(gm), np.ones((18, width)), tol=tolerance, fast_math=True
    )
    solvers, pool = [copy(first) for _ in range(threads)], ThreadPoolExecutor(threads)

    def run(starts, range_s):
        def share(solver, rows):
            ends = []
            for batch in rows.reshape(-1, width, 18):
                solver.set_time(0.0)
                solver.state[:] = batch.T
                solver.propagate_until(range_s)
                ends.append(solver.state.T.copy())
            return np.vstack(ends)

        return np.vstack(list(pool.map(share, solvers, np.split(starts, threads))))

    return run


def heyoka_field_solver(field, tolerance, kind=float):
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
    # Unrolled, so long an expression takes minutes to compile for each tolerance.
    solver = heyoka.taylor_adaptive(
        list(zip((x, y, z, vx, vy, vz), rates, strict=True)),
        np.ones(6, kind),
        tol=kind(tolerance),
        fp_type=kind,
        fast_math=kind is float,
        compact_mode=True,
    )

    def run(start, times_s):
        solver.time, solver.state[:] = kind(0.0), start
        return solver.propagate_grid(times_s.astype(kind))[-1][-1].astype(float)

    return run


def ias15_end(start, gm, range_s):
    simulation = rebound.Simulation()
    simulation.integrator = "ias15"
    bodies = [np.zeros(6), start[6:12], start[12:18], start[:6]]
    for mass, state in zip([*gm, 0.0], bodies, strict=True):
        simulation.add(m=mass, **dict(zip(("x", "y", "z", "vx", "vy", "vz"), state, strict=True)))
    simulation.N_active = 3
    simulation.integrate(range_s)
    return np.subtract(simulation.particles[3].xyz, simulation.particles[0].xyz)


def dop853_end(start, gm, times_s, tolerance):
    def rates(_, y):
        return _rates(y.tolist(), gm)

    span_s = (0.0, times_s[-1])
    return solve_ivp(rates, span_s, start, "DOP853", times_s, rtol=tolerance, atol=1e-9).y[:, -1]
