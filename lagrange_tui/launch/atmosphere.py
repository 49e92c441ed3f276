"""The density of the U.S. Standard Atmosphere 1976, as a table that a kernel can read."""

import functools

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.atmosphere import UPPER_AIR_KG_M3
from lagrange_tui.physics.jit import inlined

SEA_LEVEL_DENSITY_KG_M3 = 1.225
TOP_M = 1_000_000.0  # the standard ends here, and above it is vacuum

_LIBRARY_TOP_M = 86_000.0

# Cells are even in geopotential height, so that the kinks between layers fall on their edges.
_GEOPOTENTIAL_RADIUS_M = 6_356_766.0
_CELL_M = 250.0
_FLOOR_M = -1000.0  # the step that finds the ground ends a little below it


@functools.cache
def density_table() -> Floats:
    """For each cell, the coefficients of a cubic in the fraction of the way up it."""
    from fluids.atmosphere import ATMOSPHERE_1976

    top_m = _GEOPOTENTIAL_RADIUS_M * TOP_M / (_GEOPOTENTIAL_RADIUS_M + TOP_M)
    nodes = np.linspace(0.0, 1.0, 4)
    heights_m = np.arange(_FLOOR_M, top_m, _CELL_M)[:, np.newaxis] + _CELL_M * nodes
    altitudes_m = _GEOPOTENTIAL_RADIUS_M * heights_m / (_GEOPOTENTIAL_RADIUS_M - heights_m)
    upper_logs = np.log(list(UPPER_AIR_KG_M3.values()))
    densities = np.exp(np.interp(altitudes_m / 1e3, list(UPPER_AIR_KG_M3), upper_logs))
    lower = altitudes_m <= _LIBRARY_TOP_M
    densities[lower] = [ATMOSPHERE_1976(altitude).rho for altitude in altitudes_m[lower].tolist()]
    return np.ascontiguousarray(np.polynomial.polynomial.polyfit(nodes, densities.T, 3).T)


@inlined
def air_density_kg_m3(altitude_m: float, table: Floats) -> float:
    if not altitude_m < TOP_M:
        return 0.0
    altitude_m = max(altitude_m, _FLOOR_M)
    height_m = _GEOPOTENTIAL_RADIUS_M * altitude_m / (_GEOPOTENTIAL_RADIUS_M + altitude_m)
    place = (height_m - _FLOOR_M) * (1.0 / _CELL_M)
    cell = int(place)
    up = place - cell
    density: float = table[cell, 0] + up * (
        table[cell, 1] + up * (table[cell, 2] + up * table[cell, 3])
    )
    return density
