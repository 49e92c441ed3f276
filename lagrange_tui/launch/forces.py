"""The equations of motion, in axes that are centred on the body and do not turn with it."""

import math
from typing import NamedTuple

from lagrange_tui.launch.atmosphere import air_density_kg_m3
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.jit import inlined

Six = tuple[float, float, float, float, float, float]
"""A position and a velocity, or their rates. Tuples stay in registers, where arrays do not."""


class ShotForces(NamedTuple):
    gm_m3_s2: float
    body_radius_m: float
    spin_rad_s: float
    drag_m2_kg: float
    """Cd A / 2m."""
    volume_m3_kg: float
    """Of the air that the object displaces: zero in a vacuum."""


@inlined
def rates(state: Six, forces: ShotForces, air: Floats) -> tuple[Six, float]:
    """The rate of the state, and the share of its airspeed that drag takes in a second."""
    x, y, z, vx, vy, vz = state
    radius_squared = x * x + y * y + z * z
    radius_m = math.sqrt(radius_squared)
    pull = -forces.gm_m3_s2 / (radius_squared * radius_m)
    if forces.volume_m3_kg == 0.0:
        return (vx, vy, vz, pull * x, pull * y, pull * z), 0.0
    density = air_density_kg_m3(radius_m - forces.body_radius_m, air)
    pull *= 1.0 - density * forces.volume_m3_kg
    ux, uy = vx + forces.spin_rad_s * y, vy - forces.spin_rad_s * x
    drag = forces.drag_m2_kg * density * math.sqrt(ux * ux + uy * uy + vz * vz)
    return (vx, vy, vz, pull * x - drag * ux, pull * y - drag * uy, pull * z - drag * vz), drag


@inlined
def plus(a: Six, factor: float, b: Six) -> Six:
    """a + factor b."""
    return (
        a[0] + factor * b[0],
        a[1] + factor * b[1],
        a[2] + factor * b[2],
        a[3] + factor * b[3],
        a[4] + factor * b[4],
        a[5] + factor * b[5],
    )


@inlined
def length(x: float, y: float, z: float) -> float:
    return math.sqrt(x * x + y * y + z * z)
