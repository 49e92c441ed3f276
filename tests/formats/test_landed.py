import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data, read_file
from lagrange_tui.formats.snapshot_writer import snapshot_text
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.placement import with_vessel_at
from lagrange_tui.physics.prediction import predict
from tests.formats.examples import LOW, SCENARIO, assert_near

ON_THE_MOON = SCENARIO.replace("Ship Swift", "Ship Rover")
BODIES = st.sampled_from([Body.EARTH, Body.MOON])


def landed(body, lines):
    return ON_THE_MOON.replace("Landed Moon\n  POS -33.4 41.1", f"Landed {body}\n  {lines}")


def place_deg(landing):
    return np.degrees([landing.latitude_rad, landing.longitude_rad])


def test_the_state_is_the_one_that_orbiter_gives():
    """Orbiter 2024 recorded this for a glider on a pad at Brighton Beach, 2.55 m up."""
    text = landed("Moon", "POS -33.4375 41.1315933").replace("51982.029", "61420.250005787035")
    snapshot = read_data(text).snapshot
    recorded = (-1_274_817.898, 222_417.391, 1_160_182.187, -0.526357, -3.443381, 0.081761)
    assert_near((snapshot.vessel.state - snapshot.moon).array, recorded, 3.0, 1e-3)
    assert str(snapshot.vessel.landing) == "on the Moon at Brighton Beach (41.13° N, 33.44° W)"


@pytest.mark.parametrize(
    ("name", "body", "base", "degrees"),
    [
        ("landed-cape.txt", "earth", "Cape Canaveral", (28.59677, -80.68247)),  # the runway
        ("landed-moon.txt", "moon", "Brighton Beach", (41.1316, -33.4375)),
    ],
)
def test_the_live_script_s_snapshots(shared, name, body, base, degrees):
    snapshot = read_file(shared / "orbiter" / "snapshots" / name).snapshot
    landing, from_body = snapshot.vessel.landing, snapshot.vessel.state - getattr(snapshot, body)
    assert (landing.body, landing.base) == (body, base)
    assert place_deg(landing) == pytest.approx(degrees, abs=1e-3)
    assert_near(landing.from_body(snapshot.mjd), from_body.array, 1e-3, 1e-3)


@given(BODIES, st.floats(-89, 89), st.floats(-179, 179), st.floats(20_000, 70_000))
def test_a_place_survives_a_snapshot(body, latitude_deg, longitude_deg, mjd):
    text = landed(body.label, f"POS {longitude_deg:.9f} {latitude_deg:.9f}")
    snapshot = read_data(text.replace("51982.029", repr(mjd))).snapshot
    landing = read_data(snapshot_text(snapshot)).snapshot.vessel.landing
    assert landing.body is body
    assert place_deg(landing) == pytest.approx((latitude_deg, longitude_deg), abs=1e-6)


@given(BODIES, st.floats(-1.5, 1.5), st.floats(-3, 3), st.floats(20_000, 70_000))
def test_the_ground_moves_at_its_velocity(body, latitude_rad, longitude_rad, mjd):
    landing = Landing(body, latitude_rad, longitude_rad)
    before, now, after = (landing.from_body(mjd + t / 86_400) for t in (-10, 0, 10))
    assert math.dist((after - before)[:3] / 20, now[3:]) < 1e-3


def test_a_stock_base_alone():
    reading = read_data(landed("Earth", "BASE habana:3"))
    assert reading.snapshot.vessel.landing.base == "Habana"
    assert place_deg(reading.snapshot.vessel.landing) == pytest.approx((23.0, -82.4))
    assert "centre of habana" in " ".join(reading.notes)


@pytest.mark.parametrize(
    ("base", "degrees"), [("Habana", (1, 2)), ("New Field", (-30, -170)), ("Old Field", (5, 6))]
)
def test_a_base_of_the_pilot_s_own_orbiter(small_orbiter, tmp_path, base, degrees):
    folder = small_orbiter / "Config" / "Earth" / "More bases"
    folder.mkdir(parents=True)
    (folder / "a.cfg").write_text("Name = Habana\nLocation = 2 1\n")
    (folder / "b.CFG").write_text("BASE-V2.0\nName = New Field ; ours\nLocation = +190 -30\n")
    (folder / "broken.cfg").write_text("Location = here\n")
    with (small_orbiter / "Config" / "Earth.cfg").open("a") as config:
        config.write("\nBEGIN_SURFBASE\nDIR Earth\\More bases\nOld Field: 6 5\nEND_SURFBASE\n")
    for path, orbiter in ((tmp_path / "a.scn", small_orbiter), (small_orbiter / "a.scn", None)):
        path.write_text(landed("Earth", f"BASE {base}:1"))
        landing = read_file(path, orbiter=orbiter).snapshot.vessel.landing
        assert place_deg(landing) == pytest.approx(degrees)


def test_a_payload_is_landed_with_its_carrier():
    source = read_data(ON_THE_MOON.replace("0:0,Ferry", "0:0,Rover")).source
    landings = [source.reading(name).snapshot.vessel.landing for name in ("Crate", "Rover")]
    assert landings[0] == landings[1] is not None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (landed("Earth", "BASE Atlantis:1"), "line 45: .*'Atlantis', whose place is not known"),
        (landed("Earth", "HEADING 90"), "no POS or BASE"),
        (landed("Earth", "POS 10 95"), "beyond a pole"),
        (landed("Mars", "BASE Olympus:1"), "Rover is at Mars"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_a_place_that_cannot_be_used_lists_the_other_vessels(text, words):
    with pytest.raises(InputError, match=f"{words}.*Station, Swift"):
        read_data(text)


@pytest.mark.parametrize("command", ["predict", "solve", "fly"])
def test_commands_say_that_it_is_landed(cli, tmp_path, command):
    (tmp_path / "a.scn").write_text(ON_THE_MOON)
    run = cli(command, tmp_path / "a.scn")
    assert run.code == 2
    assert "Rover is landed on the Moon at Brighton Beach" in run.err
    assert "(--vessel): Station, Swift, Crate, Ferry." in run.err


def test_it_is_predicted_once_it_is_put_in_orbit():
    snapshot = read_data(ON_THE_MOON).snapshot
    with pytest.raises(InputError, match="Rover is landed"):
        predict(snapshot)
    assert predict(with_vessel_at(snapshot, LOW)).live.impact is None
