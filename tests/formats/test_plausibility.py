import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data
from lagrange_tui.formats.snapshot_writer import snapshot_text
from lagrange_tui.physics.ephemeris.jpl import snapshot_at
from lagrange_tui.physics.forces import earth_pole
from lagrange_tui.physics.reference_frames import ECLIPTIC_FROM_EQUATORIAL
from lagrange_tui.physics.snapshot import State, Vessel
from tests.formats.examples import GLIDER, PLAIN

MANUAL = read_data(PLAIN).snapshot
SWAP = [0, 2, 1, 3, 5, 4]


def changed(change, names=("earth", "moon", "sun", "vessel")):
    states = {"earth": MANUAL.earth, "moon": MANUAL.moon, "sun": MANUAL.sun}
    states["vessel"] = MANUAL.vessel.state
    states |= {name: State.from_array(change(states[name].array)) for name in names}
    return snapshot_text(replace(MANUAL, **states | {"vessel": Vessel(states["vessel"])}))


def at(from_earth):
    return changed(lambda _: MANUAL.earth.array + from_earth, ["vessel"])


def on_the_ground(radius_m):
    place = np.array([0.6, 0.0, 0.8]) * radius_m
    return at([*place, *np.cross(np.array(earth_pole(MANUAL.mjd)) * 7.292115e-5, place)])


def as_excel_shows(text):
    """The General format keeps eleven characters."""

    def shown(match):
        value = float(match[0])
        return f"{value:.5E}" if abs(value) >= 1e11 else f"{value:.10g}"

    return re.sub(r"-?\d+\.\d+", shown, text)


MISTAKES = {
    "positions are in kilometres": changed(lambda state: state / 1e3),
    "velocities are in km/s": changed(lambda state: state / [1, 1, 1, 1e3, 1e3, 1e3]),
    "astronomical units": changed(lambda state: state / 1.496e11),
    "line 7: y and z are not swapped": changed(lambda state: state[SWAP]),
    "Moon's y and z": changed(lambda state: state[SWAP], ["moon"]),
    "vessel's y and z": changed(lambda state: state[SWAP], ["vessel"]),
    "vessel's position is in kilometres": changed(lambda state: state / 1e3, ["vessel"]),
    "from Earth's centre": changed(lambda state: state - MANUAL.earth.array, ["vessel"]),
    "equatorial": changed(lambda state: (state.reshape(2, 3) @ ECLIPTIC_FROM_EQUATORIAL).ravel()),
    "Moon is 0 m from Earth": changed(lambda _: MANUAL.earth.array, ["moon"]),
    "far too large": changed(lambda state: state * 1e290, ["sun"]),
    "Julian Date.*51987.25022": PLAIN.replace("51987.250220876", "2451987.750220876"),
    "not in the years": PLAIN.replace("51987.250220876", "51987250220876"),
    "Digits are lost.*1,000 km": as_excel_shows(PLAIN),
    "line 19: The vessel is inside Earth, 3,371.0 km": at([3e6, 0, 0, 0, 7e3, 0]),
    "is inside Earth, 6,371.0 km": at([0] * 6),
    "too fast": at([7e6, 0, 0, 0, 1e8, 0]),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_likely_mistakes_are_named(words):
    with pytest.raises(InputError, match=words):
        read_data(MISTAKES[words])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("51987.25", "51987.75"), "Check the date"),
        (PLAIN.replace("51987.25", "52352.50"), "Check the date"),
        (re.sub(r"(\.\d\d)\d+", r"\1", PLAIN), "two decimals"),
        (changed(lambda state: np.append(state[:3].round(-2), state[3:])), "rounded to 100 m"),
        (changed(lambda state: state / [1, 1, 1, 1e3, 1e3, 1e3], ["vessel"]), "same units"),
    ],
    ids=["half a day", "a year", "velocities", "positions", "vessel in km/s"],
)
def test_doubts_are_noted(text, words):
    assert words in " ".join(read_data(text).notes)


@pytest.mark.parametrize("radius_m", [6_371_013, 6_370_600])
def test_a_vessel_that_turns_with_the_ground_is_landed(radius_m):
    landing = read_data(on_the_ground(radius_m)).snapshot.vessel.landing
    assert (landing.body, landing.base) == ("earth", "")
    assert landing.elevation_m == pytest.approx(radius_m - 6_371_010, abs=1e-3)


@pytest.mark.parametrize("radius_m", [6_372_000, 6_370_800])
def test_a_vessel_flying_low_is_not_landed(radius_m):
    reading = read_data(at([radius_m, 0, 0, 0, 900, 0]))
    assert (reading.snapshot.vessel.landing, reading.notes) == (None, ())


def test_any_origin_will_do():
    assert read_data(changed(lambda state: state - MANUAL.earth.array)).notes == ()


def test_a_vessel_at_another_planet_is_refused():
    snapshot = read_data(GLIDER).snapshot
    vessel = Vessel(snapshot.planets["Mars"] + State((4e6, 0, 0), (0, 3e3, 0)), "Probe")
    with pytest.raises(InputError, match="Probe is at Mars"):
        read_data(snapshot_text(replace(snapshot, vessel=vessel)))


@given(st.floats(15_000, 71_000))
def test_the_real_bodies_raise_no_doubt(mjd):
    snapshot = snapshot_at(mjd, State((7e6, 0, 0), (0, 7.5e3, 0)))
    assert read_data(snapshot_text(snapshot)).notes == ()
