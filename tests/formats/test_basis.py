import math

import numpy as np
import pytest

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data, read_file
from lagrange_tui.formats.tables.basis import Basis
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from lagrange_tui.physics.reference_frames import Frame, axes_of, to_ecliptic
from tests.formats import examples
from tests.formats.examples import LOW, OEM, OPM, START_MJD, assert_near, circling, from_earth

FAR = [-150_000_000, 228_471_177, -959_817, -520.0, 690.931, 60.125]
WRITTEN = np.array([[6_778_000.0, 0.0, 0.0, 0.0, 4763.3, 6009.8]])


@pytest.mark.parametrize(
    ("mjd", "shift_km"), [(51_539, (-108.2, -41.1, 24.3)), (58_839, (-106.3, -45.0, 14.0))]
)
def test_the_barycentre_of_de441(mjd, shift_km):
    """`shift_km` is Earth in DE441 less Earth in DE421."""
    origin = Basis("SSB", ephemeris_name="DE441").origin_states(np.array([mjd]), None)
    assert math.dist(-origin[0, :3] / 1e3, shift_km) < 1.0


@pytest.mark.parametrize(
    ("source", "moved_km", "words"),
    [
        ("DE441", 116, "DE441, 116 km from DE421's. That is corrected"),
        ("DE431mx", 0, "DE431, which may be 140 km from that of DE421"),
        ("probe_merged", 0, "an unnamed ephemeris, which may be 140 km"),
    ],
)
def test_a_barycentre_is_corrected_or_its_error_is_stated(source, moved_km, words):
    reading = read_data(examples.horizons(centre="SSB").replace("DE421", source), at_mjd=START_MJD)
    gap_km = math.dist(from_earth(reading)[:3], circling(0)[0, :3]) / 1e3
    assert gap_km == pytest.approx(moved_km, abs=1)
    assert words in reading.notes[0]


def test_beyond_de421_a_barycentre_is_left_with_its_error():
    basis = Basis("SSB", ephemeris_name="DE441")
    assert not basis.origin_states(np.array([80_000.0]), None).any()
    assert "DE441, which may be 300 km" in next(basis.notes(80_000.0, LOW, None))


def test_eme2000_about_the_sun_has_its_bias():
    text = examples.OEM_HEADER + examples.oem_segment(range(0, 7200, 600), "Sun")
    reading = read_data(text.replace("ICRF", "EME2000"), at_mjd=START_MJD)
    x, y, z = examples.from_centre([0], "Sun", True)[0, :3]
    # The bias as a rotation vector, in milliarcseconds: IERS Conventions 2010, 5.5.4.
    turn = np.cross(np.radians(np.array([6.819, -16.617, -14.6]) / 3.6e6), [x, y, z])
    moved = (from_earth(reading) - circling(0)[0])[:3] @ axes_of(Frame.ICRF, 0).T
    assert math.dist(moved, turn) < 10
    assert f"{math.hypot(*turn) / 1e3:.1f} km apart" in reading.notes[0]


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("MJ2000Eq", Frame.ICRF),
        ("MJ2000Ec", Frame.ECLIPTIC),
        ("ICRF3", Frame.ICRF),
        ("TOD", Frame.TOD),
        ("MOD", Frame.MOD),
        ("TEME", Frame.TEME),
        ("ITRF-93", Frame.ITRF),
        ("ITRF2020", Frame.ITRF),
    ],
)
def test_frames_by_name(name, frame):
    reading = read_data(OPM.replace("EME2000", name))
    assert_near(from_earth(reading), to_ecliptic(frame, START_MJD, WRITTEN)[0], 1e-3, 1e-6)
    assert ("up to 0.4 km off" in "".join(reading.notes)) == (frame is Frame.ITRF)


def test_a_frame_of_date_can_be_frozen():
    text = OPM.replace("EME2000", "MOD\nREF_FRAME_EPOCH = 2000-01-01T12:00:00")
    assert_near(from_earth(read_data(text)), LOW, 0.01, 1e-3)


def test_a_frame_of_date_needs_earth():
    with pytest.raises(InputError, match="line 7: TOD follows Earth's axis"):
        read_data(OEM.replace("ICRF", "TOD").replace("= Earth", "= Moon"))


def test_an_ephemeris_is_read_on_its_own_frame(tmp_path):
    def sun(times_s):
        return barycentric_states("Sun", START_MJD + times_s / 86_400)

    for frame in (17, 2):
        segment = examples.chebyshev_segment(sun, (10, 0, frame))
        (tmp_path / f"{frame}.bsp").write_bytes(examples.spk(segment))
    state = barycentric_states("Sun", START_MJD + 0.25, tmp_path / "17.bsp")
    assert_near(state[0], sun(21_600.0)[0], 1e-3, 1e-6)
    with pytest.raises(InputError, match="on frame 2, which cannot be used"):
        barycentric_states("Sun", START_MJD + 0.25, tmp_path / "2.bsp")


def test_horizons_with_uncertainties_has_no_comma_after_its_first_heading():
    text = examples.horizons().replace("JDTDB,", "JDTDB      ")
    assert_near(from_earth(read_data(text)), circling(0)[0], 1e-3, 1e-6)


@pytest.mark.parametrize(
    ("name", "state", "within_m"),
    [
        ("horizons-barycentre.txt", LOW, 1000),
        ("horizons-sigma-csv.txt", [-150e6, 210e6, 90e6, -520, 610, 330], 1),
        ("csv-km.csv", [-150e6, 210e6, 90e6, -520, 610, 330], 1),
        ("oem-metres.oem", FAR, 1),
        ("oem-gmat-ecliptic.oem", WRITTEN[0], 1),
        ("oem-frame-of-date.oem", LOW, 1),
        ("oem-xml.xml", LOW, 1),
        ("opm.opm", LOW, 1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_outside_examples(shared, name, state, within_m):
    assert_near(from_earth(read_file(shared / "cases" / name)), state, within_m, 1e-3)
