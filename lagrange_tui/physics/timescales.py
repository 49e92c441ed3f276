"""Calendar dates, and the time scales that lead to TDB."""

import warnings
from datetime import UTC, datetime, timedelta
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.units import DAY_S

Scale = Literal["TDB", "TT", "TAI", "GPS", "UTC"]

JD_OF_MJD_ZERO = 2_400_000.5
J2000_MJD = 51_544.5
_MJD_ZERO = datetime(1858, 11, 17)
_BEHIND_TT_S = {"TT": 0.0, "TAI": 32.184, "GPS": 51.184, "UTC": 32.184}  # before leap seconds
FIRST_UTC_MJD = 36_934  # 1960


def mjd_of(moment: datetime) -> float:
    """The MJD of a Gregorian date, on whatever scale the date is."""
    return (moment.replace(tzinfo=None) - _MJD_ZERO) / timedelta(days=1)


def datetime_of(mjd: float) -> datetime:
    """The inverse of `mjd_of`, for the years 1 to 9999."""
    return _MJD_ZERO + timedelta(days=mjd)


def format_date(mjd: float) -> str:
    """To the minute, or empty beyond the calendar."""
    try:
        return datetime_of(mjd + 30 / DAY_S).isoformat(" ", "minutes")
    except (OverflowError, ValueError):
        return ""


def to_tdb(mjd: ArrayLike, scale: Scale) -> Floats:
    """MJDs on `scale`, as TDB. UTC keeps its first offset before 1960, and its last for ever."""
    days = np.asarray(mjd, dtype=np.float64)
    return days if scale == "TDB" else np.asarray(days + _behind_tdb_s(days, scale) / DAY_S)


def to_utc(tdb_mjd: ArrayLike) -> Floats:
    days = utc = np.asarray(tdb_mjd, dtype=np.float64)
    for _ in range(2):  # the second pass matters only beside a leap second
        utc = days - _behind_tdb_s(utc, "UTC") / DAY_S
    return np.asarray(utc)


def tdb_of_clock(days: ArrayLike, seconds: ArrayLike, scale: Scale) -> Floats:
    """From whole MJDs and the seconds into each: kept apart, so that a leap second is no error."""
    days, seconds = np.asarray(days, dtype=np.float64), np.asarray(seconds, dtype=np.float64)
    if scale != "TDB":
        seconds = seconds + _behind_tdb_s(days + np.minimum(seconds / DAY_S, 1 - 1e-8), scale)
    return np.asarray(days + seconds / DAY_S)


def _behind_tdb_s(mjds: Floats, scale: Scale) -> Floats:
    import erfa

    # TDB's series is slow and smooth, so it is summed once a day: that is good to 0.1 µs.
    grid = np.union1d(np.floor(mjds), np.floor(mjds) + 1)
    periodic_s = np.interp(mjds, grid, erfa.dtdb(JD_OF_MJD_ZERO, grid, 0.0, 0.0, 0.0, 0.0))
    behind_s = _BEHIND_TT_S[scale] + periodic_s
    if scale == "UTC":
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", erfa.ErfaWarning)  # "dubious year"
            behind_s += erfa.dat(*erfa.jd2cal(JD_OF_MJD_ZERO, np.maximum(mjds, FIRST_UTC_MJD)))
    return np.asarray(behind_s)


def present_mjd() -> float:
    """Now, in TDB."""
    return float(to_tdb(mjd_of(datetime.now(UTC)), "UTC"))
