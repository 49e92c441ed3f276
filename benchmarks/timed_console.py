"""The console with no terminal, for benchmarks: every frame still becomes escape codes."""

import asyncio
import os
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

from textual import events
from textual.drivers.headless_driver import HeadlessDriver

from lagrange_tui.formats.config import HOME_VARIABLE, Config
from lagrange_tui.ui.shell.app import ConsoleApp

_SIZE = (160, 48)
_PAUSE_S = 0.06
_PATIENCE_S = 60.0


class _NullTerminal(HeadlessDriver):
    """Unlike a headless one, it has every frame turned into escape codes."""

    @property
    def is_headless(self) -> bool:
        return False


class TimedConsole(ConsoleApp):
    CSS_PATH = Path(sys.modules[ConsoleApp.__module__].__file__ or "").with_name("console.tcss")

    def __init__(self, folder: Path, orbiter: Path | None) -> None:
        super().__init__(folder, Config(orbiter=orbiter))
        self.driver_class = _NullTerminal
        self._painted = asyncio.Event()

    def post_display_hook(self) -> None:
        self._painted.set()

    def press(self, key: str) -> None:
        self.post_message(events.Key(key, key if len(key) == 1 else None))

    async def painted(self, condition: Callable[[], object]) -> None:
        while not condition():
            self._painted.clear()
            await asyncio.wait_for(self._painted.wait(), _PATIENCE_S)

    async def replot_s(self, cause: Callable[[], object]) -> tuple[float, float]:
        """From the cause until a frame with a new plot has gone out: wall and CPU time."""
        await self.rest()
        before, started_s = self.tab.chart.viewport, time.perf_counter()
        cpu_s = time.process_time()
        cause()
        await self.painted(lambda: self.tab.chart.viewport is not before)
        return time.perf_counter() - started_s, time.process_time() - cpu_s

    async def rest(self) -> None:
        await asyncio.sleep(_PAUSE_S)
        while not self.session.jobs.is_idle:
            await asyncio.sleep(_PAUSE_S)


def run_console(
    script: Callable[[TimedConsole], Awaitable[None]], home: str = "", orbiter: Path | None = None
) -> None:
    async def pilot(_: object) -> None:
        await app.painted(lambda: app.session.prediction and app.tab.chart.viewport)
        await script(app)
        app.exit()

    with tempfile.TemporaryDirectory() as fresh_home, tempfile.TemporaryDirectory() as folder:
        os.environ[HOME_VARIABLE] = home or fresh_home
        app = TimedConsole(Path(folder), orbiter)
        app.run(size=_SIZE, auto_pilot=pilot)
