"""A folder's files in the order that they arrived, whatever dates they carry."""

import os
import re
import stat
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

# On Windows a script replaces a file by removing it first, and some editors do so everywhere.
ABSENCE_ALLOWED_S = 0.5

_IGNORED = re.compile(
    r"[.~#].*|.*~|4913|.*___jb_\w+___"  # hidden files, and editors' own
    r"|.*\.(?:tmp|temp|sw[a-px]|bak|orig|lock|part|partial|crdownload|download|filepart)"
    r"|thumbs\.db|desktop\.ini|lagrange-command(?:-spare)?\.txt",
    re.IGNORECASE | re.DOTALL,
)


def is_ignored(name: str) -> bool:
    return _IGNORED.fullmatch(name) is not None


@dataclass(frozen=True)
class FileEntry:
    """One version of a file: it compares unequal once the file is rewritten or replaced."""

    path: Path
    size: int
    modified_s: float
    """On the clock of `time.time`."""
    inode: int = field(default=0, repr=False)
    seen_s: float = field(default=0.0, repr=False, compare=False)
    """On the clock of `time.monotonic`."""


class Arrivals:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._entries: dict[str, FileEntry] = {}  # the newest is last
        self._absent_since_s: dict[str, float] = {}
        self._is_first_scan = True

    @property
    def newest_first(self) -> tuple[FileEntry, ...]:
        return tuple(reversed(self._entries.values()))

    @property
    def has_absences(self) -> bool:
        return bool(self._absent_since_s)

    def entry(self, name: str) -> FileEntry | None:
        return self._entries.get(name)

    def is_absent(self, name: str) -> bool:
        return name in self._absent_since_s

    def look_at(self, names: Iterable[str]) -> bool:
        """Looks at these files alone, which changed in this order. True if any has arrived."""
        arrived = self._arrived([*self._absent_since_s, *names])
        self._append(arrived)
        return bool(arrived)

    def scan(self) -> bool:
        """Looks at every file. True if any has arrived; OSError if the folder cannot be listed."""
        is_first, self._is_first_scan = self._is_first_scan, False
        with os.scandir(self.folder) as listing:
            names = {item.name for item in listing if not is_ignored(item.name)}
        arrived = self._arrived(names | self._entries.keys(), is_first)
        self._append(sorted(arrived, key=lambda entry: (entry.modified_s, entry.path.name)))
        return bool(arrived)

    def clear(self) -> None:
        self._entries.clear()
        self._absent_since_s.clear()

    def _arrived(self, names: Iterable[str], is_first: bool = False) -> list[FileEntry]:
        arrived = []
        for name in names:
            status, known, now_s = self._status(name), self._entries.get(name), time.monotonic()
            if status is None:
                if (
                    known
                    and now_s - self._absent_since_s.setdefault(name, now_s) > ABSENCE_ALLOWED_S
                ):
                    del self._entries[name], self._absent_since_s[name]
                continue
            self._absent_since_s.pop(name, None)
            version = (status.st_size, status.st_mtime, status.st_ino)
            if known is None or version != (known.size, known.modified_s, known.inode):
                age_s = abs(time.time() - status.st_mtime) if is_first else 0.0
                arrived.append(FileEntry(self.folder / name, *version, now_s - age_s))
        return arrived

    def _append(self, entries: Iterable[FileEntry]) -> None:
        for entry in entries:
            self._entries.pop(entry.path.name, None)
            self._entries[entry.path.name] = entry

    def _status(self, name: str) -> os.stat_result | None:
        # Not the listing's own status: on Windows that lags while a writer holds the file open.
        try:
            status = os.stat(f"{self.folder}{os.sep}{name}")  # noqa: PTH116 - thrice as fast
        except OSError:
            return None
        return status if stat.S_ISREG(status.st_mode) else None
