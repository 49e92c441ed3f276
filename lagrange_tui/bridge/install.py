"""Putting the scripts and scenarios into Orbiter's folder, without losing anyone's edits."""

import contextlib
import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.shipped_files import LUA_FOLDER, SCENARIOS_FOLDER
from lagrange_tui.storage import write_atomically

SNAPSHOT_FOLDER = "snapshots"  # as in lua/lagrange/settings.lua
SETTINGS = "lagrange/settings.lua"
_RECORD, _RECORD_VERSION = "lagrange/installed.json", 1
_SIGNS_OF_ORBITER = {"orbiter.exe", "orbiter_ng.exe", "script"}


@dataclass(frozen=True)
class Installation:
    """The names are relative to `scripts`, and the scenarios' to `scenarios`."""

    scripts: Path
    snapshots: Path
    written: tuple[str, ...]
    kept: tuple[str, ...]
    """Edited files that were left alone."""
    backups: tuple[str, ...]
    scenarios: Path
    scenarios_written: tuple[str, ...]

    @property
    def is_complete(self) -> bool:
        """Whether every script but the pilot's settings is of this version."""
        return set(self.kept) <= {SETTINGS}


@dataclass(frozen=True)
class _Copy:
    """A shipped file, and what stands in its place in Orbiter."""

    name: str
    path: Path
    data: bytes
    present: str | None
    """Its digest."""
    is_scenario: bool

    @property
    def key(self) -> str:
        return f"../Scenarios/{self.name}" if self.is_scenario else self.name

    @property
    def is_the_pilots(self) -> bool:
        """Whether it is meant to be edited, and so is never replaced once it has been."""
        return self.is_scenario or self.name == SETTINGS

    @property
    def is_current(self) -> bool:
        return self.present == _digest(self.data)

    def is_edited(self, record: dict[str, str]) -> bool:
        return not self.is_current and self.present not in (None, record.get(self.key))


def looks_like_orbiter(folder: Path) -> bool:
    return any(name in _SIGNS_OF_ORBITER for name in _entries(folder))


def scripts_folder(orbiter: Path) -> Path:
    return _subfolder(orbiter, "Script")


def needs_installing(orbiter: Path) -> bool:
    """Whether a script is missing or of another version. A deleted scenario is not missed."""
    record = _read_record(scripts_folder(orbiter) / _RECORD)

    def is_due(copy: _Copy) -> bool:
        if copy.is_current or (copy.is_the_pilots and copy.is_edited(record)):
            return False
        return not (copy.is_scenario and record.get(copy.key) == _digest(copy.data))

    return any(map(is_due, _copies(orbiter)))


def install(orbiter: Path, may_replace: Callable[[Path], bool]) -> Installation:
    """`may_replace` is asked about each edited script, of which a copy is then kept."""
    scripts = scripts_folder(orbiter)
    record = _read_record(scripts / _RECORD)
    written: list[_Copy] = []
    kept, backups = [], []
    try:
        for copy in _copies(orbiter):
            if copy.is_edited(record):
                if copy.is_the_pilots or not may_replace(copy.path):
                    kept += [] if copy.is_scenario else [copy.name]
                    continue
                backups.append(_back_up(copy.path).relative_to(scripts).as_posix())
            if not copy.is_current:
                write_atomically(copy.path, copy.data.decode("utf-8"))
                written.append(copy)
            record[copy.key] = _digest(copy.data)
        (orbiter / SNAPSHOT_FOLDER).mkdir(exist_ok=True)
    except OSError as error:
        raise _unusable(error, orbiter) from error
    text = json.dumps({"version": _RECORD_VERSION, "sha256": record}, indent=1)
    write_atomically(scripts / _RECORD, text + "\n")
    return Installation(
        scripts,
        orbiter / SNAPSHOT_FOLDER,
        tuple(copy.name for copy in written if not copy.is_scenario),
        tuple(kept),
        tuple(backups),
        _subfolder(orbiter, "Scenarios"),
        tuple(copy.name for copy in written if copy.is_scenario),
    )


def _copies(orbiter: Path) -> Iterator[_Copy]:
    for shipped, place, patterns in (
        (LUA_FOLDER, scripts_folder(orbiter), ("*.lua",)),
        (SCENARIOS_FOLDER, _subfolder(orbiter, "Scenarios"), ("*.scn", "*.txt")),
    ):
        for source in sorted(file for pattern in patterns for file in shipped.rglob(pattern)):
            name = source.relative_to(shipped).as_posix()
            path = place / name
            try:
                present = _digest(path.read_bytes()) if path.exists() else None
            except OSError as error:
                raise _unusable(error, orbiter) from error
            yield _Copy(name, path, source.read_bytes(), present, shipped == SCENARIOS_FOLDER)


def _subfolder(orbiter: Path, name: str) -> Path:
    return _entries(orbiter).get(name.lower(), orbiter / name)


def _entries(folder: Path) -> dict[str, Path]:
    """By lower-case name: under Wine, Orbiter ignores case and the disk does not."""
    try:
        return {path.name.lower(): path for path in folder.iterdir()}
    except OSError as error:
        raise _unusable(error, folder) from error


def _unusable(error: OSError, folder: Path) -> InputError:
    return InputError(
        f"{error.strerror}.",
        fix="Give the folder that holds Orbiter.exe, and check that you may write there.",
        file=error.filename or folder,
    )


def _digest(data: bytes) -> str:
    """Blind to line ends and a byte-order mark, which an editor changes unasked."""
    plain = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n")
    return hashlib.sha256(plain).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """What was installed last time. Without it, any script that differs counts as edited."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
        return dict(json.loads(path.read_bytes())["sha256"])
    return {}


def _back_up(path: Path) -> Path:
    backup, number = path.with_name(f"{path.name}.bak"), 1
    while backup.exists():
        number += 1
        backup = path.with_name(f"{path.name}.{number}.bak")
    backup.write_bytes(path.read_bytes())
    return backup
