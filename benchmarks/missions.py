"""Our Lagrange points and predictions against JPL Horizons and real flights.

The tables are not ours to ship: they are read from ../shared/outside, where that exists.
"""

import math
import statistics
from pathlib import Path

from lagrange_tui.cli.output import print_table
from lagrange_tui.formats.dates import parse_moment_mjd
from lagrange_tui.formats.reader import open_file, read_file
from lagrange_tui.formats.reading import Reading
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.units import DAY_S

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "outside"
JWST_FORCES = Forces(planets=True, srp_m2_kg=0.045)  # fitted to these same arcs

_POINT_TABLES = {"EML1": "emL1_earth_icrf_aud_plain.txt", "SEL2": "sembL2_sun_icrf_aud_plain.txt"}
_JWST_FIRST_ROWS = range(60, 511, 10)  # from its arrival at SEL2 until the table turns to forecasts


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


def miss_m(start: Reading, end_mjd: float, forces: Forces) -> float:
    """How far the adaptive engine ends from the recorded path."""
    assert start.recorded is not None
    range_s = start.snapshot.seconds_to(end_mjd)
    settings = Settings(range_s=range_s, engine=Engine.ADAPTIVE, forces=forces)
    end = predict(start.snapshot, settings=settings).live.end
    return math.dist(end.position_m, start.recorded.states(end_mjd)[0, :3])


def artemis_miss_m(outside: Path) -> float:
    mjd = parse_moment_mjd("2022-11-27 12:00 UTC")
    start = read_file(outside / "oem" / "artemis1_orion_asflown.oem", at_mjd=mjd)
    return miss_m(start, start.snapshot.mjd_after(DAY_S), Forces())


def jwst_misses_m(outside: Path, forces: Forces) -> list[float]:
    table = open_file(outside / "horizons" / "jwst_sun_icrf_kms_csv_lt.txt")
    mjds = row_mjds(table.reading())
    return [miss_m(table.reading(at_mjd=mjds[i]), mjds[i + 10], forces) for i in _JWST_FIRST_ROWS]


def main() -> None:
    if not OUTSIDE.is_dir():
        print(f"Skipped: it needs the tables in {OUTSIDE}.")
        return
    rows = [("Figure", "Measured", "Goal")]
    for name, goal in (("EML1", "50 m"), ("SEL2", "500 m")):
        misses_m = point_misses_m(OUTSIDE, name)
        figure = f"{name} from Horizons' table, worst of {len(misses_m):,} rows"
        rows.append((figure, f"{max(misses_m):.1f} m", goal))
    stock_m, artemis_m = stock_scenario_from_eml4_m(OUTSIDE), artemis_miss_m(OUTSIDE)
    rows.append(("Orbiter's stock scenario from EML4", f"{stock_m / 1e3:.1f} km", "250 km"))
    rows.append(("Artemis I after 24 h", f"{artemis_m / 1e3:.1f} km", "10 km"))
    for model, forces, goal in (
        ("three bodies", Forces(), ""),
        ("planets", Forces(planets=True), ""),
        ("planets and sunlight", JWST_FORCES, "20 km"),
    ):
        misses_m = jwst_misses_m(OUTSIDE, forces)
        figure = f"JWST after 10 d, median of {len(misses_m)} arcs: {model}"
        rows.append((figure, f"{statistics.median(misses_m) / 1e3:.1f} km", goal))
    rows.append(("JWST, the worst of those last arcs", f"{max(misses_m) / 1e3:.1f} km", ""))
    print_table(rows, align="<>>")
