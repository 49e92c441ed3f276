"""What the keys of a message mean: its numbers and units, epochs, centre, frame and time system."""

import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import lru_cache
from typing import TypeVar

from lagrange_tui.errors import InputError, blaming
from lagrange_tui.formats.ccsds.entries import Entry
from lagrange_tui.formats.reading import File
from lagrange_tui.formats.tables.basis import SOLAR_SYSTEM_BARYCENTRE, Basis
from lagrange_tui.physics.reference_frames import Frame
from lagrange_tui.physics.timescales import Scale, mjd_of, tdb_of_clock
from lagrange_tui.text import Notation, excerpt, plain_signs, printable

_Meaning = TypeVar("_Meaning")

# Each table of units starts with the standard's own, which may be left unsaid.
METRES = {"km": 1e3, "m": 1.0}
M_S = {"km/s": 1e3, "m/s": 1.0}
STATE_UNITS = dict.fromkeys("XYZ", METRES) | dict.fromkeys(("X_DOT", "Y_DOT", "Z_DOT"), M_S)

FRAMES = dict.fromkeys(("ICRF", "GCRF"), Frame.ICRF)
FRAMES |= dict.fromkeys(("EME2000", "J2000", "MJ2000EQ"), Frame.EME2000)
FRAMES |= {"ECLIPJ2000": Frame.ECLIPTIC, "MJ2000EC": Frame.EME2000_ECLIPTIC}
FRAMES |= {"MOD": Frame.MOD, "MODEQ": Frame.MOD, "TOD": Frame.TOD, "TODEQ": Frame.TOD}
FRAMES |= {"TEME": Frame.TEME}
FRAMES |= dict.fromkeys(("ITRF", "ECEF", "GRC", "GTOD", "TDR", "EFG"), Frame.ITRF)

_CENTRES = {"EARTH": "Earth", "MOON": "Moon", "LUNA": "Moon", "SUN": "Sun"}
_CENTRES |= dict.fromkeys(("EARTH BARYCENTER", "EARTH MOON BARYCENTER", "EMB"), "EMB")
_CENTRES |= dict.fromkeys(("SOLAR SYSTEM BARYCENTER", "SSB"), SOLAR_SYSTEM_BARYCENTRE)
_TIME_SYSTEMS: dict[str, Scale] = {
    "UTC": "UTC",
    "TDB": "TDB",
    "TT": "TT",
    "TAI": "TAI",
    "GPS": "GPS",
}
_EDITION = re.compile(r"(?<=^I[CT]RF) ?\d+$")  # editions of these differ by centimetres
_EPOCH = re.compile(
    r"(\d{4}-(?:\d\d-\d\d|\d{3}))[Tt ]([0-2]\d):([0-5]\d):([0-6]\d(?:[.,]\d*)?)[Zz]?"
)


class Fields:
    """One block of entries, by key. `line` is where the lack of one is reported."""

    def __init__(self, file: File, what: str, line: int | None = None) -> None:
        self.file, self._what, self.line = file, what, line
        self._entries: dict[str, Entry] = {}

    def __contains__(self, key: str) -> bool:
        return key in self._entries and bool(self._entries[key].text)

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, entry: Entry) -> None:
        self._entries[entry.key] = entry
        self.line = self.line or entry.line or None

    def text(self, key: str) -> str:
        return printable(self._entries[key].text) if key in self else ""

    def name(self) -> str:
        return self.text("OBJECT_NAME").strip() or "Vessel"

    def number(self, key: str, units: Mapping[str, float] | None = None) -> float:
        """Without `units`, any that is written is passed over."""
        digits, _, unit = self._required(key).text.partition("[")
        try:
            value: float | None = float(digits)
        except ValueError:
            value = Notation(decimal_comma="." not in digits).number(digits)
        if value is None or not math.isfinite(value):
            raise self.refusal(key, "It should be a finite number.")
        if units is None:
            return value
        unit = unit.rstrip("] ").strip().lower() or next(iter(units))
        if unit not in units:
            raise self.refusal(key, f"Give it in {' or '.join(units)}.")
        return value * units[unit]

    def state(self) -> list[float]:
        return [self.number(key, units) for key, units in STATE_UNITS.items()]

    def clock(self, key: str) -> tuple[float, float]:
        entry = self._required(key)
        return read_epoch(entry.text, self.file, entry.line or None)

    def mjd(self, key: str, scale: Scale) -> float:
        """In TDB."""
        return float(tdb_of_clock(*self.clock(key), scale))

    def meaning(self, key: str, meanings: Mapping[str, _Meaning]) -> _Meaning:
        fix = f"Use one of: {', '.join(meanings)}."
        name = re.sub(r"[-_\s]+", " ", self._required(key, fix).text.upper())
        name = _EDITION.sub("", name.replace("CENTRE", "CENTER"))
        if name not in meanings:
            raise self.refusal(key, fix)
        return meanings[name]

    def scale(self) -> Scale:
        return self.meaning("TIME_SYSTEM", _TIME_SYSTEMS)

    def basis(self) -> Basis:
        scale, centre = self.scale(), self.meaning("CENTER_NAME", _CENTRES)
        frame = self.meaning("REF_FRAME", FRAMES)
        is_frozen = frame.is_of_date and frame is not Frame.ITRF and "REF_FRAME_EPOCH" in self
        frame_mjd = self.mjd("REF_FRAME_EPOCH", scale) if is_frozen else None
        with blaming(self.file, self._entries["REF_FRAME"].line):
            return Basis(centre, frame, scale, frame_mjd)

    def refusal(self, key: str, fix: str) -> InputError:
        _, text, line = self._entries[key]
        cause = f"{key} {excerpt(text)} cannot be used."
        return InputError(cause, fix=fix, file=self.file, line=line or None)

    def _required(self, key: str, fix: str = "Add it, or get the file again.") -> Entry:
        entry = self._entries.get(key)
        if entry is None or not entry.text:
            cause = f"The {self._what} has no {key}."
            raise InputError(cause, fix=fix, file=self.file, line=self.line)
        return entry


def read_epoch(text: str, file: File, line: int | None) -> tuple[float, float]:
    """The whole MJD, and the seconds into it. Strict and quick, since every row has one."""
    match = _EPOCH.fullmatch(plain_signs(text))
    day = _day_mjd(match[1]) if match else None
    if match is None or day is None or match[2] > "24" or match[4][:2] > "60":
        fix = "Write it like 2022-11-27T12:00:00.000 or 2022-331T12:00:00."
        raise InputError(f"{excerpt(text)} is not an epoch.", fix=fix, file=file, line=line)
    return day, int(match[2]) * 3600 + int(match[3]) * 60 + float(match[4].replace(",", "."))


@lru_cache(maxsize=16)
def _day_mjd(date: str) -> float | None:
    """From a calendar date, or a year and its day."""
    year, *rest = map(int, date.split("-"))
    try:
        if len(rest) == 2:
            return mjd_of(datetime(year, rest[0], rest[1]))
        day = datetime(year, 1, 1) + timedelta(days=rest[0] - 1)
    except (ValueError, OverflowError):
        return None
    return mjd_of(day) if day.year == year else None
