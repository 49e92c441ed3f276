import json
import math
import re

import numpy as np
import pytest

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import open_data, read_data
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from tests.formats.examples import OEM, OEM_HEADER, START_MJD, circling, horizons, oem_segment

BETWEEN_ROWS_S = 3375.0  # 1/25.6 day
TDB_LESS_TT_S = 0.00129  # on 2023-02-25: 1.657 ms times the sine of Earth's mean anomaly, 51°


def assert_on_path(text, within_m=0.05, within_m_s=1e-4, time_s=BETWEEN_ROWS_S, **choice):
    reading = read_data(text, at_mjd=START_MJD + time_s / 86_400, **choice)
    miss = (reading.snapshot.vessel.state - reading.snapshot.earth).array - circling(time_s)[0]
    assert math.hypot(*miss[:3]) < within_m
    assert math.hypot(*miss[3:]) < within_m_s
    return reading


@pytest.mark.parametrize("layout", ["csv", "plain", "labelled"])
@pytest.mark.parametrize("units", ["KM-S", "KM-D", "AU-D"])
@pytest.mark.parametrize("frame", ["ICRF", "Ecliptic of J2000.0"])
def test_horizons_layouts_units_and_axes(layout, units, frame):
    reading = assert_on_path(horizons(layout, units=units, frame=frame))
    assert (reading.snapshot.vessel.name, reading.notes) == ("Probe", ())


@pytest.mark.parametrize("centre", ["Moon", "Sun", "EMB", "SSB"])
def test_centres(centre):
    assert_on_path(horizons(centre=centre))
    assert_on_path(OEM_HEADER + oem_segment(range(0, 7200, 600), centre))


def test_the_older_horizons_header_gives_the_plane_on_its_own_line():
    frame = "ICRF/J2000.0\nCoordinate systm: Ecliptic and Mean Equinox of Reference Epoch"
    assert_on_path(horizons("labelled", frame=frame))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: json.dumps({"signature": {"version": "1.2"}, "result": text}),
        lambda text: text.replace(",", "\t"),
        lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";")),
        lambda text: re.sub(r"(?m)^(\d+\.\d{3})\d+", r"\1", text),
        lambda text: re.sub(r"(?m)^(\d+\.\d+|  JDTDB), ", "", text),
        lambda text: re.sub(r" -(?=\d)", " −", text),
        lambda text: re.sub(
            r"(?s)(?<=SOE\n).*\n(?=\$)", lambda m: "".join(m[0].splitlines(True)[::-1]), text
        ),
    ],
    ids=["API", "tabs", "semicolons", "rounded JD", "no JD", "Unicode minus", "backwards"],
)
def test_horizons_as_people_save_it(save):
    assert_on_path(save(horizons()))


@pytest.mark.parametrize(("scale", "behind_s"), [("TT ", 0.0), ("UT ", 69.184)])
def test_horizons_time_scales(scale, behind_s):
    source = open_data(horizons().replace("TDB", scale))
    assert (source.span_mjd[0] - START_MJD) * 86_400 == pytest.approx(
        behind_s + TDB_LESS_TT_S, abs=5e-5
    )


def test_light_time_is_undone_about_a_moving_centre():
    """Horizons gives the object when its light left, less Earth when the light arrived."""
    text = horizons(frame="Ecliptic of J2000.0").replace("GEOMETRIC", "LT CORRECTED")
    head, rows = text.split("$$SOE\n")
    lines = []
    for index, row in enumerate(rows.splitlines()[:-1]):
        delay_s, mjd = 0.0, START_MJD + index * 600 / 86_400
        for _ in range(3):
            then, now = barycentric_states("Earth", [mjd - delay_s / 86_400, mjd])
            seen = circling(index * 600 - delay_s)[0] + then - now
            delay_s = math.hypot(*seen[:3]) / 299_792_458
        cells = row.split(",")
        lines.append(",".join([*cells[:3], *map(repr, (seen / 1e3).tolist()), *cells[9:]]))
    assert_on_path(head + "\n".join(["$$SOE", *lines, "$$EOE"]), within_m=0.1)


@pytest.mark.parametrize("layout", ["csv", "plain"])
@pytest.mark.parametrize("time_s", [0.0, BETWEEN_ROWS_S])
def test_velocity_is_derived_from_positions(layout, time_s):
    reading = assert_on_path(horizons(layout, width=3), within_m_s=1e-3, time_s=time_s)
    assert "positions only" in reading.notes[0]


@pytest.mark.parametrize(
    "sampling",
    [{"count": 2}, {"step_s": 14_400}, {"step_s": 86_164}],
    ids=["two", "few", "aliased"],
)
def test_positions_too_sparse_for_a_velocity(sampling):
    with pytest.raises(InputError, match=r"positions only.*derive a velocity"):
        read_data(horizons(width=3, **sampling))


def test_sparse_states_serve_at_their_rows_alone():
    text = horizons(step_s=50_000)
    with pytest.raises(InputError, match=r"--at 60001\.1574074074"):
        read_data(text, at_mjd=60_001.0)
    assert_on_path(text, time_s=100_000)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Earth (399)", "Mars (499)", r"line 2: .*centre 'Mars \(499\)'"),
        ("BODY CENTER", "Goldstone", "line 3: .*site"),
        ("KM-S", "MILES", "line 4: .*units"),
        ("GEOMETRIC", "LT+S CORRECTED", "line 5: .*aberration"),
        ("ICRF", "FK4/B1950.0", "line 6: .*frame"),
        ("Output units", "", "lack 'Output units'"),
        (" X, Y, Z,", " EC, QR, IN,", "no positions"),
        ("$$EOE", "", "cut short"),
        ("2460000.513888889", "2460000.500000001", "line 13: .*earlier"),
        ("00:20:00.0000, 69.18,", "00:20:00.0000, 69.18, 1,", "line 13: The row has"),
    ],
)
def test_horizons_tables_that_cannot_be_used(old, new, words):
    with pytest.raises(InputError, match=words):
        read_data(horizons().replace(old, new))


def test_horizons_digits_lost_by_a_spreadsheet():
    with pytest.raises(InputError, match="Digits are lost"):
        read_data(re.sub(r"(\.\d\d)\d+E", r"\1E", horizons()))


@pytest.mark.parametrize(
    ("system", "behind_s"), [("TT", 0.0), ("TAI", 32.184), ("GPS", 51.184), ("UTC", 69.184)]
)
def test_oem_time_systems(system, behind_s):
    segment = oem_segment(range(0, 7200, 600), system=system, behind_s=behind_s + TDB_LESS_TT_S)
    assert_on_path(OEM_HEADER + segment, within_m=0.15)  # 50 µs of motion


def test_oem_rows_across_a_leap_second():
    head = OEM_HEADER + oem_segment([0], system="UTC").rpartition("2023")[0]
    epochs = ["2016-12-31T23:59:59.5", "2016-12-31T23:59:60.5", "2017-01-01T00:00:00.5"]
    rows = [f"{epoch} 7000 {7 * index} 0 0 7 0\n" for index, epoch in enumerate(epochs)]
    first, last = open_data(head + "".join(rows)).span_mjd
    assert (last - first) * 86_400 == pytest.approx(2.0, abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        OEM_HEADER + oem_segment(range(0, 7200, 600), form="%Y-%jT%H:%M:%SZ"),
        re.sub(r"(?m)^(2023-.*)", r"\1 0.1 0.2 0.3", OEM),
        OEM + "COVARIANCE_START\nEPOCH = 2023-02-25T00:00:00\n1.0\n0.1 1.0\nCOVARIANCE_STOP\n",
        "My orbit\n" + OEM.lower(),
        re.sub(r"(?<=\d) ", ",", OEM),
        re.sub(r"(?<=\d)\.(?=\d)", ",", re.sub(r"(?<=\d) ", ";", OEM)),
    ],
    ids=[
        "day of year",
        "accelerations",
        "covariance",
        "titled, lower case",
        "commas",
        "semicolons",
    ],
)
def test_oem_forms(text):
    assert_on_path(text)


def test_oem_segments_and_objects():
    text = (
        OEM_HEADER + oem_segment(range(0, 3001, 600)) + oem_segment(range(0, 3001, 600), name="B")
    )
    text += oem_segment(range(6000, 9001, 600), centre="Moon")
    for time_s in (1350.0, 6750.0):
        assert_on_path(text, time_s=time_s)
    assert_on_path(text, time_s=1350.0, vessel="b")
    source = open_data(text)
    assert source.vessel_names == ("Probe", "B")
    assert source.span_mjd == pytest.approx((START_MJD, START_MJD + 9000 / 86_400), abs=1e-9)
    for mjd, words in ((60_000.05, "gap"), (60_001, "outside the table.*2023-02-25 02:30")):
        with pytest.raises(InputError, match=words):
            source.reading(at_mjd=mjd)


def test_oem_useable_times_bound_the_choice():
    text = OEM.replace("META_STOP", "USEABLE_START_TIME = 2023-02-25T00:45:00\nMETA_STOP")
    assert read_data(text).snapshot.mjd == START_MJD + 1 / 32


def test_an_unmarked_burn_spoils_only_its_own_step():
    lines = OEM.splitlines()
    for index in range(-5, 0):  # from 4200 s, the step after the next
        epoch, x, *rest = lines[index].split()
        lines[index] = " ".join([epoch, repr(float(x) + 60 * (index + 6)), *rest])
    assert_on_path("\n".join(lines))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OEM.replace("ICRF", "MCI"), "line 7: REF_FRAME 'MCI'"),
        (OEM.replace("= Earth", "= MARS"), "line 6: CENTER_NAME"),
        (OEM.replace("= TDB", "= MET"), "line 8: TIME_SYSTEM"),
        (OEM.replace("REF_FRAME", "COMMENT"), "has no REF_FRAME"),
        (OEM.replace("02-25T00:10", "02-30T00:10"), "line 12: .*not an epoch"),
        (re.sub(r"(T00:10\S+) \S+", r"\1 NaN", OEM), "line 12: .*not finite"),
        (OEM[:-50], "line 22: .*cut short"),
        (OEM_HEADER, "no rows"),
        (OEM.replace("2023-", "3090-"), "1000 to 3000"),
        ('<?xml version="1.0"?>\n<oem id="CCSDS_OEM_VERS" version="2.0">', "XML.*cut short"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_oems_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=words):
        read_data(text)


@pytest.mark.parametrize("width", [3, 6])
def test_the_recorded_track_for_plots(width):
    recorded = read_data(horizons(centre="Sun", width=width)).recorded
    track = recorded.track(START_MJD + 1 / 32, 100.0, 5000.0)
    times_s = np.linspace(100.0, 5000.0, 9)
    assert track.start_s <= 100 < 5000 <= track.end_s < 5600
    assert np.abs(track.states(times_s) - circling(times_s + 2700))[:, :3].max() < 1e3
    assert recorded.track(START_MJD, -np.inf, np.inf).end_s == pytest.approx(23 * 600)
    assert recorded.track(START_MJD + 1, 0.0, 100.0) is None
