"""Lagrange MFD's four diagnostic files, under its names."""

import math
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from pathlib import Path

import numpy as np

from lagrange_tui.csv_output import Cell, write_csv
from lagrange_tui.formats.snapshot_writer import core_states
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.frames import burn_axes, norm
from lagrange_tui.physics.prediction import Prediction, Trajectory
from lagrange_tui.physics.settings import Engine
from lagrange_tui.physics.track import TurningPoint
from lagrange_tui.progress import Progress, no_progress
from lagrange_tui.units import DAY_S

VERSION = 1
MOST_STEP_ROWS = 100_000

_Row = tuple[Cell, ...]

_BLOCK_ROWS = 2000
_STEP_HEADING = (
    *("INDEX", "MJD", "T", "dT"),
    *(f"{body} - {kind}{axis}" for kind in "QP" for body in "EMSV" for axis in "XYZ"),
    *(f"I - P{axis}" for axis in "XYZ"),
    *(f"{name} - {kind}{axis}" for name in ("LPg", "Vrlp") for kind in "QP" for axis in "XYZ"),
    *("Vrlp - dQ", "Vrlp - dP"),
)


def dump_snapshot(folder: Path, prediction: Prediction) -> Path:
    """SNAP.csv: the 25 numbers, which read back as a snapshot."""
    snapshot = prediction.snapshot
    rows: list[_Row] = [_title("SNAP"), ("MJD",), (snapshot.mjd,)]
    for name, state in core_states(snapshot).items():
        rows += [(), (f"State vectors of {name}",), state.position_m, state.velocity_m_s]
    return _write(folder / "SNAP.csv", iter(rows))


def dump_steps(folder: Path, prediction: Prediction, progress: Progress = no_progress) -> Path:
    """S4I.csv: bodies, vessel and target at each step, in the original's 45 columns."""

    def rows() -> Iterator[_Row]:
        yield _STEP_HEADING
        times_s = _step_times_s(prediction)
        steps_s = np.diff(times_s, prepend=0.0)
        for start in range(0, len(times_s), _BLOCK_ROWS):
            progress(start / len(times_s), "Writing S4I.csv")
            block = slice(start, start + _BLOCK_ROWS)
            table = _step_table(prediction, times_s[block], steps_s[block])
            yield from ((index, *row) for index, row in enumerate(table.tolist(), start))
        yield _title("S4I")

    return _write(folder / "S4I.csv", rows())


def dump_encounters(folder: Path, prediction: Prediction) -> Path:
    """ENC.csv: each turn in the distance to the target, and which became the encounter."""
    rows: list[_Row] = [_title("ENC"), ("Path", "Reason", "MJD", "T", "Distance", "Speed", "TREND")]
    for name, trajectory in (("Live", prediction.live), ("Plan", prediction.planned)):
        if trajectory is not None:
            rows += [(name, *row) for row in _encounter_rows(prediction, trajectory)]
    return _write(folder / "ENC.csv", iter(rows))


def dump_plot(folder: Path, labels: Mapping[str, Cell], curves: Mapping[str, Floats]) -> Path:
    """OrbPlot.csv: the view's settings, then each curve [n, 2], in metres from the focus, in Mm."""

    def rows() -> Iterator[_Row]:
        yield _title("OrbPlot")
        yield from labels.items()
        yield ()
        yield ("OrbIx", *(f"{name} {axis} (Mm)" for name in curves for axis in "XY"))
        columns = [(curve[:, axis] / 1e6).tolist() for curve in curves.values() for axis in (0, 1)]
        for index, row in enumerate(zip_longest(*columns, fillvalue=math.nan)):
            yield (index, *(value if math.isfinite(value) else None for value in row))

    return _write(folder / "OrbPlot.csv", rows())


def _title(name: str) -> _Row:
    return (f"lagrange-tui dump {name} version {VERSION}",)


def _write(path: Path, rows: Iterator[_Row]) -> Path:
    write_csv(path, rows)
    return path


def _step_times_s(prediction: Prediction) -> Floats:
    """The engine's own steps; in a very long run, every few of them. Burns are always there."""
    trajectory = prediction.trajectory
    joints_s = np.unique(trajectory.track.times_s)
    if prediction.settings.engine is Engine.S4I:
        joints_s = joints_s[np.diff(joints_s, append=np.inf) > 1e-6]
    burns_s = [burn.ignition_s for burn in trajectory.burns]
    stride = math.ceil(len(joints_s) / MOST_STEP_ROWS)
    return np.union1d(joints_s[::stride], [joints_s[-1], *burns_s])


def _step_table(prediction: Prediction, times_s: Floats, steps_s: Floats) -> Floats:
    dynamics, trajectory = prediction.dynamics, prediction.trajectory
    moon, sun = (dynamics.track(body).states(times_s) for body in (Body.MOON, Body.SUN))
    vessel, target = trajectory.track.states(times_s), prediction.target_track.states(times_s)
    earth = dynamics.ephemeris.global_earth(times_s)
    bodies = [earth, earth + moon, earth + sun, earth + vessel]
    impulses = np.zeros((len(times_s), 3))
    for burn in trajectory.burns:
        share = burn.delivered_m_s / burn.burn.total_m_s if burn.burn.total_m_s else 0.0
        impulses[times_s == burn.ignition_s] += share * np.array(burn.inertial_dv_m_s)
    axes = burn_axes(vessel - dynamics.track(prediction.settings.frame).states(times_s))
    offsets = np.einsum("nij,nkj->nki", axes, (vessel - target).reshape(-1, 2, 3))
    return np.column_stack(
        [
            prediction.snapshot.mjd + times_s / DAY_S,
            times_s,
            steps_s,
            *(states[:, :3] for states in bodies),
            *(states[:, 3:] for states in bodies),
            impulses,
            earth + target,
            offsets.reshape(-1, 6),
            norm(offsets),
        ]
    )


def _encounter_rows(prediction: Prediction, trajectory: Trajectory) -> Iterator[_Row]:
    settings, track, target = prediction.settings, trajectory.track, prediction.target_track
    scan = track.turning_points(target, *(share * settings.range_s for share in settings.collar))
    minima = [point for point in scan if point.is_minimum] or scan
    best = min(minima, key=lambda point: abs(point.time_s - trajectory.encounter.time_s))
    events = [(burn.ignition_s, "BURN", "") for burn in trajectory.burns]
    for point in scan:
        reason = "START" if point is scan[0] else "END" if point is scan[-1] else "TURN"
        if point is best or point.is_minimum:
            reason = "BESTENC" if point is best else "NOTBEST"
        events.append((point.time_s, reason, _trend(point)))
    events.sort(key=lambda event: event[0])
    times_s = [event[0] for event in events]
    apart = norm((track.states(times_s) - target.states(times_s)).reshape(-1, 2, 3)).tolist()
    for (time_s, reason, trend), sizes in zip(events, apart, strict=True):
        yield (reason, prediction.snapshot.mjd_after(time_s), time_s, *sizes, trend)


def _trend(point: TurningPoint) -> str:
    return "Minimum" if point.is_minimum else "Maximum" if point.is_maximum else ""
