import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skyfield_data

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from lagrange_tui.physics.forces import Forces, earth_pole
from lagrange_tui.physics.placement import at_target, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.snapshot import State
from tests.worlds import DAY, MANUAL, Newton, gap_m

MJD = 61400.0


def de421_from_earth(name, mjd):
    return (barycentric_states(name, mjd) - barycentric_states("Earth", mjd))[0]


def test_with_planets_the_bodies_follow_de421():
    snapshot = in_parking_orbit(MJD, 300e3)
    dynamics = Dynamics(snapshot, 180 * DAY, Forces(planets=True))
    assert gap_m(dynamics.track(Body.MOON).state(7 * DAY), de421_from_earth("Moon", MJD + 7)) < 200
    sun = de421_from_earth("Sun", MJD + 180)
    assert gap_m(dynamics.track(Body.SUN).state(180 * DAY), sun) < 40e3
    assert gap_m(Dynamics(snapshot, 180 * DAY).track(Body.SUN).state(180 * DAY), sun) > 1000e3


def test_planets_from_de421_are_placed_from_the_snapshots_own_sun():
    shift = State((5e9, -3e9, 1e9), (40.0, 0.0, -7.0))
    bodies = {name: getattr(MANUAL, name) + shift for name in ("earth", "moon", "sun")}
    both = [
        Dynamics(s, 90 * DAY, Forces(planets=True)) for s in (MANUAL, replace(MANUAL, **bodies))
    ]
    assert gap_m(*(dynamics.track(Body.SUN).state(90 * DAY) for dynamics in both)) < 0.01


def test_a_snapshots_own_planet_is_used():
    jupiter = MANUAL.sun + State((7.8e11, 0.0, 0.0), (0.0, 13e3, 0.0))
    dynamics = Dynamics(replace(MANUAL, planets={"Jupiter": jupiter}), 0, Forces(planets=True))
    assert gap_m(dynamics.body_states(0)[6], (jupiter - MANUAL.earth).array) < 0.01


@pytest.mark.parametrize("engine", Engine)
def test_j2_turns_the_node_at_the_textbook_rate(engine):
    inclination_rad, radius_m = math.radians(51.6), 6871e3
    snapshot = in_parking_orbit(MJD, radius_m - 6371e3, inclination_rad)
    settings = Settings(range_s=5 * DAY, engine=engine, forces=Forces(j2=True))
    states = predict(snapshot, (), settings).live.track.states([0, 5 * DAY])
    pole = np.array(earth_pole(MJD))
    first, last = np.cross(pole, np.cross(states[:, :3], states[:, 3:]))
    turned_rad = math.atan2(np.cross(first, last) @ pole, first @ last)
    # Vallado, Fundamentals of Astrodynamics and Applications, the secular rate of the node.
    motion = math.sqrt(3.986004e14 / radius_m**3)
    rate = -1.5 * motion * 1.08263e-3 * (6378137 / radius_m) ** 2 * math.cos(inclination_rad)
    assert turned_rad == pytest.approx(rate * 5 * DAY, rel=0.01)


def test_the_pole_is_that_of_the_iau():
    import erfa

    equatorial = erfa.pmat06(2400000.5, MJD)[2]
    assert gap_m(erfa.ecm06(2451545.0, 0.0) @ equatorial, earth_pole(MJD)) < math.radians(20 / 3600)


def test_j2_follows_the_option_that_orbiter_reports():
    def end(snapshot, j2):
        return predict(snapshot, (), Settings(range_s=6000, forces=Forces(j2=j2))).live.end

    reported = replace(MANUAL, nonspherical_gravity=True)
    assert end(reported, None) == end(MANUAL, True) != end(MANUAL, None) == end(reported, False)


@pytest.mark.parametrize("engine", Engine)
def test_sunlight_matches_an_independent_integration(engine):
    def sunlight(_, places):
        away = places[3] - places[2]
        return 0.05 * 4.5398e-6 * 1.495978707e11**2 * away / np.linalg.norm(away) ** 3

    snapshot = at_target(MJD, POINTS["SEL2"])
    settings = Settings(range_s=10 * DAY, engine=engine, forces=Forces(srp_m2_kg=0.05))
    end = predict(snapshot, (), settings).live.end.array
    assert gap_m(end, Newton(snapshot).advance(10 * DAY, sunlight).vessel) < 1
    assert gap_m(end, Newton(snapshot).advance(10 * DAY).vessel) > 50e3


def test_the_engines_agree_with_every_force_on():
    settings = Settings(range_s=DAY, step_s=2, forces=Forces(True, True, 0.05))
    high = at_target(MJD, POINTS["EML4"])
    assert predict(MANUAL, (), settings).live.error_m < 0.1
    assert predict(high, (), replace(settings, range_s=30 * DAY, step_s=60)).live.error_m < 0.1


@pytest.mark.parametrize("forces", [Forces(), Forces(planets=True, j2=True)])
def test_energy_is_conserved_and_a_coarse_step_shows(forces):
    snapshot = at_target(MJD, POINTS["SEL4"])
    settings = Settings(range_s=20 * DAY, forces=forces)
    assert (
        abs(predict(snapshot, (), replace(settings, engine=Engine.ADAPTIVE)).live.energy_drift)
        < 1e-14
    )
    assert abs(predict(snapshot, (), settings).live.energy_drift) < 5e-12
    assert abs(predict(snapshot, (), replace(settings, step_s=2 * DAY)).live.energy_drift) > 5e-11


def test_a_date_outside_the_given_file_names_its_range():
    de421 = Path(skyfield_data.__file__).parent / "data" / "de421.bsp"
    with pytest.raises(InputError, match=r"1899-07-29 to 2053-10-09.*--ephemeris"):
        in_parking_orbit(90_000, 300e3, file=de421)


def test_a_file_that_is_no_ephemeris_is_refused(tmp_path):
    (tmp_path / "notes.bsp").write_text("not an ephemeris")
    with pytest.raises(InputError, match="not an SPK"):
        in_parking_orbit(MJD, 300e3, file=tmp_path / "notes.bsp")
