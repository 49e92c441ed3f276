"""Whole trips, hands-off, in Orbiter itself."""

import math

import pytest

from lagrange_tui.flight.holding import distance_m
from lagrange_tui.flight.states import State, Trigger
from lagrange_tui.physics.events import EventKind
from lagrange_tui.physics.placement import in_parking_orbit
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.units import DAY_S
from tests.orbiter.rig import orbiter_folder

ENTRY_RADIUS_M = 6_371_010 + 121_920


def parked():
    return in_parking_orbit(61_400.0, 300e3, orbiter=orbiter_folder())


def raise_warp_by_tens(rig):
    """As with the T key. One jump to full warp can skip the whole wait for a burn."""
    asked = 1
    while asked < 100_000 and rig.autopilot.state.is_armed:
        asked = min(10 ** math.floor(math.log10(rig.warp_now) + 1.001), 100_000)
        rig.set_warp(asked)
        rig.run(2.0)


def fly_to(rig, name, limits):
    """Returns the cheapest transfer, and the dV that it took beyond its plan."""
    transfer = solve(rig.snapshot, find_target(name), limits, rig.forces).cheapest
    rig.run(0.5)
    start_mjd = rig.snapshot.mjd
    rig.seat(target=transfer.target, plan=transfer.plan, forces=rig.forces).press(Trigger.FLY_KEY)
    autopilot = rig.autopilot
    rig.until_activity("ready")
    raise_warp_by_tens(rig)
    rig.until(lambda: autopilot.progress.hold or not autopilot.state.is_armed, 200_000)
    flown_m_s = sum(b.gained_m_s for b in autopilot.record.burns if b.lit_mjd > start_mjd)
    return transfer, flown_m_s - transfer.total_dv_m_s


def test_the_low_energy_route_to_the_nrho_in_orbiter(in_orbiter, record_property):
    rig = in_orbiter(parked())
    transfer, extra_m_s = fly_to(rig, "NRHO", Limits(30 * DAY_S, 130 * DAY_S))
    assert rig.autopilot.state is State.HOLD, rig.log_text
    away_m = distance_m(rig.snapshot, transfer.target, rig.forces)
    record_property(
        "miss",
        f"{away_m:.0f} m after {transfer.flight_s / DAY_S:.0f} d; {transfer.total_dv_m_s:.1f}"
        f" {extra_m_s:+.1f} m/s in {len(rig.autopilot.record.burns)} burns,"
        f" {transfer.allowance_m_s:.1f} allowed",
    )
    assert transfer.total_dv_m_s < 3290
    assert extra_m_s < 30
    assert away_m < 10e3


def test_to_lunar_orbit_and_home_in_orbiter(in_orbiter, record_property):
    rig = in_orbiter(parked(), "NonsphericalGravitySources = TRUE\n")
    limits = Limits(0.5 * DAY_S, 5 * DAY_S)
    out, out_m_s = fly_to(rig, "moon:100km", limits)
    rig.run(1.0)
    settings = Settings(range_s=3600, engine=Engine.ADAPTIVE, forces=rig.forces)
    orbit = predict(rig.snapshot, (), settings).orbit
    altitudes_km = orbit.periapsis_altitude_m / 1e3, orbit.apoapsis_altitude_m / 1e3
    assert altitudes_km == pytest.approx((100, 100), abs=3), rig.log_text

    home, home_m_s = fly_to(rig, "entry", limits)
    assert "You have control" in rig.log_text, rig.log_text
    rig.run(1.0)
    assert (rig.warp_now, rig.is_thrusting) == (1, False)
    assert any(e.kind is EventKind.ENTRY for e in predict(rig.snapshot, (), settings).events)
    angle_deg = angle_at_entry_deg(rig)
    record_property(
        "miss",
        "{:.2f} by {:.2f} km".format(*altitudes_km)
        + f" for {out.total_dv_m_s:.1f} {out_m_s:+.1f} m/s;"
        f" entry at {angle_deg:.4f}° for {home.total_dv_m_s:.1f} {home_m_s:+.1f} m/s",
    )
    assert angle_deg == pytest.approx(-6.5, abs=0.1)
    assert max(out_m_s, home_m_s) < 5


def angle_at_entry_deg(rig):
    """From Orbiter's own states, on the two sides of the entry altitude."""
    rig.set_warp(10)
    samples = []
    while not samples or samples[-1][0] > ENTRY_RADIUS_M:
        position, velocity = rig.truth()[1].reshape(2, 3)
        radius_m = math.hypot(*position)
        climb = position @ velocity / radius_m / math.hypot(*velocity)
        samples.append((radius_m, math.degrees(math.asin(climb))))
        rig.frame()
    (high_m, high_deg), (low_m, low_deg) = samples[-2:]
    return low_deg + (high_deg - low_deg) * (ENTRY_RADIUS_M - low_m) / (high_m - low_m)
