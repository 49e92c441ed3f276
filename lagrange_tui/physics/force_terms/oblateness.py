"""Earth's bulge alone (J2), about the pole of the snapshot's date."""

from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import EARTH_ROW
from lagrange_tui.physics.forces import EARTH_EQUATORIAL_RADIUS_M, EARTH_J2, earth_pole
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.instants import accelerate, from_body
from lagrange_tui.physics.kernels.lanes import splat
from lagrange_tui.physics.kernels.vectors import dot, inverse_cube


@dataclass(frozen=True)
class Oblateness:
    j2: float = EARTH_J2
    radius_m: float = EARTH_EQUATORIAL_RADIUS_M

    @property
    def title(self) -> str:
        return "J2"

    @property
    def strength_m2(self) -> float:
        return 1.5 * self.j2 * self.radius_m**2

    @property
    def simplified(self) -> "Oblateness":
        return self

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        return np.array([*earth_pole(mjd), gm[EARTH_ROW] * self.strength_m2])


@inlined
def add_oblateness(packed: Floats, at: int, work: Floats, block: int) -> None:
    pole = (splat(packed[at]), splat(packed[at + 1]), splat(packed[at + 2]))
    position = from_body(work, block, EARTH_ROW)
    r2, height = dot(position, position), dot(position, pole)
    size = -packed[at + 3] * inverse_cube(r2) / r2
    accelerate(work, block, size * (1.0 - 5.0 * height * height / r2), position)
    accelerate(work, block, 2.0 * size * height, pole)
