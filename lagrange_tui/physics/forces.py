"""The user's choice of bodies and forces."""

import math
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Vector
from lagrange_tui.physics.snapshot import Snapshot
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.units import named

EARTH_J2 = 1082.6269e-6  # Orbiter's value
EARTH_EQUATORIAL_RADIUS_M = 6_378_137.0
OBLIQUITY_RAD = math.radians(84_381.448 / 3600.0)  # IAU 1976; it defines the J2000 ecliptic
_PRECESSION_PERIOD_D = -9_413_040.4  # Orbiter's value
MOST_SRP_M2_KG = 1000.0  # at about 1300, light would outweigh the Sun's gravity
MOST_DRAG_M2_KG = 1.0


class Bodies(StrEnum):
    INTEGRATED = "integrated"
    JPL = "jpl"


@dataclass(frozen=True)
class Forces:
    """By default, Sun, Earth and Moon are points, integrated from the snapshot."""

    planets: bool = False
    """The seven planets, and with them the pull of Earth's bulge on the Moon."""
    j2: bool | None = None
    """None follows the gravity option that the snapshot reports, and is off without one."""
    srp_m2_kg: float = 0.0
    """Reflectivity times area over mass, for sunlight. Integrated bodies cast no shadow."""
    ephemeris: Path | None = None
    """An SPK file in place of DE421, for bodies that the snapshot lacks."""
    orbiter: Path | None = None
    """The folder of an Orbiter whose bodies, forces and options to use. It outranks `bodies`."""
    drag_m2_kg: float | None = None
    """Drag coefficient times area over mass. None is the vessel's estimate, in Orbiter's world."""
    bodies: Bodies = Bodies.INTEGRATED

    def __post_init__(self) -> None:
        object.__setattr__(self, "bodies", named(Bodies, self.bodies, "The bodies"))
        if self.orbiter is not None:
            object.__setattr__(self, "orbiter", Path(self.orbiter))
        if not 0 <= (self.drag_m2_kg or 0.0) <= MOST_DRAG_M2_KG:
            raise InputError(
                f"Drag cannot be {self.drag_m2_kg:g} m²/kg.",
                fix=f"Give Cd x area / mass, from 0 to {MOST_DRAG_M2_KG:g}. A Delta-glider has"
                " 0.0001 nose first.",
            )
        if not 0 <= self.srp_m2_kg <= MOST_SRP_M2_KG:
            raise InputError(
                f"Radiation pressure cannot be {self.srp_m2_kg:g} m²/kg.",
                fix=f"Give 0 to {MOST_SRP_M2_KG:g}; most craft have 0.01 to 0.05.",
            )

    def uses_j2(self, snapshot: Snapshot) -> bool:
        return bool(snapshot.nonspherical_gravity if self.j2 is None else self.j2)


def earth_pole(mjd: float) -> Vector:
    """The unit vector of Earth's north pole, with precession."""
    node_rad = math.tau * (mjd - J2000_MJD) / _PRECESSION_PERIOD_D
    tilt = math.sin(OBLIQUITY_RAD)
    return (-math.sin(node_rad) * tilt, math.cos(node_rad) * tilt, math.cos(OBLIQUITY_RAD))
