"""How a body turns: an even spin about an axis that precesses evenly, as in Orbiter."""

import math
from dataclasses import dataclass

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.timescales import J2000_MJD
from lagrange_tui.units import DAY_S


@dataclass(frozen=True)
class Rotation:
    """The angles are those of J2000."""

    period_s: float
    offset_rad: float = 0.0
    obliquity_rad: float = 0.0
    node_rad: float = 0.0
    precession_period_s: float = math.inf
    precession_obliquity_rad: float = 0.0
    """With the next, the tilt from the ecliptic of the axis about which the pole precesses."""
    precession_node_rad: float = 0.0

    @property
    def rates_rad_s(self) -> tuple[float, float]:
        """Of the node, and of the prime meridian from the node."""
        precession = math.tau / self.precession_period_s
        return precession, math.tau / self.period_s - precession * math.cos(self.obliquity_rad)

    def angles_rad(self, mjd: float) -> tuple[float, float]:
        node_rad, spin_rad = (rate * (mjd - J2000_MJD) * DAY_S for rate in self.rates_rad_s)
        return (self.node_rad + node_rad) % math.tau, (self.offset_rad + spin_rad) % math.tau

    @property
    def precession_axes(self) -> Floats:
        return _tilted(self.precession_node_rad, self.precession_obliquity_rad)

    def axes(self, mjd: float) -> Floats:
        """Rows on ecliptic axes: toward longitude 0, toward 90° east, and the north pole."""
        node_rad, spin_rad = self.angles_rad(mjd)
        return _tilted(spin_rad, 0.0) @ _tilted(node_rad, self.obliquity_rad) @ self.precession_axes

    def spin_rad_s(self, mjd: float) -> Floats:
        """The angular velocity, on ecliptic axes."""
        precession, spin = self.rates_rad_s
        return np.asarray(spin * self.axes(mjd)[2] + precession * self.precession_axes[2])


# From the stock Earth.cfg and Moon.cfg of Orbiter 2024.
ORBITERS_ROTATIONS = {
    Body.EARTH: Rotation(86_164.10132, 4.88948754, 0.4090928023, 0.0, -9_413_040.4 * DAY_S),
    Body.MOON: Rotation(
        period_s=2_360_588.15,
        offset_rad=4.769465382,
        obliquity_rad=0.02692416821,
        node_rad=1.71817749,
        precession_period_s=-6793.219721 * DAY_S,
        precession_obliquity_rad=7.259562816e-5,
        precession_node_rad=0.4643456618,
    ),
}


def _tilted(node_rad: float, tilt_rad: float) -> Floats:
    """Axes as rows: turned about z, and then with z leant toward the new y."""
    sine, cosine = math.sin(node_rad), math.cos(node_rad)
    lean, upright = math.sin(tilt_rad), math.cos(tilt_rad)
    return np.array(
        [
            [cosine, sine, 0.0],
            [-sine * upright, cosine * upright, -lean],
            [-sine * lean, cosine * lean, upright],
        ]
    )
