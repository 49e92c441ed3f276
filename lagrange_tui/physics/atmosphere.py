"""Earth's upper air, which turns with Earth. Its density is exponential between the rows."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.forces import MOST_DRAG_M2_KG, earth_pole
from lagrange_tui.physics.frames import cross, norm

# The U.S. Standard Atmosphere 1976 (NOAA, NASA and USAF), by altitude in km.
UPPER_AIR_KG_M3 = {
    86: 6.958e-6, 90: 3.416e-6, 95: 1.393e-6, 100: 5.604e-7, 110: 9.708e-8, 120: 2.222e-8,
    130: 8.152e-9, 140: 3.831e-9, 150: 2.076e-9, 160: 1.233e-9, 180: 5.194e-10, 200: 2.541e-10,
    250: 6.073e-11, 300: 1.916e-11, 350: 7.014e-12, 400: 2.803e-12, 450: 1.184e-12,
    500: 5.215e-13, 600: 1.137e-13, 700: 3.070e-14, 800: 1.136e-14, 900: 5.759e-15,
    1000: 3.561e-15,
}  # fmt: skip
AIR_RADII_M = RADIUS_M[Body.EARTH] + 1e3 * np.array(list(UPPER_AIR_KG_M3), float)
LOG_DENSITIES = np.log(list(UPPER_AIR_KG_M3.values()))

_SPIN_RAD_S = 7.292115e-5  # WGS 84
_LOWEST_ORBIT_M = RADIUS_M[Body.EARTH] + 120e3


def earth_spin_rad_s(mjd: float) -> Floats:
    return np.multiply(_SPIN_RAD_S, earth_pole(mjd), dtype=np.float64)


def dynamic_pressure_pa(state: Floats, mjd: float) -> float:
    """On a vessel in orbit, with a state from Earth. It is zero above the air, and in entry."""
    radius_m = float(norm(state[:3]))
    if not _LOWEST_ORBIT_M < radius_m < AIR_RADII_M[-1]:
        return 0.0
    wind_m_s = float(norm(state[3:] - cross(earth_spin_rad_s(mjd), state[:3])))
    return 0.5 * math.exp(np.interp(radius_m, AIR_RADII_M, LOG_DENSITIES)) * wind_m_s * wind_m_s


def drag_area_m2_kg(drag_m_s2: float, state: Floats, mjd: float) -> float | None:
    """The coefficient with which this air gives that drag, where it gives any."""
    pressure_pa = dynamic_pressure_pa(state, mjd)
    return min(drag_m_s2 / pressure_pa, MOST_DRAG_M2_KG) if pressure_pa > 0.0 else None
