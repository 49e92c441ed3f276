"""The help screen and the list of messages."""

from collections.abc import Sequence
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from lagrange_tui.ui.chart.raster import plain_text
from lagrange_tui.ui.places.actions import DIALOG_TITLES, TAB_TITLES, Action
from lagrange_tui.ui.session import Notice
from lagrange_tui.ui.shell.action_table import key_text
from lagrange_tui.ui.widgets.appearance import resolve_color, uses_ascii
from lagrange_tui.ui.widgets.dialogs import Dialog
from lagrange_tui.ui.widgets.wording import printable_lines

_MARKS = (
    "At the cursor: ● the vessel, ◇ the target, E M S the bodies, to size once large enough.\n"
    "At the encounter: ◆ the vessel, ○ the target and the bodies.\n"
    "▲ a burn, × an impact, [ ] the collar's ends. A line is fainter where it is farther away.\n"
    "On the timeline: p and a are periapsis and apoapsis, and ▼ is entry.\n"
    "The wheel zooms, dragging pans, and dragging with the right button or ctrl turns."
)
_ID_COLUMN_FROM = 110  # columns of the terminal


def keys_text(action: Action) -> str:
    return " ".join(map(key_text, action.keys.split()))


class Page(Dialog):
    """Text to scroll through."""

    AUTO_FOCUS = "VerticalScroll"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,question_mark,f1,enter", "close")]

    def __init__(self, title: str) -> None:
        super().__init__(title, keys="↑↓ scroll · esc close")


class HelpPage(Page):
    def __init__(self, place: str, actions: Sequence[Action]) -> None:
        super().__init__("Keys")
        actions = sorted(actions, key=lambda row: len(row.scope))
        self._has_orbit_plot = place in ("orbit", "plan")
        is_tab = place in TAB_TITLES
        own_title = f"{TAB_TITLES[place]} tab" if is_tab else DIALOG_TITLES[place]
        self._groups = {
            own_title: [row for row in actions if len(row.scope) == 1],
            "Other tabs too" if is_tab else "Everywhere": [r for r in actions if len(r.scope) > 1],
        }

    def compose_body(self) -> ComposeResult:
        accent = resolve_color(self.app, "$accent").rich_color.name
        has_ids = self.app.size.width >= _ID_COLUMN_FROM
        id_width = max(len(row.id) for rows in self._groups.values() for row in rows)
        with VerticalScroll():
            for title, rows in self._groups.items():
                table = Table.grid(padding=(0, 2), expand=True)
                table.add_column(style=f"bold {accent}", width=15)
                table.add_column(width=3, style="bold")
                table.add_column(ratio=1)
                table.add_column(style="dim", width=id_width * has_ids)
                for row in rows:
                    cells = keys_text(row), row.button, row.help, row.id * has_ids
                    table.add_row(*map(Text, cells))
                yield Static(title, classes="heading")
                yield Static(table)
            if self._has_orbit_plot:
                yield Static("On the plot", classes="heading")
                yield Static(plain_text(_MARKS) if uses_ascii(self.app) else _MARKS)


class MessagesPage(Page):
    def __init__(self, notices: Sequence[Notice]) -> None:
        super().__init__("Warnings and notes")
        self._notices = notices or [Notice("There are none.")]

    def compose_body(self) -> ComposeResult:
        with VerticalScroll():
            for notice in self._notices:
                text = Content.styled(printable_lines(notice.text), f"$text-{notice.level}")
                yield Static(text, classes="message")
