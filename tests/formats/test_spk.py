import struct
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data
from lagrange_tui.physics.ephemeris.jpl import barycentric_states
from tests.formats.examples import (
    START_MJD,
    assert_near,
    chebyshev_segment,
    circling,
    from_centre,
    from_earth,
    row_segment,
    spk,
)

pytestmark = pytest.mark.filterwarnings("error")

CODES = {"Earth": 399, "Moon": 301, "Sun": 10, "EMB": 3, "SSB": 0}
SIMPLE = spk(chebyshev_segment(circling, (-170, 399, 17)))


def assert_on_path(data):
    reading = read_data(data, at_mjd=START_MJD + 12_345 / 86_400)
    assert_near(from_earth(reading), circling(12_345)[0], 0.1, 1e-3)
    return reading


@pytest.mark.parametrize("kind", [2, 3, 9, 13])
@pytest.mark.parametrize("frame", [1, 17])
@pytest.mark.parametrize("centre", CODES)
def test_types_frames_and_centres(kind, frame, centre):
    states_of = partial(from_centre, centre=centre, is_equatorial=frame == 1)
    segment = chebyshev_segment if kind < 9 else row_segment
    reading = assert_on_path(spk(segment(states_of, (-99_999, CODES[centre], frame), kind)))
    assert reading.snapshot.vessel.name == "Object -99999"
    assert ("may be 140 km" in "".join(reading.notes)) == (centre == "SSB")


def test_a_kernel_with_its_own_barycentre_settles_the_origin():
    shift = np.array([116e3, 0, 0, 0, 0, 0])
    craft = row_segment(lambda times_s: from_centre(times_s, "SSB", False) + shift, (-9, 0, 17))
    emb = chebyshev_segment(
        lambda times_s: barycentric_states("EMB", START_MJD + times_s / 86_400) + shift, (3, 0, 17)
    )
    assert assert_on_path(spk(emb, craft)).notes == ()


def test_the_later_segment_counts_and_one_of_another_type_is_noted():
    old = row_segment(lambda times_s: circling(times_s + 60), (-170, 399, 17))
    new, other = (row_segment(circling, (-170, 399, 17), kind) for kind in (13, 21))
    reading = assert_on_path(spk(old, new, other))
    assert reading.snapshot.vessel.name == "James Webb Space Telescope"
    assert "1 of its 3 segments cannot be used" in reading.notes[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (spk(row_segment(circling, (-9, 399, 17), 21)), "type 21, and only 2, 3, 9 and 13"),
        (spk(row_segment(circling, (-9, 399, 2))), "on frame 2"),
        (spk(row_segment(circling, (-9, 499, 1))), "centred on Mars"),
        (spk(chebyshev_segment(circling, (301, 399, 1))), "no spacecraft.*--ephemeris"),
        (SIMPLE[:-100], "damaged or cut short"),
        (SIMPLE[:1024] + struct.pack("<d", 2) + SIMPLE[1032:], "damaged"),
        (SIMPLE[:-8] + struct.pack("<d", 1e15), "damaged"),
        (SIMPLE.replace(b"DAF/SPK", b"DAF/CK "), "SPICE kernel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_kernels_that_cannot_be_used(data, words):
    with pytest.raises(InputError, match=f"^file: .*{words}"):
        read_data(data, "file")


@settings(max_examples=200)
@given(
    st.integers(8, 100) | st.integers(1024, 1090) | st.integers(3072, len(SIMPLE) - 1),
    st.binary(min_size=1, max_size=8),
)
def test_a_damaged_kernel_is_read_or_refused(place, damage):
    try:
        reading = read_data(SIMPLE[:place] + damage + SIMPLE[place + len(damage) :])
    except InputError:
        return
    assert np.isfinite(from_earth(reading)).all()
