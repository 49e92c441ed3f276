"""Orbiter's files: where they are, and their two kinds of content, settings and rows of numbers.

They are read from an installation, or from the copy that the scripts leave in the snapshot folder.
"""

import math
import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from lagrange_tui.errors import InputError, blaming, require_known_version
from lagrange_tui.physics.arrays import Floats
from lagrange_tui.text import excerpt, read_text

COPY_NAME = ".lagrange-world.txt"
_COPY_VERSION = 1
_MARK_OF_AN_INSTALLATION = "Config/Sol.cfg"
_COPIED_FILE = re.compile(r"^=== (.+)\n", re.MULTILINE)
_MOST_BYTES = 50_000_000  # Earth's whole field is 8 MB


def find_orbiter(folder: Path) -> Path | None:
    """The installation that holds a folder, or else the folder itself if it has the copy."""
    folder = Path(os.path.realpath(folder))
    for parent in (folder, *folder.parents):
        if os.path.isfile(parent / _MARK_OF_AN_INSTALLATION):  # noqa: PTH113 (Path's can raise)
            return parent
    return folder if os.path.isfile(folder / COPY_NAME) else None  # noqa: PTH113


class OrbiterFiles:
    """It notes each file that it looks at, to tell when one has changed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._stamps: dict[Path, tuple[int, int] | None] = {}

    @property
    def is_stale(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in list(self._stamps.items()))

    def has(self, name: str) -> bool:
        return name in self._copies if self._copies else self._noted(name) is not None

    def written_ns(self, name: str) -> int:
        """Zero for a copy."""
        return (self._noted(name) or (0, 0))[0]

    def text(self, name: str) -> str:
        if not self.has(name):
            raise InputError("It is missing.", file=self.place_of(name))
        return self._copies[name] if self._copies else read_text(self.folder / name, _MOST_BYTES)

    def place_of(self, name: str) -> str:
        return f"{name} in {self.folder / COPY_NAME}" if self._copies else str(self.folder / name)

    @cached_property
    def _copies(self) -> dict[str, str]:
        if self._noted("Config/Earth.cfg") or not self._noted(COPY_NAME):
            return {}
        heading, *parts = _COPIED_FILE.split(read_text(self.folder / COPY_NAME, _MOST_BYTES))
        if version := re.search(r"version\s*=\s*(\d+)", heading):
            with blaming(self.folder / COPY_NAME, 2):
                require_known_version(float(version[1]), _COPY_VERSION, "a copy of Orbiter's world")
        return dict(zip(parts[::2], parts[1::2], strict=True))

    def _noted(self, name: str) -> tuple[int, int] | None:
        path = self.folder / name
        return self._stamps.setdefault(path, _stamp(path))


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


class ConfigFile:
    """`key = value ; remark`. As in Orbiter, a key is in any case and its first line counts."""

    def __init__(self, files: OrbiterFiles, name: str) -> None:
        self._file = files.place_of(name)
        self._entries: dict[str, tuple[str, int]] = {}
        for number, line in enumerate(files.text(name).split("\n"), 1):
            key, _, value = line.partition(";")[0].partition("=")
            if key.strip().upper() == "END_PARSE":
                break
            self._entries.setdefault(key.strip().lower(), (value.strip(), number))

    def text(self, key: str) -> str:
        return self._entries.get(key.lower(), ("", 0))[0]

    def flag(self, key: str) -> bool:
        return self.text(key).lower().startswith("true")

    def numbers(self, key: str) -> list[float]:
        values = [_number(word) for word in self.text(key).split()]
        if not all(map(math.isfinite, values)):
            raise self.refusal(key)
        return values

    def number(
        self, key: str, default: float | None = None, least: float = -1e12, most: float = 1e12
    ) -> float:
        value = next(iter(self.numbers(key)), default)
        if value is None:
            raise InputError(f"It has no {key}.", file=self._file)
        if not least <= value <= most:
            raise self.refusal(key)
        return value

    def refusal(self, key: str) -> InputError:
        text, line = self._entries[key.lower()]
        return InputError(f"{key} cannot be {excerpt(text)}.", file=self._file, line=line)


class NumberFile:
    """Rows of numbers, read in order. Blank lines are passed over."""

    def __init__(self, files: OrbiterFiles, name: str) -> None:
        self._file, self._line = files.place_of(name), 0
        self._lines: Iterator[tuple[int, str]] = (
            pair for pair in enumerate(files.text(name).split("\n"), 1) if pair[1].strip()
        )

    def row(self, width: int, largest: float = 1e12) -> list[float]:
        """The first numbers of the next row."""
        self._line, line = next(self._lines, (self._line, ""))
        if not line:
            raise self.refusal("It is cut short.")
        values = [_number(word) for word in line.replace(",", " ").split()[:width]]
        if len(values) < width or not all(abs(value) <= largest for value in values):
            wanted = f"{width} numbers" if width > 1 else "a count"
            raise self.refusal(f"It has {excerpt(line.strip())} where {wanted} should be.")
        return values

    def count(self, most: int) -> int:
        (value,) = self.row(1)
        if not (value.is_integer() and 0 <= value <= most):
            raise self.refusal(f"It has {value:g} where a count should be.")
        return int(value)

    def block(self, width: int) -> Floats:
        """A count, and then that many rows."""
        return np.array([self.row(width) for _ in range(self.count(100_000))]).reshape(-1, width)

    def refusal(self, cause: str) -> InputError:
        return InputError(cause, file=self._file, line=self._line or None)


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan
