"""Seeded starts for the solver's benchmarks, and a search whose answer `predict` confirms."""

import math
import time
from dataclasses import replace

import numpy as np

from lagrange_tui.errors import NoResultError
from lagrange_tui.flight.simulator.craft import CRAFT
from lagrange_tui.physics.bodies import RADIUS_M
from lagrange_tui.physics.frames import cross, norm, unit
from lagrange_tui.physics.placement import in_parking_orbit, with_vessel_at
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.planning.destinations import destination_for
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.units import DAY_S

COPLANAR = in_parking_orbit(61_400, 200e3)


def days(window_d, longest_d):
    return Limits(window_d * DAY_S, longest_d * DAY_S)


def with_craft(snapshot, name):
    return replace(snapshot, vessel=replace(snapshot.vessel, propulsion=CRAFT[name].propulsion))


def any_date(random):
    """From 2000 to 2047."""
    return random.uniform(51_544, 69_000)


def circular_orbit(random, body, altitude_m, most_tilt_deg=None, orbiter=None):
    """At any phase and date, in any plane or in one within that angle of the Moon's."""
    snapshot = in_parking_orbit(any_date(random), 300e3, orbiter=orbiter)
    normal = unit(random.normal(size=3))
    if most_tilt_deg is not None:
        moon = (snapshot.moon - snapshot.earth).array
        pole, tilt = unit(cross(moon[:3], moon[3:])), math.radians(random.uniform(0, most_tilt_deg))
        normal = math.cos(tilt) * pole + math.sin(tilt) * unit(cross(pole, normal))
    up, radius_m = unit(cross(normal, random.normal(size=3))), RADIUS_M[body] + altitude_m
    velocity = np.sqrt(snapshot.gm(body.label) / radius_m) * cross(normal, up)
    centre = (getattr(snapshot, body) - snapshot.earth).array
    return with_vessel_at(snapshot, centre + np.concatenate([radius_m * up, velocity]))


def timed_solve(snapshot, name, limits=None, forces=None):
    """The cheapest transfer, if `predict` confirms it, and the times to the first and the last."""
    started_s, heard_s = time.perf_counter(), []
    try:
        target = find_target(name)
        search = solve(
            snapshot, target, limits, forces, found=lambda _: heard_s.append(time.perf_counter())
        )
    except NoResultError:
        return None, math.inf, time.perf_counter() - started_s
    times_s, transfer = (heard_s[0] - started_s, time.perf_counter() - started_s), search.cheapest
    replay = predict(snapshot, transfer.plan.burns, transfer.settings_for(Settings()))
    at_s = np.array([transfer.arrival_s])
    destination = destination_for(transfer.target, replay.dynamics)
    misses = destination.misses(at_s, replay.planned.track.states(at_s), np.zeros(1))
    return transfer if (norm(misses.reshape(2, 3)) < (100, 0.01)).all() else None, *times_s


def cost_m_s(snapshot, name, limits=None):
    transfer = timed_solve(snapshot, name, limits)[0]
    return transfer.total_dv_m_s if transfer else math.inf


def spread(values, digits=1):
    """The median, and the worst in brackets."""
    return f"{np.median(values):,.{digits}f} ({max(values):,.{digits}f})"
