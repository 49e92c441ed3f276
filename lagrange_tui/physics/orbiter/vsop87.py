"""The planetary theory VSOP87 (Bretagnon and Francou 1988), cut where Orbiter cuts it."""

import math

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.orbiter.files import NumberFile
from lagrange_tui.physics.timescales import J2000_MJD

_AU_M = 299_792_458.0 * 499.004783806
_MILLENNIUM_D = 365_250.0


class Vsop87:
    """Each coordinate is a polynomial in time, whose coefficients are sums of a cos(b + c T)."""

    def __init__(self, file: NumberFile, error_limit: float, *, is_spherical: bool) -> None:
        self._is_spherical = is_spherical
        self._blocks: list[tuple[int, int, Floats]] = []
        self._mean_motion = 0.0
        powers = range(file.count(5) + 1)
        for coordinate in range(3):
            has_ended = False
            for power in powers:
                rows = file.block(3)
                errors = 2.0 * np.sqrt(np.arange(1, len(rows) + 1)) * rows[:, 0] * 5.0**power
                rows = rows[np.logical_and.accumulate(errors >= error_limit)]
                has_ended = has_ended or not len(rows)
                if has_ended:
                    continue
                if is_spherical and (coordinate, power) == (0, 1):
                    steady = rows[:, 2] == 0.0
                    self._mean_motion = float(rows[steady, 0] @ np.cos(rows[steady, 1]))
                    rows = rows[~steady]
                self._blocks.append((coordinate, power, rows))

    def positions_m(self, mjds: Floats, offsets_d: Floats) -> Floats:
        """[mjd, offset, 3]. The sum of angles spares all but two sines for each term and MJD."""
        starts, offsets = (mjds[:, None] - J2000_MJD) / _MILLENNIUM_D, offsets_d / _MILLENNIUM_D
        values = np.zeros((3, len(mjds), len(offsets_d)))
        # Hundreds of radians would round Earth's place by millimetres, and so its acceleration.
        values[0] = self._mean_motion * starts % math.tau + self._mean_motion * offsets
        for coordinate, power, rows in self._blocks:
            sizes, phases, rates = rows.T
            angles, turns = phases + rates * starts, np.outer(offsets, rates)
            sums = np.einsum("nt,kt->nk", np.cos(angles), sizes * np.cos(turns))
            sums -= np.einsum("nt,kt->nk", np.sin(angles), sizes * np.sin(turns))
            values[coordinate] += (starts + offsets) ** power * sums
        if self._is_spherical:
            return _AU_M * from_spherical(*values)
        return _AU_M * np.moveaxis(values, 0, -1)


def from_spherical(longitudes_rad: Floats, latitudes_rad: Floats, radii: Floats) -> Floats:
    level = radii * np.cos(latitudes_rad)
    x, y = level * np.cos(longitudes_rad), level * np.sin(longitudes_rad)
    return np.stack([x, y, radii * np.sin(latitudes_rad)], axis=-1)
