"""A moment as people type it."""

from lagrange_tui.errors import InputError
from lagrange_tui.physics.timescales import JD_OF_MJD_ZERO, Scale, format_date, present_mjd, to_tdb
from lagrange_tui.text import Notation, excerpt
from lagrange_tui.units import DAY_S, require_unambiguous
from lagrange_tui.written_dates import WrittenDate, is_julian_date, read_date

CALENDAR_MJD = (-678_575.0, 2_973_483.0)
"""The years 1 to 9999."""

_FIX = "Give an MJD such as 59910.5, a UTC date such as 2022-11-27T12:00, JD 2459911, or now."


def parse_moment_mjd(text: str, name: str = "The time", table_scale: Scale | None = None) -> float:
    """TDB, from "now", an MJD, a Julian Date, or any date that `read_date` knows.

    `table_scale` is that of the table which the date may have been copied from.
    """
    if text.strip().lower() == "now":
        return present_mjd()
    refusal = f"{name} cannot be {excerpt(text)}."
    try:
        date = _bare_number(text) or read_date(text)
    except InputError as error:
        raise InputError(f"{refusal} {error.cause}", fix=error.fix or _FIX) from error
    if date is None:
        raise InputError(refusal, fix=_FIX)
    if not CALENDAR_MJD[0] <= date.mjd < CALENDAR_MJD[1] + 1:
        raise InputError(f"{refusal} It is not in the years 1 to 9999.", fix=_FIX)
    if date.form == "MJD":
        require_mjd(date.mjd, name)
    return float(to_tdb(date.mjd, date.scale(table_scale))) + date.is_leap_second / DAY_S


def scale_note(text: str, table_scale: Scale | None) -> str:
    """A warning, where a date that may have been copied from a table is not taken on its scale."""
    date = read_date(text)
    if not date or date.stated_scale or date.form != "calendar" or table_scale in (None, "UTC"):
        return ""
    return (
        f"{excerpt(text)} is taken as UTC, but the file's times are {table_scale}."
        f" If it is one of those, add {table_scale}."
    )


def _bare_number(text: str) -> WrittenDate | None:
    days = Notation(decimal_comma="." not in text).number(text)
    if days is None:
        return None
    require_unambiguous(text.strip(), "It")
    if is_julian_date(days):
        return WrittenDate(days - JD_OF_MJD_ZERO, None, "JD")
    return WrittenDate(days, None, "MJD")


def require_mjd(mjd: float, name: str) -> None:
    if is_julian_date(mjd):
        raise InputError(
            f"{name} {mjd} is a Julian Date, not an MJD.",
            fix=f"Write {round(mjd - JD_OF_MJD_ZERO, 9)}.",
        )


def describe_mjd(mjd: float) -> str:
    """Such as "MJD 59910.500000 (2022-11-27 12:00 TDB)"."""
    date = format_date(mjd)
    return f"MJD {mjd:.6f} ({date} TDB)" if date else f"MJD {mjd:g}"
