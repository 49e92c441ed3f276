import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.physics.reference_frames import Frame, axes_of, to_ecliptic
from lagrange_tui.physics.timescales import tdb_of_clock, to_tdb, to_utc

NOON_UTC_MJD = 61_100.500_800_756_58  # 2026-03-01
STATE = np.array([[4e6, -5e6, 2e6, 5000.0, 4000.0, 3000.0]])
# By Skyfield 1.55, with UT1 set to UTC. Its MOD and TOD are of IAU 2006, 0.1" from IAU 1976.
SKYFIELD = {
    Frame.MOD: ([3975749.33, -3817294.96, 3823830.08, 5030.9265, 4831.2659, 1161.3133], 3.0),
    Frame.TOD: ([3975615.11, -3817269.18, 3823995.36, 5031.098, 4831.1383, 1161.1013], 3.0),
    Frame.TEME: ([3975777.01, -3817151.94, 3823944.07, 5030.97, 4831.2869, 1161.0372], 0.1),
    Frame.ITRF: ([1944568.76, -4805049.41, 4257951.68, 6554.971, 3095.9185, 1909.2395], 0.1),
}
DATES = st.floats(15_000, 88_000)


@pytest.mark.parametrize("frame", SKYFIELD)
def test_frames_of_date_agree_with_skyfield(frame):
    expected, within_m = SKYFIELD[frame]
    state = to_ecliptic(frame, NOON_UTC_MJD, STATE)[0]
    assert math.dist(state[:3], expected[:3]) < within_m
    assert math.dist(state[3:], expected[3:]) < within_m * 2e-3


def test_true_of_date_is_that_of_vallado():
    """His example 3-15, at 2004-04-06 07:51:28.386009 UTC, without the IERS's corrections."""
    mjd = tdb_of_clock(53_101, 28_288.386009, "UTC")
    state = to_ecliptic(
        Frame.TOD, mjd, np.array([[5_094_514.7804, 6_127_366.4612, 6_380_344.5328]])
    )
    j2000 = to_ecliptic(Frame.ICRF, mjd, np.array([[5_102_509.6, 6_123_011.52, 6_378_136.3]]))
    assert math.dist(state[0], j2000[0]) < 0.05


def test_eme2000_has_the_frame_bias_of_the_iers():
    """IERS Conventions 2010, 5.5.4: its pole is at (-16.617, -6.819) milliarcseconds."""
    pole = axes_of(Frame.EME2000, 0.0)[2] @ axes_of(Frame.ICRF, 0.0).T
    assert np.degrees(pole[:2]) * 3.6e6 == pytest.approx([-16.617, -6.819], abs=1e-3)


@given(st.sampled_from(Frame), DATES)
def test_every_frame_is_a_rotation(frame, mjd):
    axes = axes_of(frame, mjd)
    assert axes @ axes.T == pytest.approx(np.eye(3), abs=1e-14)
    assert np.linalg.det(axes) > 0


@given(st.sampled_from(Frame), st.floats(58_000, 88_000))
def test_a_turned_velocity_is_the_rate_of_the_turned_position(frame, mjd):
    times_s = np.array([-1.0, 0.0, 1.0])
    moving = STATE + np.outer(times_s, [*STATE[0, 3:], 0, 0, 0])
    before, now, after = to_ecliptic(frame, mjd + times_s / 86_400, moving)
    assert math.dist((after - before)[:3] / 2, now[3:]) < 1e-3


@given(DATES)
def test_utc_goes_both_ways(mjd):
    assert abs(to_tdb(to_utc(mjd), "UTC") - mjd) * 86_400 < 1e-5
