"""The Autopilot tab and the simulator's keys, against the real scripts."""

import re
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from lagrange_tui.bridge import link
from lagrange_tui.flight.simulator import pacing
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.planning.plan import Plan
from lagrange_tui.ui.session import Change
from lagrange_tui.ui.tabs.autopilot.wording import countdown_level
from tests.flight.rig import sample

TUTORIAL = Path(__file__).resolve().parents[3] / "docs" / "tutorial.md"


@pytest.fixture
def orbiter(folder):
    """The scripts at work in the watched folder, as they would be in Orbiter."""
    simulator = pacing.LiveSimulator(sample(), folder, Setup())
    yield simulator
    simulator.stop()


def plan_burn(ui, delay_s, *dv_m_s):
    ui.session.edit_plan(Plan((Burn(ui.session.snapshot.mjd_after(delay_s), *dv_m_s),)), armed=True)


async def test_the_tutorials_keys_lead_from_the_first_screen_to_holding_at_eml1(console, hurried):
    async with console(size=(80, 24)) as ui:
        steps = re.findall(r"^\| `(.+?)` \| `(.+?)` \|", TUTORIAL.read_text("utf-8"), re.MULTILINE)
        assert 0 < len(steps) <= 10
        plans, modes = [], set()
        ui.session.subscribe(lambda _: modes.add(ui.session.mode))
        for key, expected in steps:
            plans.append(ui.session.plan)
            await ui.press(key)
            await ui.sees(expected, 240)
        solved = next(plan for plan in plans if plan.burns)
        assert "FROZEN" in modes
        await ui.sees("Cost a year")
        await ui.until(lambda: ui.session.prediction.now.distance_m < 10e3)
        assert ui.session.mode == "LIVE"
        assert len(ui.session.plan.burns) > len(solved.burns)
        await ui.press("g")
        await ui.sees("under way")
        await ui.press("y")
        await ui.until(lambda: ui.session.origin.is_sample)
        assert ui.session.plan == solved
        assert not any(ui.session.badges)


async def test_with_no_bridge_it_shows_how_to_fly_by_hand(console, folder):
    Simulator(sample(), folder).enter("run('lagrange-snapshot')")
    async with console(size=(80, 24), tab="autopilot") as ui:
        plan_burn(ui, 600, 0.0, 700.0, -300.0)
        await ui.sees("TransX")
        # 24.5 t at 320 kN and 40 km/s, by the rocket equation.
        for text in (
            "T-9 min 31 s",
            "57.76 s",
            "700.000 m/s",
            "-300.000 m/s",
            "90.00° out",
            "No bridge",
        ):
            assert text in ui.text
        assert "0.000°/s" in ui.text
        await ui.press("e")
        await ui.sees("No autopilot is connected")
        assert len(list(folder.iterdir())) == 1


async def test_a_burn_in_orbiter_freezes_the_plan_and_is_aborted_from_a_dialog(
    console, hurried, orbiter
):
    async with console(tab="autopilot") as ui:
        await ui.sees("Bridge live")
        plan_burn(ui, 1000, 3000.0)
        await ui.press("e")
        await ui.sees("AB T-")
        orbiter.press_warp(100)
        await ui.sees("BURN", 60)
        orbiter.press_warp(1)
        assert ui.session.is_frozen
        plan = ui.session.plan
        await ui.press("3", "+")
        await ui.sees("frozen")
        assert ui.session.plan == plan
        await ui.press("t", "ctrl+x", "escape", "4")
        await ui.sees("Aborted from the console. Thrust was cut.")
        assert not ui.session.is_frozen


async def test_the_badge_and_the_tab_count_down_together(console, orbiter):
    async with console(tab="autopilot") as ui:
        await ui.sees("Bridge live")
        plan_burn(ui, 3000, 3000.0)
        await ui.press("e")
        await ui.sees("AB T-")
        controls = ui.app.tab._controls
        cockpit = controls._cockpit
        cockpit._is_closed = True
        await ui.until(lambda: "autopilot" not in (each.name for each in threading.enumerate()))
        await ui.settle()

        async def countdowns():
            ui.session.announce(Change.STATUS)
            await ui.settle()
            return re.findall(r"T-\d+ min(?: \d+ s)?", ui.text)

        before, report = await countdowns(), cockpit.view.telemetry
        later = replace(report.snapshot, mjd=report.snapshot.mjd_after(600))
        cockpit.view = replace(cockpit.view, telemetry=replace(report, snapshot=later))
        assert await countdowns() == before  # the UI has not heard of that view yet
        controls.show()
        in_tab, in_badge = await countdowns()
        assert in_tab == in_badge != before[0]


async def test_the_bridge_is_shown_as_paused_and_then_silent(console, orbiter, monkeypatch):
    monkeypatch.setattr(link, "_LIVE_S", 0.6)
    async with console(tab="autopilot") as ui:
        await ui.sees("Bridge live")
        orbiter.toggle_pause()
        await ui.sees("Bridge paused")
        monkeypatch.setattr(link, "_LONGEST_PAUSE_S", 0.6)
        await ui.sees("Bridge silent")
        await ui.press("y")
        await ui.sees("Arm it once the flight runs")


async def test_put_me_there_asks_first_and_ah_then_holds(console, hurried):
    async with console(tab="autopilot") as ui:
        await ui.press("P")
        await ui.sees("Start the simulator")
        await ui.press("n")
        assert not ui.session.sources.is_simulating
        await ui.press("P")
        await ui.sees("Start the simulator")
        await ui.press("y")
        await ui.sees("Moved to Earth-Moon L1", 120)
        await ui.pilot.click("#switches", (26, 1))
        await ui.sees("Holding Earth-Moon L1")

        session = ui.session
        await ui.press("W")
        await ui.until(lambda: session.hold and len(session.hold.burns) >= 2)
        await ui.press("space", "escape")
        await ui.sees("SIMULATED paused")
        await ui.settle()
        for text in ("Limit of the hold", "So far", "Ahead", "▲ Burn", "Fuel spent (kg)"):
            assert text in ui.text
        view, hold = ui.app.tab.chart.viewport, session.hold
        assert (sum(view.x), sum(view.y)) == pytest.approx((0, 0), abs=1e-3)
        assert 0 < np.abs(hold.places_m(None, is_rotating=True)).max() < view.y[1] < 1000e3
        assert hold.rows[-1, 0] == pytest.approx(session.prediction.snapshot.mjd, abs=0.03)
        spent = hold.burns[-1]
        assert f"{spent.dv_m_s:.3f} m/s" in ui.text
        assert 0.1 < spent.fuel_kg / spent.dv_m_s < 2  # 24.5 t, with an exhaust of some 30 km/s


async def test_the_simulator_pauses_and_warps(console):
    async with console(size=(80, 24)) as ui:
        await ui.press("G")
        await ui.enter("tug")
        await ui.until(lambda: ui.session.snapshot.vessel.class_name == "Tug")
        await ui.press(*">>>>>>")
        await ui.sees("SIMULATED 100,000x")
        await ui.press("<")
        await ui.sees("SIMULATED 10,000x")
        await ui.press("space")
        await ui.sees("SIMULATED paused")
        await ui.press("space", "W")
        await ui.sees("SIMULATED 1x")


async def test_an_impact_ends_the_simulation_with_a_message(console, folder):
    state = replace(sample().vessel.state, velocity_m_s=sample().earth.velocity_m_s)
    write_snapshot(
        folder / "fall.txt", replace(sample(), vessel=replace(sample().vessel, state=state))
    )
    async with console() as ui:
        await ui.press("g", *">>>")
        await ui.sees("The vessel hit Earth", 120)


def test_the_countdown_changes_colour_at_30_and_10_seconds():
    levels = [countdown_level(seconds) for seconds in (31, 30, 11, 10)]
    assert levels == ["primary", "warning", "warning", "error"]
