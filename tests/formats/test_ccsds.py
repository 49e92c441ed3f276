import numpy as np
import pytest

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data
from lagrange_tui.physics.frames import unit
from lagrange_tui.physics.prediction import predict
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL
from lagrange_tui.physics.settings import Settings
from tests.formats import examples
from tests.formats.examples import LOW, OEM, OPM, as_xml, assert_near, circling, from_earth

XML = as_xml(OEM)


def manoeuvre(clock, frame, dv_km_s=(0.1, 0.02, -0.03), duration_s=0):
    parts = "".join(f"MAN_DV_{axis} = {dv} [km/s]\n" for axis, dv in enumerate(dv_km_s, 1))
    return (
        f"MAN_EPOCH_IGNITION = 2023-02-{clock}\nMAN_DURATION = {duration_s}\n"
        f"MAN_REF_FRAME = {frame}\n{parts}"
    )


@pytest.mark.parametrize(
    "text",
    [
        XML,
        XML.replace("<oem", "<ndm><oem").replace("</oem>", "</oem></ndm>"),
        XML.replace("<oem", '<n:oem xmlns:n="urn:ccsds"').replace("</oem", "</n:oem"),
        XML.replace("2023-02-25T", "2023-056T").replace("\n", ""),
        XML.replace("</data>", "<covarianceMatrix><EPOCH>1</EPOCH></covarianceMatrix></data>"),
        f"My orbit\n\n{XML}".replace("UTF-8", "UTF-16").encode("utf-16"),
        as_xml(OEM + examples.oem_segment(range(9000, 12_000, 600), "Moon")),
    ],
    ids=["plain", "ndm", "namespace", "one line", "covariance", "titled", "two segments"],
)
def test_an_oem_in_xml(text):
    reading = read_data(text, at_mjd=60_000 + 3375 / 86_400)
    assert_near(from_earth(reading), circling(3375)[0], 0.05, 1e-4)
    assert reading.snapshot.vessel.name == "Probe"


BOMB = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f'<!DOCTYPE oem [<!ENTITY e0 "x">{BOMB}]><oem>&e9;</oem>', "line 1: .*DOCTYPE"),
        ('<!DOCTYPE oem SYSTEM "other.dtd">\n<oem></oem>', "DOCTYPE"),
        (XML.replace("Probe", "&name;"), "line 5: .*undefined entity"),
        ("<oem>" + "<a>" * 100_000, "nested more than 32 deep"),
        ('<oem><a b="' + "x" * 1_000_000 + '"/></oem>', "far too long"),
        (XML[:-400], "cut short"),
        (XML.replace("<X>", '<X units="ft">', 1), r"line 11: X .*\[ft\].*km or m"),
        (XML.replace("Z_DOT", "Z_DDOT"), "line 11: The state vector has no Z_DOT"),
        ('<?xml version="1.0"?><svg/>', "XML of another kind"),
        (OPM.replace("OPM", "AEM"), "another kind of CCSDS"),
        (OPM.replace("Y_DOT = 4.7", "Y_DOT = 4.x"), "line 12: Y_DOT .* number"),
        (OPM.replace("EPOCH", "DATE"), "has no EPOCH"),
        (OPM + manoeuvre("25T01:00:00", "LVLH"), "line 16: MAN_REF_FRAME 'LVLH'"),
        (OPM + manoeuvre("25T01:00:00", "RTN", (1, 2)), "line 14: The manoeuvre has no MAN_DV_3"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_messages_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=words):
        read_data(text)


@pytest.mark.parametrize(
    "text",
    [
        OPM,
        as_xml(OPM),
        OPM.replace(" [km/s]", "").replace(" [km]", ""),
        OPM.replace("6778.000000 [km]", "6778000 [m]"),
        as_xml(OPM.replace("4.763300 [km/s]", "4763.3 [m/s]")),
        OPM.replace(".", ","),
    ],
    ids=["KVN", "XML", "no units", "metres", "metres in XML", "decimal commas"],
)
def test_an_opm(text):
    reading = read_data(text)
    assert_near(from_earth(reading), LOW, 1e-3, 1e-3)
    assert (reading.snapshot.mjd, reading.snapshot.vessel.name) == (60_000, "Probe [A]")
    assert (reading.notes, reading.plan) == ((), None)


def test_an_opm_has_one_instant():
    with pytest.raises(InputError, match="one instant"):
        read_data(OPM, at_mjd=60_000.5)


def test_a_state_in_metres_with_no_neighbours_is_doubted():
    text = OPM.replace("6778.000000", "380000000").replace("4.763300", "1000")
    assert "1,000 km/s. Check the file's units" in " ".join(read_data(text).notes)


@pytest.mark.parametrize("syntax", [str, as_xml])
@pytest.mark.parametrize("frame", ["EME2000", "RTN", "RSW_ROTATING", "TNW", "VNC"])
def test_manoeuvres_are_flown_as_they_were_meant(frame, syntax):
    text = OPM + manoeuvre("24T23:00:00", "RTN") + manoeuvre("25T00:20:00", "TNW", (1, 0, 0))
    reading = read_data(syntax(text + manoeuvre("25T00:59:00", frame, duration_s=120)))
    assert "before the state's epoch are left out: 1" in reading.notes[0]
    settings = Settings(range_s=7200.0, engine="adaptive")
    flown = predict(reading.snapshot, reading.plan.burns, settings).trajectory.burns
    assert [burn.time_s for burn in flown] == pytest.approx([1200, 3600], abs=1e-3)

    up, ahead = unit(flown[1].before.array.reshape(2, 3))
    normal = unit(np.cross(up, ahead))
    axes = {
        "EME": ECLIPTIC_FROM_EQUATORIAL.T,
        "RTN": [up, np.cross(normal, up), normal],
        "RSW": [up, np.cross(normal, up), normal],
        "TNW": [ahead, np.cross(normal, ahead), normal],
        "VNC": [ahead, normal, np.cross(ahead, normal)],
    }[frame[:3]]
    assert np.dot(axes, flown[1].inertial_dv_m_s) == pytest.approx([100, 20, -30], abs=1e-4)


def test_a_manoeuvre_after_an_impact_is_left_out():
    text = OPM + manoeuvre("25T00:01:00", "TNW", (-2, 0, 0)) + manoeuvre("25T02:00:00", "TNW")
    reading = read_data(text)
    assert len(reading.plan.burns) == 1
    assert "from line 20 on are left out. The vessel hits Earth" in reading.notes[0]
