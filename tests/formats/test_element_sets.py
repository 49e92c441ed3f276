import json

import pytest
from sgp4.io import fix_checksum

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import open_data, read_data
from tests.formats.examples import OMM, OMM_KEYS, TLE, as_xml, assert_near, from_earth

EPOCH_MJD = 61_100.500_800_756_58
# By Skyfield 1.55: at the epoch, and two days on.
AT_EPOCH = (-3_353_338.17, 5_420_446.40, -2_356_769.93, -4119.762, 245.023, 6455.422)
LATER = (-2784871.88, 5925521.58, -1816734.04, -4084.842, 55.305, 6483.0)
CSV = f"{','.join(OMM_KEYS)}\n{','.join(map(str, OMM_KEYS.values()))}\n"


def changed(old, new):
    name, *lines = TLE.replace(old, new).splitlines()
    return "\n".join([name, *map(fix_checksum, lines), ""])


FORMS = {
    "three lines": TLE,
    "two lines": TLE.partition("\n")[2],
    "numbered name": f"# From a list\n0 {TLE}".replace("\n", "\n\n"),
    "folded spaces": "\n".join(" ".join(line.split()) for line in TLE.splitlines()),
    "no designator": changed("26001A", "      "),
    "OMM": OMM,
    "XML": as_xml(OMM),
    "JSON": json.dumps([OMM_KEYS]),
    "JSON of strings": json.dumps([{k: str(v) for k, v in OMM_KEYS.items()} | {"TLE_LINE1": TLE}]),
    "CSV": CSV,
    "CSV with semicolons": CSV.replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_agrees_with_skyfield(form):
    source = open_data(FORMS[form])
    first, later = source.reading(), source.reading(at_mjd=EPOCH_MJD + 2)
    assert first.snapshot.mjd == pytest.approx(EPOCH_MJD, abs=1e-10)
    assert_near(from_earth(first), AT_EPOCH, 0.2, 1e-3)
    assert_near(from_earth(later), LATER, 0.5, 1e-3)
    assert first.snapshot.vessel.name == ("90001" if form == "two lines" else "TESTSAT")
    assert ["about 1 km off" in note for note in first.notes] == [True]
    assert "up to 7 km now, 2d 00h from it" in later.notes[0]


def test_a_list_is_sorted_by_object_and_epoch():
    other = changed("90001", "90002").replace(" 270.0000", " 720.0000")
    source = open_data(TLE + changed("26060.5", "26064.5") + other)
    assert source.vessel_names == ("TESTSAT (90001)", "TESTSAT (90002)")
    assert source.reading().snapshot.mjd == pytest.approx(EPOCH_MJD + 4, abs=1e-8)
    assert_near(from_earth(source.reading("90001", EPOCH_MJD)), AT_EPOCH, 0.2, 1e-3)
    assert source.reading("90002").snapshot.vessel.name == "TESTSAT (90002)"


def test_a_wrong_checksum_is_noted():
    assert "checksum of line 3" in read_data(TLE.replace("51.64", "51.65")).notes[1]


def test_the_path_for_plots():
    track = read_data(TLE).recorded.track(EPOCH_MJD, 0.0, 1e9)
    assert track.end_s == pytest.approx(30 * 86_400, abs=100)
    assert_near(track.state(2 * 86_400.0), LATER, 50, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TLE.rpartition("2 9")[0], "line 2: .*cut short"),
        (TLE[:-12], "line 3: .*not the second line"),
        (TLE.replace("2 90001", "2 90002"), "different objects"),
        (changed("-3 0 ", "-3 4 "), "SGP4-XP"),
        (changed("15.50000000", "19.50000000"), "line 2: SGP4 gives no state"),
        (OMM + "MEAN_ELEMENT_THEORY = DSST\n", "line 13: MEAN_ELEMENT_THEORY 'DSST'"),
        (OMM.replace("0.0005", "1.5"), "ECCENTRICITY '1.5'"),
        (OMM.replace("BSTAR", "BTERM"), "has no BSTAR"),
        (OMM.partition("18\nMEAN_MOTION_DOT")[0], "cut short"),
        (json.dumps([OMM_KEYS])[:-5], "JSON is damaged"),
        (CSV.rpartition(",")[0], "line 2: The row has 10 cells"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_elements_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=words):
        read_data(text)


def test_old_elements_are_refused():
    with pytest.raises(InputError, match=r"more than 30 days from the elements' epoch.*2026-03-01"):
        read_data(TLE, at_mjd=EPOCH_MJD + 31)


def test_a_prediction_with_j2_follows_sgp4(cli, tmp_path):
    (tmp_path / "sets").write_text(TLE)
    run = cli("predict", tmp_path / "sets", "--j2", "--range", "90m", "--json")
    assert 0 < run.json["end"]["from_recorded_m"] < 2000
