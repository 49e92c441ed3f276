"""The real bodies from ERFA's analytic theories, for dates that no JPL file at hand covers.

They are Meeus's (1998) for the Moon, a shortened VSOP2000 for Earth, and that of Simon and others
(1994) for the planets.
"""

import warnings

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import DE421_GM, PLANETS
from lagrange_tui.physics.timescales import J2000_MJD, JD_OF_MJD_ZERO
from lagrange_tui.units import AU_M, DAY_S

_REACH_D = 365_250.0  # either side of J2000
_PLANET_NUMBERS = dict(zip(PLANETS, (1, 2, 4, 5, 6, 7, 8), strict=True))
_MOON_SHARE = DE421_GM["Moon"] / (DE421_GM["Earth"] + DE421_GM["Moon"])

ERROR_NOTE = (
    "From 1900 to 2053 these put the Moon up to 30 km from JPL's, and the Sun up to 12 km. By 1500"
    " or 2500, expect ten times that."
)


def equatorial_states(names: tuple[str, ...], mjds: Floats, offsets_d: Floats) -> Floats:
    """[n, name, 6] from the solar system's barycentre."""
    import erfa

    if (outside := ~(np.abs(mjds - J2000_MJD) <= _REACH_D)).any():
        raise InputError(
            f"MJD {mjds[outside][0]:.3f} is outside the years 1000 to 3000, which the built-in"
            " bodies cover.",
            fix="Choose a date in that range, or give a longer SPK file with --ephemeris.",
        )
    whole = np.floor(mjds)
    date = (JD_OF_MJD_ZERO + whole, mjds - whole + offsets_d)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", erfa.ErfaWarning)  # that the date is outside 1900 to 2100
        from_sun, earth = map(_in_si, erfa.epv00(*date))
        moon, sun = _in_si(erfa.moon98(*date)), earth - from_sun
        states = {"Earth": earth, "Moon": earth + moon, "Sun": sun}
        states["EMB"] = earth + _MOON_SHARE * moon
        for name in set(names) & set(PLANETS):
            states[name] = sun + _in_si(erfa.plan94(*date, _PLANET_NUMBERS[name]))
    return np.stack([states[name] for name in names], axis=1)


def _in_si(states: "np.ndarray[tuple[int], np.dtype[np.void]]") -> Floats:
    return np.hstack([states["p"] * AU_M, states["v"] * (AU_M / DAY_S)], dtype=np.float64)
