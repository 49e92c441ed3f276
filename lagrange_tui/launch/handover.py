"""An Earth orbit, placed among the real bodies on a chosen date."""

import math

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.launch.model import EARTH_GM_M3_S2, EARTH_RADIUS_M, Launch, initial_state
from lagrange_tui.launch.orbit import conic
from lagrange_tui.physics.ephemeris.jpl import snapshot_at
from lagrange_tui.physics.reference_frames import Frame, axes_of
from lagrange_tui.physics.snapshot import Snapshot, State

_LIKE_EARTH = 0.005  # wide enough for the polar and the equatorial radius


def require_earth_orbit(launch: Launch) -> None:
    likeness = (launch.gm_m3_s2 / EARTH_GM_M3_S2, launch.body_radius_m / EARTH_RADIUS_M)
    if launch.case == "planet" or any(abs(ratio - 1) > _LIKE_EARTH for ratio in likeness):
        raise InputError(
            "Only an orbit about Earth can become a snapshot.",
            fix="Use the Geo or Elliptic case, with Earth's GM and radius.",
        )
    orbit = conic(launch, initial_state(launch))
    escapes = orbit.apoapsis_m is None and launch.elevation_deg >= 0
    if not escapes and orbit.periapsis_m is not None and orbit.periapsis_m < 0:
        raise InputError(
            f"This is no orbit: its periapsis is {-orbit.periapsis_m / 1e3:,.1f} km underground.",
            fix="Raise the speed or the altitude, or start from the Elliptic preset.",
        )


def snapshot_of(launch: Launch, mjd: float) -> Snapshot:
    """The moment of launch, over its latitude and longitude at `mjd` (TDB)."""
    import erfa

    require_earth_orbit(launch)
    if not abs(mjd) < 1e7:
        raise InputError(f"The date cannot be MJD {mjd:g}.", fix="Give one such as 61400.")
    launch_axes = erfa.rz(math.radians(launch.longitude_deg), axes_of(Frame.ITRF, mjd))
    vectors = np.reshape(initial_state(launch), (2, 3)) @ launch_axes
    state = State.from_array(vectors.ravel())
    try:
        return snapshot_at(mjd, state, name=f"{launch.case.title()} launch")
    except InputError as error:  # its fix offers another ephemeris, which a launch cannot take
        raise InputError(error.cause, fix="Choose another date.") from error
