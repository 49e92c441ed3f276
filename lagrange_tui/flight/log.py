"""The flight log: each order, burn, error and disarm, on screen and in a file."""

import contextlib
import platform
from collections import deque
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path

from lagrange_tui import __version__
from lagrange_tui.text import printable

HEADING = "lagrange-tui flight log, version 1"
_MOST_EVENTS_SHOWN = 200
_MOST_FILES = 50


class Kind(StrEnum):
    ARM = "arm"
    ORDER = "order"
    BURN = "burn"
    NOTE = "note"
    WARNING = "warning"
    DISARM = "disarm"
    ERROR = "error"


@dataclass(frozen=True)
class Event:
    number: int
    mjd: float
    kind: Kind
    text: str

    @property
    def is_trouble(self) -> bool:
        return self.kind in (Kind.WARNING, Kind.ERROR)


class FlightLog:
    """The file is made at the first event. A log that cannot be written never stops a flight."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path
        self.events: deque[Event] = deque(maxlen=_MOST_EVENTS_SHOWN)
        """Without the orders, which are in the file alone."""
        self.problem = ""
        self._count = 0

    def add(self, mjd: float, kind: Kind, text: str) -> None:
        self._count += 1
        if kind is not Kind.ORDER:
            self.events.append(Event(self._count, mjd, kind, text))
        if self.path:
            now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
            self._append(self.path, f"{now}  MJD {mjd:.8f}  {kind:<7}  {printable(text)}\n")

    def _append(self, path: Path, line: str) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8", errors="replace") as stream:
                if stream.tell() == 0:
                    system = f"Python {platform.python_version()}, {platform.system()}"
                    stream.write(f"{HEADING}\nlagrange-tui {__version__}, {system}\n\n")
                stream.write(line)
            self.problem = ""
        except OSError as error:
            self.problem = f"The flight log cannot be written: {error.strerror}: {path}"


def new_log_path(folder: Path, place: str) -> Path:
    """Named by the time. The oldest logs beyond fifty are removed."""
    with contextlib.suppress(OSError):
        for old in sorted(folder.glob("flight-????????-??????-*.log"))[: 1 - _MOST_FILES]:
            old.unlink()
    return folder / f"flight-{datetime.now(UTC):%Y%m%d-%H%M%S}-{place}.log"
