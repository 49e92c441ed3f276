import numpy as np
import pytest

from lagrange_tui import elements
from lagrange_tui.elements.query.asking import ask

NOW_MJD = 61_300.25  # 2026-09-17


@pytest.fixture(autouse=True)
def _fixed_present(monkeypatch):
    monkeypatch.setattr("lagrange_tui.elements.query.times.present_mjd", lambda: NOW_MJD)


def answer(text, **options):
    return ask(text, **options).to_json(True)


@pytest.mark.parametrize(
    ("text", "w_m2"),
    [("insolation 65N june 21", 477.9), ("insolation 65N june solstice 125 ka", 537.76)],
)
def test_a_day_or_a_solstice_is_the_season_of_insolation(text, w_m2):
    assert answer(text)["value"] == pytest.approx(w_m2, abs=0.05)


@pytest.mark.parametrize(
    ("ordinary", "exact"),
    [
        ("insolation on the 21st of June at 65 north", "insolation 65N 2026-06-21"),
        ("insolation june 21 ka", "insolation season 90 -21"),
        ("insolation june 21 125 ka", "insolation season 90.4 -125"),
        ("insolation june 2026", "insolation season 90 2026"),
        ("insolation 65S summer 125 ka", "insolation 65S season 270 -125"),
        ("insolation 30S winter solstice -5", "insolation 30S season 90 -5"),
        ("insolation at the north pole in 10,000 years", "insolation 90N june t=10.0267097878"),
        ("What was the obliquity 21,000 years ago?", "obliquity -21"),
        ("Earth's tilt at the last glacial maximum", "obliquity -21"),
        ("obliquity 6 thousand years before present", "obliquity -6.05"),
        ("current obliquity", "obliquity MJD 61300.25"),
        ("ecc a million years ago", "ecc -1000"),
        ("ecc over the last 800 kyr", "ecc -800..0"),
        ("ecc for the next million years", "ecc 0..+1000"),
        ("ecc between 800 and 100 ka", "ecc -800..-100"),
        ("sun tomorrow", "sun MJD 61301.25"),
        ("sun 10 years ago", "sun MJD 57647.75"),
        ("sun june 21 12:00", "sun 2026-06-21 12:00"),
        ("sun june 2027", "sun 2027-06-01"),
        ("when is the next solstice", "december solstice 2026"),
        ("summer solstice next year", "june solstice 2027"),
    ],
)
def test_an_ordinary_phrase_means_what_a_person_means(ordinary, exact):
    assert answer(ordinary)["value"] == pytest.approx(answer(exact)["value"], rel=1e-9)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("insolation june 21", "a day of this year. For thousands of years ago, write 21 ka"),
        ("insolation june 125", "125 kyr after J2000. For the past, write 125 ka"),
        ("obliquity 21 kyr", "For the past, write 21 kyr ago"),
        ("summer solstice", "the north's"),
        ("sun june 2027", "first of that month"),
    ],
)
def test_an_ambiguous_query_says_how_it_was_taken(text, note):
    assert note in " ".join(answer(text)["notes"])


@pytest.mark.parametrize("text", ["obliquity -21", "obliquity +21k", "obliquity 21 ka", "eccD(21)"])
def test_a_plain_one_needs_no_note(text):
    assert answer(text)["notes"] == []


@pytest.mark.parametrize("gap", [0.0, 3e-5])
def test_data_that_is_mixed_or_idle_is_noted(tmp_path, gap):
    times_kyr = np.arange(0.0, -30, -1)
    np.savetxt(tmp_path / "e.dat", np.column_stack([times_kyr, elements.eccD(times_kyr) + gap]))
    data = elements.load_data(tmp_path / "e.dat")
    mixed = "Two solutions are mixed. The eccentricity of e.dat is up to 3e-05 from La93's"
    assert [n.startswith(mixed) for n in answer("eccD(-21)", data=data)["notes"]] == [True] * (
        gap > 0
    )
    for text in ("epsD(-21)", "eccA(-21)", "ecc -21 la2004", "seasons 2027"):
        assert answer(text, data=data)["notes"][-1] == "Loaded, but not used in this answer: e.dat."
