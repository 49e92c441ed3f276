"""Writing a file so that a crash or a full disk leaves the old one whole."""

import contextlib
import os
import stat
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from lagrange_tui.errors import InputError

# Windows refuses to replace a file while a reader or a virus scanner has it open.
_REPLACE_WAITS_S = (0.005, 0.02, 0.05, 0.1)


@contextlib.contextmanager
def atomic_writer(
    path: Path, *, encoding: str = "utf-8", sync: bool = True, patient: bool = True
) -> Iterator[TextIO]:
    """A text stream whose content replaces `path` only once it is all written.

    If `patient`, it waits a little for a file that is open elsewhere.
    """
    place = _place_of(path)
    draft = place.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        place.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("x", encoding=encoding, newline="") as stream:
            yield stream
            if sync:
                stream.flush()
                os.fsync(stream.fileno())
        _replace(draft, place, _REPLACE_WAITS_S if patient else ())
    except (FileExistsError, NotADirectoryError) as error:
        cause = "Cannot write it: one of its folders is a file."
        raise InputError(cause, fix="Choose another place.", file=path) from error
    except OSError as error:
        raise InputError(
            f"Cannot write it: {error.strerror or error}.",
            fix="Free some space, close the file elsewhere, or choose another place.",
            file=path,
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_atomically(path: Path, text: str) -> None:
    with atomic_writer(path) as stream:
        stream.write(text)


def expand_home(path: str | os.PathLike[str]) -> Path:
    """With the home folder for a leading ~, which Windows' shells and typed text leave as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for ~nobody)


def _place_of(path: Path) -> Path:
    """Renaming would put a plain file in the place of a link, a pipe or a device."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return path
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
        raise InputError(f"Cannot write it: it is {kind}.", fix="Name a file.", file=path)
    return path.resolve() if path.is_symlink() else path


def _replace(draft: Path, path: Path, waits_s: tuple[float, ...]) -> None:
    for wait_s in waits_s:
        try:
            draft.replace(path)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    draft.replace(path)
