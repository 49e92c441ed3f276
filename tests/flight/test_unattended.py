"""Whole flights, judged by the simulator's truth."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.orders import order_for_autopilot
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, TUG
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.simulator.rigid_body import Flaws
from lagrange_tui.flight.simulator.world import World
from lagrange_tui.flight.unattended import Flight, NavigationError, fly
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import at_target
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.units import DAY_S
from tests.flight.rig import SCENARIO_2016, SETUPS, sample, with_vessel

EML1 = POINTS["EML1"]


@cache
def transfer_plan(craft):
    snapshot = with_vessel(sample(), propulsion=craft and craft.propulsion)
    return solve(snapshot, EML1, Limits(DAY_S, 5 * DAY_S)).cheapest.plan


@pytest.mark.parametrize("share", [-0.01, 0.01])
@pytest.mark.parametrize("setup", SETUPS.values(), ids=SETUPS)
def test_the_manuals_off_plane_burn_ends_on_the_prediction(setup, share):
    snapshot = with_vessel(sample(), propulsion=setup.craft.propulsion)
    burn = Burn(snapshot.mjd_after(900), 0.0, 700.0, -300.0)
    setup = replace(setup, flaws=Flaws(main_share=share))
    with Flight(snapshot, Mission(EML1, Plan((burn,))), setup) as flight:
        (report,) = flight.fly_plan()
        world = flight.simulator.world
    predicted = predict(snapshot, [burn], Settings(range_s=world.time_s, engine=Engine.ADAPTIVE))
    gap = world.vessel - predicted.planned.end.array
    assert np.linalg.norm(gap[3:]) < 0.05
    assert np.linalg.norm(gap[:3]) < 200
    assert report.error_m_s < 0.005


@pytest.mark.parametrize("ahead_s", [3000.0, 5.0, 2.6])
def test_an_order_is_the_same_however_near_its_ignition(ahead_s):
    snapshot = with_vessel(sample(), propulsion=TUG.propulsion)
    burn = Burn(snapshot.mjd_after(4000), 0.0, 700.0, -300.0)
    first = order_for_autopilot(snapshot, burn, Forces(), 0.01)
    world = World(snapshot, Forces())
    world.advance(snapshot.seconds_to(first.ignition_mjd) - ahead_s)
    assert order_for_autopilot(world.snapshot(), burn, Forces(), 0.01).is_like(first)


@pytest.mark.parametrize("setup", [Setup(DELTA_GLIDER, **SCENARIO_2016), Setup(TUG, seed=1)])
def test_from_the_manuals_snapshot_to_eml1(setup):
    plan = transfer_plan(setup.craft)
    report = fly(sample(), Mission(EML1, plan), setup, 3 * DAY_S)
    assert report.arrival.distance_m < 1000
    assert report.arrival.speed_m_s < 0.05
    assert report.total_dv_m_s == pytest.approx(plan.total_dv_m_s, rel=0.01)
    assert report.hold.max_distance_m < 10e3
    engine = setup.craft.propulsion
    by_rocket_kg = -engine.mass_kg * np.expm1(-report.total_dv_m_s / engine.exhaust_speed_m_s)
    assert report.fuel_kg == pytest.approx(by_rocket_kg, rel=0.02)


def test_corrections_save_a_plan_made_for_another_model():
    """Without Earth's bulge, which turns a parking orbit by a degree in half a day."""
    mission = Mission(EML1, transfer_plan(DELTA_GLIDER), Forces(j2=True))
    assert fly(sample(), mission, Setup(), corrections=False).arrival.distance_m > 1000e3
    assert fly(sample(), mission, Setup()).arrival.distance_m < 1000


@pytest.mark.parametrize(
    ("name", "days", "craft"), [("EML2", 20, TUG), ("SEL2", 60, DELTA_GLIDER), ("NRHO", 14, TUG)]
)
def test_a_hold_with_navigation_error_stays_close_and_cheap(name, days, craft):
    target = find_target(name)
    snapshot = at_target(61_400.0, target)
    error = NavigationError(1000.0, 0.01)
    hold = fly(snapshot, Mission(target), Setup(craft), days * DAY_S, error=error).hold
    assert 1000 < hold.max_distance_m < 1000e3
    assert 0 < hold.dv_m_s < 0.6
