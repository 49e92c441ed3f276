"""Notices a folder's changes: by events where they come, and by polling where they do not."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from lagrange_tui.bridge.arrivals import Arrivals
from lagrange_tui.errors import InputError

if TYPE_CHECKING:
    from lagrange_tui.bridge.folder_events import FolderEvents

_POLL_S = 0.1
_SAFETY_SCAN_S = 1.0  # finds what events missed, and whether they come at all
_MOST_TIME_SCANNING = 0.02
_MOST_REFUSALS = 2
_EVENT_DELAY_S = 0.5
_COARSEST_DATE_S = 2.5  # FAT keeps dates to two seconds


class ChangeDetector:
    """Keeps `arrivals` true. It calls `wake`, from any thread, when `update` is due early."""

    def __init__(self, folder: Path, wake: Callable[[], None], poll: bool) -> None:
        self.arrivals = Arrivals(folder)
        self.exists = False
        self.error: InputError | None = None
        self._folder, self._wake, self._is_deaf = folder, wake, poll
        self._events: FolderEvents | None = None
        self._refusals = 0
        self._inode: int | None = None
        self._next_scan_s = 0.0
        self._unannounced_s: float | None = None

    @property
    def is_polling(self) -> bool:
        since_s = self._unannounced_s
        return self._is_deaf or (
            since_s is not None and time.monotonic() - since_s > _EVENT_DELAY_S
        )

    @property
    def pause_s(self) -> float:
        return _POLL_S if self.arrivals.has_absences else self._interval_s

    @property
    def _interval_s(self) -> float:
        return _POLL_S if self._is_deaf or self._unannounced_s is not None else _SAFETY_SCAN_S

    def listen(self) -> None:
        """Subscribes to events, unless that is done or cannot be."""
        if self._events or self._is_deaf or not self.exists or self.error:
            return
        from lagrange_tui.bridge.folder_events import FolderEvents  # after the first reading

        try:
            self._events = FolderEvents(self._folder, self._wake)
            self._refusals = 0
        except Exception:  # on Windows, a folder that has just gone gives queue.Empty
            # The folder may be back already. If it goes on, the system's watches have run out.
            self._refusals += 1
            self._is_deaf = self._refusals >= _MOST_REFUSALS
        self._scan()
        self._unannounced_s = None
        self._wake()

    def update(self, name_in_view: str | None) -> list[str]:
        """Returns the files whose content may have changed without their date or size."""
        had_files = bool(self.arrivals.newest_first)
        names = self._events.take() if self._events else []
        if names:
            self._unannounced_s = None
        in_view = self.arrivals.entry(name_in_view) if name_in_view else None
        if in_view and self.is_polling:
            self.arrivals.look_at([in_view.path.name])
            if time.monotonic() - in_view.seen_s < _COARSEST_DATE_S and in_view.size < 100_000:
                names.insert(0, in_view.path.name)
        self.arrivals.look_at(names)
        if time.monotonic() >= self._next_scan_s or (self._events and self._events.is_lost):
            self._scan()
        if self._events and had_files and not self.arrivals.newest_first:
            # The folder may be deleted, and linger only as long as the subscription holds it open.
            self.close()
            self._scan()
        return names

    def close(self) -> None:
        if self._events:
            self._events.close()
        self._events = None

    def _scan(self) -> None:
        started_s, work_s = time.monotonic(), time.thread_time()
        inode = None
        try:
            if self.arrivals.scan() and self._events and self._unannounced_s is None:
                self._unannounced_s = started_s
            inode = self._folder.stat().st_ino
            self.exists, self.error = True, None
        except OSError as error:
            self.arrivals.clear()
            self.exists = not isinstance(error, FileNotFoundError)
            problem = InputError(f"Cannot watch it: {error.strerror}.", file=self._folder)
            self.error = (self.error or problem) if self.exists else None
        if self._events and (inode != self._inode or self._events.is_lost):
            self.close()
        self._inode = inode
        rest_s = (time.thread_time() - work_s) / _MOST_TIME_SCANNING
        self._next_scan_s = started_s + max(self._interval_s, rest_s)
