"""Drag in the upper air. This is for orbits, not entry: below 86 km the air gets no thicker."""

import math
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.atmosphere import AIR_RADII_M, LOG_DENSITIES, earth_spin_rad_s
from lagrange_tui.physics.bodies import EARTH_ROW
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.instants import VELOCITY, accelerate, from_body
from lagrange_tui.physics.kernels.lanes import lane, pack, root
from lagrange_tui.physics.kernels.vectors import dot, load_vectors

_SLOPES = np.diff(LOG_DENSITIES) / np.diff(AIR_RADII_M)


@dataclass(frozen=True)
class Drag:
    area_m2_kg: float
    """Drag coefficient times area over mass."""

    @property
    def title(self) -> str:
        return f"drag at {self.area_m2_kg:.3g} m2/kg"

    @property
    def simplified(self) -> None:
        return None

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        return np.append(earth_spin_rad_s(mjd), self.area_m2_kg)


@inlined
def _density_kg_m3(radius_m: float) -> float:
    if not radius_m < AIR_RADII_M[-1]:
        return 0.0
    row = len(_SLOPES) - 1
    while row > 0 and radius_m < AIR_RADII_M[row]:
        row -= 1
    return math.exp(LOG_DENSITIES[row] + _SLOPES[row] * max(radius_m - AIR_RADII_M[row], 0.0))


@inlined
def add_drag(packed: Floats, at: int, work: Floats, block: int) -> None:
    x, y, z = position = from_body(work, block, EARTH_ROW)
    r = root(dot(position, position))
    density = pack(
        _density_kg_m3(lane(r, 0)),
        _density_kg_m3(lane(r, 1)),
        _density_kg_m3(lane(r, 2)),
        _density_kg_m3(lane(r, 3)),
    )
    vx, vy, vz = load_vectors(work, block + VELOCITY)
    wx, wy, wz = packed[at], packed[at + 1], packed[at + 2]
    wind = (vx - (wy * z - wz * y), vy - (wz * x - wx * z), vz - (wx * y - wy * x))
    accelerate(work, block, -0.5 * packed[at + 3] * density * root(dot(wind, wind)), wind)
