"""A burn as it is planned, and as an engine carries it out."""

import math
import struct
import zlib
from dataclasses import dataclass, field

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Vector
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.snapshot import Propulsion, State
from lagrange_tui.units import named

MOST_DV_M_S = 1e6


@dataclass(frozen=True)
class Burn:
    """A change of velocity, on the axes that the coasting vessel has about `frame` at `mjd`."""

    mjd: float
    prograde_m_s: float = 0.0
    outward_m_s: float = 0.0
    plane_m_s: float = 0.0
    frame: Body = Body.EARTH
    id: str = field(default="", compare=False, repr=False)
    """Names the burn through every edit. By default it is made from the first values."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "frame", named(Body, self.frame, "A burn's frame"))
        if not math.isfinite(self.mjd):
            raise InputError(f"A burn's MJD cannot be {self.mjd}.")
        if not self.total_m_s <= MOST_DV_M_S:
            raise InputError(
                f"A burn cannot be {self.total_m_s:g} m/s.",
                fix=f"The limit is {MOST_DV_M_S:,.0f} m/s.",
            )
        if not self.id:
            values = struct.pack("<4d", self.mjd, *self.dv_m_s)
            object.__setattr__(self, "id", f"{zlib.crc32(values):08x}")

    @property
    def dv_m_s(self) -> Vector:
        return (self.prograde_m_s, self.outward_m_s, self.plane_m_s)

    @property
    def total_m_s(self) -> float:
        return math.hypot(*self.dv_m_s)


@dataclass(frozen=True)
class FlownBurn:
    """What a prediction made of a burn. An impulse has no duration and uses no fuel."""

    burn: Burn
    time_s: float
    ignition_s: float
    duration_s: float
    before: State
    """The coasting state at `time_s`, from Earth, which sets the axes."""
    inertial_dv_m_s: Vector
    """The whole burn on ecliptic axes. The engine points this way throughout."""
    delivered_m_s: float
    fuel_kg: float

    @property
    def cutoff_s(self) -> float:
        return self.ignition_s + self.duration_s

    @property
    def is_short_of_fuel(self) -> bool:
        return self.delivered_m_s < self.burn.total_m_s


def fuel_needed_kg(dv_m_s: float, propulsion: Propulsion) -> float:
    """By the rocket equation, whether or not the tanks hold that much."""
    return -propulsion.mass_kg * math.expm1(-dv_m_s / propulsion.exhaust_speed_m_s)


def dv_available_m_s(propulsion: Propulsion) -> float:
    return -propulsion.exhaust_speed_m_s * math.log1p(-propulsion.fuel_kg / propulsion.mass_kg)


def burn_duration_s(dv_m_s: float, propulsion: Propulsion) -> float:
    return fuel_needed_kg(dv_m_s, propulsion) * propulsion.exhaust_speed_m_s / propulsion.thrust_n


def ignition_lead_s(dv_m_s: float, propulsion: Propulsion) -> float:
    """How early a burn starts, by the MFD's rule: over half its length, as the vessel lightens."""
    burnt_share = fuel_needed_kg(dv_m_s, propulsion) / propulsion.mass_kg
    return burn_duration_s(dv_m_s, propulsion) * (1.0 - 1.0 / (2.0 + burnt_share))
