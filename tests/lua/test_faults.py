"""Whatever goes wrong, nothing fires twice or unasked, and no engine is left lit."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagrange_tui.bridge.commands import Abort, Wait, command_text
from lagrange_tui.bridge.link import COMMAND_FILE, LIVE_FILE, SPARE_COMMAND_FILE, Link
from lagrange_tui.flight.simulator.craft import JET_TANK, MAIN_TANK
from lagrange_tui.flight.simulator.host import Simulator
from lagrange_tui.physics.snapshot import Vessel
from tests.flight.rig import Rig, sample, with_vessel


def text_of(rig, command, number=1):
    return command_text(command, number, rig.status.session, rig.status.vessel, rig.status.stops)


def put(rig, text):
    rig.command_path.write_bytes(text.encode())
    rig.run(0.2)


def assert_cut_off(rig, reason):
    assert reason in rig.finish().reason
    assert rig.status.outcome == "failed"
    assert reason in rig.simulator.note
    assert not rig.is_thrusting
    rig.run(0.3)
    assert not rig.is_thrusting


def test_with_the_console_killed_mid_burn_the_burn_ends_by_itself(each_rig):
    rig = each_rig
    rig.simulator.press_warp(100)
    burn = rig.light(in_s=30)
    rig.link = Link(rig.link.folder)  # a new console, which knows nothing
    rig.command_path.unlink()
    rig.run(0.5)
    assert rig.finish().outcome == "done"
    assert np.linalg.norm(rig.simulator.gained_m_s - burn.dv_m_s) < 0.01
    assert not rig.is_thrusting
    assert "lit once already" in rig.send(rig.burn())


def test_abort_cuts_every_thruster_and_keeps_warp_low(each_rig):
    rig = each_rig
    rig.simulator.press_warp(100_000)
    rig.light(size_m_s=1000, in_s=20_000)
    rig.send(Abort())
    assert_cut_off(rig, "Aborted")
    assert rig.simulator.warp <= 30


def test_abort_is_obeyed_whatever_its_id_session_and_vessel(rig):
    rig.light()
    put(rig, command_text(Abort(), 0, "old", "other", 7))
    assert_cut_off(rig, "Aborted")


def test_abort_in_orbiters_own_console(rig):
    rig.light()
    rig.simulator.enter("lagrange.abort()")
    assert_cut_off(rig, "Aborted")


def test_a_lua_error_cuts_the_engine_and_the_bridge_lives_on(rig):
    rig.light()
    rig.simulator.enter("""
        local Vessel = getmetatable(vessel.get_focusinterface())
        local sound = Vessel.get_globalvel
        function Vessel:get_globalvel() Vessel.get_globalvel = sound error("broken") end""")
    assert_cut_off(rig, "Lua error")
    assert not rig.send(Wait(rig.world.mjd))


def test_a_state_that_is_not_a_number_cuts_the_engine(rig):
    rig.light()
    rig.simulator.enter("""
        getmetatable(vessel.get_focusinterface()).get_globalvel = function()
          return { x = 0 / 0, y = 0, z = 0 }
        end""")
    rig.run(0.2)
    assert "not a number" in rig.simulator.note
    assert not rig.is_thrusting


@pytest.mark.parametrize(("tank", "reason"), [(MAIN_TANK, "main tank"), (JET_TANK, "jets' tank")])
def test_an_empty_tank_ends_the_burn_and_refuses_the_next(each_rig, tank, reason):
    rig = each_rig
    rig.light()
    rig.body.tanks_kg[tank] = 5.0 if tank == MAIN_TANK else 0.0
    assert_cut_off(rig, f"{reason} is empty")
    assert f"{reason} is empty" in rig.send(rig.burn(burn_name="second"))


def test_a_dead_engine_is_not_left_at_full_throttle(rig):
    rig.body.effects[:2] *= 1e-6
    rig.light()
    assert_cut_off(rig, "too little thrust")


def test_an_engine_that_the_jets_cannot_hold_is_cut(rig):
    rig.body.effects[0] *= 1e-6  # one of the pair is out, and the other turns the vessel
    rig.light(size_m_s=500)
    assert "cannot hold the attitude" in rig.finish().reason
    assert not rig.simulator.levels[:2].any()
    assert rig.spin_deg_s > 5
    rig.until_activity("idle")
    assert rig.spin_deg_s < 0.05
    assert_cut_off(rig, "cannot hold the attitude")


def test_a_change_of_vessel_cuts_the_first_ones_engine(tmp_path):
    rig = Rig(tmp_path, snapshot=replace(sample(), others=(Vessel(sample().vessel.state, "ISS"),)))
    rig.light()
    for_the_first = text_of(rig, rig.burn(burn_name="second"), 5)
    rig.simulator.focus_on(1)
    assert_cut_off(rig, "focus moved")
    put(rig, for_the_first)
    assert "another vessel" in rig.status.refusal


def test_a_restart_of_the_script_cuts_the_burn_and_does_not_repeat_it(rig):
    rig.light()
    old_text, old_session = rig.command_path.read_text(), rig.status.session
    rig.simulator.enter("run('lagrange')")
    assert not rig.is_thrusting
    rig.run(0.5)
    assert (rig.status.activity, rig.status.heard_id) == ("idle", 0)
    assert rig.status.session != old_session
    put(rig, old_text)
    assert "predates" in rig.status.refusal
    assert not rig.is_thrusting


def test_a_copy_in_another_interpreter_takes_over(rig):
    rig.light()
    Simulator(sample(), rig.link.folder).enter("run('lagrange')")
    rig.until_activity("stopped")
    assert "took over" in rig.status.reason
    assert not rig.is_thrusting


def test_a_truncated_command_is_ignored_until_it_is_whole(rig):
    text = text_of(rig, rig.burn(in_s=60))
    for length in [*range(0, len(text) - 1, 23), len(text) - 2]:
        put(rig, text[:length])
        assert rig.status.heard_id == 0
    put(rig, "\ufeff" + text.replace("\n", " \r\n"))
    assert (rig.status.heard_id, rig.status.outcome) == (1, "running")


def test_a_stale_command_is_refused(rig):
    assert "time has passed" in rig.send(rig.burn(in_s=-11))
    rig.run(0.5)
    assert rig.simulator.spent_m_s == 0


def test_a_repeated_command_runs_once(rig):
    rig.light(size_m_s=10, in_s=0.5)
    text = rig.command_path.read_text()
    rig.finish()
    for repeat in ("", text, text + "\n", text.replace("id = 1", "id = 2")):
        put(rig, repeat)
    assert "lit once already" in rig.status.refusal
    assert rig.simulator.spent_m_s == pytest.approx(10, abs=0.1)


def test_a_new_order_does_not_disturb_a_burn_under_way(rig):
    burn = rig.light(size_m_s=20)
    assert "under way" in rig.send(rig.burn(500, burn_name="second"))
    rig.finish()
    assert np.linalg.norm(rig.simulator.gained_m_s - burn.dv_m_s) < 0.01


@pytest.mark.parametrize(
    ("key", "value", "refusal"),
    [
        ("version", "2", "install-lua"),
        ("action", "dance", "unknown"),
        ("dv_m_s", "nan 0 0", "dv_m_s"),
        ("dv_m_s", "0 0 0", "dv_m_s"),
        ("dv_m_s", "1e999 0 0", "dv_m_s"),
        ("duration_s", "-1", "duration_s"),
        ("ignition_mjd", "0x10", "ignition_mjd"),
        ("ignition_mjd", "term.out('run')", "ignition_mjd"),
        ("engine", "hover", "engine"),
    ],
)
def test_a_bad_value_is_refused_by_name_and_never_run(rig, key, value, refusal):
    put(rig, text_of(rig, rig.burn()).replace("-- End", f"{key} = {value}\n-- End"))
    assert refusal in rig.status.refusal
    assert (rig.status.activity, rig.simulator.printed) == ("idle", [])


@given(st.binary(max_size=200))
def test_the_parser_takes_any_bytes(rig, junk):
    escaped = "".join(f"\\{byte:03}" for byte in junk)
    text = f"-- lagrange-tui command\\n{escaped}\\n-- End"
    parsed = rig.simulator.enter(f"return dofile('./Script/lagrange/command.lua').parse('{text}')")
    assert parsed is None


def test_a_locked_live_file_does_not_stop_the_burn(rig):
    burn = rig.light(size_m_s=50)
    rig.simulator.disk.held_open.add(LIVE_FILE)
    sequence = rig.status.sequence
    rig.run(8.0)
    assert rig.status.sequence == sequence
    assert "cannot write" in rig.simulator.note
    rig.simulator.disk.held_open.clear()
    rig.run(0.2)
    assert rig.status.outcome == "done"
    assert np.linalg.norm(rig.simulator.gained_m_s - burn.dv_m_s) < 0.01


def test_a_locked_command_file_is_read_once_it_is_free(rig):
    rig.simulator.disk.locked |= {COMMAND_FILE, SPARE_COMMAND_FILE}
    rig.link.send(rig.burn(in_s=60))
    rig.run(0.5)
    assert rig.status.heard_id == 0
    rig.simulator.disk.locked.clear()
    rig.run(0.2)
    assert rig.status.outcome == "running"


def test_a_command_that_crosses_a_stop_is_refused(rig):
    text = text_of(rig, rig.burn(in_s=60))
    rig.simulator.enter("lagrange.abort()")
    put(rig, text)
    assert "was stopped" in rig.status.refusal


def test_a_command_of_the_first_release_is_still_flown(rig):
    text = re.sub(r"(stops|may_miss) = .*\n", "", text_of(rig, rig.burn(10, in_s=1)))
    put(rig, text)
    assert rig.finish().outcome == "done"
    assert rig.simulator.spent_m_s == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize("days", [-0.01, 0.01])
def test_a_change_of_date_ends_a_burn(rig, days):
    rig.light(size_m_s=500)
    rig.run(1.0)
    rig.simulator.jump_to(replace(rig.world.snapshot(), mjd=rig.world.mjd + days))
    assert_cut_off(rig, "date was changed")
    assert rig.status.dv_gained_m_s == pytest.approx(rig.simulator.spent_m_s, abs=0.5)


@pytest.mark.parametrize(
    "name",
    ["""]] "GL-01" [[ ']=] \\""", "a\n-- End\naction = abort", "%s%1 Çä 月", "\udce9t\udce9"],
)
def test_a_name_full_of_quotes_and_brackets_is_flown(tmp_path, name):
    rig = Rig(tmp_path, snapshot=with_vessel(sample(), name=name))
    rig.light(size_m_s=10, in_s=0.5)
    assert rig.finish().outcome == "done"
    assert rig.simulator.spent_m_s == pytest.approx(10, abs=0.1)
