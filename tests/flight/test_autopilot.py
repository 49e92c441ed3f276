"""The autopilot's decisions, flown through the Lua scripts."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lagrange_tui.bridge.commands import Wait
from lagrange_tui.bridge.link import LIVE_FILE, Link
from lagrange_tui.errors import InputError
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.holding import distance_m
from lagrange_tui.flight.simulator.craft import TUG
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.states import TRANSITIONS, State, Switch, Trigger, is_safer
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from lagrange_tui.planning.plan import Plan
from lagrange_tui.planning.record import Ending
from lagrange_tui.planning.targets import find_target
from tests.flight.rig import Rig, sample

EML1 = POINTS["EML1"]
ALIGN, BURN, HOLD, FLY = Trigger.ALIGN_KEY, Trigger.BURN_KEY, Trigger.HOLD_KEY, Trigger.FLY_KEY


def seated(folder, *burns, snapshot=None, setup=None, warp=1000):
    rig = Rig(folder, setup, snapshot).seat(*burns)
    rig.simulator.press_warp(warp)
    return rig


def armed(folder, *burns, until="aligned", warp=100, **options):
    rig = seated(folder, *burns, warp=warp, **options)
    rig.press(BURN)
    rig.until_activity(until)
    return rig


def restart_console(rig):
    mission = rig.autopilot.mission
    rig.link = Link(rig.link.folder)
    rig.autopilot = Autopilot(rig.link, mission)
    rig.listen()


def coast_to(rig, time_s):
    rig.until(lambda: not rig.autopilot.is_stopping)
    rig.simulator.press_warp(300)
    rig.until(lambda: rig.world.time_s > time_s)


def last_event(rig):
    return rig.autopilot.log.events[-1].text


def test_every_state_can_be_disarmed_and_only_a_key_arms():
    keys = {ALIGN, BURN, HOLD, FLY, Trigger.MOVE_KEY}
    for state, trigger in product(State, Trigger):
        assert is_safer(state, Trigger.DISARM)
        after = TRANSITIONS.get((state, trigger), state)
        assert trigger in keys or after.switches <= state.switches


def test_nothing_is_sent_or_fired_unless_armed(tmp_path):
    rig = seated(tmp_path, (300, 50.0))
    rig.until(lambda: rig.world.time_s > 1000)
    assert (rig.status.heard_id, rig.simulator.spent_m_s) == (0, 0)


def test_the_arming_follows_the_manual(tmp_path):
    rig = seated(tmp_path, (3000, 50.0), warp=1)
    for key, names, action in (
        (BURN, ["AA", "AB"], "burn"),
        (BURN, ["AA"], "align"),
        (BURN, ["AA", "AB"], "burn"),
        (ALIGN, [], "burn"),
    ):
        rig.press(key)
        assert sorted(rig.autopilot.ordered) != names  # until the script has heard
        rig.run(0.4)
        assert (sorted(rig.autopilot.ordered), rig.status.action) == (names, action)
    assert (rig.status.activity, rig.is_thrusting) == ("idle", False)
    with pytest.raises(InputError, match="Arm AB first"):
        rig.autopilot.press(HOLD)


def test_with_no_plan_and_far_away_nothing_can_be_armed(tmp_path):
    autopilot = seated(tmp_path).autopilot
    for key in (ALIGN, BURN, FLY):
        with pytest.raises(InputError, match="no burn"):
            autopilot.press(key)
    with pytest.raises(InputError, match="within 1,000 km"):
        autopilot.press(HOLD)


def test_another_vessels_plan_cannot_be_armed(tmp_path):
    rig = seated(tmp_path, (300, 50.0))
    rig.change(vessel="ISS")
    with pytest.raises(InputError, match="plan is for ISS"):
        rig.press(BURN)


def test_aa_alone_points_and_slows_but_never_burns(tmp_path):
    rig = seated(tmp_path, (2000, 50.0))
    rig.press(ALIGN)
    order = rig.autopilot.progress.order
    rig.until(lambda: rig.world.mjd > order.ignition_mjd)
    assert rig.simulator.warp < 15
    assert np.degrees(np.abs(order.errors_rad(rig.link.latest.attitude))).max() < 0.05
    rig.until_off()
    assert rig.body.tanks_kg[0] == 12_900


def test_the_errors_say_which_way_to_turn(tmp_path):
    rig = seated(tmp_path, (2000, 50.0))
    rig.press(ALIGN)
    right, nose, top = rig.body.rotation.T
    order = replace(
        rig.autopilot.progress.order,
        dv_m_s=nose + 0.01 * top - 0.02 * right,
        top=top + 0.03 * right,
    )
    assert order.errors_rad(rig.link.latest.attitude) == pytest.approx((0.01, 0.02, 0.03), abs=1e-4)


def test_several_burns_are_flown_in_order_and_warp_ends_at_1x(tmp_path):
    rig = seated(tmp_path, (500, 50.0), (2000, 0.0), (3000, 1.0), (6000, 30.0))
    plan = rig.autopilot.mission.plan
    rig.press(BURN)
    rig.until_off()
    sizes = [burn.gained_m_s for burn in rig.autopilot.record.burns]
    assert sizes == pytest.approx([50, 1, 30], abs=0.01)
    assert rig.autopilot.mission.plan is plan
    assert (last_event(rig), rig.simulator.warp) == ("The plan is flown. The autopilot is off.", 1)


@pytest.mark.parametrize("apart_s", [0, 60])
def test_burns_that_overlap_are_refused_and_disarm_if_made_so_later(tmp_path, apart_s):
    rig = armed(tmp_path, (1000, 2000.0), (2000, 50.0))
    first, second = rig.autopilot.mission.plan.burns
    rig.change(plan=Plan((first, replace(second, mjd=first.mjd + apart_s / 86_400))))
    assert "overlap" in last_event(rig)
    with pytest.raises(InputError, match=r"2,000\.0 and 50\.0 m/s overlap"):
        rig.press(BURN)
    coast_to(rig, 1200)
    assert rig.body.tanks_kg[0] == 12_900


def test_an_edit_reaches_the_armed_burn(tmp_path):
    rig = armed(tmp_path, (1000, 50.0))
    (burn,) = rig.autopilot.mission.plan.burns
    rig.change(plan=Plan((replace(burn, mjd=rig.mjd_in(500), prograde_m_s=20.0),)))
    rig.until_off()
    assert rig.status.dv_gained_m_s == pytest.approx(20, abs=0.01)


def test_an_edit_that_the_script_hears_too_late_cuts_the_burn(tmp_path):
    rig = armed(tmp_path, (300, 500.0))
    (burn,) = rig.autopilot.mission.plan.burns
    rig.simulator.disk.held_open.add(LIVE_FILE)
    rig.until(lambda: rig.simulator.levels[0] > 0)
    rig.change(plan=Plan((replace(burn, prograde_m_s=-500.0),)))
    rig.simulator.disk.held_open.clear()
    rig.until_off()
    assert "before its change" in rig.log_text
    assert rig.simulator.spent_m_s < 50


@pytest.mark.parametrize("change", ["no plan", "another plan", "one more burn", "target"])
def test_a_change_of_what_was_armed_disarms(tmp_path, change):
    rig = armed(tmp_path, (1000, 50.0))
    burns, other = rig.autopilot.mission.plan.burns, Burn(rig.mjd_in(500), 20.0)
    plans = {"no plan": (), "another plan": (other,), "one more burn": (*burns, other)}
    rig.change(**{"plan": Plan(plans[change])} if change in plans else {"target": POINTS["EML2"]})
    assert rig.autopilot.state is State.OFF
    coast_to(rig, 1100)
    assert rig.body.tanks_kg[0] == 12_900


@pytest.mark.parametrize("key", [None, BURN, ALIGN])
def test_a_burn_that_was_cut_is_recorded_and_bars_the_later_ones(tmp_path, key):
    rig = armed(tmp_path, (300, 1000.0), (2000, 50.0), until="burning")
    plan = rig.autopilot.mission.plan
    rig.run(0.5)
    rig.press(key) if key else rig.autopilot.abort()
    rig.run(0.4)
    assert not rig.simulator.levels[:2].any()
    (record,) = rig.autopilot.record.burns
    assert (record.ending, rig.autopilot.mission.plan) == (Ending.CUT, plan)
    used_kg = 12_900 - rig.body.tanks_kg[0]
    assert record.gained_m_s == pytest.approx(-40e3 * np.log1p(-used_kg / 24_500), abs=0.02)
    with pytest.raises(InputError, match="Burn 1 was cut short"):
        rig.press(BURN)
    rig.change(plan=Plan(plan.burns[1:]))
    rig.press(BURN)
    assert Switch.BURN in rig.autopilot.state.switches


def test_a_burn_that_was_missed_bars_the_later_ones(tmp_path):
    rig = seated(tmp_path, (100, 1000.0), (2000, 50.0))
    coast_to(rig, 200)
    with pytest.raises(InputError, match="burn 1 has passed, and the autopilot did not fly it"):
        rig.press(BURN)


def test_a_restarted_console_lets_the_burn_finish_and_does_not_repeat_it(tmp_path):
    rig = armed(tmp_path, (300, 500.0), until="burning")
    restart_console(rig)
    assert (rig.autopilot.state, Switch.BURN in rig.autopilot.ordered) == (State.WATCH, True)
    rig.until(lambda: rig.status.activity == "idle")
    assert rig.simulator.spent_m_s == pytest.approx(500, abs=0.5)
    assert (rig.autopilot.burns_ahead, rig.simulator.warp) == ((), 1)


def test_a_restarted_console_withdraws_an_order_that_the_script_has_not_read_yet(tmp_path):
    rig = seated(tmp_path, (300, 500.0))
    rig.press(BURN)
    restart_console(rig)
    coast_to(rig, 400)
    assert "from before this console" in rig.log_text
    assert rig.simulator.spent_m_s == 0


def test_another_programs_order_is_shown_and_left_alone(tmp_path):
    rig = Rig(tmp_path)
    rig.send(rig.burn(10, in_s=20))
    for path in tmp_path.glob("lagrange-command*"):
        path.write_text(path.read_text().replace("stops = 0\n", ""))
    rig.seat()
    assert (rig.autopilot.state, Switch.BURN in rig.autopilot.ordered) == (State.WATCH, True)
    rig.until(lambda: rig.autopilot.state is State.OFF)
    assert (rig.status.heard_id, rig.status.outcome) == (1, "done")


@pytest.mark.parametrize(
    ("code", "words"), [("run('lagrange')", "started again"), ("lagrange.abort()", "Aborted")]
)
def test_what_happens_in_orbiter_disarms_the_console(tmp_path, code, words):
    rig = armed(tmp_path, (1000, 50.0))
    rig.enter(code)
    rig.until_off()
    assert words in last_event(rig)
    assert rig.simulator.warp == 1
    coast_to(rig, 1100)
    assert rig.body.tanks_kg[0] == 12_900


def test_a_burn_cut_by_a_restart_of_the_script_is_still_recorded(tmp_path):
    rig = armed(tmp_path, (300, 500.0), until="burning")
    rig.run(1.0)
    rig.enter("run('lagrange')")
    rig.run(1.0)
    (record,) = rig.autopilot.record.burns
    assert record.ending is Ending.CUT
    assert record.gained_m_s == pytest.approx(rig.simulator.spent_m_s, abs=0.5)


def test_a_second_console_takes_over_without_a_fight(tmp_path):
    rig = armed(tmp_path, (3000, 50.0), until="turning", warp=1)
    other = Link(tmp_path)
    other.read()
    number = other.send(Wait(rig.mjd_in(1e5)))
    rig.run(1.0)
    assert "Another console" in last_event(rig)
    assert (rig.status.task_id, rig.autopilot.state) == (number, State.WATCH)


def test_a_burn_that_is_too_near_to_light_is_not_flown_late(tmp_path):
    rig = seated(tmp_path, (20, 3000.0), warp=1)
    rig.press(BURN)
    assert "too late" in last_event(rig)
    assert rig.autopilot.state is State.OFF


def test_a_correction_far_beyond_the_plan_is_not_flown(tmp_path):
    rig = seated(tmp_path, (3 * 86_400, 800.0))
    plan = rig.autopilot.mission.plan  # an arrival burn, for a vessel that never left
    rig.change(plan=Plan(plan.burns, "EML1", plan.burns[0].mjd))
    rig.press(FLY)
    rig.until_off()
    assert "Solve for a new transfer" in last_event(rig)
    assert (rig.simulator.spent_m_s, rig.simulator.warp) == (0, 1)


def test_ah_nulls_a_fast_arrival_with_the_main_engine(tmp_path):
    rig = seated(tmp_path, snapshot=sample("eml1"), setup=Setup(TUG), warp=1)
    rig.world.vessel[3:] += (60.0, -40.0, 20.0)
    rig.press(HOLD)
    rig.until(lambda: rig.autopilot.progress.order)
    rig.simulator.press_warp(100_000)
    rig.until(lambda: rig.world.time_s > 3 * 86_400)
    gap = rig.world.vessel - EML1.states(rig.world.dynamics, rig.world.dynamics_time_s)[0]
    assert np.linalg.norm(gap[:3]) < 100e3
    assert np.linalg.norm(gap[3:]) < 0.5
    assert rig.autopilot.progress.hold.dv_m_s == pytest.approx(75, abs=2)


def test_a_hold_outlasts_a_console_that_stalls(tmp_path):
    rig = seated(tmp_path, snapshot=sample("eml1"), warp=100)
    rig.press(HOLD)
    autopilot, rig.autopilot = rig.autopilot, None
    rig.until_activity("ready")
    old_report = rig.link.latest
    rig.run(50.0)
    autopilot.update(old_report)
    rig.autopilot = autopilot
    rig.until(lambda: autopilot.progress.hold.burns == 1)
    assert "planned again" in rig.log_text


@pytest.mark.parametrize("change", ["target", "plan"])
def test_a_change_of_mode_ends_the_hold(tmp_path, change):
    rig = seated(tmp_path, snapshot=sample("eml1"), warp=1)
    rig.press(HOLD)
    rig.until(lambda: rig.autopilot.progress.order)
    plan = Plan((Burn(rig.mjd_in(500), 10.0),))
    rig.change(**{change: POINTS["EML2"] if change == "target" else plan})
    coast_to(rig, 600)
    assert (rig.autopilot.state, rig.simulator.spent_m_s) == (State.OFF, 0)


@pytest.mark.parametrize("name", ["EML1", "NRHO"])
def test_put_me_there_works_from_high_warp(tmp_path, name):
    rig, target = seated(tmp_path, warp=100_000), find_target(name)
    rig.change(target=target)
    rig.run(0.5)
    rig.press(Trigger.MOVE_KEY)
    rig.until_off()
    assert f"Moved to {target.title}." in last_event(rig)
    assert distance_m(rig.snapshot, target, Forces()) < 10
