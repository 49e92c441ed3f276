"""Periodic orbits: how long they take, how ballistic their paths are, and what a hold costs."""

import time
from functools import partial

import numpy as np

from lagrange_tui.cli.output import print_table
from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.targets import Pair
from lagrange_tui.planning.orbits import choice, families
from lagrange_tui.planning.orbits import target as orbit_target
from lagrange_tui.planning.orbits.catalogue import catalogue
from lagrange_tui.planning.orbits.choice import FAMILIES
from lagrange_tui.planning.orbits.periodic import Family
from lagrange_tui.planning.orbits.reference import forget_references
from lagrange_tui.planning.orbits.target import NAMED_ORBITS
from lagrange_tui.planning.station_keeping.simulation import Errors, simulate_hold
from lagrange_tui.units import YEAR_S

MJD = 61_400.0
SURVEY_MJDS = (MJD, 62_500.0)
SNAPSHOT = in_parking_orbit(MJD, 200e3)
# A northern halo is a southern one's mirror image.
SURVEYED = [family for family in FAMILIES if family.kind is not Family.HALO_NORTH]
REVOLUTIONS = {Pair.EARTH_MOON: 12, Pair.SUN_EARTH: 4}
NOTABLE_M_S = 2
NAVIGATION = Errors(position_m=1e3, velocity_m_s=0.01)


def slowest_orbit_s():
    """From the linear solution, with no family in memory."""
    times_s = []
    for family in SURVEYED:
        target = catalogue(family)[-1]
        for cached in (families.family_members, families.members_with_extremes, choice._matches):
            cached.cache_clear()
        started_s = time.perf_counter()
        _ = target.orbit.stability
        times_s.append(time.perf_counter() - started_s)
    return max(times_s)


def timed_path(target, snapshot=SNAPSHOT):
    """The time to solve its path from nothing, and the gaps in 12 revolutions, or 4."""
    revolutions = REVOLUTIONS[target.pair]
    forget_references()
    orbit_target._nominal_of.cache_clear()
    started_s = time.perf_counter()
    dynamics = Dynamics(snapshot, revolutions * target.orbit.period_s)
    target.track(dynamics)
    elapsed_s = time.perf_counter() - started_s
    return elapsed_s, target.gaps(dynamics, revolutions * target.orbit.period_s)


def print_paths():
    rows = [("Any orbit, the slowest family", f"{slowest_orbit_s():.2f} s")]
    for name, target in NAMED_ORBITS.items():
        elapsed_s, gaps = timed_path(target)
        dynamics = Dynamics(SNAPSHOT, target.default_range_s)
        started_s = time.perf_counter()
        target.track(dynamics)
        again_ms = (time.perf_counter() - started_s) * 1e3
        widest = f"{gaps.widest_m:.1g} m, {gaps.widest_m_s * 1e3:.1g} mm/s"
        rows.append((f"{name} path", f"{elapsed_s:.2f} s, then {again_ms:.1f} ms"))
        rows.append((f"{name} widest gaps", widest))
    print_table([("Figure", "Measured"), *rows])


def print_survey(mjd):
    snapshot = in_parking_orbit(mjd, 200e3)
    heads = "Slowest", f"Over {NOTABLE_M_S} m/s a year"
    rows, yearly_m_s = [(f"Every fourth listed orbit, MJD {mjd:.0f}", *heads)], []
    for family in SURVEYED:
        times_s, dear = [0.0], []
        for target in catalogue(family)[1::4]:
            size = target.name.removeprefix(f"{family.name}-")
            try:
                times_s.append(timed_path(target, snapshot)[0])
                yearly_m_s.append(target.gaps(Dynamics(snapshot, 0.0), YEAR_S).total_m_s)
                dear += [f"{size} {yearly_m_s[-1]:.1f}"] * (yearly_m_s[-1] > NOTABLE_M_S)
            except NoResultError:
                dear.append(f"{size} no path")
        rows.append((family.title, f"{max(times_s):.1f} s", ", ".join(dear)))
    print_table(rows)
    median, worst = np.median(yearly_m_s), max(yearly_m_s)
    print(f"Following the path, of {len(yearly_m_s)}: {median:.2f} m/s a year, worst {worst:.0f}")


def print_holds():
    rows = [("A year's hold", "m/s", "Burns", "Farthest")]
    cases = [(point, Errors()) for point in POINTS.values()]
    for target, errors in cases + [(orbit, NAVIGATION) for orbit in NAMED_ORBITS.values()]:
        hold = simulate_hold(at_target(MJD, target), target, YEAR_S, errors)
        farthest = f"{hold.max_distance_m() / 1e3:,.0f} km"
        cost = np.format_float_positional(hold.dv_m_s, 3, fractional=False, trim="-")
        rows.append((target.name, cost, str(len(hold.burns_m_s)), farthest))
    print_table(rows, align="<>>>")


def main():
    warm_up = catalogue(FAMILIES[-1])[0]
    simulate_hold(at_target(MJD, warm_up), warm_up, YEAR_S / 12, Errors())
    for section in (print_paths, print_holds, *(partial(print_survey, mjd) for mjd in SURVEY_MJDS)):
        section()
        print()
