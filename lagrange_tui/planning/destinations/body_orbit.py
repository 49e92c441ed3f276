"""An orbit about Earth or the Moon, such as moon:100km or earth:400kmx900km:51.6deg."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import cross, norm, unit
from lagrange_tui.physics.osculating import SURFACE_M, north_pole
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations import about_body
from lagrange_tui.planning.destinations.about_body import BodyTarget, digits
from lagrange_tui.planning.destinations.destination import Destination, Spans
from lagrange_tui.units import DAY_S

ALTITUDES_KM = {Body.EARTH: (120.0, 300_000.0), Body.MOON: (10.0, 30_000.0)}
_POLE_STEP_S = 5 * DAY_S


@dataclass(frozen=True, kw_only=True)
class BodyOrbit(BodyTarget):
    lowest_km: float
    highest_km: float
    inclination_deg: float | None = None
    """To the body's equator."""

    def __post_init__(self) -> None:
        least_km, most_km = ALTITUDES_KM[self.body]
        if not least_km <= self.lowest_km <= self.highest_km <= most_km:
            raise InputError(
                f"An orbit about {self.body.noun} cannot be {self._size('x')} high.",
                fix=f"Give from {least_km:,.0f} to {most_km:,.0f} km.",
            )
        if not 0 <= (self.inclination_deg or 0) <= 180:
            fix = "Give from 0 to 180 degrees."
            raise InputError(f"An inclination cannot be {self.inclination_deg:g}°.", fix=fix)

    @property
    def name(self) -> str:
        tilt = "" if self.inclination_deg is None else f":{digits(self.inclination_deg)}deg"
        return f"{self.body}:{self._size('x').replace(' ', '')}{tilt}"

    @property
    def title(self) -> str:
        tilt = "" if self.inclination_deg is None else f" at {self.inclination_deg:g}°"
        kind = "lunar" if self.body is Body.MOON else "Earth"
        return f"a {self._size(' by ')} {kind} orbit{tilt}"

    def _size(self, between: str) -> str:
        return between.join(
            f"{digits(km)} km" for km in dict.fromkeys((self.lowest_km, self.highest_km))
        )


class IntoOrbit(Destination):
    """Anywhere on the orbit, and in any plane that has the inclination."""

    def __init__(self, target: BodyOrbit, dynamics: Dynamics) -> None:
        super().__init__(target, dynamics)
        self._body, self._gm = target.body, dynamics.gm_of(target.body)
        self.lowest_m, self._highest_m = (
            SURFACE_M[self._body] + 1e3 * km for km in (target.lowest_km, target.highest_km)
        )
        self._eccentricity = (self._highest_m - self.lowest_m) / (self._highest_m + self.lowest_m)
        self._latus_m = self.lowest_m * (1.0 + self._eccentricity)
        self._speed_m_s = math.sqrt(self._gm / self._latus_m)
        tilt_deg = target.inclination_deg
        self._tilt_rad = None if tilt_deg is None else math.radians(tilt_deg)

    def spans(self) -> Spans:
        return about_body.spans(self._body, self._highest_m, self.dynamics)

    def misses(self, times_s: Floats, states: Floats, phases: Floats) -> Floats:
        about = states - self.dynamics.track(self._body).states(times_s)
        now = np.array(about_body.radius_and_speeds(about))
        # The velocities of a conic lie on a circle, whose nearest point gives the true anomaly.
        anomalies = np.arctan2(now[1], now[2] - self._speed_m_s)
        misses = np.zeros_like(states)
        misses[:, [0, 3, 4]] = (now - self._at(anomalies)).T
        if self._tilt_rad is not None:
            normals = self._tilted(cross(about[:, :3], about[:, 3:]), times_s)
            misses[:, [1, 5]] = (about.reshape(-1, 2, 3) * normals[:, None]).sum(axis=2)
        return misses

    def arrivals(self, times_s: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        count = len(times_s)
        normals = about_body.trial_normals(self._body, self.dynamics, count, random)
        if self._tilt_rad is not None:
            normals = self._tilted(normals, times_s)
        is_near = about_body.is_near(self._body, self.dynamics)
        anomalies = random.choice([0.0, math.pi * is_near], count) + random.normal(0.0, 0.1, count)
        about = about_body.in_plane(
            about_body.across(normals, random), normals, *self._at(anomalies)
        )
        return about + self.dynamics.track(self._body).states(times_s), np.zeros(count)

    def final_burn(self, time_s: float, state: Floats) -> Floats:
        about = state - self.dynamics.track(self._body).state(time_s)
        square = self._gm * (2.0 / math.hypot(*about[:3]) - 2.0 / (self.lowest_m + self._highest_m))
        level = unit(cross(cross(about[:3], about[3:]), about[:3]))
        return np.asarray(level * math.sqrt(max(square, 0.0)) - about[3:])

    def _at(self, anomalies: Floats) -> Floats:
        """[3, n]: the distance, and the speeds upward and along the horizon."""
        nearness = 1.0 + self._eccentricity * np.cos(anomalies)
        climbs = self._speed_m_s * self._eccentricity * np.sin(anomalies)
        return np.array([self._latus_m / nearness, climbs, self._speed_m_s * nearness])

    @cached_property
    def _poles(self) -> Track:
        times_s = np.linspace(0.0, self.dynamics.end_s, int(self.dynamics.end_s / _POLE_STEP_S) + 2)
        poles = np.array(
            [north_pole(self._body, self.dynamics.snapshot.mjd_after(t)) for t in times_s]
        )
        return Track.through(times_s, np.hstack([poles, np.gradient(poles, times_s, axis=0)]))

    def _tilted(self, normals: Floats, times_s: Floats) -> Floats:
        """The nearest normals that have the inclination."""
        assert self._tilt_rad is not None
        poles = self._poles.states(times_s)[:, :3]
        sideways = normals - poles * (normals * poles).sum(axis=1, keepdims=True)
        sideways /= np.maximum(norm(sideways), 1e-300)[:, None]
        return np.asarray(math.cos(self._tilt_rad) * poles + math.sin(self._tilt_rad) * sideways)
