"""The Elements tab's keys. Its own are no letters, because a spare letter begins a query."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from lagrange_tui.ui.places.actions import Action, export_action, view_actions
from lagrange_tui.ui.places.tab import Tab

if TYPE_CHECKING:
    from lagrange_tui.ui.tabs.elements.tab import ElementsTab


def _own(tab: Tab) -> "ElementsTab | None":
    return cast("ElementsTab", tab) if tab.id == "elements" else None


def _is_typing(tab: Tab) -> bool:
    return (own := _own(tab)) is not None and own.is_typing


def _has_chart(tab: Tab) -> bool:
    return (own := _own(tab)) is not None and own.charts.display and not own.is_typing


def _has_hidden_chart(tab: Tab) -> bool:
    return (own := _own(tab)) is not None and own.charts.display and own.charts.hidden_count > 0


ACTIONS = (
    Action("elements.type", "enter /", "Ask", "Type a query; enter again answers it", footer=70),
    Action("elements.complete", "tab", "Complete", "Complete the word being typed", footer=65,
           when=_is_typing),
    Action("elements.older", "up", "History", "Recall an earlier query", footer=45),
    Action("elements.newer", "down", "History", "Recall a later query", footer=45),
    Action("elements.functions", "ctrl+l", "List", "List examples and every function", footer=60),
    Action("elements.units", "ctrl+r", "Deg/rad", "Show angles in degrees or radians", footer=47),
    Action("elements.next_chart", "ctrl+n", "Next chart", "Show a chart that had no room",
           footer=55, when=_has_hidden_chart),
    Action("elements.page_up", "pageup", "Scroll", "Scroll the answer up"),
    Action("elements.page_down", "pagedown", "Scroll", "Scroll the answer down"),
    Action("elements.load", "ctrl+o", "Own data", "Load Laskar's own files in place of ours",
           footer=15),
    *(
        replace(action, when=_has_chart)
        for action in view_actions("elements", alone=True)
        if action.name not in ("up", "down")  # the values always fit the height
    ),
    replace(export_action("elements", "Export the answer, or the times in view, as CSV"),
            footer=46, when=lambda tab: not _is_typing(tab)),
)  # fmt: skip
