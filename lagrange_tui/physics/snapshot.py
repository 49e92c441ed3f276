"""One instant of the world: SI units, the right-handed J2000 ecliptic frame, and TDB."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats, Vector
from lagrange_tui.physics.bodies import DE421_GM, MANUAL_GM, PLANETS
from lagrange_tui.physics.landing import Landing
from lagrange_tui.units import DAY_S

UNLIMITED_FUEL_EXHAUST_M_S = 1e15
"""So fast that a burn uses no mass, as with Orbiter's unlimited fuel."""


@dataclass(frozen=True)
class State:
    """A position and a velocity."""

    position_m: Vector
    velocity_m_s: Vector

    @classmethod
    def from_array(cls, values: ArrayLike) -> Self:
        x, y, z, vx, vy, vz = np.asarray(values, dtype=np.float64).tolist()
        return cls((x, y, z), (vx, vy, vz))

    @property
    def array(self) -> Floats:
        return np.array(self.position_m + self.velocity_m_s, dtype=np.float64)

    def __add__(self, other: "State") -> "State":
        return State.from_array(self.array + other.array)

    def __sub__(self, other: "State") -> "State":
        return State.from_array(self.array - other.array)


@dataclass(frozen=True)
class Propulsion:
    """The main engine in vacuum, and the mass that it pushes (fuel and docked vessels included)."""

    mass_kg: float
    thrust_n: float
    exhaust_speed_m_s: float
    fuel_kg: float

    def __post_init__(self) -> None:
        if not all(0 < v < np.inf for v in (self.mass_kg, self.thrust_n, self.exhaust_speed_m_s)):
            raise InputError("A vessel's mass, thrust and exhaust speed must be above zero.")
        if not 0 <= self.fuel_kg < self.mass_kg:
            raise InputError("A vessel's fuel must be at least zero, and less than its mass.")


@dataclass(frozen=True)
class Vessel:
    """A craft. Its burns are impulses unless its propulsion is known."""

    state: State
    name: str = "Vessel"
    class_name: str = ""
    propulsion: Propulsion | None = None
    size_m: float | None = None
    """Orbiter's radius of it, on which sunlight presses."""
    drag_m2_kg: float | None = None
    """Drag coefficient times area over mass, as estimated from the drag that Orbiter reports."""
    landing: Landing | None = None
    """Where it stands, if it is landed. Its state is then that of this spot of ground."""

    def require_in_flight(self, other_fix: str = "") -> None:
        if self.landing:
            subject = "The vessel" if self.name == "Vessel" else self.name
            raise InputError(
                f"{subject} is landed {self.landing}, so it has no path to predict or change.",
                fix=f"Take off first: `lagrange-tui windows` says when. {other_fix}".strip(),
            )


@dataclass(frozen=True)
class Snapshot:
    """The bodies and vessels at one time. All states share one origin, which may be anywhere."""

    mjd: float
    earth: State
    moon: State
    sun: State
    vessel: Vessel
    others: tuple[Vessel, ...] = ()
    planets: Mapping[str, State] = field(default_factory=dict)
    gm_m3_s2: Mapping[str, float] = field(default_factory=dict)
    """By name ("Earth", "Jupiter"), for the bodies whose mass the source gives."""
    nonspherical_gravity: bool | None = None
    """Orbiter's option of that name, where the source reports it."""
    j2_radius_m: float | None = None
    """The radius by which the source scales J2: before 2024, Orbiter takes Earth's mean one."""
    simulation_time_s: float | None = None
    warp: float | None = None
    radiation_pressure: bool | None = None
    """Orbiter's option of that name, where the source reports it."""

    def gm(self, name: str) -> float:
        """In m³/s²: the source's value, else the manual's, else DE421's."""
        return self.gm_m3_s2.get(name) or MANUAL_GM.get(name) or DE421_GM[name]

    def seconds_to(self, mjd: float) -> float:
        return (mjd - self.mjd) * DAY_S

    def mjd_after(self, time_s: float) -> float:
        return self.mjd + time_s / DAY_S

    def with_bodies(self, states: Floats) -> Self:
        """From [body, 6], in the order of `BODY_NAMES`. The vessels stay as they are."""
        earth, moon, sun, *planets = map(State.from_array, states)
        named = dict(zip(PLANETS, planets, strict=False))
        return replace(self, earth=earth, moon=moon, sun=sun, planets=named)

    def vessel_named(self, name: str) -> Vessel:
        """An exact match, or failing that one in another case."""
        vessels = (self.vessel, *self.others)
        matches = [v for v in vessels if v.name == name] or [
            v for v in vessels if v.name.casefold() == name.casefold()
        ]
        if not matches:
            names = ", ".join(vessel.name for vessel in vessels[:20])
            raise InputError(f"There is no vessel named {name!r}.", fix=f"Choose from: {names}.")
        return matches[0]
