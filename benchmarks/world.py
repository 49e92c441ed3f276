"""Orbiter's world: how near its recorded flights we end, how fast, and what a hold costs there.

The recordings and Orbiter's files are not ours to ship: they are read from ../shared/orbiter.
"""

import json
import shutil
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from benchmarks import peers
from benchmarks.engines import PLOTTED_S, RANGE_S, faster
from benchmarks.equal_error import compare
from benchmarks.report import cpu_times_s, median_and_worst
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.ephemeris.integrated import IntegratedBodies
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.model import Model
from lagrange_tui.physics.orbiter.installation import open_installation
from lagrange_tui.physics.placement import at_target
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.rotation import Rotation
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.planning.station_keeping import estimate_yearly_cost_m_s
from lagrange_tui.planning.station_keeping.simulation import Errors, simulate_hold
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S, YEAR_S, format_scaled

SHARED = Path(__file__).resolve().parents[2] / "shared" / "orbiter"
FOLDER, TRACES = SHARED / "folder", SHARED / "traces"
ORBITER = Forces(orbiter=FOLDER)
FLIGHTS = ("eml1", "lunar100", "sel2", "nrho", "translunar", "leo600")
HOLD_MJDS = 61_400 + 97.3 * np.arange(5)


def metres(value):
    return format_scaled(float(value), "m", 1)


def recorded(case):
    rows = np.loadtxt(TRACES / f"{case}.csv", delimiter=",", skiprows=1)
    return read_file(TRACES / f"{case}.txt").snapshot, rows


def misses_m(snapshot, rows, forces):
    dynamics = Dynamics(snapshot, rows[-1, 1], forces)
    track = Adaptive(dynamics).leg(dynamics.from_earth(snapshot.vessel.state), 0.0, rows[-1, 1])[0]
    return norm(track.states(rows[:, 1])[:, :3] - rows[:, 2:5])


def with_moon_limit(folder, limit):
    shutil.copytree(FOLDER, folder, copy_function=shutil.copyfile)
    config = folder / "Config" / "Moon.cfg"
    config.write_bytes(f"ErrorLimit = {limit}\n".encode() + config.read_bytes())
    return folder


def trace_rows(scratch):
    for case, options in sorted(json.loads((TRACES / "index.json").read_text()).items()):
        if case.partition("-")[0] in FLIGHTS:
            snapshot, rows = recorded(case)
            snapshot = replace(snapshot, radiation_pressure=options["radiation_pressure"])
            folder = with_moon_limit(scratch / case, options["moon_error_limit"])
            ends_m = (misses_m(snapshot, rows, f)[-1] for f in (Forces(), Forces(orbiter=folder)))
            yield case, f"{options['days']:g}", *map(metres, ends_m)


def drag_rows(case):
    """The first day's miss is on the data of the fit. The fifth day's is a prediction."""
    snapshot, rows = recorded(case)
    first_day = rows[rows[:, 1] < DAY_S + 60]

    def cost(drag_m2_kg):
        return (misses_m(snapshot, first_day, replace(ORBITER, drag_m2_kg=drag_m2_kg)) ** 2).sum()

    fit = minimize_scalar(cost, bounds=(0, 0.01), options={"xatol": 1e-8}).x
    both = [misses_m(snapshot, rows, f) for f in (Forces(), replace(ORBITER, drag_m2_kg=fit))]
    yield f"{case}, fitted {fit:.2g}", "1", *(metres(m[len(first_day) - 1]) for m in both)
    yield "", "5", *(metres(m[-1]) for m in both)


def body_rows():
    snapshot, rows = recorded("moon-year")
    both = [Dynamics(snapshot, rows[-1, 1], forces) for forces in (Forces(), ORBITER)]
    for body, column in ((Body.MOON, 8), (Body.SUN, 14)):
        gaps = (d.track(body).states(rows[:, 1]) - rows[:, column : column + 6] for d in both)
        yield f"{body.label}, worst", "365", *(metres(norm(g[:, :3]).max()) for g in gaps)


def speed_rows():
    models = {
        "Orbiter's, stock options": ORBITER,
        "with drag": replace(ORBITER, drag_m2_kg=6e-4),
        "with both fields": replace(ORBITER, j2=True),
        "with fields, drag and sunlight": Forces(False, True, 0.006, None, FOLDER, 6e-4),
    }
    snapshots = [recorded(case)[0] for case in ("leo300", "leo600", "lunar100", "eml1", "nrho")]

    def ratios(snapshot, engine):
        choices = (Settings(engine=engine, forces=f) for f in (Forces(), *models.values()))
        plain_s, *others_s = cpu_times_s([partial(predict, snapshot, (), c) for c in choices], 1.5)
        return np.divide(others_s, plain_s)

    figures = np.array([[ratios(snapshot, engine) for snapshot in snapshots] for engine in Engine])
    for index, title in enumerate(models):
        yield title, *(median_and_worst(row, ".1f") for row in figures[:, :, index])


def field_rows():
    """Earth spins about z, with its field to degree 10. The other bodies weigh nothing."""
    earth = open_installation(FOLDER).fields[0]
    field = replace(earth, rotation=Rotation(earth.rotation.period_s))
    masses = {"Earth": field.gm_m3_s2, "Moon": 1e-9, "Sun": 1e-9}
    snapshot = replace(recorded("leo300")[0], mjd=J2000_MJD, gm_m3_s2=masses)

    def ours(start):
        dynamics = Dynamics(snapshot, RANGE_S, model=Model(IntegratedBodies(), (field,)))
        return Adaptive(dynamics).leg(start, 0.0, RANGE_S)[0].states(PLOTTED_S)[-1]

    for title, gain_m_s in (("300 km, circular", 0.0), ("300 by 36,000 km", 2430.0)):
        start = faster((snapshot.vessel.state - snapshot.earth).array, gain_m_s)
        exact = peers.exact_end_in_field(start, field, RANGE_S)
        both = compare(
            partial(ours, start), exact, peers.by_heyoka_in_field(start, field, PLOTTED_S)
        )
        yield (
            title,
            f"{both.our_s * 1e3:.1f} ms, {both.our_error_m:.2g} m",
            f"{both.peer_s * 1e3:.1f} ms, {both.peer_error_m:.2g} m",
            f"{both.ratio:.3f}",
        )


def hold_rows():
    def spread(values):
        return f"{np.median(values):.2f} ({max(values):.2f})"

    for name in ("EML1", "EML2", "NRHO", "SEL2"):
        target, figures = find_target(name), []
        for seed, mjd in enumerate(HOLD_MJDS):
            start = at_target(mjd, target, orbiter=FOLDER)
            hold = simulate_hold(start, target, YEAR_S, Errors(), ORBITER, seed)
            estimate_m_s = estimate_yearly_cost_m_s(start, target, ORBITER)
            figures.append((hold.dv_m_s, estimate_m_s, hold.max_distance_m() / 1e3))
        blind = simulate_hold(start, target, YEAR_S, Errors(), ORBITER, seed, Forces())
        spent, estimated, farthest = np.transpose(figures)
        yield name, spread(spent), spread(estimated), f"{max(farthest):.0f}", f"{blind.dv_m_s:.1f}"


def main():
    if not FOLDER.is_dir():
        print(f"Skipped: it needs {SHARED}.")
        return
    with tempfile.TemporaryDirectory() as scratch:
        rows = [*trace_rows(Path(scratch)), *drag_rows("leo300"), *drag_rows("leo300-nonspherical")]
    heads = ("Miss at the end", "Days", "Integrated", "Orbiter's world")
    print_table([heads, *rows, *body_rows()], align="<>>>")
    print("\nA whole prediction over the three-body one: median (worst) of five orbits")
    print_table([("", "S4I", "Adaptive"), *speed_rows()], align="<>>")
    print("\nEarth's field alone, for 600,000 s")
    print_table([("", "Ours", "heyoka", "Ours / heyoka"), *field_rows()], align="<>>>")
    print("\nA year's hold with impulses, in m/s: median (worst) of five dates.")
    heads = ("", "Spent", "Estimated", "Farthest km", "Planned among integrated bodies")
    print_table([heads, *hold_rows()], align="<>>>>")
