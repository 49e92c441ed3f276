"""Radiation pressure on a sphere, and Earth's shadow."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import EARTH_ROW, SUN_ROW
from lagrange_tui.physics.jit import inlined
from lagrange_tui.physics.kernels.instants import accelerate, from_body
from lagrange_tui.physics.kernels.lanes import if_positive, lane, pack, root, splat, store, total
from lagrange_tui.physics.kernels.vectors import dot, inverse_cube
from lagrange_tui.units import AU_M

LUMINOSITY_W = 1361.0 * 4.0 * math.pi * AU_M**2  # IAU 2015
_LIGHT_M_S = 299_792_458.0
_EARTH_RADIUS_M, _SUN_RADIUS_M = 6.37101e6, 6.96e8  # Orbiter's


@dataclass(frozen=True)
class Sunlight:
    area_m2_kg: float
    """Reflectivity times area over mass."""
    has_shadow: bool = False
    luminosity_w: float = LUMINOSITY_W
    shines_from_origin: bool = False
    """Orbiter's light comes from the global origin, which is up to two solar radii off."""

    @property
    def title(self) -> str:
        return f"sunlight at {self.area_m2_kg:.4g} m2/kg"

    @property
    def gm_m3_s2(self) -> float:
        """Light falls off as gravity does, so it acts as this much less of the Sun's GM."""
        return self.area_m2_kg * self.luminosity_w / (4.0 * math.pi * _LIGHT_M_S)

    @property
    def simplified(self) -> "Sunlight":
        return replace(self, has_shadow=False, shines_from_origin=False)

    def parameters(self, mjd: float, gm: Floats) -> Floats:
        source = len(gm) if self.shines_from_origin else SUN_ROW
        return np.array([self.gm_m3_s2, source, self.has_shadow], float)


@inlined
def _lit_share(cosine: float, sun_sine: float, earth_sine: float) -> float:
    """It falls evenly from where the two discs first touch to where one is within the other."""
    apart, sun, earth = math.acos(min(cosine, 1.0)), math.asin(sun_sine), math.asin(earth_sine)
    depth = min(max((sun + earth - apart) / (2.0 * min(sun, earth)), 0.0), 1.0)
    return 1.0 - depth * min(earth / sun, 1.0) ** 2


@inlined
def add_sunlight(packed: Floats, at: int, work: Floats, block: int, switch: int) -> int:
    """A shadow has two switches, for the outer and inner edges of the penumbra."""
    lit, has_shadow = splat(1.0), packed[at + 2] != 0.0
    if has_shadow:
        sun, earth = from_body(work, block, SUN_ROW), from_body(work, block, EARTH_ROW)
        per_sun, per_earth = 1.0 / root(dot(sun, sun)), 1.0 / root(dot(earth, earth))
        cosine = dot(sun, earth) * per_sun * per_earth
        s, e = _SUN_RADIUS_M * per_sun, _EARTH_RADIUS_M * per_earth
        s, e = s - if_positive(s - 1.0, s - 1.0), e - if_positive(e - 1.0, e - 1.0)
        cosines = root((1.0 - s * s) * (1.0 - e * e))
        store(work, switch, cosine - cosines + s * e)
        store(work, switch + 1, cosine - cosines - s * e)
        shaded = if_positive(cosine - cosines + s * e, if_positive(per_earth - per_sun, lit))
        if lane(total(shaded), 0) > 0.0:
            shares = pack(
                _lit_share(lane(cosine, 0), lane(s, 0), lane(e, 0)),
                _lit_share(lane(cosine, 1), lane(s, 1), lane(e, 1)),
                _lit_share(lane(cosine, 2), lane(s, 2), lane(e, 2)),
                _lit_share(lane(cosine, 3), lane(s, 3), lane(e, 3)),
            )
            lit += shaded * (shares - 1.0)
    away = from_body(work, block, int(packed[at + 1]))
    accelerate(work, block, packed[at] * lit * inverse_cube(dot(away, away)), away)
    return 2 if has_shadow else 0
