"""What the tab keeps over a restart."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lagrange_tui.errors import InputError, require_known_version
from lagrange_tui.formats.config import state_path
from lagrange_tui.storage import write_atomically
from lagrange_tui.text import printable, read_text
from lagrange_tui.ui.session.state_keeper import give_up_on

VERSION = 1


def memory_path() -> Path:
    return state_path().with_name("elements.json")


@dataclass
class Memory:
    history: list[str] = field(default_factory=list)
    degrees: bool = True
    data: str = ""
    """The file or folder of the user's own tables."""

    def save(self) -> None:
        write_atomically(memory_path(), json.dumps({"version": VERSION, **asdict(self)}, indent=1))


def recall_memory() -> Memory:
    """A file that cannot be used is set aside, and reported by an `InputError`."""
    path = memory_path()
    try:
        return _memory_in(json.loads(read_text(path))) if path.exists() else Memory()
    except (OSError, ValueError, RecursionError) as error:
        raise InputError(give_up_on(path, "queries", error)) from error


def _memory_in(saved: object) -> Memory:
    match saved:
        case {"version": 1, "history": list(history), "degrees": bool(degrees), "data": str(data)}:
            return Memory([printable(str(text)) for text in history], degrees, data)
        case {"version": int(version)}:
            require_known_version(version, VERSION, "a file")
    raise InputError("It is not what the Elements tab writes.")
