"""Shows an edit and its prediction in one frame."""

import asyncio
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from textual.app import App

from lagrange_tui.ui.session import Change, Session

_LONGEST_HOLD_S = 0.02


class FrameHold:
    """A frame with the new number alone would make the plot wait for the next one, 17 ms later."""

    def __init__(self, app: App[Any], session: Session, show: Callable[[], None]) -> None:
        self._app, self._session, self._show = app, session, show
        self._batch = ExitStack()
        self._timer: asyncio.TimerHandle | None = None
        self._ended_s = 0.0

    @property
    def is_holding(self) -> bool:
        return self._timer is not None

    def begin(self, changes: Change) -> None:
        """Holds only where the prediction can be expected in time."""
        last = self._session.prediction
        is_quick = last is not None and last.trajectory.calculation_time_s < _LONGEST_HOLD_S
        is_edit = changes & Change.PLAN and self._session.mode == "PLAN"
        has_painted = time.monotonic() - self._ended_s > _LONGEST_HOLD_S  # however fast keys come
        if is_edit and is_quick and has_painted and not self._timer:
            self._batch.enter_context(self._app.batch_update())
            self._timer = asyncio.get_running_loop().call_later(_LONGEST_HOLD_S, self.end)

    def end(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer, self._ended_s = None, time.monotonic()
            self._app.call_later(self._release)

    def _release(self) -> None:
        self._show()
        self._batch.close()
        for screen in self._app.screen_stack:
            screen.check_idle()
