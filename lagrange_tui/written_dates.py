"""Dates as people, tables and this program write them. Every place that asks for one uses this."""

import re
from typing import Literal, NamedTuple

from lagrange_tui.errors import InputError
from lagrange_tui.physics import calendars
from lagrange_tui.physics.timescales import J2000_MJD, JD_OF_MJD_ZERO, Scale
from lagrange_tui.text import excerpt, plain_signs
from lagrange_tui.units import DAY_S, parse_number

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?"
ERA = r"(?P<era>bce?|ad|ce)"
DAY_OF_MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"

_LONGEST = 200
_SCALES: dict[str, Scale] = {"tt": "TT", "tdb": "TDB", "tai": "TAI", "gps": "GPS"}
_SCALES |= dict.fromkeys(("utc", "utcg", "ut", "gmt", "z"), "UTC")
_SCALE = rf"(?: ?(?P<scale>{'|'.join(_SCALES)}))?"
_CLOCK = (
    r"(?:(?:[t_]|,? )(?P<hour>\d\d?)(?::?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:[.,]\d*)?))?)?"
    r"(?: ?(?P<half>[ap])m)?(?: ?(?:utc|gmt)?(?P<zone>[-+]\d\d?(?::?\d\d)?))?)?"
)
_YEAR, _MONTH = r"(?P<year>\d{1,8})", r"(?P<month>[a-z]{3,9})"

Form = Literal["calendar", "Horizons", "ordinal", "JD", "MJD", "epoch"]
_CALENDAR_FORMS: tuple[tuple[Form, str], ...] = (
    ("calendar", r"(?P<year>[-+]?\d{1,8}(?=-)|\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    ("Horizons", rf"(?:(?P<lead>a\.d\.|b\.c\.) ?)?(?P<year>\d{{4}})[- ]{_MONTH}[- ](?P<day>\d\d?)"),
    ("ordinal", r"(?P<year>\d{4})-(?P<ordinal>\d{3})"),
    ("calendar", rf"{DAY_OF_MONTH}\.?[ -]{_MONTH}\.?,?[ -]{_YEAR}"),
    ("calendar", rf"{_MONTH}\.? {DAY_OF_MONTH},? {_YEAR}"),
)
_CALENDAR_DATES = [
    (form, re.compile(rf"{date}(?: ?{ERA})?{_CLOCK}{_SCALE}(?P<julian> \(?julian calendar\)?)?"))
    for form, date in _CALENDAR_FORMS
]
_DAY_COUNT = re.compile(rf"(?:date )?(?P<kind>m?jd) ?=? ?(?P<days>{NUMBER}){_SCALE}")
_JULIAN_EPOCH = re.compile(r"(?:date )?je? ?(\d{4}(?:\.\d*)?)")
# A count of days with its date beside it, as in our reports and in Horizons's rows.
_COUNT_AND_DATE = re.compile(
    r"(?P<kind>m?jd)? ?(?P<days>-?\d{1,7}\.\d{4,})(?: ?[(=,]| ) ?(.+?)[),]?"
)
_DAY_OR_MONTH_FIRST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d+")


class WrittenDate(NamedTuple):
    mjd: float
    """On its own time scale."""
    stated_scale: Scale | None
    form: Form
    is_leap_second: bool = False
    """If so, `mjd` is that of the second before."""

    def scale(self, table_scale: Scale | None = None) -> Scale:
        """As stated, or as is usual. A form that only tables use is on the table's own scale."""
        if self.stated_scale:
            return self.stated_scale
        if table_scale and self.form in ("Horizons", "ordinal"):
            return table_scale
        return "UTC" if self.form in ("calendar", "ordinal") else "TDB"


def read_date(text: str, *, has_julian_past: bool = False) -> WrittenDate | None:
    """None if it is no date. With `has_julian_past`, the Gregorian calendar starts in 1582."""
    text = " ".join(plain_signs(text).lower().split()).strip("\"',; ")
    if len(text) > _LONGEST:
        return None
    if match := _DAY_COUNT.fullmatch(text):
        return _day_count(match["kind"], match["days"], _SCALES.get(match["scale"]))
    if match := _JULIAN_EPOCH.fullmatch(text):
        return WrittenDate(J2000_MJD + (float(match[1]) - 2000.0) * 365.25, None, "epoch")
    for form, pattern in _CALENDAR_DATES:
        if match := pattern.fullmatch(text):
            return _calendar_date(form, match, has_julian_past)
    if match := _COUNT_AND_DATE.fullmatch(text):
        beside = read_date(match[3], has_julian_past=has_julian_past)
        if beside or re.fullmatch(r"\d\d-\d\d \d\d:\d\d", match[3]):
            kind = match["kind"] or ("jd" if is_julian_date(float(match["days"])) else "mjd")
            return _day_count(kind, match["days"], beside.stated_scale if beside else None)
    if " = " in text:  # an answer of Elements gives one time in several ways
        return read_date(text.partition(" = ")[0], has_julian_past=has_julian_past)
    if _DAY_OR_MONTH_FIRST.match(text):
        raise InputError(
            f"The order of day and month in {excerpt(text)} differs from country to country.",
            fix="Write year-month-day, like 2026-12-20.",
        )
    return None


def is_julian_date(days: float) -> bool:
    """As an MJD it would lie beyond the year 8000."""
    return 2.3e6 < days < 2.6e6


def month_number(word: str) -> int | None:
    matches = (n for n, month in enumerate(MONTHS, 1) if len(word) > 2 and month.startswith(word))
    return next(matches, None)


def astronomical_year(digits: str, era: str | None) -> int:
    year = int(digits)
    if era and year < 1:
        raise InputError(f"There is no year {digits} {era.upper()}.", fix="AD 1 follows 1 BC.")
    return 1 - year if era and era.startswith("b") else year


def _day_count(kind: str, digits: str, scale: Scale | None) -> WrittenDate:
    days = parse_number(digits, "The day")
    if kind == "jd":
        return WrittenDate(days - JD_OF_MJD_ZERO, scale, "JD")
    return WrittenDate(days, scale, "MJD")


def _calendar_date(form: Form, match: re.Match[str], has_julian_past: bool) -> WrittenDate | None:
    parts = match.groupdict()
    era = parts["era"] or parts.get("lead")
    year = astronomical_year(parts["year"], era)
    is_mixed = has_julian_past or form == "Horizons" or bool(parts["julian"] or era)
    if form == "ordinal":
        day = calendars.mjd_of_date(year, 1, 1, is_mixed) + int(parts["ordinal"]) - 1
        if calendars.date_of_mjd(day, is_mixed)[0] != year:
            raise InputError(f"There is no day {parts['ordinal']} in {year}.")
    else:
        month = int(parts["month"]) if parts["month"].isdigit() else month_number(parts["month"])
        if month is None:
            return None
        if len(parts["year"]) < 3 and not era:
            fix = "Write all four digits, like 2026-12-20."
            raise InputError(f"The year in {excerpt(match[0])} is unclear.", fix=fix)
        day = calendars.mjd_of_date(year, month, int(parts["day"]), is_mixed)
    seconds, is_leap_second = _time_of_day_s(match)
    scale = _SCALES.get(parts["scale"], "UTC" if parts["zone"] else None)
    return WrittenDate(day + seconds / DAY_S, scale, form, is_leap_second)


def _time_of_day_s(match: re.Match[str]) -> tuple[float, bool]:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if hour > (12 if match["half"] else 23) or minute > 59 or second >= 61:
        cause = f"There is no such time of day in {excerpt(match[0])}."
        raise InputError(cause, fix="Write it like 18:30.")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if zone := match["zone"]:
        digits = zone[1:].replace(":", "")
        east = int(digits) * 60 if len(digits) < 3 else int(digits[:-2]) * 60 + int(digits[-2:])
        minute -= east if zone[0] == "+" else -east
    is_leap_second = second >= 60
    return 3600 * hour + 60 * minute + second - is_leap_second, is_leap_second
