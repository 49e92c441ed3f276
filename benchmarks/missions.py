"""Our Lagrange points and predictions against JPL Horizons and real flights.

The tables are not ours to ship: they are read from ../shared/outside, where that exists.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from benchmarks.report import median_and_worst
from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.dates import parse_moment_mjd
from lagrange_tui.formats.reader import open_file, read_file
from lagrange_tui.formats.reading import Reading
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.forces import Bodies, Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.units import DAY_S

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"

_POINT_TABLES = {"EML1": "emL1_earth_icrf_aud_plain.txt", "SEL2": "sembL2_sun_icrf_aud_plain.txt"}
_JWST_ROWS = slice(60, 521, 10)  # from its arrival at SEL2 until the table turns to forecasts
# Orion's velocity makes smaller jumps every day; JWST's strays by 0.002 m/s from row to row.
_LEAST_ORION_BURN_M_S, _LEAST_JWST_BURN_M_S = 1.0, 0.02


@dataclass(frozen=True)
class Arc:
    """A stretch of a recorded flight."""

    start: Reading
    end_mjd: float

    def miss_m(self, forces: Forces) -> float:
        """How far a coast by the adaptive engine ends from the recorded path."""
        assert self.start.recorded is not None
        range_s = self.start.snapshot.seconds_to(self.end_mjd)
        settings = Settings(range_s=range_s, engine=Engine.ADAPTIVE, forces=forces)
        end = predict(self.start.snapshot, settings=settings).live.end
        return math.dist(end.position_m, self.start.recorded.states(self.end_mjd)[0, :3])

    def largest_jump_m_s(self, forces: Forces) -> float:
        """The most that the velocity changes from one row to the next, beyond a coast's change."""
        assert self.start.recorded is not None
        snapshot = self.start.snapshot
        inside = [mjd for mjd in row_mjds(self.start) if snapshot.mjd < mjd < self.end_mjd]
        mjds = np.array([snapshot.mjd, *inside, self.end_mjd])
        times_s, states = (mjds - snapshot.mjd) * DAY_S, self.start.recorded.states(mjds)
        dynamics = Dynamics(snapshot, times_s[-1], replace(forces, bodies=Bodies.JPL))
        coasted = coast_many(dynamics, states[:-1], times_s[:-1], times_s[1:]).states
        return float(norm(coasted[:, 3:] - states[1:, 3:]).max())


def from_point_m(snapshot: Snapshot, name: str) -> float:
    dynamics = Dynamics(snapshot, 0.0)
    vessel = dynamics.from_earth(snapshot.vessel.state)
    return math.dist(vessel[:3], POINTS[name].states(dynamics, 0.0)[0, :3])


def stock_scenario_from_eml4_m(outside: Path) -> float:
    return from_point_m(read_file(outside / "scenarios" / "eml4_sun_relative.scn").snapshot, "EML4")


def row_mjds(reading: Reading) -> list[float]:
    assert reading.recorded is not None
    return list(reading.recorded.segments[0].mjds.tolist())


def point_misses_m(outside: Path, name: str, every: int = 1) -> list[float]:
    table = open_file(outside / "horizons" / _POINT_TABLES[name])
    mjds = row_mjds(table.reading())[::every]
    return [from_point_m(table.reading(at_mjd=mjd).snapshot, name) for mjd in mjds]


def artemis_arcs(outside: Path) -> list[Arc]:
    """Every whole day of the table, from noon to noon."""
    table = open_file(outside / "oem" / "artemis1_orion_asflown.oem")
    noons = np.arange(parse_moment_mjd("2022-11-16 12:00 UTC"), row_mjds(table.reading())[-1])
    return [Arc(table.reading(at_mjd=mjd), mjd + 1) for mjd in noons[:-1].tolist()]


def jwst_halves(outside: Path) -> tuple[list[Arc], list[Arc]]:
    """Ten-day arcs: the earlier half and the later."""
    table = open_file(outside / "horizons" / "jwst_sun_icrf_kms_csv_lt.txt")
    mjds = row_mjds(table.reading())[_JWST_ROWS]
    arcs = [Arc(table.reading(at_mjd=start), end) for start, end in pairwise(mjds)]
    return arcs[: len(arcs) // 2], arcs[len(arcs) // 2 :]


def with_sunlight_fitted(arcs: list[Arc]) -> Forces:
    """By the sum of the misses, not of their squares, so that an arc with a burn weighs little."""

    def cost_m(srp_m2_kg: float) -> float:
        return sum(arc.miss_m(Forces(planets=True, srp_m2_kg=srp_m2_kg)) for arc in arcs)

    fit = minimize_scalar(cost_m, bounds=(0.0, 0.1), options={"xatol": 1e-4})
    return Forces(planets=True, srp_m2_kg=float(fit.x))


def miss_row(title: str, arcs: list[Arc], forces: Forces) -> tuple[str, str, str]:
    misses_km = [arc.miss_m(forces) / 1e3 for arc in arcs]
    return title, str(len(arcs)), median_and_worst(misses_km, ",.1f")


def burn_rows(
    title: str, arcs: list[Arc], forces: Forces, least_burn_m_s: float
) -> Iterator[tuple[str, str, str]]:
    """No manoeuvre is modelled. The arcs that hold one are only told apart."""
    burns = [arc.largest_jump_m_s(forces) > least_burn_m_s for arc in arcs]
    yield miss_row(title, arcs, forces)
    for wanted, label in ((False, "  with no burn"), (True, "  with a burn")):
        yield miss_row(label, list(compress(arcs, (b == wanted for b in burns))), forces)


def flight_rows(outside: Path) -> Iterator[tuple[str, str, str]]:
    artemis = artemis_arcs(outside)
    yield from burn_rows("Artemis I, one day", artemis, Forces(), _LEAST_ORION_BURN_M_S)
    yield miss_row("  all, with planets and J2", artemis, Forces(planets=True, j2=True))
    earlier, later = jwst_halves(outside)
    for name, fitted, scored in (("later", earlier, later), ("earlier", later, earlier)):
        forces = with_sunlight_fitted(fitted)
        title = f"JWST, ten days, {name} half, with the other half's {forces.srp_m2_kg:.4f} m²/kg"
        yield from burn_rows(title, scored, forces, _LEAST_JWST_BURN_M_S)
        yield miss_row("  all, without sunlight", scored, Forces(planets=True))


def main() -> None:
    if not OUTSIDE.is_dir():
        print(f"Skipped: it needs the tables in {OUTSIDE}.")
        return
    points = [("From Horizons' table", "Rows", "Median (worst), m")]
    for name in _POINT_TABLES:
        misses_m = point_misses_m(OUTSIDE, name)
        points.append((name, f"{len(misses_m):,}", median_and_worst(misses_m, ".1f")))
    print_table(points, align="<>>")
    print(f"Orbiter's stock scenario is {stock_scenario_from_eml4_m(OUTSIDE):,.0f} m from EML4.\n")
    print_table([("Miss", "Arcs", "Median (worst), km"), *flight_rows(OUTSIDE)], align="<>>")
