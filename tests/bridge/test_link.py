import os
import time
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.bridge.link import LIVE_FILE, Health, Link
from lagrange_tui.errors import InputError
from tests.flight.rig import Release, Rig


@pytest.fixture(autouse=True)
def now_s(monkeypatch):
    """The link's clocks stand still, so that a busy machine is not taken for a pause."""
    now_s = time.time()
    clocks = SimpleNamespace(time=lambda: now_s, monotonic=lambda: 0.0)
    monkeypatch.setattr("lagrange_tui.bridge.link.time", clocks)
    return now_s


@pytest.fixture
def live(tmp_path):
    Rig(tmp_path)
    return tmp_path / LIVE_FILE


@pytest.mark.parametrize(("age_s", "health"), [(0, "live"), (30, "paused"), (3600, "silent")])
def test_a_file_found_at_the_start_is_judged_by_its_age(live, now_s, age_s, health):
    os.utime(live, (now_s - age_s,) * 2)
    link = Link(live.parent)
    assert link.health is Health.ABSENT
    assert link.read()
    assert (link.health, link.read()) == (health, None)


def test_a_changing_file_is_live_whatever_the_other_machines_clock_says(tmp_path):
    rig = Rig(tmp_path)
    link = Link(tmp_path)
    link.read()
    rig.run(0.3)
    os.utime(tmp_path / LIVE_FILE, (0, 0))
    assert link.read()
    assert link.health is Health.LIVE
    rig.simulator.enter("lagrange.stop()")
    link.read()
    assert link.health is Health.STOPPED


def test_nothing_is_written_where_no_script_has_reported(tmp_path):
    with pytest.raises(InputError, match="No autopilot"):
        Link(tmp_path).send(Release())
    assert not list(tmp_path.iterdir())


def test_a_new_console_numbers_its_commands_after_the_old_ones(tmp_path):
    rig = Rig(tmp_path)
    for _ in range(3):
        rig.send(Release())
    link = Link(tmp_path)
    link.read()
    assert link.send(Release()) == 4


@pytest.mark.parametrize("line", ["session = a%0Aaction%20%3D%20burn", "turn_s = nan", "state = ?"])
def test_a_status_that_cannot_be_trusted_is_refused(live, line):
    key = line.split()[0]
    lines = live.read_text().split("\n")
    last = max(index for index, old in enumerate(lines) if old.startswith(f"{key} ="))
    live.write_text("\n".join([*lines[:last], line, *lines[last + 1 :]]))
    link = Link(live.parent)
    assert link.read() is None
    assert "install-lua" in link.problem


@given(st.floats(0, 0.99))
def test_a_half_written_file_is_never_a_report(live, share):
    whole = live.read_bytes()
    live.write_bytes(whole[: int(share * len(whole))])
    assert Link(live.parent).read() is None
    live.write_bytes(whole)
