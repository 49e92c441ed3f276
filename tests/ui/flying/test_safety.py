"""No key, pause, restart or locked file fires a burn that the pilot did not mean."""

import io
import shutil
import subprocess
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest

from lagrange_tui.bridge.link import COMMAND_FILE, LIVE_FILE, SPARE_COMMAND_FILE
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.states import State
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.snapshot import State as Motion
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.planning.plan import Plan
from tests.flight.rig import sample
from tests.ui.flying.desk import Desk

FIRST_RELEASE = "20705b4"
LOW_ORBIT = sample("low-orbit")
WITH_STATION = replace(
    LOW_ORBIT, others=(Vessel(LOW_ORBIT.vessel.state + Motion((0, 0, 9e3), (0, 0, 0)), "ISS"),)
)


def plan_of(*burns):
    return Plan(tuple(Burn(LOW_ORBIT.mjd_after(delay_s), dv_m_s) for delay_s, dv_m_s in burns))


@pytest.fixture(scope="module")
def first_scripts(tmp_path_factory):
    command = ["git", "archive", FIRST_RELEASE, "lua"]
    archive = shutil.which("git") and subprocess.run(
        command, cwd=Path(__file__).parents[3], capture_output=True, check=False
    )
    if not archive or archive.returncode:
        pytest.skip("needs the first release's scripts, from the git history")
    folder = tmp_path_factory.mktemp("first-release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for member in filter(tarfile.TarInfo.isfile, files):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(files.extractfile(member).read())
    return folder / "lua"


@pytest.fixture
def desk(request, folder, monkeypatch):
    """Armed for a burn of 3,000 m/s in five minutes, and a smaller one later."""
    write_snapshot(folder / "other.txt", LOW_ORBIT)
    is_outdated = getattr(request, "param", "") == "outdated"
    setup = Setup(scripts=request.getfixturevalue("first_scripts")) if is_outdated else Setup()
    with Desk(folder, monkeypatch, WITH_STATION, setup) as desk:
        desk.run(0.5)
        desk.save_plan(plan_of((300, 3000.0), (900, 50.0)))
        desk.arm()
        if is_outdated:
            assert "staging can crash Orbiter" in desk.text
            desk.press("y")
        assert "AB  ARMING" in desk.text
        desk.run(0.5)
        assert "AB  ON" in desk.text
        yield desk


with_either_scripts = pytest.mark.parametrize("desk", ["present", "outdated"], indirect=True)


def assert_nothing_fires(desk):
    desk.run(1.5)
    assert desk.simulator.warp == 1
    desk.fly_to(350)
    assert desk.main_fuel_used_kg == 0


def light(desk):
    desk.simulator.press_warp(100)
    assert desk.until(lambda: desk.rig.status.is_lit)
    desk.run(0.5)


def test_a_plan_for_another_file_stays_with_that_file(desk):
    armed_plan = desk.session.plan
    desk.show("other.txt")
    desk.save_plan(plan_of((100, -3087.0)))
    desk.press("ctrl+o", "enter")
    assert desk.session.plan.burns[0].prograde_m_s == -3087
    light(desk)
    assert [burn.burn_id for burn in desk.view.record.burns] == [armed_plan.burns[0].id]
    desk.show(LIVE_FILE)
    assert desk.session.plan == armed_plan


@with_either_scripts
def test_a_disarm_is_taken_with_another_file_on_screen_and_arming_is_not(desk):
    desk.simulator.press_warp(10)
    desk.show("other.txt")
    desk.press("e", "e")
    assert "Another file is on screen" in desk.text
    assert_nothing_fires(desk)


@with_either_scripts
def test_a_disarm_is_taken_in_a_long_pause(desk):
    desk.simulator.press_warp(10)
    desk.run(0.2)
    desk.rig.set_paused(True)
    desk.run(130)
    assert "Unpause it" in desk.text
    assert "run('lagrange')" not in desk.text
    desk.press("e")
    assert "AB  STOPPING" in desk.text
    desk.rig.set_paused(False)
    assert_nothing_fires(desk)
    assert "AB  off" in desk.text


@with_either_scripts
def test_undo_does_not_bring_back_a_burn_that_was_flown(desk):
    desk.save_plan(plan_of((900, 40.0), (3000, 10.0)))
    desk.press("3", "ctrl+o", "enter", "m", "enter", *"+100s", "enter", "4", "e")
    desk.fly_to(200)
    used_kg = desk.main_fuel_used_kg
    desk.press("3", "u")
    assert desk.session.snapshot.seconds_to(desk.session.plan.burns[0].mjd) > 500
    assert "flown" in desk.text
    assert len(desk.session.prediction.planned.burns) == 1
    assert desk.view.state is State.BURN
    desk.fly_to(1000)
    assert desk.main_fuel_used_kg == used_kg > 20


def test_two_burns_at_one_time_are_named_and_not_armed(desk):
    desk.save_plan(plan_of((300, 30.0), (300, 50.0)))
    desk.arm()
    assert desk.text.count("30.0 and 50.0 m/s overlap") == 2  # the warning, and the refusal
    assert_nothing_fires(desk)


@with_either_scripts
def test_an_abort_leaves_the_plan_whole_and_bars_the_next_burn(desk):
    plan = desk.session.plan
    light(desk)
    desk.press("ctrl+x")
    desk.run(1.5)
    desk.press("3", "u", "U")
    assert desk.session.plan == plan
    assert "cut at" in desk.text
    desk.press("4", "e")
    assert "Burn 1 was cut short" in desk.text
    assert (desk.view.state, desk.simulator.warp) == (State.OFF, 1)


def test_a_quicksave_brings_back_the_whole_burn(desk):
    saved = desk.quicksave()
    light(desk)
    desk.press("ctrl+x")
    desk.run(0.5)
    desk.quickload(saved)
    desk.run(0.5)
    assert (desk.view.state, desk.view.record.burns) == (State.OFF, ())
    desk.press("e")
    desk.fly_to(450)
    assert desk.view.record.burns[0].gained_m_s == pytest.approx(3000, abs=2)


def test_a_quicksave_made_in_mid_burn_has_its_engine_shut_down(desk):
    light(desk)
    saved = desk.quicksave()
    desk.run(1.0)
    desk.quickload(saved)
    assert desk.rig.is_thrusting
    desk.run(0.5)
    assert not desk.rig.is_thrusting
    assert "saved in mid-burn" in desk.text


@with_either_scripts
def test_quitting_asks_first_and_disarms(desk):
    desk.press("q")
    assert "Quitting disarms it" in desk.text
    desk.press("n")
    assert desk.view.state is State.BURN
    desk.press("q", "y")
    desk.close_console()
    assert_nothing_fires(desk)


@with_either_scripts
def test_a_restarted_console_withdraws_the_old_order_and_keeps_the_plan(desk):
    plan = desk.session.plan
    desk.close_console(killed=True)
    desk.open_console()
    assert "from before this console started" in desk.text
    desk.press("4")
    assert "AB  STOPPING" in desk.text
    assert desk.session.plan == plan
    assert_nothing_fires(desk)


def test_what_was_flown_is_remembered_through_a_restart(desk):
    light(desk)
    desk.press("ctrl+x")
    desk.run(0.5)
    record = desk.view.record
    desk.close_console()
    desk.rig.enter("lagrange = nil")
    desk.rig.enter("run('lagrange')")
    desk.run(0.5)
    desk.open_console()
    assert desk.view.record == record


@with_either_scripts
def test_a_change_of_target_disarms(desk):
    desk.simulator.press_warp(10)
    desk.run(0.2)
    desk.choose("t", "EML2")
    assert "The target changed" in desk.text
    assert_nothing_fires(desk)


def test_each_vessel_has_its_own_plan_and_target(desk):
    plan = desk.session.plan
    desk.simulator.focus_on(1)
    desk.run(0.5)
    assert (desk.session.snapshot.vessel.name, desk.session.plan) == ("ISS", Plan())
    desk.choose("t", "SEL2")
    desk.press("e")
    assert "There is no burn to fly" in desk.text
    desk.simulator.focus_on(0)
    desk.run(0.5)
    assert (desk.session.plan, desk.session.settings.target.name) == (plan, "EML1")
    assert_nothing_fires(desk)
    desk.close_console()
    desk.simulator.focus_on(1)
    desk.run(0.5)
    desk.open_console()
    assert desk.session.settings.target.name == "SEL2"


@with_either_scripts
def test_an_abort_outlasts_programs_that_hold_the_command_files(desk):
    light(desk)
    desk.simulator.disk.held_open |= {COMMAND_FILE, SPARE_COMMAND_FILE}
    desk.press("ctrl+x")
    desk.run(1.0)
    assert "cannot be stopped yet" in desk.text
    desk.simulator.disk.held_open.clear()
    desk.run(0.3)
    assert not desk.rig.is_thrusting


def test_an_abort_goes_round_a_program_that_holds_the_command_file(desk):
    light(desk)
    desk.simulator.disk.held_open.add(COMMAND_FILE)
    desk.press("ctrl+x")
    desk.run(0.2)
    assert not desk.rig.is_thrusting


@pytest.mark.parametrize(
    ("desk", "advice"),
    [("present", "Raise time warp in Orbiter"), ("outdated", "run lagrange-tui install-lua")],
    indirect=["desk"],
)
def test_the_screen_says_what_the_pilot_must_do(desk, advice):
    desk.press("1")
    assert advice in desk.text


def test_a_key_says_where_the_log_is(desk, home):
    desk.press("l")
    (path,) = (home / "flight-logs").iterdir()
    assert "This flight's log" in desk.text
    assert "Armed AA, AB for GL-01" in path.read_text()
