"""The reference frames that files use, and the turn from each to the J2000 ecliptic.

MOD and TOD follow the IAU 1976 precession and 1980 nutation, which define them in flight dynamics.
TEME and the ITRF are tied to the real Earth, so they follow IAU 2006 and 2000B. ERFA has all four.
"""

import math
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.forces import OBLIQUITY_RAD
from lagrange_tui.physics.frames import cross
from lagrange_tui.physics.timescales import J2000_MJD, JD_OF_MJD_ZERO, to_utc
from lagrange_tui.units import DAY_S

_COS, _SIN = math.cos(OBLIQUITY_RAD), math.sin(OBLIQUITY_RAD)
ECLIPTIC_FROM_EQUATORIAL = np.array([[1.0, 0.0, 0.0], [0.0, _COS, _SIN], [0.0, -_SIN, _COS]])
"""From the ICRF, as JPL defines the ecliptic of J2000."""

_EARTH_SPIN_RAD_S = math.tau * 1.00273781191135448 / DAY_S  # IERS Conventions 2010, 5.15
EARTH_FIXED_ERROR_RAD = 0.9 * _EARTH_SPIN_RAD_S
"""UTC stands in for UT1, from which it strays by up to 0.9 s. The pole wanders far less."""
_BLOCK_ROWS = 20_000


class Frame(Enum):
    ECLIPTIC = "the J2000 ecliptic"
    ICRF = "ICRF"
    EME2000 = "EME2000"
    EME2000_ECLIPTIC = "the ecliptic of EME2000"
    MOD = "MOD"
    TOD = "TOD"
    TEME = "TEME"
    ITRF = "ITRF"

    @property
    def is_of_date(self) -> bool:
        """Whether it follows Earth's axis."""
        return self in (Frame.MOD, Frame.TOD, Frame.TEME, Frame.ITRF)

    @property
    def without_bias(self) -> "Frame":
        """As JPL's software takes it: EME2000 and the ICRF, 0.023" apart, are one there."""
        return {Frame.EME2000: Frame.ICRF, Frame.EME2000_ECLIPTIC: Frame.ECLIPTIC}.get(self, self)


SPICE_FRAMES = {1: Frame.ICRF, 17: Frame.ECLIPTIC, 13_000: Frame.ITRF}
"""By NAIF's codes for J2000, ECLIPJ2000 and ITRF93."""


def to_ecliptic(frame: Frame, mjds: ArrayLike, values: Floats) -> Floats:
    """States [n, 6], or positions [n, 3], at MJDs in TDB: one for each, or one for all."""
    if frame is Frame.ECLIPTIC:
        return values
    days = np.broadcast_to(np.asarray(mjds, dtype=np.float64), len(values))
    turned = np.empty((len(values), values.shape[1] // 3, 3))
    for start in range(0, len(values), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        vectors = values[block].reshape(turned[block].shape).copy()
        if frame is Frame.ITRF and values.shape[1] == 6:
            vectors[:, 1] += cross(np.array([0.0, 0.0, _EARTH_SPIN_RAD_S]), vectors[:, 0])
        turned[block] = vectors @ (_from_icrf(frame, days[block]) @ ECLIPTIC_FROM_EQUATORIAL.T)
    return turned.reshape(values.shape)


def axes_of(frame: Frame, mjd: float) -> Floats:
    """Its x, y and z as rows, on ecliptic axes."""
    return to_ecliptic(frame, mjd, np.eye(3))


def _from_icrf(frame: Frame, mjds: Floats) -> Floats:
    """[3, 3], or [n, 3, 3] for a frame of date."""
    if frame is Frame.ICRF:
        return np.eye(3)
    import erfa

    if not frame.is_of_date:
        bias: Floats = erfa.bp06(JD_OF_MJD_ZERO, J2000_MJD)[0]
        return bias if frame is Frame.EME2000 else ECLIPTIC_FROM_EQUATORIAL @ bias
    date = (JD_OF_MJD_ZERO, mjds)
    if frame in (Frame.MOD, Frame.TOD):
        return np.asarray((erfa.pmat76 if frame is Frame.MOD else erfa.pnm80)(*date))
    true = erfa.pn06(*date, *erfa.nut00b(*date))[-1]
    universal = (JD_OF_MJD_ZERO, to_utc(mjds))
    angle_rad = erfa.gst06(*universal, *date, true)
    if frame is Frame.TEME:  # Vallado and others 2006, "Revisiting Spacetrack Report #3"
        angle_rad -= erfa.gmst82(*universal)
    return np.asarray(erfa.rz(angle_rad, true))
