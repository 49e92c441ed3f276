import threading
import time

import pytest

from lagrange_tui.flight import guidance
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.cockpit import Cockpit
from lagrange_tui.flight.log import HEADING, FlightLog, Kind, new_log_path
from lagrange_tui.flight.states import State, Trigger
from tests.flight.rig import Rig


def until(condition):
    deadline_s = time.monotonic() + 300  # a kernel may have to be compiled
    while not condition():
        assert time.monotonic() < deadline_s
        time.sleep(0.005)


def opened(rig):
    cockpit = Cockpit(rig.link, rig.seat((3000, 50.0)).autopilot, lambda: None)
    cockpit.start()
    return cockpit


@pytest.mark.parametrize("stop", [Autopilot.abort, lambda each: each.press(Trigger.ALIGN_KEY)])
def test_a_stop_neither_waits_for_a_slow_decision_nor_is_overwritten_by_it(
    tmp_path, monkeypatch, stop
):
    is_thinking, may_finish, decide = threading.Event(), threading.Event(), guidance.decide
    decided = []

    def slowly(situation):
        if situation.state is State.BURN:
            is_thinking.set()
            may_finish.wait(60)
            decided.append(decide(situation))
            return decided[0]
        return decide(situation)

    rig = Rig(tmp_path)
    cockpit = opened(rig)
    monkeypatch.setattr(guidance, "decide", slowly)
    cockpit.ask(lambda autopilot: autopilot.press(Trigger.BURN_KEY))
    is_thinking.wait(60)
    cockpit.ask(stop)
    written = rig.command_path.read_text()
    assert "action = abort" in written or "action = disarm" in written
    may_finish.set()
    until(lambda: decided)
    time.sleep(0.2)
    cockpit.close("")
    assert decided[0].command.action == "burn"
    assert rig.command_path.read_text() == written


def test_an_unforeseen_error_disarms_and_is_reported(tmp_path, monkeypatch):
    rig = Rig(tmp_path)
    cockpit = opened(rig)
    monkeypatch.setattr(guidance, "decide", lambda _: 1 / 0)
    cockpit.ask(lambda autopilot: autopilot.press(Trigger.BURN_KEY))
    until(lambda: cockpit.view.state is State.OFF)
    cockpit.close("")
    assert "ZeroDivisionError" in cockpit.view.events[-1].text
    assert "action = disarm" in rig.command_path.read_text()


def test_the_log_file_has_each_order_burn_and_disarm(tmp_path):
    rig = Rig(tmp_path).seat((100, 20.0))
    rig.autopilot.log = FlightLog(path := tmp_path / "logs" / "flight.log")
    rig.press(Trigger.BURN_KEY)
    rig.set_warp(30)
    rig.until_off()
    heading, _, _, *lines = path.read_text().splitlines()
    assert heading == HEADING
    kinds = [line.split()[3] for line in lines]
    assert kinds[:2] == ["arm", "order"]
    assert kinds[-5:] == ["burn", "burn", "note", "disarm", "order"]
    assert "thrust_n=320000" in lines[1]
    assert "burn; dv_m_s = " in lines[2]
    assert lines[-2].endswith("The plan is flown. The autopilot is off.")


def test_a_log_that_cannot_be_written_says_so_and_keeps_the_event(tmp_path):
    (tmp_path / "file").touch()
    log = FlightLog(tmp_path / "file" / "flight.log")
    log.add(6e4, Kind.NOTE, "A line\nthat stays one")
    assert "cannot be written" in log.problem
    assert len(log.events) == 1


def test_only_the_newest_logs_are_kept(tmp_path):
    for day in range(60):
        (tmp_path / f"flight-2001{day:04}-120000-orbiter.log").touch()
    (tmp_path / "mine.log").touch()
    new_log_path(tmp_path, "orbiter").touch()
    names = sorted(path.name for path in tmp_path.iterdir())
    assert (len(names), names[0], names[-1]) == (
        51,
        "flight-20010011-120000-orbiter.log",
        "mine.log",
    )
