"""Where the pilot's Orbiter is. It has no installer, so the registry does not know."""

import contextlib
import json
import os
import string
import sys
from collections.abc import Iterable
from pathlib import Path

from lagrange_tui.errors import InputError
from lagrange_tui.formats.config import state_path
from lagrange_tui.storage import expand_home, write_atomically

_PROGRAMS = {"orbiter.exe", "orbiter_ng.exe"}
_RECORD_VERSION = 1
_FIXED_DRIVE = 3  # GetDriveType's DRIVE_FIXED


def is_orbiter(folder: Path) -> bool:
    return any(path.name.lower() in _PROGRAMS for path in _contents(folder))


def orbiter_around(path: Path) -> Path | None:
    """The nearest that holds `path`. The Orbiter.exe in Modules/Server does not count."""
    for folder in (path, *path.parents):
        is_server = [part.lower() for part in folder.parts[-2:]] == ["modules", "server"]
        if not is_server and is_orbiter(folder):
            return folder
    return None


def named_orbiter(text: str) -> Path:
    """From a path as it is typed, pasted or dragged in, to the folder or to anything in it."""
    path = Path(os.path.abspath(expand_home(text.strip().strip("\"'"))))  # noqa: PTH100 (folds ..)
    if not os.path.exists(path):  # noqa: PTH110 (Path's can raise)
        cause = "There is no such folder."
    elif folder := orbiter_around(path):
        return folder
    else:
        cause = "Orbiter is not there."
    raise InputError(cause, fix="Give the folder that holds Orbiter.exe.", file=path)


def orbiters_in(places: Iterable[Path]) -> list[Path]:
    """In folders named after it, or one level down, where unzipping often leaves it."""
    found: list[Path] = []
    for place in places:
        for folder in _contents(place):
            if "orbiter" in folder.name.lower():
                found += [folder] if is_orbiter(folder) else filter(is_orbiter, _contents(folder))
    return list(dict.fromkeys(found))


def usual_places() -> list[Path]:
    home = expand_home("~")
    places = [home / name for name in ("", "Desktop", "Documents", "Downloads", "Games")]
    for drive in _fixed_drives():
        places += [drive / name for name in ("", "Games", "Program Files", "Program Files (x86)")]
    return places


def remembered_orbiter() -> Path | None:
    """None too if it has been moved or deleted since."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
        folder = Path(json.loads(_record_path().read_bytes())["folder"])
        return folder if is_orbiter(folder) else None
    return None


def remember_orbiter(folder: Path) -> None:
    record = {"version": _RECORD_VERSION, "folder": str(folder)}
    write_atomically(_record_path(), json.dumps(record) + "\n")


def _record_path() -> Path:
    return state_path().with_name("orbiter.json")


def _contents(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except (OSError, ValueError):
        return []


def _fixed_drives() -> list[Path]:
    """A network drive that is out of reach would hold the search up for a minute."""
    if sys.platform == "win32":
        import ctypes

        roots = (f"{letter}:\\" for letter in string.ascii_uppercase)
        kind_of = ctypes.windll.kernel32.GetDriveTypeW
        return [Path(root) for root in roots if kind_of(root) == _FIXED_DRIVE]
    return [expand_home(os.environ.get("WINEPREFIX") or "~/.wine") / "drive_c"]
