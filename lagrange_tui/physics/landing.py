"""A place on the ground of Earth or the Moon, which turn as they do in Orbiter."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.frames import cross
from lagrange_tui.physics.rotation import ORBITERS_ROTATIONS

MEAN_RADIUS_M = {Body.EARTH: 6_371_010.0, Body.MOON: 1_738_000.0}  # Orbiter's


@dataclass(frozen=True)
class Landing:
    body: Body
    latitude_rad: float
    longitude_rad: float
    """East."""
    base: str = ""
    elevation_m: float = 0.0
    """Over the mean radius."""

    @classmethod
    def beneath(cls, from_body: Floats, body: Body, mjd: float) -> Self:
        """At a position, or at that of a state."""
        x, y, z = (ORBITERS_ROTATIONS[body].axes(mjd) @ from_body[:3]).tolist()
        elevation_m = math.hypot(x, y, z) - MEAN_RADIUS_M[body]
        return cls(body, math.atan2(z, math.hypot(x, y)), math.atan2(y, x), "", elevation_m)

    @property
    def up(self) -> Floats:
        """On the body's own axes."""
        sine, cosine = math.sin(self.longitude_rad), math.cos(self.longitude_rad)
        flat = math.cos(self.latitude_rad)
        return np.array([flat * cosine, flat * sine, math.sin(self.latitude_rad)])

    def from_body(self, mjd: float) -> Floats:
        """The place's state from the body's centre at any time, on ecliptic axes."""
        rotation = ORBITERS_ROTATIONS[self.body]
        position_m = (MEAN_RADIUS_M[self.body] + self.elevation_m) * self.up @ rotation.axes(mjd)
        return np.concatenate([position_m, cross(rotation.spin_rad_s(mjd), position_m)])

    def __str__(self) -> str:
        """Such as "on Earth at Habana (23.00° N, 82.40° W)"."""
        north, east = math.degrees(self.latitude_rad), math.degrees(self.longitude_rad)
        place = f"{abs(north):.2f}° {'NS'[north < 0]}, {abs(east):.2f}° {'EW'[east < 0]}"
        return f"on {self.body.noun} at " + (f"{self.base} ({place})" if self.base else place)
