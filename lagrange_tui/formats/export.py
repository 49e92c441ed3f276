"""Writes a predicted path as a CCSDS OEM or as CSV."""

import math
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lagrange_tui import __version__
from lagrange_tui.csv_output import Cell, write_csv
from lagrange_tui.errors import InputError
from lagrange_tui.formats.tables.exported_csv import STATE_COLUMNS, VERSION
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.prediction import Prediction
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL
from lagrange_tui.physics.timescales import datetime_of
from lagrange_tui.progress import Progress, no_progress
from lagrange_tui.storage import atomic_writer
from lagrange_tui.text import printable
from lagrange_tui.units import format_duration

MOST_ROWS = 1_000_000

_ROWS_PER_RADIAN = 16  # 100 an orbit: a polynomial through them is good to millimetres
_LONGEST_STEP_S = 3 * 3600.0
_FEWEST_STEPS = 8  # the degree of interpolation that the OEM asks for, and one
_SHORTEST_STEP_S = 1e-3
_BLOCK_ROWS = 5000
_CSV_HEADING = (
    "mjd_tdb",
    "time_s",
    *STATE_COLUMNS,
    "target_distance_m",
    "target_speed_m_s",
    "segment",
    "vessel",
    "target",
    "format_version",
)


class _Arc(NamedTuple):
    """A smooth stretch: a coast, or a burn."""

    times_s: Floats
    states: Floats


def export_trajectory(
    path: Path,
    prediction: Prediction,
    every_s: float | None = None,
    progress: Progress = no_progress,
) -> int:
    """The planned path if there is one, in the format of the suffix. Returns the count of rows."""
    write = {".oem": _write_oem, ".csv": _write_csv}.get(path.suffix.lower())
    if write is None:
        raise InputError(
            "Its name gives no format.",
            fix="End it with .oem or .csv, or with .html for a page.",
            file=path,
        )
    if every_s is not None and not every_s >= _SHORTEST_STEP_S:
        raise InputError(f"Rows cannot be {every_s:g} s apart.", fix="Give 0.001 s or more.")
    arcs = _arcs(prediction, every_s)
    write(path, prediction, arcs, progress)
    return sum(len(arc.times_s) for arc in arcs)


def _arcs(prediction: Prediction, every_s: float | None) -> list[_Arc]:
    """Each ends at the time that the next starts, so that no reader interpolates across a burn."""
    track, burns = prediction.trajectory.track, prediction.trajectory.burns
    edges_s = [track.start_s]
    for time_s in sorted(t for burn in burns for t in (burn.ignition_s, burn.cutoff_s)):
        if edges_s[-1] + _SHORTEST_STEP_S < time_s < track.end_s - _SHORTEST_STEP_S:
            edges_s.append(time_s)
    if track.end_s < _SHORTEST_STEP_S:
        raise InputError("The path is too short to export.", fix="Lengthen the range.")
    clock_s, rows = _row_clock(prediction, every_s)
    if rows[-1] > MOST_ROWS:
        raise InputError(
            f"That takes {rows[-1]:,.0f} rows, and the limit is {MOST_ROWS:,}.",
            fix=f"Shorten the range, or set rows {format_duration(1.1 * track.end_s / MOST_ROWS)}"
            " or more apart (--every).",
        )
    arcs = []
    for start_s, end_s in pairwise([*edges_s, track.end_s]):
        first, last = np.interp([start_s, end_s], clock_s, rows)
        if every_s is None:
            steps = max(math.ceil(last - first), _FEWEST_STEPS)
            inner_s = np.interp(np.linspace(first, last, steps + 1), rows, clock_s).round(3)
        else:
            inner_s = np.arange(math.floor(first), math.ceil(last), dtype=np.float64) * every_s
        margin_s = _SHORTEST_STEP_S / 2
        inner_s = np.unique(inner_s[(inner_s > start_s + margin_s) & (inner_s < end_s - margin_s)])
        times_s = np.concatenate([[start_s], inner_s, [end_s]])
        states = track.states(times_s)
        if end_s < track.end_s:
            states[-1] = track.state(np.nextafter(end_s, 0.0))  # before any impulse
        arcs.append(_Arc(times_s, states))
    return arcs


def _row_clock(prediction: Prediction, every_s: float | None) -> tuple[Floats, Floats]:
    """Times, and how many rows are due by each: in step with an orbit about the nearest body."""
    track, dynamics = prediction.trajectory.track, prediction.dynamics
    if every_s is not None:
        ends_s = np.array([0.0, track.end_s])
        return ends_s, ends_s / every_s
    joints_s = np.unique(track.times_s)
    times_s = np.union1d(joints_s, (joints_s[1:] + joints_s[:-1]) / 2)
    positions = track.states(times_s)[:, :3]
    rate = np.full(len(times_s), 1 / _LONGEST_STEP_S)
    for body in RADIUS_M:
        distances_m = norm(positions - dynamics.track(body).states(times_s)[:, :3])
        rate = np.maximum(rate, _ROWS_PER_RADIAN * np.sqrt(dynamics.gm_of(body) / distances_m**3))
    return times_s, np.append(0.0, np.cumsum(np.diff(times_s) * (rate[1:] + rate[:-1]) / 2))


def _blocks(arc: _Arc, end_s: float, progress: Progress) -> Iterator[_Arc]:
    for start in range(0, len(arc.times_s), _BLOCK_ROWS):
        progress(arc.times_s[start] / end_s, "Writing the path")
        yield _Arc(*(part[start : start + _BLOCK_ROWS] for part in arc))


def _write_csv(path: Path, prediction: Prediction, arcs: list[_Arc], progress: Progress) -> None:
    names = (prediction.snapshot.vessel.name, prediction.settings.target.name, VERSION)

    def rows() -> Iterator[tuple[Cell, ...]]:
        yield _CSV_HEADING
        for number, arc in enumerate(arcs, 1):
            for times_s, states in _blocks(arc, arcs[-1].times_s[-1], progress):
                apart = norm((states - prediction.target_track.states(times_s)).reshape(-1, 2, 3))
                for time_s, *values in np.column_stack([times_s, states, apart]).tolist():
                    yield (prediction.snapshot.mjd_after(time_s), time_s, *values, number, *names)

    write_csv(path, rows())


def _write_oem(path: Path, prediction: Prediction, arcs: list[_Arc], progress: Progress) -> None:
    end_s = float(arcs[-1].times_s[-1])
    try:
        start, _ = map(datetime_of, (prediction.snapshot.mjd, prediction.snapshot.mjd_after(end_s)))
    except OverflowError as error:
        raise InputError("An OEM's dates end with the year 9999.", fix="Export CSV.") from error

    def epoch(time_s: float) -> str:
        return (start + timedelta(seconds=time_s)).isoformat(timespec="microseconds")

    with atomic_writer(path, encoding="ascii") as stream:
        stream.write(
            "CCSDS_OEM_VERS = 2.0\n"
            f"COMMENT Predicted by lagrange-tui {__version__}. Each burn starts a segment.\n"
            f"CREATION_DATE = {datetime.now(UTC):%Y-%m-%dT%H:%M:%S}\n"
            "ORIGINATOR = lagrange-tui\n"
        )
        for arc in arcs:
            stream.write(
                f"\nMETA_START\nOBJECT_NAME = {_ascii(prediction.snapshot.vessel.name)}\n"
                "OBJECT_ID = UNKNOWN\nCENTER_NAME = EARTH\nREF_FRAME = EME2000\nTIME_SYSTEM = TDB\n"
                f"START_TIME = {epoch(arc.times_s[0])}\nSTOP_TIME = {epoch(arc.times_s[-1])}\n"
                "INTERPOLATION = LAGRANGE\n"
                f"INTERPOLATION_DEGREE = {min(_FEWEST_STEPS, len(arc.times_s)) - 1}\nMETA_STOP\n\n"
            )
            for times_s, states in _blocks(arc, end_s, progress):
                equatorial_km = states.reshape(-1, 3) @ ECLIPTIC_FROM_EQUATORIAL / 1e3
                rows = zip(times_s.tolist(), equatorial_km.reshape(-1, 6).tolist(), strict=True)
                stream.writelines(
                    f"{epoch(time_s)} {x:.6f} {y:.6f} {z:.6f} {vx:.12f} {vy:.12f} {vz:.12f}\n"
                    for time_s, (x, y, z, vx, vy, vz) in rows
                )


def _ascii(name: str) -> str:
    """The standard allows printable ASCII alone."""
    plain = unicodedata.normalize("NFKD", printable(name)).encode("ascii", "ignore").decode()
    return plain.strip()[:200] or "UNKNOWN"
