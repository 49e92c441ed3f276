import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.errors import InputError
from lagrange_tui.formats.saved_state import (
    Preferences,
    SavedState,
    read_state,
    set_aside,
    write_state,
)
from lagrange_tui.physics.bodies import Body
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.settings import Engine, Settings
from lagrange_tui.physics.targets import VesselTarget
from lagrange_tui.planning.drafts import Place, VesselKey
from lagrange_tui.planning.history import Draft
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.record import BurnRecord, Ending, FlightRecord

FORCES = Forces(True, False, 0.02)
STATE = SavedState(
    Draft(
        Plan((Burn(51987.1 + 1e-11, 0.1 + 0.2), Burn(51990, 1, 2, 3, Body.MOON)), "SEL2", 51999.5),
        Settings(
            VesselTarget('[é]"=\\1'), Body.SUN, 7e5, 12.5, Engine.ADAPTIVE, FORCES, 3, (0.2, 1)
        ),
        is_armed=True,
        selected=1,
    ),
    Preferences(2.5, 300, "nord", True),
)


FLEET = SavedState(
    vessels={VesselKey(place, '[é]"'): STATE.draft for place in (Place.FILE, Place.ORBITER)},
    record=FlightRecord((BurnRecord('[é]"', "0a1b", 51987.1, 51987.2, Ending.CUT, 30.5, 2969.5),)),
)


@pytest.mark.parametrize("state", [STATE, FLEET, SavedState()])
def test_a_state_comes_back_exactly(tmp_path, state):
    write_state(tmp_path / "state.toml", state)
    assert read_state(tmp_path / "state.toml") == state


def test_a_newer_version_is_refused(tmp_path):
    path = tmp_path / "state.toml"
    write_state(path, STATE)
    path.write_text(path.read_text("utf-8").replace("version = 2", "version = 3"), "utf-8")
    with pytest.raises(InputError, match=r"version 3, and this program reads 2\. Update"):
        read_state(path)


@given(st.integers(0, 60), st.sampled_from(["", "= nan", "= -1", '= "x"', "= []", "= {}", "= inf"]))
def test_any_damaged_line_gives_a_state_or_our_error(tmp_path, index, value):
    path = tmp_path / "state.toml"
    write_state(path, STATE)
    lines = path.read_text("utf-8").splitlines()
    index %= len(lines)
    lines[index] = value and lines[index].partition("=")[0] + value
    path.write_text("\n".join(lines), "utf-8")
    with contextlib.suppress(InputError):
        assert isinstance(read_state(path), SavedState)


def test_setting_aside_never_overwrites(tmp_path):
    for text in "ab":
        (tmp_path / "state.toml").write_text(text)
        set_aside(tmp_path / "state.toml")
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["a", "b"]
