"""Writes docs/keys.md from the action table: `python -m tests.ui.console.key_page`."""

from pathlib import Path

from lagrange_tui.ui.places.actions import EVERY_PLACE, EVERY_TAB, FLIGHT_TABS, PLACE_TITLES
from lagrange_tui.ui.shell.action_table import ActionTable

KEYS_PAGE = Path(__file__).resolve().parents[3] / "docs" / "keys.md"

_OPENING = """\
# Keys

`?` lists the keys of the tab that you are on, or of the solver or the orbit chooser. `:` searches
the actions, by their words or by their Lagrange MFD buttons. A capital letter means shift. To
change a key, put its id in the [config](config.md).

This page is written from the action table by `python -m tests.ui.console.key_page`.
"""
_SHARED = {EVERY_PLACE: "Everywhere", EVERY_TAB: "Every tab", FLIGHT_TABS: "Orbit to S4I"}


def _keys(row):
    return " ".join(f"`{key}`" for key in row.keys.split()) or "palette only"


def _table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def _where(scope):
    return _SHARED.get(scope) or ", ".join(PLACE_TITLES[name] for name in scope)


def key_page():
    rows = ActionTable().rows
    page = _OPENING
    for scope in dict.fromkeys([*_SHARED, *(row.scope for row in rows)]):
        cells = [(_keys(row), row.help, f"`{row.id}`") for row in rows if row.scope == scope]
        page += f"\n## {_where(scope)}\n\n" + _table(("Keys", "Action", "Id"), cells)
    buttons = {"MOD": ["`1` to `5`"]}
    for row in rows:
        is_flight = row.scope[0] in FLIGHT_TABS
        if row.button not in ("", "MOD") and is_flight:
            buttons.setdefault(row.button, []).append(
                f"`{row.keys.split()[0]}` on {_where(row.scope)}"
            )
    cells = [(f"`{button}`", "; ".join(places)) for button, places in sorted(buttons.items())]
    return page + "\n## From Lagrange MFD's buttons\n\n" + _table(("Button", "Key"), cells)


if __name__ == "__main__":
    KEYS_PAGE.write_text(key_page(), "utf-8", newline="\n")
