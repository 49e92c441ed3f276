from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.errors import NoResultError
from lagrange_tui.physics.bodies import RADIUS_M, Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.flight_path import fly_burns
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import at_target, in_parking_orbit, with_vessel_at
from lagrange_tui.physics.snapshot import State, Vessel
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.planning.station_keeping import (
    HOLD_RADIUS_M,
    estimate_yearly_cost_m_s,
    plan_hold,
)
from lagrange_tui.planning.station_keeping.horizon import STAND_OFF_M
from lagrange_tui.planning.station_keeping.simulation import Errors, simulate_hold
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S, YEAR_S

MJD = 61_400


def near(name, offset=(0, 0, 0, 0, 0, 0)):
    target = find_target(name)
    snapshot = at_target(MJD, target)
    vessel = Vessel(snapshot.vessel.state + State.from_array(offset))
    return replace(snapshot, vessel=vessel), target


def behind_a_station(lag_s):
    snapshot = in_parking_orbit(MJD, 300e3)
    dynamics = Dynamics(snapshot, lag_s)
    ahead = Adaptive(dynamics).leg(dynamics.from_earth(snapshot.vessel.state), 0.0, lag_s)[1]
    station = Vessel(snapshot.earth + State.from_array(ahead), "Station")
    return replace(snapshot, others=(station,)), VesselTarget("Station")


@pytest.mark.parametrize("name", ["EML1", "EML2", "EML3", "SEL1", "SEL2", "SEL3", "SEL4", "SEL5"])
def test_a_year_at_a_point_is_cheap_and_as_estimated(name):
    snapshot, target = near(name)
    hold = simulate_hold(snapshot, target, YEAR_S, Errors())
    assert hold.max_distance_m() < HOLD_RADIUS_M
    assert hold.dv_m_s < 2.0
    assert estimate_yearly_cost_m_s(snapshot, target) == pytest.approx(hold.dv_m_s, abs=0.5)


@pytest.mark.parametrize("name", ["EML1", "EML2", "NRHO"])
def test_a_year_among_orbiters_bodies_is_cheap_and_as_estimated(shared, name):
    forces, target = Forces(orbiter=shared / "orbiter" / "folder"), find_target(name)
    snapshot = at_target(MJD, target, orbiter=forces.orbiter)
    hold = simulate_hold(snapshot, target, YEAR_S, Errors(), forces)
    assert hold.max_distance_m() < 300e3
    assert hold.dv_m_s < 2.0
    estimate_m_s = estimate_yearly_cost_m_s(snapshot, target, forces)
    assert hold.dv_m_s == pytest.approx(estimate_m_s, rel=0.5, abs=0.5)
    assert simulate_hold(snapshot, target, YEAR_S / 4, Errors(), forces, 0, Forces()).dv_m_s > 2.0


@pytest.mark.parametrize("name", ["NRHO", "JWST"])
def test_a_year_on_an_orbit_with_navigation_errors(name):
    hold = simulate_hold(*near(name), YEAR_S, Errors(position_m=1e3, velocity_m_s=0.01), seed=1)
    assert hold.max_distance_m() < 300e3
    assert 0.1 < hold.dv_m_s < 2.5


def test_at_eml4_the_whole_radius_is_used_to_save_fuel():
    snapshot, target = near("EML4")
    span_s = 89 * DAY_S
    hold = simulate_hold(snapshot, target, span_s, Errors())
    assert 0.9 * HOLD_RADIUS_M < hold.max_distance_m() < HOLD_RADIUS_M

    # Staying on the point takes the difference between its acceleration and gravity.
    engine, pinned_m_s = Adaptive(Dynamics(snapshot, span_s)), 0.0
    for start_s in np.arange(0, span_s, DAY_S / 4):
        start, end = hold.target_track.states([start_s, start_s + DAY_S / 4])
        pinned_m_s += norm((engine.leg(start, start_s, start_s + DAY_S / 4)[1] - end)[3:])
    assert hold.dv_m_s < 0.9 * pinned_m_s
    yearly_m_s = hold.dv_m_s * YEAR_S / span_s
    assert estimate_yearly_cost_m_s(snapshot, target) == pytest.approx(yearly_m_s, rel=0.1)


@pytest.mark.parametrize(
    ("name", "days", "settled_m"), [("EML1", 30, 5e3), ("SEL2", 365, 500e3), ("NRHO", 60, 30e3)]
)
def test_an_arrival_at_the_edge_is_nulled(name, days, settled_m):
    snapshot, target = near(name, [500e3, 600e3, -400e3, 10, -20, 5])
    hold = simulate_hold(snapshot, target, days * DAY_S, Errors())
    assert hold.max_distance_m() < HOLD_RADIUS_M
    assert hold.max_distance_m(0.8 * days * DAY_S) < settled_m
    assert hold.dv_m_s < 23 + 12  # the relative speed, and the way in


def test_it_holds_against_the_planets_and_sunlight():
    forces = Forces(planets=True, srp_m2_kg=0.03)
    hold = simulate_hold(*near("SEL2"), YEAR_S, Errors(), forces)
    assert hold.max_distance_m() < HOLD_RADIUS_M
    assert hold.dv_m_s < 5.0


@pytest.mark.parametrize("lag_s", [1.0, 120.0])
def test_it_closes_on_a_vessel_above_the_air_and_stands_off(lag_s):
    snapshot, target = behind_a_station(lag_s)
    hold = simulate_hold(snapshot, target, DAY_S / 2, Errors())
    times_s = np.linspace(0, DAY_S / 2, 5000)
    path = hold.track.states(times_s)[:, :3]
    distances_m = norm(path - hold.target_track.states(times_s)[:, :3])
    assert norm(path).min() > RADIUS_M[Body.EARTH] + 180e3
    assert distances_m.min() > STAND_OFF_M / 4
    assert distances_m[-500:] == pytest.approx(STAND_OFF_M, abs=30)


def test_the_burn_is_on_earth_axes_at_the_lead_time():
    snapshot, target = near("EML2", [1e3, 0, 0, 0.3, -0.2, 0.1])
    step = plan_hold(snapshot, target, lead_s=400.0)
    (flown,) = fly_burns(Adaptive(Dynamics(snapshot, 500.0)), [step.burn], 500.0).burns
    assert flown.time_s == pytest.approx(400.0, abs=1e-3)
    assert flown.inertial_dv_m_s == pytest.approx(step.inertial_dv_m_s, abs=1e-9)
    assert step.inertial_dv_m_s == pytest.approx((-0.3, 0.2, -0.1), abs=0.06)
    assert (step.distance_m, step.speed_m_s) == pytest.approx((1e3, 0.14**0.5), rel=1e-6)
    assert step.review_mjd > step.burn.mjd


def test_no_burn_is_made_on_the_path():
    step = plan_hold(*near("JWST"))
    assert step.burn is None
    assert 5 < step.review_mjd - MJD < 16


def test_a_vessel_that_is_down_cannot_be_held():
    snapshot, target = behind_a_station(1.0)
    landed = np.array([6_370e3, 0, 0, 0, 400, 0])
    with pytest.raises(NoResultError, match="the vessel is on a body"):
        plan_hold(with_vessel_at(snapshot, landed), target)
    station = Vessel(snapshot.earth + State.from_array(landed), "Station")
    with pytest.raises(NoResultError, match="Station is on a body"):
        plan_hold(replace(snapshot, others=(station,)), target)
