"""A pilot's desk: the real console beside the real scripts, with time in the test's hands."""

import asyncio
import time
from dataclasses import replace
from types import SimpleNamespace

from lagrange_tui.bridge import link
from lagrange_tui.errors import InputError
from lagrange_tui.flight import cockpit
from lagrange_tui.flight.simulator.host import Setup
from lagrange_tui.formats.plan_file import write_plan
from lagrange_tui.planning.drafts import Place, VesselKey
from lagrange_tui.storage import atomic_writer
from tests.flight.rig import Rig
from tests.ui.driver import PATIENCE_S, open_console


class Desk:
    """Use it in a `with`. Nothing flies except in `run` and `until`."""

    def __init__(self, folder, monkeypatch, snapshot, setup=None):
        self.folder, self.setup = folder, setup or Setup()
        self.vessel = VesselKey(Place.ORBITER, snapshot.vessel.name)
        self.ui = self._console = self._cockpit = None
        self.each_frame = []
        self._runner, self._earlier_wall_s = asyncio.Runner(), 0.0
        self.rig = Rig(folder, self.setup, snapshot)
        clocks = SimpleNamespace(time=time.time, monotonic=lambda: self.wall_time_s)
        monkeypatch.setattr(link, "time", clocks)
        monkeypatch.setattr(link, "atomic_writer", self._writer)
        monkeypatch.setattr(cockpit.Cockpit, "start", lambda each: setattr(self, "_cockpit", each))
        monkeypatch.setattr(cockpit, "_LONGEST_CLOSING_S", 0.05)
        for name in ("_MESSAGE_SHOWN_S", "_ERROR_SHOWN_S"):
            monkeypatch.setattr(f"lagrange_tui.ui.shell.app.{name}", PATIENCE_S)

    def __enter__(self):
        self.open_console()
        return self

    def __exit__(self, *exception):
        self.close_console()
        self._runner.close()

    def _writer(self, path, **options):
        """Windows replaces no file that another program has open."""
        disk = self.simulator.disk
        if path.name in disk.held_open | disk.locked:
            raise InputError("Cannot write it: Access is denied.", file=path)
        return atomic_writer(path, **options)

    @property
    def simulator(self):
        return self.rig.simulator

    @property
    def wall_time_s(self):
        return self._earlier_wall_s + self.simulator.wall_time_s

    @property
    def session(self):
        return self.ui.session

    @property
    def view(self):
        return self._cockpit.view

    @property
    def text(self):
        return self.ui.text

    @property
    def main_fuel_used_kg(self):
        return 12_900 - self.rig.body.tanks_kg[0]

    def open_console(self):
        self._cockpit, self._console = None, open_console(self.folder)
        self.ui = self._runner.run(self._console.__aenter__())
        self.wait(lambda: self._cockpit)
        self.catch_up()

    def close_console(self, *, killed=False):
        if self.ui:
            if killed:
                self._cockpit.close = lambda reason: ""
            self._runner.run(self._console.__aexit__(None, None, None))
        self.ui = None

    def wait(self, condition):
        self._runner.run(self.ui.until(condition))

    def press(self, *keys):
        for key in keys:
            self._runner.run(self.ui.press(key))
            if self.ui.app.is_running:
                self.catch_up()

    def choose(self, key, text):
        """Opens a list with the key, and takes what that text finds."""
        self.press(key)
        self._runner.run(self.ui.enter(text))
        self.catch_up()

    def show(self, name):
        self.choose("b", name)
        self.wait(lambda: self.session.origin.name == name)
        self.catch_up()

    def save_plan(self, plan):
        write_plan(self.folder / "exports" / "plan.toml", plan)

    def arm(self):
        self.press("ctrl+o", "enter", "4", "e")

    def catch_up(self):
        """Lets the console hear all that the script has written, and show it."""

        async def settle():
            self._cockpit.tick()
            await self.ui.until(self._shows_the_last_report)
            await self.ui.settle()
            self._cockpit.tick()
            await self.ui.settle()

        if self.ui:
            self._runner.run(settle())

    def _shows_the_last_report(self):
        report, session = self.view.telemetry, self.session
        is_live = session.origin.place is Place.ORBITER and report
        return not is_live or session.snapshot.mjd == report.snapshot.mjd

    def until(self, condition, most_wall_s=120.0):
        """Returns whether it came true."""
        end_s, renames = self.wall_time_s + most_wall_s, self.simulator.disk.renames
        tick_s = 0.0
        while not (came_true := condition()) and self.wall_time_s < end_s:
            self.rig.frame()
            for work in self.each_frame:
                work()
            if self.ui and (self.simulator.disk.renames != renames or self.wall_time_s > tick_s):
                renames, tick_s = self.simulator.disk.renames, self.wall_time_s + 0.1
                self._cockpit.tick()
        self.catch_up()
        return came_true

    def run(self, wall_s):
        self.until(lambda: False, wall_s)

    def fly_to(self, time_s):
        """At whatever warp the script allows."""
        self.run(0.5)
        self.simulator.press_warp(100)
        assert self.until(lambda: self.rig.world.time_s > time_s)

    def quicksave(self):
        body = self.rig.body
        craft = replace(body.craft, tanks_kg=tuple(body.tanks_kg))
        return self.rig.world.snapshot(), craft, body.rotation.copy(), self.simulator.levels[0]

    def quickload(self, saved):
        """A new run of Orbiter, whose scenario starts the script."""
        snapshot, craft, rotation, throttle = saved
        self._earlier_wall_s = self.wall_time_s
        self.rig = Rig(self.folder, replace(self.setup, craft=craft), snapshot)
        self.rig.body.rotation[:] = rotation
        self.rig.enter(f"vessel.get_interface(0):set_thrustergrouplevel(THGROUP.MAIN, {throttle})")
