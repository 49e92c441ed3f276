"""Proximity, re-entry and impact warnings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.track import Track, TurningPoint


class HazardKind(StrEnum):
    PROXIMITY = "proximity"
    REENTRY = "reentry"
    IMPACT = "impact"


# Lagrange MFD's altitudes.
PROXIMITY_ALTITUDE_M = {Body.EARTH: 400e3, Body.MOON: 250e3, Body.SUN: 10_000e3}
ALARM_ALTITUDE_M = {Body.EARTH: 120e3, Body.MOON: 10e3, Body.SUN: 2000e3}


@dataclass(frozen=True)
class Hazard:
    """The first time that a path sinks below one of a body's warning altitudes."""

    body: Body
    kind: HazardKind
    time_s: float
    mjd: float


@dataclass(frozen=True)
class Clearance:
    """How a path stands to the bodies, up to its first impact."""

    hazards: tuple[Hazard, ...]
    """Alarms in time order, then the proximity of any body that has no alarm."""
    impact: Body | None
    end_s: float


def check_clearance(track: Track, dynamics: Dynamics) -> Clearance:
    centres = {body: quick_to_read(dynamics.track(body), track) for body in RADIUS_M}
    scans = {body: track.turning_points(centre) for body, centre in centres.items()}

    def sinks_s(body: Body, altitude_m: float) -> float:
        return first_below_s(track, centres[body], scans[body], RADIUS_M[body] + altitude_m)

    impact_s, struck = min((sinks_s(body, 0.0), body) for body in RADIUS_M)
    end_s = min(impact_s, track.end_s)
    alarms, nearby = [], []
    for body in RADIUS_M:
        if (time_s := sinks_s(body, ALARM_ALTITUDE_M[body])) <= end_s:
            kind = HazardKind.REENTRY if body is Body.EARTH else HazardKind.IMPACT
            alarms.append((time_s, body, kind))
        elif (time_s := sinks_s(body, PROXIMITY_ALTITUDE_M[body])) <= end_s:
            nearby.append((time_s, body, HazardKind.PROXIMITY))
    if impact_s <= end_s and struck is Body.EARTH:
        alarms.append((impact_s, struck, HazardKind.IMPACT))
    return Clearance(
        tuple(
            Hazard(body, kind, time_s, dynamics.snapshot.mjd_after(time_s))
            for time_s, body, kind in sorted(alarms) + sorted(nearby)
        ),
        struck if impact_s <= end_s else None,
        end_s,
    )


def quick_to_read(body: Track, vessel: Track) -> Track:
    """Hourly cubics, good to 2 cm, where the vessel has many more steps than that."""
    count = math.ceil(vessel.end_s / 3600.0)
    if not 0 < 10 * count < len(vessel.terms) or body.terms.shape[1] <= 4:
        return body
    times_s = np.linspace(0.0, vessel.end_s, count + 1)
    return Track.through(times_s, body.states(times_s))


def first_below_s(
    track: Track, body: Track, scan: Sequence[TurningPoint], distance_m: float
) -> float:
    """When the track first comes within `distance_m` of the body, given their turning points."""
    index = next((i for i, point in enumerate(scan) if point.distance_m < distance_m), None)
    if index is None:
        return math.inf
    above_s, below_s = scan[max(index - 1, 0)].time_s, scan[index].time_s
    while below_s - above_s > 1e-5:  # the distance falls all the way, so narrow in on it
        times_s = np.linspace(above_s, below_s, 65)
        distances_m = norm((track.states(times_s) - body.states(times_s))[:, :3])
        first = min(max(int(np.count_nonzero(distances_m >= distance_m)), 1), 64)
        above_s, below_s = float(times_s[first - 1]), float(times_s[first])
    return below_s
