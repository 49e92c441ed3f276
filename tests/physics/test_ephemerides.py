import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.dynamics import Dynamics
from lagrange_tui.physics.engines import Adaptive
from lagrange_tui.physics.ephemeris import analytic
from lagrange_tui.physics.ephemeris.integrated import IntegratedBodies
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.frames import norm
from lagrange_tui.physics.model import choose_model
from lagrange_tui.physics.orbiter.files import COPY_NAME, find_orbiter
from lagrange_tui.physics.placement import at_target, bodies_on, in_parking_orbit
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL
from lagrange_tui.physics.snapshot import State
from tests.small_orbiter import AU_M, EARTH, MJD, SUN, make_orbiter, summed
from tests.worlds import DAY, MANUAL, gap_m

DAYS = np.array([0.0, 0.3, 1.75, 7.1, 29.9])
NEEDED = [
    *(f"Config/{name}.cfg" for name in ("Earth", "Moon", "Sun")),
    *("Config/Earth/Data/Vsop87B.dat", "Config/Sun/Data/Vsop87E.dat", "Config/Moon/Data/ELP82.dat"),
    *("GravityModels/earth.tab", "GravityModels/moon.sha"),
]


def month_in(folder):
    return Dynamics(bodies_on(MJD, orbiter=folder), 30 * DAY, Forces(orbiter=folder))


def real_from_earth(name, mjds):
    return barycentric_states(name, mjds) - barycentric_states("Earth", mjds)


def replace_in(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_earth_and_the_sun_are_the_sums_of_their_series(small_orbiter):
    dynamics = month_in(small_orbiter)
    for day in DAYS:
        longitude, latitude, radius = summed(EARTH, MJD + day)
        level = math.cos(latitude)
        way = [level * math.cos(longitude), level * math.sin(longitude), math.sin(latitude)]
        earth = AU_M * radius * np.array(way)
        assert gap_m(dynamics.track(Body.SUN).state(day * DAY), -earth) < 0.05
        earth += AU_M * np.array(summed(SUN, MJD + day))
        assert gap_m(dynamics.ephemeris.global_earth(day * DAY)[0], earth) < 0.05


def test_fifteen_lunar_terms_give_nearly_the_real_moon(small_orbiter):
    ours = month_in(small_orbiter).track(Body.MOON).states(DAYS * DAY)
    gaps = ours - real_from_earth("Moon", MJD + DAYS)
    assert norm(gaps[:, :3]).max() < 1500e3  # the terms left out sum to a quarter of a degree
    assert norm(gaps[:, 3:]).max() < 10


def test_the_error_limit_cuts_the_moons_series_and_a_changed_file_is_read_again(small_orbiter):
    times_s = np.linspace(0, 30 * DAY, 500)
    cut = month_in(small_orbiter).track(Body.MOON).states(times_s)[:, :3]
    replace_in(small_orbiter / "Config/Moon.cfg", "ErrorLimit = 1e-5", "")
    whole = month_in(small_orbiter).track(Body.MOON).states(times_s)[:, :3]
    assert (norm(whole - cut) / norm(cut)).max() * 206_265 == pytest.approx(1.5, rel=0.01)


def test_the_series_do_not_depend_on_the_snapshot(small_orbiter):
    first = month_in(small_orbiter)
    later = Dynamics(bodies_on(MJD + 20, orbiter=small_orbiter), DAY, first.forces)
    assert gap_m(later.track(Body.MOON).state(DAY), first.track(Body.MOON).state(21 * DAY)) < 1e-3
    earlier = first.moved(-400 * DAY, DAY)
    assert earlier.model == choose_model(earlier.snapshot, first.forces) == first.model


def test_jpls_bodies_are_followed_to_centimetres_and_carry_a_vessel():
    snapshot, forces = at_target(MJD, POINTS["EML4"]), Forces(planets=True, j2=True)
    fitted = Dynamics(snapshot, 30 * DAY, replace(forces, bodies="jpl"))
    assert fitted.model.title.endswith("JPL's DE421")
    for body in (Body.MOON, Body.SUN):
        gaps = fitted.track(body).states(DAYS * DAY) - real_from_earth(body.label, MJD + DAYS)
        assert norm(gaps[:, :3]).max() < 0.02  # an MJD's rounding
    start = fitted.from_earth(snapshot.vessel.state)
    ends = [
        Adaptive(d).leg(start, 0, 5 * DAY)[1] for d in (fitted, Dynamics(snapshot, 5 * DAY, forces))
    ]
    assert gap_m(*ends) < 5.0  # the integrated Moon is 25 m from JPL's by then


def test_the_analytic_bodies_are_as_near_jpls_as_their_note_says():
    mjds = np.random.default_rng(1).uniform(15_020, 71_000, 300)
    states = analytic.equatorial_states(("Earth", "Moon", "Sun", "Jupiter"), mjds, 0 * mjds)
    for column, name, most_m in ((1, "Moon", 30e3), (2, "Sun", 12e3), (3, "Jupiter", 5e8)):
        ours = (states[:, column, :3] - states[:, 0, :3]) @ ECLIPTIC_FROM_EQUATORIAL.T
        assert most_m / 4 < norm(ours - real_from_earth(name, mjds)[:, :3]).max() < most_m


def test_beyond_de421_the_bodies_are_analytic_with_a_note():
    snapshot = in_parking_orbit(2500.0, 300e3)  # 1865
    fitted = Dynamics(snapshot, 3 * DAY, Forces(planets=True, bodies="jpl"))
    assert "analytic theories" in fitted.model.notes[0]
    integrated = Dynamics(snapshot, 3 * DAY, Forces(planets=True))
    assert gap_m(*(d.track(Body.MOON).state(3 * DAY) for d in (fitted, integrated))) < 50e3
    with pytest.raises(InputError, match=r"1000 to 3000.*--ephemeris"):
        in_parking_orbit(500_000, 300e3)


@pytest.mark.parametrize("body", ["moon", "sun"])
def test_bodies_that_are_not_the_snapshots_give_way_to_integrated_ones(small_orbiter, body):
    snapshot = bodies_on(MJD, orbiter=small_orbiter)
    moved = replace(snapshot, **{body: getattr(snapshot, body) + State((0, 0, 80), (0, 0, 0))})
    model = choose_model(moved, Forces(orbiter=small_orbiter))
    assert model.bodies == IntegratedBodies()
    assert f"{body.title()} is 80.0m from that of Orbiter's series" in model.notes[0]
    assert "of JPL's DE421" in choose_model(MANUAL, Forces(bodies="jpl")).notes[0]


@pytest.mark.parametrize("name", NEEDED)
def test_a_missing_file_is_named_until_it_is_back(small_orbiter, name):
    snapshot, forces = bodies_on(MJD, orbiter=small_orbiter), Forces(j2=True, orbiter=small_orbiter)
    (small_orbiter / name).rename(small_orbiter / "aside")
    model = choose_model(snapshot, forces)
    assert isinstance(model.bodies, IntegratedBodies)
    assert f"{small_orbiter / name}: It is missing." in model.notes[0]
    (small_orbiter / "aside").rename(small_orbiter / name)
    assert choose_model(snapshot, forces).notes == ()


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("Config/Moon.cfg", "1e-5", "tiny", "line 1: ErrorLimit cannot be 'tiny'"),
        ("Config/Sun.cfg", "Mass", "Weight", "It has no Mass"),
        ("Config/Moon/Data/ELP82.dat", "22640", "22,64O", "line 2: It has '0 0 1 0 22,64O"),
        ("Config/Moon/Data/ELP82.dat", "\n5\n", "\n6\n", "It is cut short"),
        ("GravityModels/moon.sha", "\n3, 1,", "\n3, 2,", "degree 3 and order 1"),
        ("GravityModels/moon.sha", "1738.0", "1738000", "in km and km³/s²"),
    ],
)
def test_a_damaged_file_is_named_with_its_fault(small_orbiter, name, old, new, words):
    snapshot = bodies_on(MJD, orbiter=small_orbiter)
    replace_in(small_orbiter / name, old, new)
    (note,) = choose_model(snapshot, Forces(j2=True, orbiter=small_orbiter)).notes
    assert str(small_orbiter / name) in note
    assert words in note


@given(
    name=st.sampled_from(NEEDED),
    place=st.floats(0, 1),
    length=st.sampled_from([0, 1, 5, 10_000]),
    junk=st.sampled_from([b"", b"\n", b"-", b"e99", b"nan", b"\0", b"\xff", b"9" * 30, b" 0 "]),
)
def test_any_damage_leaves_a_model_that_flies(small_orbiter, name, place, length, junk):
    snapshot = in_parking_orbit(MJD, 400e3, orbiter=make_orbiter(small_orbiter))
    data = (small_orbiter / name).read_bytes()
    at = int(place * len(data))
    (small_orbiter / name).write_bytes(data[:at] + junk + data[at + length :])
    dynamics = Dynamics(snapshot, 600.0, Forces(j2=True, orbiter=small_orbiter))
    assert bool(dynamics.model.notes) == isinstance(dynamics.model.bodies, IntegratedBodies)
    end = Adaptive(dynamics).leg(dynamics.from_earth(snapshot.vessel.state), 0.0, 600.0)[1]
    assert norm(end[:3]) == pytest.approx(6771e3, abs=200e3)


def test_the_installation_is_found_from_within_and_a_copy_stands_in(small_orbiter, tmp_path):
    (small_orbiter / "Script" / "out").mkdir(parents=True)
    assert find_orbiter(small_orbiter / "Script" / "out") == small_orbiter
    share = tmp_path / "share"
    share.mkdir()
    assert find_orbiter(share) is None
    texts = (f"=== {name}\n{(small_orbiter / name).read_text()}" for name in NEEDED)
    (share / COPY_NAME).write_text("".join(texts))
    assert find_orbiter(share) == share
    model = choose_model(bodies_on(MJD, orbiter=small_orbiter), Forces(j2=True, orbiter=share))
    assert "Moon field to degree 5; bodies Orbiter's series" in model.title
