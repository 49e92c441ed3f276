"""Gathers every package's actions, with the user's own keys in place."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from types import ModuleType
from typing import cast

from textual import events
from textual.keys import Keys

from lagrange_tui.ui.places.actions import TAB_TITLES, Action
from lagrange_tui.ui.places.tab import Tab

_PACKAGES = (
    "commands",
    "shell",
    "plot",
    "transfer",
    "orbits",
    *(f"tabs.{name}" for name in TAB_TITLES),
)
_KEY_SIGNS = {"up": "↑", "down": "↓", "left": "←", "right": "→", "escape": "esc", "delete": "del"}
_MODIFIERS = {"ctrl", "shift", "alt"}
_NAMED_KEYS = {key.value for key in Keys if "+" not in key.value}


def action_modules() -> list[ModuleType]:
    return [importlib.import_module(f"lagrange_tui.ui.{name}.actions") for name in _PACKAGES]


def tab_class(name: str) -> type[Tab]:
    """Imported only now, so that a tab costs nothing until it is first shown."""
    return cast(type[Tab], importlib.import_module(f"lagrange_tui.ui.tabs.{name}.tab").TAB)


def key_text(key: str) -> str:
    """As the footer and the help show it."""
    modifiers, _, base = key.rpartition("+") if len(key) > 1 else ("", "", key)
    return f"{modifiers}+" * bool(modifiers) + _KEY_SIGNS.get(base, base)


def key_joint(texts: Sequence[str]) -> str:
    """What stands between keys that share a label: nothing in "↑↓", and a slash in "j/k"."""
    return "" if all(len(text) == 1 and not text.isalnum() for text in texts) else "/"


def key_name(event: events.Key) -> str:
    """As the table writes it: by character, since Textual's names differ with the layout."""
    is_typed = event.is_printable and not event.key.startswith(("ctrl+", "alt+"))
    return str(event.character) if is_typed and event.key != "space" else event.key


def is_key(key: str) -> bool:
    *modifiers, base = key.split("+") if len(key) > 1 else [key]
    return set(modifiers) <= _MODIFIERS and (len(base) == 1 or base in _NAMED_KEYS)


class ActionTable:
    """A remapped key is taken away from any other action that had it in the same place."""

    def __init__(self, remapped: Mapping[str, str] | None = None) -> None:
        self.problems: list[str] = []
        """What was wrong with the remapping."""
        rows = [row for module in action_modules() for row in module.ACTIONS]
        self.rows: list[Action] = self._remap(rows, remapped or {})
        self._by_place: dict[str, list[Action]] = {}
        self._by_id: dict[str, list[Action]] = {}
        for row in self.rows:
            self._by_id.setdefault(row.id, []).append(row)
        self._by_key = {
            (place, key): row
            for row in self.rows
            for place in row.scope
            for key in row.keys.split()
        }

    def in_place(self, place: str) -> list[Action]:
        """Those of a tab or a dialog."""
        if place not in self._by_place:
            self._by_place[place] = [row for row in self.rows if place in row.scope]
        return self._by_place[place]

    def for_key(self, place: str, key: str) -> Action | None:
        return self._by_key.get((place, key))

    def find(self, action_id: str, place: str = "") -> Action | None:
        """The row for that place, where several share the id."""
        rows = self._by_id.get(action_id, [])
        return next((row for row in rows if place in row.scope), rows[0] if rows else None)

    def key_of(self, action_id: str, place: str = "") -> str:
        action = self.find(action_id, place)
        return key_text(action.keys.split()[0]) if action and action.keys else ""

    def hints(self, dialog: str) -> str:
        """Its main keys, for its lower edge."""
        rows = [row for row in self.rows if row.area == dialog and row.footer]
        rows.sort(key=lambda row: -row.footer)
        hints = [
            (_joined([self.key_of(row.id) for row in group if row.keys]), label.lower())
            for label, group in groupby(rows, lambda row: row.label)
        ]
        hints.append((self.key_of("app.help"), "help"))
        return " · ".join(" ".join(hint) for hint in hints if hint[0])

    def _remap(self, rows: list[Action], remapped: Mapping[str, str]) -> list[Action]:
        for action_id, keys in remapped.items():
            chosen = [row for row in rows if row.id == action_id]
            if problem := _remapping_problem(action_id, keys, chosen, rows):
                self.problems.append(problem)
                continue
            places = {place for row in chosen for place in row.scope}
            for index, row in enumerate(rows):
                if row.id == action_id:
                    rows[index] = replace(row, keys=keys)
                elif places & set(row.scope):
                    kept = [key for key in row.keys.split() if key not in keys.split()]
                    rows[index] = replace(row, keys=" ".join(kept))
        return rows


def _joined(keys: list[str]) -> str:
    """Such as "↑↓", "j/k" or "shift+←→"."""
    shift = "shift+" * (bool(keys) and all(key.startswith("shift+") for key in keys))
    keys = [key.removeprefix(shift) for key in keys]
    return shift + key_joint(keys).join(keys)


def _remapping_problem(action_id: str, keys: str, chosen: list[Action], rows: list[Action]) -> str:
    if not chosen:
        return f"There is no action {action_id!r}. docs/keys.md lists the ids."
    for key in keys.split():
        if not is_key(key):
            return f"{action_id}: {key!r} is no key. Write it like x, f5 or ctrl+r."
        if chosen[0].urgent and (len(key) == 1 or key == "space"):
            return f"{action_id} also works in text fields, so {key!r} cannot be its key."
        for row in rows:
            if row.urgent and row.id != action_id and key in row.keys.split():
                return f"{action_id}: {key} belongs to {row.id}. Give that another key first."
    return ""
