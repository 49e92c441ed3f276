"""Works the console by its keys, and reads its screen."""

import asyncio
import contextlib
import time

from textual import events
from textual.keys import _character_to_key

from lagrange_tui.ui.shell.app import ConsoleApp

PATIENCE_S = 120  # the first prediction may have to compile, on a busy machine
_PAUSE_S = 0.02


class Driver:
    def __init__(self, pilot):
        self.pilot, self.app, self.session = pilot, pilot.app, pilot.app.session

    def send(self, *keys):
        """All at once, as from a very fast typist."""
        for key in keys:
            character = " " if key == "space" else key if len(key) == 1 else None
            name = _character_to_key(key) if len(key) == 1 and not key.isalnum() else key
            self.app.post_message(events.Key(name, character))

    async def press(self, *keys):
        """Presses each key as a terminal would, and lets the screen catch up, but not the jobs."""
        for key in keys:
            self.send(key)
            await self.pilot.pause(0)
        await self._next_frame()

    async def click_on(self, text):
        await self.sees(text)
        row, line = next(each for each in enumerate(self.text.splitlines()) if text in each[1])
        await self.pilot.click(offset=(line.index(text), row))

    async def enter(self, text):
        """Types into the dialog that is open, and presses enter."""
        await self.until(lambda: self.app.focused is not None)
        await self.press(*text, "enter")

    async def until(self, condition, patience_s=PATIENCE_S, *, longest_pause_s=_PAUSE_S):
        """Waits for the condition, and then for whatever came with it to be on screen."""
        deadline_s, pause_s = time.monotonic() + patience_s, _PAUSE_S
        while not condition():
            assert self.app.is_running, "the console has stopped"
            assert time.monotonic() < deadline_s, f"still waiting, on this screen:\n{self.text}"
            await asyncio.sleep(pause_s)
            pause_s = min(1.1 * pause_s, longest_pause_s)
        await self._next_frame()

    async def settle(self):
        """Waits for every job, the prediction included, and for the screen."""
        while True:
            await self.until(lambda: self.app.session.jobs.is_idle)
            if self.app.session.jobs.is_idle:
                return

    async def _next_frame(self):
        """A panel that grows is laid out only then."""
        painted, deadline_s = [], time.monotonic() + PATIENCE_S
        if self.app.is_running:
            await self.pilot.pause(0)
            await self.pilot.pause(0)
            self.app.call_after_refresh(painted.append, True)
        while self.app.is_running and not painted:
            assert time.monotonic() < deadline_s, "no frame is painted"
            await asyncio.sleep(0.002)

    async def sees(self, text, patience_s=30):
        """Reading the screen costs a frame, so a long wait looks less often."""
        await self.until(lambda: text in self.text, patience_s, longest_pause_s=0.2)

    @property
    def text(self):
        """The top screen, as plain lines."""
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())


@contextlib.asynccontextmanager
async def open_console(folder, *, size=(120, 40), tab=None, wait=True):
    app = ConsoleApp(folder)
    async with app.run_test(size=size, notifications=True) as pilot:
        ui = Driver(pilot)
        if wait:
            await ui.until(lambda: app.session.prediction)
        if tab:
            await ui.press(app.session.key_of(f"tab.{tab}"))
        if wait:
            await ui.settle()
        yield ui
