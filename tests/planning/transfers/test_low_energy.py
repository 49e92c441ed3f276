from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.simulator.craft import CRAFT
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.unattended import fly
from lagrange_tui.formats.plan_file import read_plan, write_plan
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.planning.station_keeping.simulation import Errors, simulate_hold
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.units import YEAR_S
from tests.worlds import DAY, GLIDER, with_engine

COPLANAR = in_parking_orbit(61400, 200e3)


def test_a_ballistic_route_to_the_nrho_is_found_stored_and_flown(tmp_path):
    start, heard = with_engine(COPLANAR, GLIDER), []
    search = solve(start, find_target("NRHO"), Limits(30 * DAY, 130 * DAY), found=heard.append)
    best = search.cheapest
    assert best.total_dv_m_s < 3290  # CAPSTONE's design takes about 3,250
    assert best.route.startswith("low-energy")
    assert best.target.name.startswith("NRHO@")
    assert min(o.total_dv_m_s for o in search.options if o.flight_s < 12.01 * DAY) < 3590
    assert heard[0].maps == ()
    assert heard[0].cheapest.total_dv_m_s > best.total_dv_m_s + 300

    write_plan(tmp_path / "plan.toml", best.plan)
    plan = read_plan(tmp_path / "plan.toml")
    assert plan.waypoints == best.plan.waypoints
    assert (
        predict(start, plan.burns, best.settings_for(Settings())).planned.encounter.distance_m < 10
    )
    flight = fly(start, Mission(best.target, plan), Setup(CRAFT["delta-glider"], seed=3))
    assert flight.arrival.distance_m < 2e3
    assert flight.total_dv_m_s - best.total_dv_m_s < best.allowance_m_s < 30


def test_a_phase_in_the_name_is_kept():
    fixed = find_target("JWST@0")
    assert solve(COPLANAR, fixed, Limits(DAY, 45 * DAY)).cheapest.target == fixed


def test_a_weak_engine_leaves_in_several_burns_and_loses_little():
    limits, tug = Limits(2 * DAY, 7 * DAY), with_engine(COPLANAR, CRAFT["tug"].propulsion)
    split = solve(tug, POINTS["EML1"], limits).cheapest
    whole = solve(tug, POINTS["EML1"], replace(limits, flyby=False)).cheapest
    assert "leaves in" in split.route
    assert len(whole.burns) == 2
    impulses_m_s = solve(COPLANAR, POINTS["EML1"], limits).cheapest.total_dv_m_s
    assert split.total_dv_m_s < 1.02 * impulses_m_s < whole.total_dv_m_s - 50
    replay = predict(tug, split.plan.burns, split.settings_for(Settings())).planned
    assert replay.encounter.distance_m < 10


@pytest.mark.parametrize("name", ["EML4", "EML5"])
def test_a_year_on_a_free_path_stays_near_the_point_for_almost_nothing(name):
    free = find_target(f"{name.lower()}-free")
    snapshot = at_target(61400, free)
    hold = simulate_hold(snapshot, free, YEAR_S, Errors())
    times_s = np.linspace(0, YEAR_S, 2000)
    dynamics = predict(snapshot, (), Settings(range_s=YEAR_S, engine="adaptive")).dynamics
    apart = hold.track.states(times_s) - POINTS[name].states(dynamics, times_s)
    assert 20e6 < norm(apart[:, :3]).max() < 40e6  # an independent search found 35,100 km
    assert hold.dv_m_s < 2.0


def test_a_route_that_sits_on_a_limit_names_it(cli, tmp_path):
    cli("new", "--mjd", "61400", "--at-point", "EML4", "--output", tmp_path / "l4.txt")
    result = cli("solve", tmp_path / "l4.txt", "--target", "EML5", "--json")
    assert "longest" in result.json["limits_reached"]
    assert "a longer flight may save dV (--longest)" in result.err
    assert "EML5-free stays near it" in result.err


@pytest.mark.filterwarnings("error")
def test_a_vessel_in_mid_course_is_solved_with_no_warning(shared, cli):
    result = cli("solve", shared / "cases" / "solve-midcourse-warning.scn", "--json")
    assert result.json["arrival"]["distance_m"] < 10


def test_the_far_side_of_the_sun_is_reached_for_no_more_than_a_phasing_orbit_costs():
    # Two turns of 1.25 years from 200 km take about 3,400 m/s to leave and 1,990 to stop.
    transfer = solve(in_parking_orbit(61_400, 200e3), find_target("SEL3")).cheapest
    assert 5000 < transfer.total_dv_m_s < 5390
    assert transfer.flight_s == pytest.approx(2.5 * 365.25 * 86_400, abs=90 * 86_400)
