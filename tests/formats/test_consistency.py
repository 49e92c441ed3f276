import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.orbiter_elements import state_from_elements
from lagrange_tui.formats.reader import open_file, read_data
from lagrange_tui.formats.tables.consistency import checked
from lagrange_tui.physics.bodies import DE421_GM
from tests.formats import examples
from tests.formats.examples import OEM, OPM, START_MJD, assert_near, circling, from_earth

pytestmark = pytest.mark.filterwarnings("error")

TIMES_S = np.arange(24) * 600.0


def csv_of(states, times_s=TIMES_S):
    rows = np.column_stack([START_MJD + times_s / 86_400, states]).tolist()
    lines = (",".join(map(repr, row)) for row in rows)
    return "\n".join(["mjd_tdb,x_m,y_m,z_m,vx_m_s,vy_m_s,vz_m_s", *lines, ""])


def oem_of(states):
    head = OEM[: OEM.index("2023-02-25T")].replace("ICRF", "ECLIPJ2000")
    return head + "".join(
        f"2023-02-25T{time_s // 3600:02.0f}:{time_s // 60 % 60:02.0f}:00"
        f" {' '.join(f'{value:.12e}' for value in state)}\n"
        for time_s, state in zip(TIMES_S, states / 1e3, strict=True)
    )


def horizons_of(states):
    head = examples.horizons(frame="Ecliptic of J2000.0").partition("$$SOE")[0]
    rows = (
        f"{2_460_000.5 + time_s / 86_400:.9f},A.D.,0,{','.join(map(repr, state))},0,0,0,0,\n"
        for time_s, state in zip(TIMES_S, (states / 1e3).tolist(), strict=True)
    )
    return f"{head}$$SOE\n{''.join(rows)}$$EOE\n"


def spk_of(states):
    times_s = examples.seconds_of(START_MJD) + TIMES_S
    words = [*states.ravel() / 1e3, *times_s, 3, len(times_s)]
    return examples.spk((-99, 399, 17, 13, START_MJD, START_MJD + TIMES_S[-1] / 86_400, words))


every_format = pytest.mark.parametrize(
    "table_of",
    [csv_of, oem_of, lambda states: examples.as_xml(oem_of(states)), horizons_of, spk_of],
    ids=["CSV", "OEM", "XML", "Horizons", "SPK"],
)


def read_at(table, time_s):
    reading = read_data(table, at_mjd=START_MJD + time_s / 86_400)
    assert_near(from_earth(reading), circling(time_s)[0], 0.5, 1e-3)
    return " ".join(reading.notes)


@every_format
@pytest.mark.parametrize(
    ("length", "speed", "words"),
    [
        (1, 1, "^$"),
        (1e3, 1e3, "positions are in m, not km, and its velocities are in m/s"),
        (1, 1e-3, "^Its velocities are in km/s, not m/s"),
        (1e-3, 1e-3, "positions are in km, not m"),
        (1, 86_400, "a day"),
    ],
)
def test_wrong_units_are_found_by_gravity(table_of, length, speed, words):
    table = table_of(circling(TIMES_S) * np.repeat([length, speed], 3))
    assert re.search(words, read_at(table, 3000.0))


@every_format
@pytest.mark.parametrize(
    "spoil",
    [
        lambda states: np.roll(states, 1, axis=1),
        lambda states: states[:, [0, 1, 2, 4, 3, 5]],
        lambda states: states * [1, 1, 1, -1, -1, -1],
        lambda states: states * [1, 1, 1, 3.28, 3.28, 3.28],
    ],
    ids=["slipped", "swapped", "reversed", "feet"],
)
def test_a_table_at_odds_with_itself_is_refused(table_of, spoil):
    with pytest.raises(InputError, match="positions and velocities disagree"):
        read_data(table_of(spoil(circling(TIMES_S))))


@every_format
@pytest.mark.parametrize("row", [0, 7, 23])
@pytest.mark.parametrize(("column", "error"), [(1, 1e8), (1, 10e3), (5, 1e4), (5, 100)])
def test_a_stray_row_is_left_out(table_of, row, column, error):
    states = circling(TIMES_S)
    states[row, column] += error
    notes = read_at(table_of(states), min(max(TIMES_S[row], 600), 13_200))
    assert re.search(r"left out: (line \d+|MJD [\d.]+)\.( |$)", notes)


def test_the_note_and_the_refusal_name_the_stray_line():
    states = circling(TIMES_S)
    states[-1, 5] += 300
    assert "left out: line 25." in read_at(csv_of(states), 0.0)
    with pytest.raises(InputError, match=r"outside the table.*left out: line 25"):
        read_at(csv_of(states), TIMES_S[-1])


def test_rows_that_change_their_units_are_left_out():
    states = circling(TIMES_S)
    states[16:, 3:] /= 1e3
    assert read_data(csv_of(states)).recorded.segments[0].lines.tolist() == list(range(2, 18))


def test_a_jump_is_noted_and_not_bridged():
    states = circling(TIMES_S)
    states[12:, 0] += 500e3
    assert re.search(r"jumps by (499|500)\.\d km after line 13", read_at(csv_of(states), 3000.0))
    with pytest.raises(InputError, match="do not follow the path"):
        read_at(csv_of(states), 6900.0)


@pytest.mark.parametrize("text", [oem_of(circling(TIMES_S)), csv_of(circling(TIMES_S)), OPM])
def test_a_file_cut_anywhere_in_its_last_line_is_right_or_refused(text):
    at_mjd = None if text is OPM else START_MJD + TIMES_S[-1] / 86_400
    whole = from_earth(read_data(text, at_mjd=at_mjd))
    assert (from_earth(read_data(text[:-1], at_mjd=at_mjd)) == whole).all()
    for length in range(text.rindex("\n", 0, -1) + 2, len(text)):
        try:
            reading = read_data(text[:length], at_mjd=at_mjd)
        except InputError:
            continue
        assert_near(from_earth(reading), whole, 1e-3, 1e-4)


@settings(max_examples=100)
@given(st.floats(6.6e6, 5e7), st.floats(0, 0.9), st.floats(0, 360), st.floats(0, 5.5))
def test_no_orbit_is_doubted_however_it_is_sampled(periapsis_m, e, longitude_deg, log_step_s):
    times_s = np.arange(12) * 10**log_step_s
    elements = (periapsis_m / (1 - e) if e < 0.7 else 6.6e6 / (1 - e), e, 30, 40, 50, longitude_deg)
    states = [
        state_from_elements((*elements, 0.0), DE421_GM["Earth"], time_s / 86_400).array
        for time_s in times_s
    ]
    assert read_data(csv_of(np.array(states), times_s), at_mjd=START_MJD).notes == ()


@given(st.floats(1, 13_700), st.floats(0.1, 3000), st.floats(1, 3000))
def test_no_burn_is_doubted(ignition_s, duration_s, dv_m_s):
    burnt_s = np.clip(TIMES_S - ignition_s, 0, duration_s)
    speeds_m_s = dv_m_s * burnt_s / duration_s
    gains_m = speeds_m_s * (np.maximum(TIMES_S - ignition_s, 0) - burnt_s / 2)
    states = (
        circling(TIMES_S) + np.outer(gains_m, np.eye(6)[2]) + np.outer(speeds_m_s, np.eye(6)[5])
    )
    is_at_an_end = ignition_s + duration_s / 2 < 60 or ignition_s > 13_700  # no row confirms it
    assert is_at_an_end or not read_data(csv_of(states), at_mjd=START_MJD + 1 / 24).notes


@pytest.mark.parametrize(
    "name", ["oem/artemis1_orion_asflown.oem", "horizons/jwst_sun_icrf_kms_csv_lt.txt"]
)
@pytest.mark.parametrize("stride", [1, 2, 7, 30, 180])
def test_real_flights_keep_every_row(shared, name, stride):
    whole = open_file(shared / "outside" / name).reading().recorded.segments[0]
    rows = np.arange(0, len(whole.mjds), stride)
    (kept,), notes = checked(whole.part(rows), None)
    assert len(kept.mjds) == len(rows) > 5
    assert all("jumps" in note for note in notes)
