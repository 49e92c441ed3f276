import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.flight.corrections import review
from lagrange_tui.flight.log import FlightLog
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.simulator.craft import CRAFT
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.states import Trigger
from lagrange_tui.flight.unattended import Flight
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.osculating import orbit_at
from lagrange_tui.physics.placement import at_target, in_parking_orbit, with_vessel_at
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.planning.targets import find_target
from lagrange_tui.planning.transfers import Limits, solve
from tests.worlds import DAY, GLIDER, with_engine

COPLANAR = in_parking_orbit(61400, 200e3)


def replayed(snapshot, name, limits=None):
    transfer = solve(snapshot, find_target(name), limits).cheapest
    return transfer, predict(snapshot, transfer.plan.burns, transfer.settings_for(Settings()))


@given(st.integers(10, 3000), st.integers(0, 9000), st.none() | st.floats(0, 180))
def test_an_orbits_name_gives_the_same_orbit(low_km, more_km, tilt_deg):
    tilt = "" if tilt_deg is None else f" : {tilt_deg:.4f} DEG"
    target = find_target(f"Moon:{low_km + more_km}km x {low_km}{tilt}")
    assert (target.lowest_km, target.highest_km) == (low_km, low_km + more_km)
    assert find_target(target.name) == target


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("moon", "no whole target"),
        ("moon:2km", "cannot be 2 km high"),
        ("earth:400km:200deg", "inclination cannot be 200"),
        ("entry:6.5deg", "below the horizon"),
        ("free-return:lots", "altitude"),
        ("earth:nankm", "altitude"),
    ],
)
def test_a_wrong_name_says_what_is_wrong(name, words):
    with pytest.raises(InputError, match=words):
        find_target(name)


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("coplanar_leo.txt", "moon:100km"),
        ("coplanar_leo.txt", "free-return"),
        ("lunar_orbit.txt", "entry"),
    ],
)
def test_each_baseline_is_beaten_and_predict_shows_the_trip(shared, cli, tmp_path, file, name):
    folder, plan = shared / "reference", tmp_path / "plan.toml"
    baseline = json.loads((folder / "moon_trips.json").read_text())[file][name]
    solved = cli("solve", folder / file, "--target", name, "--output", plan, "--json").json
    assert solved["total_dv_m_s"] < baseline["total_dv_m_s"] + 5
    events = cli("predict", folder / file, "--plan", plan, "--json").json["events"]
    at_moon = [e for e in events if e["body"] == "Moon" and e["kind"] != "encounter"]
    if name == "moon:100km":
        assert at_moon[-1]["altitude_m"] == pytest.approx(100e3, abs=200)
        return
    (entry,) = (event for event in events if event["kind"] == "entry")
    assert entry["flight_path_deg"] == pytest.approx(-6.5, abs=1e-3)
    if name == "free-return":
        assert len(solved["burns"]) == 1
        assert min(e["altitude_m"] for e in at_moon) == pytest.approx(200e3, abs=500)


def test_from_the_nrho_home_and_down_to_a_polar_orbit_cost_less_than_published():
    start = at_target(61400, find_target("NRHO"))
    home, prediction = replayed(start, "entry:-5.8deg", Limits(7 * DAY, 6 * DAY))
    assert home.total_dv_m_s < 450  # NASA's studies give 412
    assert math.degrees(prediction.entry.flight_path_rad) == pytest.approx(-5.8, abs=1e-3)
    down, prediction = replayed(start, "moon:100km:90deg")
    orbit = orbit_at(
        prediction.planned.track, prediction.dynamics, down.arrival_s + 1e-3, Body.MOON
    )
    assert down.total_dv_m_s < 750  # and 705
    assert (orbit.periapsis_altitude_m, orbit.apoapsis_altitude_m) == pytest.approx(
        (1e5, 1e5), abs=20
    )
    assert math.degrees(orbit.inclination_rad) == pytest.approx(90, abs=1e-3)


def test_an_ellipse_about_earth_costs_what_two_tangent_burns_do():
    transfer, prediction = replayed(COPLANAR, "earth:400kmx2000km")
    gm, (start_m, low_m, high_m) = (
        COPLANAR.gm("Earth"),
        (6_371_010 + 1e3 * km for km in (200, 400, 2000)),
    )

    def speed(at_m, other_m):
        return math.sqrt(gm * (2 / at_m - 2 / (at_m + other_m)))

    tangent_m_s = speed(start_m, high_m) - speed(start_m, start_m)
    tangent_m_s += speed(high_m, low_m) - speed(high_m, start_m)
    assert transfer.total_dv_m_s == pytest.approx(tangent_m_s, abs=0.5)
    orbit = orbit_at(prediction.planned.track, prediction.dynamics, transfer.arrival_s + 1e-3)
    assert (orbit.periapsis_altitude_m, orbit.apoapsis_altitude_m) == pytest.approx(
        (4e5, 2e6), abs=20
    )


def test_a_slightly_low_perilune_is_steered_out_and_not_paid_for_on_arrival():
    start, moon = with_engine(COPLANAR, GLIDER), find_target("moon:100km")
    transfer, prediction = replayed(start, moon.name, Limits(DAY, 5 * DAY))
    time_s = transfer.departure_s + 600
    for error_m_s in ((-0.005, 0, 0), (0, 0.03, 0), (0, 0, 0.2)):
        state = prediction.planned.track.state(time_s) + np.append([0, 0, 0], error_m_s)
        astray = with_vessel_at(prediction.dynamics.snapshot_after(time_s), state)
        corrected = review(astray, transfer.plan, moon, Forces(), 120.0)
        assert corrected.total_dv_m_s == pytest.approx(transfer.plan.total_dv_m_s, abs=0.5)
        assert len(corrected.burns) == (2 if error_m_s[2] else 3)


def test_a_round_trip_hands_off_ends_at_1x_before_the_air():
    start, log = with_engine(COPLANAR, GLIDER), FlightLog(None)
    limits, moon, home = Limits(DAY, 5 * DAY), find_target("moon:100km"), find_target("entry")
    mission = Mission(moon, solve(start, moon, limits).cheapest.plan)
    with Flight(start, mission, Setup(CRAFT["delta-glider"], seed=1), log=log) as flight:
        with pytest.raises(InputError, match="no one place"):
            flight.autopilot.press(Trigger.MOVE_KEY)
        flight.fly_plan()
        assert flight.offset().distance_m < 2e3
        flown_m_s = sum(burn.gained_m_s for burn in flight.autopilot.record.burns)
        assert flown_m_s == pytest.approx(mission.plan.total_dv_m_s, abs=3.0)
        plan = solve(flight.autopilot.report.snapshot, home, limits).cheapest.plan
        flight.autopilot.set_mission(replace(flight.autopilot.mission, target=home, plan=plan))
        flight.fly_plan()
        for _ in range(30):
            flight.simulator.frame()
        entry = flight.offset()
        assert entry.flight_path_deg == pytest.approx(-6.5, abs=0.02)
        assert 600 < (entry.mjd - flight.simulator.world.mjd) * DAY < 1000
        assert flight.simulator.warp == 1
    assert any("You have control" in event.text for event in log.events)


def test_there_is_no_hold_or_start_at_a_body(cli, tmp_path):
    from lagrange_tui.shipped_files import SAMPLES_FOLDER

    held = cli("fly", SAMPLES_FOLDER / "low-orbit.txt", "--target", "entry", "--hold", "3d")
    made = cli("new", "--mjd", "61400", "--at-point", "moon:100km", "--output", tmp_path / "a.txt")
    assert (held.code, made.code) == (2, 2)
    assert "no hold" in held.err
