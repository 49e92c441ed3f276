"""Watches a folder, and keeps a reading of the newest file that arrived in it."""

import contextlib
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from queue import SimpleQueue
from typing import Self

from lagrange_tui.bridge.arrivals import FileEntry
from lagrange_tui.bridge.change_detector import ChangeDetector
from lagrange_tui.bridge.file_view import Choice, FileView
from lagrange_tui.errors import InputError
from lagrange_tui.formats.reading import Reading, Source
from lagrange_tui.physics.orbiter.files import find_orbiter

__all__ = ["FileEntry", "FolderState", "FolderWatcher"]

_GATHER_S = 0.01  # one save makes several events
_RETRY_S = 0.04
_AFTER_A_FAULT_S = 0.5
_MOST_STAND_INS = 20
_ORBITER_SEARCH_S = 1.0  # the scripts may leave their copy at any time


@dataclass(frozen=True)
class FolderState:
    folder: Path
    exists: bool = False
    files: tuple[FileEntry, ...] = ()
    """The newest arrival first."""
    reading: Reading | None = None
    """The last good one. It stays when its file goes bad, or is deleted and leaves no other."""
    shown: FileEntry | None = None
    """The file that `reading` came from."""
    error: InputError | None = None
    """Why the file that should be in view is not."""
    source: Source | None = None
    """That file, if it could be parsed: it offers the vessels and times to choose from."""
    is_pinned: bool = False
    is_polling: bool = False
    loading: FileEntry | None = None
    """A large file that is being read; the rest of the state is from before it."""
    orbiter: Path | None = None
    """The installation that was named or that holds the folder, or the scripts' copy of one."""


class FolderWatcher:
    """One thread does all the work, and calls `on_change` at the start and after each change."""

    def __init__(
        self,
        folder: Path,
        on_change: Callable[[FolderState], object],
        *,
        poll: bool = False,
        ephemeris: Path | None = None,
        orbiter: Path | None = None,
    ) -> None:
        self.folder = folder
        self.state = FolderState(folder)
        self._on_change, self._ephemeris = on_change, ephemeris
        self._orbiter, self._next_search_s = orbiter, 0.0
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._requests: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="folder watcher", daemon=True)
        self._detector = ChangeDetector(folder, self._wake.set, poll)
        self._view: FileView | None = None
        self._pinned: str | None = None
        self._choices: dict[Path, Choice] = {}
        self._hopeless: set[FileEntry] = set()
        self._fault: InputError | None = None
        self._has_published = False

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()
        if self._thread.is_alive() and threading.current_thread() is not self._thread:
            self._thread.join(timeout=2.0)  # a large table may take longer; the thread is a daemon

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def select(self, path: Path | None) -> None:
        """Keeps one file in view until it is deleted. None follows the newest arrival again."""

        def pin() -> None:
            self._pinned = path.name if path else None

        self._request(pin)

    def choose(self, vessel: str | None = None, at_mjd: float | None = None) -> None:
        """The vessel and time of the file in view, kept whenever that file is shown."""

        def apply() -> None:
            if view := self._view_wanted():
                self._choices[view.path] = (vessel, at_mjd)
                view.choose((vessel, at_mjd))

        self._request(apply)

    def _request(self, action: Callable[[], None]) -> None:
        self._requests.put(action)
        self._wake.set()

    def _run(self) -> None:
        try:
            while not self._stopping.is_set():
                try:
                    self._turn()
                except Exception as error:  # a pilot must never trust a screen that has frozen
                    self._report(error)
                    self._stopping.wait(_AFTER_A_FAULT_S)
        finally:
            self._detector.close()

    def _turn(self) -> None:
        self._publish(self._look())
        self._detector.listen()
        is_waiting = self._view is not None and self._view.is_waiting
        if self._wake.wait(_RETRY_S if is_waiting else self._detector.pause_s):
            time.sleep(_GATHER_S)
        self._wake.clear()

    def _report(self, error: Exception) -> None:
        fix = "It will go on trying. Please report this as a bug."
        fault = InputError(f"Watching it failed: {error!r}.", fix=fix, file=self.folder)
        if str(fault) != str(self._fault):
            self._fault = fault
        with contextlib.suppress(Exception):  # the fault may be the listener's own
            self._publish(replace(self.state, error=self._fault))

    def _publish(self, state: FolderState) -> None:
        if (state != self.state or not self._has_published) and not self._stopping.is_set():
            self.state, self._has_published = state, True
            self._on_change(state)

    def _look(self) -> FolderState:
        detector, arrivals = self._detector, self._detector.arrivals
        suspects = detector.update(self._view.path.name if self._view else None)
        if self._orbiter is None and time.monotonic() >= self._next_search_s:
            self._orbiter = find_orbiter(self.folder)
            self._next_search_s = time.monotonic() + _ORBITER_SEARCH_S
        while not self._requests.empty():
            self._requests.get()()
        view = self._view_wanted()
        state = replace(
            self.state,
            exists=detector.exists,
            files=arrivals.newest_first,
            is_pinned=self._pinned is not None,
            is_polling=detector.is_polling,
            error=None if self.state.error is self._fault else self.state.error,
            loading=None,
            orbiter=self._orbiter,
        )
        if view is None:
            return replace(state, error=detector.error, source=None)
        entry = arrivals.entry(view.path.name)
        if entry is None or arrivals.is_absent(view.path.name):
            return state
        if view.is_slow_to_read(entry):
            self._publish(replace(state, loading=entry))
        view.refresh(entry, view.path.name in suspects)
        if view.is_slow_to_read(entry):  # it has yet to settle
            return replace(state, loading=entry)
        if view.reading:
            return replace(
                state, reading=view.reading, shown=view.entry, error=None, source=view.source
            )
        if view.error:
            state = replace(state, error=view.error, source=view.source)
        has_file = state.shown and arrivals.entry(state.shown.path.name)
        return state if has_file or not view.error else self._with_stand_in(state, entry)

    def _view_wanted(self) -> FileView | None:
        arrivals = self._detector.arrivals
        pinned = arrivals.entry(self._pinned) if self._pinned else None
        if pinned is None:
            self._pinned = None
        wanted = pinned or next(iter(arrivals.newest_first), None)
        if wanted is None:
            self._view = None
        elif self._view is None or self._view.path != wanted.path:
            self._choices = {p: c for p, c in self._choices.items() if arrivals.entry(p.name)}
            choice = self._choices.get(wanted.path, (None, None))
            self._view = FileView(wanted.path, self._ephemeris, self._orbiter, choice)
        return self._view

    def _with_stand_in(self, state: FolderState, bad: FileEntry) -> FolderState:
        """With no good state to keep, the newest file that can be read is better than none."""
        candidates = [entry for entry in state.files[:_MOST_STAND_INS] if entry != bad]
        self._hopeless.intersection_update(candidates)
        for entry in candidates:
            if entry not in self._hopeless:
                view = FileView(entry.path, self._ephemeris, self._orbiter)
                view.refresh(entry)
                if view.reading:
                    return replace(state, reading=view.reading, shown=entry)
                if view.error:
                    self._hopeless.add(entry)
        return state
