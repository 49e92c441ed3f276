"""The operating system's word that files in a folder have changed."""

import contextlib
import os
import threading
from collections.abc import Callable
from pathlib import Path

from watchdog.events import FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer

from lagrange_tui.bridge.arrivals import is_ignored

_CHANGES = {"created", "modified", "attrib", "moved", "deleted", "closed"}
_HOLD_BACK_S = 0.02  # on Windows, watchdog gathers events for its whole timeout, by default 1 s


class FolderEvents(FileSystemEventHandler):
    """Collects the names of changed files, and calls `wake` for each."""

    def __init__(self, folder: Path, wake: Callable[[], None]) -> None:
        self._folder, self._wake = folder.resolve(), wake
        self._lock = threading.Lock()
        self._names: dict[str, None] = {}
        self.is_lost = False
        """The folder itself was deleted or moved, so no more events will come."""
        self._observer = Observer(timeout=_HOLD_BACK_S) if os.name == "nt" else Observer()
        self._observer.schedule(self, str(self._folder))
        self._observer.start()

    def take(self) -> list[str]:
        """The names since the last call, the latest last."""
        with self._lock:
            names, self._names = self._names, {}
        return list(names)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._observer.stop()
        self._observer.join(timeout=1.0)

    def dispatch(self, event: FileSystemEvent) -> None:
        if event.event_type not in _CHANGES:
            return
        paths = [Path(os.fsdecode(path)) for path in (event.src_path, event.dest_path) if path]
        if event.event_type in ("deleted", "moved") and self._folder in paths:
            self.is_lost = True
            self._wake()
        names = [path.name for path in paths if not (event.is_directory or is_ignored(path.name))]
        if names:
            with self._lock:
                for name in names:
                    self._names.pop(name, None)
                    self._names[name] = None
            self._wake()
