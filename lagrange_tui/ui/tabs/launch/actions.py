"""The Launch tab's keys."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from lagrange_tui.ui.places.actions import Action, export_action, value_actions, view_actions
from lagrange_tui.ui.places.tab import Tab

if TYPE_CHECKING:
    from lagrange_tui.ui.tabs.launch.tab import LaunchTab

_SCROLLS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def _tab(tab: Tab) -> "LaunchTab":
    return cast("LaunchTab", tab)


def _shows_sheet(tab: Tab) -> bool:
    return tab.id == "launch" and _tab(tab).shows_sheet


def _for_sheet_too(row: Action) -> Action:
    """The keys that pan a chart scroll a table."""

    def run(tab: Tab) -> None:
        if not _shows_sheet(tab) and row.on_tab:
            row.on_tab(tab)
        elif row.name in _SCROLLS:
            _tab(tab).sheet.move(*_SCROLLS[row.name])
        else:
            _tab(tab).sheet.go_to_end(last=False)

    if row.name in _SCROLLS:
        return replace(row, on_tab=run, help=f"{row.help}, or scroll the table")
    if row.name == "reset":
        return replace(row, on_tab=run, help=f"{row.help}, or go to the table's start")
    return replace(row, when=lambda tab: not _shows_sheet(tab))


ACTIONS = (
    *value_actions("launch"),
    Action("launch.preset", "p", "Preset", "Choose a case, a planet or a test run", footer=71),
    Action("launch.next_view", "v tab", "View", "Show the next chart or table", footer=70),
    Action("launch.view_back", "V shift+tab", "View", "Show the previous chart or table"),
    Action("launch.table", "t", "Table", "Show the table of outputs"),
    Action("launch.passes", "o", "Passes", "List the observer's passes"),
    Action("launch.convergence", "c", "Convergence", "Compare the methods and step sizes"),
    Action("launch.most_steps", "m", "Most steps", "Set how far the comparison goes"),
    Action("launch.aim", "a", "Aim", "Aim at a range or a place", footer=60),
    Action("launch.send", "s", "Send", "Make this Earth orbit the console's snapshot", footer=50),
    Action("launch.reset", "r", "Reset", "Restore the preset's own inputs", footer=25),
    Action("launch.fly", "f", "Fly again", "Run again after a cancel"),
    *map(_for_sheet_too, view_actions("launch")),
    Action("launch.page_down", "space", "Page", "Scroll the table a page down",
           on_tab=lambda tab: _tab(tab).sheet.turn_page(1), footer=49, when=_shows_sheet),
    Action("launch.page_up", "b", "Page", "Scroll the table a page up",
           on_tab=lambda tab: _tab(tab).sheet.turn_page(-1), footer=49, when=_shows_sheet),
    Action("launch.last_row", "end", "Last row", "Go to the table's end",
           on_tab=lambda tab: _tab(tab).sheet.go_to_end(last=True), when=_shows_sheet),
    export_action("launch", "Export the table of outputs as CSV"),
)  # fmt: skip
