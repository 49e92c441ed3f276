import erfa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.elements.query.times import parse_when
from lagrange_tui.errors import InputError
from lagrange_tui.physics import calendars

UTC_LAG_DAYS = 69.184 / 86_400


def when(text, bare="elements"):
    return parse_when(text, bare, 60_000.25)


@pytest.mark.parametrize(
    ("text", "t_kyr", "echo"),
    [
        ("-21", -21, "21 kyr before J2000, about 19001 BC: t = -21 kyr, TDB"),
        ("21 ka", -21, "before J2000"),
        ("-21ka", -21, "before J2000"),
        ("21k", 21, "after J2000"),
        ("21,5 kyr ago", -21.5, "21.5 kyr before"),
        ("-1.5M", -1500, "1.5 Myr before"),
        ("3 Ma", -3000, "3 Myr before"),
        ("500 years ago", -0.5, "500 yr before"),
        ("21000 BP", -21.05, "21 kyr before 1950"),
        ("6 ka BP", -6.05, "before 1950"),
        ("J1950", -0.05, "50 yr before"),
        ("U=-0.3", -3, "U = -0.3"),
        ("t=2026", 2026, "after J2000"),
        ("+2026", 2026, "after J2000"),
    ],
)
def test_offsets_from_j2000(text, t_kyr, echo):
    assert when(text).t_kyr == pytest.approx(t_kyr, rel=1e-14)
    assert echo in str(when(text))


@pytest.mark.parametrize(
    ("text", "jd", "echo"),
    [
        ("2026-12-20 12:00", 2_461_395 + UTC_LAG_DAYS, "12:00:00 UTC = JD 2461395.00080 TDB"),
        ("2026-12-20T14:00:00+02:00", 2_461_395 + UTC_LAG_DAYS, "12:00:00 UTC"),
        ("2026-12-20T12:00Z", 2_461_395 + UTC_LAG_DAYS, "UTC"),
        ("Dec 20, 2026 7:00 am UTC-5", 2_461_395 + UTC_LAG_DAYS, "12:00:00 UTC"),
        ("20 December 2026 12:00 TT", 2_461_395, "TT = JD"),
        ("2026/12/20 TDB", 2_461_394.5, "TDB"),
        ("JD 2461395", 2_461_395, "2026-12-20 12:00:00 TDB"),
        ("2461395.0", 2_461_395, "JD 2461395"),
        ("mjd 61394.5 utc", 2_461_395 + UTC_LAG_DAYS, "UTC"),
        ("61394.5", 2_461_395, "MJD 61394.5"),
        ("2026", 2_461_041.5 + UTC_LAG_DAYS, "2026-01-01 UTC"),
        ("snapshot", 2_460_000.75, "the snapshot, 2023-02-25 06:00:00 TDB"),
        ("", 2_460_000.75, "the snapshot"),
        # From Meeus, Astronomical Algorithms, chapter 7.
        ("0333-01-27 12:00", 1_842_713, "Julian calendar"),
        ("-1000-07-12 12:00", 1_356_001, "1001-07-12 BC"),
        ("12 July 1001 BC 12:00", 1_356_001, "TDB"),
        ("4713 BC", -0.5, "4713-01-01 BC"),
        ("year -4712", -0.5, "4713-01-01 BC"),
        ("1582-10-04", 2_299_159.5, "Julian calendar"),
        ("1582-10-15", 2_299_160.5, "00:00:00 TDB ="),
    ],
)
def test_dates(text, jd, echo):
    assert 2_451_545 + 365_250 * when(text).t_kyr == pytest.approx(jd, abs=1e-7, rel=0)
    assert echo in str(when(text))


def test_a_bare_number_is_read_by_its_subject():
    assert [when("-500", bare).t_kyr for bare in ("t", "elements", "U")] == [-500, -500, -5000]
    assert "0501-01-01 BC" in str(when("-500", "sun"))
    assert when("2026", "t").t_kyr == 2026
    assert "read as a year" in when("2026").note


def test_a_date_before_utc_says_that_it_is_dynamical_time():
    assert "dynamical time" in when("1900-01-01 12:00").note


@pytest.mark.parametrize(
    ("text", "bare", "first", "last", "step"),
    [
        ("-800k..0", "elements", -800, 0, None),
        ("800 to 100 ka step 500y", "elements", -800, -100, 0.5),
        ("0..2000", "elements", 0, 2000, None),
        ("1900..2100 every 30m", "elements", -0.1, 0.1, 30 / 1440 / 365_250),
        ("500..300 BC", "elements", -2.499, -2.299, None),
        ("-5:5 step 2", "t", -5, 5, 2),
        ("-0.1..0 step 0.01", "U", -1, 0, 0.1),
    ],
)
def test_ranges(text, bare, first, last, step):
    interval = when(text, bare)
    assert (interval.first.t_kyr, interval.last.t_kyr) == pytest.approx((first, last), abs=1e-4)
    assert interval.step_kyr == pytest.approx(step)


def test_steps_keep_their_size_and_direction():
    assert when("0..-5").times_kyr(2).tolist() == [0, -2, -4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01/02/2024", "order of day and month"),
        ("20-12-26", "four digits"),
        ("2026-02-30", "no day 30"),
        ("2026-13-01", "month 13"),
        ("1582-10-10", "Gregorian calendar began"),
        ("2026-12-20 25:00", "time of day"),
        ("0 BC", "no year 0"),
        ("21,000 BP", "ambiguous"),
        ("1e999", "too large"),
        ("JD 1e30", "beyond"),
        ("-800k..", "two ends"),
        ("5..5", "same time"),
        ("0..5 step 0", "above zero"),
        ("2026..2027 step 5", "step cannot be"),
    ],
)
def test_what_is_unclear_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        when(text)


@given(st.integers(-10_000_000, 10_000_000))
def test_the_calendar_goes_both_ways_and_agrees_with_erfa(mjd):
    date = calendars.date_of_mjd(mjd)
    assert calendars.mjd_of_date(*date) == mjd
    if mjd >= calendars.FIRST_GREGORIAN_MJD:
        assert date == erfa.jd2cal(2_400_000.5, mjd)[:3]
