"""Against heyoka in extended precision, on the manual's snapshot and a coplanar low orbit."""

import json

import numpy as np
import pytest

from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.fleet import coast_many
from lagrange_tui.physics.points import POINTS, collinear_ratio
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from tests.worlds import DAY, MANUAL, gap_m

END_EXACT_M = (4837245.8066354245, -2114946.707076749, 4172717.1765714553)
END_S4I_M = (4833798.401431769, -2115348.3261259375, 4176506.938998457)


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference" / "predictions.json").read_text())


def test_present_offset_from_eml1():
    now = predict(MANUAL).now
    assert now.position_m == pytest.approx(
        (-155369454.45011157, -137359089.17483163, -270436032.7667099), abs=0.01, rel=0
    )
    assert now.velocity_m_s == pytest.approx(
        (7006.360887856956, -97.34460145771314, 431.9447666623279), abs=1e-6, rel=0
    )


def test_s4i_lands_where_the_manuals_integrator_does():
    assert gap_m(predict(MANUAL).live.end.position_m, END_S4I_M) < 0.1


def test_halving_the_step_cuts_the_error_sixteen_times():
    ends = [predict(MANUAL, (), Settings(step_s=step_s)).live.end for step_s in (30, 15, 7.5)]
    errors_m = np.array([gap_m(end.position_m, END_EXACT_M) for end in ends])
    assert errors_m[:-1] / errors_m[1:] == pytest.approx([16, 16], rel=0.02)


def test_the_adaptive_engine_is_within_a_decimetre_after_109_orbits():
    live = predict(MANUAL, (), Settings(engine=Engine.ADAPTIVE)).live
    assert gap_m(live.end.position_m, END_EXACT_M) < 0.1
    assert live.error_m < 0.1


def test_the_error_estimate_is_the_true_error():
    live = predict(MANUAL).live
    assert live.error_m == pytest.approx(gap_m(live.end.position_m, END_EXACT_M), rel=0.01)


def test_encounter_after_a_burn():
    settings = Settings(range_s=1_800_000, engine=Engine.ADAPTIVE)
    encounter = predict(MANUAL, [Burn(51987.485383, 3083, 10, -25)], settings).planned.encounter
    assert encounter.type == "during"
    assert abs(encounter.mjd - 51991.81624587456) * DAY < 0.01
    assert encounter.distance_m == pytest.approx(8244698.160107988, abs=5)
    assert encounter.speed_m_s == pytest.approx(867.1873295387123, abs=1e-3)


def test_collinear_ratios_are_the_manuals():
    moon = [collinear_ratio(0.012150571566467398, n) for n in (1, 2, 3)]
    earth = [collinear_ratio(3.040423401285628e-6, n) for n in (1, 2, 3)]
    assert moon == pytest.approx([0.83691519487206, 1.15568211143362, -1.0050626399593], abs=1e-13)
    assert earth == pytest.approx(
        [0.98998598234571, 1.01007520001974, -1.00000126684308], abs=1e-13
    )


def test_the_suns_tide_is_in_the_velocity_of_eml4():
    state = POINTS["EML4"].states(Dynamics(MANUAL, 0), 0)[0]
    assert state[3:] == pytest.approx([102.2577, 961.5797, -26.4558], abs=1e-4)


@pytest.mark.parametrize("name", POINTS)
def test_every_point(reference, name):
    difference = (
        POINTS[name].track(Dynamics(MANUAL, 0)).state(0) - reference["points_from_earth"][name]
    )
    assert np.abs(difference[:3]).max() < 0.01
    assert np.abs(difference[3:]).max() < 1e-6


@pytest.mark.parametrize("index", range(3))
def test_every_case(shared, reference, index):
    case = reference["cases"][index]
    snapshot = read_file(shared / "reference" / case["snapshot"]).snapshot
    settings = Settings(POINTS[case["target"]], range_s=case["range_s"], engine=Engine.ADAPTIVE)
    prediction = predict(snapshot, [Burn(*case["burn"])] if case["burn"] else [], settings)
    path = prediction.trajectory

    assert gap_m(prediction.now.position_m, case["now"]["offset_m"]) < 0.01
    assert gap_m(prediction.now.velocity_m_s, case["now"]["offset_velocity_m_s"]) < 1e-6
    if encounter := case.get("encounter"):
        assert abs(path.encounter.mjd - encounter["mjd"]) * DAY < 0.01
        assert path.encounter.distance_m == pytest.approx(encounter["distance_m"], abs=5)
    # The last case passes 1,600 km under Earth's surface, so the rest is flown as a point mass.
    assert path.impact == (Body.EARTH if index == 2 else None)
    end = coast_many(prediction.dynamics, path.end.array, path.track.end_s, case["range_s"]).states[
        0
    ]
    assert gap_m(end, case["end_exact"]["position_m"]) < 5
