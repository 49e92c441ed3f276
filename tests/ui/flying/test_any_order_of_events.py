"""Any keys, among pauses, restarts, quickloads, changes of focus and warp, and locked files.

The judge keeps its own account of what the pilot has armed, and watches the simulator's truth.
LAGRANGE_TUI_SOAK_MINUTES makes it run that long, with fresh seeds, and print its counts.
"""

import itertools
import os
import time
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from lagrange_tui.bridge.link import COMMAND_FILE, LIVE_FILE, SPARE_COMMAND_FILE
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.flight.simulator.world import World
from lagrange_tui.flight.states import State, Switch
from lagrange_tui.formats.snapshot_writer import write_snapshot
from lagrange_tui.physics.burns import Burn
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.placement import at_target
from lagrange_tui.physics.points import POINTS
from lagrange_tui.physics.snapshot import State as Motion
from lagrange_tui.physics.snapshot import Vessel
from lagrange_tui.planning.drafts import Place, VesselKey
from lagrange_tui.planning.plan import Plan, worth_flying
from lagrange_tui.planning.record import Ending
from lagrange_tui.planning.transfers import correct
from tests.flight.rig import sample, with_vessel
from tests.ui.flying.desk import Desk

HEARING_S = 0.4  # for a command to reach a script that is running, and the thrust to end
COMMAND_FILES = {COMMAND_FILE, SPARE_COMMAND_FILE}
KEYS = (
    *"12345aeehcyuuU+-.,mpodiDjKkArRfvtbPln",
    *("enter", "enter", "escape", "up", "down", "space", "ctrl+o", "ctrl+x", "f9"),
)
THE_SCRIPTS_STATE = b"""
    local autopilot = select(2, debug.getupvalue(lagrange.abort, 1)).autopilot
    local burn, task = autopilot.history.burn, autopilot.task
    return burn and burn.command.burn_name or "", burn and burn:progress() or "",
      task and task.command.action or ""
"""


@cache
def start():
    """A glider 30 km from EML1, and a plan to it whose first burn is a little wrong."""
    glider = sample("low-orbit").vessel
    there = at_target(61_400.0, POINTS["EML1"])
    state = there.vessel.state + Motion((30e3, 0, 0), (0, 0, 0))
    snapshot = with_vessel(there, state=state, name=glider.name, propulsion=glider.propulsion)
    snapshot = replace(snapshot, others=(Vessel(there.vessel.state, "Depot"),))
    guess = Plan((Burn(snapshot.mjd_after(150), 10.0), Burn(snapshot.mjd_after(750), -10.0)))
    plan = correct(snapshot, guess, POINTS["EML1"]).plan
    first = replace(plan.burns[0], outward_m_s=plan.burns[0].outward_m_s + 1.0)
    return snapshot, replace(plan, burns=(first, *plan.burns[1:]))


@dataclass
class Ignition:
    burn_id: str
    mjd: float
    coasting: World
    """The path that the vessel left."""
    delivered_m_s: float | None = None


class Flight(RuleBasedStateMachine):
    def __init__(self, folder, counts):
        super().__init__()
        self.folder, self.counts, self.patches = folder, counts, pytest.MonkeyPatch()
        self.patches.setenv("LAGRANGE_TUI_HOME", str(folder / "home"))
        self.desk = None
        self.may_burn = self.may_hold = self.may_correct = False
        self.heard_by_s = 0.0
        """Until then the script may not know of the pilot's last word."""
        self.is_warp_the_pilots = True
        self.ignitions, self.saves, self.sizes = [], [], {}

    @initialize(after_step=st.booleans(), number=st.integers(0, 99))
    def sit_down(self, after_step, number):
        snapshot, plan = start()
        write_snapshot(self.folder / "snapshots" / "other.txt", snapshot)
        setup = Setup(seed=number, scripts_run_after_step=after_step)
        self.desk = Desk(self.folder / "snapshots", self.patches, snapshot, setup).__enter__()
        self.desk.each_frame.append(self.judge_frame)
        self.desk.save_plan(plan)
        self.draft = self.desk.session.draft_of(self.desk.vessel)
        self.saves.append(self.desk.quicksave())
        self.fly(0.4)
        if number % 3:
            self.light_a_new_burn(60.0, 1, 0.3)
        else:
            self.load_and_arm("y")

    def teardown(self):
        if self.desk:
            self.desk.__exit__()
        self.patches.undo()

    # The judge

    def withdraw(self):
        """The pilot's consent is gone, and the script will know as soon as it can."""
        if self.may_burn or self.may_hold:
            self.is_warp_the_pilots = False
            self.allow_time_to_hear()
        self.may_burn = self.may_hold = False

    def allow_time_to_hear(self):
        self.heard_by_s = self.desk.wall_time_s + HEARING_S

    def judge_frame(self):
        desk, disk = self.desk, self.desk.simulator.disk
        is_cut_off = disk.held_open | disk.locked >= COMMAND_FILES
        if desk.wall_time_s < self.heard_by_s + 0.1 and (desk.rig.is_paused or is_cut_off):
            self.allow_time_to_hear()
        if desk.rig.is_paused:
            return
        self.follow_corrections()
        burn_id, progress, action = (each.decode() for each in self.script_state())
        has_heard = desk.wall_time_s > self.heard_by_s
        last = self.ignitions[-1] if self.ignitions else None
        if progress == "lit" and not (last and last.delivered_m_s is None):
            self.judge_ignition(burn_id, has_heard)
        elif progress != "lit" and last and last.delivered_m_s is None:
            world = desk.rig.world
            last.coasting.advance((world.mjd - last.coasting.mjd) * 86_400)
            last.delivered_m_s = np.linalg.norm((world.vessel - last.coasting.vessel)[3:])
            self.counts[f"burns {progress}"] += 1
        if has_heard and not (self.may_burn or self.may_hold):
            assert action != "burn", "a disarm did not take effect"
            assert not desk.simulator.levels[:2].any(), "the engine is lit with nothing armed"
            assert self.is_warp_the_pilots or desk.simulator.warp <= 1, "warp is not at 1x"
        if has_heard and desk.simulator.levels[:2].any():
            assert progress == "lit", "the engine is lit outside a burn"

    def script_state(self):
        lua = self.desk.simulator._lua
        if getattr(self, "_lua", None) is not lua:
            self._lua, self._ask = lua, lua.compile(THE_SCRIPTS_STATE)
        return self._ask()

    def judge_ignition(self, burn_id, has_heard):
        world = self.desk.rig.world
        assert burn_id not in [each.burn_id for each in self.ignitions], "a burn was lit twice"
        self.ignitions.append(Ignition(burn_id, world.mjd, World(world.snapshot(), Forces())))
        if not has_heard:
            return
        if burn_id.startswith("hold-"):
            assert self.may_hold, "a hold burn was lit unarmed"
            return
        assert self.may_burn, "a burn was lit unarmed"
        burn = next((each for each in self.draft.plan.burns if each.id == burn_id), None)
        assert burn, "the burn is not in this vessel's plan"
        assert self.draft.is_armed
        assert abs(burn.mjd - world.mjd) * 86_400 < 30, "it is not at the burn's present time"
        self.sizes[burn_id, world.mjd] = burn.total_m_s

    def follow_corrections(self):
        """The autopilot's own plan, which the screen takes up a moment later."""
        mission = self.desk.ui and self.desk.view.mission
        is_own = mission and mission.vessel == self.desk.vessel.name and self.draft.is_armed
        if is_own and mission.plan != self.draft.plan:
            assert self.may_correct, "the plan changed with no correction allowed"
            self.draft = replace(self.draft, plan=mission.plan)
            self.counts["corrections"] += 1

    def judge_console(self):
        """After anything but a key."""
        desk = self.desk
        if desk.ui is None:
            return
        self.follow_corrections()
        assert desk.session.draft_of(desk.vessel).plan == self.draft.plan, "the plan changed"
        if desk.view.state is State.OFF and not desk.view.is_stopping:
            self.may_burn = self.may_hold = False
        for ignition in self.ignitions:
            record = desk.view.record.find(desk.vessel.name, ignition.burn_id)
            if record and record.ending is not Ending.LIT and ignition.delivered_m_s is not None:
                assert record.gained_m_s == pytest.approx(ignition.delivered_m_s, abs=0.05)
                size_m_s = self.sizes.get((ignition.burn_id, ignition.mjd))
                if size_m_s and record.ending is Ending.DONE:
                    assert ignition.delivered_m_s == pytest.approx(size_m_s, abs=0.05, rel=0.001)

    def ids_ahead(self, draft):
        lit, mjd = {each.burn_id for each in self.ignitions}, self.desk.view.telemetry.snapshot.mjd
        burns = worth_flying(draft.plan.burns) if draft.is_armed else ()
        return {burn.id for burn in burns if burn.id not in lit and burn.mjd > mjd}

    def judged_press(self, key):
        desk, app = self.desk, self.desk.ui.app
        before, shown = desk.view.state, desk.session.vessel
        was_shown = shown == desk.vessel
        on_tab = app.tab_name == "autopilot" and len(app.screen_stack) == 1
        desk.press(key)
        self.counts["keys"] += 1
        if app.session.sources.is_simulating:  # PMT offers it when the bridge is silent
            desk.wait(lambda: app._tabs["autopilot"]._stop() or True)
            desk.catch_up()
        after, draft = desk.view.state, desk.session.draft_of(desk.vessel)
        is_replaced = not self.ids_ahead(draft) <= self.ids_ahead(self.draft) or any(
            burn_id not in {burn.id for burn in draft.plan.burns if draft.is_armed}
            for burn_id in self.ids_ahead(self.draft)
        )
        is_switched_off = on_tab and (
            (
                (key in ("a", "e") and Switch.BURN in desk.view.ordered | before.switches)
                and (Switch.BURN in before.switches or before is State.WATCH)
            )
            or (key == "h" and before is State.HOLD)
        )
        is_retargeted = draft.settings.target != self.draft.settings.target
        if key in ("ctrl+x", "f9") or is_switched_off or is_replaced or is_retargeted:
            self.withdraw()
        elif after.switches - before.switches:
            assert key in ("a", "e", "h", "y"), "a key that does not arm has armed"
            armed = VesselKey(Place.ORBITER, desk.view.mission.vessel)
            assert armed == shown, "a vessel that is not on screen was armed"
            self.may_burn |= was_shown and key in ("e", "y")
            self.may_hold |= was_shown and key in ("h", "y")
            self.is_warp_the_pilots = True
        if after is State.MOVE and before is not after:
            self.withdraw()
        if draft.plan != self.draft.plan:
            assert was_shown, "a key changed the plan of a vessel that is not on screen"
            self.allow_time_to_hear()
            self.counts["edits"] += 1
        self.may_correct |= key in ("c", "y")
        self.draft = draft

    def fly(self, wall_s, condition=lambda: False):
        self.desk.until(condition, wall_s)
        self.judge_console()
        self.counts["steps"] += 1

    def sit(self):
        if self.desk.ui is None:
            self.desk.open_console()
            # A burn that is lit goes on. The report of that may be stale.
            if self.desk.view.state is not State.WATCH:
                self.withdraw()
            self.may_correct = False

    # What may happen

    @rule(keys=st.lists(st.sampled_from(KEYS), min_size=1, max_size=5), tab=st.sampled_from("344"))
    def press(self, keys, tab):
        self.sit()
        for key in ("escape", tab, *keys):
            self.judged_press(key)
        self.fly(0.2)

    @rule(key=st.sampled_from("ey"))
    def load_and_arm(self, key):
        self.sit()
        for each in ("escape", "escape", "ctrl+o", "enter", "escape", "4", key):
            self.judged_press(each)
        self.fly(0.3)

    @rule(
        size_m_s=st.sampled_from([1.0, 60.0, 300.0]),
        warp=st.sampled_from([1, 10]),
        lit_s=st.sampled_from([-1.0, 0.3, 0.3]),
    )
    def light_a_new_burn(self, size_m_s, warp, lit_s):
        """So that much of what happens next happens in mid-burn, or just before."""
        desk = self.desk
        self.move_focus(on_depot=False)
        self.show_file("lagrange-live")
        mjd = desk.rig.world.mjd
        desk.save_plan(Plan((Burn(mjd + 0.001, size_m_s), Burn(mjd + 0.003, -size_m_s, 1.0))))
        self.load_and_arm("e")
        self.set_warp(30)
        count, near_mjd = len(self.ignitions), mjd + (0.001 - 20 / 86_400 if lit_s < 0 else 1)
        self.fly(8.0, lambda: len(self.ignitions) > count or desk.rig.world.mjd > near_mjd)
        self.set_warp(warp)
        self.fly(max(lit_s, 0.0))

    @rule()
    def load_another_plan(self):
        self.sit()
        mjd = self.desk.rig.world.mjd
        self.desk.save_plan(Plan((Burn(mjd + 0.001, -40.0, 5.0),)))
        for key in ("escape", "escape", "ctrl+o", "enter"):
            self.judged_press(key)
        self.fly(1.0)

    @rule(name=st.sampled_from(["other", "lagrange-live", "Newest"]))
    def show_file(self, name):
        self.sit()
        self.desk.press("escape", "escape", "1")
        self.desk.choose("b", name)
        self.fly(0.3)

    @rule(wall_s=st.sampled_from([0.1, 1.0, 4.0]))
    def wait(self, wall_s):
        self.fly(wall_s)

    @rule(then_s=st.sampled_from([0.0, 0.5, 6.0]))
    def fly_to_the_next_burn(self, then_s):
        self.desk.rig.set_paused(False)
        self.set_warp(100)
        count = len(self.ignitions)
        self.fly(
            20.0 if self.may_burn or self.may_hold else 3.0, lambda: len(self.ignitions) > count
        )
        self.fly(then_s)

    @rule(warp=st.sampled_from([1, 10, 1000, 10_000]))
    def set_warp(self, warp):
        self.desk.rig.set_warp(warp)
        self.is_warp_the_pilots = True
        self.fly(0.05)
        if not self.desk.rig.is_paused and warp > 100:
            self.desk.rig.set_warp(min(self.desk.simulator.warp, 100))

    @rule(wall_s=st.sampled_from([0.0, 3.0, 130.0]))
    def pause_or_resume(self, wall_s):
        self.desk.rig.set_paused(not self.desk.rig.is_paused)
        self.fly(wall_s if self.desk.rig.is_paused else 0.5)

    @rule(killed=st.booleans(), at_once=st.booleans())
    def end_console(self, killed, at_once):
        self.sit()
        disk, was_armed = self.desk.simulator.disk, self.desk.view.state.is_armed
        is_cut_off = disk.held_open | disk.locked >= COMMAND_FILES
        if is_cut_off and self.desk.view.problem:  # what it could not write is lost with it
            self.desk.simulator.disk.held_open.clear()
            self.desk.simulator.disk.locked.clear()
            self.desk.catch_up()
            is_cut_off = False
        self.desk.close_console(killed=killed)
        if was_armed and not (killed or is_cut_off):
            self.withdraw()
        if at_once:
            self.sit()
        self.fly(0.3)

    @rule()
    def restart_script(self):
        if not self.desk.rig.is_paused:
            self.desk.rig.enter("run('lagrange')")
            self.withdraw()
            self.fly(0.3)

    @rule(on_depot=st.booleans())
    def move_focus(self, on_depot):
        self.desk.simulator.focus_on(int(on_depot))
        self.desk.rig.set_paused(False)
        if on_depot:
            self.withdraw()
        self.fly(0.5)

    @rule()
    def quicksave(self):
        if not self.desk.simulator.levels[:2].any():
            self.saves.append(self.desk.quicksave())

    @rule(back=st.integers(1, 2))
    def quickload(self, back):
        self.saves = self.saves[: max(len(self.saves) - back + 1, 1)]
        self.desk.quickload(self.saves[-1])
        mjd = self.desk.rig.world.mjd
        self.ignitions = [each for each in self.ignitions if each.mjd <= mjd]
        for ignition in self.ignitions:
            ignition.delivered_m_s = ignition.delivered_m_s or 0.0
        self.withdraw()
        self.fly(0.3)

    @rule(
        names=st.sets(st.sampled_from([COMMAND_FILE, SPARE_COMMAND_FILE, LIVE_FILE])),
        is_exclusive=st.booleans(),
    )
    def lock_files(self, names, is_exclusive):
        disk = self.desk.simulator.disk
        disk.locked, disk.held_open = (names, set()) if is_exclusive else (set(), names)
        self.fly(0.2)


def test_no_order_of_events_breaks_the_autopilots_promises(tmp_path, capsys):
    counts, folders = Counter(), (tmp_path / str(number) for number in itertools.count())
    end_s = time.monotonic() + 60 * float(os.environ.get("LAGRANGE_TUI_SOAK_MINUTES", "0"))

    def flight():
        counts["flights"] += 1
        return Flight(next(folders), counts)

    quick = settings(
        max_examples=4, stateful_step_count=20, derandomize=False, phases=[Phase.generate]
    )
    for number in itertools.count(int(os.environ.get("LAGRANGE_TUI_SOAK_SEED", "0"))):
        run_state_machine_as_test(seed(number)(flight), settings=quick)
        if time.monotonic() > end_s:
            break
    with capsys.disabled():
        print(f"\n{dict(counts)}" * ("LAGRANGE_TUI_SOAK_MINUTES" in os.environ), end="")
    assert counts["burns done"] + counts["burns cut"] > 0
