import json
from dataclasses import replace

import numpy as np
import pytest

from lagrange_tui.errors import CancelledError, InputError, NoResultError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.placement import at_target, in_parking_orbit, with_vessel_at
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Settings
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.planning.transfers import Limits, solve
from lagrange_tui.planning.transfers.lambert import lambert
from tests.worlds import DAY, GLIDER, MANUAL, with_engine

EML1 = POINTS["EML1"]
COPLANAR = in_parking_orbit(61400, 200e3)


def assert_arrives(snapshot, transfer):
    planned = predict(snapshot, transfer.plan.burns, transfer.settings_for(Settings())).planned
    assert planned.encounter.distance_m < 10
    assert planned.encounter.speed_m_s < 1e-3
    assert planned.encounter.mjd == pytest.approx(transfer.arrival_mjd, abs=1 / DAY)
    assert all(hazard.kind == "proximity" for hazard in planned.hazards)


@pytest.fixture(scope="module")
def coplanar_search():
    return solve(COPLANAR, EML1)


def test_lambert_matches_the_textbook():
    # Curtis, Orbital Mechanics for Engineering Students, example 5.2.
    start_m, end_m = np.array([[5000e3, 10_000e3, 2100e3]]), np.array([[-14_600e3, 2500e3, 7000e3]])
    leaving, arriving = lambert(start_m, end_m, np.array([3600.0]), 398_600e9, long_way=False)
    assert leaving[0] == pytest.approx([-5992.5, 1925.4, 3245.6], abs=0.1)
    assert arriving[0] == pytest.approx([-3312.5, -4196.6, -385.29], abs=0.1)


@pytest.mark.parametrize("index", range(3))
def test_the_command_beats_each_baseline_and_predict_replays_it(shared, cli, index):
    case = json.loads((shared / "reference" / "predictions.json").read_text())["transfers"][index]
    common = (shared / "reference" / case["snapshot"], "--target", case["target"], "--json")
    solved = cli("solve", *common, "--window", "14d", "--longest", "7d").json
    assert solved["total_dv_m_s"] <= case["total_dv_m_s"] + 5
    burns = [",".join(map(repr, [b["mjd"], *b["dv_m_s"]])) for b in solved["burns"]]
    options = [word for burn in burns for word in ("--burn", burn)]
    encounter = cli("predict", *common, "--engine", "adaptive", "--range", "22d", *options).json[
        "encounter"
    ]
    assert encounter["distance_m"] < 100
    assert encounter["speed_m_s"] < 0.01


def test_the_list_runs_from_cheapest_to_soonest_within_the_limits(coplanar_search):
    options = coplanar_search.options
    assert len(options) >= 3
    assert options[0].total_dv_m_s < 3795.5 + 5  # an independent search's best
    assert (np.diff([option.total_dv_m_s for option in options]) > 0).all()
    assert (np.diff([option.arrival_mjd for option in options]) < 0).all()
    for option in options:
        departure, *_, arrival = option.burns
        assert 600 <= departure.time_s <= 14 * DAY
        assert arrival.time_s - departure.time_s <= 7 * DAY
        assert option.lowest_altitude_m[Body.EARTH] >= 150e3
        assert_arrives(COPLANAR, option)


def test_any_cell_of_the_map_gives_a_transfer_at_its_price(coplanar_search):
    costs_m_s = coplanar_search.maps[0].total_dv_m_s
    assert np.isfinite(costs_m_s).mean() > 0.95
    transfer = coplanar_search.maps[0].transfer_in(30, 6)
    assert transfer.total_dv_m_s == pytest.approx(costs_m_s[30, 6], abs=10)
    assert 10 * DAY <= transfer.burns[0].time_s <= 10.35 * DAY
    assert_arrives(COPLANAR, transfer)


def test_the_answer_is_the_same_each_time(coplanar_search):
    assert solve(COPLANAR, EML1).options == coplanar_search.options


def test_a_powered_flyby_reaches_eml2_with_finite_burns():
    snapshot = with_engine(COPLANAR)
    transfer = solve(snapshot, POINTS["EML2"], Limits(5 * DAY, 12 * DAY)).cheapest
    assert transfer.route == "powered lunar flyby"
    assert transfer.total_dv_m_s < 3500  # Farquhar's route is reported at about 3,450
    assert 50e3 <= transfer.lowest_altitude_m[Body.MOON] < 150e3
    assert transfer.burns[0].duration_s > 200
    assert_arrives(snapshot, transfer)


def test_sel2_is_reached_for_little_more_than_escape():
    transfer = solve(COPLANAR, POINTS["SEL2"], Limits(5 * DAY, 45 * DAY)).cheapest
    assert 3130 < transfer.total_dv_m_s < 3600
    assert_arrives(COPLANAR, transfer)


def test_from_lunar_orbit_and_from_another_point():
    moon = (COPLANAR.moon - COPLANAR.earth).array
    lunar = with_vessel_at(COPLANAR, moon + np.array([1840e3, 0, 0, 0, 1500, 640]))
    for snapshot, target, most_m_s in (
        (lunar, "EML1", 800),
        (at_target(61400, EML1), "EML4", 1100),
    ):
        transfer = solve(snapshot, POINTS[target]).cheapest
        assert transfer.total_dv_m_s < most_m_s
        assert_arrives(snapshot, transfer)


def test_a_rendezvous_in_low_orbit_costs_what_hohmann_says():
    chaser, station = (in_parking_orbit(61400, altitude_m) for altitude_m in (300e3, 800e3))
    snapshot = replace(chaser, others=(Vessel(station.vessel.state, "Station"),))
    transfer = solve(snapshot, VesselTarget("Station")).cheapest
    low_m, high_m, gm = 6671e3, 7171e3, snapshot.gm("Earth")
    hohmann_m_s = (gm / low_m) ** 0.5 * ((2 * high_m / (low_m + high_m)) ** 0.5 - 1)
    hohmann_m_s += (gm / high_m) ** 0.5 * (1 - (2 * low_m / (low_m + high_m)) ** 0.5)
    assert transfer.total_dv_m_s == pytest.approx(hohmann_m_s, abs=1)
    assert_arrives(snapshot, transfer)


def test_no_transfer_names_the_limit_to_relax(cli):
    from lagrange_tui.shipped_files import SAMPLES_FOLDER

    result = cli("solve", SAMPLES_FOLDER / "manual.txt", "--longest", "1h")
    assert (result.code, result.out) == (1, "")
    assert "Allow a longer flight, such as 7d" in result.err


def test_too_little_fuel_is_no_solution():
    with pytest.raises(NoResultError, match=r"takes 3,[89]\d\d m/s, and the fuel gives 1,667"):
        solve(with_engine(MANUAL, replace(GLIDER, fuel_kg=1000.0)), EML1)


def test_a_vessel_below_the_safe_altitude_is_told_so():
    with pytest.raises(NoResultError, match="safe altitude of 500 km above Earth"):
        solve(MANUAL, EML1, Limits(safe_altitude_m=500e3))


def test_limits_are_checked():
    with pytest.raises(InputError, match="departure window"):
        Limits(window_s=-1)


def test_progress_rises_and_can_cancel():
    heard = []

    def progress(fraction, activity):
        heard.append(fraction)
        if fraction > 0.35:
            raise CancelledError

    with pytest.raises(CancelledError):
        solve(MANUAL, EML1, progress=progress)
    assert heard == sorted(heard)
    assert len(heard) > 20
