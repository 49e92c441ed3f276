"""Keeps the changed inputs from one run of the console to the next."""

import threading
from pathlib import Path
from typing import Any

import tomlkit

from lagrange_tui.errors import InputError, require_known_version
from lagrange_tui.formats.toml_text import read_toml
from lagrange_tui.launch.inputs import INPUTS
from lagrange_tui.launch.presets import PRESETS
from lagrange_tui.storage import write_atomically
from lagrange_tui.ui.session.state_keeper import give_up_on
from lagrange_tui.ui.tabs.launch.editor import Editor

_VERSION = 1
_HEADER = {"format": "lagrange-tui launch inputs", "version": _VERSION}


def _table_of(editor: Editor) -> dict[str, Any]:
    """Only what differs from each preset."""
    changes = {
        name: {key: vars(launch)[key] for key in INPUTS if vars(launch)[key] != vars(start)[key]}
        for name, start in PRESETS.items()
        if (launch := editor.edited.get(name, start)) != start
    }
    return {**_HEADER, "preset": editor.preset, "changes": changes}


class Memory:
    def __init__(self, path: Path, editor: Editor) -> None:
        self._path, self._editor = path, editor
        self._wanted = self._saved = _table_of(editor)
        self._writing = threading.Lock()

    def restore(self) -> None:
        """A damaged file is set aside, and reported by an `InputError`."""
        try:
            if self._path.exists():
                self._take(read_toml(self._path))
        except (OSError, KeyError, AttributeError, TypeError, ValueError) as error:
            raise InputError(give_up_on(self._path, "Launch inputs", error)) from error
        self._wanted = self._saved = _table_of(self._editor)

    def notice_changes(self) -> bool:
        """On the UI thread. Says whether there is anything new to `save`."""
        before, self._wanted = self._wanted, _table_of(self._editor)
        return before != self._wanted

    def save(self) -> None:
        """On any thread."""
        with self._writing:
            if (wanted := self._wanted) != self._saved:
                write_atomically(self._path, tomlkit.dumps(wanted))
                self._saved = wanted

    def _take(self, table: dict[str, Any]) -> None:
        require_known_version(table.get("version"), _VERSION, "a file")
        if not _HEADER.items() <= table.items() or table["preset"] not in PRESETS:
            raise InputError("It is not what the Launch tab writes.")
        changes = table["changes"].items()
        self._editor.edited = {name: PRESETS[name].changed(**values) for name, values in changes}
        self._editor.preset = table["preset"]
