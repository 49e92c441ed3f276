import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import CancelledError, NoResultError
from lagrange_tui.launch import flight, fly, preset

GM, RADIUS_M = 3.986004418e14, 6_371_010.0
BALLOON = {"object_density_kg_m3": 0.5, "object_radius_m": 1.0, "cd": 0.47}


# From scipy's DOP853: time, range, bearing, latitude, longitude and apex.
@pytest.mark.parametrize("method", ["adaptive", "second-order"])
@pytest.mark.parametrize(
    ("rotation", "expected"),
    [
        (True, (183.997, 118_145.4, 232.5827, 48.84725, 2.01762, 40_809.4)),
        (False, (184.650, 118_108.3, 232.0000, 48.83902, 2.02827, 40_958.2)),
    ],
)
def test_paris_gun_matches_the_reference(method, rotation, expected):
    trajectory = fly(preset("paris", rotation=rotation, method=method))
    impact = trajectory.impact
    assert impact.time_s == pytest.approx(expected[0], abs=0.001)
    assert (impact.range_m, trajectory.apex_m) == pytest.approx((expected[1], expected[5]), abs=0.2)
    assert impact.bearing_deg == pytest.approx(expected[2], abs=1e-4)
    assert (impact.latitude_deg, impact.longitude_deg) == pytest.approx(expected[3:5], abs=1e-5)


def test_the_5500_s_orbit_has_the_documents_apogee():
    trajectory = fly(preset("vacuum-test", outputs=110))
    for orbit in (trajectory.analytic_orbit, trajectory.integrated_orbit):
        assert orbit.apoapsis_m == pytest.approx(626_849, abs=0.5)
        assert orbit.periapsis_m == pytest.approx(100_000, abs=0.01)
        assert orbit.period_s == pytest.approx(5500, abs=1e-4)
    assert trajectory.apex_time_s == pytest.approx(2750, abs=1e-3)


def test_the_circular_orbit_has_the_documents_period():
    trajectory = fly(preset("air-test", air=False, step_s=1.0))
    assert trajectory.analytic_orbit.period_s == pytest.approx(5062.04, abs=0.005)
    assert trajectory.integrated_orbit.period_s == pytest.approx(5062.04, abs=0.005)


def test_second_order_beats_first_order_with_steps_10000_times_as_long():
    def closure_m(**changes):
        rows = fly(preset("vacuum-test", **changes)).rows
        assert rows[-1, 0] == pytest.approx(5500, abs=1e-9)
        return math.dist(rows[0, 1:4], rows[-1, 1:4])

    assert closure_m(method="second-order") == pytest.approx(23, abs=0.5)
    assert closure_m(
        method="first-order", step_s=0.000055, steps_per_output=10**6
    ) == pytest.approx(27, abs=0.5)


def test_the_first_step_is_taken_in_doubling_parts():
    drop = preset("paris", air=False, rotation=False, speed_m_s=0, altitude_m=1000)
    trajectory = fly(drop.changed(method="first-order", step_s=1, steps_per_output=1, outputs=1))
    # Euler falls g t dt in each part, and t = dt in all of them but the first: g/3 in all.
    gravity = GM / (RADIUS_M + 1000) ** 2
    assert trajectory.steps == 11
    assert 1000 - trajectory.table()["altitude_m"][-1] == pytest.approx(gravity / 3, abs=1e-4)


@pytest.mark.parametrize("method", ["adaptive", "second-order"])
def test_apex_and_impact_fall_between_steps(method):
    launch = preset("paris", air=False, rotation=False, elevation_deg=90, speed_m_s=100)
    trajectory = fly(launch.changed(method=method, step_s=0.1))
    apex_m = 1 / (1 / RADIUS_M - 100**2 / (2 * GM)) - RADIUS_M
    eccentric = math.acos(2 * RADIUS_M / (RADIUS_M + apex_m) - 1)  # Kepler's radial orbit
    time_s = 2 * math.sqrt(((RADIUS_M + apex_m) / 2) ** 3 / GM) * (eccentric + math.sin(eccentric))
    assert trajectory.apex_m == pytest.approx(apex_m, abs=0.04)  # the start-up costs g h²/3
    assert trajectory.apex_time_s == pytest.approx(time_s / 2, abs=0.001)
    assert trajectory.impact.time_s == pytest.approx(time_s, abs=0.002)
    assert trajectory.impact.range_m == pytest.approx(0, abs=1e-6)


def test_a_graze_inside_one_step_is_an_impact():
    def from_apogee(perigee_m):
        axis_m = RADIUS_M + (500e3 + perigee_m) / 2
        speed_m_s = math.sqrt(GM * (2 / (RADIUS_M + 500e3) - 1 / axis_m))
        return fly(preset("vacuum-test", altitude_m=500e3, speed_m_s=speed_m_s))

    assert from_apogee(-0.02).impact.time_s == pytest.approx(2681.3, abs=1)
    assert from_apogee(0.02).impact is None


def test_a_geostationary_object_keeps_its_longitude_for_a_day():
    table = fly(preset("geo")).table()
    assert table["time_s"][-1] > 86_400
    assert table["longitude_deg"] == pytest.approx(-75, abs=1e-7)
    assert table["altitude_m"] == pytest.approx(42_164_169.6 - RADIUS_M, abs=0.1)


@given(st.floats(-90, 90), st.floats(0, 360))
def test_without_rotation_the_range_is_the_same_everywhere(latitude_deg, azimuth_deg):
    launch = preset("paris", rotation=False, latitude_deg=latitude_deg, azimuth_deg=azimuth_deg)
    impact = fly(launch).impact
    assert impact.range_m == pytest.approx(118_108.3, abs=0.06)
    assert (impact.bearing_deg - azimuth_deg + 180) % 360 == pytest.approx(180, abs=1e-6)


@pytest.mark.parametrize("pole", [1, -1])
def test_from_a_pole_the_ground_turns_under_the_shot(pole):
    launch = preset("paris", latitude_deg=90 * pole, longitude_deg=0, azimuth_deg=90, air=False)
    impact = fly(launch).impact
    turned_deg = 360 * impact.time_s / 86_164.0905
    assert impact.longitude_deg == pytest.approx(90 - turned_deg, abs=1e-6)
    assert impact.bearing_deg == pytest.approx(90 + pole * turned_deg, abs=1e-6)
    assert math.radians(90 - pole * impact.latitude_deg) * RADIUS_M == pytest.approx(impact.range_m)


def test_a_shot_straight_up_lands_to_the_west():
    launch = preset("paris", latitude_deg=0, elevation_deg=90, speed_m_s=300, air=False)
    impact = fly(launch).impact
    spin = math.tau / 86_164.0905
    gravity = GM / RADIUS_M**2 - spin**2 * RADIUS_M
    assert impact.range_m == pytest.approx(4 / 3 * spin * 300**3 / gravity**2, abs=0.1)  # Coriolis
    assert impact.bearing_deg == pytest.approx(270)


def test_the_date_line_changes_nothing_but_the_longitude():
    home, away = (fly(preset("paris", longitude_deg=east)) for east in (3.3, -179.5))
    assert away.impact.range_m == pytest.approx(home.impact.range_m, abs=1e-6)
    assert away.impact.longitude_deg == pytest.approx(180.5 + 2.01762 - 3.3, abs=1e-5)
    assert np.abs(away.table()["longitude_deg"]).max() <= 180


@pytest.mark.parametrize("speed_m_s", [0, 1640])
def test_a_balloon_settles_where_the_air_is_as_dense(speed_m_s):
    trajectory = fly(preset("paris", speed_m_s=speed_m_s, **BALLOON))
    table = trajectory.table()
    assert trajectory.impact is None
    assert table["altitude_m"][-1] == pytest.approx(8428, abs=20)  # 0.5 kg/m³ in the standard
    assert table["longitude_deg"][-1] == pytest.approx(3.3, abs=0.01)  # it turns with the air


def test_a_drop_reaches_the_terminal_speed():
    launch = preset("paris", speed_m_s=0, altitude_m=300, rotation=False, cd=0.47)
    table = fly(launch.changed(object_density_kg_m3=10, object_radius_m=0.1)).table()
    weight = GM / RADIUS_M**2 * (10 - 1.225) * 4 / 3 * 0.1
    assert table["speed_m_s"][-1] == pytest.approx(
        math.sqrt(2 * weight / (1.225 * 0.47)), abs=0.002
    )


def test_a_low_orbit_decays_at_the_rate_of_the_upper_air():
    radius_m = RADIUS_M + 400e3
    launch = preset("vacuum-test", altitude_m=400e3, speed_m_s=math.sqrt(GM / radius_m), cd=2.2)
    period_s = math.tau * math.sqrt(radius_m**3 / GM)
    launch = launch.changed(air=True, rotation=False, step_s=period_s / 10_000)
    loss_m = math.tau * 2.2 * launch.area_m2 / launch.mass_kg * 2.803e-12 * radius_m**2
    assert 400e3 - fly(launch).table()["altitude_m"][-1] == pytest.approx(loss_m, abs=0.005)


@pytest.mark.parametrize("changes", [{"elevation_deg": -5}, {"elevation_deg": 0}, {"speed_m_s": 0}])
def test_a_shot_into_the_ground_ends_at_once(changes):
    impact = fly(preset("paris", **changes)).impact
    assert (impact.time_s, impact.range_m) == pytest.approx((0, 0), abs=1e-6)


def test_a_step_too_long_for_the_drag_is_refused():
    with pytest.raises(NoResultError, match=r"Step size 0\.04 s is too long"):
        fly(preset("air-test", method="second-order", step_s=0.04))


@pytest.mark.parametrize("method", ["adaptive", "second-order"])
def test_pausing_for_progress_changes_nothing(method, monkeypatch):
    launch, fractions = preset("paris", method=method, outputs=200), []
    whole = fly(launch)
    monkeypatch.setattr(flight, "_FIXED_STEPS_A_SLICE", 7)
    monkeypatch.setattr(flight, "_ADAPTIVE_STEPS_A_SLICE", 7)
    sliced = fly(launch, lambda fraction, _: fractions.append(fraction))
    # A last bit can change the steps' sizes, and so the path by the method's own error of 0.3 mm.
    assert sliced.rows == pytest.approx(whole.rows, abs=1e-3)
    assert fractions == sorted(fractions)
    assert 0.85 < fractions[-1] < 184 / 200


def test_a_long_run_can_be_cancelled_and_keeps_only_its_outputs():
    launch = preset("vacuum-test", method="second-order", step_s=5.5e-5, steps_per_output=10**6)
    fly(launch.changed(steps_per_output=1))

    def cancel(fraction, _):
        if fraction > 0.03:
            raise CancelledError

    tracemalloc.start()
    try:
        with pytest.raises(CancelledError):
            fly(launch, cancel)
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


@given(
    st.floats(-90, 90), st.floats(-90, 90), st.floats(0, 360), st.floats(0, 2e4), st.floats(0, 1e7)
)
def test_energy_and_the_conic_are_kept_in_a_vacuum(latitude, elevation, azimuth, speed, altitude):
    launch = preset("elliptic", latitude_deg=latitude, elevation_deg=elevation, azimuth_deg=azimuth)
    trajectory = fly(launch.changed(speed_m_s=speed, altitude_m=altitude))
    table = trajectory.table()
    assert all(np.isfinite(column).all() for column in table.values())
    assert np.ptp(table["energy_j"]) / launch.mass_kg < 1.0  # J/kg, of some 3e7
    analytic, integrated = trajectory.analytic_orbit, trajectory.integrated_orbit
    assert integrated.eccentricity == pytest.approx(analytic.eccentricity, abs=1e-7)
    if integrated.period_s:
        assert integrated.period_s == pytest.approx(analytic.period_s, abs=1e-3)
        assert integrated.apoapsis_m == pytest.approx(analytic.apoapsis_m, abs=0.5)
        assert integrated.periapsis_m == pytest.approx(analytic.periapsis_m, abs=0.5)
