"""A table's rows, brought to SI units, ecliptic axes and TDB."""

import csv
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import CALENDAR_MJD
from lagrange_tui.formats.reading import File
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.ephemeris.jpl import ECLIPTIC_FROM_EQUATORIAL, barycentric_states
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.timescales import Scale, to_tdb
from lagrange_tui.text import Notation, excerpt
from lagrange_tui.units import DAY_S

SOLAR_SYSTEM_BARYCENTRE = "SSB"
MOST_SEGMENTS = 10_000
LONGEST_LINE = 5000

_LIGHT_SPEED_M_S = 299_792_458.0
_BLOCK_CHARACTERS = 1 << 20
_BLOCK_ROWS = 20_000
_LARGEST_VALUE = 1e18


@dataclass(frozen=True, eq=False)
class Segment:
    """Rows at rising times, between which the path may be interpolated."""

    name: str
    centre: str
    """As the ephemeris names it, or `SOLAR_SYSTEM_BARYCENTRE`."""
    mjds: Floats
    values: Floats
    """[n, 6] from the centre, or [n, 3] where the table has no velocities."""
    line: int
    span_mjd: tuple[float, float]
    """The times that may be used; an OEM can hold rows beyond them."""

    @property
    def has_velocities(self) -> bool:
        return bool(self.values.shape[1] == 6)


@dataclass
class Rows:
    """Collects rows as a table gives them, in little memory."""

    name: str
    centre: str
    width: int = 6
    scale: Scale = "TDB"
    is_equatorial: bool = False
    length_m: float = 1.0
    time_s: float = 1.0
    """The units of the values."""
    _times: "array[float]" = field(default_factory=lambda: array("d"))
    _values: "array[float]" = field(default_factory=lambda: array("d"))
    _lines: "array[int]" = field(default_factory=lambda: array("l"))

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, day: float, seconds: float, values: list[float], line: int) -> None:
        """At `seconds` into the whole MJD `day`: kept apart, so that a leap second is no error."""
        self._times.extend((day, seconds))
        self._values.extend(values)
        self._lines.append(line)

    def segments(self, file: File) -> list[Segment]:
        """One, unless a time is repeated: that marks an impulse, and starts another."""
        if not self._lines:
            return []
        times = np.frombuffer(self._times).reshape(-1, 2)
        values = np.frombuffer(self._values).reshape(-1, self.width)
        is_dated = (times[:, 0] >= CALENDAR_MJD[0]) & (times[:, 0] <= CALENDAR_MJD[1])
        self._require(is_dated, "Its time is not in the years 1 to 9999.", file)
        is_finite = np.abs(values).max(axis=1) < _LARGEST_VALUE
        self._require(is_finite, "It has a number that is not finite, or far too large.", file)

        mjds = tdb_mjds(times[:, 0], times[:, 1], self.scale)
        vectors = values.reshape(-1, 3)
        if self.is_equatorial:
            vectors = np.einsum("ij,nj->ni", ECLIPTIC_FROM_EQUATORIAL, vectors)
        units = np.repeat([self.length_m, self.length_m / self.time_s], 3)[: self.width]
        values = vectors.reshape(-1, self.width) * units
        if (np.diff(mjds) < 0).all():  # Horizons can count backwards
            mjds, values = mjds[::-1], values[::-1]
        steps = np.diff(mjds, prepend=-np.inf)
        self._require(steps >= 0, "Its time is earlier than that of the row before.", file)
        starts = [0, *np.flatnonzero(steps == 0).tolist(), len(mjds)]
        require_segment_count(len(starts) - 1, file)
        return [
            Segment(
                self.name,
                self.centre,
                mjds[start:end],
                values[start:end],
                self._lines[start],
                (float(mjds[start]), float(mjds[end - 1])),
            )
            for start, end in pairwise(starts)
        ]

    def _require(self, is_good: np.typing.NDArray[np.bool_], cause: str, file: File) -> None:
        if not is_good.all():
            line = self._lines[int(np.argmin(is_good))]
            raise InputError(cause, fix="Correct or remove this row.", file=file, line=line)


def require_segment_count(count: int, file: File) -> None:
    if count > MOST_SEGMENTS:
        raise InputError(
            f"It has more than {MOST_SEGMENTS:,} segments or repeated times, which is the limit.",
            fix="Keep only the part that you need.",
            file=file,
        )


def tdb_mjds(days: Floats, seconds: Floats, scale: Scale) -> Floats:
    """TDB's series is slow and smooth, so it is summed once a day and not once a row."""
    fractions = seconds / DAY_S
    if scale == "TDB":
        return days + fractions
    grid = np.union1d(days, days + 1)
    periodic = to_tdb(grid, "TT") - grid
    leaps = to_tdb(grid, scale) - grid - periodic
    offsets = leaps[np.searchsorted(grid, days)] + np.interp(days + fractions, grid, periodic)
    return np.asarray(days + (fractions + offsets))


def centre_states(centre: str, mjds: Floats, ephemeris: Path | None) -> Floats:
    """[n, 6] from the solar system's barycentre."""
    states = np.zeros((len(mjds), 6))
    if centre != SOLAR_SYSTEM_BARYCENTRE:
        for start in range(0, len(mjds), _BLOCK_ROWS):  # the ephemeris needs a kilobyte a row
            block = slice(start, start + _BLOCK_ROWS)
            states[block] = barycentric_states(centre, mjds[block], ephemeris)
    return states


def without_light_time(segment: Segment, ephemeris: Path | None) -> Segment:
    """Each row is the object when its light left, less the centre when that light arrived."""
    sent = segment.mjds - norm(segment.values[:, :3]) / _LIGHT_SPEED_M_S / DAY_S
    if not (np.diff(sent) > 0).all():
        raise InputError("Its object moves faster than light.", fix="Check its units and times.")
    moved = centre_states(segment.centre, segment.mjds, ephemeris)
    moved -= centre_states(segment.centre, sent, ephemeris)
    values = segment.values + moved[:, : segment.values.shape[1]]
    return replace(segment, mjds=sent, values=values, span_mjd=(float(sent[0]), float(sent[-1])))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """A block at a time, so that a large table is not held twice."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield from enumerate(lines, number)
        start, number = end + 1, number + len(lines)


def split_cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line[:LONGEST_LINE].split(separator)
    return next(csv.reader([line[:LONGEST_LINE]], delimiter=separator, skipinitialspace=True))


def miscounted_row(cells: list[str], headings: list[str], file: File, line: int) -> InputError:
    cause = f"The row has {len(cells)} cells, and the heading has {len(headings)}."
    return InputError(cause, fix="Correct or remove this row.", file=file, line=line)


def cell_values(cells: list[str], file: File, line: int) -> list[float]:
    """Tables group no digits, so a comma in a cell of its own is a decimal mark."""
    try:
        return list(map(float, cells))
    except ValueError:
        values = []
    for cell in cells:
        value = Notation(decimal_comma="." not in cell).number(cell)
        if value is None:
            fix = "Correct or remove this row."
            raise InputError(f"{excerpt(cell)} is not a number.", fix=fix, file=file, line=line)
        values.append(value)
    return values
