"""A table's rows, brought to SI units, ecliptic axes and TDB."""

from array import array
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import CALENDAR_MJD
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.basis import Basis
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.timescales import tdb_of_clock
from lagrange_tui.units import DAY_S

MOST_SEGMENTS = 10_000

_LIGHT_SPEED_M_S = 299_792_458.0
_LARGEST_VALUE = 1e18


@dataclass(frozen=True, eq=False)
class Segment:
    """Rows at rising times, between which the path may be interpolated."""

    name: str
    basis: Basis
    mjds: Floats
    values: Floats
    """[n, 6] from the centre, or [n, 3] where the table has no velocities."""
    lines: NDArray[np.int64]
    """Each row's line in the file, or 0 if it has none."""
    span_mjd: tuple[float, float]
    """The times that may be used; a file can hold rows beyond them."""

    @property
    def has_velocities(self) -> bool:
        return bool(self.values.shape[1] == 6)

    def within(self, first_mjd: float, last_mjd: float) -> list["Segment"]:
        """Itself with a narrower span, unless that leaves none."""
        span_mjd = (max(self.span_mjd[0], first_mjd), min(self.span_mjd[1], last_mjd))
        return [replace(self, span_mjd=span_mjd)] if span_mjd[0] <= span_mjd[1] else []

    def part(self, rows: NDArray[np.intp]) -> list["Segment"]:
        """Of these rows alone, unless that leaves no span."""
        if not len(rows):
            return []
        part = replace(self, mjds=self.mjds[rows], values=self.values[rows], lines=self.lines[rows])
        return part.within(float(part.mjds[0]), float(part.mjds[-1]))


@dataclass
class Rows:
    """Collects rows as a table gives them, in little memory."""

    name: str
    basis: Basis
    width: int = 6
    length_m: float = 1.0
    time_s: float = 1.0
    """The units of the values."""
    _times: "array[float]" = field(default_factory=lambda: array("d"))
    _values: "array[float]" = field(default_factory=lambda: array("d"))
    _lines: "array[int]" = field(default_factory=lambda: array("q"))

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, day: float, seconds: float, values: list[float], line: int) -> None:
        """At `seconds` into the whole MJD `day`."""
        self._times.extend((day, seconds))
        self._values.extend(values)
        self._lines.append(line)

    def add_all(self, mjds: Floats, values: Floats) -> None:
        """Rows that stand on no line."""
        self._times.frombytes(np.column_stack([mjds // 1, mjds % 1 * DAY_S]).tobytes())
        self._values.frombytes(values.astype(np.float64).tobytes())
        self._lines.frombytes(bytes(8 * len(mjds)))

    def segments(self, file: File) -> list[Segment]:
        """One, unless a time is repeated: that marks an impulse, and starts another."""
        if not self._lines:
            return []
        times = np.frombuffer(self._times).reshape(-1, 2)
        values = np.frombuffer(self._values).reshape(-1, self.width)
        lines = np.frombuffer(self._lines, dtype=np.int64)

        def require(is_good: NDArray[np.bool_], cause: str) -> None:
            if not is_good.all():
                line = int(lines[np.argmin(is_good)]) or None
                raise InputError(cause, fix="Correct or remove this row.", file=file, line=line)

        is_dated = (times[:, 0] >= CALENDAR_MJD[0]) & (times[:, 0] <= CALENDAR_MJD[1])
        require(is_dated, "Its time is not in the years 1 to 9999.")
        is_finite = np.abs(values).max(axis=1) < _LARGEST_VALUE
        require(is_finite, "It has a number that is not finite, or far too large.")

        mjds = tdb_of_clock(times[:, 0], times[:, 1], self.basis.scale)
        units = np.repeat([self.length_m, self.length_m / self.time_s], 3)[: self.width]
        values = self.basis.on_ecliptic(mjds, values * units)
        if (np.diff(mjds) < 0).all():  # Horizons can count backwards
            mjds, values, lines = mjds[::-1], values[::-1], lines[::-1]
        steps = np.diff(mjds, prepend=-np.inf)
        require(steps >= 0, "Its time is earlier than that of the row before.")
        starts = [0, *np.flatnonzero(steps == 0).tolist(), len(mjds)]
        require_segment_count(len(starts) - 1, file)
        return [
            Segment(
                self.name,
                self.basis,
                mjds[start:end],
                values[start:end],
                lines[start:end],
                (float(mjds[start]), float(mjds[end - 1])),
            )
            for start, end in pairwise(starts)
        ]


def require_segment_count(count: int, file: File | None) -> None:
    if count > MOST_SEGMENTS:
        raise InputError(
            f"It has more than {MOST_SEGMENTS:,} segments or repeated times, which is the limit.",
            fix="Keep only the part that you need.",
            file=file,
        )


def without_light_time(segment: Segment, ephemeris: Path | None) -> Segment:
    """Each row is the object when its light left, less the centre when that light arrived."""
    sent = segment.mjds - norm(segment.values[:, :3]) / _LIGHT_SPEED_M_S / DAY_S
    if not (np.diff(sent) > 0).all():
        raise InputError("Its object moves faster than light.", fix="Check its units and times.")
    moved = segment.basis.origin_states(segment.mjds, ephemeris)
    moved -= segment.basis.origin_states(sent, ephemeris)
    values = segment.values + moved[:, : segment.values.shape[1]]
    return replace(segment, mjds=sent, values=values, span_mjd=(float(sent[0]), float(sent[-1])))
