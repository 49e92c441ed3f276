"""What happens along a path: its burns, the apsides that matter, entry, impact and encounter."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import FlownBurn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.hazards import first_below_s, quick_to_read
from lagrange_tui.physics.osculating import REACH_M, SURFACE_M, orbit_at
from lagrange_tui.physics.track import Track, TurningPoint
from lagrange_tui.units import DAY_S

ENTRY_ALTITUDE_M = 121_920.0  # NASA's entry interface: 400,000 ft

_NEAR_MOON_M = 100e6  # beyond its sphere of influence, to take in halos and retrograde orbits
_FLYBY_M = 30e6
_NOTABLE_CHANGE = 0.25
_NOTABLE_CHANGE_M = 10e3
_SLOW_ORBIT_S = 2 * DAY_S
_WITH_BURN_S = 120.0


class EventKind(StrEnum):
    BURN = "burn"
    PERIAPSIS = "periapsis"
    APOAPSIS = "apoapsis"
    ENTRY = "entry"
    IMPACT = "impact"
    ENCOUNTER = "encounter"


_APSIS_NAMES = {
    Body.EARTH: ("Perigee", "Apogee"),
    Body.MOON: ("Perilune", "Apolune"),
    Body.SUN: ("Perihelion", "Aphelion"),
}


@dataclass(frozen=True)
class Event:
    """Its figures are about `body`, as in an `Orbit`. At an impulse they are those after it."""

    kind: EventKind
    time_s: float
    mjd: float
    body: Body
    altitude_m: float
    speed_m_s: float
    flight_path_rad: float
    inclination_rad: float
    burn: FlownBurn | None = None

    @property
    def name(self) -> str:
        if self.kind in (EventKind.PERIAPSIS, EventKind.APOAPSIS):
            return _APSIS_NAMES[self.body][self.kind is EventKind.APOAPSIS]
        return self.kind.capitalize()


def list_events(
    track: Track,
    dynamics: Dynamics,
    burns: Sequence[FlownBurn] = (),
    encounter_s: float | None = None,
) -> tuple[Event, ...]:
    """In time order, from the snapshot to the end of the track or to an impact."""
    centres = {body: quick_to_read(dynamics.track(body), track) for body in SURFACE_M}
    scans = {body: track.turning_points(centres[body], 0.0) for body in REACH_M}
    if max(point.distance_m for point in scans[Body.EARTH]) > REACH_M[Body.EARTH]:
        scans[Body.SUN] = track.turning_points(centres[Body.SUN], 0.0)

    def sinks_s(body: Body, altitude_m: float) -> float:
        return first_below_s(track, centres[body], scans[body], SURFACE_M[body] + altitude_m)

    def event(
        kind: EventKind, time_s: float, body: Body | None = None, burn: FlownBurn | None = None
    ) -> Event:
        at, mjd = orbit_at(track, dynamics, time_s, body), dynamics.snapshot.mjd_after(time_s)
        figures = at.altitude_m, at.speed_m_s, at.flight_path_rad, at.inclination_rad
        return Event(kind, time_s, mjd, at.body, *figures, burn)

    events = [event(EventKind.BURN, flown.time_s, burn=flown) for flown in burns]
    cutoffs_s = sorted(flown.cutoff_s + _WITH_BURN_S for flown in burns)
    for body, scan in scans.items():
        apsides = _apsides(body, scan, track, dynamics)
        for point in _notable(apsides, SURFACE_M[body], cutoffs_s):
            kind = EventKind.PERIAPSIS if point.is_minimum else EventKind.APOAPSIS
            events.append(event(kind, point.time_s, body))
    if encounter_s is not None:
        events.append(event(EventKind.ENCOUNTER, encounter_s))
    if scans[Body.EARTH][0].time_s < (entry_s := sinks_s(Body.EARTH, ENTRY_ALTITUDE_M)) < math.inf:
        events.append(event(EventKind.ENTRY, entry_s, Body.EARTH))
    impact_s, struck = min((sinks_s(body, 0.0), body) for body in scans)
    if impact_s < math.inf:
        events.append(event(EventKind.IMPACT, impact_s, struck))
    return tuple(sorted((e for e in events if e.time_s <= impact_s), key=lambda e: e.time_s))


def _apsides(
    body: Body, scan: Sequence[TurningPoint], track: Track, dynamics: Dynamics
) -> list[TurningPoint]:
    """The turning points at which the vessel can be said to orbit or to pass that body."""
    points = scan[1:-1]
    times_s = [point.time_s for point in points]
    states = track.states(times_s)
    about_moon = states - dynamics.track(Body.MOON).states(times_s)
    from_moon_m = norm(about_moon[:, :3])
    is_near_moon = from_moon_m < _NEAR_MOON_M
    is_slow = norm(about_moon[:, 3:]) ** 2 * from_moon_m < 2 * dynamics.gm_of(Body.MOON)
    is_near_earth = norm(states[:, :3]) < REACH_M[Body.EARTH]
    is_minimum = np.array([point.is_minimum for point in points], dtype=np.bool_)
    counts = {
        Body.MOON: is_near_moon & (is_slow | is_minimum),
        Body.EARTH: is_near_earth & ~(is_near_moon & is_slow) & (from_moon_m > _FLYBY_M),
        Body.SUN: ~is_near_earth,
    }[body]
    return [points[index] for index in np.flatnonzero(counts).tolist()]


def _notable(
    apsides: Sequence[TurningPoint], surface_m: float, cutoffs_s: Sequence[float]
) -> Iterator[TurningPoint]:
    """The first of each kind after each burn, and then those that are new or far apart."""
    listed: dict[float, tuple[int, float]] = {}
    seen_s: dict[float, float] = {}
    for point in apsides:
        coast, altitude_m = bisect.bisect(cutoffs_s, point.time_s), point.distance_m - surface_m
        last_coast, last_m = listed.get(point.turn, (-1, 0.0))
        is_new = abs(altitude_m - last_m) > max(_NOTABLE_CHANGE * last_m, _NOTABLE_CHANGE_M)
        if coast != last_coast or is_new or point.time_s - seen_s[point.turn] > _SLOW_ORBIT_S:
            listed[point.turn] = coast, altitude_m
            yield point
        seen_s[point.turn] = point.time_s
