"""Times and ranges as people type them, each with an account of how it was understood."""

import math
import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lagrange_tui.elements.spans import KYR_DAYS, kyr_of_mjd, mjd_of_kyr
from lagrange_tui.elements.sun import U_KYR
from lagrange_tui.errors import InputError
from lagrange_tui.physics import calendars
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.timescales import (
    FIRST_UTC_MJD,
    JD_OF_MJD_ZERO,
    Scale,
    present_mjd,
    to_tdb,
)
from lagrange_tui.units import parse_number, parse_quantity
from lagrange_tui.written_dates import (
    DAY_OF_MONTH,
    ERA,
    NUMBER,
    WrittenDate,
    astronomical_year,
    month_number,
    read_date,
)

Bare = Literal["t", "U", "elements", "sun"]
"""What a number with no unit is: the add-in's t or U, or the likeliest thing for that subject."""

MOST_ROWS = 1_000_000
EXAMPLES = "Write it like 21 ka, -800k, 2026-12-20 12:00, JD 2451545, MJD 61394, 500 BC or now."

_FARTHEST_KYR = 1e7
_UNITS_KYR = {
    **dict.fromkeys(("k", "ka", "ky", "kyr", "kyrs", "kya"), 1.0),
    **dict.fromkeys(("m", "ma", "my", "myr", "myrs", "mya"), 1e3),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), 1e-3),
    **dict.fromkeys(("d", "day", "days"), 1 / KYR_DAYS),
    **dict.fromkeys(("h", "hour", "hours"), 1 / KYR_DAYS / 24),
    "min": 1 / KYR_DAYS / 1440,
}
_UNITS_AGO = ("ka", "kya", "ma", "mya")
_WITHIN_MEMORY_KYR = 0.1  # "ago" counts from today, and not from J2000
_BP_ZERO_KYR = -0.05  # 1950

_YEAR = re.compile(
    rf"(?:year )?(?P<year>\d{{1,8}}) ?{ERA}|(?P<lead>bce?|ad|ce|year) ?([-+]?\d{{1,8}})"
)
DAYS_OF_THE_YEAR = (
    rf"(?P<month>[a-z]{{3,9}})\.? {DAY_OF_MONTH}",
    rf"{DAY_OF_MONTH} (?P<month>[a-z]{{3,9}})",
)
_MONTH_OF_A_YEAR = re.compile(r"([a-z]{3,9}),? ([12]\d{3})")
_YEARS_AWAY = {"last year": -1, "this year": 0, "next year": 1}
_OFFSET = re.compile(rf"(?P<number>{NUMBER}) ?(?P<unit>[a-z]+)??(?: ?(?P<back>ago|bp|hence))?")
_RANGE_MARK = re.compile(r" ?\.{2,3} ?| to ")
_STEP = re.compile(r",? (?:step|every|by) ?(.*)$")


class UnreadableTimeError(InputError):
    """What is left of a query is no time, perhaps because it holds a mistyped word."""

    def __init__(self, text: str) -> None:
        super().__init__(f"Cannot read {text!r} as a time.", fix=EXAMPLES)
        self.text = text


@dataclass(frozen=True)
class Instant:
    t_kyr: float
    words: str
    on_calendar: bool = False
    is_day: bool = False
    note: str = ""

    def __str__(self) -> str:
        if self.on_calendar:
            jd = mjd_of_kyr(self.t_kyr) + JD_OF_MJD_ZERO
            in_jd = "" if self.words.startswith("JD") and "TDB" in self.words else f" = JD {jd:.5f}"
            scale = "" if "TDB" in self.words else " TDB"
            return f"{self.words}{in_jd}{scale}, t = {self.t_kyr:z.6f} kyr"
        year = math.floor(2000 + 1000 * self.t_kyr + 1e-9)
        about = f", about {calendars.format_year(year)}" if 0 < abs(self.t_kyr) <= 50 else ""
        return f"{self.words}{about}: t = {self.t_kyr:z.12g} kyr, TDB"


@dataclass(frozen=True)
class Interval:
    first: Instant
    last: Instant
    step_kyr: float | None = None

    @property
    def note(self) -> str:
        return self.first.note or self.last.note

    @property
    def on_calendar(self) -> bool:
        return self.first.on_calendar and self.last.on_calendar

    @property
    def is_day(self) -> bool:
        return self.first.is_day and self.last.is_day

    @property
    def length_kyr(self) -> float:
        return abs(self.last.t_kyr - self.first.t_kyr)

    def __str__(self) -> str:
        ends = f"t = {self.first.t_kyr:z.7g} to {self.last.t_kyr:z.7g} kyr"
        return f"{self.first.words} to {self.last.words}: {ends}, TDB"

    def times_kyr(self, step_kyr: float) -> Floats:
        """From the first end, and to the last if the steps reach it."""
        first, last = self.first.t_kyr, self.last.t_kyr
        steps = self.length_kyr / step_kyr
        if steps > MOST_ROWS:
            raise InputError(
                f"That is more than {MOST_ROWS:,} steps.", fix="Take a longer step, or less time."
            )
        count = math.floor(steps + 1e-4)  # UTC dates are not quite whole days apart in TDB
        if count and abs(steps - count) > 1e-4:
            last = first + math.copysign(count * step_kyr, last - first)
        return np.linspace(first, last, count + 1)


def format_length(kyr: float) -> str:
    for unit, least in (("Myr", 1), ("kyr", 1), ("yr", 1), ("d", 1), ("h", 1), ("min", 0)):
        if (amount := kyr / _UNITS_KYR[unit.lower()]) >= least - 1e-9:
            return f"{amount:.10g} {unit}"
    raise ValueError(kyr)


def instant_at(t_kyr: float) -> Instant:
    if abs(t_kyr) > _FARTHEST_KYR:
        raise InputError(f"t = {t_kyr:g} kyr is beyond the life of the Sun.", fix=EXAMPLES)
    side = "before" if t_kyr < 0 else "after"
    return Instant(t_kyr, f"{format_length(abs(t_kyr))} {side} J2000" if t_kyr else "J2000")


def day_at(tdb_mjd: float, name: str = "") -> Instant:
    t_kyr = instant_at(kyr_of_mjd(tdb_mjd)).t_kyr
    moment = f"{calendars.format_moment(tdb_mjd)} TDB{_calendar_of(tdb_mjd)}"
    return Instant(t_kyr, f"{name}, {moment}" if name else moment, on_calendar=True, is_day=True)


def parse_when(text: str, bare: Bare, snapshot_mjd: float | None) -> Instant | Interval:
    """An instant or a range. No text means the snapshot's date, or failing that, now."""
    text = " ".join(text.lower().split())
    step = _STEP.search(text)
    text = text[: step.start()] if step else text
    ends = _RANGE_MARK.split(text)
    if bare in ("t", "U") and re.fullmatch(rf"{NUMBER} ?: ?{NUMBER}", text):
        ends = text.replace(" ", "").split(":")
    if len(ends) == 1 and not step:
        return _parse_instant(text, bare, snapshot_mjd)
    if len(ends) != 2 or not all(ends):
        raise InputError("A range needs two ends.", fix="Write it like -800k..0 step 2k.")
    if re.fullmatch(NUMBER, ends[0]) and (shared := re.fullmatch(rf"{NUMBER}( ?[a-z ]+)", ends[1])):
        ends[0] += shared[1]  # 800..100 ka, or 500..300 BC
    if bare == "elements" and any(_is_bare(end) and not _looks_dated(end) for end in ends):
        bare = "t"  # 0..2000 is not a range of years
    first, last = (_parse_instant(end, bare, snapshot_mjd) for end in ends)
    if abs(last.t_kyr - first.t_kyr) < max(1e-10, 1e-9 * abs(first.t_kyr)):
        raise InputError("Both ends of the range are the same time.", fix="Give just one.")
    interval = Interval(first, last)
    if not step:
        return interval
    if interval.on_calendar:
        units_kyr = _UNITS_KYR | {"m": _UNITS_KYR["min"]}
    else:
        units_kyr = _UNITS_KYR | {"": U_KYR if bare == "U" else 1.0}
    step_kyr = abs(parse_quantity(step[1], units_kyr, name="The step", example="2k, 50y or 1d"))
    if not 0 < step_kyr < 1.0001 * interval.length_kyr:
        raise InputError("The step must be above zero, and no longer than the range.")
    return replace(interval, step_kyr=step_kyr)


def _is_bare(text: str) -> bool:
    return re.fullmatch(NUMBER, text) is not None


def _looks_dated(text: str) -> bool:
    """Whether a bare number is more likely a year, MJD or JD than kyr into the future."""
    return re.fullmatch(r"[12]\d{3}|(?:[3-9]\d{4}|\d{7})(?:[.,]\d*)?", text) is not None


def _parse_instant(text: str, bare: Bare, snapshot_mjd: float | None) -> Instant:
    if text == "snapshot" or (not text and snapshot_mjd is not None):
        if snapshot_mjd is None:
            raise InputError("There is no snapshot to take the date from.", fix=EXAMPLES)
        return day_at(snapshot_mjd, "the snapshot")
    if text in ("", "now", "today"):
        return day_at(present_mjd(), "now")
    if _is_bare(text):
        return _parse_bare(text, bare)
    if match := re.fullmatch(rf"([tu]) ?= ?({NUMBER})", text):
        return _parse_bare(match[2], "t" if match[1] == "t" else "U")
    if match := _YEAR.fullmatch(text):
        era = match["era"] or match["lead"].removeprefix("year")
        return _start_of_year(astronomical_year(match["year"] or match[4], era))
    if instant := _in_part(text):
        return instant
    if date := read_date(text, has_julian_past=True):
        return _written(date)
    match = _OFFSET.fullmatch(text)
    if match and (match["unit"] in _UNITS_KYR or (match["back"] == "bp" and not match["unit"])):
        instant = _parse_offset(match["number"], match["unit"] or "y", match["back"])
        return (
            _with_direction_noted(instant, text)
            if bare == "elements" and not match["back"]
            else instant
        )
    raise UnreadableTimeError(text)


def _parse_bare(text: str, bare: Bare) -> Instant:
    number = parse_number(text, "The time")
    if bare == "U":
        instant = instant_at(number * U_KYR)
        return replace(instant, words=f"U = {number:.12g}, {instant.words}")
    if bare == "t":
        return instant_at(number)
    if bare == "elements" and not _looks_dated(text):
        return _with_direction_noted(instant_at(number), text)
    if number >= 10_000:
        return _parse_instant(f"{'jd' if number >= 260_000 else 'mjd'} {text}", bare, None)
    if not number.is_integer():
        raise InputError(f"{text} is not a year.", fix=f"Write t={text}, U={text} or a date.")
    instant_at(number / 1000)  # refuses what is beyond any calendar
    year = _start_of_year(int(number))
    if bare == "sun":
        return year
    return replace(year, note=f"{text} was read as a year. For kyr from J2000, write {text}k.")


def _parse_offset(number: str, unit: str, back: str | None) -> Instant:
    kyr = parse_number(number, "The time") * _UNITS_KYR[unit]
    if back == "bp":
        instant = instant_at(_BP_ZERO_KYR - kyr)
        side = "after" if kyr < 0 else "before"
        return replace(instant, words=f"{format_length(abs(kyr))} {side} 1950")
    is_recent = back == "ago" and abs(kyr) < _WITHIN_MEMORY_KYR
    if is_recent or (back == "hence" and _UNITS_KYR[unit] < 1):
        instant = day_at(present_mjd() + (-abs(kyr) if is_recent else kyr) * KYR_DAYS)
        return replace(instant, is_day=_UNITS_KYR[unit] < _UNITS_KYR["y"])
    if back == "hence":
        return instant_at(kyr)
    # Both "21 ka" and "-21 ka" are written for the past.
    is_past = back or (unit in _UNITS_AGO and not number.startswith("+"))
    return instant_at(-abs(kyr) if is_past else kyr)


def _with_direction_noted(instant: Instant, text: str) -> Instant:
    """Geologists count into the past with no sign, and astronomers into the future."""
    if instant.t_kyr <= 0 or text.startswith("+"):
        return instant
    length = format_length(instant.t_kyr)
    past = f"{text} ka or {text} years ago" if _is_bare(text) else f"{text} ago"
    note = f"{text} was read as {length} after J2000. For the past, write {past}."
    return replace(instant, note=note)


def _in_part(text: str) -> Instant | None:
    """A date that leaves out its year, its day or both."""
    if text in _YEARS_AWAY:
        return _start_of_year(_present_year() + _YEARS_AWAY[text])
    if (match := _MONTH_OF_A_YEAR.fullmatch(text)) and (month := month_number(match[1])):
        first = _on_scale(calendars.mjd_of_date(int(match[2]), month, 1), "UTC")
        return replace(first, is_day=False, note=f"{text} was read as the first of that month.")
    for pattern in DAYS_OF_THE_YEAR:
        match = re.fullmatch(rf"(?P<date>{pattern})(?P<clock>,? \d\d?:\d\d.*)?", text)
        if match and month_number(match["month"]):
            dated = f"{match['date']} {_present_year()}{match['clock'] or ''}"
            note = (
                f"{match['date']} was read as a day of this year. For thousands of years ago,"
                f" write {match['day']} ka."
            )
            date = read_date(dated)
            return replace(_written(date), note=note) if date else None
    return None


def _present_year() -> int:
    return calendars.date_of_mjd(math.floor(present_mjd()))[0]


def _written(date: WrittenDate) -> Instant:
    if date.form == "epoch":
        return instant_at(kyr_of_mjd(date.mjd))
    instant = _on_scale(date.mjd, date.scale())
    if date.form not in ("JD", "MJD"):
        return instant
    days = date.mjd + (JD_OF_MJD_ZERO if date.form == "JD" else 0.0)
    return replace(instant, words=f"{date.form} {days:.13g}, {instant.words}")


def _start_of_year(year: int) -> Instant:
    instant = _on_scale(calendars.mjd_of_date(year, 1, 1), "UTC")
    words = instant.words.replace(" 00:00:00", "")
    return replace(instant, words=words, is_day=False, note="")


def _on_scale(mjd: float, scale: Scale) -> Instant:
    """Civil time is UTC unless it is older than UTC."""
    instant_at(kyr_of_mjd(mjd))  # refuses what is beyond any calendar
    if scale == "UTC" and mjd < FIRST_UTC_MJD:
        note = "There was no UTC before 1960: this is dynamical time, with no ΔT applied."
        return replace(day_at(mjd), note=note)
    if kyr_of_mjd(mjd) > 10:  # where UTC means nothing
        return day_at(mjd)
    words = f"{calendars.format_moment(mjd)} {scale}{_calendar_of(mjd)}"
    return Instant(kyr_of_mjd(float(to_tdb(mjd, scale))), words, on_calendar=True, is_day=True)


def _calendar_of(mjd: float) -> str:
    return " (Julian calendar)" if mjd < calendars.FIRST_GREGORIAN_MJD else ""
