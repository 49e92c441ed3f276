"""The rows of the action table, which feeds the keys, the footer, the help and the palette."""

from collections.abc import Callable
from dataclasses import dataclass

from lagrange_tui.ui.places.tab import Tab
from lagrange_tui.ui.session import Session

TAB_TITLES = {
    "orbit": "Orbit",
    "encounter": "Encounter",
    "plan": "Plan",
    "autopilot": "Autopilot",
    "s4i": "S4I",
    "elements": "Elements",
    "launch": "Launch",
}
EVERY_TAB = tuple(TAB_TITLES)
FLIGHT_TABS = EVERY_TAB[:5]
"""Those that show the snapshot."""
DIALOG_TITLES = {"solver": "Solver", "chooser": "Orbit chooser"}
"""The dialogs that have keys of their own."""
PLACE_TITLES = TAB_TITLES | DIALOG_TITLES
EVERY_PLACE = tuple(PLACE_TITLES)


@dataclass(frozen=True)
class Action:
    id: str
    """"area.name". Users remap by it, so it is promised for good."""
    keys: str
    """Characters, or Textual's names such as "ctrl+s", with spaces between. It may be empty."""
    label: str
    """A word or two."""
    help: str
    run: Callable[[Session], object] | None = None
    """Without this or `on_tab`, the row calls `action_NAME()` of its area's tab or dialog."""
    places: tuple[str, ...] = ()
    """The tabs and dialogs where it works. The default is the one named by its area."""
    button: str = ""
    """Lagrange MFD's name for it."""
    footer: int = 0
    """Above 0, the footer shows it where there is room, the highest first."""
    when: Callable[[Tab], bool] | None = None
    """While this is false, the key does nothing and only the help lists it."""
    urgent: bool = False
    """Works in dialogs and text fields too, so it needs keys that type nothing."""
    on_tab: Callable[[Tab], object] | None = None
    """Like `when`, it is given the tab that shows."""

    @property
    def area(self) -> str:
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        return self.id.partition(".")[2]

    @property
    def scope(self) -> tuple[str, ...]:
        return self.places or (self.area,)


def value_actions(name: str, *, steps: bool = True) -> tuple[Action, ...]:
    """The keys that work a tab's `ValueList`."""
    on = (name,)
    rows = (
        Action("value.previous", "up", "Select", "Select the value above",
               None, on, "PRV", footer=69, on_tab=lambda tab: tab.values.move(-1)),
        Action("value.next", "down", "Select", "Select the value below",
               None, on, "NXT", footer=69, on_tab=lambda tab: tab.values.move(1)),
        Action("value.decrease", "- left", "Adjust", "Decrease the value; hold to repeat",
               None, on, "--", footer=68, on_tab=lambda tab: tab.values.adjust(-1)),
        Action("value.increase", "+ right =", "Adjust", "Increase the value; hold to repeat",
               None, on, "++", footer=68, on_tab=lambda tab: tab.values.adjust(1)),
        Action("value.enter", "enter", "Type", "Type the value, or switch it",
               None, on, "ENT", footer=66, on_tab=lambda tab: tab.values.enter()),
    )  # fmt: skip
    step_rows = (
        Action("value.coarser", ", pageup", "Step", "Make this value's step coarser",
               None, on, "ADM", footer=67, on_tab=lambda tab: tab.values.change_step(-1)),
        Action("value.finer", ". pagedown", "Step", "Make this value's step finer",
               None, on, "ADJ", footer=67, on_tab=lambda tab: tab.values.change_step(1)),
    )  # fmt: skip
    return rows + step_rows if steps else rows


def view_actions(name: str, *, alone: bool = False) -> tuple[Action, ...]:
    """The keys that work a tab's `Chart`. Where it is `alone`, it has the value keys as well."""
    on = (name,)

    def keys(usual: str, spare: str) -> str:
        return f"{spare} {usual}" if alone else usual

    pan_rank = 48 if alone else 0
    return (
        Action("view.zoom_in", keys("z", "+ ="), "Zoom", "Zoom in",
               None, on, "ZM+", footer=49, on_tab=lambda tab: tab.chart.zoom(1)),
        Action("view.zoom_out", keys("Z", "-"), "Zoom", "Zoom out",
               None, on, "ZM-", footer=49, on_tab=lambda tab: tab.chart.zoom(-1)),
        Action("view.left", keys("shift+left", "left"), "Pan", "Pan the view left",
               None, on, "<", footer=pan_rank, on_tab=lambda tab: tab.chart.pan(-1, 0)),
        Action("view.up", keys("shift+up", "up"), "Pan", "Pan the view up",
               None, on, "UP", footer=pan_rank, on_tab=lambda tab: tab.chart.pan(0, 1)),
        Action("view.down", keys("shift+down", "down"), "Pan", "Pan the view down",
               None, on, "DN", footer=pan_rank, on_tab=lambda tab: tab.chart.pan(0, -1)),
        Action("view.right", keys("shift+right", "right"), "Pan", "Pan the view right",
               None, on, ">", footer=pan_rank, on_tab=lambda tab: tab.chart.pan(1, 0)),
        Action("view.reset", "0 home", "Fit", "Reset the zoom and the pan",
               None, on, "RST", footer=30, on_tab=lambda tab: tab.chart.reset()),
    )  # fmt: skip


def export_action(name: str, help: str) -> Action:
    """The key that calls a tab's `export()`."""
    return Action(
        "file.export",
        "x",
        "Export",
        help,
        None,
        (name,),
        footer=20,
        on_tab=lambda tab: tab.export(),
    )
