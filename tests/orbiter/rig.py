"""Orbiter itself, without graphics, behind the interface of the simulator's rig.

LAGRANGE_TUI_ORBITER names its folder. The tests fly in a copy, and change nothing there.
Off Windows it is started by LAGRANGE_TUI_WINE, or by `wine`.
"""

import contextlib
import os
import re
import shutil
import subprocess
import threading
import time
from pathlib import Path

import pytest

from lagrange_tui.bridge.install import install
from lagrange_tui.bridge.link import Link
from lagrange_tui.flight.simulator.craft import Group
from lagrange_tui.physics.forces import Forces
from tests.flight.rig import BaseRig

NOT_NEEDED = (
    "Textures*",
    "Doc",
    "Html",
    "Images",
    "Flights",
    "Scenarios",
    "Orbitersdk",
    "XRSound",
)
_PATIENCE_S = 60


def orbiter_folder():
    if not (folder := os.environ.get("LAGRANGE_TUI_ORBITER")):
        pytest.skip("needs Orbiter 2024, whose folder LAGRANGE_TUI_ORBITER names")
    return Path(folder)


class OrbiterRig(BaseRig):
    """A full Delta-glider, and if `docked` another on its nose."""

    def __init__(self, folder, snapshot, *, docked=False, options=""):
        self.root, self._asked, self._console = folder / "orbiter", 0, None
        shutil.copytree(orbiter_folder(), self.root, ignore=shutil.ignore_patterns(*NOT_NEEDED))
        install(self.root, lambda _: True)
        (self.root / "Script" / "lagrange" / "settings.lua").write_text(
            'return { folder = "snapshots", snapshots_per_second = 4, note = true }'
        )
        shutil.copy(Path(__file__).with_name("trial.lua"), self.root / "Script")
        for name in ("trial", "Scenarios"):
            (self.root / name).mkdir(exist_ok=True)
        (self.root / "Scenarios" / "trial.scn").write_text(_scenario(snapshot, docked))
        self._write_settings(options)
        self._start()
        super().__init__(Link(self.root / "snapshots"))
        try:
            self.until(lambda: self.link.latest and self.link.latest.status.sequence > 3)
        except BaseException:
            self.close()
            raise

    @property
    def forces(self):
        """As the console finds them for itself."""
        return Forces(orbiter=self.root)

    def _write_settings(self, options):
        """Orbiter's defaults, and the pilot's plugins but for a graphics client."""
        path = self.root / "Orbiter_NG.cfg"
        text = path.read_text("latin-1") if path.exists() else ""
        block = re.search(r"ACTIVE_MODULES.*END_MODULES", text, re.DOTALL)
        modules = [
            line for line in (block[0] if block else "").splitlines() if "Client" not in line
        ]
        path.write_text("\n".join([options, *modules, ""]), "latin-1")

    def _start(self):
        command = ["Modules/Server/Orbiter.exe", "--scenariox=trial", "--maxsystime=3600"]
        if os.name == "nt":
            command[0] = str(self.root / command[0])
            self._process = subprocess.Popen(command, cwd=self.root)
            return
        import pty

        pid, self._console = pty.fork()  # Orbiter's console reads from a terminal alone
        if pid == 0:
            os.chdir(self.root)
            wine = os.environ.get("LAGRANGE_TUI_WINE", "wine")
            os.execvp(wine, [wine, *command])
        self._pid = pid
        threading.Thread(target=self._drain, daemon=True).start()

    def _drain(self):
        with contextlib.suppress(OSError):
            while os.read(self._console, 4096):
                pass

    def close(self):
        if self._console is None:
            self._process.kill()
        else:
            os.kill(self._pid, 9)
            os.waitpid(self._pid, 0)
            os.close(self._console)

    @property
    def wall_time_s(self):
        return time.monotonic()

    def frame(self):
        time.sleep(0.02)
        self.listen()
        assert self.is_paused or self.link.latest is None or self.link.quiet_s < _PATIENCE_S, (
            "Orbiter has crashed or hung"
        )

    def enter(self, code):
        self._asked += 1
        draft, answer = self.root / "trial" / "draft", self.root / "trial" / f"{self._asked}.txt"
        draft.write_text(code)
        draft.rename(answer.with_suffix(".lua"))
        deadline_s = time.monotonic() + _PATIENCE_S
        while not answer.exists():
            assert time.monotonic() < deadline_s, "Orbiter has crashed or hung"
            time.sleep(0.005)
        worked, *values = answer.read_text().split("\n")
        assert worked == "true", values
        numbers = tuple(map(float, values))
        return numbers[0] if len(numbers) == 1 else numbers

    def type(self, line):
        """At Orbiter's own console, which acts between two frames."""
        if self._console is None:
            pytest.skip("cannot type at Orbiter's console on Windows")
        os.write(self._console, f"{line}\r".encode())

    def set_warp(self, warp):
        self.enter(f"oapi.set_tacc({warp})")

    def set_paused(self, is_paused):
        self.is_paused = is_paused
        self.type(f"pause {'on' if is_paused else 'off'}")
        time.sleep(0.5)

    def stage(self, craft):
        """The glider's module keeps handles to its own parts, so those are emptied and left."""
        thrusters = ",".join(
            f"{{pos={_lua(each.position_m)}, dir={_lua(each.direction)}, maxth0={each.thrust_n},"
            f" isp0={each.exhaust_speed_m_s}, tank={each.tank + 1},"
            f" groups={{{','.join(str(int(group)) for group in each.groups)}}}}}"
            for each in craft.thrusters
        )
        self.enter(f"""
            local v, groups = vessel.get_focusinterface(), {{}}
            for id = 0, {int(max(Group))} do
              v:set_thrustergrouplevel(id, 0) v:del_thrustergroup(id)
            end
            for _, thruster in ipairs(trial.thrusters or {{}}) do v:del_thruster(thruster) end
            for _, tank in ipairs(trial.tanks or {{}}) do v:del_propellantresource(tank) end
            for index = 0, v:get_propellantcount() - 1 do
              v:set_propellantmass(v:get_propellanthandle(index), 0)
            end
            trial.thrusters, trial.tanks = {{}}, {{}}
            for index, mass in ipairs({{{",".join(map(str, craft.tanks_kg))}}}) do
              trial.tanks[index] = v:create_propellantresource(math.max(mass, 1), mass)
            end
            for index, thruster in ipairs({{{thrusters}}}) do
              thruster.hprop = trial.tanks[thruster.tank]
              trial.thrusters[index] = v:create_thruster(thruster)
              for _, id in ipairs(thruster.groups) do
                groups[id] = groups[id] or {{}}
                table.insert(groups[id], trial.thrusters[index])
              end
            end
            for id, members in pairs(groups) do v:create_thrustergroup(members, id) end
            trial.each_turn.on_off = {str(craft.is_on_off).lower()} and function()
              if v:get_thrustergrouplevel(THGROUP.MAIN) > 0 then
                v:set_thrustergrouplevel(THGROUP.MAIN, 1)
              end
            end or nil""")

    def count_ignitions(self):
        self.enter("""
            trial.ignitions = 0
            trial.each_turn.count = function()
              local is_lit = vessel.get_focusinterface():get_thrustergrouplevel(THGROUP.MAIN) > 0
              if is_lit and not trial.was_lit then trial.ignitions = trial.ignitions + 1 end
              trial.was_lit = is_lit
            end""")
        return lambda: self.enter("return trial.ignitions")


def _lua(vector):
    return "{{x={}, y={}, z={}}}".format(*vector)


def _scenario(snapshot, docked):
    x, y, z, vx, vy, vz = (snapshot.vessel.state - snapshot.earth).array.tolist()
    names = ("GL-01", "GL-02") if docked else ("GL-01",)
    lines = ["BEGIN_ENVIRONMENT", "System Sol", f"Date MJD {snapshot.mjd!r}", "Script trial"]
    lines += ["END_ENVIRONMENT", "BEGIN_FOCUS", "Ship GL-01", "END_FOCUS", "BEGIN_SHIPS"]
    for name, mate in zip(names, reversed(names), strict=True):
        lines += [f"{name}:DeltaGlider", "STATUS Orbiting Earth", f"RPOS {x!r} {z!r} {y!r}"]
        lines += [f"RVEL {vx!r} {vz!r} {vy!r}", "AROT 20 -50 110", "PRPLEVEL 0:1 1:1"]
        lines += [f"DOCKINFO 0:0,{mate}"] * docked + ["END"]
    return "\n".join([*lines, "END_SHIPS", ""])
