"""Restores the plan and the settings at the start, and saves them soon after each change."""

import asyncio
import contextlib
import threading
from pathlib import Path

from lagrange_tui.errors import InputError, LagrangeError
from lagrange_tui.formats.saved_state import SavedState, read_state, set_aside, write_state
from lagrange_tui.ui.session.jobs import Jobs, Shown
from lagrange_tui.ui.session.state import Change, SharedState

_JOB = "Saving"
_SAVE_DELAY_S = 0.5
_LONGEST_DELAY_S = 5.0


class StateKeeper:
    def __init__(self, path: Path, session: SharedState, jobs: Jobs) -> None:
        self._path, self._session, self._jobs = path, session, jobs
        self._saved = self._restore()
        self._wanted = self._saved
        self._writing = threading.Lock()
        self._timer: asyncio.TimerHandle | None = None
        self._latest_s = 0.0
        session.restore(self._saved)
        session.subscribe(self._session_changed)

    def close(self) -> str:
        """Saves now. Returns what went wrong, if anything did."""
        if self._timer:
            self._timer.cancel()
        try:
            self._write()
        except LagrangeError as error:
            return _unsaved(error)
        return ""

    def _restore(self) -> SavedState:
        try:
            return read_state(self._path) if self._path.exists() else SavedState()
        except (LagrangeError, OSError) as error:
            self._session.set_problem("restoring", give_up_on(self._path, "plan", error))
            return SavedState()

    def _session_changed(self, changes: Change) -> None:
        if not changes & (Change.PLAN | Change.SETTINGS):
            return
        if (wanted := self._session.saved_state()) != self._wanted:
            self._wanted = wanted
            self._save_after_a_pause()

    def _save_after_a_pause(self) -> None:
        """So that saving does not compete with a held key."""
        loop = asyncio.get_running_loop()
        if self._timer:
            self._timer.cancel()
        else:
            self._latest_s = loop.time() + _LONGEST_DELAY_S
        self._timer = loop.call_at(min(loop.time() + _SAVE_DELAY_S, self._latest_s), self._save)

    def _save(self) -> None:
        self._timer = None
        self._jobs.start(
            _JOB,
            lambda _: self._write(),
            lambda _: self._session.set_problem(_JOB, ""),
            failed=lambda error: self._session.set_problem(_JOB, _unsaved(error), "error"),
            shown=Shown.NEVER,
        )

    def _write(self) -> None:
        with self._writing:
            if (wanted := self._wanted) != self._saved:
                write_state(self._path, wanted)
                self._saved = wanted


def give_up_on(path: Path, contents: str, error: Exception) -> str:
    """Sets aside a saved file that could not be read, and gives the message that says so."""
    kept = path
    with contextlib.suppress(OSError):
        kept = set_aside(path)
    cause = f" {error.cause}" if isinstance(error, InputError) else ""
    return f"The saved {contents} could not be read; the file is kept as {kept.name}.{cause}"


def _unsaved(error: LagrangeError) -> str:
    return f"The plan and settings are not saved. {error}"
