import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

from lagrange_tui.formats.dates import parse_moment_mjd
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.ephemeris import barycentric_states
from lagrange_tui.physics.osculating import north_pole
from lagrange_tui.physics.placement import at_target, in_parking_orbit, with_vessel_at
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.planning.targets import find_target
from lagrange_tui.units import DAY_S

MJD, EARTH_M, MOON_M = 61400.0, 6_371_010.0, 1_738_000.0
GM = 3.986004e14


def flown(snapshot, burns=(), days=7.0, **settings):
    return predict(
        snapshot, burns, Settings(range_s=days * DAY_S, engine=Engine.ADAPTIVE, **settings)
    )


def of_kind(prediction, *kinds):
    return [event for event in prediction.events if event.kind in kinds]


@pytest.fixture(scope="module")
def parked():
    return in_parking_orbit(MJD, 300e3, math.radians(51.6))


def test_the_present_orbit_is_the_one_that_the_vessel_was_put_in(parked):
    orbit = flown(parked, days=0.1).orbit
    assert orbit.body is Body.EARTH
    assert orbit.periapsis_altitude_m == pytest.approx(300e3, abs=20)
    assert orbit.apoapsis_altitude_m == pytest.approx(300e3, abs=20)
    assert math.degrees(orbit.inclination_rad) == pytest.approx(51.6, abs=1e-6)
    assert orbit.period_s == pytest.approx(math.tau * math.sqrt(6671e3**3 / GM), abs=0.1)


def test_a_week_in_a_parking_orbit_does_not_bury_the_burn_and_its_apogee(parked):
    low_m, high_m = 6671e3, 20_000e3
    dv_m_s = math.sqrt(GM / low_m) * (math.sqrt(2 * high_m / (low_m + high_m)) - 1)
    prediction = flown(parked, [Burn(MJD + 7, dv_m_s)], days=9)
    events = of_kind(prediction, "burn", "periapsis", "apoapsis")
    assert [event.name for event in events[2:]] == ["Burn", "Apogee", "Perigee"]
    burn, apogee, _ = events[2:]
    assert burn.speed_m_s == pytest.approx(math.sqrt(GM / low_m) + dv_m_s, abs=0.01)
    assert apogee.altitude_m == pytest.approx(high_m - EARTH_M, abs=1e3)
    half_s = math.pi * math.sqrt(((low_m + high_m) / 2) ** 3 / GM)
    assert apogee.time_s - burn.time_s == pytest.approx(half_s, abs=1.0)


def test_entry_and_impact_are_where_the_conic_puts_them(parked):
    prediction = flown(parked, [Burn(MJD + 0.01, -200.0)], days=1)
    entry, impact = of_kind(prediction, "entry", "impact")
    assert (impact.body, prediction.events[-1]) == (Body.EARTH, impact)
    assert (entry.altitude_m, impact.altitude_m) == pytest.approx((121_920, 0), abs=0.1)
    start_m_s, entry_m = math.sqrt(GM / 6671e3) - 200, EARTH_M + 121_920
    speed_m_s = math.sqrt(start_m_s**2 + 2 * GM * (1 / entry_m - 1 / 6671e3))
    assert entry.speed_m_s == pytest.approx(speed_m_s, abs=0.01)
    dive_rad = math.acos(6671e3 * start_m_s / (entry_m * speed_m_s))
    assert entry.flight_path_rad == pytest.approx(-dive_rad, abs=math.radians(0.001))


def test_a_path_that_escapes_has_no_apoapsis_and_then_orbits_the_sun(parked):
    escaping = flown(parked, [Burn(MJD, 4000.0)], days=400)
    assert [event.body for event in of_kind(escaping, "apoapsis")] == [Body.SUN]
    after = with_vessel_at(parked, escaping.trajectory.track.state(0.0))
    assert flown(after, days=0.1).orbit.period_s == math.inf


def test_a_lunar_orbit_is_about_the_moon_alone_and_inclined_to_its_equator(parked):
    pole, moon = north_pole(Body.MOON, MJD), Dynamics(parked, 0.0).track(Body.MOON).state(0.0)
    up = np.cross(pole, [1.0, 0.0, 0.0]) / np.linalg.norm(np.cross(pole, [1.0, 0.0, 0.0]))
    state = moon + np.concatenate([up * (MOON_M + 100e3), pole * 1700.0])
    prediction = flown(with_vessel_at(parked, state))
    assert prediction.orbit.periapsis_altitude_m == pytest.approx(100e3, abs=1)
    assert math.degrees(prediction.orbit.inclination_rad) == pytest.approx(90, abs=1e-6)
    assert sorted(e.name for e in of_kind(prediction, "periapsis", "apoapsis")) == [
        "Apolune",
        "Perilune",
    ]


@pytest.mark.parametrize("mjd", [51544.5, 55000.0, 61400.0])
def test_the_moons_pole_obeys_cassinis_laws(mjd):
    """It leans 1.54° from the ecliptic's, away from the pole of its orbit, which leans 5.15°."""
    mjds = mjd + np.arange(-173.0, 174.0)
    moon = barycentric_states("Moon", mjds) - barycentric_states("Earth", mjds)
    normal = np.cross(moon[:, :3], moon[:, 3:]).mean(axis=0)
    pole = north_pole(Body.MOON, mjd)
    assert math.degrees(math.acos(pole[2])) == pytest.approx(1.54, abs=0.01)
    tilt_deg = math.degrees(math.acos(pole @ normal / np.linalg.norm(normal)))
    assert tilt_deg == pytest.approx(6.68, abs=0.1)


def test_every_perilune_of_the_nrho_is_listed():
    perilunes = of_kind(flown(at_target(MJD, find_target("NRHO")), days=20), "periapsis")
    assert {event.body for event in perilunes} == {Body.MOON}
    assert np.diff([event.mjd for event in perilunes]) == pytest.approx([6.56] * 2, abs=0.3)


def test_the_encounter_is_listed_only_at_a_true_minimum(parked):
    prediction = flown(parked, days=1, target=POINTS["EML2"])
    (met,) = of_kind(prediction, "encounter")
    assert met.mjd == prediction.trajectory.encounter.mjd
    brief = predict(parked, (), replace(prediction.settings, range_s=1.0))
    assert not of_kind(brief, "encounter")


def closest_approaches(path):
    """From the file's rows and DE421 alone: the MJD and altitude of each pass within 1,000 km."""
    (rows,) = read_file(path).recorded.segments
    moon = barycentric_states("Moon", rows.mjds) - barycentric_states("Earth", rows.mjds)
    about, times_s = rows.values - moon, (rows.mjds - rows.mjds[0]) * DAY_S
    spline = CubicHermiteSpline(times_s, about[:, :3], about[:, 3:])
    distances_m = np.linalg.norm(about[:, :3], axis=1)
    for row in np.flatnonzero(distances_m < MOON_M + 1000e3):
        if distances_m[row] == distances_m[row - 1 : row + 2].min():
            near_s = np.arange(times_s[row - 1], times_s[row + 1], 0.05)
            near_m = np.linalg.norm(spline(near_s), axis=1)
            yield rows.mjds[0] + near_s[near_m.argmin()] / DAY_S, near_m.min() - MOON_M


def test_artemis_1_passes_the_moon_where_its_file_says(shared, cli):
    path = shared / "outside" / "oem" / "artemis1_orion_asflown.oem"
    passes = list(closest_approaches(path))
    events = cli("predict", path, "--range", "26d", "--json").json["recorded_events"]
    low = [
        e
        for e in events
        if (e["kind"], e["body"]) == ("periapsis", "Moon") and e["altitude_m"] < 1e6
    ]
    assert len(passes) == len(low) == 2
    for event, (mjd, altitude_m) in zip(low, passes, strict=True):
        assert event["mjd"] == pytest.approx(mjd, abs=0.5 / DAY_S)
        assert event["altitude_m"] == pytest.approx(altitude_m, abs=100)

    # The first pass can also be predicted, from just after the burn that comes before it.
    start = parse_moment_mjd("2022-11-21 12:48 UTC")
    events = cli("predict", path, "--at", start, "--range", "1h", "--dt", "1", "--json").json[
        "events"
    ]
    perilune = next(e for e in events if (e["kind"], e["body"]) == ("periapsis", "Moon"))
    assert perilune["mjd"] == pytest.approx(passes[0][0], abs=1 / DAY_S)
    assert perilune["altitude_m"] == pytest.approx(passes[0][1], abs=500)
