"""A launch: everything that decides one flight."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

from lagrange_tui.errors import InputError
from lagrange_tui.launch.atmosphere import SEA_LEVEL_DENSITY_KG_M3
from lagrange_tui.launch.forces import ShotForces, Six
from lagrange_tui.launch.inputs import CASES, INPUTS, Case, Method

EARTH_GM_M3_S2 = 3.986004418e14
EARTH_RADIUS_M = 6_371_010.0
SIDEREAL_DAY_S = 86_164.0905

_FORCED: dict[Case, dict[str, object]] = {
    "geo": {"latitude_deg": 0.0, "elevation_deg": 0.0, "azimuth_deg": 90.0, "air": False},
    "planet": {"air": False},
}


@dataclass(frozen=True, kw_only=True)
class Launch:
    """The inputs of one flight. The defaults are the Paris preset; `preset` gives the others."""

    case: Case = "paris"
    latitude_deg: float = 49.5
    longitude_deg: float = 3.3
    altitude_m: float = 0.0
    """In the Planet case every altitude, given or found, is a distance from the centre."""
    elevation_deg: float = 52.0
    azimuth_deg: float = 232.0
    speed_m_s: float = 1640.0
    """Relative to the ground in the Paris case, and to the stars in the others."""
    observer_latitude_deg: float = 51.4779
    observer_longitude_deg: float = 0.0
    object_density_kg_m3: float = 21_860.0
    object_radius_m: float = 0.105
    cd: float = 0.2
    air: bool = True
    gm_m3_s2: float = EARTH_GM_M3_S2
    body_radius_m: float = EARTH_RADIUS_M
    sidereal_day_s: float = SIDEREAL_DAY_S
    rotation: bool = True
    method: Method = "adaptive"
    step_s: float = 0.01
    steps_per_output: int = 100
    outputs: int = 20_000

    def __post_init__(self) -> None:
        if self.case not in CASES:
            fix = f"Choose from: {', '.join(CASES)}."
            raise InputError(f"The case cannot be {self.case!r}.", fix=fix)
        for name, entry in INPUTS.items():
            object.__setattr__(self, name, entry.checked(getattr(self, name), self.case))
        for name, value in _FORCED.get(self.case, {}).items():
            if getattr(self, name) != value:
                fixed = INPUTS[name].with_unit(value) if isinstance(value, float) else "off"
                raise InputError(
                    f"{INPUTS[name].label} is always {fixed} in the {self.case.title()} case.",
                    fix="Use the Elliptic case to change it.",
                )
        if self.case == "planet" and self.altitude_m < self.body_radius_m:
            raise InputError(
                f"Distance cannot be {self.altitude_m:.12g} m, which is inside the body.",
                fix=f"Give at least the body radius, {self.body_radius_m:.12g} m.",
            )

    def changed(self, **changes: Any) -> Self:
        """A checked copy with other values for some inputs."""
        return replace(self, **changes)

    @property
    def area_m2(self) -> float:
        """Of the object's cross-section."""
        return math.pi * self.object_radius_m**2

    @property
    def volume_m3(self) -> float:
        return 4 / 3 * self.area_m2 * self.object_radius_m

    @property
    def mass_kg(self) -> float:
        return self.object_density_kg_m3 * self.volume_m3

    @property
    def drag_constant_per_m(self) -> float:
        """At sea level, drag slows the object by this times the square of its airspeed."""
        return SEA_LEVEL_DENSITY_KG_M3 * self.cd * self.area_m2 / (2 * self.mass_kg)

    @property
    def last_output_time_s(self) -> float:
        return self.step_s * self.steps_per_output * self.outputs


def datum_m(launch: Launch) -> float:
    """The radius from which altitudes are measured."""
    return 0.0 if launch.case == "planet" else launch.body_radius_m


def spin_rad_s(launch: Launch) -> float:
    turns = launch.rotation and launch.case != "planet"
    return math.tau / launch.sidereal_day_s if turns else 0.0


def forces_of(launch: Launch) -> ShotForces:
    return ShotForces(
        gm_m3_s2=launch.gm_m3_s2,
        body_radius_m=launch.body_radius_m,
        spin_rad_s=spin_rad_s(launch),
        drag_m2_kg=launch.drag_constant_per_m / SEA_LEVEL_DENSITY_KG_M3,
        volume_m3_kg=1 / launch.object_density_kg_m3 if launch.air else 0.0,
    )


def initial_state(launch: Launch) -> Six:
    """z is the north pole, and the launch point lies in the xz plane."""
    radius_m = datum_m(launch) + launch.altitude_m
    latitude, elevation, azimuth = map(
        math.radians, (launch.latitude_deg, launch.elevation_deg, launch.azimuth_deg)
    )
    cosine, sine = math.cos(latitude), math.sin(latitude)
    up, level = launch.speed_m_s * math.sin(elevation), launch.speed_m_s * math.cos(elevation)
    north, east = level * math.cos(azimuth), level * math.sin(azimuth)
    if launch.case == "paris":
        east += spin_rad_s(launch) * radius_m * cosine
    vx, vz = up * cosine - north * sine, up * sine + north * cosine
    return (radius_m * cosine, 0.0, radius_m * sine, vx, east, vz)


def resampled(launch: Launch, duration_s: float, outputs: int) -> Launch:
    """The same flight by the adaptive method, with rows spread evenly over another time."""
    low_s, high_s = INPUTS["step_s"].limits
    steps_per_output = math.ceil(duration_s / outputs / high_s) or 1
    step_s = min(max(duration_s / outputs / steps_per_output, low_s), high_s)
    return launch.changed(
        method="adaptive", step_s=step_s, steps_per_output=steps_per_output, outputs=outputs
    )
