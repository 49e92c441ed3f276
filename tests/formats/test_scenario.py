import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lagrange_tui.errors import InputError
from lagrange_tui.formats.orbiter_elements import state_from_elements
from lagrange_tui.formats.reader import open_data, read_data, read_file
from lagrange_tui.formats.reading import UnusableVesselError
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.snapshot import Propulsion
from lagrange_tui.physics.timescales import present_mjd
from tests.formats.examples import SCENARIO, from_earth

EARTH_GM = 3.986004399688712e14


def test_the_focus_vessel_on_right_handed_axes():
    reading = read_data(SCENARIO)
    assert reading.snapshot.mjd == 51982.029
    assert from_earth(reading) == pytest.approx(
        [7000000.5, -2000.75, 1000.25, 1.5, 7500.5, -20.5], abs=1e-4
    )
    assert reading.snapshot.vessel.propulsion == Propulsion(18_220, 320e3, 40e3, 6450)
    assert [vessel.name for vessel in reading.snapshot.others] == ["Station", "Crate", "Ferry"]
    assert "DE421" in reading.notes[0]


def test_elements_give_the_state_that_orbiter_does():
    state = from_earth(read_data(SCENARIO, vessel="Station"))
    assert state[:3] == pytest.approx([2132259.56, -2113389.50, 6024202.51], abs=0.02)
    assert state[3:] == pytest.approx([7162.047, -610.256, -2754.791], abs=1e-3)


@given(
    st.one_of(st.floats(0, 0.95), st.floats(1.05, 5)),
    st.lists(st.floats(-720, 720), min_size=4, max_size=4),
)
def test_elements_move_as_an_integration_does(e, angles_deg):
    elements = [7e6 / (1 - e), e, *angles_deg, 51_000.0]
    start, end = (state_from_elements(elements, EARTH_GM, 51_000 + d).array for d in (0, 1 / 128))

    def rates(_, state):
        return [*state[3:], *(-EARTH_GM * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    flown = solve_ivp(rates, (0, 675), start, "DOP853", rtol=1e-12, atol=1e-6).y[:, -1]
    assert math.dist(flown[:3], end[:3]) < 0.01


def test_the_later_kind_of_state_wins():
    both = SCENARIO.replace("51544.5\n", "51544.5\n RPOS 8e6 0 0\n RVEL 0 0 7e3\n")
    assert from_earth(read_data(both, vessel="Station"))[0] == pytest.approx(8e6)
    both = SCENARIO.replace("  ELEMENTS", " RPOS 8e6 0 0\n RVEL 0 0 7e3\n ELEMENTS")
    assert from_earth(read_data(both, vessel="Station"))[0] == pytest.approx(2132259.56)


def test_docked_and_attached_vessels_take_their_mates_state():
    source = open_data(SCENARIO)
    station, ferry, crate = (source.reading(name) for name in ("Station", "Ferry", "Crate"))
    assert (
        ferry.snapshot.vessel.state == crate.snapshot.vessel.state == station.snapshot.vessel.state
    )
    assert ferry.snapshot.vessel.propulsion == Propulsion(650, 30e3, 50e3, 150)
    assert "takes that of Ferry" in " ".join(crate.notes)


def test_a_docked_stack_is_weighed_where_every_class_is_known():
    assert "mass of Station is not known" in read_data(SCENARIO, vessel="Ferry").notes[-1]
    stacked = SCENARIO.replace("0:1,Station", "0:1,Station 1:0,Swift")
    assert read_data(stacked).snapshot.vessel.propulsion.mass_kg == 18_220
    source = open_data(stacked.replace("ProjectAlpha_ISS", "ShuttleA"))
    mass_kg = 18_220 + 650 + 13_000
    swift, ferry = source.reading("Swift"), source.reading("Ferry")
    assert swift.snapshot.vessel.propulsion == Propulsion(mass_kg, 320e3, 40e3, 6450)
    assert ferry.snapshot.vessel.propulsion == Propulsion(mass_kg, 30e3, 50e3, 150)
    assert "all 3 vessels, 31,870 kg" in " ".join(swift.notes)


def test_lagrange_mfds_saved_plan():
    reading = read_data(SCENARIO)
    assert reading.plan.burns == (Burn(51982.1, 3100, -2.5, 10),)
    assert (reading.target, reading.is_plan_armed) == ("SEL2", True)
    assert reading.source.reading("Station").plan is None
    assert not read_data(SCENARIO.replace("PLAN 1", "PLAN 0")).is_plan_armed
    assert read_data(SCENARIO.replace("PLAN 1", "PLAN nan")).plan is None


@pytest.mark.parametrize(
    "text",
    [
        SCENARIO.replace("\n  ", "\n").replace("\n", "\r\n"),
        SCENARIO.replace(" ", "\t").replace("Sun\tEarth\t", "Sun Earth "),
        re.sub(r"(?<=\d)\.(?=\d)", ",", SCENARIO),
        re.sub(r"\b[A-Z_]{3,}\b(?!-)", lambda word: word[0].lower(), SCENARIO.replace("_ISS", "_")),
    ],
    ids=["unindented", "tabs", "decimal commas", "lower case"],
)
def test_as_people_save_it(text):
    saved, clean = read_data(text), read_data(SCENARIO)
    assert (saved.snapshot.vessel, saved.plan) == (clean.snapshot.vessel, clean.plan)
    assert saved.snapshot.others[0].state == clean.snapshot.others[0].state


@pytest.mark.parametrize(
    ("date", "mjd"), [("JD 2451982.5", 51982.0), ("JE 2001", 51909.75), ("MJD", None)]
)
def test_dates(date, mjd):
    reading = read_data(SCENARIO.replace("MJD 51982.029", date))
    assert reading.snapshot.mjd == pytest.approx(mjd or present_mjd(), abs=0.01)
    assert ("no date" in " ".join(reading.notes)) == (mjd is None)


def test_a_bad_focus_falls_to_the_first_vessel():
    reading = read_data(SCENARIO.replace("Ship Swift", "Ship Ghost"))
    assert reading.snapshot.vessel.name == "Station"
    assert "Ghost, is not in the scenario" in " ".join(reading.notes)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Ship Swift", "Ship Probe", "line 48: Probe is at Mars"),
        ("RPOS 7000000.5", "RPOS nan", "line 29: Swift has RPOS 'nan"),
        ("RPOS 7000000.5", "RPOS 7000.5", "Swift is inside Earth"),
        ("  RVEL 1.5", "  XVEL 1.5", "Swift has RPOS but no RVEL"),
    ],
)
def test_an_unusable_vessel_lists_the_others(old, new, words):
    with pytest.raises(UnusableVesselError, match=f"{words}.*Station, .*Crate, Ferry"):
        read_data(SCENARIO.replace(old, new))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SCENARIO[:-30], "stops before END_SHIPS"),
        (SCENARIO.replace("51982.029", "500000"), "line 6: .*1000 to 3000"),
        (SCENARIO.replace("51982.029", "2451982.5"), "line 6: .*Julian Date"),
        (SCENARIO.replace("51982.029", "soon"), "line 6: The date cannot be"),
        (SCENARIO.replace("END_SHIPS", "a\nEND\n" * 10_000), "more than 10,000 vessels"),
    ],
    ids=["cut", "far date", "JD", "bad date", "too many"],
)
def test_bad_scenarios(text, words):
    with pytest.raises(InputError, match=words):
        read_data(text)


def test_mirs_elements_reach_its_position_in_another_stock_scenario(shared):
    folder = shared / "outside" / "scenarios"
    saved = read_file(folder / "mir_rpos_check.scn", vessel="Mir")
    text = (folder / "docked_elements.scn").read_text(encoding="utf-8")
    carried = read_data(text.replace("MJD 51982.029", f"MJD {saved.snapshot.mjd}"), vessel="Mir")
    assert math.dist(from_earth(saved)[:3], from_earth(carried)[:3]) < 0.5


@pytest.mark.parametrize(
    ("line", "is_running"),
    [
        ("THLEVEL 0:0.0 1:0.4", True),
        ("ENGINE_MAIN -0.5", True),
        ("ENGINE_HOVR 1", True),
        ("THLEVEL 0:0.000 1:0", False),
    ],
)
def test_an_engine_running_anywhere_in_the_stack_is_noted(line, is_running):
    source = open_data(SCENARIO.replace("FUEL 0.2", f"FUEL 0.2\n  {line}"))
    notes = {name: " ".join(source.reading(name).notes) for name in source.vessel_names}
    noted = [name for name in notes if "Ferry has an engine running" in notes[name]]
    assert noted == ["Station", "Ferry"] * is_running
