import math

import numpy as np
import pytest

from lagrange_tui.errors import InputError
from lagrange_tui.launch import preset
from lagrange_tui.launch.handover import snapshot_of


def equatorial_state(snapshot):
    tilt = math.radians(84_381.448 / 3600)
    x, y, z = (snapshot.vessel.state - snapshot.earth).array.reshape(2, 3).T
    cosine, sine = math.cos(tilt), math.sin(tilt)
    return np.array([x, y * cosine - z * sine, y * sine + z * cosine]).T


@pytest.mark.parametrize("longitude_deg", [0, -80.6])
def test_the_vessel_is_over_its_launch_point(longitude_deg):
    noon_utc = 51_544.5 + 64.184 / 86_400  # when Greenwich sidereal time was 280.46062°
    snapshot = snapshot_of(preset("elliptic", longitude_deg=longitude_deg), noon_utc)
    position, velocity = equatorial_state(snapshot)
    right_ascension_deg = math.degrees(math.atan2(position[1], position[0])) % 360
    assert right_ascension_deg == pytest.approx(280.46062 + longitude_deg, abs=0.003)  # nutation
    assert np.linalg.norm(position) == pytest.approx(6_771_010, abs=1e-3)
    assert math.degrees(math.asin(position[2] / 6_771_010)) == pytest.approx(28.5, abs=0.003)
    assert np.linalg.norm(velocity) == pytest.approx(8400, abs=1e-6)
    pole = np.cross(position, velocity)
    inclination = math.acos(math.cos(math.radians(28.5)) * math.sin(math.radians(45)))
    assert math.acos(pole[2] / np.linalg.norm(pole)) == pytest.approx(inclination, abs=5e-5)


def test_a_geostationary_vessel_is_sunward_at_its_local_noon():
    equinox_noon = 61_484.5 + 450 / 86_400  # 2027-03-20 at Greenwich, by the true Sun
    snapshot = snapshot_of(preset("geo", longitude_deg=0), equinox_noon)
    vessel, sun = ((s - snapshot.earth).array[:3] for s in (snapshot.vessel.state, snapshot.sun))
    cosine = vessel @ sun / np.linalg.norm(vessel) / np.linalg.norm(sun)
    assert math.degrees(math.acos(cosine)) < 0.4


@pytest.mark.parametrize(
    ("launch", "mjd", "words"),
    [
        (preset("paris"), 61_400, "no orbit"),
        (preset("mars"), 61_400, "about Earth"),
        (preset("elliptic", gm_m3_s2=4.9e12), 61_400, "about Earth"),
        (preset("elliptic"), 5e5, "1000 to 3000"),
        (preset("elliptic"), 1e12, "The date cannot be"),
    ],
)
def test_what_cannot_be_sent(launch, mjd, words):
    with pytest.raises(InputError, match=words):
        snapshot_of(launch, mjd)
