from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.elements.query.times import parse_when
from lagrange_tui.elements.spans import mjd_of_kyr
from lagrange_tui.errors import InputError
from lagrange_tui.formats.dates import describe_mjd, parse_moment_mjd
from lagrange_tui.physics.calendars import format_civil
from lagrange_tui.physics.timescales import mjd_of
from tests.formats.examples import OEM, horizons

MJD = 61_134.25  # 2026-04-04 06:00
# How far each form's scale runs behind TDB. On this day TT does so by 1.66 ms.
FORMS = {
    "61134.25": 0.0,
    "61134,25": 0.0,
    "MJD 61134.25": 0.0,
    "Date MJD 61134.25": 0.0,
    "2461134.75": 0.0,
    "JD 2461134.75": 0.0,
    "JD 2461134.75000 TDB": 0.0,
    "JE 2026.255304585900": 0.0,
    "MJD 61134.250000 (2026-04-04 06:00 TDB)": 0.0,
    "61134.2500 (04-04 06:00)": 0.0,
    "2026-Apr-04 06:00": 0.0,
    "A.D. 2026-Apr-04 06:00:00.0000": 0.0,
    "2461134.750000000 = A.D. 2026-Apr-04 06:00:00.0000 TDB": 0.0,
    "2461134.750000000, A.D. 2026-Apr-04 06:00:00.0000,": 0.0,
    "2461134.750000000 = A.D. 2026-Apr-04 06:00:00.0000 UT": 69.1857,
    "2026-094T06:00": 69.1857,
    "2026-094T06:00:00.000Z": 69.1857,
    "2026-04-04T06": 69.1857,
    "2026-04-04T060000": 69.1857,
    "2026-04-04 08:00+02:00": 69.1857,
    "2026‑04‑04\xa006:00": 69.1857,
    "04 Apr 2026 06:00:00.000": 69.1857,
    "April 4th, 2026 6am": 69.1857,
    "2026-04-04 06:00:00 UTC = JD 2461134.75080 TDB, t = 0.026255 kyr": 69.1857,
    "2026-04-04T06:00 GPS": 51.1857,
    "2026-04-04T06:00 TAI": 32.1857,
    "2026-04-04T06:00 TT": 0.0017,
}


@pytest.mark.parametrize("text", FORMS)
def test_each_form_is_the_same_time_in_flight_and_in_elements(text):
    assert (parse_moment_mjd(text) - MJD) * 86_400 == pytest.approx(FORMS[text], abs=1e-4)
    in_elements = mjd_of_kyr(parse_when(text, "elements", None).t_kyr)
    assert (in_elements - MJD) * 86_400 == pytest.approx(FORMS[text], abs=1e-4)


@given(st.floats(-300_000, 400_000))
def test_what_is_printed_is_read_back(mjd):
    assert abs(parse_moment_mjd(describe_mjd(mjd)) - mjd) < 1e-6
    if mjd > -100_000:  # before 1582, Elements says that its calendar is Julian
        assert abs(parse_moment_mjd(format_civil(mjd)) - mjd) * 86_400 < 0.51


@given(st.datetimes(datetime(100, 1, 1)), st.sampled_from(["T", " "]))
def test_iso_dates_are_gregorian_in_any_year(moment, mark):
    assert abs(parse_moment_mjd(f"{moment.isoformat(mark)} TDB") - mjd_of(moment)) < 1e-9


def test_horizons_counts_by_the_julian_calendar_before_1582():
    assert parse_moment_mjd("A.D. 1582-Oct-04 00:00") == parse_moment_mjd("1582-10-14 TDB")


def test_a_leap_second_lies_between_its_neighbours():
    texts = ("2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00")
    before, leap, after = (parse_moment_mjd(text) * 86_400 for text in texts)
    assert (leap - before, after - leap) == pytest.approx((1.0, 1.0), abs=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("04/05/2026", "order of day and month"),
        ("2026-366T00:00", "no day 366"),
        ("2026-Feb-30", "no day 30"),
        ("2026-04-04 25:00", "time of day"),
        ("MJD 2461134.75", "Julian Date.*Write 61134.25"),
        ("1e30", "years 1 to 9999"),
        ("soon", "--at cannot be 'soon'"),
    ],
)
def test_what_is_no_date_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_moment_mjd(text, "--at")


@given(st.text("0123456789-:. TJDM=(+e", max_size=30) | st.text(max_size=20))
def test_any_text_is_a_date_or_is_refused(text):
    try:
        mjd = parse_moment_mjd(text)
    except InputError:
        return
    assert -678_576 < mjd < 2_973_485


@pytest.mark.parametrize(
    ("table", "at", "late_s", "is_noted"),
    [
        (horizons(), "2023-Feb-25 01:00", 0.0, False),
        (horizons().replace("TDB", "UT "), "2023-Feb-25 01:00", 69.185, False),
        (OEM, "2023-056T01:00", 0.0, False),
        (OEM, "2023-02-25T01:00", 69.185, True),
    ],
    ids=["Horizons", "Horizons in UT", "day of the year", "ISO"],
)
def test_a_date_copied_from_a_table(cli, tmp_path, table, at, late_s, is_noted):
    (tmp_path / "table").write_text(table)
    run = cli("predict", tmp_path / "table", "--at", at, "--range", "1m", "--json")
    assert (run.json["snapshot_mjd"] - 60_000) * 86_400 == pytest.approx(3600 + late_s, abs=1e-3)
    assert ("taken as UTC, but the file's times are TDB" in run.err) == is_noted
