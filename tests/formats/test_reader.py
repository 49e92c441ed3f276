import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import MOST_TABLE_BYTES, read_data, read_file
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from tests.formats.examples import (
    GLIDER,
    OEM,
    OMM,
    OMM_KEYS,
    OPM,
    PLAIN,
    SCENARIO,
    TLE,
    as_xml,
    circling,
    horizons,
)

pytestmark = pytest.mark.filterwarnings("error")

EXPORTED = "mjd_tdb,x_m,y_m,z_m,vx_m_s,vy_m_s,vz_m_s\n" + "".join(
    f"{60_000 + step / 128},{','.join(map(repr, circling(step * 675)[0].tolist()))}\n"
    for step in range(4)
)
EXAMPLES = {
    "plain": PLAIN,
    "bare": re.sub("--.*", "", PLAIN),
    "signed": GLIDER,
    "scenario": SCENARIO,
    "Horizons CSV": horizons(count=4).replace("GEOMETRIC", "LT CORRECTED"),
    "Horizons plain": horizons("labelled", "Sun", width=3, count=4),
    "OEM": OEM.replace("TDB", "UTC"),
    "exported": EXPORTED,
    "OEM in XML": as_xml(OEM.replace("ICRF", "TEME")),
    "OPM": OPM,
    "OMM": OMM,
    "OMM in JSON": json.dumps([OMM_KEYS]),
    "TLE": TLE,
}
DAMAGE = st.one_of(
    st.sampled_from(["", "nan", "-inf", "0", "-1", "1e308", "1e-320", "9" * 400, "\n", '"', "²"]),
    st.floats().map(repr),
    st.text(max_size=5),
)
REFUSED = {
    "jupiter_bad_focus.scn": "Galileo is at Jupiter",
    "jpl_earth_moon.csv": "three-body orbits",
    "other_sun_earth_and_l2_lyapunov.csv": "three-body orbits",
    "PROVENANCE.md": "no known format",
    "LICENSE.orbiter": "no known format",
}


def assert_valid_or_refused(data):
    try:
        snapshot = read_data(data, "file").snapshot
    except InputError as error:
        message = str(error)
        assert message.startswith("file")
        assert len(message) < 1000
        return
    states = [snapshot.earth, snapshot.moon, snapshot.sun, *snapshot.planets.values()]
    states += [vessel.state for vessel in (snapshot.vessel, *snapshot.others)]
    assert np.isfinite([snapshot.mjd, *np.ravel([state.array for state in states])]).all()


@settings(max_examples=200)
@given(st.one_of(st.binary(), st.text().map(str.encode), st.text("0123456789.,;-e \n")))
def test_any_bytes_are_read_or_refused(data):
    assert_valid_or_refused(data)


@pytest.mark.parametrize("name", EXAMPLES)
@settings(max_examples=100)
@given(st.randoms(use_true_random=False), st.lists(DAMAGE, min_size=1, max_size=3))
def test_damaged_files_are_read_or_refused(name, random, damage):
    words = re.split(r"([\s,=:<>]+)", EXAMPLES[name])
    for replacement in damage:
        words[random.randrange(len(words))] = replacement
    assert_valid_or_refused("".join(words).encode())


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_format_is_told_by_content(name, tmp_path):
    path = tmp_path / "misleading.csv.scn"
    path.write_bytes(EXAMPLES[name].replace("\n", "\r\n").encode("utf-16"))
    assert read_file(path).snapshot == read_data(EXAMPLES[name]).snapshot


def test_every_real_file_opens_or_is_refused_for_its_reason(shared):
    paths = [path for path in (shared / "outside").rglob("*") if path.is_file()]
    assert len(paths) > 20
    for path in paths:
        if path.name in REFUSED:
            with pytest.raises(InputError, match=REFUSED[path.name]):
                read_file(path)
        else:
            assert read_file(path).notes, path


def test_a_file_past_the_limit_is_refused_unread(tmp_path, monkeypatch):
    path = tmp_path / "huge.oem"
    path.touch()
    os.truncate(path, MOST_TABLE_BYTES + 1)
    monkeypatch.setattr("pathlib.Path.open", None)
    with pytest.raises(InputError, match="the limit is 250 MB"):
        read_file(path)


def test_a_snapshot_needs_no_ephemeris_or_compiler():
    script = (
        "import sys; from lagrange_tui.bridge import watcher;"
        "from lagrange_tui.formats.reader import read_file; read_file(sys.argv[1]);"
        "print({'numba', 'scipy', 'erfa', 'jplephem', 'watchdog', 'tomlkit'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, SAMPLES_FOLDER / "low-orbit.txt"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"
