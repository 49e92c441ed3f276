"""Calendar dates in any year: Gregorian from 15 October 1582, and Julian before.

Years are astronomical here, so year 0 is 1 BC. Without `is_mixed` the calendar is Gregorian
throughout, as in ISO 8601.
"""

from lagrange_tui.errors import InputError
from lagrange_tui.physics.timescales import FIRST_UTC_MJD, to_utc
from lagrange_tui.units import DAY_S

FIRST_GREGORIAN_MJD = -100_840
_FIRST_GREGORIAN_DATE = (1582, 10, 15)
# Both calendars are counted from 1 March of year 0, which puts leap days last.
_GREGORIAN_ZERO_MJD = -678_881
_JULIAN_ZERO_MJD = -678_883


def mjd_of_date(year: int, month: int, day: int, is_mixed: bool = True) -> int:
    years, months = divmod(12 * year + month - 3, 12)
    days = 365 * years + years // 4 + (153 * months + 2) // 5 + day - 1
    if not is_mixed or (year, month, day) >= _FIRST_GREGORIAN_DATE:
        mjd = _GREGORIAN_ZERO_MJD + days - years // 100 + years // 400
    else:
        mjd = _JULIAN_ZERO_MJD + days
    if date_of_mjd(mjd, is_mixed) != (year, month, day):
        reform = "The Gregorian calendar began on 1582-10-15, the day after 1582-10-04."
        raise InputError(
            f"There is no day {day} in month {month} of {format_year(year)}.",
            fix=reform if (year, month) == (1582, 10) else "Write year-month-day.",
        )
    return mjd


def date_of_mjd(mjd: int, is_mixed: bool = True) -> tuple[int, int, int]:
    centuries, days = 0, mjd - _JULIAN_ZERO_MJD
    if not is_mixed or mjd >= FIRST_GREGORIAN_MJD:
        centuries, quarters = divmod(4 * (mjd - _GREGORIAN_ZERO_MJD) + 3, 146_097)
        days = quarters // 4
    years, quarters = divmod(4 * days + 3, 1461)
    months, fifths = divmod(5 * (quarters // 4) + 2, 153)
    year, month = divmod(12 * (100 * centuries + years) + months + 2, 12)
    return year, month + 1, fifths // 5 + 1


def format_year(year: int) -> str:
    return f"AD {year}" if year > 0 else f"{1 - year} BC"


def format_moment(mjd: float, *, seconds: bool = True) -> str:
    """Such as 2026-12-20 12:00:00, or 0044-03-15 BC 12:00:00."""
    whole_days, second = divmod(round(mjd * DAY_S), int(DAY_S))
    year, month, day = date_of_mjd(whole_days)
    date = f"{max(year, 1 - year):04}-{month:02}-{day:02}{'' if year > 0 else ' BC'}"
    clock = f"{second // 3600:02}:{second // 60 % 60:02}"
    return f"{date} {clock}:{second % 60:02}" if seconds else f"{date} {clock}"


def format_civil(tdb_mjd: float) -> str:
    """In UTC since there has been one, and before that in TDB."""
    if tdb_mjd < FIRST_UTC_MJD:
        return f"{format_moment(tdb_mjd)} TDB"
    return f"{format_moment(float(to_utc(tdb_mjd)))} UTC"
