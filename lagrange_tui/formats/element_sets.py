"""The mean elements of TLEs and OMMs, and the paths that SGP4 makes of them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sgp4.api import SGP4_ERRORS

from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import describe_mjd
from lagrange_tui.formats.path_file import PathFile
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.recorded_path import MOST_PLOTTED_ROWS, Fix, RecordedPath
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.reference_frames import Frame, to_ecliptic
from lagrange_tui.physics.timescales import JD_OF_MJD_ZERO, to_tdb, to_utc
from lagrange_tui.physics.track import Track
from lagrange_tui.units import DAY_S, format_duration

MOST_SETS = 100_000
REACH_D = 30.0

_PLOTTED_STEP_S = 120.0
_UTC_SLACK_D = 1e-3
_TOO_FAR, _NO_ORBIT = -1.0, -2.0  # beside the error codes of SGP4


@dataclass(frozen=True, eq=False, slots=True)
class ElementSet:
    name: str
    number: str
    """In the satellite catalogue. Either may be empty."""
    satellite: Any
    """An `sgp4.api.Satrec`."""
    line: int | None
    doubt: str = ""

    @property
    def utc_mjd(self) -> float:
        return float(self.satellite.jdsatepoch - JD_OF_MJD_ZERO + self.satellite.jdsatepochF)


class Sgp4Path(RecordedPath):
    """One satellite. At each time, the set with the nearest epoch counts."""

    time_scale = "UTC"

    def __init__(self, sets: Iterable[ElementSet], ephemeris: Path | None) -> None:
        self.ephemeris = ephemeris
        self._sets = sorted(sets, key=lambda each: each.utc_mjd)
        self.span_mjd = (self._sets[0].utc_mjd - REACH_D, self._sets[-1].utc_mjd + REACH_D)

    def fix(self, mjd: float | None) -> Fix:
        if mjd is None:
            mjd = float(to_tdb(self._sets[-1].utc_mjd, "UTC"))
        state, utc_mjd = self.states(mjd)[0], float(to_utc(mjd))
        used = self._sets[int(self._nearest(np.array([utc_mjd]))[0])]
        age_d = abs(utc_mjd - used.utc_mjd)
        note = "SGP4 gives this state from mean elements. Expect it to be about 1 km off"
        if age_d < _UTC_SLACK_D:
            note += " at their epoch, and 1 to 3 km more for each day from it (--at)."
        else:
            away = format_duration(age_d * DAY_S)
            note += f" at their epoch, and up to {1 + 3 * age_d:.0f} km now, {away} from it."
        notes = (f"{note} Near Earth, predict with J2.", used.doubt)
        return Fix(mjd, state, used.line, tuple(filter(None, notes)))

    def states(self, mjds: ArrayLike) -> Floats:
        days = np.array(mjds, dtype=np.float64, ndmin=1)
        states, codes = self._propagated(days)
        for index in np.flatnonzero(codes)[:1].tolist():
            used = self._sets[int(self._nearest(days[[index]])[0])]
            cause = SGP4_ERRORS.get(int(codes[index]), "the elements describe no orbit")
            if codes[index] == _TOO_FAR:
                epoch = describe_mjd(float(to_tdb(used.utc_mjd, "UTC")))
                cause = f"it is more than {REACH_D:g} days from the elements' epoch, {epoch}"
            raise InputError(
                f"SGP4 gives no state at {describe_mjd(float(days[index]))}: {cause}.",
                fix="Choose another time (--at), or get elements for that date.",
                line=used.line,
            )
        return states

    def track(self, epoch_mjd: float, start_s: float, end_s: float) -> Track | None:
        first_s, last_s = ((mjd - epoch_mjd) * DAY_S for mjd in self.span_mjd)
        start_s, end_s = max(start_s, first_s), min(end_s, last_s)
        if not start_s < end_s:
            return None
        count = min(math.ceil((end_s - start_s) / _PLOTTED_STEP_S), MOST_PLOTTED_ROWS)
        times_s = np.linspace(start_s, end_s, count + 1)
        states, codes = self._propagated(epoch_mjd + times_s / DAY_S)
        end = int(np.argmax(np.append(codes, 1) != 0))
        return Track.through(times_s[:end], states[:end]) if end > 1 else None

    def _nearest(self, utc_mjds: Floats) -> np.typing.NDArray[np.intp]:
        epochs = np.array([each.utc_mjd for each in self._sets])
        return np.searchsorted((epochs[1:] + epochs[:-1]) / 2, utc_mjds, side="right")

    def _propagated(self, mjds: Floats) -> tuple[Floats, Floats]:
        """States from Earth, and for each a code that is 0 if it is sound."""
        utc_mjds = to_utc(mjds)
        owners = self._nearest(utc_mjds)
        states, codes = np.zeros((len(mjds), 6)), np.full(len(mjds), _TOO_FAR)
        for owner in np.unique(owners).tolist():
            used = self._sets[owner]
            rows = (owners == owner) & (np.abs(utc_mjds - used.utc_mjd) <= REACH_D + _UTC_SLACK_D)
            whole = np.floor(utc_mjds[rows])
            date = (JD_OF_MJD_ZERO + whole, utc_mjds[rows] - whole)
            if rows.any():
                codes[rows], states[rows, :3], states[rows, 3:] = used.satellite.sgp4_array(*date)
        codes[(codes == 0) & ~np.isfinite(states).all(axis=1)] = _NO_ORBIT
        return to_ecliptic(Frame.TEME, mjds, np.where(codes[:, None], 0.0, states) * 1e3), codes


def require_set_count(count: int, file: File, line: int | None) -> None:
    if count > MOST_SETS:
        raise InputError(
            f"It has more than {MOST_SETS:,} sets of elements, which is the limit.",
            fix="Keep those that you need.",
            file=file,
            line=line,
        )


def catalogue(
    format_name: str, file: File, sets: Sequence[ElementSet], ephemeris: Path | None
) -> PathFile:
    """Objects that share a name, as debris does, are told apart by their numbers."""
    if not sets:
        raise InputError("It has no elements.", fix="Get the file again.", file=file)
    by_number: defaultdict[str, list[ElementSet]] = defaultdict(list)
    for each in sets:
        by_number[each.number or each.name].append(each)
    names = {number: own[-1].name or number or "Vessel" for number, own in by_number.items()}
    counts = Counter(names.values())
    names = {n: name if counts[name] == 1 else f"{name} ({n})" for n, name in names.items()}
    paths = {names[number]: Sgp4Path(own, ephemeris) for number, own in by_number.items()}
    return PathFile(format_name, file, paths, ephemeris, aliases=names)
