"""The simulator with the continuous script running, and the console's end of the bridge."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import ClassVar

import numpy as np

from lagrange_tui.bridge.commands import Fire
from lagrange_tui.bridge.link import COMMAND_FILE, Link
from lagrange_tui.flight.autopilot import Autopilot
from lagrange_tui.flight.mission import Mission
from lagrange_tui.flight.simulator.craft import DELTA_GLIDER, TUG
from lagrange_tui.flight.simulator.host import Setup, Simulator
from lagrange_tui.formats.reader import read_file
from lagrange_tui.physics.burns import Burn, burn_duration_s
from lagrange_tui.physics.forces import Forces
from lagrange_tui.physics.points import POINTS
from lagrange_tui.planning.plan import Plan
from lagrange_tui.shipped_files import SAMPLES_FOLDER
from lagrange_tui.units import DAY_S

SCENARIO_2016 = {"edition": 2016, "scripts_run_after_step": True}
# Each vessel under each of the two ways that Orbiter runs scripts.
SETUPS = {
    "glider-console-2024": Setup(DELTA_GLIDER, seed=1),
    "glider-scenario-2016": Setup(DELTA_GLIDER, seed=2, **SCENARIO_2016),
    "tug-console-2024": Setup(TUG, seed=3),
    "tug-scenario-2016": Setup(TUG, seed=4, frames_per_s=25, **SCENARIO_2016),
}
_HIGHEST_LEVEL = """
    local v, highest = vessel.get_interface(0), 0
    for index = 0, v:get_thrustercount() - 1 do
      highest = math.max(highest, v:get_thrusterlevel(v:get_thrusterhandle(index)))
    end
    return highest"""
_CENTRE_OF_MASS = """
    local earth, mass, sum = oapi.get_objhandle("Earth"), 0, { 0, 0, 0, 0, 0, 0 }
    for index = 0, vessel.get_count() - 1 do
      local v = vessel.get_interface(index)
      local r, w = v:get_relativepos(earth), v:get_relativevel(earth)
      mass = mass + v:get_mass()
      for i, part in ipairs({ r.x, r.z, r.y, w.x, w.z, w.y }) do
        sum[i] = sum[i] + part * v:get_mass()
      end
    end
    for i = 1, 6 do sum[i] = sum[i] / mass end
    return oapi.get_simmjd(), unpack(sum)"""


@dataclass(frozen=True)
class Release:
    """The console no longer sends it, but other programs may."""

    action: ClassVar[str] = "release"
    expires_mjd: ClassVar[float] = 1e9


@cache
def sample(name="manual"):
    return read_file(SAMPLES_FOLDER / f"{name}.txt").snapshot


def with_vessel(snapshot, **changes):
    return replace(snapshot, vessel=replace(snapshot.vessel, **changes))


class BaseRig:
    """What works alike in the simulator and in Orbiter itself."""

    def __init__(self, link):
        self.link, self.autopilot, self.is_paused = link, None, False

    @property
    def status(self):
        return self.link.latest.status

    @property
    def snapshot(self):
        return self.link.latest.snapshot

    @property
    def is_thrusting(self):
        return bool(self.enter(_HIGHEST_LEVEL))

    @property
    def warp_now(self):
        return self.enter("return oapi.get_tacc()")

    @property
    def spin_deg_s(self):
        spin = "local w = vessel.get_focusinterface():get_angvel() return w.x, w.y, w.z"
        return math.degrees(math.hypot(*self.enter(spin)))

    @property
    def log_text(self):
        return "\n".join(event.text for event in self.autopilot.log.events)

    def truth(self):
        """The MJD, and the state of all the vessels' centre of mass from Earth."""
        mjd, *state = self.enter(_CENTRE_OF_MASS)
        return mjd, np.array(state)

    def seat(self, *burns, target=POINTS["EML1"], plan=None, forces=None):
        """Starts an autopilot. Each burn is its delay, then its prograde, outward and plane dV."""
        snapshot = self.snapshot
        plan = plan or Plan(tuple(Burn(snapshot.mjd_after(s), *dv_m_s) for s, *dv_m_s in burns))
        mission = Mission(target, plan, forces or Forces(), snapshot.vessel.name)
        self.autopilot = Autopilot(self.link, mission)
        self.autopilot.update(self.link.latest)
        return self

    def press(self, key):
        self.autopilot.press(key)
        self.autopilot.update(self.link.latest)

    def change(self, **changes):
        self.autopilot.set_mission(replace(self.autopilot.mission, **changes))
        self.autopilot.update(self.link.latest)

    def listen(self):
        if self.link.read() and self.autopilot:
            self.autopilot.update(self.link.latest)
        if self.autopilot:
            self.link.keep_writing(is_stopping=self.autopilot.is_stopping)

    def until(self, condition, most_frames=30_000):
        for _ in range(most_frames):
            if condition():
                return
            self.frame()
        raise AssertionError(f"still waiting, with {self.link.latest and self.status}")

    def until_activity(self, activity):
        self.until(lambda: self.status.activity == activity)

    def until_off(self):
        self.until(lambda: not (self.autopilot.state.is_armed or self.autopilot.is_stopping))

    def run(self, wall_s):
        end_s = self.wall_time_s + wall_s
        self.until(lambda: self.wall_time_s >= end_s)


class Rig(BaseRig):
    def __init__(self, folder, setup=None, snapshot=None):
        super().__init__(Link(folder))
        self.simulator = Simulator(snapshot or sample(), folder, setup)
        self.body, self.command_path = self.simulator.body, folder / COMMAND_FILE
        self.enter, self.stage = self.simulator.enter, self.simulator.stage
        self._each_frame = []
        self.enter("run('lagrange')")
        self._renames = self.simulator.disk.renames
        self.link.read()

    @property
    def world(self):
        return self.simulator.world

    @property
    def wall_time_s(self):
        return self.simulator.wall_time_s

    def frame(self):
        if self.is_paused:
            return self.simulator.pause(0.1)
        self.simulator.frame()
        for work in self._each_frame:
            work()
        if self.simulator.disk.renames != self._renames:
            self._renames = self.simulator.disk.renames
            self.listen()
        return None

    def set_warp(self, warp):
        """Between two frames, as the pilot does: the script has no warning."""
        self.simulator.warp = warp

    def set_paused(self, is_paused):
        self.is_paused = is_paused

    def count_ignitions(self):
        levels = [0.0]
        self._each_frame.append(lambda: levels.append(self.simulator.levels[0]))
        return lambda: sum(before == 0 < now for before, now in pairwise(levels))

    def send(self, command):
        """Returns the refusal, if there is one."""
        number = self.link.send(command)
        self.until(lambda: self.status.heard_id >= number)
        return self.status.refusal

    def finish(self):
        self.until(lambda: self.status.outcome != "running")
        return self.status

    def mjd_in(self, seconds):
        return self.world.mjd + seconds / DAY_S

    def burn(self, size_m_s=100.0, in_s=3.0, direction=None, **changes):
        """By default along the nose, so that it needs no turn."""
        nose, top = self.body.rotation[:, 1], self.body.rotation[:, 2]
        dv_m_s = size_m_s * np.array(nose if direction is None else direction)
        duration_s = burn_duration_s(size_m_s, self.body.craft.propulsion) / 0.98
        vectors = tuple(dv_m_s.tolist()), tuple(top.tolist())
        fire = Fire(*vectors, self.mjd_in(in_s), duration_s, "main", "first", "resume")
        return replace(fire, **changes)

    def light(self, **options):
        """Starts a burn, and returns it once the engine is at work."""
        burn = self.burn(**options)
        assert not self.send(burn)
        self.until(lambda: self.simulator.levels[0] > 0.5)
        return burn

    def degrees_from(self, direction, axis=1):
        own = self.body.rotation[:, axis]
        return math.degrees(math.atan2(np.linalg.norm(np.cross(own, direction)), own @ direction))
