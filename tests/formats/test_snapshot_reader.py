import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data, read_file
from lagrange_tui.formats.reading import MOST_VESSELS, UnusableVesselError
from lagrange_tui.formats.snapshot_writer import snapshot_text
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.landing import Landing
from lagrange_tui.physics.snapshot import State, Vessel
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from tests.formats.examples import GLIDER, PLAIN, SIGNED

MANUAL = read_data(PLAIN).snapshot
NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")
BLOCKS = PLAIN.strip().split("\n\n")
EARLIER = PLAIN.replace("51987.250220876", "51987.2501")


def each_number(change, text=PLAIN):
    return NUMBER.sub(lambda match: change(match[0]), text)


def each_row(separator, text=PLAIN):
    return re.sub(r"(?<=\d) (?=-?\d)", separator, text)


def commas(text=PLAIN):
    return each_number(lambda number: number.replace(".", ","), text)


def excel_rows(text, separator=","):
    """As after Text to Columns: every word in a cell, and every row as wide as the widest."""
    rows = [line.split() for line in text.split("\n")]
    return "\r\n".join(separator.join(row + [""] * (8 - len(row))) for row in rows)


SAVED = {
    "signed": SIGNED,
    "tabs": each_row("\t"),
    "commas": each_row(","),
    "semicolons and decimal commas": commas(each_row(";")),
    "decimal commas": commas(),
    "quoted decimal commas": each_number(lambda n: f'"{n.replace(".", ",")}"', each_row(",")),
    "thousands": each_number(lambda n: f"{float(n):,}", each_row("\t")),
    "Fortran": each_number(lambda n: f"{float(n):.16E}".replace("E", "D")),
    "Unicode minus": PLAIN.replace("-", "−"),
    "autocorrected dashes": PLAIN.replace("--", "–"),
    "non-breaking spaces": PLAIN.replace(" ", "\xa0"),
    "upper case": PLAIN.upper(),
    "another order": "\n\n".join(reversed(BLOCKS)) + "\n",
    "short headings": PLAIN.replace("-- State vectors of the ", "").replace("-- ", ""),
    "one line each": re.sub(r"-- (?:State.* )?(\w+)\n(.*)\n(.*)", r"\1: \2 \3", PLAIN),
    "MJD as an assignment": PLAIN.replace("-- MJD\n", "MJD = "),
    "labelled rows": re.sub(
        r"(?m)^(.* .* .*\d)\n(.*\d)$", r"x y z\nposition \1\nvelocity \2", PLAIN
    ),
    "a title": "Earth to Moon, attempt 2\n2001-03-19 06:00\n\n" + PLAIN,
    "remarks": PLAIN.replace("0874\n", "0874 -- metres\n# from run 3\n-- velocity\n")
    + "Saved by me",
    "blank rows": PLAIN.replace("\n", "\n \n,,\n"),
    "no last line end": PLAIN.rstrip(),
    "Excel's columns": excel_rows(PLAIN),
    "Excel's columns, signed": excel_rows(commas(SIGNED), ";"),
    "Excel's quoted lines": re.sub(r"(?m)^.+$", r'"\g<0>"', PLAIN),
    "Excel's formulas": PLAIN.replace("--", "=--"),
    "Excel's errors": re.sub(r"--.*", "#NAME?", PLAIN),
    "Excel's error for one heading": PLAIN.replace("-- MJD", "#NAME?"),
    "bare": " ".join(NUMBER.findall(PLAIN)),
    "bare, with commas": ",".join(NUMBER.findall(PLAIN)),
    "bare, in a column, titled": "2 ships of mine\n" + commas("\n".join(NUMBER.findall(PLAIN))),
    "bare, appended": "\n".join(NUMBER.findall(EARLIER + PLAIN)),
    "appended": EARLIER + EARLIER + PLAIN,
    "appended and signed": GLIDER + SIGNED,
    "appended, mixed": GLIDER + EARLIER + SIGNED + PLAIN,
    "SNAP.csv": each_number(lambda n: f"{float(n):.15f}", each_row(", "))
    .replace("-- MJD", '""--MJD"')
    .replace("-- State vectors of the ", '""-- State vectors of ')
    .replace("Earth\n", 'Earth"\n'),
}


def test_the_manuals_numbers():
    assert MANUAL.mjd == 51987.250220876
    assert MANUAL.earth.position_m == (-149508665534.05, 2635582735.6114, 21269682.320874)
    assert MANUAL.vessel.state.velocity_m_s == (5897.4800025109, -30415.309360392, -3025.5718902154)


def test_the_sample_is_the_manuals_snapshot(shared):
    assert read_file(shared / "reference" / "manual_snapshot.txt").snapshot == MANUAL


@pytest.mark.parametrize("path", sorted(SAMPLES_FOLDER.glob("*.txt")), ids=lambda path: path.name)
def test_samples_are_as_the_writer_makes_them(path):
    reading = read_file(path)
    assert reading.notes == ()
    assert snapshot_text(reading.snapshot) == path.read_text(encoding="utf-8")


@pytest.mark.parametrize("form", SAVED)
def test_as_people_save_it(form):
    reading = read_data(SAVED[form].encode("utf-16"))
    assert (reading.snapshot, reading.notes) == (MANUAL, ())


@pytest.mark.parametrize(
    "text",
    [
        commas(GLIDER),
        excel_rows(GLIDER),
        excel_rows(commas(GLIDER), ";"),
        GLIDER.upper(),
        SIGNED + GLIDER,
    ],
)
def test_sections_survive_too(text):
    saved, clean = read_data(text).snapshot, read_data(GLIDER).snapshot
    assert replace(saved, vessel=clean.vessel) == clean
    assert saved.vessel.propulsion == clean.vessel.propulsion


def test_lost_headings_are_noted():
    reading = read_data(re.sub(r"--.*", "#NAME?", GLIDER))
    assert reading.snapshot.vessel.state == read_data(GLIDER).snapshot.vessel.state
    assert "only the 25 numbers" in reading.notes[0]


@pytest.mark.parametrize("whole", [PLAIN, SIGNED], ids=["plain", "signed"])
def test_the_last_whole_snapshot_counts(whole):
    later = whole.replace("51987.250220876", "51987.2503")
    for length in range(1, later.index("-3025.57") + 7):
        assert read_data(whole + later[:length]).snapshot == MANUAL, later[:length]
    assert "cut short" in read_data(whole + later[:200]).notes[0]


def test_no_part_of_a_signed_file_is_a_state():
    for length in range(len(GLIDER.rstrip())):
        with pytest.raises(InputError):
            read_data(GLIDER[:length])


def test_no_part_of_a_plain_file_is_a_wrong_state():
    for length in range(PLAIN.index("-3025.5718") + len("-3025.5718")):
        with pytest.raises(InputError):
            read_data(PLAIN[:length])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (PLAIN.replace(BLOCKS[2], ""), 16, "without the Moon"),
        (PLAIN.replace("the Moon", "the Mond"), 8, "Moon is missing.*mond"),
        (PLAIN.replace("the Moon", "the Sun"), 12, "Sun is given twice"),
        (PLAIN.replace("2268244892.3456", "nan"), 9, "'nan' is not a finite"),
        (PLAIN.replace("-281.13300397464", "-1.#IND"), 10, "not a finite"),
        (PLAIN.replace("-281.13300397464", "1e999"), 10, "'1e999' is not"),
        (PLAIN.replace("-281.13300397464", "#REF!"), 10, "spreadsheet's error"),
        (PLAIN.replace("2268244892", "22682448g2"), 9, "not a number"),
        (PLAIN.replace(" 2268244892.3456", ""), 9, "Moon has 5 numbers"),
        (PLAIN.replace("-82.8", "1 -82.8"), 10, "Moon has 7 numbers"),
        (PLAIN[:300], 12, "without the Sun and the Vessel"),
        (PLAIN[:-45], 18, "cut short"),
        (" ".join(NUMBER.findall(PLAIN)[1:]), 1, "24 numbers"),
        (SIGNED.replace("version = 1", "version = 2"), 23, "version 2"),
        (GLIDER.replace("mass_kg = 24500.0", "mass_kg = 100"), 28, "fuel"),
        (GLIDER.replace("mass_kg = 24500.0", "mass_kg = heavy"), 28, "'heavy'"),
        (re.sub(r"Earth = .*", "Earth = 398600.4", GLIDER), 34, "Earth cannot have"),
        ("", 1, "empty"),
        ("\nShopping list\n", 2, "no known format"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 35 else "",
)
def test_messages_name_the_file_and_line(text, line, words):
    with pytest.raises(InputError, match=f"^my.txt, line {line}: .*{words}"):
        read_data(text, "my.txt")


def test_what_the_scripts_add():
    sections = (
        "-- Simulation\ntime_s = 12.5\nwarp = 10\nnonspherical_gravity = 1\nj2_radius_m = 6371010\n"
        "-- Body masses\nEarth = 5.973698968e24\nMoon = 7.347664e22\n-- Body GM\nMoon = 4.9e12\n"
        "-- Autopilot\nstate = turn%20left\nvessel = 3\n-- End"
    )
    reading = read_data(SIGNED.replace("-- End", sections).replace("= Vessel", "= Zo%C3%AB"))
    snapshot = reading.snapshot
    assert (snapshot.simulation_time_s, snapshot.warp, snapshot.j2_radius_m) == (12.5, 10, 6371010)
    assert snapshot.nonspherical_gravity is True
    assert snapshot.gm_m3_s2 == {
        "Earth": pytest.approx(3.986004399688712e14, abs=1),
        "Moon": 4.9e12,
    }
    assert snapshot.vessel.name == "Zoë"
    assert reading.sections == {"autopilot": {"state": "turn left", "vessel": "3"}}


def test_a_vessel_without_engines_has_impulses():
    assert read_data(GLIDER.replace("320000.0", "0")).snapshot.vessel.propulsion is None


@given(st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), min_size=1))
def test_any_name_reads_back(name):
    other = Vessel(MANUAL.vessel.state + State((1e3, 0, 0), (0, 0, 0)), name, name)
    snapshot = replace(MANUAL, vessel=replace(MANUAL.vessel, name=name), others=(other,))
    assert read_data(snapshot_text(snapshot)).snapshot == snapshot


def test_a_landed_vessel_can_be_chosen_but_is_no_target():
    flying = Vessel(MANUAL.earth + State((4e7, 0, 0), (0, 3e3, 0)), "Relay")
    landed = Vessel(
        MANUAL.moon + State.from_array(Landing(Body.MOON, 0.1, 0.2).from_body(MANUAL.mjd)), "Rover"
    )
    source = read_data(snapshot_text(replace(MANUAL, others=(landed, flying)))).source
    assert source.reading("relay").snapshot == replace(
        MANUAL, vessel=flying, others=(MANUAL.vessel,)
    )
    assert source.reading("Rover").snapshot.vessel.landing.body == "moon"
    with pytest.raises(UnusableVesselError, match="no vessel named") as refusal:
        source.reading("Ghost")
    assert refusal.value.usable == ("Vessel", "Rover", "Relay")
    with pytest.raises(InputError, match="one instant"):
        source.reading(at_mjd=52_000.0)


def test_the_vessel_count_is_limited():
    with pytest.raises(InputError, match="more than 10,000 vessels"):
        read_data(SIGNED.replace("-- End", "-- Other craft\n" * MOST_VESSELS + "-- End"))


@pytest.mark.parametrize(
    "uranus", ["nan nan nan nan nan nan", "-nan(ind) 1.#INF 0 0 0 0", "2.9e12 0 0 0 9000 0", "1 2"]
)
def test_an_absurd_planet_is_left_out_with_a_note(uranus):
    planets = {"Mars": MANUAL.sun + State((2.3e11, 0.0, 0.0), (0.0, 24e3, 0.0))}
    text = snapshot_text(replace(MANUAL, planets=planets))
    reading = read_data(text.replace("Mars =", f"Uranus = {uranus}\nMars ="))
    assert reading.snapshot.planets == planets
    assert "Uranus" in reading.notes[0]


def test_orbiters_own_snapshot_with_lost_planets_opens(shared):
    reading = read_file(shared / "orbiter" / "snapshots" / "uranus-nan.txt")
    assert set(reading.snapshot.planets) == {"Mercury", "Venus", "Jupiter", "Saturn", "Neptune"}
    assert "Mars, Uranus" in reading.notes[0]
