"""The main problem of the lunar theory ELP 2000-82B, cut where Orbiter cuts it.

The constants are those of Chapront-Touzé and Chapront (1983, 1988), fitted to DE200.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.orbiter.files import NumberFile
from lagrange_tui.physics.orbiter.vsop87 import from_spherical
from lagrange_tui.physics.timescales import J2000_MJD

_ARCSECOND_RAD = math.pi / 648_000.0
_CENTURY_D = 36_525.0

# Mean longitudes in arcseconds, by powers of centuries: the Moon, its perigee and its node; the
# Earth-Moon barycentre, and its perihelion.
_MOON, _PERIGEE, _NODE, _EARTH, _PERIHELION = _ARCSECOND_RAD * np.array(
    [
        [785_939.95571, 1_732_559_343.73604, -5.8883, 0.006604, -0.00003169],
        [300_071.67475, 14_643_420.2632, -38.2776, -0.045047, 0.00021301],
        [450_160.39816, -6_967_919.3622, 6.3622, 0.007625, -0.00003586],
        [361_679.22059, 129_597_742.2758, -0.0202, 0.000009, 0.00000015],
        [370_574.42753, 1_161.2283, 0.5327, -0.000138, 0.0],
    ]
)
_SUN = _EARTH - np.array([math.pi, 0.0, 0.0, 0.0, 0.0])
_DELAUNAY = np.array([_MOON - _SUN, _EARTH - _PERIHELION, _MOON - _PERIGEE, _MOON - _NODE])

# The fit's changes to the two mean motions, as shares of the Moon's, and so to their ratio.
_MOON_FASTER, _SUN_FASTER = np.array([0.55604, -0.06424]) * _ARCSECOND_RAD / _MOON[1]
_MOTIONS_RATIO, _AXES_RATIO = 0.074801329518, 0.002571881335
_RATIO_CHANGE = _SUN_FASTER - _MOTIONS_RATIO * _MOON_FASTER
# What multiplies an amplitude's derivatives B1 to B5.
_CORRECTIONS = np.array(
    [
        _RATIO_CHANGE,
        -0.08066 * _ARCSECOND_RAD,
        0.01789 * _ARCSECOND_RAD,
        -0.12879 * _ARCSECOND_RAD,
        _RATIO_CHANGE * 2.0 * _AXES_RATIO / (3.0 * _MOTIONS_RATIO),
    ]
)
_AXIS_KM, _FITTED_AXIS_KM = 384_747.9806743165, 384_747.9806448954

# Laskar's (1986) P and Q, which turn the ecliptic of date into that of J2000.
_P = (0.0, 1.0180391e-5, 4.7020439e-7, -5.417367e-10, -2.507948e-12, 4.63486e-15)
_Q = (0.0, -1.13469002e-4, 1.2372674e-7, 1.265417e-9, -1.371808e-12, -3.20334e-15)


class Elp82:
    """Blocks for longitude, latitude and distance. A row is four multiples, a size, B1 to B6."""

    def __init__(self, file: NumberFile, error_limit: float) -> None:
        self._blocks = []
        for is_distance in (False, False, True):
            rows = file.block(11)
            whole = _AXIS_KM if is_distance else 1.0 / _ARCSECOND_RAD
            rows = rows[np.abs(rows[:, 4]) >= error_limit * whole]
            sizes = rows[:, 4] * (1.0 - is_distance * 2.0 * _MOON_FASTER / 3.0)
            self._blocks.append((rows[:, :4], sizes + rows[:, 5:10] @ _CORRECTIONS))

    def positions_m(self, mjds: Floats, offsets_d: Floats) -> Floats:
        """[mjd, offset, 3], from Earth."""
        centuries = (mjds[:, None] - J2000_MJD + offsets_d) / _CENTURY_D
        arguments = polyval(centuries, _DELAUNAY.T) % math.tau
        longitude, latitude, distance_km = (
            np.einsum("nkt,t->nk", wave(np.einsum("ank,ta->nkt", arguments, multiples)), sizes)
            for wave, (multiples, sizes) in zip((np.sin, np.sin, np.cos), self._blocks, strict=True)
        )
        of_date = from_spherical(
            polyval(centuries, _MOON) + longitude * _ARCSECOND_RAD,
            latitude * _ARCSECOND_RAD,
            distance_km * (1e3 * _FITTED_AXIS_KM / _AXIS_KM),
        )
        # The turn is the unit quaternion whose vector part is (Q, P, 0).
        p, q = polyval(centuries, _P), polyval(centuries, _Q)
        axis = np.stack([q, p, np.zeros_like(p)], axis=-1)
        swept = 2.0 * np.cross(axis, of_date)
        turned = np.sqrt(1.0 - p * p - q * q)[..., None] * swept + np.cross(axis, swept)
        return np.asarray(of_date + turned)
