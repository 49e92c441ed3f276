"""Meeting Earth's air at a chosen angle: from anywhere, or by a free return round the Moon."""

import math
from dataclasses import dataclass

import numpy as np

from lagrange_tui.errors import InputError
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.events import ENTRY_ALTITUDE_M
from lagrange_tui.physics.frames import cross, norm, rotating_axes, unit
from lagrange_tui.physics.osculating import SURFACE_M
from lagrange_tui.physics.sensitivity import sample_coasts
from lagrange_tui.physics.track import Track
from lagrange_tui.planning.destinations import about_body
from lagrange_tui.planning.destinations.about_body import BodyTarget, digits
from lagrange_tui.planning.destinations.destination import Destination, Passes, Spans
from lagrange_tui.units import DAY_S

USUAL_ANGLE_DEG, USUAL_PERILUNE_KM = -6.5, 200.0
_ANGLES_DEG, _PERILUNES_KM = (-30.0, -0.5), (55.0, 15_000.0)
_WAY_HOME_S, _NEARLY_HOME_M = 7 * DAY_S, 30e6
_APPROACHES_M_S = (700.0, 1300.0)  # far from the Moon, of paths that can be free returns
_PERILUNE_TOLERANCE = 0.01  # of its altitude
_OUT_TO_THE_MOON_M = 250e6


@dataclass(frozen=True, kw_only=True)
class Entry(BodyTarget):
    body: Body = Body.EARTH
    angle_deg: float = USUAL_ANGLE_DEG
    """The inertial flight-path angle."""

    def __post_init__(self) -> None:
        if not _ANGLES_DEG[0] <= self.angle_deg <= _ANGLES_DEG[1]:
            raise InputError(
                f"An entry's angle cannot be {self.angle_deg:g}°.",
                fix="Give from {:g} to {:g} degrees: it is below the horizon.".format(*_ANGLES_DEG),
            )

    @property
    def name(self) -> str:
        return "entry" + f":{digits(self.angle_deg)}deg" * (self.angle_deg != USUAL_ANGLE_DEG)

    @property
    def title(self) -> str:
        return f"Earth entry at {self.angle_deg:g}°"


@dataclass(frozen=True, kw_only=True)
class FreeReturn(Entry):
    perilune_km: float = USUAL_PERILUNE_KM
    default_range_s: float = 12 * DAY_S

    def __post_init__(self) -> None:
        if not _PERILUNES_KM[0] <= self.perilune_km <= _PERILUNES_KM[1]:
            raise InputError(
                f"A free return cannot pass {self.perilune_km:,g} km over the Moon.",
                fix="Give from {:,g} to {:,g} km.".format(*_PERILUNES_KM),
            )

    @property
    def name(self) -> str:
        height = f":{digits(self.perilune_km)}km"
        return "free-return" + height * (self.perilune_km != USUAL_PERILUNE_KM)

    @property
    def title(self) -> str:
        return f"a free return, {self.perilune_km:,g} km over the Moon"


class IntoAir(Destination):
    has_final_burn = False
    lowest_m = SURFACE_M[Body.EARTH] + ENTRY_ALTITUDE_M

    def __init__(self, target: Entry, dynamics: Dynamics) -> None:
        super().__init__(target, dynamics)
        self._sine, self._cosine = (f(math.radians(target.angle_deg)) for f in (math.sin, math.cos))

    def spans(self) -> Spans:
        return about_body.spans(Body.EARTH, self.lowest_m, self.dynamics)

    def misses(self, times_s: Floats, states: Floats, phases: Floats) -> Floats:
        radii_m, climbs, levels = about_body.radius_and_speeds(states)
        misses = np.zeros_like(states)
        misses[:, 0] = radii_m - self.lowest_m
        misses[:, 3] = climbs * self._cosine - levels * self._sine
        return misses

    def arrivals(self, times_s: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        count, gm = len(times_s), self.dynamics.gm_of(Body.EARTH)
        normals = about_body.trial_normals(Body.EARTH, self.dynamics, count, random)
        speeds_m_s = math.sqrt(gm / self.lowest_m) * random.uniform(0.9, 1.15, count)
        return self._entering(about_body.across(normals, random), normals, speeds_m_s), np.zeros(
            count
        )

    def _entering(self, ups: Floats, normals: Floats, speeds_m_s: Floats) -> Floats:
        speeds = speeds_m_s * self._sine, speeds_m_s * self._cosine
        return about_body.in_plane(ups, normals, np.full(len(ups), self.lowest_m), *speeds)


class RoundTheMoon(IntoAir):
    """The figure of eight of Schwaniger (NASA TN D-1833, 1963), with one burn."""

    allows_more_burns = False
    perilune_m: float

    def __init__(self, target: FreeReturn, dynamics: Dynamics) -> None:
        super().__init__(target, dynamics)
        self.perilune_m = SURFACE_M[Body.MOON] + 1e3 * target.perilune_km

    def spans(self) -> Spans:
        return Spans(28 * DAY_S, 12 * DAY_S)

    def passes(self, times_s: Floats, random: np.random.Generator) -> Passes:
        dynamics, count = self.dynamics, len(times_s)
        times_s = np.clip(times_s - _WAY_HOME_S / 2, 0.0, dynamics.end_s)
        moon = dynamics.track(Body.MOON).states(times_s)
        outward, _, north = rotating_axes(moon).transpose(1, 0, 2)
        ups = unit(outward + random.normal(0.0, 0.08, (count, 3)))
        ahead = unit(cross(ups, north + random.normal(0.0, 0.12, (count, 3))))
        escape = 2 * dynamics.gm_of(Body.MOON) / self.perilune_m
        speeds_m_s = np.sqrt(random.uniform(*_APPROACHES_M_S, (count, 1)) ** 2 + escape)
        states = moon + np.hstack([self.perilune_m * ups, speeds_m_s * ahead])

        ends_s = np.minimum(times_s + _WAY_HOME_S, dynamics.end_s)
        home = sample_coasts(dynamics, states, times_s, ends_s)
        radii_m = norm(home.states[:, :3])
        is_perigee = (radii_m < np.roll(radii_m, 1)) & (radii_m < np.roll(radii_m, -1))
        rows = np.flatnonzero(is_perigee & (radii_m < _NEARLY_HOME_M))
        position, velocity, gm = home.states[rows, :3], home.states[rows, 3:], dynamics.gm[0]
        squares = norm(velocity) ** 2 + 2 * gm * (1 / self.lowest_m - 1 / radii_m[rows])
        ups = unit(unit(position) + 2 * self._sine * unit(velocity))
        entries = self._entering(ups, unit(cross(position, velocity)), np.sqrt(squares))
        coasts = home.coasts[rows]
        return Passes(times_s[coasts], states[coasts], home.times_s[rows], entries)

    def fault(self, track: Track) -> str:
        moon, earth = self.dynamics.track(Body.MOON), self.dynamics.track(Body.EARTH)
        nearest = min(track.turning_points(moon), key=lambda point: point.distance_m)
        goes_out = any(
            point.is_maximum and point.distance_m > _OUT_TO_THE_MOON_M
            for point in track.turning_points(earth)
        )
        is_parked = about_body.is_near(Body.EARTH, self.dynamics)
        if not (is_parked or (goes_out and nearest.is_minimum)):
            return ""  # the Moon is behind it
        slack_m = _PERILUNE_TOLERANCE * (self.perilune_m - SURFACE_M[Body.MOON])
        is_beyond = norm(track.state(nearest.time_s)[:3]) > norm(moon.state(nearest.time_s)[:3])
        if is_beyond and abs(nearest.distance_m - self.perilune_m) < slack_m:
            return ""
        return "That path does not pass the Moon's far side at the altitude asked for."
