"""The path that a table records, read at any of its times."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import describe_mjd
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.recorded_path import MOST_PLOTTED_ROWS, Fix, RecordedPath
from lagrange_tui.formats.tables.basis import body_states
from lagrange_tui.formats.tables.consistency import checked
from lagrange_tui.formats.tables.interpolation import Estimate, interpolate
from lagrange_tui.formats.tables.segments import Segment
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import DE421_GM
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.timescales import format_date
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S, format_duration, format_scaled

MOST_ERROR_M_S = 5.0
"""Beyond this a state from between the rows is refused."""

_TYPED_PRECISION_D = 1e-6  # an MJD as it is shown
_SAME_TIME_D = 1e-4 / DAY_S
_MOST_TURN_RAD = 1.0
_NEGLIGIBLE_M_S = 1e-3
_MOST_STARTS_TRIED = 40


def table_file(
    format_name: str,
    file: File,
    segments: Iterable[Segment],
    ephemeris: Path | None,
    notes: Iterable[str] = (),
) -> PathFile:
    by_name = defaultdict(list)
    for segment in segments:
        by_name[segment.name].append(segment)
    paths = {name: TablePath(own, ephemeris) for name, own in by_name.items()}
    return PathFile(format_name, file, paths, ephemeris, notes)


class TablePath(RecordedPath):
    """One object's segments. Where they overlap, the later in the file counts."""

    def __init__(self, segments: Sequence[Segment], ephemeris: Path | None) -> None:
        self._as_written, self.ephemeris = segments, ephemeris
        self.span_mjd, self.time_scale = _span_mjd(segments), segments[0].basis.scale

    @property
    def segments(self) -> list[Segment]:
        return self._checked[0]

    @cached_property
    def _checked(self) -> tuple[list[Segment], list[str]]:
        """Only once it is chosen: a file may hold thousands of objects."""
        return checked(self._as_written, self.ephemeris)

    def fix(self, mjd: float | None) -> Fix:
        notes = list(self._checked[1])
        if mjd is None and self.span_mjd[0] < self.span_mjd[1]:
            first, last = map(format_date, _span_mjd(self.segments))
            notes.append(f"The table runs from {first} to {last} TDB. Choose any time (--at).")
        mjd, estimate = self.estimate(self._first_mjd() if mjd is None else mjd)
        segment = self.segment_at(mjd)
        row = min(int(np.searchsorted(segment.mjds, mjd)), len(segment.mjds) - 1)
        notes += segment.basis.notes(mjd, segment.values[row], self.ephemeris)
        if not segment.has_velocities or estimate.error_m_s > _NEGLIGIBLE_M_S:
            notes.append(_accuracy_note(segment, estimate))
        return Fix(mjd, estimate.state, int(segment.lines[row]) or None, tuple(notes))

    def states(self, mjds: ArrayLike) -> Floats:
        return np.array([self.estimate(mjd)[1].state for mjd in np.ravel(mjds).tolist()])

    def estimate(self, mjd: float) -> tuple[float, Estimate]:
        """The time, moved onto a row that is all but at it, and the state from Earth."""
        segment = self.segment_at(mjd)
        mjd = min(max(mjd, segment.span_mjd[0]), segment.span_mjd[1])
        after = int(np.searchsorted(segment.mjds, mjd))
        near = segment.mjds[max(after - 1, 0) : after + 2]
        row_mjd = float(near[np.argmin(np.abs(near - mjd))])
        if abs(row_mjd - mjd) < _SAME_TIME_D:
            mjd = row_mjd
        with np.errstate(all="ignore"):
            estimate = interpolate(segment.mjds, segment.values, mjd)
        state = self._from_earth(segment, np.array([mjd]), estimate.state[None])[0]
        step_s = float(np.diff(near).max(initial=0.0)) * DAY_S
        is_trusted = estimate.error_m_s <= MOST_ERROR_M_S
        if not is_trusted or (not segment.has_velocities and self._may_alias(state, mjd, step_s)):
            raise _too_sparse(segment, mjd, row_mjd, step_s)
        return mjd, estimate._replace(state=state)

    def segment_at(self, mjd: float) -> Segment:
        for slack_d in (0.0, _TYPED_PRECISION_D):
            for segment in reversed(self.segments):
                if segment.span_mjd[0] - slack_d <= mjd <= segment.span_mjd[1] + slack_d:
                    return segment
        first, last = _span_mjd(self.segments)
        if first == last:
            cause = f"It holds one instant, {describe_mjd(first)}, so there is no time to choose."
            raise InputError(" ".join([cause, *self._checked[1]]), fix="Leave out --at.")
        cause = "outside the table"
        if first < mjd < last:
            cause = "in a gap between its segments"
            first = max(s.span_mjd[1] for s in self.segments if s.span_mjd[1] < mjd)
            last = min(s.span_mjd[0] for s in self.segments if s.span_mjd[0] > mjd)
        span = f"from {describe_mjd(first)} to {describe_mjd(last)}"
        raise InputError(
            " ".join([f"{describe_mjd(mjd)} is {cause}, which runs {span}.", *self._checked[1]]),
            fix="Choose another time (--at).",
        )

    def track(self, epoch_mjd: float, start_s: float, end_s: float) -> Track | None:
        """Through the rows between these times, and one beyond."""
        bounds = (epoch_mjd + start_s / DAY_S, epoch_mjd + end_s / DAY_S)
        runs = []
        for segment in sorted(self.segments, key=lambda segment: segment.span_mjd):
            if segment.span_mjd[0] <= bounds[1] and segment.span_mjd[1] >= bounds[0]:
                first, last = np.searchsorted(segment.mjds, bounds).tolist()
                runs.append((segment, max(first - 1, 0), min(last, len(segment.mjds) - 1)))
        stride = max(math.ceil(sum(last - first for _, first, last in runs) / MOST_PLOTTED_ROWS), 1)
        try:
            parts = [self._rows(s, np.append(np.arange(a, b, stride), b)) for s, a, b in runs]
        except InputError:  # the table outlasts the ephemeris
            return None
        rows = np.concatenate([np.empty((0, 7)), *parts])
        rows = rows[np.diff(np.maximum.accumulate(rows[:, 0]), prepend=-np.inf) > 0]
        return (
            Track.through((rows[:, 0] - epoch_mjd) * DAY_S, rows[:, 1:]) if len(rows) > 1 else None
        )

    def _first_mjd(self) -> float:
        """The start, or soon after it: a table of positions may start too near a body."""
        segment = min(self.segments, key=lambda segment: segment.span_mjd)
        rows = {min(int(1.4**power), len(segment.mjds) - 1) for power in range(_MOST_STARTS_TRIED)}
        starts = [segment.span_mjd[0], *segment.mjds[sorted(rows)].tolist()]
        return float(next(filter(self.covers, starts), starts[0]))

    def _rows(self, segment: Segment, indices: np.typing.NDArray[np.intp]) -> Floats:
        """[n, 7]: the MJD, and the state from Earth."""
        mjds, values = segment.mjds[indices], segment.values[indices]
        if not segment.has_velocities:
            if len(mjds) < 2:
                return np.empty((0, 7))
            order: Literal[1, 2] = 2 if len(mjds) > 2 else 1
            slopes = np.gradient(values, (mjds - mjds[0]) * DAY_S, axis=0, edge_order=order)
            values = np.hstack([values, slopes])
        return np.column_stack([mjds, self._from_earth(segment, mjds, values)])

    def _from_earth(self, segment: Segment, mjds: Floats, states: Floats) -> Floats:
        if segment.basis.centre == "Earth":
            return states
        earth = body_states("Earth", mjds, self.ephemeris)
        return states + (segment.basis.origin_states(mjds, self.ephemeris) - earth)

    def _may_alias(self, state: Floats, mjd: float, step_s: float) -> bool:
        """Positions a whole orbit apart look smooth, and give a velocity near zero."""
        earth = body_states("Earth", np.array([mjd]), self.ephemeris)[0]
        for body in ("Earth", "Moon", "Sun"):
            centre = body_states(body, np.array([mjd]), self.ephemeris)[0] - earth
            distance_m = float(norm((state - centre)[:3]))
            if distance_m > 1e6 and step_s**2 * DE421_GM[body] > _MOST_TURN_RAD**2 * distance_m**3:
                return True
        return False


def _span_mjd(segments: Iterable[Segment]) -> tuple[float, float]:
    starts, ends = zip(*(segment.span_mjd for segment in segments), strict=True)
    return min(starts), max(ends)


def _accuracy_note(segment: Segment, estimate: Estimate) -> str:
    speed = f"{max(estimate.error_m_s, _NEGLIGIBLE_M_S):.1g} m/s"
    if segment.has_velocities:
        distance = format_scaled(max(estimate.error_m, 1.0), "m", 0)
        return f"The state lies between rows, and is good to about {distance} and {speed}."
    return f"It has positions only. The velocity is derived from them, to about {speed}."


def _too_sparse(segment: Segment, mjd: float, row_mjd: float, step_s: float) -> InputError:
    rows = f"its rows, {format_duration(step_s)} apart, do not follow the path closely enough"
    if segment.has_velocities:
        return InputError(
            f"At MJD {mjd:.6f} {rows} to give a state between them.",
            fix=f"Choose a row's time, such as --at {row_mjd:.10f}, or get closer rows.",
        )
    reason = f"at MJD {mjd:.6f} {rows}" if len(segment.mjds) > 2 else "it takes three rows"
    return InputError(
        f"It has positions only, and {reason} to derive a velocity.",
        fix="Ask Horizons for state vectors (table type 2), or choose another time.",
    )
