"""The console's end of the bridge: one folder, with a file for each direction."""

import contextlib
import re
import time
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from lagrange_tui.bridge.commands import Abort, Command, Disarm, command_text
from lagrange_tui.bridge.telemetry import Activity, Telemetry, read_telemetry
from lagrange_tui.errors import InputError
from lagrange_tui.formats.reader import read_data
from lagrange_tui.physics.drag_estimate import DragEstimate
from lagrange_tui.storage import atomic_writer
from lagrange_tui.text import MOST_TEXT_BYTES

LIVE_FILE = "lagrange-live.txt"
COMMAND_FILE = "lagrange-command.txt"
SPARE_COMMAND_FILE = "lagrange-command-spare.txt"
"""Each command goes to both, since another program may hold one of them open."""

_NEWS = re.compile(rb"\n(?:state|heard_id|outcome|pilot_warp|progress|notices) = [\w.]+(?=\n)")
_ENTRY = re.compile(r"^\s*(id|action|stops|session)\s*=\s*(\S+)\s*$", re.MULTILINE | re.ASCII)
_MOST_COMMAND_BYTES = 4096
_LIVE_S = 2.0
# Scripts get no time while Orbiter is paused, so only its length tells a pause from an exit.
_LONGEST_PAUSE_S = 120.0


class Health(StrEnum):
    ABSENT = "absent"
    LIVE = "live"
    PAUSED = "paused"
    SILENT = "silent"
    """Paused for long, or closed."""
    STOPPED = "stopped"


@dataclass(frozen=True)
class Written:
    """The newest command for this run of the script, whoever wrote it."""

    number: int = 0
    may_start_a_task: bool = False
    is_a_consoles: bool = True
    """False for another program's."""


class Link:
    """Reads the script's reports, and numbers and writes the commands."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.latest: Telemetry | None = None
        self.problem = ""
        """Why the file's present content cannot be used, if it cannot."""
        self._data = b""
        self._heard_s = -float("inf")
        self._last_id = 0
        self._drag = DragEstimate()
        self.is_unusable = False
        """Whether that content is whole, and still cannot be used."""
        self.write_problem = ""
        """Why the last command is in neither file yet."""
        self._text, self._is_stop = "", False
        self._unwritten: list[Path] = []
        self._paths = [folder / COMMAND_FILE, folder / SPARE_COMMAND_FILE]

    @property
    def quiet_s(self) -> float:
        return time.monotonic() - self._heard_s

    @property
    def health(self) -> Health:
        if self.latest is None:
            return Health.ABSENT
        if self.latest.status.activity is Activity.STOPPED:
            return Health.STOPPED
        if self.quiet_s > _LONGEST_PAUSE_S:
            return Health.SILENT
        return Health.LIVE if self.quiet_s < _LIVE_S else Health.PAUSED

    def read(self, *, only_news: bool = False) -> Telemetry | None:
        """A report that is new since the last call; with `only_news`, one of a changed status."""
        path = self.folder / LIVE_FILE
        try:
            # A file found at the start may be a week old. Later, another machine's clock is moot.
            age_s = 0.0 if self._data else max(time.time() - path.stat().st_mtime, 0.0)
            with path.open("rb") as stream:
                data = stream.read(MOST_TEXT_BYTES + 1)
        except OSError:  # absent for an instant at each rename on Windows, or locked
            return None
        if data == self._data or (only_news and _NEWS.findall(data) == _NEWS.findall(self._data)):
            return None
        self._data = data
        try:
            report = read_telemetry(read_data(data, LIVE_FILE))
        except InputError as error:
            self.problem, self.is_unusable = str(error), data.rstrip().endswith(b"-- End")
            return None
        self.latest = replace(report, snapshot=self._drag.applied_to(report.snapshot))
        self.problem, self.is_unusable = "", False
        self._heard_s = time.monotonic() - age_s
        return self.latest

    def send(self, command: Command) -> int:
        """Replaces any command that the script has not read yet. Returns the new one's id.

        If a file is locked, `keep_writing` tries again.
        """
        status = self.latest.status if self.latest else None
        self._is_stop = isinstance(command, Abort | Disarm)
        if status is None and not self._is_stop:
            raise InputError("No autopilot is listening.", fix="In Orbiter, run('lagrange').")
        written = self.last_written().number if self._is_stop or not self._last_id else 0
        self._last_id = max(self._last_id, status.heard_id if status else 0, written) + 1
        address = (status.session, status.vessel, status.stops) if status else ("", "", 0)
        self._text = command_text(command, self._last_id, *address)
        self._unwritten = list(self._paths)
        self._write()
        return self._last_id

    def keep_writing(self, *, is_stopping: bool) -> None:
        """Tries a failed write again. A stop is also put back if anything has replaced it."""
        if is_stopping and self._is_stop:
            self._unwritten = [path for path in self._paths if _text_of(path) != self._text]
        self._write()

    def last_written(self) -> Written:
        found = [Written()]
        for text in map(_text_of, self._paths):
            entries = dict(_ENTRY.findall(text or ""))
            is_stale = self.latest and entries.get("session") != self.latest.status.session
            if re.fullmatch(r"[0-9]{1,15}", entries.get("id", "")) and not is_stale:
                is_task = entries.get("action") not in ("abort", "disarm", "release")
                found.append(Written(int(entries["id"]), is_task, "stops" in entries))
        return max(found, key=lambda written: written.number)

    def _write(self) -> None:
        problem = ""
        for path in tuple(self._unwritten):
            try:
                with atomic_writer(path, sync=False, patient=False) as stream:
                    stream.write(self._text)
                self._unwritten.remove(path)
            except InputError as error:
                problem = problem or str(error)
        is_outdated = self.latest is not None and self.latest.status.is_outdated
        is_stuck = all(path in self._unwritten for path in self._paths[: 1 if is_outdated else 2])
        self.write_problem = problem if is_stuck else ""


def _text_of(path: Path) -> str | None:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return stream.read(_MOST_COMMAND_BYTES).decode("latin-1")
    return None
