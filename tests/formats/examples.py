"""Small files of each format, and the values that they hold."""

import io
import math
import re
import struct
from datetime import datetime, timedelta

import numpy as np
from jplephem.daf import DAF, FTPSTR
from numpy.polynomial import chebyshev

from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL
from lagrange_tui.physics.timescales import datetime_of
from lagrange_tui.shipped_files import SAMPLES_FOLDER

SIGNED = (SAMPLES_FOLDER / "manual.txt").read_text(encoding="utf-8")
PLAIN = SIGNED[SIGNED.index("-- MJD") : SIGNED.index("\n-- Format")]
"""The manual's file: the MJD is on line 2, and each body's rows on 5-6, 9-10, 13-14 and 17-18."""
GLIDER = (SAMPLES_FOLDER / "low-orbit.txt").read_text(encoding="utf-8")

SCENARIO = """\
BEGIN_DESC
BEGIN_SHIPS is only a word here, and so is Date MJD 1.
END_DESC
BEGIN_ENVIRONMENT
  System Sol
  Date MJD 51982.029 ; a comment
END_ENVIRONMENT
BEGIN_FOCUS
  Ship Swift
END_FOCUS
BEGIN_MFD Left
  TYPE User
  MODE Lagrange
  LA_MFD 0 2
  LP Sun Earth L2
  S4I 1 20000 30.000000 0.000000
  VESSEL Swift
  PLAN 1 51982.100000 3100.000000 -2.500000 10.000000
END_MFD
BEGIN_SHIPS
Station:ProjectAlpha_ISS
  STATUS Orbiting Earth
  ELEMENTS 6734919 0.0009 74.513 169.034 328.305 122.0 51544.5
END
Swift:Deltaglider
  END INTERNAL
  ARM_STATUS 0
  STATUS Orbiting Earth
  RPOS 7000000.5 1000.25 -2000.75
  RVEL 1.5 -20.5 7500.5
  PRPLEVEL 0:0.5 1:1.0
  PSNGR 1 3
END
Crate:Box
  STATUS Orbiting Earth
  ATTACHED 0:0,Ferry
END
Ferry:ShuttlePB
  STATUS Orbiting Earth
  DOCKINFO 0:1,Station
  FUEL 0.2
END
Rover:ShuttleA
  STATUS Landed Moon
  POS -33.4 41.1
END
Probe:DG-S
  STATUS Orbiting Mars
  RPOS 4e6 0 0
  RVEL 0 0 3300
END
END_SHIPS
"""

START_MJD = 60_000.0
RADIUS_M, RATE_RAD_S = 42_164e3, 7.2921e-5


def circling(times_s):
    """[n, 6] from Earth: the path that the example tables record."""
    angles = RATE_RAD_S * np.atleast_1d(times_s) + 0.3
    first, second = np.array([0.6, 0.8, 0.0]), np.array([-0.48, 0.36, 0.8])
    cosine, sine = np.cos(angles)[:, None], np.sin(angles)[:, None]
    velocity = RATE_RAD_S * (cosine * second - sine * first)
    return RADIUS_M * np.hstack([cosine * first + sine * second, velocity])


def from_centre(times_s, centre, is_equatorial):
    mjds = START_MJD + np.asarray(times_s) / 86_400
    states = circling(times_s)
    if centre != "Earth":
        states += barycentric_states("Earth", mjds)
        states -= 0 if centre == "SSB" else barycentric_states(centre, mjds)
    rotation = ECLIPTIC_FROM_EQUATORIAL if is_equatorial else np.eye(3)
    return (states.reshape(-1, 3) @ rotation).reshape(-1, 6)


def horizons(
    layout="csv", centre="Earth", units="KM-S", frame="ICRF", width=6, step_s=600, count=24
):
    """`layout` is "csv", "plain" or "labelled"."""
    code = {"Earth": 399, "Moon": 301, "Sun": 10, "EMB": 3, "SSB": 0}[centre]
    length_m = 149_597_870_700.0 if units.startswith("AU") else 1e3
    scale = np.repeat([length_m, length_m / (1 if units.endswith("S") else 86_400)], 3)
    times_s = np.arange(count) * step_s
    names = [*["X", "Y", "Z", "VX", "VY", "VZ"][:width], "LT", "RG", "RR"]
    lines = [
        "Target body name: Probe (spacecraft) (-99)  {source: test}",
        f"Center body name: {centre} ({code})         {{source: DE421}}",
        "Center-site name: BODY CENTER",
        f"Output units    : {units}",
        "Output type     : GEOMETRIC cartesian states",
        f"Reference frame : {frame}",
        "*" * 20,
    ]
    if layout == "csv":
        lines.append(f"  JDTDB, Calendar Date (TDB), delta-T, {', '.join(names)}, X_s,")
    else:
        lines += ["JDTDB", *(" ".join(names[i : i + 3]) for i in range(0, len(names), 3))]
    lines += ["*" * 20, "$$SOE"]
    states = from_centre(times_s, centre, frame == "ICRF") / scale
    for time_s, state in zip(times_s.tolist(), states, strict=True):
        julian = f"{2_400_000.5 + START_MJD + time_s / 86_400:.9f}"
        date = f"A.D. {datetime_of(START_MJD) + timedelta(seconds=time_s):%Y-%b-%d %H:%M:%S}.0000"
        cells = [f"{value: .15E}" for value in (*state[:width], math.e, math.pi, -math.tau)]
        if layout == "csv":
            lines.append(f"{julian}, {date}, 69.18, {', '.join(cells)}, n.a.,")
            continue
        if layout == "labelled":
            cells = [f"{name:2}={cell}" for name, cell in zip(names, cells, strict=True)]
        lines.append(f"{julian} = {date} TDB ")
        lines += [" " + " ".join(cells[i : i + 3]) for i in range(0, len(cells), 3)]
    return "\n".join([*lines, "$$EOE", ""])


OEM_HEADER = "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2023-01-01T00:00:00\nORIGINATOR = TEST\n"


def oem_segment(
    times_s, centre="Earth", system="TDB", behind_s=0.0, name="Probe", form="%Y-%m-%dT%H:%M:%S.%f"
):
    """`behind_s` is how far the time system runs behind TDB."""
    label = {"EMB": "EARTH BARYCENTER", "SSB": "SOLAR_SYSTEM_BARYCENTER"}.get(centre, centre)
    lines = ["META_START", f"OBJECT_NAME = {name}", f"CENTER_NAME = {label}"]
    lines += ["REF_FRAME = ICRF", f"TIME_SYSTEM = {system}", "META_STOP", "COMMENT a = b"]
    for time_s, state in zip(times_s, from_centre(times_s, centre, True) / 1e3, strict=True):
        epoch = datetime(2023, 2, 25) + timedelta(seconds=time_s - behind_s)
        lines.append(f"{epoch:{form}} {' '.join(map(repr, state.tolist()))}")
    return "\n".join([*lines, ""])


OEM = OEM_HEADER + oem_segment(range(0, 7200, 600))

LOW = np.array([6_778_000.0, 0.0, 0.0, 0.0, 6760.803, 3619.152])
"""The state that `OPM` holds, from Earth."""
OPM = """\
CCSDS_OPM_VERS = 2.0
COMMENT X = 1
OBJECT_NAME = Probe [A]
CENTER_NAME = EARTH
REF_FRAME = EME2000
TIME_SYSTEM = TDB
EPOCH = 2023-02-25T00:00:00.000
X = 6778.000000 [km]
Y = 0.000000 [km]
Z = 0.000000 [km]
X_DOT = 0.000000 [km/s]
Y_DOT = 4.763300 [km/s]
Z_DOT = 6.009800 [km/s]
"""

TLE = """\
TESTSAT
1 90001U 26001A   26060.50000000  .00010000  00000-0  18000-3 0  9991
2 90001  51.6400 120.0000 0005000  90.0000 270.0000 15.50000000  1006
"""
OMM_KEYS = {
    "OBJECT_NAME": "TESTSAT",
    "EPOCH": "2026-03-01T12:00:00",
    "MEAN_MOTION": 15.5,
    "ECCENTRICITY": 0.0005,
    "INCLINATION": 51.64,
    "RA_OF_ASC_NODE": 120,
    "ARG_OF_PERICENTER": 90,
    "MEAN_ANOMALY": 270,
    "NORAD_CAT_ID": 90001,
    "BSTAR": 0.00018,
    "MEAN_MOTION_DOT": 0.0001,
}
OMM = "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{key} = {value}\n" for key, value in OMM_KEYS.items())


def as_xml(kvn):
    """The same message in XML, with each element on the line of its key."""
    kind = re.match(r"CCSDS_(\w+)_VERS", kvn)[1].lower()
    marks = {"META_START": "<segment><metadata>", "META_STOP": "</metadata><data>"}
    lines = [f'<?xml version="1.0" encoding="UTF-8"?><{kind} id="CCSDS_{kind.upper()}_VERS"><body>']
    for line in kvn.splitlines()[1:]:
        if line in marks:
            lines.append("</data></segment>" * ("<data>" in "".join(lines) and "START" in line))
            lines[-1] += marks[line]
        elif pair := re.fullmatch(r"(\w+) = (.*?)(?: \[(k?m(?:/s)?)\])?", line):
            unit = f' units="{pair[3]}"' if pair[3] else ""
            lines.append(f"<{pair[1]}{unit}>{pair[2]}</{pair[1]}>")
        elif line[:1].isdigit():
            cells = zip(("EPOCH", *"XYZ", "X_DOT", "Y_DOT", "Z_DOT"), line.split(), strict=True)
            lines.append(
                f"<stateVector>{''.join(f'<{k}>{v}</{k}>' for k, v in cells)}</stateVector>"
            )
        else:
            lines.append(f"<COMMENT>{line}</COMMENT>")
    return "\n".join([*lines, "</data></segment>" * (kind == "oem") + f"</body></{kind}>\n"])


def spk(*segments):
    """An SPK's bytes. A segment is (target, centre, frame, type, first MJD, last MJD, words)."""
    head = (b"DAF/SPK ", 2, 6, b"test".ljust(60), 2, 2, 385, b"LTL-IEEE", b"", FTPSTR, b"")
    stream = io.BytesIO(struct.pack("<8sII60sIII8s603s28s297s", *head) + bytes(2048))
    daf = DAF(stream)
    for *codes, first, last, words in segments:
        daf.add_array(b"test", (seconds_of(first), seconds_of(last), *codes), words)
    return stream.getvalue()


def seconds_of(mjd):
    return (mjd - 51_544.5) * 86_400


def chebyshev_segment(states_of, codes, kind=2, records=4, record_s=10_800.0):
    """`states_of` takes seconds since `START_MJD`. `codes` are the target, centre and frame."""
    nodes, start_s, words = chebyshev.chebpts1(12), seconds_of(START_MJD), []
    for middle_s in (np.arange(records) + 0.5) * record_s:
        km = states_of(middle_s + nodes * record_s / 2)[:, : 3 * (kind - 1)] / 1e3
        words += [start_s + middle_s, record_s / 2, *chebyshev.chebfit(nodes, km, 11).T.ravel()]
    words += [start_s, record_s, len(words) / records, records]
    return (*codes, kind, START_MJD, START_MJD + records * record_s / 86_400, words)


def row_segment(states_of, codes, kind=13):
    times_s = np.arange(72) * 600.0
    words = [*states_of(times_s).ravel() / 1e3, *(seconds_of(START_MJD) + times_s), 3, len(times_s)]
    return (*codes, kind, START_MJD, START_MJD + times_s[-1] / 86_400, words)


def from_earth(reading):
    return (reading.snapshot.vessel.state - reading.snapshot.earth).array


def assert_near(state, expected, within_m, within_m_s):
    assert math.dist(state[:3], expected[:3]) < within_m
    assert math.dist(state[3:], expected[3:]) < within_m_s
